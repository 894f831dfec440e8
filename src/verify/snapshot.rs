//! Comparing a truth table with a saved one, value by value, so that the saved one's format does not matter.

use super::rows::{Mismatch, Outcome};
use crate::analysis::TruthTable;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::format::vectors::VectorFile;
use crate::netlist::{Netlist, Port};

/// The saved rows that differ, and how many of the table's rows are not saved. Here x must equal x.
pub(crate) fn compare(netlist: &Netlist, table: &TruthTable, saved: &VectorFile) -> Result<(Outcome, u64)> {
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
    Ok((outcome, table.count() - seen.iter().map(|word| u64::from(word.count_ones())).sum::<u64>()))
}
