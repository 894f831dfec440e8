//! Splitting a vector file into rows of cells, whatever separates them.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::format::{cell, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    /// Comma, semicolon or tab, with CSV's quotes.
    Char(u8),
    /// A Markdown table.
    Bars,
    /// Runs of spaces, where a bar on its own is decoration.
    Spaces,
}

impl Separator {
    pub const ALL: [Separator; 5] = [Self::Char(b','), Self::Char(b';'), Self::Char(b'\t'), Self::Bars, Self::Spaces];
}

/// What a spreadsheet puts in a cell whose formula fails is a bad value, and no comment.
fn starts_comment(text: &str) -> bool {
    const ERRORS: [&str; 3] = ["#N/A", "#NV", "#N/D"];
    if !text.starts_with('#') {
        return text.starts_with("//");
    }
    let word = text.split([',', ';', '\t', ' ', '|']).next().unwrap_or_default();
    let is_shouted = word.len() > 3 && word.ends_with(['!', '?']) && !word.contains(char::is_lowercase);
    !is_shouted && !ERRORS.contains(&word)
}

/// A line and its cells.
#[derive(Clone, Default)]
pub(super) struct Record {
    pub line: usize,
    pub text: String,
    /// The cells' text where it differs from the line's.
    unquoted: Option<String>,
    cells: Vec<Range<usize>>,
}

impl Record {
    pub fn cells(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator {
        self.cells.iter().map(|range| self.unquoted.as_ref().unwrap_or(&self.text)[range.clone()].trim())
    }

    pub fn cell(&self, index: usize) -> &str {
        self.cells().nth(index).unwrap_or_default()
    }

    /// Where cell `index` stands in the line, as nearly as is known.
    pub fn extent(&self, index: usize) -> Range<usize> {
        let (cell, whole) = (self.cell(index), 0..self.text.len());
        let from = self.cells.get(index).filter(|_| self.unquoted.is_none()).map_or(0, |range| range.start);
        self.text[from..].find(cell).filter(|_| !cell.is_empty()).map_or(whole, |at| from + at..from + at + cell.len())
    }

    /// Whether it is empty, a comment, or a rule such as `|---|:-:|`.
    pub fn is_filler(&self) -> bool {
        let rule = |c: char| {
            matches!(c, '-' | '=' | '+' | ':' | '|' | ',' | ';') || c.is_whitespace() || ('─'..='╿').contains(&c)
        };
        let first = self.cell(0);
        starts_comment(first) || first.starts_with("```") || self.cells().all(|cell| cell.chars().all(rule))
    }

    pub fn set_cells<T: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = T>) {
        let mut all = String::new();
        self.cells.clear();
        for cell in cells {
            self.cells.push(all.len()..all.len() + cell.as_ref().len());
            all += cell.as_ref();
        }
        self.unquoted = Some(all);
    }

    pub fn split(&mut self, separator: Separator) {
        (self.unquoted, _) = (None, self.cells.clear());
        match separator {
            Separator::Char(delimiter) if self.text.contains('"') => {
                let mut builder = csv::ReaderBuilder::new();
                let mut reader = builder
                    .has_headers(false)
                    .delimiter(delimiter)
                    .buffer_capacity(256)
                    .from_reader(self.text.as_bytes());
                let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
                self.set_cells(
                    record
                        .iter()
                        .map(|cell| cell.trim().strip_prefix('"').and_then(|c| c.strip_suffix('"')).unwrap_or(cell)),
                );
            }
            Separator::Char(delimiter) => {
                let mut start = 0;
                for end in memchr::memchr_iter(delimiter, self.text.as_bytes()).chain([self.text.len()]) {
                    self.cells.push(std::mem::replace(&mut start, end + 1)..end);
                }
            }
            Separator::Bars => {
                let text = self.text.trim().replace("\\\\", "\\\u{1}").replace("\\|", "\u{0}");
                let inner = text.strip_prefix(['|', '│']).unwrap_or(&text);
                let inner = inner.strip_suffix(['|', '│']).unwrap_or(inner);
                let restore =
                    |cell: &str| cell::from_markdown(&cell.trim().replace('\u{0}', "|").replace('\u{1}', "\\"));
                self.set_cells(inner.split(['|', '│']).map(restore));
            }
            Separator::Spaces => {
                let base = self.text.as_ptr().addr();
                let words = self.text.split_whitespace().filter(|word| !matches!(*word, "|" | "||" | "│"));
                self.cells
                    .extend(words.map(|word| word.as_ptr().addr() - base..word.as_ptr().addr() - base + word.len()));
            }
        }
    }

    /// Drops a comment that follows the values.
    pub fn drop_comment(&mut self) {
        let text = self.unquoted.as_ref().unwrap_or(&self.text);
        let marks = memchr::memchr2_iter(b'#', b'/', text.as_bytes());
        if let Some(at) = marks.into_iter().find(|&at| starts_comment(&text[at..])) {
            self.cells.retain(|range| range.start <= at);
            self.cells.iter_mut().for_each(|range| range.end = range.end.min(at));
        }
    }
}

/// A file, line by line, or object by object if it is a JSON list.
pub(super) struct Records {
    reader: Box<dyn BufRead>,
    line: usize,
    bytes: Vec<u8>,
    pub is_json: bool,
}

impl Records {
    pub fn new(mut reader: Box<dyn BufRead>) -> io::Result<Records> {
        if reader.fill_buf()?.starts_with("\u{feff}".as_bytes()) {
            reader.consume(3);
        }
        let mut marks = reader.fill_buf()?.iter().filter(|byte| !byte.is_ascii_whitespace());
        let is_json = marks.next() == Some(&b'[') && matches!(marks.next(), Some(b'{' | b']'));
        Ok(Records { reader, line: 0, bytes: Vec::new(), is_json })
    }

    pub fn line(&self) -> usize {
        self.line + 1
    }

    /// Reads the next line into `record` without splitting it. A line break inside quotes does not end it.
    pub fn next_line(&mut self, record: &mut Record, quoted: bool) -> io::Result<bool> {
        record.text.clear();
        record.line = self.line + 1;
        while text::read_line(&mut *self.reader, &mut self.bytes)? {
            self.line += 1;
            record.text += text::from_narrow(&self.bytes).trim_matches(['\u{feff}', '\u{1a}', '\0']);
            let open = quoted && memchr::memchr_iter(b'"', record.text.as_bytes()).count() % 2 == 1;
            let comment = || record.text.trim_start().starts_with(['#', '/']) || record.text.contains(" #");
            if !open || comment() || ![",\"", ";\"", "\t\""].iter().any(|start| record.text.contains(start)) {
                return Ok(true);
            }
            if self.line > record.line + 100 {
                break;
            }
            record.text.push(' ');
        }
        if record.text.is_empty() {
            Ok(false)
        } else {
            Err(io::Error::other(format!("the quote on line {} is never closed", record.line)))
        }
    }

    /// The next object's names and values. Those nested under `inputs` and `outputs` count as its own.
    pub fn next_object(&mut self, record: &mut Record) -> io::Result<Option<Vec<(String, String)>>> {
        loop {
            match self.reader.fill_buf()?.first() {
                None => return Err(io::Error::other("the JSON list is not closed")),
                Some(b']') => return Ok(None),
                Some(b'\n') => self.line += 1,
                Some(b'[' | b',' | b' ' | b'\t' | b'\r') => {}
                Some(_) => break,
            }
            self.reader.consume(1);
        }
        record.line = self.line();
        let object = Map::deserialize(&mut serde_json::Deserializer::from_reader(&mut *self));
        let object =
            object.map_err(|_| io::Error::other(format!("line {} is not valid JSON for a row", self.line())))?;
        record.text = Value::from(object.clone()).to_string();
        let flat = object.into_iter().flat_map(|(name, value)| match value {
            Value::Object(inner) => inner.into_iter().collect(),
            value => vec![(name, value)],
        });
        let text = |value: Value| value.as_str().map_or_else(|| value.to_string(), Into::into);
        Ok(Some(flat.map(|(name, value)| (name, text(value))).collect()))
    }
}

impl Read for Records {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.line += memchr::memchr_iter(b'\n', &buffer[..length]).count();
        Ok(length)
    }
}
