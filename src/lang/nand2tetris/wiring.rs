//! The pins, wires and parts of one chip, as variables and items.

use std::ops::Range;

use indexmap::IndexMap;

use super::built_in;
use super::parse::{Chip, Connection, Part, Pin, Slice};
use super::used::Used;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, Source, Span, words};
use crate::netlist::{Bounds, Builder, Net};
use crate::rtl::{
    self, Assignment, Expr, Form, Item, Lowering, Place, PortShape, Primitive, Select, Settled, Shape, Side, Storage,
    Tap, Target, Type, VariableId,
};

pub(super) struct Wiring<'a, 'l> {
    source: &'a Source,
    rtl: Lowering<'l>,
    ports: Vec<PortShape>,
    /// The chip's pins and its inner wires.
    wires: IndexMap<&'a str, Wire>,
}

struct Wire {
    variable: VariableId,
    /// For each bit, whether a part drives it.
    driven: Vec<bool>,
}

/// What a part's connections say of one of its pins.
struct Joined {
    /// For an input, each value with the bit at which it starts.
    values: Vec<(usize, Expr)>,
    is_given: Vec<bool>,
    taps: Vec<Tap>,
}

fn bits(slice: &Slice, width: usize) -> Result<Range<usize>> {
    let bits = slice.bits.clone().unwrap_or(0..width);
    if bits.end > width {
        return Err(Diagnostic::at(slice.span, format!("`{}` has only {}", slice.name, words::count(width, "bit"))));
    }
    Ok(bits)
}

fn constant(value: bool, width: usize, span: Span) -> Expr {
    Expr::integer(-i64::from(value), Type::unsigned(width), span)
}

impl Wire {
    fn place(&self, bits: &Range<usize>, span: Span) -> Place {
        let index = Expr::integer(bits.start as i64, Type::INTEGER, span);
        let select = Select { index, length: bits.len(), below: 0, within: None, span };
        let is_whole = bits.len() == self.driven.len();
        Place { variable: self.variable, selects: if is_whole { Box::new([]) } else { Box::new([select]) } }
    }

    fn target(&self, bits: &Range<usize>, span: Span) -> Target {
        Target { parts: smallvec::smallvec![self.place(bits, span)], width: bits.len(), span }
    }
}

impl Joined {
    fn new(pin: &PortShape) -> Joined {
        Joined { values: Vec::new(), is_given: vec![false; pin.width], taps: Vec::new() }
    }

    /// What an input reads. The bits that the part leaves out are false.
    fn value(mut self, span: Span) -> Expr {
        self.values.sort_by_key(|&(first_bit, _)| first_bit);
        let mut parts = Vec::new();
        let mut end = 0;
        for (first_bit, value) in self.values {
            parts.push(constant(false, first_bit - end, span));
            end = first_bit + value.ty.width;
            parts.push(value);
        }
        let width = self.is_given.len();
        parts.push(constant(false, width - end, span));
        Expr { form: Form::Concatenation(parts.into()), ty: Type::unsigned(width), span }
    }
}

impl<'a, 'l> Wiring<'a, 'l> {
    /// The chip's pins, with nothing between them yet.
    pub fn new(source: &'a Source, chip: &Chip<'a>, rtl: Lowering<'l>) -> Result<Wiring<'a, 'l>> {
        let mut wiring = Wiring { source, rtl, ports: Vec::new(), wires: IndexMap::new() };
        for (side, pins) in [(Side::Input, &chip.inputs), (Side::Output, &chip.outputs)] {
            for &Pin { name, width } in pins {
                let span = source.span_of(name);
                if wiring.wires.contains_key(name) {
                    return Err(Diagnostic::at(span, format!("pin `{name}` is declared twice")));
                }
                let variable = wiring.declare(name, width, span);
                wiring.ports.push(wiring.rtl.add_port(variable, side, &wiring.ports)?);
            }
        }
        Ok(wiring)
    }

    fn declare(&mut self, name: &'a str, width: usize, span: Span) -> VariableId {
        let variable = self.rtl.module.declare(name, span, Shape::bus(Bounds::if_bus(width)), Storage::Pending);
        self.wires.insert(name, Wire { variable, driven: vec![false; width] });
        variable
    }

    /// Makes the inner wires that `part` drives, each as wide as its output.
    pub fn add_wires(&mut self, part: &Part<'a>, used: &Used) -> Result<()> {
        for Connection { pin, wire } in &part.connections {
            let is_its_output = |port: &&PortShape| port.side == Side::Output && port.name == pin.name;
            let Some(output) = used.pins().iter().find(is_its_output) else { continue };
            let width = bits(pin, output.width)?.len();
            if wire.constant().is_some() || self.wires.contains_key(wire.name) {
                continue;
            }
            if wire.bits.is_some() {
                let message = format!("`{}` is an internal pin, so it cannot be driven in pieces", wire.name);
                let advice = "give each piece its own name, and join them at the input that reads them, \
                              as in `in[0]=low, in[1]=high`";
                return Err(Diagnostic::at(wire.span, message).help(advice));
            }
            let variable = self.declare(wire.name, width, wire.span);
            self.rtl.add_signal(variable)?;
        }
        Ok(())
    }

    /// The bits of the wire on the right of a connection, which must be `width` many.
    fn wire_bits(&self, Connection { pin, wire }: &Connection, width: usize) -> Result<Range<usize>> {
        let Some(whole) = self.wires.get(wire.name) else {
            let known = self.wires.keys().copied().chain(["true", "false"]);
            let error = Diagnostic::at(wire.span, format!("nothing drives `{}`", wire.name));
            return Err(error.of_kind(DiagnosticKind::Undriven).suggest(wire.name, known));
        };
        let bits = bits(wire, whole.driven.len())?;
        if bits.len() != width {
            let found = words::count(bits.len(), "bit");
            return Err(Diagnostic::at(wire.span, format!("this has {found}, but `{}` takes {width}", pin.name)));
        }
        Ok(bits)
    }

    fn read(&self, connection: &Connection, width: usize) -> Result<Expr> {
        let wire = &connection.wire;
        if let Some(value) = wire.constant() {
            return Ok(constant(value, width, wire.span));
        }
        let bits = self.wire_bits(connection, width)?;
        let place = self.wires[wire.name].place(&bits, wire.span);
        Ok(Expr { form: Form::Read(place), ty: Type::unsigned(width), span: wire.span })
    }

    /// What is joined to each of the part's pins. An output that it wires to a constant is thrown away.
    fn join(&mut self, part: &Part, pins: &[PortShape]) -> Result<Vec<Joined>> {
        let mut all: Vec<Joined> = pins.iter().map(Joined::new).collect();
        for connection @ Connection { pin, wire } in &part.connections {
            let names = || pins.iter().map(|port| &port.name[..]);
            let Some(index) = names().position(|name| name == pin.name) else {
                let error = Diagnostic::at(pin.span, format!("`{}` has no pin `{}`", part.chip, pin.name));
                return Err(error.suggest(pin.name, names()).help(format!("its pins are {}", words::list(names()))));
            };
            let joined = &mut all[index];
            let pin_bits = bits(pin, pins[index].width)?;
            self.rtl.context.spend(pin_bits.len(), pin.span)?;
            if pins[index].side == Side::Input {
                joined.values.push((pin_bits.start, self.read(connection, pin_bits.len())?));
                if joined.is_given[pin_bits.clone()].contains(&true) {
                    return Err(Diagnostic::at(pin.span, format!("`{}` is connected twice", pin.name)));
                }
                joined.is_given[pin_bits].fill(true);
            } else if wire.constant().is_none() {
                let wire_bits = self.wire_bits(connection, pin_bits.len())?;
                let whole = &mut self.wires[wire.name];
                joined.taps.push(Tap { first_bit: pin_bits.start, target: whole.target(&wire_bits, wire.span) });
                whole.driven[wire_bits].fill(true);
            }
        }
        Ok(all)
    }

    pub fn place(&mut self, part: &Part, used: &Used, instance: &str) -> Result<()> {
        let span = part.span;
        let joined = self.join(part, used.pins())?;
        let pins = used.pins().iter().zip(joined);
        match used {
            Used::Parts(module) => {
                let connect = |(pin, joined): (&PortShape, Joined)| match pin.side {
                    Side::Input => rtl::Connection::Input(joined.value(span)),
                    Side::Output => rtl::Connection::Split(joined.taps),
                };
                let connections = pins.map(connect).collect();
                let name = instance.into();
                let instance = rtl::Instance { module, name, array: None, connections, delay: None, span };
                self.rtl.item(&mut Settled, &Item::Instance(instance))
            }
            &Used::BuiltIn { chip, .. } => {
                let draw = |builder: &mut Builder, inputs: &[Vec<Net>]| built_in::draw(builder, chip, instance, inputs);
                let mut primitive = Primitive { inputs: Vec::new(), draw: &draw, taps: Vec::new(), span };
                for (pin, joined) in pins {
                    let among_all = |tap: Tap| Tap { first_bit: pin.offset + tap.first_bit, ..tap };
                    match pin.side {
                        Side::Input => primitive.inputs.push(joined.value(span)),
                        Side::Output => primitive.taps.extend(joined.taps.into_iter().map(among_all)),
                    }
                }
                self.rtl.item(&mut Settled, &Item::Primitive(primitive))
            }
        }
    }

    /// Makes the bits of `output` that no part drives false, and says so if there are any.
    pub fn ground(&mut self, output: &Pin) -> Result<Option<Diagnostic>> {
        let name = output.name;
        let wire = &self.wires[name];
        if !wire.driven.contains(&false) {
            return Ok(None);
        }
        let span = self.source.span_of(name);
        let target = wire.target(&(0..output.width), span);
        self.rtl.item(&mut Settled, &Item::Start(Assignment { target, value: constant(false, output.width, span) }))?;
        let some = if wire.driven.contains(&true) { "some bits of " } else { "" };
        Ok(Some(Diagnostic::at(span, format!("no part drives {some}`{name}`, which the course takes as false"))))
    }

    pub fn finish(self) -> Result<Vec<PortShape>> {
        self.rtl.finish()?;
        Ok(self.ports)
    }
}
