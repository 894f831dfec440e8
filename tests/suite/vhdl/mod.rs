//! Reading and writing VHDL.

mod constructs;
mod damage;
mod export;
mod ghdl;
mod refusals;
mod rules;
mod units;

use carrychain::Netlist;

use crate::support::parse;

const IEEE: &str = "library ieee; use ieee.std_logic_1164.all;";
const NUMERIC: &str = "use ieee.numeric_std.all;";

/// An entity `top` with 4-bit inputs `a` and `b`, an input `c` and an 8-bit output `y`. `architecture` starts on
/// line 3 if `before` is one line, and is what stands between `is` and `end`.
fn top(before: &str, architecture: &str) -> String {
    format!(
        "{IEEE} {before}
        entity top is port (a, b : in std_logic_vector(3 downto 0); c : in std_logic; \
            y : out std_logic_vector(7 downto 0)); end;
        architecture arch of top is {architecture} end;\n"
    )
}

#[track_caller]
fn vhdl(text: &str) -> Netlist {
    parse("test.vhd", text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}
