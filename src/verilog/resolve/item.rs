//! A module's items, each lowered as soon as it is resolved.

use smallvec::SmallVec;

use super::super::ast::{Class, Declaration, Expr, Item, Label, Name, Primitive, TableRow};
use super::super::keywords::TRANSISTORS;
use super::Resolver;
use super::select::Arrays;
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::netlist::{Bounds, GateKind, Net};
use crate::rtl;
use crate::rtl::{Assign, Assignment, PortShape, Row, Side, Switch, Table, Type};

impl<'a> Resolver<'_, 'a, '_> {
    pub(super) fn items(&mut self) -> Result<()> {
        for body in self.front.scopes.bodies.clone() {
            self.front.scopes.current = body.scope;
            body.items.iter().try_for_each(|item| self.item(item))?;
        }
        match self.front.scopes.defparams.first() {
            Some((instance, given)) => {
                let message = format!("there is no instance `{}` here", self.text(instance.symbol));
                Err(Diagnostic::at(given[0].name.span, message))
            }
            None => Ok(()),
        }
    }

    fn item(&mut self, item: &'a Item) -> Result<()> {
        let resolved = match item {
            Item::Declaration(declaration) => return self.declared_values(declaration),
            Item::Gate(kind, gate) => rtl::Item::Gate(self.gate(*kind, gate)?),
            Item::Switch(switch) => {
                let is_transistor = TRANSISTORS.contains(&switch.keyword);
                rtl::Item::Switch(Switch { keyword: switch.keyword, is_transistor, span: switch.primitive.span })
            }
            Item::Assign(assign) => rtl::Item::Assign(Assign {
                assignment: self.assignment(&assign.assignment.target, &assign.assignment.value)?,
                delay: self.delay(&assign.delays)?,
            }),
            Item::Instance(instance) => return self.instance(instance),
            Item::Process(process) => rtl::Item::Process(self.process(process)?),
            Item::Refused(why) => return Err(why.clone()),
            Item::Ignored(why) => {
                self.warn(why.span(), || why.clone());
                return Ok(());
            }
            Item::Function(_) | Item::Override(_) | Item::For(_) | Item::Choice(_) | Item::Block(_) => return Ok(()),
        };
        self.lower(&resolved)
    }

    /// A net's declared value drives it. A variable's is only where it starts, and counts if nothing else drives it.
    fn declared_values(&mut self, declaration: &'a Declaration) -> Result<()> {
        for declared in &declaration.names {
            let resolved = match (declaration.class, declared.value()) {
                (Class::Supply(level), _) => {
                    let target = self.target_named(declared.name, Arrays::Refused)?;
                    if self.front.scopes[target.parts[0].variable].class == Class::Input {
                        continue;
                    }
                    let value = rtl::Expr::integer(-i64::from(level), Type::unsigned(target.width), target.span);
                    rtl::Item::Assign(Assign { assignment: Assignment { target, value }, delay: None })
                }
                (Class::Net, Some(value)) => rtl::Item::Assign(Assign {
                    assignment: self.declared_value(declared.name, value, "the left side")?,
                    delay: self.delay(declared.delays())?,
                }),
                (Class::Variable | Class::Output, Some(value)) => {
                    rtl::Item::Start(self.declared_value(declared.name, value, "the variable")?)
                }
                _ => continue,
            };
            self.lower(&resolved)?;
        }
        Ok(())
    }

    fn declared_value(&mut self, name: Name, value: &'a Expr, what: &str) -> Result<Assignment> {
        let target = self.target_named(name, Arrays::Flattened)?;
        let layout = self.layout_of_variable(target.parts[0].variable);
        Ok(Assignment { value: self.fitted_to(value, &layout, || what.into())?, target })
    }

    /// The indices of an array of gates or instances.
    pub(super) fn array(&mut self, label: &'a Label, span: Span) -> Result<Option<Bounds>> {
        let bounds = label.array.as_ref().map(|range| self.bounds(range)).transpose()?;
        self.spend(100 * bounds.map_or(1, Bounds::width), span)?;
        Ok(bounds)
    }

    fn gate(&mut self, kind: GateKind, Primitive { label, terminals, span }: &'a Primitive) -> Result<rtl::Gate<'a>> {
        if terminals.len() < 2 {
            return Err(Diagnostic::at(*span, format!("`{kind}` needs an output and at least one input")));
        }
        let mut gate = rtl::Gate {
            kind,
            name: "".into(),
            array: None,
            delay: None,
            outputs: SmallVec::new(),
            inputs: SmallVec::new(),
            span: *span,
        };
        if let Some(label) = label {
            gate.array = self.array(label, *span)?;
            gate.delay = self.delay(&label.delays)?;
            gate.name = label.name.map(|name| self.front.scopes.qualified(self.text(name.symbol))).unwrap_or_default();
        }
        let count = gate.array.map_or(1, Bounds::width);
        let check = |width: usize, span: Span| {
            if width == count || width == 1 {
                return Ok(());
            }
            let message = format!("this has {}, but the terminal takes {count}", words::count(width, "bit"));
            let advice = format!("for a gate per bit, make an array: `{kind} g[{}:0] (...)`", width.max(1) - 1);
            Err(Diagnostic::at(span, message).help(advice))
        };
        let (outputs, inputs) = terminals.split_at(if kind.is_unary() { terminals.len() - 1 } else { 1 });
        for output in outputs {
            let target = self.target(output)?;
            check(target.width, output.span)?;
            gate.outputs.push(target);
        }
        for input in inputs {
            let mut value = self.alone(input)?;
            if value.ty.width > 1 && value.ty.width != count && self.is_zero_or_one(&value) {
                value = value.cast(Type::BIT);
            }
            check(value.ty.width, input.span)?;
            gate.inputs.push(value);
        }
        Ok(gate)
    }

    /// Whether it is a constant with nothing above its low bit, as the plain `1` is.
    fn is_zero_or_one(&mut self, value: &rtl::Expr) -> bool {
        self.evaluate(value).is_ok_and(|bits| bits[1..].iter().all(|&bit| bit == Net::ZERO))
    }

    /// The body of a user-defined primitive.
    pub(super) fn table(&mut self, name: Name, written: &[TableRow], ports: &[PortShape]) -> Result<()> {
        let inputs: usize = ports.iter().filter(|port| port.side == Side::Input).map(|port| port.width).sum();
        let is_pattern = |pattern: &str| pattern.len() == inputs && pattern.chars().all(|c| "01x?b".contains(c));
        let mut rows = Vec::new();
        for TableRow { text, span } in written {
            let Some((pattern, output @ ("0" | "1" | "x"))) =
                text.split_once(':').filter(|(pattern, _)| is_pattern(pattern))
            else {
                let wanted = words::count(inputs, "input");
                return Err(Diagnostic::at(
                    *span,
                    format!("a row has {wanted}, each 0, 1, x, b or ?, then `:` and the output"),
                ));
            };
            // Rows for x say what a simulator does with it; the gates work that out themselves.
            if output != "x" && !pattern.contains('x') {
                let inputs = pattern.chars().map(|c| c.is_ascii_digit().then_some(c == '1')).collect();
                rows.push(Row { inputs, output: output == "1", span: *span });
            }
        }
        self.lower(&rtl::Item::Table(Table { rows, span: name.span }))
    }
}
