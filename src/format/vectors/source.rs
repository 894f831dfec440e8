//! Going through the rows of a vector file, as cells of text.

use std::fs::File;
use std::io::{self, BufReader};
use std::ops::Range;
use std::path::Path;

use super::notes;
use super::records::{Record, Records, Separator};
use super::search::Heading;
use crate::diagnostic::{Diagnostic, Place, Result, words};
use crate::limits::Deadline;
use crate::text;
use crate::text::extension;

/// How many rows are read between two looks at the clock.
const ROWS_PER_LOOK: u64 = 1024;

#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub path: &'a Path,
    /// What to call the file in messages.
    pub name: &'a str,
}

impl Source<'_> {
    /// Whether it is nand2tetris's.
    pub fn is_compare_file(self) -> bool {
        extension(self.path) == "cmp"
    }

    pub fn at(self, error: Diagnostic, record: &Record, marked: Range<usize>) -> Diagnostic {
        error.placed(Place::new(self.name, record.line, &record.text, marked))
    }

    pub fn check<T>(self, result: io::Result<T>) -> Result<T> {
        result.map_err(|error| text::unreadable(Path::new(self.name), &error))
    }

    pub fn records(self) -> Result<Records> {
        let file = self.check(File::open(self.path))?;
        self.check(text::narrowed(BufReader::with_capacity(1 << 16, file)).and_then(Records::new))
    }

    /// `record` with the further lines that its quotes take in, or as it is if they never close.
    pub fn with_quotes_closed(self, record: &Record) -> Result<Record> {
        let mut longer = record.clone();
        if record.open_quote.is_none() || (record.starts_like_comment() && record.cell(0) != "#") {
            return Ok(longer);
        }
        let mut records = self.records()?;
        self.check(records.skip_through(record.line))?;
        while longer.open_quote.is_some() {
            if !self.check(records.close_quote(&mut longer))? {
                return Ok(record.clone());
            }
        }
        Ok(longer)
    }

    /// Shows each row below `heading` to `visit`, until it says to stop.
    pub fn for_each_record<E: From<Diagnostic>>(
        self,
        heading: &Heading,
        mut visit: impl FnMut(&Record) -> Result<bool, E>,
    ) -> Result<(), E> {
        let mut records = self.records()?;
        let mut record = Record::default();
        self.check(records.skip_through(heading.record.last_line))?;
        for count in 1.. {
            if count % ROWS_PER_LOOK == 0 {
                Deadline::current().check()?;
            }
            let found = match heading.record.separator {
                Some(separator) => self.next_row(&mut records, heading, separator, &mut record)?,
                None => self.next_object(&mut records, heading, &mut record)?,
            };
            if !found || !visit(&record)? {
                break;
            }
        }
        Ok(())
    }

    /// Puts the next object's values in the order of the first one's names.
    fn next_object(self, records: &mut Records, heading: &Heading, record: &mut Record) -> Result<bool> {
        let Some(mut fields) = self.check(records.next_object(record))? else { return Ok(false) };
        let take = |name: &str| match fields.iter().position(|field| field.name == name) {
            Some(at) => fields.remove(at).value,
            None => String::new(),
        };
        record.set_cells(heading.record.cells().map(take));
        if let Some(field) = fields.first() {
            let error = Diagnostic::new(format!("`{}` is not in the first row", words::clip(&field.name)));
            return Err(self.at(error, record, record.whole()));
        }
        Ok(true)
    }

    fn next_row(
        self,
        records: &mut Records,
        heading: &Heading,
        separator: Separator,
        record: &mut Record,
    ) -> Result<bool> {
        let header = &heading.header;
        let columns = header.columns.len();
        let last_port = header.last_port();
        while self.check(records.next_line(record))? {
            record.split(separator);
            let is_quoted_id = record.open_quote == Some(0) && header.columns[0].is_none();
            if record.starts_like_comment() && !is_quoted_id && !notes::is_row_with_id(record, header) {
                continue;
            }
            // A quote in a comment after the values opens nothing.
            while let Some(open) = record.open_quote
                && open < columns
                && !(open > last_port && record.has_comment_in(last_port))
            {
                if !self.check(records.close_quote(record))? {
                    let error = Diagnostic::new(format!("the quote on line {} is never closed", record.line));
                    return Err(self.at(error, record, record.whole()));
                }
            }
            if record.is_decoration() || record.text == heading.record.text {
                continue;
            }
            // Up to the last value, a `#` is part of its cell.
            record.drop_comment(last_port);
            let ends_in_prose = separator == Separator::Spaces && last_port + 1 < columns;
            if !ends_in_prose
                && let Some(extra) = (columns..record.cells().len()).find(|&at| !record.cell(at).is_empty())
            {
                let error = Diagnostic::new(format!("the row has more values than the header's {columns}"));
                return Err(self.at(error, record, record.extent(extra)));
            }
            return Ok(true);
        }
        Ok(false)
    }
}
