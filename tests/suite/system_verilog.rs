//! SystemVerilog as libraries write it. Each construct must equal the host's arithmetic on every input.

use crate::support::{Folder, has, parse, rows};

/// What `y` must be, given `a`, `b` and `c`. Only its low eight bits count.
type Oracle = fn(i64, i64, i64) -> i64;

/// `text` is a module's items, after anything that stands before the module and a line `---`.
fn source(text: &str) -> String {
    let (before, items) = text.split_once("---").unwrap_or(("", text));
    format!("{before} module m (input [3:0] a, b, input c, output logic [7:0] y);\n{items}\nendmodule")
}

#[track_caller]
fn check(cases: &[(&str, Oracle)]) {
    for &(text, oracle) in cases {
        let netlist = parse("m.sv", source(text)).unwrap_or_else(|error| panic!("{error}\n{text}"));
        for row in rows(&netlist) {
            let [a, b, c, y] = row[..] else { panic!("{text}") };
            assert_eq!(y as i64, oracle(a as i64, b as i64, c as i64) & 255, "a={a} b={b} c={c} in\n{text}");
        }
    }
}

#[track_caller]
fn refuses(cases: &[(&str, &str)]) {
    for (text, phrase) in cases {
        let error = parse("m.sv", source(text)).map(drop).expect_err(text);
        has(&error.to_string(), &["m.sv:", phrase]);
    }
}

fn signed(nibble: i64) -> i64 {
    (nibble ^ 8) - 8
}

#[test]
fn packages_give_constants_types_and_functions() {
    check(&[
        ("package p; parameter W = 4; localparam K = W + 1; endpackage --- assign y = a + p::K;", |a, _, _| a + 5),
        ("package p; localparam K = 3; endpackage : p import p::*; --- assign y = a + K;", |a, _, _| a + 3),
        ("package p; localparam K = 3; endpackage --- import p::*; localparam K = 9; assign y = K;", |_, _, _| 9),
        (
            "package p; localparam K = 1; endpackage package q; localparam K = 2; endpackage ---
            import p::*, q::*; import q::K; assign y = 10 * K + p::K;",
            |_, _, _| 21,
        ),
        (
            "package p; localparam K = 2; typedef logic [2:0] three; function automatic three f(input int v);
            return v + K + p::K; endfunction endpackage package q; import p::*; localparam three L = f(7); endpackage ---
            localparam K = 100; p::three t; assign t = p::f(a); assign y = {q::L, t};",
            |a, _, _| 3 << 3 | (a + 4) & 7,
        ),
        (
            "package p; typedef enum logic [1:0] {ADD, SUB = 2'd2} op; endpackage
            module u import p::*; #(parameter op O = ADD) (input [3:0] a, b, output [7:0] y);
            if (O == SUB) assign y = a - b; else assign y = a + b; endmodule --- u #(p::SUB) i (.*);",
            |a, b, _| a - b,
        ),
        (
            "package p; class k; int x; endclass import \"DPI-C\" function void f(); int counter; let l = 3;
            function void g(ref int x); x++; endfunction localparam K = 6; endpackage --- import p::*; assign y = K;",
            |_, _, _| 6,
        ),
    ]);
    refuses(&[
        ("package p; localparam WIDTH = 1; endpackage --- assign y = p::WIDHT;", "did you mean `WIDTH`"),
        ("package p; int n; endpackage --- assign y = p::n;", "variables in a package"),
        ("package p; localparam K = a; endpackage --- assign y = p::K;", "`a` is not declared"),
        ("package p; localparam K = p::K; endpackage --- assign y = p::K;", "not declared"),
        (
            "package p; localparam K = 1; endpackage package q; localparam K = 2; endpackage ---
            import p::*, q::*; assign y = K;",
            "more than one imported package",
        ),
    ]);
}

#[test]
fn a_package_is_found_in_the_project_and_its_members_can_be_given_as_parameters() {
    let adder = "module Add #(parameter ops::kind K = ops::PLUS) (input [3:0] a, b, output [3:0] s);
        assign s = K == ops::PLUS ? a + b : a - b; endmodule module model (input a, output s); assign s = a; endmodule";
    let package = "package ops; typedef enum {PLUS, MINUS} kind; endpackage";
    let folder = Folder::with(".git/HEAD", "").and("rtl/Add.sv", adder).and("pkg/common.sv", package);
    let run = folder.run("verify rtl/Add.sv --spec s=a+b").exits(0);
    has(&run.err, &["package `ops` was taken from pkg/common.sv", "taking `Add`"]);
    folder.run("verify rtl/Add.sv -P K=ops::MINUS --spec s=a-b").ok();
    folder.run("verify rtl/Add.sv -P K=MINUS --spec s=a-b").ok();
}

const PAIR: &str = "typedef struct packed {logic [3:0] high; logic signed [3:0] low;} pair;";

#[test]
fn structs_and_unions_are_runs_of_bits_with_the_first_member_on_top() {
    let cases: [(&str, Oracle); 12] = [
        ("pair p; assign p.high = a; assign p.low = b; assign y = p;", |a, b, _| a << 4 | b),
        ("pair p; assign p = {a, b}; assign y = p.low;", |_, b, _| signed(b)),
        ("pair p; assign p = {a, b}; assign y = p.low[3:0] + p[7];", |a, b, _| b + (a >> 3)),
        ("pair p; always_comb begin p = '0; p.low[b[1:0]] = c; end assign y = p;", |_, b, c| c << (b & 3)),
        ("pair p; always_comb begin p = '0; p.low[b] = 1; end assign y = p;", |_, b, _| 1 << b & 15),
        ("pair [1:0] p; assign p = {a, b, b, a}; assign y = p[c].high;", |a, b, c| if c == 1 { a } else { b }),
        ("pair p; assign p = '{low: a, high: b}; assign y = p;", |a, b, _| b << 4 | a),
        ("pair p; assign p = c ? '{a, 1} : '{high: b, default: 3}; assign y = p;", |a, b, c| {
            if c == 1 { a << 4 | 1 } else { b << 4 | 3 }
        }),
        ("assign y = pair'{a, b} + $bits(pair);", |a, b, _| (a << 4 | b) + 8),
        ("localparam pair K = '{2, -1}; assign y = K.high + K.low + 8'sd0;", |_, _, _| 17),
        ("union packed {pair p; logic [0:1][3:0] n;} u; assign u = {a, b}; assign y = u.n[1] - u.p.high;", |a, b, _| b - a),
        (
            "struct packed {logic f; pair [0:1] two; enum logic {N, Y} e;} s; assign s = '{f: c, two: '{'{a, b}, '{b, 0}}, e: Y};
            assign y = {s.f, s.e, s.two[0].low[2:1], s.two[1].high};",
            |_, b, c| c << 7 | 64 | (b >> 1 & 3) << 4 | b,
        ),
    ];
    for (items, oracle) in cases {
        check(&[(&format!("{PAIR} {items}"), oracle)]);
    }
    for (items, phrase) in [
        ("pair p; assign y = p.hihg;", "did you mean `high`"),
        ("pair p; assign p = '{a};", "has 1 value, but its place takes 2"),
        ("pair p; assign p = '{high: a};", "needs a value for `low`"),
        ("pair [1:0] p; assign y = p.low;", "no struct"),
        ("pair p; assign y = p.low[0:3];", "runs against `low[3:0]`"),
        ("assign y = a + '{1, 2};", "what type"),
        ("piar p;", "did you mean `pair`"),
    ] {
        refuses(&[(&format!("{PAIR} {items}"), phrase)]);
    }
}

#[test]
fn arrays_pass_whole_from_the_left() {
    check(&[
        ("logic [3:0] t [2], u [1:0]; assign t = '{a, b}; assign u = t; assign y = {u[0], u[1]};", |a, b, _| {
            b << 4 | a
        }),
        ("localparam int T [4] = '{1, 2, 4, 8}; assign y = T[a[1:0]];", |a, _, _| 1 << (a & 3)),
        ("localparam logic [3:0] T [2][2] = '{default: 5, 1: '{2{4'd9}}}; assign y = T[c][a[0]];", |_, _, c| 5 + 4 * c),
        ("logic [7:0] t; assign t = '{7: c, default: 0}; assign y = t;", |_, _, c| c << 7),
        ("typedef logic signed [3:0] n; n [1:0] t; assign t = {a, b}; assign y = t[1];", |a, _, _| signed(a)),
        ("typedef logic [3:0] two [2]; two t; always_comb t = c ? '{a, b} : '{b, a}; assign y = t[0];", |a, b, c| {
            if c == 1 { a } else { b }
        }),
        (
            "module u #(parameter N = 1, parameter int K [N] = '{0}) (input [3:0] v [N], output [3:0] w [N]);
            for (genvar i = 0; i < N; i++) assign w[i] = v[i] + K[i]; endmodule ---
            wire [3:0] w [2]; u #(.N(2), .K('{1, 2})) i (.v('{a, b}), .w); assign y = {w[0], w[1]};",
            |a, b, _| (a + 1) << 4 | (b + 2) & 15,
        ),
        (
            "function automatic int sum(input logic [3:0] v [3]); sum = 0; foreach (v[i]) sum += v[i] * i; endfunction
            assign y = sum('{c, a, b});",
            |a, b, _| a + 2 * b,
        ),
        (
            "module u #(parameter type T = logic) (input T v, output [7:0] w); assign w = v + $bits(T); endmodule ---
            wire [7:0] w; u #(logic signed [3:0]) i (a, w); u #(.T(logic [7:0])) j (w, y);",
            |a, _, _| signed(a) + 12,
        ),
    ]);
    refuses(&[
        ("logic [3:0] t [2]; assign t = {a, b, a};", "3 values"),
        ("logic [3:0] t [2]; assign t = y;", "an array of 2 elements of 4 bits"),
        ("logic [3:0] t [2]; assign y = t;", "only one element"),
    ]);
}

#[test]
fn wildcards_match_anything_and_make_no_tri_state() {
    check(&[
        ("assign y = a ==? 4'b1x0z;", |a, _, _| (a & 10 == 8).into()),
        ("assign y = a !=? {b[1:0], 2'b??};", |a, b, _| (a >> 2 != b & 3).into()),
        ("assign y = a ==? 'b?1;", |a, _, _| a & 1),
        ("assign y = a inside {1, [4:6], 4'b11??, b} && c;", |a, b, c| {
            c & i64::from(matches!(a, 1 | 4..=6 | 12..) || a == b)
        }),
        ("localparam logic [3:0] T [2] = '{3, 9}; assign y = a inside {T};", |a, _, _| (a == 3 || a == 9).into()),
        ("always_comb case (a) inside [0:7]: y = 1; 4'b1??1: y = 2; default: y = 3; endcase", |a, _, _| {
            if a < 8 { 1 } else { 3 - (a & 1) }
        }),
        ("localparam [3:0] P = 4'b1???; always @* casez (a) P: y = 1; default: y = 3; endcase", |a, _, _| {
            3 - (a >> 3) * 2
        }),
        (
            "localparam P = 4'b0?1?, Q = {P[2:1], 2'b?0}; always @* casez (a) Q: y = 1; default: y = 0; endcase",
            |a, _, _| (a & 5 == 4).into(),
        ),
        (
            "module u #(parameter [3:0] P = 0) (input [3:0] a, output [7:0] y); assign y = a ==? P; endmodule ---
            u #(4'b??10) i (a, y);",
            |a, _, _| (a & 3 == 2).into(),
        ),
    ]);
    refuses(&[("localparam P = 4'bz; assign y = c ? a : P;", "tri-state")]);
}

#[test]
fn every_assignment_operator_applies_its_operator() {
    let operators: [(&str, Oracle); 12] = [
        ("+", |a, b, _| a + b),
        ("-", |a, b, _| a - b),
        ("*", |a, b, _| a * b),
        ("/", |a, b, _| a / b),
        ("%", |a, b, _| a % b),
        ("&", |a, b, _| a & b),
        ("|", |a, b, _| a | b),
        ("^", |a, b, _| a ^ b),
        ("<<", |a, b, _| a << b),
        ("<<<", |a, b, _| a << b),
        (">>", |a, b, _| (a & 255) >> b),
        (">>>", |a, b, _| a >> b),
    ];
    for (operator, oracle) in operators {
        let items =
            format!("byte t; always_comb begin t = $signed(a); t {operator}= $signed({{1'b0, b | 4'd1}}); y = t; end");
        for row in rows(&parse("m.sv", source(&items)).unwrap()) {
            assert_eq!(
                row[3] as i64,
                oracle(signed(row[0] as i64), row[1] as i64 | 1, 0) & 255,
                "{operator}= on {row:?}"
            );
        }
    }
}

#[test]
fn loops_can_be_left_and_arguments_named() {
    let lowest: Oracle = |a, _, _| (a | 16).trailing_zeros().into();
    check(&[
        ("always_comb begin y = 4; for (int i = 0; i < 4; i++) if (a[i]) begin y = i; break; end end", lowest),
        (
            "integer i; always @* begin : f y = 4; for (i = 0; i < 4; i = i + 1) if (a[i]) begin y = i; disable f; end end",
            lowest,
        ),
        (
            "task automatic t; y = 4; for (int i = 0; i < 4; i++) if (a[i]) begin y = i; return; end endtask always @* t;",
            lowest,
        ),
        (
            "always_comb begin y = 0; for (int i = 0, j = 3; i < 4; i++, j--) begin if (!a[i]) continue; y[j] = 1; end end",
            |a, _, _| ((a as u8).reverse_bits() >> 4).into(),
        ),
        ("integer i; always @* begin for (i = 0; i < 4; i++) if (a[i]) break; y = i; end", lowest),
        (
            "always_comb begin y = 0; for (int i = 0; i < 4; i++) begin for (int j = 0; j < 4; j++) begin if (b[j]) break; y++; end if (a[i]) break; end end",
            |a, b, _| (((a | 8).trailing_zeros() + 1) * (b | 16).trailing_zeros()).into(),
        ),
        ("always_comb begin automatic int n = 9; y = a; do y++; while (n < 3); end", |a, _, _| a + 1),
        (
            "function int f(int p, int q = 2, int r = 3); return p * q + r; endfunction assign y = f(a, .r(b));",
            |a, b, _| 2 * a + b,
        ),
    ]);
}

#[test]
fn streams_and_counts_of_ones() {
    check(&[
        ("assign y = {<<{a, b}};", |a, b, _| ((a << 4 | b) as u8).reverse_bits().into()),
        ("assign y = {<<3{a, b}};", |a, b, _| (b & 7) << 5 | ((a << 4 | b) >> 3 & 7) << 2 | a >> 2),
        ("assign y = {>>{a}};", |a, _, _| a << 4),
        ("assign y = {a, b}[5:2];", |a, b, _| (a << 4 | b) >> 2 & 15),
        ("assign y = $countones({a, b, c});", |a, b, c| (a << 5 | b << 1 | c).count_ones().into()),
        ("assign y = {$onehot(a), $onehot0(b), $isunknown(a)};", |a, b, _| {
            i64::from(a.count_ones() == 1) << 2 | i64::from(b.count_ones() <= 1) << 1
        }),
    ]);
}

#[test]
fn macros_paste_quote_and_take_defaults() {
    check(&[
        ("`define NET(n) wire [3:0] n``_x = ~n;\n--- `NET(a) `NET(b) assign y = {a_x, b_x};", |a, b, _| !(a << 4 | b)),
        ("`define HEX(w, d) w``'h``d\n`define W 8\n--- assign y = `HEX(`W, 1F);", |_, _, _| 31),
        ("`define ADD(p, q = 1, r = {1'b1, 1'b0}) (p + q + r)\n--- assign y = `ADD(a) + `ADD(b, , 0);", |a, b, _| {
            a + b + 4
        }),
        ("`define TEXT(t) `\"t`\"\n--- assign y = `TEXT(A);", |_, _, _| 65),
        ("`define NEG(v) -v``\n--- assign y = `NEG(-a);", |a, _, _| a),
        ("assign y = `__LINE__;", |_, _, _| 2),
    ]);
    let doubling = (0..60).map(|level| format!("`define D{level}(t) `D{}(t``t)\n", level + 1)).collect::<String>();
    refuses(&[
        ("`define F(p, q) p\n--- assign y = `F(a);", "takes 2 arguments"),
        (&(doubling + "--- `D0(x)"), "limit"),
    ]);
}

#[test]
fn assertions_are_skipped_without_a_word() {
    let items = "default clocking k @(posedge c); endclocking default disable iff (c);
        property p; @(posedge c) a[0] |-> ##[1:$] b[0]; endproperty : p
        one: assert property (p) else $error(\"no; never\"); cover property (@(posedge c) a == b); assume final (a != 3);
        initial assert ($bits(a) == 4) else begin $display(\"odd\"); $fatal(1); end
        always @(negedge c) if (a > b) assert (y > 0) $info(\"fine\"); else $error(\"%m\");
        always_comb begin if (c) two: assert #0 (a < 9) else $warning; y = a + b; end";
    check(&[(items, |a, b, _| a + b)]);
    assert_eq!(parse("m.sv", source(items)).unwrap().warnings(), []);
}

#[test]
fn the_new_keywords_stay_names_in_verilog() {
    let text = "module sequence (input a, output y); assign y = !a; endmodule
        module m (input struct, inside, output import, type, output reg bit);
        sequence cover (struct, import); assign type = inside; always @* bit = import & inside; endmodule";
    assert_eq!(rows(&parse("m.v", text).unwrap())[1], [0, 1, 1, 1, 1]);
}

#[test]
fn a_module_may_be_called_like_a_type() {
    check(&[("logic [(1 + 1) * 2 - 1:0] t; assign t = a; assign y = t;", |a, _, _| a)]);
    check(&[(
        "module bit (input [3:0] p, output [7:0] q); assign q = p + 1; endmodule --- bit u (a, y);",
        |a, _, _| a + 1,
    )]);
}

#[test]
fn an_assign_inside_a_block_is_read_only_where_it_acts_as_a_plain_assignment() {
    let plain = "reg [4:0] t; always @* begin t = a + b; if (c) assign y = t; else assign y = a - b; end";
    check(&[(plain, |a, b, c| if c == 1 { a + b } else { a - b })]);
    has(&parse("m.v", source(plain)).unwrap().warnings()[0].to_string(), &["taken as a plain assignment"]);
    let refusal = "`assign` inside a block is not supported";
    refuses(&[
        ("always @* begin assign y = a + b; if (y > 9) y = y + 6; end", refusal),
        ("reg [3:0] t; always @* begin t = a; assign y = t; t = b; end", refusal),
        ("task t; assign y = a; endtask always @* t;", refusal),
    ]);
}

#[test]
fn a_default_net_type_that_is_misspelt_is_a_warning() {
    let netlist = parse("m.v", format!("`default_nettype None\n{}", source("assign y = a + b;"))).unwrap();
    has(&netlist.warnings()[0].to_string(), &["m.v:1", "taken as `wire`"]);
}

#[test]
fn damaged_system_verilog_gives_an_error_or_a_circuit() {
    let samples = [
        "package p; localparam [3:0] K = 4'b1?0?; typedef enum logic {N, Y} e; function int f(int v = 1); return v;
        endfunction endpackage import p::*; --- e t; assign t = Y; assign y = a inside {K, [1:p::f(.v(2))]} && t;",
        "typedef struct packed {logic [1:0] h; logic signed [1:0] l;} s; s [1:0] t; s u [2]; assign t = {<<2{a, b}};
        assign u = '{0: s'{1, c}, default: t[c]}; assign y = u[1].l[1:0] + $countones({a, b}[5:2]);",
        "`define N(n, v = 1) n``_x = v\n`define Q(t) `\"t`\"\n--- logic `N(a); always_comb begin : k y = `Q(A);
        foreach (a[i]) begin if (a[i] ==? b) break; y <<<= a_x; end l: assert (c) else disable k; end",
    ];
    crate::mutation::survives("m.sv", &samples.map(|text| source(text).into_bytes()), 1500);
}
