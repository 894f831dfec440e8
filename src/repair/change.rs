//! Edits to the text of a circuit's files.

use std::ops::Range;

use crate::diagnostic::StandIn;

/// New text for a stretch of one file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Splice {
    pub range: Range<usize>,
    pub text: String,
}

impl Splice {
    pub fn new(range: &Range<usize>, text: impl Into<String>) -> Splice {
        Splice { range: range.clone(), text: text.into() }
    }

    pub fn insert(at: usize, text: impl Into<String>) -> Splice {
        Splice { range: at..at, text: text.into() }
    }

    pub fn remove(range: Range<usize>) -> Splice {
        Splice { range, text: String::new() }
    }
}

/// The undoing of one slip.
#[derive(Clone, Debug)]
pub(super) struct Change {
    /// Which of the circuit's files.
    pub file: usize,
    /// The offset at which it is said to be.
    pub at: usize,
    pub splices: Vec<Splice>,
    pub words: Words,
    /// The module or circuit that it is in.
    pub unit: String,
    /// How surprising a slip it would be. One more is half as likely.
    pub cost: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Words {
    pub description: String,
    pub from: String,
    pub to: String,
}

impl Words {
    pub fn new(description: String, from: &str, to: &str) -> Words {
        Words { description, from: from.into(), to: to.into() }
    }
}

/// Changes that do not touch each other, each at its place in the text as it was saved.
#[derive(Clone, Debug, Default)]
pub(super) struct Draft {
    pub changes: Vec<Change>,
}

impl Draft {
    /// Those of one file, from its start to its end.
    pub fn splices(&self, file: usize) -> Vec<&Splice> {
        let changes = self.changes.iter().filter(|change| change.file == file);
        let mut splices: Vec<&Splice> = changes.flat_map(|change| &change.splices).collect();
        splices.sort_by_key(|splice| (splice.range.start, splice.range.end));
        splices
    }

    pub fn applied_to(&self, files: &[StandIn]) -> Vec<StandIn> {
        let edited = |(index, file): (usize, &StandIn)| {
            let splices = self.splices(index);
            if splices.is_empty() {
                return file.clone();
            }
            let (mut text, mut done) = (String::with_capacity(file.text.len() + 100), 0);
            for splice in splices {
                text.push_str(&file.text[done..splice.range.start]);
                text.push_str(&splice.text);
                done = splice.range.end;
            }
            text.push_str(&file.text[done..]);
            StandIn { name: file.name.clone(), text: text.into() }
        };
        files.iter().enumerate().map(edited).collect()
    }

    /// With a change to the text that this draft gives; nothing if that edits what was edited already.
    pub fn and(&self, mut change: Change) -> Option<Draft> {
        let earlier = self.splices(change.file);
        for splice in &mut change.splices {
            splice.range = as_saved(&earlier, splice.range.clone())?;
        }
        change.at = as_saved(&earlier, change.at..change.at)?.start;
        let file = change.file;
        let mut draft = self.clone();
        draft.changes.push(change);
        let is_disjoint = draft.splices(file).windows(2).all(|pair| pair[0].range.end <= pair[1].range.start);
        is_disjoint.then_some(draft)
    }

    pub fn without(&self, index: usize) -> Draft {
        let mut draft = self.clone();
        draft.changes.remove(index);
        draft
    }

    pub fn cost(&self) -> f32 {
        self.changes.iter().map(|change| change.cost).sum()
    }
}

/// Where a stretch of the text after `splices` was before them, unless one of them made part of it.
fn as_saved(splices: &[&Splice], mut range: Range<usize>) -> Option<Range<usize>> {
    for splice in splices {
        let made = splice.range.start..splice.range.start + splice.text.len();
        if range.start >= made.end {
            let shifted = |at: usize| at - made.len() + splice.range.len();
            range = shifted(range.start)..shifted(range.end);
        } else if range.end <= made.start {
            break;
        } else {
            return None;
        }
    }
    Some(range)
}
