//! Marking a class: whose files are whose, which circuit was asked for, and what it earns.
//!
//! A submission is first copied to a folder of its own, and every load is confined to that folder.

mod assignment;
mod choice;
mod class;
mod credit;
mod index;
mod inventory;
mod marking;
mod mistake;
mod result;
mod rules;
mod staging;
mod trial;

pub use assignment::Assignment;
pub use class::{Class, Submission};
pub(crate) use index::Index;
pub(crate) use result::Row;
pub use result::{Grade, Mark};
