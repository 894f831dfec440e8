//! SAT sweeping: nodes that simulate alike are proved equal and merged, from the inputs on, so that each question
//! to the solver is a small one.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;
use std::time::Instant;

use foldhash::HashMap;

use super::sat::{Answer, Patience, Sat};
use super::{Lit, Logic, spread};
use crate::limits::Deadline;
use crate::number::Random;

/// Two nodes that take more than this to tell apart or to equate are left as they are.
const CONFLICTS: u64 = 300;

/// A hash of each node's values so far. A node and its complement have the same.
struct Signatures<'a> {
    logic: &'a Logic,
    hashes: Vec<u64>,
    /// Each node's value when all inputs are 0.
    phases: Vec<u64>,
}

impl Signatures<'_> {
    fn add(&mut self, inputs: &[u64]) {
        let hasher = foldhash::quality::FixedState::default();
        for ((hash, word), phase) in self.hashes.iter_mut().zip(self.logic.simulate(inputs)).zip(&self.phases) {
            *hash = hasher.hash_one((*hash, word ^ phase));
        }
    }
}

/// Whether any of `roots` can be true.
pub(crate) fn find(logic: &Logic, roots: &[Lit], deadline: Instant) -> Answer {
    let mut random = Random::new(2);
    let mut signatures =
        Signatures { logic, hashes: vec![0; logic.nodes.len()], phases: logic.simulate(&vec![0; logic.inputs]) };
    for round in 0..32 {
        if Deadline::current().has_passed() {
            return Answer::GaveUp;
        }
        signatures.add(&(0..logic.inputs).map(|_| random.biased(round)).collect::<Vec<_>>());
    }
    let mut merged = Logic::new(logic.inputs);
    let mut sat = Sat::default();
    let mut image: Vec<Lit> = (0..logic.nodes.len()).map(Lit::of).collect();
    // The nodes that stand for their class, and the same by signature.
    let mut leaders: Vec<usize> = (0..=logic.inputs).collect();
    let classes = |leaders: &[usize], hashes: &[u64]| -> HashMap<u64, usize> {
        leaders.iter().rev().map(|&node| (hashes[node], node)).collect()
    };
    let mut class_of = classes(&leaders, &signatures.hashes);
    let needed = logic.cone(roots);
    for node in (logic.inputs + 1..logic.nodes.len()).filter(|&node| needed[node]) {
        if node.is_multiple_of(4096) && Instant::now() >= deadline {
            return Answer::GaveUp;
        }
        let own = merged.copy(logic.nodes[node], &image);
        image[node] = loop {
            let leader = match class_of.entry(signatures.hashes[node]) {
                Entry::Occupied(class) => *class.get(),
                Entry::Vacant(class) => {
                    leaders.push(*class.insert(node));
                    break own;
                }
            };
            let other = image[leader].invert_if(signatures.phases[leader] != signatures.phases[node]);
            if other == own {
                break own;
            } else if Instant::now() >= deadline {
                return Answer::GaveUp;
            }
            let patience = Patience { conflicts: CONFLICTS, deadline: Some(deadline) };
            let mut answers =
                [[own, !other], [!own, other]].into_iter().map(|differ| sat.solve(&merged, &differ, patience));
            match answers.find(|answer| *answer != Answer::Impossible) {
                None => break other,
                Some(Answer::Possible(input)) => {
                    // Its near neighbours tend to split more classes.
                    let mut inputs = spread(&input);
                    (1..64).for_each(|lane| inputs[random.below(input.len())] ^= 1 << lane);
                    signatures.add(&inputs);
                    class_of = classes(&leaders, &signatures.hashes);
                }
                Some(_) => break own,
            }
        };
    }
    let patience = Patience { conflicts: u64::MAX, deadline: Some(deadline) };
    let roots = roots.iter().map(|root| root.through(&image)).filter(|&root| root != Lit::FALSE);
    let mut answers = roots
        .map(|root| if Instant::now() < deadline { sat.solve(&merged, &[root], patience) } else { Answer::GaveUp });
    answers.find(|answer| *answer != Answer::Impossible).unwrap_or(Answer::Impossible)
}
