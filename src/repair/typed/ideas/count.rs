//! Slips in counting: an index, the end of a range or the bound of a loop that is off.

use std::ops::Range;

use super::super::super::change::{Splice, Words};
use super::super::outline::{Expr, Form, Kind, Select, Statement};
use super::{Ideas, quote};

impl<'a> Ideas<'a> {
    pub(super) fn count(&mut self, count: &'a Expr, cost: f32) {
        self.count_within(count, cost, &count.range);
    }

    /// A count that is spoken of as part of `whole`.
    pub(super) fn count_within(&mut self, count: &'a Expr, cost: f32, whole: &Range<usize>) {
        if !self.affords(cost) {
            return;
        }
        let dialect = self.scope.dialect;
        let is_test = |operator: &Range<usize>| matches!(self.of(operator), "<" | "<=" | ">" | ">=" | "!=");
        if let Form::Chain { operands, operators } = &count.form
            && let Some(test) = operators.iter().position(is_test)
        {
            for (rank, meant) in dialect.meant_for(self.of(&operators[test]), dialect.operator_confusions()).enumerate()
            {
                self.replace_within(cost + 0.3 + 2.0 * rank as f32, &operators[test], meant, whole);
            }
            let bound = operands[test + 1].range.start..count.range.end;
            return self.steps(&bound, cost, whole);
        }
        self.steps(&count.range, cost, whole);
        match &count.form {
            Form::Chain { operands, operators } => {
                for operator in operators {
                    let meant = dialect.meant_for(self.of(operator), dialect.operator_confusions()).next();
                    meant.into_iter().for_each(|meant| self.replace_within(cost + 1.0, operator, meant, whole));
                }
                operands.iter().for_each(|operand| self.count_within(operand, cost + 1.5, whole));
            }
            Form::Bracketed(inner) => self.count_within(inner, cost + 0.5, whole),
            _ => {}
        }
        if self.affords(cost + 2.5) {
            for (rank, other) in self.symbolic_counts().into_iter().enumerate() {
                self.replace_within(cost + 2.5 + rank as f32 / 3.0, &count.range, other, whole);
            }
        }
    }

    /// The count at `range`, a little more or less.
    fn steps(&mut self, range: &Range<usize>, cost: f32, whole: &Range<usize>) {
        let text = self.of(range);
        let is_number = text.parse::<i32>().is_ok();
        let mut steps = vec![(0.0, 1), (0.0, -1), (2.5, 2), (2.5, -2)];
        if is_number {
            steps.extend([3, 4, 8].into_iter().flat_map(|step| [(4.0, step), (4.0, -step)]));
        }
        for (extra, step) in steps {
            if let Some(new) = stepped(text, step) {
                // Taking away a `+ 1` is a smaller edit than bringing one in.
                let growth = if new.len() > text.len() && !is_number { 0.5 } else { 0.0 };
                self.replace_within(cost + extra + growth, range, &new, whole);
            }
        }
        if !is_number {
            self.replace_within(cost + 3.5, range, "0", whole);
        }
    }

    /// The different indices in the unit that are not plain numbers.
    fn symbolic_counts(&self) -> Vec<&'a str> {
        let mut counts = Vec::new();
        for reference in self.scope.unit.statements.iter().flat_map(Statement::references).take(200) {
            let Form::Name { selects, .. } = &reference.form else { continue };
            for select in selects.iter().filter(|select| self.scope.number(&select.first).is_none()) {
                let text = self.of(&select.first.range);
                if counts.len() < 8 && !counts.contains(&text) {
                    counts.push(text);
                }
            }
        }
        counts
    }

    pub(super) fn indices(&mut self, reference: &'a Expr, selects: &'a [Select], cost: f32) {
        for select in selects {
            self.select_within(select, cost, &reference.range);
        }
    }

    pub(super) fn select(&mut self, select: &'a Select) {
        self.select_within(select, 0.5, &select.range);
    }

    pub(super) fn select_within(&mut self, select: &'a Select, cost: f32, whole: &Range<usize>) {
        let Some(bound) = &select.second else { return self.count_within(&select.first, cost, whole) };
        self.count_within(&select.first, cost + 0.5, whole);
        self.count_within(&bound.value, cost + 0.5, whole);
        if self.scope.is_counted(&bound.separator) {
            return;
        }
        let (first, last) = (self.of(&select.first.range), self.of(&bound.value.range));
        let between = self.of(&(select.first.range.end..bound.value.range.start));
        let ends = select.first.range.start..bound.value.range.end;
        let length =
            self.scope.number(&select.first).zip(self.scope.number(&bound.value)).map(|(a, b)| (a - b).abs() + 1);
        for step in [1].into_iter().chain(length).flat_map(|step| [step, -step]) {
            if let Some((first, last)) = stepped(first, step).zip(stepped(last, step)) {
                self.replace_within(cost + 0.5, &ends, &format!("{first}{between}{last}"), whole);
            }
        }
        if let Some(splice) = self.reversal(select) {
            let from = self.of(whole);
            let words = Words::new(format!("reverse the order of {}", quote(from)), self.of(&ends), &splice.text);
            self.offer(cost + 1.5, vec![splice], words);
        }
    }

    /// A range with its ends exchanged.
    pub(super) fn reversal(&self, select: &Select) -> Option<Splice> {
        let bound = select.second.as_ref()?;
        let separator = self.of(&bound.separator);
        let between = self.of(&(select.first.range.end..bound.value.range.start));
        let between = between.replace(separator, self.scope.dialect.reversed(separator)?);
        let text = format!("{}{between}{}", self.of(&bound.value.range), self.of(&select.first.range));
        Some(Splice::new(&(select.first.range.start..bound.value.range.end), text))
    }

    /// The `N` of a bus that is declared from `N-1` down to 0.
    pub(super) fn declared_count(&self, bus: &str) -> Option<String> {
        self.scope.unit.statements.iter().find_map(|statement| {
            let Kind::Declaration(declaration) = &statement.kind else { return None };
            let bounds =
                declaration.bounds.as_ref().filter(|_| declaration.names.iter().any(|name| self.of(name) == bus))?;
            let is_from_zero = self.scope.number(&bounds.second.as_ref()?.value) == Some(0);
            stepped(self.of(&bounds.first.range), 1).filter(|_| is_from_zero)
        })
    }
}

/// `text`, which is a count, plus `step`, as a person would write that; nothing if it is plainly negative.
pub(super) fn stepped(text: &str, step: i64) -> Option<String> {
    if let Ok(number) = text.parse::<i32>() {
        return Some(i64::from(number) + step).filter(|&sum| sum >= 0).map(|sum| sum.to_string());
    }
    let offset = text.rfind(['+', '-']).and_then(|at| Some((at, text[at..].replace(' ', "").parse::<i32>().ok()?)));
    let (stem, sum) = offset.map_or((text, step), |(at, offset)| (text[..at].trim_end(), i64::from(offset) + step));
    let gap = if text.contains(' ') { " " } else { "" };
    Some(match sum {
        0 => stem.into(),
        1.. => format!("{stem}{gap}+{gap}{sum}"),
        _ => format!("{stem}{gap}-{gap}{}", -sum),
    })
}
