//! Writing gate-level VHDL that is legal in 1993 and in 2008, with an entity for each distinct block.

use std::fmt::Write as _;
use std::io::{self, Write};

use foldhash::{HashMap, HashSet};

use crate::format::identifiers::Namer;
use crate::netlist::{Bounds, Contents, Delay, Direction, Gate, Net, Netlist, Op, Pin};
use crate::vhdl::is_ever_reserved;

const CONTEXT: &str = "library ieee;\nuse ieee.std_logic_1164.all;\n";
/// What the text itself needs, and a name of the circuit must not hide.
const NEEDED: [&str; 11] =
    ["ieee", "std", "work", "std_logic", "std_logic_vector", "fs", "ps", "ns", "us", "ms", "sec"];

/// The names of one entity, or those of all the entities.
struct Identifiers {
    namer: Namer,
    /// The plain names so far, in lower case.
    plain: HashSet<String>,
}

impl Identifiers {
    fn new() -> Identifiers {
        let namer = Namer::new(|c| c.is_ascii_graphic() && c != '\\');
        Identifiers { namer, plain: NEEDED.map(String::from).into_iter().collect() }
    }

    /// Between backslashes, unless it is a plain name that differs from the others in more than case.
    fn exact(&mut self, wanted: &str) -> String {
        let name = self.namer.fresh(wanted);
        let is_word = |part: &str| !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric());
        let is_legal = name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.split('_').all(is_word);
        let folded = name.to_ascii_lowercase();
        if is_legal && !is_ever_reserved(&folded) && self.plain.insert(folded) { name } else { format!("\\{name}\\") }
    }

    /// For what no other file refers to: `stage[3].c` becomes `stage_3_c`.
    fn near(&mut self, wanted: &str) -> String {
        let words: Vec<&str> =
            wanted.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        self.exact(&words.join("_"))
    }
}

/// A vector's indices cannot be negative.
fn natural(bounds: Option<Bounds>) -> Option<Bounds> {
    bounds.map(|bounds| if bounds.msb.min(bounds.lsb) < 0 { Bounds::of(bounds.width()) } else { bounds })
}

fn subtype(bounds: Option<Bounds>) -> String {
    match natural(bounds) {
        Some(Bounds { msb, lsb }) => {
            format!("std_logic_vector({msb} {} {lsb})", if msb >= lsb { "downto" } else { "to" })
        }
        None => "std_logic".into(),
    }
}

fn element(name: &str, bounds: Option<Bounds>, offset: usize) -> String {
    natural(bounds).map_or_else(|| name.into(), |bounds| format!("{name}({})", bounds.index(offset)))
}

fn pins<'a>(contents: &'a Contents) -> impl Iterator<Item = &'a Pin> {
    contents.inputs.iter().chain(&contents.outputs)
}

/// An entity as its users see it.
#[derive(Clone, Default)]
struct Interface {
    name: String,
    ports: Vec<String>,
}

/// An entity and its architecture, but for the entity's name.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Text {
    ports: String,
    architecture: String,
}

impl Text {
    fn write(&self, name: &str, out: &mut dyn Write) -> io::Result<()> {
        let Text { ports, architecture } = self;
        write!(
            out,
            "{CONTEXT}\nentity {name} is\n{ports}end entity;\n\narchitecture gates of {name} is\n{architecture}"
        )
    }
}

/// One architecture while it is written.
struct Body<'a> {
    netlist: &'a Netlist,
    identifiers: Identifiers,
    spelled: HashMap<Net, String>,
    declarations: String,
    scalars: Vec<String>,
}

impl Body<'_> {
    fn net(&mut self, net: Net) -> String {
        if !self.spelled.contains_key(&net) {
            let name = self.identifiers.exact(&format!("n{}", self.scalars.len()));
            self.scalars.push(name.clone());
            self.spelled.insert(net, name);
        }
        self.spelled[&net].clone()
    }

    /// Declares the author's signals, where their nets have no name yet.
    fn signals(&mut self, contents: &Contents, used: &HashSet<Net>) {
        for signal in contents.signals.iter().filter(|signal| signal.direction == Direction::Internal) {
            let nets = self.netlist.signal_nets(signal);
            let is_new = |net: &Net| used.contains(net) && !self.spelled.contains_key(net);
            let new: Vec<(usize, Net)> = nets.iter().copied().enumerate().filter(|(_, net)| is_new(net)).collect();
            if !new.is_empty() {
                let name = self.identifiers.near(&self.netlist.names[signal.name]);
                _ = writeln!(self.declarations, "  signal {name} : {};", subtype(signal.bounds));
                self.spelled.extend(new.into_iter().map(|(offset, net)| (net, element(&name, signal.bounds, offset))));
            }
        }
    }

    fn time(&self, ticks: u32) -> String {
        let above_femto = (self.netlist.time_unit.unwrap_or(-9) + 15) as u32;
        let unit = ["fs", "ps", "ns", "us", "ms", "sec"][above_femto as usize / 3];
        format!("{} {unit}", u64::from(ticks) * 10u64.pow(above_femto % 3))
    }

    fn gate(&mut self, gate: Gate) -> String {
        let inputs: Vec<String> = gate.inputs().iter().map(|&net| self.net(net)).collect();
        let (op, is_inverted) = gate.kind().meaning();
        let (plain, inverted) = match op {
            Op::And => (" and ", " nand "),
            Op::Or => (" or ", " nor "),
            Op::Xor => (" xor ", " xnor "),
        };
        let value = match &inputs[..] {
            _ if !is_inverted => inputs.join(plain),
            [only] => format!("not {only}"),
            [_, _] => inputs.join(inverted),
            _ => format!("not ({})", inputs.join(plain)),
        };
        let waveform = match gate.delay() {
            _ if !self.netlist.has_delays => value,
            Delay { rise, fall } if rise == fall => format!("{value} after {}", self.time(rise)),
            Delay { rise, fall } => {
                let (rise, fall) = (self.time(rise), self.time(fall));
                format!("{value} after {rise} when std_logic'({value}) = '1' else {value} after {fall}")
            }
        };
        format!("  {} <= {waveform};\n", self.net(gate.output()))
    }

    fn instance(&mut self, label: &str, interface: &Interface, contents: &Contents) -> String {
        let mut map = Vec::new();
        for (port, pin) in interface.ports.iter().zip(pins(contents)) {
            for (offset, &net) in pin.nets.iter().enumerate().rev() {
                map.push(format!("{} => {}", element(port, pin.bounds, offset), self.net(net)));
            }
        }
        let lines: Vec<String> = map.chunks(6).map(|line| line.join(", ")).collect();
        let map = if map.is_empty() { String::new() } else { format!(" port map ({})", lines.join(",\n    ")) };
        format!("  {} : entity work.{}{map};\n", self.identifiers.near(label), interface.name)
    }
}

/// The text of a block, and its ports' names.
fn entity(netlist: &Netlist, hierarchy: &[Contents], interfaces: &[Interface], block: usize) -> (Text, Vec<String>) {
    let contents = &hierarchy[block];
    let constants = [(Net::ZERO, "'0'"), (Net::ONE, "'1'"), (Net::X, "'X'")];
    let spelled = constants.into_iter().map(|(net, text)| (net, text.into())).collect();
    let mut body =
        Body { netlist, identifiers: Identifiers::new(), spelled, declarations: String::new(), scalars: Vec::new() };
    let gates = contents.gates.iter().map(|&gate| netlist.gate(gate as usize));
    let inner = contents.blocks.iter().map(|&inner| (inner as usize, &hierarchy[inner as usize]));

    // VHDL-93 cannot read an `out` port, so one drives its net's name only where nothing else needs that net.
    let mut read: HashSet<Net> = gates.clone().flat_map(|gate| gate.inputs()).copied().collect();
    read.extend(inner.clone().flat_map(|(_, inner)| &inner.inputs).flat_map(|pin| &pin.nets));
    let mut leaving = HashSet::default();
    read.extend(contents.outputs.iter().flat_map(|pin| &pin.nets).filter(|&&net| !leaving.insert(net)));
    let (mut names, mut clauses, mut copies) = (Vec::new(), Vec::new(), Vec::new());
    for (at, pin) in pins(contents).enumerate() {
        let (name, is_input) = (body.identifiers.exact(&pin.name), at < contents.inputs.len());
        clauses.push(format!("    {name} : {} {}", if is_input { "in" } else { "out" }, subtype(pin.bounds)));
        for (offset, &net) in pin.nets.iter().enumerate() {
            let bit = element(&name, pin.bounds, offset);
            if is_input || !(read.contains(&net) || body.spelled.contains_key(&net)) {
                body.spelled.insert(net, bit);
            } else {
                copies.push((bit, net));
            }
        }
        names.push(name);
    }
    body.signals(contents, &read);

    // Each statement stands where its first gate does, so that the text follows the flow of the signals.
    let mut statements: Vec<(Net, String)> = gates.map(|gate| (gate.output(), body.gate(gate))).collect();
    for (index, inner) in inner {
        let first = inner.outputs.iter().flat_map(|pin| &pin.nets).min().copied().unwrap_or(Net::ZERO);
        statements.push((first, body.instance(&netlist.names[netlist.blocks[index].name], &interfaces[index], inner)));
    }
    statements.sort_by_key(|&(first, _)| first);
    let mut statements: String = statements.into_iter().map(|(_, statement)| statement).collect();
    for (bit, net) in copies {
        _ = writeln!(statements, "  {bit} <= {};", body.net(net));
    }
    let scalars: String =
        body.scalars.chunks(12).map(|names| format!("  signal {} : std_logic;\n", names.join(", "))).collect();
    let ports = if clauses.is_empty() { String::new() } else { format!("  port (\n{}\n  );\n", clauses.join(";\n")) };
    (
        Text { ports, architecture: format!("{}{scalars}begin\n{statements}end architecture;\n", body.declarations) },
        names,
    )
}

pub(crate) fn write(netlist: &Netlist, out: &mut dyn Write) -> io::Result<()> {
    let hierarchy = netlist.hierarchy();
    let mut interfaces = vec![Interface::default(); hierarchy.len()];
    let (mut entity_names, mut written) = (Identifiers::new(), HashMap::<(&str, Text), String>::default());
    let top = entity_names.near(netlist.name());
    // A block comes after the one around it, and an entity must be written before it is used.
    for (block, contents) in hierarchy.iter().enumerate().skip(1).rev() {
        if contents.gates.is_empty() && contents.blocks.is_empty() {
            continue;
        }
        let (text, ports) = entity(netlist, &hierarchy, &interfaces, block);
        let key = (&netlist.names[netlist.blocks[block].module], text);
        if !written.contains_key(&key) {
            let name = entity_names.near(key.0);
            key.1.write(&name, out)?;
            writeln!(out)?;
            written.insert(key.clone(), name);
        }
        interfaces[block] = Interface { name: written[&key].clone(), ports };
    }
    entity(netlist, &hierarchy, &interfaces, 0).0.write(&top, out)
}
