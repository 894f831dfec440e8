//! Specs as text. What was sized by [Verilog's rules](super::Operand) reads back as the same expression.

use super::keywords::is_reserved;
use super::operators::{Infix, Prefix};
use crate::rtl::{Assignment, Connective, Digit, Expr, Extension, Form, Frame, Operator, Place, Select, Step};

/// Below the precedence of every infix operator.
const CONDITIONAL: u8 = 0;
const PREFIX: u8 = Infix::TIGHTEST;
const PRIMARY: u8 = PREFIX + 1;

/// The name by which a spec calls a port. An escaped name ends at a space, and a comment may start inside one.
pub(super) fn name_in_specs(port: &str) -> String {
    let is_unfit = |c: char| c.is_whitespace() || (port.is_ascii() && (!c.is_ascii_graphic() || "`\"/".contains(c)));
    port.replace(is_unfit, "_")
}

/// `name`, escaped if it is no plain identifier.
pub(crate) fn escaped(name: &str) -> String {
    let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '$'));
    if is_plain && !is_reserved(name) { name.into() } else { format!("\\{name} ") }
}

/// A port's name as a spec writes it.
fn written(port: &str) -> String {
    escaped(&name_in_specs(port))
}

/// Prints expressions over the terms of a frame.
pub(crate) struct Printer<'a>(pub &'a Frame<'a>);

/// Text, and the precedence of its outermost operator.
struct Printed {
    text: String,
    level: u8,
}

impl Printed {
    fn primary(text: String) -> Printed {
        Printed { text, level: PRIMARY }
    }

    /// In parentheses, unless it binds at least as tightly as `level`.
    fn binding(self, level: u8) -> String {
        if self.level >= level { self.text } else { format!("({})", self.text) }
    }
}

impl Printer<'_> {
    pub fn assignment(&self, Assignment { target, value }: &Assignment) -> String {
        let parts: Vec<String> = target.parts.iter().rev().map(|part| self.place(part)).collect();
        let left = if let [only] = &parts[..] { only.clone() } else { format!("{{{}}}", parts.join(", ")) };
        // An assignment cuts its value to size without being asked.
        let value = match &value.form {
            Form::Cast(whole) if whole.ty.width > value.ty.width && !needs_cast(whole) => whole,
            _ => value,
        };
        format!("{left} = {}", self.expression(value))
    }

    pub fn expression(&self, expr: &Expr) -> String {
        self.print(expr).text
    }

    fn print(&self, expr: &Expr) -> Printed {
        match &expr.form {
            &Form::Integer(value) => {
                Printed { text: value.to_string(), level: if value < 0 { PREFIX } else { PRIMARY } }
            }
            Form::Digits(digits) => Printed::primary(literal(digits)),
            Form::Read(place) => Printed::primary(self.place(place)),
            Form::Extend(Extension::Sign, value) if matches!(&value.form, Form::Digits(digits) if digits[..] == [Digit::X]) => {
                Printed::primary("'x".into())
            }
            Form::Extend(_, value) => self.print(value),
            Form::Cast(value) => Printed::primary(self.cast(expr, value)),
            Form::Unary(operator, value) => self.prefixed(Prefix::Word(*operator), value),
            Form::Reduce(reduction, value) => self.prefixed(Prefix::Reduce(*reduction), value),
            Form::Chain(chain) => self.run(&chain.first, &chain.steps, Infix::Word),
            Form::Compare(compare) => self.run(&compare.first, std::slice::from_ref(&compare.step), Infix::Compare),
            Form::Logical(logical) => self.run(&logical.first, &logical.steps, Infix::Logical),
            Form::Conditional(conditional) => {
                let inner = |expr: &Expr| self.print(expr).binding(CONDITIONAL + 1);
                let arms =
                    conditional.arms.iter().map(|arm| format!("{} ? {} : ", inner(&arm.condition), inner(&arm.value)));
                Printed {
                    text: arms.collect::<String>() + &self.expression(&conditional.otherwise),
                    level: CONDITIONAL,
                }
            }
            Form::Concatenation(parts) => {
                let parts: Vec<String> = parts.iter().rev().map(|part| self.expression(part)).collect();
                Printed::primary(format!("{{{}}}", parts.join(", ")))
            }
            Form::Repeat(value) => {
                let count = expr.ty.width / value.ty.width.max(1);
                let text = self.expression(value);
                let has_braces = matches!(value.form, Form::Concatenation(_));
                Printed::primary(if has_braces {
                    format!("{{{count}{text}}}")
                } else {
                    format!("{{{count}{{{text}}}}}")
                })
            }
            // A frame has no routines and no procedures.
            Form::Call(..) | Form::Late(_) => Printed::primary("'x".into()),
        }
    }

    fn cast(&self, cast: &Expr, value: &Expr) -> String {
        let text = self.expression(value);
        let sign = if cast.ty.signed { "$signed" } else { "$unsigned" };
        if cast.ty.width == value.ty.width && !needs_cast(value) {
            return format!("{sign}({text})");
        }
        let sized = format!("{}'({text})", cast.ty.width);
        if cast.ty.signed == value.ty.signed { sized } else { format!("{sign}({sized})") }
    }

    fn prefixed(&self, operator: Prefix, value: &Expr) -> Printed {
        Printed { text: format!("{}{}", operator.spelling(), self.print(value).binding(PRIMARY)), level: PREFIX }
    }

    fn run<O: Copy>(&self, first: &Expr, steps: &[Step<O>], infix: fn(O) -> Infix) -> Printed {
        let Some(outer) = steps.first().map(|step| infix(step.operator)) else { return self.print(first) };
        // Few readers know the precedence of these, so their operands get parentheses that they may not need.
        let inner = match outer {
            Infix::Word(operator) if operator.is_bitwise() || operator.is_shift() => PREFIX,
            Infix::Logical(Connective::Or) => Infix::Logical(Connective::And).precedence() + 1,
            Infix::Compare(_) => Infix::Word(Operator::Add).precedence(),
            _ => outer.precedence() + 1,
        };
        let mut text = self.print(first).binding(inner);
        for step in steps {
            text += &format!(" {} {}", infix(step.operator).spelling(), self.print(&step.operand).binding(inner));
        }
        Printed { text, level: outer.precedence() }
    }

    fn place(&self, place: &Place) -> String {
        let term = self.0.term(place.variable);
        let descends = term.bounds.is_none_or(|bounds| bounds.msb >= bounds.lsb);
        let select = |Select { index, length, below, .. }: &Select| {
            let is_top = *below + 1 == *length;
            match index.plain_integer() {
                _ if *length == 1 => format!("[{}]", self.expression(index)),
                Some(top) if is_top => format!("[{top}:{}]", top + if descends { -1 } else { 1 } * *below as i32),
                _ => format!("[{} {}: {length}]", self.expression(index), if is_top == descends { '-' } else { '+' }),
            }
        };
        written(&term.name) + &place.selects.iter().map(select).collect::<String>()
    }
}

/// Whether `expr` is worked at a width that none of its own operands has.
fn needs_cast(expr: &Expr) -> bool {
    match &expr.form {
        Form::Extend(..) => true,
        Form::Integer(_) => expr.ty.width > 32,
        Form::Unary(_, value) => needs_cast(value),
        Form::Chain(chain) => {
            let mut sharing = chain.steps.iter().filter(|step| !step.operator.takes_count());
            needs_cast(&chain.first) && sharing.all(|step| needs_cast(&step.operand))
        }
        Form::Conditional(conditional) => {
            needs_cast(&conditional.otherwise) && conditional.arms.iter().all(|arm| needs_cast(&arm.value))
        }
        _ => false,
    }
}

/// In binary, or if it is long and has no x or z, in hexadecimal.
fn literal(digits: &[Digit]) -> String {
    let width = digits.len();
    if width <= 8 || digits.iter().any(|digit| matches!(digit, Digit::X | Digit::Z)) {
        let letter = |digit: &Digit| ['0', '1', 'x', 'z'][*digit as usize];
        return format!("{width}'b{}", digits.iter().rev().map(letter).collect::<String>());
    }
    let value =
        |nibble: &[Digit]| nibble.iter().rev().fold(0, |high, &digit| 2 * high + u32::from(digit == Digit::One));
    let hex: String = digits.chunks(4).rev().filter_map(|nibble| char::from_digit(value(nibble), 16)).collect();
    let significant = hex.trim_start_matches('0');
    format!("{width}'h{}", if significant.is_empty() { "0" } else { significant })
}
