//! Holding work to its time even where it does not look at the clock, as in a read that never returns.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::Deadline;
use crate::diagnostic::{Diagnostic, Result};

/// How long past its end work may go on, so that a search which stopped on time can still put its result together.
const GRACE: Duration = Duration::from_millis(300);
/// How long past its end work is waited for.
const PATIENCE: Duration = Duration::from_millis(600);
const GLANCE: Duration = Duration::from_millis(10);
const STACK_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Finished,
    /// The work was left behind, and stops when it next looks at its deadline.
    OutOfTime,
    /// Likewise, because the caller said so.
    GivenUp,
}

pub(crate) struct Watched<T> {
    /// The result, or else the last of those that the work gave on its way.
    pub latest: Option<T>,
    pub ending: Ending,
}

enum Update<T> {
    SoFar(T),
    Last(T),
}

/// Runs `work` on a thread of its own, under a [`Deadline`], and returns within a second of `end` whatever it does.
///
/// `work` is given a function to tell what it has found so far. `give_up` is asked every few milliseconds.
pub(crate) fn watch<T: Send + 'static>(
    end: Instant,
    give_up: impl Fn() -> bool,
    work: impl FnOnce(&dyn Fn(T)) -> T + Send + 'static,
) -> Result<Watched<T>> {
    let (sender, updates) = mpsc::channel();
    // Nobody listens to work that was left behind.
    let run = move || {
        let so_far = |found: T| _ = sender.send(Update::SoFar(found));
        let last = Deadline::at(end + GRACE).enforce(|| work(&so_far));
        _ = sender.send(Update::Last(last));
    };
    let unstarted = |error: &dyn std::fmt::Display| Diagnostic::new(format!("cannot start a thread: {error}"));
    // Callers that wait here on rayon's threads could leave none for the work, so then it gets a pool of its own.
    let own_pool = match rayon::current_thread_index() {
        Some(_) => {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
            Some(pool.stack_size(STACK_BYTES).build().map_err(|error| unstarted(&error))?)
        }
        None => None,
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || match own_pool {
        Some(pool) => pool.install(run),
        None => run(),
    });
    let thread = thread.map_err(|error| unstarted(&error))?;

    let mut latest = None;
    loop {
        match updates.recv_timeout(GLANCE) {
            Ok(Update::Last(last)) => return Ok(Watched { latest: Some(last), ending: Ending::Finished }),
            Ok(Update::SoFar(found)) => latest = Some(found),
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(thread.join().expect_err("work that ends sends its result"))
            }
            Err(RecvTimeoutError::Timeout) if Instant::now() >= end + PATIENCE => {
                return Ok(Watched { latest, ending: Ending::OutOfTime });
            }
            Err(RecvTimeoutError::Timeout) if give_up() => return Ok(Watched { latest, ending: Ending::GivenUp }),
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}
