//! Vector files: a header that names ports, then a row of values per vector.
//!
//! A file is surveyed to its end before any row is used, and then read again, so that it is never half understood
//! and never held in memory.

mod header;
mod names;
mod notes;
mod records;
mod row;
mod search;
mod source;
mod values;

use std::path::Path;

use crate::diagnostic::{Advice, Diagnostic, Place, Result};
use crate::netlist::{Netlist, Port, Side};
use crate::number::literal::Radix;
use crate::number::{Bits, Trit};

pub(crate) use names::column_names;
pub(crate) use row::{Column, Row};
use search::Heading;
use source::Source;
use values::{Doubt, Evidence};

pub(crate) struct Options<'a> {
    /// What to call the file in messages.
    pub name: &'a str,
    pub radix: Option<Radix>,
    /// Inputs that hold these values where the file has no column for them.
    pub given: &'a [(&'a Port, Bits)],
}

pub(crate) struct VectorFile<'a> {
    source: Source<'a>,
    heading: Heading<'a>,
    /// For each column, how its bare digits are read.
    radices: Vec<Option<Radix>>,
    blank: Row,
    pub rows: u64,
}

impl<'a> VectorFile<'a> {
    pub fn open(path: &'a Path, netlist: &'a Netlist, options: &Options<'a>) -> Result<VectorFile<'a>> {
        let mut blank = Row::blank(netlist);
        for (port, bits) in options.given {
            blank.inputs[netlist.input_range(port)].copy_from_slice(bits);
        }
        let source = Source { path, name: options.name };
        let heading = Heading::find(source, netlist, options)?;
        let mut file = VectorFile { source, heading, radices: Vec::new(), blank, rows: 0 };
        file.survey(options.radix)?;
        Ok(file)
    }

    /// The columns that are read, each with the index of its cell.
    fn columns(&self) -> impl Iterator<Item = (usize, &Column<'a>)> {
        self.heading.header.columns.iter().enumerate().filter_map(|(index, column)| Some((index, column.as_ref()?)))
    }

    /// The outputs that have a column.
    pub fn outputs(&self) -> impl Iterator<Item = &'a Port> {
        self.columns().filter(|(_, column)| column.side == Side::Output).map(|(_, column)| column.port)
    }

    /// Shows each row to `visit`, until it says to stop.
    pub fn for_each<E: From<Diagnostic>>(&self, mut visit: impl FnMut(&Row) -> Result<bool, E>) -> Result<(), E> {
        let mut row = self.blank.clone();
        self.source.for_each_record(&self.heading, |record| {
            row.line = record.line;
            for (index, column) in self.columns() {
                let cell = record.cell(index);
                let bits = row.bits_mut(column);
                let radix = self.radices[index];
                if matches!(radix, None | Some(Radix::Binary)) && values::is_pattern(cell, bits.len()) {
                    let trit = |byte: u8| if byte > b'1' { Trit::X } else { Trit::from(byte == b'1') };
                    bits.iter_mut().zip(cell.bytes().rev()).for_each(|(bit, byte)| *bit = trit(byte));
                } else {
                    let value = values::parse(column, cell, radix);
                    bits.copy_from_slice(&value.map_err(|error| self.source.at(error, record, record.extent(index)))?);
                }
            }
            visit(&row)
        })
    }

    /// A fault of the row on `line`.
    pub fn fault(&self, line: usize, message: impl Into<String>) -> Diagnostic {
        let mut text = String::new();
        _ = self.source.for_each_record::<Diagnostic>(&self.heading, |record| {
            text.clone_from(&record.text);
            Ok(record.line < line)
        });
        Diagnostic::new(message).placed(Place::new(self.source.name, line, &text, 0..text.len()))
    }

    /// Counts the rows, settles each column's radix and checks every value.
    fn survey(&mut self, radix: Option<Radix>) -> Result<()> {
        let mut evidence = vec![Evidence::default(); self.heading.header.columns.len()];
        let mut rows = 0;
        let mut is_all_patterns = true;
        self.source.for_each_record::<Diagnostic>(&self.heading, |record| {
            rows += 1;
            for (index, column) in self.columns() {
                let cell = record.cell(index);
                if values::is_pattern(cell, column.bits.len()) {
                    evidence[index].note_pattern(cell);
                } else {
                    is_all_patterns = false;
                    evidence[index].note(column, cell, record.line);
                }
            }
            Ok(true)
        })?;
        if rows == 0 {
            let record = &self.heading.record;
            return Err(self.source.at(Diagnostic::new("the file has a header but no rows"), record, record.whole()));
        }
        self.rows = rows;
        self.radices = if radix.is_some() { vec![radix; evidence.len()] } else { self.infer_radices(&evidence)? };
        if is_all_patterns && radix.is_none() { Ok(()) } else { self.for_each(|_| Ok(true)) }
    }

    /// Binary, or none for a column in which only a full pattern is bits.
    fn infer_radices(&self, evidence: &[Evidence]) -> Result<Vec<Option<Radix>>> {
        let mut verdicts = evidence.iter().filter_map(Evidence::verdict);
        let common = verdicts.next().filter(|&first| verdicts.all(|other| other == first));
        let infer = |column: &Evidence| {
            let inferred = if self.source.is_compare_file() {
                Some(column.verdict_in_compare_file())
            } else if self.heading.header.has_widths {
                Some(Radix::Decimal)
            } else {
                column.verdict().or(common)
            };
            if let (None, Some(Doubt { line, cell })) = (inferred, &column.doubt) {
                let message = format!("`{cell}` could be binary or decimal, and nothing in the file says which");
                return Err(self.fault(*line, message).help(Advice::ChooseRadix));
            }
            Ok(inferred.filter(|&radix| radix == Radix::Binary))
        };
        evidence.iter().map(infer).collect()
    }
}
