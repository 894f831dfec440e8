//! `verify`: specs, pairing ports, working out what is meant, and what a failure shows.

use carrychain::{Check, Verdict};
use serde_json::json;

use crate::support::{Folder, example, has, run, verilog};

#[test]
fn the_broken_adder_is_caught_and_the_printed_command_shows_it() {
    let json = run("verify circuits/broken_adder.v --format json").exits(1).json();
    assert_eq!(json[0]["counterexample"], json!({"a": "0111", "b": "0001", "cin": "0"}));
    assert_eq!(
        (&json[0]["expected"]["s"], &json[0]["repair"]["to"], &json[0]["suspects"][0]["line"]),
        (&json!("1000"), &json!("p[1]"), &json!(18))
    );
    let replay = json[0]["reproduce"].as_str().unwrap().trim_start_matches("carrychain ");
    assert_eq!(run(&format!("{replay} --format json")).json()[0]["outputs"], json[0]["actual"]);
    insta::assert_snapshot!(run("verify circuits/broken_adder.v").out);
}

#[test]
fn what_is_meant_is_worked_out_and_can_be_pasted() {
    for (ports, body, spec) in [
        ("input x, y, z, output p, q", "assign {p, q} = x + y + z;", "{p, q} = x + y + z"),
        (
            "input A_i, B_i, \\C_{i-1} , output S_i, C_i",
            "assign {C_i, S_i} = A_i + B_i + \\C_{i-1} ;",
            "{C_i, S_i} = A_i + B_i + \\C_{i-1} ",
        ),
        ("input clk, input [3:0] a, b, output [4:0] s", "assign s = a + b;", "s = a + b"),
        ("input clk_i, reset, a, b, c, output s, co", "assign {co, s} = a + b + c;", "{co, s} = a + b + c"),
        ("input [5:0] b, a, output [6:0] r", "assign r = a - b;", "r = a - b"),
        ("input [5:0] x, y, output [6:0] r", "assign r = $signed(x) + $signed(y);", "r = $signed(x) + $signed(y)"),
        (
            "input A1, A0, B_1, B_0, Cin, output S0, S1, Cout",
            "assign {Cout, S1, S0} = {A1, A0} + {B_1, B_0} + Cin;",
            "{Cout, S} = A + B + Cin",
        ),
        (
            "input [3:0] a, b, input bin, output [3:0] diff, output borrow",
            "assign {borrow, diff} = a - b - bin;",
            "{borrow, diff} = a - b - bin",
        ),
        (
            "input [3:0] a, b, input op, output [3:0] r",
            "assign r = op ? a + b : a - b;",
            "r = a + (b ^ {4{!op}}) + !op",
        ),
        (
            "input [3:0] a, b, input cin, output [3:0] s, output c",
            "assign {c, s} = a + (b ^ {4{cin}}) + cin;",
            "{c, s} = a + (b ^ {4{cin}}) + cin",
        ),
    ] {
        let circuit = verilog(&format!("module m ({ports}); {body} endmodule"));
        let found = Check::new().run(&circuit).unwrap();
        assert_eq!((found.verdict, &found.specs[..]), (Verdict::Proved, &[spec.to_owned()][..]));
        assert_eq!(Check::new().spec(spec).run(&circuit).unwrap().verdict, Verdict::Proved);
    }
    for recipe in
        ["twos:16:zero", "unsigned:8", "subtractor:5", "half-subtractor", "full-subtractor", "half-adder", "adder:1"]
    {
        let json = run(&format!("verify {recipe} --format json")).exits(0).json();
        assert_eq!(json[0]["unchecked"], json!([]), "{recipe}");
    }
}

#[test]
fn a_flag_is_known_by_its_name_with_a_direction_on_it() {
    let circuit = |zero: &str| {
        verilog(&format!(
            "module m (input [3:0] i_a, i_b, output [3:0] o_s, output z_o); assign o_s = i_a + i_b, z_o = {zero}; endmodule"
        ))
    };
    let [right, wrong] = ["~|o_s", "~|o_s[2:0]"].map(|zero| Check::new().run(&circuit(zero)).unwrap());
    assert_eq!((right.verdict, right.unchecked.len(), wrong.verdict), (Verdict::Proved, 0, Verdict::Refuted));
}

#[test]
fn a_decimal_adder_is_checked_on_valid_digits() {
    let text = run("verify circuits/bcd_adder.v").ok();
    has(&text, &["a decimal adder", "s = (a + b + cin) % 10", "a < 10", "proved"]);
    let options: Vec<&str> = text.lines().filter(|line| line.starts_with("  --")).collect();
    has(&run(&format!("verify circuits/bcd_adder.v {}", options.concat())).ok(), &["proved"]);
    let adder = |name: &str, digits: usize, limit: usize| {
        verilog(&format!(
            "module {name} #(parameter N = {digits}) (input [4*N-1:0] a, b, output reg [4*N:0] s); integer i, t;
             always @* begin t = 0; for (i = 0; i < N; i = i + 1) begin
               t = a[4*i +: 4] + b[4*i +: 4] + t[4]; if (t > {limit}) t = t + 6; s[4*i +: 5] = t;
             end end endmodule"
        ))
    };
    for (name, digits, limit, verdict) in [
        ("m", 1, 9, Verdict::Proved),
        ("m", 3, 9, Verdict::Proved),
        ("m", 16, 9, Verdict::Proved),
        ("m", 3, 10, Verdict::Refuted),
        ("bcd", 1, 15, Verdict::Refuted),
    ] {
        let found = Check::new().run(&adder(name, digits, limit)).unwrap();
        assert_eq!((found.inferred, found.verdict), (Some("a decimal adder"), verdict), "{digits} {limit}");
        assert_eq!(found.unchecked, [""; 0]);
    }
    let adds_seven = "module bcd (input [3:0] a, b, input cin, output [4:0] s);
        wire [4:0] t = a + b + cin; assign s = t > 9 ? t + 7 : t; endmodule";
    assert_eq!(Check::new().run(&verilog(adds_seven)).unwrap().verdict, Verdict::Refuted);
}

#[test]
fn what_is_unclear_is_not_guessed() {
    for (ports, body) in
        [("input [3:0] a, b, output [3:0] y", "assign y = a & b;"), ("input [3:0] a, output y", "assign y = ^a;")]
    {
        Folder::with("m.v", format!("module m ({ports}); {body} endmodule"))
            .run("verify m.v")
            .refused(&["not clear", "--spec"]);
    }
    let masks = "module m (input [3:0] a, b, output [3:0] y); assign y = a & ~b; endmodule";
    Folder::with("m.v", masks).run("verify m.v").refused(&["not clear", "--spec \"y = a & ~b\""]);
}

#[test]
fn what_the_author_wrote_holds_a_circuit_to_it() {
    for module in [
        "bcd (input [3:0] a, b, output [4:0] s); assign s = a + b;",
        "adder (input [3:0] a, b, output [3:0] sum); assign sum = a - b;",
    ] {
        has(&Folder::with("m.v", format!("module {module} endmodule")).run("verify m.v").exits(1).out, &["refuted"]);
    }
}

#[test]
fn specs_say_what_went_unchecked_and_assumptions_restrict() {
    has(
        &run("verify twos:4 --spec \"s[2:0] = sub ? a - b : a + b\"").ok(),
        &["proved", "Not checked: `s[3]`, `cout`, `overflow`"],
    );
    let bcd = "verify circuits/bcd_adder.v --spec \"cout = a + b + cin > 9\" --spec \"s = a + b + cin - 10 * cout\"";
    run(&format!("{bcd} --assume \"a < 10\" --assume \"b < 10\"")).ok();
    run("verify adder:4 --spec \"{cout, s} = a + b\" --assume !cin").ok();
    assert!(run("verify adder:4 --spec \"s = a\" --assume \"b > 5\" --format json").exits(1).json()[0]["counterexample"]["b"].as_str().unwrap() > "0101");
}

#[test]
fn a_check_that_could_not_fail_or_is_malformed_is_refused() {
    for (options, phrases) in [
        ("--spec \"s = a + b\" --assume \"a > 99\"", &["no input meets"][..]),
        ("--spec \"s = s\"", &["nothing drives"]),
        ("--spec \"s = 4'bx\"", &["no output"]),
        ("--spec \"a = b\"", &["`a[0]`"]),
        ("--spec \"s == a\"", &["outputs = expression"]),
        ("--spec \"s = a\" --spec \"cout = a + B\"", &["--spec:2", "did you mean `b`"]),
        ("--spec \"s = a +\"", &["--spec:1"]),
    ] {
        run(&format!("verify adder:4 {options}")).refused(phrases);
    }
}

#[test]
fn ports_pair_by_name_by_map_or_by_position() {
    let folder = Folder::with(
        "m.v",
        "module m (input [3:0] X, B, output [3:0] S, output k); assign {k, S} = X + B; endmodule",
    )
    .and(
        "bits.v",
        "module m (input A0, A1, B0, B1, output S0, S1, Cout); assign {Cout, S1, S0} = {A1, A0} + {B1, B0}; endmodule",
    );
    folder.run("verify m.v --against adder:4").refused(&["`X[3:0]`, `B[3:0]`", "`a[3:0]`, `b[3:0]`, `cin`", "--map"]);
    folder.run("verify m.v --against adder:4 --map X=a,k=cout,cin=0").ok();
    folder.run("verify m.v --against twos:4 --map X=a,k=cout,sub=1,overflow=").exits(1);
    folder.run("verify adder:4 --against m.v --map a=X,cout=k,cin=0").ok();
    folder.run("verify m.v --against adder:4:no-cin --by-position").ok();
    folder.run("verify m.v --against adder:4 --by-position").refused(&["8 input bits"]);
    folder.run("verify bits.v --against adder:2:no-cin").ok();
}

#[test]
fn running_out_of_time_exits_3_and_says_what_was_tried() {
    let folder = Folder::with("m.v", "module m (input [31:0] a, b, output [63:0] p); assign p = a * b; endmodule");
    has(&folder.run("verify m.v --spec \"p = b * a\" --timeout 0.3").exits(3).out, &["unknown", "random simulation"]);
}

#[test]
fn many_files_get_a_row_each() {
    let folder = Folder::with("good.v", example("full_adder.v"))
        .and("wrong.v", example("full_adder.v").replace("and (t", "or (t"))
        .and("broken.v", "module m (")
        .and("endless.v", "module m (input a, output y); for (genvar i = 0; 1; i = i) begin end endmodule");
    let csv = folder
        .run("verify broken.v endless.v wrong.v good.v --against full-adder --format csv --junit r.xml")
        .exits(2)
        .out;
    assert_eq!(
        csv.lines().map(|line| line.split(',').nth(1).unwrap()).collect::<Vec<_>>(),
        ["verdict", "error", "error", "refuted", "proved"]
    );
    has(&folder.read("r.xml"), &["tests=\"4\" failures=\"1\" errors=\"2\""]);
}

#[test]
fn a_spec_or_reference_that_is_x_wherever_it_counts_is_an_error() {
    let folder =
        Folder::with("m.v", "module m (input [3:0] a, b, output [3:0] q, r); assign q = a / b, r = a % b; endmodule");
    folder.run("verify m.v --spec q=a/b --assume b==0").refused(&["the spec is x on every input that meets"]);
    folder.run("verify m.v --against m.v --assume b==0").refused(&["the reference is x"]);
    folder.run("verify m.v --against m.v --map b=0").exits(2);
    folder.run("verify adder:4 --spec cout=0 --spec s=a/b --assume \"b==0 && !cin\"").refused(&["`s=a/b` is x"]);
    has(&folder.run("verify m.v --spec q=a/b --assume b<2").ok(), &["proved"]);
    let partly = "verify adder:4 --spec \"{cout, s} = {1'b0, a / b}\" --assume \"b == 0 && !cin\"";
    has(&folder.run(partly).ok(), &["Not checked: `s`"]);
}

#[test]
fn no_reader_ignores_the_top_that_is_asked_for() {
    let folder = Folder::with("m.hdl", example("class/HalfAdder.hdl")).and("m.dig", example("class/tested.dig"));
    for extension in ["v", "bench", "blif", "aig", "aag"] {
        folder.run(&format!("export half-adder -o m.{extension}")).ok();
    }
    for circuit in ["m.v", "m.bench", "m.blif", "m.aig", "m.aag", "m.hdl", "m.dig", "half-adder"] {
        folder.run(&format!("stats {circuit} --top nonsense")).refused(&["nonsense"]);
        folder.run(&format!("verify {circuit} --top nonsense")).refused(&["nonsense"]);
        folder.run(&format!("verify half-adder --against {circuit} --against-top nonsense")).refused(&["nonsense"]);
    }
    folder.run("stats m.bench --top m").ok();
    folder.run("stats m.hdl --top HalfAdder").ok();
    folder.run("verify m.hdl half-adder --top HalfAdder").ok();
}
