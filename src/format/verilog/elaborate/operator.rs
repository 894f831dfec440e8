//! Operators to gates. A bitwise one in an `assign` is a gate that the author drew; all else is inferred.

use smallvec::smallvec;

use super::super::ast::{Chain, Expr};
use super::constant::{self, is_constant, resized};
use super::size::is_comparison;
use super::{Elaborator, Word};
use crate::arith::operators;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::{GateKind, Net};

/// Arithmetic on any x is x throughout.
fn unknown(operands: [&[Net]; 2], width: usize) -> Option<Word> {
    operands.iter().any(|bits| bits.contains(&Net::X)).then(|| smallvec![Net::X; width])
}

impl Elaborator<'_, '_> {
    fn bitwise(&mut self, kind: GateKind, inputs: &[Net]) -> Net {
        if !self.flow.is_running() && inputs.iter().all(|net| net.constant().is_none()) {
            self.g.builder.stamp.inferred = false;
            let output = self.g.builder.gate(kind, inputs);
            self.g.builder.stamp.inferred = true;
            return output;
        }
        let (a, b) = (inputs[0], inputs[inputs.len() - 1]);
        let plain = match kind {
            GateKind::And => self.g.and(a, b),
            GateKind::Or => self.g.or(a, b),
            GateKind::Xor | GateKind::Xnor => self.g.xor(a, b),
            _ => a,
        };
        if kind.meaning().1 { self.g.not(plain) } else { plain }
    }

    pub(super) fn unary(
        &mut self,
        operator: &str,
        operand: &Expr,
        span: Span,
        width: usize,
        signed: bool,
    ) -> Result<Word> {
        let bits = if matches!(operator, "~" | "+" | "-") {
            self.value(operand, width, signed)?
        } else {
            self.alone(operand)?.0
        };
        self.at(span);
        let reduced = match operator {
            "+" => return Ok(bits),
            "-" => {
                return Ok(unknown([&bits, &[]], width).unwrap_or_else(|| operators::negate(&mut self.g, &bits).into()));
            }
            "~" => return Ok(bits.iter().map(|&bit| self.bitwise(GateKind::Not, &[bit])).collect()),
            "!" if bits.len() == 1 => return Ok(smallvec![self.bitwise(GateKind::Not, &bits)]),
            "&" | "~&" => self.g.all(&bits),
            "|" | "~|" | "!" => self.g.any(&bits),
            _ => self.g.tree(&bits, false, |g, a, b| g.xor(a, b)),
        };
        Ok(smallvec![if matches!(operator, "&" | "|" | "^") { reduced } else { self.g.not(reduced) }])
    }

    pub(super) fn chain(&mut self, chain: &Chain, width: usize, signed: bool) -> Result<Word> {
        match chain.rest[0].0 {
            "&&" | "||" => self.logical(chain),
            "+" | "-" => self.sum(chain, width, signed),
            operator if is_comparison(operator) => self.comparisons(chain),
            _ => {
                chain.rest.iter().try_fold(self.value(&chain.first, width, signed)?, |a, (operator, span, operand)| {
                    let stands_alone = matches!(*operator, "<<" | ">>" | "<<<" | ">>>" | "**");
                    let b =
                        if stands_alone { self.alone(operand)? } else { (self.value(operand, width, signed)?, signed) };
                    self.at(*span);
                    self.binary(operator, *span, (&a, signed), (&b.0, b.1))
                })
            }
        }
    }

    fn binary(
        &mut self,
        operator: &str,
        span: Span,
        (a, signed): (&[Net], bool),
        (b, b_signed): (&[Net], bool),
    ) -> Result<Word> {
        let is_shift = matches!(operator, "<<" | ">>" | "<<<" | ">>>");
        let kind = match operator {
            "&" => GateKind::And,
            "|" => GateKind::Or,
            "^" => GateKind::Xor,
            "~^" | "^~" => GateKind::Xnor,
            _ if let Some(unknown) = unknown([if is_shift { &[] } else { a }, b], a.len()) => return Ok(unknown),
            _ if is_shift => {
                self.design.spend(a.len() * 100, span)?;
                let fill = a.last().copied().filter(|_| signed && operator == ">>>").unwrap_or(Net::ZERO);
                let g = &mut self.g;
                return Ok(if operator.starts_with('<') {
                    operators::shift_left(g, a, b)
                } else {
                    operators::shift_right(g, a, b, fill)
                }
                .into());
            }
            _ if is_constant(a) && is_constant(b) => {
                let rounds = if operator == "**" { b.len() } else { 1 };
                self.design.spend((500 + a.len() * a.len() / 2000).saturating_mul(rounds), span)?;
                return Ok(constant::arithmetic(operator, (a, signed), (b, b_signed)));
            }
            "*" => return Ok(operators::multiply(&mut self.g, a, b).into()),
            "**" if b_signed && b.last() != Some(&Net::ZERO) => {
                return Err(Diagnostic::at(span, "`**` with an exponent that can be negative is not supported"));
            }
            "**" => {
                let products = 2 * operators::significant(b).len();
                self.design.spend((60 * a.len() * a.len()).saturating_mul(products), span)?;
                return Ok(operators::power(&mut self.g, a, b).into());
            }
            _ => {
                let [rows, columns] = [a, b].map(|bits| operators::significant(bits).len() + 4);
                self.design.spend((500 * rows).saturating_mul(columns) + 500 * a.len(), span)?;
                let [quotient, remainder] = operators::divide(&mut self.g, a, b, signed);
                return Ok(if operator == "/" { quotient } else { remainder }.into());
            }
        };
        Ok(a.iter().zip(b).map(|(&a, &b)| self.bitwise(kind, &[a, b])).collect())
    }

    /// An operand after one that decides is never built, so that `i > 0 && c[i - 1]` earns no warning.
    fn logical(&mut self, chain: &Chain) -> Result<Word> {
        let (kind, deciding) =
            if chain.rest[0].0 == "&&" { (GateKind::And, Net::ZERO) } else { (GateKind::Or, Net::ONE) };
        let mut result = self.truth(&chain.first)?;
        for (_, span, operand) in &chain.rest {
            if result != deciding {
                let next = self.truth(operand)?;
                self.at(*span);
                result = self.bitwise(kind, &[result, next]);
            }
        }
        Ok(smallvec![result])
    }

    /// The one-bit last term of `a + b + cin` or `a - b - bin` becomes the carry-in of the adder before it.
    fn sum(&mut self, chain: &Chain, width: usize, signed: bool) -> Result<Word> {
        let mut total = self.value(&chain.first, width, signed)?;
        let (mut rest, mut ahead) = (chain.rest.iter().peekable(), None);
        while let Some((operator, span, operand)) = rest.next() {
            let term = ahead.take().map_or_else(|| self.value(operand, width, signed), Ok)?;
            let mut carry = Net::ZERO;
            if let Some((_, _, next)) = rest.peek().filter(|next| next.0 == *operator) {
                let next = self.value(next, width, signed)?;
                match next.split_first() {
                    Some((&low, high)) if low != Net::X && high.iter().all(|&bit| bit == Net::ZERO) => {
                        (carry, _) = (low, rest.next())
                    }
                    _ => ahead = Some(next),
                }
            }
            self.design.spend(60 * width, *span)?;
            self.at(*span);
            let work = if *operator == "+" { operators::add } else { operators::subtract };
            total = unknown([&total, &term], width).unwrap_or_else(|| work(&mut self.g, &total, &term, carry).0.into());
        }
        Ok(total)
    }

    fn comparisons(&mut self, chain: &Chain) -> Result<Word> {
        let mut result = Word::new();
        for (operator, span, operand) in &chain.rest {
            let size = self.size(operand)?;
            let (a, signed) = if result.is_empty() {
                let size = size.with(self.size(&chain.first)?);
                (self.value(&chain.first, size.width, size.signed)?, size.signed)
            } else {
                (resized(result, size.width.max(1), false), false)
            };
            let b = self.value(operand, a.len(), signed)?;
            self.design.spend(60 * a.len(), *span)?;
            self.at(*span);
            let plain = match *operator {
                "===" | "!==" => self.identical(&a, &b),
                "==" | "!=" => operators::differ(&mut self.g, &a, &b),
                _ if unknown([&a, &b], 1).is_some() => Net::X,
                "<" | ">=" => operators::less(&mut self.g, &a, &b, signed),
                _ => operators::less(&mut self.g, &b, &a, signed),
            };
            result = smallvec![if matches!(*operator, "!==" | "==" | ">=" | "<=") { self.g.not(plain) } else { plain }];
        }
        Ok(result)
    }

    /// `a === b`, for hardware: no signal is ever identical to x.
    pub(super) fn identical(&mut self, a: &[Net], b: &[Net]) -> Net {
        if a.iter().zip(b).any(|(&a, &b)| (a == Net::X) != (b == Net::X)) {
            return Net::ZERO;
        }
        let (a, b): (Word, Word) = a.iter().zip(b).filter(|(a, _)| **a != Net::X).map(|(&a, &b)| (a, b)).unzip();
        let differs = operators::differ(&mut self.g, &a, &b);
        self.g.not(differs)
    }
}
