//! Slips between operands: the wrong operator, a term too many or too few, brackets or a replication left out.

use std::ops::Range;

use super::super::super::change::{Splice, Words};
use super::super::dialect::Join;
use super::super::outline::{Expr, Form};
use super::{Ideas, quote};

/// A longer run of operators is not regrouped.
const REGROUPED: usize = 12;

impl<'a> Ideas<'a> {
    /// All that an assignment gives or a condition tests.
    pub(super) fn whole_value(&mut self, value: &'a Expr, wanted: Option<usize>) {
        self.value(value, wanted);
        if matches!(value.form, Form::Chain { .. }) {
            self.invert(value, 3.5);
            for (cost, text) in self.choices(5.0, wanted) {
                self.replace(cost, &value.range, text);
            }
        }
        self.missing_terms(value, wanted);
    }

    /// One more term after all of `value`, by any operator.
    pub(super) fn missing_terms(&mut self, value: &'a Expr, wanted: Option<usize>) {
        let joins = [(Join::Xor, 3.0), (Join::Or, 3.0), (Join::And, 3.5), (Join::Add, 4.0), (Join::Subtract, 5.0)];
        for (join, cost) in joins {
            let Some(operator) = self.scope.dialect.operator(join) else { continue };
            let is_sum = matches!(join, Join::Add | Join::Subtract);
            let one_bit = if wanted == Some(1) && is_sum { 3.0 } else { 0.0 };
            for (cost, text) in self.terms(cost + one_bit, operator, wanted) {
                self.append(cost, value, operator, &text);
            }
        }
    }

    /// Offers `value operator term`, with brackets where they are needed.
    pub(super) fn append(&mut self, cost: f32, value: &Expr, operator: &str, term: &str) {
        let dialect = self.scope.dialect;
        let own = dialect.precedence(operator);
        let is_looser = |other: &Range<usize>| {
            let other = self.of(other);
            let is_mixed = !dialect.mixes_operators() && !dialect.same(other, operator);
            dialect.precedence(other) < own || (dialect.precedence(other) == own && is_mixed)
        };
        let splices = match &value.form {
            Form::Chain { operators, .. } if operators.iter().any(is_looser) => {
                vec![
                    Splice::insert(value.range.end, format!(") {operator} {term}")),
                    Splice::insert(value.range.start, "("),
                ]
            }
            _ => vec![Splice::insert(value.range.end, format!(" {operator} {term}"))],
        };
        let (from, added) = (self.of(&value.range), format!("{operator} {term}"));
        self.offer(cost, splices, Words::new(format!("add {} to {}", quote(&added), quote(from)), "", &added));
    }

    /// What may be missing after `operator`, in a value of `width` bits.
    fn terms(&self, cost: f32, operator: &str, width: Option<usize>) -> Vec<(f32, String)> {
        let dialect = self.scope.dialect;
        let is = |join: Join| dialect.operator(join).is_some_and(|own| dialect.same(own, operator));
        let is_sum = is(Join::Add) || is(Join::Subtract);
        let plain = self.choices(cost, if is_sum { None } else { width });
        let mut terms: Vec<(f32, String)> = plain.iter().map(|&(cost, text)| (cost, text.into())).collect();
        if is_sum {
            terms.push((cost + 0.5, "1".into()));
            return terms;
        }
        if is(Join::And) {
            let inverted = self.choices(cost + 2.0, width).into_iter();
            terms.extend(inverted.filter_map(|(cost, text)| Some((cost, dialect.inverted(text)?))));
        }
        if let Some(width) = width.filter(|&width| width > 1) {
            let bits = self.choices(cost + 1.0, Some(1)).into_iter().filter(|(_, text)| !text.ends_with([']', ')']));
            terms.extend(bits.filter_map(|(cost, text)| Some((cost, dialect.replicated(text, &width.to_string())?))));
        }
        if let Some(and) = dialect.operator(Join::And).filter(|_| is(Join::Or)) {
            for (at, &(second_cost, second)) in plain.iter().enumerate().take(8) {
                for &(first_cost, first) in &plain[..at] {
                    terms.push(((first_cost + second_cost) / 2.0 + 1.0, format!("({first} {and} {second})")));
                }
            }
        }
        terms
    }

    pub(super) fn chain(&mut self, operands: &'a [Expr], operators: &'a [Range<usize>], wanted: Option<usize>) {
        let dialect = self.scope.dialect;
        let widest = operands.iter().filter_map(|operand| self.scope.width(operand)).max();
        for (at, operator) in operators.iter().enumerate() {
            let pair = operands[at].range.start..operands[at + 1].range.end;
            let word = self.of(operator);
            for (rank, meant) in dialect.meant_for(word, dialect.operator_confusions()).enumerate() {
                let description = format!("change {} to {} in {}", quote(word), quote(meant), quote(self.of(&pair)));
                let splices = vec![Splice::new(operator, cased_like(word, meant))];
                self.offer(0.5 + 0.7 * rank as f32, splices, Words::new(description, word, meant));
            }
            // In `c ? x : y` those are the two sides of the colon, and in `x when c else y` of the condition.
            if matches!(word, "-" | "<<" | ">>" | ":") || (word == "&" && !dialect.mixes_operators()) {
                self.exchange(2.0, &operands[at].range, &operands[at + 1].range);
            } else if at > 0 && dialect.same(word, "else") {
                self.exchange(2.0, &operands[at - 1].range, &operands[at + 1].range);
            }
        }
        let levels: Vec<u8> =
            operators.iter().map(|operator| dialect.precedence(self.of(operator)).unwrap_or(0)).collect();
        self.runs(operands, operators, &levels);
        self.missing_operands(operands, operators, &levels, widest);
        for operand in operands {
            self.value(operand, None);
            self.replicate(operand, operands, widest.max(wanted));
        }
    }

    /// Runs of operands that are taken out, bracketed or inverted.
    fn runs(&mut self, operands: &'a [Expr], operators: &[Range<usize>], levels: &[u8]) {
        let dialect = self.scope.dialect;
        let last = operands.len() - 1;
        for first in 0..=last {
            for end in (first..=last.min(first + REGROUPED)).filter(|&end| end - first < last) {
                let run = operands[first].range.start..operands[end].range.end;
                let inner = levels[first..end].iter().min().copied().unwrap_or(u8::MAX);
                let before = first.checked_sub(1).map(|at| levels[at]);
                let after = levels.get(end).copied();
                let is_term = before.max(after).is_some_and(|outer| outer < inner);
                if is_term && before >= after {
                    self.remove(2.5, operands[first - 1].range.end..run.end, &run);
                } else if is_term {
                    self.remove(2.5, run.start..operands[end + 1].range.start, &run);
                }
                if first == end || operands.len() > REGROUPED {
                    continue;
                }
                let bracketed = format!("({})", self.of(&run));
                let is_uniform = operators.iter().all(|operator| self.of(operator) == self.of(&operators[0]));
                if is_term {
                    dialect.inverted(&bracketed).into_iter().for_each(|inverted| self.replace(4.5, &run, &inverted));
                } else if !is_uniform || self.of(&operators[0]) == "-" {
                    self.replace(2.0 + (end - first) as f32 / 2.0, &run, &bracketed);
                }
            }
        }
    }

    /// One more operand for each run of one operator, and for each operand that stands alone among products.
    fn missing_operands(
        &mut self,
        operands: &'a [Expr],
        operators: &[Range<usize>],
        levels: &[u8],
        width: Option<usize>,
    ) {
        let dialect = self.scope.dialect;
        let is = |word: &str, join: Join| dialect.operator(join).is_some_and(|own| dialect.same(own, word));
        for (at, operand) in operands.iter().enumerate() {
            let before = at.checked_sub(1).map(|before| self.of(&operators[before]));
            let ends_run = at > 0 && levels.get(at).is_none_or(|&next| next < levels[at - 1]);
            let joins = [Join::And, Join::Or, Join::Xor, Join::Add, Join::Subtract];
            if let Some(word) = before.filter(|word| ends_run && joins.iter().any(|&join| is(word, join))) {
                self.insert_after(2.0, operand, if is(word, Join::Subtract) { "+" } else { word }, width);
            }
            let neighbours = before.into_iter().chain(operators.get(at).map(|after| self.of(after)));
            let in_choice = levels.get(at).into_iter().chain(levels[..at].last()).all(|&level| level == 0);
            if neighbours.clone().all(|word| is(word, Join::Or)) && dialect.mixes_operators() {
                self.insert_after(3.0, operand, dialect.operator(Join::And).unwrap_or_default(), width);
            } else if in_choice {
                self.insert_after(3.5, operand, "+", width);
            }
        }
    }

    fn insert_after(&mut self, cost: f32, operand: &Expr, operator: &str, width: Option<usize>) {
        for (cost, term) in self.terms(cost, operator, width) {
            let added = format!("{operator} {term}");
            let description = format!("add {} after {}", quote(&added), quote(self.of(&operand.range)));
            self.offer(
                cost,
                vec![Splice::insert(operand.range.end, format!(" {added}"))],
                Words::new(description, "", &added),
            );
        }
    }

    /// A single bit beside a bus, which was meant for each of its bits.
    fn replicate(&mut self, operand: &Expr, siblings: &[Expr], width: Option<usize>) {
        let Some(width) = width.filter(|&width| width > 1 && self.scope.width(operand) == Some(1)) else { return };
        let bus = siblings.iter().flat_map(Expr::references).find(|sibling| self.scope.width(sibling) == Some(width));
        let count = bus.and_then(|bus| self.declared_count(self.of(&bus.range))).unwrap_or_else(|| width.to_string());
        if let Some(replicated) = self.scope.dialect.replicated(self.of(&operand.range), &count) {
            self.replace(0.5, &operand.range, &replicated);
        }
    }
}

/// `word` in capitals if `model` is.
pub(super) fn cased_like(model: &str, word: &str) -> String {
    if model.chars().all(|c| c.is_ascii_uppercase()) { word.to_uppercase() } else { word.into() }
}
