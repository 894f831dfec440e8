//! One slip that was made all through a unit, as when a line is copied.

use std::ops::Range;

use indexmap::IndexMap;

use super::super::super::change::{Splice, Words};
use super::super::dialect::Join;
use super::super::outline::{Connection, Expr, Form, Instance, Kind};
use super::count::stepped;
use super::operator::cased_like;
use super::{Ideas, quote};

/// What it adds to a slip's cost that it was made everywhere.
const HABIT: f32 = 4.0;
/// Nobody typed a unit with more statements.
const STATEMENTS: usize = 600;

type Places<'a, T> = IndexMap<&'a str, Vec<T>>;

impl<'a> Ideas<'a> {
    pub(super) fn habits(&mut self) {
        let scope = self.scope;
        if !self.affords(HABIT) || scope.unit.statements.len() > STATEMENTS {
            return;
        }
        let mut instances: Places<&Instance> = IndexMap::new();
        let mut values: Vec<&Expr> = Vec::new();
        for statement in &scope.unit.statements {
            match &statement.kind {
                Kind::Assignment { value, .. } => {
                    values.push(value);
                    self.confused_operators(&[value], -1.0, "in this statement");
                    self.unreplicated(&[value], -3.0, "in this statement");
                }
                Kind::Instance(instance) => {
                    instances.entry(self.of(&instance.module)).or_default().push(instance);
                    let sides = instance.connections.iter().zip(scope.directions(instance));
                    let inputs = sides.filter(|(_, side)| *side != Some(crate::netlist::Direction::Output));
                    values.extend(inputs.filter_map(|(connection, _)| connection.value.as_ref()));
                }
                _ => {}
            }
        }
        self.confused_operators(&values, 0.0, "throughout");
        self.confused_buses(&values);
        self.unreplicated(&values, -2.0, "throughout");
        for (module, instances) in instances.iter().filter(|(_, instances)| instances.len() > 1) {
            self.confused_instances(module, instances);
        }
    }

    fn everywhere(&mut self, cost: f32, splices: Vec<Splice>, what: String, from: &str, to: &str) {
        if splices.len() > 1 {
            self.offer(HABIT + cost, splices, Words::new(what, from, to));
        }
    }

    fn confused_operators(&mut self, values: &[&'a Expr], cost: f32, reach: &str) {
        let dialect = self.scope.dialect;
        let mut places: Places<&Range<usize>> = IndexMap::new();
        let mut waiting = values.to_vec();
        waiting.reverse();
        while let Some(expr) = waiting.pop() {
            if let Form::Chain { operators, .. } = &expr.form {
                operators.iter().for_each(|operator| places.entry(self.of(operator)).or_default().push(operator));
            }
            waiting.extend(expr.parts());
        }
        for (&word, ranges) in &places {
            for (rank, meant) in dialect.meant_for(word, dialect.operator_confusions()).enumerate() {
                let splices = ranges.iter().map(|range| Splice::new(range, cased_like(word, meant))).collect();
                let what = format!("change {} to {} {reach}", quote(word), quote(meant));
                self.everywhere(cost + 1.5 + rank as f32 / 2.0, splices, what, word, meant);
            }
        }
    }

    /// Every single bit that masks a bus, as if it stood for each of that bus's bits.
    fn unreplicated(&mut self, values: &[&'a Expr], cost: f32, reach: &str) {
        let (scope, dialect) = (self.scope, self.scope.dialect);
        let is_mask = |operator: &Range<usize>| {
            [Join::And, Join::Xor].into_iter().any(|join| dialect.operator(join) == Some(scope.of(operator)))
        };
        let mut splices = Vec::new();
        let mut waiting = values.to_vec();
        while let Some(expr) = waiting.pop() {
            let width = scope.width(expr).filter(|&width| width > 1);
            let (Form::Chain { operands, operators }, Some(width)) = (&expr.form, width) else {
                waiting.extend(expr.parts());
                continue;
            };
            for (at, operand) in operands.iter().enumerate() {
                let masks = operators[at.saturating_sub(1)..operators.len().min(at + 1)].iter().any(is_mask);
                match dialect.replicated(scope.of(&operand.range), &width.to_string()) {
                    Some(text) if masks && scope.width(operand) == Some(1) => {
                        splices.push(Splice::new(&operand.range, text))
                    }
                    _ => waiting.push(operand),
                }
            }
        }
        splices.sort_by_key(|splice| splice.range.start);
        let Some(first) = splices.first() else { return };
        let (from, to) = (scope.of(&first.range), first.text.clone());
        let what = format!("change {} to {}, and likewise each bit that masks a bus {reach}", quote(from), quote(&to));
        self.everywhere(cost, splices, what, from, &to);
    }

    /// Every read of one signal, from another or one bit along.
    fn confused_buses(&mut self, values: &[&'a Expr]) {
        let scope = self.scope;
        let mut reads: Places<&Expr> = IndexMap::new();
        for reference in values.iter().flat_map(|value| value.references()) {
            if let Form::Name { name, .. } = &reference.form {
                reads.entry(self.of(name)).or_default().push(reference);
            }
        }
        let width = |name: &str| scope.signal(name).map(|signal| scope.nets(signal).len());
        for (&name, references) in reads.iter().filter(|(_, references)| references.len() > 1).take(30) {
            let others =
                self.pool.ranked(false, &[], |it| !it.is_floating && it.text != name && width(&it.text) == width(name));
            for choice in others.into_iter().take(6) {
                let other = &choice.operand.text;
                let renamed = |one: &&Expr| Splice::new(&(one.range.start..one.range.start + name.len()), other);
                let what = format!("read {} in place of {} throughout", quote(other), quote(name));
                self.everywhere(1.0 + choice.cost, references.iter().map(renamed).collect(), what, name, other);
            }
            for (step, way) in [(1, "higher"), (-1, "lower")] {
                let moved = |one: &&Expr| {
                    let Form::Name { selects, .. } = &one.form else { return None };
                    let index = &selects.first().filter(|select| select.second.is_none())?.first.range;
                    Some(Splice::new(index, stepped(scope.of(index), step)?))
                };
                let what = format!("read {} one bit {way} throughout", quote(name));
                self.everywhere(3.0, references.iter().filter_map(moved).collect(), what, name, name);
            }
        }
    }

    fn confused_instances(&mut self, module: &str, instances: &[&'a Instance]) {
        let dialect = self.scope.dialect;
        for (rank, meant) in dialect.meant_for(module, dialect.gate_confusions()).enumerate() {
            let mut splices: Vec<Splice> = instances.iter().map(|one| Splice::new(&one.module, meant)).collect();
            splices.dedup();
            let what = format!("change every {} to {}", quote(module), quote(meant));
            self.everywhere(1.0 + rank as f32 / 2.0, splices, what, module, meant);
        }
        let count = instances[0].connections.len();
        if count > 12 || instances.iter().any(|one| one.connections.len() != count) {
            return;
        }
        let each = format!("in every {}", quote(module));
        for (first, second) in (0..count).flat_map(|second| (0..second).map(move |first| (first, second))) {
            let exchanged = |connections: &[Connection]| {
                let [one, other] = [first, second].map(|at| &connections[at].place);
                [Splice::new(one, self.of(other)), Splice::new(other, self.of(one))]
            };
            let splices = instances.iter().flat_map(|one| exchanged(&one.connections)).collect();
            let [from, to] = [first, second].map(|at| self.of(&instances[0].connections[at].place));
            self.everywhere(
                0.0,
                splices,
                format!("exchange {} and {}, and likewise {each}", quote(from), quote(to)),
                from,
                to,
            );
        }
        for turn in (1..count).filter(|_| instances[0].connections[0].port.is_none() && count > 2) {
            let splices = instances.iter().flat_map(|one| self.rotated(&one.connections, turn)).collect();
            self.everywhere(1.0, splices, format!("put the connections in the order of the ports, {each}"), "", "");
        }
    }
}
