//! A few hundred inputs, failing and passing, on which changes to a circuit are tried all at once.

use super::super::lanes::{LANES, Lanes, Simulated};
use super::edit::{Edit, Pin};
use crate::logic::Lit;
use crate::netlist::{GateKind, Net, Netlist};
use crate::number::Random;
use crate::verify::Goal;

/// What to invert: gates' outputs, or gates' inputs.
#[derive(Clone, Default)]
pub(super) struct Flip {
    pub gates: Vec<usize>,
    pub pins: Vec<Pin>,
}

pub(super) struct Bench<'a> {
    circuit: &'a Netlist,
    goal: &'a Goal,
    inputs: Vec<Vec<bool>>,
    /// Each net's value. An undriven net takes random ones.
    pub values: Vec<Lanes>,
    /// Each checked output with its right value and where that matters.
    checks: Vec<(Net, Lanes, Lanes)>,
    pub failing: Lanes,
    learnt: usize,
    scratch: Vec<Lanes>,
    changed: Vec<bool>,
}

impl<'a> Bench<'a> {
    pub fn new(circuit: &'a Netlist, goal: &'a Goal, inputs: Vec<Vec<bool>>) -> Bench<'a> {
        let changed = vec![false; circuit.net_count()];
        let mut bench = Bench {
            circuit,
            goal,
            inputs,
            values: Vec::new(),
            checks: Vec::new(),
            failing: Lanes::NONE,
            learnt: 0,
            scratch: Vec::new(),
            changed,
        };
        bench.simulate();
        bench
    }

    /// Takes in an input that showed a hopeful edit to be wrong.
    pub fn learn(&mut self, input: Vec<bool>) {
        self.inputs[self.learnt % (LANES / 2)] = input;
        self.learnt += 1;
        self.simulate();
    }

    fn simulate(&mut self) {
        let (circuit, mut random) = (self.circuit, Random::new(4));
        let inputs = Lanes::of_inputs(&self.inputs);
        let right = Simulated::new(&self.goal.logic, &inputs);
        let lanes = |lit: Lit| right.lanes(lit);
        let checks = circuit
            .output_nets()
            .zip(&self.goal.expected)
            .filter_map(|(net, rail)| rail.map(|rail| (net, lanes(rail.value), lanes(!rail.unknown))));
        self.checks = checks.collect();
        let mut noise = || Lanes::random(&mut random);
        self.values = [Lanes::NONE, Lanes::NONE.inverted(), noise()].into_iter().chain(inputs).collect();
        self.values.resize_with(circuit.net_count(), noise);
        for gate in circuit.gates() {
            self.values[gate.output().index()] =
                Lanes::of_gate(gate.kind(), gate.inputs().iter().map(|net| self.values[net.index()]));
        }
        self.scratch.clone_from(&self.values);
        self.failing = self.failures();
    }

    fn failures(&self) -> Lanes {
        let wrong = self.checks.iter().map(|&(net, right, matters)| {
            self.scratch[net.index()].with(right, |a, b| a ^ b).with(matters, |a, b| a & b)
        });
        Lanes::of_gate(GateKind::Or, wrong)
    }

    /// The outputs that are wrong on some input.
    pub fn wrong_outputs(&self) -> impl Iterator<Item = Net> {
        let is_wrong = |check: &&(Net, Lanes, Lanes)| {
            self.values[check.0.index()].with(check.1, |a, b| a ^ b).with(check.2, |a, b| a & b) != Lanes::NONE
        };
        self.checks.iter().filter(is_wrong).map(|check| check.0)
    }

    /// Where the circuit fails when the `touched` gates are computed by `value`. Only what changes is followed.
    fn trial(
        &mut self,
        order: impl Iterator<Item = usize>,
        touched: impl Iterator<Item = usize>,
        value: impl Fn(usize, &[Lanes]) -> Lanes,
    ) -> Lanes {
        let (circuit, mut visited) = (self.circuit, Vec::new());
        touched.for_each(|gate| self.changed[circuit.gate(gate).output().index()] = true);
        for gate in order.map(|gate| circuit.gate(gate)) {
            let net = gate.output().index();
            let new = match self.changed[net] {
                true => value(gate.index(), &self.scratch),
                false if gate.inputs().iter().any(|input| self.changed[input.index()]) => {
                    Lanes::of_gate(gate.kind(), gate.inputs().iter().map(|input| self.scratch[input.index()]))
                }
                false => continue,
            };
            self.changed[net] = new != self.values[net];
            self.scratch[net] = new;
            visited.push(net);
        }
        let failures = self.failures();
        visited.into_iter().for_each(|net| (self.scratch[net], self.changed[net]) = (self.values[net], false));
        failures
    }

    /// Where the circuit fails with `flip`.
    pub fn flipped(&mut self, flip: &Flip) -> Lanes {
        let (circuit, touched) =
            (self.circuit, || flip.gates.iter().copied().chain(flip.pins.iter().map(|&(gate, _)| gate)));
        let pins: foldhash::HashSet<&Pin> = flip.pins.iter().collect();
        self.trial(touched().min().unwrap_or(0)..circuit.gates().len(), touched(), |gate, values| {
            let input = |(pin, net): (usize, &Net)| {
                if pins.contains(&(gate, pin)) { values[net.index()].inverted() } else { values[net.index()] }
            };
            let value =
                Lanes::of_gate(circuit.gate(gate).kind(), circuit.gate(gate).inputs().iter().enumerate().map(input));
            if flip.gates.is_empty() { value } else { value.inverted() }
        })
    }

    /// Whether `edit`, with its gates in this order, is right on every input here.
    pub fn passes(&mut self, edit: &Edit, order: &[usize]) -> bool {
        let (circuit, touched) =
            (self.circuit, edit.kinds.keys().copied().chain(edit.pins.keys().map(|&(gate, _)| gate)));
        let value = |gate: usize, values: &[Lanes]| {
            Lanes::of_gate(edit.kind(circuit, gate), edit.inputs(circuit, gate).map(|net| values[net.index()]))
        };
        self.trial(order.iter().copied(), touched, value) == Lanes::NONE
    }
}
