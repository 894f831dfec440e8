//! The `.hdl` chips of the nand2tetris course. A part is the chip in the file beside it, or else the built-in one.

mod built_in;
mod parse;

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use indexmap::IndexMap;

use super::load::Loaded;
use super::nesting::Nesting;
use super::text;
use crate::diagnostic::{Diagnostic, Result, Sources, Span, words};
use crate::netlist::{Bounds, Builder, Net, Port};
use parse::{Part, Slice};

struct Chip {
    builder: Arc<Builder>,
    /// If it is built in, its builder has only its ports.
    is_built_in: bool,
}

struct Reader<'a> {
    sources: &'a mut Sources,
    folder: &'a Path,
    chips: Nesting<Chip>,
    warnings: Vec<Diagnostic>,
}

/// The pins and the inner wires of the chip that is being built.
type Wires<'a> = IndexMap<&'a str, Vec<Net>>;

pub(super) fn read(path: &Path, text: String, sources: &mut Sources) -> Result<Loaded> {
    let mut reader =
        Reader { sources, folder: path.parent().unwrap_or(Path::new("")), chips: Nesting::new(), warnings: Vec::new() };
    Ok(Loaded { builder: reader.build(path, text)?, warnings: reader.warnings, time_unit: None })
}

fn bits(slice: &Slice, width: usize) -> Result<Range<usize>> {
    let too_high = || Diagnostic::at(slice.span, format!("`{}` has only {}", slice.name, words::count(width, "bit")));
    Some(slice.bits.clone().unwrap_or(0..width)).filter(|bits| bits.end <= width).ok_or_else(too_high)
}

/// Which of `ports` a connection is to, and which of its bits.
fn pin(ports: &[Port], slice: &Slice) -> Result<Option<(usize, Range<usize>)>> {
    let found = ports.iter().position(|port| port.name() == slice.name);
    found.map(|index| Ok((index, bits(slice, ports[index].width())?))).transpose()
}

/// The nets that `wire` names, which must be as many as `pin` has.
fn nets(wires: &Wires, [pin, wire]: &[Slice; 2], width: usize) -> Result<Vec<Net>> {
    let all = match (wires.get(wire.name), wire.name) {
        (_, "true" | "false") => return Ok(vec![Net::from(wire.name == "true"); width]),
        (Some(all), _) => all,
        (None, name) => {
            return Err(
                Diagnostic::at(wire.span, format!("nothing drives `{name}`")).suggest(name, wires.keys().copied())
            );
        }
    };
    let nets = &all[bits(wire, all.len())?];
    let differ = || {
        Diagnostic::at(
            wire.span,
            format!("this has {}, but `{}` takes {width}", words::count(nets.len(), "bit"), pin.name),
        )
    };
    (nets.len() == width).then(|| nets.to_vec()).ok_or_else(differ)
}

impl Reader<'_> {
    fn chip(&mut self, name: &str, span: Span) -> Result<Rc<Chip>> {
        if let Some(chip) = self.chips.start(name, name, span)? {
            return Ok(chip);
        }
        let path = self.folder.join(format!("{name}.hdl"));
        let (builder, is_built_in) = match path.is_file() {
            true => (self.build(&path, text::read_neighbour(&path)?)?, false),
            false => (self.outline(name, span)?, true),
        };
        Ok(self.chips.finish(name, Chip { builder: Arc::new(builder), is_built_in }))
    }

    fn outline(&self, name: &str, span: Span) -> Result<Builder> {
        built_in::outline(name).ok_or_else(|| match built_in::is_clocked(name) {
            true => Diagnostic::at(span, format!("`{name}` is clocked, and only combinational circuits are supported")),
            false => {
                Diagnostic::at(span, format!("there is no {name}.hdl beside this file, and no such built-in chip"))
                    .suggest(name, built_in::CHIPS.map(|chip| chip.0))
            }
        })
    }

    fn build(&mut self, path: &Path, text: String) -> Result<Builder> {
        let source = self.sources.add(&path.display().to_string(), text)?;
        let chip = parse::chip(&source)?;
        let (mut builder, mut wires) = (Builder::new(chip.name), Wires::new());
        for (index, &(name, width)) in chip.inputs.iter().chain(&chip.outputs).enumerate() {
            builder.stamp.span = source.span_of(name);
            builder.has_room(0, width);
            builder.check()?;
            let nets = if index < chip.inputs.len() {
                builder.input_port(name, Bounds::if_bus(width), None)
            } else {
                (0..width).map(|_| builder.open()).collect()
            };
            if index >= chip.inputs.len() {
                builder.output_port(name, &nets, Bounds::if_bus(width), None);
            }
            if wires.insert(name, nets).is_some() {
                return Err(Diagnostic::at(source.span_of(name), format!("pin `{name}` is declared twice")));
            }
        }
        let mut used: Vec<Rc<Chip>> =
            chip.parts.iter().map(|part| self.chip(part.chip, part.span)).collect::<Result<_>>()?;
        let mut parts = chip.parts;
        if let Some(name) = chip.built_in {
            let span = source.span_of(name);
            let connections = wires.keys().map(|&name| [(); 2].map(|()| Slice { name, bits: None, span })).collect();
            parts.push(Part { chip: name, connections, span });
            used.push(Rc::new(Chip { builder: Arc::new(self.outline(name, span)?), is_built_in: true }));
        }
        // An inner wire is as wide as the output that drives it, which may stand after the parts that read it.
        for ([own, wire], chip) in parts
            .iter()
            .zip(&used)
            .flat_map(|(part, chip)| part.connections.iter().map(move |connection| (connection, chip)))
        {
            if let Some((_, bits)) =
                pin(&chip.builder.outputs, own)?.filter(|_| !wires.contains_key(wire.name) && wire.bits.is_none())
            {
                builder.stamp.span = wire.span;
                let nets: Vec<Net> = bits.map(|_| builder.open()).collect();
                builder.label(wire.name, &nets);
                builder.check()?;
                wires.insert(wire.name, nets);
            }
        }
        let mut counts: HashMap<&str, usize> = HashMap::default();
        for (part, chip) in parts.iter().zip(&used) {
            let count = counts.entry(part.chip).and_modify(|count| *count += 1).or_insert(1);
            place(&mut builder, &wires, part, chip, &format!("{}_{count}", part.chip))?;
        }
        for &(name, _) in &chip.outputs {
            let open: Vec<Net> = wires[name].iter().copied().filter(|&net| builder.is_open(net)).collect();
            open.iter().for_each(|&net| builder.connect(net, Net::ZERO));
            let some = if open.len() < wires[name].len() { "some bits of " } else { "" };
            self.warnings.extend((!open.is_empty()).then(|| {
                Diagnostic::at(
                    source.span_of(name),
                    format!("no part drives {some}`{name}`, which the course takes as false"),
                )
            }));
        }
        Ok(builder)
    }
}

/// An input that a part leaves out is false.
fn place(builder: &mut Builder, wires: &Wires, part: &Part, chip: &Chip, instance: &str) -> Result<()> {
    let ports = &chip.builder;
    builder.stamp.span = part.span;
    builder.has_room(0, ports.inputs.iter().chain(&ports.outputs).map(Port::width).sum());
    builder.check()?;
    let mut inputs: Vec<Vec<Option<Net>>> = ports.inputs.iter().map(|port| vec![None; port.width()]).collect();
    let mut outputs = Vec::new();
    for connection @ [own, _] in &part.connections {
        match (pin(&ports.inputs, own)?, pin(&ports.outputs, own)?) {
            (Some((port, bits)), _) => {
                for (slot, net) in inputs[port][bits.clone()].iter_mut().zip(nets(wires, connection, bits.len())?) {
                    slot.replace(net).map_or(Ok(()), |_| {
                        Err(Diagnostic::at(own.span, format!("`{}` is connected twice", own.name)))
                    })?;
                }
            }
            (_, Some((port, bits))) => outputs.push((
                ports.outputs[..port].iter().map(Port::width).sum::<usize>() + bits.start,
                nets(wires, connection, bits.len())?,
            )),
            _ => {
                let names = || ports.inputs.iter().chain(&ports.outputs).map(Port::name);
                let error = Diagnostic::at(own.span, format!("`{}` has no pin `{}`", part.chip, own.name));
                return Err(error.suggest(own.name, names()).help(format!("its pins are {}", words::list(names()))));
            }
        }
    }
    let inputs: Vec<Vec<Net>> =
        inputs.into_iter().map(|nets| nets.into_iter().map(|net| net.unwrap_or(Net::ZERO)).collect()).collect();
    let results = if chip.is_built_in {
        built_in::draw(builder, part.chip, instance, &inputs)
    } else {
        builder.instantiate(instance, ports, inputs.concat())
    };
    for (first, nets) in outputs {
        nets.into_iter().zip(&results[first..]).for_each(|(net, &result)| builder.connect(net, result));
    }
    builder.check()
}
