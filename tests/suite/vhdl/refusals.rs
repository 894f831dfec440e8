//! What is not read is refused by name, with its place.

use carrychain::{Diagnostic, DiagnosticKind};

use super::{NUMERIC, top};
use crate::support::{has, parse};

/// The error, which must mark `marked` and say `phrase`.
#[track_caller]
fn refused(text: &str, marked: &str, phrase: &str) -> Diagnostic {
    let error = parse("m.vhd", text).err().unwrap_or_else(|| panic!("this loads: {text}"));
    has(&error.to_string(), &["m.vhd:", phrase]);
    let (place, _) = error.places().next().unwrap();
    assert_eq!(&place.text[place.marked.clone()], marked, "{error}");
    for verilog in ["always", "`default`", "@*", "automatic", "module"] {
        assert!(!error.to_string().contains(verilog), "{error}");
    }
    error
}

fn process(statements: &str) -> String {
    top(
        NUMERIC,
        &format!("begin process (all) variable v : std_logic_vector(3 downto 0); begin {statements} end process;"),
    )
}

#[test]
fn clocks_latches_and_tri_states_are_unsupported() {
    for (text, marked, phrase) in [
        (process("if rising_edge(c) then y <= a & b; end if;"), "rising_edge(c)", "clocked"),
        (process("if c = '1' and c'event then y <= a & b; end if;"), "c'event", "clocked"),
        (top("", "begin y <= a & b when falling_edge(c);"), "falling_edge(c)", "clocked"),
        (top("", "begin process begin wait until c = '1'; y <= a & b; end process;"), "wait until c = '1';", "clocked"),
        (top("", "begin process begin y <= a & b; wait for 1 ns; end process;"), "wait for 1 ns;", "`wait`"),
        (process("if c = '1' then y <= a & b; end if;"), "process (all)", "`else` or `when others`"),
        (process("y <= v & a; v := b;"), "v", "keeps its value from the last run"),
        (top("", "begin y <= a & b when c = '1' else (others => 'Z');"), "'Z'", "`'Z'` makes a tri-state"),
        (top("", "begin y <= a & b;").replace("y : out", "y : inout"), "y", "`inout`"),
        (top("use ieee.fixed_pkg.all;", "signal f : ufixed(1 downto -1); begin f <= a;"), "fixed_pkg", "not supported"),
    ] {
        assert_eq!(*refused(&text, marked, phrase).kind(), DiagnosticKind::Unsupported, "{text}");
    }
}

#[test]
fn slips_in_statements_are_marked() {
    for (statements, marked, phrase) in [
        ("y <= a;", "a", "a vector of 4 bits, where a vector of 8 bits is needed"),
        ("y(0) <= a = b;", "a = b", "a boolean, where a `std_logic` is needed"),
        ("y <= (a + b) & a;", "+", "`unsigned(...)`"),
        ("y <= a & (a and b(2 downto 0));", "and", "4 bits and a vector of 3 bits"),
        ("y <= a & (a and b or a);", "or", "needs parentheses"),
        ("y <= a & (a nand b nand a);", "nand", "needs parentheses"),
        ("y(8) <= c;", "8", "index 8 is outside `y`, which is 7 downto 0"),
        ("y(0 to 3) <= a;", "0 to 3", "runs the other way"),
        ("y <= (0 => c, 0 => c, others => c);", "(0 => c, 0 => c, others => c)", "element 0 twice"),
        ("y <= a & (others => c);", "(others => c)", "how many elements"),
        ("a <= b;", "a", "an input"),
        ("y := a & b;", "y", "assigned with `<=`"),
        ("v <= a;", "v", "assigned with `:=`"),
        ("y <= a & bb;", "bb", "`bb` is not declared"),
        ("case a is when x\"0\" => y <= a & b; end case;", "a", "do not cover"),
        ("for i in 0 to to_integer(unsigned(a)) loop end loop;", "to_integer(unsigned(a))", "depends on a signal"),
        ("y <= a & b", "end", "expected `;`"),
        ("y <= x\"GG\";", "x\"GG\"", "digit"),
        ("exit;", "exit;", "no such loop"),
    ] {
        refused(&process(statements), marked, phrase);
    }
}

#[test]
fn slips_in_instances_are_marked() {
    let part = "entity part is port (i : in std_logic_vector(3 downto 0); o : out std_logic); end;
        architecture x of part is begin o <= i(0); end; library ieee; use ieee.std_logic_1164.all;";
    for (map, marked, phrase) in [
        ("i => a, out1 => y(0)", "out1", "its ports are `i`, `o`"),
        ("a, y(0), c", "c", "only 2 ports"),
        ("i => a, i => b", "b", "given twice"),
        ("a(2 downto 0), y(0)", "a(2 downto 0)", "3 bits, where a vector of 4 bits"),
        ("a, y", "y", "8 bits, where a `std_logic`"),
        ("a, c", "c", "an input"),
        ("i(3 downto 1) => a(2 downto 0)", "a(2 downto 0)", "each be given once"),
    ] {
        refused(&top(part, &format!("begin u : entity work.part port map ({map});")), marked, phrase);
    }
    refused(&top("", "begin u : entity work.top port map (a, b, c, y);"), "u", "contains itself");
    refused(&top(part, "begin u : entity work.part(z) port map (a, y(0));"), "z", "no architecture `z`");
}
