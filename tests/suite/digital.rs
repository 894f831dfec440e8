//! Digital's circuits and test cases.

use std::time::Duration;

use carrychain::{Check, Vectors, Verdict};

use crate::support::{Folder, has, parse};

/// `settings` is a list such as `Label=a;Bits=4`.
pub fn part(kind: &str, x: i32, y: i32, settings: &str) -> String {
    let entry = |(key, value): (&str, &str)| match key {
        "rotation" => format!("<entry><string>{key}</string><rotation rotation=\"{value}\"/></entry>"),
        "inverterConfig" => format!("<entry><string>{key}</string><{key}><string>{value}</string></{key}></entry>"),
        "Testdata" => {
            format!("<entry><string>{key}</string><testData><dataString>{value}</dataString></testData></entry>")
        }
        _ => format!("<entry><string>{key}</string><string>{value}</string></entry>"),
    };
    let entries: String = settings
        .split(if kind == "Testcase" { '\0' } else { ';' })
        .filter_map(|setting| setting.split_once('='))
        .map(entry)
        .collect();
    format!(
        "<visualElement><elementName>{kind}</elementName><elementAttributes>{entries}</elementAttributes><pos x=\"{x}\" y=\"{y}\"/></visualElement>\n"
    )
}

pub fn file(parts: &[String], wires: &[[i32; 4]]) -> String {
    let wires: String = wires
        .iter()
        .map(|[a, b, c, d]| format!("<wire><p1 x=\"{a}\" y=\"{b}\"/><p2 x=\"{c}\" y=\"{d}\"/></wire>\n"))
        .collect();
    format!(
        "<?xml version=\"1.0\"?>\n<circuit><version>2</version><attributes/>\n<visualElements>\n{}</visualElements><wires>{wires}</wires></circuit>\n",
        parts.concat()
    )
}

fn adder(test: &str) -> String {
    let parts = [
        part("In", 0, 0, "Label=a;Bits=4"),
        part("In", 100, 20, "Label=b;Bits=4"),
        part("In", 100, 40, "Label=cin"),
        part("Add", 100, 0, "Bits=4"),
        part("Out", 160, 0, "Label=s;Bits=4"),
        part("Out", 160, 20, "Label=cout"),
        part("Rectangle", 0, 0, ""),
        part("Testcase", 0, 200, &format!("Testdata={}", test.replace('&', "&amp;").replace('<', "&lt;"))),
    ];
    file(&parts, &[[0, 0, 40, 60], [40, 60, 100, 0]])
}

#[test]
fn parts_have_their_pins_where_digital_puts_them() {
    let (a, b, y) = (
        |x, y, bits| part("In", x, y, &format!("Label=a;Bits={bits}")),
        |x, y, bits| part("In", x, y, &format!("Label=b;Bits={bits}")),
        |x, y, bits| part("Out", x, y, &format!("Label=y;Bits={bits}")),
    );
    for (parts, spec) in [
        (
            vec![part("NAnd", 0, 0, "inverterConfig=In_2;wideShape=true"), a(0, 0, 1), b(-20, 40, 1), y(100, 20, 1)],
            "y = !(a & !b)",
        ),
        (
            vec![
                part("XOr", 0, 0, "Inputs=3;rotation=1;Bits=2"),
                a(0, 0, 2),
                b(20, 0, 2),
                part("Const", 40, 0, "Bits=2"),
                y(20, -60, 2),
            ],
            "y = a ^ b ^ 1",
        ),
        (
            vec![
                part("Not", 0, 0, "rotation=2"),
                a(0, 0, 1),
                part("Tunnel", -40, 0, "NetName=n"),
                part("Tunnel", 99, 0, "NetName=n"),
                y(99, 0, 1),
            ],
            "y = !a",
        ),
        (
            vec![
                part("Multiplexer", 0, 0, "Bits=3"),
                a(0, 0, 3),
                part("VDD", 0, 40, "Bits=3"),
                b(20, 40, 1),
                y(40, 20, 3),
            ],
            "y = b ? 7 : a",
        ),
        (
            vec![
                part("Splitter", 0, 0, "Input Splitting=2,3;Output Splitting=1-3;mirror=true"),
                a(0, 0, 2),
                b(0, -20, 3),
                y(20, 0, 3),
            ],
            "y = {b[1:0], a[1]}",
        ),
        (
            vec![
                part("Sub", 0, 0, "Bits=3"),
                a(0, 0, 3),
                b(0, 20, 3),
                part("Ground", 0, 40, ""),
                y(60, 0, 3),
                part("LED", 60, 20, ""),
            ],
            "{led0, y} = a - b",
        ),
        (
            vec![
                part("BitExtender", 0, 0, "inputBits=2;outputBits=5"),
                part("Neg", 60, 0, "Bits=5"),
                a(0, 0, 2),
                y(120, 0, 5),
            ],
            "y = -$signed(a)",
        ),
    ] {
        let found = Check::new().spec(spec).run(&parse("t.dig", file(&parts, &[])).unwrap()).unwrap();
        assert_eq!((found.verdict, found.unchecked), (Verdict::Proved, Vec::new()), "{spec}");
    }
}

#[test]
fn a_neighbouring_file_is_a_box_or_laid_out_like_its_canvas() {
    for (shape, inputs, outputs) in [("", [0, 20, 40], [0, 20]), ("shapeType=LAYOUT", [20, 40, 60], [20, 60])] {
        let pins = [
            part("In", 0, inputs[0], "Label=x;Bits=4"),
            part("In", 0, inputs[1], "Label=y;Bits=4"),
            part("In", 0, inputs[2], "Label=k"),
        ];
        let rest = [
            part("add.dig", 0, 0, shape),
            part("Out", 60, outputs[0], "Label=r;Bits=4"),
            part("Out", 60, outputs[1], "Label=c"),
        ];
        let folder = Folder::with("top.dig", file(&[pins, rest].concat(), &[])).and("parts/add.dig", adder(""));
        has(&folder.run("verify top.dig").ok(), &["{c, r} = x + y + k", "proved"]);
    }
}

#[test]
fn a_repeated_value_may_be_a_reference() {
    let text = file(&[part("In", 0, 0, "rotation=1"), part("Not", 0, 0, "rotation=3"), part("Out", 0, -40, "")], &[]);
    let text =
        text.replace("rotation=\"3\"", "reference=\"../../../../visualElement/elementAttributes/entry/rotation\"");
    assert_eq!(crate::support::table(&parse("t.dig", text).unwrap()), "in0 | out0\n0   | 1\n1   | 0\n");
}

#[test]
fn test_cases_run_with_loops_variables_and_octal() {
    let test = "# sums\na b cin s cout\nloop(i, 16)\n  let j = (i * 3 + 1) & 15;\n  repeat(2) (i) (j) (n) (i + j + n) (i + j + n > 15)\nend loop\n\
        010 0x1 0b1 10 0\n(-1) 0 x X x\n15 bits(2, 3) 1 (1 << 1 = 2 | 0)\nlet k = 2;\nwhile (k)\n(signExt(2, k)) 0 0 (ite(k = 2, 14, 1)) 0\nlet k = k - 1;\nend while";
    let folder = Folder::with("t.dig", adder(test)).and("student.dig", adder("").replace(">Add<", ">Sub<"));
    has(&folder.run("test t.dig").ok(), &["passed, 38 rows"]);
    let rows = folder.run("test student.dig adder:4 --vectors t.dig --format json").exits(1).json();
    assert_eq!([&rows[0]["failures"][0]["line"], &rows[1]["passed"]], [15, 38]);
}

#[test]
fn test_cases_compute_as_digital_does() {
    // Each row gives `a` an expression, and expects its value at `s`.
    for (script, rows) in [
        ("let k = 1;\nloop(i, 2)\nlet k = k + 1;\n(k) (i + 2)\nend loop\n(k) 1", 3),
        ("let k = 1;\nloop(i, 2)\nloop(j, 2)\nlet k = k + 1;\n(k) (j + 2)\nend loop\n(k) 1\nend loop", 6),
        ("let k = 1;\nwhile (k < 3)\nlet k = k + 1;\nend while\n(k) 3", 1),
        ("let i = 9;\nloop(i, 3)\nlet i = 7;\n(i) 7\nend loop\n(i) 9", 4),
        ("loop(i, 2)\n(ite(i = 0, 5, 5 / i)) 5\nend loop", 2),
        ("(-7 / 2) 13\n(-7 % 2) 15\n((1 << 63) / -1 >> 60) 8\n(1 << 65) 2", 4),
        ("(1 | 2 ^ 3 & 2) 1\n(1 + 1 << 1 + 1) 8\n(2 < 1 = 0) 1\n(!0 + ~0) 0\n(9 - 2 - 3) 4", 5),
        ("00xA 10\n000b11 3\n0017 15\n(signExt(0, -1)) 15", 4),
        ("bits(3 - 1, 3)", 1),
        ("let random = 3;\n(random) 3\nlet r = random(1 << 63);\n(r < 0) 0", 2),
    ] {
        let result = Folder::with("t.dig", adder(&format!("a s\n{script}"))).run("test t.dig");
        has(&result.ok(), &[&format!("passed, {rows} row")]);
    }
}

#[test]
fn a_test_case_knows_the_pins_numbers_and_defaults() {
    let with_cin = |test: &str, entry: &str| {
        let label = "<string>cin</string></entry>";
        Folder::with("t.dig", adder(test).replace(label, &format!("{label}<entry>{entry}</entry>"))).run("test t.dig")
    };
    with_cin("a /7 s\n1 1 2", "<string>pinNumber</string><string>7</string>").ok();
    with_cin("a s\n1 2", "<string>InDefault</string><value v=\"1\" z=\"false\"/>").ok();
    with_cin("a s\n1 1", "<string>InDefault</string><value v=\"0\" z=\"true\"/>").exits(1);
}

#[test]
fn a_setting_that_changes_the_circuit_is_never_ignored() {
    let parts =
        |settings: &str| file(&[part("In", 0, 0, ""), part("Neg", 0, 0, settings), part("Out", 60, 0, "")], &[]);
    let refusal = |text: String| parse("t.dig", text).unwrap_err().to_string();
    has(&refusal(parts("inverterConfig=in")), &["the inverted input of the `Neg` at (0,0)"]);
    let narrowing = parts("inputBits=4;outputBits=2").replace(">Neg<", ">BitExtender<");
    has(&refusal(narrowing), &["fewer bits out than in"]);
    let wider = parts("Width=4").replace("x=\"60\"", "x=\"80\"");
    assert_eq!(crate::support::rows(&parse("t.dig", wider).unwrap()), [[0, 0], [1, 1]]);
    let coded = parts("generic=this.Bits=4");
    let generic = "<attributes><entry><string>isGeneric</string><boolean>true</boolean></entry></attributes>";
    has(&refusal(coded.replace("<attributes/>", generic)), &["the generic code of the `Neg`"]);
    assert!(parse("t.dig", coded).is_ok(), "Digital runs the code only in a generic circuit");
}

#[test]
fn a_label_stays_a_name_in_waveforms() {
    let labels = ["$end", "a $end b", "$var", "#5", "x[y", "Вход", "Ввод"];
    let mut parts: Vec<String> =
        labels.iter().zip(0..).map(|(label, row)| part("In", 0, 20 * row, &format!("Label={label}"))).collect();
    parts.push(part("Out", 0, 0, "Label=y$end"));
    let folder = Folder::with("$end.dig", file(&parts, &[]));
    folder.run("sim $end.dig $end=1 --vcd w.vcd").ok();
    let text = folder.read("w.vcd");
    let mut definitions = text.lines().filter(|line| line.starts_with("$var") || line.starts_with("$scope"));
    assert!(definitions.all(|line| line.matches("$end").count() == 1), "{text}");
    let header = vcd::Parser::new(text.as_bytes()).parse_header().unwrap();
    for name in ["\\$_end", "a_$_end_b", "\\$var", "\\#5", "\\x[y", "____", "_____1", "y$_end"] {
        assert!(header.find_var(&["\\$_end", name]).is_some(), "{name} in\n{text}");
    }
}

#[test]
fn the_library_keeps_what_it_found_when_a_test_case_never_ends() {
    let folder = Folder::with("t.dig", adder("a s\n1 1\n2 3\nwhile (1)\nend while"));
    let vectors = Vectors::new(folder.path("t.dig")).timeout(Duration::from_millis(500));
    let tested = vectors.check(&crate::support::build("adder:4")).unwrap();
    assert_eq!((tested.passed, tested.failed, tested.timed_out), (1, 1, true));
}

#[test]
fn bad_tests_and_parts_are_named() {
    for (test, phrase) in [
        ("a b s\n1 1", "2 values"),
        ("a b sum\n1 1 2", "no port `sum`"),
        ("a b s\n09 1 1", "octal"),
        ("a b s\nloop(i, 2)\n1 1 2", "`end`"),
        ("a b s\n(1 / 0) 1 1", "`/`"),
        ("a b s\nC 1 1", "clocks"),
        ("a b\n1 1", "checks nothing"),
        ("a b s", "no rows"),
        ("a a s\n1 2 2", "`a` has two columns"),
        ("a s\nloop(i, 1)\nlet k = 1;\nend loop\n(k) 1", "no variable `k`"),
        ("a s\nrepeat(1) 1 1\n(n) 0", "no variable `n`"),
    ] {
        Folder::with("t.dig", adder(test)).run("test t.dig").refused(&[phrase, "t.dig"]);
    }
    let endless = Folder::with("t.dig", adder("a s\nwhile (1)\n1 1\nend while")).and("u.dig", adder("a s\n1 1"));
    let rows = endless.run("test t.dig u.dig --timeout 0.5 --format csv").exits(3).out;
    has(&rows, &["t.dig,unknown", "u.dig,passed"]);
    Folder::with("t.dig", adder("").replace(">Add<", ">D_FF<"))
        .run("stats t.dig")
        .refused(&["`D_FF` at (100,0) in circuit `t`"]);
    Folder::with("t.dig", adder("").replace(">Add<", ">t.dig<")).run("stats t.dig").refused(&["contains itself"]);
}

#[test]
fn the_reader_survives_damage() {
    let splitter = file(
        &[
            part("Splitter", 0, 0, "Input Splitting=1*2;Output Splitting=0-1"),
            part("In", 0, 0, ""),
            part("Out", 20, 0, "Bits=2"),
        ],
        &[],
    );
    crate::mutation::survives("t.dig", &[adder("").into(), splitter.into()], 1500);
    let (random, folder) = (&mut crate::random::Random(15), Folder::new());
    for _ in 0..100 {
        let test = crate::mutation::damaged(
            random,
            b"a b s\nloop(i, 3)\nlet j = -i << 2;\nrepeat(2) (i) bits(1, j) (ite(i, i % 9, ~-1))\nend loop\n",
        );
        folder.write("t.dig", adder(&String::from_utf8_lossy(&test)));
        assert!((0..=3).contains(&folder.run("test t.dig --timeout 1").code));
    }
}
