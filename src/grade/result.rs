//! What a submission earned, as a row and as a page.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Result};
use crate::feedback::{Feedback, Ruling};
use crate::netlist::Netlist;
use crate::number::{Bits, Trit};
use crate::report::escape::xml;
use crate::verify::Verification;

/// The verdict on a submission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mark {
    /// Right on every input.
    Proved,
    /// Right on every row of the vectors.
    Passed,
    /// Wrong on some input, or against a rule of the assignment.
    Refuted,
    /// Time or memory ran out, or it is not clear which circuit is the answer.
    Unknown,
    /// It has no circuit that can be read and has the ports.
    Error,
}

impl Mark {
    pub(crate) const ALL: [Mark; 5] = [Mark::Proved, Mark::Passed, Mark::Refuted, Mark::Unknown, Mark::Error];

    pub(crate) fn name(self) -> &'static str {
        ["proved", "passed", "refuted", "unknown", "error"][self as usize]
    }
}

/// A line of the gradebook.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Row {
    pub student: String,
    pub file: Option<String>,
    pub circuit: Option<String>,
    pub verdict: Mark,
    pub score: f64,
    pub gates: Option<usize>,
    pub pairing: Vec<String>,
    pub notes: Vec<String>,
    pub mistake: Option<String>,
}

/// What one submission earned. See [`Assignment`](super::Assignment).
#[derive(Clone, Debug)]
pub struct Grade {
    pub(crate) row: Row,
    pub(super) outcome: Result<Verification>,
    pub(super) netlist: Option<Arc<Netlist>>,
    pub(super) reference: Option<Arc<Netlist>>,
    pub(super) ruling: Option<Ruling>,
    /// The notes that the rest of the page does not give.
    pub(super) remarks: Vec<String>,
    /// What the paths of the submission's copy start with. No student knows it.
    pub(super) prefix: String,
}

impl Grade {
    /// For a submission that has no circuit to show.
    pub(crate) fn without_circuit(student: &str, verdict: Mark, why: Diagnostic, mistake: &str) -> Grade {
        let row = Row {
            student: student.into(),
            file: None,
            circuit: None,
            verdict,
            score: 0.0,
            gates: None,
            pairing: Vec::new(),
            notes: vec![line(&why)],
            mistake: Some(mistake.into()),
        };
        let outcome = if verdict == Mark::Unknown { Ok(Verification::unknown()) } else { Err(why) };
        Grade { row, outcome, netlist: None, reference: None, ruling: None, remarks: Vec::new(), prefix: String::new() }
    }

    /// For one that reached a limit, which `cause` names.
    pub(crate) fn cut_short(student: &str, cause: &str) -> Grade {
        Grade::without_circuit(student, Mark::Unknown, Diagnostic::new(cause), super::mistake::NO_VERDICT)
    }

    /// Whose it is.
    pub fn student(&self) -> &str {
        &self.row.student
    }

    /// The file that holds the circuit, within the submission.
    pub fn file(&self) -> Option<&str> {
        self.row.file.as_deref()
    }

    /// The name of the circuit that was taken for the answer.
    pub fn circuit(&self) -> Option<&str> {
        self.row.circuit.as_deref()
    }

    /// Whether it is right.
    pub fn verdict(&self) -> Mark {
        self.row.verdict
    }

    /// 1 if it is right. If it is wrong, up to 0.9 by how well its output bits follow the right ones.
    pub fn score(&self) -> f64 {
        self.row.score
    }

    /// How many gates the circuit has.
    pub fn gates(&self) -> Option<usize> {
        self.row.gates
    }

    /// Which of its ports stands for which of the teacher's, unless the names are the same.
    pub fn pairing(&self) -> &[String] {
        &self.row.pairing
    }

    /// Why it has this verdict, and what else the teacher should know.
    pub fn notes(&self) -> &[String] {
        &self.row.notes
    }

    /// The student's [`Feedback`], as HTML.
    pub fn page(&self) -> String {
        let Row { student, file, circuit, score, pairing, .. } = &self.row;
        let mut page = Feedback::new(student, self.outcome.as_ref()).ruled(self.ruling.clone());
        page = self.netlist.as_deref().into_iter().fold(page, Feedback::circuit);
        page = self.reference.as_deref().into_iter().fold(page, Feedback::withholding);
        page = page.note(&match circuit.as_ref().zip(file.as_ref()) {
            Some((circuit, file)) => format!("Score: {score} of 1, for `{circuit}` in `{file}`."),
            None => format!("Score: {score} of 1."),
        });
        if !pairing.is_empty() {
            page = page.note(&format!("Your ports were taken as: {}.", pairing.join(", ")));
        }
        page = self.remarks.iter().fold(page, |page, remark| page.note(&format!("Note: {remark}.")));
        page.to_string().replace(&xml(&self.prefix), "")
    }
}

/// A diagnostic on one line, without the advice that only its caller could follow.
pub(super) fn line(error: &Diagnostic) -> String {
    let place = error.places().next().map(|(place, _)| format!("{place}: ")).unwrap_or_default();
    let advice = error.remedies().iter().filter_map(|advice| match advice {
        crate::diagnostic::Advice::Text(text) => Some(format!("; {text}")),
        _ => None,
    });
    format!("{place}{}{}", error.message(), advice.collect::<String>())
}

/// The name, the right value and the actual value of each output that is wrong on the counterexample.
pub(super) fn wrong_outputs(found: &Verification) -> impl Iterator<Item = (&str, &Bits, &Bits)> {
    let is_wrong = |(&expected, &actual): (&Trit, &Trit)| expected != Trit::X && expected != actual;
    found.outputs().filter(move |(_, expected, actual)| expected.iter().zip(actual.iter()).any(is_wrong))
}
