//! Where Verilog wants a constant: bounds, counts and delays.

use super::super::ast::{Expr, Form, Range};
use super::super::operators::Infix;
use super::super::preprocess::Timescale;
use super::Resolver;
use super::late::Timing;
use super::scope::Entity;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits;
use crate::netlist::{Bounds, Delay};
use crate::rtl;
use crate::rtl::{Operator, Word};

impl<'a> Resolver<'_, 'a, '_> {
    /// A variable can stand for a constant only at the moment when its value is known.
    fn require_known(&self, value: &rtl::Expr) -> Result<()> {
        if self.front.timing == Timing::Now || self.rtl.module.is_constant(value) {
            return Ok(());
        }
        Err(Diagnostic::at(value.span, "a constant is needed here, and this is a signal"))
    }

    pub(super) fn evaluate(&mut self, value: &rtl::Expr) -> Result<Word> {
        self.require_known(value)?;
        self.rtl.constant(self.front, value)
    }

    pub(super) fn integer(&mut self, expr: &'a Expr) -> Result<i64> {
        let value = self.alone(expr)?;
        self.require_known(&value)?;
        self.rtl.integer(self.front, &value)
    }

    pub(super) fn count(&mut self, expr: &'a Expr) -> Result<usize> {
        usize::try_from(self.integer(expr)?).map_err(|_| Diagnostic::at(expr.span, "this count is negative"))
    }

    pub(super) fn bounds(&mut self, range: &'a Range) -> Result<Bounds> {
        self.bounds_between(&range.first, range.second.as_ref())
    }

    /// `[first:second]`, or with no second, `first` elements from 0 up.
    pub(super) fn bounds_between(&mut self, first: &'a Expr, second: Option<&'a Expr>) -> Result<Bounds> {
        let span = first.span;
        let first = self.integer(first)?;
        let (msb, lsb) = match second {
            Some(second) => (first, self.integer(second)?),
            None if first < 1 => return Err(Diagnostic::at(span, "a size is at least 1")),
            None => (0, first - 1),
        };
        match (i32::try_from(msb), i32::try_from(lsb)) {
            (Ok(msb), Ok(lsb)) if (msb.abs_diff(lsb) as usize) < limits::BUS_BITS => Ok(Bounds { msb, lsb }),
            _ => Err(Diagnostic::past_limit(
                span,
                format!("[{msb}:{lsb}] is past the limit of {} bits in a bus", words::grouped(limits::BUS_BITS)),
            )),
        }
    }

    pub(super) fn is_real(&self, expr: &Expr) -> bool {
        match &expr.form {
            Form::Real(_) => true,
            &Form::Name(symbol) => matches!(self.front.scopes.get(symbol), Some(Entity::Real(_))),
            Form::Chain(chain) => {
                self.is_real(&chain.first) || chain.steps.iter().any(|step| self.is_real(&step.operand))
            }
            _ => false,
        }
    }

    pub(super) fn real(&mut self, expr: &'a Expr) -> Result<f64> {
        match &expr.form {
            &Form::Real(value) => Ok(value),
            &Form::Name(symbol) if let Some(Entity::Real(index)) = self.front.scopes.get(symbol) => {
                Ok(self.front.scopes.reals[index as usize])
            }
            Form::Chain(chain) if self.is_real(expr) => {
                let mut total = self.real(&chain.first)?;
                for step in &chain.steps {
                    self.spend(100, step.span)?;
                    match step.operator {
                        Infix::Word(Operator::Add) => total += self.real(&step.operand)?,
                        Infix::Word(Operator::Subtract) => total -= self.real(&step.operand)?,
                        Infix::Word(Operator::Multiply) => total *= self.real(&step.operand)?,
                        Infix::Word(Operator::Divide) => total /= self.real(&step.operand)?,
                        other => {
                            let message = format!("`{}` on real numbers is not supported", other.spelling());
                            return Err(Diagnostic::unsupported(step.span, message));
                        }
                    }
                }
                Ok(total)
            }
            _ => self.integer(expr).map(|value| value as f64),
        }
    }

    /// Rise and fall in the circuit's time unit, if any are given. A third, to turn off, has no use here.
    pub(super) fn delay(&mut self, delays: impl IntoIterator<Item = &'a Expr>) -> Result<Option<Delay>> {
        let mut times = delays.into_iter().map(|expr| self.time(expr));
        let Some(rise) = times.next().transpose()? else { return Ok(None) };
        Ok(Some(Delay { rise, fall: times.next().transpose()?.unwrap_or(rise) }))
    }

    fn time(&mut self, expr: &'a Expr) -> Result<u32> {
        let tick = self.front.design.time_unit.unwrap_or(0);
        let scale = self.front.settings.timescale.unwrap_or(Timescale { unit: tick, precision: tick });
        let precision = scale.precision.max(tick);
        let steps = self.real(expr)? * 10f64.powi((scale.unit - precision).into());
        if (steps - steps.round()).abs() > 1e-6 {
            self.warn(expr.span, || Diagnostic::new("this delay is rounded").help("a finer `timescale keeps it"));
        }
        let ticks = steps.round() * 10f64.powi((precision - tick).into());
        if !(0.0..=u32::MAX.into()).contains(&ticks) {
            return Err(Diagnostic::at(expr.span, format!("a delay is 0 to {} time units", words::grouped(u32::MAX))));
        }
        Ok(ticks.round() as u32)
    }
}
