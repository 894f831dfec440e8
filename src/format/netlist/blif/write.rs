//! Writing BLIF: one flat model with a cover per gate.

use std::io::{self, Write};

use crate::format::identifiers::{Definition, Flat, Namer};
use crate::netlist::{GateKind, Netlist};

pub(crate) fn write(netlist: &Netlist, out: &mut dyn Write) -> io::Result<()> {
    let allowed = |c: char| !c.is_whitespace() && !c.is_control() && !"#\\=".contains(c);
    let flat = Flat::new(netlist, allowed);
    writeln!(out, ".model {}", Namer::new(allowed).fresh(netlist.name()))?;
    for (keyword, names) in [(".inputs", &flat.inputs), (".outputs", &flat.outputs)] {
        let lines: Vec<String> = names.chunks(12).map(|line| line.join(" ")).collect();
        writeln!(out, "{keyword} {}", lines.join(" \\\n  "))?;
    }
    flat.define(netlist, |name, definition| match definition {
        Definition::Constant(value) => write!(out, ".names {name}\n{}", if value { "1\n" } else { "" }),
        Definition::Gate(kind, inputs) => {
            writeln!(out, ".names {} {name}", inputs.join(" "))?;
            let ones = "1".repeat(inputs.len());
            let zeros = "0".repeat(inputs.len());
            match kind {
                GateKind::And | GateKind::Buf => writeln!(out, "{ones} 1"),
                GateKind::Nor | GateKind::Not => writeln!(out, "{zeros} 1"),
                GateKind::Nand => writeln!(out, "{ones} 0"),
                GateKind::Or => writeln!(out, "{zeros} 0"),
                GateKind::Xor => writeln!(out, "01 1\n10 1"),
                GateKind::Xnor => writeln!(out, "00 1\n11 1"),
            }
        }
    })?;
    writeln!(out, ".end")
}
