//! Side outputs: the carries, overflows and comparisons that go with a result.

use super::{Makings, Word, and, bit, both, braced, cut, equal, not, number, or, plus, unequal};
use crate::rtl::{Comparison, Reduction};
use crate::verilog::Operand;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FlagKind {
    /// Out of the adder's top, so that in a subtraction 1 means that nothing was borrowed.
    Carry,
    /// The carry of a sum, and the borrow of a difference.
    UnsignedOverflow,
    /// The carry of a sum, and 0 for a difference.
    UnsignedUp,
    /// The borrow of a difference, and 0 for a sum.
    UnsignedDown,
    NotCarry,
    /// The carry of `a + (-b)`.
    NegatedCarry,
    SignedOverflow,
    SignedUp,
    SignedDown,
    /// The sign of the exact result, even where that overflows.
    TrueSign,
    Negative,
    Zero,
    NotZero,
    Positive,
    AllOnes,
    Parity,
    Equal,
    Unequal,
    Less,
    Greater,
    Propagate,
    Generate,
    /// Into a place below the top.
    InnerCarry,
    Constant,
}

impl FlagKind {
    /// What an output may be found to be where its name does not say, the usual first.
    pub const TELLING: [FlagKind; 23] = {
        use FlagKind::*;
        [
            Carry,
            UnsignedOverflow,
            SignedOverflow,
            Zero,
            Negative,
            NegatedCarry,
            UnsignedUp,
            UnsignedDown,
            NotCarry,
            SignedUp,
            SignedDown,
            TrueSign,
            Equal,
            Unequal,
            Less,
            Greater,
            Propagate,
            Generate,
            NotZero,
            Positive,
            AllOnes,
            Parity,
            InnerCarry,
        ]
    };

    pub fn description(self) -> &'static str {
        match self {
            Self::Carry => "the carry",
            Self::UnsignedOverflow => "unsigned overflow: the carry of a sum, or the borrow of a difference",
            Self::UnsignedUp => "the carry of a sum, and 0 for a difference",
            Self::UnsignedDown => "the borrow of a difference",
            Self::NotCarry => "the inverse of the carry",
            Self::NegatedCarry => "the carry of adding the negative, which is 0 and not 1 when 0 is subtracted",
            Self::SignedOverflow => "signed overflow",
            Self::SignedUp => "signed overflow upwards",
            Self::SignedDown => "signed overflow downwards",
            Self::TrueSign => "the sign of the exact result",
            Self::Negative => "the sign of the result",
            Self::Zero => "1 for a zero result",
            Self::NotZero => "0 for a zero result",
            Self::Positive => "1 for a result above zero",
            Self::AllOnes => "1 for a result that is all ones",
            Self::Parity => "the parity of the result",
            Self::Equal | Self::Unequal | Self::Less | Self::Greater => "a comparison of the operands",
            Self::Propagate => "the group propagate",
            Self::Generate => "the group generate",
            Self::InnerCarry => "a carry between places",
            Self::Constant => "constant",
        }
    }
}

#[derive(Clone)]
pub(in crate::recognise) struct Flag {
    pub kind: FlagKind,
    pub value: Operand,
}

impl FlagKind {
    pub(super) fn of(self, value: Operand) -> Flag {
        Flag { kind: self, value }
    }
}

/// One side of an addition, with a width of its own whatever stands around it.
#[derive(Clone)]
pub(in crate::recognise) struct Addend {
    pub word: Operand,
    pub sign: Operand,
}

impl Addend {
    /// `word` in an addition of this width.
    pub(super) fn of(word: Word, width: usize, signed: bool) -> Addend {
        match word.width() < width {
            true if signed => Addend { word: cut(word.read(true), width), sign: word.sign() },
            true => Addend { word: cut(word.whole(), width), sign: Operand::bits([false]) },
            false => Addend { word: word.whole(), sign: word.sign() },
        }
    }

    pub(super) fn constant(fill: bool, width: usize) -> Addend {
        Addend { word: Operand::bits(vec![fill; width]), sign: Operand::bits([fill]) }
    }

    pub(super) fn inverted(self) -> Addend {
        Addend { word: braced(!self.word), sign: not(self.sign) }
    }
}

/// `x + y + carry`, which is how an adder works any of its operations.
#[derive(Clone)]
pub(in crate::recognise) struct Addition {
    pub x: Addend,
    pub y: Addend,
    pub carry: Option<Operand>,
    pub subtracts: bool,
}

impl Addition {
    fn width(&self) -> usize {
        self.x.word.ty().width
    }

    fn sum(&self) -> Operand {
        plus(self.x.word.clone() + self.y.word.clone(), self.carry.clone())
    }

    pub(super) fn sum_sign(&self) -> Operand {
        bit(self.sum(), self.width() - 1)
    }

    /// Whether the signs show an overflow, where the sum's is `sign`.
    pub(super) fn overflow(&self, sign: Operand) -> Operand {
        both(equal(self.x.sign.clone(), self.y.sign.clone()), unequal(sign, self.x.sign.clone()))
    }

    /// Its flags. They read the sum's `sign` where an output has it.
    pub fn flags(&self, sign: Option<Operand>) -> Vec<Flag> {
        let (width, sign) = (self.width(), sign.unwrap_or_else(|| self.sum_sign()));
        let (x, y) = (|| self.x.word.clone(), || self.y.word.clone());
        let overflow = || self.overflow(sign.clone());
        let carry = bit(self.sum(), width);
        let negated = self.subtracts.then(|| bit(x() + cut(plus(y(), self.carry.clone()), width), width));
        let mut flags = carries(carry.clone(), self.subtracts);
        flags.extend([
            FlagKind::NegatedCarry.of(negated.unwrap_or(carry)),
            FlagKind::SignedOverflow.of(overflow()),
            FlagKind::SignedUp.of(both(overflow(), sign.clone())),
            FlagKind::SignedDown.of(both(overflow(), not(sign.clone()))),
            FlagKind::TrueSign.of(sign.clone() ^ overflow()),
            FlagKind::Propagate.of((x() ^ y()).reduced(Reduction::All)),
            FlagKind::Propagate.of(or(x(), y()).reduced(Reduction::All)),
            FlagKind::Generate.of(bit(x() + y(), width)),
        ]);
        if width == 1 {
            flags.push(FlagKind::Generate.of(and(x(), y())));
        }
        let inner = (1..width).filter(|&place| place <= 8 || place + 1 == width || place * 2 == width);
        flags.extend(inner.map(|place| FlagKind::InnerCarry.of(bit(braced(self.sum()) ^ x() ^ y(), place))));
        flags
    }
}

/// The flags that follow from an adder's raw `carry`.
pub(super) fn carries(carry: Operand, subtracts: bool) -> Vec<Flag> {
    let (no_carry, zero) = (not(carry.clone()), number(0));
    let [up, down] = if subtracts { [zero, no_carry.clone()] } else { [carry.clone(), zero] };
    vec![
        FlagKind::Carry.of(carry),
        FlagKind::UnsignedOverflow.of(if subtracts { down.clone() } else { up.clone() }),
        FlagKind::UnsignedUp.of(up),
        FlagKind::UnsignedDown.of(down),
        FlagKind::NotCarry.of(no_carry),
    ]
}

impl Makings<'_> {
    /// The sign of the result, at the width of the operands.
    pub fn result_sign(&self) -> Operand {
        let width = self.inputs.width().min(self.result.len());
        self.output(width - 1..width)
    }

    /// The flags that any result can have.
    pub fn plain_flags(&self) -> Vec<Flag> {
        let mut flags = Vec::new();
        let mut widths = vec![self.inputs.width().min(self.result.len()), self.result.len()];
        widths.dedup();
        for width in widths {
            let (result, sign) = (|| self.output(0..width), || self.output(width - 1..width));
            flags.extend([
                FlagKind::Zero.of(equal(result(), number(0))),
                FlagKind::Negative.of(sign()),
                FlagKind::NotZero.of(unequal(result(), number(0))),
                FlagKind::Positive.of(both(not(sign()), unequal(result(), number(0)))),
                FlagKind::Positive.of(not(sign())),
                FlagKind::AllOnes.of(result().reduced(Reduction::All)),
                FlagKind::Parity.of(result().reduced(Reduction::Parity)),
                FlagKind::Parity.of(result().reduced(Reduction::NotParity)),
            ]);
        }
        flags.extend(self.comparisons());
        flags.extend([0, 1].map(|value| FlagKind::Constant.of(number(value))));
        flags
    }

    pub(super) fn comparisons(&self) -> Vec<Flag> {
        let [a, b, ..] = self.operands()[..] else { return Vec::new() };
        let mut flags =
            vec![FlagKind::Equal.of(equal(a.whole(), b.whole())), FlagKind::Unequal.of(unequal(a.whole(), b.whole()))];
        let orders = [
            (FlagKind::Less, Comparison::Less),
            (FlagKind::Greater, Comparison::Greater),
            (FlagKind::Less, Comparison::AtMost),
            (FlagKind::Greater, Comparison::AtLeast),
        ];
        for signed in [false, true] {
            flags.extend(orders.map(|(kind, order)| kind.of(a.read(signed).compared(order, b.read(signed)))));
        }
        flags
    }
}
