//! What else an ALU may do, beside adding and subtracting.

use super::{
    Addend, Addition, CarryUse, Formula, Makings, Variety, Word, and, both, braced, cut, either, not, number, ones, or,
    plus,
};
use crate::recognise::intent::Operation;
use crate::rtl::{Comparison, Operator, Reduction, Unary};
use crate::verilog::Operand;

/// Products and quotients of wider operands are not tried: no prover here would finish them.
const PRODUCT_BITS: usize = 64;

type Bitwise = fn(Operand, Operand) -> Operand;

/// Every function of two bits that is no constant, the simplest first.
const BITWISE: [Bitwise; 14] = [
    |a, _| a,
    |_, b| b,
    |a, _| !a,
    |_, b| !b,
    and,
    or,
    |a, b| a ^ b,
    |a, b| !and(a, b),
    |a, b| !or(a, b),
    |a, b| !(a ^ b),
    |a, b| and(a, !b),
    |a, b| and(!a, b),
    |a, b| or(a, !b),
    |a, b| or(!a, b),
];

fn other(value: Operand) -> Formula {
    Formula::new(Operation::Other, value)
}

impl Makings<'_> {
    /// The operations that most ALUs choose from.
    pub fn common(&self) -> Vec<Formula> {
        let operands = self.operands();
        let [a, b, ..] = operands[..] else { return Vec::new() };
        let mut formulas: Vec<Formula> =
            BITWISE[2..].iter().map(|function| other(function(a.whole(), b.whole()))).collect();
        formulas.push(other(number(1)));
        for word in [a, b] {
            formulas.extend(self.steps(word));
        }
        formulas.extend(self.off_by_one(a, b));
        let tests = self.comparisons().into_iter().map(|flag| flag.value).chain(tests(a, b));
        for test in tests {
            formulas.extend([other(test.clone()), other(test.repeated(self.result.len()))]);
        }
        for word in [a, b].into_iter().filter(|word| word.width() > 1) {
            formulas.extend(self.moves(word).into_iter().map(other));
            let amounts = operands.iter().filter(|amount| amount.bits != word.bits);
            formulas.extend(amounts.flat_map(|&amount| shifts(word, amount)).map(other));
        }
        formulas.extend(choices(a, b).into_iter().map(other));
        if self.inputs.width() <= PRODUCT_BITS {
            formulas.extend(products(a, b).into_iter().map(other));
        }
        // A result that is wider than the operands may hold any of these at their width.
        if self.result.len() > self.inputs.width() {
            let usual = self.binary();
            let narrow = formulas
                .iter()
                .chain(&usual)
                .map(|formula| Formula { value: cut(formula.value.clone(), self.inputs.width()), ..formula.clone() });
            formulas.extend(narrow.collect::<Vec<_>>());
        }
        formulas
    }

    /// One operand, counted up or down or negated.
    fn steps(&self, word: Word) -> Vec<Formula> {
        let width = self.inputs.width();
        let (own, zeros) = (|| Addend::of(word, width, false), || Addend::constant(false, width));
        let formula = |value: Operand, x: Addend, y: Addend, carry: Option<Operand>, subtracts: bool| Formula {
            addition: Some(Addition { x, y, carry, subtracts }),
            ..other(value)
        };
        vec![
            formula(word.whole() + number(1), own(), zeros(), Some(number(1)), false),
            formula(word.whole() - number(1), own(), zeros().inverted(), None, true),
            formula(word.whole().unary(Unary::Negate), zeros(), own().inverted(), Some(number(1)), true),
        ]
    }

    fn off_by_one(&self, a: Word, b: Word) -> Vec<Formula> {
        let addend = |word: Word| Addend::of(word, self.inputs.width(), false);
        let short = |x: Word, y: Word| Formula {
            variety: Variety::OneShort,
            addition: Some(Addition { x: addend(x), y: addend(y).inverted(), carry: None, subtracts: true }),
            ..other(x.whole() - y.whole() - number(1))
        };
        let addition = Some(Addition { x: addend(a), y: addend(b), carry: Some(number(1)), subtracts: false });
        vec![Formula { addition, ..other(a.whole() + b.whole() + number(1)) }, short(a, b), short(b, a)]
    }

    /// One operand, shifted or rotated by a fixed amount.
    fn moves(&self, word: Word) -> Vec<Operand> {
        let width = word.width();
        let mut amounts = vec![1, 2, 3, 4, 8, 12, 16, width / 2];
        amounts.retain(|&amount| amount < width);
        let mut values = Vec::new();
        for amount in amounts {
            let by = || number(amount as i32);
            values.extend([
                word.whole().apply(Operator::ShiftLeft, by()),
                word.whole() >> by(),
                word.read(true).apply(Operator::ShiftRightArithmetic, by()),
                Operand::concatenation([word.slice(0..width - amount), word.slice(width - amount..width)]),
                Operand::concatenation([word.slice(0..amount), word.slice(amount..width)]),
            ]);
        }
        if let Some(c) = self.carry_in() {
            values.push(Operand::concatenation([word.slice(0..width - 1), c.clone()]));
            values.push(Operand::concatenation([c, word.slice(1..width)]));
        }
        values
    }

    /// The sum of any two bitwise functions of the operands, as the 74181 and the Hack ALU make.
    pub fn composite(&self) -> Vec<Formula> {
        let Some([a, b]) = self.pair() else { return Vec::new() };
        let width = a.width();
        let addend = |(index, function): (usize, &Bitwise)| {
            let value = function(a.whole(), b.whole());
            Addend { word: if index < 2 { value } else { braced(value) }, sign: braced(function(a.sign(), b.sign())) }
        };
        let mut addends: Vec<Addend> = BITWISE.iter().enumerate().map(addend).collect();
        addends.push(Addend { word: ones(width), sign: Operand::bits([true]) });
        let mut carries = vec![(CarryUse::Ignored, None), (CarryUse::Ignored, Some(number(1)))];
        carries.extend(
            self.carry_in()
                .into_iter()
                .flat_map(|c| [(CarryUse::Carry, Some(c.clone())), (CarryUse::ActiveLow, Some(not(c)))]),
        );

        let mut formulas = Vec::new();
        let mut add = |x: &Addend, y: Option<&Addend>| {
            for (carry, bit) in &carries {
                let value = plus(plus(x.word.clone(), y.map(|y| y.word.clone())), bit.clone());
                let y = y.cloned().unwrap_or(Addend::constant(false, width));
                let addition = Some(Addition { x: x.clone(), y, carry: bit.clone(), subtracts: false });
                formulas.push(Formula { carry: *carry, addition, ..other(value) });
            }
        };
        add(&Addend::constant(false, width), None);
        addends.iter().for_each(|x| add(x, None));
        addends.iter().for_each(|x| add(x, addends.last()));
        for (index, y) in addends.iter().enumerate() {
            addends[..=index].iter().for_each(|x| add(x, Some(y)));
        }
        formulas
    }

    /// The carry out of each place, or into it, as a word beside the sum.
    pub fn carry_words(&self) -> Vec<Formula> {
        let Some([a, b]) = self.pair() else { return Vec::new() };
        let carries = || plus(a.whole() + b.whole(), self.carry_in()) ^ a.whole() ^ b.whole();
        vec![other(cut(carries(), a.width() + 1) >> number(1)), other(carries())]
    }
}

/// Conditions on the operands that are no comparisons.
fn tests(a: Word, b: Word) -> Vec<Operand> {
    let mut tests = vec![both(a.whole(), b.whole()), either(a.whole(), b.whole())];
    let reductions = [Reduction::IsZero, Reduction::Any, Reduction::All, Reduction::Parity];
    tests.extend([a, b].into_iter().flat_map(|word| reductions.map(|reduction| word.whole().reduced(reduction))));
    // Many designs take the sign of the difference for "less than".
    tests.push(super::bit(a.whole() - b.whole(), a.width().max(b.width()) - 1));
    tests
}

/// `word` moved by all of `amount`, or by as many of its low bits as can matter.
fn shifts(word: Word, amount: Word) -> Vec<Operand> {
    let needed = word.width().next_power_of_two().ilog2() as usize;
    let mut values = Vec::new();
    for bits in [amount.width(), needed, needed + 1].into_iter().filter(|&bits| bits <= amount.width()) {
        let by = || amount.slice(0..bits);
        values.extend([
            word.whole().apply(Operator::ShiftLeft, by()),
            word.whole() >> by(),
            word.read(true).apply(Operator::ShiftRightArithmetic, by()),
        ]);
        if bits == needed {
            let twice = || word.whole().repeated(2);
            values.push(twice() >> by());
            values.push(twice().apply(Operator::ShiftLeft, by()) >> number(word.width() as i32));
        }
    }
    values
}

/// The smaller or the larger operand, and the two side by side.
fn choices(a: Word, b: Word) -> Vec<Operand> {
    let pick =
        |signed: bool, order: Comparison| a.read(signed).compared(order, b.read(signed)).chooses(a.whole(), b.whole());
    let picks = [false, true]
        .into_iter()
        .flat_map(|signed| [Comparison::Less, Comparison::Greater].map(|order| pick(signed, order)));
    picks
        .chain([Operand::concatenation([a.whole(), b.whole()]), Operand::concatenation([b.whole(), a.whole()])])
        .collect()
}

fn products(a: Word, b: Word) -> Vec<Operand> {
    let apply = |x: Word, operator: Operator, y: Word| x.whole().apply(operator, y.whole());
    vec![
        apply(a, Operator::Multiply, b),
        a.read(true).apply(Operator::Multiply, b.read(true)),
        apply(a, Operator::Divide, b),
        apply(a, Operator::Remainder, b),
        apply(b, Operator::Divide, a),
        apply(b, Operator::Remainder, a),
    ]
}
