//! Statements that were left out, so that something has no driver.

use super::super::super::change::{Splice, Words};
use super::super::super::evidence::Nearness;
use super::super::dialect::Join;
use super::super::formula;
use super::super::outline::{Expr, Kind, Slot, Statement};
use super::super::pool::Operand;
use super::count::stepped;
use super::{Ideas, quote};
use crate::netlist::Direction;

/// Drivers are sought for so many nets at a time.
const FLOATING: usize = 6;
/// Formulas that are tried blindly have the likeliest so many operands.
const BLIND_OPERANDS: usize = 7;

impl<'a> Ideas<'a> {
    pub(super) fn missing_statements(&mut self) {
        let (scope, evidence) = (self.scope, self.scope.evidence);
        let nearness = |operand: &Operand| {
            let whole = scope.signal(operand.text.split(['[', '(']).next().unwrap_or_default());
            let nets = if operand.nets.is_empty() {
                whole.map_or(&[][..], |signal| scope.nets(signal))
            } else {
                &operand.nets
            };
            nets.iter().map(|&net| evidence.nearness(net)).filter(|&nearness| nearness != Nearness::Dangling).min()
        };
        // An output that nothing drives is false in a chip, and not x.
        let is_grounded = |operand: &Operand| {
            let is_output = scope.signal(&operand.text).is_some_and(|signal| signal.direction == Direction::Output);
            is_output && operand.nets.first().is_some_and(|net| net.constant().is_some())
        };
        let mut floating: Vec<&Operand> = self.pool.operands.values().collect();
        floating.retain(|operand| (operand.is_floating || is_grounded(operand)) && nearness(operand).is_some());
        floating.sort_by_key(|operand| (nearness(operand), !operand.is_symbolic, operand.width == Some(1)));
        if floating.is_empty() {
            return;
        }
        for statement in scope.unit.statements.iter().take(2000) {
            self.like_a_neighbour(statement, &floating);
        }
        for (rank, &target) in floating.iter().take(FLOATING).enumerate() {
            for slot in
                scope.unit.slots.iter().rev().filter(|slot| self.can_drive(slot, target)).take(2).collect::<Vec<_>>()
            {
                self.drive(target, slot, rank as f32 / 2.0);
            }
        }
    }

    fn can_drive(&self, slot: &Slot, target: &Operand) -> bool {
        let name = target.text.split(['[', '(']).next().unwrap_or_default();
        let is_variable = self.scope.unit.statements.iter().any(|statement| match &statement.kind {
            Kind::Declaration(one) => one.is_variable && one.names.iter().any(|declared| self.of(declared) == name),
            Kind::Assignment { target, .. } if statement.is_procedural => {
                target.references().iter().any(|one| self.of(&one.range).split(['[', '(']).next() == Some(name))
            }
            _ => false,
        });
        let uses_counter = |counter: &String| {
            target.text[name.len()..].split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == counter)
        };
        // A wire that is declared in a loop has a copy for each round.
        let is_local = self.scope.signal(name).is_some_and(|it| self.scope.evidence.circuit.names[it.name] != *name);
        let in_right_loop = match &slot.counter {
            Some(counter) => uses_counter(counter) || is_local,
            None => {
                !is_local && !self.scope.unit.slots.iter().filter_map(|slot| slot.counter.as_ref()).any(uses_counter)
            }
        };
        slot.is_procedural == is_variable && in_right_loop
    }

    fn drive(&mut self, target: &'a Operand, slot: &Slot, cost: f32) {
        let dialect = self.scope.dialect;
        let numbers: Vec<i64> = target.number.into_iter().collect();
        let is_usable = |operand: &Operand| !operand.is_floating && operand.text != target.text;
        self.choices = self.pool.ranked(slot.counter.is_some(), &numbers, |it| is_usable(it) && it.fits(target.width));
        let mut values = Vec::new();
        let evidence = self.scope.evidence;
        let suspect = target.nets.iter().enumerate().min_by_key(|&(_, &net)| evidence.nearness(net));
        if let Some((copy, &net)) = suspect.filter(|(_, net)| net.constant().is_none()) {
            values = self.fitting_formulas(net, copy);
        }
        values.extend(self.choices(2.0, None).into_iter().map(|(cost, text)| (cost, text.into())));
        values.extend([false, true].map(|bit| (3.5, dialect.constant(bit, target.width.unwrap_or(1)))));
        let texts: Vec<&str> =
            self.choices.iter().take(BLIND_OPERANDS).map(|choice| &choice.operand.text[..]).collect();
        values.extend(
            formula::usual(texts.len()).filter_map(|one| Some((2.0 + one.cost(), one.spelled(dialect, &texts)?))),
        );
        if target.width > Some(1) {
            values.extend(self.bus_values(target));
        }

        let mut targets = vec![target.text.clone()];
        if let Some(counter) = slot.counter.as_ref().filter(|_| target.is_symbolic) {
            // A carry is read at the counter, and driven one further on.
            let next = stepped(counter, 1).map(|next| dialect.indexed("", next));
            targets.extend(next.map(|next| target.text.replace(&dialect.indexed("", counter), &next)));
        }
        for (extra, value) in values {
            for target in targets.iter().filter(|_| self.affords(cost + extra)).collect::<Vec<_>>() {
                if let Some(statement) = dialect.assignment(target, &value, slot.is_procedural) {
                    self.add_statement(cost + extra, self.added_after(slot.after, slot.like, &statement), &statement);
                }
            }
        }
    }

    /// What a bus may be, beyond a formula over buses as wide as itself.
    fn bus_values(&self, target: &Operand) -> Vec<(f32, String)> {
        let (scope, dialect) = (self.scope, self.scope.dialect);
        let width = target.width.unwrap_or(1);
        let ranked = |wanted: &dyn Fn(usize) -> bool| -> Vec<&str> {
            let fits =
                |it: &Operand| !it.is_floating && scope.signal(&it.text).is_some() && it.width.is_some_and(wanted);
            self.pool.ranked(false, &[], fits).iter().take(4).map(|choice| &choice.operand.text[..]).collect()
        };
        let (buses, bits) = (ranked(&|other| other > 1 && other.abs_diff(width) <= 1), ranked(&|other| other == 1));
        let mut values = Vec::new();
        for (at, &bus) in buses.iter().enumerate() {
            let low = format!("{bus}{}", dialect.range(width as i64 - 1, 0));
            values.push((3.0, low.clone()));
            let Some((xor, add)) = dialect.operator(Join::Xor).zip(dialect.operator(Join::Add)) else { continue };
            for &other in buses.iter().filter(|&&other| other != bus) {
                values.push((4.0, format!("{other} {xor} {low}")));
            }
            for &other in &buses[at + 1..] {
                values.push((4.0, format!("{bus} {add} {other}")));
                values.extend(bits.iter().map(|bit| (4.5, format!("{bus} {add} {other} {add} {bit}"))));
            }
            let masks = bits.iter().filter_map(|bit| dialect.replicated(bit, &width.to_string()));
            values.extend(masks.map(|mask| (4.0, format!("{bus} {xor} {mask}"))));
        }
        values
    }

    /// In a row of statements that differ only by their numbers, one is a copy of its neighbour.
    fn like_a_neighbour(&mut self, statement: &'a Statement, floating: &[&Operand]) {
        let text = self.of(&statement.range);
        let kept = match &statement.kind {
            Kind::Instance(instance) if instance.module.start >= statement.range.start => instance.module.clone(),
            Kind::Assignment { .. } => 0..0,
            _ => return,
        };
        let targets = self.scope.targets(statement);
        let widths = targets.iter().filter_map(|target| self.scope.width(target));
        let stride = widths.max().unwrap_or(1) as i64;
        for step in [1, -1] {
            let shift = |text: &str| shifted(text, step, stride);
            let drives_it = |target: &&Expr| {
                shift(self.of(&target.range)).is_some_and(|text| floating.iter().any(|it| it.text == text))
            };
            if !text.ends_with(';') || !targets.iter().any(drives_it) {
                continue;
            }
            let [head, module, tail] = match kept.is_empty() {
                true => ["", "", text],
                false => [statement.range.start..kept.start, kept.clone(), kept.end..statement.range.end]
                    .map(|it| self.of(&it)),
            };
            if let Some((head, tail)) = shift(head).zip(shift(tail)) {
                let copy = format!("{head}{module}{tail}");
                let start = statement.range.start;
                let splice = match step {
                    1 => self.added_after(statement.range.end, start, &copy),
                    _ => Splice::insert(start, format!("{copy}{}", self.line_break(start))),
                };
                self.add_statement(0.0, splice, &copy);
            }
        }
    }

    fn add_statement(&mut self, cost: f32, splice: Splice, statement: &str) {
        self.offer(cost, vec![splice], Words::new(format!("add {}", quote(statement)), "", statement));
    }

    /// A new line with the indentation of the one that `at` is in.
    pub(super) fn line_break(&self, at: usize) -> String {
        let line = self.scope.text[..at].rsplit('\n').next().unwrap_or_default();
        format!("\n{}", &line[..line.len() - line.trim_start().len()])
    }

    /// Puts `statement` after the one that ends at `end`: on a line of its own, if only a comment follows that one.
    pub(super) fn added_after(&self, end: usize, like: usize, statement: &str) -> Splice {
        let rest = self.scope.text[end..].split('\n').next().unwrap_or_default();
        if rest.trim().is_empty() || self.scope.dialect.skips_line(rest.trim_start()) {
            Splice::insert(end + rest.len(), format!("{}{statement}", self.line_break(like)))
        } else {
            Splice::insert(end, format!(" {statement}"))
        }
    }
}

/// `text` with each number in a name or an index moved by `step`, and each end of a range by `stride` times that.
fn shifted(text: &str, step: i64, stride: i64) -> Option<String> {
    let (mut result, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let length = rest[start..].bytes().take_while(u8::is_ascii_digit).count();
        let (digits, after) = rest[start..].split_at(length);
        result += &rest[..start];
        let is_constant = after.starts_with('\'') || result.trim_end_matches(['b', 'd', 'h']).ends_with(['\'', '#']);
        let in_range = after.starts_with([':', '.']) || result.ends_with([':', '.']);
        if is_constant {
            result += digits;
        } else {
            result += &stepped(digits, if in_range { step * stride } else { step })?;
        }
        rest = after;
    }
    Some(result + rest)
}
