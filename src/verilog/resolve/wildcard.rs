//! Digits that match anything: z in a parameter, `==?` and `inside`.

use std::rc::Rc;

use super::super::ast::{Expr, Inside, Range};
use super::super::operand::{Operand, joint};
use super::Resolver;
use crate::diagnostic::{Result, Span};
use crate::netlist::Net;
use crate::rtl;
use crate::rtl::{
    Comparison, Connective, Digit, Extension, Form, Operator, Place, Shape, Step, Storage, Type, VariableId,
};

fn has_z(value: &rtl::Expr) -> bool {
    value.any(&|inner| matches!(&inner.form, Form::Digits(digits) if digits.contains(&Digit::Z)))
}

fn digit(net: Net) -> Digit {
    if net == Net::X { Digit::X } else { Digit::from(net == Net::ONE) }
}

pub(super) fn extended(mut digits: Vec<Digit>, width: usize, signed: bool) -> Vec<Digit> {
    let fill = digits.last().copied().filter(|_| signed).unwrap_or(Digit::Zero);
    digits.resize(width, fill);
    digits
}

impl<'a> Resolver<'_, 'a, '_> {
    /// The value of a constant, in which a z stays a z as long as no operator works on it.
    pub(super) fn digits(&mut self, value: &rtl::Expr) -> Result<Vec<Digit>> {
        let width = value.ty.width;
        Ok(match &value.form {
            _ if !has_z(value) => self.evaluate(value)?.into_iter().map(digit).collect(),
            Form::Digits(digits) => digits.to_vec(),
            Form::Extend(extension, inner) => extended(self.digits(inner)?, width, *extension == Extension::Sign),
            Form::Cast(inner) => extended(self.digits(inner)?, width, false),
            Form::Repeat(inner) => self.digits(inner)?.into_iter().cycle().take(width).collect(),
            Form::Concatenation(parts) => {
                let mut digits = Vec::with_capacity(width);
                for part in parts {
                    digits.extend(self.digits(part)?);
                }
                digits
            }
            _ => self.evaluate(value)?.into_iter().map(digit).collect(),
        })
    }

    /// A variable's bits cannot be z, so a parameter that has any gets a second one that says which they are.
    pub(super) fn mark_z(&mut self, digits: &[Digit], shape: &Shape, span: Span) -> Option<VariableId> {
        let marks = || Rc::new(digits.iter().map(|&digit| Net::from(digit == Digit::Z)).collect());
        digits.contains(&Digit::Z).then(|| self.rtl.module.declare("", span, shape.clone(), Storage::Constant(marks())))
    }

    /// What is read at a place in a parameter.
    pub(super) fn constant_with_z(&mut self, place: Place, ty: Type, span: Span) -> Result<rtl::Expr> {
        let read = |place: Place| rtl::Expr { form: Form::Read(place), ty, span };
        let Some(&marks) = self.front.scopes.z_marks.get(&place.variable) else { return Ok(read(place)) };
        let marks = self.evaluate(&read(Place { variable: marks, ..place.clone() }))?;
        let bits = self.evaluate(&read(place))?;
        let digits =
            bits.into_iter().zip(marks).map(|(bit, mark)| if mark == Net::ONE { Digit::Z } else { digit(bit) });
        Ok(rtl::Expr { form: Form::Digits(digits.collect()), ty, span })
    }

    /// `left ==? right`, or `!=?`: a plain comparison of the bits where the right side has no constant x or z.
    pub(super) fn wildcard(&mut self, left: Operand, step: Step<Comparison, Operand>) -> Result<Operand> {
        let Step { operator, span, operand } = step;
        let ty = joint(left.ty(), operand.ty());
        self.spend(10 * ty.width, span)?;
        let mut counts = Vec::new();
        let right = self.without_wildcards(operand.settled(ty), &mut counts)?;
        let mut left = Operand::sized(left.settled(ty).cast(ty));
        if counts.contains(&Net::ZERO) {
            let mask = Operand::sized(rtl::Expr::constant(&counts, ty.signed, span));
            left = left.then(Step { operator: Operator::And, span, operand: mask });
        }
        Ok(left.compared_at(Step { operator, span, operand: Operand::sized(right.cast(ty)) }))
    }

    /// `value` with 0 for each wildcard. Adds to `counts` a 0 for each of those, and a 1 for each other bit.
    fn without_wildcards(&mut self, value: rtl::Expr, counts: &mut Vec<Net>) -> Result<rtl::Expr> {
        let rtl::Expr { ty, span, .. } = value;
        let has_call = value.any(&|inner| matches!(inner.form, Form::Call(..)));
        if self.rtl.module.is_constant(&value) && !has_call {
            let digits = self.digits(&value)?;
            counts.extend(digits.iter().map(|digit| Net::from(matches!(digit, Digit::Zero | Digit::One))));
            let form = Form::Digits(digits.into_iter().map(|digit| Digit::from(digit == Digit::One)).collect());
            return Ok(rtl::Expr { form, ty, span });
        }
        let end = counts.len() + ty.width;
        let mut fill = Net::ONE;
        let form = match value.form {
            Form::Concatenation(parts) => {
                let parts = parts.into_iter().map(|part| self.without_wildcards(part, counts));
                Form::Concatenation(parts.collect::<Result<_>>()?)
            }
            Form::Extend(extension, inner) => {
                let inner = self.without_wildcards(*inner, counts)?;
                fill = counts.last().copied().filter(|_| extension == Extension::Sign).unwrap_or(Net::ONE);
                Form::Extend(extension, Box::new(inner))
            }
            other => other,
        };
        counts.resize(end, fill);
        Ok(rtl::Expr { form, ty, span })
    }

    pub(super) fn inside(&mut self, inside: &'a Inside, span: Span) -> Result<Operand> {
        let mut tests = Vec::new();
        for Range { first, second } in &inside.members {
            match second {
                Some(second) => {
                    let from = self.compared(&inside.subject, Comparison::AtLeast, first)?;
                    let to = self.compared(&inside.subject, Comparison::AtMost, second)?;
                    let both = vec![Step { operator: Connective::And, span: first.span, operand: to.alone() }];
                    tests.push(Operand::logical(from.alone(), both));
                }
                None => {
                    for operand in self.elements(first)? {
                        let subject = self.operand(&inside.subject)?;
                        tests.push(
                            self.wildcard(subject, Step { operator: Comparison::Equal, span: first.span, operand })?,
                        );
                    }
                }
            }
        }
        Ok(Operand::concatenation(tests).at(span).reduced(rtl::Reduction::Any))
    }

    fn compared(&mut self, subject: &'a Expr, operator: Comparison, bound: &'a Expr) -> Result<Operand> {
        let step = Step { operator, span: bound.span, operand: self.operand(bound)? };
        Ok(self.operand(subject)?.compared_at(step))
    }

    /// Each element of an unpacked array, or else the one value.
    fn elements(&mut self, expr: &'a Expr) -> Result<Vec<Operand>> {
        let Some(array) = self.array_layout(expr) else {
            return Ok(vec![self.operand(expr)?]);
        };
        let ty = array.element(array.shape.unpacked.into()).ty();
        let mut elements = Vec::new();
        for start in (0..array.bits()).step_by(ty.width) {
            self.spend(10 * array.bits(), expr.span)?;
            let first = Operand::number(start as i32);
            elements.push(self.flattened(expr)?.bits_from(first, ty, expr.span));
        }
        Ok(elements)
    }
}
