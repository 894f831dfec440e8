//! What the adder-subtractors of every encoding take and give.

use crate::netlist::{Direction, Net, Role};

use super::Gates;
use super::network::Sum;

#[derive(Clone, Copy)]
pub(super) struct Operands<'a> {
    pub a: &'a [Net],
    pub b: &'a [Net],
    pub sub: Net,
}

pub(super) struct Outcome {
    pub sum: Sum,
    pub overflow: Net,
    pub zero: Net,
}

/// Whether no bit is set, or, where there is a negative zero, all of `negative_zero` are.
pub(super) fn is_zero(g: &mut Gates, bits: &[Net], negative_zero: &[Net]) -> Net {
    g.role(Role::ZeroTest, |g| {
        g.block("zero_test", "zero_test", |g| {
            let any = g.any(bits);
            let none = g.not(any);
            let all = if negative_zero.is_empty() { Net::ZERO } else { g.all(negative_zero) };
            let zero = g.or(none, all);
            g.name_bus(Direction::Input, "s", bits);
            g.name(Direction::Output, &[("zero", zero)]);
            zero
        })
    })
}
