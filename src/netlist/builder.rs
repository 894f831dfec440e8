//! Drawing a circuit gate by gate.

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, Sources, Span, words};
use crate::limits::{self, Deadline};
use crate::number::Encoding;

use super::gate::GateData;
use super::names::{Name, Names};
use super::{Block, Bounds, Delay, Direction, GateKind, Label, NameOrigin, Net, Port, Signal, Stamp, bit_name};

/// What drives a builder's net.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Constant,
    Input,
    Gate(u32),
    /// Not driven yet.
    Open,
    /// Another name for `source`, made so at `span`.
    Joined {
        source: Net,
        span: Span,
    },
}

/// A use of another builder's circuit, which is copied in only once the whole is known to be within the limits.
#[derive(Clone, Debug)]
pub(super) struct Instance {
    pub module: Arc<Builder>,
    pub block: u32,
    pub inputs: Vec<Net>,
    pub first_output: Net,
}

/// A net of which a reader wants to know whether it can be x, once all instances have been copied in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Watch {
    pub net: Net,
    pub span: Span,
    /// Open nets that are to carry the answer.
    pub rails: Option<[Net; 2]>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Size {
    gates: usize,
    /// All else, in units of roughly 16 bytes.
    parts: usize,
}

/// Which gates survive [`Builder::finish`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Keep {
    /// All that were drawn, and the inferred ones that those or a named net depend on.
    #[default]
    Drawn,
    /// Only those that an output depends on.
    Live,
}

/// Draws a [`Netlist`](crate::Netlist).
///
/// Gates are kept exactly as drawn. No method fails: the first mistake is remembered, and
/// [`finish`](Builder::finish) returns it.
///
/// ```
/// use carrychain::{Builder, TruthTable};
///
/// let mut builder = Builder::new("half_adder");
/// let (a, b) = (builder.input("a"), builder.input("b"));
/// let (sum, carry) = (builder.xor(a, b), builder.and(a, b));
/// builder.output("s", sum);
/// builder.output("cout", carry);
/// let netlist = builder.finish()?;
/// assert_eq!(TruthTable::new(&netlist)?.to_string().lines().last(), Some("1 1 | 0 1"));
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    pub(super) nodes: Vec<Node>,
    pub(super) gates: Vec<GateData>,
    pub(super) pins: Vec<Net>,
    pub(super) blocks: Vec<Block>,
    pub(super) signals: Vec<Signal>,
    pub(super) signal_nets: Vec<Net>,
    pub(super) names: Names,
    pub(super) instances: Vec<Instance>,
    /// Of all that is inside the instances.
    nested: Size,
    /// The deepest nesting of instances below this builder.
    height: usize,
    error: Option<Diagnostic>,
    pub(crate) watches: Vec<Watch>,
    /// Whether any instance has a watch, however deep.
    has_nested_watches: bool,
    pub(crate) inputs: Vec<Port>,
    pub(crate) outputs: Vec<Port>,
    pub(crate) stamp: Stamp,
    pub(crate) has_delays: bool,
    pub(crate) keep: Keep,
    pub(crate) plan: Option<Arc<super::plan::Plan>>,
    pub(crate) sources: Sources,
}

impl Builder {
    /// Starts a circuit with this name.
    pub fn new(name: &str) -> Builder {
        let mut names = Names::default();
        let name = names.add(name);
        Builder {
            nodes: vec![Node::Constant; Net::CONSTANTS],
            gates: Vec::new(),
            pins: Vec::new(),
            blocks: vec![Block { name, module: name, parent: 0, depth: 0, span: Span::NONE }],
            signals: Vec::new(),
            signal_nets: Vec::new(),
            names,
            instances: Vec::new(),
            nested: Size::default(),
            height: 0,
            error: None,
            watches: Vec::new(),
            has_nested_watches: false,
            inputs: Vec::new(),
            outputs: Vec::new(),
            stamp: Stamp::default(),
            has_delays: false,
            keep: Keep::default(),
            plan: None,
            sources: Sources::default(),
        }
    }

    /// Adds a one-bit input.
    pub fn input(&mut self, name: &str) -> Net {
        self.input_port(name, None, None)[0]
    }

    /// Adds an input bus and gives its nets, low bit first.
    pub fn input_bus(&mut self, name: &str, width: usize) -> Vec<Net> {
        if self.is_bus_width(name, width) { self.input_port(name, Some(Bounds::of(width)), None) } else { Vec::new() }
    }

    /// Adds a one-bit output.
    pub fn output(&mut self, name: &str, net: Net) {
        self.output_port(name, &[net], None, None);
    }

    /// Adds an output bus from its nets, low bit first.
    pub fn output_bus(&mut self, name: &str, nets: &[Net]) {
        if self.is_bus_width(name, nets.len()) {
            self.output_port(name, nets, Some(Bounds::of(nets.len())), None);
        }
    }

    /// Adds a gate and gives the net that it drives.
    pub fn gate(&mut self, kind: GateKind, inputs: &[Net]) -> Net {
        self.named_gate("", kind, inputs)
    }

    /// Adds a two-input AND gate.
    pub fn and(&mut self, a: Net, b: Net) -> Net {
        self.gate(GateKind::And, &[a, b])
    }

    /// Adds a two-input OR gate.
    pub fn or(&mut self, a: Net, b: Net) -> Net {
        self.gate(GateKind::Or, &[a, b])
    }

    /// Adds a two-input XOR gate.
    pub fn xor(&mut self, a: Net, b: Net) -> Net {
        self.gate(GateKind::Xor, &[a, b])
    }

    /// Adds an inverter.
    pub fn not(&mut self, a: Net) -> Net {
        self.gate(GateKind::Not, &[a])
    }

    /// Adds a named net that gates can read now and [`connect`](Builder::connect) drives later.
    pub fn wire(&mut self, name: &str) -> Net {
        let net = self.open();
        self.label(name, &[net]);
        net
    }

    /// Drives `wire` from `source`. A wire takes one driver, and other nets have theirs already.
    pub fn connect(&mut self, wire: Net, source: Net) {
        if !self.owns(&[wire, source]) {
            return;
        }
        let (first, driver) = match self.nodes[wire.index()] {
            Node::Open => {
                self.nodes[wire.index()] = Node::Joined { source, span: self.stamp.span };
                return;
            }
            Node::Joined { source, span } => (span, self.describe(source)),
            Node::Gate(gate) => (self.gates[gate as usize].stamp.span, self.describe(wire)),
            Node::Input | Node::Constant => {
                let port = self.inputs.iter().find(|port| port.nets.contains(&wire));
                (port.map_or(Span::NONE, |port| port.span), self.describe(wire))
            }
        };
        let name = self.name_of(wire).map_or_else(|| "a net".into(), |name| format!("net `{name}`"));
        let error = Diagnostic::new(format!("{name} has two drivers: {driver} and {}", self.describe(source)));
        self.fail(error.label(self.stamp.span, "the second driver").label(first, "the first driver"));
    }

    /// Names a net, or a bus low bit first, in the current block.
    pub fn label(&mut self, name: &str, nets: &[Net]) {
        if self.is_bus_width(name, nets.len()) {
            self.signal(name, nets, Bounds::if_bus(nets.len()), Direction::Internal);
        }
    }

    /// Puts what `draw` adds into a block: an instance called `name` of something called `module`. Blocks nest.
    pub fn block<T>(&mut self, name: &str, module: &str, draw: impl FnOnce(&mut Builder) -> T) -> T {
        let outer = self.enter(name, module);
        let result = draw(self);
        self.stamp.block = outer;
        result
    }

    /// Gives the gates that follow this delay. Gates that were given none then take no time.
    pub fn set_delay(&mut self, delay: Delay) {
        self.stamp.delay = delay;
        self.has_delays = true;
    }

    /// Records that the gates that follow were written at this line of this file.
    pub fn set_place(&mut self, file: &str, line: usize) {
        match self.sources.add_from_line(file, line, String::new()) {
            Ok(source) => self.stamp.span = source.start(),
            Err(error) => self.fail(error),
        }
    }

    pub(crate) fn module_name(&self) -> &str {
        &self.names[self.blocks[0].module]
    }

    /// Opens a block and gives the one to go back to.
    pub(crate) fn enter(&mut self, name: &str, module: &str) -> u32 {
        let parent = self.stamp.block;
        let depth = self.blocks[parent as usize].depth + 1;
        let name = self.names.add(name);
        let module = self.names.add(module);
        self.stamp.block = self.blocks.len() as u32;
        self.blocks.push(Block { name, module, parent, depth, span: self.stamp.span });
        parent
    }

    pub(crate) fn input_port(&mut self, name: &str, bounds: Option<Bounds>, encoding: Option<Encoding>) -> Vec<Net> {
        let nets: Vec<Net> = (0..bounds.map_or(1, Bounds::width)).map(|_| self.node(Node::Input)).collect();
        self.inputs.push(Port {
            name: name.into(),
            nets: nets.clone(),
            bounds,
            encoding,
            span: self.stamp.span,
            label: Label::Name,
        });
        nets
    }

    pub(crate) fn output_port(&mut self, name: &str, nets: &[Net], bounds: Option<Bounds>, encoding: Option<Encoding>) {
        if self.owns(nets) {
            self.outputs.push(Port {
                name: name.into(),
                nets: nets.into(),
                bounds,
                encoding,
                span: self.stamp.span,
                label: Label::Name,
            });
        }
    }

    pub(crate) fn named_gate(&mut self, name: &str, kind: GateKind, inputs: &[Net]) -> Net {
        if inputs.is_empty() || (kind.is_unary() && inputs.len() != 1) {
            let wanted = if kind.is_unary() { "one input" } else { "at least one input" };
            let given = inputs.len();
            self.fail(Diagnostic::new(format!("`{kind}` takes {wanted}, not {given}")));
        }
        if !self.owns(inputs) || !self.has_room(1, inputs.len()) {
            return Net::X;
        }
        let name = if name.is_empty() { Name::default() } else { self.names.add(name) };
        let first_pin = self.pins.len() as u32;
        let pins = inputs.len() as u32;
        self.pins.extend_from_slice(inputs);
        self.gates.push(GateData { kind, first_pin, pins, name, stamp: self.stamp });
        self.node(Node::Gate(self.gates.len() as u32 - 1))
    }

    /// A net with no name and no driver yet.
    pub(crate) fn open(&mut self) -> Net {
        self.node(Node::Open)
    }

    pub(crate) fn is_open(&self, net: Net) -> bool {
        matches!(self.nodes[net.index()], Node::Open)
    }

    pub(crate) fn signal(&mut self, name: &str, nets: &[Net], bounds: Option<Bounds>, direction: Direction) {
        self.add_signal(name, nets, bounds, direction, NameOrigin::Author);
    }

    /// Names inner nets, where the name need not be the author's.
    pub(crate) fn label_from(&mut self, origin: NameOrigin, name: &str, nets: &[Net]) {
        self.add_signal(name, nets, Bounds::if_bus(nets.len()), Direction::Internal, origin);
    }

    fn add_signal(
        &mut self,
        name: &str,
        nets: &[Net],
        bounds: Option<Bounds>,
        direction: Direction,
        origin: NameOrigin,
    ) {
        if self.owns(nets) && self.has_room(0, nets.len()) {
            let name = self.names.add(name);
            let first_net = self.signal_nets.len() as u32;
            self.signal_nets.extend_from_slice(nets);
            let Stamp { block, span, .. } = self.stamp;
            self.signals.push(Signal { name, block, first_net, bounds, direction, origin, span });
        }
    }

    /// Places a copy of `module`, given a net for each of its input bits, and gives a net for each output bit.
    pub(crate) fn instantiate(&mut self, name: &str, module: &Arc<Builder>, inputs: Vec<Net>) -> Vec<Net> {
        let first_output = Net(self.nodes.len() as u32);
        let outputs = module.outputs.iter().flat_map(|port| &port.nets).map(|_| self.open()).collect();
        self.height = self.height.max(module.height + 1);
        if self.height > limits::NESTING {
            self.exceed(format!("modules are nested more than {} deep", limits::NESTING));
        }
        let Size { gates, parts } = module.size();
        if self.has_room(gates, parts) {
            self.nested.gates += gates;
            self.nested.parts += parts;
            self.has_delays |= module.has_delays;
            self.has_nested_watches |= module.has_watches();
            let outer = self.enter(name, module.module_name());
            let block = std::mem::replace(&mut self.stamp.block, outer);
            self.instances.push(Instance { module: module.clone(), block, inputs, first_output });
        }
        outputs
    }

    /// The kind and inputs of the gate whose own output `net` is.
    pub(crate) fn gate_at(&self, net: Net) -> Option<(GateKind, &[Net])> {
        let Node::Gate(gate) = self.nodes[net.index()] else { return None };
        let gate = &self.gates[gate as usize];
        Some((gate.kind, gate.inputs(&self.pins)))
    }

    pub(crate) fn has_watches(&self) -> bool {
        self.has_nested_watches || !self.watches.is_empty()
    }

    pub(crate) fn instance_count(&self) -> usize {
        self.instances.len()
    }

    /// A net above all that exist so far.
    pub(crate) fn next_net(&self) -> Net {
        Net(self.nodes.len() as u32)
    }

    /// `net` after `delay`. A drawn gate from `since` on takes the delay itself; anything else gets a buffer.
    pub(crate) fn delayed(&mut self, net: Net, delay: Delay, since: Net) -> Net {
        self.has_delays = true;
        let own = |builder: &Builder, net: Net| {
            if let Node::Gate(gate) = builder.nodes[net.index()] { Some(gate as usize) } else { None }
        };
        let net = match own(self, net).filter(|&gate| net >= since && !self.gates[gate].stamp.inferred) {
            None if delay != Delay::default() => self.gate(GateKind::Buf, &[net]),
            _ => net,
        };
        if let Some(gate) = own(self, net).filter(|_| net >= since) {
            self.gates[gate].stamp.delay = delay;
        }
        net
    }

    /// Gives the first mistake so far, or says that time has run out, so that a reader can stop early.
    pub(crate) fn check(&self) -> Result<()> {
        match &self.error {
            Some(error) => Err(error.clone()),
            None => Deadline::current().check(),
        }
    }

    pub(crate) fn fail(&mut self, error: Diagnostic) {
        self.error.get_or_insert(error.or_at(self.stamp.span));
    }

    fn exceed(&mut self, message: String) {
        self.fail(Diagnostic::new(message).of_kind(DiagnosticKind::PastLimit));
    }

    /// Whether so many more gates and parts stay within the limits; if not, that is the builder's mistake.
    pub(crate) fn has_room(&mut self, gates: usize, parts: usize) -> bool {
        if self.error.is_some() {
            return false;
        }
        // The clock is slower than a gate, so it is read only now and then.
        if (parts > 64 || self.gates.len().is_multiple_of(256))
            && let Err(late) = Deadline::current().check()
        {
            self.fail(late);
        }
        let size = self.size();
        if size.gates.saturating_add(gates) > limits::GATES {
            let limit = words::grouped(limits::GATES);
            self.exceed(format!("the circuit has more than {limit} gates, which is the limit"));
        } else if size.parts.saturating_add(parts) > limits::PARTS {
            let limit = words::grouped(limits::PARTS);
            self.exceed(format!("the circuit has more wires and blocks than the limit of {limit}"));
        }
        self.error.is_none()
    }

    /// Once flattened.
    fn size(&self) -> Size {
        let lists = (self.pins.len() + self.signal_nets.len()) / 4 + self.names.bytes() / 16;
        let records =
            2 * (self.blocks.len() + self.signals.len() + self.inputs.len() + self.outputs.len() + self.watches.len());
        Size {
            gates: self.gates.len() + self.nested.gates,
            parts: self.nodes.len() + lists + records + self.nested.parts,
        }
    }

    fn node(&mut self, node: Node) -> Net {
        self.nodes.push(node);
        Net(self.nodes.len() as u32 - 1)
    }

    fn owns(&mut self, nets: &[Net]) -> bool {
        let owned = nets.iter().all(|net| net.index() < self.nodes.len());
        if !owned {
            self.fail(Diagnostic::new("a net from another builder was used"));
        }
        owned
    }

    fn is_bus_width(&mut self, name: &str, width: usize) -> bool {
        let fine = (1..=limits::BUS_BITS).contains(&width);
        if !fine {
            let limit = words::grouped(limits::BUS_BITS);
            self.exceed(format!("bus `{name}` has {width} bits, but a bus has 1 to {limit}"));
        }
        fine
    }

    fn name_of(&self, net: Net) -> Option<String> {
        let ports = self.inputs.iter().chain(&self.outputs).map(|port| (&port.name[..], port.bounds, &port.nets[..]));
        let signals = self.signals.iter().map(|s| (&self.names[s.name], s.bounds, s.nets(&self.signal_nets)));
        let mut all = ports.chain(signals);
        all.find_map(|(name, bounds, nets)| Some(bit_name(name, bounds, nets.iter().position(|&n| n == net)?)))
    }

    /// Says what `source` is, as a driver.
    fn describe(&self, source: Net) -> String {
        if let Some(value) = source.constant() {
            return format!("the constant {value}");
        }
        match (self.nodes[source.index()], self.name_of(source)) {
            (Node::Gate(gate), _) => {
                let GateData { kind, name, .. } = self.gates[gate as usize];
                match &self.names[name] {
                    "" => format!("{} `{kind}` gate", if kind.name().starts_with(['n', 'b']) { "a" } else { "an" }),
                    name => format!("`{kind}` gate `{name}`"),
                }
            }
            (Node::Input, Some(name)) => format!("the input `{name}`"),
            (_, Some(name)) => format!("`{name}`"),
            (_, None) => match self.instances.iter().rfind(|instance| instance.first_output <= source) {
                Some(instance) => format!("instance `{}`", &self.names[self.blocks[instance.block as usize].name]),
                None => "a wire".into(),
            },
        }
    }
}
