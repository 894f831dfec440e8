//! The functions that the language provides, and streams.

use super::super::ast::{Call, Expr, Stream};
use super::super::operand::Operand;
use super::Resolver;
use super::late::Timing;
use super::types::Measure;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::{Bounds, Net};
use crate::rtl;
use crate::rtl::{
    Comparison, Lifetime, Lowering, Operator, Place, Reduction, Routine, Shape, Statement, Step, Storage, Type,
    VariableId,
};

#[derive(Clone, Copy)]
pub(super) enum System {
    Sign {
        signed: bool,
    },
    Clog2,
    Measure(Measure),
    CountOnes,
    /// How the count of ones compares with 1.
    Hot(Comparison),
    IsUnknown,
}

impl System {
    pub fn named(name: &str) -> Option<System> {
        Some(match name {
            "$signed" => System::Sign { signed: true },
            "$unsigned" => System::Sign { signed: false },
            "$clog2" => System::Clog2,
            "$bits" => System::Measure(Measure::Bits),
            "$dimensions" => System::Measure(Measure::Dimensions),
            "$size" => System::Measure(Measure::Size),
            "$left" => System::Measure(Measure::Left),
            "$right" => System::Measure(Measure::Right),
            "$high" => System::Measure(Measure::High),
            "$low" => System::Measure(Measure::Low),
            "$increment" => System::Measure(Measure::Increment),
            "$countones" => System::CountOnes,
            "$onehot" => System::Hot(Comparison::Equal),
            "$onehot0" => System::Hot(Comparison::AtMost),
            "$isunknown" => System::IsUnknown,
            _ => return None,
        })
    }

    /// None if it depends on the argument.
    pub fn result_type(self) -> Option<Type> {
        match self {
            System::Sign { .. } => None,
            System::Clog2 | System::Measure(_) | System::CountOnes => Some(Type::INTEGER),
            System::Hot(_) | System::IsUnknown => Some(Type::BIT),
        }
    }
}

pub(super) fn integer(value: i64, span: Span) -> Operand {
    Operand::loose(rtl::Expr::integer(value, Type::INTEGER, span))
}

/// So many bits of a variable, from this one up.
fn slice(variable: VariableId, start: usize, length: usize, span: Span) -> Operand {
    let select = rtl::Select { index: integer(start as i64, span).alone(), length, below: 0, within: None, span };
    let form = rtl::Form::Read(Place { variable, selects: Box::new([select]) });
    Operand::sized(rtl::Expr { form, ty: Type::unsigned(length), span })
}

/// A balanced sum of some bits of a variable, no wider than it must be.
fn ones_among(variable: VariableId, bits: std::ops::Range<usize>, span: Span) -> Operand {
    if bits.len() == 1 {
        return slice(variable, bits.start, 1, span);
    }
    let middle = bits.start + bits.len() / 2;
    let ty = Type::unsigned(bits.len().ilog2() as usize + 1);
    let operand = ones_among(variable, middle..bits.end, span);
    ones_among(variable, bits.start..middle, span).then(Step { operator: Operator::Add, span, operand }).cast(ty)
}

impl<'a> Resolver<'_, 'a, '_> {
    pub(super) fn system_function(&mut self, call: &'a Call) -> Result<Operand> {
        let text = self.text(call.name.symbol);
        let span = call.name.span;
        let function =
            System::named(text).ok_or_else(|| Diagnostic::unsupported(span, format!("`{text}` is not supported")))?;
        let (argument, dimension) = match (&call.arguments[..], function) {
            ([argument], _) if call.named.is_empty() => (argument, None),
            ([argument, dimension], System::Measure(_)) if call.named.is_empty() => (argument, Some(dimension)),
            _ => return Err(Diagnostic::at(span, format!("`{text}` is supported with one argument"))),
        };
        Ok(match function {
            System::Sign { signed } => self.operand(argument)?.with_sign(signed),
            System::Measure(measure) => integer(self.measure(measure, argument, dimension)?, span),
            System::Clog2 => {
                let count = self.alone(argument)?;
                let bits = rtl::clog2(&self.evaluate(&count)?);
                integer(bits.ok_or_else(|| Lowering::not_constant(argument.span))?, span)
            }
            System::CountOnes => self.count_ones(argument, span)?,
            System::Hot(operator) => {
                self.count_ones(argument, span)?.compared_at(Step { operator, span, operand: integer(1, span) })
            }
            System::IsUnknown => {
                let operand = Operand::sized(rtl::Expr::constant(&[Net::X], false, span));
                let parity = self.flattened(argument)?.reduced(Reduction::Parity);
                parity.compared_at(Step { operator: Comparison::Identical, span, operand })
            }
        })
    }

    fn count_ones(&mut self, argument: &'a Expr, span: Span) -> Result<Operand> {
        let value = self.flattened(argument)?.alone();
        let bits = 0..value.ty.width;
        let count =
            self.through_variable(value, span, |variable| ones_among(variable, bits, span).cast(Type::INTEGER))?;
        Ok(Operand::loose(count))
    }

    pub(super) fn stream(&mut self, stream: &'a Stream, span: Span) -> Result<Operand> {
        let parts: Vec<Operand> = stream.parts.iter().map(|part| self.flattened(part)).collect::<Result<_>>()?;
        let whole = Operand::concatenation(parts).at(span);
        if !stream.reverses {
            return Ok(whole);
        }
        let size = match &stream.slice {
            Some(slice) if let Some(layout) = self.as_type(slice)? => layout.bits(),
            Some(slice) => self.count(slice)?,
            None => 1,
        };
        if size == 0 {
            return Err(Diagnostic::at(span, "the slices of a stream have at least one bit"));
        }
        let width = whole.ty().width;
        let reversed = |variable: VariableId| {
            let slices = (0..width).step_by(size).map(|start| slice(variable, start, size.min(width - start), span));
            Operand::concatenation(slices).at(span)
        };
        self.through_variable(whole.alone(), span, reversed).map(Operand::sized)
    }

    /// What `body` makes of a variable that holds `value`. Only a variable can be read in pieces and built once, so
    /// this is a call of a function that has no name.
    fn through_variable(
        &mut self,
        value: rtl::Expr,
        span: Span,
        body: impl FnOnce(VariableId) -> Operand,
    ) -> Result<rtl::Expr> {
        if self.front.timing == Timing::Final {
            return Err(Diagnostic::unsupported(span, "this is not supported in a spec"));
        }
        if value.ty.width == 0 {
            return Err(Diagnostic::at(span, "this has no bits to work on"));
        }
        self.spend(value.ty.width.saturating_mul(500), span)?;
        let lifetime = Lifetime::Automatic;
        let mut local = |width: usize| {
            self.rtl.module.declare("", span, Shape::bus(Some(Bounds::of(width))), Storage::Local(lifetime))
        };
        let formal = local(value.ty.width);
        let returned = body(formal).alone();
        let ty = returned.ty;
        let result = Some(local(ty.width));
        let body = Statement::Return(Box::new(returned)).into();
        let routine =
            self.rtl.module.define(Routine { name: String::new(), lifetime, formals: vec![formal], result, body });
        Ok(rtl::Expr { form: rtl::Form::Call(routine, Box::new([value])), ty, span })
    }
}
