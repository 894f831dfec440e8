//! Which of a submission's circuits is the answer.

use super::*;

#[test]
fn a_sound_part_does_not_pass_for_a_wrong_whole() {
    let crossed = "core c (a, b, cin, {s[2], s[3], s[1:0]}, cout);";
    let no_carry = "module mine (input [3:0] a, b, input cin, output [3:0] s); core c (a, b, cin, s, ); endmodule";
    let folder = lab()
        .and("class/crossed.v", module("core", SUM) + &module("whole", crossed))
        .and("class/named.v", module("adder4", SUM) + &module("whole", &crossed.replace("core", "adder4")))
        .and("class/short.v", module("core", SUM) + no_carry)
        .and("class/typo/core.v", module("core", SUM))
        .and("class/typo/whole.v", module("whole", "core c (a, b, cin, s cout);"));
    let rows = Rows::against_reference(&folder, "");
    assert_eq!(rows.expect("crossed", "refuted", &[])["circuit"], "whole");
    assert_eq!(rows.expect("named", "refuted", &[])["circuit"], "whole");
    assert_eq!(rows.expect("short", "error", &["not what was asked for"])["circuit"], "mine");
    rows.expect("typo", "error", &["whole.v:2"]);
    Rows::against_reference(&folder, "--top core").expect("crossed", "proved", &[]);
}

#[test]
fn the_circuit_is_found_among_other_exercises() {
    let clocked = "module counter (input clk, output reg [3:0] q); wire [3:0] next;
        core c (q, 4'd1, 1'b0, next, ); always @(posedge clk) q <= next; endmodule";
    let wider = "module eight (input [7:0] a, b, input cin, output [7:0] s, output cout);
        wire c; four low (a[3:0], b[3:0], cin, s[3:0], c), high (a[7:4], b[7:4], c, s[7:4], cout); endmodule";
    let folder = lab()
        .and("class/wider.v", module("four", SUM) + wider)
        .and("class/both.v", module("minus", "assign {cout, s} = a - b - cin;") + &module("plus", SUM))
        .and("class/named.v", module("Adder_4", SLIP) + &module("model", SUM))
        .and("class/unclear/first.v", module("one", SLIP))
        .and("class/unclear/second.v", module("other", SUM))
        .and("class/cell.v", (FULL_ADDER.to_owned() + &module("ripple", RIPPLE)).replace("fa ", "adder4 "))
        .and("class/clocked.v", module("core", SUM) + clocked)
        .and("class/part.v", FULL_ADDER);
    let rows = Rows::against_reference(&folder, "");
    assert_eq!(rows.expect("cell", "proved", &[])["circuit"], "ripple");
    rows.expect("clocked", "proved", &["a part of `counter`"]);
    assert_eq!(rows.expect("wider", "proved", &["a part of `eight`"])["circuit"], "four");
    assert_eq!(rows.expect("both", "proved", &["`minus`"])["circuit"], "plus");
    assert_eq!(rows.expect("named", "refuted", &["`model`"])["circuit"], "Adder_4");
    rows.expect("unclear", "unknown", &["several circuits", "`other` in second.v"]);
    rows.expect("part", "error", &["`fa` is not what was asked for", "it should have inputs `a[3:0]`"]);

    let rows = Rows::against_reference(&folder, "--files SEC*.v");
    rows.expect("unclear", "proved", &[]);
    rows.expect("both", "error", &["no file fits `SEC*.v`"]);
    let rows = Rows::against_reference(&folder, "--top one");
    rows.expect("unclear", "refuted", &[]);
    rows.expect("both", "error", &["no circuit is called `one`"]);
}

#[test]
fn every_format_is_marked() {
    let folder = Folder::with("class/hdl.hdl", crate::support::example("class/HalfAdder.hdl"))
        .and("class/logisim.circ", crate::support::example("class/wrong.circ"))
        .and("class/digital.dig", crate::support::example("class/tested.dig"))
        .and("half.v", "module half (input a, b, output sum, carry); assign {carry, sum} = a + b; endmodule");
    for format in ["vhd", "blif", "bench", "aig"] {
        folder.run(&format!("export half.v -o class/{format}.{format}")).ok();
    }
    let rows = Rows::of(&folder, "class --against half.v");
    for student in ["hdl", "digital", "vhd", "blif", "bench", "aig"] {
        rows.expect(student, "proved", &[]);
    }
    rows.expect("logisim", "refuted", &["repair at logisim.circ:10"]);
}

#[test]
fn students_name_their_ports_as_they_like() {
    let lettered =
        "module m (input [3:0] X, Y, input CI, output [3:0] SUM, output CO); assign {CO, SUM} = X + Y + CI; endmodule";
    let pins = "module m (input C0, A0, B0, A1, B1, A2, B2, A3, B3, output C4, S3, S2, S1, S0);
        assign {C4, S3, S2, S1, S0} = {A3, A2, A1, A0} + {B3, B2, B1, B0} + C0; endmodule";
    let folder = lab()
        .and("class/lettered.v", lettered)
        .and("class/pins.v", pins)
        .and("class/wrong.v", lettered.replace("{CO, SUM} = X + Y + CI", "SUM = X + Y + CI, CO = X[3] & Y[3]"));
    folder.write("all.csv", folder.run("table adder4.v --format csv").ok());
    for (standard, best) in
        [("--against adder4.v", "proved"), ("--spec {cout,s}=a+b+cin", "proved"), ("--vectors all.csv", "passed")]
    {
        let rows = Rows::of(&folder, &format!("class {standard} --out marks"));
        has(&rows.expect("lettered", best, &[])["pairing"].to_string(), &["CI = cin", "CO = cout"]);
        has(&rows.expect("pins", best, &[])["pairing"].to_string(), &["C0 = cin", "C4 = cout"]);
        assert_eq!(rows.expect("wrong", "refuted", &[])["score"], 0.81, "{standard}");
    }
}
