//! Names with their selections, indices and slices.

use std::rc::Rc;

use super::super::ast::{Association, Class, Direction, Expr, Form, Name};
use super::super::operators::{Arithmetic, Infix};
use super::super::range::Range;
use super::super::standard;
use super::super::types::Type;
use super::super::value::{self, Value};
use super::Resolver;
use super::place::{Part, Place, Role};
use super::scope::{Callee, Meaning, ScopeId};
use crate::diagnostic::{Diagnostic, Result, Span, words};

/// What a name stands for.
pub(super) enum Meant<'a> {
    Place(Place),
    Value(Value),
    Type(Type),
    /// The author's own subprograms of this name, beside any standard function.
    Callable(&'a Name, Vec<Callee<'a>>),
    Library {
        is_standard: bool,
    },
    /// With no scope, a standard one.
    Package(Option<ScopeId>),
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    pub(super) fn meant(&mut self, expr: &'a Expr, hint: Option<&Type>) -> Result<Meant<'a>> {
        self.spend(100, expr.span)?;
        match &expr.form {
            Form::Name(name) => self.simple_name(name, hint),
            Form::Selected(prefix, name) => self.selected(prefix, name, expr.span),
            Form::Apply(prefix, arguments) => self.applied(prefix, arguments, hint, expr.span),
            Form::Attribute(prefix, name) => self.attribute(prefix, name, None, expr.span),
            _ => self.expression(expr, hint).map(Meant::Value),
        }
    }

    pub(super) fn value_of(&mut self, meant: Meant<'a>, hint: Option<&Type>, span: Span) -> Result<Value> {
        match meant {
            Meant::Place(place) => self.read(place),
            Meant::Value(value) => Ok(value),
            Meant::Callable(name, callees) => self.call_function(name, &callees, &[], hint, span),
            Meant::Type(_) => Err(Diagnostic::at(span, "this is a type, where a value is needed")),
            Meant::Library { .. } | Meant::Package(_) => Err(Diagnostic::at(span, "a value is needed here")),
        }
    }

    fn simple_name(&mut self, name: &'a Name, hint: Option<&Type>) -> Result<Meant<'a>> {
        match self.lookup(&name.key) {
            Some(Meaning::Subprograms(_)) => Ok(Meant::Callable(name, self.overloads(&name.key))),
            // Several enumerations may have one literal.
            Some(Meaning::Constant(constant))
                if matches!(constant.ty, Type::Enumeration(_))
                    && let Some(literal) = hint.and_then(|hint| literal_of(hint, &name.key, name.span)) =>
            {
                Ok(Meant::Value(literal))
            }
            Some(meaning) => self.as_meant(meaning, name),
            None => self.standard_name(name),
        }
    }

    fn as_meant(&mut self, meaning: Meaning<'a>, name: &'a Name) -> Result<Meant<'a>> {
        Ok(match meaning {
            Meaning::Object(place) => {
                let mut place = Rc::unwrap_or_clone(place);
                place.span = name.span;
                Meant::Place(place)
            }
            Meaning::Constant(constant) => self.named_constant(constant, self.text(name), name.span),
            Meaning::Type(ty) => Meant::Type(ty),
            Meaning::Subprograms(callees) => Meant::Callable(name, callees),
            Meaning::Component(..) => {
                let error = Diagnostic::at(name.span, format!("`{}` is a component", self.text(name)));
                return Err(error.help("use it with a label and a `port map`"));
            }
            Meaning::Failed(error) => return Err(error),
        })
    }

    fn standard_name(&mut self, name: &'a Name) -> Result<Meant<'a>> {
        Ok(match &*name.key {
            "true" | "false" => Meant::Value(Value::scalar((*name.key == *"true").into(), Type::Boolean, name.span)),
            "ieee" | "std" | "work" => Meant::Library { is_standard: *name.key != *"work" },
            key if let Some(ty) = standard::type_named(key) => Meant::Type(ty),
            key if standard::function_named(key).is_some() => Meant::Callable(name, Vec::new()),
            key if self.front.design.library.has_package(key) => Meant::Package(Some(self.front.design.package(name)?)),
            _ => return Err(self.undeclared(name)),
        })
    }

    fn selected(&mut self, prefix: &'a Expr, name: &'a Name, span: Span) -> Result<Meant<'a>> {
        let whole = match self.meant(prefix, None)? {
            Meant::Library { is_standard: true } => return Ok(Meant::Package(None)),
            Meant::Library { .. } => return Ok(Meant::Package(Some(self.front.design.package(name)?))),
            Meant::Package(None) => return self.standard_name(name),
            Meant::Package(Some(scope)) => {
                let meaning = self.scopes().own(scope, &name.key);
                let missing = || Diagnostic::at(name.span, format!("this package has no `{}`", self.text(name)));
                return self.as_meant(meaning.ok_or_else(missing)?, name);
            }
            whole => whole,
        };
        let (whole, ty) = self.typed(whole, prefix.span)?;
        let Type::Record(record) = &ty else {
            return Err(Diagnostic::at(prefix.span, format!("this is {ty}, which has no fields")));
        };
        let Some(at) = record.fields.iter().position(|field| field.key == name.key) else {
            let fields = words::list(record.fields.iter().map(|field| &field.key));
            let error = Diagnostic::at(name.span, format!("this record has no field `{}`", self.text(name)));
            return Err(error.help(format!("its fields are {fields}")));
        };
        self.spend(10 * record.fields.len(), span)?;
        let offset = record.fields[at + 1..].iter().map(|field| field.ty.width()).sum();
        Ok(self.part_of(whole, Part::Field(offset), record.fields[at].ty.clone(), span))
    }

    /// An object or a value, and its type.
    pub(super) fn typed(&mut self, meant: Meant<'a>, span: Span) -> Result<(Meant<'a>, Type)> {
        if let Meant::Place(place) = &meant {
            let ty = place.ty.clone();
            return Ok((meant, ty));
        }
        let value = self.value_of(meant, None, span)?;
        let ty = value.ty.clone();
        Ok((Meant::Value(value), ty))
    }

    fn part_of(&self, whole: Meant<'a>, part: Part, ty: Type, span: Span) -> Meant<'a> {
        match whole {
            Meant::Place(place) => Meant::Place(self.narrowed(place, part, ty, span)),
            Meant::Value(value) => Meant::Value(part.of_value(value, ty, span)),
            other => other,
        }
    }

    fn applied(
        &mut self,
        prefix: &'a Expr,
        arguments: &'a [Association],
        hint: Option<&Type>,
        span: Span,
    ) -> Result<Meant<'a>> {
        if let (Form::Attribute(of, name), [only]) = (&prefix.form, arguments) {
            return self.attribute(of, name, Some(&only.value), span);
        }
        let mut meant = match (self.meant(prefix, None)?, arguments) {
            (Meant::Callable(name, callees), _) => {
                return self.call_function(name, &callees, arguments, hint, span).map(Meant::Value);
            }
            (Meant::Type(ty), [only]) if !self.is_range(&only.value) => {
                return self.conversion(&ty, &only.value, span).map(Meant::Value);
            }
            (meant, _) => meant,
        };
        for argument in arguments {
            if let Some(choice) = argument.choices.first() {
                return Err(Diagnostic::at(choice.span, "an index goes by position, and has no name"));
            }
            meant = self.indexed(meant, &argument.value, prefix.span, span)?;
        }
        Ok(meant)
    }

    /// An element or a slice of `whole`, which is written at `prefix`.
    pub(super) fn indexed(&mut self, whole: Meant<'a>, index: &'a Expr, prefix: Span, span: Span) -> Result<Meant<'a>> {
        let (whole, ty) = self.typed(whole, prefix)?;
        let Some((array, range)) = ty.as_array().and_then(|array| Some((array, array.range?))) else {
            return Err(Diagnostic::at(prefix, format!("this is {ty}, which takes no index")));
        };
        let name = words::clip(self.front.design.library.text(prefix));
        let outside =
            |what: String| Diagnostic::at(index.span, format!("{what} is outside `{name}`, which is {range}"));
        if !self.is_range(index) {
            let position = self.expression(index, None)?.position()?;
            if let Some(value) = self.fixed(&position).filter(|&value| !range.contains(value)) {
                return Err(outside(format!("index {value}")));
            }
            return Ok(self.part_of(whole, Part::Element(position), array.element.clone(), span));
        }
        if let Some((right, slice)) = self.moving_slice(index, range)? {
            return Ok(self.part_of(whole, Part::Slice(right), array.with_range(Some(slice)), span));
        }
        let slice = self.range(index)?;
        if slice.length() > 0 && slice.direction != range.direction {
            return Err(Diagnostic::at(
                index.span,
                format!("this slice runs the other way from `{name}`, which is {range}"),
            ));
        } else if slice.length() > 0 && !(range.contains(slice.left) && range.contains(slice.right)) {
            return Err(outside(slice.to_string()));
        }
        let end = if let Form::Range(_, _, right) = &index.form { right.span } else { index.span };
        Ok(self.part_of(whole, Part::Slice(value::integer(slice.right, end)), array.with_range(Some(slice)), span))
    }

    /// The right end and a range of the right length, for a slice such as `i + 3 downto i` where `i` is a signal.
    fn moving_slice(&mut self, slice: &'a Expr, whole: Range) -> Result<Option<(crate::rtl::Expr, Range)>> {
        let Form::Range(left, direction, right) = &slice.form else { return Ok(None) };
        let (mut left_terms, mut right_terms) = (Terms::default(), Terms::default());
        self.terms(right, true, &mut right_terms)?;
        if right_terms.moving.is_empty() || *direction != whole.direction {
            return Ok(None);
        }
        self.terms(left, true, &mut left_terms)?;
        let distance = left_terms.fixed - right_terms.fixed;
        let length = 1 + if *direction == Direction::Downto { distance } else { -distance };
        if left_terms.moving != right_terms.moving || !(1..=whole.length() as i64).contains(&length) {
            return Ok(None);
        }
        Ok(Some((self.expression(right, None)?.position()?, whole.first(length as usize))))
    }

    fn terms(&mut self, expr: &'a Expr, is_added: bool, terms: &mut Terms) -> Result<()> {
        let is_sum = |operator| matches!(operator, Infix::Arithmetic(Arithmetic::Add | Arithmetic::Subtract));
        let expr = expr.without_parentheses();
        if let Form::Chain(first, steps) = &expr.form
            && steps.iter().all(|step| is_sum(step.operator))
        {
            self.terms(first, is_added, terms)?;
            let adds = |operator| operator == Infix::Arithmetic(Arithmetic::Add);
            return steps.iter().try_for_each(|step| self.terms(&step.operand, is_added == adds(step.operator), terms));
        }
        let value = self.expression(expr, None)?;
        if self.is_known(&value) {
            terms.fixed += if is_added { 1 } else { -1 } * self.known_position(value)?;
        } else {
            let text = self.front.design.library.text(expr.span).to_lowercase();
            terms.moving.push((is_added, text.split_whitespace().collect()));
        }
        Ok(())
    }

    /// What `expr` names, if an assignment of this `class` may change it.
    pub(super) fn assignable(&mut self, expr: &'a Expr, class: Class) -> Result<Place> {
        let Meant::Place(place) = self.meant(expr, None)? else {
            return Err(Diagnostic::at(expr.span, "this is no signal or variable, so it cannot be assigned"));
        };
        let why = match (place.role, class) {
            (Role::Signal, Class::Signal) | (Role::Variable(_), Class::Variable) => return Ok(place),
            (Role::Constant, _) => "a constant, so it cannot be assigned",
            (Role::Input, _) => "an input, so it cannot be assigned",
            (Role::Signal, _) => "a signal, which is assigned with `<=`",
            (Role::Variable(_), _) => "a variable, which is assigned with `:=`",
        };
        Err(Diagnostic::at(expr.span, format!("`{}` is {why}", self.rtl.module.name(place.variable))))
    }
}

/// A sum, as a constant and the texts of its other terms with their signs.
#[derive(Default)]
struct Terms {
    fixed: i64,
    moving: Vec<(bool, String)>,
}

/// The literal `key`, if `ty` is an enumeration that has it.
pub(super) fn literal_of(ty: &Type, key: &str, span: Span) -> Option<Value> {
    let Type::Enumeration(literals) = ty else { return None };
    literals.iter().position(|literal| **literal == *key).map(|at| Value::scalar(at as i64, ty.clone(), span))
}
