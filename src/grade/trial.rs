//! Holding one circuit to the teacher's standard.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use super::assignment::{Assignment, Standard};
use super::credit::{self, Tally};
use super::result::Mark;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits::Deadline;
use crate::netlist::{Netlist, Port};
use crate::number::{Bits, Trit};
use crate::sim::Simulator;
use crate::verify::rows::Values;
use crate::verify::{Vector, Vectors, Verdict, Verification};

#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub verdict: Mark,
    /// For vectors, it has the first row that fails as its counterexample.
    pub found: Verification,
    pub pairing: Vec<String>,
    /// For vectors, how many rows passed or failed.
    pub rows: Option<String>,
    /// The circuit under the names of the vectors' columns, if `found` speaks of it so.
    pub renamed: Option<Arc<Netlist>>,
}

impl Trial {
    /// It is an error if the circuit cannot be held to the standard, as when its ports are others.
    pub fn of(circuit: &Netlist, assignment: &Assignment, end: Instant) -> Result<Trial> {
        if let Standard::Vectors(vectors) = &assignment.standard {
            return Trial::by_vectors(circuit, vectors, end);
        }
        if let Some(reference) = assignment.reference() {
            require_like_size(circuit, reference)?;
        }
        let found = assignment.check().decide_until(circuit, end, credit::measure, &|_| {})?;
        let verdict = match found.verdict {
            Verdict::Proved => Mark::Proved,
            Verdict::Refuted => Mark::Refuted,
            Verdict::Unknown => Mark::Unknown,
        };
        Ok(Trial { verdict, pairing: found.pairing.clone(), found, rows: None, renamed: None })
    }

    /// Seeks the fault of a refuted circuit, which takes too long to do for every candidate.
    pub fn explained(&self, circuit: &Netlist, assignment: &Assignment, end: Instant) -> Option<Trial> {
        if self.verdict != Mark::Refuted || self.rows.is_some() {
            return None;
        }
        let mut found = assignment.check().run_until(circuit, end, &|_| {}).ok()?;
        found.credit = self.found.credit;
        (found.verdict == Verdict::Refuted).then(|| Trial { found, ..self.clone() })
    }

    fn by_vectors(circuit: &Netlist, vectors: &Vectors, end: Instant) -> Result<Trial> {
        let tested = vectors.clone().timeout(end.saturating_duration_since(Instant::now())).check(circuit)?;
        let all = words::count(tested.passed + tested.failed, "row");
        let mut found = Verification::unknown();
        let mut renamed = None;
        let (verdict, rows) = if tested.failed > 0 {
            renamed = vectors.paired(circuit).map(|paired| Arc::new(paired.netlist));
            replay(renamed.as_deref().unwrap_or(circuit), vectors, &mut found)?;
            (Mark::Refuted, format!("{} of {all} failed", words::grouped(tested.failed)))
        } else if tested.timed_out {
            (Mark::Unknown, format!("time ran out after {all}"))
        } else {
            (Mark::Passed, format!("{all} passed, which is no proof"))
        };
        Ok(Trial { verdict, found, pairing: tested.pairing, rows: Some(rows), renamed })
    }

    pub fn is_right(&self) -> bool {
        matches!(self.verdict, Mark::Proved | Mark::Passed)
    }

    pub fn score(&self) -> f64 {
        if self.is_right() { 1.0 } else { credit::score(self.found.credit) }
    }
}

/// Pairing by role takes long to give up, and a submission may hold dozens of other circuits.
fn require_like_size(circuit: &Netlist, reference: &Netlist) -> Result<()> {
    /// For a clock, a reset and an enable. A canvas may also hold any number of other circuits.
    const SPARE_INPUTS: usize = 3;
    let misfit = |own: usize, wanted: usize, noun: &str| {
        Err(Diagnostic::new(format!("it has {}, not {wanted}", words::count(own, noun))))
    };
    let [inputs, wanted_inputs] = [circuit, reference].map(Netlist::input_bits);
    let [outputs, wanted_outputs] = [circuit, reference].map(|netlist| netlist.output_nets().count());
    if inputs < wanted_inputs || (inputs > wanted_inputs + SPARE_INPUTS && circuit.plan.is_none()) {
        return misfit(inputs, wanted_inputs, "input bit");
    }
    if outputs < wanted_outputs { misfit(outputs, wanted_outputs, "output bit") } else { Ok(()) }
}

/// Runs the rows again, for the credit of each bit and for all the values of the first row that fails.
fn replay(circuit: &Netlist, vectors: &Vectors, found: &mut Verification) -> Result<()> {
    found.verdict = Verdict::Refuted;
    let mut simulator = Simulator::new(circuit);
    let mut tallies = vec![Tally::default(); circuit.output_nets().count()];
    let replayed = vectors.for_each(circuit, |row: Vector| {
        let inputs = values(circuit.inputs(), |port| row.input(port.name()).cloned());
        let expected = values(circuit.outputs(), |port| row.expected(port.name()).cloned());
        simulator.set_all(&bits(&inputs).collect::<Vec<_>>());
        let has_settled = simulator.settle().is_ok();
        let actual = values(circuit.outputs(), |port| has_settled.then(|| simulator.read(port.nets())));
        if !has_settled {
            simulator = Simulator::new(circuit);
        }
        let mut is_wrong = false;
        for ((tally, wanted), got) in tallies.iter_mut().zip(bits(&expected)).zip(bits(&actual)) {
            let Some(value) = wanted.known() else { continue };
            tally.add(value, 1, u32::from(wanted == got));
            is_wrong |= wanted != got;
        }
        if is_wrong && found.counterexample.is_none() {
            found.counterexample = Some(inputs);
            found.expected = Some(expected);
            found.actual = Some(actual);
        }
        if Deadline::current().has_passed() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    found.credit = credit::of(&tallies);
    if Deadline::current().has_passed() { Ok(()) } else { replayed }
}

/// A port with no value is x.
fn values<'a>(ports: impl Iterator<Item = &'a Port>, value: impl Fn(&Port) -> Option<Bits>) -> Values {
    let unknown = |port: &Port| Bits::from(&vec![Trit::X; port.width()][..]);
    ports.map(|port| (port.name().into(), value(port).unwrap_or_else(|| unknown(port)))).collect()
}

fn bits(values: &Values) -> impl Iterator<Item = Trit> {
    values.values().flat_map(|bits| bits.iter().copied())
}
