//! Verilog and SystemVerilog.
//!
//! Tokens pass through the preprocessor into a syntax tree. The library finds the top and the modules that it needs.
//! Each of those is then resolved, once per set of parameters, into items that [`rtl`](crate::rtl) makes gates of.

mod ast;
mod keywords;
mod lexer;
mod library;
mod operand;
mod operators;
mod parse;
mod preprocess;
mod print;
mod resolve;
mod spec;

use std::path::{Path, PathBuf};

use crate::diagnostic::{Result, Sources};
use crate::netlist::Loaded;
use crate::text;
use library::Library;

#[allow(unused_imports)]
pub(crate) use operand::Operand;
#[allow(unused_imports)]
pub(crate) use print::{Printer, escaped, written};
pub(crate) use spec::{Texts, Written};

/// Reads the module `top` of the file at `path`, or the one that nothing uses. `with` are further sources.
pub(crate) fn read(
    path: &Path,
    text: String,
    top: Option<&str>,
    with: &[PathBuf],
    sources: &mut Sources,
) -> Result<Loaded> {
    let mut library = Library::new(sources, path);
    library.add(path, text)?;
    let own = library.modules.len();
    with.iter().try_for_each(|path| library.add(path, text::read(path)?))?;
    let top = library.top(top, own)?;
    let used = library.gather(top)?;
    resolve::design(library, top, &used)
}
