//! Finding the header among the lines at the top of a vector file.

use std::cmp::Reverse;

use super::header::{Header, Ports};
use super::records::{Record, Separator};
use super::{Options, Source, notes};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::{Netlist, Port};

/// How many lines of title may stand above the header.
const TITLE_LINES: usize = 100;

/// A line, and what it says as a header. For a JSON file the line is its first object's names.
#[derive(Default)]
pub(super) struct Heading<'a> {
    pub record: Record,
    pub header: Header<'a>,
}

impl<'a> Heading<'a> {
    /// The first line that names only ports and notes, and all inputs.
    pub fn find(source: Source, netlist: &'a Netlist, options: &Options) -> Result<Heading<'a>> {
        let given: Vec<&Port> = options.given.iter().map(|(port, _)| *port).collect();
        let mut heading = Heading::nearest(source, &Ports::new(netlist, &given, source.is_compare_file()))?;
        if heading.header.matches() > 0 && !heading.header.unknown.is_empty() {
            heading.excuse_notes(source, netlist, options)?;
        }
        let Some(error) = heading.flaw(source, netlist) else { return Ok(heading) };
        let inputs = words::list(netlist.inputs().map(Port::name));
        let outputs = words::list(netlist.outputs().map(Port::name));
        Err(error.help(format!("its inputs are {inputs} and its outputs {outputs}")))
    }

    /// The line that is most like a header; if none names a port, the first that says anything.
    fn nearest(source: Source, ports: &Ports<'a, '_>) -> Result<Heading<'a>> {
        let no_rows = || Diagnostic::new(format!("{} has no rows", source.name));
        let mut records = source.records()?;
        let mut record = Record::default();
        if records.is_json {
            let fields = source.check(records.next_object(&mut record))?.ok_or_else(no_rows)?;
            record.set_cells(fields.iter().map(|field| &field.name));
            return Ok(Heading { header: ports.header(&record), record });
        }
        let mut best = Heading::default();
        let mut first_title = None;
        let mut titles = 0;
        while titles < TITLE_LINES && !best.header.is_sound() && source.check(records.next_line(&mut record))? {
            if best.is_followed_by_row(&mut record) {
                break;
            }
            for separator in Separator::ALL {
                record.split(separator);
                let heading = Heading::of_line(source.with_quotes_closed(&record)?, ports);
                if heading.is_better_than(&best) {
                    best = heading;
                }
            }
            if !record.is_decoration() && !record.starts_like_comment() {
                titles += 1;
                first_title.get_or_insert_with(|| record.clone());
            }
        }
        if best.header.matches() == 0 {
            best.record = first_title.ok_or_else(no_rows)?;
        }
        Ok(best)
    }

    fn is_better_than(&self, other: &Heading) -> bool {
        // One line has fewer flaws under a separator that merely runs its unknown cells together.
        let is_same_line = self.record.line == other.record.line;
        let rank = |Heading { record, header }: &Heading| {
            let flaws = if is_same_line { 0 } else { header.flaws() };
            (header.is_sound(), header.matches(), Reverse(flaws), !record.starts_like_comment())
        };
        self.header.matches() > 0 && rank(self) > rank(other)
    }

    /// Once rows have begun, no later line is the header: the rows above it would be lost.
    fn is_followed_by_row(&self, line: &mut Record) -> bool {
        match self.record.separator {
            Some(separator) if self.header.missing.is_empty() && !self.record.starts_like_comment() => {
                line.split(separator);
                !line.is_decoration() && !line.starts_like_comment() && notes::is_full_row(line, &self.header)
            }
            _ => false,
        }
    }

    /// A `#` starts a comment, unless the line is a better header with it, as `#,a,b,Remarks` is.
    fn of_line(record: Record, ports: &Ports<'a, '_>) -> Heading<'a> {
        let whole = Heading { header: ports.header(&record), record };
        if whole.header.is_sound() {
            return whole;
        }
        let mut record = whole.record.clone();
        record.drop_comment(0);
        let cut = Heading { header: ports.header(&record), record };
        let is_prose = match whole.record.separator {
            Some(Separator::Spaces) => cut.header.matches() > 0 || whole.header.unknown.len() > 1,
            _ => whole.record.starts_like_comment() && whole.record.cell(0) != "#",
        };
        if !is_prose && whole.is_better_than(&cut) { whole } else { cut }
    }

    /// Takes the columns that hold words off the list of unknown ones.
    fn excuse_notes(&mut self, source: Source, netlist: &Netlist, options: &Options) -> Result<()> {
        let widest_output = netlist.outputs().map(Port::width).max().unwrap_or(0);
        let mut tallies = vec![notes::Tally::default(); self.header.columns.len()];
        let mut has_rows = false;
        let read = source.for_each_record::<Diagnostic>(self, |record| {
            has_rows = true;
            for &index in &self.header.unknown {
                tallies[index].count(record.cell(index), widest_output);
            }
            Ok(true)
        });
        // A fault further down is met again later. One in the first row leaves nothing to go by.
        if !has_rows && self.header.missing.is_empty() {
            read?;
        }
        let is_note = |index: usize| tallies[index].is_note(self.record.cell(index), &self.header, options.radix);
        self.header.unknown = self.header.unknown.iter().copied().filter(|&index| !is_note(index)).collect();
        Ok(())
    }

    fn flaw(&self, source: Source, netlist: &Netlist) -> Option<Diagnostic> {
        let Heading { record, header } = self;
        if header.matches() == 0 {
            let error = Diagnostic::new("no line of the file is a header that names the circuit's ports");
            return Some(source.at(error, record, record.whole()));
        }
        if let Some(&index) = header.unknown.first() {
            let name = record.cell(index);
            let mut error = Diagnostic::new(format!("the circuit has no port `{}`", words::clip(name)))
                .suggest(name, netlist.ports().map(Port::name));
            let longer: Vec<&str> = netlist.ports().map(Port::name).filter(|port| port.starts_with(name)).collect();
            if longer.len() > 1 && record.unpadded_cells().get(index) == Some(&true) {
                error = error.help(format!("it may be cut from any of {}, so write it in full", words::list(longer)));
            }
            return Some(source.at(error, record, record.extent(index)));
        }
        if let Some(&index) = header.repeated.first() {
            let error = Diagnostic::new(format!("`{}` has two columns", record.cell(index)));
            return Some(source.at(error, record, record.extent(index)));
        }
        if !header.missing.is_empty() {
            let missing = words::list(&header.missing);
            let error = Diagnostic::new(format!("every input needs a column, and these lack one: {missing}"));
            return Some(source.at(error, record, record.whole()));
        }
        None
    }
}
