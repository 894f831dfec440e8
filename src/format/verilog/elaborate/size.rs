//! The width and sign that an expression has by itself, as the standard's table gives them.

use super::super::ast::{Chain, Expr, Form, Name};
use super::constant::{is_constant, resized};
use super::scope::{Shape, Storage};
use super::types::is_measure;
use super::{Elaborator, Word};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;

#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub width: usize,
    pub signed: bool,
    /// The width that the author meant; 0 for unsized numbers, parameters and integers. For warnings only.
    meant: usize,
    /// Whether a wider result is natural, as for a sum. For warnings only.
    grows: bool,
}

impl Size {
    fn plain(width: usize, signed: bool) -> Size {
        Size { width, signed, meant: width, grows: false }
    }

    fn loose(width: usize, signed: bool) -> Size {
        Size { meant: 0, ..Size::plain(width, signed) }
    }

    fn of(shape: &Shape) -> Size {
        (if shape.is_integer { Size::loose } else { Size::plain })(shape.bits(0), shape.signed)
    }

    /// The size of operands that are worked on together.
    pub fn with(self, other: Size) -> Size {
        let (width, meant) = (self.width.max(other.width), self.meant.max(other.meant));
        Size { width, signed: self.signed && other.signed, meant, grows: self.grows || other.grows }
    }
}

pub(super) fn is_comparison(operator: &str) -> bool {
    matches!(operator, "==" | "!=" | "===" | "!==" | "<" | "<=" | ">" | ">=")
}

fn bits(count: usize) -> String {
    words::count(count, "bit")
}

impl Elaborator<'_, '_> {
    pub(super) fn size(&mut self, expr: &Expr) -> Result<Size> {
        self.design.spend(20, expr.span)?;
        let size = match &expr.form {
            Form::Small(_) => Size::loose(32, true),
            Form::Literal(literal) if literal.sized => Size::plain(literal.width, literal.signed),
            Form::Literal(literal) => Size::loose(literal.width, literal.signed),
            Form::Real(_) => return Err(Diagnostic::at(expr.span, "real numbers are supported only in delays")),
            Form::Name(_) | Form::Member(_) | Form::Index(_) | Form::Part(..) => {
                let (variable, width, is_whole) = self.extent(expr)?;
                let variable = &self.scopes[variable];
                let is_number =
                    variable.shape.is_integer || matches!(variable.storage, Storage::Constant(_) | Storage::Integer(_));
                (if is_whole && is_number { Size::loose } else { Size::plain })(
                    width,
                    is_whole && variable.shape.signed,
                )
            }
            Form::Unary(unary) => match unary.0 {
                "~" | "+" => self.size(&unary.1)?,
                "-" => Size { grows: true, ..self.size(&unary.1)? },
                _ => Size::plain(1, false),
            },
            Form::Chain(chain) => self.chain_size(chain)?,
            Form::Conditional(parts) => parts
                .0
                .iter()
                .try_fold(self.size(&parts.1)?, |size, [_, value]| self.size(value).map(|next| size.with(next)))?,
            Form::Concatenation(parts) => {
                Size::plain(parts.iter().map(|part| self.size(part).map(|size| size.width)).sum::<Result<_>>()?, false)
            }
            Form::Replication(parts) => {
                Size::plain(self.count(&parts[0])?.saturating_mul(self.size(&parts[1])?.width), false)
            }
            Form::Call(call) => self.call_size(call.0, &call.1)?,
            Form::Cast(parts) => match self.as_type(&parts[0]) {
                Some(shape) => Size::of(&shape),
                None => Size::plain(self.count(&parts[0])?, self.size(&parts[1])?.signed),
            },
        };
        if size.width > limits::BUS_BITS {
            return Err(Diagnostic::at(
                expr.span,
                format!("this is past the limit of {} in a bus", bits(limits::BUS_BITS)),
            ));
        }
        Ok(size)
    }

    pub(super) fn count(&mut self, expr: &Expr) -> Result<usize> {
        usize::try_from(self.integer(expr)?).map_err(|_| Diagnostic::at(expr.span, "this count is negative"))
    }

    fn chain_size(&mut self, chain: &Chain) -> Result<Size> {
        let operator = chain.rest[0].0;
        if is_comparison(operator) || matches!(operator, "&&" | "||") {
            return Ok(Size::plain(1, false));
        }
        let mut size = self.size(&chain.first)?;
        let is_bitwise = matches!(operator, "&" | "|" | "^" | "~^" | "^~");
        if is_bitwise || matches!(operator, "+" | "-" | "*" | "/" | "%") {
            for (operator, span, operand) in &chain.rest {
                let next = self.size(operand)?;
                let (a, b) = (size.meant, next.meant);
                if is_bitwise && a != b && a.min(b) > 0 && !size.grows && !next.grows {
                    self.design.warn(*span, || {
                        let warning =
                            Diagnostic::new(format!("`{operator}` has {} on one side and {b} on the other", bits(a)));
                        if a.min(b) > 1 {
                            warning
                        } else {
                            warning.help(format!("to apply one bit to all, repeat it: `{{{}{{bit}}}}`", a.max(b)))
                        }
                    });
                }
                size = size.with(next);
            }
        }
        Ok(Size { grows: size.grows || !is_bitwise, ..size })
    }

    fn call_size(&mut self, name: Name, arguments: &[Expr]) -> Result<Size> {
        match (self.text(name.symbol), arguments) {
            (cast @ ("$signed" | "$unsigned"), [value]) => {
                Ok(Size { signed: cast == "$signed", grows: true, ..self.size(value)? })
            }
            (text, [_]) if text == "$clog2" || is_measure(text) => Ok(Size::loose(32, true)),
            (text, _) if matches!(text, "$signed" | "$unsigned" | "$clog2") || is_measure(text) => {
                Err(Diagnostic::at(name.span, format!("`{text}` is supported with one argument")))
            }
            (text, _) if text.starts_with('$') => Err(Diagnostic::at(name.span, format!("`{text}` is not supported"))),
            _ => Ok(Size::of(&self.function(name)?.2)),
        }
    }

    /// `expr` as it lands in `width` bits, with a warning if it was not meant for so many. `what` names the place.
    pub(super) fn fitted(&mut self, expr: &Expr, width: usize, what: impl FnOnce() -> String) -> Result<Word> {
        let size = self.size(expr)?;
        let mut value = self.value(expr, size.width.max(width), size.signed)?;
        let differs = match size.meant {
            _ if size.width == width => false,
            _ if is_constant(&value) => {
                let survives = |signed: bool| resized(value[..width].into(), value.len(), signed) == value;
                matches!(expr.form, Form::Small(_) | Form::Literal(_)) && !survives(false) && !survives(true)
            }
            0 => false,
            meant => meant > width || (meant < width && !size.grows && !size.signed && width != 32),
        };
        if differs {
            self.mismatch(expr.span, &what(), width, if size.meant == 0 { size.width } else { size.meant });
        }
        value.truncate(width);
        Ok(value)
    }

    pub(super) fn mismatch(&mut self, span: Span, what: &str, width: usize, given: usize) {
        self.design.warn(span, || Diagnostic::new(format!("{what} has {}, but this has {given}", bits(width))));
    }
}
