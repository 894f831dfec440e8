//! Expressions, names, ranges and subtypes.

use super::super::ast::{Association, Direction, Expr, Form, Name, UnitKind};
use super::super::lexer::{Kind, Token};
use super::super::operators::{Infix, Level, Prefix};
use super::{Parser, literal};
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::rtl::Step;

impl Parser {
    pub(super) fn expression(&mut self) -> Result<Expr> {
        self.nested(|this| {
            if this.is("??") {
                return this.prefixed(Prefix::Condition, Self::primary);
            }
            let first = this.relation()?;
            this.chain(first, Level::Logic, Self::relation)
        })
    }

    fn relation(&mut self) -> Result<Expr> {
        let first = self.shifted()?;
        self.chain(first, Level::Relation, Self::shifted)
    }

    fn shifted(&mut self) -> Result<Expr> {
        let first = self.sum()?;
        self.chain(first, Level::Shift, Self::sum)
    }

    /// A sign applies to the whole first term, so `-a mod b` is `-(a mod b)`.
    fn sum(&mut self) -> Result<Expr> {
        let first = match self.sign() {
            Some(sign) => self.prefixed(sign, Self::term)?,
            None => self.term()?,
        };
        self.chain(first, Level::Sum, Self::term)
    }

    fn sign(&self) -> Option<Prefix> {
        [Prefix::Plus, Prefix::Minus].into_iter().find(|sign| self.is(sign.spelling()))
    }

    fn term(&mut self) -> Result<Expr> {
        let first = self.factor()?;
        self.chain(first, Level::Product, Self::factor)
    }

    fn factor(&mut self) -> Result<Expr> {
        let prefix = match self.infix() {
            Some(Infix::Logic(operator)) => Some(Prefix::Reduce(operator)),
            _ => [Prefix::Not, Prefix::Abs].into_iter().find(|prefix| self.is(prefix.spelling())),
        };
        if let Some(prefix) = prefix {
            return self.prefixed(prefix, Self::factor);
        }
        let first = self.primary()?;
        self.chain(first, Level::Power, Self::primary)
    }

    fn prefixed(&mut self, prefix: Prefix, operand: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let span = self.next().span;
        let operand = self.nested(operand)?;
        Ok(Expr { span: span.to(operand.span), form: Form::Unary(prefix, span, Box::new(operand)) })
    }

    fn infix(&self) -> Option<Infix> {
        let token = self.peek();
        (token.kind == Kind::Fixed && !self.is_any(&[")", ",", ";"])).then(|| Infix::spelled(&token.text)).flatten()
    }

    fn chain(&mut self, first: Expr, level: Level, operand: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let mut steps: Vec<Step<Infix, Expr>> = Vec::new();
        while let Some(operator) = self.infix().filter(|operator| operator.level() == level) {
            let span = self.next().span;
            if let Some(before) = steps.last().filter(|before| !may_follow(before.operator, operator)) {
                let (before, after) = (before.operator.spelling(), operator.spelling());
                return Err(Diagnostic::at(span, format!("`{after}` after `{before}` needs parentheses"))
                    .help("VHDL gives neither of them precedence"));
            }
            steps.push(Step { operator, span, operand: operand(self)? });
        }
        if steps.is_empty() {
            return Ok(first);
        }
        Ok(Expr { span: self.since(first.span), form: Form::Chain(Box::new(first), steps) })
    }

    fn primary(&mut self) -> Result<Expr> {
        let Token { kind, text, span } = self.peek().clone();
        let form = match kind {
            Kind::Identifier | Kind::Extended => return self.long_name(),
            Kind::Text if self.ahead(1).is("(") => return self.long_name(),
            Kind::Fixed if self.is("(") => return self.parenthesised(),
            Kind::Number => return self.number(),
            Kind::Character => Form::Character(text.chars().nth(1).unwrap_or_default()),
            Kind::Text => Form::Text(text[1..text.len() - 1].replace("\"\"", "\"").into()),
            Kind::BitString => Form::Text(literal::bit_string(&text, span)?.into()),
            _ if self.is("null") => Form::Access,
            _ if self.is("new") => {
                self.next();
                return self.long_name().map(|_| Expr { form: Form::Access, span });
            }
            _ => return Err(self.expected("a value")),
        };
        self.next();
        Ok(Expr { form, span })
    }

    fn number(&mut self) -> Result<Expr> {
        let Token { text, span, .. } = self.next();
        let form = literal::number(&text, span)?;
        let Some(unit) = literal::time_unit(&self.peek().text) else { return Ok(Expr { form, span }) };
        self.next();
        let time = match form {
            Form::Integer(count) => count as f64 * unit,
            Form::Real(count) => count * unit,
            _ => unit,
        };
        if time != 0.0 {
            let resolution = literal::resolution(time, unit);
            self.traits.time_unit = Some(self.traits.time_unit.map_or(resolution, |known| known.min(resolution)));
        }
        Ok(Expr { form: Form::Time(time), span: self.since(span) })
    }

    pub(super) fn parenthesised(&mut self) -> Result<Expr> {
        let start = self.peek().span;
        let mut elements = self.associations()?;
        let is_alone = elements.len() == 1;
        let form = match elements.pop_if(|only| is_alone && only.choices.is_empty()) {
            Some(only) => Form::Parenthesised(Box::new(only.value)),
            None => Form::Aggregate(elements),
        };
        Ok(Expr { form, span: self.since(start) })
    }

    /// `(a, b => c)`
    pub(super) fn associations(&mut self) -> Result<Vec<Association>> {
        self.expect("(")?;
        let all = self.list(",", |this| {
            let first = this.choice()?;
            if !this.is_any(&["|", "=>"]) {
                return Ok(Association { choices: Vec::new(), value: first });
            }
            let mut choices = vec![first];
            choices.extend(this.after("|", Self::choices)?.unwrap_or_default());
            this.expect("=>")?;
            Ok(Association { choices, value: this.choice()? })
        })?;
        self.expect(")")?;
        Ok(all)
    }

    pub(super) fn choices(&mut self) -> Result<Vec<Expr>> {
        self.list("|", Self::choice)
    }

    fn choice(&mut self) -> Result<Expr> {
        let span = self.peek().span;
        if self.eat("others") {
            Ok(Expr { form: Form::Others, span })
        } else if self.eat("open") {
            Ok(Expr { form: Form::Open, span })
        } else {
            self.range()
        }
    }

    /// A range in any of its forms, or a plain expression.
    pub(super) fn range(&mut self) -> Result<Expr> {
        let left = self.expression()?;
        if !self.is_any(&["to", "downto"]) {
            return self.constrained(left);
        }
        let direction = if self.next().is("to") { Direction::To } else { Direction::Downto };
        let right = self.expression()?;
        Ok(Expr { span: left.span.to(right.span), form: Form::Range(Box::new(left), direction, Box::new(right)) })
    }

    fn constrained(&mut self, mark: Expr) -> Result<Expr> {
        if !self.eat("range") {
            return Ok(mark);
        }
        let range = if self.eat("<>") { None } else { Some(Box::new(self.nested(Self::range)?)) };
        Ok(Expr { span: self.since(mark.span), form: Form::Constrained(Box::new(mark), range) })
    }

    pub(super) fn subtype(&mut self) -> Result<Expr> {
        // A resolution function comes first, and matters only to a signal with several drivers.
        if self.peek().is_name() && self.ahead(1).is_name() {
            self.next();
        }
        let mark = self.long_name()?;
        self.constrained(mark)
    }

    /// The name of a subprogram, which is in quotes if that is an operator.
    pub(super) fn designator(&mut self) -> Result<Name> {
        if self.peek().kind != Kind::Text {
            return self.name();
        }
        let Token { text, span, .. } = self.next();
        Ok(Name { key: text.to_ascii_lowercase().into(), span })
    }

    /// A name with all its selections, indices and attributes.
    pub(super) fn long_name(&mut self) -> Result<Expr> {
        let name = self.designator()?;
        let start = name.span;
        if *name.key == *"work" && self.is(".") && self.ahead(2).is(".") {
            let Token { text, span, .. } = self.ahead(1).clone();
            self.traits.uses.push((UnitKind::Package, Name { key: text, span }));
        }
        let mut expr = Expr { form: Form::Name(name), span: start };
        for _ in 0..limits::NESTING {
            let form = if self.is("(") {
                Form::Apply(Box::new(expr), self.associations()?)
            } else if self.eat(".") {
                if self.eat("all") { Form::Access } else { Form::Selected(Box::new(expr), self.designator()?) }
            } else if !self.eat("'") {
                return Ok(expr);
            } else if self.is("(") {
                Form::Qualified(Box::new(expr), Box::new(self.parenthesised()?))
            } else if self.is_any(&["range", "subtype"]) {
                let Token { text, span, .. } = self.next();
                Form::Attribute(Box::new(expr), Name { key: text, span })
            } else {
                Form::Attribute(Box::new(expr), self.name()?)
            };
            expr = Expr { form, span: self.since(start) };
        }
        Err(self.too_deep())
    }
}

/// Whether two operators of one level may stand in a row with no parentheses.
fn may_follow(before: Infix, after: Infix) -> bool {
    use crate::rtl::Operator::{Nand, Nor};
    match before.level() {
        Level::Sum | Level::Product => true,
        Level::Logic => before == after && !matches!(before, Infix::Logic(Nand | Nor)),
        Level::Relation | Level::Shift | Level::Power => false,
    }
}
