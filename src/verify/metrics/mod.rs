//! How far an approximate circuit's result is from the right one, both read as unsigned numbers.

mod sums;

use std::time::{Duration, Instant};

use oxidd::BooleanFunction;
use serde::Serialize;
use serde::ser::SerializeMap;

use super::goal::{Goal, Miter};
use super::prove::Prover;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits::Deadline;
use crate::logic::bdd::Diagrams;
use crate::logic::sat::Answer;
use crate::logic::{Lit, Logic};
use crate::sim::batch::{Program, Stimulus};
use sums::Sums;

const SWEPT_INPUTS: usize = 34;
const SAMPLES: u64 = 1 << 24;
/// The square of a wider error is past what a JSON number holds.
const WORD_BITS: usize = 250;

/// One measure of error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// The value, to the precision of an `f64`.
    pub value: f64,
    /// Present if the value comes from a sample: its 95% confidence interval, or the bounds of a worst case.
    pub interval: Option<[f64; 2]>,
}

impl Figure {
    fn exact(value: f64) -> Figure {
        Figure { value, interval: None }
    }
}

/// The error of a circuit's result over all inputs that count, each equally likely.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// The share of inputs with a wrong result, from 0 to 1.
    pub error_rate: Figure,
    /// The mean distance from the right result.
    pub mean_absolute_error: Figure,
    /// The greatest such distance.
    pub worst_case_error: Figure,
    /// The mean of its square.
    pub mean_squared_error: Figure,
    /// The mean of the distance over the right result. An input whose right result is 0 counts as 0.
    pub mean_relative_error: Figure,
    /// `proof`, `sweep`, `BDDs` or `sample`.
    pub method: &'static str,
}

impl Metrics {
    pub(crate) fn figures(&self) -> [(&'static str, Figure); 5] {
        [
            ("error_rate", self.error_rate),
            ("mean_absolute_error", self.mean_absolute_error),
            ("worst_case_error", self.worst_case_error),
            ("mean_squared_error", self.mean_squared_error),
            ("mean_relative_error", self.mean_relative_error),
        ]
    }

    fn of(
        [error_rate, mean_absolute_error, worst_case_error, mean_squared_error, mean_relative_error]: [Figure; 5],
        method: &'static str,
    ) -> Metrics {
        Metrics { error_rate, mean_absolute_error, worst_case_error, mean_squared_error, mean_relative_error, method }
    }
}

impl Serialize for Metrics {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (name, Figure { value, .. }) in self.figures() {
            match name {
                "worst_case_error" if value < 2f64.powi(53) => map.serialize_entry(name, &(value as u64))?,
                _ => map.serialize_entry(name, &value)?,
            }
        }
        map.serialize_entry("method", self.method)?;
        let sampled = self.figures().into_iter().filter_map(|(name, figure)| Some((name, figure.interval?)));
        map.serialize_entry("sampled", &sampled.collect::<indexmap::IndexMap<_, _>>())?;
        map.end()
    }
}

/// The bits of `|a - b|`.
fn distance(logic: &mut Logic, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    let mut borrow = Lit::FALSE;
    let difference = a.iter().zip(b).map(|(&a, &b)| {
        let half = logic.xor(a, b);
        let (bit, made, passed) = (logic.xor(half, borrow), logic.and(!a, b), logic.and(!half, borrow));
        borrow = logic.or(made, passed);
        bit
    });
    let (difference, mut flips): (Vec<Lit>, _) = (difference.collect(), Lit::FALSE);
    let negated_if_negative = difference.into_iter().map(|bit| {
        let (result, set) = (logic.xor(bit, flips), logic.and(bit, borrow));
        flips = logic.or(flips, set);
        result
    });
    negated_if_negative.collect()
}

pub(super) fn measure(goal: &Goal, miter: &Miter, prover: &Prover, is_proved: bool) -> Result<Metrics> {
    let unmeasured = |why: &str| Diagnostic::new(format!("there are no metrics, because {why}"));
    if is_proved {
        return Ok(Metrics::of([Figure::exact(0.0); 5], "proof"));
    } else if !(1..=WORD_BITS).contains(&goal.word.len()) {
        return Err(unmeasured(&format!("they need a result of 1 to {WORD_BITS} bits")));
    }
    let mut logic = miter.logic.clone();
    let rails = goal.word.iter().filter_map(|&bit| Some([miter.actual[bit], goal.expected[bit]?]));
    let unknown = logic.any(&rails.clone().flatten().map(|rail| rail.unknown).collect::<Vec<_>>());
    let unknown = logic.and(unknown, goal.assumed);
    match prover.possible(&logic, unknown, &[unknown]).answer {
        Answer::Impossible if !Deadline::current().has_passed() => {}
        Answer::Possible(_) => return Err(unmeasured("the result can be x")),
        Answer::Impossible | Answer::GaveUp => return Err(unmeasured("time or memory ran out")),
    }
    let (actual, right): (Vec<Lit>, Vec<Lit>) = rails.map(|[actual, right]| (actual.value, right.value)).unzip();
    let error: Vec<Lit> =
        distance(&mut logic, &actual, &right).into_iter().map(|bit| logic.and(bit, goal.assumed)).collect();
    let wrong = logic.any(&error);
    let program = Program::new(&logic, &[&error[..], &right, &[wrong, goal.assumed]].concat());
    let until = |share: f64| Instant::now() + prover.deadline.saturating_duration_since(Instant::now()).mul_f64(share);
    let may_sweep = logic.inputs <= SWEPT_INPUTS && prover.method != super::Method::Bdd;
    if let Some(every) = may_sweep.then(|| Stimulus::counting(logic.inputs)) {
        let sums = Sums::over(&program, error.len(), &every, until(0.7));
        if sums.tried == every.count() {
            return Ok(Metrics::of(sums.figures(error.len()).map(|figure| Figure::exact(figure.value)), "sweep"));
        }
    }
    let sample = Stimulus::Random { count: SAMPLES, seed: 0, digits: Vec::new() };
    let sums = Sums::over(&program, error.len(), &sample, until(0.3).max(Instant::now() + Duration::from_millis(100)));
    if sums.counted == 0 {
        return Err(unmeasured("no random input met the assumptions"));
    }
    let mut figures = sums.figures(error.len());
    let exact = Diagrams::with(&logic, &prover.order(&logic, &error), until(0.9), false, |diagrams| {
        by_diagrams(diagrams, &error, wrong, goal.assumed)
    });
    figures.iter_mut().zip(exact.into_iter().flatten()).for_each(|(figure, value)| *figure = Figure::exact(value));
    Ok(Metrics::of(figures, if exact.is_some() { "BDDs" } else { "sample" }))
}

/// The error rate and the mean, worst and mean squared error, from how often each bit and pair of bits is 1.
fn by_diagrams(diagrams: &mut Diagrams, error: &[Lit], wrong: Lit, assumed: Lit) -> Option<[f64; 4]> {
    let all = diagrams.of(&[error, &[wrong, assumed]].concat())?;
    let (bits, [wrong, assumed]) = all.split_last_chunk()?;
    let (mut mean, mut squared, mut worst, mut worst_inputs) = (0.0, 0.0, 0.0, assumed.clone());
    for (place, bit) in bits.iter().enumerate().rev().filter(|(_, bit)| bit.satisfiable()) {
        let weight = (place as f64).exp2();
        let share = diagrams.share(bit)?;
        mean += weight * share;
        squared += weight * weight * share;
        for (lower, other) in bits[..place].iter().enumerate() {
            let both = diagrams.and(bit, other)?;
            squared += 2.0 * weight * (lower as f64).exp2() * diagrams.share(&both)?;
        }
        if let Some(still) = Some(diagrams.and(&worst_inputs, bit)?).filter(BooleanFunction::satisfiable) {
            (worst, worst_inputs) = (worst + weight, still);
        }
    }
    let counted = diagrams.share(assumed)?;
    Some([diagrams.share(wrong)? / counted, mean / counted, worst, squared / counted])
}
