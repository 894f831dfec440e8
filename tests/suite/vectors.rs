//! Vector files, however they were saved, and `test`.

use std::ops::ControlFlow;

use carrychain::{Radix, Vectors};

use crate::support::{Folder, build, has};

const CLEAN: &str = "a,b,sub,s\n0011,0101,1,1110\n1111,0010,0,0001\n1010,0001,0,1011\n";

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_ordinary_way_to_save_a_file_gives_the_clean_result() {
    let variants: Vec<Vec<u8>> = vec![
        CLEAN.replace(',', ";").into(),
        CLEAN.replace(',', "\t").into(),
        CLEAN.replace(',', "   ").into(),
        CLEAN.replace(',', " , ").replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.to_uppercase().into(),
        format!("```csv\n{CLEAN}```\n").into(),
        format!("\u{feff}{CLEAN}").into(),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        [b"Pr\xFCfung 3, Addierer\n\n", CLEAN.as_bytes()].concat(),
        CLEAN.replace("\n1111", " # a borrow\n,,,\n// now a carry\n\n1111").into(),
        "| s | sub | b | a |\n|---|:-:|---|--:|\n| 1110 | 1 | 0101 | 0011 |\n| 0001 | 0 | 0010 | 1111 |\n| 1011 | 0 | 0001 | 1010 |".into(),
        "\"a\",\"b\",\"sub\",\"s\"\n3,5,1,\u{2212}2\n\u{2212}1,2,0,1\n-6,1,0,-5\n".into(),
        "a,b,sub,s\n11,101,1,1110\n1111,10,0,1\n1010,1,0,1011\n".into(),
        "a,b,sub,s,comment\n0x3,0b101,TRUE,4'he,one\n0xF,0b10,FALSE,1,\"two, really\"\n0xA,1,0,0xB,\n".into(),
    ];
    let folder = Folder::with("clean.csv", CLEAN);
    let clean = folder.run("sim twos:4 --vectors clean.csv --format csv").ok();
    for variant in variants {
        folder.write("v.csv", &variant);
        assert_eq!(
            folder.run("sim twos:4 --vectors v.csv --format csv").ok(),
            clean,
            "{}",
            String::from_utf8_lossy(&variant)
        );
        has(&folder.run("test twos:4 --vectors v.csv").ok(), &["passed, 3 rows"]);
    }
}

#[test]
fn digits_that_could_be_binary_or_decimal_are_not_guessed() {
    let folder = Folder::with("v.csv", "a,b,cin,s\n10,1,0,11\n10,10,0,100\n");
    folder.run("test adder:8 --vectors v.csv").refused(&["v.csv:2", "binary or decimal", "--radix"]);
    folder.run("test adder:8 --vectors v.csv --radix binary").ok();
    folder.run("test adder:8 --vectors v.csv --radix decimal").exits(1);
}

#[test]
fn a_failing_row_is_shown_and_x_is_dont_care() {
    let folder = Folder::with("v.csv", "a,b,sub,s,cout\n0011,0101,1,11xx,x\n0001,0001,0,0011,0\n");
    let result = folder.run("test twos:4 --vectors v.csv --junit r.xml").exits(1);
    has(&result.out, &["3 0001 0001", "0011   0010", "1 of 2 rows failed"]);
    has(&result.err, &["does not check `overflow`"]);
    let report = folder.read("r.xml");
    assert_eq!(roxmltree::Document::parse(&report).unwrap().root_element().attribute("failures"), Some("1"));
    let json = folder.run("test twos:4 --vectors v.csv --format json").json();
    assert_eq!([&json[0]["passed"], &json[0]["failed"]], [1, 1]);
}

#[test]
fn a_file_that_checks_nothing_or_is_malformed_is_an_error() {
    for (text, phrases) in [
        ("", &["no rows"][..]),
        ("a,b,s\n", &["no rows"]),
        ("a,b,s,Remarks\n", &["no rows"]),
        ("a,b\n0,1\n", &["no column for an output"]),
        ("a,s\n0,1\n", &["`b`"]),
        ("a,b,cuot\n0,1,0\n", &["did you mean `cout`"]),
        ("a,b,s\n0,1,1\n0,2,1\n", &["v.csv:3", "`b`"]),
        ("a,b,s\n0,1,1\n#DIV/0!,1,1\n", &["v.csv:3", "#DIV/0!"]),
        ("a,b,s\n0,1,1\n#N/A,1,1\n", &["v.csv:3", "#N/A"]),
        ("a,b,s\n0,1\n", &["v.csv:2", "missing"]),
        ("a,b,s\n0,1,1,1\n", &["v.csv:2", "more values"]),
    ] {
        Folder::with("v.csv", text).run("test half-adder --vectors v.csv").refused(phrases);
    }
}

#[test]
fn what_table_writes_test_and_sweep_read() {
    let folder = Folder::new();
    for (recipe, format) in
        ["twos:3", "tens:1", "full-adder"].into_iter().flat_map(|r| ["text", "csv", "markdown", "json"].map(|f| (r, f)))
    {
        folder.write("t", folder.run(&format!("table {recipe} --format {format}")).ok());
        has(&folder.run(&format!("test {recipe} --vectors t")).ok(), &["passed"]);
        assert_eq!(
            folder.run(&format!("sweep {recipe} --vectors t")).ok(),
            folder.run(&format!("sweep {recipe}")).ok()
        );
    }
}

/// The rows that pass and the lines that fail, when a half adder is tested against `text`.
#[track_caller]
fn outcome(text: &str) -> (u64, Vec<u64>) {
    let result = Folder::with("v.csv", text).run("test half-adder --vectors v.csv --format json");
    assert!(result.code < 2, "{text}\n{}", result.err);
    let report = &result.json()[0];
    let lines = report["failures"].as_array().unwrap().iter().map(|failure| failure["line"].as_u64().unwrap());
    (report["passed"].as_u64().unwrap(), lines.collect())
}

#[test]
fn a_hash_in_an_id_or_a_note_never_drops_the_row() {
    for text in [
        "id,a,b,s\n1,1,1,0\n#2,1,0,0\n",
        "id,a,b,s\n# 1,1,1,0\n\"# 2\",1,0,0\n",
        "#,a,b,s\n#1,1,1,0\n#2,1,0,0 # wrong\n",
        "Test #;a;b;s\n1;1;1;0\n#2;1;0;0\n",
        "id a b s\n#1 1 1 0\n#2 1 0 0\n",
        "| id | a | b | s |\n| #1 | 1 | 1 | 0 |\n| #2 | 1 | 0 | 0 |\n",
        "a,id,b,s\n1,#1,1,0\n1,#2,0,0\n",
        "a,b,note,s\n1,1,see #4,0\n1,0,n//a,0\n",
        "#,a,b,s,Remarks\n#1,1,1,0,like #2\n#2,1,0,0,wrong\n",
        "a,b,s,note\n1,1,0 # no note\n1,0,0,#2\n",
    ] {
        assert_eq!(outcome(text), (1, vec![3]), "{text}");
    }
    Folder::with("v.csv", "id,a,b,s\n1,1,1,0\n#2,1,O,0\n").run("test half-adder --vectors v.csv").refused(&["v.csv:3"]);
}

#[test]
fn comments_stay_comments() {
    for text in [
        "id,a,b,s\n# cases 1, 2, 3, 4\n#todo\n#id,a,b,s\n//2,1,0,0\n1,1,1,0\n",
        "a,b,s\n#1,0,0\n# say,\"hello\n1,1,0 # or,\"goodbye\n",
        "id a b s\n# 2 1 0 0\n1 1 1 0\n",
        "# columns a b s\na b s Remarks # no cout\n1 1 0 both are set\n",
    ] {
        assert_eq!(outcome(text), (1, Vec::new()), "{text}");
    }
}

#[test]
fn a_quoted_note_may_span_lines() {
    for text in [
        "a,b,s,note\n1,1,0,\"one\ntwo\"\n1,0,0,\n",
        "note,a,b,s\n\"one\n# two\",1,1,0\n,1,0,0\n",
        "note,a,b,s\n\"#1\ntwo\",1,1,0\n,1,0,0\n",
        "a, note, b, s\n1, \"see #3, \"\"x\"\"\r\n1,0,0\", 1, 0\n1, 5\" wide, 0, 0\n",
        "id,note,a,b,s\n#1,\"one\ntwo\",1,1,0\n#2,,1,0,0\n",
        "a;\"Remarks\n(if any)\";b;s\n1;fine;1;0\n1;;0;0\n",
    ] {
        assert_eq!(outcome(text), (1, vec![4]), "{text}");
    }
    let dittos = "a, b, s, note\n1, 1, 0, \"\n1, 0, 0, \"\n0,0,0,\" # as above\n";
    assert_eq!(outcome(dittos), (2, vec![3]));
    for text in ["a,b,s,note\n1,1,0,\"one\n1,0,0,\n", "a,b,s,note\n1,1,0,\"one\n1,0,0,\n0,0,0,\"two\"\n"] {
        Folder::with("v.csv", text).run("test half-adder --vectors v.csv").refused(&["v.csv:2", "never closed"]);
    }
}

#[test]
fn a_column_of_words_is_a_note_whatever_its_name() {
    for text in [
        "a,b,s,Remarks\n1,1,0,both set\n1,0,0,\n",
        "Bemerkung;a;b;s\nÜbertrag;1;1;0\n-;1;0;0\n",
        "a,Op,b,s,Blank\n1,add,1,0,\n1,add,0,0,\n",
        "a,b,s,cout,Passed\n1,1,0,1,yes\n1,0,0,0,no\n",
        "a b s My remarks\n1 1 0 both are set\n1 0 0 wrong\n",
        "[\n{\"a\":1,\"b\":1,\"s\":0,\"why\":\"carry\"},\n{\"a\":1,\"b\":0,\"s\":0,\"why\":\"none\"}]",
    ] {
        assert_eq!(outcome(text), (1, vec![3]), "{text}");
    }
    assert_eq!(outcome("a,b,s,Remarks\n1,0,0,wrong\n\na,b,s,Remarks\n1,1,0,right\n"), (1, vec![2]));
}

#[test]
fn a_column_that_may_be_an_output_is_never_a_note() {
    Folder::with("v.csv", "a,b,s,carry\n1,1,0,0\n").run("test half-adder --vectors v.csv").exits(1);
    for (name, cells) in [
        ("cuot", ["1", "0"]),
        ("cuot", ["x", "x"]),
        ("cuot", ["TRUE", "FALSE"]),
        ("cuot", ["high", "low"]),
        ("carry", ["1", "O"]),
        ("carry", ["#N/A", "#REF!"]),
        ("cuot", ["0x1", ""]),
        ("cuot", ["set", "clear"]),
        ("cuot", ["", ""]),
    ] {
        let text = format!("a,b,s,{name},Remarks\n1,1,0,{},fine\n1,0,1,{},fine\n", cells[0], cells[1]);
        Folder::with("v.csv", text).run("test half-adder --vectors v.csv").refused(&[&format!("no port `{name}`")]);
    }
}

#[test]
fn a_cell_may_say_its_base_but_bare_hexadecimal_is_not_guessed() {
    let folder = Folder::with("v.csv", "a,b,cin,s\n0101_2,11₂,0,00001000b\n1_0,2,0,0Ch\n");
    has(&folder.run("test adder:8 --vectors v.csv").ok(), &["passed, 2 rows"]);
    folder.write("v.csv", "a,b,cin,s\n1b,2,0,1d\n");
    folder.run("test adder:8 --vectors v.csv").refused(&["--radix hex"]);
    folder.run("test adder:8 --vectors v.csv --radix hex").ok();
}

#[test]
fn the_library_reads_and_checks_a_file_as_the_command_does() {
    let folder = Folder::with("v.csv", "a,b,cin,s\n10,1,0,11\n10,10,0,101\n");
    let adder = build("adder:8");
    let vectors = Vectors::new(folder.path("v.csv"));
    has(vectors.check(&adder).unwrap_err().message(), &["binary or decimal"]);

    let vectors = vectors.radix(Radix::Binary);
    let tested = vectors.check(&adder).unwrap();
    assert_eq!((tested.passed, tested.failed, tested.timed_out), (1, 1, false));
    has(tested.warnings[0].message(), &["does not check `cout`"]);
    let failure = &tested.failures[0];
    let values = [failure.input("b"), failure.expected("s"), failure.actual("s")];
    assert_eq!((failure.line, values.map(|bits| bits.unwrap().to_u128().unwrap())), (3, [2, 5, 4]));

    let mut seen = Vec::new();
    let first_only = vectors.for_each(&adder, |vector| {
        let values = [vector.input("a"), vector.expected("s"), vector.expected("cout")];
        seen.push((vector.line, values.map(|bits| bits.unwrap().to_u128())));
        ControlFlow::Break(())
    });
    assert_eq!((first_only, seen), (Ok(()), vec![(2, [Some(2), Some(3), None])]));
}
