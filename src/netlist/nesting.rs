//! Circuits that use other circuits: each is built once, and none may contain itself.

use std::rc::Rc;

use foldhash::HashMap;

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::limits::Deadline;

/// None stands for a circuit that is being built.
pub(crate) struct Nesting<T>(HashMap<String, Option<Rc<T>>>, usize);

impl<T> Nesting<T> {
    pub fn new() -> Nesting<T> {
        Nesting(HashMap::default(), 0)
    }

    /// The circuit called `name` that `key` stands for, if it is built. If not, build it and give it to `finish`.
    pub fn start(&mut self, key: &str, name: &str, used_at: Span) -> Result<Option<Rc<T>>> {
        Deadline::current().check()?;
        match self.0.get(key) {
            Some(None) => Err(Diagnostic::at(used_at, format!("`{name}` contains itself"))),
            Some(built) => Ok(built.clone()),
            None if self.1 == limits::NESTING => {
                Err(Diagnostic::past_limit(used_at, format!("`{name}` is nested more than {} deep", limits::NESTING)))
            }
            None => {
                self.1 += 1;
                Ok(self.0.insert(key.into(), None).flatten())
            }
        }
    }

    pub fn finish(&mut self, key: &str, built: T) -> Rc<T> {
        let built = Rc::new(built);
        self.1 -= 1;
        self.0.insert(key.into(), Some(built.clone()));
        built
    }
}
