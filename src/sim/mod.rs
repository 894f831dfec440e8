//! The two simulators: [`event`] follows one vector through time, and [`batch`] runs thousands at once.

pub(crate) mod batch;
mod delays;
pub(crate) mod event;
pub(crate) mod stream;

pub use delays::Delays;
pub use event::{Change, Simulator};
