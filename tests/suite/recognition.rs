//! Recognising circuits by what they do: `explain`, and `verify` with no spec.

use carrychain::{Builder, Check, Encoding, Explain, Net, Netlist, Network, Verdict};

use crate::random::{NO_DELAYS, Random, flat, mutant};
use crate::support::{Folder, build, has, rows, run, verilog};

fn shuffle<T>(random: &mut Random, items: &mut [T]) {
    for at in (1..items.len()).rev() {
        items.swap(at, random.below(at + 1));
    }
}

/// The same gates, with ports in any order and named by noise: a pin for each bit, or else the buses as they are.
pub fn scrambled(netlist: &Netlist, random: &mut Random, bit_by_bit: bool) -> Netlist {
    let mut count = 0;
    let mut noise = |random: &mut Random| {
        count += 1;
        format!("w{}{}k", random.bits(3, &['h', 'j', 'k', 'q', 'w']), "j".repeat(count))
    };
    let pieces = |random: &mut Random, ports: Vec<&[Net]>| {
        let mut pieces: Vec<Vec<Net>> = ports
            .into_iter()
            .flat_map(|nets| nets.chunks(if bit_by_bit { 1 } else { nets.len() }))
            .map(Vec::from)
            .collect();
        shuffle(random, &mut pieces);
        pieces
    };
    let mut builder = Builder::new("unknown");
    let mut nets: std::collections::HashMap<Net, Net> = [Net::ZERO, Net::ONE, Net::X].map(|net| (net, net)).into();
    for piece in pieces(random, netlist.inputs().map(|port| port.nets()).collect()) {
        let name = noise(random);
        let own = if piece.len() == 1 { vec![builder.input(&name)] } else { builder.input_bus(&name, piece.len()) };
        nets.extend(piece.into_iter().zip(own));
    }
    for gate in netlist.gates() {
        let inputs: Vec<Net> = gate.inputs().iter().map(|net| nets[net]).collect();
        nets.insert(gate.output(), builder.gate(gate.kind(), &inputs));
    }
    for piece in pieces(random, netlist.outputs().map(|port| port.nets()).collect()) {
        match piece.iter().map(|net| nets[net]).collect::<Vec<Net>>()[..] {
            [only] => builder.output(&noise(random), only),
            ref bus => builder.output_bus(&noise(random), bus),
        }
    }
    builder.finish().unwrap()
}

fn recipe(random: &mut Random, kind: &str, widest: usize) -> String {
    let width = if matches!(kind, "nines" | "tens") {
        1 + random.below(widest.div_ceil(4))
    } else {
        3 + random.below(widest - 2)
    };
    match kind.contains("-adder") || kind.contains("-subtractor") {
        true => format!("{kind}{}", random.pick(&["", ":nand", ":nor"])),
        false => format!("{kind}:{width}:{}{}", random.pick(Network::ALL), random.pick(&["", ":zero", ":nand"])),
    }
}

const KINDS: [&str; 13] = [
    "twos",
    "ones",
    "sign-magnitude",
    "unsigned",
    "nines",
    "tens",
    "adder",
    "subtractor",
    "negate",
    "half-adder",
    "full-adder",
    "half-subtractor",
    "full-subtractor",
];

/// `explain` accounts for every output, and `verify` proves its specs as they stand, and the circuit with none.
#[track_caller]
fn is_explained(netlist: &Netlist, what: &str) {
    let found = Explain::new().run(netlist).unwrap();
    assert_eq!(found.unexplained, [""; 0], "{what}: {found:#?}");
    let check = found.specs.iter().fold(Check::new(), |check, spec| check.spec(spec));
    let check = found.assumptions.iter().fold(check, |check, condition| check.assume(condition));
    for check in [check, Check::new()] {
        let verified = check.run(netlist).unwrap_or_else(|error| panic!("{what}: {error}"));
        assert_eq!((verified.verdict, &verified.unchecked[..]), (Verdict::Proved, &[][..]), "{what}: {found:#?}");
    }
}

#[test]
fn any_recipe_is_explained_and_proved_with_its_ports_scrambled() {
    let random = &mut Random(14);
    for kind in KINDS {
        for round in 0..5 {
            let recipe = recipe(random, kind, 8);
            is_explained(&scrambled(&build(&recipe), random, round > 0), &format!("{recipe}, round {round}"));
        }
    }
    for recipe in [
        "twos:2",
        "ones:2",
        "sign-magnitude:2",
        "adder:1",
        "adder:2",
        "twos:33",
        "ones:20",
        "sign-magnitude:17",
        "tens:5",
    ] {
        is_explained(&scrambled(&build(recipe), random, true), recipe);
    }
}

#[test]
fn a_recipe_with_a_wrong_result_is_never_proved() {
    let random = &mut Random(15);
    let (mut wrong, mut refuted) = (0, 0);
    for kind in KINDS.repeat(12) {
        let recipe = recipe(random, kind, 4);
        let right = build(&recipe);
        let (source, _) = mutant(random, &flat(&right).replacen("module flat", "module m", 1));
        let changed = verilog(&source);
        if changed.require_loop_free().is_err() {
            continue;
        }
        // The results are compared by value, on valid digits.
        let inputs = right.inputs().len();
        let encoding = right.outputs().next().unwrap().encoding().unwrap_or(Encoding::Unsigned);
        let width = right.outputs().next().unwrap().width();
        let is_decimal = matches!(encoding, Encoding::Nines | Encoding::Tens);
        let minus_zero = match encoding {
            Encoding::Ones => (1 << width) - 1,
            Encoding::SignMagnitude => 1 << (width - 1),
            Encoding::Nines => 9,
            _ => 0,
        };
        let value = |row: &[u128]| if row[inputs] == minus_zero { 0 } else { row[inputs] };
        let counts = |row: &[u128]| !is_decimal || (row[0] < 10 && row[1] < 10);
        let differs = |(a, b): (&Vec<u128>, &Vec<u128>)| {
            counts(a) && (value(a) != value(b) || width == 1 && a[..inputs + 2] != b[..inputs + 2])
        };
        if rows(&right).iter().zip(&rows(&changed)).any(differs) {
            // The time limit keeps the search for a repair short.
            let check = Check::new().timeout(std::time::Duration::from_secs(2));
            let verdict = check.run(&changed).map(|found| (found.verdict, found.specs));
            assert!(!matches!(verdict, Ok((Verdict::Proved, _))), "{recipe}: {verdict:?}\n{source}");
            wrong += 1;
            refuted += usize::from(verdict.is_ok());
        }
    }
    assert!(wrong > 80 && refuted * 10 > wrong * 9, "{refuted} of {wrong} were refuted");
}

#[test]
fn a_part_with_a_job_of_its_own_is_not_accused() {
    for source in [
        "m (input [7:0] a, b, one, input k, output [7:0] sum); assign sum = k ? a + b + one : a + ~b + one;",
        "add (input [3:0] a, b, input cin, p, q, output [3:0] sum); assign sum = p ? a + b + cin : q ? a * a + 3 : a * b * b;",
    ] {
        let verdict = Check::new().run(&verilog(&format!("module {source} endmodule"))).map(|found| found.verdict);
        assert_ne!(verdict, Ok(Verdict::Refuted), "{source}");
    }
}

#[test]
fn a_random_circuit_is_never_refuted() {
    let random = &mut Random(16);
    for round in 0..40 {
        let netlist = verilog(&random.circuit(2 + round % 8, 6 + round, NO_DELAYS));
        for netlist in [scrambled(&netlist, random, true), netlist] {
            let verdict = Check::new().run(&netlist).map(|found| found.verdict);
            assert_ne!(verdict, Ok(Verdict::Refuted), "round {round}");
        }
    }
}

/// A module's header and body, what it is taken for, and something that must be said of it.
const RIGHT: &[[&str; 3]] = &[
    ["m (input [5:0] p, input [2:0] q, output [6:0] r); assign r = p + q;", "an adder", "r = p + q"],
    ["m (input signed [5:0] p, input signed [2:0] q, output signed [6:0] r); assign r = q - p;", "a subtractor", "$signed(q) - $signed(p)"],
    ["m (input [3:0] p, q, input k, output [3:0] r); assign r = k ? p + q : q - p;", "an adder-subtractor", "takes `p` from `q`"],
    ["add_sub (input [3:0] a, b, input sub, output [4:0] s); assign s = sub ? {a[3], a} - {b[3], b} : {a[3], a} + {b[3], b};", "an adder-subtractor", "read as signed"],
    ["m (input [3:0] a, b, input sub, output [3:0] s, output cout); wire [3:0] t = sub ? -b : b; assign {cout, s} = a + t;", "an adder-subtractor", "when 0 is subtracted"],
    ["m (input [7:0] p, output [7:0] r); assign r = p + 1;", "an incrementer", "r = p + 1"],
    ["m (input [7:0] p, input en, output [7:0] r); assign r = en ? -p : p;", "a negator", "en ? -p : p"],
    ["m (input [7:0] p, output [7:0] r); assign r = ~p;", "a complementer", "r = ~p"],
    ["complementer (input [3:0] p, input enable, output [3:0] r); assign r = enable ? ~p : 4'bx;", "a complementer", "~p"],
    ["pc_adder (input [15:0] pc, output [15:0] next); assign next = pc + 4;", "an adder of a constant", "pc + 4"],
    ["m (input [7:0] p, q, output [7:0] r); wire [8:0] t = p + q; assign r = t[8] ? 255 : t;", "a saturating adder", "stops at"],
    ["m (input signed [7:0] p, q, output signed [7:0] r); wire signed [8:0] t = p - q; assign r = t > 127 ? 127 : t < -128 ? -128 : t;", "a saturating subtractor", "stops at"],
    ["m (input [3:0] p, q, u, v, output [5:0] r); assign r = p + q + u + v;", "an adder", "r = p + q + u + v"],
    ["m (input [3:0] p, q, u, output [3:0] r, output [4:0] k); assign r = p ^ q ^ u, k = (p & q | u & (p | q)) << 1;", "a carry-save adder", "r = p ^ q ^ u"],
    ["m (input [3:0] a, b, output [3:0] sum, diff, output of_d); assign sum = a + b, diff = a - b, of_d = a[3] != b[3] && diff[3] != a[3];", "an adder beside a subtractor", "`of_d` is signed overflow"],
    ["m (input [3:0] a, b, output [3:0] r, output neg); assign neg = a < b, r = neg ? b - a : a - b;", "a subtractor", "magnitude"],
    ["m (input [3:0] a, b, output [3:0] s, output u, w); assign s = a + b, u = !a[3] & !b[3] & s[3], w = a[3] & b[3] & !s[3];", "an adder", "`w` is signed overflow downwards"],
    ["m (input [3:0] a, b, input cin, output [3:0] s, output gp, gg); assign s = a + b + cin, gp = &(a ^ b), gg = a + b > 15;", "an adder", "`gg` is the group generate"],
    ["m (input [3:0] a, b, output [3:0] d, output lt, eq); assign d = a - b, lt = $signed(a) < $signed(b), eq = a == b;", "a subtractor", "lt = $signed(a) < $signed(b)"],
    ["m (input [3:0] a, b, input en, rst_n, output [4:0] s); assign s = en && rst_n ? a + b : 0;", "an adder", "idle when"],
    ["m (input [7:0] w, output [4:0] r); assign r = w[3:0] + w[7:4];", "an adder", "w[3:0] + w[7:4]"],
    ["m (input [0:3] a, b, output [0:3] s); wire [3:0] t = {a[3], a[2], a[1], a[0]} + {b[3], b[2], b[1], b[0]}; assign s = {t[0], t[1], t[2], t[3]};", "an adder", "counts from"],
    ["m (input a, b, p, q, u, output e, f, g, h); assign {e, f} = a + b, {g, h} = p + q + u;", "several separate circuits", "{g, h} = p + q + u"],
    ["m (input [3:0] a, b, input bin, output [3:0] d, output bout); assign bout = a < b + bin, d = a - b - bin + (bout ? 10 : 0);", "a decimal subtractor", "is the borrow"],
    ["m (input [3:0] a, b, output [3:0] s); wire [3:0] t = a + b + (a + b > 15); assign s = &t ? 0 : t;", "a ones' complement adder", "never gives minus zero"],
    ["m (input [3:0] a, b, output [3:0] s); wire f = a[2:0] > b[2:0]; wire [2:0] h = f ? a : b, l = f ? b : a; assign s = {f ? a[3] : b[3], a[3] == b[3] ? h + l : h - l};", "a sign-magnitude adder", "can give minus zero"],
    ["m (input [7:0] x, y, input [1:0] k, output [7:0] r, output z); assign r = k == 0 ? x + y : k == 1 ? x + ~y : k == 2 ? x >> y[2:0] : x | y, z = r == 0;", "an ALU", "carry-in of 1 is forgotten"],
    ["m (input [15:0] x, y, input zx, nx, zy, ny, f, no, output [15:0] out, output zr, ng); wire [15:0] p = (zx ? 0 : x) ^ {16{nx}}, q = (zy ? 0 : y) ^ {16{ny}};
      assign out = (f ? p + q : p & q) ^ {16{no}}, zr = out == 0, ng = out[15];", "an ALU", "y - x"],
    ["m (input [3:0] a, b, s, input m, cn, output [3:0] f, output cn4, aeqb);
      wire [3:0] p = a | b & {4{s[0]}} | ~b & {4{s[1]}}, g = a & ~b & {4{s[2]}} | a & b & {4{s[3]}}; wire [4:0] t = p + g + !cn;
      assign f = m ? ~(p ^ g) : t, cn4 = !t[4], aeqb = &f;", "an ALU", "a + b + !cn"],
];

#[test]
fn each_kind_of_circuit_is_recognised_and_its_convention_is_named() {
    for [module, kind, said] in RIGHT {
        let netlist = verilog(&format!("module {module} endmodule"));
        is_explained(&netlist, module);
        let found = Check::new().run(&netlist).unwrap();
        assert_eq!(found.inferred, Some(*kind), "{module}");
        has(&[found.specs, found.notes].concat().join("\n"), &[said]);
    }
}

#[test]
fn a_slip_is_refuted_where_the_intent_is_evident() {
    for module in [
        "subtractor (input [3:0] a, b, output [3:0] d); assign d = a + ~b;",
        "m (input [7:0] p, q, input k, output [7:0] r); assign r = p + (q ^ {8{k}});",
        "m (input [3:0] a, b, input sub, output [3:0] s); assign s = sub ? a + b : a - b;",
        "m (input [3:0] a, b, input cin, output [3:0] s, output cout); assign {cout, s} = a + b;",
        "m (input signed [3:0] a, b, input cin, output signed [4:0] sum); assign sum = a + b + cin;",
        "m (input a, b, output sum, carry); assign {sum, carry} = a + b;",
        "m (input a, b, output diff, borrow); assign diff = a ^ b, borrow = a & !b;",
        "m (input [3:0] p, q, output [3:0] r); wire [3:0] t = p + q; assign r = {t[3], t[1], t[2], t[0]};",
        "m (input A0, A1, A2, B0, B1, B2, output R2, R1, R0); assign {R0, R1, R2} = {A2, A1, A0} + {B2, B1, B0};",
        "m (input [31:0] p, q, output [31:0] r); assign r = p + q + (p == 32'hdeadbeef);",
        "m (input signed [3:0] a, b, output [3:0] s, output overflow); assign s = a + b, overflow = $unsigned(a) + $unsigned(b) > 15;",
        "adder (input [7:0] a, b, output [7:0] s); assign s = a ^ b;",
        "adder (input [7:0] a, b, output [7:0] s); assign s = a[3:0] + b[3:0];",
        "adder (input [3:0] a, b, output [4:0] s); assign s = {1'b0, a + b};",
        "alu (input [7:0] x, y, input [1:0] op, output [7:0] r); assign r = op == 0 ? x + y : op == 1 ? x - (y & 8'hbf) : op == 2 ? x & y : x | y;",
    ] {
        let verdict = Check::new().run(&verilog(&format!("module {module} endmodule"))).map(|found| found.verdict);
        assert_eq!(verdict, Ok(Verdict::Refuted), "{module}");
    }
}

#[test]
fn an_output_is_not_held_to_what_no_name_says() {
    let netlist = verilog(
        "module adder (input [15:0] a, b, output [15:0] s, output k, w); assign s = a + b, k = a[3] & b[9], w = s == 0 || s == 16'h1234; endmodule",
    );
    let found = Check::new().run(&netlist).unwrap();
    assert_eq!(
        (found.verdict, found.unchecked, found.repair.is_none()),
        (Verdict::Proved, vec!["k".into(), "w".into()], true)
    );
    for module in [
        "fp_adder (input [15:0] a, b, output [15:0] sum); assign sum = a > b ? a + (b >> 5) : b;",
        "address_mux (input [3:0] a, b, input k, output [3:0] y); assign y = k ? a : b;",
        "lookahead_adder (input [3:0] p, g, input cin, output [3:0] c); assign c = g | p & {c[2:0], cin};",
    ] {
        has(
            &Check::new().run(&verilog(&format!("module {module} endmodule"))).unwrap_err().to_string(),
            &["not clear"],
        );
    }
}

#[test]
fn an_encoding_that_is_given_is_the_one_that_counts() {
    for (file, encoding) in
        [("ones4", "ones"), ("sign_magnitude5", "sign-magnitude"), ("tens2", "tens"), ("nines2", "nines")]
    {
        run(&format!("verify circuits/{file}.v")).ok();
        run(&format!("verify circuits/{file}.v --encoding {encoding}")).ok();
        run(&format!("verify circuits/{file}.v --encoding twos")).exits(1);
    }
    run("verify circuits/twos8.v --encoding ones").exits(1);
}

#[test]
fn explain_judges_nothing() {
    let json = run("explain circuits/broken_adder.v --format json").exits(0).json();
    assert_eq!(json["nearly"][0], "{cout, s} = a + b + cin");
    assert!(json["unexplained"].as_array().unwrap().contains(&"s".into()), "{json}");
    let alu = "module m (input [3:0] x, y, input [1:0] op, output [3:0] r); assign r = op[1] ? x & y : op[0] ? x - y : x + y; endmodule";
    has(
        &Folder::with("m.v", alu).run("explain m.v").ok(),
        &["an ALU of two 4-bit operands", "01    x - y", "10 11 x & y"],
    );
}
