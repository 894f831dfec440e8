//! Checking a circuit: against vectors, against a saved table, or by proof.

mod check;
mod columns;
mod counterexample;
mod coverage;
mod explain;
mod findings;
mod goal;
mod matching;
pub(crate) mod metrics;
mod prove;
pub(crate) mod rows;
pub(crate) mod snapshot;
mod spec;
mod vectors;

pub use check::{Check, Verdict, Verification};
pub use explain::{Explain, Explanation};
pub(crate) use findings::Failure;
pub use findings::{Edit, Repair, Suspect, Symptoms, WrongOutput};
pub(crate) use goal::{Goal, Miter};
pub use metrics::{Figure, Metrics};
pub use prove::Method;
pub(crate) use prove::Prover;
pub use rows::Mismatch;
pub use vectors::{Tested, Vector, Vectors};
