//! What can be found out about a circuit: worked sums, truth tables, counts and comparisons.

pub(crate) mod calc;
pub(crate) mod compare;
mod stats;
pub(crate) mod sweep;
pub(crate) mod table;

pub use stats::Stats;
pub use table::TruthTable;
