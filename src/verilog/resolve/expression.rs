//! Expressions, and the warnings that their widths earn.

use super::super::ast::{Call, Cast, Chain, Expr, Form, Literal, Part, Select};
use super::super::operand::Operand;
use super::super::operators::{Infix, Prefix};
use super::Resolver;
use super::select::Arrays;
use super::system::{System, integer};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;
use crate::rtl;
use crate::rtl::{Digit, Extension, Guarded, Step, Type, resized};

fn bits(count: usize) -> String {
    words::count(count, "bit")
}

impl<'a> Resolver<'_, 'a, '_> {
    /// `expr` at its own width.
    pub(super) fn alone(&mut self, expr: &'a Expr) -> Result<rtl::Expr> {
        self.operand(expr).map(Operand::alone)
    }

    /// `expr` as it lands in `width` bits, with a warning if it was not meant for so many. `what` names the place.
    pub(super) fn fitted(&mut self, expr: &'a Expr, width: usize, what: impl FnOnce() -> String) -> Result<rtl::Expr> {
        let mut operand = self.operand(expr)?;
        // A stream fills its place from the top.
        if matches!(expr.form, Form::Stream(_)) && operand.ty().width < width {
            let zeros = rtl::Expr::integer(0, Type::unsigned(width - operand.ty().width), expr.span);
            operand = Operand::concatenation([operand, Operand::sized(zeros)]).at(expr.span);
        }
        let is_number = matches!(expr.form, Form::Small(_) | Form::Literal(_));
        Ok(self.fit(operand, is_number, width, what))
    }

    /// As [`fitted`](Self::fitted). A plain number fits wherever its value does.
    pub(super) fn fit(
        &mut self,
        operand: Operand,
        is_number: bool,
        width: usize,
        what: impl FnOnce() -> String,
    ) -> rtl::Expr {
        let own = operand.ty();
        let differs = match operand.meant {
            _ if own.width == width => false,
            _ if is_number => own.width > width && self.is_cut(&operand, width),
            _ if self.rtl.module.is_constant(operand.unsettled()) => false,
            None => false,
            Some(meant) => meant > width || (meant < width && !operand.grows && !own.signed && width != 32),
        };
        if differs {
            self.mismatch(operand.unsettled().span, &what(), width, operand.meant.unwrap_or(own.width));
        }
        operand.fitted(width)
    }

    /// Whether a number has another value in its low `width` bits, be they signed or not.
    fn is_cut(&mut self, number: &Operand, width: usize) -> bool {
        let Ok(value) = self.evaluate(&number.clone().alone()) else { return false };
        [false, true].into_iter().all(|signed| resized(value[..width].into(), value.len(), signed) != value)
    }

    pub(super) fn mismatch(&self, span: Span, what: &str, width: usize, given: usize) {
        self.warn(span, || Diagnostic::new(format!("{what} has {}, but this has {given}", bits(width))));
    }

    /// One that fails is postponed, if its type does not depend on what failed.
    pub(super) fn operand(&mut self, expr: &'a Expr) -> Result<Operand> {
        self.operand_now(expr).or_else(|error| {
            let ty = match &expr.form {
                Form::Unary(Prefix::Reduce(_), _) => Type::BIT,
                Form::Chain(chain) if !matches!(chain.steps[0].operator, Infix::Word(_)) => Type::BIT,
                Form::Select(_) | Form::Member(_) if let Ok(ty) = self.type_of(expr) => ty,
                Form::Inside(_) => Type::BIT,
                Form::Call(call) if let Some(ty) = self.result_type(call) => ty,
                _ => return Err(error),
            };
            self.postpone_value(expr, ty, error).map(Operand::sized)
        })
    }

    fn result_type(&mut self, call: &Call) -> Option<Type> {
        match System::named(self.text(call.name.symbol)) {
            Some(function) => function.result_type(),
            None => self.function(call.name).ok().map(|function| function.result.ty()),
        }
    }

    pub(super) fn operand_now(&mut self, expr: &'a Expr) -> Result<Operand> {
        self.spend(40, expr.span)?;
        let operand = self.rtl.context.deeper(expr.span, || self.form(expr))?.at(expr.span);
        if operand.ty().width > limits::BUS_BITS {
            let message = format!("this is past the limit of {} in a bus", bits(limits::BUS_BITS));
            return Err(Diagnostic::past_limit(expr.span, message));
        }
        Ok(operand)
    }

    fn form(&mut self, expr: &'a Expr) -> Result<Operand> {
        Ok(match &expr.form {
            &Form::Small(value) => integer(value.into(), expr.span),
            Form::Literal(literal) => self.literal(literal, expr.span)?,
            Form::Real(_) => {
                return Err(Diagnostic::unsupported(expr.span, "real numbers are supported only in delays"));
            }
            Form::Select(select) if !expr.is_path() => self.select_from_value(select, expr.span)?,
            Form::Name(_) | Form::Member(_) | Form::Select(_) => self.read(expr, Arrays::Refused)?,
            Form::Unary(Prefix::Plus, operand) => self.operand(operand)?,
            Form::Unary(Prefix::Word(operator), operand) => self.operand(operand)?.unary(*operator),
            Form::Unary(Prefix::Reduce(reduction), operand) => self.operand(operand)?.reduced(*reduction),
            Form::Chain(chain) => self.chain(chain)?,
            Form::Conditional(conditional) => {
                let mut arms = Vec::new();
                for arm in &conditional.arms {
                    let condition = Operand::sized(self.condition(&arm.condition)?);
                    arms.push(Guarded { condition, value: self.operand(&arm.value)? });
                }
                Operand::conditional(arms, self.operand(&conditional.otherwise)?)
            }
            Form::Concatenation(parts) => {
                for part in parts.iter().filter(|part| matches!(part.form, Form::Small(_))) {
                    self.warn(part.span, || {
                        Diagnostic::new("a number with no size takes 32 bits in a concatenation")
                            .help("give it one, as in `1'b0`")
                    });
                }
                Operand::concatenation(parts.iter().map(|part| self.operand(part)).collect::<Result<Vec<_>>>()?)
            }
            Form::Replication(replication) => {
                let count = self.count(&replication.count)?;
                self.operand(&replication.value)?.repeated(count)
            }
            Form::Call(call) if self.text(call.name.symbol).starts_with('$') => self.system_function(call)?,
            Form::Call(call) => self.call_function(call)?,
            Form::Cast(cast) => self.cast(cast)?,
            Form::Inside(inside) => self.inside(inside, expr.span)?,
            Form::Stream(stream) => self.stream(stream, expr.span)?,
            Form::Pattern(pattern) => self.typed_pattern(pattern, expr.span)?,
            Form::Type(_) => return Err(Diagnostic::at(expr.span, "this is a type, which has no value")),
        })
    }

    fn literal(&mut self, literal: &Literal, span: Span) -> Result<Operand> {
        self.spend(literal.width, span)?;
        if literal.digits.iter().skip(literal.width).any(|&digit| digit == Digit::One) {
            self.warn(span, || Diagnostic::new("this number does not fit its own size, so its high bits are lost"));
        }
        let mut digits = literal.digits.clone();
        let pad = digits.last().copied().filter(|top| matches!(top, Digit::X | Digit::Z));
        digits.resize(literal.width, pad.unwrap_or(Digit::Zero));
        let ty = Type { width: literal.width, signed: literal.signed };
        let mut value = rtl::Expr { form: rtl::Form::Digits(digits.into()), ty, span };
        if literal.fills {
            value = rtl::Expr { form: rtl::Form::Extend(Extension::Sign, Box::new(value)), ty, span };
        }
        Ok(if literal.sized { Operand::sized(value) } else { Operand::loose(value) })
    }

    fn chain(&mut self, chain: &'a Chain) -> Result<Operand> {
        let mut total = match chain.steps[0].operator {
            Infix::Logical(_) => return self.logical(chain),
            Infix::Word(_) => self.operand(&chain.first)?.start_chain(),
            Infix::Compare(_) | Infix::Wildcard(_) if chain.steps.len() > limits::NESTING => {
                let message = format!("this is nested more than {} deep", limits::NESTING);
                return Err(Diagnostic::past_limit(chain.steps[limits::NESTING].span, message));
            }
            Infix::Compare(_) | Infix::Wildcard(_) => self.operand(&chain.first)?,
        };
        for Step { operator, span, operand } in &chain.steps {
            let span = *span;
            let operand = self.operand(operand)?;
            total = match *operator {
                Infix::Word(operator) => {
                    if operator.is_bitwise() {
                        self.warn_of_unequal_sides(Infix::Word(operator), span, &total, &operand);
                    }
                    total.then(Step { operator, span, operand })
                }
                Infix::Compare(operator) => total.compared_at(Step { operator, span, operand }),
                Infix::Wildcard(operator) => self.wildcard(total, Step { operator, span, operand })?,
                Infix::Logical(operator) => total.joined(operator, operand),
            };
        }
        Ok(total)
    }

    fn logical(&mut self, chain: &'a Chain) -> Result<Operand> {
        let first = self.condition(&chain.first)?;
        let mut steps = Vec::new();
        for step in &chain.steps {
            if let Infix::Logical(operator) = step.operator {
                steps.push(Step { operator, span: step.span, operand: self.condition(&step.operand)? });
            }
        }
        Ok(Operand::logical(first, steps))
    }

    fn warn_of_unequal_sides(&self, operator: Infix, span: Span, left: &Operand, right: &Operand) {
        let (Some(a), Some(b)) = (left.meant, right.meant) else { return };
        if a == b || a.min(b) == 0 || left.grows || right.grows {
            return;
        }
        self.warn(span, || {
            let warning =
                Diagnostic::new(format!("`{}` has {} on one side and {b} on the other", operator.spelling(), bits(a)));
            match a.min(b) {
                1 => warning.help(format!("to apply one bit to all, repeat it: `{{{}{{bit}}}}`", a.max(b))),
                _ => warning,
            }
        });
    }

    /// `{a, b}[3:0]`.
    fn select_from_value(&mut self, select: &'a Select, span: Span) -> Result<Operand> {
        if !matches!(select.base.form, Form::Concatenation(_) | Form::Replication(_)) {
            return Err(Diagnostic::at(select.base.span, "expected the name of a net or a variable"));
        }
        let value = self.operand(&select.base)?;
        let length = self.length(select)?;
        let index = self.integer(&select.index)?;
        let first = match select.part.as_deref() {
            None | Some(Part::Up(_)) => index,
            Some(Part::Down(_)) => index + 1 - length as i64,
            Some(Part::To(last)) if self.integer(last)? <= index => index + 1 - length as i64,
            Some(Part::To(_)) => -1,
        };
        if first < 0 || first as usize + length > value.ty().width {
            return Err(Diagnostic::at(span, format!("this is not within [{}:0]", value.ty().width as i64 - 1)));
        }
        Ok(value.bits_from(integer(first, span), Type::unsigned(length), span))
    }

    fn cast(&mut self, cast: &'a Cast) -> Result<Operand> {
        let Some(layout) = self.as_type(&cast.to)? else {
            let width = self.count(&cast.to)?;
            let value = self.operand(&cast.value)?;
            let ty = Type { width, ..value.ty() };
            return Ok(value.cast(ty));
        };
        let shape = &layout.shape;
        let mut value = self.flattened(&cast.value)?.cast(layout.ty()).alone();
        if shape.two_state {
            value = rtl::Expr {
                ty: value.ty,
                span: value.span,
                form: rtl::Form::Unary(rtl::Unary::ClearX, Box::new(value)),
            };
            value = value.cast(layout.ty());
        }
        Ok(if shape.is_integer && !layout.is_array() { Operand::loose(value) } else { Operand::sized(value) })
    }
}
