//! Types, and how their values lie in bits. The leftmost element or the first field is the most significant.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::ast::Key;
use super::range::Range;
use crate::diagnostic::{Span, words};
use crate::netlist::Bounds;
use crate::rtl;
use crate::rtl::Shape;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Type {
    /// `std_logic` and `std_ulogic`.
    Logic,
    Bit,
    Boolean,
    Character,
    Integer(Range),
    /// Only constants have this type or the next. Their bits are those of an `f64`.
    Real,
    /// In femtoseconds.
    Time,
    Enumeration(Rc<[Key]>),
    Array(Rc<Array>),
    Record(Rc<Record>),
}

/// One of several dimensions is an array of the others.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Array {
    pub family: Family,
    pub element: Type,
    /// The indices that its type allows.
    pub indices: Range,
    /// None until it is constrained.
    pub range: Option<Range>,
}

/// What tells array types apart, and so picks their arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Family {
    /// That of a literal, which goes with any other.
    Open,
    /// `std_logic_vector`, `bit_vector`, `string` and their like.
    Plain,
    Unsigned,
    Signed,
    /// One of the author's own, with its place.
    Declared(Span),
}

#[derive(Debug)]
pub(super) struct Record {
    pub fields: Vec<Field>,
    declared: Span,
    // Kept, since records of records can hold exponentially many fields.
    width: usize,
    depth: usize,
}

#[derive(Debug)]
pub(super) struct Field {
    pub key: Key,
    pub ty: Type,
}

impl Record {
    pub fn new(fields: Vec<Field>, declared: Span) -> Record {
        let width = fields.iter().fold(0, |width: usize, field| width.saturating_add(field.ty.width()));
        let depth = fields.iter().map(|field| field.ty.depth() + 1).max().unwrap_or(1);
        Record { fields, declared, width, depth }
    }
}

impl PartialEq for Record {
    fn eq(&self, other: &Record) -> bool {
        self.declared == other.declared && self.width == other.width
    }
}

impl Eq for Record {}

impl Hash for Record {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.declared.hash(state);
    }
}

impl Array {
    pub fn length(&self) -> usize {
        self.range.map_or(0, Range::length)
    }

    pub fn with_range(&self, range: Option<Range>) -> Type {
        Type::Array(Rc::new(Array { range, ..self.clone() }))
    }
}

impl Type {
    pub const INTEGER: Type = Type::Integer(Range::INTEGER);

    pub fn array(family: Family, element: Type, range: Option<Range>) -> Type {
        let indices = if element == Type::Character { Range::POSITIVE } else { Range::NATURAL };
        Type::Array(Rc::new(Array { family, element, indices, range }))
    }

    /// `(length - 1 downto 0)` of `std_logic`.
    pub fn vector(family: Family, length: usize) -> Type {
        Type::array(family, Type::Logic, Some(Range::falling(length)))
    }

    pub fn as_array(&self) -> Option<&Array> {
        if let Type::Array(array) = self { Some(array) } else { None }
    }

    /// An array of `bit` or `std_logic`.
    pub fn as_vector(&self) -> Option<&Array> {
        self.as_array().filter(|array| array.element.is_bit())
    }

    pub fn is_bit(&self) -> bool {
        matches!(self, Type::Logic | Type::Bit)
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Type::Integer(_))
    }

    pub fn is_real(&self) -> bool {
        matches!(self, Type::Real | Type::Time)
    }

    pub fn is_composite(&self) -> bool {
        matches!(self, Type::Array(_) | Type::Record(_))
    }

    pub fn is_constrained(&self) -> bool {
        self.as_array().is_none_or(|array| array.range.is_some() && array.element.is_constrained())
    }

    pub fn unconstrained(&self) -> Type {
        self.as_array().map_or_else(|| self.clone(), |array| array.with_range(None))
    }

    /// The same, with the ranges that it lacks taken from `actual`.
    pub fn completed(&self, actual: &Type) -> Type {
        let (Type::Array(own), Type::Array(actual)) = (self, actual) else { return self.clone() };
        let element = own.element.completed(&actual.element);
        Type::Array(Rc::new(Array { element, range: own.range.or(actual.range), ..**own }))
    }

    /// The values of a type that can be counted through.
    pub fn values(&self) -> Option<Range> {
        match self {
            Type::Bit | Type::Boolean => Some(Range::to(0, 1)),
            Type::Character => Some(Range::to(0, 255)),
            Type::Integer(range) => Some(*range),
            Type::Enumeration(literals) => Some(Range::to(0, literals.len() as i64 - 1)),
            _ => None,
        }
    }

    /// How many arrays and records are inside each other.
    pub fn depth(&self) -> usize {
        match self {
            Type::Array(array) => array.element.depth() + 1,
            Type::Record(record) => record.depth,
            _ => 0,
        }
    }

    /// The bits that an object of this type has.
    pub fn width(&self) -> usize {
        let magnitude = |value: i64| 64 - value.leading_zeros() as usize;
        match self {
            Type::Logic | Type::Bit | Type::Boolean => 1,
            Type::Character => 8,
            Type::Integer(range) if range.low() < 0 => 1 + magnitude((!range.low()).max(range.high())),
            Type::Integer(range) => magnitude(range.high().max(1)),
            Type::Real | Type::Time => 64,
            Type::Enumeration(literals) => magnitude((literals.len() as i64 - 1).max(1)),
            Type::Array(array) => array.length().saturating_mul(array.element.width()),
            Type::Record(record) => record.width,
        }
    }

    /// As an object holds it.
    pub fn stored(&self) -> rtl::Type {
        let signed = match self {
            Type::Integer(range) => range.low() < 0,
            Type::Array(array) => array.family == Family::Signed,
            _ => false,
        };
        rtl::Type { width: self.width(), signed }
    }

    /// As an expression has it: integers are worked on in 32 bits, whatever their range.
    pub fn worked(&self) -> rtl::Type {
        if self.is_integer() { rtl::Type::INTEGER } else { self.stored() }
    }

    /// A dimension for each array, and a last one for the bits of anything but a single bit.
    pub fn shape(&self) -> Shape {
        let (mut dimensions, mut inner) = (Vec::new(), self);
        while let Type::Array(array) = inner {
            dimensions.push(array.range.map_or(Bounds::of(1), Range::bounds));
            inner = &array.element;
        }
        if !matches!(inner, Type::Logic | Type::Bit | Type::Boolean) {
            dimensions.push(Bounds::of(inner.width()));
        }
        Shape { dimensions: dimensions.into(), signed: self.stored().signed, ..Shape::default() }
    }

    /// Whether a value of one can stand for a value of the other, lengths aside.
    pub fn is_like(&self, other: &Type) -> bool {
        match (self, other) {
            (Type::Array(a), Type::Array(b)) => a.element.is_like(&b.element),
            (Type::Integer(_), Type::Integer(_)) => true,
            _ => self == other || (self.is_bit() && other.is_bit()),
        }
    }

    /// Whether it has the lengths of `other`, which is [like](Self::is_like) it.
    pub fn has_lengths_of(&self, other: &Type) -> bool {
        match (self, other) {
            (Type::Array(a), Type::Array(b)) => a.length() == b.length() && self.width() == other.width(),
            _ => true,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Type::Logic => "a `std_logic`",
            Type::Bit => "a `bit`",
            Type::Boolean => "a boolean",
            Type::Character => "a character",
            Type::Integer(_) => "an integer",
            Type::Real => "a real number",
            Type::Time => "a time",
            Type::Enumeration(literals) => return write!(f, "one of {}", words::list(literals.iter())),
            Type::Record(_) => "a record",
            Type::Array(array) => {
                let (whole, part) = if array.element.is_bit() { ("a vector", "bit") } else { ("an array", "element") };
                match array.range {
                    Some(range) => return write!(f, "{whole} of {}", words::count(range.length(), part)),
                    None => whole,
                }
            }
        })
    }
}
