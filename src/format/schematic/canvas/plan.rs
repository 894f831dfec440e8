//! What is kept of a canvas, to show it to its author again.

use indexmap::IndexMap;

use super::nodes::{Node, WiredPart};
use super::{Canvas, Fill, Incoming, Kind, Operator, Part, Point, Shift, Wired};
use crate::netlist::plan::{self, Bundle, Plan, Symbol};

/// More pins and wires than these cannot be read on a page.
const STROKES: usize = 6_000;
const NOTES: usize = 200;

pub(super) fn can_show(canvas: &Canvas) -> bool {
    canvas.wires.len() + canvas.parts.iter().map(|part| part.pins.len().max(1)).sum::<usize>() <= STROKES
}

pub(super) fn of(wired: &Wired) -> Plan {
    let canvas = &wired.canvas;
    let mut bundles: IndexMap<&[Node], Vec<[Point; 2]>> = IndexMap::new();
    for (&wire, nodes) in canvas.wires.iter().zip(&wired.nodes.wires) {
        bundles.entry(nodes).or_default().push(wire);
    }
    let mut parts = Vec::new();
    for WiredPart { part, pins: nodes } in wired.parts() {
        let mut names = pin_names(part).into_iter();
        let mut pins = Vec::new();
        for (pin, nodes) in nodes.iter().enumerate() {
            let entry = bundles.entry(nodes);
            let bundle = entry.index();
            entry.or_default();
            let at = part.point(pin);
            let name = names.next().unwrap_or_default();
            pins.push(plan::Pin {
                at,
                drives: part.pins[pin].drives,
                bundle,
                name,
                is_attached: wired.nodes.touched.contains(&at),
            });
        }
        let label = part.label.clone();
        parts.push(plan::Part { symbol: symbol(part), label, at: part.at, pose: part.pose, pins, span: part.span });
    }
    Plan {
        grid: canvas.grid,
        parts,
        bundles: bundles.into_iter().map(|(nodes, wires)| Bundle { nodes: nodes.into(), wires }).collect(),
        notes: canvas.notes.iter().take(NOTES).cloned().collect(),
        signals: Vec::new(),
    }
}

fn symbol(part: &Part) -> Symbol {
    let built_in = |title: &str| Symbol::Box { title: title.into(), inside: None };
    match &part.kind {
        Kind::Input { .. } => Symbol::Input,
        Kind::Output => Symbol::Output,
        Kind::Lamp { .. } => Symbol::Lamp,
        Kind::Probe => Symbol::Probe,
        Kind::Switches(switches) if part.pins.len() == 1 && !switches.is_active_low => Symbol::Input,
        Kind::Switches(_) | Kind::Contact => built_in("switch"),
        Kind::Display(_) => built_in("8."),
        Kind::Pull(value) => Symbol::Pull(*value),
        Kind::Demultiplexer(routing) => built_in(if routing.has_data { "demux" } else { "dec" }),
        Kind::Operator(Operator::Comparator { .. }) => built_in("<=>"),
        Kind::Operator(Operator::Multiplier { .. }) => built_in("×"),
        Kind::Operator(Operator::Shifter(Shift { incoming: Incoming::Rotated, .. })) => built_in("rot"),
        Kind::Operator(Operator::Shifter(shift)) => built_in(if shift.goes_left { "<<" } else { ">>" }),
        Kind::Operator(Operator::Divider { .. }) => built_in("÷"),
        Kind::Operator(Operator::BitSelector) => built_in("sel"),
        Kind::PriorityEncoder(_) => built_in("pri"),
        Kind::Chip(package) => built_in(package.chip.number),
        Kind::Constant(value) => Symbol::Constant(*value),
        Kind::Tunnel => Symbol::Tunnel,
        Kind::Splitter(_) => Symbol::Splitter,
        Kind::Gate(gate) => Symbol::Gate { kind: gate.kind, negated: gate.negated },
        Kind::Multiplexer(_) => Symbol::Multiplexer { choices: 1 << part.pins[0].width },
        Kind::Arithmetic { subtracts: false } => built_in("+"),
        Kind::Arithmetic { subtracts: true } => built_in("−"),
        Kind::Negator => built_in("−x"),
        Kind::Extender(Fill::Sign) => built_in("sign"),
        Kind::Extender(_) => built_in("extend"),
        Kind::Instance(used) => Symbol::Box { title: used.wired.canvas.name.clone(), inside: used.plan() },
    }
}

fn pin_names(part: &Part) -> Vec<String> {
    let names = match &part.kind {
        Kind::Arithmetic { subtracts: false } => vec!["a", "b", "ci", "s", "co"],
        Kind::Arithmetic { subtracts: true } => vec!["a", "b", "bi", "d", "bo"],
        Kind::Operator(Operator::Comparator { .. }) => vec!["a", "b", ">", "=", "<"],
        Kind::Chip(package) => return package.numbers.iter().map(u8::to_string).collect(),
        Kind::Instance(used) => {
            let ports = used.wired.canvas.parts.iter();
            let inputs = ports.clone().filter(|port| matches!(port.kind, Kind::Input { .. }));
            let outputs = ports.filter(|port| matches!(port.kind, Kind::Output));
            inputs.chain(outputs).map(|port| port.label.trim()).collect()
        }
        _ => Vec::new(),
    };
    names.into_iter().map(String::from).collect()
}
