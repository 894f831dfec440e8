//! Named types, enumerations and records. An enumeration is its base type, and a local parameter for each member.

use super::super::ast::{Chain, Class, Declaration, Declared, Detail, Expr, Form, Name, Record, Type};
use super::super::keywords::{IntegerType, starts_construct};
use super::super::lexer::Kind;
use super::super::operators::Infix;
use super::{Parser, unsupported};
use crate::diagnostic::Result;
use crate::rtl::{Operator, Step};

/// How far ahead a declaration is told from an instance or a statement.
const LOOKAHEAD: usize = 4096;

impl Parser<'_, '_> {
    /// Whether `type [..] name [..]` starts here and is no instance. That is told by its shape, since the type may be
    /// in a package that has not been found yet.
    pub(super) fn at_type_name(&mut self) -> bool {
        if !self.at_name() || !matches!(self.following.kind, Kind::Name(_) | Kind::Fixed("[")) {
            return false;
        }
        let name = self.past_ranges(1);
        if !matches!(self.peek(name), Kind::Name(_)) {
            return false;
        }
        let end = self.past_ranges(name + 1);
        matches!(self.peek(end), Kind::Fixed(";" | "," | "=" | ")")) && !starts_construct(self.word())
    }

    /// How far ahead the first token is that follows the brackets which start at `distance`.
    fn past_ranges(&mut self, mut distance: usize) -> usize {
        let mut depth = 0usize;
        while distance < LOOKAHEAD {
            match self.peek(distance) {
                Kind::Fixed("[") => depth += 1,
                Kind::End | Kind::Fixed(";") => break,
                _ if depth == 0 => break,
                Kind::Fixed("]") => depth -= 1,
                _ => {}
            }
            distance += 1;
        }
        distance
    }

    /// Whether `enum`, `struct` or `union` starts a type here, and is no Verilog name spelled the same.
    pub(super) fn at_compound_type(&self) -> bool {
        matches!(self.following.kind, Kind::Name(_) | Kind::Fixed("{" | "reg" | "integer" | "time"))
            && matches!(self.word(), "enum" | "struct" | "union")
    }

    pub(super) fn compound_type(&mut self) -> Result<Type> {
        self.nested(|p| if p.word() == "enum" { p.enumeration() } else { p.record() })
    }

    /// A type where no name follows it, so that a word here can only be one.
    pub(super) fn lone_type(&mut self) -> Result<Type> {
        if self.at_declaration() {
            return Ok(self.head()?.of);
        }
        let mut of = Type::default();
        match self.word() {
            word @ ("logic" | "bit") => of.two_state = word == "bit",
            word if let Some(integer) = IntegerType::named(word) => of.become_integer(integer),
            _ => {
                of.named = Some(self.name()?);
                of.packed = self.ranges()?;
                return Ok(of);
            }
        }
        self.advance();
        Ok(of)
    }

    /// One that is not packed is laid out as if it were.
    fn record(&mut self) -> Result<Type> {
        let is_union = self.word() == "union";
        self.advance();
        if self.word() == "tagged" {
            return Err(unsupported(self.token.span, "tagged unions are"));
        }
        self.eat_word("packed");
        let signed = self.eat("signed");
        self.eat("unsigned");
        self.expect("{")?;
        let mut members = Vec::new();
        while members.is_empty() || !self.eat("}") {
            self.eat_word("rand");
            if !self.at_declaration() {
                return Err(self.expected("the type of a member"));
            }
            members.push(self.declaration()?);
        }
        Ok(Type { signed, record: Some(Box::new(Record { is_union, members })), ..Type::default() })
    }

    /// Gives the base type, and leaves the members in `enumerated`.
    fn enumeration(&mut self) -> Result<Type> {
        self.advance();
        let mut of = Type::default();
        if self.fixed() == "{" {
            of.become_integer(IntegerType::INT);
        } else {
            of = self.lone_type()?;
        }
        self.expect("{")?;
        let mut last = None;
        let names = self.list("}", |p| {
            let name = p.name()?;
            if p.fixed() == "[" {
                return Err(unsupported(p.token.span, "a range of members in an `enum` is"));
            }
            let value = if p.eat("=") { p.expression()? } else { successor(last, name) };
            last = Some(name);
            let detail = Detail { unpacked: Vec::new(), value: Some(value), delays: Box::new([]) };
            Ok(Declared { name, detail: Some(Box::new(detail)) })
        })?;
        // A parameter with no range would take the width of its value.
        let sized = Type { fixed: of.fixed.or(Some(1)).filter(|_| of.named.is_none()), ..of.clone() };
        self.enumerated.push(Declaration {
            class: Class::LocalParameter,
            is_variable: false,
            lifetime: None,
            of: Some(Box::new(sized)),
            names: names.into(),
        });
        Ok(of)
    }
}

/// The value of `member` if it gives none: one more than the member before it, or else 0.
fn successor(before: Option<Name>, member: Name) -> Expr {
    let here = |form: Form| Expr { form, span: member.span };
    here(before.map_or(Form::Small(0), |before| {
        let one = Step { operator: Infix::Word(Operator::Add), span: member.span, operand: here(Form::Small(1)) };
        Form::Chain(Box::new(Chain { first: here(Form::Name(before.symbol)), steps: vec![one] }))
    }))
}
