//! A circuit's function as a graph of AND and XOR nodes, and the provers that work on it.

mod apply;
pub(crate) mod bdd;
pub(crate) mod cut;
mod graph;
pub(crate) mod sat;
pub(crate) mod sweeping;

pub(crate) use graph::{Lit, Logic, Node, Rail, spread};
