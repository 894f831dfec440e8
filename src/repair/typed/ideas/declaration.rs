//! Slips in declarations: a bus that is too narrow, too wide or the wrong way round.

use super::super::super::change::{Splice, Words};
use super::super::outline::{Declaration, Expr, Form, Kind, Statement};
use super::{Ideas, quote};
use crate::diagnostic::words;
use crate::netlist::Direction;

impl<'a> Ideas<'a> {
    pub(super) fn declarations(&mut self) {
        let declared = self.scope.unit.statements.iter().filter_map(|statement| match &statement.kind {
            Kind::Declaration(declaration) if !declaration.names.is_empty() => Some(declaration),
            _ => None,
        });
        let declared: Vec<&Declaration> = declared.take(200).collect();
        let mut widths: Vec<usize> =
            self.scope.signals.values().map(|copies| self.scope.nets(copies[0]).len()).collect();
        widths.retain(|&width| width > 1);
        widths.extend(widths.clone().into_iter().map(|width| width + 1));
        let widths: indexmap::IndexSet<usize> = widths.into_iter().collect();
        let widths: Vec<usize> = widths.into_iter().take(8).collect();
        for declaration in &declared {
            self.width(declaration, &widths);
        }
        self.reversed_buses(&declared);
        self.undeclared_buses(&declared, &widths);
    }

    fn width(&mut self, declaration: &'a Declaration, widths: &[usize]) {
        let (dialect, name) = (self.scope.dialect, &declaration.names[0]);
        let Some(bounds) = &declaration.bounds else {
            // Only Verilog lets a scalar stand in for a bus.
            if dialect.declaration("", 1).is_some() {
                let doubt = if self.is_used_as_bus(self.of(name)) { 1.0 } else { 7.0 };
                for (rank, &width) in widths.iter().enumerate() {
                    let range = dialect.range(width as i64 - 1, 0);
                    let description = format!("declare {} as {}", quote(self.of(name)), quote(&range));
                    let splice = Splice::insert(name.start, format!("{range} "));
                    self.offer(doubt + rank as f32 / 2.0, vec![splice], Words::new(description, "", &range));
                }
            }
            return;
        };
        let whole = bounds.range.start.min(name.start)..bounds.range.end.max(name.end);
        let is_port = self.scope.signal(self.of(name)).is_some_and(|signal| signal.direction != Direction::Internal);
        let cost = if is_port { 3.5 } else { 2.0 };
        self.select_within(bounds, cost, &whole);
        for &width in widths {
            self.replace_within(cost + 2.0, &bounds.range, &dialect.range(width as i64 - 1, 0), &whole);
        }
    }

    /// Whether a statement puts the scalar `name` together with something wider.
    fn is_used_as_bus(&self, name: &str) -> bool {
        let scope = self.scope;
        let is_it = |expr: &Expr| scope.of(&expr.range) == name;
        scope.unit.statements.iter().take(500).any(|statement| match &statement.kind {
            Kind::Assignment { target, value } => is_it(target) && scope.width(value) != Some(1),
            Kind::Instance(instance) if !instance.is_gate && statement.references().into_iter().any(is_it) => {
                let mut pairs = instance.connections.iter().zip(scope.connected_ports(instance));
                pairs.any(|(connection, port)| {
                    connection.value.as_ref().is_some_and(is_it) && port.is_some_and(|port| port.width > 1)
                })
            }
            _ => false,
        })
    }

    /// All the buses that count the same way, turned round together.
    fn reversed_buses(&mut self, declared: &[&'a Declaration]) {
        let signal = |declaration: &Declaration| self.scope.signal(self.of(&declaration.names[0]));
        let mut groups = Vec::new();
        for (cost, ascends) in [(0.5, true), (5.0, false)] {
            let counts_so = |declaration: &&Declaration| {
                let bounds = signal(declaration).and_then(|signal| signal.bounds);
                bounds.is_some_and(|bounds| bounds.width() > 1 && (bounds.msb < bounds.lsb) == ascends)
            };
            let all: Vec<&Declaration> = declared.iter().copied().filter(counts_so).collect();
            let side = |wanted: &[Direction]| -> Vec<&Declaration> {
                let faces =
                    |declaration: &&Declaration| signal(declaration).is_some_and(|it| wanted.contains(&it.direction));
                all.iter().copied().filter(faces).collect()
            };
            groups.push((cost, side(&[Direction::Input, Direction::Output])));
            groups.push((cost + 0.5, side(&[Direction::Input])));
            groups.extend(all.iter().map(|&one| (cost + 1.0, vec![one])));
            groups.push((cost + 0.2, all));
        }
        for (cost, group) in groups {
            let splices: Vec<Splice> = group.iter().filter_map(|one| self.reversal(one.bounds.as_ref()?)).collect();
            let Some(first) = splices.first() else { continue };
            let names = words::list(group.iter().flat_map(|one| &one.names).map(|name| self.of(name)));
            let from = self.of(&first.range);
            let description =
                format!("reverse the order of the bits of {names}, from {} to {}", quote(from), quote(&first.text));
            let words = Words::new(description, from, &first.text);
            self.offer(cost, splices, words);
        }
    }

    /// A name that is never declared is one bit wide.
    fn undeclared_buses(&mut self, declared: &[&'a Declaration], widths: &[usize]) {
        let scope = self.scope;
        let mut known: foldhash::HashSet<&str> =
            declared.iter().flat_map(|one| &one.names).map(|name| scope.of(name)).collect();
        let uses = scope.unit.statements.iter().take(200).filter(|statement| !statement.is_procedural);
        for (statement, reference) in
            uses.flat_map(|one: &Statement| one.references().into_iter().map(move |it| (one, it)))
        {
            let Form::Name { name, .. } = &reference.form else { continue };
            let name = scope.of(name);
            if !known.insert(name) || !self.is_used_as_bus(name) {
                continue;
            }
            for (rank, &width) in widths.iter().enumerate() {
                let Some(text) = scope.dialect.declaration(name, width) else { return };
                let start = statement.range.start;
                let splice = Splice::insert(start, format!("{text}{}", self.line_break(start)));
                self.offer(
                    1.0 + rank as f32 / 2.0,
                    vec![splice],
                    Words::new(format!("add {}", quote(&text)), "", &text),
                );
            }
        }
    }
}
