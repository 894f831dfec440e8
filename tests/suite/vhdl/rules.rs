//! What becomes of ports, gates, delays and doubtful code.

use carrychain::{Delay, GateKind};

use super::{IEEE, NUMERIC, top, vhdl};
use crate::support::{Folder, example, has, rows};

#[test]
fn names_ignore_case_and_keep_the_spelling_of_their_declaration() {
    let netlist = vhdl(
        "ENTITY Half IS PORT (A, b : IN BIT; Sum, \\carry out\\ : OUT BIT); END ENTITY half;
        Architecture X Of HALF Is Begin SUM <= a XOR B; \\carry out\\ <= a And b; End x;",
    );
    assert_eq!(netlist.name(), "Half");
    assert_eq!(netlist.outputs().map(|port| port.name()).collect::<Vec<_>>(), ["Sum", "carry out"]);
    assert_eq!(rows(&netlist), [[0, 0, 0, 0], [0, 1, 1, 0], [1, 0, 1, 0], [1, 1, 0, 1]]);
}

#[test]
fn ports_have_the_width_and_the_sign_of_their_types() {
    let text = format!(
        "{IEEE} {NUMERIC} entity e is port (a : in signed(3 downto 0); n : in integer range 0 to 9;
        s : out integer range -8 to 16; t : buffer signed(3 downto 0)); end;
        architecture x of e is begin t <= a; s <= to_integer(t) + n; end;"
    );
    let netlist = vhdl(&text);
    assert_eq!(netlist.inputs().chain(netlist.outputs()).map(|port| port.width()).collect::<Vec<_>>(), [4, 4, 6, 4]);
    has(&Folder::with("e.vhd", text).run("sim e.vhd a=-7 n=2").ok(), &["-5", "-7"]);
}

#[test]
fn each_logical_operator_is_one_gate() {
    let netlist =
        vhdl(&top("", "begin y <= (0 => a(0) nand b(0), 1 => a(1) nor b(1), 2 => a(2) xnor b(2), others => not c);"));
    let mut kinds: Vec<&str> = netlist.gates().map(|gate| gate.kind()).map(GateKind::name).collect();
    kinds.sort_unstable();
    assert_eq!(kinds, ["nand", "nor", "not", "xnor"]);
}

#[test]
fn an_element_of_an_aggregate_may_have_several_choices() {
    let netlist = vhdl(&top("", "begin y <= (7 | 5 | 1 downto 0 => c, others => '0');"));
    assert!(rows(&netlist).iter().all(|row| row[3] == 0b1010_0011 * row[2]));
}

#[test]
fn delays_count_in_the_finest_unit_that_is_written() {
    let netlist = vhdl(
        "entity e is generic (t : time := 2 ns); port (a, b : in bit; x, y, z : out bit); end;
        architecture x of e is begin x <= a and b after 2 * t; y <= transport a or b after 0.5 ns;
        process (a) begin z <= a after t; end process; end;",
    );
    let delay = |kind: GateKind| netlist.gates().find(|gate| gate.kind() == kind).unwrap().delay();
    assert_eq!([GateKind::And, GateKind::Or, GateKind::Buf].map(delay), [40, 5, 20].map(Delay::both));
}

#[test]
fn doubtful_code_is_built_as_synthesis_builds_it_with_a_warning() {
    for (architecture, warning) in [
        ("begin process (a) begin y <= a & b; end process;", "`b` is missing from this sensitivity list"),
        ("begin process begin y <= a & b; end process;", "no sensitivity list"),
        ("begin y <= x\"00\" when a = \"000\" else a & b;", "4 bits is never equal to a vector of 3 bits"),
        ("begin with a select y <= x\"00\" when \"1---\", a & b when others;", "never matches"),
    ] {
        let netlist = vhdl(&top("", architecture));
        assert!(rows(&netlist).iter().all(|row| row[3] == row[0] << 4 | row[1]), "{architecture}");
        has(&netlist.warnings()[0].to_string(), &["test.vhd:3", warning]);
    }
}

#[test]
fn conditions_that_cover_every_input_need_no_else() {
    let netlist = vhdl(&top("", "begin y <= a & b when c = '1' else x\"00\" when c = 'X' else b & a when c = '0';"));
    assert!(
        rows(&netlist)
            .iter()
            .all(|row| row[3] == if row[2] == 1 { row[0] << 4 | row[1] } else { row[1] << 4 | row[0] })
    );
}

#[test]
fn printing_is_skipped() {
    let netlist = vhdl(&top(
        "use std.textio.all;",
        "begin process (all) variable l : line; begin
        write(l, integer'image(3)); writeline(output, l); report \"sum\"; y <= a & b; end process;",
    ));
    assert!(rows(&netlist).iter().all(|row| row[3] == row[0] << 4 | row[1]));
}

#[test]
fn a_wrong_gate_is_found_on_its_line() {
    let folder = Folder::with("a.vhd", example("adder4.vhd").replace("or (p and cin)", "or (p or cin)"));
    has(&folder.run("verify a.vhd").exits(1).out, &["refuted", "a.vhd:14"]);
}
