//! Finding the top, refusing what is not combinational, and warning of slips.

use carrychain::Stats;

use crate::support::{Folder, example, has, parse, table, verilog};
use crate::vectors::utf16;

fn module(items: &str) -> String {
    format!("module m (input [3:0] a, b, input c, output reg [3:0] y);\n{items}\nendmodule")
}

#[test]
fn what_is_not_supported_is_refused_by_name_and_line() {
    for (items, phrase) in [
        ("always @(posedge c) y <= a;", "`posedge` needs a clock"),
        ("always_ff @(posedge c) y <= a;", "clocked"),
        ("always @* if (c) y = a;", "latch"),
        ("always @* case (a) 0: y = 1; 1: y = 2; endcase", "latch"),
        ("always @* y = y + a;", "latch"),
        ("reg t; always @* begin if (c) t = a[0]; y = t; end", "latch"),
        ("assign y = c ? a : 4'bz;", "tri-state"),
        ("bufif1 (y[0], a[0], c);", "tri-state"),
        ("always #5 y = ~y;", "runs by itself"),
        ("always_latch if (c) y = a;", "latch"),
        ("always @* forever y = a;", "`forever`"),
        ("always @* wait (c) y = a;", "waiting for an event"),
        ("wand t;", "`wand` nets"),
        ("real t;", "real variables"),
        ("nmos (y[0], a[0], c);", "switch"),
        ("assign y = a ** $signed(b);", "can be negative"),
        ("assign y = types::ONE;", "no package `types`"),
        ("import types::*;", "no package `types`"),
        ("typedef union tagged {logic g, p;} pair;", "tagged unions are not supported"),
        ("string s;", "`string` variables are not supported"),
        ("task t; @(posedge c) y = a; endtask always @* t;", "waiting for an event"),
        ("task t(output [3:0] v); if (c) v = a; endtask always @* t(y);", "latch"),
        ("task t; t; endtask always @* t;", "256"),
        ("task t; y = a; endtask assign y = t(a);", "gives no value"),
        ("wire #2 [3:0] t;", "range goes before the delay"),
        ("always @* add(a, y);", "no task `add`"),
        ("assign y = $random(a);", "`$random`"),
        ("integer i; always @* for (i = 0; i < a; i = i + 1) y = i;", "cannot depend on a signal"),
        ("logic t = c;", "`assign`"),
        ("and (y, a, b);", "array"),
        ("assign y = a[0:3];", "runs against"),
        ("assign y = c[0];", "single bit"),
        ("assign a = b;", "two drivers"),
        ("wire t; wire t;", "twice"),
        ("assign y = a0;", "did you mean `a[0]`"),
        ("assign y = A;", "did you mean `a`"),
        ("m again (a, b, c, y);", "contains itself"),
        ("assign y = `WIDTH;", "WIDTH"),
    ] {
        let error = parse("m.v", module(items)).map(drop).expect_err(items);
        has(&error.to_string(), &[phrase]);
        assert_eq!(error.places().next().unwrap().0.line, 2, "{items}");
    }
}

#[test]
fn headers_that_are_not_supported_are_refused_by_name() {
    for (header, phrase) in [("(bus.side b)", "interfaces"), ("(.x(a))", "expressions"), ("(a[1:0])", "expressions")] {
        let error = parse("m.sv", format!("module m {header}; endmodule")).map(drop).expect_err(header);
        has(&error.to_string(), &[phrase, "not supported"]);
    }
}

#[test]
fn what_icarus_11_cannot_read_equals_its_arithmetic() {
    let netlist = verilog(&module(
        "typedef logic [1:0] two; typedef two same; typedef enum two {NONE, SOME} kind; same [1:0] pair; assign pair = a;
         function void swap(input two p, q, output logic [3:0] r); r = {q, p}; endfunction
         always_comb if (kind'(b) == SOME) swap(pair[1], pair[0], y); else y = two'(a + c) + integer'(c);",
    ));
    for row in crate::support::rows(&netlist) {
        let [a, b, c, y] = row[..] else { panic!("{row:?}") };
        assert_eq!(y, if b % 4 == 1 { a % 4 * 4 + a / 4 } else { (a + c) % 4 + c }, "a={a} b={b} c={c}");
    }
}

#[test]
fn a_net_adds_its_own_delay_to_its_drivers() {
    let source = "module m (input a, output [1:0] y); wire [1:0] #3 y; not #2 (y[0], a); assign y[1] = a; endmodule";
    let json = Folder::with("m.v", source).run("sim m.v a=1 --format json").exits(0).json();
    assert_eq!((json[0]["settled_after"].as_u64(), json[0]["outputs"]["y"].as_str()), (Some(5), Some("10")));
}

#[test]
fn slips_earn_a_warning() {
    for (items, phrases) in [
        ("assign y = b ^ c;", &["4 bits on one side and 1", "{4{bit}}"][..]),
        ("assign y = {a, c};", &["4 bits, but this has 5"]),
        ("assign y = a[2:0];", &["4 bits, but this has 3"]),
        ("assign y = 16;", &["4 bits"]),
        ("assign y = a[4:1];", &["outside `a[3:0]`"]),
        ("always @(a) y = a + b;", &["`b` is missing"]),
        ("wire [1:0] k; and (k[0], c, c); or g [3:0] (y, a, k0);", &["nothing drives `k0`", "`k[0]`"]),
        ("wire [3:0] t; assign y = ~t;", &["nothing drives `t[0]` or 3 more bits of its bus"]),
        ("and (x, c, c); or g [3:0] (y, a, X);", &["nothing drives `X`", "`x`"]),
        (
            "n u (a[2:0], y); endmodule module n (input [3:0] i, output [3:0] o); assign o = i;",
            &["port `i` has 4 bits"],
        ),
        (
            "n u (.o(y)); endmodule module n (input [3:0] i, output [3:0] o); assign o = i;",
            &["input `i` is not connected"],
        ),
    ] {
        has(&verilog(&module(items)).warnings().first().expect(items).to_string(), phrases);
    }
    for items in [
        "wire k; assign {k, y} = a + b + c;",
        "assign y = a + 1;",
        "assign y = -1;",
        "assign y = c ? 0 : a & 3;",
        "assign y = 1'b0;",
    ] {
        assert_eq!(verilog(&module(items)).warnings(), [], "{items}");
    }
}

#[test]
fn inferred_gates_are_told_from_drawn_ones() {
    let stats = Stats::of(&verilog(&module("wire k; assign {k, y} = a + (b ^ {4{c}}) + c;")));
    assert_eq!((stats.gates, stats.inferred), (24, 20));
}

#[test]
fn the_top_is_found_past_a_test_bench_or_the_candidates_are_listed() {
    let bench = "module tb; reg a, b, k; full_adder dut (a, b, k, s, c); always #5 a = ~a; initial begin $display(\"%b\", s); #9 $finish; end endmodule\n";
    assert_eq!(verilog(&format!("{bench}{}", example("full_adder.v"))).name(), "full_adder");
    let odd = bench.replace("reg a", "real t; task check; input x; @(posedge x); endtask reg a");
    assert_eq!(verilog(&format!("{}{odd}", example("full_adder.v"))).name(), "full_adder");
    let folder = Folder::with("two.v", example("full_adder.v") + &example("half_adder.v"));
    folder.run("stats two.v").refused(&["`full_adder`, `half_adder`", "--top"]);
    has(&folder.run("stats two.v --top half_adder").ok(), &["2 gates"]);
}

#[test]
fn missing_modules_and_includes_are_found_beside_the_file() {
    let folder = Folder::with("rtl/adder4.v", example("adder4.v")).and("lib/cells.v", example("full_adder.v"));
    folder.run("stats rtl/adder4.v").refused(&["no module `full_adder`", "adder4.v:5"]);
    has(&folder.run("stats rtl/adder4.v --with lib/cells.v").ok(), &["20 gates"]);
    folder.write("rtl/parts.v", "`include \"../lib/cells.v\"\nmodule unused (input a, output y); endmodule");
    folder.write("rtl/whole.v", format!("`include \"parts.v\"\n{}", example("adder4.v")));
    has(&folder.run("stats rtl/whole.v --top adder4").ok(), &["20 gates"]);
    folder.write("rtl/other.v", example("full_adder.v"));
    has(&folder.run("stats rtl/adder4.v").exits(0).err, &["`full_adder` was taken from rtl/other.v"]);
}

#[test]
fn text_encodings_and_line_ends_change_nothing() {
    let source = example("full_adder.v");
    let variants = [
        format!("\u{feff}{}", source.replace('\n', "\r\n")).into_bytes(),
        source.replace('\n', "\r").into_bytes(),
        source.replace("  ", "\u{a0} ").into_bytes(),
        utf16(&format!("\u{feff}{source}"), u16::to_le_bytes),
        [b"// Volladdierer f\xFCr \xDCbung 2\n", source.as_bytes()].concat(),
    ];
    for variant in variants {
        assert_eq!(table(&parse("m.v", variant).unwrap()), table(&verilog(&source)));
    }
}

#[test]
fn delays_follow_the_timescale() {
    let netlist = verilog(
        "`timescale 1ns/10ps\nmodule m (input a, output y); parameter T = 0.25; not #(T, 2 * T) (y, a); endmodule",
    );
    assert_eq!(netlist.gates().next().unwrap().delay(), carrychain::Delay { rise: 25, fall: 50 });
}
