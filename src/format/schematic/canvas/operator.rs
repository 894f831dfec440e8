//! The built-in parts that compare, multiply, divide, shift or route words.

use crate::arith::{Gates, operators};
use crate::netlist::Net;

/// What such a part does, with the order of its pins.
#[derive(Clone, Copy)]
pub(in crate::format) enum Operator {
    /// Two operands; then greater, equal and less.
    Comparator { is_signed: bool },
    /// Two factors and perhaps a word to add; then the product, its low half first.
    Multiplier { is_signed: bool },
    /// The low half of a dividend, a divisor and perhaps the high half; then the quotient, rounded down, and the
    /// remainder. The divisor has no sign, and 0 counts as 1.
    Divider { has_signed_dividend: bool },
    /// A word and a distance.
    Shifter(Shift),
    /// A word, and the number of the group of its bits to give. Past its end there are zeros.
    BitSelector,
}

#[derive(Clone, Copy)]
pub(in crate::format) struct Shift {
    pub goes_left: bool,
    pub incoming: Incoming,
    /// Whether the distance has a sign, and goes the other way if it is negative.
    pub is_reversible: bool,
}

/// What takes the places that a shift empties.
#[derive(Clone, Copy)]
pub(in crate::format) enum Incoming {
    Zeros,
    /// The sign at the top, and zeros at the bottom.
    Sign,
    /// The bits that leave at the other end.
    Rotated,
}

impl Operator {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Comparator { .. } => "comparator",
            Self::Multiplier { .. } => "multiplier",
            Self::Divider { .. } => "divider",
            Self::Shifter(_) => "shifter",
            Self::BitSelector => "bit_selector",
        }
    }

    /// The `width` bits of its outputs.
    pub(super) fn draw(self, g: &mut Gates, inputs: &[Vec<Net>], width: usize) -> Vec<Net> {
        let a = &inputs[0];
        let b = &inputs[1];
        match self {
            Self::Comparator { is_signed } => compare(g, a, b, is_signed).to_vec(),
            Self::Multiplier { is_signed } => {
                let product = operators::multiply(g, &widened(a, width, is_signed), &widened(b, width, is_signed));
                match inputs.get(2) {
                    Some(addend) => operators::add(g, &product, &widened(addend, width, is_signed), Net::ZERO).0,
                    None => product,
                }
            }
            Self::Divider { has_signed_dividend } => {
                let high = inputs.get(2).map_or(&[][..], Vec::as_slice);
                let sign = high.last().copied().filter(|_| has_signed_dividend).unwrap_or(Net::ZERO);
                divide(g, &[a, high].concat(), sign, b)
            }
            Self::Shifter(shift) => shift.draw(g, a, b),
            Self::BitSelector => {
                let padded = widened(a, width << b.len(), false);
                let groups: Vec<Vec<Net>> = padded.chunks(width).map(<[Net]>::to_vec).collect();
                operators::choose(g, b, &groups)
            }
        }
    }
}

/// Whether `a` is greater than `b`, equal to it, and less.
pub(super) fn compare(g: &mut Gates, a: &[Net], b: &[Net], is_signed: bool) -> [Net; 3] {
    let less = operators::less(g, a, b, is_signed);
    let differ = operators::differ(g, a, b);
    [g.and_not(differ, less), g.not(differ), less]
}

/// The quotient and the remainder, each as wide as `divisor`. A negative dividend is divided as its complement.
fn divide(g: &mut Gates, dividend: &[Net], sign: Net, divisor: &[Net]) -> Vec<Net> {
    let width = divisor.len();
    let mut divisor = divisor.to_vec();
    let is_large = g.any(&divisor[1..]);
    let is_even = g.and_not(is_large, divisor[0]);
    divisor[0] = g.not(is_even);
    let magnitude = g.flip(dividend, sign);
    let [quotient, remainder] = operators::divide(g, &magnitude, &widened(&divisor, dividend.len(), false), false);
    let mut results = g.flip(&quotient[..width], sign);
    let flipped = g.flip(&remainder[..width], sign);
    let addend: Vec<Net> = divisor.iter().map(|&bit| g.and(bit, sign)).collect();
    results.extend(operators::add(g, &flipped, &addend, Net::ZERO).0);
    results
}

/// A line for each value of `select`, which is 1 while it has that value.
pub(super) fn decode(g: &mut Gates, select: &[Net]) -> Vec<Net> {
    let mut lines = vec![Net::ONE];
    for &bit in select {
        let if_clear: Vec<Net> = lines.iter().map(|&line| g.and_not(line, bit)).collect();
        let if_set: Vec<Net> = lines.iter().map(|&line| g.and(line, bit)).collect();
        lines = [if_clear, if_set].concat();
    }
    lines
}

fn widened(bits: &[Net], width: usize, is_signed: bool) -> Vec<Net> {
    let mut wide = bits.to_vec();
    wide.resize(width, if is_signed { bits[bits.len() - 1] } else { Net::ZERO });
    wide
}

impl Shift {
    fn draw(self, g: &mut Gates, bits: &[Net], distance: &[Net]) -> Vec<Net> {
        if !self.is_reversible {
            return self.one_way(g, bits, distance);
        }
        let (magnitude, sign) = distance.split_at(distance.len() - 1);
        let forward = self.one_way(g, bits, magnitude);
        let negated = operators::negate(g, distance);
        let backward = Shift { goes_left: !self.goes_left, ..self }.one_way(g, bits, &negated);
        operators::select(g, sign[0], &backward, &forward)
    }

    fn one_way(self, g: &mut Gates, bits: &[Net], distance: &[Net]) -> Vec<Net> {
        match self.incoming {
            Incoming::Rotated => self.rotate(g, bits, distance),
            _ if self.goes_left => operators::shift_left(g, bits, distance),
            Incoming::Zeros => operators::shift_right(g, bits, distance, Net::ZERO),
            Incoming::Sign => operators::shift_right(g, bits, distance, bits[bits.len() - 1]),
        }
    }

    fn rotate(self, g: &mut Gates, bits: &[Net], distance: &[Net]) -> Vec<Net> {
        let mut bits = bits.to_vec();
        for (stage, &is_taken) in distance.iter().enumerate() {
            let places = (1 << stage) % bits.len();
            let mut turned = bits.clone();
            // The low bit comes first, so a word's left is the end of the list.
            if self.goes_left {
                turned.rotate_right(places);
            } else {
                turned.rotate_left(places);
            }
            bits = operators::select(g, is_taken, &turned, &bits);
        }
        bits
    }
}
