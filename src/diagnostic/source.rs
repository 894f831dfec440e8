//! Source texts and positions in them.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::{Diagnostic, Result};

/// A stretch of text. All files of a [`Sources`] share one range of offsets, which starts at 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub const NONE: Span = Span { start: 0, end: 0 };

    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.end) }
    }

    /// Whether it starts just where `before` ends.
    pub fn follows(self, before: Span) -> bool {
        self.start == before.end
    }
}

/// One file's text, with `\n` line ends.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    base: u32,
    first_line: usize,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    pub fn span(&self, bytes: Range<usize>) -> Span {
        Span { start: self.base + bytes.start as u32, end: self.base + bytes.end as u32 }
    }

    /// Where `span`, which must lie in this file, is in its text.
    pub fn range(&self, span: Span) -> Range<usize> {
        (span.start - self.base) as usize..(span.end - self.base) as usize
    }

    /// The span of `part`, which must be a slice of this file's text.
    pub fn span_of(&self, part: &str) -> Span {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        self.span(start..start + part.len())
    }

    /// The span of the file's first character, for faults of the file as a whole.
    pub fn start(&self) -> Span {
        self.span(0..0)
    }

    fn place(&self, span: Span) -> Place {
        let starts = self.line_starts.get_or_init(|| {
            let after_breaks = memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at as u32 + 1);
            std::iter::once(0).chain(after_breaks).collect()
        });
        let offset = span.start - self.base;
        let index = starts.partition_point(|&start| start <= offset) - 1;
        let start = starts[index] as usize;
        let end = starts.get(index + 1).map_or(self.text.len(), |&next| next as usize - 1);
        let marked = offset as usize - start..(span.end - self.base) as usize - start;
        Place::new(&self.name, self.first_line + index, &self.text[start..end], marked)
    }
}

/// Every text that a circuit was read from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<Arc<Source>>,
    /// Texts that are taken in place of what the files of these names hold.
    stand_ins: Vec<StandIn>,
}

/// The text to take for a file.
#[derive(Clone, Debug)]
pub(crate) struct StandIn {
    pub name: String,
    pub text: Arc<str>,
}

impl Sources {
    /// For reading a circuit again, with these texts for the files that it was read from.
    pub fn standing_in(stand_ins: Vec<StandIn>) -> Sources {
        Sources { files: Vec::new(), stand_ins }
    }

    pub fn add(&mut self, name: &str, text: String) -> Result<Arc<Source>> {
        self.add_from_line(name, 1, text)
    }

    pub fn add_from_line(&mut self, name: &str, first_line: usize, text: String) -> Result<Arc<Source>> {
        let stand_in = self.stand_ins.iter().find(|stand_in| stand_in.name == name);
        let text = stand_in.map_or(text, |stand_in| stand_in.text.to_string());
        let base = self.files.last().map_or(1, |last| last.base as usize + last.text.len() + 1);
        if base + text.len() >= u32::MAX as usize {
            return Err(Diagnostic::new(format!("with {name}, the circuit's files add up to more than 4 GiB")));
        }
        let source = Source { name: name.into(), text, base: base as u32, first_line, line_starts: OnceLock::new() };
        let source = Arc::new(source);
        self.files.push(source.clone());
        Ok(source)
    }

    #[cfg(feature = "view")]
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|source| &source.name[..])
    }

    /// Every file, the first that was read first.
    pub fn files(&self) -> impl Iterator<Item = &Source> {
        self.files.iter().map(|source| &**source)
    }

    pub fn file(&self, span: Span) -> Option<&Source> {
        let source = &self.files[self.files.partition_point(|source| source.base <= span.start).checked_sub(1)?];
        ((span.start - source.base) as usize <= source.text.len()).then_some(source)
    }

    /// The text of `span`, if it lies in one file.
    pub fn text(&self, span: Span) -> Option<&str> {
        let source = self.file(span)?;
        source.text.get((span.start - source.base) as usize..(span.end - source.base) as usize)
    }

    pub fn place(&self, span: Span) -> Option<Place> {
        self.file(span).map(|source| source.place(span))
    }
}

/// A position in a file, with the text that stands there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's path, as it was given.
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
    /// The line's text; of a very long line, the part around the position.
    pub text: String,
    /// The bytes of `text` that are meant.
    pub marked: Range<usize>,
}

impl Place {
    pub(crate) fn new(file: &str, line: usize, text: &str, marked: Range<usize>) -> Self {
        const CONTEXT: usize = 200;
        let start = text.floor_char_boundary(marked.start);
        let end = text.ceil_char_boundary(marked.end.clamp(start, start + CONTEXT).min(text.len()));
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT));
        let to = text.floor_char_boundary(end + CONTEXT);
        Place { file: file.into(), line, text: text[from..to].into(), marked: start - from..end - from }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}
