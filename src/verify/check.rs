//! Proving a circuit right, or finding the input that breaks it and the gate to fix.

use std::time::{Duration, Instant};

use serde::Serialize;

use super::coverage::{self, Coverage};
use super::findings::{Explainer, Failure, Repair, Suspect, Symptoms};
use super::goal::{Goal, Miter};
use super::matching::Matcher;
use super::metrics::{self, Metrics};
use super::prove::{Method, Prover};
use super::rows::Values;
use super::spec::{self, Stated};
use super::{counterexample, explain};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits::{self, Deadline};
use crate::logic::sat::Answer;
use crate::netlist::Netlist;
use crate::number::{Bits, Encoding};
use crate::recognise::{Operations, Recogniser, Standing};
use crate::verilog::Written;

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
    encoding: Option<Encoding>,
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
    /// Which of the circuit's bits each name of the spec or the reference means, as in `{A1, A0} = a`, where that was
    /// worked out from their roles.
    pub pairing: Vec<String>,
    /// Which of the usual conventions the circuit was found to follow, and other remarks, a sentence each.
    pub notes: Vec<String>,
    /// If it was taken to be an ALU, its operations.
    pub operations: Vec<Operations>,
    /// The outputs, or bits of them, that were not checked.
    pub unchecked: Vec<String>,
    pub(crate) counterexample: Option<Values>,
    pub(crate) expected: Option<Values>,
    pub(crate) actual: Option<Values>,
    /// The undriven nets that leave a wrong output at x.
    pub undriven: Vec<String>,
    /// Where the fault may be, the likeliest first.
    pub suspects: Vec<Suspect>,
    /// A change that is proved to make the circuit right.
    pub repair: Option<Repair>,
    /// Which outputs are wrong, how often and in what way.
    pub symptoms: Option<Symptoms>,
    /// How far the results are from the right ones, if that was asked for.
    pub metrics: Option<Metrics>,
    /// What is suspect about the specs, or kept the metrics from being found.
    #[serde(skip)]
    pub warnings: Vec<Diagnostic>,
    /// How nearly right a wrong circuit is, once `grade` has measured that.
    #[serde(skip)]
    pub(crate) credit: f64,
}

impl Verification {
    /// What is known before any work is done.
    pub(crate) fn unknown() -> Verification {
        Verification {
            verdict: Verdict::Unknown,
            tried: Vec::new(),
            inferred: None,
            specs: Vec::new(),
            assumptions: Vec::new(),
            pairing: Vec::new(),
            notes: Vec::new(),
            operations: Vec::new(),
            unchecked: Vec::new(),
            counterexample: None,
            expected: None,
            actual: None,
            undriven: Vec::new(),
            suspects: Vec::new(),
            repair: None,
            symptoms: None,
            metrics: None,
            warnings: Vec::new(),
            credit: 0.0,
        }
    }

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
            encoding: None,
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

    /// Checks against another circuit, with ports paired by name, or else by role. It takes the place of any spec.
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

    /// With no spec and no reference, takes circuits to work in this encoding.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Check { encoding: Some(encoding), ..self }
    }

    /// Proves by this method alone.
    pub fn method(self, method: Method) -> Self {
        Check { method, ..self }
    }

    /// Gives up on a circuit after this long. [`run`](Check::run) returns within a second of that, with what it has.
    pub fn timeout(self, timeout: Duration) -> Self {
        Check { timeout, ..self }
    }

    /// Also measures the error of the result, as an unsigned number.
    pub fn with_metrics(self) -> Self {
        Check { metrics: true, ..self }
    }

    /// Checks `circuit` within the timeout, and has `explain` look into a failure.
    pub(crate) fn decide(&self, circuit: &Netlist, explain: Explainer) -> Result<Verification> {
        const YEAR: Duration = Duration::from_secs(365 * 24 * 3600);
        let timeout = self.timeout.min(YEAR);
        let end = Instant::now() + timeout;
        // Work that is left behind outlives this call for a moment, so it borrows nothing.
        let Check { reference, by_position, map, specs, assumptions, encoding, method, metrics, .. } = self.clone();
        let (circuit, reference) = (circuit.clone(), reference.cloned());
        let work = move |so_far: &dyn Fn(Result<Verification>)| {
            let reference = reference.as_ref();
            let check = Check { reference, by_position, map, specs, assumptions, encoding, method, timeout, metrics };
            check.decide_until(&circuit, end, explain, &|found| so_far(Ok(found)))
        };
        limits::watch(end, || false, work)?.latest.unwrap_or_else(|| Ok(Verification::unknown()))
    }

    /// Checks `circuit` on this thread, for a caller that [watches](limits::watch) it and hears what is found `so_far`.
    pub(crate) fn decide_until(
        &self,
        circuit: &Netlist,
        end: Instant,
        explain: Explainer,
        so_far: &dyn Fn(Verification),
    ) -> Result<Verification> {
        let mut found = Verification::unknown();
        match self.fill_in(&mut found, circuit, end, explain, so_far) {
            Err(error) if !Deadline::current().has_passed() => Err(error),
            _ => Ok(found),
        }
    }

    /// The verdict comes first, so that it stands if time runs out over the metrics or the suspects.
    fn fill_in(
        &self,
        found: &mut Verification,
        circuit: &Netlist,
        end: Instant,
        explain: Explainer,
        so_far: &dyn Fn(Verification),
    ) -> Result<()> {
        circuit.require_loop_free()?;
        let written = spec::parse(if self.reference.is_some() { &[] } else { &self.specs }, &self.assumptions)?;
        let mut attempt = |stated: Stated, found: &mut Verification| self.attempt(circuit, stated, found, end, so_far);
        let Attempt { stated, miter, mut prover, answer } = match self.reference {
            None if self.specs.is_empty() => self.recognised(circuit, &written, found, end, &mut attempt)?,
            _ => attempt(self.stated(circuit, &written, found)?, found)?,
        };
        let Stated { mut goal, targets, .. } = stated;
        let mut failure = None;
        match answer {
            Answer::GaveUp => {}
            Answer::Impossible => {
                found.verdict = self.verdict_unless_empty(&mut goal, &targets, &prover)?;
                found.unchecked = unchecked(circuit, &goal);
            }
            Answer::Possible(input) => {
                let input = counterexample::shrink(&miter, input, end);
                let replay = counterexample::replay(circuit, &goal, &input)?;
                found.verdict = Verdict::Refuted;
                found.undriven = replay.undriven;
                found.counterexample = Some(replay.inputs);
                found.expected = Some(replay.expected);
                found.actual = Some(replay.actual);
                found.notes.extend(self.note_on_position(circuit, &written, end));
                failure = Some(input);
            }
        }
        so_far(found.clone());

        if self.metrics {
            match metrics::measure(&goal, &miter, &prover, found.verdict == Verdict::Proved) {
                Ok(metrics) => found.metrics = Some(metrics),
                Err(warning) => found.warnings.push(warning),
            }
            so_far(found.clone());
        }
        if let Some(input) = failure {
            Deadline::current().check()?;
            prover.method = Method::Auto;
            prover.deadline = end.min(Instant::now() + self.timeout / 4);
            explain(Failure { circuit, goal: &goal, miter: &miter, input: &input, prover }, found, so_far);
        }
        Ok(())
    }

    /// What the reference or the specs ask of `circuit`.
    fn stated(&self, circuit: &Netlist, written: &Written, found: &mut Verification) -> Result<Stated> {
        found.assumptions = self.assumptions.clone();
        let Some(reference) = self.reference else {
            found.specs = self.specs.clone();
            return Stated::of_texts(circuit, written);
        };
        let matcher = Matcher { circuit, reference };
        let mut stated =
            if self.by_position { matcher.by_position()? } else { matcher.by_names_and_roles(&self.map)? };
        stated.add_texts(circuit, written, &[])?;
        Ok(stated)
    }

    /// Attempts to prove what `circuit` is recognised to be. A reading that held on every sample and fails here was
    /// taken too soon, so it is made again with the failing input among the samples.
    fn recognised(
        &self,
        circuit: &Netlist,
        written: &Written,
        found: &mut Verification,
        end: Instant,
        attempt: &mut dyn FnMut(Stated, &mut Verification) -> Result<Attempt>,
    ) -> Result<Attempt> {
        let mut recogniser = Recogniser::new(circuit, self.encoding)?;
        for _ in 0..explain::ROUNDS {
            let reading = recogniser.reading();
            Deadline::current().check()?;
            let Some(reading) = reading.filter(|reading| reading.standing != Standing::Guessed) else { break };
            let mut stated = Stated::of_reading(circuit, &reading)?;
            stated.add_texts(circuit, written, &[])?;
            found.inferred = Some(reading.kind);
            found.specs = reading.spec_texts();
            found.assumptions = [self.assumptions.clone(), reading.assumption_texts()].concat();
            found.notes = reading.notes;
            found.operations = reading.operations;
            let attempt = attempt(stated, found)?;
            match attempt.answer {
                Answer::Possible(input) if reading.standing == Standing::Exact => recogniser.learn(input),
                _ => return Ok(attempt),
            }
        }
        Err(explain::unclear(circuit, recogniser, end))
    }

    fn attempt(
        &self,
        circuit: &Netlist,
        stated: Stated,
        found: &mut Verification,
        end: Instant,
        so_far: &dyn Fn(Verification),
    ) -> Result<Attempt> {
        if stated.goal.expected.iter().all(Option::is_none) {
            return Err(Diagnostic::new("no output would be checked"));
        }
        found.warnings = stated.warnings.clone();
        found.pairing = stated.pairing.clone();
        found.unchecked = unchecked(circuit, &stated.goal);
        so_far(found.clone());
        Deadline::current().check()?;
        let miter = stated.goal.beside(circuit);
        Deadline::current().check()?;
        let prover = Prover::new(circuit, self.method, end).with_operands(&stated.operands);
        let proof = prover.possible(&miter.logic, miter.fails, &miter.wrong);
        found.tried = proof.tried;
        Ok(Attempt { stated, miter, prover, answer: proof.answer })
    }

    /// That a circuit which fails with its bits paired by position is right under another pairing, if it is.
    fn note_on_position(&self, circuit: &Netlist, written: &Written, end: Instant) -> Option<String> {
        let reference = self.reference.filter(|_| self.by_position)?;
        let mut stated = Matcher { circuit, reference }.by_names_and_roles(&[]).ok()?;
        stated.add_texts(circuit, written, &[]).ok()?;
        let soon = end.min(Instant::now() + self.timeout / 4);
        let attempt = self.attempt(circuit, stated, &mut Verification::unknown(), soon, &|_| {}).ok()?;
        let how = match &attempt.stated.pairing[..] {
            [] => "by name".into(),
            entries => format!("by role: {}", entries.join(", ")),
        };
        (attempt.answer == Answer::Impossible)
            .then(|| format!("It fails only by position. It is proved with its ports paired {how}."))
    }

    /// The verdict on a circuit that no input shows to be wrong, which is an error if none could have.
    fn verdict_unless_empty(&self, goal: &mut Goal, targets: &[Vec<usize>], prover: &Prover) -> Result<Verdict> {
        let only_x = |subject: &str| {
            let inputs = if self.assumptions.is_empty() { "" } else { " that meets the assumptions" };
            Diagnostic::new(format!("{subject} is x on every input{inputs}, so it checks nothing"))
                .help("where x is expected any value will do; a division by zero gives x, for one")
        };
        match coverage::narrow(goal, prover) {
            Coverage::Something => {}
            Coverage::Undecided => return Ok(Verdict::Unknown),
            Coverage::NoInput => {
                return Err(Diagnostic::new("no input meets the assumptions, so nothing would be checked"));
            }
            Coverage::OnlyX if self.reference.is_some() => return Err(only_x("the reference")),
            Coverage::OnlyX => return Err(only_x("the spec")),
        }
        let is_empty = |bits: &Vec<usize>| bits.iter().all(|&bit| goal.expected[bit].is_none());
        if let Some(text) = targets.iter().position(is_empty).and_then(|index| self.specs.get(index)) {
            return Err(only_x(&format!("the spec `{}`", words::clip(text))));
        }
        Ok(Verdict::Proved)
    }
}

/// A goal that a prover has been set on.
struct Attempt {
    stated: Stated,
    miter: Miter,
    prover: Prover,
    answer: Answer,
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
