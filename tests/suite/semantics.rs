//! Verilog whose meaning is easily mistaken: lifetimes, names that clash, signs, and code that is never reached.

use carrychain::{Check, Verdict};

use crate::support::{Folder, has, parse, verilog};

fn adder(items: &str) -> String {
    format!("module m (input [3:0] a, b, output logic [3:0] s);\n{items}\nendmodule")
}

fn is_adder(source: &str) -> bool {
    let netlist = verilog(source);
    assert_eq!(netlist.warnings(), [], "{source}");
    Check::new().spec("s = a + b").run(&netlist).unwrap().verdict == Verdict::Proved
}

const RIPPLE: &str = "for (int i = 0; i < 4; i++) {c, s[i]} = a[i] + b[i] + c;";

#[test]
fn a_static_variable_that_carries_over_from_the_last_run_is_refused() {
    for items in [
        format!("always_comb begin logic c = 0; {RIPPLE} end"),
        format!("always_comb begin static bit c; {RIPPLE} end"),
        format!("always_comb begin logic c; {RIPPLE} end"),
        "function int f(input [3:0] p, q); int c = 0; c += p + q; return c; endfunction assign s = f(a, b);".into(),
        "task t(output [3:0] o); bit [3:0] c; o = c + a; c = b; endtask always_comb t(s);".into(),
        "always_comb begin logic c; if (c) s = 0; else s = a + b; c = 1; end".into(),
        "always_comb begin logic c = 0; s = a + b + c; for (int i = 0; i < 1; i++) c = &a[i:0]; end".into(),
    ] {
        let error = parse("m.sv", adder(&items)).map(drop).expect_err(&items);
        has(&error.to_string(), &["m.sv:2", "`c` is read before it is assigned", "`automatic`"]);
    }
    let error = parse("m.sv", adder("always_comb begin logic [3:0] t = a + b; s = t; end")).map(drop).unwrap_err();
    has(&error.to_string(), &["`t` is static", "once"]);
}

#[test]
fn a_variable_that_starts_anew_or_never_changes_is_no_memory() {
    for items in [
        format!("always_comb begin automatic logic c = 0; {RIPPLE} end"),
        format!("always_comb begin automatic bit c; {RIPPLE} end"),
        format!("always_comb begin logic c = 1; c = 0; {RIPPLE} end"),
        "always_comb begin int n = 4; bit zero; for (int i = 0; i < n; i++) s[i] = 1'((a + b + zero) >> i); end".into(),
        "function int ones(input int v); int n = 0; for (int i = 0; i < 8; i++) n += v[i]; return n; endfunction
         localparam A = ones(7), B = ones(11); assign s = a + b + A - B + ones(0);"
            .into(),
    ] {
        assert!(is_adder(&adder(&items)), "{items}");
    }
    assert!(is_adder(
        &adder(&format!("always_comb begin logic c = 0; {RIPPLE} end")).replace("module m", "module automatic m")
    ));
}

#[test]
fn what_has_two_states_is_never_x() {
    for items in [
        "localparam int P = 'x; assign s = a + b + P;",
        "assign s = a + b + int'(4'bx);",
        "typedef bit [1:0] two; two t; enum {NONE, SOME} e; assign s = a + b + t + e;",
        "bit [3:0] t [2]; assign t[0] = a, t[1] = b; assign s = t[0] + t[1] + (a[1] ? t[a[1:0]] : 0);",
        "add u (.p(a), .q(b), .r(s)); endmodule
         module add (input [3:0] p, q, input bit k, input logic [3:0] mask = '1, output [3:0] r); assign r = p + q + k & mask;",
    ] {
        assert!(is_adder(&adder(items)), "{items}");
    }
}

#[test]
fn a_fault_in_a_branch_that_is_never_taken_is_none() {
    for items in [
        "localparam N = 4; assign s = N > 4 ? |a[N-1:4+1] + f(a) : a + b; function f(input p, q); f = p; endfunction",
        "localparam N = 4; always_comb if (N > 4) s = {a, nothing}; else if (N < 4) s = a[1:0]; else s = a + b;",
        "if (0) always @(posedge a[0]) s <= 0; else assign s = a + b;",
        "always_comb begin s = a + b; $display(\"%b\", s,, $time, u.v, 1.5); $write(1ns); end",
    ] {
        assert!(is_adder(&adder(items)), "{items}");
    }
}

#[test]
fn what_other_tools_would_refuse_or_run_otherwise_earns_a_warning() {
    for (items, phrase) in [
        ("xor g (s[0], a[0], b[0]); and g (s[1], a[0], b[0]);", "`g` is used twice"),
        ("n u (s[0]), u (s[1]); endmodule module n (output o); assign o = 0;", "`u` is used twice"),
        ("wire t; not t (t, a[0]);", "`t` is used twice"),
        (
            "function [3:0] f(input [3:0] v, input integer n); f = n ? f(v, n - 1) + n : v; endfunction assign s = f(a, 2);",
            "not `automatic`",
        ),
    ] {
        has(&verilog(&adder(items)).warnings()[0].to_string(), &[phrase]);
    }
    assert!(is_adder(&adder("wire [3:0] t = a + b; for (genvar i = 0; i < 4; i++) buf g (s[i], t[i]);")));
}

#[test]
fn a_misspelt_module_is_named_and_not_the_tops_that_it_makes() {
    let source = "module inner (input a, output y); not (y, a); endmodule\nmodule outer (input a, output y); innre u (a, y); endmodule";
    let run = Folder::with("m.v", source).run("stats m.v").exits(2);
    has(&run.err, &["no module `innre`", "m.v:2", "did you mean `inner`"]);
    assert!(!run.err.contains("top"), "{}", run.err);
}

#[test]
fn ports_declared_signed_are_shown_signed() {
    let source = "module m (a, b, s, u); input signed [3:0] a, b; output [4:0] s, u; wire signed [4:0] s; assign s = a + b, u = s; endmodule";
    let folder = Folder::with("m.v", source);
    let numbers = |line: &str| -> Vec<String> {
        folder.run(line).ok().lines().take(4).map(|row| row.split_whitespace().last().unwrap().into()).collect()
    };
    assert_eq!(numbers("sim m.v a=-3 b=1"), ["-3", "1", "-2", "30"]);
    assert_eq!(numbers("sim m.v a=13 b=0x1"), ["-3", "1", "-2", "30"]);
}
