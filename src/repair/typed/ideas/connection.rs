//! Slips in a gate or an instance: the wrong part, and connections that are exchanged, surplus or left out.

use super::super::super::change::{Splice, Words};
use super::super::outline::{Connection, Expr, Form, Instance, Kind, Statement};
use super::super::scope::Port;
use super::operand::with_separator;
use super::{Ideas, quote};
use crate::netlist::Direction;

/// The targets of so many statements are exchanged with each other.
const EXCHANGED: usize = 24;

impl<'a> Ideas<'a> {
    pub(super) fn instance(&mut self, instance: &'a Instance, statement: &'a Statement) {
        self.other_part(instance, statement);
        let ports = self.scope.connected_ports(instance);
        let directions = self.scope.directions(instance);
        for (at, connection) in instance.connections.iter().enumerate() {
            let width = ports[at].as_ref().map(|port| port.width);
            let is_sliced = match &connection.port {
                Some(port @ Expr { form: Form::Name { selects, .. }, .. }) => {
                    self.indices(port, selects, 2.0);
                    !selects.is_empty()
                }
                _ => false,
            };
            let width = width.filter(|_| !is_sliced);
            match (&connection.value, directions[at]) {
                (Some(value), Some(Direction::Output)) => {
                    self.target(value, statement);
                    self.other_source(value, instance, statement);
                }
                (Some(value), Some(_)) if instance.is_gate => self.value(value, width),
                (Some(value), Some(_)) => self.input(value, width),
                (Some(value), None) => {
                    self.target(value, statement);
                    self.value(value, width);
                }
                (None, direction) => {
                    let port = ports[at].as_ref().map_or_else(|| "the open port".into(), |port| quote(&port.name));
                    for (cost, text) in self.connectable(statement, direction, width) {
                        let words = Words::new(format!("connect {port} to {}", quote(&text)), "", &text);
                        self.offer(cost, vec![Splice::new(&connection.place, text)], words);
                    }
                }
            }
        }
        self.exchanged_connections(instance, &directions);
        self.array(instance, &ports);
        if instance.is_gate {
            self.gate_inputs(instance, statement)
        } else {
            self.omitted_ports(instance, statement, &ports)
        }
    }

    fn input(&mut self, value: &'a Expr, width: Option<usize>) {
        // A connection is more often a bare net than an assignment's value is, so more terms come later.
        self.value(value, width);
        self.base += 2.5;
        self.missing_terms(value, width);
        self.base -= 2.5;
    }

    /// One narrow part on wide nets, where a row of them was meant.
    fn array(&mut self, instance: &Instance, ports: &[Option<Port>]) {
        let count = |(connection, port): (&Connection, &Option<Port>)| {
            Some(self.scope.width(connection.value.as_ref()?)? / port.as_ref()?.width)
        };
        let count = instance.connections.iter().zip(ports).filter_map(count).max().filter(|&count| count > 1);
        if let Some((at, count)) = instance.array_place.zip(count) {
            let range = self.scope.dialect.range(count as i64 - 1, 0);
            let description = format!(
                "make an array of {count} of this {}, with {}",
                quote(self.of(&instance.module)),
                quote(&range)
            );
            self.offer(0.5, vec![Splice::insert(at, &range)], Words::new(description, "", &range));
        }
    }

    fn other_part(&mut self, instance: &Instance, statement: &'a Statement) {
        let scope = self.scope;
        let module = self.of(&instance.module);
        let mut others: Vec<&str> = scope.dialect.meant_for(module, scope.dialect.gate_confusions()).collect();
        let kinds = others.len();
        if !instance.is_gate {
            others.extend(
                scope
                    .units
                    .iter()
                    .map(|unit| &unit.name[..])
                    .filter(|name| ![module, &scope.unit.name].contains(name))
                    .take(12),
            );
        }
        let driven =
            scope.targets(statement).first().map(|target| format!(" that drives {}", quote(self.of(&target.range))));
        for (rank, other) in others.into_iter().enumerate() {
            let description =
                format!("change the {}{} to {}", quote(module), driven.as_deref().unwrap_or(""), quote(other));
            let cost = if rank < kinds { 0.5 + 0.7 * rank as f32 } else { 4.0 };
            self.offer(cost, vec![Splice::new(&instance.module, other)], Words::new(description, module, other));
        }
    }

    /// What a port that has nothing could be given.
    fn connectable(
        &self,
        statement: &Statement,
        direction: Option<Direction>,
        width: Option<usize>,
    ) -> Vec<(f32, String)> {
        let mut all: Vec<(f32, String)> = Vec::new();
        if direction != Some(Direction::Output) {
            all.extend(self.choices(-1.0, width).into_iter().map(|(cost, text)| (cost, text.into())));
            all.extend(
                [(1.5, false), (2.0, true)]
                    .map(|(cost, bit)| (cost, self.scope.dialect.constant(bit, width.unwrap_or(1)))),
            );
        }
        if direction != Some(Direction::Input) {
            let free = self.pool.near(self.scope, &statement.references(), |it| it.is_floating && it.fits(width));
            all.extend(free.into_iter().map(|choice| (choice.cost - 1.5, choice.operand.text.clone())));
        }
        all
    }

    fn exchanged_connections(&mut self, instance: &Instance, directions: &[Option<Direction>]) {
        let connections = &instance.connections[..instance.connections.len().min(12)];
        for (second, later) in connections.iter().enumerate() {
            for (first, earlier) in connections[..second].iter().enumerate() {
                let cost = match (directions[first], directions[second]) {
                    (Some(Direction::Input), Some(Direction::Input)) if instance.is_gate => continue,
                    (Some(Direction::Output), Some(Direction::Output)) => 0.5,
                    (one, other) if one == other => 2.0,
                    _ => 3.0,
                };
                self.exchange(cost, &earlier.place, &later.place);
            }
        }
        for turn in 1..connections.len() {
            if connections[0].port.is_none() && connections.len() > 2 {
                let module = self.of(&instance.module);
                let words =
                    Words::new(format!("put the connections of {} in the order of its ports", quote(module)), "", "");
                self.offer(4.0, self.rotated(connections, turn), words);
            }
        }
    }

    pub(super) fn rotated(&self, connections: &[Connection], turn: usize) -> Vec<Splice> {
        let values = connections.iter().cycle().skip(turn);
        connections.iter().zip(values).map(|(own, other)| Splice::new(&own.place, self.of(&other.place))).collect()
    }

    fn gate_inputs(&mut self, gate: &'a Instance, statement: &'a Statement) {
        let [Connection { value: Some(output), .. }, .., last] = &gate.connections[..] else { return };
        let kind = self.of(&gate.module);
        if matches!(kind, "not" | "buf") {
            return;
        }
        for at in 1..gate.connections.len() {
            if let Some(range) = with_separator(gate.connections.iter().map(|connection| &connection.range), at) {
                self.remove(if gate.connections.len() > 3 { 2.0 } else { 6.0 }, range, &gate.connections[at].range);
            }
        }
        let mut inputs: Vec<(f32, String)> =
            self.choices(1.5, self.scope.width(output)).into_iter().map(|(cost, text)| (cost, text.into())).collect();
        if kind == "or" {
            inputs.extend(self.missing_product(output).map(|product| (6.5, product)));
        }
        let given: Vec<&str> = statement.references().iter().map(|reference| self.of(&reference.range)).collect();
        for (cost, text) in inputs.into_iter().filter(|(_, text)| !given.contains(&&text[..])) {
            let driven = quote(self.of(&output.range));
            let description = format!("add {} to the inputs of the `{kind}` gate that drives {driven}", quote(&text));
            self.offer(
                cost,
                vec![Splice::insert(last.range.end, format!(", {text}"))],
                Words::new(description, "", &text),
            );
        }
    }

    fn omitted_ports(&mut self, instance: &Instance, statement: &Statement, connected: &[Option<Port>]) {
        let Some(last) = instance.connections.last() else { return };
        let scope = self.scope;
        let ports = scope.ports(instance);
        let module = quote(self.of(&instance.module));
        let is_positional = last.port.is_none();
        if is_positional && ports.len() != instance.connections.len() + 1 {
            return;
        }
        for (at, port) in ports.iter().enumerate() {
            if !is_positional && connected.iter().flatten().any(|given| given.name == port.name) {
                continue;
            }
            let name = &port.name;
            for (cost, text) in self.connectable(statement, Some(port.direction), Some(port.width)) {
                let splice = match instance.connections.get(at) {
                    Some(next) if is_positional => Splice::insert(next.range.start, format!("{text}, ")),
                    None if is_positional => Splice::insert(last.range.end, format!(", {text}")),
                    _ => Splice::insert(last.range.end, format!(", {}", scope.dialect.connection(name, &text))),
                };
                let words = Words::new(format!("connect {} of {module} to {}", quote(name), quote(&text)), "", &text);
                self.offer(cost + f32::from(is_positional), vec![splice], words);
            }
        }
    }

    /// An output of the unit that an instance drives, but that should come from somewhere else.
    fn other_source(&mut self, output: &'a Expr, instance: &Instance, statement: &Statement) {
        let (scope, name) = (self.scope, self.of(&output.range));
        if instance.is_gate || scope.signal(name).is_none_or(|signal| signal.direction != Direction::Output) {
            return;
        }
        let module = quote(self.of(&instance.module));
        for (cost, source) in self.choices(3.0, scope.width(output)) {
            let Some(assignment) = scope.dialect.assignment(name, source, false) else { continue };
            let added = self.added_after(statement.range.end, statement.range.start, &assignment);
            let description = format!("drive {} from {}, and not from this {module}", quote(name), quote(source));
            self.offer(
                cost,
                vec![Splice::new(&output.range, scope.dialect.open()), added],
                Words::new(description, name, source),
            );
        }
    }

    /// Two statements, each of which drives what the other should.
    pub(super) fn exchanged_targets(&mut self, statements: &[(f32, &'a Statement)]) {
        let scope = self.scope;
        let drivers =
            statements.iter().filter(|(_, one)| matches!(one.kind, Kind::Assignment { .. } | Kind::Instance(_)));
        let targets: Vec<(f32, &Expr)> =
            drivers.flat_map(|&(cost, one)| scope.targets(one).into_iter().map(move |target| (cost, target))).collect();
        // The other of the two may well feed only outputs that were not looked at.
        let all: Vec<&Expr> = scope.unit.statements.iter().flat_map(|one| scope.targets(one)).collect();
        for &(cost, target) in targets.iter().take(EXCHANGED) {
            self.base = cost;
            let mut others: Vec<&Expr> =
                all.iter().copied().filter(|other| scope.width(other) == scope.width(target)).collect();
            others.sort_by_key(|other| other.range.start.abs_diff(target.range.start));
            for (rank, other) in others.into_iter().take(EXCHANGED).enumerate() {
                let [first, second] =
                    if target.range.start < other.range.start { [target, other] } else { [other, target] };
                self.exchange(2.0 + (rank as f32 + 1.0).log2(), &first.range, &second.range);
            }
        }
    }
}
