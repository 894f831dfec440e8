//! Trying changes until the circuit is proved right.
//!
//! Each change is made to the text, read by the real reader and simulated. The search goes in rounds that allow ever
//! less likely changes. One that mends part of the failures is kept, and the search goes on from there.

use std::time::Instant;

use foldhash::HashSet;

use super::cells::SoundCells;
use super::change::{Change, Draft, Splice};
use super::evidence::Evidence;
use super::lanes::{self, Lanes};
use super::trials::{Score, Trials};
use crate::diagnostic::StandIn;
use crate::limits::Deadline;
use crate::logic::sat::Answer;
use crate::netlist::{Netlist, Port, Reading};
use crate::verify::{Goal, Prover};

struct Round {
    /// No change that costs more is thought of.
    ceiling: f32,
    /// How many changes are tried on each text.
    tries: usize,
    /// From how many partial mends of each text the search goes on.
    branches: usize,
}

const ROUNDS: [Round; 4] = [
    Round { ceiling: 4.0, tries: 60, branches: 1 },
    Round { ceiling: 7.0, tries: 250, branches: 1 },
    Round { ceiling: 10.0, tries: 900, branches: 2 },
    Round { ceiling: 14.0, tries: 2500, branches: 3 },
];

/// A repair may have so many changes of any kind, and more if each is a plain one that puts an output right.
const SLIPS: usize = 4;
const PLAIN_SLIPS: usize = 12;
const PLAIN_COST: f32 = 4.0;
/// The work allowed, in about microseconds. Counting it, and not time, gives every machine the same answer.
const WORK: usize = 2_000_000;
/// A change that loops for ever is dropped when it has taken this many times as long as the circuit took to read.
const PATIENCE: u32 = 30;
const LEAST_PATIENCE: std::time::Duration = std::time::Duration::from_millis(50);

/// Thinks of changes, up to a cost, to the text of the circuit that the evidence is about.
pub(super) type Proposer<'a> = &'a (dyn Fn(&Evidence, &[StandIn], f32) -> Vec<Change> + Sync);

/// What a search is given.
pub(super) struct Task<'a> {
    pub circuit: &'a Netlist,
    pub reading: &'a dyn Reading,
    pub files: &'a [StandIn],
    pub goal: &'a Goal,
    pub prover: &'a Prover,
    pub sound_cells: &'a SoundCells,
    /// The ports that the goal picks bits of by index, whose bounds must therefore stay.
    pub indexed_ports: Vec<&'a str>,
}

/// A text that is still wrong.
struct Attempt {
    draft: Draft,
    circuit: Netlist,
    trials: Trials,
    tried: HashSet<(usize, Vec<Splice>)>,
    /// How many rounds have been run on it.
    rounds: usize,
    leads: Vec<Lead>,
}

/// A draft that is nearer to right than the one that it came from.
struct Lead {
    draft: Draft,
    score: Score,
    warnings: usize,
    failing_input: Vec<bool>,
    /// Once the search has gone on from it.
    attempt: Option<Box<Attempt>>,
}

struct Search<'a> {
    task: &'a Task<'a>,
    propose: Proposer<'a>,
    work_left: usize,
    patience: std::time::Duration,
}

pub(super) fn find(task: &Task, inputs: Vec<Vec<bool>>, propose: Proposer) -> Option<Draft> {
    let start = Instant::now();
    task.reading.quickly(task.files.to_vec()).ok()?;
    let patience = LEAST_PATIENCE.max(PATIENCE * start.elapsed());
    let mut search = Search { task, propose, work_left: WORK, patience };
    let mut root = Attempt::new(Draft::default(), task.circuit.clone(), Trials::new(task.goal, inputs));
    for round in 0..ROUNDS.len() {
        let is_last = round + 1 == ROUNDS.len();
        if is_last && root.leads.is_empty() && root.tried.len() > ROUNDS[round - 1].tries {
            // So many changes have not helped at all that this is no slip.
            break;
        }
        if let Some(draft) = search.explore(&mut root, round) {
            return Some(search.simplest(draft, &mut root, round));
        }
    }
    None
}

impl Attempt {
    fn new(draft: Draft, circuit: Netlist, trials: Trials) -> Attempt {
        Attempt { draft, circuit, trials, tried: HashSet::default(), rounds: 0, leads: Vec::new() }
    }

    fn wrong(&self, circuit: &Netlist) -> Vec<Lanes> {
        self.trials.wrong(circuit, &self.trials.values(circuit))
    }
}

impl Task<'_> {
    /// Whether the goal, which knows ports only by position, means the same for `edited`.
    pub fn fits(&self, edited: &Netlist) -> bool {
        let is_same = |(old, new): (&Port, &Port)| {
            let keeps_indices = old.bounds == new.bounds || !self.indexed_ports.contains(&old.name());
            old.name() == new.name() && old.width() == new.width() && keeps_indices
        };
        edited.loops.is_empty()
            && edited.inputs().len() == self.circuit.inputs().len()
            && edited.outputs().len() == self.circuit.outputs().len()
            && self.circuit.ports().zip(edited.ports()).all(is_same)
    }

    /// Whether `draft`, which is proved, is also right when its parts are sought as they will be for the user.
    fn confirms(&self, draft: &Draft) -> bool {
        let is_right = |edited: Netlist| self.fits(&edited) && self.prove(&edited) == Answer::Impossible;
        self.files.len() == 1 || self.reading.again(draft.applied_to(self.files)).is_ok_and(is_right)
    }

    fn prove(&self, edited: &Netlist) -> Answer {
        let miter = self.goal.beside(edited);
        if Deadline::current().has_passed() {
            return Answer::GaveUp;
        }
        self.prover.possible(&miter.logic, miter.fails, &miter.wrong).answer
    }
}

impl Search<'_> {
    fn is_spent(&self) -> bool {
        self.work_left == 0 || Instant::now() >= self.task.prover.deadline
    }

    fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    fn load(&mut self, draft: &Draft) -> Option<Netlist> {
        let Task { circuit, files, .. } = self.task;
        let bytes: usize = files.iter().map(|file| file.text.len()).sum();
        self.spend(60 + bytes / 25 + circuit.gates().len() / 2);
        let end = self.task.prover.deadline.min(Instant::now() + self.patience);
        let edited = Deadline::at(end).enforce(|| self.task.reading.quickly(draft.applied_to(files)));
        edited.ok().filter(|edited| self.task.fits(edited))
    }

    fn explore(&mut self, attempt: &mut Attempt, round: usize) -> Option<Draft> {
        if let Some(draft) = self.try_changes(attempt, round) {
            return Some(draft);
        }
        let made = attempt.draft.changes.len() + 1;
        if made >= SLIPS {
            let outputs = Score::of(&attempt.wrong(&attempt.circuit)).outputs;
            let is_plain =
                |lead: &Lead| lead.draft.changes[made - 1].cost <= PLAIN_COST && lead.score.outputs < outputs;
            attempt.leads.retain(|lead| made < PLAIN_SLIPS && is_plain(lead));
        }
        let branches = if attempt.draft.changes.is_empty() { ROUNDS[round].branches } else { 1 };
        for lead in attempt.leads.iter_mut().take(branches) {
            if lead.attempt.is_none() && !self.is_spent() {
                lead.attempt = self.follow(lead).map(Box::new);
            }
            if let Some(draft) = lead.attempt.as_mut().and_then(|next| self.explore(next, round)) {
                return Some(draft);
            }
        }
        None
    }

    fn follow(&mut self, lead: &Lead) -> Option<Attempt> {
        let (goal, circuit) = (self.task.goal, self.load(&lead.draft)?);
        let inputs = lanes::gather(goal, &goal.beside(&circuit), &lead.failing_input);
        Some(Attempt::new(lead.draft.clone(), circuit, Trials::new(goal, inputs)))
    }

    /// Tries a round's changes on one text, and notes those that help.
    fn try_changes(&mut self, attempt: &mut Attempt, round: usize) -> Option<Draft> {
        if attempt.rounds > round || self.is_spent() {
            return None;
        }
        attempt.rounds = round + 1;
        let evidence = Evidence::new(&attempt.circuit, &attempt.trials, self.task.sound_cells);
        let mut changes = (self.propose)(&evidence, &attempt.draft.applied_to(self.task.files), ROUNDS[round].ceiling);
        self.spend(changes.len());
        changes.sort_by(|a, b| a.cost.total_cmp(&b.cost));

        let before = attempt.wrong(&attempt.circuit);
        let mut tries = ROUNDS[round].tries;
        for change in changes {
            if tries == 0 || self.is_spent() {
                break;
            }
            if !attempt.tried.insert((change.file, change.splices.clone())) {
                continue;
            }
            tries -= 1;
            let Some(draft) = attempt.draft.and(change) else { continue };
            let Some(edited) = self.load(&draft) else { continue };
            let wrong = attempt.wrong(&edited);
            let is_tidier = edited.warnings().len() < attempt.circuit.warnings().len();
            let failing_input = match attempt.trials.failing_input(&wrong) {
                Some(input) if helps(&before, &wrong, is_tidier) => input.to_vec(),
                Some(_) => continue,
                None => match self.task.prove(&edited) {
                    Answer::Impossible if self.task.confirms(&draft) => return Some(draft),
                    Answer::Impossible => continue,
                    Answer::GaveUp => return None,
                    Answer::Possible(input) => {
                        self.spend(5_000);
                        attempt.trials.learn(self.task.goal, input.clone());
                        input
                    }
                },
            };
            let (score, warnings) = (Score::of(&wrong), edited.warnings().len());
            // A dearer change with the same score most likely does the same.
            if attempt.leads.iter().all(|lead| (lead.score, lead.warnings) != (score, warnings)) {
                attempt.leads.push(Lead { draft, score, warnings, failing_input, attempt: None });
            }
        }
        attempt.leads.sort_by_key(|lead| (lead.score.outputs, lead.warnings, lead.score.bits));
        None
    }

    /// `draft` without the changes that it can do without, or a single change that is likelier than all of them.
    fn simplest(&mut self, mut draft: Draft, root: &mut Attempt, round: usize) -> Draft {
        for index in (0..draft.changes.len() - 1).rev() {
            let fewer = draft.without(index);
            if self.load(&fewer).is_some_and(|edited| {
                Score::of(&root.wrong(&edited)).bits == 0 && self.task.prove(&edited) == Answer::Impossible
            }) && self.task.confirms(&fewer)
            {
                draft = fewer;
            }
        }
        if draft.changes.len() == 1 {
            return draft;
        }
        let single = self.try_changes(root, (round + 1).min(ROUNDS.len() - 1));
        single.filter(|single| single.cost() < draft.cost() + 3.0 * draft.changes.len() as f32).unwrap_or(draft)
    }
}

/// Whether fewer bits are wrong, and no output that was right has gone wrong. A change that `is_tidier`, in that it
/// ends a warning, need only do no harm: a bus may have to grow before its new bit can be used.
fn helps(before: &[Lanes], after: &[Lanes], is_tidier: bool) -> bool {
    let spoils = before.iter().zip(after).any(|(before, after)| after.any() && !before.any());
    let (before, after) = (Score::of(before), Score::of(after));
    let chance = before.bits / 20;
    let most_bits = if is_tidier { before.bits + chance + 1 } else { before.bits - chance };
    !spoils && (after.outputs < before.outputs || after.bits < most_bits)
}
