//! Verilog and SystemVerilog.
//!
//! Tokens pass through the preprocessor into a syntax tree. The library finds the top and the modules that it needs.
//! Each of those is then resolved, once per set of parameters, into items that [`rtl`](crate::rtl) makes gates of.

mod ast;
mod glance;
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
mod top;

use std::path::Path;

use crate::diagnostic::{Result, Sources};
use crate::lang::{Options, Outline};
use crate::netlist::Loaded;
use crate::text;
use library::Library;

pub(crate) use operand::Operand;
pub(crate) use print::{Printer, escaped};
pub(crate) use spec::Written;

/// Reads the top that `options` name, or else the module of the file at `path` that nothing uses.
pub(crate) fn read(path: &Path, text: String, options: &Options, sources: &mut Sources) -> Result<Loaded> {
    let mut library = Library::new(sources, path, options);
    library.add_own(text)?;
    for path in options.files() {
        library.add(path, text::read(path)?)?;
    }
    let top = library.top(options.top.as_deref())?;
    let parameters = library.parameters(top, &options.parameters)?;
    let used = library.gather(top);
    resolve::design(library, top, &parameters, &used)
}

/// The modules that the file at `path` itself holds.
pub(crate) fn outlines(path: &Path, text: String, options: &Options, sources: &mut Sources) -> Result<Vec<Outline>> {
    let mut library = Library::new(sources, path, options);
    library.add_own(text)?;
    library.outlines()
}
