//! What a type says beyond its [`Shape`]: the members of a record, and which elements are signed.

use std::rc::Rc;

use super::super::lexer::Symbol;
use crate::netlist::Bounds;
use crate::rtl::{Shape, Type};

/// A whole type. A record is the last dimension of its shape: a run of bits, with the first member at the top.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    pub shape: Shape,
    pub inner: Inner,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Inner {
    pub record: Option<Rc<Record>>,
    /// For each signed type that this is a packed array of, how many dimensions that type has.
    pub signed_elements: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct Record {
    pub is_union: bool,
    pub members: Vec<Member>,
    /// How many records deep it is, itself included.
    pub depth: usize,
}

#[derive(Debug)]
pub(super) struct Member {
    pub name: Symbol,
    /// Of its lowest bit.
    pub offset: usize,
    pub layout: Rc<Layout>,
}

/// As in the language, two records are one type only if they come from one declaration.
impl PartialEq for Record {
    fn eq(&self, other: &Record) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Record {}

impl std::hash::Hash for Record {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

impl From<Shape> for Layout {
    fn from(shape: Shape) -> Layout {
        Layout { shape, inner: Inner::default() }
    }
}

impl Layout {
    pub fn bits(&self) -> usize {
        self.shape.bits(0)
    }

    pub fn is_array(&self) -> bool {
        self.shape.unpacked > 0
    }

    /// The record that it is, as opposed to an array of one.
    pub fn as_record(&self) -> Option<&Rc<Record>> {
        self.inner.record.as_ref().filter(|_| self.shape.dimensions.len() == 1)
    }

    /// What is left once `indices` dimensions are chosen from.
    pub fn element(&self, indices: usize) -> Layout {
        let dimensions: Box<[Bounds]> = self.shape.dimensions[indices..].into();
        let unpacked = usize::from(self.shape.unpacked);
        let is_whole = indices <= unpacked;
        let shape = Shape {
            signed: if is_whole { self.shape.signed } else { self.inner.signed_elements.contains(&dimensions.len()) },
            unpacked: unpacked.saturating_sub(indices) as u16,
            is_integer: self.shape.is_integer && is_whole,
            two_state: self.shape.two_state,
            dimensions,
        };
        let inner = if shape.dimensions.is_empty() { Inner::default() } else { self.inner.clone() };
        Layout { shape, inner }
    }

    /// `length` elements of its outermost dimension.
    pub fn slice(mut self, length: usize) -> Layout {
        if self.as_record().is_some() {
            self.inner.record = None;
        }
        self.shape.dimensions[0] = Bounds::of(length);
        self.shape.signed &= self.is_array();
        self
    }

    /// Whether one can be assigned to the other as an array: element for element, from the left.
    pub fn matches(&self, other: &Layout) -> bool {
        let sizes = |layout: &Layout| -> Vec<usize> {
            layout.shape.dimensions[..layout.shape.unpacked.into()].iter().map(|bounds| bounds.width()).collect()
        };
        self.bits() == other.bits() && sizes(self) == sizes(other)
    }

    /// All of it as one value.
    pub fn ty(&self) -> Type {
        Type { width: self.bits(), signed: self.shape.signed && !self.is_array() }
    }
}
