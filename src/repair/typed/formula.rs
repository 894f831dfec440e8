//! The small formulas that adders are made of, for a value that is missing or wrong as a whole.

use super::super::lanes::Lanes;
use super::super::trials::Demand;
use super::dialect::{Dialect, Join};

/// Finding more that fit says that the demand is too loose to go by.
const FITTING: usize = 40;

pub(super) struct Shape {
    /// With a digit for each operand, and Verilog's operators.
    text: &'static str,
    operands: usize,
    /// The operands in this range can be exchanged freely.
    alike: std::ops::Range<usize>,
    cost: f32,
    value: fn([Lanes; 3]) -> Lanes,
}

const fn shape(text: &'static str, alike: std::ops::Range<usize>, cost: f32, value: fn([Lanes; 3]) -> Lanes) -> Shape {
    let (mut operands, mut at) = (0, 0);
    while at < text.len() {
        if let digit @ b'0'..=b'2' = text.as_bytes()[at]
            && (digit - b'0') as usize >= operands
        {
            operands = (digit - b'0') as usize + 1;
        }
        at += 1;
    }
    Shape { text, operands, alike, cost, value }
}

/// The first [`USUAL`] are worth trying blindly.
static SHAPES: [Shape; 18] = [
    shape("0", 0..0, 0.0, |[a, ..]| a),
    shape("0 ^ 1", 0..2, 1.0, |[a, b, _]| a ^ b),
    shape("0 & 1", 0..2, 1.2, |[a, b, _]| a & b),
    shape("0 | 1", 0..2, 1.4, |[a, b, _]| a | b),
    shape("0 ^ 1 ^ 2", 0..3, 2.0, |[a, b, c]| a ^ b ^ c),
    shape("0 | (1 & 2)", 1..3, 2.2, |[a, b, c]| a | (b & c)),
    shape("(0 & 1) | (0 & 2) | (1 & 2)", 0..3, 2.4, |[a, b, c]| (a & b) | (a & c) | (b & c)),
    shape("~0", 0..0, 1.0, |[a, ..]| !a),
    shape("~0 & 1", 0..0, 2.0, |[a, b, _]| !a & b),
    shape("~(0 ^ 1)", 0..2, 2.0, |[a, b, _]| !(a ^ b)),
    shape("~(0 & 1)", 0..2, 2.2, |[a, b, _]| !(a & b)),
    shape("~(0 | 1)", 0..2, 2.2, |[a, b, _]| !(a | b)),
    shape("0 & 1 & 2", 0..3, 2.6, |[a, b, c]| a & b & c),
    shape("0 | 1 | 2", 0..3, 2.6, |[a, b, c]| a | b | c),
    shape("0 & (1 | 2)", 1..3, 2.8, |[a, b, c]| a & (b | c)),
    shape("(~0 & 1) | (~0 & 2) | (1 & 2)", 1..3, 3.0, |[a, b, c]| (!a & b) | (!a & c) | (b & c)),
    shape("(0 & 1 & ~2) | (~0 & ~1 & 2)", 0..2, 3.2, |[a, b, c]| (a & b & !c) | (!a & !b & c)),
    shape("(0 & ~1 & ~2) | (~0 & 1 & 2)", 1..3, 3.4, |[a, b, c]| (a & !b & !c) | (!a & b & c)),
];
const USUAL: usize = 8;

/// A shape with its operands, as places in a list.
pub(super) struct Formula {
    shape: &'static Shape,
    operands: [usize; 3],
}

impl Formula {
    /// Operands early in the list are the likelier.
    pub fn cost(&self) -> f32 {
        let ranks: usize = self.operands[..self.shape.operands].iter().sum();
        self.shape.cost + (1.0 + ranks as f32).log2() / 2.0
    }

    /// Nothing if the language has no such operators.
    pub fn spelled(&self, dialect: &dyn Dialect, operands: &[&str]) -> Option<String> {
        let mut text = String::new();
        for character in self.shape.text.chars() {
            match character {
                '&' => text += dialect.operator(Join::And)?,
                '|' => text += dialect.operator(Join::Or)?,
                '^' => text += dialect.operator(Join::Xor)?,
                '~' => text += &dialect.inverted("")?,
                '0'..='2' => text += operands[self.operands[character as usize - '0' as usize]],
                _ => text.push(character),
            }
        }
        Some(text)
    }
}

/// Each of `shapes` with each choice of different operands among so many.
fn each(shapes: &'static [Shape], count: usize) -> impl Iterator<Item = Formula> {
    shapes.iter().flat_map(move |shape| {
        let choices =
            (0..count.pow(shape.operands as u32)).map(move |n| [n % count, n / count % count, n / count / count]);
        let is_new = move |operands: &[usize; 3]| {
            let used = &operands[..shape.operands];
            (1..used.len()).all(|at| !used[..at].contains(&used[at])) && operands[shape.alike.clone()].is_sorted()
        };
        choices.filter(is_new).map(move |operands| Formula { shape, operands })
    })
}

/// The usual formulas over so many operands.
pub(super) fn usual(count: usize) -> impl Iterator<Item = Formula> {
    each(&SHAPES[..USUAL], count)
}

/// The likeliest formulas over operands with these values that give what is demanded.
pub(super) fn fitting(demand: Demand, values: &[Lanes]) -> Vec<Formula> {
    let fits = |formula: &Formula| demand.is_met_by((formula.shape.value)(formula.operands.map(|at| values[at])));
    let mut formulas: Vec<Formula> = each(&SHAPES, values.len()).filter(fits).collect();
    formulas.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    formulas.truncate(FITTING);
    formulas
}

/// Some of `values` whose AND is 1 wherever that is demanded, and 0 likewise.
pub(super) fn product(demand: Demand, values: &[Lanes]) -> Option<Vec<usize>> {
    let usable: Vec<usize> = (0..values.len()).filter(|&at| values[at] & demand.ones == demand.ones).collect();
    let (mut factors, mut left) = (Vec::new(), demand.zeros);
    while left.any() {
        let best = usable.iter().copied().min_by_key(|&at| (values[at] & left).count())?;
        if values[best] & left == left {
            return None;
        }
        left = left & values[best];
        factors.push(best);
    }
    // An early choice may have been made needless by later ones.
    for at in (0..factors.len()).rev() {
        let others = factors.iter().filter(|&&factor| factor != factors[at]);
        if !others.fold(demand.zeros, |left, &factor| left & values[factor]).any() {
            factors.remove(at);
        }
    }
    Some(factors).filter(|factors| !factors.is_empty())
}
