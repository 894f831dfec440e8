//! What can be found out about a circuit: worked sums, runs in time, truth tables, counts and comparisons.

pub(crate) mod calc;
mod compare;
pub(crate) mod run;
mod stats;
pub(crate) mod sweep;
pub(crate) mod table;

pub use calc::{Calc, Calculation};
pub use compare::{Compared, Comparison, Cost};
pub(crate) use compare::{Family, Numbers};
pub use stats::Stats;
pub use sweep::{Activity, Sweep, Swept};
pub use table::TruthTable;
