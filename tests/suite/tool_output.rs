//! What Yosys and ABC write, beyond plain gates.

use crate::support::{Folder, has, parse, rows, table, verilog};

/// Each gate cell, its inputs, and its function in Verilog.
const CELLS: [(&str, &str, &str); 18] = [
    ("BUF", "A", "A"),
    ("NOT", "A", "~A"),
    ("AND", "AB", "A & B"),
    ("NAND", "AB", "~(A & B)"),
    ("OR", "AB", "A | B"),
    ("NOR", "AB", "~(A | B)"),
    ("XOR", "AB", "A ^ B"),
    ("XNOR", "AB", "~(A ^ B)"),
    ("ANDNOT", "AB", "A & ~B"),
    ("ORNOT", "AB", "A | ~B"),
    ("AOI3", "ABC", "~(A & B | C)"),
    ("OAI3", "ABC", "~((A | B) & C)"),
    ("AOI4", "ABCD", "~(A & B | C & D)"),
    ("OAI4", "ABCD", "~((A | B) & (C | D))"),
    ("MUX", "ABS", "S ? B : A"),
    ("NMUX", "ABS", "S ? ~B : ~A"),
    ("MUX4", "ABCDST", "{D, C, B, A} >> {T, S}"),
    ("MUX8", "ABCDEFGHSTU", "{H, G, F, E, D, C, B, A} >> {U, T, S}"),
];

#[test]
fn each_gate_cell_of_yosys_is_read_in_verilog_and_in_blif() {
    for (cell, inputs, function) in CELLS {
        let each =
            |spell: fn(char) -> String, between: &str| inputs.chars().map(spell).collect::<Vec<_>>().join(between);
        let header = format!("module m (input {}, output Y);", each(String::from, ", "));
        let expected = table(&verilog(&format!("{header} assign Y = {function}; endmodule")));
        let ports = each(|port| format!(".{port}({port})"), ", ");
        assert_eq!(
            table(&verilog(&format!("{header} \\$_{cell}_ _1_ (.Y(Y), {ports}); endmodule"))),
            expected,
            "{cell}"
        );
        for keyword in [".subckt", ".gate"] {
            let ports = each(|port| format!("{port}={port}"), " ");
            let blif = format!(".inputs {}\n.outputs Y\n{keyword} $_{cell}_ Y=Y {ports}\n", each(String::from, " "));
            assert_eq!(table(&parse("m.blif", blif).unwrap()), expected, "{cell}");
        }
    }
}

#[test]
fn a_gate_cell_is_one_named_gate_unless_the_file_defines_it() {
    let top = "module m (input a, b, output y); \\$_AND_ _7_ (.A(a), .B(b), .Y(y)); endmodule";
    let netlist = verilog(top);
    assert_eq!(netlist.gates().map(|gate| (gate.name(), gate.block())).collect::<Vec<_>>(), [("_7_", String::new())]);
    let own = verilog(&format!("module \\$_AND_ (input A, B, output Y); or (Y, A, B); endmodule {top}"));
    assert_eq!(rows(&own)[1], [0, 1, 1]);
}

#[test]
fn the_other_cells_of_yosys_are_refused_with_the_way_out() {
    let cases = [("$add", "techmap"), ("$_DFF_P_", "keeps state"), ("$_TBUF_", "tri-states"), ("$_AND_", "`B`")];
    for (cell, phrase) in cases {
        let blif = parse("m.blif", format!(".inputs a\n.outputs y\n.subckt {cell} A=a Y=y\n"));
        has(&blif.unwrap_err().to_string(), &["m.blif:3", cell, phrase]);
        let text = format!("module m (input a, output y);\n\\{cell} c (.A(a), .Y(y)); endmodule");
        has(&parse("m.v", text).unwrap_err().to_string(), &["m.v:2", cell, phrase]);
    }
}

#[test]
fn every_lut_of_three_inputs_has_its_table() {
    let lut = |line: &str| parse("m.bench", format!("INPUT(c)\nINPUT(b)\nINPUT(a)\nOUTPUT(y)\ny = {line}\n"));
    for number in 0..256u128 {
        let netlist = lut(&format!("LUT 0x{number:02x} ( a, b, c )")).unwrap();
        assert_eq!(rows(&netlist).iter().enumerate().map(|(row, values)| values[3] << row).sum::<u128>(), number);
    }
    assert_eq!(lut("LUT 0x96 (a, b, c)").unwrap().gates().len(), 1);
    has(&lut("LUT 0x96 (a, b)").unwrap_err().to_string(), &["m.bench:5", "too long for 2 inputs"]);
    has(&lut("LUT 8 (a, b)").unwrap_err().to_string(), &["hexadecimal"]);
}

#[test]
fn binary_data_in_the_comment_of_an_aiger_file_is_skipped() {
    let and = b"aig 3 2 0 1 1\n6\n\x02\x02";
    for symbols in ["", "i0 a\ni1 b\no0 carry\n"] {
        for comment in [&b"cn\0\0\0\x04top\0\nwritten by a tool\n"[..], b"c\0\xff\n\xfe", b"c"] {
            let netlist = parse("m.aig", [&and[..], symbols.as_bytes(), comment].concat()).unwrap();
            assert_eq!(rows(&netlist), [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]]);
            assert_eq!(netlist.output("carry").is_ok(), !symbols.is_empty());
        }
    }
}

#[test]
#[ignore = "needs yosys"]
fn an_adder_is_still_proved_after_yosys_and_abc_have_rewritten_it() {
    let adder = "module adder (input [5:0] a, b, input cin, output [5:0] s, output cout);
        assign {cout, s} = a + b + cin; endmodule";
    let folder = Folder::with("adder.v", adder);
    let gates = "AND,NAND,OR,NOR,XOR,XNOR,ANDNOT,ORNOT,MUX,NMUX,AOI3,OAI3,AOI4,OAI4";
    let writes = "write_verilog -noexpr cells.v; write_blif -icells cells.blif; write_blif -icells -gates gates.blif";
    folder.tool(&format!("yosys -p \"read_verilog adder.v; synth; abc -g {gates}; {writes}; write_blif plain.blif\""));
    let writes =
        "&get -n; &w plain.aig; &if -K 4; &w mapped.aig; write_bench two.bench; if -K 6; write_bench six.bench";
    folder.tool(&format!("yosys-abc -c \"read plain.blif; strash; {writes}\""));
    for file in ["cells.v", "cells.blif", "gates.blif", "plain.aig", "mapped.aig", "two.bench", "six.bench"] {
        folder.run(&format!("verify {file} --against adder.v")).ok();
    }
}
