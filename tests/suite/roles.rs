//! Pairing a circuit's ports by role with a reference, a spec or a vector file that calls them otherwise.

use carrychain::{Check, Verdict};

use crate::random::Random;
use crate::recognition::scrambled;
use crate::support::{Folder, build, has, verilog};

const SPEC: &str = "{cout, s} = a + b + cin";
const VECTORS: &str = "a,b,cin,s,cout,Remarks\n0011,0101,0,1000,0,no carry\n1111,0001,1,0001,1,wraps round\n1001,0010,0,1011,0,plain one\n";

fn students(operator: &str) -> [String; 4] {
    [
        "input CI, input [3:0] X, Y, output [3:0] O, output CO); assign {CO, O} = X # Y + CI;",
        "input A0, A1, A2, A3, B0, B1, B2, B3, Cin, output S3, S2, S1, S0, Cout);
         assign {Cout, S3, S2, S1, S0} = {A3, A2, A1, A0} # {B3, B2, B1, B0} + Cin;",
        "input clk, k, input [3:0] p, q, output [4:0] total); assign total = p # q + k;",
        "input [8:0] sw, output [4:0] led); assign led = sw[3:0] # sw[7:4] + sw[8];",
    ]
    .map(|rest| format!("module adder ({} endmodule", rest.replace('#', operator)))
}

#[test]
fn right_adders_pass_under_any_names() {
    for student in students("+") {
        let folder = Folder::with("m.v", &student).and("v.csv", VECTORS);
        has(&folder.run("verify m.v --against adder:4").ok(), &["proved"]);
        has(&folder.run(&format!("verify m.v --spec \"{SPEC}\"")).ok(), &["by role", "= a", "proved"]);
        has(&folder.run("test m.v --vectors v.csv").exits(0).err, &["by role", "= cin"]);
    }
    let json = Folder::with("m.v", &students("+")[0]).run("verify m.v --against adder:4 --format json").exits(0).json();
    assert_eq!(json[0]["pairing"], serde_json::json!(["X = a", "Y = b", "CI = cin", "O = s", "CO = cout"]));
}

#[test]
fn wrong_adders_fail_under_any_names() {
    for student in students("+ (4'd8 & {4{1'b1}}) +") {
        let folder = Folder::with("m.v", &student).and("v.csv", VECTORS);
        for line in
            ["verify m.v --against adder:4", &format!("verify m.v --spec \"{SPEC}\""), "test m.v --vectors v.csv"]
        {
            // In one port for all, this fault hides where the operands are, so the ports cannot be paired.
            folder.run(line).exits(if student.contains("sw") { 2 } else { 1 });
        }
    }
}

#[test]
fn pins_with_no_names_meet_a_reference_and_its_spec() {
    let random = &mut Random(17);
    for recipe in
        ["adder:6", "twos:5", "subtractor:4", "full-subtractor", "ones:4", "sign-magnitude:5", "unsigned:3:zero"]
    {
        let reference = build(recipe);
        for bit_by_bit in [false, true] {
            let circuit = scrambled(&reference, random, bit_by_bit);
            for (own, other) in [(&circuit, &reference), (&reference, &circuit)] {
                let verdict = Check::new().against(other).run(own).map(|found| found.verdict);
                assert_eq!(verdict, Ok(Verdict::Proved), "{recipe} {bit_by_bit}");
            }
        }
    }
    let circuit = scrambled(&build("subtractor:7"), random, true);
    assert_eq!(Check::new().spec("{borrow, diff} = x - y - borrow_in").run(&circuit).unwrap().verdict, Verdict::Proved);
}

#[test]
fn a_name_that_says_what_a_port_is_cannot_be_paired_away() {
    let crossed = verilog("module m (input p, q, output sum, carry); assign {sum, carry} = p + q; endmodule");
    assert_eq!(Check::new().against(&build("half-adder")).run(&crossed).unwrap().verdict, Verdict::Refuted);
    let backwards = verilog("module m (input [3:0] A, B, output [3:0] r); assign r = B - A; endmodule");
    assert_eq!(Check::new().spec("d = a - b").run(&backwards).unwrap().verdict, Verdict::Refuted);
}

#[test]
fn a_failure_by_position_says_when_another_pairing_is_right() {
    let run = Folder::with("m.v", &students("+")[0]).run("verify m.v --against adder:4 --by-position").exits(1);
    has(&run.out, &["refuted", "fails only by position", "CI = cin"]);
}
