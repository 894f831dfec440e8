//! Fitting a result to a table of operations.

use std::cell::LazyCell;

use super::formula::{Formula, Makings};
use super::intent::{Intent, Operation};
use super::lanes::Bit;
use super::layout::Inputs;
use super::table::{Row, Table};
use super::trial::Trial;
use crate::netlist::{PortRole, Side};
use crate::number::Encoding;

/// Formulas with their values on a trial's samples.
struct Catalogue {
    formulas: Vec<Formula>,
    expected: Vec<Vec<Bit>>,
}

impl Catalogue {
    fn new(trial: &Trial, result: &[usize], formulas: Vec<Formula>) -> Catalogue {
        Catalogue { expected: trial.expected(&formulas, result.len()), formulas }
    }

    fn row(&self, trial: &Trial, row: usize, result: &[usize], index: usize) -> Row {
        Row { formula: self.formulas[index].clone(), nearness: trial.nearness(row, result, &self.expected[index]) }
    }

    fn exact(&self, trial: &Trial, row: usize, result: &[usize]) -> Option<Row> {
        let index = self.expected.iter().position(|expected| trial.is_exact(row, result, expected))?;
        Some(self.row(trial, row, result, index))
    }

    /// The sum or difference that a row is plainly meant to be, if there is one.
    fn near(&self, trial: &Trial, row: usize, result: &[usize]) -> Option<Row> {
        let width = trial.inputs.operands.iter().take(2).map(Vec::len).min().unwrap_or(0);
        let rows = (0..self.formulas.len()).filter(|&index| self.formulas[index].operation.is_binary());
        let rows = rows.map(|index| self.row(trial, row, result, index)).filter(|row| row.nearness.is_evident(width));
        rows.min_by(|a, b| a.error().total_cmp(&b.error()))
    }
}

/// Whether a table is worth making where no row adds or subtracts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Arithmetic,
    Anything,
}

/// Each row's formula, from all that are known. One that nearly adds or subtracts is taken to be meant so.
pub(super) fn fit(trial: &Trial, result: &[usize], wanted: Wanted) -> Option<Table> {
    let pair = Inputs { operands: trial.inputs.operands.iter().take(2).cloned().collect(), ..trial.inputs.clone() };
    let (of_pair, of_all) = (Makings::new(trial.pins, &pair, result), Makings::new(trial.pins, trial.inputs, result));
    let catalogue = |formulas: Vec<Formula>| Catalogue::new(trial, result, formulas);
    let usual = catalogue(of_pair.usual(Encoding::Twos));
    let is_arithmetic = |row: Option<Row>| row.is_some_and(|row| row.formula.operation.is_binary());
    let may_be_alu = || {
        trial
            .rows()
            .any(|row| is_arithmetic(usual.exact(trial, row, result)) || usual.near(trial, row, result).is_some())
    };
    if wanted == Wanted::Arithmetic && result.len() <= trial.inputs.width() + 1 && !may_be_alu() {
        return None;
    }
    let common =
        LazyCell::new(|| catalogue([of_all.common(), of_all.usual(Encoding::Twos), of_all.carry_words()].concat()));
    let encoded =
        LazyCell::new(|| catalogue([of_pair.usual(Encoding::SignMagnitude), of_pair.usual(Encoding::Ones)].concat()));
    let composite = LazyCell::new(|| catalogue(of_pair.composite()));
    let row = |row: usize| {
        let fixed = if trial.is_unknown(row, result) {
            Some(Makings::unspecified())
        } else {
            trial.constant(row, result).map(Makings::constant)
        };
        let fixed = || catalogue(fixed.into_iter().collect()).exact(trial, row, result);
        (usual.exact(trial, row, result))
            .or_else(|| common.exact(trial, row, result))
            .or_else(fixed)
            .or_else(|| encoded.exact(trial, row, result))
            .or_else(|| composite.exact(trial, row, result))
            .or_else(|| usual.near(trial, row, result))
    };
    Some(Table { result: result.to_vec(), rows: trial.rows().map(row).collect() })
}

/// Whether `table` is an ALU's, and not that of a faulty adder whose faults happen to have formulas.
pub(super) fn is_alu(trial: &Trial, table: &Table, intent: &Intent) -> bool {
    let controls = &trial.inputs.controls;
    let role = |bits: &Vec<usize>| trial.pins.role(Side::Input, bits);
    let picking = controls.iter().filter(|bits| matches!(role(bits), None | Some(PortRole::Mode | PortRole::Pins)));
    let picking: usize = picking.map(Vec::len).sum();
    let has_carry_among_controls = controls.iter().any(|bits| role(bits).is_some_and(PortRole::is_chained));
    // A sum that is one too large or too small is no operation of its own.
    let is_logic = |row: &Row| row.formula.operation == Operation::Other && row.formula.addition.is_none();
    let least_bits = if intent.stated.is_empty() && !has_carry_among_controls { 1 } else { 2 };
    let has_variety =
        table.found().any(is_logic) || (picking >= 2 && (intent.is_alu || table.does(Operation::Subtract)));
    (picking >= least_bits || intent.is_alu && !controls.is_empty())
        && has_variety
        && (table.does(Operation::Add) || table.does(Operation::Subtract))
        && intent.stated.iter().all(|&operation| !operation.is_binary() || table.does(operation))
        && (trial.inputs.width() > 1 || intent.is_alu && trial.inputs.carry_in.is_some())
        && 3 * table.found().count() >= 2 * table.rows.len()
}
