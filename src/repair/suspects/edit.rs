//! A circuit with a few gates changed, seen through the original.

use foldhash::HashMap;

use crate::logic::{Logic, Rail};
use crate::netlist::{GateKind, Net, Netlist};

/// One input of one gate.
pub(super) type Pin = (usize, usize);

#[derive(Clone, Default)]
pub(super) struct Edit {
    pub kinds: HashMap<usize, GateKind>,
    pub pins: HashMap<Pin, Net>,
}

impl Edit {
    pub fn kind(&self, circuit: &Netlist, gate: usize) -> GateKind {
        self.kinds.get(&gate).copied().unwrap_or_else(|| circuit.gate(gate).kind())
    }

    pub fn inputs(&self, circuit: &Netlist, gate: usize) -> impl Iterator<Item = Net> {
        circuit
            .gate(gate)
            .inputs()
            .iter()
            .enumerate()
            .map(move |(pin, net)| *self.pins.get(&(gate, pin)).unwrap_or(net))
    }

    /// The gates, each after those that it now reads; nothing if the edit makes a loop.
    pub fn order(&self, circuit: &Netlist) -> Option<Vec<usize>> {
        let gates = circuit.gates().len();
        if self.pins.iter().all(|(&(gate, _), &net)| circuit.driver(net).is_none_or(|driver| driver.index() < gate)) {
            return Some((0..gates).collect());
        }
        let (mut open, mut done, mut order) = (vec![false; gates], vec![false; gates], Vec::with_capacity(gates));
        let mut stack: Vec<usize> = (0..gates).rev().collect();
        while let Some(&gate) = stack.last() {
            open[gate] = true;
            match self.inputs(circuit, gate).filter_map(|net| circuit.driver(net)).find(|driver| !done[driver.index()])
            {
                Some(driver) if open[driver.index()] => return None,
                Some(driver) => stack.push(driver.index()),
                None => order.extend(stack.pop().filter(|_| !std::mem::replace(&mut done[gate], true))),
            }
        }
        Some(order)
    }

    /// Adds the edited circuit to `logic`, and gives its output bits.
    pub fn add_to(&self, logic: &mut Logic, circuit: &Netlist, order: &[usize]) -> Vec<Rail> {
        let mut rails = Logic::first_rails(circuit, &Logic::input_rails(logic.inputs));
        for &gate in order {
            let inputs = self.inputs(circuit, gate).map(|net| rails[net.index()]);
            rails[circuit.gate(gate).output().index()] = logic.gate(self.kind(circuit, gate), inputs);
        }
        circuit.output_nets().map(|net| rails[net.index()]).collect()
    }
}
