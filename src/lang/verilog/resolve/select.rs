//! Names with their indices and part-selects, to read or to assign.

use smallvec::SmallVec;

use super::super::ast::{Expr, Form, Name, Part, Select};
use super::super::operand::Operand;
use super::Resolver;
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;
use crate::rtl::{self, Assignment, Place, Storage, Target, Type, VariableId};

/// How much of which variable an expression names.
pub(super) struct Extent {
    variable: VariableId,
    /// How many dimensions it chooses from.
    indices: usize,
    pub ty: Type,
}

fn part_of(expr: &Expr) -> Option<&Select> {
    match &expr.form {
        Form::Select(select) if select.part.is_some() => Some(select),
        _ => None,
    }
}

impl<'a> Resolver<'_, 'a, '_> {
    /// The variable that `expr` selects from, and how many of its dimensions it indexes.
    fn base(&mut self, expr: &'a Expr) -> Result<(VariableId, usize)> {
        let Form::Select(select) = &expr.form else { return Ok((self.variable(expr)?, 0)) };
        let (variable, indices) = self.base(&select.base)?;
        let declared = &self.rtl.module[variable];
        if indices == declared.shape.dimensions.len() || part_of(&select.base).is_some() {
            let error = Diagnostic::at(expr.span, "this selects from a single bit or from a part-select");
            return Err(error.label(declared.span, "declared here"));
        }
        Ok((variable, indices + 1))
    }

    pub(super) fn extent(&mut self, expr: &'a Expr) -> Result<Extent> {
        let (variable, indices) = self.base(expr)?;
        let length = part_of(expr).map(|select| self.length(select)).transpose()?;
        self.extent_of(variable, indices, length, expr.span)
    }

    fn extent_of(&self, variable: VariableId, indices: usize, length: Option<usize>, span: Span) -> Result<Extent> {
        let shape = &self.rtl.module[variable].shape;
        let unpacked = usize::from(shape.unpacked);
        if indices < unpacked + usize::from(length.is_some()) {
            return Err(Diagnostic::at(span, "this is an array, and only one element can be used at a time"));
        }
        // Only a whole element keeps its sign.
        let signed = shape.signed && indices == unpacked;
        Ok(Extent {
            variable,
            indices,
            ty: Type { width: shape.bits(indices).saturating_mul(length.unwrap_or(1)), signed },
        })
    }

    /// How many elements it selects.
    fn length(&mut self, select: &'a Select) -> Result<usize> {
        let (length, span) = match select.part.as_deref() {
            None => return Ok(1),
            Some(Part::To(last)) => ((self.integer(&select.index)? - self.integer(last)?).abs() + 1, last.span),
            Some(Part::Up(length) | Part::Down(length)) => (self.integer(length)?, length.span),
        };
        let error = || {
            Diagnostic::past_limit(span, format!("a part-select has 1 to {} bits", words::grouped(limits::BUS_BITS)))
        };
        usize::try_from(length).ok().filter(|length| (1..=limits::BUS_BITS).contains(length)).ok_or_else(error)
    }

    fn place(&mut self, expr: &'a Expr, extent: &Extent) -> Result<Place> {
        let mut selects = Vec::with_capacity(extent.indices);
        let mut outer = expr;
        while let Form::Select(select) = &outer.form {
            selects.push(self.select(select, outer.span, extent.variable, extent.indices - selects.len() - 1)?);
            outer = &select.base;
        }
        selects.reverse();
        Ok(Place { variable: extent.variable, selects: selects.into() })
    }

    fn select(
        &mut self,
        select: &'a Select,
        span: Span,
        variable: VariableId,
        dimension: usize,
    ) -> Result<rtl::Select> {
        let bounds = self.rtl.module[variable].shape.dimensions[dimension];
        let length = self.length(select)?;
        let descends = bounds.msb >= bounds.lsb;
        let index_is_top = match select.part.as_deref() {
            None => true,
            Some(Part::Up(_)) => !descends,
            Some(Part::Down(_)) => descends,
            Some(Part::To(last)) => {
                if length > 1 && bounds.width() > 1 && (self.integer(&select.index)? > self.integer(last)?) != descends
                {
                    let name = self.text(self.front.scopes[variable].symbol);
                    let error =
                        Diagnostic::at(span, format!("this runs against `{name}[{}:{}]`", bounds.msb, bounds.lsb));
                    return Err(error.label(self.rtl.module[variable].span, "declared here"));
                }
                true
            }
        };
        Ok(rtl::Select {
            index: self.alone(&select.index)?,
            length,
            below: if index_is_top { length - 1 } else { 0 },
            within: None,
            span,
        })
    }

    pub(super) fn read(&mut self, expr: &'a Expr) -> Result<Operand> {
        let extent = self.extent(expr)?;
        let place = self.place(expr, &extent)?;
        Ok(self.reading(place, &extent, expr.span))
    }

    pub(super) fn read_name(&mut self, name: Name) -> Result<Operand> {
        let variable = self.variable_named(name)?;
        let extent = self.extent_of(variable, 0, None, name.span)?;
        Ok(self.reading(Place { variable, selects: Box::new([]) }, &extent, name.span))
    }

    fn reading(&self, place: Place, extent: &Extent, span: Span) -> Operand {
        let variable = &self.rtl.module[place.variable];
        let is_whole = extent.indices == usize::from(variable.shape.unpacked);
        let value = match variable.storage {
            Storage::Integer(value) if is_whole => rtl::Expr::integer(value.into(), extent.ty, span),
            _ => rtl::Expr { form: rtl::Form::Read(place), ty: extent.ty, span },
        };
        let is_number = is_whole && (variable.shape.is_integer || variable.storage.is_constant());
        if is_number { Operand::loose(value) } else { Operand::sized(value) }
    }

    pub(super) fn assignment(&mut self, target: &'a Expr, value: &'a Expr) -> Result<Assignment> {
        let target = self.target(target)?;
        Ok(Assignment { value: self.fitted(value, target.width, || "the left side".into())?, target })
    }

    pub(super) fn target(&mut self, expr: &'a Expr) -> Result<Target> {
        let mut target = Target { parts: SmallVec::new(), width: 0, span: expr.span };
        self.add_to_target(expr, &mut target)?;
        Ok(target)
    }

    /// The whole of a variable, as what is assigned to.
    pub(super) fn target_named(&mut self, name: Name) -> Result<Target> {
        let variable = self.variable_named(name)?;
        let width = self.extent_of(variable, 0, None, name.span)?.ty.width;
        self.will_assign(variable, name.span)?;
        Ok(Target { parts: smallvec::smallvec![Place { variable, selects: Box::new([]) }], width, span: name.span })
    }

    fn add_to_target(&mut self, expr: &'a Expr, target: &mut Target) -> Result<()> {
        self.spend(40, expr.span)?;
        match &expr.form {
            Form::Concatenation(parts) => parts.iter().rev().try_for_each(|part| self.add_to_target(part, target)),
            Form::Name(_) | Form::Member(_) | Form::Select(_) => {
                let (variable, indices) = self.base(expr)?;
                self.will_assign(variable, expr.span)?;
                let length = part_of(expr).map(|select| self.length(select)).transpose()?;
                let extent = self.extent_of(variable, indices, length, expr.span)?;
                target.parts.push(self.place(expr, &extent)?);
                target.width = target.width.saturating_add(extent.ty.width);
                self.spend(extent.ty.width, expr.span)
            }
            _ => Err(not_assignable(expr.span)),
        }
    }

    fn will_assign(&mut self, variable: VariableId, span: Span) -> Result<()> {
        let variable = &mut self.rtl.module[variable];
        variable.is_assigned = true;
        if variable.storage.is_constant() { Err(not_assignable(span)) } else { Ok(()) }
    }
}

fn not_assignable(span: Span) -> Diagnostic {
    Diagnostic::at(span, "this is given a value, so it must be a net or a variable")
}
