//! Circuits that are drawn: parts with pins at points, and wires between points. Logisim and Digital both come here.

mod behaviour;
mod build;
mod caption;
mod chips;
mod drivers;
mod nodes;
mod operator;
mod panel;
mod plan;
mod subcircuit;

use std::rc::Rc;

use foldhash::HashMap;

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::{Builder, GateKind, Net};

pub(super) use crate::netlist::plan::{Facing, Note, Point, Pose, REACH, Rect};
pub(super) use chips::Chip;
pub(super) use operator::{Incoming, Operator, Shift};
pub(super) use panel::{Display, Switches};
pub(super) use subcircuit::Subcircuit;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pin {
    /// From the part's position.
    pub offset: Point,
    /// 0 takes the width of the wire.
    pub width: usize,
    pub drives: bool,
}

impl Pin {
    pub fn input(offset: Point, width: usize) -> Pin {
        Pin { offset, width, drives: false }
    }

    pub fn output(offset: Point, width: usize) -> Pin {
        Pin { offset, width, drives: true }
    }
}

/// A bit of one of a part's pins.
#[derive(Clone, Copy)]
pub(super) struct PinBit {
    pub pin: usize,
    pub bit: usize,
}

/// What a part does, with the order of its pins. Inputs come before outputs.
pub(super) enum Kind {
    Input {
        /// The value that it takes in a subcircuit if nothing drives it.
        pull: Option<bool>,
    },
    Output,
    /// An output of the top circuit that is 1 when it is lit, unless it shows a port.
    Lamp {
        is_active_low: bool,
    },
    /// Does nothing, but a gate's input that it touches is not bare.
    Probe,
    Switches(Switches),
    /// A switch in a wire, from its first pin to its second. It is an input of the top circuit, and open elsewhere.
    Contact,
    /// An output of the top circuit, if that has no other kind.
    Display(Display),
    /// Gives its wire this value, or else x, where nothing drives it.
    Pull(Option<bool>),
    Constant(u64),
    /// Joined to the others with its label.
    Tunnel,
    /// The bits that it joins.
    Splitter(Vec<[PinBit; 2]>),
    Gate(Gate),
    /// Select, then the choices, then any enable.
    Multiplexer(Enable),
    /// The operands and a carry or borrow, then the result and a carry or borrow.
    Arithmetic {
        subtracts: bool,
    },
    Negator,
    Demultiplexer(Demultiplexer),
    /// The requests, then any enable; then the number of the highest request, and whether there is one. With an enable
    /// the number floats while there is none, and a last output says that it is enabled and has none.
    PriorityEncoder(Enable),
    Operator(Operator),
    Chip(chips::Package),
    /// The narrow value and, for `Fill::Input`, the bit to fill with.
    Extender(Fill),
    Instance(Rc<Subcircuit>),
}

#[derive(Clone, Copy)]
pub(super) struct Gate {
    pub kind: GateKind,
    /// Bit `n` says whether input `n` is inverted.
    pub negated: u64,
    /// For XOR and XNOR: whether it looks for exactly one 1, and not for an odd number.
    pub exactly_one: bool,
}

impl Gate {
    pub fn plain(kind: GateKind) -> Gate {
        Gate { kind, negated: 0, exactly_one: false }
    }
}

/// Whether a multiplexer has an enable pin, and what it gives while that is 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Enable {
    Absent,
    ElseZero,
    ElseFloating,
}

/// Its pins are the select, any data and any enable, and then the outputs.
#[derive(Clone, Copy)]
pub(super) struct Demultiplexer {
    /// With none it is a decoder, which hands on a 1.
    pub has_data: bool,
    /// What the outputs that are not chosen give, unless they float.
    pub idle: Option<u64>,
    pub enable: Enable,
}

/// What an extender puts in the bits that it adds.
#[derive(Clone, Copy)]
pub(super) enum Fill {
    With(bool),
    Sign,
    Input,
}

pub(super) struct Part {
    pub kind: Kind,
    pub label: String,
    pub at: Point,
    pub pose: Pose,
    pub pins: Vec<Pin>,
    /// For a port: whether its value is shown as two's complement.
    pub is_signed: bool,
    pub span: Span,
}

impl Part {
    fn point(&self, pin: usize) -> Point {
        self.at + self.pins[pin].offset
    }

    fn input_count(&self) -> usize {
        self.pins.iter().filter(|pin| !pin.drives).count()
    }
}

/// How a tool treats what is loosely wired.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// Whether a wire joins whatever lies along it, and not only what is at its ends.
    pub joins_taps: bool,
    /// Whether floating is a value of its own, which a carry takes for 0 and an enable for 1.
    pub has_floating: bool,
    pub bare_input: BareInput,
    /// Whether tests can read a probe or a lamp by its label.
    pub tests_probes: bool,
}

impl Rules {
    /// Every input needs a driver, or it is x.
    pub const STRICT: Rules =
        Rules { joins_taps: false, has_floating: false, bare_input: BareInput::Undriven, tests_probes: true };
}

/// What a gate makes of an input with nothing at all attached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BareInput {
    /// It reads x there, as from any undriven wire.
    Undriven,
    Ignored,
    /// Its output is x, whatever the other inputs are.
    Error,
}

pub(super) struct Canvas {
    pub name: String,
    /// Ports take the order of their parts.
    pub parts: Vec<Part>,
    pub wires: Vec<[Point; 2]>,
    pub rules: Rules,
    /// The step of the editor's grid.
    pub grid: i32,
    pub notes: Vec<Note>,
}

impl Canvas {
    /// Builds it as the top circuit.
    pub fn build(self) -> Result<Builder> {
        build::circuit(&Wired::new(self)?, build::Usage::Top)
    }
}

/// A canvas with its connections worked out.
struct Wired {
    canvas: Canvas,
    nodes: nodes::Nodes,
    /// For each node.
    drivers: Vec<drivers::Driver>,
    /// The nodes that a constant drives.
    constants: HashMap<nodes::Node, bool>,
    /// The nodes that have a pull resistor, with the value that they are pulled to.
    pulls: indexmap::IndexMap<nodes::Node, Net>,
}

impl Wired {
    fn new(canvas: Canvas) -> Result<Wired> {
        let nodes = nodes::Nodes::new(&canvas)?;
        let pulls = drivers::pulls(&canvas, &nodes);
        let drivers = drivers::trace(&canvas, &nodes, pulls.keys().copied().collect());
        let constants = drivers::constants(&canvas, &nodes);
        Ok(Wired { canvas, nodes, drivers, constants, pulls })
    }

    fn parts(&self) -> impl Iterator<Item = nodes::WiredPart<'_>> {
        self.nodes.parts(&self.canvas)
    }
}

/// The name of the signal that a probe with this label shows.
pub(super) fn probe_name(label: &str) -> String {
    format!("probe {label}")
}

pub(super) fn unsupported(span: Span, part: &str, circuit: &str, at: Point) -> Diagnostic {
    Diagnostic::unsupported(span, format!("{part} at {at} in circuit `{circuit}` is not supported"))
        .help("circuits are combinational: gates, pins, switches, wiring, multiplexers and decoders, arithmetic parts, and the 74-series chips of adder labs")
}
