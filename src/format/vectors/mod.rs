//! Vector files: a header that names ports, then a row of values per vector.
//!
//! A file is surveyed to its end before any row is used, and then read again, so that it is never half understood
//! and never held in memory.

mod header;
mod records;
mod values;

use std::fs::File;
use std::io::{self, BufReader};
use std::ops::Range;
use std::path::Path;

use crate::diagnostic::{Diagnostic, Place, Result, words};
use crate::netlist::{Netlist, Port};
use crate::number::literal::Radix;
use crate::number::{Bits, Trit};

use super::text;
use header::{Header, Ports};
use records::{Record, Records, Separator};
use values::Evidence;

/// How many lines of title may stand above the header.
const TITLE_LINES: usize = 100;

/// One vector.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub line: usize,
    /// Every input bit, in the netlist's order.
    pub inputs: Vec<Trit>,
    /// Every output bit; x where the row does not say.
    pub expected: Vec<Trit>,
}

pub(crate) struct Options<'a> {
    /// What to call the file in messages.
    pub name: &'a str,
    pub radix: Option<Radix>,
    /// Inputs that hold these values where the file has no column for them.
    pub given: &'a [(&'a Port, Bits)],
}

pub(crate) struct VectorFile<'a> {
    path: &'a Path,
    name: &'a str,
    header: Header<'a>,
    /// The header's line, and how its cells are parted. A JSON file has only names.
    heading: Record,
    separator: Option<Separator>,
    radices: Vec<Option<Radix>>,
    blank: Row,
    pub rows: u64,
}

impl<'a> VectorFile<'a> {
    pub fn open(path: &'a Path, netlist: &'a Netlist, options: &Options<'a>) -> Result<VectorFile<'a>> {
        let (inputs, expected) = (vec![Trit::X; netlist.input_bits()], vec![Trit::X; netlist.output_nets().count()]);
        let mut blank = Row { line: 0, inputs, expected };
        options.given.iter().for_each(|(port, bits)| blank.inputs[netlist.input_range(port)].copy_from_slice(bits));
        let (header, heading, radices) = (Header::default(), Record::default(), Vec::new());
        let mut file =
            VectorFile { path, name: options.name, header, heading, separator: None, radices, blank, rows: 0 };
        let given: Vec<&str> = options.given.iter().map(|(port, _)| port.name()).collect();
        file.find_header(netlist, &given)?;
        file.survey(options.radix)?;
        Ok(file)
    }

    /// The outputs that have a column.
    pub fn outputs(&self) -> impl Iterator<Item = &'a Port> {
        self.header.columns.iter().flatten().filter(|column| !column.is_input).map(|column| column.port)
    }

    /// Shows each row to `visit`, until it says to stop.
    pub fn for_each<E: From<Diagnostic>>(&self, mut visit: impl FnMut(&Row) -> Result<bool, E>) -> Result<(), E> {
        let mut row = self.blank.clone();
        self.for_each_record(|record| {
            row.line = record.line;
            for (index, (cell, column)) in
                record.cells().chain(std::iter::repeat("")).zip(&self.header.columns).enumerate()
            {
                let Some(column) = column else { continue };
                let bits =
                    &mut (if column.is_input { &mut row.inputs } else { &mut row.expected })[column.bits.clone()];
                let radix = self.radices[index];
                if matches!(radix, None | Some(Radix::Binary)) && values::is_pattern(cell, bits.len()) {
                    let trit = |byte: u8| if byte > b'1' { Trit::X } else { Trit::from(byte == b'1') };
                    bits.iter_mut().zip(cell.bytes().rev()).for_each(|(bit, byte)| *bit = trit(byte));
                } else {
                    let value = values::parse(column, cell, radix);
                    bits.copy_from_slice(&value.map_err(|error| self.at(error, record, record.extent(index)))?);
                }
            }
            visit(&row)
        })
    }

    /// A fault of the row on `line`.
    pub fn fault(&self, line: usize, message: impl Into<String>) -> Diagnostic {
        let mut text = String::new();
        _ = self.for_each_record::<Diagnostic>(|record| {
            text.clone_from(&record.text);
            Ok(record.line < line)
        });
        Diagnostic::new(message).placed(Place::new(self.name, line, &text, 0..text.len()))
    }

    fn at(&self, error: Diagnostic, record: &Record, marked: Range<usize>) -> Diagnostic {
        error.placed(Place::new(self.name, record.line, &record.text, marked))
    }

    fn unreadable(&self, error: io::Error) -> Diagnostic {
        text::unreadable(Path::new(self.name), &error)
    }

    fn records(&self) -> Result<Records> {
        let reader = File::open(self.path).and_then(|file| text::narrowed(BufReader::with_capacity(1 << 16, file)));
        reader.and_then(Records::new).map_err(|error| self.unreadable(error))
    }

    /// Takes the first line that names only ports and all inputs; failing that, explains the one that comes nearest.
    fn find_header(&mut self, netlist: &'a Netlist, given: &[&str]) -> Result<()> {
        let (ports, mut records, mut record) = (Ports::new(netlist), self.records()?, Record::default());
        let flaws = |header: &Header| header.unknown.len() + header.repeated.len() + header.missing.len();
        let matches = |header: &Header| header.columns.iter().flatten().count();
        let mut first = None;
        if records.is_json
            && let Some(fields) = records.next_object(&mut record).map_err(|error| self.unreadable(error))?
        {
            record.set_cells(fields.iter().map(|(name, _)| name));
            (self.header, self.heading) = (ports.header(record.cells(), given), record.clone());
            first = Some(record.clone());
        }
        let mut titles = 0;
        while !records.is_json
            && titles < TITLE_LINES
            && records.next_line(&mut record, false).map_err(|e| self.unreadable(e))?
        {
            for separator in Separator::ALL {
                record.split(separator);
                let mut header = ports.header(record.cells(), given);
                if flaws(&header) > 0 {
                    record.drop_comment();
                    header = ports.header(record.cells(), given);
                }
                let rank = |header: &Header| (matches(header) > 0 && flaws(header) == 0, matches(header));
                if rank(&header) > rank(&self.header) {
                    (self.header, self.heading, self.separator) = (header, record.clone(), Some(separator));
                }
            }
            if matches(&self.header) > 0 && flaws(&self.header) == 0 {
                return Ok(());
            }
            if !record.is_filler() {
                titles += 1;
                first.get_or_insert_with(|| record.clone());
            }
        }
        let names = || netlist.ports().map(Port::name);
        let (header, heading) = (&self.header, &self.heading);
        let error = if matches(header) == 0 {
            let Some(first) = first else { return Err(Diagnostic::new(format!("{} has no rows", self.name))) };
            self.at(
                Diagnostic::new("no line of the file is a header that names the circuit's ports"),
                &first,
                0..first.text.len(),
            )
        } else if let Some(&index) = header.unknown.first() {
            let name = heading.cell(index);
            let error =
                Diagnostic::new(format!("the circuit has no port `{}`", words::clip(name))).suggest(name, names());
            self.at(error, heading, heading.extent(index))
        } else if let Some(&index) = header.repeated.first() {
            self.at(
                Diagnostic::new(format!("`{}` has two columns", heading.cell(index))),
                heading,
                heading.extent(index),
            )
        } else if !header.missing.is_empty() {
            let error = Diagnostic::new(format!(
                "every input needs a column, and these lack one: {}",
                words::list(&header.missing)
            ));
            self.at(error, heading, 0..heading.text.len())
        } else {
            return Ok(());
        };
        let [inputs, outputs] =
            [netlist.inputs().map(Port::name).collect::<Vec<_>>(), netlist.outputs().map(Port::name).collect()];
        Err(error.help(format!("its inputs are {} and its outputs {}", words::list(inputs), words::list(outputs))))
    }

    fn for_each_record<E: From<Diagnostic>>(&self, mut visit: impl FnMut(&Record) -> Result<bool, E>) -> Result<(), E> {
        let (mut records, mut record) = (self.records()?, Record::default());
        let Some(separator) = self.separator else {
            while let Some(fields) = records.next_object(&mut record).map_err(|error| self.unreadable(error))? {
                let mut fields: Vec<_> = fields.iter().collect();
                let mut take =
                    |name: &str| Some(&fields.remove(fields.iter().position(|field| field.0 == name)?).1[..]);
                record.set_cells(self.heading.cells().map(|name| take(name).unwrap_or_default()).collect::<Vec<_>>());
                if let Some((name, _)) = fields.first() {
                    let error = Diagnostic::new(format!("`{}` is not in the first row", words::clip(name)));
                    return Err(self.at(error, &record, 0..record.text.len()).into());
                }
                if !visit(&record)? {
                    break;
                }
            }
            return Ok(());
        };
        let quoted = |records: &Records| matches!(separator, Separator::Char(_)) && records.line() > self.heading.line;
        let columns = self.header.columns.len();
        while let (quoted, true) = (quoted(&records), true)
            && records.next_line(&mut record, quoted).map_err(|error| self.unreadable(error))?
        {
            record.split(separator);
            if record.line <= self.heading.line || record.is_filler() || record.text == self.heading.text {
                continue;
            }
            if self.header.columns.last().is_some_and(Option::is_some) || separator == Separator::Spaces {
                record.drop_comment();
            }
            let ends_in_notes =
                separator == Separator::Spaces && self.header.columns.last().is_some_and(Option::is_none);
            if let Some(extra) =
                record.cells().skip(columns).position(|cell| !cell.is_empty()).filter(|_| !ends_in_notes)
            {
                let error = Diagnostic::new(format!("the row has more values than the header's {columns}"));
                return Err(self.at(error, &record, record.extent(columns + extra)).into());
            }
            if !visit(&record)? {
                break;
            }
        }
        Ok(())
    }

    /// Counts the rows, settles each column's radix and checks every value.
    fn survey(&mut self, radix: Option<Radix>) -> Result<()> {
        let mut evidence = vec![Evidence::default(); self.header.columns.len()];
        let (mut rows, mut clean) = (0, radix.is_none());
        self.for_each_record::<Diagnostic>(|record| {
            rows += 1;
            for ((cell, column), evidence) in
                record.cells().chain(std::iter::repeat("")).zip(&self.header.columns).zip(&mut evidence)
            {
                match column {
                    Some(column) if values::is_pattern(cell, column.bits.len()) => evidence.note_pattern(cell),
                    Some(column) => (clean, ()) = (false, evidence.note(column, cell, record.line)),
                    None => {}
                }
            }
            Ok(true)
        })?;
        if rows == 0 {
            return Err(self.at(
                Diagnostic::new("the file has a header but no rows"),
                &self.heading,
                0..self.heading.text.len(),
            ));
        }
        self.rows = rows;
        let mut verdicts = evidence.iter().filter_map(Evidence::verdict);
        let common = verdicts.next().filter(|&first| verdicts.all(|other| other == first));
        for column in &evidence {
            let inferred = if self.header.has_widths || super::extension(self.path) == "cmp" {
                Some(Radix::Decimal)
            } else {
                column.verdict().or(common)
            };
            if let (None, None, Some((line, cell))) = (radix, inferred, &column.doubt) {
                let error = self
                    .fault(*line, format!("`{cell}` could be binary or decimal, and nothing in the file says which"));
                return Err(error.help("give `--radix binary` or `--radix decimal`"));
            }
            self.radices.push(radix.or(inferred.filter(|&radix| radix == Radix::Binary)));
        }
        if clean { Ok(()) } else { self.for_each(|_| Ok(true)) }
    }
}
