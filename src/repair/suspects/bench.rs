//! A few hundred inputs, failing and passing, on which changes to a circuit are tried all at once.

use indexmap::IndexSet;

use super::edit::{Edit, Pin};
use crate::limits::Deadline;
use crate::logic::{Lit, spread};
use crate::netlist::{GateKind, Net, Netlist, Op};
use crate::number::Random;
use crate::verify::{Goal, Miter};

const WORDS: usize = 8;
const LANES: usize = 64 * WORDS;

/// A net's value on each input.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Lanes([u64; WORDS]);

impl Lanes {
    pub const NONE: Lanes = Lanes([0; WORDS]);

    #[inline]
    pub fn with(self, other: Lanes, operator: impl Fn(u64, u64) -> u64) -> Lanes {
        Lanes(std::array::from_fn(|at| operator(self.0[at], other.0[at])))
    }

    pub fn inverted(self) -> Lanes {
        Lanes(self.0.map(|word| !word))
    }

    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    #[inline]
    pub fn of_gate(kind: GateKind, inputs: impl Iterator<Item = Lanes>) -> Lanes {
        let (op, inverted) = kind.meaning();
        let value = inputs.reduce(|a, b| match op {
            Op::And => a.with(b, |a, b| a & b),
            Op::Or => a.with(b, |a, b| a | b),
            Op::Xor => a.with(b, |a, b| a ^ b),
        });
        if inverted { value.unwrap_or_default().inverted() } else { value.unwrap_or_default() }
    }
}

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

/// Failing and passing inputs: random ones, and near neighbours of those that fail, which a rare fault needs.
fn gather(goal: &Goal, miter: &Miter, first: &[bool]) -> Vec<Vec<bool>> {
    let mut random = Random::new(3);
    let mut found: [IndexSet<Vec<bool>>; 2] = [IndexSet::new(), IndexSet::from([first.to_vec()])];
    for round in 0..(50_000_000 / (miter.logic.nodes.len() + 64 * first.len())).clamp(8, 400) {
        let mut inputs = spread(&found[1][random.below(found[1].len())]);
        for word in &mut inputs {
            *word ^= (0..[1, 1, 2, 1, 3, 1, 4, 6][round % 8]).fold(u64::MAX, |mask, _| mask & random.word());
        }
        let values = miter.logic.simulate(&inputs);
        let fails = miter.fails.word(&values);
        for (set, lanes) in found.iter_mut().zip([goal.assumed.word(&values) & !fails, fails]) {
            let lanes = (0..64).filter(|lane| lanes >> lane & 1 == 1).take(16.min(LANES / 2 - set.len()));
            set.extend(lanes.map(|lane| inputs.iter().map(|word| word >> lane & 1 == 1).collect()));
        }
        if found.iter().all(|set| set.len() == LANES / 2) || Deadline::current().has_passed() {
            break;
        }
    }
    found.iter().flatten().cycle().take(LANES).cloned().collect()
}

impl<'a> Bench<'a> {
    pub fn new(circuit: &'a Netlist, goal: &'a Goal, miter: &Miter, failure: &[bool]) -> Bench<'a> {
        let (inputs, changed) = (gather(goal, miter, failure), vec![false; circuit.net_count()]);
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
        let word = |input: usize, at: usize| {
            self.inputs[64 * at..][..64].iter().rev().fold(0, |word, vector| word << 1 | u64::from(vector[input]))
        };
        let inputs: Vec<Lanes> =
            (0..circuit.input_bits()).map(|input| Lanes(std::array::from_fn(|at| word(input, at)))).collect();
        let right: [Vec<u64>; WORDS] = std::array::from_fn(|at| {
            self.goal.logic.simulate(&inputs.iter().map(|lanes| lanes.0[at]).collect::<Vec<_>>())
        });
        let lanes = |lit: Lit| Lanes(std::array::from_fn(|at| lit.word(&right[at])));
        let checks = circuit
            .output_nets()
            .zip(&self.goal.expected)
            .filter_map(|(net, rail)| rail.map(|rail| (net, lanes(rail.value), lanes(!rail.unknown))));
        self.checks = checks.collect();
        let mut noise = || Lanes(std::array::from_fn(|_| random.word()));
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
