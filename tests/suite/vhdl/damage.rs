//! Damaged and explosive files give an error, in time.

use carrychain::DiagnosticKind;

use super::{NUMERIC, constructs, top};
use crate::deadlines::within;
use crate::mutation::survives;
use crate::support::{Folder, has, parse};

#[test]
fn the_vhdl_reader_survives() {
    survives("m.vhd", &constructs::all().map(|construct| construct.source().into_bytes()).collect::<Vec<_>>(), 6000);
}

#[test]
fn what_explodes_is_refused() {
    let deep = |open: &str, close: &str| format!("{}c{}", open.repeat(100_000), close.repeat(100_000));
    let doubling: String = (0..40).map(|n| format!("type t{} is record l, r : t{n}; end record; ", n + 1)).collect();
    let function = "function f (n : integer) return std_logic is begin return f(n + 1); end;";
    for (architecture, phrase) in [
        (format!("begin y(0) <= {};", deep("(", ")")), "nested more than 256"),
        (format!("begin y(0) <= {};", deep("not ", "")), "nested more than 256"),
        (format!("begin y(0) <= {};", deep("", "(0)")), "nested more than 256"),
        (
            format!("begin process (all) begin {} end process;", deep("if true then ", " end if;")),
            "nested more than 256",
        ),
        ("signal w : std_logic_vector(0 to 2 ** 20); begin w(0) <= c;".into(), "1,048,576"),
        ("begin y <= std_logic_vector(resize(unsigned(a), 2 ** 30));".into(), "1,048,576"),
        ("begin y <= (0 to integer'high => c);".into(), "1,048,576"),
        (format!("subtype t0 is bit; {doubling} signal w : t40; begin w <= w;"), "1,048,576"),
        ("begin g : for i in natural generate end generate;".into(), "has not ended"),
        ("begin process (all) begin loop end loop; end process;".into(), "has not ended"),
        (format!("{function} begin y(0) <= f(0);"), "nested"),
        ("procedure p is begin p; end; begin p;".into(), "nested too deeply"),
    ] {
        let error = parse("m.vhd", top(NUMERIC, &architecture)).unwrap_err();
        has(&error.to_string(), &["m.vhd:", phrase]);
        assert_eq!(*error.kind(), DiagnosticKind::PastLimit, "{error}");
    }
    let endless = "entity e is generic (n : natural := 0); port (y : out bit); end;
        architecture x of e is begin u : entity work.e generic map (n + 1) port map (y); end;";
    has(parse("m.vhd", endless).unwrap_err().message(), &["nested more than 256"]);
}

#[test]
fn a_long_run_of_operators_is_no_nesting() {
    let netlist = super::vhdl(&top("", &format!("begin y <= (others => c{});", " xor c".repeat(20_000))));
    assert_eq!(netlist.gates().len(), 20_000);
}

#[test]
fn a_slow_file_is_cut_short_by_the_timeout() {
    let slow = "begin process (all) begin for i in 1 to 1000000 loop for j in 1 to 1000000 loop y <= a & b; end loop; end loop;
        end process;";
    let folder = Folder::with("m.vhd", top("", slow));
    has(&within(0.5, || folder.run("verify m.vhd --against adder:4 --timeout 0.5")).exits(3).out, &["unknown"]);
}
