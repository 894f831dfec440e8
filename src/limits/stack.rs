//! A stack for work that recurses.

use std::cell::Cell;

use super::Deadline;
use crate::diagnostic::{Diagnostic, Result};

thread_local! {
    static IS_DEEP: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` on a stack that holds the deepest nesting that the limits allow, whatever thread calls.
/// The caller's deadline stays in force.
pub(crate) fn with_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if IS_DEEP.get() {
        return work();
    }
    let deadline = Deadline::current();
    let work = move || {
        IS_DEEP.set(true);
        deadline.enforce(work)
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| Diagnostic::new(format!("cannot start a thread: {error}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
