//! VHDL, in its editions of 1993 and 2008.
//!
//! Tokens are parsed into design units. The library finds the top and the units that it needs. Each entity is then
//! resolved, once per set of generics, into items that [`rtl`](crate::rtl) makes gates of.

mod ast;
mod keywords;
mod lexer;
mod library;
mod operators;
mod parse;
mod range;
mod resolve;
mod standard;
mod top;
mod types;
mod value;

use std::path::Path;

use crate::diagnostic::{Result, Sources};
use crate::lang::{Options, Outline};
use crate::netlist::Loaded;
use crate::text;
use library::Library;

pub(crate) use keywords::is_ever_reserved;

/// Reads the top that `options` name, or else the entity of the file at `path` that nothing uses.
pub(crate) fn read(path: &Path, text: String, options: &Options, sources: &mut Sources) -> Result<Loaded> {
    let mut library = Library::new(sources, path, options);
    library.add_given(path, text)?;
    for path in options.files() {
        library.add_given(path, text::read(path)?)?;
    }
    let top = library.top(options)?;
    resolve::design(&library, &top)
}

/// The entities that the file at `path` holds, or holds an architecture of.
pub(crate) fn outlines(path: &Path, text: String, options: &Options, sources: &mut Sources) -> Result<Vec<Outline>> {
    let mut library = Library::new(sources, path, options);
    library.add_given(path, text)?;
    Ok(library.outlines())
}
