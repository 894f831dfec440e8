//! Files in which several modules could be the top.

use crate::support::{Folder, has};

const VERILOG: &str = "
module good_half (input a, b, output s, cout); xor (s, a, b); and (cout, a, b); endmodule
module pick (input p, q, r, t, output y); assign y = p ? q : r & t; endmodule
module bad_half (input a, b, output s, cout); xor (s, a, b); or (cout, a, b); endmodule";

fn vhdl() -> String {
    let entity = |name: &str, gate: &str| {
        format!(
            "entity {name} is port (a, b: in bit; s, cout: out bit); end;
             architecture r of {name} is begin s <= a xor b; cout <= a {gate} b; end;\n"
        )
    };
    entity("good_half", "and") + &entity("bad_half", "or")
}

#[test]
fn the_top_named_like_the_file_is_taken() {
    for (extension, text) in [("v", VERILOG.into()), ("vhd", vhdl())] {
        let folder = Folder::with(&format!("Good-Half.{extension}"), &text).and(&format!("badhalf.{extension}"), &text);
        let run = folder.run(&format!("verify Good-Half.{extension}")).exits(0);
        has(&run.err, &["note", "taking `good_half`, which is named like the file"]);
        folder.run(&format!("verify badhalf.{extension}")).exits(1);
    }
}

#[test]
fn verify_gives_each_top_a_row() {
    let folder = Folder::with("lab.v", VERILOG).and("lab.vhd", vhdl());
    let rows = folder.run("verify lab.v lab.vhd --format json --junit r.xml").exits(1).json();
    let field =
        |name: &str| -> Vec<&str> { rows.as_array().unwrap().iter().map(|row| row[name].as_str().unwrap()).collect() };
    assert_eq!(field("top"), ["good_half", "pick", "bad_half", "good_half", "bad_half"]);
    assert_eq!(field("verdict"), ["proved", "error", "refuted", "proved", "refuted"]);
    has(rows[2]["reproduce"].as_str().unwrap(), &["sim lab.v --top bad_half"]);
    has(&folder.read("r.xml"), &["tests=\"5\"", "name=\"lab.vhd (bad_half)\""]);
    for format in ["text", "csv", "markdown"] {
        let out = folder.run(&format!("verify lab.v --format {format}")).exits(1).out.replace('\\', "");
        has(&out, &["lab.v (good_half)", "lab.v (pick)", "lab.v (bad_half)"]);
    }
}

#[test]
fn a_top_that_is_no_adder_sets_the_exit_code_only_if_all_are() {
    let folder = Folder::with("lab.v", VERILOG.replace(" or (", " and ("));
    folder.run("verify lab.v").exits(0);
    folder.run("verify lab.v --spec z=a").exits(2);
    folder.run("verify lab.v --report page.html").refused(&["could be the top"]);
    folder.run("stats lab.v").refused(&["could be the top"]);
}
