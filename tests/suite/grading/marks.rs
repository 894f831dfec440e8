//! Scores, rules, and what `--out` gets.

use super::*;

#[test]
fn partial_credit_is_by_the_bit_and_a_constant_earns_none() {
    let folder = lab()
        .and("class/right.v", module("m", SUM))
        .and("class/zeros.v", module("m", "assign {cout, s} = 0;"))
        .and("class/ones.v", module("m", "assign {cout, s} = 31;"))
        .and("class/open.v", module("m", ""))
        .and("class/no_carry.v", module("m", "assign s = a + b + cin, cout = 0;"))
        .and("class/slip.v", module("m", SLIP))
        .and("class/rare.v", module("m", "assign {cout, s} = &{a, b, cin} ? 0 : a + b + cin;"));
    // The slip never gives a false carry, and finds 128 of the 256 true ones.
    let scores = [("zeros", 0.0), ("ones", 0.0), ("open", 0.0), ("no_carry", 0.72), ("slip", 0.81), ("rare", 0.9)];
    folder.write("all.csv", folder.run("table adder4.v --format csv").ok());
    for (standard, best) in
        [("--against adder4.v", "proved"), ("--spec {cout,s}=a+b+cin", "proved"), ("--vectors all.csv", "passed")]
    {
        let rows = Rows::of(&folder, &format!("class {standard} --out marks"));
        assert_eq!(rows.expect("right", best, &[])["score"], 1.0);
        for (student, score) in scores {
            assert_eq!(rows.expect(student, "refuted", &[" gives "])["score"], score, "{student} with {standard}");
        }
        assert_eq!(folder.read("marks/students/right.html").contains("Proved right"), best == "proved");
        has(&folder.read("marks/students/slip.html"), &["Not right yet", "An input that shows it", "Score: 0.81"]);
    }
}

#[test]
fn rules_fail_a_right_circuit_and_say_why() {
    let looped = "reg [4:0] c; integer i;
        always @* begin c[0] = cin; for (i = 0; i < 4; i = i + 1) c[i + 1] = a[i] & b[i] | c[i] & (a[i] | b[i]); end
        assign s = a ^ b ^ c[3:0], cout = c[4];";
    let folder = lab()
        .and("class/gates.v", FULL_ADDER.to_owned() + &module("m", RIPPLE))
        .and("class/looped.v", module("m", looped))
        .and("class/plus.v", module("m", SUM))
        .and(
            "class/inner.v",
            "module fa (input a, b, c, output s, co); assign {co, s} = a + b + c; endmodule\n".to_owned()
                + &module("m", RIPPLE),
        )
        .and("chips/built_in.hdl", "CHIP built_in { IN a, b; OUT s, c; PARTS: HalfAdder(a=a, b=b, sum=s, carry=c); }");
    let rows = Rows::against_reference(&folder, "--gates-only --out marks");
    rows.expect("gates", "proved", &[]);
    rows.expect("looped", "proved", &[]);
    assert_eq!(rows.expect("plus", "refuted", &["only gates", "plus.v:2"])["score"], 0.0);
    rows.expect("inner", "refuted", &["inner.v:1"]);
    has(&folder.read("marks/students/plus.html"), &["Breaks a rule", "plus.v:2"]);
    Rows::of(&folder, "chips --spec {c,s}=a+b --gates-only").expect("built_in", "refuted", &["built-in adder"]);

    Rows::against_reference(&folder, "--max-gates 20").expect("gates", "proved", &[]);
    Rows::against_reference(&folder, "--max-gates 19").expect("gates", "refuted", &["20 gates", "allowed is 19"]);
}

#[test]
fn the_folder_has_a_gradebook_junit_and_linked_pages() {
    let wrong = FULL_ADDER.replace("or (co", "and (co") + &module("m", RIPPLE);
    let folder = lab()
        .and("class/a b.v", &wrong)
        .and("class/a-b.v", &wrong)
        .and("class/ada.v", module("m", SUM))
        .and("class/cut.v", "module m (input a");
    let printed = folder.run("grade class --against adder4.v --out marks --format csv").ok();
    assert_eq!(folder.read("marks/grades.csv"), printed);
    has(&folder.read("marks/junit.xml"), &["tests=\"4\" failures=\"2\" errors=\"1\""]);
    let index = folder.read("marks/index.html");
    has(
        &index,
        &["1 proved, 2 refuted, 1 error", ">2</td><td><code>and</code> where the gate should be <code>or</code>"],
    );
    for (page, student) in [("a-b.html", "a b"), ("a-b.2.html", "a-b"), ("ada.html", "ada"), ("cut.html", "cut")] {
        has(&index, &[&format!("href=\"students/{page}\"><bdi>{student}<")]);
        let page = folder.read(&format!("marks/students/{page}"));
        has(&page, &[&format!("<title>{student}: ")]);
        for text in [&page, &index, &printed] {
            assert!(!text.contains("teachers_secret") && !text.contains(std::env::temp_dir().to_str().unwrap()));
        }
    }
}

#[test]
fn students_text_stays_text() {
    let named = module("\\<script>alert(1)</script> ", SLIP);
    let entries = [("=1+1.v", &named), ("<img src=x onerror=alert(1)>.v", &named), ("\u{1b}[31m\"&.v", &named)];
    let folder = lab().and("class.zip", zipped(&entries));
    let printed = folder.run("grade class.zip --against adder4.v --out marks").ok();
    assert!(!printed.contains('\u{1b}'));
    has(&folder.read("marks/grades.csv"), &["\n'=1+1,'=1+1.v,"]);
    let pages = std::fs::read_dir(folder.path("marks/students")).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = pages.chain([folder.path("marks/index.html"), folder.path("marks/junit.xml")]).collect();
    assert_eq!(files.len(), 5);
    for text in files.iter().map(|file| std::fs::read_to_string(file).unwrap()) {
        assert!(!text.contains("<script") && !text.contains("<img") && !text.contains('\u{1b}'), "{text}");
    }
}
