//! Bits, number encodings and literals. Nothing here knows about gates.

mod bits;
mod encoding;
pub(crate) mod literal;
pub(crate) mod numeral;
pub(crate) mod random;

pub use bits::{Bits, Trit};
pub use encoding::Encoding;
pub(crate) use encoding::Signed;
pub use literal::Radix;
pub(crate) use random::Random;
