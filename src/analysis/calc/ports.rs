//! The columns of a user's circuit, as far as the names and widths of its ports tell what it adds.

use super::Word;
use super::working::{Line, RESULT, Working, cells};
use crate::netlist::{Direction, Naming, Net, Netlist, Port, PortRole, Side};
use crate::number::{Bits, Encoding, Trit};

/// A port of one bit whose name says what it is for.
#[derive(Clone, Copy)]
pub(crate) struct Flag<'a> {
    pub port: &'a Port,
    naming: Naming,
}

impl<'a> Flag<'a> {
    /// A word counts before a letter.
    fn find(ports: impl Iterator<Item = &'a Port>, side: Side, wanted: fn(PortRole) -> bool) -> Option<Flag<'a>> {
        let flags = ports.filter(|port| port.width() == 1).filter_map(|port| {
            let naming = Naming::of(port.name(), side).filter(|naming| wanted(naming.role))?;
            Some(Flag { port, naming })
        });
        flags.min_by_key(|flag| !flag.naming.is_plain)
    }
}

/// Where a circuit keeps its operands, its result and its carries.
pub(crate) struct Ports<'a> {
    pub operands: [Word<'a>; 2],
    pub result: Word<'a>,
    pub carry_in: Option<Flag<'a>>,
    pub carry_out: Option<Flag<'a>>,
    control: Option<Flag<'a>>,
    /// Into each place and out of the last, if the circuit has a bus of them.
    carries: Option<Vec<Net>>,
}

impl<'a> Ports<'a> {
    pub fn of(netlist: &'a Netlist) -> Option<Ports<'a>> {
        let (operands, others) = operands(netlist)?;
        let width = operands[0].width();
        let is_chained = |word: &Word| PortRole::of(word.name, Side::Output).is_some_and(PortRole::is_chained);
        let results = Word::gather(netlist.outputs()).into_iter();
        let result = results.filter(|word| (width..=width + 1).contains(&word.width())).min_by_key(is_chained)?;

        let others = others.iter().filter(|word| word.ports.len() == 1).map(|word| word.ports[0]);
        let is_control = |role: PortRole| matches!(role, PortRole::Subtract | PortRole::Add | PortRole::Mode);
        let control = Flag::find(others.clone(), Side::Input, is_control);
        let carry_in = Flag::find(others, Side::Input, PortRole::is_chained);
        let carry_out = Flag::find(netlist.outputs().rev(), Side::Output, PortRole::is_chained);
        // An adder-subtractor feeds its control in as the first carry.
        let first_carry = carry_in.or(control.filter(|flag| flag.naming.role == PortRole::Subtract));
        let carries = carry_buses(netlist).find_map(|inner| {
            if inner.len() + 1 == width {
                Some([first_carry?.port.nets(), inner, carry_out?.port.nets()].concat())
            } else {
                (inner.len() == width + 1).then(|| inner.to_vec())
            }
        });
        Some(Ports { operands, result, carry_in, carry_out, control, carries })
    }

    fn borrows(&self) -> bool {
        self.carry_out.is_some_and(|flag| flag.naming.role == PortRole::Borrow)
    }

    /// Whether it subtracts, given how to `read` its control. A name such as `mode` does not tell.
    pub fn subtracts(&self, read: impl Fn(&Port) -> Trit) -> Option<bool> {
        let Some(Flag { port, naming }) = self.control else {
            return Some(self.borrows() || PortRole::of(self.result.name, Side::Output) == Some(PortRole::Difference));
        };
        let is_active = read(port).known()? != naming.is_active_low;
        match naming.role {
            PortRole::Subtract => Some(is_active),
            PortRole::Add => Some(!is_active),
            _ => None,
        }
    }

    /// The columns, as `values` has the circuit's nets.
    #[cfg_attr(not(feature = "view"), expect(dead_code))]
    pub fn working(&self, values: &[Trit]) -> Working {
        let line = |label: &'static str, sign: &'static str, nets: &[Net]| {
            let bits: Bits = nets.iter().map(|net| values[net.index()]).collect();
            let note = Encoding::Unsigned.decimal(&bits).unwrap_or_default();
            Line { label, sign, note, cells: cells(&bits, 1), ..Line::default() }
        };
        let sign = match self.subtracts(|control| values[control.nets()[0].index()]) {
            Some(true) => "-",
            Some(false) => "+",
            None => "±",
        };
        let mut lines = Vec::new();
        if let Some(carries) = &self.carries {
            let label = if self.borrows() { "borrows" } else { "carries" };
            lines.push(Line { minor: true, note: String::new(), ..line(label, "", carries) });
        }
        lines.push(line("first", "", &self.operands[0].nets()));
        lines.push(line("second", sign, &self.operands[1].nets()));
        lines.push(Line { ruled: true, ..line(RESULT, "", &self.result.nets()) });
        Working { lines, ..Working::default() }
    }
}

/// The first two of the widest inputs, and the other inputs.
fn operands(netlist: &Netlist) -> Option<([Word<'_>; 2], Vec<Word<'_>>)> {
    let words = Word::gather(netlist.inputs());
    let width = words.iter().map(Word::width).max()?;
    let has_role = |word: &Word| Naming::of(word.name, Side::Input).is_some_and(|naming| naming.is_plain);
    let is_candidate = |word: &Word| word.width() == width && (width > 1 || !has_role(word));
    let (mut candidates, mut others): (Vec<Word>, Vec<Word>) = words.into_iter().partition(is_candidate);
    // A cell has a third, its carry. More single bits than that are the places of operands that no names tell.
    if candidates.len() < 2 || (width == 1 && candidates.len() > 3) {
        return None;
    }
    others.extend(candidates.drain(2..));
    Some((candidates.try_into().ok()?, others))
}

/// The top module's own wires that are named as carries or borrows.
fn carry_buses(netlist: &Netlist) -> impl Iterator<Item = &[Net]> {
    let wires = netlist.signals.iter().filter(|signal| signal.block == 0 && signal.direction == Direction::Internal);
    let carries =
        wires.filter(|wire| PortRole::of(&netlist.names[wire.name], Side::Output).is_some_and(PortRole::is_chained));
    carries.map(|wire| netlist.signal_nets(wire))
}
