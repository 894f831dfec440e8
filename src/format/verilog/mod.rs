//! Combinational Verilog and SystemVerilog.
//!
//! Tokens pass through the preprocessor into a syntax tree. The library finds the top and the modules that it
//! needs, and elaboration turns each of those into gates, once per set of parameters.

mod ast;
mod elaborate;
mod keywords;
mod lexer;
mod library;
mod parse;
mod preprocess;
mod write;

use std::path::Path;

use super::load::{Loaded, Loader};
use super::text;
use crate::diagnostic::{Result, Sources};
use library::Library;

pub(crate) use write::identifier;
pub(super) use write::write;

pub(super) fn read(path: &Path, text: String, loader: &Loader, sources: &mut Sources) -> Result<Loaded> {
    let mut library = Library::new(sources, path);
    library.add(path, text)?;
    let own = library.modules.len();
    loader.with.iter().try_for_each(|path| library.add(path, text::read(path)?))?;
    let top = library.top(loader.top.as_deref(), own)?;
    let used = library.gather(top)?;
    elaborate::design(library, top, &used)
}
