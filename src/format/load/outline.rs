//! Listing a file's circuits without building them.

use std::path::Path;

use super::{Format, Loader, format_of};
use crate::diagnostic::{Result, Sources};
use crate::format::schematic::logisim;
use crate::lang::Outline;
use crate::limits::with_deep_stack;
use crate::text;
use crate::{verilog, vhdl};

impl Loader {
    /// The circuits of the file at `path`, each with a loader that reads it from there.
    pub(crate) fn outlines(&self, path: &Path) -> Result<Vec<(Outline, Loader)>> {
        let bytes = text::read_bytes(path)?;
        let format = format_of(path, &bytes)?;
        let loader = self.for_format(format);
        let (text, options) = (text::decode(bytes), &loader.options);
        let only = |uses: Vec<&str>| {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
            Ok(vec![(Outline { name, uses: uses.into_iter().map(String::from).collect() }, loader.clone())])
        };
        let read: fn(_, _, _, &mut Sources) -> _ = match format {
            Format::Verilog => |path, text, options, sources| verilog::outlines(path, text, options, sources),
            Format::Vhdl => |path, text, options, sources| vhdl::outlines(path, text, options, sources),
            Format::Logisim => |path, text, _, sources| logisim::outlines(path, text, sources),
            Format::Digital => return only(text.split(['<', '>']).filter_map(|it| it.strip_suffix(".dig")).collect()),
            Format::Nand2Tetris => {
                return only(text.split('(').filter_map(|it| it.split_whitespace().last()).collect());
            }
            Format::Bench | Format::Blif | Format::Aiger => return only(Vec::new()),
        };
        let sources = &mut Sources::default();
        let outlines = with_deep_stack(|| read(path, text, options, sources).map_err(|error| error.located(sources)))?;
        let with_loader = |outline: Outline| {
            let loader = loader.clone().top(&outline.name);
            (outline, loader)
        };
        Ok(outlines.into_iter().map(with_loader).collect())
    }

    /// Without the files that were added for circuits in other formats.
    fn for_format(&self, format: Format) -> Loader {
        let mut loader = self.clone();
        loader.options.with.retain(|path| path.is_dir() || format_of(path, &[]).is_ok_and(|own| own == format));
        loader
    }
}
