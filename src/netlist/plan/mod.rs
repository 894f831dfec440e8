//! A circuit as its author drew it. It rides on the netlist to be shown and repaired: no gate depends on it.

mod geometry;

use std::sync::Arc;

use foldhash::HashMap;

use super::{Builder, Direction, GateKind, Net, Netlist, Signal, indexed};
use crate::diagnostic::Span;

pub(crate) use geometry::{Facing, Point, REACH, Rect};

/// One bit of wiring on a canvas. Each instance of the canvas has its own net there.
pub(crate) type Node = usize;

/// One canvas.
#[derive(Debug)]
pub(crate) struct Plan {
    /// The step of its editor's grid.
    pub grid: i32,
    pub parts: Vec<Part>,
    pub bundles: Vec<Bundle>,
    pub notes: Vec<Note>,
    /// For each wire that the module names, in order, the node of each bit. [`Builder::set_plan`] fills it in.
    pub signals: Vec<Vec<Option<Node>>>,
}

/// The wires that carry the same bits.
#[derive(Debug)]
pub(crate) struct Bundle {
    /// Low bit first; none if the wires reach no pin.
    pub nodes: Vec<Node>,
    pub wires: Vec<[Point; 2]>,
}

/// Free text.
#[derive(Clone, Debug)]
pub(crate) struct Note {
    pub text: String,
    /// The left end or the middle of the first line's baseline.
    pub at: Point,
    pub is_centred: bool,
    pub size: i32,
}

#[derive(Debug)]
pub(crate) struct Part {
    pub symbol: Symbol,
    pub label: String,
    pub at: Point,
    pub pose: Pose,
    /// Inputs come before outputs.
    pub pins: Vec<Pin>,
    pub span: Span,
}

/// How a part lies on its canvas.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pose {
    /// The way from its body to its output, or to its only pin.
    pub facing: Facing,
    /// Its outline, from its position, where the pins do not tell.
    pub body: Option<Rect>,
    pub label_side: Option<Facing>,
}

#[derive(Debug)]
pub(crate) struct Pin {
    pub at: Point,
    pub bundle: usize,
    /// Empty unless the part is a box.
    pub name: String,
    /// Whether a wire or another pin lies there.
    pub is_attached: bool,
    pub drives: bool,
}

#[derive(Debug)]
pub(crate) enum Symbol {
    Input,
    Output,
    Lamp,
    Probe,
    Constant(u64),
    /// A resistor to this level, or to x.
    Pull(Option<bool>),
    Tunnel,
    Splitter,
    Gate {
        kind: GateKind,
        /// Bit `n` says whether input `n` has a bubble.
        negated: u64,
    },
    /// Its first pin selects among so many.
    Multiplexer {
        choices: usize,
    },
    /// A built-in part, or a subcircuit.
    Box {
        title: String,
        /// A subcircuit's canvas, unless that is too large to show.
        inside: Option<Arc<Plan>>,
    },
}

impl Builder {
    /// Takes `plan` as the drawing of what has been built. `nets` has the net of each of its nodes.
    pub(crate) fn set_plan(&mut self, mut plan: Plan, nets: &[Net]) {
        let nodes: HashMap<Net, Node> = nets.iter().copied().zip(0..).collect();
        for wire in self.signals.iter().filter(|signal| signal.block == 0 && signal.direction == Direction::Internal) {
            plan.signals.push(wire.nets(&self.signal_nets).iter().map(|net| nodes.get(net).copied()).collect());
        }
        self.plan = Some(Arc::new(plan));
    }
}

/// The bits of a port that one pin on a canvas stands for.
pub(crate) struct PortBits<'a> {
    pub name: &'a str,
    /// Pins labelled `a[0]` and `a[1]` are bits of one port.
    pub offset: usize,
    pub nets: &'a [Net],
}

/// A canvas in one of its instances.
pub(crate) struct Placed<'a> {
    pub netlist: &'a Netlist,
    pub plan: &'a Plan,
    pub block: u32,
    ports: HashMap<Span, &'a Signal>,
    nets: HashMap<Node, Net>,
}

impl Netlist {
    /// The canvas of `block`, if it was drawn.
    pub(crate) fn plan_of(&self, block: u32) -> Option<&Plan> {
        let path: Vec<u32> = self.enclosing(block).collect();
        let mut plan = self.plan.as_deref()?;
        for &inner in path.iter().rev().skip(1) {
            let part = plan.parts.iter().find(|part| part.span == self.blocks[inner as usize].span)?;
            let Symbol::Box { inside: Some(inside), .. } = &part.symbol else { return None };
            plan = inside;
        }
        Some(plan)
    }
}

impl<'a> Placed<'a> {
    pub fn new(netlist: &'a Netlist, block: u32) -> Option<Placed<'a>> {
        let plan = netlist.plan_of(block)?;
        let own = netlist.signals.iter().filter(|signal| signal.block == block);
        let (wires, ports): (Vec<&Signal>, Vec<&Signal>) =
            own.partition(|signal| signal.direction == Direction::Internal);
        let ports = ports.into_iter().map(|port| (port.span, port)).collect();
        let mut placed = Placed { netlist, plan, block, ports, nets: HashMap::default() };
        for (wire, nodes) in wires.into_iter().zip(&plan.signals) {
            let bits = nodes.iter().zip(netlist.signal_nets(wire));
            placed.nets.extend(bits.filter_map(|(&node, &net)| Some((node?, net))));
        }
        for part in plan.parts.iter().filter(|part| matches!(part.symbol, Symbol::Input | Symbol::Output)) {
            if let Some(port) = placed.port(part) {
                let nodes = &plan.bundles[part.pins[0].bundle].nodes;
                placed.nets.extend(nodes.iter().copied().zip(port.nets.iter().copied()));
            }
        }
        Some(placed)
    }

    /// Nothing for a node that no part reads or drives.
    pub fn net(&self, node: Node) -> Option<Net> {
        self.nets.get(&node).copied()
    }

    /// What an input, an output or a lamp stands for.
    pub fn port(&self, part: &Part) -> Option<PortBits<'a>> {
        let netlist = self.netlist;
        let width = self.plan.bundles[part.pins[0].bundle].nodes.len();
        if let Some(signal) = self.ports.get(&part.span).filter(|signal| netlist.signal_nets(signal).len() == width) {
            return Some(PortBits { name: &netlist.names[signal.name], offset: 0, nets: netlist.signal_nets(signal) });
        }
        let (name, index) = indexed(part.label.trim()).filter(|_| self.block == 0)?;
        let port = netlist.ports().find(|port| port.name() == name)?;
        let offset = usize::try_from(port.bounds?.offset(index.into())).ok()?;
        Some(PortBits { name: port.name(), offset, nets: port.nets().get(offset..=offset)? })
    }
}
