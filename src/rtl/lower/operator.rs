//! Operators to gates. A bitwise one outside any procedure is a gate that the author drew; all else is inferred.

use smallvec::smallvec;

use super::{Front, Lowering};
use crate::arith::operators;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::{GateKind, Net};
use crate::rtl::constant::{self, Number, is_constant};
use crate::rtl::{Chain, Compare, Comparison, Connective, Logical, Operator, Reduction, Unary, Word};

/// Arithmetic on any x is x throughout.
fn has_x(bits: &[Net]) -> bool {
    bits.contains(&Net::X)
}

/// The low bit of a value that is 0 or 1.
fn single_bit(bits: &[Net]) -> Option<Net> {
    let (&low, high) = bits.split_first()?;
    (low != Net::X && high.iter().all(|&bit| bit == Net::ZERO)).then_some(low)
}

impl Lowering<'_> {
    fn bitwise(&mut self, kind: GateKind, inputs: &[Net]) -> Net {
        if !self.flow.is_running() && inputs.iter().all(|net| net.constant().is_none()) {
            self.g.builder.stamp.inferred = false;
            let output = self.g.builder.gate(kind, inputs);
            self.g.builder.stamp.inferred = true;
            return output;
        }
        let (a, b) = (inputs[0], inputs[inputs.len() - 1]);
        let plain = match kind {
            GateKind::And | GateKind::Nand => self.g.and(a, b),
            GateKind::Or | GateKind::Nor => self.g.or(a, b),
            GateKind::Xor | GateKind::Xnor => self.g.xor(a, b),
            _ => a,
        };
        if kind.meaning().1 { self.g.not(plain) } else { plain }
    }

    pub(super) fn unary(&mut self, operator: Unary, bits: &[Net]) -> Word {
        match operator {
            Unary::Not => bits.iter().map(|&bit| self.bitwise(GateKind::Not, &[bit])).collect(),
            Unary::ClearX => bits.iter().map(|&bit| if bit == Net::X { Net::ZERO } else { bit }).collect(),
            Unary::Negate if has_x(bits) => smallvec![Net::X; bits.len()],
            Unary::Negate => operators::negate(&mut self.g, bits).into(),
        }
    }

    pub(super) fn reduce(&mut self, reduction: Reduction, bits: &[Net]) -> Net {
        let plain = match reduction {
            Reduction::IsZero if bits.len() == 1 => return self.bitwise(GateKind::Not, bits),
            Reduction::All | Reduction::NotAll => self.g.all(bits),
            Reduction::Any | Reduction::NotAny | Reduction::IsZero => self.g.any(bits),
            Reduction::Parity | Reduction::NotParity => self.g.tree(bits, false, |g, a, b| g.xor(a, b)),
        };
        if matches!(reduction, Reduction::All | Reduction::Any | Reduction::Parity) { plain } else { self.g.not(plain) }
    }

    pub(super) fn chain(&mut self, front: &mut dyn Front, chain: &Chain) -> Result<Word> {
        let mut total = self.value(front, &chain.first)?;
        let mut steps = chain.steps.iter().peekable();
        let mut built_ahead: Option<Word> = None;
        while let Some(step) = steps.next() {
            let operand = match built_ahead.take() {
                Some(operand) => operand,
                None => self.value(front, &step.operand)?,
            };
            // The one-bit last term of `a + b + cin` or `a - b - bin` becomes the carry-in of the adder before it.
            let mut carry = Net::ZERO;
            if matches!(step.operator, Operator::Add | Operator::Subtract)
                && let Some(next) = steps.peek().filter(|next| next.operator == step.operator)
            {
                let term = self.value(front, &next.operand)?;
                if let Some(bit) = single_bit(&term) {
                    carry = bit;
                    steps.next();
                } else {
                    built_ahead = Some(term);
                }
            }
            self.at(step.span);
            let a = Number { bits: &total, signed: chain.first.ty.signed };
            let b = Number { bits: &operand, signed: step.operand.ty.signed };
            total = self.binary(step.operator, a, b, carry, step.span)?;
        }
        Ok(total)
    }

    fn binary(&mut self, operator: Operator, a: Number, b: Number, carry: Net, span: Span) -> Result<Word> {
        let width = a.bits.len();
        let mut gates =
            |kind: GateKind| a.bits.iter().zip(b.bits).map(|(&a, &b)| self.bitwise(kind, &[a, b])).collect();
        Ok(match operator {
            Operator::And => gates(GateKind::And),
            Operator::Or => gates(GateKind::Or),
            Operator::Xor => gates(GateKind::Xor),
            Operator::Xnor => gates(GateKind::Xnor),
            Operator::Nand => gates(GateKind::Nand),
            Operator::Nor => gates(GateKind::Nor),
            _ if has_x(b.bits) || (has_x(a.bits) && !operator.is_shift()) => smallvec![Net::X; width],
            Operator::Add | Operator::Subtract => {
                self.spend(60 * width, span)?;
                let work = if operator == Operator::Add { operators::add } else { operators::subtract };
                let (bits, _carry) = work(&mut self.g, a.bits, b.bits, carry);
                bits.into()
            }
            Operator::ShiftLeft => {
                self.spend(100 * width, span)?;
                operators::shift_left(&mut self.g, a.bits, b.bits).into()
            }
            Operator::ShiftRight | Operator::ShiftRightArithmetic => {
                self.spend(100 * width, span)?;
                let sign = a.bits.last().copied().filter(|_| a.signed && operator == Operator::ShiftRightArithmetic);
                operators::shift_right(&mut self.g, a.bits, b.bits, sign.unwrap_or(Net::ZERO)).into()
            }
            _ if is_constant(a.bits) && is_constant(b.bits) => {
                let rounds = if operator == Operator::Power { b.bits.len() } else { 1 };
                self.spend((500 + width * width / 2000).saturating_mul(rounds), span)?;
                constant::arithmetic(operator, a, b)
            }
            Operator::Multiply => operators::multiply(&mut self.g, a.bits, b.bits).into(),
            Operator::Power if b.signed && b.bits.last() != Some(&Net::ZERO) => {
                return Err(Diagnostic::unsupported(
                    span,
                    "`**` with an exponent that can be negative is not supported",
                ));
            }
            Operator::Power => {
                let products = 2 * operators::significant(b.bits).len();
                self.spend((60 * width * width).saturating_mul(products), span)?;
                operators::power(&mut self.g, a.bits, b.bits).into()
            }
            Operator::Divide | Operator::Remainder => {
                let [rows, columns] = [a.bits, b.bits].map(|bits| operators::significant(bits).len() + 4);
                self.spend((500 * rows).saturating_mul(columns) + 500 * width, span)?;
                let [quotient, remainder] = operators::divide(&mut self.g, a.bits, b.bits, a.signed);
                if operator == Operator::Divide { quotient.into() } else { remainder.into() }
            }
        })
    }

    /// An operand after one that decides is never built, so that `i > 0 && c[i - 1]` earns no warning.
    pub(super) fn logical(&mut self, front: &mut dyn Front, logical: &Logical) -> Result<Net> {
        let mut result = self.truth(front, &logical.first)?;
        for step in &logical.steps {
            let (kind, deciding) = match step.operator {
                Connective::And => (GateKind::And, Net::ZERO),
                Connective::Or => (GateKind::Or, Net::ONE),
            };
            if result != deciding {
                let next = self.truth(front, &step.operand)?;
                self.at(step.span);
                result = self.bitwise(kind, &[result, next]);
            }
        }
        Ok(result)
    }

    pub(super) fn compare(&mut self, front: &mut dyn Front, Compare { first, step }: &Compare) -> Result<Net> {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Identical, Less, NotIdentical, Unequal};
        let a = self.value(front, first)?;
        let b = self.value(front, &step.operand)?;
        self.spend(60 * a.len(), step.span)?;
        self.at(step.span);
        let plain = match step.operator {
            Identical | NotIdentical => self.exactly_identical(&a, &b, step.span),
            Equal | Unequal => operators::differ(&mut self.g, &a, &b),
            _ if has_x(&a) || has_x(&b) => Net::X,
            Less | AtLeast => operators::less(&mut self.g, &a, &b, first.ty.signed),
            Greater | AtMost => operators::less(&mut self.g, &b, &a, first.ty.signed),
        };
        Ok(if matches!(step.operator, NotIdentical | Equal | AtLeast | AtMost) { self.g.not(plain) } else { plain })
    }
}
