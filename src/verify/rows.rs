//! Checking a circuit against rows of inputs and expected outputs.

use std::time::Instant;

use indexmap::IndexMap;
use serde::Serialize;

use crate::diagnostic::Diagnostic;
use crate::format::vectors::Row;
use crate::netlist::{Netlist, Port};
use crate::number::{Bits, Trit};
use crate::sim::{Delays, Simulator};

/// Failing rows past this many are only counted.
const KEPT: usize = 100_000;

/// Values by port name.
pub(crate) type Values = IndexMap<String, Bits>;

/// Cuts `bits`, port after port, into a value for each.
pub(crate) fn by_port<'a>(ports: impl Iterator<Item = &'a Port>, mut bits: &[Trit]) -> Values {
    ports.filter_map(|port| Some((port.name().into(), bits.split_off(..port.width())?.into()))).collect()
}

/// A row on which a circuit gave a wrong output, or never settled.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// The row's line in its file, counted from 1.
    pub line: usize,
    pub(crate) inputs: Values,
    /// Only the outputs that are wrong.
    pub(crate) expected: Values,
    pub(crate) actual: Values,
    /// Says which nets kept changing, if the circuit never settled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub oscillation: Option<String>,
}

impl Mismatch {
    /// The value that the row gave an input.
    pub fn input(&self, name: &str) -> Option<&Bits> {
        self.inputs.get(name)
    }

    /// The names of the outputs that were wrong.
    pub fn wrong_outputs(&self) -> impl Iterator<Item = &str> {
        self.expected.keys().map(String::as_str)
    }

    /// What the row expected of an output that was wrong.
    pub fn expected(&self, name: &str) -> Option<&Bits> {
        self.expected.get(name)
    }

    /// What the circuit gave at an output that was wrong.
    pub fn actual(&self, name: &str) -> Option<&Bits> {
        self.actual.get(name)
    }

    /// Compares `actual` with the row. `agree` judges one expected bit against one actual bit.
    pub(crate) fn of(netlist: &Netlist, row: &Row, actual: &[Trit], agree: fn(Trit, Trit) -> bool) -> Mismatch {
        let (mut expected, mut actual) =
            (by_port(netlist.outputs(), &row.expected), by_port(netlist.outputs(), actual));
        expected.retain(|name, bits| !bits.iter().zip(actual[name].iter()).all(|(&wanted, &got)| agree(wanted, got)));
        actual.retain(|name, _| expected.contains_key(name));
        Mismatch { line: row.line, inputs: by_port(netlist.inputs(), &row.inputs), expected, actual, oscillation: None }
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Outcome {
    pub passed: u64,
    pub failed: u64,
    pub failures: Vec<Mismatch>,
    /// Whether rows were left unchecked.
    pub timed_out: bool,
    /// Which of the circuit's bits each column means, where that was worked out from their roles.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pairing: Vec<String>,
}

impl Outcome {
    pub fn fail(&mut self, mismatch: impl FnOnce() -> Mismatch) {
        self.failed += 1;
        if self.failures.len() < KEPT {
            self.failures.push(mismatch());
        }
    }
}

/// Runs rows one after another, so that a circuit with a loop keeps its state between them.
pub(crate) struct Checker<'a> {
    netlist: &'a Netlist,
    simulator: Simulator<'a>,
    actual: Vec<Trit>,
    pub outcome: Outcome,
}

impl<'a> Checker<'a> {
    pub fn new(netlist: &'a Netlist) -> Checker<'a> {
        // Without a loop, delays cannot change where a circuit settles.
        let delays = if netlist.loops.is_empty() { Delays::Zero } else { Delays::Default };
        Checker {
            netlist,
            simulator: Simulator::with_delays(netlist, &delays),
            actual: Vec::new(),
            outcome: Outcome::default(),
        }
    }

    /// Checks `row` unless `end` has come, and says whether it did. Now and then it tells the outcome `so_far`.
    pub fn check_by(&mut self, end: Instant, row: &Row, so_far: &dyn Fn(Outcome)) -> bool {
        if Instant::now() > end {
            self.outcome.timed_out = true;
            return false;
        }
        let failed_before = self.outcome.failed;
        self.check(row);
        // Telling at each doubling costs little, and a first failure is never lost to a later row that hangs.
        let Outcome { passed, failed, .. } = self.outcome;
        if (passed + failed).is_power_of_two() && failed == 0 || failed > failed_before && failed.is_power_of_two() {
            so_far(Outcome { timed_out: true, ..self.outcome.clone() });
        }
        true
    }

    fn check(&mut self, row: &Row) {
        let agree = |wanted: Trit, got: Trit| wanted == Trit::X || wanted == got;
        self.simulator.set_all(&row.inputs);
        let oscillation: Option<Diagnostic> = self.simulator.settle().err();
        self.actual.clear();
        self.actual.extend(self.netlist.output_nets().map(|net| self.simulator.value(net)));
        if oscillation.is_none() && row.expected.iter().zip(&self.actual).all(|(&wanted, &got)| agree(wanted, got)) {
            self.outcome.passed += 1;
            return;
        }
        let message = oscillation.as_ref().map(|error| error.message().into());
        self.outcome.fail(|| Mismatch { oscillation: message, ..Mismatch::of(self.netlist, row, &self.actual, agree) });
        if oscillation.is_some() {
            self.simulator = Simulator::new(self.netlist);
        }
    }
}
