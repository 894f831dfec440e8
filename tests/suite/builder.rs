//! Drawing and validating circuits with the library.

use carrychain::{Builder, GateKind, Net, Stats};

use crate::support::{has, parse, rows, verilog};

#[test]
fn buses_constants_blocks_and_places_survive() {
    let mut builder = Builder::new("top");
    let a = builder.input_bus("a", 3);
    builder.set_place("design.rs", 12);
    let y = builder
        .block("outer", "m", |b| b.block("inner", "n", |b| b.gate(GateKind::Nand, &[a[0], a[1], a[2], Net::ONE])));
    builder.output_bus("y", &[y, Net::ZERO]);
    let netlist = builder.finish().unwrap();
    let gate = netlist.gates().next().unwrap();
    assert_eq!((gate.block(), gate.place().unwrap().to_string()), ("outer.inner".into(), "design.rs:12".into()));
    assert!(rows(&netlist).iter().all(|row| row[1] == u128::from(row[0] != 7)));
}

#[test]
fn a_short_names_both_drivers_with_their_lines() {
    let error =
        parse("short.v", "module m (input a, b, output y);\nand first (y, a, b);\nor second (y, a, b);\nendmodule")
            .unwrap_err();
    has(error.message(), &["`y`", "`first`", "`second`"]);
    assert_eq!(error.places().map(|(place, _)| place.line).collect::<Vec<_>>(), [3, 2]);
}

#[test]
fn undriven_nets_and_loops_are_named() {
    let mut builder = Builder::new("top");
    let (ring, floating) = (builder.wire("ring"), builder.wire("floating"));
    let y = builder.and(ring, floating);
    builder.connect(ring, y);
    builder.output("y", y);
    let netlist = builder.finish().unwrap();
    has(netlist.warnings()[0].message(), &["nothing drives `floating`"]);
    has(netlist.require_loop_free().unwrap_err().message(), &["loop", "`y`"]);
}

#[test]
fn loops_are_judged_bit_by_bit() {
    let netlist =
        verilog("module m (input [4:0] a, output [5:0] o); assign o[4:0] = ~a; assign o[5] = o[1]; endmodule");
    assert!(rows(&netlist).iter().all(|row| row[1] >> 5 == !row[0] >> 1 & 1));
}

#[test]
fn counts_reach_through_the_hierarchy() {
    let netlist = verilog(
        "module x (input a, b, output y); nand (m, a, b), (p, a, m), (q, b, m), (y, p, q); endmodule
         module top (input a, b, c, output s, k); x u (a, b, h), v (h, c, s); nand (i, a, b), (j, h, c), (k, i, j); endmodule",
    );
    let stats = Stats::of(&netlist);
    assert_eq!((stats.gates, stats.transistors, stats.depth), (11, 44, 6));
    assert_eq!(stats.by_block, [("top".into(), 3), ("u".into(), 4), ("v".into(), 4)]);
}
