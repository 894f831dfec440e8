//! Errors and warnings as data: a kind, a message, the places involved, and advice.

mod advice;
mod kind;
mod phrase;
mod source;
pub(crate) mod words;

use std::fmt;

pub(crate) use advice::Advice;
pub use kind::DiagnosticKind;
pub(crate) use phrase::{ASSUMPTIONS_FILE, MACROS_FILE, PARAMETERS_FILE, Phrase, SPECS_FILE, Setting};
pub use source::Place;
pub(crate) use source::{Source, Sources, Span, StandIn};

/// The result of anything that can meet bad input.
pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// An error or a warning: what is wrong, where, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Diagnostic(Box<Report>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Report {
    kind: DiagnosticKind,
    message: Phrase,
    labels: Vec<Label>,
    remedies: Vec<Advice>,
    /// Each of the remedies as the library words it.
    help: Vec<String>,
}

/// A remark on a stretch of source. It has a `place` once the span has been looked up.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Label {
    span: Span,
    place: Option<Place>,
    remark: String,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::phrased(message.into().into())
    }

    /// With a message that names a [`Setting`].
    pub(crate) fn phrased(message: Phrase) -> Self {
        Self(Box::new(Report { message, ..Report::default() }))
    }

    pub(crate) fn at(span: Span, message: impl Into<String>) -> Self {
        Self::new(message).label(span, "")
    }

    /// Something that was decided for the user, and is no fault.
    pub(crate) fn note(message: impl Into<String>) -> Self {
        Self::new(message).of_kind(DiagnosticKind::Note)
    }

    /// `span` may be [`Span::NONE`].
    pub(crate) fn unsupported(span: Span, message: impl Into<String>) -> Self {
        Self::at(span, message).of_kind(DiagnosticKind::Unsupported)
    }

    /// `span` may be [`Span::NONE`].
    pub(crate) fn past_limit(span: Span, message: impl Into<String>) -> Self {
        Self::at(span, message).of_kind(DiagnosticKind::PastLimit)
    }

    pub(crate) fn of_kind(mut self, kind: DiagnosticKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn label(mut self, span: Span, remark: impl Into<String>) -> Self {
        if span != Span::NONE {
            self.0.labels.push(Label { span, place: None, remark: remark.into() });
        }
        self
    }

    pub(crate) fn placed(mut self, place: Place) -> Self {
        self.0.labels.push(Label { span: Span::NONE, place: Some(place), remark: String::new() });
        self
    }

    /// The main place, before it has been looked up.
    pub(crate) fn span(&self) -> Span {
        self.0.labels.first().map_or(Span::NONE, |label| label.span)
    }

    /// Points at `span`, unless the diagnostic already points somewhere.
    pub(crate) fn or_at(self, span: Span) -> Self {
        if self.0.labels.is_empty() { self.label(span, "") } else { self }
    }

    pub(crate) fn help(mut self, advice: impl Into<Advice>) -> Self {
        let advice = advice.into();
        self.0.help.push(advice.to_string());
        self.0.remedies.push(advice);
        self
    }

    /// Suggests the candidate that `name` is most likely a slip for, if there is one.
    pub(crate) fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match words::nearest(name, candidates) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    /// Puts `subject` before the message.
    pub(crate) fn about(self, subject: impl fmt::Display) -> Self {
        self.about_phrase(subject.to_string())
    }

    /// Likewise for a subject that is, or names, a [`Setting`].
    pub(crate) fn about_phrase(mut self, subject: impl Into<Phrase>) -> Self {
        self.0.message = subject.into().then(": ").then(self.0.message);
        self
    }

    /// Looks up every span, so that the diagnostic can outlive `sources`.
    pub(crate) fn located(mut self, sources: &Sources) -> Self {
        for label in self.0.labels.iter_mut().filter(|label| label.place.is_none()) {
            label.place = sources.place(label.span);
        }
        self
    }

    pub(crate) fn phrase(&self) -> &Phrase {
        &self.0.message
    }

    pub(crate) fn remedies(&self) -> &[Advice] {
        &self.0.remedies
    }

    /// What it is about.
    pub fn kind(&self) -> &DiagnosticKind {
        &self.0.kind
    }

    /// What is wrong, in one sentence.
    pub fn message(&self) -> &str {
        self.0.message.as_str()
    }

    /// The places involved, the main one first, each with a remark that may be empty.
    pub fn places(&self) -> impl Iterator<Item = (&Place, &str)> {
        self.0.labels.iter().filter_map(|label| Some((label.place.as_ref()?, label.remark.as_str())))
    }

    /// What might be done about it.
    pub fn advice(&self) -> &[String] {
        &self.0.help
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.labels.iter().find_map(|label| label.place.as_ref()) {
            write!(f, "{place}: ")?;
        }
        f.write_str(self.message.as_str())?;
        self.help.iter().try_for_each(|advice| write!(f, "; {advice}"))
    }
}
