//! Writing ISCAS `.bench`.

use std::io::{self, Write};

use crate::format::identifiers::{Definition, Flat};
use crate::netlist::{GateKind, Netlist};

pub(crate) fn write(netlist: &Netlist, out: &mut dyn Write) -> io::Result<()> {
    let flat = Flat::new(netlist, |c| !c.is_whitespace() && !c.is_control() && !"(),=#".contains(c));
    flat.inputs.iter().try_for_each(|name| writeln!(out, "INPUT({name})"))?;
    flat.outputs.iter().try_for_each(|name| writeln!(out, "OUTPUT({name})"))?;
    flat.define(netlist, |name, definition| match definition {
        Definition::Constant(value) => writeln!(out, "{name} = {}", if value { "vdd" } else { "gnd" }),
        Definition::Gate(GateKind::Buf, inputs) => writeln!(out, "{name} = BUFF({})", inputs[0]),
        Definition::Gate(kind, inputs) => {
            writeln!(out, "{name} = {}({})", kind.name().to_uppercase(), inputs.join(", "))
        }
    })
}
