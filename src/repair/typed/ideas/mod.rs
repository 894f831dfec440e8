//! The changes that are worth trying in one unit.
//!
//! Each has a cost: how near its statement is to the fault, plus how rare its kind of slip is, plus how far down the
//! list the operand that it brings in stands.

mod connection;
mod count;
mod declaration;
mod demand;
mod habit;
mod missing;
mod operand;
mod operator;

use std::ops::Range;

use super::super::cells;
use super::super::change::{Change, Splice, Words};
use super::outline::{Expr, Form, Kind, Statement};
use super::pool::{Choice, Pool};
use super::scope::Scope;
use crate::diagnostic::words;
use crate::verify::Repair;

/// What it takes off that an edit to the gates works in this statement, and then that a change is that edit.
const HINTED_PLACE: f32 = 2.0;
const HINTED_EDIT: f32 = 6.0;
/// Only so many statements of a unit are looked at, the nearest first.
const STATEMENTS: usize = 300;

struct Ideas<'a> {
    scope: &'a Scope<'a>,
    pool: &'a Pool,
    ceiling: f32,
    /// The cost of the place that is being looked at.
    base: f32,
    /// What the statement that is being looked at might read.
    choices: Vec<Choice<'a>>,
    /// What an edit to its gates puts there.
    hinted: Option<&'a str>,
    changes: Vec<Change>,
}

pub(super) fn for_unit<'a>(scope: &'a Scope<'a>, hint: Option<&'a Repair>, ceiling: f32) -> Vec<Change> {
    let is_sound = scope.evidence.sound_cells.has(&scope.unit.name);
    let unit_cost = if is_sound { cells::COST } else { 0.0 };
    if unit_cost > ceiling {
        return Vec::new();
    }
    let pool = Pool::new(scope);
    let mut ideas =
        Ideas { scope, pool: &pool, ceiling, base: unit_cost, choices: Vec::new(), hinted: None, changes: Vec::new() };
    ideas.missing_statements();
    ideas.declarations();
    ideas.habits();

    // A net that is tied to a constant is better mended where it is tied than where it is read.
    let is_tied =
        |net: &str| pool.operands.get(net).is_some_and(|it| it.nets.iter().any(|net| net.constant().is_some()));
    let hint = hint.filter(|hint| !is_sound && !is_tied(&hint.from));
    let hinted_line = hint.and_then(|hint| scope.text.split('\n').nth(hint.line? - 1));
    let hinted_line = hinted_line.map(|line| {
        let start = line.as_ptr().addr() - scope.text.as_ptr().addr();
        start..start + line.len()
    });
    let is_hinted = |statement: &Statement| {
        hinted_line.as_ref().is_some_and(|line| statement.range.start < line.end && line.start < statement.range.end)
    };
    let cost = |statement| if is_hinted(statement) { -HINTED_PLACE } else { scope.nearness(statement).cost() };
    let mut statements: Vec<(f32, &Statement)> =
        scope.unit.statements.iter().map(|statement| (unit_cost + cost(statement), statement)).collect();
    statements.sort_by(|a, b| a.0.total_cmp(&b.0));
    statements.truncate(STATEMENTS);
    statements.retain(|&(cost, _)| cost < ceiling);
    for &(cost, statement) in &statements {
        ideas.base = cost;
        // Gates lose an input by having it tied off or doubled, where a person would take it out.
        let has = |net: &str| statement.references().iter().any(|reference| scope.of(&reference.range) == net);
        let loses_input = |hint: &Repair| has(&hint.from) && (hint.to.starts_with("1'b") || has(&hint.to));
        ideas.hinted = hint.filter(|hint| is_hinted(statement) && !loses_input(hint)).map(|hint| &hint.to[..]);
        ideas.statement(statement);
    }
    ideas.hinted = None;
    ideas.exchanged_targets(&statements);
    ideas.changes
}

/// `text` on one line and in backticks, for a sentence.
fn quote(text: &str) -> String {
    format!("`{}`", words::clip(&text.split_whitespace().collect::<Vec<&str>>().join(" ")))
}

impl<'a> Ideas<'a> {
    fn statement(&mut self, statement: &'a Statement) {
        self.choices = self.pool.near(self.scope, &statement.references(), |operand| !operand.is_floating);
        match &statement.kind {
            Kind::Assignment { target, value } => {
                self.target(target, statement);
                self.whole_value(value, self.scope.width(target));
                self.demanded_value(target, value);
                if statement.is_procedural {
                    self.remove(5.0, statement.range.clone(), &statement.range);
                }
            }
            Kind::Instance(instance) => self.instance(instance, statement),
            Kind::Condition(test) => self.whole_value(test, None),
            Kind::Count(count) => self.count(count, 0.5),
            Kind::Rounds(rounds) => self.select(rounds),
            Kind::Declaration(_) => {}
        }
    }

    fn of(&self, range: &Range<usize>) -> &'a str {
        self.scope.of(range)
    }

    fn affords(&self, cost: f32) -> bool {
        self.base + cost <= self.ceiling
    }

    fn offer(&mut self, cost: f32, splices: Vec<Splice>, words: Words) {
        let bonus = if self.hinted == Some(&words.to) { HINTED_EDIT } else { 0.0 };
        if self.affords(cost - bonus) {
            // A new line is put at the end of the one before it.
            let at = splices[0].range.start + usize::from(splices[0].text.starts_with('\n'));
            let (file, unit) = (self.scope.unit.file, self.scope.unit.name.clone());
            self.changes.push(Change { file, at, splices, words, unit, cost: self.base + cost - bonus });
        }
    }

    /// Offers `new` in place of what is at `range`.
    fn replace(&mut self, cost: f32, range: &Range<usize>, new: &str) {
        self.replace_within(cost, range, new, range);
    }

    /// Likewise, but speaks of all of `whole`, such as the name that an index belongs to.
    fn replace_within(&mut self, cost: f32, range: &Range<usize>, new: &str, whole: &Range<usize>) {
        if self.of(range) == new || !(self.affords(cost) || self.hinted.is_some()) {
            return;
        }
        let from = self.of(whole);
        let to = format!("{}{new}{}", self.of(&(whole.start..range.start)), self.of(&(range.end..whole.end)));
        let description = format!("change {} to {}", quote(from), quote(&to));
        self.offer(cost, vec![Splice::new(range, new)], Words::new(description, from, &to));
    }

    /// Offers to take out `range`, which is `named` with what joins it to its neighbours.
    fn remove(&mut self, cost: f32, range: Range<usize>, named: &Range<usize>) {
        let from = self.of(named);
        self.offer(cost, vec![Splice::remove(range)], Words::new(format!("remove {}", quote(from)), from, ""));
    }

    fn exchange(&mut self, cost: f32, first: &Range<usize>, second: &Range<usize>) {
        let (one, other) = (self.of(first), self.of(second));
        if one != other && self.affords(cost) {
            let words = Words::new(format!("exchange {} and {}", quote(one), quote(other)), one, other);
            self.offer(cost, vec![Splice::new(first, other), Splice::new(second, one)], words);
        }
    }

    /// The operands that can be afforded on top of `cost`, each with the whole of its cost.
    fn choices(&self, cost: f32, width: Option<usize>) -> Vec<(f32, &'a str)> {
        let fitting = self.choices.iter().filter(|choice| choice.operand.fits(width));
        let priced = fitting.map(|choice| (cost + choice.cost, &choice.operand.text[..]));
        priced.filter(|&(cost, _)| self.affords(cost)).collect()
    }

    /// `expr` as it can stand beside any operator.
    fn enclosed(&self, expr: &Expr) -> String {
        let text = self.of(&expr.range);
        if matches!(expr.form, Form::Chain { .. }) { format!("({text})") } else { text.into() }
    }
}
