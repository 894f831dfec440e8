//! Exit codes, and diagnostics as they appear on standard error.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde::{Deserialize, Serialize};

use super::wording;
use crate::diagnostic::Diagnostic;
use crate::report::escape;

/// An exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Status {
    Fine = 0,
    /// A check failed, or the circuit did not settle.
    Failed = 1,
    BadInput = 2,
    /// No verdict in the time given.
    Unknown = 3,
}

impl Status {
    /// The one code for a run over several circuits: bad input, else a failure, else no verdict.
    pub fn of_all(statuses: impl Iterator<Item = Status>) -> Status {
        statuses.max_by_key(|&status| [0, 2, 3, 1][status as usize]).unwrap_or(Status::Fine)
    }
}

pub(super) struct Failure(pub Status, pub Diagnostic);

pub(super) type Outcome<T = Status> = Result<T, Failure>;

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Failure {
        Failure(Status::BadInput, error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Diagnostic::new(format!("cannot write the output: {error}")).into()
    }
}

impl Failure {
    pub fn report(self) -> Status {
        Message::error(&self.1).show();
        self.0
    }
}

pub(super) fn warn(warning: &Diagnostic) {
    Message::warning(warning).show();
}

pub(super) fn note(message: impl Into<String>) {
    warn(&Diagnostic::note(message));
}

/// A diagnostic as it will appear, which one process can hand to another.
#[derive(Serialize, Deserialize)]
pub(super) struct Message(String);

impl Message {
    pub fn error(error: &Diagnostic) -> Message {
        render(Level::ERROR, error)
    }

    pub fn warning(warning: &Diagnostic) -> Message {
        render(if warning.kind().is_note() { Level::NOTE } else { Level::WARNING }, warning)
    }

    pub fn show(&self) {
        // There is nowhere left to report a closed standard error.
        _ = writeln!(anstream::stderr(), "{}", self.0);
    }
}

fn render(level: Level, diagnostic: &Diagnostic) -> Message {
    let message = wording::message(diagnostic);
    let advice: Vec<String> = diagnostic.remedies().iter().map(wording::advice).collect();
    let mut group = Group::with_title(level.primary_title(escape::plain(&message)));
    for (index, (place, remark)) in diagnostic.places().enumerate() {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        let mark = kind.span(place.marked.clone()).label((!remark.is_empty()).then(|| escape::plain(remark)));
        let snippet = Snippet::source(&place.text).path(escape::plain(wording::file(place))).line_start(place.line);
        group = group.element(snippet.annotation(mark));
    }
    let group = group.elements(advice.iter().map(|advice| Level::HELP.message(escape::plain(advice))));
    Message(Renderer::styled().render(&[group]))
}
