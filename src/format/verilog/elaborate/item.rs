//! A module's items to gates.

use super::super::ast::{Class, Declaration, Expr, Form, Item, Label};
use super::constant::is_constant;
use super::scope::Entity;
use super::{Elaborator, Word};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::netlist::{Bounds, Delay, GateKind, Net, bit_name};

impl Elaborator<'_, '_> {
    pub(super) fn items(&mut self) -> Result<()> {
        let (mut driven, mut initial) = (Vec::new(), Vec::new());
        for (scope, items) in self.scopes.blocks.clone() {
            self.scopes.current = scope;
            for item in items {
                match item {
                    Item::Declaration(declaration) => self.declared_values(declaration, &mut initial)?,
                    Item::Gate { kind, label, terminals, span } => {
                        self.gate(*kind, label.as_deref(), terminals, *span)?
                    }
                    Item::Assign(assign) => self.assign(&assign.0.target, &assign.0.value, &assign.1)?,
                    Item::Instance(instance) => self.instance(instance)?,
                    Item::Always(always) => self.always(always, &mut driven)?,
                    Item::Unsupported { why, harmless: false } => return Err(why.clone()),
                    Item::Unsupported { why, harmless: true } => self.design.warn(why.span(), || why.clone()),
                    Item::Function(_) | Item::Override(_) | Item::For(_) | Item::Choice(_) | Item::Block(_) => {}
                }
                self.g.builder.check()?;
            }
        }
        if let Some((&(_, instance), given)) = self.scopes.overrides.first() {
            return Err(Diagnostic::at(
                given[0].0.span,
                format!("there is no instance `{}` here", self.text(instance)),
            ));
        }
        self.drive_variables(driven)?;
        for (net, value) in initial {
            if self.g.builder.is_open(net) {
                self.g.builder.connect(net, value);
            }
        }
        Ok(())
    }

    /// A net's declared value drives it. A variable's is only where it starts, and counts if nothing else drives it.
    fn declared_values(&mut self, declaration: &Declaration, initial: &mut Vec<(Net, Net)>) -> Result<()> {
        for declared in &declaration.names {
            let target = Expr { form: Form::Name(declared.name.symbol), span: declared.name.span };
            let detail = declared.detail.as_deref();
            match (declaration.class, detail.and_then(|detail| Some((detail.value.as_ref()?, &detail.delays)))) {
                (Class::Supply(value), _)
                    if let Some(Entity::Variable(variable)) = self.scopes.get(declared.name.symbol) =>
                {
                    self.at(target.span);
                    let nets = self.nets_of(variable);
                    if self.scopes[variable].class != Class::Input {
                        nets.into_iter().for_each(|net| self.g.builder.connect(net, value.into()));
                    }
                }
                (Class::Net, Some((value, delays))) => self.assign(&target, value, delays)?,
                (Class::Variable | Class::Output, Some((value, _))) => {
                    let nets = self.driven(&target)?;
                    let bits = self.fitted(value, nets.len(), || "the variable".into())?;
                    if !is_constant(&bits) {
                        return Err(Diagnostic::at(
                            value.span,
                            "this sets the variable once, at the start, and does not drive it",
                        )
                        .help("use `assign`"));
                    }
                    initial.extend(nets.into_iter().zip(bits));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn assign(&mut self, target: &Expr, value: &Expr, delays: &[Expr]) -> Result<()> {
        let (nets, delay) = (self.driven(target)?, self.delay(delays)?);
        let since = self.g.builder.next_net();
        let bits = self.fitted(value, nets.len(), || "the left side".into())?;
        self.at(target.span);
        for (net, bit) in nets.into_iter().zip(bits) {
            let bit = delay.map_or(bit, |delay| self.g.builder.delayed(bit, delay, since));
            self.g.builder.connect(net, bit);
        }
        Ok(())
    }

    /// The indices of an array of gates or instances.
    pub(super) fn array(&mut self, label: &Label, span: Span) -> Result<Option<Bounds>> {
        let bounds = label.array.as_ref().map(|range| self.bounds(range)).transpose()?;
        self.design.spend(100 * bounds.map_or(1, Bounds::width), span).map(|()| bounds)
    }

    fn gate(&mut self, kind: GateKind, label: Option<&Label>, terminals: &[Expr], span: Span) -> Result<()> {
        if terminals.len() < 2 {
            return Err(Diagnostic::at(span, format!("`{kind}` needs an output and at least one input")));
        }
        let (array, delay) = match label {
            Some(label) => (self.array(label, span)?, self.delay(&label.delays)?),
            None => (None, None),
        };
        let (count, outputs) = (array.map_or(1, Bounds::width), if kind.is_unary() { terminals.len() - 1 } else { 1 });
        self.design.spend((count * terminals.len()).saturating_mul(10), span)?;
        // `count` nets for each terminal in turn.
        let mut nets = Word::new();
        for (index, terminal) in terminals.iter().enumerate() {
            let bits = if index < outputs { self.driven(terminal)? } else { self.alone(terminal)?.0 };
            match bits.len() {
                width if width == count => nets.extend(bits),
                width
                    if width == 1
                        || (width > 1 && is_constant(&bits) && bits[1..].iter().all(|&bit| bit == Net::ZERO)) =>
                {
                    nets.extend(std::iter::repeat_n(bits[0], count));
                }
                width => {
                    let error = Diagnostic::at(
                        terminal.span,
                        format!("this has {}, but the terminal takes {count}", words::count(width, "bit")),
                    );
                    return Err(error
                        .help(format!("for a gate per bit, make an array: `{kind} g[{}:0] (...)`", width.max(1) - 1)));
                }
            }
        }
        let name = label
            .and_then(|label| label.name)
            .map(|name| self.scopes.qualified(self.scopes.current, self.text(name.symbol)));
        let builder = &mut *self.g.builder;
        builder.has_delays |= delay.is_some();
        (builder.stamp.span, builder.stamp.inferred, builder.stamp.delay) = (span, false, delay.unwrap_or_default());
        for offset in 0..count {
            let element = array.map(|_| bit_name(name.as_deref().unwrap_or_default(), array, offset));
            let own: Word = nets.iter().copied().skip(offset).step_by(count).collect();
            let output =
                builder.named_gate(element.as_deref().or(name.as_deref()).unwrap_or_default(), kind, &own[outputs..]);
            own[..outputs].iter().for_each(|&net| builder.connect(net, output));
        }
        (builder.stamp.inferred, builder.stamp.delay) = (true, Delay::default());
        Ok(())
    }
}
