//! The signals and bits that a statement might have meant, the likeliest first.

use indexmap::IndexMap;

use super::outline::{Expr, Form, Statement};
use super::scope::Scope;
use crate::netlist::{Direction, Net, Signal};

/// No more are offered for one place.
const OFFERED: usize = 48;
/// A wider bus is offered whole, and by the bits that the text names.
const WIDEST: usize = 260;

pub(super) struct Operand {
    pub text: String,
    pub width: Option<usize>,
    /// For a single bit, its net in each copy.
    pub nets: Vec<Net>,
    pub is_unread: bool,
    pub is_floating: bool,
    pub is_input: bool,
    /// Its index follows a loop's counter or a parameter.
    pub is_symbolic: bool,
    /// Its index, or the number in its name.
    pub number: Option<i64>,
}

/// An operand, with what choosing it adds to the cost of an edit.
#[derive(Clone, Copy)]
pub(super) struct Choice<'a> {
    pub operand: &'a Operand,
    pub cost: f32,
}

pub(super) struct Pool {
    pub operands: IndexMap<String, Operand>,
}

/// The last number in a name or an index.
fn number_in(text: &str) -> Option<i64> {
    text.rsplit(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}

fn is_symbolic(scope: &Scope, reference: &Expr) -> bool {
    let Form::Name { selects, .. } = &reference.form else { return false };
    selects.iter().any(|select| scope.number(&select.first).is_none())
}

impl Pool {
    pub fn new(scope: &Scope) -> Pool {
        let mut pool = Pool { operands: IndexMap::new() };
        let mut counters: Vec<&str> = scope.unit.slots.iter().filter_map(|slot| slot.counter.as_deref()).collect();
        counters.dedup();
        for copies in scope.signals.values() {
            let (name, width) = (scope.name_of(copies[0]), scope.nets(copies[0]).len());
            pool.add_bits(scope, name.into(), copies, 0..width);
            let Some(bounds) = copies[0].bounds.filter(|_| (2..=WIDEST).contains(&width)) else { continue };
            for offset in 0..width {
                pool.add_bits(scope, scope.dialect.indexed(name, bounds.index(offset)), copies, offset..offset + 1);
            }
            let is_unread = scope.nets(copies[0]).iter().filter(|&&net| scope.evidence.is_unread(net)).count() > 1;
            let is_floating = scope.nets(copies[0]).iter().filter(|&&net| scope.evidence.is_floating(net)).count() > 1;
            for counter in &counters {
                let operand = Operand::plain(scope.dialect.indexed(name, counter), Some(1), true);
                pool.add(Operand { is_unread, is_floating, ..operand });
            }
        }
        for reference in scope.unit.statements.iter().flat_map(Statement::references) {
            let operand = Operand::plain(
                scope.of(&reference.range).into(),
                scope.width(reference),
                is_symbolic(scope, reference),
            );
            pool.add(Operand { is_floating: scope.is_floating(reference), ..operand });
        }
        pool
    }

    fn add(&mut self, operand: Operand) {
        self.operands.entry(operand.text.replace(' ', "")).or_insert(operand);
    }

    fn add_bits(&mut self, scope: &Scope, text: String, copies: &[&Signal], bits: std::ops::Range<usize>) {
        let nets = &scope.nets(copies[0])[bits.clone()];
        let is_input = copies[0].direction == Direction::Input;
        let each_copy = copies.iter().filter_map(|signal| scope.nets(signal).get(bits.start).copied());
        self.add(Operand {
            nets: if bits.len() == 1 { each_copy.collect() } else { Vec::new() },
            is_unread: nets.iter().all(|&net| scope.evidence.is_unread(net)),
            is_floating: !is_input && nets.iter().all(|&net| scope.evidence.is_floating(net)),
            is_input,
            ..Operand::plain(text, Some(bits.len()), false)
        });
    }

    /// The operands that `wanted` takes, ranked for a statement with these references.
    pub fn near(&self, scope: &Scope, references: &[&Expr], wanted: impl Fn(&Operand) -> bool) -> Vec<Choice<'_>> {
        let is_in_loop = references.iter().any(|reference| is_symbolic(scope, reference));
        let literal = references.iter().filter(|reference| !is_symbolic(scope, reference));
        let numbers: Vec<i64> = literal.filter_map(|reference| number_in(scope.of(&reference.range))).collect();
        self.ranked(is_in_loop, &numbers, wanted)
    }

    /// The operands that `wanted` takes, ranked for a place in a loop or not, and where these numbers are about.
    pub fn ranked(&self, is_in_loop: bool, numbers: &[i64], wanted: impl Fn(&Operand) -> bool) -> Vec<Choice<'_>> {
        let distance = |operand: &Operand| match (operand.is_symbolic, operand.number) {
            _ if operand.is_unread && (is_in_loop || !operand.is_symbolic) => 0,
            (true, _) if is_in_loop => 1,
            (true, _) => 5,
            (false, None) => 2,
            (false, Some(number)) => {
                let apart = numbers.iter().map(|near| near.abs_diff(number)).min().unwrap_or(1);
                1 + 2 * apart.min(1000) + 3 * u64::from(is_in_loop)
            }
        };
        let mut operands: Vec<&Operand> = self.operands.values().filter(|operand| wanted(operand)).collect();
        operands.sort_by_cached_key(|operand| distance(operand));
        let mut choices = Vec::new();
        for (rank, operand) in operands.into_iter().take(OFFERED).enumerate() {
            let bonus = if operand.is_unread { 1.5 } else { 0.0 };
            choices.push(Choice { operand, cost: (rank as f32 + 2.0).log2() - bonus });
        }
        choices
    }
}

impl Operand {
    fn plain(text: String, width: Option<usize>, is_symbolic: bool) -> Operand {
        let number = number_in(&text);
        Operand {
            text,
            width,
            nets: Vec::new(),
            is_unread: false,
            is_floating: false,
            is_input: false,
            is_symbolic,
            number,
        }
    }

    /// Whether it may stand where `width` bits are wanted.
    pub fn fits(&self, width: Option<usize>) -> bool {
        self.width.zip(width).is_none_or(|(own, wanted)| own == wanted)
    }
}
