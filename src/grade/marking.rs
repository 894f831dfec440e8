//! From a submission to its grade, within its time.

use std::path::{MAIN_SEPARATOR, Path};
use std::time::Instant;

use super::choice::{self, Choice, Examined};
use super::result::{self, Grade, Mark};
use super::staging::Staged;
use super::trial::Trial;
use super::{Assignment, Submission, inventory, mistake, rules};
use crate::diagnostic::{Diagnostic, DiagnosticKind, words};
use crate::feedback::{Ruling, Standing};
use crate::limits::{self, Deadline, Ending};
use crate::netlist::{Netlist, Port};
use crate::verify::Verification;

const NOTES: usize = 12;
const NOTE_CHARACTERS: usize = 600;

impl Assignment {
    /// Finds the circuit that was asked for, and marks it. Whatever is wrong with a submission, it gets its grade.
    ///
    /// This bounds the time but not the memory, as only a process of its own could.
    pub fn grade(&self, submission: &Submission) -> Grade {
        self.grade_within(submission, &std::env::temp_dir(), || None).0
    }

    /// Copies the submission below `scratch`, and stops early if `give_up` gives a cause. Says whether the work ended.
    pub(crate) fn grade_within(
        &self,
        submission: &Submission,
        scratch: &Path,
        give_up: impl Fn() -> Option<String>,
    ) -> (Grade, Ending) {
        let student = submission.student();
        let failed = |error: Diagnostic| {
            (Grade::without_circuit(student, Mark::Error, error, "it could not be marked"), Ending::Finished)
        };
        let folder = match tempfile::tempdir_in(scratch) {
            Ok(folder) => folder,
            Err(error) => return failed(Diagnostic::new(format!("cannot make a temporary folder: {error}"))),
        };
        let end = Instant::now() + self.timeout;
        let marking =
            Marking { assignment: self.clone(), submission: submission.clone(), root: folder.path().into(), end };
        let cause = std::cell::OnceCell::new();
        let must_stop = || give_up().is_some_and(|why| cause.set(why).is_ok());
        match limits::watch(end, must_stop, move |so_far| marking.run(so_far)) {
            Ok(watched) => {
                let cut_short = || Grade::cut_short(student, cause.get().map_or("time ran out", String::as_str));
                (watched.latest.unwrap_or_else(cut_short), watched.ending)
            }
            Err(error) => failed(error),
        }
    }
}

/// Work that may be left behind, and so borrows nothing.
struct Marking {
    assignment: Assignment,
    submission: Submission,
    root: std::path::PathBuf,
    end: Instant,
}

impl Marking {
    fn run(&self, so_far: &dyn Fn(Grade)) -> Grade {
        let staged = match Staged::new(&self.submission, &self.root) {
            Ok(staged) => staged,
            Err(error) => return self.finished(self.failed(error, mistake::NO_CIRCUIT), &[]),
        };
        let loader = self.assignment.loader.clone().confined_to(&self.root);
        let examined = inventory::candidates(&self.assignment, &staged, &loader)
            .and_then(|candidates| choice::examine(candidates, &self.assignment, self.end));
        let examined = match examined {
            Ok(examined) => examined,
            Err(error) => return self.finished(self.failed(error, mistake::NO_CIRCUIT), &staged.notes),
        };

        let choice = choice::choose(&examined);
        let mut remarks: Vec<String> = choice.others.iter().map(|other| remark(other, &choice, &staged)).collect();
        remarks.extend(staged.notes.iter().cloned());
        let Examined { candidate, circuit, trial } = choice.chosen;
        let whole = |mut grade: Grade| {
            grade.row.file = Some(staged.name(&candidate.path));
            grade.row.circuit = candidate.is_listed().then(|| candidate.name.clone());
            grade.row.gates = circuit.as_ref().map(|circuit| circuit.gates().len());
            grade.netlist = grade.netlist.or_else(|| circuit.clone());
            self.finished(grade, &remarks)
        };
        match (circuit, trial) {
            (Some(circuit), Ok(trial)) => {
                let grade = whole(self.judged(circuit, trial, &choice));
                // The verdict stands if time runs out over the repair.
                so_far(grade.clone());
                let explained = trial.explained(circuit, &self.assignment, self.end);
                explained.map_or(grade, |trial| whole(self.judged(circuit, &trial, &choice)))
            }
            (Some(circuit), Err(error)) => whole(self.failed(self.misfit(circuit, error), mistake::OTHER_PORTS)),
            (None, Err(error)) => whole(self.failed(error.clone(), "an error in the file")),
            (None, Ok(_)) => unreachable!("only a circuit that was read is tried"),
        }
    }

    fn failed(&self, error: Diagnostic, mistake: &'static str) -> Grade {
        let student = self.submission.student();
        if Deadline::current().has_passed() {
            return Grade::cut_short(student, "time ran out");
        }
        let mistake = mistake::of_error(&error, mistake);
        Grade::without_circuit(student, Mark::Error, error, mistake)
    }

    /// The check's own advice is for a teacher who can pair the ports by hand.
    fn misfit(&self, circuit: &Netlist, error: &Diagnostic) -> Diagnostic {
        if *error.kind() != DiagnosticKind::Other {
            return error.clone();
        }
        let misfit = Diagnostic::new(format!("`{}` is not what was asked for: {}", circuit.name(), error.message()));
        let misfit = misfit.help(format!("it has {}", ports(circuit)));
        match self.assignment.reference() {
            Some(reference) => misfit.help(format!("it should have {}", ports(reference))),
            None => misfit,
        }
    }

    fn judged(&self, circuit: &Netlist, trial: &Trial, choice: &Choice) -> Grade {
        let mut grade = Grade::cut_short(self.submission.student(), "time or memory ran out before a verdict");
        grade.outcome = Ok(trial.found.clone());
        grade.netlist = trial.renamed.clone();
        let row = &mut grade.row;
        row.verdict = trial.verdict;
        row.score = trial.score();
        row.pairing = trial.pairing.clone();
        if trial.verdict != Mark::Unknown {
            row.notes = trial.rows.iter().cloned().chain(findings(&trial.found)).collect();
            row.mistake = (trial.verdict == Mark::Refuted).then(|| mistake::of_failure(trial));
        }
        let standing = match trial.verdict {
            Mark::Proved | Mark::Passed => Standing::Passed,
            Mark::Refuted => Standing::Wrong,
            Mark::Unknown | Mark::Error => Standing::Undecided,
        };
        grade.ruling = trial.rows.clone().map(|ground| Ruling { standing, ground });

        let breaches = rules::breaches(&self.assignment, circuit, &self.root);
        let ruling = if let Some(first) = breaches.first() {
            row.verdict = Mark::Refuted;
            row.score = 0.0;
            row.mistake = Some(first.rule.into());
            let details: Vec<&str> = breaches.iter().map(|breach| &breach.detail[..]).collect();
            Ruling { standing: Standing::BreaksRule, ground: details.join("; ") }
        } else if !choice.rivals.is_empty() {
            row.verdict = Mark::Unknown;
            row.mistake = Some(mistake::SEVERAL.into());
            Ruling { standing: Standing::Undecided, ground: format!("{}, and their verdicts differ", mistake::SEVERAL) }
        } else {
            return grade;
        };
        row.notes.insert(0, ruling.ground.clone());
        Grade { ruling: Some(ruling), ..grade }
    }

    /// Adds the remarks, and puts the student's own paths in place of the copy's.
    fn finished(&self, mut grade: Grade, remarks: &[String]) -> Grade {
        grade.prefix = format!("{}{MAIN_SEPARATOR}", self.root.display());
        grade.reference = self.assignment.reference().cloned();
        grade.remarks = remarks.iter().take(NOTES).cloned().collect();
        let notes = &mut grade.row.notes;
        notes.extend(self.submission.is_late.then(|| "handed in late".into()));
        notes.extend(grade.remarks.iter().cloned());
        for note in notes {
            *note = note.replace(&grade.prefix, "").chars().take(NOTE_CHARACTERS).collect();
        }
        grade
    }
}

fn ports(circuit: &Netlist) -> String {
    let title = |port: &Port| match port.width() {
        width @ 2.. if !port.name().ends_with(']') => format!("{}[{}:0]", port.name(), width - 1),
        _ => port.name().to_owned(),
    };
    format!(
        "inputs {} and outputs {}",
        words::list(circuit.inputs().map(title)),
        words::list(circuit.outputs().map(title))
    )
}

/// The failing input, the repair, and what was not checked.
fn findings(found: &Verification) -> Vec<String> {
    let mut notes = Vec::new();
    let wrong = result::wrong_outputs(found).map(|(name, expected, actual)| format!("{name}={actual}, not {expected}"));
    let wrong: Vec<String> = wrong.collect();
    if !wrong.is_empty() {
        let inputs: Vec<String> = found.counterexample().map(|(name, bits)| format!("{name}={bits}")).collect();
        notes.push(format!("{} gives {}", inputs.join(" "), wrong.join(" and ")));
    }
    if let Some(repair) = &found.repair {
        let place = repair.file.as_ref().zip(repair.line).map(|(file, line)| format!(" at {file}:{line}"));
        notes.push(format!("repair{}: {}", place.unwrap_or_default(), repair.description));
    }
    notes.extend(found.notes.iter().cloned());
    if !found.unchecked.is_empty() {
        notes.push(format!("not checked: {}", words::list(&found.unchecked)));
    }
    notes
}

/// On a circuit that was not chosen.
fn remark(other: &Examined, choice: &Choice, staged: &Staged) -> String {
    let name = format!("`{}` in {}", other.candidate.name, staged.name(&other.candidate.path));
    match (&other.trial, &other.circuit) {
        (Ok(trial), _) if choice.chosen.candidate.is_whole_of(&other.candidate) => {
            format!("its part {name} is {} by itself", trial.verdict.name())
        }
        (Ok(trial), _) => format!("{name} has the ports too, and is {}", trial.verdict.name()),
        (Err(_), Some(_)) => format!("it is a part of {name}, which has other ports"),
        (Err(_), None) => format!("it is a part of {name}, which cannot be read"),
    }
}
