//! Pictures: schematics of netlists, and plots of what circuits cost.
//!
//! A schematic is laid out with signals flowing down. One with no buses and no carry chain is then turned to flow
//! from left to right, as single gates are usually drawn. A circuit from a canvas can also be shown as it was drawn.

mod chain;
mod figure;
mod ink;
mod layout;
mod marks;
mod parts;
mod plan;
mod plot;
mod scene;
mod schematic;
mod svg;
#[cfg(test)]
mod tests;

pub(crate) use ink::STYLE;
pub(crate) use marks::Marks;
pub(crate) use scene::Diagram;
pub use schematic::Schematic;
pub(crate) use svg::Look;
#[cfg(feature = "view")]
pub(crate) use svg::Medium;

/// A schematic to set in a page, which brings the [`STYLE`].
pub(crate) struct Picture {
    pub svg: String,
    /// In pixels.
    pub width: i32,
}
