//! Subtypes, ranges and the definitions of types.

use std::rc::Rc;

use super::super::ast::{Definition, Expr, Form, Name, Object};
use super::super::range::Range;
use super::super::standard;
use super::super::types::{Array, Family, Field, Record, Type};
use super::constant::Constant;
use super::name::Meant;
use super::scope::Meaning;
use super::{Resolver, require_width};
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;

impl<'a> Resolver<'_, '_, 'a, '_> {
    pub(super) fn subtype(&mut self, expr: &'a Expr) -> Result<Type> {
        let ty = match &expr.form {
            Form::Constrained(mark, range) => match (self.subtype(mark)?, range) {
                (Type::Integer(_), Some(range)) => Type::Integer(self.range(range)?),
                (Type::Enumeration(_), Some(range)) => {
                    return Err(Diagnostic::unsupported(
                        range.span,
                        "a part of an enumeration is not supported as a type",
                    ));
                }
                (ty, _) => ty,
            },
            Form::Apply(mark, ranges) => {
                let mut ty = self.subtype(mark)?;
                for range in ranges.iter().map(|range| &range.value).filter(|range| !matches!(range.form, Form::Open)) {
                    let error = || Diagnostic::at(range.span, "this type takes no range of indices");
                    ty = constrained(&ty, self.range(range)?).ok_or_else(error)?;
                }
                ty
            }
            _ => match self.meant(expr, None)? {
                Meant::Type(ty) => ty,
                _ => return Err(Diagnostic::at(expr.span, "a type is needed here")),
            },
        };
        require_width(ty.width(), expr.span)?;
        Ok(ty)
    }

    /// Whether `expr` is a range, and no single value.
    pub(super) fn is_range(&self, expr: &Expr) -> bool {
        match &expr.form {
            Form::Range(..) | Form::Constrained(..) => true,
            Form::Attribute(_, name) => matches!(&*name.key, "range" | "reverse_range"),
            Form::Apply(prefix, _) => matches!(prefix.form, Form::Attribute(..)) && self.is_range(prefix),
            Form::Name(name) => match self.lookup(&name.key) {
                Some(meaning) => matches!(meaning, Meaning::Type(_)),
                None => standard::type_named(&name.key).is_some(),
            },
            _ => false,
        }
    }

    pub(super) fn range(&mut self, expr: &'a Expr) -> Result<Range> {
        self.typed_range(expr).map(|(range, _)| range)
    }

    /// A range, and the type of its values.
    pub(super) fn typed_range(&mut self, expr: &'a Expr) -> Result<(Range, Type)> {
        let (attribute, dimension) = match &expr.form {
            Form::Range(left, direction, right) => {
                let first = self.expression(left, None)?;
                let ty = first.ty.clone();
                let last = self.expression(right, Some(&ty))?;
                let (left, right) = (self.known_position(first)?, self.known_position(last)?);
                let range = Range { left, direction: *direction, right };
                return Ok((range, if ty.is_integer() { Type::Integer(range) } else { ty }));
            }
            Form::Constrained(_, Some(range)) => return self.typed_range(range),
            Form::Constrained(mark, None) => return self.range_of(mark, None),
            Form::Apply(attribute, arguments) => (&**attribute, arguments.first().map(|only| &only.value)),
            _ => (expr, None),
        };
        match &attribute.form {
            _ if !self.is_range(expr) && !matches!(self.meant(expr, None)?, Meant::Type(_)) => {
                Err(Diagnostic::at(expr.span, "a range is needed here, such as `3 downto 0`"))
            }
            Form::Attribute(prefix, name) => {
                let (range, ty) = self.range_of(prefix, dimension)?;
                Ok((if *name.key == *"reverse_range" { range.reversed() } else { range }, ty))
            }
            _ => self.range_of(expr, None),
        }
    }

    /// Also declares the literals of an enumeration.
    pub(super) fn defined(&mut self, name: &'a Name, definition: &'a Definition) -> Result<Type> {
        let ty = match definition {
            Definition::Subtype(subtype) => self.subtype(subtype)?,
            Definition::Integer(range) => Type::Integer(self.range(range)?),
            Definition::Enumeration(literals) => {
                self.spend(500 * literals.len(), name.span)?;
                let ty = Type::Enumeration(literals.iter().map(|literal| literal.key.clone()).collect());
                for (position, literal) in (0..).zip(literals) {
                    self.bind(literal, Meaning::Constant(Constant::scalar(position, ty.clone())));
                }
                ty
            }
            Definition::Array { indices, element } => {
                let mut ty = self.subtype(element)?;
                for index in indices.iter().rev().take(limits::NESTING + 1) {
                    let indices = self.range(index)?;
                    let range = (!matches!(index.form, Form::Constrained(_, None))).then_some(indices);
                    ty = Type::Array(Rc::new(Array {
                        family: Family::Declared(name.span),
                        element: ty,
                        indices,
                        range,
                    }));
                }
                ty
            }
            Definition::Record(fields) => {
                let fields = fields.iter().map(|field| self.field(field)).collect::<Result<_>>()?;
                Type::Record(Rc::new(Record::new(fields, name.span)))
            }
        };
        if ty.depth() > limits::NESTING {
            return Err(Diagnostic::past_limit(
                name.span,
                format!("this type is nested more than {} deep", limits::NESTING),
            ));
        }
        require_width(ty.width(), name.span)?;
        Ok(ty)
    }

    fn field(&mut self, field: &'a Object) -> Result<Field> {
        let ty = self.subtype(&field.subtype)?;
        if !ty.is_constrained() {
            return Err(Diagnostic::unsupported(
                field.subtype.span,
                "fields with no range of their own are not supported",
            ));
        }
        Ok(Field { key: field.name.key.clone(), ty })
    }
}

/// `ty` with `range` for the outermost of its dimensions that has none.
fn constrained(ty: &Type, range: Range) -> Option<Type> {
    let array = ty.as_array()?;
    if array.range.is_none() {
        return Some(array.with_range(Some(range)));
    }
    Some(Type::Array(Rc::new(Array { element: constrained(&array.element, range)?, ..*array })))
}
