//! `typedef` and `enum`. An enumeration is its base type, and a local parameter for each member.

use super::super::ast::{Chain, Class, Declaration, Declared, Detail, Expr, Form, Item, Name, Type};
use super::super::keywords::IntegerType;
use super::super::lexer::Kind;
use super::super::operators::Infix;
use super::declaration::Head;
use super::{Parser, unsupported};
use crate::diagnostic::Result;
use crate::rtl::{Operator, Step};

impl Parser<'_, '_> {
    pub(super) fn at_type_name(&self) -> bool {
        matches!(self.token.kind, Kind::Name(symbol) if self.types.contains(&symbol))
            && matches!(self.following.kind, Kind::Name(_) | Kind::Fixed("[" | "{"))
    }

    /// `typedef TYPE name;` or `enum {...} names;`.
    pub(super) fn typed_item(&mut self, items: &mut Vec<Item>) -> Result<()> {
        let is_definition = self.word() == "typedef";
        if is_definition {
            self.advance();
        }
        let of = match self.word() {
            "enum" => self.enumeration(items)?,
            word @ ("struct" | "union") => return Err(unsupported(self.token.span, &format!("`{word}` is"))),
            _ if self.at_declaration() => self.head()?.of,
            _ => return Err(self.expected("a type")),
        };
        let class = if is_definition { Class::Type } else { Class::Variable };
        let declaration = self.names_of(class, Head { of, ..Head::default() })?;
        for declared in declaration.names.iter().filter(|_| is_definition) {
            if declared.detail.is_some() {
                return Err(unsupported(declared.name.span, "a `typedef` of an unpacked array is"));
            }
            self.types.insert(declared.name.symbol);
        }
        items.push(Item::Declaration(declaration));
        self.expect(";")
    }

    /// Adds the members to `items`, and gives the base type.
    fn enumeration(&mut self, items: &mut Vec<Item>) -> Result<Type> {
        self.advance();
        let mut of = Type::default();
        match self.word() {
            _ if self.at_declaration() => of = self.head()?.of,
            word @ ("logic" | "bit") => {
                of.two_state = word == "bit";
                self.advance();
            }
            word if let Some(integer) = IntegerType::named(word) => {
                of.become_integer(integer);
                self.advance();
            }
            _ => of.become_integer(IntegerType::INT),
        }
        self.expect("{")?;
        let mut last = None;
        let names = self.list("}", |p| {
            let name = p.name()?;
            let value = if p.eat("=") { p.expression()? } else { successor(last, name) };
            last = Some(name);
            let detail = Detail { unpacked: Vec::new(), value: Some(value), delays: Box::new([]) };
            Ok(Declared { name, detail: Some(Box::new(detail)) })
        })?;
        // A parameter with no range would take the width of its value.
        let sized = Type { fixed: of.fixed.or(Some(1)).filter(|_| of.named.is_none()), ..of.clone() };
        let members = Declaration {
            class: Class::LocalParameter,
            is_variable: false,
            lifetime: None,
            of: Some(Box::new(sized)),
            names: names.into(),
        };
        items.push(Item::Declaration(members));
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
