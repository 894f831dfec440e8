//! The rules that a circuit can break, however right it is.

use std::path::Path;

use super::assignment::Assignment;
use crate::diagnostic::words;
use crate::netlist::{Gate, Netlist};

#[derive(Clone, Debug)]
pub(super) struct Breach {
    /// The same words for all who break this rule.
    pub rule: &'static str,
    pub detail: String,
}

/// `root` holds the student's own files.
pub(super) fn breaches(assignment: &Assignment, circuit: &Netlist, root: &Path) -> Vec<Breach> {
    let mut breaches = Vec::new();
    if assignment.is_gates_only
        && let Some(gate) = ready_made(circuit, root)
    {
        let place = gate.place().map(|place| format!(" at {place}")).unwrap_or_default();
        let detail = format!("only gates are allowed, and it uses an arithmetic operator or a built-in adder{place}");
        breaches.push(Breach { rule: "an arithmetic operator or a built-in adder in place of gates", detail });
    }
    let gates = circuit.gates().len();
    if let Some(most) = assignment.max_gates.filter(|&most| gates > most) {
        let detail =
            format!("it has {}, and the most allowed is {}", words::count(gates, "gate"), words::grouped(most));
        breaches.push(Breach { rule: "too many gates", detail });
    }
    breaches
}

/// A gate of a ready-made adder that an output depends on. The teacher's parts may be written in any way.
fn ready_made<'a>(circuit: &'a Netlist, root: &Path) -> Option<Gate<'a>> {
    let is_own =
        |gate: &Gate| circuit.sources.file(gate.stamp().span).is_none_or(|it| Path::new(&it.name).starts_with(root));
    let gates = circuit.cone(circuit.output_nets()).filter_map(|net| circuit.driver(net));
    gates.filter(|gate| gate.stamp().is_ready_made).find(is_own)
}
