//! Checking a circuit: against vectors, against a saved table, or by proof.

pub(crate) mod rows;
pub(crate) mod snapshot;
