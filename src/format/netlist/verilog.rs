//! Writing gate-level Verilog, with a module for each distinct block.

use std::collections::hash_map::Entry;
use std::fmt::Write as _;
use std::io::{self, Write};

use foldhash::{HashMap, HashSet};

use crate::format::identifiers::Namer;
use crate::netlist::{Bounds, Contents, Delay, Direction, Net, Netlist, Pin, walk};
use crate::verilog::escaped;

/// One module's names, escaped where they must be.
struct Identifiers(Namer);

impl Identifiers {
    fn new() -> Identifiers {
        // Preprocessors take quotes, backticks and comment marks for their own even inside an escaped name.
        Identifiers(Namer::new(|c| c.is_ascii_graphic() && !"`\"/".contains(c)))
    }

    fn fresh(&mut self, wanted: &str) -> String {
        escaped(&self.0.fresh(wanted))
    }
}

/// A module as its users see it.
#[derive(Clone, Default)]
struct Interface {
    name: String,
    ports: Vec<String>,
}

/// One module while it is written.
struct Body {
    identifiers: Identifiers,
    /// How each net is spelled here.
    spelled: HashMap<Net, String>,
    /// The buses declared, by their nets.
    buses: HashMap<Vec<Net>, String>,
    declarations: String,
    scalars: Vec<String>,
    assignments: String,
}

fn range(bounds: Option<Bounds>) -> String {
    bounds.map_or_else(String::new, |Bounds { msb, lsb }| format!("[{msb}:{lsb}] "))
}

impl Body {
    /// Declares a name for `nets`. Those that have one already drive it.
    fn name(&mut self, wanted: &str, nets: &[Net], bounds: Option<Bounds>) -> String {
        let name = self.identifiers.fresh(wanted);
        for (offset, &net) in nets.iter().enumerate() {
            let bit = bounds.map_or_else(|| name.clone(), |bounds| format!("{name}[{}]", bounds.index(offset)));
            match self.spelled.get(&net) {
                Some(source) => _ = writeln!(self.assignments, "  assign {bit} = {source};"),
                None => _ = self.spelled.insert(net, bit),
            }
        }
        self.buses.entry(nets.to_vec()).or_insert_with(|| name.clone());
        name
    }

    fn net(&mut self, net: Net) -> String {
        if !self.spelled.contains_key(&net) {
            let name = self.name(&format!("n{}", self.scalars.len()), &[net], None);
            self.scalars.push(name);
        }
        self.spelled[&net].clone()
    }

    /// An output must be connected to the nets' own names, not to a bus that is assigned from them.
    fn bus(&mut self, nets: &[Net]) -> String {
        let bits: Vec<String> = nets.iter().rev().map(|&net| self.net(net)).collect();
        match (&bits[..], self.buses.get(nets)) {
            ([bit], _) => bit.clone(),
            (_, Some(name))
                if bits.iter().all(|bit| bit.strip_prefix(name).is_some_and(|rest| rest.starts_with('['))) =>
            {
                name.clone()
            }
            _ => format!("{{{}}}", bits.join(", ")),
        }
    }
}

struct Text {
    /// From the port list on.
    body: String,
    ports: Vec<String>,
}

fn module(netlist: &Netlist, hierarchy: &[Contents], interfaces: &[Interface], block: usize) -> Text {
    let contents = &hierarchy[block];
    let constants = [Net::ZERO, Net::ONE, Net::X].map(|net| (net, netlist.net_name(net)));
    let mut body = Body {
        identifiers: Identifiers::new(),
        spelled: constants.into_iter().collect(),
        buses: HashMap::default(),
        declarations: String::new(),
        scalars: Vec::new(),
        assignments: String::new(),
    };
    let mut ports = Vec::new();
    let mut header = Vec::new();
    for (direction, pins) in [("input ", &contents.inputs), ("output", &contents.outputs)] {
        for Pin { name, nets, bounds } in pins {
            ports.push(body.name(name, nets, *bounds));
            header.push(format!("  {direction} {}{}", range(*bounds), ports[ports.len() - 1]));
        }
    }
    let gates = contents.gates.iter().map(|&gate| netlist.gate(gate as usize));
    let inner_pins = |inner: u32| hierarchy[inner as usize].inputs.iter().chain(&hierarchy[inner as usize].outputs);
    let mut visible: HashSet<Net> =
        gates.clone().flat_map(|gate| gate.inputs().iter().copied().chain([gate.output()])).collect();
    visible.extend(contents.blocks.iter().flat_map(|&inner| inner_pins(inner)).flat_map(|pin| &pin.nets));
    for signal in contents.signals.iter().filter(|signal| signal.direction == Direction::Internal) {
        let nets = netlist.signal_nets(signal);
        let named = |net: &Net| body.spelled.contains_key(net);
        if !nets.iter().all(named) && nets.iter().all(|net| named(net) || visible.contains(net)) {
            let name = body.name(&netlist.names[signal.name], nets, signal.bounds);
            match signal.bounds {
                Some(_) => _ = writeln!(body.declarations, "  wire {}{name};", range(signal.bounds)),
                None => body.scalars.push(name),
            }
        }
    }
    // Each statement stands where its first gate does, so that the text follows the flow of the signals.
    let mut statements: Vec<(u32, String)> = Vec::new();
    for gate in gates {
        let delay = match gate.delay() {
            _ if !netlist.has_delays => String::new(),
            Delay { rise, fall } if rise == fall => format!("#{rise} "),
            Delay { rise, fall } => format!("#({rise}, {fall}) "),
        };
        let name = if gate.name().is_empty() { String::new() } else { body.identifiers.fresh(gate.name()) + " " };
        let nets: Vec<String> = [gate.output()].iter().chain(gate.inputs()).map(|&net| body.net(net)).collect();
        statements.push((gate.output().0, format!("  {} {delay}{name}({});\n", gate.kind(), nets.join(", "))));
    }
    for &inner in &contents.blocks {
        let Interface { name: module, ports } = &interfaces[inner as usize];
        let name = body.identifiers.fresh(&netlist.names[netlist.blocks[inner as usize].name]);
        let connections: Vec<String> = ports
            .iter()
            .zip(inner_pins(inner))
            .map(|(port, pin)| format!(".{port}({})", body.bus(&pin.nets)))
            .collect();
        let first = hierarchy[inner as usize].outputs.iter().flat_map(|pin| &pin.nets).min().map_or(0, |net| net.0);
        statements.push((first, format!("  {module} {name} ({});\n", connections.join(", "))));
    }
    statements.sort_by_key(|&(first, _)| first);
    let mut text = format!(" (\n{}\n);\n{}", header.join(",\n"), body.declarations);
    body.scalars.chunks(12).for_each(|names| _ = writeln!(text, "  wire {};", names.join(", ")));
    if !body.scalars.is_empty() || !body.declarations.is_empty() {
        text.push('\n');
    }
    text.extend(statements.into_iter().map(|(_, statement)| statement));
    Text { body: text + &body.assignments + "endmodule\n", ports }
}

pub(crate) fn write(netlist: &Netlist, out: &mut dyn Write) -> io::Result<()> {
    if let Some(unit) = netlist.time_unit.filter(|_| netlist.has_delays) {
        let above_femto = (unit + 15) as usize;
        let unit =
            format!("{}{}", 10u32.pow(above_femto as u32 % 3), ["fs", "ps", "ns", "us", "ms", "s"][above_femto / 3]);
        writeln!(out, "`timescale {unit} / {unit}\n")?;
    }
    let hierarchy = netlist.hierarchy();
    let mut interfaces = vec![Interface::default(); hierarchy.len()];
    let mut module_names = Identifiers::new();
    // The name that was given to each module, by the one that it wanted and its text.
    let mut written: HashMap<(&str, String), String> = HashMap::default();
    let top = module_names.fresh(netlist.name());
    // Inner blocks first, so that a module's name is known before it is used.
    let inner = |block: usize| hierarchy[block].blocks.iter().map(|&inner| inner as usize);
    for block in walk::post_order(hierarchy.len(), inner(0), |block| inner(block).rev()) {
        let Text { body, ports } = module(netlist, &hierarchy, &interfaces, block);
        let wanted = &netlist.names[netlist.blocks[block].module];
        let name = match written.entry((wanted, body)) {
            Entry::Occupied(same) => same.get().clone(),
            Entry::Vacant(new) => {
                let name = module_names.fresh(wanted);
                let (_, body) = new.key();
                writeln!(out, "module {name}{body}")?;
                new.insert(name).clone()
            }
        };
        interfaces[block] = Interface { name, ports };
    }
    write!(out, "module {top}{}", module(netlist, &hierarchy, &interfaces, 0).body)
}
