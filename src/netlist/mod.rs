//! The one representation of a circuit. Generators and readers make a [`Netlist`]; everything else only reads one.

mod builder;
mod check;
mod finish;
mod flatten;
mod gate;
mod graph;
mod hierarchy;
mod loaded;
mod names;
pub(crate) mod nesting;
mod origin;
pub(crate) mod plan;
mod port;
mod relabel;
mod role;
pub(crate) mod walk;

use std::sync::OnceLock;

use indexmap::IndexMap;

use crate::diagnostic::{Diagnostic, Place, Result, Sources, words};

pub use builder::Builder;
pub(crate) use builder::{Keep, Watch};
use gate::GateData;
pub use gate::{Delay, GateKind, Net};
pub(crate) use gate::{Op, Role, Stamp};
pub(crate) use graph::Fanout;
pub(crate) use hierarchy::{Contents, Pin};
pub(crate) use loaded::Loaded;
pub(crate) use names::{Block, Bounds, Direction, Name, NameOrigin, Names, Signal, bit_name};
pub(crate) use origin::{Borrowed, Reading};
pub(crate) use port::Label;
pub use port::Port;
pub(crate) use port::indexed;
pub(crate) use relabel::Regrouped;
pub(crate) use role::{Naming, PortRole, Side};

/// An immutable, validated circuit: no net has two drivers. It may have undriven nets and loops, and knows them.
///
/// Nets are numbered in this order: the three constants, the input bits, one output per gate, the undriven nets.
/// Gates stand in topological order, with the members of each loop together.
#[derive(Clone, Debug)]
pub struct Netlist {
    gates: Vec<GateData>,
    pins: Vec<Net>,
    inputs: IndexMap<String, Port>,
    outputs: IndexMap<String, Port>,
    input_bits: usize,
    undriven: usize,
    /// The gates of each loop.
    pub(crate) loops: Vec<std::ops::Range<usize>>,
    pub(crate) blocks: Vec<Block>,
    pub(crate) signals: Vec<Signal>,
    signal_nets: Vec<Net>,
    pub(crate) names: Names,
    best_names: OnceLock<Vec<Option<names::SignalBit>>>,
    pub(crate) sources: Sources,
    /// None if it is generated, or its file is too large to keep.
    pub(crate) reading: Option<std::sync::Arc<dyn Reading>>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// Whether the author gave any gate a delay.
    pub(crate) has_delays: bool,
    /// A time unit is 10 to this power seconds, where the author says.
    pub(crate) time_unit: Option<i8>,
    /// How its author drew it, if it comes from a canvas.
    pub(crate) plan: Option<std::sync::Arc<plan::Plan>>,
}

impl Netlist {
    /// The name of the top module.
    pub fn name(&self) -> &str {
        &self.names[self.blocks[0].module]
    }

    /// The inputs, in declared order.
    pub fn inputs(&self) -> impl DoubleEndedIterator<Item = &Port> + ExactSizeIterator + Clone {
        self.inputs.values()
    }

    /// The outputs, in declared order.
    pub fn outputs(&self) -> impl DoubleEndedIterator<Item = &Port> + ExactSizeIterator + Clone {
        self.outputs.values()
    }

    /// The input with this name.
    pub fn input(&self, name: &str) -> Result<&Port> {
        port_named(&self.inputs, name, "input")
    }

    /// The output with this name.
    pub fn output(&self, name: &str) -> Result<&Port> {
        port_named(&self.outputs, name, "output")
    }

    /// The gates, each after those that it reads (loops apart).
    pub fn gates(&self) -> impl DoubleEndedIterator<Item = Gate<'_>> + ExactSizeIterator + Clone {
        (0..self.gates.len()).map(|index| self.gate(index))
    }

    /// The gate that drives `net`, if one does.
    pub fn driver(&self, net: Net) -> Option<Gate<'_>> {
        let index = net.index().checked_sub(self.first_gate_net())?;
        (index < self.gates.len()).then(|| self.gate(index))
    }

    /// What is suspect but not fatal: undriven nets, width mismatches, files that were looked for.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Inputs, then outputs.
    pub(crate) fn ports(&self) -> impl Iterator<Item = &Port> + Clone {
        self.inputs().chain(self.outputs())
    }

    /// Makes one of its signals a further output, called `name`.
    pub(crate) fn expose(&mut self, name: &str, signal: &Signal) {
        let nets = self.signal_nets(signal).to_vec();
        let port = Port {
            name: name.into(),
            nets,
            bounds: signal.bounds,
            encoding: None,
            span: signal.span,
            label: Label::Name,
        };
        self.outputs.insert(name.into(), port);
    }

    pub(crate) fn gate(&self, index: usize) -> Gate<'_> {
        Gate { netlist: self, index }
    }

    pub(crate) fn input_bits(&self) -> usize {
        self.input_bits
    }

    /// Where `port`, an input, lies among all input bits.
    pub(crate) fn input_range(&self, port: &Port) -> std::ops::Range<usize> {
        let start = port.nets[0].index() - Net::CONSTANTS;
        start..start + port.width()
    }

    /// The nets of all outputs, port after port, low bit first.
    pub(crate) fn output_nets(&self) -> impl Iterator<Item = Net> + Clone {
        self.outputs().flat_map(|port| port.nets.iter().copied())
    }

    pub(crate) fn first_gate_net(&self) -> usize {
        Net::CONSTANTS + self.input_bits
    }

    pub(crate) fn net_count(&self) -> usize {
        self.first_gate_net() + self.gates.len() + self.undriven
    }

    pub(crate) fn is_undriven(&self, net: Net) -> bool {
        net.index() >= self.first_gate_net() + self.gates.len()
    }
}

fn port_named<'a>(ports: &'a IndexMap<String, Port>, name: &str, side: &str) -> Result<&'a Port> {
    ports.get(name).ok_or_else(|| {
        Diagnostic::new(format!("the circuit has no {side} `{}`", words::clip(name)))
            .suggest(name, ports.keys().map(String::as_str))
            .help(format!("its {side}s are {}", words::list(ports.keys())))
    })
}

/// One gate of a [`Netlist`].
#[derive(Clone, Copy)]
pub struct Gate<'a> {
    netlist: &'a Netlist,
    index: usize,
}

impl<'a> Gate<'a> {
    /// What it computes.
    pub fn kind(self) -> GateKind {
        self.data().kind
    }

    /// The nets that it reads.
    pub fn inputs(self) -> &'a [Net] {
        self.data().inputs(&self.netlist.pins)
    }

    /// The net that it drives.
    pub fn output(self) -> Net {
        Net((self.netlist.first_gate_net() + self.index) as u32)
    }

    /// Its instance name; empty if it has none.
    pub fn name(self) -> &'a str {
        &self.netlist.names[self.data().name]
    }

    /// The dotted path of the block that holds it; empty at the top.
    pub fn block(self) -> String {
        self.netlist.block_path(self.stamp().block)
    }

    /// Where its author wrote it.
    pub fn place(self) -> Option<Place> {
        self.netlist.sources.place(self.stamp().span)
    }

    /// The delay that its author gave it, or zero.
    pub fn delay(self) -> Delay {
        self.stamp().delay
    }

    pub(crate) fn index(self) -> usize {
        self.index
    }

    pub(crate) fn stamp(self) -> &'a Stamp {
        &self.data().stamp
    }

    fn data(self) -> &'a GateData {
        &self.netlist.gates[self.index]
    }
}

impl std::fmt::Debug for Gate<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {:?} <- {:?}", self.kind(), self.output(), self.inputs())
    }
}
