//! Shifts and rotations.

use super::super::operators::{Infix, Shift};
use super::super::types::{Family, Type};
use super::super::value::{self, Value, binary, either, integer, top_bit, unary, with_sign};
use super::Resolver;
use super::operator::undefined;
use crate::diagnostic::{Result, Span};
use crate::rtl;
use crate::rtl::{Expr, Operator, Unary};

impl Resolver<'_, '_, '_, '_> {
    /// As an operator does it, for which a negative count goes the other way.
    pub(super) fn shift(&mut self, value: Value, shift: Shift, span: Span, count: Value) -> Result<Value> {
        let (Some(array), Type::Integer(counts)) = (value.ty.as_vector(), &count.ty) else {
            return Err(undefined(Infix::Shift(shift).spelling(), span, &[&value, &count]));
        };
        let is_number = matches!(array.family, Family::Unsigned | Family::Signed);
        let ty = if is_number { Type::vector(array.family, array.length()) } else { value.ty.clone() };
        // A `std_logic_vector` has `sla` and `sra` only as an unsigned number. On others they repeat the bit at the end.
        let is_number = is_number || (array.family == Family::Plain && array.element == Type::Logic);
        let one_way = |this: &mut Self, bits: Expr, shift: Shift, count: Expr| match shift {
            Shift::LeftArithmetic if !is_number && bits.ty.width > 0 => this.repeating_low_bit(bits, span, count),
            Shift::RightArithmetic if !is_number => {
                with_sign(this.shifted(with_sign(bits, true), shift, span, count), false)
            }
            _ => this.shifted(bits, shift, span, count),
        };
        let expr = match self.fixed(&count.expr) {
            Some(back) if back < 0 => {
                one_way(self, value.expr, shift.opposite(), unary(Unary::Negate, span, count.expr))
            }
            None if counts.low() < 0 => self.shared([value.expr, count.expr], |this, [bits, count]| {
                let back = one_way(this, bits.clone(), shift.opposite(), unary(Unary::Negate, span, count.clone()));
                either(top_bit(count.clone()), back, one_way(this, bits, shift, count))
            }),
            _ => one_way(self, value.expr, shift, count.expr),
        };
        Ok(Value::new(expr, ty))
    }

    /// By a count that is not negative. An arithmetic shift to the right keeps the sign, if `bits` have one.
    pub(super) fn shifted(&mut self, bits: Expr, shift: Shift, span: Span, count: Expr) -> Expr {
        let ty = bits.ty;
        match shift {
            _ if ty.width == 0 => bits,
            Shift::Left | Shift::LeftArithmetic => binary(bits, Operator::ShiftLeft, span, count),
            Shift::Right => binary(bits, Operator::ShiftRight, span, count),
            Shift::RightArithmetic => binary(bits, Operator::ShiftRightArithmetic, span, count),
            Shift::RotateLeft | Shift::RotateRight => {
                let length = integer(ty.width as i64, span);
                let count = self.modulo(count, span, length.clone());
                let twice = value::repeated(bits, 2);
                match shift {
                    Shift::RotateRight => value::bits_of(twice, count, ty.width).cast(ty),
                    _ => value::bits_of(binary(twice, Operator::ShiftLeft, span, count), length, ty.width).cast(ty),
                }
            }
        }
    }

    fn repeating_low_bit(&mut self, bits: Expr, span: Span, count: Expr) -> Expr {
        self.shared([bits], |_, [bits]| {
            // A shift fills with 0, so the bits are flipped around it wherever the fill should be 1.
            let fill = value::repeated(bits.clone().cast(rtl::Type::BIT), bits.ty.width);
            let flipped = binary(bits, Operator::Xor, span, fill.clone());
            binary(binary(flipped, Operator::ShiftLeft, span, count), Operator::Xor, span, fill)
        })
    }
}
