//! The adder-subtractors of the binary encodings.

use crate::netlist::Direction::{Input, Internal, Output};
use crate::netlist::{Net, Role};

use super::adder::{add, add_end_around, any_below, negate_if};
use super::network::Sum;
use super::outcome::{Operands, Outcome, is_zero};
use super::{Gates, Recipe, probe};

fn complement(g: &mut Gates, b: &[Net], control: Net) -> Vec<Net> {
    let operand = g.role(Role::Complement, |g| g.flip(b, control));
    g.name_bus(Internal, probe::OPERAND, &operand);
    operand
}

/// Overflow by the signs: the result's differs from both operands'.
pub(super) fn sign_rule(g: &mut Gates, [a, b, result]: [Net; 3]) -> Net {
    let from_a = g.xor(a, result);
    let from_b = g.xor(b, result);
    g.and(from_a, from_b)
}

fn signed_overflow(g: &mut Gates, recipe: &Recipe, a: &[Net], b: &[Net], sum: &Sum) -> Net {
    let top = a.len() - 1;
    g.role(Role::Overflow, |g| {
        if recipe.sign_rule {
            sign_rule(g, [a[top], b[top], sum.bits[top]])
        } else {
            g.xor(sum.carries[top + 1], sum.carries[top])
        }
    })
}

pub(super) fn twos(g: &mut Gates, recipe: &Recipe, Operands { a, b, sub }: Operands) -> Outcome {
    let b = complement(g, b, sub);
    let sum = add(g, recipe.network, a, &b, sub);
    let overflow = signed_overflow(g, recipe, a, &b, &sum);
    Outcome { zero: is_zero(g, &sum.bits, &[]), overflow, sum }
}

/// A sum overflows with a carry, and a difference without one.
pub(super) fn unsigned(g: &mut Gates, recipe: &Recipe, Operands { a, b, sub }: Operands) -> Outcome {
    let b = complement(g, b, sub);
    let sum = add(g, recipe.network, a, &b, sub);
    let overflow = g.role(Role::Overflow, |g| g.xor(sum.carry_out(), sub));
    Outcome { zero: is_zero(g, &sum.bits, &[]), overflow, sum }
}

/// Wires an adder's carry-out to its own carry-in.
pub(super) fn fed_back(g: &mut Gates, add: impl FnOnce(&mut Gates, Net) -> Sum) -> Sum {
    let carry_in = g.builder.open();
    let sum = add(g, carry_in);
    g.builder.connect(carry_in, sum.carry_out());
    sum
}

pub(super) fn ones(g: &mut Gates, recipe: &Recipe, Operands { a, b, sub }: Operands) -> Outcome {
    let b = complement(g, b, sub);
    let sum = if recipe.feedback {
        fed_back(g, |g, cin| add(g, recipe.network, a, &b, cin))
    } else {
        let [first, last] = add_end_around(g, recipe.network, a, &b);
        recipe.probe(g, probe::FIRST_SUM, &first.bits);
        recipe.probe(g, probe::FIRST_CARRY, &first.carries);
        last
    };
    let overflow = signed_overflow(g, recipe, a, &b, &sum);
    Outcome { zero: is_zero(g, &sum.bits, &sum.bits), overflow, sum }
}

/// Adds the magnitudes or subtracts them by two's complement. No carry from a subtraction means that the difference
/// is negative: it is negated, and takes the other sign.
pub(super) fn sign_magnitude(g: &mut Gates, recipe: &Recipe, Operands { a, b, sub }: Operands) -> Outcome {
    let top = a.len() - 1;
    let differ = g.role(Role::Complement, |g| g.tree(&[a[top], b[top], sub], false, Gates::xor));
    let b = complement(g, &b[..top], differ);
    let raw = add(g, recipe.network, &a[..top], &b, differ);
    let (wrong, negative, mut bits, sign) = g.role(Role::Correction, |g| {
        let wrong = g.xor(raw.carry_out(), differ);
        let negative = g.and(wrong, differ);
        let bits = g.block("recomplement", "negate_if", |g| {
            let bits = negate_if(g, recipe.network, &raw.bits, negative);
            g.name(Input, &[("enable", negative)]);
            g.name_bus(Input, "a", &raw.bits);
            g.name_bus(Output, "y", &bits);
            bits
        });
        (wrong, negative, bits, g.xor(a[top], negative))
    });
    g.name(Internal, &[(probe::DIFFER, differ), (probe::NEGATIVE, negative)]);
    g.name_bus(Internal, probe::FIRST_SUM, &raw.bits);
    let overflow = g.role(Role::Overflow, |g| g.and(wrong, raw.carry_out()));
    // Only zero negates to zero, so the test can share the negator's OR gates by looking before it.
    let zero = g.role(Role::ZeroTest, |g| {
        let seen = any_below(g, recipe.network, &raw.bits);
        let any = seen.last().zip(raw.bits.last()).map_or(Net::ZERO, |(&below, &top)| g.or(below, top));
        g.not(any)
    });
    bits.push(sign);
    Outcome { sum: Sum { bits, carries: raw.carries }, overflow, zero }
}
