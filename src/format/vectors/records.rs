//! Splitting a vector file into rows of cells, whatever separates them.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use serde::Deserialize;
use serde_json::{Map, Value};

use crate::report::escape;
use crate::text;

/// How many lines a quoted cell may span.
const QUOTED_LINES: usize = 1000;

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

/// Whether `text` starts with what a spreadsheet puts in a cell whose formula fails.
pub(super) fn is_formula_error(text: &str) -> bool {
    let word = text.split([',', ';', '\t', ' ', '|']).next().unwrap_or_default();
    let is_shouted = word.len() > 3 && word.ends_with(['!', '?']) && !word.contains(char::is_lowercase);
    word.starts_with('#') && (is_shouted || ["#N/A", "#NV", "#N/D"].contains(&word))
}

fn starts_comment(text: &str) -> bool {
    text.starts_with("//") || (text.starts_with('#') && !is_formula_error(text))
}

fn comment_in(text: &str) -> Option<usize> {
    memchr::memchr2_iter(b'#', b'/', text.as_bytes()).find(|&at| starts_comment(&text[at..]))
}

/// Where the quote that is open at the start of `text` closes. A doubled quote is text.
fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + text[from..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        from = at + 2;
    }
}

/// Whether the cell at the start of `text` is a lone `"` that someone typed for "as above". A program that starts a
/// quoted cell with a line break puts no space around the quote.
fn is_ditto(text: &str, delimiter: char) -> bool {
    let Some(after) = text.trim_start().strip_prefix('"') else { return false };
    let next = after.trim_start_matches(' ');
    let ends_cell = next.is_empty() || next.starts_with(delimiter);
    let is_typed = (text.starts_with(' ') && ends_cell) || (after.starts_with(' ') && starts_comment(next));
    is_typed && closing_quote(after).is_none()
}

/// A line and its cells. A quoted cell may carry it on over more lines, which are joined by spaces.
#[derive(Clone, Default)]
pub(super) struct Record {
    pub line: usize,
    pub last_line: usize,
    pub text: String,
    /// How it was split. The fields of a JSON object have no separator.
    pub separator: Option<Separator>,
    /// The cell whose quote is still open at the end of the text.
    pub open_quote: Option<usize>,
    /// The cells' text where it differs from the line's.
    unquoted: Option<String>,
    cells: Vec<Range<usize>>,
}

impl Record {
    fn cell_text(&self) -> &str {
        self.unquoted.as_ref().unwrap_or(&self.text)
    }

    pub fn cells(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator {
        self.cells.iter().map(|range| self.cell_text()[range.clone()].trim())
    }

    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |range| self.cell_text()[range.clone()].trim())
    }

    /// Whether each cell of a table reaches from bar to bar. Empty for any other line.
    pub fn unpadded_cells(&self) -> Vec<bool> {
        match self.text.trim().strip_prefix('|') {
            Some(inner) if self.separator == Some(Separator::Bars) => {
                inner.split('|').zip(self.cells()).map(|(raw, cell)| raw == cell && !cell.is_empty()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Where cell `index` stands in the line, as nearly as is known.
    pub fn extent(&self, index: usize) -> Range<usize> {
        let cell = self.cell(index);
        let from = self.cells.get(index).filter(|_| self.unquoted.is_none()).map_or(0, |range| range.start);
        match self.text[from..].find(cell) {
            Some(at) if !cell.is_empty() => from + at..from + at + cell.len(),
            _ => self.whole(),
        }
    }

    pub fn whole(&self) -> Range<usize> {
        0..self.text.len()
    }

    pub fn starts_like_comment(&self) -> bool {
        starts_comment(self.cell(0))
    }

    pub fn has_comment_in(&self, index: usize) -> bool {
        comment_in(self.cell(index)).is_some()
    }

    /// Whether it is empty, a code fence, or a rule such as `|---|:-:|`.
    pub fn is_decoration(&self) -> bool {
        let rule = |c: char| {
            matches!(c, '-' | '=' | '+' | ':' | '|' | ',' | ';') || c.is_whitespace() || ('─'..='╿').contains(&c)
        };
        self.cell(0).starts_with("```") || self.cells().all(|cell| cell.chars().all(rule))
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
        self.separator = Some(separator);
        self.open_quote = None;
        self.unquoted = None;
        self.cells.clear();
        match separator {
            Separator::Char(delimiter) if self.text.contains('"') => self.split_quoted(delimiter.into()),
            Separator::Char(delimiter) => {
                let mut start = 0;
                for end in memchr::memchr_iter(delimiter, self.text.as_bytes()).chain([self.text.len()]) {
                    self.cells.push(start..end);
                    start = end + 1;
                }
            }
            Separator::Bars => {
                let text = self.text.trim().replace("\\\\", "\\\u{1}").replace("\\|", "\u{0}");
                let inner = text.strip_prefix(['|', '│']).unwrap_or(&text);
                let inner = inner.strip_suffix(['|', '│']).unwrap_or(inner);
                let restore =
                    |cell: &str| escape::from_markdown(&cell.trim().replace('\u{0}', "|").replace('\u{1}', "\\"));
                self.set_cells(inner.split(['|', '│']).map(restore));
            }
            Separator::Spaces => {
                let words = self.text.split_whitespace().filter(|word| !matches!(*word, "|" | "||" | "│"));
                for word in words {
                    let start = word.as_ptr().addr() - self.text.as_ptr().addr();
                    self.cells.push(start..start + word.len());
                }
            }
        }
    }

    /// The `csv` crate takes no space before a quote, and does not say which cell's quote is left open.
    fn split_quoted(&mut self, delimiter: char) {
        let mut cells = Vec::new();
        let mut rest = Some(&self.text[..]);
        while let Some(mut text) = rest {
            let mut cell = String::new();
            if let Some(inside) = text.trim_start_matches([' ', '\u{a0}']).strip_prefix('"')
                && !is_ditto(text, delimiter)
            {
                let end = closing_quote(inside);
                if end.is_none() {
                    self.open_quote = Some(cells.len());
                }
                cell = inside[..end.unwrap_or(inside.len())].replace("\"\"", "\"");
                text = end.map_or("", |end| &inside[end + 1..]);
            }
            let mut parts = text.splitn(2, delimiter);
            cell.extend(parts.next());
            rest = parts.next();
            cells.push(cell);
        }
        // A file that was quoted twice over has one more pair.
        let inner = |cell: &String| cell.trim().strip_prefix('"')?.strip_suffix('"').map(String::from);
        self.set_cells(cells.into_iter().map(|cell| inner(&cell).unwrap_or(cell)));
    }

    /// Drops a comment that starts in cell `first` or after it.
    pub fn drop_comment(&mut self, first: usize) {
        let Some(from) = self.cells.get(first).map(|range| range.start) else { return };
        if let Some(at) = comment_in(&self.cell_text()[from..]).map(|at| from + at) {
            self.cells.retain(|range| range.start <= at);
            self.cells.iter_mut().for_each(|range| range.end = range.end.min(at));
        }
    }
}

/// A name and its value in a JSON object.
pub(super) struct Field {
    pub name: String,
    pub value: String,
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

    /// Adds the next line to `record`, and says whether there was one.
    fn append_line(&mut self, record: &mut Record) -> io::Result<bool> {
        let found = text::read_line(&mut *self.reader, &mut self.bytes)?;
        self.line += usize::from(found);
        record.last_line = self.line;
        record.text += text::from_narrow(&self.bytes).trim_matches(['\u{feff}', '\u{1a}', '\0']);
        Ok(found)
    }

    /// Reads the next line into `record` without splitting it.
    pub fn next_line(&mut self, record: &mut Record) -> io::Result<bool> {
        record.text.clear();
        record.line = self.line + 1;
        self.append_line(record)
    }

    /// Passes over everything up to and including `line`.
    pub fn skip_through(&mut self, line: usize) -> io::Result<()> {
        while self.line < line && text::read_line(&mut *self.reader, &mut self.bytes)? {
            self.line += 1;
        }
        Ok(())
    }

    /// Adds lines to `record` until its open quote closes, and says whether it did. A quote that closes in the middle
    /// of a cell does not count: it belongs to a later row, and the rows between would be lost.
    pub fn close_quote(&mut self, record: &mut Record) -> io::Result<bool> {
        let Some(separator @ Separator::Char(delimiter)) = record.separator else { return Ok(false) };
        while self.line < record.line + QUOTED_LINES {
            record.text.push(' ');
            let start = record.text.len();
            if !self.append_line(record)? {
                break;
            }
            if let Some(at) = closing_quote(&record.text[start..]) {
                let after = record.text[start + at + 1..].trim_start_matches(' ');
                let ends_cell = after.trim().is_empty() || after.as_bytes()[0] == delimiter || starts_comment(after);
                record.split(separator);
                return Ok(ends_cell);
            }
        }
        Ok(false)
    }

    /// The next object's names and values. Those nested under `inputs` and `outputs` count as its own.
    pub fn next_object(&mut self, record: &mut Record) -> io::Result<Option<Vec<Field>>> {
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
        record.line = self.line + 1;
        let object = Map::deserialize(&mut serde_json::Deserializer::from_reader(&mut *self));
        let object =
            object.map_err(|_| io::Error::other(format!("line {} is not valid JSON for a row", self.line + 1)))?;
        record.text = Value::from(object.clone()).to_string();
        let flat = object.into_iter().flat_map(|(name, value)| match value {
            Value::Object(inner) => inner.into_iter().collect(),
            value => vec![(name, value)],
        });
        let text = |value: Value| value.as_str().map_or_else(|| value.to_string(), Into::into);
        Ok(Some(flat.map(|(name, value)| Field { name, value: text(value) }).collect()))
    }
}

impl Read for Records {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.line += memchr::memchr_iter(b'\n', &buffer[..length]).count();
        Ok(length)
    }
}
