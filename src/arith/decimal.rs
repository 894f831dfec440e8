//! BCD adder-subtractors in nines' and ten's complement. Digits above 9 are outside their contract.

use crate::netlist::Direction::{Input, Internal, Output};
use crate::netlist::{Net, Role};

use super::adder::{add, half_adder};
use super::binary::{fed_back, sign_rule};
use super::network::{Group, Sum};
use super::outcome::{Operands, Outcome, is_zero};
use super::{Gates, Network, Recipe, probe};

/// A decimal sum, and each digit's five-bit binary sum before it was corrected.
type Digits = (Sum, Vec<Net>);

/// `9 - digit` when `enable` is 1.
fn nines_complement(g: &mut Gates, digit: &[Net], enable: Net) -> [Net; 4] {
    let flip_four = g.and(digit[1], enable);
    let middle = g.or(digit[1], digit[2]);
    let flip_eight = g.and_not(enable, middle);
    [g.xor(digit[0], enable), digit[1], g.xor(digit[2], flip_four), g.xor(digit[3], flip_eight)]
}

/// Whether a binary sum's bits of weight 2, 4 and 8 make at least 10.
fn ten_or_more(g: &mut Gates, upper: &[Net]) -> Net {
    let middle = g.or(upper[0], upper[1]);
    g.and(upper[2], middle)
}

/// Adds 6 to a binary sum when `carry` is 1, which skips the six unused patterns.
fn correct(g: &mut Gates, sum: &[Net], carry: Net) -> [Net; 4] {
    let two = g.xor(sum[1], carry);
    let middle = g.or(sum[1], sum[2]);
    let flip_four = g.and(two, carry);
    let flip_eight = g.and(middle, carry);
    [sum[0], two, g.xor(sum[2], flip_four), g.xor(sum[3], flip_eight)]
}

fn is_negative(g: &mut Gates, number: &[Net]) -> Net {
    let digit = &number[number.len() - 4..];
    let low = g.or(digit[0], digit[1]);
    let five_to_seven = g.and(digit[2], low);
    g.or(digit[3], five_to_seven)
}

/// The textbook chain: a four-bit adder per digit, then the test for 10 and the correction.
fn ripple(g: &mut Gates, a: &[Net], b: &[Net], cin: Net) -> Digits {
    let mut sum = Sum { bits: Vec::new(), carries: vec![cin] };
    let mut raw = Vec::new();
    for (place, (a, b)) in a.chunks(4).zip(b.chunks(4)).enumerate() {
        let cin = sum.carry_out();
        g.block(&format!("digit{place}"), "bcd_adder", |g| {
            let binary = add(g, Network::Ripple, a, b, cin);
            let (digit, cout) = g.role(Role::Correction, |g| {
                let large = ten_or_more(g, &binary.bits[1..]);
                let cout = g.or(binary.carry_out(), large);
                (correct(g, &binary.bits, cout), cout)
            });
            g.name_bus(Input, "a", a);
            g.name_bus(Input, "b", b);
            g.name(Input, &[("cin", cin)]);
            g.name_bus(Output, "s", &digit);
            g.name(Output, &[("cout", cout)]);
            raw.extend(binary.bits.iter().chain(binary.carries.last()));
            sum.bits.extend(digit);
            sum.carries.push(cout);
        });
    }
    (sum, raw)
}

/// A pair of digits added as far as they can be before their carry is known.
struct Prepared {
    /// The bits of weight 1.
    unit: Group,
    /// The sum of the other bits.
    upper: Sum,
    /// The digits make at least 10, or exactly 9.
    group: Group,
}

fn prepare(g: &mut Gates, a: &[Net], b: &[Net]) -> Vec<Prepared> {
    let digit = |(place, (a, b)): (usize, (&[Net], &[Net]))| {
        g.block(&format!("pg{place}"), "bcd_pg", |g| {
            let (propagate, generate) = half_adder(g, a[0], b[0]);
            let upper = add(g, Network::Ripple, &a[1..], &b[1..], Net::ZERO);
            let group = g.role(Role::Correction, |g| {
                let large = ten_or_more(g, &upper.bits);
                let tens = Group { generate: g.or(upper.carry_out(), large), propagate: g.xor(upper.bits[2], large) };
                Group { generate: tens.carry(g, generate), propagate: g.and(tens.propagate, propagate) }
            });
            g.name_bus(Input, "a", a);
            g.name_bus(Input, "b", b);
            g.name(Output, &[("g", group.generate), ("p", group.propagate)]);
            Prepared { unit: Group { generate, propagate }, upper, group }
        })
    };
    a.chunks(4).zip(b.chunks(4)).enumerate().map(digit).collect()
}

fn complete(g: &mut Gates, digits: &[Prepared], carries: Vec<Net>) -> Digits {
    let mut bits = Vec::new();
    let mut raw = Vec::new();
    for (place, digit) in digits.iter().enumerate() {
        g.block(&format!("digit{place}"), "bcd_sum", |g| {
            let mut binary = vec![g.xor(digit.unit.propagate, carries[place])];
            let mut carry = digit.unit.carry(g, carries[place]);
            for &bit in &digit.upper.bits {
                binary.push(g.xor(bit, carry));
                carry = g.and(bit, carry);
            }
            binary.push(g.or(digit.upper.carry_out(), carry));
            let corrected = g.role(Role::Correction, |g| correct(g, &binary, carries[place + 1]));
            g.name(Input, &[("cin", carries[place]), ("adjust", carries[place + 1])]);
            g.name_bus(Output, "s", &corrected);
            bits.extend(corrected);
            raw.extend(binary);
        });
    }
    (Sum { bits, carries }, raw)
}

fn groups(digits: &[Prepared]) -> Vec<Group> {
    digits.iter().map(|digit| digit.group).collect()
}

/// The network carries between digits, not between bits.
fn add_digits(g: &mut Gates, network: Network, a: &[Net], b: &[Net], cin: Net) -> Digits {
    if network == Network::Ripple {
        return ripple(g, a, b, cin);
    }
    let digits = prepare(g, a, b);
    let carries = network.carries(g, &groups(&digits), cin);
    complete(g, &digits, carries)
}

pub(super) fn tens(g: &mut Gates, recipe: &Recipe, operands: Operands) -> Outcome {
    let b = complement(g, &operands);
    let (sum, raw) = add_digits(g, recipe.network, operands.a, &b, operands.sub);
    recipe.probe(g, probe::DIGIT_SUMS, &raw);
    Outcome { overflow: overflow(g, recipe, operands.a, &b, &sum), zero: is_zero(g, &sum.bits, &[]), sum }
}

pub(super) fn nines(g: &mut Gates, recipe: &Recipe, operands: Operands) -> Outcome {
    let a = operands.a;
    let b = complement(g, &operands);
    let sum = if recipe.feedback {
        fed_back(g, |g, cin| add_digits(g, recipe.network, a, &b, cin).0)
    } else {
        let digits = prepare(g, a, &b);
        let [first, last] = recipe.network.end_around_carries(g, &groups(&digits));
        let (sum, _) = complete(g, &digits, last);
        if recipe.probes {
            let (first, raw) = complete(g, &digits, first);
            recipe.probe(g, probe::FIRST_SUM, &first.bits);
            recipe.probe(g, probe::FIRST_CARRY, &first.carries);
            recipe.probe(g, probe::DIGIT_SUMS, &raw);
        }
        sum
    };
    // Of the ten digits, only 9 has both its outer bits set.
    let nines: Vec<Net> = sum.bits.chunks(4).flat_map(|digit| [digit[0], digit[3]]).collect();
    Outcome { overflow: overflow(g, recipe, a, &b, &sum), zero: is_zero(g, &sum.bits, &nines), sum }
}

fn complement(g: &mut Gates, &Operands { b, sub, .. }: &Operands) -> Vec<Net> {
    let operand: Vec<Net> = g.role(Role::Complement, |g| {
        g.not(sub);
        let digit = |(place, digit): (usize, &[Net])| {
            g.block(&format!("nines{place}"), "nines_complement", |g| {
                let result = nines_complement(g, digit, sub);
                g.name_bus(Input, "a", digit);
                g.name(Input, &[("enable", sub)]);
                g.name_bus(Output, "y", &result);
                result
            })
        };
        b.chunks(4).enumerate().flat_map(digit).collect()
    });
    g.name_bus(Internal, probe::OPERAND, &operand);
    operand
}

/// The parity of the three signs is the carry that a sign bit would have taken in, to compare with the carry-out.
fn overflow(g: &mut Gates, recipe: &Recipe, a: &[Net], b: &[Net], sum: &Sum) -> Net {
    g.role(Role::Overflow, |g| {
        g.block("range", "bcd_overflow", |g| {
            let [a, b, result] = [a, b, &sum.bits].map(|number| is_negative(g, number));
            if recipe.sign_rule {
                sign_rule(g, [a, b, result])
            } else {
                g.tree(&[a, b, sum.carry_out(), result], false, Gates::xor)
            }
        })
    })
}
