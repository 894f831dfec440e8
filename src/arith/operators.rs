//! Word operators for readers that meet behaviour and not gates. Operands are low bit first and equally wide.

use crate::netlist::Net;

use super::Gates;
use super::adder::{full_adder, full_subtractor};

type Cell = fn(&mut Gates, Net, Net, Net) -> (Net, Net);

/// [`add`] or [`subtract`].
pub(crate) type Chain = fn(&mut Gates, &[Net], &[Net], Net) -> (Vec<Net>, Net);

fn chain(g: &mut Gates, cell: Cell, a: &[Net], b: &[Net], mut carry: Net) -> (Vec<Net>, Net) {
    g.builder.stamp.is_ready_made = true;
    let place = |(&a, &b): (&Net, &Net)| {
        let bit;
        (bit, carry) = cell(g, a, b, carry);
        bit
    };
    let bits = a.iter().zip(b).map(place).collect();
    g.builder.stamp.is_ready_made = false;
    (bits, carry)
}

/// `a + b + cin` and its carry.
pub(crate) fn add(g: &mut Gates, a: &[Net], b: &[Net], cin: Net) -> (Vec<Net>, Net) {
    chain(g, full_adder, a, b, cin)
}

/// `a - b - bin` and its borrow.
pub(crate) fn subtract(g: &mut Gates, a: &[Net], b: &[Net], bin: Net) -> (Vec<Net>, Net) {
    chain(g, full_subtractor, a, b, bin)
}

pub(crate) fn negate(g: &mut Gates, a: &[Net]) -> Vec<Net> {
    subtract(g, &vec![Net::ZERO; a.len()], a, Net::ZERO).0
}

/// `bits` without the constant zeros at its top.
pub(crate) fn significant(bits: &[Net]) -> &[Net] {
    &bits[..bits.iter().rposition(|&bit| bit != Net::ZERO).map_or(0, |top| top + 1)]
}

/// The low half of the product, by an array of adders.
pub(crate) fn multiply(g: &mut Gates, a: &[Net], b: &[Net]) -> Vec<Net> {
    let width = a.len();
    let mut product = vec![Net::ZERO; width];
    let a = significant(a);
    let rows = || b.iter().enumerate().filter(|&(_, &bit)| bit != Net::ZERO);
    let cells: usize = rows().map(|(shift, _)| a.len().min(width - shift)).sum();
    if !g.builder.has_room(cells.saturating_mul(5), 0) {
        return product;
    }
    for (shift, &bit) in rows() {
        let row: Vec<Net> = a.iter().take(width - shift).map(|&a| g.and(a, bit)).collect();
        let end = shift + row.len();
        let (sum, carry) = add(g, &product[shift..end], &row, Net::ZERO);
        product[shift..end].copy_from_slice(&sum);
        // No earlier row reaches this far.
        if end < width {
            product[end] = carry;
        }
    }
    product
}

/// The low bits of `base` to the power of `exponent`, an unsigned number of any width, by repeated squaring.
pub(crate) fn power(g: &mut Gates, base: &[Net], exponent: &[Net]) -> Vec<Net> {
    let one: Vec<Net> = (0..base.len()).map(|at| Net::from(at == 0)).collect();
    significant(exponent).iter().rev().fold(one.clone(), |result, &bit| {
        let square = multiply(g, &result, &result);
        let factor = select(g, bit, base, &one);
        multiply(g, &square, &factor)
    })
}

/// The quotient and the remainder, by restoring division. Where `b` is 0 they mean nothing.
fn divide_unsigned(g: &mut Gates, a: &[Net], b: &[Net]) -> [Vec<Net>; 2] {
    let divisor = [significant(b), &[Net::ZERO]].concat();
    let mut quotient = vec![Net::ZERO; a.len()];
    let mut remainder = vec![Net::ZERO; divisor.len()];
    for (at, &bit) in significant(a).iter().enumerate().rev() {
        remainder.rotate_right(1);
        remainder[0] = bit;
        let (difference, too_small) = subtract(g, &remainder, &divisor, Net::ZERO);
        quotient[at] = g.not(too_small);
        remainder = select(g, too_small, &remainder, &difference);
    }
    remainder.pop();
    remainder.resize(a.len(), Net::ZERO);
    [quotient, remainder]
}

fn negate_if(g: &mut Gates, condition: Net, bits: &[Net]) -> Vec<Net> {
    let flipped = g.flip(bits, condition);
    add(g, &flipped, &vec![Net::ZERO; bits.len()], condition).0
}

/// The quotient, rounded towards zero, and the remainder, which has the sign of `a`. Both are x where `b` is 0.
pub(crate) fn divide(g: &mut Gates, a: &[Net], b: &[Net], signed: bool) -> [Vec<Net>; 2] {
    let [a_sign, b_sign] = [a, b].map(|bits| bits.last().copied().filter(|_| signed).unwrap_or(Net::ZERO));
    let magnitudes = [negate_if(g, a_sign, a), negate_if(g, b_sign, b)];
    let [quotient, remainder] = divide_unsigned(g, &magnitudes[0], &magnitudes[1]);
    let signs_differ = g.xor(a_sign, b_sign);
    let is_defined = g.any(b);
    [(signs_differ, quotient), (a_sign, remainder)].map(|(sign, magnitude)| {
        let result = negate_if(g, sign, &magnitude);
        select(g, is_defined, &result, &vec![Net::X; a.len()])
    })
}

pub(crate) fn less(g: &mut Gates, a: &[Net], b: &[Net], signed: bool) -> Net {
    let mut a = a.to_vec();
    let mut b = b.to_vec();
    if let (true, Some(a_sign), Some(b_sign)) = (signed, a.last_mut(), b.last_mut()) {
        // A sign bit has negative weight, which is as if it stood on the other side.
        std::mem::swap(a_sign, b_sign);
    }
    subtract(g, &a, &b, Net::ZERO).1
}

pub(crate) fn differ(g: &mut Gates, a: &[Net], b: &[Net]) -> Net {
    let differences: Vec<Net> = a.iter().zip(b).map(|(&a, &b)| g.xor(a, b)).collect();
    g.any(&differences)
}

pub(crate) fn select(g: &mut Gates, condition: Net, if_one: &[Net], if_zero: &[Net]) -> Vec<Net> {
    if_one.iter().zip(if_zero).map(|(&one, &zero)| g.mux(condition, one, zero)).collect()
}

/// The one of `choices` that `index` numbers. There are as many as it can count.
pub(crate) fn choose(g: &mut Gates, index: &[Net], choices: &[Vec<Net>]) -> Vec<Net> {
    let halve =
        |choices: Vec<Vec<Net>>, &bit: &Net| choices.chunks(2).map(|pair| select(g, bit, &pair[1], &pair[0])).collect();
    index.iter().fold(choices.to_vec(), halve).swap_remove(0)
}

/// `bits` moved towards the low end by `amount`, an unsigned number of any width, with `fill` coming in.
pub(crate) fn shift_right(g: &mut Gates, bits: &[Net], amount: &[Net], fill: Net) -> Vec<Net> {
    let stages = (bits.len().next_power_of_two().ilog2() as usize).min(amount.len());
    let mut bits = bits.to_vec();
    for (stage, &enable) in amount[..stages].iter().enumerate().filter(|&(_, &bit)| bit != Net::ZERO) {
        let moved: Vec<Net> = (0..bits.len()).map(|at| bits.get(at + (1 << stage)).copied().unwrap_or(fill)).collect();
        bits = select(g, enable, &moved, &bits);
    }
    let all_out = g.any(&amount[stages..]);
    select(g, all_out, &vec![fill; bits.len()], &bits)
}

pub(crate) fn shift_left(g: &mut Gates, bits: &[Net], amount: &[Net]) -> Vec<Net> {
    let mirrored: Vec<Net> = bits.iter().rev().copied().collect();
    shift_right(g, &mirrored, amount, Net::ZERO).into_iter().rev().collect()
}
