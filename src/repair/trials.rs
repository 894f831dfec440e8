//! Failing and passing inputs with their right outputs, on which a whole edited circuit is tried.

use super::lanes::{LANES, Lanes, Simulated};
use crate::netlist::{Net, Netlist};
use crate::number::Random;
use crate::verify::Goal;

pub(super) struct Trials {
    pub inputs: Vec<Vec<bool>>,
    input_lanes: Vec<Lanes>,
    /// For each output bit.
    checks: Vec<Check>,
    learnt: usize,
}

struct Check {
    right: Lanes,
    matters: Lanes,
}

/// How wrong a circuit is. The smaller is the nearer to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    /// The output bits that are wrong on some input.
    pub outputs: usize,
    /// The wrong bits, over all inputs.
    pub bits: u32,
}

impl Score {
    pub fn of(wrong: &[Lanes]) -> Score {
        Score {
            outputs: wrong.iter().filter(|lanes| lanes.any()).count(),
            bits: wrong.iter().map(|lanes| lanes.count()).sum(),
        }
    }
}

/// The inputs on which a net must have each value for the circuit to be right.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub ones: Lanes,
    pub zeros: Lanes,
}

impl Demand {
    pub fn is_met_by(self, value: Lanes) -> bool {
        value & self.ones == self.ones && !(value & self.zeros).any()
    }
}

impl Trials {
    pub fn new(goal: &Goal, inputs: Vec<Vec<bool>>) -> Trials {
        let input_lanes = Lanes::of_inputs(&inputs);
        let values = Simulated::new(&goal.logic, &input_lanes);
        let checks = goal.expected.iter().map(|rail| match rail {
            Some(rail) => Check { right: values.lanes(rail.value), matters: values.lanes(!rail.unknown) },
            None => Check { right: Lanes::NONE, matters: Lanes::NONE },
        });
        Trials { checks: checks.collect(), inputs, input_lanes, learnt: 0 }
    }

    /// Takes in an input that showed a hopeful edit to be wrong.
    pub fn learn(&mut self, goal: &Goal, input: Vec<bool>) {
        let mut inputs = std::mem::take(&mut self.inputs);
        inputs[self.learnt % (LANES / 2)] = input;
        *self = Trials { learnt: self.learnt + 1, ..Trials::new(goal, inputs) };
    }

    /// Each net's value. What is x takes random ones.
    pub fn values(&self, circuit: &Netlist) -> Vec<Lanes> {
        self.values_with(circuit, None)
    }

    fn values_with(&self, circuit: &Netlist, forced: Option<(Net, Lanes)>) -> Vec<Lanes> {
        let mut random = Random::new(4);
        let mut values = vec![Lanes::NONE, Lanes::NONE.inverted(), Lanes::random(&mut random)];
        values.extend(&self.input_lanes);
        values.resize(circuit.first_gate_net() + circuit.gates().len(), Lanes::NONE);
        values.resize_with(circuit.net_count(), || Lanes::random(&mut random));
        if let Some((net, value)) = forced {
            values[net.index()] = value;
        }
        for gate in circuit.gates().filter(|gate| forced.is_none_or(|(net, _)| net != gate.output())) {
            let inputs = gate.inputs().iter().map(|net| values[net.index()]);
            values[gate.output().index()] = Lanes::of_gate(gate.kind(), inputs);
        }
        values
    }

    /// For each output bit, where it is wrong.
    pub fn wrong(&self, circuit: &Netlist, values: &[Lanes]) -> Vec<Lanes> {
        let outputs = circuit.output_nets().zip(&self.checks);
        outputs.map(|(net, check)| (values[net.index()] ^ check.right) & check.matters).collect()
    }

    /// What `net` must be for these output bits to be right.
    pub fn demand(&self, circuit: &Netlist, net: Net, outputs: &[usize]) -> Demand {
        let [fails_at_zero, fails_at_one] = [Lanes::NONE, Lanes::NONE.inverted()].map(|value| {
            let wrong = self.wrong(circuit, &self.values_with(circuit, Some((net, value))));
            outputs.iter().fold(Lanes::NONE, |any, &bit| any | wrong[bit])
        });
        Demand { ones: fails_at_zero & fails_at_one.inverted(), zeros: fails_at_one & fails_at_zero.inverted() }
    }

    /// An input on which one of `wrong` holds.
    pub fn failing_input(&self, wrong: &[Lanes]) -> Option<&[bool]> {
        let lanes = wrong.iter().find(|lanes| lanes.any())?;
        (0..LANES).find(|&lane| lanes.get(lane)).map(|lane| &self.inputs[lane][..])
    }
}
