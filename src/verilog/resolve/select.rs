//! Names with their indices, part-selects and members, to read or to assign.

use std::rc::Rc;

use smallvec::SmallVec;

use super::super::ast::{self, Expr, Form, Name, Part, Select};
use super::super::operand::Operand;
use super::Resolver;
use super::layout::Layout;
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;
use crate::rtl;
use crate::rtl::{Assignment, Dimension, Place, Shape, Storage, Target, Type, VariableId};

/// How much of which variable an expression names.
pub(super) struct Path {
    variable: VariableId,
    /// The innermost member of a record that it goes through.
    member: Option<Rc<Layout>>,
    /// How many dimensions it chooses from, of that member or else of the variable.
    indices: usize,
    /// How many elements the last of those takes, if it is a part-select.
    length: Option<usize>,
    /// Empty if only the type was asked for.
    selects: Vec<rtl::Select>,
}

impl Path {
    fn whole(variable: VariableId) -> Path {
        Path { variable, member: None, indices: 0, length: None, selects: Vec::new() }
    }

    fn place(self) -> Place {
        Place { variable: self.variable, selects: self.selects.into() }
    }
}

/// How much of a path is worked out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// The indices are not looked at.
    Type,
    Place,
}

/// Whether an unpacked array may stand where a value is wanted, as all of its bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrays {
    Refused,
    Flattened,
}

impl<'a> Resolver<'_, 'a, '_> {
    fn path(&mut self, expr: &'a Expr, wanted: Wanted) -> Result<Path> {
        match &expr.form {
            Form::Select(select) => {
                let mut path = self.path(&select.base, wanted)?;
                if path.indices == self.shape_in(&path).dimensions.len() || path.length.is_some() {
                    let error = Diagnostic::at(expr.span, "this selects from a single bit or from a part-select");
                    return Err(error.label(self.rtl.module[path.variable].span, "declared here"));
                }
                let length = self.length(select)?;
                if wanted == Wanted::Place {
                    path.selects.push(self.select(select, length, &path, expr.span)?);
                }
                path.indices += 1;
                path.length = select.part.is_some().then_some(length);
                Ok(path)
            }
            Form::Member(member) if self.root(&member.block).is_some() => self.member(member, expr.span, wanted),
            _ => Ok(Path::whole(self.variable(expr)?)),
        }
    }

    /// The variable that `expr` names a part of, if there is one.
    fn root(&mut self, mut expr: &'a Expr) -> Option<VariableId> {
        while let Form::Select(select) = &expr.form {
            expr = &select.base;
        }
        match &expr.form {
            Form::Member(member) if let Some(variable) = self.root(&member.block) => Some(variable),
            _ => self.variable(expr).ok(),
        }
    }

    fn member(&mut self, written: &'a ast::Member, span: Span, wanted: Wanted) -> Result<Path> {
        let mut path = self.path(&written.block, wanted)?;
        let layout = self.layout_at(&path);
        let Some(record) = layout.as_record() else {
            let error = Diagnostic::at(written.block.span, "this is no struct or union, so it has no members");
            return Err(error.label(self.rtl.module[path.variable].span, "declared here"));
        };
        self.spend(record.members.len(), span)?;
        let member = record.members.iter().find(|member| member.name == written.name.symbol);
        let member = member.ok_or_else(|| self.no_member(record, written.name))?;
        if wanted == Wanted::Place {
            let index = rtl::Expr::integer(member.offset as i64, Type::INTEGER, span);
            let within = self.within(&path);
            path.selects.push(rtl::Select { index, length: member.layout.bits(), below: 0, within, span });
        }
        Ok(Path { member: Some(member.layout.clone()), indices: 0, length: None, ..path })
    }

    fn shape_in<'p>(&'p self, path: &'p Path) -> &'p Shape {
        path.member.as_ref().map_or(&self.rtl.module[path.variable].shape, |member| &member.shape)
    }

    /// The dimension that the next select of `path` chooses from, if that is a member's.
    fn within(&self, path: &Path) -> Option<Dimension> {
        let shape = &path.member.as_ref()?.shape;
        Some(Dimension { bounds: shape.dimensions[path.indices], stride: shape.bits(path.indices + 1) })
    }

    pub(super) fn layout_of_variable(&self, variable: VariableId) -> Layout {
        let inner = self.front.scopes.inners.get(&variable).cloned().unwrap_or_default();
        Layout { shape: self.rtl.module[variable].shape.clone(), inner }
    }

    fn layout_at(&self, path: &Path) -> Layout {
        let whole = path.member.as_deref().cloned().unwrap_or_else(|| self.layout_of_variable(path.variable));
        match path.length {
            Some(length) => whole.element(path.indices - 1).slice(length),
            None => whole.element(path.indices),
        }
    }

    /// Of a name with any selects and members.
    pub(super) fn layout_of(&mut self, expr: &'a Expr) -> Result<Layout> {
        let path = self.path(expr, Wanted::Type)?;
        Ok(self.layout_at(&path))
    }

    /// Likewise, where it is no array.
    pub(super) fn type_of(&mut self, expr: &'a Expr) -> Result<Type> {
        let path = self.path(expr, Wanted::Type)?;
        self.type_at(&path, Arrays::Refused, expr.span)
    }

    #[inline]
    fn type_at(&self, path: &Path, arrays: Arrays, span: Span) -> Result<Type> {
        let shape = self.shape_in(path);
        let unpacked = usize::from(shape.unpacked);
        let is_array = path.indices < unpacked + usize::from(path.length.is_some());
        if is_array && arrays == Arrays::Refused {
            return Err(Diagnostic::at(span, "this is an array, and only one element can be used at a time"));
        }
        // Only a whole element keeps its sign.
        let signed = match path.length {
            _ if is_array => false,
            None if path.indices == unpacked => shape.signed,
            None if path.member.is_some() || self.front.scopes.inners.contains_key(&path.variable) => {
                self.layout_at(path).shape.signed
            }
            _ => false,
        };
        Ok(Type { width: shape.bits(path.indices).saturating_mul(path.length.unwrap_or(1)), signed })
    }

    /// How many elements it selects.
    pub(super) fn length(&mut self, select: &'a Select) -> Result<usize> {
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

    fn select(&mut self, select: &'a Select, length: usize, from: &Path, span: Span) -> Result<rtl::Select> {
        let bounds = self.shape_in(from).dimensions[from.indices];
        let descends = bounds.msb >= bounds.lsb;
        let index_is_top = match select.part.as_deref() {
            None => true,
            Some(Part::Up(_)) => !descends,
            Some(Part::Down(_)) => descends,
            Some(Part::To(last)) => {
                let has_direction = length > 1 && bounds.width() > 1;
                if has_direction && (self.integer(&select.index)? > self.integer(last)?) != descends {
                    let name = match &select.base.form {
                        Form::Member(member) => member.name.symbol,
                        _ => self.front.scopes[from.variable].symbol,
                    };
                    let message = format!("this runs against `{}[{}:{}]`", self.text(name), bounds.msb, bounds.lsb);
                    let declared = self.rtl.module[from.variable].span;
                    return Err(Diagnostic::at(span, message).label(declared, "declared here"));
                }
                true
            }
        };
        let below = if index_is_top { length - 1 } else { 0 };
        Ok(rtl::Select { index: self.alone(&select.index)?, length, below, within: self.within(from), span })
    }

    pub(super) fn read(&mut self, expr: &'a Expr, arrays: Arrays) -> Result<Operand> {
        let path = self.path(expr, Wanted::Place)?;
        self.reading(path, arrays, expr.span)
    }

    pub(super) fn read_name(&mut self, name: Name, arrays: Arrays) -> Result<Operand> {
        let path = Path::whole(self.variable_named(name)?);
        self.reading(path, arrays, name.span)
    }

    #[inline(always)]
    fn reading(&mut self, path: Path, arrays: Arrays, span: Span) -> Result<Operand> {
        let ty = self.type_at(&path, arrays, span)?;
        let shape = self.shape_in(&path);
        let storage = &self.rtl.module[path.variable].storage;
        let is_whole = path.indices == usize::from(shape.unpacked);
        let is_number = is_whole && (shape.is_integer || storage.is_constant());
        let value = match *storage {
            Storage::Integer(value) if path.selects.is_empty() => rtl::Expr::integer(value.into(), ty, span),
            Storage::Constant(_) => self.constant_with_z(path.place(), ty, span)?,
            _ => rtl::Expr { form: rtl::Form::Read(path.place()), ty, span },
        };
        Ok(if is_number { Operand::loose(value) } else { Operand::sized(value) })
    }

    pub(super) fn assignment(&mut self, written: &'a Expr, value: &'a Expr) -> Result<Assignment> {
        let what = || "the left side".into();
        let target = self.target_with(written, Arrays::Flattened)?;
        let is_plain = |part: &Place| {
            self.rtl.module[part.variable].shape.unpacked == 0 && !self.front.scopes.inners.contains_key(&part.variable)
        };
        let value = if target.parts.len() > 1 || (target.parts.iter().all(is_plain) && !value.is_pattern()) {
            self.fitted(value, target.width, what)?
        } else if let Form::Concatenation(_) = written.form {
            self.fitted(value, target.width, what)?
        } else {
            let layout = self.layout_of(written)?;
            self.fitted_to(value, &layout, what)?
        };
        Ok(Assignment { target, value })
    }

    pub(super) fn target(&mut self, expr: &'a Expr) -> Result<Target> {
        self.target_with(expr, Arrays::Refused)
    }

    pub(super) fn target_with(&mut self, expr: &'a Expr, arrays: Arrays) -> Result<Target> {
        let mut target = Target { parts: SmallVec::new(), width: 0, span: expr.span };
        self.add_to_target(expr, arrays, &mut target)?;
        Ok(target)
    }

    /// The whole of a variable, as what is assigned to.
    pub(super) fn target_named(&mut self, name: Name, arrays: Arrays) -> Result<Target> {
        let path = Path::whole(self.variable_named(name)?);
        let width = self.type_at(&path, arrays, name.span)?.width;
        self.will_assign(path.variable, name.span)?;
        Ok(Target { parts: smallvec::smallvec![path.place()], width, span: name.span })
    }

    fn add_to_target(&mut self, expr: &'a Expr, arrays: Arrays, target: &mut Target) -> Result<()> {
        self.spend(40, expr.span)?;
        match &expr.form {
            Form::Concatenation(parts) => {
                parts.iter().rev().try_for_each(|part| self.add_to_target(part, Arrays::Refused, target))
            }
            Form::Name(_) | Form::Member(_) | Form::Select(_) => {
                let path = self.path(expr, Wanted::Place);
                // An assignment that must be postponed still assigns to its variable.
                if let Some(variable) = path.as_ref().map_or_else(|_| self.root(expr), |path| Some(path.variable)) {
                    self.will_assign(variable, expr.span)?;
                }
                let path = path?;
                let width = self.type_at(&path, arrays, expr.span)?.width;
                target.parts.push(path.place());
                target.width = target.width.saturating_add(width);
                self.spend(width, expr.span)
            }
            Form::Stream(_) | Form::Pattern(_) => {
                Err(Diagnostic::unsupported(expr.span, "a stream or a pattern on the left side is not supported"))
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
