//! The `.hdl` chips of the nand2tetris course. A part is the chip in the file beside it, or else the built-in one.

mod built_in;
mod course;
mod parse;
mod used;
mod wiring;

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use crate::diagnostic::{Diagnostic, Result, Sources, Span};
use crate::lang::files::{Files, folder_of};
use crate::netlist::nesting::Nesting;
use crate::netlist::{Builder, Loaded};
use crate::rtl::{self, Context, Lowering, PortShape};
use parse::{Connection, Part, Slice};
use used::Used;
use wiring::Wiring;

struct Reader<'a> {
    sources: &'a mut Sources,
    files: &'a Files,
    folder: &'a Path,
    context: &'a Context,
    chips: Nesting<Used>,
    warnings: Vec<Diagnostic>,
}

struct Lowered {
    builder: Builder,
    ports: Vec<PortShape>,
}

/// The pins of the built-in chip of this name, if there is one.
pub(crate) fn built_in_pins(name: &str) -> Vec<crate::rtl::PortShape> {
    built_in::named(name).map(|chip| chip.pins()).unwrap_or_default()
}

pub(crate) fn read(path: &Path, text: String, files: &Files, sources: &mut Sources) -> Result<Loaded> {
    let context = &Context::new(text.len());
    let folder = folder_of(path);
    let mut reader = Reader { sources, files, folder, context, chips: Nesting::new(), warnings: Vec::new() };
    let builder = reader.build(path, text)?.builder;
    Ok(Loaded { builder, warnings: reader.warnings, time_unit: None })
}

impl Reader<'_> {
    fn chip(&mut self, name: &str, span: Span) -> Result<Rc<Used>> {
        if let Some(used) = self.chips.start(name, name, span)? {
            return Ok(used);
        }
        let file = format!("{name}.hdl");
        let path = self.files.supplied(&file).unwrap_or_else(|| self.folder.join(file));
        let used = if self.files.has(&path) {
            let Lowered { builder, ports } = self.build(&path, self.files.read(&path)?)?;
            Used::Parts(rtl::Built { builder: Arc::new(builder), ports })
        } else {
            Used::built_in(name, span)?
        };
        Ok(self.chips.finish(name, used))
    }

    fn build(&mut self, path: &Path, text: String) -> Result<Lowered> {
        let source = self.sources.add(&path.display().to_string(), text)?;
        let mut chip = parse::chip(&source)?;
        let mut builder = Builder::new(chip.name);
        let mut wiring = Wiring::new(&source, &chip, Lowering::new(self.context, &mut builder))?;
        let mut used: Vec<Rc<Used>> =
            chip.parts.iter().map(|part| self.chip(part.chip, part.span)).collect::<Result<_>>()?;
        self.warnings.extend(course::warnings(path, &source, &chip, &used));
        if let Some(name) = chip.built_in {
            let span = source.span_of(name);
            let whole = |name| Slice { name, bits: None, is_spaced: false, span };
            let pins = chip.inputs.iter().chain(&chip.outputs);
            let connections = pins.map(|pin| Connection { pin: whole(pin.name), wire: whole(pin.name) }).collect();
            chip.parts.push(Part { chip: name, connections, trailing_comma: None, span });
            used.push(Rc::new(Used::built_in(name, span)?));
        }
        // The part that drives a wire may stand after those that read it.
        for (part, built) in chip.parts.iter().zip(&used) {
            wiring.add_wires(part, built)?;
        }
        let mut counts: HashMap<&str, usize> = HashMap::default();
        for (part, built) in chip.parts.iter().zip(&used) {
            let count = counts.entry(part.chip).or_default();
            *count += 1;
            wiring.place(part, built, &format!("{}_{count}", part.chip))?;
        }
        for output in &chip.outputs {
            self.warnings.extend(wiring.ground(output)?);
        }
        let ports = wiring.finish()?;
        Ok(Lowered { builder, ports })
    }
}
