//! Finding the parts that a circuit uses, and what the caller can say about its sources.

use carrychain::{DiagnosticKind, Loader};

use crate::support::{Folder, has, rows};

const TOP: &str = "module top (input a, b, output y); part u (a, b, y); endmodule";
const AND: [u128; 4] = [0, 0, 0, 1];
const OR: [u128; 4] = [0, 1, 1, 1];
const XOR: [u128; 4] = [0, 1, 1, 0];

fn part(operator: &str) -> String {
    format!("module part (input a, b, output y); assign y = a {operator} b; endmodule")
}

fn project() -> Folder {
    Folder::with("project/.git/HEAD", "").and("project/labs/one/top.v", TOP)
}

/// The last output in each row of the table.
#[track_caller]
fn column(loader: &Loader, folder: &Folder) -> Vec<u128> {
    let netlist = loader.load(folder.path("project/labs/one/top.v")).unwrap_or_else(|error| panic!("{error}"));
    rows(&netlist).iter().map(|row| row[row.len() - 1]).collect()
}

fn refusal(loader: &Loader, folder: &Folder) -> DiagnosticKind {
    loader.load(folder.path("project/labs/one/top.v")).unwrap_err().kind().clone()
}

fn missing(name: &str) -> DiagnosticKind {
    DiagnosticKind::MissingPart { name: name.into() }
}

#[test]
fn the_nearest_definition_wins_and_is_named() {
    let folder = project().and("outside.v", part("&")).and("project/.cache/old.v", part("&"));
    assert_eq!(refusal(&Loader::new(), &folder), missing("part"));
    let nearer = [
        ("project/cells/deep/far.v", "&", AND),
        ("project/root.v", "|", OR),
        ("project/labs/two/sibling.v", "^", XOR),
        ("project/labs/one/a/b/below.v", "&", AND),
        ("project/labs/one/z/below.v", "|", OR),
        ("project/labs/one/beside.v", "^", XOR),
    ];
    for (path, operator, expected) in nearer {
        folder.write(path, part(operator));
        assert_eq!(column(&Loader::new(), &folder), expected, "{path}");
        has(&folder.run("stats project/labs/one/top.v").exits(0).err, &[&format!("`part` was taken from {path}")]);
    }
}

#[test]
fn the_search_leaves_the_folder_only_inside_a_project() {
    let folder = Folder::with("labs/one/top.v", TOP).and("labs/cells/part.v", part("&"));
    let inside = |line: &str| crate::support::command(&folder.path("labs/one"), line).output().unwrap();
    folder.run("stats labs/one/top.v").refused(&["no module `part`", "--with"]);
    folder.run("stats labs/one/top.v --with labs").ok();
    // In a worktree or a submodule, `.git` is a file.
    folder.write("labs/.git", "gitdir: elsewhere");
    has(&String::from_utf8_lossy(&inside("stats top.v").stderr), &["taken from ../cells/part.v"]);
}

#[test]
fn a_tie_is_refused_unless_the_definitions_agree_or_one_file_bears_the_name() {
    let respaced = format!("// A copy.\r\n{}", part("&").replace(' ', " /* */\r\n"));
    let folder = project().and("project/x/gates.v", part("&")).and("project/y/copy.sv", respaced);
    assert_eq!(column(&Loader::new(), &folder), AND);
    folder.write("project/z/other.v", part("|"));
    let tie = ["module `part` differs", "project/x/gates.v", "project/z/other.v", "top.v:1", "--with FILE"];
    folder.run("stats project/labs/one/top.v").refused(&tie);
    assert_eq!(column(&Loader::new().with(folder.path("project/z")), &folder), OR);
    assert_eq!(column(&Loader::new().with(folder.path("project/z/other.v")), &folder), OR);
    folder.write("project/z/part.v", part("^"));
    assert_eq!(column(&Loader::new(), &folder), XOR);
    has(&folder.run("stats project/labs/one/top.v").err, &["it is also in", "gates.v"]);
}

#[test]
fn a_part_of_a_part_is_sought_beside_the_file_that_uses_it() {
    let folder = project()
        .and("project/lib/part.v", "module part (input a, b, output y); inner u (a, b, y); endmodule")
        .and("project/lib/inner.v", part("^").replace("part", "inner"))
        .and("project/old/inner.v", part("&").replace("part", "inner"));
    assert_eq!(column(&Loader::new(), &folder), XOR);
}

#[test]
fn what_is_commented_out_or_never_built_is_no_candidate_and_no_fault() {
    let top = "module top (input a, b, output y); if (0) rival r (a, y); else part u (a, b, y); endmodule";
    let folder = project()
        .and("project/labs/one/top.v", top)
        .and("project/labs/one/notes.v", format!("/*\n{}\n*/", part("&")))
        .and("project/x.v", "module rival (input a, output y); assign y = a; endmodule")
        .and("project/y.v", "module rival (input a, output y); assign y = !a; endmodule")
        .and("project/z.v", part("|"));
    assert_eq!(column(&Loader::new(), &folder), OR);
}

#[test]
fn the_search_says_when_it_met_its_bound() {
    let folder = project().and("project/labs/one/z/deeper/part.v", part("&"));
    for number in 0..20_000 {
        std::fs::File::create(folder.path(&format!("project/labs/one/z/{number}"))).unwrap();
    }
    folder.run("stats project/labs/one/top.v").refused(&["no module `part`", "limit of 20,000 files and folders"]);
}

#[test]
fn includes_are_found_in_given_folders_and_then_through_the_project() {
    let top = "`include \"op.vh\"\nmodule top (input a, b, output y); assign y = a `OP b; endmodule";
    let folder = project().and("project/labs/one/top.v", top).and("elsewhere/op.vh", "`define OP ^");
    folder.run("stats project/labs/one/top.v").refused(&["op.vh to include", "-I FOLDER"]);
    folder.write("project/inc/op.vh", "`define OP &");
    assert_eq!(column(&Loader::new(), &folder), AND);
    assert_eq!(column(&Loader::new().include_folder(folder.path("elsewhere")), &folder), XOR);
    folder.write("project/old/op.vh", "`define OP |");
    folder.run("stats project/labs/one/top.v").refused(&["include `op.vh` differs"]);
    folder.run("stats project/labs/one/top.v -Iproject/old").ok();
}

#[test]
fn a_confined_load_uses_only_its_folder_and_the_given_files() {
    let folder = project().and("project/labs/two/part.v", part("&")).and("given.v", part("|"));
    let confined = Loader::new().confined_to(folder.path("project/labs/one"));
    assert_eq!(refusal(&confined, &folder), missing("part"));
    assert_eq!(column(&confined.clone().with(folder.path("given.v")), &folder), OR);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../two/part.v", folder.path("project/labs/one/link.v")).unwrap();
        assert_eq!(refusal(&confined, &folder), missing("part"));
    }
    folder.write("project/labs/one/top.v", format!("`include \"../two/part.v\"\n{TOP}"));
    assert_eq!(column(&Loader::new(), &folder), AND);
    assert_eq!(refusal(&confined, &folder), missing("../two/part.v"));
}

#[test]
fn parameters_and_macros_are_set_as_in_other_tools() {
    let adder = "module adder #(parameter N, M, localparam L = 1) (input [N-1:0] a, b, output [N:0] s);
        `ifdef BROKEN assign s = a + b + `BROKEN; `else assign s = a + b; `endif endmodule";
    let folder = Folder::with("adder.sv", adder);
    folder.run("verify adder.sv").refused(&["`N`, `M` have no value", "-P N=VALUE -P M=VALUE", "adder.sv:1"]);
    has(&folder.run("verify adder.sv -PN=2 -P adder.M=0 -P N=3'd5").ok(), &["adder.sv: proved"]);
    has(&folder.run("sim adder.sv -P N=5 -P M=0 -D BROKEN=3 a=31 b=1").ok(), &["100011"]);
    has(&folder.run("sim adder.sv -P N=5 -P M=0 -DBROKEN a=31 b=1").ok(), &["100001"]);
    let refuted = folder.run("verify adder.sv -P N=4 -P M=0 -D BROKEN --spec s=a+b").exits(1);
    has(&refuted.out, &["carrychain sim adder.sv -P N=4 -P M=0 -D BROKEN=1"]);
    folder.run("stats adder.sv -P L=2").refused(&["has no parameter `L`", "its parameters are `N`, `M`", "-P:1"]);
    folder.run("stats adder.sv -P N=4 -P M=four").refused(&["`four` is not declared", "-P:2"]);
    folder.run("stats adder.sv -P N").refused(&["WIDTH=8"]);
    folder.run("stats twos:4 -P N=4").refused(&["has no parameter `N`"]);
    let error = Loader::new().parameter("M", 1).load(folder.path("adder.sv")).unwrap_err();
    assert_eq!(*error.kind(), DiagnosticKind::MissingParameters { names: vec!["N".into()] });
    assert_eq!(error.advice(), ["give the loader a value for `N`"]);
}

#[test]
fn a_given_file_also_gives_its_macros() {
    let top = "module top (input a, b, output y); assign y = a `OP b; endmodule";
    let folder = project().and("project/labs/one/top.v", top).and("defines.v", "`define XOR ^\n`define OP `XOR");
    assert_eq!(column(&Loader::new().with(folder.path("defines.v")), &folder), XOR);
}
