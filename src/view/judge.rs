//! The verdict on a file, as `verify` would give it.

use std::time::Duration;

use indexmap::IndexMap;
use serde::Serialize;

use crate::diagnostic::Result;
use crate::draw::{Diagram, Marks};
use crate::feedback::Feedback;
use crate::netlist::Netlist;
use crate::number::Bits;
use crate::verify::{Check, Verification};

/// Somebody is waiting, and may save the file again at any time.
const TIMEOUT: Duration = Duration::from_secs(20);

/// What the circuit is held to. With nothing given, that is worked out from the circuit.
pub(crate) struct Judge {
    pub reference: Option<Netlist>,
    pub specs: Vec<String>,
    pub assumptions: Vec<String>,
}

/// What the page shows of a verdict.
#[derive(Serialize)]
pub(super) struct Judgement {
    verdict: &'static str,
    headline: &'static str,
    /// These two are HTML, as the report has it.
    lead: String,
    details: String,
    /// The failing input and what it should give; empty unless the circuit is refuted.
    inputs: IndexMap<String, Bits>,
    expected: IndexMap<String, Bits>,
    /// The blocks to open to see the suspect.
    open: Vec<u32>,
    #[serde(skip)]
    pub marks: Marks,
    #[serde(skip)]
    pub report: String,
}

impl Judge {
    fn check(&self, circuit: &Netlist) -> Result<Verification> {
        let mut check = Check::new().timeout(TIMEOUT);
        check = self.reference.iter().fold(check, Check::against);
        check = self.specs.iter().fold(check, |check, spec| check.spec(spec));
        check = self.assumptions.iter().fold(check, |check, condition| check.assume(condition));
        check.run(circuit)
    }

    pub(super) fn judge(&self, circuit: &Netlist) -> Judgement {
        let outcome = self.check(circuit);
        let feedback = Feedback::new(circuit.name(), outcome.as_ref()).circuit(circuit);
        let feedback = self.reference.iter().fold(feedback, Feedback::withholding);
        let page = feedback.page();
        let marks = page.marks(circuit, page.values(circuit).as_deref());
        let mut open: Vec<u32> = circuit.enclosing(marks.home).filter(|&block| block != 0).collect();
        if !open.is_empty() && Diagram::new(circuit, &|block| open.contains(&block)).is_err() {
            open.clear();
        }
        let found = outcome.iter();
        // Beside a repair it would only take room from the schematic.
        let scope = if page.repair().is_empty() { page.scope() } else { String::new() };
        Judgement {
            verdict: page.standing().class(),
            headline: page.standing().headline(),
            lead: page.lead(),
            details: page.error() + &page.repair() + &scope,
            inputs: found
                .clone()
                .flat_map(Verification::counterexample)
                .map(|(name, bits)| (name.into(), bits.clone()))
                .collect(),
            expected: found
                .flat_map(Verification::outputs)
                .map(|(name, bits, _)| (name.into(), bits.clone()))
                .collect(),
            open,
            marks,
            report: feedback.to_string(),
        }
    }
}
