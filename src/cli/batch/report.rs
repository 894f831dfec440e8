//! What became of one circuit.

use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use super::Examiner;
use crate::cli::failure::Status;
use crate::diagnostic::{Diagnostic, DiagnosticKind, words};
use crate::netlist::{Borrowed, Netlist};

pub(in crate::cli) struct Report<E: Examiner> {
    pub circuit: String,
    /// Present once it has been read.
    pub netlist: Option<Arc<Netlist>>,
    pub finding: E::Finding,
    pub error: Option<Diagnostic>,
    pub remarks: Remarks,
}

/// What any row may have to add to its result.
#[derive(Clone, Default, Serialize)]
pub(in crate::cli) struct Remarks {
    /// Which of its file's tops this is, where each has a row.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top: Option<String>,
    /// Which limit ended the work early, and where.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut_short: Option<String>,
    /// The modules that came from files which the user did not name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub taken_from: Vec<Borrowed>,
    /// The files outside the circuit's folder that it read, and that the user did not name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub reached_outside: Vec<String>,
}

impl Remarks {
    /// `detail` with the remarks after it.
    pub fn after(&self, detail: &str) -> String {
        let taken =
            self.taken_from.iter().map(|from| format!("{} taken from {}", words::list(&from.modules), from.file));
        let mut parts: Vec<String> = self.cut_short.iter().cloned().chain(taken).collect();
        if !self.reached_outside.is_empty() {
            parts.push(format!("reached outside its folder for {}", words::list(&self.reached_outside)));
        }
        if !detail.is_empty() {
            parts.insert(0, detail.into());
        }
        parts.join("; ")
    }
}

impl<E: Examiner> Report<E> {
    pub(super) fn new(circuit: &Path) -> Self {
        let circuit = circuit.display().to_string();
        Report { circuit, netlist: None, finding: E::nothing_found(), error: None, remarks: Remarks::default() }
    }

    pub(super) fn failed(circuit: &Path, error: Diagnostic) -> Self {
        Report { error: Some(error), ..Report::new(circuit) }
    }

    pub(super) fn cut_short(circuit: &Path, why: String) -> Self {
        Report { remarks: Remarks { cut_short: Some(why), ..Remarks::default() }, ..Report::new(circuit) }
    }

    /// What its row is called.
    pub(super) fn name(&self) -> String {
        match &self.remarks.top {
            Some(top) => format!("{} ({top})", self.circuit),
            None => self.circuit.clone(),
        }
    }

    /// Whether it is a sound circuit, but not of the kind that is examined.
    pub(super) fn is_other_kind(&self) -> bool {
        self.netlist.is_some() && self.error.as_ref().is_some_and(|error| *error.kind() == DiagnosticKind::Other)
    }

    pub fn status(&self) -> Status {
        if self.error.is_some() { Status::BadInput } else { E::status(&self.finding) }
    }
}
