//! Instances of modules: their parameters and the connections to their ports.

use super::super::ast::{Class, Connections, Expr, Form, Instance, Item, Module, Name};
use super::super::lexer::Symbol;
use super::constant::{Constant, resized};
use super::{Built, Elaborator, PortShape, Word};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::{Bounds, Direction, Net, bit_name};

impl Elaborator<'_, '_> {
    pub(super) fn instance(&mut self, instance: &Instance) -> Result<()> {
        let Some(module) = self.design.modules.get(&instance.module.symbol) else {
            return Err(self.missing(instance.module));
        };
        let (parameters, delay) = match (&module.table, &instance.parameters) {
            (Some(_), Connections::Ordered(delays)) => (Vec::new(), self.delay(delays.iter().flatten())?),
            _ => (self.parameters(instance, module)?, None),
        };
        let built = self.design.variant(instance.module, parameters)?;
        let array = self.array(&instance.label, instance.span)?;
        let count = array.map_or(1, Bounds::width);
        let bits: usize = built.ports.values().map(|port| port.width + 10).sum();
        self.design.spend(count.saturating_mul(bits * 10), instance.span)?;
        let name = match instance.label.name {
            Some(name) => self.scopes.qualified(self.scopes.current, self.text(name.symbol)),
            None => format!("{}_{}", self.text(module.name.symbol), self.g.builder.instance_count()).into(),
        };

        // For each port, `count` times its width in nets; none for an output that goes nowhere.
        let mut joined: Vec<Word> = Vec::with_capacity(built.ports.len());
        for ((&port, shape), expr) in built.ports.iter().zip(self.connections(instance, &built)?) {
            let port = self.text(port);
            joined.push(match expr {
                Some(expr) => self.connection(&expr, port, shape, count)?,
                None if shape.is_input => {
                    self.design.warn(instance.span, || Diagnostic::new(format!("input `{port}` is not connected")));
                    self.at(instance.span);
                    let nets: Word = (0..shape.width).map(|_| self.g.builder.open()).collect();
                    self.g.builder.signal(
                        &format!("{name}.{port}"),
                        &nets,
                        Bounds::if_bus(shape.width),
                        Direction::Internal,
                    );
                    nets.repeat(count).into()
                }
                None => Word::new(),
            });
        }
        self.at(instance.span);
        let builder = &mut *self.g.builder;
        for element in 0..count {
            let ports = || built.ports.values().zip(&joined);
            let inputs = ports()
                .filter(|(port, _)| port.is_input)
                .flat_map(|(port, nets)| &nets[element * port.width..][..port.width]);
            let outputs =
                builder.instantiate(&bit_name(&name, array, element), &built.builder, inputs.copied().collect());
            builder.check()?;
            for (port, nets) in ports().filter(|(port, nets)| !port.is_input && !nets.is_empty()) {
                let share = nets.len() / count;
                for (&net, bit) in nets[element * share..].iter().zip(resized(
                    outputs[port.offset..][..port.width].into(),
                    share,
                    port.signed,
                )) {
                    let bit: Net = delay.map_or(bit, |delay| builder.delayed(bit, delay, builder.next_net()));
                    builder.connect(net, bit);
                }
            }
        }
        Ok(())
    }

    fn missing(&self, module: Name) -> Diagnostic {
        let (name, known) = (self.text(module.symbol), self.design.modules.keys().map(|&known| self.text(known)));
        Diagnostic::at(module.span, format!("there is no module `{name}`, here or in the Verilog files of this folder"))
            .suggest(name, known.chain(crate::netlist::GateKind::ALL.map(|kind| kind.name())))
            .help("`--with FILE` adds a source")
    }

    fn parameters(&mut self, instance: &Instance, module: &Module) -> Result<Vec<(Symbol, Constant)>> {
        let overridden =
            instance.label.name.and_then(|name| self.scopes.overrides.swap_remove(&(self.scopes.current, name.symbol)));
        if overridden.is_none() && matches!(&instance.parameters, Connections::Ordered(values) if values.is_empty()) {
            return Ok(Vec::new());
        }
        module.error.clone().map_or(Ok(()), Err)?;
        self.design.spend(10 * module.items.len(), instance.span)?;
        let declarations = module
            .items
            .iter()
            .filter_map(|item| if let Item::Declaration(declaration) = item { Some(declaration) } else { None });
        let settable = declarations
            .filter(|declaration| declaration.class == Class::Parameter)
            .flat_map(|declaration| &declaration.names);
        let names: Vec<Symbol> = settable.map(|declared| declared.name.symbol).collect();
        let mut values: Vec<Option<Constant>> = Vec::new();
        for expr in self.arranged(&instance.parameters, &names, instance.module, "parameter")? {
            values.push(expr.map(|expr| self.constant(&expr, 1)).transpose()?);
        }
        for (name, value) in overridden.into_iter().flatten() {
            let position = names.iter().position(|&symbol| symbol == name.symbol);
            values[position.ok_or_else(|| self.no_such(name, &names, instance.module, "parameter"))?] = Some(value);
        }
        Ok(names.into_iter().zip(values).filter_map(|(name, value)| Some((name, value?))).collect())
    }

    fn connections<'e>(
        &mut self,
        instance: &'e Instance,
        built: &Built,
    ) -> Result<Vec<Option<std::borrow::Cow<'e, Expr>>>> {
        let names: Vec<Symbol> = built.ports.keys().copied().collect();
        if let Connections::Ordered(given) = &instance.ports
            && (1..names.len()).contains(&given.len())
        {
            let (module, ports) = (self.text(instance.module.symbol), words::count(names.len(), "port"));
            self.design.warn(instance.span, || {
                Diagnostic::new(format!("`{module}` has {ports}, but this connects {}", given.len()))
            });
        }
        self.arranged(&instance.ports, &names, instance.module, "port")
    }

    /// What is given for each of `names`.
    fn arranged<'e>(
        &self,
        given: &'e Connections,
        names: &[Symbol],
        module: Name,
        noun: &str,
    ) -> Result<Vec<Option<std::borrow::Cow<'e, Expr>>>> {
        use std::borrow::Cow;
        match given {
            Connections::Ordered(given) if given.len() > names.len() => {
                let span = given[names.len()].as_ref().map_or(module.span, |expr| expr.span);
                let (name, has) = (self.text(module.symbol), words::count(names.len(), noun));
                Err(Diagnostic::at(span, format!("`{name}` has {has}, but this gives {}", given.len())))
            }
            Connections::Ordered(given) => {
                Ok((0..names.len()).map(|at| given.get(at)?.as_ref().map(Cow::Borrowed)).collect())
            }
            Connections::Named(given, wildcard) => {
                let own_name =
                    |&symbol: &Symbol| wildcard.map(|span| Cow::Owned(Expr { form: Form::Name(symbol), span }));
                let mut all: indexmap::IndexMap<Symbol, _, foldhash::fast::RandomState> =
                    names.iter().map(|name| (*name, (false, own_name(name)))).collect();
                for (name, expr) in given {
                    let entry = all.get_mut(&name.symbol).ok_or_else(|| self.no_such(*name, names, module, noun))?;
                    if std::mem::replace(entry, (true, expr.as_ref().map(Cow::Borrowed))).0 {
                        return Err(Diagnostic::at(
                            name.span,
                            format!("{noun} `{}` is given twice", self.text(name.symbol)),
                        ));
                    }
                }
                Ok(all.into_values().map(|(_, expr)| expr).collect())
            }
        }
    }

    fn no_such(&self, name: Name, names: &[Symbol], module: Name, noun: &str) -> Diagnostic {
        let (text, names) = (self.text(name.symbol), names.iter().map(|&name| self.text(name)));
        Diagnostic::at(name.span, format!("`{}` has no {noun} `{text}`", self.text(module.symbol)))
            .suggest(text, names.clone())
            .help(format!("its {noun}s are {}", words::list(names)))
    }

    /// The nets on a port of `count` instances: the same for all, or a slice for each.
    fn connection(&mut self, expr: &Expr, port: &str, shape: &PortShape, count: usize) -> Result<Word> {
        let what = || format!("port `{port}`");
        let nets = match shape.is_input {
            true if count == 1 || matches!(expr.form, Form::Small(_)) => self.fitted(expr, shape.width, what)?,
            true => self.alone(expr)?.0,
            false => self.driven(expr).map_err(|error| error.help(format!("{} is an output", what())))?,
        };
        match nets.len() {
            width if width == shape.width * count => Ok(nets),
            width if width == shape.width => Ok(nets.repeat(count).into()),
            width if count == 1 => {
                self.mismatch(expr.span, &what(), shape.width, width);
                Ok(nets)
            }
            width => {
                let (each, all) = (shape.width, shape.width * count);
                Err(Diagnostic::at(
                    expr.span,
                    format!("{} of these {count} instances takes {each} or {all} bits, not {width}", what()),
                ))
            }
        }
    }
}
