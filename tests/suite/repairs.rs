//! Repairs in the author's own text, and patches.

#[path = "../benchmarks/slips.rs"]
mod slips;

use std::time::Duration;

use carrychain::{Check, Verdict, Verification};

use crate::logisim::{circuit, half_adder, part, project, wire};
use crate::support::{Folder, example, has, parse, verilog};
use slips::{SPEC, Style};

/// An unoptimised build on a busy machine must not run out of time.
const AMPLE: Duration = Duration::from_secs(1200);

fn share_mended(seed: u64, cases: usize, width: usize) -> f64 {
    let outcomes = slips::trial(seed, cases, width, AMPLE);
    for outcome in outcomes.iter().filter(|outcome| !outcome.is_mended) {
        println!("{:?} {:?} in {:?}:\n{}", outcome.style, outcome.slips, outcome.time, outcome.text);
    }
    outcomes.iter().filter(|outcome| outcome.is_mended).count() as f64 / cases as f64
}

#[test]
fn nine_in_ten_typed_slips_get_a_short_patch() {
    assert!(share_mended(1, 20, 4) >= 0.9);
}

fn check(name: &str, text: &str, spec: &str) -> Verification {
    Check::new().spec(spec).timeout(AMPLE).run(&parse(name, text).unwrap()).unwrap()
}

/// The text once its repair is made, which is then proved afresh.
#[track_caller]
fn mended(name: &str, text: &str, spec: &str) -> String {
    let found = check(name, text, spec);
    let repair = found.repair.unwrap_or_else(|| panic!("no repair for:\n{text}"));
    let mended = slips::edited(text, &repair.edits);
    assert_eq!(check(name, &mended, spec).verdict, Verdict::Proved, "{repair:?}");
    mended
}

#[test]
fn each_kind_of_slip_is_undone_to_the_letter() {
    use Style::*;
    let mut otherwise = Vec::new();
    for (style, variant, right, typed) in [
        (Dataflow, 0, "g = a & b", "g = a && b"),
        (Dataflow, 0, "(p[2] & c[2])", "(p[2] & c[1])"),
        (Dataflow, 0, "g[5] | (p[5] & c[5])", "g[5]"),
        (Dataflow, 0, "p = a ^ b", "p = a ^ b ^ g"),
        (Dataflow, 0, "  assign c[4] = g[3] | (p[3] & c[3]);\n", ""),
        (Dataflow, 1, "{8{cin}}", "cin"),
        (Dataflow, 1, "wire [8:0] total", "wire [7:0] total"),
        (Dataflow, 1, "flipped + cin", "flipped"),
        (Dataflow, 2, "high1 : high0", "high0 : high1"),
        (Dataflow, 2, "1'b1", "1'b0"),
        (Structural, 0, "c[3], s[3], c[4]", "c[3], c[4], s[3]"),
        (Structural, 0, "b[5], c[5]", "b[5], c5"),
        (Structural, 0, "c[0] = cin", "c[0] = 1'b0"),
        (Structural, 0, "  full_adder fa6 (a[6], b[6], c[6], s[6], c[7]);\n", ""),
        (Structural, 1, ".z(c[1])", ".z(c[0])"),
        (Structural, 1, ".z(c[1])", ".z()"),
        (Structural, 2, "t[4], p[4], c[4]", "t[4], p[4], c[4], a[4]"),
        (Generate, 0, "i < N;", "i < N-1;"),
        (Generate, 1, "i = 0;", "i = 1;"),
        (Generate, 2, "~b : b", "b : b"),
        (Procedural, 0, "a[i] ^ b[i] ^ carry", "a[i] ^ b[i]"),
        (Procedural, 1, "cin == 1'b1", "cin != 1'b1"),
    ] {
        let design = slips::design(style, variant, 8);
        assert!(design.text.contains(right), "{right}");
        let mended = mended("adder.v", &design.text.replacen(right, typed, 1), &design.spec);
        // A loop's bound can be put right at either side of its comparison, and a count follows the declaration.
        let mended = mended.replace("{N{cin}}", "{8{cin}}");
        let mended = mended.replace("i <= N-1;", "i < N;").replace("(c[5] & p[5])", "(p[5] & c[5])");
        if mended != design.text {
            let differing = mended.lines().zip(design.text.lines()).find(|(own, right)| own != right);
            otherwise.push(format!("{typed}: {differing:?}"));
        }
    }
    assert!(otherwise.is_empty(), "{otherwise:#?}");
}

#[test]
fn three_slips_are_mended_one_after_the_other() {
    let design = slips::design(Style::Structural, 2, 8);
    let typed = design.text.replace("xor (s[1]", "or (s[1]").replace("g[3], t[3]", "g[3], t[2]");
    let typed = typed.replace("and (g[6], a[6], b[6])", "and (g[6], a[6], ~b[6])");
    assert_eq!(mended("adder.v", &typed, SPEC), design.text);
    assert_eq!(check("adder.v", &typed, SPEC).repair.unwrap().edits.len(), 3);
}

#[test]
fn a_proved_cell_is_not_blamed_for_its_wiring() {
    let text = include_str!("../files/wrong_carry_port.v");
    let found = Check::new().timeout(AMPLE).run(&verilog(text)).unwrap();
    let repair = found.repair.unwrap();
    assert_eq!((repair.line, &repair.from[..], &repair.to[..]), (Some(13), "cout", "fix"));
    assert!(found.suspects.iter().all(|suspect| suspect.line > Some(8)), "{:?}", found.suspects);

    // One edit in the cell would do, where its wiring takes one in each instance.
    let design = slips::design(Style::Structural, 0, 4);
    let typed = (0..4).fold(design.text.clone(), |text, bit| {
        text.replace(&format!("s[{bit}], c[{}]", bit + 1), &format!("c[{}], s[{bit}]", bit + 1))
    });
    assert_eq!(mended("adder.v", &typed, SPEC), design.text);
}

#[test]
fn a_bus_in_reverse_is_turned_round_unless_the_spec_indexes_it() {
    let text = include_str!("../files/ascending.v");
    let spec = "{cout, sum} = a + b + cin";
    assert_eq!(mended("add4.v", text, spec), text.replace("[0:3]", "[3:0]"));
    has(&check("add4.v", text, spec).symptoms.unwrap().pattern.unwrap(), &["`a`", "`sum`", "read in reverse"]);
    // With `[3:0]` this spec would mean something else, so that edit would not be a proved one.
    let indexed = check("add4.v", text, "{cout, sum} = {a[0], a[1], a[2], a[3]} + b + cin");
    assert!(indexed.repair.is_none_or(|repair| !repair.diff.unwrap().contains("[3:0] a")));
}

#[test]
fn a_pin_that_a_chip_leaves_out_is_connected() {
    let text = include_str!("../files/Pick.hdl");
    has(&mended("Pick.hdl", text, "out = no ? ~(a+b) : a+b"), &["Mux16(a=t, b=nt, out=out, sel=no);"]);
}

#[test]
fn the_symptoms_say_which_outputs_how_often_and_how() {
    let symptoms = |value: &str| {
        let text = format!("module m (input [3:0] a, b, input sub, output [3:0] s); assign s = {value}; endmodule");
        check("m.v", &text, "s = sub ? a - b : a + b").symptoms.unwrap()
    };
    let found = symptoms("a + (sub ? ~b : b)");
    assert_eq!((found.share, found.sampled, &found.outputs[0].name[..]), (0.5, None, "s"));
    assert_eq!(found.pattern.unwrap(), "the result is always 1 too small when subtracting (`sub` is 1)");
    let found = symptoms("(sub ? a - b : a + b) | 4'b0100");
    assert_eq!((found.share, &found.outputs[0].bits[..]), (0.5, &["s[2]".to_owned()][..]));
    assert_eq!(found.pattern.unwrap(), "`s[2]` is always 1");
    assert_eq!(symptoms("~(sub ? a - b : a + b)").pattern.unwrap(), "`s` is always inverted");
    // The two agree just where twice b is 0, as it is for two of its sixteen values.
    let found = symptoms("a + b");
    assert_eq!(
        (found.share, found.pattern.as_deref()),
        (0.4375, Some("it is wrong only when subtracting (`sub` is 1)"))
    );
}

#[test]
fn a_circuit_that_is_no_adder_gets_symptoms_and_no_patch() {
    let text = "module m (input [3:0] a, b, output [7:0] s); assign s = (a * a) % 8'd13 * b / 8'd3; endmodule";
    let folder = Folder::with("m.v", text);
    let run = folder.run("verify m.v --spec \"s = a * 3 + b * b\" --patch m.diff").exits(1);
    has(&run.out, &["It is wrong on", "`s`"]);
    has(&run.err, &["m.diff was not written: no repair was found"]);
    assert!(!folder.path("m.diff").exists());
}

#[test]
fn a_patch_never_replaces_a_source_but_may_replace_an_old_patch() {
    let wrong = example("full_adder.v").replace("or  (cout", "and (cout");
    let folder = Folder::with("adder4.v", example("adder4.v")).and("full_adder.v", &wrong);
    for name in ["adder4.v", "full_adder.v"] {
        folder.run(&format!("verify adder4.v --patch {name}")).refused(&["would be lost"]);
    }
    folder.run("verify adder4.v full_adder.v --patch fix.diff").refused(&["one circuit"]);
    for _ in 0..2 {
        folder.run("verify adder4.v --patch fix.diff").exits(1);
        has(&folder.read("fix.diff"), &["--- full_adder.v\n+++ full_adder.v\n@@ ", "\n-  and (cout", "\n+  or (cout"]);
    }
    assert_eq!(folder.read("full_adder.v"), wrong);
}

/// A text as editors save it.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let text = format!("// Addierer für 4 Bit\n{}", text.replace("wire [", "wire\u{a0}["));
    let windows = text.replace('\n', "\r\n");
    let units = || format!("\u{feff}{windows}").encode_utf16().collect::<Vec<u16>>().into_iter();
    vec![
        text.trim_end().into(),
        format!("\u{feff}{windows}").into(),
        text.replace('\n', "\r").into(),
        windows.chars().map(|c| c as u8).collect(),
        units().flat_map(u16::to_le_bytes).collect(),
        units().flat_map(u16::to_be_bytes).collect(),
    ]
}

/// Each saving of a file with two slips, beside the same saving of the right one.
fn wrong_and_right() -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> {
    let right = slips::design(Style::Dataflow, 0, 4).text;
    let wrong = right.replace("  assign c[2] = g[1] | (p[1] & c[1]);\n", "").replace("s = p ^", "s = p |");
    savings(&wrong).into_iter().zip(savings(&right))
}

#[test]
fn a_diff_keeps_the_encoding_the_mark_and_the_line_ends() {
    for (wrong, right) in wrong_and_right() {
        let circuit = parse("adder.v", wrong.clone()).unwrap();
        let repair = Check::new().spec(SPEC).timeout(AMPLE).run(&circuit).unwrap().repair.unwrap();
        let lines = |bytes: &[u8]| bytes.split(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect::<Vec<_>>();
        let diff = lines(repair.patch().unwrap());
        let marked =
            |mark: u8| diff[2..].iter().filter(move |line| line.first() == Some(&mark)).map(|line| line[1..].to_vec());
        let only_in = |one: &[u8], other: &[u8]| {
            lines(one).into_iter().filter(|line| !lines(other).contains(line)).collect::<Vec<_>>()
        };
        assert_eq!(marked(b'-').collect::<Vec<_>>(), only_in(&wrong, &right));
        assert_eq!(marked(b'+').collect::<Vec<_>>(), only_in(&right, &wrong));
    }
}

#[test]
#[ignore = "needs patch"]
fn patch_applies_the_diff_however_the_file_was_saved() {
    for (wrong, right) in wrong_and_right() {
        let folder = Folder::with("my adder.v", wrong);
        folder.run(&format!("verify \"my adder.v\" --spec \"{SPEC}\" --patch fix.diff")).exits(1);
        folder.tool("patch -p0 --fuzz=0 -i fix.diff");
        assert_eq!(std::fs::read(folder.path("my adder.v")).unwrap(), right);
    }
}

#[test]
fn vhdl_is_patched_in_its_own_spelling() {
    let right = include_str!("../files/ripple.vhd");
    for (meant, typed) in [
        ("x XOR y XOR z", "x OR y OR z"),
        ("(x and y) or (z and (x xor y))", "(x and y) or (z and x)"),
        ("c(0) <= cin;", "c(0) <= '0';"),
        ("for i in 0 to 3", "for i in 0 to 2"),
        ("z => c(i)", "z => c(0)"),
        ("cout <= c(4)", "cout <= c(3)"),
        ("cout <= c(4)", "cout <= not c(4)"),
        ("  cout <= c(4);\n", ""),
        ("sum => s(i), carry => c(i+1)", "sum => c(i+1), carry => s(i)"),
    ] {
        assert!(right.contains(meant), "{meant}");
        let mended = mended("ripple.vhd", &right.replace(meant, typed), SPEC);
        let differing = mended.lines().zip(right.lines()).filter(|(own, right)| own != right).count();
        assert!(
            mended.lines().count() == right.lines().count() && differing <= usize::from(typed.contains("and")),
            "{mended}"
        );
    }
}

/// `text` with a diff of one file applied.
fn patched(text: &str, diff: &str) -> String {
    let old: Vec<&str> = text.lines().collect();
    let (mut new, mut done) = (Vec::new(), 0);
    for line in diff.lines().skip(2) {
        match line.split_at(1) {
            ("@", header) => {
                let start: usize = header["@ -".len()..].split(',').next().unwrap().parse().unwrap();
                new.extend(&old[done..start - 1]);
                done = start - 1;
            }
            ("+", added) => new.push(added),
            (mark, kept) => {
                assert_eq!(old[done], kept);
                new.extend((mark == " ").then_some(kept));
                done += 1;
            }
        }
    }
    [&new[..], &old[done..]].concat().join("\n")
}

/// The words of a drawn circuit's repair, once the file with its diff applied has been proved.
#[track_caller]
fn redrawn(name: &str, text: &str, spec: &str) -> String {
    let repair = check(name, text, spec).repair.unwrap_or_else(|| panic!("no repair for:\n{text}"));
    let diff = repair.diff.as_ref().unwrap_or_else(|| panic!("{repair:?}"));
    assert_eq!(check(name, &patched(text, diff), spec).verdict, Verdict::Proved, "{diff}");
    assert!(repair.edits.is_empty());
    repair.description
}

#[test]
fn a_logisim_circuit_is_mended_in_the_terms_of_its_canvas() {
    let right = project("2.7.1", &circuit("main", &half_adder("AND Gate")));
    let mend = |text: String| redrawn("m.circ", &text, "{cout, s} = a + b");
    has(&mend(right.replace("AND Gate", "OR Gate")), &["`or` gate", "(200,200)", "to `and`"]);
    has(
        &mend(right.replace(&wire(60, 180, 150, 180), "")),
        &["add a wire from the input `a`", "`and` gate at (200,200)"],
    );
    has(&mend(right.replace(&wire(60, 80, 60, 180), &wire(60, 120, 60, 180))), &["wire the input at (150,180)", "`a`"]);

    // An XOR is longer than an OR, so its wires have to give way.
    let short = right.replace("XOR Gate", "OR Gate").replace("(140,", "(150,");
    has(&mend(short), &["`or` gate", "(200,100)", "to `xor`"]);

    let mut crossed = half_adder("AND Gate");
    crossed.splice(
        2..4,
        [
            part("Pin", 240, 100, "label=cout output=true facing=west"),
            part("Pin", 240, 200, "label=s output=true facing=west"),
            wire(200, 100, 240, 100),
            wire(200, 200, 240, 200),
        ],
    );
    has(&mend(project("2.7.1", &circuit("main", &crossed))), &["exchange the wires on the output"]);
}

#[test]
fn a_splitter_that_is_the_wrong_way_round_is_reversed() {
    let parts = [
        part("Pin", 100, 100, "label=a width=4"),
        part("Splitter", 100, 100, "fanout=4 incoming=4"),
        part("Splitter", 200, 100, "fanout=4 incoming=4 facing=west appear=right bit0=3 bit1=2 bit2=1 bit3=0"),
        part("Pin", 200, 100, "label=y width=4 output=true"),
    ];
    let wires: Vec<String> = [60, 70, 80, 90].map(|y| wire(120, y, 180, y)).into();
    let text = project("2.7.1", &circuit("main", &[&parts[..], &wires].concat()));
    has(&redrawn("m.circ", &text, "y = a"), &["reverse the order of the bits of the splitter at"]);
}

#[test]
fn a_digital_circuit_is_mended_likewise() {
    let text = include_str!("../files/suspect_name.dig");
    let mend = |text: &str| redrawn("t.dig", text, "{carry, sum} = a + b + 1");
    let lost = r#"<wire><p1 x="100" y="120"/><p2 x="200" y="120"/></wire>"#;
    has(&mend(&text.replace(lost, "")), &["add a wire from the input `b` to input `b` of the `+` at (200,100)"]);
    let exchanged = text.replace(">sum<", ">_<").replace(">carry<", ">sum<").replace(">_<", ">carry<");
    has(&mend(&exchanged), &["exchange the wires on output `s` of the `+` at (200,100) and on output `co`"]);
}
