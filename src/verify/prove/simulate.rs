//! Looking for an input by trying some, or all.

use std::time::Instant;

use rayon::prelude::*;

use crate::limits::{self, Deadline};
use crate::logic::sat::Answer;
use crate::logic::{Lit, Logic};
use crate::number::Random;
use crate::sim::batch::{Program, Stimulus, grain_for};

/// Can only find an input, never rule one out.
pub(super) fn sample(logic: &Logic, wanted: Lit) -> Answer {
    let mut random = Random::new(1);
    for round in (0..32).take_while(|_| !Deadline::current().has_passed()) {
        let inputs: Vec<u64> = (0..logic.inputs).map(|_| random.biased(round)).collect();
        let found = wanted.word(&logic.simulate(&inputs));
        if found != 0 {
            return Answer::Possible(inputs.iter().map(|word| word >> found.trailing_zeros() & 1 == 1).collect());
        }
    }
    Answer::GaveUp
}

pub(super) fn every_input(logic: &Logic, wanted: Lit, deadline: Instant) -> Answer {
    if logic.inputs > limits::SWEEP_INPUTS {
        return Answer::GaveUp;
    }
    let (program, stimulus) = (Program::new(logic, &[wanted]), Stimulus::counting(logic.inputs));
    let (blocks, grain) = (stimulus.blocks(), grain_for(program.steps()));
    let search = |stretch: u64| {
        if stretch > 0 && Instant::now() >= deadline {
            return Some(Answer::GaveUp);
        }
        let mut machine = program.machine();
        (stretch * grain..blocks.min((stretch + 1) * grain)).find_map(|block| {
            machine.run_on(&stimulus, block);
            let vector = block * crate::sim::batch::LANES as u64 + machine.result(0).first_one()? as u64;
            Some(Answer::Possible((0..logic.inputs).map(|bit| vector >> bit & 1 == 1).collect()))
        })
    };
    // Stretches are shared out a few at a time, so that no thread runs far past the first find.
    let stretches = blocks.div_ceil(grain);
    let rest = || {
        (1..stretches)
            .step_by(64)
            .find_map(|first| (first..stretches.min(first + 64)).into_par_iter().find_map_first(search))
    };
    search(0).or_else(rest).unwrap_or(Answer::Impossible)
}
