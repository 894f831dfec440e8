//! Aggregates and concatenations.

use super::super::ast::{Association, Direction, Expr, Form};
use super::super::range::Range;
use super::super::types::{Array, Family, Record, Type};
use super::super::value::{self, Value};
use super::{Resolver, require_width};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::rtl;

/// Elements in a row that one association gives.
struct Run {
    /// None if it goes by position.
    indices: Option<Range>,
    length: usize,
    expr: rtl::Expr,
}

/// The associations of an array's aggregate.
#[derive(Default)]
struct Elements {
    runs: Vec<Run>,
    others: Option<rtl::Expr>,
    ty: Option<Type>,
    /// That of a range whose value is itself an array.
    direction: Option<Direction>,
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    pub(super) fn aggregate(&mut self, all: &'a [Association], hint: Option<&Type>, span: Span) -> Result<Value> {
        if let Some(ty @ Type::Record(record)) = hint {
            return Ok(Value::new(self.record(all, record, span)?, ty.clone()));
        }
        let hint = hint.and_then(Type::as_array);
        let mut elements = Elements::default();
        for association in all {
            self.add_elements(association, hint, &mut elements)?;
        }
        let element = elements.ty.take().unwrap_or(Type::Logic);
        let range = index_range(&elements, hint, span)?;
        require_width(range.length().saturating_mul(element.width().max(1)), span)?;
        let expr = value::joined(self.in_order(elements, range, span)?, span);
        Ok(Value::new(expr, Type::array(Family::Open, element, Some(range))))
    }

    fn add_elements(&mut self, association: &'a Association, hint: Option<&Array>, all: &mut Elements) -> Result<()> {
        let Association { choices, value: syntax } = association;
        let wanted = all.ty.as_ref().or(hint.map(|array| &array.element)).cloned();
        let value = self.expression(syntax, wanted.as_ref())?;
        let wanted = wanted.unwrap_or_else(|| value.ty.as_vector().map_or(&value.ty, |array| &array.element).clone());
        // VHDL-2008 lets an array stand for a run of elements.
        let slice = value.ty.as_array().filter(|array| array.element.is_like(&wanted) && !value.ty.is_like(&wanted));
        let element = all.ty.insert(wanted.completed(slice.map_or(&value.ty, |array| &array.element)));
        let slice = slice.map(Array::length);
        let ty = slice.map_or_else(
            || element.clone(),
            |length| Type::array(Family::Open, element.clone(), Some(Range::falling(length))),
        );
        let expr = value.stored_as(&ty)?;
        if choices.is_empty() {
            all.runs.push(Run { indices: None, length: slice.unwrap_or(1), expr });
            return Ok(());
        }
        let mut exprs = self.copies(syntax, expr, choices.len(), &ty)?.into_iter();
        for (choice, expr) in choices.iter().zip(&mut exprs) {
            if matches!(choice.form, Form::Others) && slice.is_none() {
                all.others = Some(expr);
                continue;
            }
            let indices = self.chosen(choice, None)?;
            let length = indices.length();
            require_width(length.saturating_mul(ty.width()) / slice.unwrap_or(1).max(1), choice.span)?;
            let expr = match slice {
                None => value::repeated(expr, length),
                Some(own) if own == length => {
                    all.direction = Some(indices.direction);
                    expr
                }
                Some(own) => {
                    return Err(Diagnostic::at(choice.span, format!("this chooses {length} elements for {own}")));
                }
            };
            all.runs.push(Run { indices: Some(indices), length, expr });
        }
        Ok(())
    }

    /// `first` and further copies, each resolved anew so that the work budget pays for it.
    fn copies(&mut self, syntax: &'a Expr, first: rtl::Expr, count: usize, ty: &Type) -> Result<Vec<rtl::Expr>> {
        std::iter::once(Ok(first)).chain((1..count).map(|_| self.stored(syntax, ty))).collect()
    }

    /// The values that one choice stands for.
    pub(super) fn chosen(&mut self, choice: &'a Expr, hint: Option<&Type>) -> Result<Range> {
        if self.is_range(choice) {
            return self.range(choice);
        }
        let value = self.expression(choice, hint)?;
        let position = self.known_position(value)?;
        Ok(Range::to(position, position))
    }

    /// The parts from the left, with `others` in the gaps.
    fn in_order(&mut self, elements: Elements, range: Range, span: Span) -> Result<Vec<rtl::Expr>> {
        let mut next = 0;
        let mut placed: Vec<(i64, Run)> = Vec::new();
        for run in elements.runs.into_iter().filter(|run| run.length > 0) {
            let start = run.indices.map_or(next, |own| range.position(own.left).min(range.position(own.right)));
            next = start + run.length as i64;
            if start < 0 || next > range.length() as i64 {
                return Err(Diagnostic::at(run.expr.span, format!("this element is outside the range {range}")));
            }
            placed.push((start, run));
        }
        placed.sort_by_key(|&(start, _)| start);

        let (mut parts, mut next) = (Vec::new(), 0);
        let ends = placed.into_iter().map(|(start, run)| (start, Some(run))).chain([(range.length() as i64, None)]);
        for (start, run) in ends {
            if start < next {
                return Err(Diagnostic::at(span, format!("this gives element {} twice", range.nth(start))));
            } else if start > next {
                let missing = || Diagnostic::at(span, format!("this gives no element {}", range.nth(next)));
                let others = elements.others.as_ref().ok_or_else(missing)?;
                parts.push(value::repeated(self.copy_of(others)?, (start - next) as usize));
            }
            next = start + run.as_ref().map_or(0, |run| run.length as i64);
            parts.extend(run.map(|run| run.expr));
        }
        Ok(parts)
    }

    /// A copy that the work budget has paid for.
    pub(super) fn copy_of(&self, expr: &rtl::Expr) -> Result<rtl::Expr> {
        expr.any(&|inner| self.spend(300, inner.span).is_err());
        self.spend(1, expr.span)?;
        Ok(expr.clone())
    }

    fn record(&mut self, all: &'a [Association], record: &Record, span: Span) -> Result<rtl::Expr> {
        self.spend((10 * record.fields.len()).saturating_mul(all.len()), span)?;
        let names = |choice: &Expr, key: &str| matches!(&choice.form, Form::Name(name) if *name.key == *key);
        let is_others = |choice: &Expr| matches!(choice.form, Form::Others);
        let is_field =
            |choice: &&Expr| is_others(choice) || record.fields.iter().any(|field| names(choice, &field.key));
        if let Some(choice) = all.iter().flat_map(|given| &given.choices).find(|choice| !is_field(choice)) {
            return Err(Diagnostic::at(choice.span, "the record has no such field"));
        } else if all.len() > record.fields.len() + 1
            || all.get(record.fields.len()).is_some_and(|a| a.choices.is_empty())
        {
            return Err(Diagnostic::at(span, format!("the record has {}", words::count(record.fields.len(), "field"))));
        }
        let mut parts = Vec::new();
        for (at, field) in record.fields.iter().enumerate() {
            let named = || all.iter().find(|given| given.choices.iter().any(|c| names(c, &field.key) || is_others(c)));
            let given = all.get(at).filter(|given| given.choices.is_empty()).or_else(named);
            let given = given.ok_or_else(|| Diagnostic::at(span, format!("this gives no field `{}`", field.key)))?;
            parts.push(self.stored(&given.value, &field.ty)?);
        }
        Ok(value::joined(parts, span))
    }

    /// Each operand is an array or one element of it.
    pub(super) fn concatenation(&mut self, operands: Vec<Value>, hint: Option<&Type>) -> Result<Value> {
        let span = operands[0].span().to(operands[operands.len() - 1].span());
        let deepest =
            operands.iter().map(|operand| &operand.ty).rev().max_by_key(|ty| ty.depth()).unwrap_or(&Type::Logic);
        let element = match (hint.and_then(Type::as_array), deepest) {
            (Some(array), _) if array.element.is_like(deepest) => array.element.completed(deepest),
            (_, Type::Array(array)) => array.element.clone(),
            (_, element) => element.clone(),
        };
        let (mut family, mut length, mut parts) = (Family::Open, 0, Vec::new());
        for operand in operands {
            let ty = match operand.ty.as_array().filter(|_| !operand.ty.is_like(&element)) {
                Some(array) => {
                    family = if family == Family::Open { array.family } else { family };
                    length += array.length();
                    Type::array(Family::Open, element.clone(), array.range)
                }
                None => {
                    length += 1;
                    element.clone()
                }
            };
            parts.push(operand.stored_as(&ty)?);
        }
        let first = i64::from(element == Type::Character);
        let range = Range::to(first, first + length as i64 - 1);
        Ok(Value::new(value::joined(parts, span), Type::array(family, element, Some(range))))
    }
}

/// An aggregate takes its direction from its place, if that has a range, and otherwise from its type's indices.
fn index_range(elements: &Elements, hint: Option<&Array>, span: Span) -> Result<Range> {
    let wanted = hint.and_then(|array| array.range);
    if elements.others.is_some() {
        let error = || Diagnostic::at(span, "nothing here says how many elements `others` stands for");
        return wanted.ok_or_else(|| error().help("name them, as in `(a'range => '0')`"));
    }
    let around = wanted.or(hint.map(|array| array.indices)).unwrap_or(Range::NATURAL);
    let named = elements.runs.iter().filter_map(|run| run.indices).filter(|indices| indices.length() > 0);
    let (Some(low), Some(high)) = (named.clone().map(Range::low).min(), named.map(Range::high).max()) else {
        return Ok(around.first(elements.runs.iter().map(|run| run.length).sum()));
    };
    let direction = elements.direction.filter(|_| wanted.is_none()).unwrap_or(around.direction);
    Ok(if direction == Direction::To { Range::to(low, high) } else { Range::to(low, high).reversed() })
}
