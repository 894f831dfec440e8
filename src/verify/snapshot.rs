//! Comparing a truth table with a saved one, value by value, so that the saved one's format does not matter.

use std::path::Path;

use super::rows::{Mismatch, Outcome};
use crate::analysis::TruthTable;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::format::vectors::{Options, VectorFile};
use crate::netlist::{Netlist, Port};

pub(crate) struct Differences {
    /// How many saved rows differ.
    pub changed: u64,
    /// The first of those.
    pub rows: Vec<Mismatch>,
    /// How many of the table's rows are not saved.
    pub missing: u64,
}

impl Differences {
    pub fn is_empty(&self) -> bool {
        self.changed == 0 && self.missing == 0
    }
}

/// How `table` differs from the one saved at `path`. Here x must equal x.
pub(crate) fn compare(netlist: &Netlist, table: &TruthTable, path: &Path) -> Result<Differences> {
    let name = path.display().to_string();
    let saved = VectorFile::open(path, netlist, &Options { name: &name, radix: None, given: &[] })?;
    let unsaved: Vec<&str> =
        netlist.outputs().map(Port::name).filter(|&name| saved.outputs().all(|port| port.name() != name)).collect();
    if !unsaved.is_empty() {
        return Err(Diagnostic::new(format!("it has no column for {}", words::list(unsaved))));
    }
    let (mut outcome, mut rows, mut actual) = (Outcome::default(), table.cursor(), Vec::new());
    let mut seen = vec![0u64; table.count().div_ceil(64) as usize];
    saved.for_each::<Diagnostic>(|row| {
        let index =
            table.index_of(&row.inputs).ok_or_else(|| saved.fault(row.line, "a table has no row with an x input"))?;
        seen[(index / 64) as usize] |= 1 << (index % 64);
        actual.clear();
        actual.extend(rows.row(index).skip(netlist.input_bits()));
        match actual == row.expected {
            true => outcome.passed += 1,
            false => outcome.fail(|| Mismatch::of(netlist, row, &actual, |saved, now| saved == now)),
        }
        Ok(true)
    })?;
    let missing = table.count() - seen.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
    Ok(Differences { changed: outcome.failed, rows: outcome.failures, missing })
}
