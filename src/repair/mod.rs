//! Explaining a failure: how the circuit is wrong, where the fault may be, and the edit that mends it.

mod cells;
mod change;
mod drawn;
mod evidence;
mod lanes;
mod patch;
mod saved;
mod search;
mod source;
mod suspects;
mod symptoms;
mod trials;
mod typed;

use std::time::Instant;

use crate::diagnostic::Result;
use crate::netlist::Netlist;
use crate::verify::{Check, Failure, Verification};
use cells::SoundCells;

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

/// Each step tells what it has found, which then stands if time runs out over the next.
fn explain(failure: Failure, found: &mut Verification, so_far: &dyn Fn(Verification)) {
    let Failure { circuit, goal, miter, input, .. } = failure;
    if circuit.net_count() > suspects::NETS {
        return;
    }
    let inputs = lanes::gather(goal, miter, input);
    found.symptoms = symptoms::study(&failure, &inputs);
    so_far(found.clone());

    (found.suspects, found.repair) = suspects::find(circuit, goal, &inputs, &failure.prover);
    if let Some(repair) = &mut found.repair {
        repair.no_diff = Some(source::OUT_OF_TIME.into());
    }
    so_far(found.clone());

    let sound_cells = SoundCells::of(circuit);
    source::mend(&failure, &sound_cells, inputs, found);
    spare(circuit, &sound_cells, found);
}

/// Takes the suspects inside proved adders off the list, if something outside them explains the failures as well.
fn spare(circuit: &Netlist, sound_cells: &SoundCells, found: &mut Verification) {
    let is_sound = |instance: &str| sound_cells.has_instance(circuit, instance);
    let outside = found.suspects.iter().filter(|suspect| !is_sound(&suspect.instance));
    let mut explained = outside.map(|suspect| suspect.explains).fold(0.0, f64::max);
    match &found.repair {
        Some(repair) if is_sound(&repair.instance) => return,
        Some(_) => explained = 1.0,
        None => {}
    }
    found.suspects.retain(|suspect| !is_sound(&suspect.instance) || suspect.explains > explained);
}
