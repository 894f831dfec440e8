//! Declarations: parameters, ports, nets and variables, and the nets that use alone declares.

use std::rc::Rc;

use indexmap::IndexMap;

use super::super::ast::{Class, Connections, Declaration, Declared, Expr, Form, Item, Name, Range, Type};
use super::super::lexer::Symbol;
use super::constant::{Constant, resized, to_i64};
use super::scope::{Entity, Shape, Storage};
use super::{Elaborator, PortShape, Word};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits;
use crate::netlist::{Bounds, Direction, Net, bit_name};

fn is_port(class: Class) -> bool {
    matches!(class, Class::Input | Class::Output)
}

impl<'a> Elaborator<'a, '_> {
    /// Declares what `items` name in the current scope, and unrolls their generate constructs.
    pub(super) fn declare_block(&mut self, items: &'a [Item], parameters: &[(Symbol, Constant)]) -> Result<()> {
        let scope = self.scopes.current;
        self.scopes.blocks.push((scope, items));
        let mut declarations = Vec::new();
        for item in items {
            match item {
                Item::Declaration(declaration) => declarations.push(declaration),
                Item::Function(function) => {
                    self.scopes
                        .names
                        .insert((scope, function.name.symbol), Entity::Function(self.scopes.functions.len() as u32));
                    self.scopes.functions.push((function, scope));
                }
                _ => {}
            }
        }
        self.scopes.names.reserve(declarations.len());
        // A port may use a parameter that is declared after it, so what fails is tried again at the end.
        let mut later: Vec<_> = Vec::new();
        self.scopes.tentative = true;
        for declaration in declarations {
            for declared in &declaration.names {
                if self.declare(declaration, declared, parameters, Storage::Pending).is_err() {
                    later.push((declaration, declared));
                    self.design.spend(500, declared.name.span)?;
                }
            }
        }
        self.scopes.tentative = false;
        later.sort_by_key(|(declaration, _)| !matches!(declaration.class, Class::Parameter | Class::LocalParameter));
        later.into_iter().try_for_each(|(declaration, declared)| {
            self.declare(declaration, declared, parameters, Storage::Pending)
        })?;
        self.generate(items)
    }

    pub(super) fn bounds(&mut self, range: &Range) -> Result<Bounds> {
        let first = self.integer(&range.0)?;
        let (msb, lsb) = match &range.1 {
            Some(second) => (first, self.integer(second)?),
            None if first < 1 => return Err(Diagnostic::at(range.0.span, "a size is at least 1")),
            None => (0, first - 1),
        };
        match (i32::try_from(msb), i32::try_from(lsb)) {
            (Ok(msb), Ok(lsb)) if (msb.abs_diff(lsb) as usize) < limits::BUS_BITS => Ok(Bounds { msb, lsb }),
            _ => Err(Diagnostic::at(
                range.0.span,
                format!("[{msb}:{lsb}] is past the limit of {} bits in a bus", words::grouped(limits::BUS_BITS)),
            )),
        }
    }

    pub(super) fn shape(&mut self, name: Name, of: Option<&Type>, unpacked: &[Range]) -> Result<Shape> {
        let mut shape = Shape { unpacked: unpacked.len(), signed: of.is_some_and(|of| of.signed), ..Shape::default() };
        for range in unpacked.iter().chain(of.iter().flat_map(|of| &of.packed)) {
            shape.dimensions.push(self.bounds(range)?);
        }
        if let Some(width) = of.filter(|of| of.packed.is_empty()).and_then(|of| of.fixed) {
            shape.dimensions.push(Bounds::of(width.into()));
            shape.is_integer = width > 1;
        }
        if let Some((of, named)) = of.and_then(|of| Some((of, of.named?))) {
            let element = self.named_type(named.symbol).ok_or_else(|| self.undeclared(named))?;
            if element.signed && !of.packed.is_empty() {
                return Err(Diagnostic::at(named.span, "a packed array of a signed type is not supported"));
            }
            shape.dimensions.extend(element.dimensions);
            (shape.signed, shape.is_integer) = (element.signed, element.is_integer);
        }
        if shape.dimensions.len() > limits::NESTING {
            return Err(Diagnostic::at(name.span, format!("this has more than {} dimensions", limits::NESTING)));
        }
        if shape.bits(shape.unpacked) > limits::BUS_BITS || shape.bits(0) > limits::GATES {
            let (bus, array) = (words::grouped(limits::BUS_BITS), words::grouped(limits::GATES));
            return Err(Diagnostic::at(
                name.span,
                format!("this is past the limit of {bus} bits in a bus or {array} in an array"),
            ));
        }
        self.design.spend(200 + 20 * shape.bits(0), name.span).map(|()| shape)
    }

    pub(super) fn declare(
        &mut self,
        declaration: &Declaration,
        declared: &Declared,
        given: &[(Symbol, Constant)],
        storage: Storage,
    ) -> Result<()> {
        let (name, class) = (declared.name, declaration.class);
        let unpacked = declared.detail.as_ref().map_or(&[][..], |detail| &detail.unpacked);
        let shape = self.shape(name, declaration.of.as_deref(), unpacked)?;
        let delays = declared.detail.iter().filter(|detail| detail.value.is_none()).flat_map(|detail| &detail.delays);
        let (key, delay) = ((self.scopes.current, name.symbol), self.delay(delays)?);
        match (self.scopes.names.get(&key).copied(), class) {
            (None | Some(Entity::Genvar), Class::Genvar) => _ = self.scopes.names.insert(key, Entity::Genvar),
            (Some(first), _) => self.declare_again(first, name, class, shape)?,
            (None, Class::Type) => {
                self.scopes.names.insert(key, Entity::Type(self.scopes.types.len() as u32));
                self.scopes.types.push(shape);
            }
            (None, Class::Parameter | Class::LocalParameter) => {
                let given = given.iter().find(|(symbol, _)| *symbol == name.symbol).map(|(_, value)| value.clone());
                let mut shape = shape;
                if shape.dimensions.is_empty() && declaration.of.as_ref().is_some_and(|of| of.named.is_some()) {
                    shape.dimensions.push(Bounds::of(1));
                }
                self.declare_parameter(declared, shape, given)?;
            }
            (None, _) => _ = self.scopes.add(name, class, shape, storage),
        }
        if let Some(delay) = delay {
            let variable = self.variable(&Expr { form: Form::Name(name.symbol), span: name.span })?;
            if self.scopes[variable].class == Class::Input {
                return Err(Diagnostic::at(name.span, "a delay on an input is not supported"));
            }
            self.scopes.net_delays.insert(variable, delay);
        }
        Ok(())
    }

    /// A port may be declared once with its direction and once as a net or variable.
    fn declare_again(&mut self, first: Entity, name: Name, class: Class, shape: Shape) -> Result<()> {
        let text = self.text(name.symbol);
        let error = |problem: &str| Diagnostic::at(name.span, format!("`{text}` is declared {problem}"));
        let Entity::Variable(first) = first else { return Err(error("twice")) };
        let first = &mut self.scopes[first];
        let is_net = |class: Class| matches!(class, Class::Net | Class::Variable | Class::Supply(_));
        let same = first.shape.dimensions == shape.dimensions;
        if !(is_port(first.class) && is_net(class) || is_net(first.class) && is_port(class)) {
            return Err(error("twice").label(first.name.span, "the first time"));
        }
        if !same && !shape.dimensions.is_empty() && !first.shape.dimensions.is_empty() {
            return Err(error("with two different ranges").label(first.name.span, "the other one"));
        }
        first.shape.signed |= shape.signed;
        if first.shape.dimensions.is_empty() {
            first.shape = Shape { signed: first.shape.signed, ..shape };
        }
        if is_port(class) {
            first.class = class;
        }
        if !same {
            self.design.warn(name.span, || error("once with a range and once without; the range counts"));
        }
        Ok(())
    }

    fn declare_parameter(&mut self, declared: &Declared, mut shape: Shape, given: Option<Constant>) -> Result<()> {
        let (name, has_range) = (declared.name, !shape.dimensions.is_empty());
        let value = match (given, declared.detail.as_ref().and_then(|detail| detail.value.as_ref())) {
            _ if shape.unpacked > 0 => return Err(Diagnostic::at(name.span, "parameter arrays are not supported")),
            (Some(value), _) => value,
            (None, Some(default)) => self.constant(default, shape.bits(0))?,
            (None, None) => {
                return Err(Diagnostic::at(name.span, format!("parameter `{}` has no value", self.text(name.symbol))));
            }
        };
        let bits = match value {
            Constant::Real(_) if has_range => {
                return Err(Diagnostic::at(name.span, "real numbers are supported only in delays"));
            }
            Constant::Real(bits) => {
                self.scopes
                    .names
                    .insert((self.scopes.current, name.symbol), Entity::Real(self.scopes.reals.len() as u32));
                self.scopes.reals.push(f64::from_bits(bits));
                return Ok(());
            }
            Constant::Bits(bits, signed) if has_range => resized(bits, shape.bits(0), signed),
            Constant::Bits(bits, signed) => {
                shape.dimensions.push(Bounds::of(bits.len()));
                shape.signed |= signed;
                bits
            }
        };
        let storage = match to_i64(&bits, true) {
            Some(value) if bits.len() == 32 && shape.signed => Storage::Integer(value as i32),
            _ => Storage::Constant(Rc::new(bits)),
        };
        self.scopes.add(name, Class::LocalParameter, shape, storage);
        Ok(())
    }

    /// Gives every declared net its place in the builder, the ports first and in their order.
    pub(super) fn make_nets(&mut self) -> Result<IndexMap<Symbol, PortShape>> {
        let (mut ports, mut offsets) = (IndexMap::new(), [0, 0]);
        for &name in &self.module.ports {
            let text = self.text(name.symbol);
            let error = |problem: &str| Diagnostic::at(name.span, format!("port `{text}` {problem}"));
            let index = match self.scopes.get(name.symbol) {
                Some(Entity::Variable(index)) if is_port(self.scopes[index].class) => index,
                _ => return Err(error("is declared neither `input` nor `output`")),
            };
            let variable = &mut self.scopes[index];
            let (is_input, width, bounds) =
                (variable.class == Class::Input, variable.shape.bits(0), variable.shape.bounds());
            let offset = &mut offsets[usize::from(is_input)];
            if ports
                .insert(name.symbol, PortShape { is_input, offset: *offset, width, signed: variable.shape.signed })
                .is_some()
            {
                return Err(error("is listed twice"));
            }
            if variable.shape.unpacked > 0 {
                return Err(error("is an array, which is not supported").help("use a packed one, such as `[3:0][7:0]`"));
            }
            *offset += width;
            let builder = &mut *self.g.builder;
            builder.stamp.span = variable.name.span;
            builder.has_room(0, width);
            builder.check()?;
            (variable.storage, variable.is_read) = (Storage::Nets(builder.next_net()), true);
            if is_input {
                builder.input_port(text, bounds, None);
            } else {
                let nets: Word = (0..width).map(|_| builder.open()).collect();
                builder.output_port(text, &nets, bounds, None);
            }
        }
        for index in 0..self.scopes.variables.len() as u32 {
            if matches!(self.scopes[index].storage, Storage::Pending) {
                self.make_wire(index)?;
            }
        }
        self.scopes.implicit_nets_due = !self.module.settings.no_implicit_nets;
        Ok(ports)
    }

    fn make_wire(&mut self, index: u32) -> Result<()> {
        let variable = &self.scopes[index];
        let (name, shape) = (self.scopes.qualified(variable.scope, self.text(variable.name.symbol)), &variable.shape);
        if is_port(variable.class) {
            return Err(Diagnostic::at(variable.name.span, format!("`{name}` is not in the module's list of ports")));
        }
        let builder = &mut *self.g.builder;
        builder.stamp.span = variable.name.span;
        builder.has_room(0, shape.bits(0));
        builder.check()?;
        let nets: Word = (0..shape.bits(0)).map(|_| builder.open()).collect();
        // The last dimension of an array of single bits is named like a bus.
        let outer = shape.unpacked.min(shape.dimensions.len().saturating_sub(1));
        let bounds = if outer < shape.unpacked { shape.dimensions.last().copied() } else { shape.bounds() };
        for (element, nets) in nets.chunks(shape.bits(outer)).enumerate() {
            let name = shape.dimensions[..outer].iter().enumerate().fold(name.clone(), |name, (level, &dimension)| {
                let offset = element * nets.len() / shape.bits(level + 1) % dimension.width();
                bit_name(&name, Some(dimension), offset).into()
            });
            builder.signal(&name, nets, bounds, Direction::Internal);
        }
        self.scopes[index].storage = Storage::Nets(nets[0]);
        Ok(())
    }

    /// A name that is not declared is a one-bit net if it stands on a terminal, on a port or left of an `assign`.
    pub(super) fn declare_implicit_nets(&mut self) -> Result<()> {
        self.scopes.implicit_nets_due = false;
        let (current, stamp) = (self.scopes.current, self.g.builder.stamp);
        for (scope, items) in self.scopes.blocks.clone() {
            self.scopes.current = scope;
            for item in items {
                match item {
                    Item::Gate { terminals, .. } => terminals.iter().try_for_each(|expr| self.imply(expr))?,
                    Item::Assign(assign) => self.imply(&assign.0.target)?,
                    Item::Instance(instance) => match &instance.ports {
                        Connections::Ordered(all) => all.iter().flatten().try_for_each(|expr| self.imply(expr))?,
                        Connections::Named(all, _) => {
                            all.iter().flat_map(|(_, expr)| expr).try_for_each(|expr| self.imply(expr))?
                        }
                    },
                    _ => {}
                }
            }
        }
        (self.scopes.current, self.g.builder.stamp) = (current, stamp);
        Ok(())
    }

    fn imply(&mut self, expr: &Expr) -> Result<()> {
        match &expr.form {
            &Form::Name(symbol) if self.scopes.get(symbol).is_none() => {
                let index =
                    self.scopes.add(Name { symbol, span: expr.span }, Class::Net, Shape::default(), Storage::Pending);
                self.make_wire(index)
            }
            Form::Concatenation(parts) => parts.iter().try_for_each(|part| self.imply(part)),
            Form::Unary(unary) => self.imply(&unary.1),
            _ => Ok(()),
        }
    }

    /// The nets of a variable of the module.
    pub(super) fn nets_of(&self, variable: u32) -> Word {
        let Storage::Nets(first) = self.scopes[variable].storage else { return Word::new() };
        (first.0..).take(self.scopes[variable].shape.bits(0)).map(Net).collect()
    }
}
