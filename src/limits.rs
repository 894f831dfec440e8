//! Sizes past which the answer is a refusal, given before the memory is taken, and deadlines.

mod deadline;
mod stack;
mod watch;

pub(crate) use deadline::Deadline;
pub(crate) use stack::with_deep_stack;
pub(crate) use watch::{Ending, watch};

pub(crate) const RECIPE_WIDTH: usize = 65_536;
pub(crate) const GATES: usize = 20_000_000;
/// Wires, pins, names and blocks together: a hierarchy can explode without holding a single gate.
pub(crate) const PARTS: usize = 160_000_000;
pub(crate) const BUS_BITS: usize = 1 << 20;
pub(crate) const FILE_BYTES: u64 = 1 << 30;
/// How many files and folders a search for missing parts lists, from each folder that it starts at.
pub(crate) const SEARCHED_ENTRIES: usize = 20_000;
/// How much text it reads in all, and in one file.
pub(crate) const SEARCHED_BYTES: u64 = 256 << 20;
pub(crate) const SEARCHED_FILE_BYTES: u64 = 64 << 20;
/// The files of one submission that are looked at, once unpacked.
pub(crate) const SUBMISSION_BYTES: u64 = 64 << 20;
pub(crate) const SUBMISSION_ENTRIES: usize = 10_000;
pub(crate) const SUBMISSION_CIRCUITS: usize = 500;
/// How many archives may lie one in another, within a submission.
pub(crate) const ARCHIVE_NESTING: usize = 3;
pub(crate) const CLASS_ENTRIES: usize = 500_000;
pub(crate) const NESTING: usize = 256;
pub(crate) const TABLE_INPUTS: usize = 26;
pub(crate) const SWEEP_INPUTS: usize = 44;
