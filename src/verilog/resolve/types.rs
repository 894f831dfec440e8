//! Types: the layouts that they give, and the system functions that measure them.

use std::rc::Rc;

use foldhash::HashSet;

use super::super::ast::{self, Expr, Form, Name, Part, Range, Type};
use super::super::keywords::{IntegerType, unknown_type};
use super::super::lexer::Symbol;
use super::Resolver;
use super::layout::{Inner, Layout, Member, Record};
use super::scope::Entity;
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;
use crate::netlist::Bounds;
use crate::rtl;
use crate::rtl::Shape;

/// What a system function asks of a type or a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Bits,
    Dimensions,
    Size,
    Left,
    Right,
    High,
    Low,
    /// 1 if the indices fall from the left, and otherwise -1.
    Increment,
}

impl<'a> Resolver<'_, 'a, '_> {
    /// The layout of what is declared at `span`, with this type and these dimensions after its name.
    pub(super) fn layout(&mut self, span: Span, of: Option<&'a Type>, unpacked: &'a [Range]) -> Result<Layout> {
        let mut outer = Vec::new();
        for range in unpacked {
            outer.push(self.bounds(range)?);
        }
        let mut layout = match of {
            Some(of) => self.written_type(of, span)?,
            None => Layout::default(),
        };
        if !outer.is_empty() {
            add_dimensions(&mut layout, &outer, span)?;
            layout.shape.unpacked += outer.len() as u16;
        }
        require_room(&layout, span)?;
        self.spend(200 + 20 * layout.bits(), span)?;
        Ok(layout)
    }

    fn written_type(&mut self, of: &'a Type, span: Span) -> Result<Layout> {
        let mut packed = Vec::new();
        for range in &of.packed {
            packed.push(self.bounds(range)?);
        }
        let element = match (of.named, &of.record) {
            (Some(name), _) => self.type_named(name)?,
            (None, Some(record)) => self.record(record, of.signed, span)?,
            (None, None) => {
                let width = of.fixed.filter(|_| packed.is_empty());
                let mut layout = Layout::from(Shape {
                    signed: of.signed,
                    two_state: of.two_state,
                    is_integer: width.is_some_and(|width| width > 1),
                    ..Shape::bus(width.map(|width| Bounds::of(width.into())))
                });
                add_dimensions(&mut layout, &packed, span)?;
                return Ok(layout);
            }
        };
        packed_array(element, &packed, span)
    }

    fn record(&mut self, written: &'a ast::Record, signed: bool, span: Span) -> Result<Layout> {
        let mut members: Vec<Member> = Vec::new();
        let mut names = HashSet::default();
        for declaration in &written.members {
            for declared in &declaration.names {
                let Name { symbol, span } = declared.name;
                let of = declaration.of.as_deref();
                if of.is_some_and(|of| of.is_real || of.is_string) || declared.value().is_some() {
                    let message = "a member that is real, is a string or has a default is not supported";
                    return Err(Diagnostic::unsupported(span, message));
                }
                if !names.insert(symbol) {
                    return Err(Diagnostic::at(span, format!("`{}` is declared twice", self.text(symbol))));
                }
                let layout = self.rtl.context.deeper(span, || self.layout(span, of, declared.unpacked()))?;
                if written.is_union && members.first().is_some_and(|first| first.layout.bits() != layout.bits()) {
                    return Err(Diagnostic::unsupported(
                        span,
                        "a union whose members differ in width is not supported",
                    ));
                }
                members.push(Member { name: symbol, offset: 0, layout: Rc::new(layout) });
            }
        }
        let mut width = 0;
        for member in members.iter_mut().rev() {
            member.offset = if written.is_union { 0 } else { width };
            width = member.offset + member.layout.bits();
        }
        let depths = members.iter().filter_map(|member| member.layout.inner.record.as_ref()).map(|inner| inner.depth);
        let depth = 1 + depths.max().unwrap_or(0);
        if width > limits::BUS_BITS || depth > limits::NESTING {
            let bits = words::grouped(limits::BUS_BITS);
            let message = format!("this record is past the limit of {bits} bits, or of {} levels", limits::NESTING);
            return Err(Diagnostic::past_limit(span, message));
        }
        let two_state = members.iter().all(|member| member.layout.shape.two_state);
        let shape = Shape { signed, two_state, ..Shape::bus(Some(Bounds::of(width))) };
        let record = Some(Rc::new(Record { is_union: written.is_union, members, depth }));
        Ok(Layout { shape, inner: Inner { record, signed_elements: Vec::new() } })
    }

    pub(super) fn type_named(&self, name: Name) -> Result<Layout> {
        if let Some(layout) = self.named_type(name.symbol) {
            return Ok(layout);
        }
        self.require_sound(name)?;
        let scopes = &self.front.scopes;
        let types = scopes.names.iter().filter(|(_, entity)| matches!(entity, Entity::Type(_)));
        let known = types.take_while(|_| !scopes.tentative).map(|(key, _)| self.text(key.symbol));
        let text = self.text(name.symbol);
        let error = unknown_type(text, name.span);
        Err(if scopes.tentative { error } else { self.with_unread_items(error.suggest(text, known)) })
    }

    /// The type of this name: a `typedef`, or a built-in one that no declaration hides.
    fn named_type(&self, symbol: Symbol) -> Option<Layout> {
        match (self.front.scopes.get(symbol), self.text(symbol)) {
            (Some(Entity::Type(index)), _) => Some(self.front.scopes.types[index as usize].clone()),
            (Some(_), _) => None,
            (None, word @ ("logic" | "bit")) => Some(Shape { two_state: word == "bit", ..Shape::default() }.into()),
            (None, word) => {
                let IntegerType { width, signed, two_state } = IntegerType::named(word)?;
                Some(Shape { two_state, ..Shape::integer(rtl::Type { width: width.into(), signed }) }.into())
            }
        }
    }

    /// The type that `expr` spells, if it spells one. `logic [3:0]` is parsed as a select.
    pub(super) fn as_type(&mut self, expr: &'a Expr) -> Result<Option<Layout>> {
        let mut ranges = Vec::new();
        let mut base = expr;
        while let Form::Select(select) = &base.form {
            let Some(Part::To(last)) = select.part.as_deref() else { return Ok(None) };
            ranges.push((&select.index, last));
            base = &select.base;
        }
        let element = match &base.form {
            &Form::Name(symbol) if let Some(layout) = self.named_type(symbol) => layout,
            Form::Type(of) => self.layout(base.span, Some(of), &[])?,
            _ => return Ok(None),
        };
        let mut packed = Vec::new();
        for (first, last) in ranges.into_iter().rev() {
            packed.push(self.bounds_between(first, Some(last))?);
        }
        let layout = packed_array(element, &packed, expr.span)?;
        require_room(&layout, expr.span)?;
        Ok(Some(layout))
    }

    /// The bits of a type or a value, or a measure of one dimension of a type or a variable: the first, unless given.
    pub(super) fn measure(&mut self, measure: Measure, of: &'a Expr, dimension: Option<&'a Expr>) -> Result<i64> {
        let shape = match self.as_type(of)? {
            Some(layout) => layout.shape,
            None if measure == Measure::Bits => return Ok(self.flattened(of)?.ty().width as i64),
            None => self.layout_of(of)?.shape,
        };
        let chosen = match dimension {
            Some(dimension) => {
                let index = self.count(dimension)?.checked_sub(1);
                let bounds = index.and_then(|index| shape.dimensions.get(index));
                bounds.ok_or_else(|| Diagnostic::at(dimension.span, "there is no such dimension"))
            }
            None => {
                let single = || Diagnostic::at(of.span, "this is a single bit, so it has no range to measure");
                shape.dimensions.first().ok_or_else(single)
            }
        };
        Ok(match measure {
            Measure::Bits => shape.bits(0) as i64,
            Measure::Dimensions => shape.dimensions.len() as i64,
            Measure::Size => chosen?.width() as i64,
            Measure::Left => chosen?.msb.into(),
            Measure::Right => chosen?.lsb.into(),
            Measure::High => chosen.map(|bounds| bounds.msb.max(bounds.lsb))?.into(),
            Measure::Low => chosen.map(|bounds| bounds.msb.min(bounds.lsb))?.into(),
            Measure::Increment => chosen.map(|bounds| if bounds.msb >= bounds.lsb { 1 } else { -1 })?,
        })
    }
}

/// Such an array is unsigned, whatever its elements are.
fn packed_array(mut layout: Layout, packed: &[Bounds], span: Span) -> Result<Layout> {
    if packed.is_empty() {
        return Ok(layout);
    }
    if layout.is_array() {
        return Err(Diagnostic::at(span, "a packed array cannot hold an unpacked one"));
    }
    if layout.shape.signed {
        layout.inner.signed_elements.push(layout.shape.dimensions.len());
    }
    layout.shape.signed = false;
    layout.shape.is_integer = false;
    add_dimensions(&mut layout, packed, span)?;
    Ok(layout)
}

fn add_dimensions(layout: &mut Layout, outer: &[Bounds], span: Span) -> Result<()> {
    layout.shape.dimensions = [outer, &layout.shape.dimensions].concat().into();
    if layout.shape.dimensions.len() > limits::NESTING {
        return Err(Diagnostic::past_limit(span, format!("this has more than {} dimensions", limits::NESTING)));
    }
    Ok(())
}

fn require_room(layout: &Layout, span: Span) -> Result<()> {
    if layout.shape.bits(layout.shape.unpacked.into()) <= limits::BUS_BITS && layout.bits() <= limits::GATES {
        return Ok(());
    }
    let bus = words::grouped(limits::BUS_BITS);
    let array = words::grouped(limits::GATES);
    Err(Diagnostic::past_limit(span, format!("this is past the limit of {bus} bits in a bus or {array} in an array")))
}
