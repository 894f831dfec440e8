//! Circuit generators: small functions over [`Gates`], and the [`Recipe`] that names a whole circuit.

pub(crate) mod adder;
mod binary;
mod circuit;
mod decimal;
mod gates;
mod network;
pub(crate) mod operators;
mod outcome;
mod recipe;

pub(crate) use gates::{GateSet, Gates};
pub use network::Network;
pub(crate) use recipe::Kind;
pub use recipe::Recipe;

/// Names of the inner buses that show an adder-subtractor's method.
pub(crate) mod probe {
    /// The second operand after the controlled complement.
    pub const OPERAND: &str = "bx";
    /// The carry or borrow into each place, then the one out of the last.
    pub const CARRY: &str = "c";
    /// The sum before the end-around carry or the recomplement.
    pub const FIRST_SUM: &str = "first_sum";
    /// The carries of that sum, where they differ from [`CARRY`].
    pub const FIRST_CARRY: &str = "first_c";
    /// Each decimal digit's five-bit sum before correction.
    pub const DIGIT_SUMS: &str = "digit_sums";
    /// Sign-magnitude: whether the magnitudes are subtracted.
    pub const DIFFER: &str = "differ";
    /// Sign-magnitude: whether their difference is negative.
    pub const NEGATIVE: &str = "negative";
}
