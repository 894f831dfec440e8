//! What messages about the word-level form call things, in each language that is read into it.

use crate::netlist::Bounds;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Language {
    #[default]
    Verilog,
    Vhdl,
}

impl Language {
    fn pick(self, verilog: &'static str, vhdl: &'static str) -> &'static str {
        match self {
            Language::Verilog => verilog,
            Language::Vhdl => vhdl,
        }
    }

    /// The arm of a `case` for all other values.
    pub(super) fn last_arm(self) -> &'static str {
        self.pick("default", "when others")
    }

    pub(super) fn floating(self) -> &'static str {
        self.pick("z", "'Z'")
    }

    /// What stands for a sensitivity list of everything.
    pub(super) fn any_change(self) -> &'static str {
        self.pick("@*", "process (all)")
    }

    pub(super) fn process(self) -> &'static str {
        self.pick("block", "process")
    }

    pub(super) fn outside_processes(self) -> &'static str {
        self.pick("outside `always`", "outside a process")
    }

    pub(super) fn rule_for_functions(self) -> &'static str {
        self.pick(
            "a function may assign only its own variables, and a local variable takes only `=`",
            "a function may assign only its own variables",
        )
    }

    /// Why a local variable keeps its value, and a remedy besides assigning it first.
    pub(super) fn static_variable(self) -> [&'static str; 2] {
        [
            self.pick("it is static: it is set once, when time starts", "it is set once, when time starts"),
            self.pick(", or declare it `automatic`", ""),
        ]
    }

    pub(super) fn range(self, Bounds { msb, lsb }: Bounds) -> String {
        match self {
            Language::Verilog => format!("[{msb}:{lsb}]"),
            Language::Vhdl => format!("({msb} {} {lsb})", if msb >= lsb { "downto" } else { "to" }),
        }
    }
}
