//! Circuits that use other circuits: each is built once, and none may contain itself.

use std::rc::Rc;

use foldhash::HashMap;

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::limits::Deadline;

pub(crate) struct Nesting<T> {
    /// None stands for a circuit that is being built.
    built: HashMap<String, Option<Rc<T>>>,
    depth: usize,
}

impl<T> Nesting<T> {
    pub fn new() -> Nesting<T> {
        Nesting { built: HashMap::default(), depth: 0 }
    }

    /// The circuit called `name` that `key` stands for, if it is built. If not, build it and give it to `finish`.
    pub fn start(&mut self, key: &str, name: &str, used_at: Span) -> Result<Option<Rc<T>>> {
        Deadline::current().check()?;
        match self.built.get(key) {
            Some(None) => Err(Diagnostic::at(used_at, format!("`{name}` contains itself"))),
            Some(built) => Ok(built.clone()),
            None if self.depth == limits::NESTING => {
                Err(Diagnostic::past_limit(used_at, format!("`{name}` is nested more than {} deep", limits::NESTING)))
            }
            None => {
                self.depth += 1;
                self.built.insert(key.into(), None);
                Ok(None)
            }
        }
    }

    pub fn finish(&mut self, key: &str, built: T) -> Rc<T> {
        let built = Rc::new(built);
        self.depth -= 1;
        self.built.insert(key.into(), Some(built.clone()));
        built
    }
}
