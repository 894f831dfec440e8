//! Whose files are whose.

use super::*;
use crate::deadlines::SLOW;

#[test]
fn a_child_is_a_file_a_folder_or_a_zip_and_junk_is_nobody() {
    let parts =
        [("lab/top.v", module("top", RIPPLE)), ("lab/parts/fa.v", FULL_ADDER.into()), ("__MACOSX/._top.v", "?".into())];
    let folder = lab()
        .and("class/ada.v", module("m", SUM))
        .and("class/bob/src/top.v", module("top", RIPPLE))
        .and("class/bob/fa.v", FULL_ADDER)
        .and("class/bob/check.v", "module check; top t (); initial $finish; endmodule")
        .and("class/bob/top_tb.v", "module top_tb; top t (")
        .and("class/cy.zip", zipped(&parts))
        .and("class/di.txt", module("m", SUM))
        .and("class/ed.pdf", "%PDF-1.4")
        .and("class/flo.v", "")
        .and("class/gus.zip", "no archive")
        .and("class/__MACOSX/._ada.v", "?")
        .and("class/.DS_Store", "?")
        .and("class/README.md", "Lab 3");
    let rows = Rows::against_reference(&folder, "");
    assert_eq!(rows.students(), ["ada", "bob", "cy", "di", "ed", "flo", "gus"]);
    assert_eq!(rows.expect("bob", "proved", &[])["file"], "src/top.v");
    assert_eq!(rows.expect("cy", "proved", &[])["gates"], 20);
    rows.expect("di", "proved", &[]);
    rows.expect("ed", "error", &["known format", "ed.pdf"]);
    rows.expect("flo", "error", &["is empty"]);
    rows.expect("gus", "error", &["cannot unpack gus.zip"]);
}

#[test]
fn course_systems_names_give_the_student() {
    let (right, wrong) = (module("m", SUM), module("m", SLIP));
    let top = format!("`include \"fa.v\"\n{}", module("top", RIPPLE));
    let entries = [
        ("Ada Lovelace_1815_assignsubmission_file_/lab.v", &right[..]),
        ("Ada Lovelace_1815_assignsubmission_onlinetext_/onlinetext.html", "<p>Done"),
        ("José Núñez_77_assignsubmission_file_my_adder.v", &right),
        ("Li Wei_5_assignsubmission_file/a.v", &right),
        ("Li Wei_6_assignsubmission_file/a.v", &wrong),
        ("hoppergrace_LATE_1906_555001_top.v", &top),
        ("hoppergrace_LATE_1906_555002_fa-1.v", FULL_ADDER),
    ];
    let wrapped: Vec<String> = entries.iter().map(|(name, _)| format!("Lab 3/{name}")).collect();
    let wrapped: Vec<(&str, &str)> = wrapped.iter().zip(entries).map(|(name, (_, text))| (&name[..], text)).collect();
    let folder = lab().and("flat.zip", zipped(&entries)).and("wrapped.zip", zipped(&wrapped));
    entries.iter().for_each(|(name, text)| folder.write(&format!("class/{name}"), text));
    for class in ["class", "flat.zip", "wrapped.zip"] {
        let rows = Rows::of(&folder, &format!("{class} --against adder4.v"));
        assert_eq!(rows.students(), ["Ada Lovelace", "hoppergrace", "José Núñez", "Li Wei (5)", "Li Wei (6)"]);
        rows.expect("Ada Lovelace", "proved", &[]);
        rows.expect("hoppergrace", "proved", &["late"]);
        assert_eq!(rows.expect("José Núñez", "proved", &[])["file"], "my_adder.v");
        rows.expect("Li Wei (6)", "refuted", &[]);
    }
}

#[test]
fn an_endless_or_huge_submission_costs_only_its_own_row() {
    let slow = SLOW.replace("(input [3:0] a, b, output [4:0] s);", PORTS);
    let folder = lab().and("class/a.v", &slow).and("class/b.v", module("m", SUM)).and("class/c.v", "");
    std::fs::File::options().write(true).open(folder.path("class/c.v")).unwrap().set_len(3 << 30).unwrap();
    let rows = Rows::against_reference(&folder, "--timeout 1");
    rows.expect("a", "unknown", &["time ran out"]);
    rows.expect("b", "proved", &[]);
    rows.expect("c", "error", &["limit of 64 MiB"]);
    Rows::against_reference(&folder, "--memory 64").expect("a", "unknown", &["64 MiB of memory"]);
}

#[test]
fn the_teachers_own_mistakes_end_the_run() {
    let folder = lab().and("class/ada.v", module("m", SUM)).and("none/.keep", "");
    folder.write("class/bob/fa.v", FULL_ADDER);
    folder.write("partial.v", module("m", RIPPLE));
    folder.run("grade class --against partial.v").refused(&["a part from a submission"]);
    folder.run("grade class").refused(&["--against"]);
    folder.run("grade class --against missing.v").refused(&["missing.v"]);
    folder.run("grade class --spec s=a+").refused(&["--spec"]);
    folder.run("grade class --vectors missing.csv").refused(&["missing.csv"]);
    folder.run("grade none --against adder4.v").refused(&["no submissions"]);
    folder.run("grade adder4.v --against adder4.v").refused(&["neither a folder nor a zip"]);
    folder.run("grade class --against adder4.v --with .").refused(&["every student may use"]);
    folder.run("grade class --against adder4.v --out class").refused(&["among the submissions"]);
}

#[test]
fn the_teachers_files_among_the_students_are_nobodys() {
    let folder = Folder::with("ada.v", module("m", SUM)).and("adder4.v", module("adder4", SUM));
    for _ in 0..2 {
        assert_eq!(Rows::of(&folder, ". --against adder4.v --out marks").students(), ["ada"]);
    }
}
