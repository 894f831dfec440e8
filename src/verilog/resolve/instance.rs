//! Instances of modules, and the connections to their ports.

use indexmap::IndexSet;

use super::super::ast::{Connections, Expr, Form, Instance, Name, Unit};
use super::super::lexer::Symbol;
use super::Resolver;
use super::aggregate::require_same_array;
use super::layout::Layout;
use super::select::Arrays;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::Bounds;
use crate::rtl;
use crate::rtl::{Connection, PortShape, Side};

/// What an instance gives for one port or parameter.
#[derive(Clone, Copy)]
pub(super) enum Given<'a> {
    Value(&'a Expr),
    /// By `.*`, the net of this name.
    Namesake(Name),
    /// It is named, with nothing in its parentheses.
    Empty,
    Omitted,
}

impl<'a> Resolver<'_, 'a, '_> {
    pub(super) fn instance(&mut self, instance: &'a Instance) -> Result<()> {
        let design = self.front.design;
        if let Some(cell) = design.cell(instance.module) {
            return self.cell(cell, instance);
        }
        let module = design.unit(Unit::Module, instance.module)?;
        // What follows a primitive's name is its delay.
        let (overrides, delay) = match (&module.table, &instance.parameters) {
            (Some(_), Connections::Ordered(delays)) => (Vec::new(), self.delay(delays.iter().flatten())?),
            _ => (self.overrides(instance, module)?, None),
        };
        let built = design.variant(instance.module, overrides)?;
        let array = self.array(&instance.label, instance.span)?;
        let name = match instance.label.name {
            Some(name) => self.front.scopes.qualified(self.text(name.symbol)),
            None => format!("{}_{}", self.text(module.name.symbol), self.rtl.instance_count()).into(),
        };
        let names = &built.port_names;
        if let Connections::Ordered(given) = &instance.ports
            && (1..names.len()).contains(&given.len())
        {
            let module = self.text(instance.module.symbol);
            let ports = words::count(names.len(), "port");
            self.warn(instance.span, || {
                Diagnostic::new(format!("`{module}` has {ports}, but this connects {}", given.len()))
            });
        }
        let given = self.arranged(&instance.ports, names, instance.module, "port")?;
        let mut connections = Vec::with_capacity(names.len());
        for (index, given) in given.into_iter().enumerate() {
            let port = &built.rtl.ports[index];
            connections.push(match (given, built.defaults.get(&names[index])) {
                (Given::Omitted, Some(bits)) => Connection::Input(rtl::Expr::constant(bits, false, instance.span)),
                _ => self.connection(given, port, &built.port_layouts[index], array.map_or(1, Bounds::width))?,
            });
        }
        let span = instance.span;
        self.lower(&rtl::Item::Instance(rtl::Instance { module: &built.rtl, name, array, connections, delay, span }))
    }

    /// What is given for each of `names`.
    pub(super) fn arranged(
        &self,
        given: &'a Connections,
        names: &IndexSet<Symbol>,
        module: Name,
        noun: &str,
    ) -> Result<Vec<Given<'a>>> {
        match given {
            Connections::Ordered(given) if given.len() > names.len() => {
                let span = given[names.len()].as_ref().map_or(module.span, |expr| expr.span);
                let name = self.text(module.symbol);
                let has = words::count(names.len(), noun);
                Err(Diagnostic::at(span, format!("`{name}` has {has}, but this gives {}", given.len())))
            }
            Connections::Ordered(given) => {
                let value = |at: usize| given.get(at).and_then(Option::as_ref).map_or(Given::Omitted, Given::Value);
                Ok((0..names.len()).map(value).collect())
            }
            Connections::Named { given, wildcard } => {
                let unnamed =
                    |&symbol: &Symbol| wildcard.map_or(Given::Omitted, |span| Given::Namesake(Name { symbol, span }));
                let mut all: Vec<Given> = names.iter().map(unnamed).collect();
                for connection in given {
                    let name = connection.name;
                    let at = names.get_index_of(&name.symbol).ok_or_else(|| self.no_such(name, names, module, noun))?;
                    if matches!(all[at], Given::Value(_) | Given::Empty) {
                        return Err(Diagnostic::at(
                            name.span,
                            format!("{noun} `{}` is given twice", self.text(name.symbol)),
                        ));
                    }
                    all[at] = connection.value.as_ref().map_or(Given::Empty, Given::Value);
                }
                Ok(all)
            }
        }
    }

    pub(super) fn no_such(&self, name: Name, names: &IndexSet<Symbol>, module: Name, noun: &str) -> Diagnostic {
        let text = self.text(name.symbol);
        let names = names.iter().map(|&name| self.text(name));
        Diagnostic::at(name.span, format!("`{}` has no {noun} `{text}`", self.text(module.symbol)))
            .suggest(text, names.clone())
            .help(format!("its {noun}s are {}", words::list(names)))
    }

    /// What is written for an input may also be a pattern, and is checked as it is fitted.
    fn require_array_for_port(&mut self, given: Given<'a>, side: Side, port: &Layout) -> Result<()> {
        match given {
            Given::Value(expr) if side == Side::Output => {
                require_same_array(self.array_layout(expr).as_ref(), port, expr.span)
            }
            Given::Namesake(name) => {
                let variable = self.variable_named(name)?;
                require_same_array(Some(&self.layout_of_variable(variable)), port, name.span)
            }
            _ => Ok(()),
        }
    }

    /// What is on a port of `count` instances: the same for all, or a slice for each.
    fn connection(&mut self, given: Given<'a>, port: &PortShape, layout: &Layout, count: usize) -> Result<Connection> {
        if layout.is_array() && count == 1 {
            self.require_array_for_port(given, port.side, layout)?;
        }
        // An array of instances may take an element of an array each.
        let arrays = if layout.is_array() || count > 1 { Arrays::Flattened } else { Arrays::Refused };
        let what = || format!("port `{}`", port.name);
        let as_output = |error: Diagnostic| error.help(format!("{} is an output", what()));
        let connection = match (given, port.side) {
            (Given::Empty | Given::Omitted, _) => Connection::Open,
            (Given::Value(expr), Side::Output) => {
                Connection::Output(self.target_with(expr, arrays).map_err(as_output)?)
            }
            (Given::Namesake(name), Side::Output) => {
                Connection::Output(self.target_named(name, arrays).map_err(as_output)?)
            }
            (Given::Value(expr), Side::Input) if count == 1 || is_unsized(expr) || expr.is_pattern() => {
                Connection::Input(self.fitted_to(expr, layout, what)?)
            }
            (Given::Value(expr), Side::Input) => Connection::Input(self.flattened(expr)?.alone()),
            (Given::Namesake(name), Side::Input) => {
                let operand = self.read_name(name, arrays)?;
                Connection::Input(if count == 1 { self.fit(operand, false, port.width, what) } else { operand.alone() })
            }
        };
        let (width, span) = match &connection {
            Connection::Input(value) => (value.ty.width, value.span),
            Connection::Output(target) => (target.width, target.span),
            Connection::Open | Connection::Split(_) => return Ok(connection),
        };
        let each = port.width;
        let all = port.width * count;
        if width != each && width != all {
            if count > 1 {
                let message = format!("{} of these {count} instances takes {each} or {all} bits, not {width}", what());
                return Err(Diagnostic::at(span, message));
            }
            self.mismatch(span, &what(), each, width);
        }
        Ok(connection)
    }
}

/// Whether it is a number such as `0` or `'1`, which suits a port of any width.
fn is_unsized(expr: &Expr) -> bool {
    match &expr.form {
        Form::Small(_) => true,
        Form::Literal(literal) => literal.fills,
        _ => false,
    }
}
