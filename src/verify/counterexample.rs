//! From a failing input to a small one, confirmed on the event-driven simulator.

use std::time::{Duration, Instant};

use super::goal::{Goal, Miter};
use super::rows::{Values, by_port};
use crate::diagnostic::{Diagnostic, Result};
use crate::logic::spread;
use crate::netlist::Netlist;
use crate::number::Trit;
use crate::sim::{Delays, Simulator};

/// Clears as many bits as it can while the input still fails: long runs first, and high bits before low.
pub(super) fn shrink(miter: &Miter, mut input: Vec<bool>, end: Instant) -> Vec<bool> {
    let left = end.saturating_duration_since(Instant::now());
    let deadline = Instant::now() + left.clamp(Duration::from_millis(50), Duration::from_secs(2));
    'smaller: while Instant::now() < deadline {
        let ones: Vec<usize> = (0..input.len()).rev().filter(|&bit| input[bit]).collect();
        let lengths =
            std::iter::successors(Some(ones.len().next_power_of_two()), |&length| (length > 1).then_some(length / 2));
        let runs: Vec<&[usize]> = lengths.flat_map(|length| ones.chunks(length)).collect();
        for runs in runs.chunks(64).take_while(|_| Instant::now() < deadline) {
            let mut inputs = spread(&input);
            runs.iter().enumerate().for_each(|(lane, run)| run.iter().for_each(|&bit| inputs[bit] &= !(1 << lane)));
            if let Some(run) = runs.get(miter.fails.word(&miter.logic.simulate(&inputs)).trailing_zeros() as usize) {
                run.iter().for_each(|&bit| input[bit] = false);
                continue 'smaller;
            }
        }
        break;
    }
    input
}

pub(super) struct Replay {
    pub inputs: Values,
    /// The outputs that are checked, with x for a bit that is not.
    pub expected: Values,
    pub actual: Values,
    /// The undriven nets that make a wrong bit x.
    pub undriven: Vec<String>,
}

pub(super) fn replay(circuit: &Netlist, goal: &Goal, input: &[bool]) -> Result<Replay> {
    let inputs: Vec<Trit> = input.iter().map(|&bit| bit.into()).collect();
    let mut simulator = Simulator::with_delays(circuit, &Delays::Zero);
    simulator.set_all(&inputs);
    simulator.settle()?;
    let values = goal.logic.simulate(&spread(input));
    let known = goal.expected.iter().map(|rail| rail.filter(|rail| rail.unknown.word(&values) == 0));
    let expected: Vec<Trit> =
        known.map(|rail| rail.map_or(Trit::X, |rail| (rail.value.word(&values) != 0).into())).collect();
    let wrong = circuit
        .output_nets()
        .zip(&expected)
        .filter(|&(net, &wanted)| wanted != Trit::X && wanted != simulator.value(net));
    let wrong: Vec<_> = wrong.map(|(net, _)| net).collect();
    if wrong.is_empty() {
        return Err(Diagnostic::new(
            "a counterexample did not fail when it was replayed; this is a fault in carrychain",
        ));
    }
    let stuck = wrong.into_iter().filter(|&net| simulator.value(net) == Trit::X);
    let undriven =
        circuit.cone(stuck).filter(|&net| circuit.is_undriven(net)).map(|net| circuit.net_name(net)).collect();
    let actual: Vec<Trit> = circuit.output_nets().map(|net| simulator.value(net)).collect();
    let (mut expected, mut actual) = (by_port(circuit.outputs(), &expected), by_port(circuit.outputs(), &actual));
    expected.retain(|_, bits| bits.iter().any(|&bit| bit != Trit::X));
    actual.retain(|name, _| expected.contains_key(name));
    Ok(Replay { inputs: by_port(circuit.inputs(), &inputs), expected, actual, undriven })
}
