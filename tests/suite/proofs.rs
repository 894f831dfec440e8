//! Verdicts: against exhaustive simulation, and for every generator against behaviour written apart from it.

use std::time::Duration;

use carrychain::{Check, Method, Verdict};

use crate::oracle::{GATE_SETS, NETWORKS};
use crate::random::{NO_DELAYS, Random, mutant};
use crate::support::{build, rows, table, verilog};

#[test]
fn each_method_alone_agrees_with_the_truth_tables() {
    let (random, mut verdicts) = (&mut Random(11), Vec::new());
    for _ in 0..120 {
        // Few outputs leave room for mutants that change nothing.
        let source = random
            .circuit(7, 30, NO_DELAYS)
            .replace("output [29:0] y);", "output [1:0] z);\nwire [29:0] y; assign z = y[29:28];");
        let (original, changed) = (verilog(&source), verilog(&mutant(random, &source).0));
        let expected = if table(&original) == table(&changed) { Verdict::Proved } else { Verdict::Refuted };
        for method in [Method::Simulation, Method::Bdd, Method::Sat] {
            let found = Check::new().against(&original).method(method).run(&changed).unwrap();
            assert_eq!(found.verdict, expected, "{method:?} on {source}");
            for (_, bits) in found.counterexample() {
                let row = bits.to_u128().unwrap() as usize;
                assert_ne!(rows(&original)[row], rows(&changed)[row]);
            }
            verdicts.push((found.verdict, found.tried[0]));
        }
    }
    for tried in ["exhaustive simulation", "BDDs", "SAT"] {
        assert!(
            verdicts.contains(&(Verdict::Proved, tried)) && verdicts.contains(&(Verdict::Refuted, tried)),
            "{tried}"
        );
    }
}

#[test]
fn each_method_alone_proves_adders_of_different_shapes_equal() {
    let (ripple, tree) = (build("twos:10"), build("twos:10:kogge-stone:nand"));
    for method in [Method::Simulation, Method::Bdd, Method::Sat] {
        assert_eq!(Check::new().against(&ripple).method(method).run(&tree).unwrap().verdict, Verdict::Proved);
    }
}

#[test]
fn a_fault_on_one_input_in_two_to_the_64_is_found() {
    let circuit = verilog(
        "module m (input [31:0] a, b, output [32:0] s); assign s = (a + b) ^ ({a, b} == 64'h1234_5678_9ABC_DEF1); endmodule",
    );
    for method in [Method::Auto, Method::Bdd, Method::Sat] {
        let found = Check::new().spec("s = a + b").method(method).run(&circuit).unwrap();
        assert_eq!(
            found.counterexample().map(|(_, bits)| bits.to_u128().unwrap()).collect::<Vec<_>>(),
            [0x1234_5678, 0x9ABC_DEF1]
        );
    }
}

#[test]
fn what_cannot_be_finished_is_unknown() {
    let multiplier = verilog("module m (input [31:0] a, b, output [63:0] p); assign p = a * b; endmodule");
    let found = Check::new().spec("p = b * a").timeout(Duration::from_millis(500)).run(&multiplier).unwrap();
    assert_eq!((found.verdict, found.tried[0]), (Verdict::Unknown, "random simulation"));
    let wide = Check::new().spec("{cout, s} = a + b + cin").method(Method::Simulation).run(&build("adder:32:select"));
    assert_eq!(wide.unwrap().verdict, Verdict::Unknown);
}

/// The 64-bit adder-subtractor of a binary encoding, by the values that its patterns stand for.
fn binary_behaviour(encoding: &str) -> String {
    let value = |x: &str| match encoding {
        "twos" => format!("$signed({x})"),
        "unsigned" => x.into(),
        "ones" => format!("{x}[63] ? -{{3'b0, ~{x}[62:0]}} : {x}"),
        _ => format!("{x}[63] ? -{{3'b0, {x}[62:0]}} : {x}"),
    };
    let rest = match encoding {
        "twos" => {
            "assign s = exact, overflow = exact >= HALF || exact < -HALF, cout = sub ? a >= b : a > ~b, zero = s == 0;"
        }
        "unsigned" => {
            "assign s = exact, overflow = exact >= 2 * HALF || exact < 0, cout = sub ? a >= b : a > ~b, zero = s == 0;"
        }
        "ones" => {
            "assign cout = sub ? a > b : a > ~b, s = (sub ? a - b - 1 : a + b) + cout, overflow = exact >= HALF || exact <= -HALF, zero = s == 0 || &s;"
        }
        _ => {
            "assign s[62:0] = exact < 0 ? -exact : exact, s[63] = exact == 0 ? a[63] : exact < 0, zero = s[62:0] == 0,
               overflow = exact >= HALF || exact <= -HALF, cout = a[63] ^ b[63] ^ sub ? a[62:0] >= b[62:0] : overflow;"
        }
    };
    format!(
        "localparam signed [65:0] HALF = 66'd1 << 63; wire signed [65:0] p = {}, q = {}, exact = sub ? p - q : p + q; {rest}",
        value("a"),
        value("b")
    )
}

/// Sixteen digits, added as on paper.
fn decimal_behaviour(encoding: &str) -> String {
    let (cin, zero) = if encoding == "tens" { ("sub", "s == 0") } else { ("first[64]", "s == 0 || s == {16{4'd9}}") };
    format!(
        "function [64:0] add(input [63:0] p, q, input cin); integer i; reg [4:0] t; begin add[64] = cin;
           for (i = 0; i < 64; i = i + 4) begin t = p[i +: 4] + q[i +: 4] + add[64]; add[64] = t >= 10; add[i +: 4] = t >= 10 ? t - 5'd10 : t; end
         end endfunction
         wire [63:0] q = sub ? {{16{{4'd9}}}} - b : b; wire [64:0] first = add(a, q, 0);
         assign {{cout, s}} = add(a, q, {cin}), zero = {zero};
         assign overflow = (a[63:60] >= 5) == (q[63:60] >= 5) && (s[63:60] >= 5) != (a[63:60] >= 5);"
    )
}

#[track_caller]
fn proves(check: &Check, recipe: &str) {
    let found = check.run(&build(recipe)).unwrap();
    assert_eq!((found.verdict, &found.unchecked[..]), (Verdict::Proved, &[][..]), "{recipe}: {found:?}");
}

#[test]
fn every_adder_subtractor_is_proved_at_64_bits() {
    for encoding in crate::oracle::ENCODINGS {
        let is_decimal = matches!(encoding, "nines" | "tens");
        let body = if is_decimal { decimal_behaviour(encoding) } else { binary_behaviour(encoding) };
        let reference = verilog(&format!(
            "module m (input [63:0] a, b, input sub, output [63:0] s, output cout, overflow, zero); {body} endmodule"
        ));
        let digits = (0..if is_decimal { 16 } else { 0 })
            .map(|digit| format!("a[{0} +: 4] < 10 && b[{0} +: 4] < 10", 4 * digit));
        let check = digits.fold(Check::new().against(&reference), |check, valid| check.assume(&valid));
        for (at, network) in NETWORKS.into_iter().enumerate() {
            let rule =
                if at % 3 == 1 && !matches!(encoding, "unsigned" | "sign-magnitude") { ":sign-rule" } else { "" };
            proves(
                &check,
                &format!("{encoding}:{}:{network}:zero{}{rule}", if is_decimal { 16 } else { 64 }, GATE_SETS[at % 4]),
            );
        }
    }
}

#[test]
fn every_other_generator_is_proved_at_64_bits() {
    for (at, network) in NETWORKS.into_iter().enumerate() {
        for (kind, specs) in [
            ("adder", &["{cout, s} = a + b + cin"][..]),
            ("adder:no-cin", &["{cout, s} = a + b"]),
            ("subtractor", &["{bout, d} = a - b - bin"]),
            ("subtractor:no-cin", &["{bout, d} = a - b"]),
            ("negate", &["y = -a", "overflow = a == 64'd1 << 63"]),
            ("negate:first-one", &["y = -a", "overflow = a == 64'd1 << 63"]),
        ] {
            proves(
                &specs.iter().fold(Check::new(), |check, spec| check.spec(spec)),
                &format!("{kind}:64:{network}{}", GATE_SETS[at % 4]),
            );
        }
    }
}

#[test]
#[ignore = "slow"]
fn carry_networks_are_proved_equal_at_1024_bits() {
    for (at, network) in NETWORKS.into_iter().enumerate() {
        let reference = build(&format!("twos:1024:{}", NETWORKS[(at + 5) % 12]));
        proves(&Check::new().against(&reference).timeout(Duration::from_secs(300)), &format!("twos:1024:{network}"));
    }
}

#[test]
fn metrics_equal_those_counted_from_the_table() {
    let circuit = verilog(
        "module m (input [6:0] a, b, output [7:0] s); assign s = {{1'b0, a[6:3]} + b[6:3], a[2:0] | b[2:0]} ^ (a == 5); endmodule",
    );
    let counted = rows(&circuit).into_iter().filter(|row| row[0] < 100);
    let errors: Vec<[f64; 2]> =
        counted.map(|row| [row[2].abs_diff(row[0] + row[1]) as f64, (row[0] + row[1]) as f64]).collect();
    let mean = |term: fn([f64; 2]) -> f64| errors.iter().copied().map(term).sum::<f64>() / errors.len() as f64;
    let worst = errors.iter().map(|pair| pair[0]).fold(0.0, f64::max);
    let expected = [
        mean(|[e, _]| e.min(1.0)),
        mean(|[e, _]| e),
        worst,
        mean(|[e, _]| e * e),
        mean(|[e, right]| if right > 0.0 { e / right } else { 0.0 }),
    ];
    for (method, name) in [(Method::Auto, "sweep"), (Method::Bdd, "BDDs")] {
        let found = Check::new()
            .spec("s = a + b")
            .assume("a < 100")
            .method(method)
            .with_metrics()
            .run(&circuit)
            .unwrap()
            .metrics
            .unwrap();
        assert_eq!((found.method, found.mean_relative_error.interval.is_some()), (name, name == "BDDs"));
        let figures = [
            found.error_rate,
            found.mean_absolute_error,
            found.worst_case_error,
            found.mean_squared_error,
            found.mean_relative_error,
        ];
        for (figure, expected) in figures.into_iter().zip(expected) {
            let reach = figure.interval.map_or(1e-9, |[low, high]| high - low);
            assert!((figure.value - expected).abs() <= reach && reach < 1e-3, "{figure:?} is not {expected}");
        }
    }
}

#[test]
fn metrics_of_a_wide_adder_are_exact_by_diagrams() {
    // Without the carry into bit 40, the result is 2^40 short whenever there is one.
    let circuit = verilog(
        "module m (input [63:0] a, b, output [64:0] s); assign s[39:0] = a[39:0] + b[39:0], s[64:40] = a[63:40] + b[63:40]; endmodule",
    );
    let found = Check::new().spec("s = a + b").with_metrics().run(&circuit).unwrap().metrics.unwrap();
    let (short, rate) = (40f64.exp2(), 0.5 - (-41f64).exp2());
    let figures = [found.error_rate, found.mean_absolute_error, found.worst_case_error, found.mean_squared_error];
    assert_eq!(
        figures.map(|figure| (figure.value, figure.interval)),
        [rate, rate * short, short, rate * short * short].map(|value| (value, None))
    );
    // The mean of 1/(x + y) over the unit square is 2 ln 2.
    assert!((found.mean_relative_error.value / (2f64.ln() * (-24f64).exp2()) - 1.0).abs() < 0.01);
}
