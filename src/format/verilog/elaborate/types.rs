//! What can be asked of a type: casts to it, and the system functions that measure it.

use super::super::ast::{Expr, Form};
use super::super::keywords;
use super::super::lexer::Symbol;
use super::Elaborator;
use super::scope::{Entity, Shape};
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::Bounds;

/// The system functions that [`Elaborator::measure`] answers.
pub(super) fn is_measure(function: &str) -> bool {
    matches!(function, "$bits" | "$size" | "$left" | "$right" | "$high" | "$low")
}

impl Elaborator<'_, '_> {
    /// The type of this name: a `typedef`, or a built-in one that no declaration hides.
    pub(super) fn named_type(&self, symbol: Symbol) -> Option<Shape> {
        match (self.scopes.get(symbol), self.text(symbol)) {
            (Some(Entity::Type(index)), _) => Some(self.scopes.types[index as usize].clone()),
            (Some(_), _) => None,
            (None, "logic" | "bit") => Some(Shape::default()),
            (None, word) => keywords::integer_type(word).map(|(width, signed)| Shape {
                dimensions: [Bounds::of(width.into())].into_iter().collect(),
                signed,
                ..Shape::integer()
            }),
        }
    }

    pub(super) fn as_type(&self, expr: &Expr) -> Option<Shape> {
        if let Form::Name(symbol) = expr.form { self.named_type(symbol) } else { None }
    }

    /// The width that a cast to `target` gives.
    pub(super) fn cast_width(&mut self, target: &Expr) -> Result<usize> {
        self.as_type(target).map_or_else(|| self.count(target), |shape| Ok(shape.bits(0)))
    }

    /// `$bits` of a type or a value, or a measure of the outermost dimension of a type or a variable.
    pub(super) fn measure(&mut self, function: &str, of: &Expr) -> Result<i64> {
        let shape = match self.as_type(of) {
            Some(shape) => shape,
            None if function == "$bits" => return Ok(self.size(of)?.width as i64),
            None => self.variable(of).map(|variable| self.scopes[variable].shape.clone())?,
        };
        if function == "$bits" {
            return Ok(shape.bits(0) as i64);
        }
        let single = || Diagnostic::at(of.span, format!("this is a single bit, and `{function}` needs a range"));
        let bounds = shape.dimensions.first().ok_or_else(single)?;
        Ok(match function {
            "$left" => bounds.msb.into(),
            "$right" => bounds.lsb.into(),
            "$high" => bounds.msb.max(bounds.lsb).into(),
            "$low" => bounds.msb.min(bounds.lsb).into(),
            _ => bounds.width() as i64,
        })
    }
}
