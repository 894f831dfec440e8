//! Whether a proof has checked anything. Where a goal is x any value will do, so one that is always x proves nothing.

use super::goal::Goal;
use super::prove::Prover;
use crate::logic::sat::Answer;
use crate::logic::{Lit, spread};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coverage {
    /// Some output bit has to be 0 or 1 on some input that counts.
    Something,
    /// No input meets the assumptions.
    NoInput,
    /// The goal is x on all that do.
    OnlyX,
    Undecided,
}

/// Finds what `goal` covers, and takes from it each output bit that is x on every input that counts.
pub(super) fn narrow(goal: &mut Goal, prover: &Prover) -> Coverage {
    if goal.assumed != Lit::TRUE {
        match prover.possible(&goal.logic, goal.assumed, &[goal.assumed]).answer {
            Answer::Possible(_) => {}
            Answer::Impossible => return Coverage::NoInput,
            Answer::GaveUp => return Coverage::Undecided,
        }
    }
    // The bits not yet seen to matter, each with the inputs on which it would.
    let mut doubtful: Vec<(usize, Lit)> = Vec::new();
    for (bit, rail) in goal.expected.iter().enumerate() {
        if let Some(rail) = rail.filter(|rail| rail.unknown != Lit::FALSE) {
            doubtful.push((bit, goal.logic.and(goal.assumed, !rail.unknown)));
        }
    }
    let expected_bits = goal.expected.iter().flatten().count();
    while !doubtful.is_empty() {
        let parts: Vec<Lit> = doubtful.iter().map(|&(_, matters)| matters).collect();
        let any = goal.logic.any(&parts);
        let none_matters_yet = doubtful.len() == expected_bits;
        match prover.possible(&goal.logic, any, &parts).answer {
            Answer::Possible(input) => {
                let values = goal.logic.simulate(&spread(&input));
                doubtful.retain(|(_, matters)| matters.word(&values) == 0);
            }
            Answer::Impossible if none_matters_yet => return Coverage::OnlyX,
            Answer::Impossible => doubtful.drain(..).for_each(|(bit, _)| goal.expected[bit] = None),
            Answer::GaveUp => return Coverage::Undecided,
        }
    }
    Coverage::Something
}
