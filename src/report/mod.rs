//! Tables, and keeping users' text as text in whatever is written.
//!
//! A [`Sheet`] is printed whole and a [`Listing`] as its rows come, both by the renderer in `table`. Millions of rows
//! of bits are written into a [`RowFormat`], which that renderer lays out once.

pub(crate) mod escape;
mod listing;
mod row_format;
mod sheet;
mod table;

pub(crate) use listing::{Entry, Listing};
pub(crate) use row_format::RowFormat;
pub(crate) use sheet::Sheet;
pub(crate) use table::{Column, Format, Presence, Sink, delimited_line};
