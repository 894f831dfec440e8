//! Sizes past which the answer is a refusal, given before the memory is taken, and deadlines.

use std::cell::Cell;
use std::time::Instant;

use crate::diagnostic::{Diagnostic, Result};

pub(crate) const RECIPE_WIDTH: usize = 65_536;
pub(crate) const GATES: usize = 20_000_000;
/// Wires, pins, names and blocks together: a hierarchy can explode without holding a single gate.
pub(crate) const PARTS: usize = 160_000_000;
pub(crate) const BUS_BITS: usize = 1 << 20;
pub(crate) const FILE_BYTES: u64 = 1 << 30;
pub(crate) const NESTING: usize = 256;
pub(crate) const TABLE_INPUTS: usize = 26;
pub(crate) const SWEEP_INPUTS: usize = 44;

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
        if self.has_passed() { Err(Diagnostic::new("time ran out")) } else { Ok(()) }
    }
}
