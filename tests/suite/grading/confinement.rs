//! A submission reads nothing outside itself.

use super::*;
use crate::support::example;

const SECRET: &str = "teachers_secret";

fn logisim_using(library: &str) -> String {
    format!(
        "<project source=\"2.7.1\"><lib desc=\"file#{library}\" name=\"7\"/>
         <circuit name=\"main\"><comp lib=\"7\" loc=\"(100,100)\" name=\"main\"/></circuit></project>"
    )
}

fn digital_using(file: &str) -> String {
    format!(
        "<circuit><version>1</version><visualElements><visualElement><elementName>{file}</elementName>
         <elementAttributes/><pos x=\"0\" y=\"0\"/></visualElement></visualElements><wires/></circuit>"
    )
}

#[test]
fn no_reader_leaves_the_submission() {
    let folder = lab()
        .and(".git/HEAD", "")
        .and("notes.txt", format!("{SECRET} ?"))
        .and("half.circ", example("class/wrong.circ"));
    let whole = |name: &str| folder.path(name).display().to_string();
    let uses_entity = "entity top is port (a: in bit; y: out bit); end;
        architecture r of top is begin u: entity work.pass port map (a, y); end;";
    let entity = "entity pass is port (a: in bit; y: out bit); end; architecture r of pass is begin y <= a; end;";
    let prying = [
        ("up.v", "`include \"../adder4.v\"".to_owned(), "no file ../adder4.v"),
        ("bare.v", "`include \"adder4.v\"".into(), "no file adder4.v"),
        ("whole.v", format!("`include \"{}\"", whole("notes.txt")), "no file"),
        ("solution.v", module("m", "adder4 t (a, b, cin, s, cout);"), "no module `adder4`"),
        ("classmate.v", module("m", RIPPLE), "no module `fa`"),
        ("entity.vhd", uses_entity.into(), "`pass`"),
        ("library.circ", logisim_using(&whole("half.circ")), "cannot read"),
        ("drawing.dig", digital_using("half.dig"), "half.dig"),
        ("chip.hdl", "CHIP chip { IN a; OUT y; PARTS: Own(a=a, y=y); }".into(), "no Own.hdl"),
    ];
    prying.iter().for_each(|(name, text, _)| folder.write(&format!("class/{name}"), text));
    folder.write("class/honest.v", FULL_ADDER.to_owned() + &module("m", RIPPLE));
    folder.write("class/pass.vhd", entity);
    folder.write("class/half.dig", example("class/tested.dig"));
    folder.write("class/Own.hdl", "CHIP Own { IN a; OUT y; PARTS: Not(in=a, out=y); }");

    let rows = Rows::against_reference(&folder, "--out marks");
    for (name, _, phrase) in prying {
        let student = name.split('.').next().unwrap();
        let row = rows.expect(student, "error", &[phrase]);
        assert!(row["gates"].is_null(), "{row}");
        assert!(!(row.to_string() + &folder.read(&format!("marks/students/{student}.html"))).contains(SECRET));
    }
    rows.expect("honest", "proved", &[]);
}

#[cfg(unix)]
#[test]
fn links_and_pipes_are_left_out() {
    let folder = lab().and("class/inner/own.v", "`include \"link.v\"").and("class/pipe/.keep", "");
    for link in ["class/top.v", "class/inner/link.v"] {
        std::os::unix::fs::symlink(folder.path("adder4.v"), folder.path(link)).unwrap();
    }
    folder.tool("mkfifo class/pipe/adder.v");
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.add_symlink("a.v", folder.path("adder4.v").display().to_string(), SimpleFileOptions::default()).unwrap();
    folder.write("class/packed.zip", zip.finish().unwrap().into_inner());
    let rows = Rows::against_reference(&folder, "");
    for student in ["top", "inner", "packed"] {
        rows.expect(student, "error", &["symbolic link"]);
    }
    rows.expect("pipe", "error", &["not a plain file"]);
}

#[test]
fn archives_keep_to_their_folder_and_their_limits() {
    let right = module("m", SUM);
    let nested = |depth| (0..depth).fold(zipped(&[("a.v", &right)]), |inner, _| zipped(&[("in.zip", inner)]));
    let names: Vec<String> = (0..10_001).map(|index| format!("{index}/")).collect();
    let many: Vec<(&str, &str)> = names.iter().map(|name| (&name[..], "")).collect();
    let folder = lab()
        .and("class/climber.zip", zipped(&[("../../a.v", &right)]))
        .and("class/deep.zip", nested(2))
        .and("class/deeper.zip", nested(3))
        .and("class/many.zip", zipped(&many))
        .and("class/large.zip", zipped(&[("a.v", vec![b' '; 65 << 20])]))
        .and("class.zip", zipped(&[("ada/a.v", module("m", SLIP)), ("bob/../ada/adder4.v", right.clone())]));
    let rows = Rows::against_reference(&folder, "");
    rows.expect("climber", "error", &["leads out of the archive"]);
    rows.expect("deep", "proved", &[]);
    rows.expect("deeper", "error", &["limit of 3 archives"]);
    rows.expect("many", "error", &["limit of 10,000 entries"]);
    rows.expect("large", "error", &["limit of 64 MiB"]);
    let rows = Rows::of(&folder, "class.zip --against adder4.v");
    rows.expect("ada", "refuted", &[]);
    rows.expect("bob", "error", &["leads out of the archive"]);
}

#[test]
fn everyone_has_the_teachers_parts() {
    let folder = lab()
        .and("given/fa.v", "module fa (input a, b, c, output s, co); assign {co, s} = a + b + c; endmodule")
        .and("given/Own.hdl", "CHIP Own { IN a; OUT y; PARTS: Not(in=a, out=y); }")
        .and("given/half.circ", example("class/wrong.circ"))
        .and("given/half.dig", example("class/tested.dig"))
        .and("class/ada.v", module("m", RIPPLE))
        .and("class/chip.hdl", "CHIP chip { IN a; OUT y; PARTS: Own(a=a, y=y); }")
        .and("class/library.circ", logisim_using("C:\\lab\\half.circ"))
        .and("class/drawing.dig", digital_using("half.dig"));
    for with in ["given", "given/fa.v --with given/Own.hdl --with given/half.circ --with given/half.dig"] {
        let rows = Rows::against_reference(&folder, &format!("--gates-only --with {with}"));
        rows.expect("ada", "proved", &[]);
        rows.expect("chip", "error", &["not what was asked for"]);
        // The part was found and placed, which is all that these two do.
        rows.expect("library", "error", &["no outputs"]);
        rows.expect("drawing", "error", &["no outputs"]);
    }
}

#[test]
fn verify_and_test_say_when_a_file_reached_outside_its_folder() {
    let folder = lab()
        .and("notes.txt", "?")
        .and("rows.csv", "a,b,cin,s,cout\n1,1,0,2,0\n")
        .and("class/up.v", "`include \"../adder4.v\"")
        .and("class/broken.v", "`include \"../notes.txt\"")
        .and("class/own.v", "`include \"parts/m.vh\"")
        .and("class/parts/m.vh", module("m", SUM));
    for command in ["verify --against adder4.v", "test --vectors rows.csv"] {
        let line = format!("{command} class/up.v class/broken.v class/own.v");
        let rows = folder.run(&format!("{line} --format json")).json();
        assert_eq!(rows[0]["reached_outside"][0], "class/../adder4.v");
        assert_eq!(rows[1]["reached_outside"][0], "class/../notes.txt");
        assert!(rows[2]["reached_outside"].is_null());
        assert_eq!(folder.run(&line).out.matches("reached outside its folder").count(), 2);
    }
}
