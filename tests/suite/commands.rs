//! What all commands promise: formats, exit codes, pipes and files.

use std::io::Read;
use std::path::Path;
use std::process::Stdio;

use serde_json::json;

use crate::support::{Folder, ROOT, Run, command, example, has, run};

#[test]
fn reports_keep_their_layout_in_every_format() {
    for line in [
        "calc 3 - 5",
        "sim twos:4 a=3 b=5 sub=1",
        "table half-adder",
        "stats full-adder",
        "sweep half-adder",
        "compare half-adder full-adder",
    ] {
        let all = ["text", "csv", "markdown", "json"].map(|format| run(&format!("{line} --format {format}")).ok());
        insta::assert_snapshot!(line.split(' ').next().map(|name| format!("{name}_formats")).unwrap(), all.join("\n"));
    }
}

#[test]
fn stats_and_sweep_give_the_figures_that_arithmetic_does() {
    let stats = run("stats twos:8 --format json").json();
    assert_eq!(stats["by_kind"], json!({"and": 16, "or": 8, "xor": 25}));
    assert_eq!([&stats["gates"], &stats["depth"], &stats["transistors"]], [49, 19, 24 * 6 + 25 * 12]);
    let sweep = run("sweep adder:10:no-cin --format json").json();
    assert_eq!((&sweep["vectors"], &sweep["ones"]["cout"]), (&json!(1 << 20), &json!([1023 * 1024 / 2])));
}

#[test]
fn each_row_of_a_comparison_names_the_recipe_that_rebuilds_it() {
    let rows = run("compare --width 4,16 --format json").json();
    assert_eq!(rows.as_array().unwrap().len(), 12);
    assert_eq!(rows[11]["circuit"], "tens:5:zero");
    for row in rows.as_array().unwrap() {
        assert_eq!(run(&format!("stats {} --format json", row["circuit"])).json()["gates"], row["gates"]);
        assert_eq!(
            row["gates"],
            row["by_role"].as_object().unwrap().values().map(|gates| gates.as_u64().unwrap()).sum::<u64>()
        );
    }
    assert_eq!(run("compare --adders --width 16 --format json").json().as_array().unwrap().len(), 12);
    assert_eq!(run("compare twos:8 circuits/twos8.v --format json").json()[1]["ratio"], 1.0);
}

#[test]
fn values_are_read_in_the_circuits_encoding_and_never_cut() {
    for (encoding, bits) in [("twos", "1111"), ("ones", "1110"), ("sign-magnitude", "1001")] {
        assert_eq!(run(&format!("sim {encoding}:4 a=-1 b=0 sub=0 --format json")).json()[0]["inputs"]["a"], bits);
    }
    assert_eq!(run("sim adder:4 a=0xA b=4'd3 cin=x --format csv").ok(), "a,b,cin,s,cout\n1010,0011,x,11xx,0\n");
    has(&run("sim tens:2 a=23 b=-5 sub=0").ok(), &["00011000 18"]);
    run("sim twos:4 a=16").refused(&["`a`", "16"]);
    run("sim twos:4 A=1").refused(&["did you mean `a`"]);
    run("stats twos:8:koggestone").refused(&["did you mean `kogge-stone`"]);
    run("stats missing.v").refused(&["missing.v"]);
}

#[test]
fn a_snapshot_shows_what_changed() {
    for name in ["saved.txt", "saved.csv", "saved.md", "saved.json"] {
        let folder = Folder::with("fa.v", example("full_adder.v"));
        folder.run(&format!("table fa.v --snapshot {name}")).refused(&["--update"]);
        folder.run(&format!("table fa.v --snapshot {name} --update")).ok();
        has(&folder.run(&format!("table fa.v --snapshot {name}")).ok(), &["8 rows"]);
        folder.write("fa.v", example("full_adder.v").replace("or  (cout", "and (cout"));
        has(&folder.run(&format!("table fa.v --snapshot {name}")).exits(1).out, &["4 rows changed"]);
    }
}

#[test]
fn a_large_table_streams_and_a_huge_one_is_refused() {
    assert_eq!(run("table twos:8 --format csv").ok().lines().count(), 1 + 131_072);
    run("table twos:32").refused(&["65", "`sweep", "`verify"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child =
        command(Path::new(ROOT), "table twos:12").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(0).err, "");
}

#[test]
fn colour_follows_the_environment() {
    let coloured = |no_color: &str| {
        let output =
            command(Path::new(ROOT), "calc 1 + 1").env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color).output();
        output.unwrap().stdout.contains(&0x1B)
    };
    assert_eq!([coloured(""), coloured("1")], [true, false]);
}

#[test]
fn a_failed_command_leaves_the_old_file_in_place() {
    let folder = Folder::with("out.aig", "old").and("fa.v", example("full_adder.v"));
    folder.run("export ones:4:loop -o out.aig").refused(&["loop"]);
    folder.run("export fa.v -o fa.v").refused(&["would be lost"]);
    assert_eq!((folder.read("out.aig"), folder.read("fa.v")), ("old".into(), example("full_adder.v")));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn an_error_shows_the_file_the_line_and_its_text() {
    let folder = Folder::with("bad.v", "module m (input a, output y);\n  nott (y, a);\nendmodule\n");
    insta_cmd::assert_cmd_snapshot!(command(&folder.path(""), "stats bad.v"));
}

#[test]
fn names_stay_text_in_csv_and_markdown() {
    let folder = Folder::with(
        "m.v",
        r"module m (input \=1+1 , input \<b>|*x* , output \@y ); and (\@y , \=1+1 , \<b>|*x* ); endmodule",
    );
    let (csv, markdown) = (folder.run("table m.v --format csv").ok(), folder.run("table m.v --format markdown").ok());
    assert!(csv.starts_with("'=1+1,<b>|*x*,'@y\n"), "{csv}");
    assert!(!markdown.contains("<b>") && !markdown.contains("*x*"), "{markdown}");
    for saved in [csv, markdown] {
        folder.write("saved", saved);
        has(&folder.run("test m.v --vectors saved").ok(), &["4 rows"]);
    }
}
