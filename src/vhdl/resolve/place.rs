//! Objects and their elements, slices and fields, to read or to assign.

use smallvec::SmallVec;

use super::super::range::Range;
use super::super::types::Type;
use super::super::value::{self, Value, binary, integer};
use super::Resolver;
use super::scope::ScopeId;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::Bounds;
use crate::rtl;
use crate::rtl::{Expr, Form, Operator, Select, Target, VariableId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Constant,
    Input,
    Signal,
    /// With the call of a function that it belongs to.
    Variable(Option<ScopeId>),
}

/// An object, or a part of one.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub variable: VariableId,
    pub ty: Type,
    pub role: Role,
    pub span: Span,
    /// An element of each outer dimension. It lies in the dimension after these.
    selects: Vec<Select>,
    /// The index there of its rightmost element, unless it is the whole.
    low: Option<Expr>,
    layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Layout {
    /// Its indices are those of the dimension.
    Declared,
    /// Its elements are those of the dimension, under other indices.
    Renumbered,
    /// The dimension counts the bits of a record that it is in.
    Bits,
}

/// What is chosen from an array or a record.
pub(super) enum Part {
    Element(Expr),
    /// With the index of its rightmost element.
    Slice(Expr),
    /// With the bits to its right.
    Field(usize),
}

impl Part {
    /// How far it is from the right end of `whole`, if each element counts for `stride`.
    fn offset(self, whole: &Type, stride: usize, span: Span) -> Expr {
        let index = match self {
            Part::Field(offset) => return integer(offset as i64, span),
            Part::Element(index) | Part::Slice(index) => index,
        };
        let range = whole.as_array().and_then(|array| array.range).unwrap_or(Range::NATURAL);
        let right = integer(range.right, span);
        let [more, less] = if range.is_rising() { [right, index] } else { [index, right] };
        binary(binary(more, Operator::Subtract, span, less), Operator::Multiply, span, integer(stride as i64, span))
    }

    /// This part, which has type `ty`, of a value that is no object.
    pub fn of_value(self, whole: Value, ty: Type, span: Span) -> Value {
        let offset = self.offset(&whole.ty, element_width(&whole.ty), span);
        let bits = value::bits_of(whole.expr, offset, ty.width());
        Value::new(value::converted(Expr { span, ..bits }, ty.stored()), ty)
    }
}

fn element_width(ty: &Type) -> usize {
    ty.as_array().map_or(1, |array| array.element.width())
}

impl Place {
    pub fn whole(variable: VariableId, ty: Type, role: Role, span: Span) -> Place {
        Place { variable, ty, role, span, selects: Vec::new(), low: None, layout: Layout::Declared }
    }

    /// The same bits as an alias or a parameter of type `ty` sees them.
    pub fn seen_as(self, ty: &Type) -> Result<Place> {
        let ty = if ty.as_array().is_some() { ty.completed(&self.ty) } else { ty.clone() };
        if !self.ty.is_like(&ty) || !self.ty.has_lengths_of(&ty) {
            return Err(Diagnostic::at(self.span, format!("this is {}, where {ty} is needed", self.ty)));
        }
        Ok(match ty {
            Type::Array(_) if self.layout == Layout::Bits => Place { ty, ..self },
            Type::Array(_) => Place { ty, layout: Layout::Renumbered, ..self },
            _ => self,
        })
    }
}

impl Resolver<'_, '_, '_, '_> {
    fn dimension(&self, place: &Place) -> Option<Bounds> {
        self.rtl.module[place.variable].shape.dimensions.get(place.selects.len()).copied()
    }

    /// The `part` of `place`, which has type `ty`.
    pub(super) fn narrowed(&self, mut place: Place, part: Part, ty: Type, span: Span) -> Place {
        let Some(dimension) = self.dimension(&place).filter(|_| ty.width() > 0) else {
            return Place { ty, span, ..place };
        };
        if matches!(part, Part::Field(_)) {
            place.layout = Layout::Bits;
        }
        let is_element = matches!(part, Part::Element(_));
        let index = match part {
            Part::Element(index) | Part::Slice(index) if place.layout == Layout::Declared => index,
            part => {
                let stride = if place.layout == Layout::Bits { element_width(&place.ty) } else { 1 };
                let low = place.low.take().unwrap_or_else(|| integer(dimension.lsb.into(), span));
                let towards_left = if dimension.msb >= dimension.lsb { Operator::Add } else { Operator::Subtract };
                Expr { span, ..binary(low, towards_left, span, part.offset(&place.ty, stride, span)) }
            }
        };
        if is_element && place.layout != Layout::Bits {
            place.selects.push(Select { index, length: 1, below: 0, within: None, span });
            place.low = None;
        } else {
            place.low = Some(index);
        }
        Place { ty, span, ..place }
    }

    fn lowered(&self, place: Place) -> Result<rtl::Place> {
        let Place { variable, ty, role, span, mut selects, low, .. } = place;
        if matches!(role, Role::Variable(frame) if frame != self.here().frame) {
            let message = "a function that uses a variable from outside itself is not supported";
            return Err(Diagnostic::unsupported(span, message).help("pass it as an argument"));
        }
        if let Some(index) = low {
            let length = ty.width() / self.rtl.module[variable].shape.bits(selects.len() + 1);
            selects.push(Select { index, length, below: 0, within: None, span });
        }
        Ok(rtl::Place { variable, selects: selects.into() })
    }

    pub(super) fn read(&self, place: Place) -> Result<Value> {
        let (ty, span) = (place.ty.clone(), place.span);
        if ty.width() == 0 {
            return Ok(Value::new(value::joined(Vec::new(), span), ty));
        }
        Ok(Value::new(Expr { form: Form::Read(self.lowered(place)?), ty: ty.stored(), span }, ty))
    }

    /// The leftmost of `places` first.
    pub(super) fn target(&self, places: Vec<Place>, span: Span) -> Result<Target> {
        let mut target = Target { parts: SmallVec::new(), width: 0, span };
        for place in places.into_iter().rev().filter(|place| place.ty.width() > 0) {
            target.width += place.ty.width();
            target.parts.push(self.lowered(place)?);
        }
        Ok(target)
    }
}
