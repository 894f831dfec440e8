//! The columns of a user's circuit, as far as the names and widths of its ports tell what it adds.

use super::working::{Line, RESULT, Working, cells};
use crate::netlist::{Direction, Naming, Net, Netlist, Port, PortRole, Side};
use crate::number::{Bits, Encoding, Trit};

/// A port of one bit whose name says what it is for.
#[derive(Clone, Copy)]
struct Flag {
    net: Net,
    naming: Naming,
}

impl Flag {
    fn find(netlist: &Netlist, side: Side, wanted: fn(PortRole) -> bool) -> Option<Flag> {
        let ports: Vec<&Port> = match side {
            Side::Input => netlist.inputs().collect(),
            Side::Output => netlist.outputs().collect(),
        };
        let flags = ports.into_iter().filter(|port| port.width() == 1).filter_map(|port| {
            let naming = Naming::of(port.name(), side).filter(|naming| wanted(naming.role))?;
            Some(Flag { net: port.nets()[0], naming })
        });
        flags.min_by_key(|flag| !flag.naming.is_plain)
    }

    fn reads(self, is_set: bool, values: &[Trit]) -> bool {
        values[self.net.index()] == Trit::from(is_set != self.naming.is_active_low)
    }
}

/// Where a circuit keeps its operands, its result and its carries.
pub(crate) struct Ports<'a> {
    operands: [&'a Port; 2],
    result: &'a Port,
    control: Option<Flag>,
    borrows: bool,
    /// Into each place and out of the last, if the circuit has a bus of them.
    carries: Option<Vec<Net>>,
}

impl<'a> Ports<'a> {
    pub fn of(netlist: &'a Netlist) -> Option<Ports<'a>> {
        let has_role =
            |port: &Port| port.width() == 1 && Naming::of(port.name(), Side::Input).is_some_and(|n| n.is_plain);
        let width = netlist.inputs().map(Port::width).max()?;
        let mut operands = netlist.inputs().filter(|port| port.width() == width && !has_role(port));
        let operands = [operands.next()?, operands.next()?];
        let is_chained = |port: &Port| PortRole::of(port.name(), Side::Output).is_some_and(PortRole::is_chained);
        let results = netlist.outputs().filter(|port| (width..=width + 1).contains(&port.width()));
        let result = results.min_by_key(|port| is_chained(port))?;

        let is_control = |role: PortRole| matches!(role, PortRole::Subtract | PortRole::Add | PortRole::Mode);
        let control = Flag::find(netlist, Side::Input, is_control);
        let carry_out = Flag::find(netlist, Side::Output, PortRole::is_chained);
        // An adder-subtractor feeds its control in as the first carry.
        let subtract = control.filter(|flag| flag.naming.role == PortRole::Subtract);
        let carry_in = Flag::find(netlist, Side::Input, PortRole::is_chained).or(subtract);
        let carries = carry_buses(netlist).find_map(|inner| {
            if inner.len() + 1 == width {
                Some([&[carry_in?.net], inner, &[carry_out?.net]].concat())
            } else {
                (inner.len() == width + 1).then(|| inner.to_vec())
            }
        });
        let borrows = carry_out.is_some_and(|flag| flag.naming.role == PortRole::Borrow);
        Some(Ports { operands, result, control, borrows, carries })
    }

    fn sign(&self, values: &[Trit]) -> &'static str {
        match self.control {
            None if self.borrows => "-",
            None => "+",
            Some(flag) => match flag.naming.role {
                PortRole::Subtract if flag.reads(true, values) => "-",
                PortRole::Add if flag.reads(false, values) => "-",
                // Its name does not say which way round it works.
                PortRole::Mode => "±",
                _ => "+",
            },
        }
    }

    /// The columns, as `values` has the circuit's nets.
    pub fn working(&self, values: &[Trit]) -> Working {
        let line = |label: &'static str, sign: &'static str, nets: &[Net]| {
            let bits: Bits = nets.iter().map(|net| values[net.index()]).collect();
            let note = Encoding::Unsigned.decimal(&bits).unwrap_or_default();
            Line { label, sign, note, cells: cells(&bits, 1), ..Line::default() }
        };
        let mut lines = Vec::new();
        if let Some(carries) = &self.carries {
            let label = if self.borrows { "borrows" } else { "carries" };
            lines.push(Line { minor: true, note: String::new(), ..line(label, "", carries) });
        }
        lines.push(line("first", "", self.operands[0].nets()));
        lines.push(line("second", self.sign(values), self.operands[1].nets()));
        lines.push(Line { ruled: true, ..line(RESULT, "", self.result.nets()) });
        Working { lines, ..Working::default() }
    }
}

/// The top module's own wires that are named as carries or borrows.
fn carry_buses(netlist: &Netlist) -> impl Iterator<Item = &[Net]> {
    let wires = netlist.signals.iter().filter(|signal| signal.block == 0 && signal.direction == Direction::Internal);
    let carries =
        wires.filter(|wire| PortRole::of(&netlist.names[wire.name], Side::Output).is_some_and(PortRole::is_chained));
    carries.map(|wire| netlist.signal_nets(wire))
}
