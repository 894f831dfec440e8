//! Choosing the top, its architecture and its generics, and finding units in other files.

use carrychain::Loader;

use super::vhdl;
use crate::support::{Folder, example, has, parse, rows};

fn gate(name: &str, operator: &str) -> String {
    format!(
        "entity {name} is port (a, b : in bit; y : out bit); end;
        architecture by_{operator} of {name} is begin y <= a {operator} b; end;\n"
    )
}

const USER: &str = "entity user is port (a, b : in bit; y : out bit); end; architecture x of user is
    component Part port (a, b : in bit; y : out bit); end component; begin u : Part port map (a, b, y); end;\n";
const AND: [u128; 4] = [0, 0, 0, 1];
const OR: [u128; 4] = [0, 1, 1, 1];

fn column(netlist: carrychain::Result<carrychain::Netlist>) -> Vec<u128> {
    rows(&netlist.unwrap()).iter().map(|row| row[2]).collect()
}

#[test]
fn a_test_bench_is_passed_over_and_settles_a_tie() {
    let bench = "library ieee; use ieee.std_logic_1164.all; entity tb is end; architecture x of tb is
        signal a, b, y : bit; begin u : entity work.one port map (a, b, y); a <= '0', '1' after 5 ns; $ end;\n";
    let netlist = vhdl(&(gate("one", "and") + bench + &gate("two", "or")));
    assert_eq!(netlist.name(), "one");
    has(netlist.warnings()[0].message(), &["which the test bench drives"]);
    has(&Folder::with("tb.vhd", bench).and("one.vhd", gate("one", "and")).run("stats tb.vhd").ok(), &["one"]);
}

#[test]
fn several_tops_are_named_and_one_can_be_picked() {
    let folder = Folder::with("m.vhd", gate("One", "and") + &gate("Two", "or"));
    folder.run("stats m.vhd").refused(&["`One`, `Two`", "--top Two"]);
    assert_eq!(column(Loader::new().top("TWO").load(folder.path("m.vhd"))), OR);
    folder.run("stats m.vhd --top three").refused(&["has no entity `three`", "`One`, `Two`"]);
}

#[test]
fn the_last_architecture_is_taken_unless_another_is_named() {
    let text = gate("part", "and")
        + "architecture by_or of part is begin y <= a or b; end;
        configuration first of part is for by_and end for; end;";
    assert_eq!(column(parse("m.vhd", text.clone())), OR);
    has(vhdl(&text).warnings()[0].message(), &["`by_or`, the last architecture"]);
    for top in ["part(by_and)", "first"] {
        assert_eq!(column(Loader::new().top(top).parse("m.vhd", text.clone())), AND);
    }
    let configured = text
        + USER
        + "configuration c of user is for x for all : part use configuration work.first; end for; end for; end;";
    assert_eq!(column(Loader::new().top("c").parse("m.vhd", configured)), AND);
}

#[test]
fn the_tops_generics_can_be_set_and_are_asked_for_by_name() {
    let folder = Folder::with("a.vhd", example("adder4.vhd").replace(" := 4", ""));
    folder.run("stats a.vhd").refused(&["no default for `N`", "-P N="]);
    has(&folder.run("verify a.vhd -P n=2*8 --against adder:16").ok(), &["proved"]);
    folder.run("stats a.vhd -P N=0").refused(&["0 is outside the range 1 to"]);
    folder.run("stats a.vhd -P N=4 -P M=4").refused(&["has no generic `M`"]);
}

#[test]
fn the_nearest_entity_in_the_project_is_taken() {
    let folder = Folder::with("top/user.vhd", USER).and(".git/HEAD", "").and("lib/gates.vhdl", gate("PART", "or"));
    let netlist = carrychain::load(folder.path("top/user.vhd"));
    has(netlist.as_ref().unwrap().warnings()[0].message(), &["entity `Part` was taken from", "gates.vhdl"]);
    assert_eq!(column(netlist), OR);
    folder.write("top/below/mine.vhd", gate("part", "and"));
    assert_eq!(column(carrychain::load(folder.path("top/user.vhd"))), AND);
    for with in ["lib", "lib/gates.vhdl"] {
        assert_eq!(column(Loader::new().with(folder.path(with)).load(folder.path("top/user.vhd"))), OR);
    }
}

#[test]
fn a_tie_is_refused_unless_both_say_the_same() {
    let folder = Folder::with("user.vhd", USER).and("x.vhd", gate("part", "and"));
    folder.write("y.vhd", format!("-- A copy.\n{}", gate("part", "and").to_uppercase()));
    assert_eq!(column(carrychain::load(folder.path("user.vhd"))), AND);
    folder.write("y.vhd", gate("part", "and").replace("a and b", "a or b"));
    folder.run("stats user.vhd").refused(&["user.vhd:2", "x.vhd", "y.vhd"]);
}

#[test]
fn packages_bodies_and_architectures_may_each_have_a_file() {
    let folder = Folder::with(
        "e.vhd",
        "library mine; context mine.all_mine; entity e is port (a, b : in bit; y : out bit); end;",
    )
    .and("arch.vhd", "architecture x of e is begin y <= both(a, b); end;")
    .and("context.vhd", "context all_mine is library mine; use mine.p.all; end context;")
    .and("p.vhd", "package p is function both (l, r : bit) return bit; end;");
    folder.run("stats e.vhd").refused(&["no package body `p`"]);
    folder.write(
        "body.vhd",
        "package body p is function both (l, r : bit) return bit is begin return l and r; end; end;",
    );
    for file in ["e.vhd", "arch.vhd"] {
        assert_eq!(column(carrychain::load(folder.path(file))), AND);
    }
}

#[test]
fn a_missing_package_matters_only_if_a_name_is_missing_too() {
    let text = format!("library unisim; use unisim.vcomponents.all;\n{}", gate("e", "and"));
    assert_eq!(column(parse("m.vhd", text.clone())), AND);
    has(
        &parse("m.vhd", text.replace("a and b", "lut(a, b)")).unwrap_err().to_string(),
        &["m.vhd:1", "no package `vcomponents`"],
    );
    has(&parse("m.vhd", USER).unwrap_err().to_string(), &["m.vhd:2", "no entity `Part`"]);
}
