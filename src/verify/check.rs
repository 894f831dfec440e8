//! Proving a circuit right, or finding the input that breaks it and the gate to fix.

use std::time::{Duration, Instant};

use serde::Serialize;

use super::goal::Goal;
use super::metrics::{self, Metrics};
use super::prove::{Method, Prover};
use super::rows::Values;
use super::suspects::{self, Repair, Suspect};
use super::{counterexample, infer, matching, spec};
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::Netlist;
use crate::netlist::logic::Lit;
use crate::netlist::sat::Answer;
use crate::number::Bits;

/// What to check circuits against, and how. With no spec and no reference, a spec is worked out from each circuit.
///
/// ```
/// use carrychain::{Check, Recipe, Verdict};
///
/// let adder = "adder:64:kogge-stone".parse::<Recipe>()?.build()?;
/// assert_eq!(Check::new().spec("{cout, s} = a + b + cin").run(&adder)?.verdict, Verdict::Proved);
/// assert_eq!(Check::new().spec("{cout, s} = a + b").run(&adder)?.verdict, Verdict::Refuted);
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
#[derive(Clone, Debug)]
pub struct Check<'a> {
    reference: Option<&'a Netlist>,
    by_position: bool,
    map: Vec<(String, String)>,
    specs: Vec<String>,
    assumptions: Vec<String>,
    method: Method,
    timeout: Duration,
    metrics: bool,
}

/// The answer to a [`Check`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Right on every input that counts. It is never said of a sample.
    Proved,
    /// Wrong on at least one.
    Refuted,
    /// Time or memory ran out.
    Unknown,
}

/// What a [`Check`] found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// Whether the circuit is right.
    pub verdict: Verdict,
    /// The methods that were tried, in order. The last gave the verdict.
    pub tried: Vec<&'static str>,
    /// What the circuit was taken to be, if that was worked out: `an adder`, for one.
    pub inferred: Option<&'static str>,
    /// The specs that were checked, given or worked out.
    pub specs: Vec<String>,
    /// What an input had to meet to count, given or worked out.
    pub assumptions: Vec<String>,
    /// The outputs, or bits of them, that were not checked.
    pub unchecked: Vec<String>,
    pub(crate) counterexample: Option<Values>,
    pub(crate) expected: Option<Values>,
    pub(crate) actual: Option<Values>,
    /// The undriven nets that leave a wrong output at x.
    pub undriven: Vec<String>,
    /// Where the fault may be, the likeliest first.
    pub suspects: Vec<Suspect>,
    /// A single edit that is proved to make the circuit right.
    pub repair: Option<Repair>,
    /// How far the results are from the right ones, if that was asked for.
    pub metrics: Option<Metrics>,
    /// What is suspect about the specs, or kept the metrics from being found.
    #[serde(skip)]
    pub warnings: Vec<Diagnostic>,
}

impl Verification {
    /// Each input's value in the counterexample; nothing if there is none.
    pub fn counterexample(&self) -> impl Iterator<Item = (&str, &Bits)> {
        self.counterexample.iter().flatten().map(|(name, bits)| (&name[..], bits))
    }

    /// Each checked output on the counterexample: its name, what it should be and what it is.
    pub fn outputs(&self) -> impl Iterator<Item = (&str, &Bits, &Bits)> {
        let pairs = self.expected.iter().flatten().zip(self.actual.iter().flatten());
        pairs.map(|((name, expected), (_, actual))| (&name[..], expected, actual))
    }
}

impl Default for Check<'_> {
    fn default() -> Self {
        let (map, specs, assumptions, timeout) = (Vec::new(), Vec::new(), Vec::new(), Duration::from_secs(60));
        Check {
            reference: None,
            by_position: false,
            map,
            specs,
            assumptions,
            method: Method::Auto,
            timeout,
            metrics: false,
        }
    }
}

impl<'a> Check<'a> {
    /// A check that works out its own spec and takes at most a minute.
    pub fn new() -> Self {
        Check::default()
    }

    /// Checks against another circuit, with ports paired by name. It takes the place of any spec.
    pub fn against(self, reference: &'a Netlist) -> Self {
        Check { reference: Some(reference), ..self }
    }

    /// Pairs the bits of the two circuits in declared order.
    pub fn by_position(self) -> Self {
        Check { by_position: true, ..self }
    }

    /// Pairs a port of the circuit with the reference's `other`. If `other` is a number, an input of either circuit
    /// is tied to it; if it is empty, an output is left out.
    pub fn map(mut self, port: &str, other: &str) -> Self {
        self.map.push((port.into(), other.into()));
        self
    }

    /// Adds a spec in Verilog's expression language, such as `{cout, s} = a + b + cin`.
    pub fn spec(mut self, spec: &str) -> Self {
        self.specs.push(spec.into());
        self
    }

    /// Counts only the inputs on which this expression holds, such as `a < 10`.
    pub fn assume(mut self, condition: &str) -> Self {
        self.assumptions.push(condition.into());
        self
    }

    /// Proves by this method alone.
    pub fn method(self, method: Method) -> Self {
        Check { method, ..self }
    }

    /// Gives up on a circuit after this long.
    pub fn timeout(self, timeout: Duration) -> Self {
        Check { timeout, ..self }
    }

    /// Also measures the error of the result, as an unsigned number.
    pub fn with_metrics(self) -> Self {
        Check { metrics: true, ..self }
    }

    /// Checks `circuit`. An error says why it could not be checked; a wrong circuit is no error.
    pub fn run(&self, circuit: &Netlist) -> Result<Verification> {
        const YEAR: Duration = Duration::from_secs(365 * 24 * 3600);
        let mut prover = Prover::new(circuit, self.method, Instant::now() + self.timeout.min(YEAR));
        circuit.require_loop_free()?;
        let inferred =
            (self.reference.is_none() && self.specs.is_empty()).then(|| infer::specs(circuit)).transpose()?;
        let specs = inferred.as_ref().map_or(&self.specs, |inferred| &inferred.specs);
        let (mut goal, mut warnings) = match self.reference {
            Some(reference) => {
                (matching::goal(circuit, reference, (!self.by_position).then_some(&self.map))?, Vec::new())
            }
            None => spec::goal(circuit, specs)?,
        };
        warnings.retain(|_| inferred.is_none());
        let worked_out = inferred.iter().flat_map(|inferred| &inferred.assumptions);
        let assumptions: Vec<String> = self.assumptions.iter().chain(worked_out).cloned().collect();
        warnings.extend(spec::assume(&mut goal, circuit, &assumptions)?);
        if goal.expected.iter().all(Option::is_none) {
            return Err(Diagnostic::new("no output would be checked"));
        }
        let miter = goal.beside(circuit);
        let mut proof = prover.possible(&miter.logic, miter.fails, &miter.wrong);
        if proof.answer == Answer::Impossible && goal.assumed != Lit::TRUE {
            match prover.possible(&goal.logic, goal.assumed, &[goal.assumed]).answer {
                Answer::Impossible => {
                    return Err(Diagnostic::new("no input meets the assumptions, so nothing would be checked"));
                }
                Answer::GaveUp => proof.answer = Answer::GaveUp,
                Answer::Possible(_) => {}
            }
        }
        let mut found = Verification {
            verdict: if proof.answer == Answer::Impossible { Verdict::Proved } else { Verdict::Unknown },
            tried: proof.tried,
            inferred: inferred.as_ref().map(|inferred| inferred.meaning),
            specs: if self.reference.is_some() { Vec::new() } else { specs.clone() },
            assumptions,
            unchecked: unchecked(circuit, &goal),
            counterexample: None,
            expected: None,
            actual: None,
            undriven: Vec::new(),
            suspects: Vec::new(),
            repair: None,
            metrics: None,
            warnings,
        };
        if self.metrics {
            match metrics::measure(&goal, &miter, &prover, found.verdict == Verdict::Proved) {
                Ok(metrics) => found.metrics = Some(metrics),
                Err(warning) => found.warnings.push(warning),
            }
        }
        if let Answer::Possible(input) = proof.answer {
            let input = counterexample::shrink(&miter, input);
            let replay = counterexample::replay(circuit, &goal, &input)?;
            (found.verdict, found.undriven) = (Verdict::Refuted, replay.undriven);
            (found.counterexample, found.expected, found.actual) =
                (Some(replay.inputs), Some(replay.expected), Some(replay.actual));
            (prover.method, prover.deadline) =
                (Method::Auto, prover.deadline.min(Instant::now() + (self.timeout / 4).min(YEAR)));
            (found.suspects, found.repair) = suspects::find(circuit, &goal, &miter, &input, &prover);
        }
        Ok(found)
    }
}

fn unchecked(circuit: &Netlist, goal: &Goal) -> Vec<String> {
    let (mut expected, mut names) = (&goal.expected[..], Vec::new());
    for port in circuit.outputs() {
        let bits = expected.split_off(..port.width()).unwrap_or_default();
        let missed: Vec<String> =
            (0..bits.len()).filter(|&bit| bits[bit].is_none()).map(|bit| port.bit_name(bit)).collect();
        if missed.len() == bits.len() { names.push(port.name().into()) } else { names.extend(missed) }
    }
    names
}
