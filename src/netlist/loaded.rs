//! A circuit as a reader leaves it.

use super::Builder;
use crate::diagnostic::Diagnostic;

/// What a reader gives.
pub(crate) struct Loaded {
    pub builder: Builder,
    pub warnings: Vec<Diagnostic>,
    /// A time unit is 10 to this power seconds, where the author says.
    pub time_unit: Option<i8>,
}

impl From<Builder> for Loaded {
    fn from(builder: Builder) -> Loaded {
        Loaded { builder, warnings: Vec::new(), time_unit: None }
    }
}
