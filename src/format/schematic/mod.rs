//! Formats that hold a drawing.

mod canvas;
pub(crate) mod digital;
pub(super) mod logisim;
mod xml;
