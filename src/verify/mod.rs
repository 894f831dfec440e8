//! Checking a circuit: against vectors, against a saved table, or by proof.

mod check;
mod counterexample;
mod coverage;
mod goal;
mod infer;
mod matching;
pub(crate) mod metrics;
mod ports;
mod prove;
pub(crate) mod rows;
pub(crate) mod snapshot;
mod spec;
mod suspects;
mod vectors;

pub use check::{Check, Verdict, Verification};
pub use metrics::{Figure, Metrics};
pub use prove::Method;
pub use rows::Mismatch;
pub use suspects::{Repair, Suspect};
pub use vectors::{Tested, Vector, Vectors};
