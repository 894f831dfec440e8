//! What all the modules of one circuit share while it is built: the work budget and the warnings.

use std::cell::{Cell, RefCell};

use foldhash::HashSet;

use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits::{self, Deadline};

/// Loops, functions and parameters can make a short text cost without end. A unit of work is about a nanosecond.
const WORK: usize = 3_000_000_000;
const WORK_PER_BYTE: usize = 200;
/// The clock is read once in so much work.
const WORK_PER_POLL: usize = 1 << 20;
/// Expressions and statements inside each other, through calls too. This bounds the stack.
const DEPTH: usize = 8_000;
const WARNINGS: usize = 24;
pub(crate) const ITERATIONS: usize = 2 * limits::BUS_BITS;

pub(crate) struct Context {
    work_left: Cell<usize>,
    depth: Cell<usize>,
    warnings: RefCell<Vec<Diagnostic>>,
    warned: RefCell<HashSet<Span>>,
    /// The exact comparisons that an x is known to reach.
    pub(super) meets_x: HashSet<Span>,
}

impl Context {
    /// For a circuit whose source has this many bytes.
    pub fn new(bytes: usize) -> Context {
        Context {
            work_left: Cell::new(WORK.saturating_add(bytes.saturating_mul(WORK_PER_BYTE))),
            depth: Cell::new(0),
            warnings: RefCell::default(),
            warned: RefCell::default(),
            meets_x: HashSet::default(),
        }
    }

    /// Fails once the budget or the time is used up, and from then on.
    #[inline]
    pub fn spend(&self, work: usize, span: Span) -> Result<()> {
        let before = self.work_left.get();
        let left = before.saturating_sub(work);
        self.work_left.set(left);
        if left == 0 || left / WORK_PER_POLL != before / WORK_PER_POLL { self.poll(span) } else { Ok(()) }
    }

    #[cold]
    fn poll(&self, span: Span) -> Result<()> {
        if self.work_left.get() == 0 {
            return Err(Diagnostic::past_limit(span, "unrolling the circuit takes more work than the limit allows")
                .help("a loop or a recursion may never end"));
        }
        Deadline::current().check()
    }

    /// Does `work` one level further in.
    #[inline]
    pub fn deeper<T>(&self, span: Span, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.depth.get() == DEPTH {
            return Err(Diagnostic::past_limit(
                span,
                "this is nested too deeply, counting the functions that it calls",
            ));
        }
        self.depth.set(self.depth.get() + 1);
        let result = work();
        self.depth.set(self.depth.get() - 1);
        result
    }

    /// Warns once per place, however often that is built.
    pub fn warn(&self, span: Span, warning: impl FnOnce() -> Diagnostic) {
        let mut warned = self.warned.borrow_mut();
        if warned.insert(span) && warned.len() <= WARNINGS {
            self.warnings.borrow_mut().push(warning().or_at(span));
        }
    }

    pub fn take_warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = self.warnings.take();
        let unlisted = self.warned.take().len() - warnings.len();
        if unlisted > 0 {
            let more = words::count(unlisted, "more place");
            warnings.push(Diagnostic::new(format!("{more} with a warning went unlisted")));
        }
        warnings
    }
}

pub(crate) fn endless(span: Span) -> Diagnostic {
    let rounds = words::grouped(ITERATIONS);
    Diagnostic::past_limit(span, format!("this loop has not ended after {rounds} rounds, which is the limit"))
}
