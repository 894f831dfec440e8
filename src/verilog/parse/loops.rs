//! Loops, and the ways to leave a loop, a block or a task early.

use super::super::ast::{
    Assignment, Call, Chain, Class, Declaration, Declared, Exit, Expr, Form, Loop, Name, Repetition, Statement, Type,
};
use super::super::keywords::IntegerType;
use super::super::lexer::Kind;
use super::super::operators::Infix;
use super::{Parser, unsupported};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl::{Comparison, Operator, Step};

/// A statement around the present one that can be left, and whether anything in it leaves it.
pub(super) struct Enclosing {
    exit: Exit,
    is_left: bool,
}

fn applied(first: Expr, operator: Infix, operand: Expr) -> Expr {
    let span = first.span;
    Expr { form: Form::Chain(Box::new(Chain { first, steps: vec![Step { operator, span, operand }] })), span }
}

impl Parser<'_, '_> {
    /// What `parse` reads, marked as a statement that can be left if anything in it takes that `exit`.
    pub(super) fn leavable(
        &mut self,
        exit: Exit,
        parse: impl FnOnce(&mut Self) -> Result<Statement>,
    ) -> Result<Statement> {
        self.enclosing.push(Enclosing { exit, is_left: false });
        let statement = parse(self);
        let is_left = self.enclosing.pop().is_some_and(|enclosing| enclosing.is_left);
        Ok(if is_left { Statement::Leavable(exit, Box::new(statement?)) } else { statement? })
    }

    /// `break`, `continue`, `disable`, or the `return` of a task.
    pub(super) fn leave(&mut self) -> Result<Statement> {
        let span = self.token.span;
        let word = self.word().to_owned();
        let exit = match (&word[..], self.following.kind) {
            ("break", _) => Some(Exit::Loop),
            ("continue", _) => Some(Exit::Round),
            ("return", _) => self.task.map(Exit::Named),
            (_, Kind::Name(block)) if self.peek(2) == Kind::Fixed(";") => Some(Exit::Named(block)),
            _ => None,
        };
        if word == "disable" {
            self.skip_through(";")?;
        } else {
            self.advance();
            self.expect(";")?;
        }
        Ok(match self.enclosing.iter_mut().rfind(|enclosing| Some(enclosing.exit) == exit) {
            Some(enclosing) => {
                enclosing.is_left = true;
                Statement::Leave(enclosing.exit)
            }
            None if word == "disable" => {
                Statement::Refused(unsupported(span, "`disable` of a block that it is not in is"))
            }
            None => Statement::Refused(Diagnostic::at(span, format!("`{word}` belongs in a loop"))),
        })
    }

    pub(super) fn loop_statement(&mut self) -> Result<Statement> {
        self.leavable(Exit::Loop, |p| {
            Ok(match p.word() {
                "for" => Statement::For(Box::new(p.for_loop(Self::round)?)),
                "while" => Statement::While(p.repetition()?),
                "repeat" => Statement::Repeat(p.repetition()?),
                "foreach" => p.foreach()?,
                _ => p.do_while()?,
            })
        })
    }

    fn round(&mut self) -> Result<Statement> {
        self.leavable(Exit::Round, Self::statement)
    }

    fn repetition(&mut self) -> Result<Box<Repetition>> {
        self.advance();
        Ok(Box::new(Repetition { head: self.parenthesised()?, body: self.round()? }))
    }

    fn do_while(&mut self) -> Result<Statement> {
        self.advance();
        let body = self.round()?;
        self.expect("while")?;
        let head = self.parenthesised()?;
        self.expect(";")?;
        Ok(Statement::DoWhile(Box::new(Repetition { head, body })))
    }

    /// A `for` whose body `body` parses.
    pub(super) fn for_loop<T>(&mut self, body: fn(&mut Self) -> Result<T>) -> Result<Loop<T>> {
        self.advance();
        self.expect("(")?;
        let mut declared = Vec::new();
        let mut starts = Vec::new();
        while self.at_declaration() {
            let mut declaration = self.declaration_of(Class::Variable)?;
            for counter in &mut declaration.names {
                let value =
                    counter.detail.take().and_then(|detail| detail.value).ok_or_else(|| self.expected("`=`"))?;
                starts.push(Assignment { target: counter.name.into(), value });
            }
            declared.push(declaration);
            self.eat(",");
        }
        let step = |p: &mut Self| Ok(p.procedural_assignment()?.assignment);
        if declared.is_empty() {
            starts = self.list(";", step)?;
        } else {
            self.expect(";")?;
        }
        let condition = self.expression()?;
        self.expect(";")?;
        let steps = self.list(")", step)?;
        Ok(Loop { declared, starts, condition, steps, body: body(self)? })
    }

    /// `foreach (array[i, j])` is a `for` over each dimension that it names, from the left bound to the right.
    fn foreach(&mut self) -> Result<Statement> {
        self.advance();
        self.expect("(")?;
        let array: Expr = self.name()?.into();
        if self.fixed() == "." {
            return Err(unsupported(self.token.span, "`foreach` over a member is"));
        }
        self.expect("[")?;
        let counters = self.list("]", |p| if p.at_name() { p.name().map(Some) } else { Ok(None) })?;
        self.expect(")")?;
        self.foreach_loops(&array, &counters, 1)
    }

    fn foreach_loops(&mut self, array: &Expr, counters: &[Option<Name>], dimension: i32) -> Result<Statement> {
        let Some((counter, inner)) = counters.split_first() else { return self.round() };
        let body = self.nested(|p| p.foreach_loops(array, inner, dimension + 1))?;
        let Some(name) = *counter else { return Ok(body) };
        let left = self.measure("$left", array, dimension, name.span);
        let right = self.measure("$right", array, dimension, name.span);
        let increment = self.measure("$increment", array, dimension, name.span);
        let next = |index: Expr| applied(index, Infix::Word(Operator::Subtract), increment.clone());
        let mut int = Type::default();
        int.become_integer(IntegerType::INT);
        let names = Box::new([Declared { name, detail: None }]);
        let of = Some(Box::new(int));
        Ok(Statement::For(Box::new(Loop {
            declared: vec![Declaration { class: Class::Variable, is_variable: true, lifetime: None, of, names }],
            starts: vec![Assignment { target: name.into(), value: left }],
            condition: applied(name.into(), Infix::Compare(Comparison::Unequal), next(right)),
            steps: vec![Assignment { target: name.into(), value: next(name.into()) }],
            body,
        })))
    }

    fn measure(&mut self, function: &str, array: &Expr, dimension: i32, span: Span) -> Expr {
        let name = Name { symbol: self.stream.symbols.intern(function), span };
        let arguments = vec![array.clone(), Expr { form: Form::Small(dimension), span }];
        Expr { form: Form::Call(Box::new(Call { name, arguments, named: Vec::new() })), span }
    }
}
