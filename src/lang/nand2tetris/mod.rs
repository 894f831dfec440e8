//! The `.hdl` chips of the nand2tetris course. A part is the chip in the file beside it, or else the built-in one.

mod built_in;
mod course;
mod parse;
mod wiring;

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use crate::diagnostic::{Diagnostic, Result, Sources, Span};
use crate::lang::Files;
use crate::netlist::Builder;
use crate::netlist::Loaded;
use crate::netlist::nesting::Nesting;
use parse::{Connection, Part, Slice};
use wiring::Wiring;

/// A chip that parts can be made from.
struct Built {
    builder: Arc<Builder>,
    /// If it is built in, its builder has only its ports.
    is_built_in: bool,
}

impl Built {
    fn built_in(name: &str, span: Span) -> Result<Built> {
        match built_in::outline(name) {
            Some(builder) => Ok(Built { builder: Arc::new(builder), is_built_in: true }),
            None if built_in::is_clocked(name) => {
                Err(Diagnostic::at(span, format!("`{name}` is clocked, and only combinational circuits are supported")))
            }
            None => {
                let message = format!("there is no {name}.hdl beside this file, and no such built-in chip");
                Err(Diagnostic::at(span, message).suggest(name, built_in::names()))
            }
        }
    }

    fn has_input(&self, name: &str) -> bool {
        self.builder.inputs.iter().any(|port| port.name() == name)
    }
}

struct Reader<'a> {
    sources: &'a mut Sources,
    files: &'a Files,
    folder: &'a Path,
    chips: Nesting<Built>,
    warnings: Vec<Diagnostic>,
}

pub(crate) fn read(path: &Path, text: String, files: &Files, sources: &mut Sources) -> Result<Loaded> {
    let mut reader = Reader {
        sources,
        files,
        folder: path.parent().unwrap_or(Path::new("")),
        chips: Nesting::new(),
        warnings: Vec::new(),
    };
    Ok(Loaded { builder: reader.build(path, text)?, warnings: reader.warnings, time_unit: None })
}

impl Reader<'_> {
    fn chip(&mut self, name: &str, span: Span) -> Result<Rc<Built>> {
        if let Some(built) = self.chips.start(name, name, span)? {
            return Ok(built);
        }
        let path = self.folder.join(format!("{name}.hdl"));
        let built = if self.files.has(&path) {
            Built { builder: Arc::new(self.build(&path, self.files.read(&path)?)?), is_built_in: false }
        } else {
            Built::built_in(name, span)?
        };
        Ok(self.chips.finish(name, built))
    }

    fn build(&mut self, path: &Path, text: String) -> Result<Builder> {
        let source = self.sources.add(&path.display().to_string(), text)?;
        let mut chip = parse::chip(&source)?;
        let mut wiring = Wiring::new(&source, &chip)?;
        let mut used: Vec<Rc<Built>> =
            chip.parts.iter().map(|part| self.chip(part.chip, part.span)).collect::<Result<_>>()?;
        self.warnings.extend(course::warnings(path, &source, &chip, &used));
        if let Some(name) = chip.built_in {
            let span = source.span_of(name);
            let whole = |name| Slice { name, bits: None, is_spaced: false, span };
            let pins = chip.inputs.iter().chain(&chip.outputs);
            let connections = pins.map(|pin| Connection { pin: whole(pin.name), wire: whole(pin.name) }).collect();
            chip.parts.push(Part { chip: name, connections, trailing_comma: None, span });
            used.push(Rc::new(Built::built_in(name, span)?));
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
        self.warnings.extend(chip.outputs.iter().filter_map(|output| wiring.ground(output)));
        Ok(wiring.builder)
    }
}
