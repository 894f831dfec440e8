//! From a canvas to a module. Gates, instances and wires are named by their position, so that they can be found again.

use foldhash::{HashMap, HashSet};

use super::drivers::{self, Driver, Origin};
use super::nodes::{Node, WiredPart};
use super::{BareInput, Kind, Part, Wired, behaviour, panel, probe_name};
use crate::arith::{GateSet, Gates};
use crate::diagnostic::Result;
use crate::format::identifiers::Namer;
use crate::netlist::{Bounds, Builder, NameOrigin, Net};
use crate::number::Encoding;

#[derive(Clone, Copy)]
pub(super) enum Usage<'a> {
    Top,
    /// As a subcircuit, with whether each bit of its inputs floats.
    Inside {
        floating: &'a [bool],
    },
}

/// A canvas while it is built, with a net for each node.
pub(super) struct Sheet<'a> {
    pub wired: &'a Wired,
    usage: Usage<'a>,
    nets: Vec<Net>,
}

pub(super) fn circuit(wired: &Wired, usage: Usage) -> Result<Builder> {
    let mut builder = Builder::new(&wired.canvas.name);
    let sheet = Sheet { wired, usage, nets: (0..wired.nodes.count).map(|_| builder.open()).collect() };
    let mut shown = sheet.port_nodes();
    sheet.name_wires(&mut builder, shown.clone());

    let on_outputs: HashSet<Node> = wired.parts().flat_map(WiredPart::output_bits).collect();
    let mut names = PortNames::new();
    let mut input_bits = 0;
    let mut sources: HashMap<Node, Net> = HashMap::default();
    let g = &mut Gates::new(&mut builder, GateSet::Full);
    for placed in wired.parts() {
        let WiredPart { part, pins } = placed;
        g.builder.stamp.span = part.span;
        match part.kind {
            Kind::Input { .. } => {
                let port = g.builder.input_port(&names.next(part, "in"), Bounds::if_bus(pins[0].len()), encoding(part));
                let pulled = sheet.pulled_input(&pins[0], port, input_bits);
                input_bits += pins[0].len();
                sheet.drive(g.builder, placed, pulled, &mut sources);
            }
            Kind::Output => {
                let bounds = Bounds::if_bus(pins[0].len());
                g.builder.output_port(&names.next(part, "out"), &sheet.nets(&pins[0]), bounds, encoding(part));
            }
            Kind::Lamp { is_active_low } => {
                let node = pins[0][0];
                if matches!(usage, Usage::Top) && on_outputs.contains(&node) && shown.insert(node) {
                    let mut lit = sheet.nets[node];
                    if is_active_low {
                        lit = g.inferred(&behaviour::name(part, "led"), "led", |g| g.not(lit));
                    }
                    g.builder.output_port(&names.next(part, "led"), &[lit], None, None);
                }
            }
            Kind::Switches(switches) => {
                let mut on = vec![Net::from(switches.starts_on); pins.len()];
                if matches!(usage, Usage::Top) {
                    on = (0..pins.len()).map(|pin| g.builder.input(&names.of_switch(part, pin))).collect();
                }
                let levels = switches.levels(g, placed, on);
                sheet.drive(g.builder, placed, levels, &mut sources);
            }
            Kind::Contact => {
                let closed = match usage {
                    Usage::Top => g.builder.input(&names.next(part, "in")),
                    Usage::Inside { .. } => Net::ZERO,
                };
                let levels = panel::contact(g, &sheet, placed, closed);
                sheet.drive(g.builder, placed, levels, &mut sources);
            }
            _ => {
                let results = behaviour::results(g, &sheet, placed)?;
                sheet.drive(g.builder, placed, results, &mut sources);
            }
        }
        g.builder.check()?;
    }
    for (node, &value) in wired.pulls.iter().filter(|(node, _)| !sources.contains_key(node)) {
        g.builder.connect(sheet.nets[*node], value);
    }
    if matches!(usage, Usage::Top) && g.builder.outputs.is_empty() {
        sheet.output_displays(g, &mut names);
    }
    if wired.canvas.rules.tests_probes {
        sheet.name_probes(&mut builder);
    }
    if super::plan::can_show(&wired.canvas) {
        builder.set_plan(super::plan::of(wired), &sheet.nets);
    }
    if matches!(usage, Usage::Top) {
        super::caption::label_ports(&wired.canvas, &mut builder);
    }
    Ok(builder)
}

fn encoding(port: &Part) -> Option<Encoding> {
    (port.is_signed && port.pins[0].width > 1).then_some(Encoding::Twos)
}

/// The pins that a wire may be named after, best first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Namesake {
    Tunnel,
    Driver,
    Reader,
}

impl Sheet<'_> {
    pub fn nets(&self, nodes: &[Node]) -> Vec<Net> {
        nodes.iter().map(|&node| self.nets[node]).collect()
    }

    /// Whether the node carries the floating value, in a tool that has one.
    pub fn floats(&self, node: Node) -> bool {
        self.is_undriven(node) && self.wired.canvas.rules.has_floating
    }

    pub fn is_undriven(&self, node: Node) -> bool {
        match (self.wired.drivers[node], self.usage) {
            (Driver::Nothing, _) => true,
            (Driver::Input(bit), Usage::Inside { floating }) => floating[bit],
            (Driver::Input(_), Usage::Top) | (Driver::Part, _) => false,
        }
    }

    /// What these nodes carry while their driver lets go of them.
    pub fn released(&self, nodes: &[Node]) -> Vec<Net> {
        nodes.iter().map(|node| self.wired.pulls.get(node).copied().unwrap_or(Net::X)).collect()
    }

    /// The nets of an input whose bits start at `first`, with the pull of its wire in place of each that floats.
    fn pulled_input(&self, nodes: &[Node], mut nets: Vec<Net>, first: usize) -> Vec<Net> {
        let Usage::Inside { floating } = self.usage else { return nets };
        for (bit, node) in nodes.iter().enumerate().filter(|(bit, _)| floating[first + bit]) {
            nets[bit] = self.wired.pulls.get(node).copied().unwrap_or(nets[bit]);
        }
        nets
    }

    fn output_displays(&self, g: &mut Gates, names: &mut PortNames) {
        for placed in self.wired.parts() {
            let Kind::Display(display) = placed.part.kind else { continue };
            g.builder.stamp.span = placed.part.span;
            let Some(reading) = display.reading(g, self, placed) else { continue };
            let name = names.next(placed.part, if display.has_segments { "segments" } else { "digit" });
            g.builder.output_bus(&name, &reading.digit);
            if let Some(point) = reading.point {
                g.builder.output(&names.namer.fresh(&format!("{name}_point")), point);
            }
        }
    }

    /// These names come last, so that a wire keeps the one that it has.
    fn name_probes(&self, builder: &mut Builder) {
        for WiredPart { part, pins } in self.wired.parts() {
            if matches!(part.kind, Kind::Probe | Kind::Lamp { .. }) && !part.label.is_empty() && !pins[0].is_empty() {
                builder.stamp.span = part.span;
                builder.label(&probe_name(&part.label), &self.nets(&pins[0]));
            }
        }
    }

    /// Whether nothing at all is attached to the pin.
    pub fn is_bare(&self, part: &Part, pin: usize) -> bool {
        !self.wired.nodes.touched.contains(&part.point(pin))
    }

    fn port_nodes(&self) -> HashSet<Node> {
        let ports = self.wired.parts().filter(|placed| matches!(placed.part.kind, Kind::Input { .. } | Kind::Output));
        ports.flat_map(|port| port.pins[0].iter().copied()).collect()
    }

    fn namesake(&self, part: &Part, pin: usize) -> Option<Namesake> {
        let ignores_bare = self.wired.canvas.rules.bare_input == BareInput::Ignored;
        match part.kind {
            Kind::Tunnel => Some(Namesake::Tunnel),
            Kind::Splitter(_) | Kind::Probe | Kind::Display(_) | Kind::Pull(_) => None,
            _ if part.pins[pin].drives => Some(Namesake::Driver),
            Kind::Gate(_) if ignores_bare && self.is_bare(part, pin) => None,
            _ => Some(Namesake::Reader),
        }
    }

    /// Names every wire that has a node outside `named`.
    fn name_wires(&self, builder: &mut Builder, mut named: HashSet<Node>) {
        for wanted in [Namesake::Tunnel, Namesake::Driver, Namesake::Reader] {
            for WiredPart { part, pins } in self.wired.parts() {
                for (pin, nodes) in pins.iter().enumerate() {
                    if self.namesake(part, pin) != Some(wanted) || nodes.iter().all(|node| named.contains(node)) {
                        continue;
                    }
                    let has_label = wanted == Namesake::Tunnel && !part.label.is_empty();
                    let name = if has_label { part.label.clone() } else { format!("wire{}", part.point(pin)) };
                    let origin = if has_label { NameOrigin::Author } else { NameOrigin::Wire };
                    builder.stamp.span = part.span;
                    builder.label_from(origin, &name, &self.nets(nodes));
                    named.extend(nodes);
                }
            }
        }
    }

    /// Puts `results` on the part's outputs. `sources` holds what each node has been given so far.
    fn drive(&self, builder: &mut Builder, placed: WiredPart, results: Vec<Net>, sources: &mut HashMap<Node, Net>) {
        let rules = self.wired.canvas.rules;
        for ((node, origin), result) in placed.output_bits().zip(drivers::origins(placed, rules)).zip(results) {
            let result_floats = match origin {
                Origin::Nothing => rules.has_floating,
                Origin::Node(source) => self.floats(source),
                Origin::Part => false,
            };
            if result_floats && !self.floats(node) {
                // It yields to the wire's real driver.
                continue;
            }
            // Two equal constants do not fight.
            if sources.insert(node, result) != Some(result) {
                builder.connect(self.nets[node], result);
            }
        }
    }
}

struct PortNames {
    namer: Namer,
    /// How many unlabelled ports have had each stem.
    counts: HashMap<&'static str, usize>,
}

impl PortNames {
    fn new() -> PortNames {
        PortNames { namer: Namer::new(|c| !c.is_control()), counts: HashMap::default() }
    }

    /// The switches of a row are numbered from 1, as they are printed on it.
    fn of_switch(&mut self, row: &Part, pin: usize) -> String {
        let label = row.label.trim();
        if label.is_empty() || row.pins.len() == 1 {
            return self.next(row, "in");
        }
        self.namer.fresh(&format!("{label}{}", pin + 1))
    }

    /// The port's label, or else `stem` and a number.
    fn next(&mut self, port: &Part, stem: &'static str) -> String {
        let label = port.label.trim();
        if !label.is_empty() {
            return self.namer.fresh(label);
        }
        let count = self.counts.entry(stem).or_default();
        let name = self.namer.fresh(&format!("{stem}{count}"));
        *count += 1;
        name
    }
}
