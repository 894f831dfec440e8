//! Finding the circuit that was asked for, among all that a submission holds.
//!
//! A circuit fits if its ports can be paired with the teacher's. One that fits is set aside if it is only a part of
//! another try at the task. Names choose among the rest, and a verdict never does.

use std::sync::Arc;
use std::time::Instant;

use super::assignment::Assignment;
use super::inventory::{Candidate, Naming};
use super::result::Mark;
use super::trial::Trial;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result};
use crate::limits::Deadline;
use crate::netlist::Netlist;

/// Below this a wrong circuit beside a right one is taken for another exercise, as a subtractor is beside an adder.
const LEAST_CREDIT_OF_A_TRY: f64 = 0.4;

pub(super) struct Examined {
    pub candidate: Candidate,
    pub circuit: Option<Arc<Netlist>>,
    /// An error if it cannot be read, or does not fit.
    pub trial: Result<Trial>,
}

pub(super) struct Choice<'a> {
    pub chosen: &'a Examined,
    /// Those with as good a claim and another verdict.
    pub rivals: Vec<&'a Examined>,
    /// All the others that the teacher may want to know of: those that fit too, and the wholes that it is a part of.
    pub others: Vec<&'a Examined>,
}

/// Reads and tries each candidate, except the parts of one that fits. Wholes must come first.
pub(super) fn examine(candidates: Vec<Candidate>, assignment: &Assignment, end: Instant) -> Result<Vec<Examined>> {
    let mut all: Vec<Examined> = Vec::new();
    for candidate in candidates {
        let is_settled = |whole: &Examined| {
            whole.fits() && whole.candidate.is_whole_of(&candidate) && whole.candidate.naming >= candidate.naming
        };
        if all.iter().any(is_settled) {
            continue;
        }
        let loaded = candidate.load().map(Arc::new);
        let trial = loaded.clone().and_then(|circuit| Trial::of(&circuit, assignment, end));
        if trial.is_err() {
            Deadline::current().check()?;
        }
        all.push(Examined { candidate, circuit: loaded.ok(), trial });
    }
    Ok(all)
}

impl Examined {
    pub fn fits(&self) -> bool {
        self.trial.is_ok()
    }

    fn error(&self) -> Option<&DiagnosticKind> {
        self.trial.as_ref().err().map(Diagnostic::kind)
    }

    fn verdict(&self) -> Mark {
        self.trial.as_ref().map_or(Mark::Error, |trial| trial.verdict)
    }

    fn score(&self) -> f64 {
        self.trial.as_ref().map_or(0.0, Trial::score)
    }

    /// Whether this is the student's answer, of which `part` is only a piece.
    fn stands_for(&self, part: &Examined) -> bool {
        if !self.candidate.is_whole_of(&part.candidate) {
            return false;
        }
        let is_part_named = part.candidate.naming > self.candidate.naming;
        match (&self.circuit, &part.circuit) {
            (Some(whole), Some(inner)) => {
                let more_inputs = whole.input_bits().abs_diff(inner.input_bits());
                let more_outputs = whole.output_nets().count().abs_diff(inner.output_nets().count());
                // A board with displays, or a wider adder, is something else. One that forgot a carry is not.
                let is_alike = self.fits() || (more_inputs <= 1 && more_outputs <= 1);
                (more_inputs == 0 && more_outputs == 0) || (is_alike && !is_part_named)
            }
            // A part that is not supported, such as a display or a clock, is no slip.
            _ => !is_part_named && self.error() != Some(&DiagnosticKind::Unsupported),
        }
    }
}

/// There must be at least one.
pub(super) fn choose(all: &[Examined]) -> Choice<'_> {
    let mut claims: Vec<&Examined> = Vec::new();
    // A student's `adder` may be only the one-bit cell of the answer.
    let is_cell = |it: &Examined| all.iter().any(|whole| whole.fits() && whole.candidate.is_whole_of(&it.candidate));
    for claim in all.iter().filter(|it| it.fits() || (it.candidate.naming == Naming::Own && !is_cell(it))) {
        let outermost = all.iter().find(|whole| claim.fits() && whole.stands_for(claim)).unwrap_or(claim);
        if !claims.iter().any(|known| std::ptr::eq(*known, outermost)) {
            claims.push(outermost);
        }
    }
    if claims.is_empty() {
        claims.push(likeliest(all));
    }
    // A whole bears the name of the part that it stands for.
    let naming = |it: &Examined| {
        let parts = all.iter().filter(|part| part.fits() && it.stands_for(part));
        parts.map(|part| part.candidate.naming).fold(it.candidate.naming, Naming::max)
    };
    keep_best(&mut claims, naming);
    keep_best(&mut claims, Examined::fits);
    if claims.iter().any(|it| it.trial.as_ref().is_ok_and(Trial::is_right)) {
        keep_best(&mut claims, |it| it.verdict() != Mark::Refuted || it.score() >= LEAST_CREDIT_OF_A_TRY);
    }
    keep_best(&mut claims, |it| it.trial.as_ref().is_ok_and(|trial| trial.pairing.is_empty()));
    let files = claims.clone();
    keep_best(&mut claims, |it| {
        let is_namesake = |other: &&Examined| other.candidate.is_named_like_file();
        is_namesake(&it) || !files.iter().filter(|other| other.candidate.path == it.candidate.path).any(is_namesake)
    });

    // Of several wrong ones the nearest is the answer. Where one is right, the wrong one is the one worth showing.
    claims.sort_by(|one, other| other.score().total_cmp(&one.score()));
    let chosen = claims.iter().copied().find(|it| it.verdict() == Mark::Refuted).unwrap_or(claims[0]);
    let rivals = claims.into_iter().filter(|it| it.verdict() != chosen.verdict()).collect();
    let is_of_note = |it: &&Examined| it.fits() || it.candidate.is_whole_of(&chosen.candidate);
    let others = all.iter().filter(|it| !std::ptr::eq(*it, chosen)).filter(is_of_note).collect();
    Choice { chosen, rivals, others }
}

/// Where nothing fits, the circuit whose error is most likely to help.
fn likeliest(all: &[Examined]) -> &Examined {
    let merit = |it: &&Examined| {
        let is_outermost = !all.iter().any(|whole| whole.candidate.is_whole_of(&it.candidate));
        let is_supported = it.error() != Some(&DiagnosticKind::Unsupported);
        let name = it.candidate.name.to_lowercase();
        let is_arithmetic = name.contains("add") || name.contains("sub");
        let size = it.circuit.as_ref().map_or(usize::MAX, |circuit| circuit.input_bits());
        (it.candidate.naming, is_outermost, is_supported, is_arithmetic, size)
    };
    all.iter().max_by_key(merit).unwrap_or(&all[0])
}

fn keep_best<K: Ord>(claims: &mut Vec<&Examined>, merit: impl Fn(&Examined) -> K) {
    let best = claims.iter().map(|it| merit(it)).max();
    claims.retain(|it| Some(merit(it)) == best);
}
