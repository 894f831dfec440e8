//! What drives each node. Buffers, extenders and subcircuits hand a floating value on, so it is traced through them.

use foldhash::HashMap;
use indexmap::IndexMap;

use super::behaviour::is_set;
use super::nodes::{Node, Nodes, WiredPart};
use super::{BareInput, Canvas, Fill, Gate, Kind, Rules};
use crate::netlist::{GateKind, Net};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Driver {
    Nothing,
    /// This bit of the circuit's inputs, counted across its ports. The node floats if that does.
    Input(usize),
    Part,
}

/// Where one bit of a part's output comes from.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Nothing,
    /// The part hands this node on, floating or not.
    Node(Node),
    Part,
}

/// The origin of each bit of a part's outputs.
pub(super) fn origins(wired: WiredPart, rules: Rules) -> Vec<Origin> {
    let inputs = wired.inputs();
    let width = wired.output_bits().count();
    match &wired.part.kind {
        Kind::Gate(Gate { kind: GateKind::Buf, .. }) if rules.bare_input == BareInput::Ignored => {
            inputs[0].iter().map(|&node| Origin::Node(node)).collect()
        }
        Kind::Extender(fill) => {
            let narrow = &inputs[0];
            let fill = match fill {
                Fill::With(_) => Origin::Part,
                Fill::Sign => Origin::Node(narrow[narrow.len() - 1]),
                Fill::Input => Origin::Node(inputs[1][0]),
            };
            narrow.iter().map(|&node| Origin::Node(node)).chain(std::iter::repeat(fill)).take(width).collect()
        }
        Kind::Instance(subcircuit) => {
            let input_bits = inputs.concat();
            let origin = |driver: Driver| match driver {
                Driver::Nothing => Origin::Nothing,
                Driver::Input(bit) => Origin::Node(input_bits[bit]),
                Driver::Part => Origin::Part,
            };
            subcircuit.output_drivers.iter().copied().map(origin).collect()
        }
        _ => vec![Origin::Part; width],
    }
}

/// The value that each node with a pull resistor is pulled to. Two that pull apart make x.
pub(super) fn pulls(canvas: &Canvas, nodes: &Nodes) -> IndexMap<Node, Net> {
    let mut pulls = IndexMap::new();
    for wired in nodes.parts(canvas) {
        let Kind::Pull(value) = wired.part.kind else { continue };
        let value = value.map_or(Net::X, Net::from);
        for &node in &wired.pins[0] {
            let held = pulls.entry(node).or_insert(value);
            if *held != value {
                *held = Net::X;
            }
        }
    }
    pulls
}

/// The value of each node that a constant drives.
pub(super) fn constants(canvas: &Canvas, nodes: &Nodes) -> HashMap<Node, bool> {
    let mut constants = HashMap::default();
    for wired in nodes.parts(canvas) {
        if let Kind::Constant(value) = wired.part.kind {
            constants.extend(wired.output_bits().zip(0..).map(|(node, bit)| (node, is_set(value, bit))));
        }
    }
    constants
}

/// The driver of each node. Those that are `pulled` never float.
pub(super) fn trace(canvas: &Canvas, nodes: &Nodes, pulled: Vec<Node>) -> Vec<Driver> {
    let mut followers: HashMap<Node, Vec<Node>> = HashMap::default();
    let mut driven = pulled;
    let mut input_bits = Vec::new();
    for wired in nodes.parts(canvas) {
        if let Kind::Input { pull } = wired.part.kind {
            input_bits.extend(wired.output_bits());
            if pull.is_none() {
                continue;
            }
        }
        for (node, origin) in wired.output_bits().zip(origins(wired, canvas.rules)) {
            match origin {
                Origin::Nothing => {}
                Origin::Node(source) => followers.entry(source).or_default().push(node),
                Origin::Part => driven.push(node),
            }
        }
    }

    let mut drivers = vec![Driver::Nothing; nodes.count];
    let mut spread = |driver: Driver, mut pending: Vec<Node>| {
        while let Some(node) = pending.pop() {
            if drivers[node] == Driver::Nothing {
                drivers[node] = driver;
                pending.extend(followers.get(&node).into_iter().flatten());
            }
        }
    };
    spread(Driver::Part, driven);
    for (bit, node) in input_bits.into_iter().enumerate() {
        spread(Driver::Input(bit), vec![node]);
    }
    drivers
}
