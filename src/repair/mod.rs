//! Explaining a failure: how the circuit is wrong, where the fault may be, and the edit that mends it.

mod suspects;

use std::time::Instant;

use crate::diagnostic::Result;
use crate::netlist::Netlist;
use crate::verify::{Check, Failure, Verification};

impl Check<'_> {
    /// Checks `circuit`. An error says why it could not be checked; a wrong circuit is no error.
    pub fn run(&self, circuit: &Netlist) -> Result<Verification> {
        self.decide(circuit, explain)
    }

    /// Checks `circuit` on this thread, for a caller that watches the time and hears what is found `so_far`.
    pub(crate) fn run_until(
        &self,
        circuit: &Netlist,
        end: Instant,
        so_far: &dyn Fn(Verification),
    ) -> Result<Verification> {
        self.decide_until(circuit, end, explain, so_far)
    }
}

fn explain(failure: Failure, found: &mut Verification, _so_far: &dyn Fn(Verification)) {
    let Failure { circuit, goal, miter, input, prover } = failure;
    (found.suspects, found.repair) = suspects::find(circuit, goal, miter, input, &prover);
}
