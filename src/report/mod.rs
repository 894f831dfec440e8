//! Tables, and keeping users' text as text in whatever is written.

pub(crate) mod escape;
