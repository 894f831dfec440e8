//! What is known of a wrong circuit beyond its counterexample. `repair` fills these in.

use serde::Serialize;

use super::{Goal, Miter, Prover, Verification};
use crate::netlist::Netlist;

/// A refuted circuit, as it is handed on to be explained.
pub(crate) struct Failure<'a> {
    pub circuit: &'a Netlist,
    pub goal: &'a Goal,
    pub miter: &'a Miter,
    /// An input on which it fails.
    pub input: &'a [bool],
    /// Its deadline is the one for all explaining.
    pub prover: Prover,
}

/// Adds what it learns of a failure to a verification, and tells what it has so far.
pub(crate) type Explainer = fn(Failure, &mut Verification, &dyn Fn(Verification));

/// A place whose change alone could explain failures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Suspect {
    /// What stands there, such as ``the `and` gate that drives `t` ``.
    pub description: String,
    /// The file, unless the circuit is generated.
    pub file: Option<String>,
    /// The line in that file.
    pub line: Option<usize>,
    /// The dotted path of the instance that holds it; empty at the top.
    pub instance: String,
    /// The net that it drives or reads; if that has no name, the nearest named one that it feeds.
    pub net: String,
    /// How many copies of it the circuit has.
    pub copies: usize,
    /// The share of the failing inputs tried that a change here mends, from 0 to 1.
    pub explains: f64,
    /// A single edit here that is proved to make the circuit right.
    pub repair: Option<String>,
}

/// A change that is proved to make a circuit right. Where it mends several slips, `file`, `line`, `instance`, `from`
/// and `to` are those of the first.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Repair {
    /// What to do, in words.
    pub description: String,
    /// The file, unless the circuit is generated.
    pub file: Option<String>,
    /// The line in that file.
    pub line: Option<usize>,
    /// The dotted path of an instance that holds the place. The edit counts for all.
    pub instance: String,
    /// What is there now: a kind of gate, a net or a piece of text.
    pub from: String,
    /// What takes its place.
    pub to: String,
    /// The lines that change, in the order of the source. A drawn or generated circuit has none to show.
    pub edits: Vec<Edit>,
    /// The change as a unified diff, to read. [`patch`](Repair::patch) has the bytes to apply.
    pub diff: Option<String>,
    /// Why there is no diff.
    pub no_diff: Option<String>,
    #[serde(skip)]
    pub(crate) patch: Vec<u8>,
}

impl Repair {
    /// The unified diff in the files' own encoding and line ends, as `patch` needs it.
    pub fn patch(&self) -> Option<&[u8]> {
        self.diff.as_ref().map(|_| &self.patch[..])
    }
}

/// Neighbouring lines of a source, before and after a [`Repair`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Edit {
    /// The file.
    pub file: String,
    /// The first line of `before`, counted from 1; if that is empty, the line that `after` goes in front of.
    pub line: usize,
    /// The whole lines that are there now, joined by `\n`; empty if lines are only added.
    pub before: String,
    /// The lines that take their place; empty if lines are only removed.
    pub after: String,
}

/// How a wrong circuit behaves, whether or not a repair was found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Symptoms {
    /// The share of the inputs on which some output is wrong, from 0 to 1.
    pub share: f64,
    /// How many random inputs the shares come from; nothing if every input was tried.
    pub sampled: Option<usize>,
    /// The outputs that are wrong on some input, in declared order.
    pub outputs: Vec<WrongOutput>,
    /// What the failures have in common, such as `` `s` is always 1 too small when `sub` is 1 ``.
    pub pattern: Option<String>,
}

/// An output that is wrong on some input.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WrongOutput {
    /// The port's name.
    pub name: String,
    /// The share of the inputs on which it is wrong, from 0 to 1. In a sample, a rare fault can have 0.
    pub share: f64,
    /// The names of the bits that were seen to be wrong, low first.
    pub bits: Vec<String>,
}
