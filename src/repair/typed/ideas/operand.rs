//! Slips in one operand or target: the wrong net, the wrong constant, an inversion too many or too few.

use std::ops::Range;

use super::super::super::change::{Splice, Words};
use super::super::constant;
use super::super::outline::{Expr, Form, Select, Statement};
use super::super::pool::Operand;
use super::{Ideas, quote};
use crate::diagnostic::words;

impl<'a> Ideas<'a> {
    /// A value and all inside it, where `wanted` bits are taken from it.
    pub(super) fn value(&mut self, expr: &'a Expr, wanted: Option<usize>) {
        if let Some(hinted) = self.hinted {
            self.replace(if expr.parts().is_empty() { 4.0 } else { 5.0 }, &expr.range, hinted);
        }
        match &expr.form {
            Form::Name { name, selects } => {
                self.reference(expr, name, selects, wanted);
                self.invert(expr, 3.0);
            }
            Form::Literal => self.literal(expr, wanted),
            Form::Prefixed { operator, operand } => {
                let dialect = self.scope.dialect;
                self.replace(0.8, &expr.range, self.of(&operand.range));
                for (rank, meant) in dialect.meant_for(self.of(operator), dialect.prefix_confusions()).enumerate() {
                    let gap = if meant.ends_with(char::is_alphabetic) { " " } else { "" };
                    self.replace_within(1.0 + rank as f32, operator, &format!("{meant}{gap}"), &expr.range);
                }
                let count = self.changes.len();
                self.value(operand, wanted);
                // Inverting the operand is the same as taking the operator away, only uglier.
                let twice = dialect.inverted(self.of(&operand.range));
                let inner = self.changes.split_off(count);
                self.changes.extend(inner.into_iter().filter(|change| Some(&change.words.to) != twice.as_ref()));
            }
            Form::Chain { operands, operators } => self.chain(operands, operators, wanted),
            Form::Bracketed(inner) => {
                self.invert(expr, 3.0);
                self.replace(5.0, &expr.range, self.of(&inner.range));
                self.value(inner, wanted);
            }
            Form::Concatenation(parts) => self.concatenation(expr, parts),
            Form::Replication { count, value } => {
                self.count_within(count, 1.0, &expr.range);
                self.invert(expr, 3.5);
                value.parts().iter().for_each(|part| self.value(part, None));
            }
            Form::Call(arguments) => {
                self.invert(expr, 3.5);
                for (at, argument) in arguments.iter().enumerate() {
                    self.value(argument, None);
                    arguments[..at].iter().for_each(|earlier| self.exchange(3.5, &earlier.range, &argument.range));
                }
            }
        }
    }

    pub(super) fn invert(&mut self, expr: &Expr, cost: f32) {
        if let Some(inverted) = self.scope.dialect.inverted(&self.enclosed(expr)) {
            self.replace(cost, &expr.range, &inverted);
        }
    }

    fn reference(&mut self, expr: &'a Expr, name: &Range<usize>, selects: &'a [Select], wanted: Option<usize>) {
        let (scope, width) = (self.scope, self.scope.width(expr));
        let is_floating = scope.is_floating(expr);
        let doubt = if is_floating { -2.5 } else { 0.0 };
        self.indices(expr, selects, 1.0 + doubt);
        self.other_name(expr, name, doubt);
        // An undeclared name is one bit wide, whatever was meant.
        let widths = if wanted.is_some() && wanted != width { vec![wanted, width] } else { vec![width] };
        for width in widths {
            for (cost, text) in self.choices(2.5 + doubt, width) {
                self.replace(cost, &expr.range, text);
            }
        }
        if is_floating {
            let texts = self.pool.operands.values().filter(|operand| !operand.is_floating).map(|operand| &operand.text);
            for text in texts {
                if let Some(distance) = words::slip_distance(self.of(&expr.range), text) {
                    self.replace(distance as f32 / 2.0 - 2.0, &expr.range, text);
                }
            }
        }
        for (bit, cost) in [(false, 4.5), (true, 5.0)] {
            self.replace(cost + doubt, &expr.range, &scope.dialect.constant(bit, width.unwrap_or(1)));
        }
        if !selects.is_empty() {
            self.replace(if wanted == width { 6.0 } else { 3.0 }, &expr.range, self.of(name));
        } else if scope.signal(self.of(name)).is_none() {
            self.count(expr, 3.0);
        }
    }

    /// Another signal with the same index, such as `p[i]` for `g[i]`.
    fn other_name(&mut self, expr: &Expr, name: &Range<usize>, doubt: f32) {
        let scope = self.scope;
        let width = |name: &str| scope.signal(name).map(|signal| scope.nets(signal).len());
        let own_width = width(self.of(name));
        if name.end == expr.range.end || !self.affords(2.5 + doubt) {
            return;
        }
        let mut others: Vec<&str> = scope.signals.values().map(|copies| scope.name_of(copies[0])).collect();
        others.retain(|other| width(other) > Some(1));
        // Arrays and local variables are no signals, and are known only from the text.
        for reference in scope.unit.statements.iter().flat_map(Statement::references).take(200) {
            if let Form::Name { name, selects } = &reference.form
                && !selects.is_empty()
                && !others.contains(&self.of(name))
            {
                others.push(self.of(name));
            }
        }
        others.sort_by_key(|other| width(other).unwrap_or(0).abs_diff(own_width.unwrap_or(0)));
        for (rank, other) in others.into_iter().take(16).enumerate() {
            self.replace_within(2.0 + doubt + (rank as f32 + 2.0).log2() / 2.0, name, other, &expr.range);
        }
    }

    fn literal(&mut self, expr: &'a Expr, wanted: Option<usize>) {
        for (cost, text) in constant::near(self.of(&expr.range)) {
            self.replace(cost, &expr.range, &text);
        }
        let width = self.scope.width(expr).or(wanted);
        for (cost, text) in self.choices(1.5, width) {
            self.replace(cost, &expr.range, text);
        }
        if width != Some(1) {
            // A carry-in is one bit beside wide operands.
            for (cost, text) in self.choices(3.0, Some(1)) {
                self.replace(cost, &expr.range, text);
            }
        }
    }

    fn concatenation(&mut self, expr: &'a Expr, parts: &'a [Expr]) {
        self.order(expr, parts);
        self.invert(expr, 4.0);
        for (at, part) in parts.iter().enumerate() {
            self.value(part, None);
            if let Some(range) = with_separator(parts.iter().map(|part| &part.range), at) {
                self.remove(4.0, range, &part.range);
            }
        }
        let mut added = self.choices(3.5, Some(1));
        let zero = self.scope.dialect.constant(false, 1);
        added.push((4.0, &zero));
        for (cost, text) in added {
            let words = Words::new(format!("add {} to {}", quote(text), quote(self.of(&expr.range))), "", text);
            for part in parts.iter().take(8) {
                self.offer(cost, vec![Splice::insert(part.range.start, format!("{text}, "))], words.clone());
            }
            self.offer(cost, vec![Splice::insert(parts[parts.len() - 1].range.end, format!(", {text}"))], words);
        }
    }

    /// The parts of a concatenation in another order.
    fn order(&mut self, expr: &Expr, parts: &[Expr]) {
        for pair in parts.windows(2) {
            self.exchange(if parts.len() == 2 { 1.0 } else { 2.5 }, &pair[0].range, &pair[1].range);
        }
        if parts.len() > 2 {
            let pairs = parts.iter().zip(parts.iter().rev());
            let splices = pairs.map(|(part, other)| Splice::new(&part.range, self.of(&other.range))).collect();
            let reversed: Vec<&str> = parts.iter().rev().map(|part| self.of(&part.range)).collect();
            let (from, to) = (self.of(&expr.range), self.scope.dialect.concatenated(&reversed).unwrap_or_default());
            self.offer(1.5, splices, Words::new(format!("reverse the order of {}", quote(from)), from, &to));
        }
    }

    /// What a statement drives. Only a net with no driver yet can take its place.
    pub(super) fn target(&mut self, target: &'a Expr, statement: &'a Statement) {
        match &target.form {
            Form::Name { selects, .. } => self.indices(target, selects, 2.0),
            Form::Concatenation(parts) => {
                self.order(target, parts);
                return parts.iter().for_each(|part| self.target(part, statement));
            }
            _ => return,
        }
        let (text, width) = (self.of(&target.range), self.scope.width(target));
        let is_free = |operand: &Operand| operand.is_floating || statement.is_procedural;
        for choice in
            self.pool.near(self.scope, &statement.references(), |operand| is_free(operand) && !operand.is_input)
        {
            let cost = choice.cost + if choice.operand.is_floating { 0.0 } else { 3.0 };
            let other = &choice.operand.text[..];
            if choice.operand.fits(width) {
                self.replace(cost - 0.5, &target.range, other);
            } else if choice.operand.is_floating {
                self.replace(cost + 2.0, &target.range, other);
            }
            if let Some(both) = self.scope.dialect.concatenated(&[other, text]).filter(|_| choice.operand.fits(Some(1)))
            {
                self.replace(cost + 1.0, &target.range, &both);
            }
        }
    }
}

/// The item at `at` of a list, with the separator on one side of it; nothing if it is the only one.
pub(super) fn with_separator<'r>(items: impl Iterator<Item = &'r Range<usize>>, at: usize) -> Option<Range<usize>> {
    let items: Vec<&Range<usize>> = items.collect();
    match at {
        0 => Some(items[0].start..items.get(1)?.start),
        _ => Some(items[at - 1].end..items[at].end),
    }
}
