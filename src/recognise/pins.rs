//! What the author wrote about a circuit's pins: which belong together, in what order, and what they are for.

use indexmap::IndexMap;

use super::ports;
use crate::netlist::{Label, Naming, Netlist, Port, PortRole, Side};
use crate::number::Encoding;
use crate::rtl::{Frame, Term, VariableId};
use crate::verilog::{Operand, Printer};

/// Bits that the author gave one name: a port, or a run of numbered pins.
#[derive(Clone, Debug)]
pub(super) struct Group {
    /// In lower case; empty if it has none.
    pub label: String,
    pub side: Side,
    /// Low first, as written.
    pub bits: Vec<usize>,
    pub naming: Option<Naming>,
    pub encoding: Option<Encoding>,
    pub is_run: bool,
}

impl Group {
    pub fn role(&self) -> Option<PortRole> {
        self.naming.map(|naming| naming.role)
    }

    pub fn is_wide(&self) -> bool {
        self.bits.len() > 1
    }
}

/// Whether text that only stands near a pin counts as its label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Captions {
    Heeded,
    Ignored,
}

/// Where a bit lies in a port.
#[derive(Clone, Copy)]
struct Home {
    port: usize,
    offset: usize,
}

pub(super) struct Pins<'a> {
    pub frame: Frame<'a>,
    /// One for each port.
    pub ports: Vec<Group>,
    /// The same, with each run of numbered pins made one.
    pub groups: Vec<Group>,
    variables: Vec<VariableId>,
    /// For each bit of the inputs, and of the outputs.
    homes: [Vec<Home>; 2],
}

impl<'a> Pins<'a> {
    /// An `encoding` that is given counts as declared on every bus.
    pub fn new(circuit: &'a Netlist, captions: Captions, encoding: Option<Encoding>) -> Pins<'a> {
        let terms = ports::plain(circuit);
        let mut ports: Vec<Group> =
            circuit.ports().zip(&terms).map(|(port, term)| group(port, term, captions)).collect();
        forget_operand_b(&mut ports);
        let mut homes = [Vec::new(), Vec::new()];
        for (port, term) in terms.iter().enumerate() {
            homes[term.side as usize].extend((0..term.width()).map(|offset| Home { port, offset }));
        }
        let frame = Frame::new(circuit, [&terms[..], &ports::runs(&terms)].concat());
        let variables = frame.terms().map(|(variable, _)| variable).collect();
        let mut groups = gathered(&ports);
        for group in ports.iter_mut().chain(&mut groups).filter(|group| group.is_wide()) {
            group.encoding = encoding.or(group.encoding);
        }
        Pins { frame, groups, ports, variables, homes }
    }

    /// The port that holds a bit.
    pub fn port(&self, side: Side, bit: usize) -> &Group {
        &self.ports[self.homes[side as usize][bit].port]
    }

    /// The group that is exactly these bits, in either order.
    pub fn group(&self, side: Side, bits: &[usize]) -> Option<&Group> {
        let is_it = |group: &&Group| group.side == side && (group.bits == bits || group.bits.iter().rev().eq(bits));
        self.ports.iter().find(is_it).or_else(|| self.groups.iter().find(is_it))
    }

    /// What the name of just these bits says.
    pub fn naming(&self, side: Side, bits: &[usize]) -> Option<Naming> {
        self.group(side, bits)?.naming
    }

    pub fn role(&self, side: Side, bits: &[usize]) -> Option<PortRole> {
        self.naming(side, bits).map(|naming| naming.role)
    }

    /// Whether the author declared these bits to be in two's complement.
    pub fn is_signed(&self, side: Side, bits: &[usize]) -> bool {
        self.group(side, bits).is_some_and(|group| group.encoding == Some(Encoding::Twos))
    }

    /// These bits, low first, as a spec names them.
    pub fn operand(&self, side: Side, bits: &[usize]) -> Operand {
        let mut runs = self.frame.terms().skip(self.ports.len());
        if let Some((variable, run)) = runs.find(|(_, run)| run.side == side && run.bits == bits) {
            return Operand::slice(variable, run, 0..bits.len());
        }
        let homes: Vec<Home> = bits.iter().map(|&bit| self.homes[side as usize][bit]).collect();
        let slice = |run: &[Home]| {
            let variable = self.variables[run[0].port];
            Operand::slice(variable, self.frame.term(variable), run[0].offset..run[0].offset + run.len())
        };
        let runs = homes.chunk_by(|low, high| low.port == high.port && low.offset + 1 == high.offset);
        let mut slices: Vec<Operand> = runs.rev().map(slice).collect();
        if slices.len() == 1 { slices.remove(0) } else { Operand::concatenation(slices) }
    }

    /// As [`operand`](Self::operand), but a last bit with a port of its own stands beside the rest: `{cout, S}`.
    pub fn target(&self, bits: &[usize]) -> Operand {
        match bits.split_last() {
            Some((&top, rest))
                if self.group(Side::Output, bits).is_none() && self.group(Side::Output, rest).is_some() =>
            {
                Operand::concatenation([self.operand(Side::Output, &[top]), self.operand(Side::Output, rest)])
            }
            _ => self.operand(Side::Output, bits),
        }
    }

    pub fn text(&self, side: Side, bits: &[usize]) -> String {
        self.print(self.operand(side, bits))
    }

    pub fn print(&self, operand: Operand) -> String {
        Printer(&self.frame).expression(&operand.alone())
    }
}

fn group(port: &Port, term: &Term, captions: Captions) -> Group {
    let label = match &port.label {
        Label::Name => port.name(),
        Label::Repeated(label) => label,
        Label::Nearby(text) if captions == Captions::Heeded => text,
        Label::Nearby(_) | Label::Missing => "",
    };
    let naming = naming(label, term.side, term.width());
    let bits = term.bits.clone();
    Group { label: label.to_lowercase(), side: term.side, bits, naming, encoding: port.encoding(), is_run: false }
}

/// On a bus, a letter or a word for a single bit names something else: `c[3:0]` and `bin[3:0]` are numbers.
fn naming(label: &str, side: Side, width: usize) -> Option<Naming> {
    Naming::of(label, side).filter(|naming| match naming.role {
        _ if width == 1 => true,
        PortRole::Carry => naming.is_plain && side == Side::Output,
        PortRole::Mode | PortRole::Sum | PortRole::Difference | PortRole::Result | PortRole::Pins => true,
        _ => false,
    })
}

/// Beside `Ain`, `Bin` is an operand and no borrow.
fn forget_operand_b(ports: &mut [Group]) {
    for index in 0..ports.len() {
        let port = &ports[index];
        if port.side == Side::Input && port.role() == Some(PortRole::Borrow) {
            let sibling = port.label.replacen('b', "a", 1);
            if ports.iter().any(|other| other.label == sibling) {
                ports[index].naming = None;
            }
        }
    }
}

/// The label without its last number, and that number.
fn numbered(label: &str) -> Option<(String, u32)> {
    let end = label.rfind(|c: char| c.is_ascii_digit())? + 1;
    let stem = label[..end].trim_end_matches(|c: char| c.is_ascii_digit());
    let number = label[stem.len()..end].parse().ok()?;
    let rest = label[end..].trim_start_matches([')', ']', '}', '>']);
    Some((format!("{}{rest}", stem.trim_end_matches(['_', ' ', '(', '[', '{', '<', '-'])), number))
}

fn gathered(ports: &[Group]) -> Vec<Group> {
    struct Member {
        number: u32,
        port: usize,
    }
    let mut runs: IndexMap<(String, Side), Vec<Member>> = IndexMap::new();
    for (index, port) in ports.iter().enumerate().filter(|(_, port)| !port.is_wide()) {
        if let Some((stem, number)) = numbered(&port.label) {
            runs.entry((stem, port.side)).or_default().push(Member { number, port: index });
        }
    }
    let mut groups: Vec<Option<Group>> = ports.iter().cloned().map(Some).collect();
    for ((label, side), mut members) in runs {
        members.sort_by_key(|member| member.number);
        if members.len() > 1 && members.windows(2).all(|pair| pair[0].number + 1 == pair[1].number) {
            let bits: Vec<usize> = members.iter().map(|member| ports[member.port].bits[0]).collect();
            let naming = naming(&label, side, bits.len());
            members.iter().for_each(|member| groups[member.port] = None);
            groups[members[0].port] = Some(Group { label, side, bits, naming, encoding: None, is_run: true });
        }
    }
    groups.into_iter().flatten().collect()
}
