//! Types: the shapes that they give, and the system functions that measure them.

use super::super::ast::{Expr, Form, Name, Range, Type};
use super::super::keywords::IntegerType;
use super::super::lexer::Symbol;
use super::Resolver;
use super::scope::Entity;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits;
use crate::netlist::Bounds;
use crate::rtl::{self, Shape};

/// What a system function asks of a type or a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Bits,
    Size,
    Left,
    Right,
    High,
    Low,
}

impl<'a> Resolver<'_, 'a, '_> {
    /// The shape of `name`, where it is declared with this type and these dimensions after it.
    pub(super) fn shape(&mut self, name: Name, of: Option<&'a Type>, unpacked: &'a [Range]) -> Result<Shape> {
        let mut shape = Shape::default();
        let mut dimensions = Vec::new();
        for range in unpacked.iter().chain(of.iter().flat_map(|of| &of.packed)) {
            dimensions.push(self.bounds(range)?);
        }
        if let Some(of) = of {
            shape = self.element(of)?;
            dimensions.extend(&shape.dimensions);
        }
        if dimensions.len() > limits::NESTING {
            return Err(Diagnostic::past_limit(
                name.span,
                format!("this has more than {} dimensions", limits::NESTING),
            ));
        }
        shape.dimensions = dimensions.into();
        shape.unpacked = unpacked.len() as u16;
        if shape.bits(unpacked.len()) > limits::BUS_BITS || shape.bits(0) > limits::GATES {
            let bus = words::grouped(limits::BUS_BITS);
            let array = words::grouped(limits::GATES);
            let message = format!("this is past the limit of {bus} bits in a bus or {array} in an array");
            return Err(Diagnostic::past_limit(name.span, message));
        }
        self.spend(200 + 20 * shape.bits(0), name.span)?;
        Ok(shape)
    }

    /// A type without the ranges that are written after it.
    fn element(&self, of: &Type) -> Result<Shape> {
        let Some(named) = of.named else {
            let width = of.fixed.filter(|_| of.packed.is_empty());
            return Ok(Shape {
                signed: of.signed,
                two_state: of.two_state,
                is_integer: width.is_some_and(|width| width > 1),
                ..Shape::bus(width.map(|width| Bounds::of(width.into())))
            });
        };
        let element = self.named_type(named.symbol).ok_or_else(|| self.undeclared(named))?;
        if element.signed && !of.packed.is_empty() {
            return Err(Diagnostic::unsupported(named.span, "a packed array of a signed type is not supported"));
        }
        Ok(element)
    }

    /// The type of this name: a `typedef`, or a built-in one that no declaration hides.
    fn named_type(&self, symbol: Symbol) -> Option<Shape> {
        match (self.front.scopes.get(symbol), self.text(symbol)) {
            (Some(Entity::Type(index)), _) => Some(self.front.scopes.types[index as usize].clone()),
            (Some(_), _) => None,
            (None, word @ ("logic" | "bit")) => Some(Shape { two_state: word == "bit", ..Shape::default() }),
            (None, word) => IntegerType::named(word).map(|IntegerType { width, signed, two_state }| Shape {
                two_state,
                ..Shape::integer(rtl::Type { width: width.into(), signed })
            }),
        }
    }

    pub(super) fn as_type(&self, expr: &Expr) -> Option<Shape> {
        if let Form::Name(symbol) = expr.form { self.named_type(symbol) } else { None }
    }

    /// The bits of a type or a value, or a measure of the outermost dimension of a type or a variable.
    pub(super) fn measure(&mut self, measure: Measure, of: &'a Expr) -> Result<i64> {
        let shape = match self.as_type(of) {
            Some(shape) => shape,
            None if measure == Measure::Bits => return Ok(self.operand(of)?.ty().width as i64),
            None => self.variable(of).map(|variable| self.rtl.module[variable].shape.clone())?,
        };
        let single = || Diagnostic::at(of.span, "this is a single bit, so it has no range to measure");
        let outermost = shape.dimensions.first().copied().ok_or_else(single);
        Ok(match measure {
            Measure::Bits => shape.bits(0) as i64,
            Measure::Size => outermost?.width() as i64,
            Measure::Left => outermost?.msb.into(),
            Measure::Right => outermost?.lsb.into(),
            Measure::High => outermost.map(|bounds| bounds.msb.max(bounds.lsb))?.into(),
            Measure::Low => outermost.map(|bounds| bounds.msb.min(bounds.lsb))?.into(),
        })
    }
}
