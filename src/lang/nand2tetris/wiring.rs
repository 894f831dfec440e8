//! Connecting the parts of one chip.

use std::ops::Range;

use indexmap::IndexMap;

use super::parse::{Chip, Connection, Part, Pin, Slice};
use super::{Built, built_in};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, Source, words};
use crate::netlist::{Bounds, Builder, Net, Port};

pub(super) struct Wiring<'a> {
    source: &'a Source,
    pub builder: Builder,
    /// The chip's pins and its inner wires.
    wires: IndexMap<&'a str, Vec<Net>>,
}

/// Some bits of one of a part's ports.
struct PortBits {
    port: usize,
    bits: Range<usize>,
}

/// Wires that a part drives.
struct Driven {
    /// Where they start among all its output bits.
    first_bit: usize,
    nets: Vec<Net>,
}

fn bits(slice: &Slice, width: usize) -> Result<Range<usize>> {
    let bits = slice.bits.clone().unwrap_or(0..width);
    if bits.end > width {
        return Err(Diagnostic::at(slice.span, format!("`{}` has only {}", slice.name, words::count(width, "bit"))));
    }
    Ok(bits)
}

/// Nothing if `pin` is none of `ports`.
fn locate(ports: &[Port], pin: &Slice) -> Result<Option<PortBits>> {
    let Some(port) = ports.iter().position(|port| port.name() == pin.name) else { return Ok(None) };
    Ok(Some(PortBits { port, bits: bits(pin, ports[port].width())? }))
}

impl<'a> Wiring<'a> {
    /// The chip's pins, with nothing between them yet.
    pub fn new(source: &'a Source, chip: &Chip<'a>) -> Result<Wiring<'a>> {
        let mut wiring = Wiring { source, builder: Builder::new(chip.name), wires: IndexMap::new() };
        for pin in &chip.inputs {
            wiring.declare(pin, |builder| builder.input_port(pin.name, Bounds::if_bus(pin.width), None))?;
        }
        for pin in &chip.outputs {
            wiring.declare(pin, |builder| {
                let nets: Vec<Net> = (0..pin.width).map(|_| builder.open()).collect();
                builder.output_port(pin.name, &nets, Bounds::if_bus(pin.width), None);
                nets
            })?;
        }
        Ok(wiring)
    }

    fn declare(&mut self, pin: &Pin<'a>, make_port: impl FnOnce(&mut Builder) -> Vec<Net>) -> Result<()> {
        let span = self.source.span_of(pin.name);
        self.builder.stamp.span = span;
        self.builder.has_room(0, pin.width);
        self.builder.check()?;
        if self.wires.insert(pin.name, make_port(&mut self.builder)).is_some() {
            return Err(Diagnostic::at(span, format!("pin `{}` is declared twice", pin.name)));
        }
        Ok(())
    }

    /// Makes the inner wires that `part` drives, each as wide as its output.
    pub fn add_wires(&mut self, part: &Part<'a>, built: &Built) -> Result<()> {
        for Connection { pin, wire } in &part.connections {
            let Some(output) = locate(&built.builder.outputs, pin)? else { continue };
            if wire.constant().is_some() || self.wires.contains_key(wire.name) {
                continue;
            }
            if wire.bits.is_some() {
                let message = format!("`{}` is an internal pin, so it cannot be driven in pieces", wire.name);
                let advice = "give each piece its own name, and join them at the input that reads them, as in `in[0]=low, in[1]=high`";
                return Err(Diagnostic::at(wire.span, message).help(advice));
            }
            self.builder.stamp.span = wire.span;
            let nets: Vec<Net> = output.bits.map(|_| self.builder.open()).collect();
            self.builder.label(wire.name, &nets);
            self.builder.check()?;
            self.wires.insert(wire.name, nets);
        }
        Ok(())
    }

    /// The nets on the right of a connection, which must be `width` many.
    fn nets(&self, Connection { pin, wire }: &Connection, width: usize) -> Result<Vec<Net>> {
        if let Some(value) = wire.constant() {
            return Ok(vec![Net::from(value); width]);
        }
        let Some(all) = self.wires.get(wire.name) else {
            let known = self.wires.keys().copied().chain(["true", "false"]);
            return Err(Diagnostic::at(wire.span, format!("nothing drives `{}`", wire.name))
                .of_kind(DiagnosticKind::Undriven)
                .suggest(wire.name, known));
        };
        let nets = &all[bits(wire, all.len())?];
        if nets.len() != width {
            let found = words::count(nets.len(), "bit");
            return Err(Diagnostic::at(wire.span, format!("this has {found}, but `{}` takes {width}", pin.name)));
        }
        Ok(nets.to_vec())
    }

    /// An input that the part leaves out is false. An output that it wires to a constant is thrown away.
    pub fn place(&mut self, part: &Part, built: &Built, instance: &str) -> Result<()> {
        let ports = &built.builder;
        let all_ports = || ports.inputs.iter().chain(&ports.outputs);
        self.builder.stamp.span = part.span;
        self.builder.has_room(0, all_ports().map(Port::width).sum());
        self.builder.check()?;
        let mut inputs: Vec<Vec<Option<Net>>> = ports.inputs.iter().map(|port| vec![None; port.width()]).collect();
        let mut driven = Vec::new();
        for connection @ Connection { pin, wire } in &part.connections {
            if let Some(PortBits { port, bits }) = locate(&ports.inputs, pin)? {
                let nets = self.nets(connection, bits.len())?;
                for (slot, net) in inputs[port][bits].iter_mut().zip(nets) {
                    if slot.replace(net).is_some() {
                        return Err(Diagnostic::at(pin.span, format!("`{}` is connected twice", pin.name)));
                    }
                }
            } else if let Some(PortBits { port, bits }) = locate(&ports.outputs, pin)? {
                if wire.constant().is_none() {
                    let before: usize = ports.outputs[..port].iter().map(Port::width).sum();
                    driven.push(Driven { first_bit: before + bits.start, nets: self.nets(connection, bits.len())? });
                }
            } else {
                let names = || all_ports().map(Port::name);
                let error = Diagnostic::at(pin.span, format!("`{}` has no pin `{}`", part.chip, pin.name));
                return Err(error.suggest(pin.name, names()).help(format!("its pins are {}", words::list(names()))));
            }
        }
        let or_false = |nets: Vec<Option<Net>>| nets.into_iter().map(|net| net.unwrap_or(Net::ZERO)).collect();
        let inputs: Vec<Vec<Net>> = inputs.into_iter().map(or_false).collect();
        let results = if built.is_built_in {
            built_in::draw(&mut self.builder, part.chip, instance, &inputs)
        } else {
            self.builder.instantiate(instance, ports, inputs.concat())
        };
        for Driven { first_bit, nets } in driven {
            for (net, &result) in nets.into_iter().zip(&results[first_bit..]) {
                self.builder.connect(net, result);
            }
        }
        self.builder.check()
    }

    /// Makes the bits of `output` that no part drives false, and says so if there are any.
    pub fn ground(&mut self, output: &Pin) -> Option<Diagnostic> {
        let name = output.name;
        let open: Vec<Net> = self.wires[name].iter().copied().filter(|&net| self.builder.is_open(net)).collect();
        if open.is_empty() {
            return None;
        }
        open.iter().for_each(|&net| self.builder.connect(net, Net::ZERO));
        let some = if open.len() < output.width { "some bits of " } else { "" };
        let message = format!("no part drives {some}`{name}`, which the course takes as false");
        Some(Diagnostic::at(self.source.span_of(name), message))
    }
}
