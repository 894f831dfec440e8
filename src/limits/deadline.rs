//! The time by which work must stop.

use std::cell::Cell;
use std::time::Instant;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result};

thread_local! {
    static CURRENT: Cell<Deadline> = const { Cell::new(Deadline::NEVER) };
}

/// The time by which work must stop.
///
/// One is in force on each thread, so that readers and builders need not hand it down: a loop that can run long
/// calls `Deadline::current().check()?`, which costs one look at the clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    pub const NEVER: Deadline = Deadline(None);

    pub fn at(end: Instant) -> Deadline {
        Deadline(Some(end))
    }

    /// The deadline in force on this thread.
    pub fn current() -> Deadline {
        CURRENT.get()
    }

    /// Runs `work` with this deadline in force on this thread.
    pub fn enforce<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Deadline);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0);
            }
        }
        let _outer = Restore(CURRENT.replace(self));
        work()
    }

    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end)
    }

    /// Fails once the deadline has passed. Whoever set it takes any error after that for a lack of time.
    pub fn check(self) -> Result<()> {
        if self.has_passed() { Err(Diagnostic::new("time ran out").of_kind(DiagnosticKind::OutOfTime)) } else { Ok(()) }
    }
}
