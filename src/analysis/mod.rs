//! What can be found out about a circuit: worked sums, runs in time, truth tables, counts and comparisons.

pub(crate) mod calc;
pub(crate) mod compare;
pub(crate) mod run;
mod stats;
pub(crate) mod sweep;
pub(crate) mod table;

pub use calc::{Calc, Calculation};
pub use stats::Stats;
pub use table::TruthTable;
