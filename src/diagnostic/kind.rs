//! What a diagnostic is about, for code that must tell one from another.

/// What a [`Diagnostic`](super::Diagnostic) is about. Messages may be reworded, so test this and not their text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// Any fault that has no kind of its own.
    #[default]
    Other,
    /// A file could not be opened or read.
    Unreadable,
    /// The input may be legal, but uses something that is not supported.
    Unsupported,
    /// The input is larger, or nested deeper, than a stated limit.
    PastLimit,
    /// The time given ran out.
    OutOfTime,
    /// A net is read, and nothing drives it.
    Undriven,
    /// A gate's output reaches its own input.
    Loop,
    /// More than one circuit of a file could be the top.
    SeveralTops {
        /// Their names, in the file's order.
        candidates: Vec<String>,
    },
    /// A module or another part is used, and was found nowhere.
    MissingPart {
        /// Its name.
        name: String,
    },
    /// A part was sought, and files that are equally near define it differently.
    SeveralSources {
        /// Their paths.
        files: Vec<String>,
    },
    /// A parameter of the top has no default, and was given no value.
    MissingParameters {
        /// Each such parameter.
        names: Vec<String>,
    },
    /// A note: a part was not among the files given, and was found in another.
    TakenFromFile {
        /// The part's name.
        name: String,
        /// The file that has it.
        file: std::path::PathBuf,
    },
    /// Any other note: something was decided for the user, and is no fault.
    Note,
}

impl DiagnosticKind {
    /// Whether this only says what was decided for the user, and is no fault.
    pub fn is_note(&self) -> bool {
        matches!(self, DiagnosticKind::Note | DiagnosticKind::TakenFromFile { .. })
    }
}
