//! The formula that a result follows for each value of the controls.

use super::formula::{Formula, Variety};
use super::intent::Operation;
use super::trial::Nearness;

#[derive(Clone)]
pub(super) struct Row {
    pub formula: Formula,
    pub nearness: Nearness,
}

#[derive(Clone)]
pub(super) struct Table {
    /// Output bits, low first.
    pub result: Vec<usize>,
    /// None where no formula was found.
    pub rows: Vec<Option<Row>>,
}

impl Table {
    pub fn found(&self) -> impl Iterator<Item = &Row> + Clone {
        self.rows.iter().flatten()
    }

    /// The rows in which it works something out.
    pub fn active(&self) -> impl Iterator<Item = &Row> + Clone {
        self.found().filter(|row| row.formula.operation != Operation::Idle)
    }

    pub fn does(&self, operation: Operation) -> bool {
        self.found().any(|row| row.formula.operation == operation)
    }

    pub fn has(&self, variety: Variety) -> bool {
        self.found().any(|row| row.formula.variety == variety)
    }

    pub fn is_exact(&self) -> bool {
        self.found().all(|row| row.nearness.is_exact)
    }

    /// The share of its bits that are wrong. An unusual formula must come much nearer to be believed.
    pub fn error(&self) -> f64 {
        let errors = self.active().map(|row| row.error());
        errors.clone().sum::<f64>() / errors.count().max(1) as f64
    }

    /// Whether it is plainly meant to add or subtract, going by `width` bits.
    pub fn is_evident(&self, width: usize) -> bool {
        self.found().any(|row| row.formula.operation.is_binary() && row.nearness.is_evident(width))
    }
}

impl Row {
    pub fn error(&self) -> f64 {
        const RARE_FAULT: f64 = 1e-4;
        let is_unusual = self.formula.variety != Variety::Plain || self.formula.is_reversed;
        let error = if self.nearness.is_exact { 0.0 } else { self.nearness.error() + RARE_FAULT };
        if is_unusual { 2.0 * error } else { error }
    }
}

impl Operation {
    pub fn is_binary(self) -> bool {
        matches!(self, Operation::Add | Operation::Subtract)
    }
}
