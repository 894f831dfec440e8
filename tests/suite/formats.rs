//! BLIF, AIGER and .bench, and every writer.

use carrychain::{ExportFormat, Netlist, Stats, export};

use crate::random::{DELAYS, Random};
use crate::support::{build, has, parse, rows, table, verilog};

pub const BLIF: &str = "# two inverters and a cover\n.model top\n.inputs a \\\n b\n.outputs y one zero\n.wire_load_slope 0.0\n\
    .subckt flip i=a o=n\n.names n b y\n00 0\n.names one\n1\n.names zero\n.end\n.model flip\n.inputs i\n.outputs o\n.names i o\n0 1\n.end\n";
pub const AAG: &str = "aag 5 2 0 2 3\n2\n4\n10\n6\n6 2 4\n8 3 5\n10 7 9\ni0 a\ni1 b\no0 s\no1 cout\nc\nhalf adder\n";
pub const BENCH: &str =
    "# half adder\nINPUT(a)\nINPUT(b)\nOUTPUT(s)\nOUTPUT(cout)\ns = XOR(a, b)\ncout = NOT(n)\nn = nand(a,b)\n";

pub fn written(netlist: &Netlist, name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    export(netlist, ExportFormat::of(name).unwrap(), &mut bytes).unwrap();
    bytes
}

#[test]
fn each_format_reads_as_its_specification_says() {
    assert_eq!(
        rows(&parse("m.blif", BLIF).unwrap()),
        [[0, 0, 1, 1, 0], [0, 1, 1, 1, 0], [1, 0, 0, 1, 0], [1, 1, 1, 1, 0]]
    );
    for (name, text) in [("m.aag", AAG), ("m.bench", BENCH), ("m.txt", BENCH)] {
        assert_eq!(table(&parse(name, text).unwrap()), table(&build("half-adder")));
    }
}

#[test]
fn malformed_and_sequential_files_are_refused_with_the_line() {
    for (name, text, phrases) in [
        ("m.blif", BLIF.replace("00 0", "00 0 1"), &["m.blif:9"][..]),
        ("m.blif", BLIF.replace("00 0", "00 0\n11 1"), &["m.blif:10"]),
        ("m.blif", BLIF.replace(".wire_load_slope 0.0", ".latch a q 0"), &["m.blif:6", "latch"]),
        ("m.blif", BLIF.replace(".subckt flip", ".subckt flop"), &["m.blif:7", "`flip`"]),
        ("m.bench", BENCH.replace("NOT(n)", "DFF(n)"), &["m.bench:7", "flip-flop"]),
        ("m.bench", BENCH.replace("XOR(a, b)", "XOR(a, b"), &["m.bench:6"]),
        ("m.aag", "aag 1 0 1 1 0\n2 3\n2\n".into(), &["latch"]),
        ("m.aag", AAG.replace("8 3 5", "8 3 55"), &["m.aag:7"]),
    ] {
        has(&parse(name, text).unwrap_err().to_string(), phrases);
    }
}

#[test]
fn what_is_exported_loads_with_the_same_ports_and_table() {
    let random = &mut Random(4);
    let odd_names = r"module \top$ (input [0:1] \and , input [5:4] \b.c , input \1st , output [2:0] y, output same, output [1:0] fixed);
        assign y = \and + \b.c , same = \1st , fixed = 2; endmodule";
    let recipes = [
        "twos:4",
        "ones:3:sklansky:zero",
        "tens:1:nand",
        "sign-magnitude:4:select",
        "adder:5:conditional-sum",
        "negate:1",
    ];
    let circuits = recipes
        .map(build)
        .into_iter()
        .chain([verilog(odd_names)])
        .chain((0..10).map(|_| verilog(&random.circuit(5, 30, DELAYS))));
    for netlist in circuits {
        for name in ["m.v", "m.bench", "m.blif", "m.aig", "m.aag"] {
            let loaded = parse(name, written(&netlist, name))
                .unwrap_or_else(|error| panic!("{} as {name}: {error}", netlist.name()));
            assert_eq!(loaded.warnings(), []);
            if name == "m.v" || netlist.name() != "top$" {
                assert_eq!(rows(&loaded), rows(&netlist), "{} as {name}", netlist.name());
            }
            let names = |netlist: &Netlist| {
                netlist.inputs().chain(netlist.outputs()).map(|port| port.name().to_owned()).collect::<Vec<_>>()
            };
            assert_eq!(names(&loaded), names(&netlist));
        }
        let again = parse("m.v", written(&netlist, "m.v")).unwrap();
        assert_eq!(Stats::of(&again).by_kind, Stats::of(&netlist).by_kind);
        let delays =
            |netlist: &Netlist| netlist.gates().map(|gate| gate.delay().rise + 100 * gate.delay().fall).sum::<u32>();
        assert_eq!(delays(&again), delays(&netlist));
    }
}

#[test]
fn exported_verilog_keeps_blocks_as_modules() {
    let text = String::from_utf8(written(&build("twos:4"), "m.v")).unwrap();
    assert_eq!(text.matches("endmodule").count(), 2);
    insta::assert_snapshot!(text);
}

#[test]
fn binary_aiger_may_name_its_ports_in_a_legacy_code_page() {
    let netlist = parse("m.aig", &b"aig 3 2 0 1 1\n6\n\x02\x02i0 a\ni1 b\no0 \xDCbertrag"[..]).unwrap();
    assert_eq!(table(&netlist).lines().next(), Some("a b | Übertrag"));
}
