//! Declarations. One that has a fault is an error only if its name is used.

use std::rc::Rc;

use super::super::ast::{Body, Class, Declaration, Expr, Name, Object, UnitKind};
use super::super::standard::{self, VectorArithmetic};
use super::super::types::Type;
use super::super::value::{self, Value};
use super::Resolver;
use super::name::Meant;
use super::place::{Place, Role};
use super::scope::{Callee, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::rtl;
use crate::rtl::{Assignment, Block, Digit, Form, Lifetime, Shape, Statement, Storage, Target, Update, VariableId};

fn whole(variable: VariableId, value: rtl::Expr) -> Assignment {
    let parts = [rtl::Place { variable, selects: Box::default() }].into();
    Assignment { target: Target { parts, width: value.ty.width, span: value.span }, value }
}

/// Has `block` begin by giving a variable of its own a value.
pub(super) fn start_with(block: &mut Block, variable: VariableId, value: rtl::Expr) {
    if value.ty.width > 0 {
        block.fresh.push(variable);
        block.statements.push(Statement::Assign(Box::new(whole(variable, value)), Update::AtOnce));
    }
}

pub(super) fn needs_range(object: &Object) -> Diagnostic {
    Diagnostic::at(object.subtype.span, "this needs a range, such as `(3 downto 0)`")
}

/// Whether its bits are `std_logic`, or may be.
fn starts_unknown(ty: &Type) -> bool {
    ty.as_array().map_or(matches!(ty, Type::Logic | Type::Record(_)), |array| starts_unknown(&array.element))
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    /// Those of a package, an entity, an architecture or a region inside one.
    pub(super) fn declare(&mut self, declarations: &'a [Declaration]) -> Result<()> {
        self.declare_each(declarations, |this, object| match object.class {
            Class::Constant => this.declare_constant(object),
            Class::Signal if this.front.is_package => {
                Err(Diagnostic::unsupported(object.name.span, "signals in packages are not supported"))
            }
            Class::Signal => this.declare_signal(object),
            Class::Variable => Err(Diagnostic::at(object.name.span, "a variable belongs in a process")),
        })
    }

    /// A process's variables keep their values from one run to the next.
    pub(super) fn declare_in_process(&mut self, body: &'a Body) -> Result<()> {
        self.declare_each(&body.declarations, |this, object| {
            let is_assigned = body.assigned.contains(&object.name.key);
            if object.class == Class::Signal {
                return Err(Diagnostic::at(
                    object.name.span,
                    "a signal is declared in the architecture, before `begin`",
                ));
            } else if object.class == Class::Constant || (!is_assigned && object.initial.is_some()) {
                return this.declare_constant(object);
            }
            let ty = this.constrained_type(object)?;
            let start = this.initial_value(object, &ty)?;
            let start = this.rtl.constant(this.front, &start)?;
            let variable = this.add_variable(&object.name, ty, Lifetime::Static)?;
            this.rtl.module[variable].is_assigned = is_assigned;
            this.rtl.module.starts.insert(variable, start);
            Ok(())
        })
    }

    /// A subprogram's variables start anew in each call, by the block that this gives.
    pub(super) fn declare_locals(&mut self, body: &'a Body) -> Result<Block> {
        let mut block = Block { fresh: Vec::new(), statements: Vec::new() };
        self.declare_each(&body.declarations, |this, object| {
            let mut ty = this.subtype(&object.subtype)?;
            let start = match &object.initial {
                Some(initial) if object.class == Class::Constant || !body.assigned.contains(&object.name.key) => {
                    let value = this.expression(initial, Some(&ty))?;
                    if this.is_known(&value) {
                        return this.bind_constant(&object.name, value, &ty);
                    }
                    ty = ty.completed(&value.ty);
                    value.stored_as(&ty)?
                }
                _ if ty.is_constrained() => this.initial_value(object, &ty)?,
                _ => return Err(needs_range(object)),
            };
            start_with(&mut block, this.add_variable(&object.name, ty, Lifetime::Automatic)?, start);
            Ok(())
        })?;
        Ok(block)
    }

    fn declare_each(
        &mut self,
        declarations: &'a [Declaration],
        mut declare_object: impl FnMut(&mut Self, &'a Object) -> Result<()>,
    ) -> Result<()> {
        for declaration in declarations {
            let (name, outcome) = match declaration {
                Declaration::Object(object) => {
                    self.require_new(&object.name)?;
                    (&object.name, declare_object(self, object))
                }
                Declaration::Type(name, definition) => {
                    (name, self.defined(name, definition).map(|ty| self.bind(name, Meaning::Type(ty))))
                }
                Declaration::Alias { name, subtype, of } => (name, self.declare_alias(name, subtype.as_ref(), of)),
                Declaration::Component(name, interface) => {
                    self.bind(name, Meaning::Component(interface, self.front.scope));
                    (name, Ok(()))
                }
                Declaration::Subprogram(syntax) => {
                    self.bind(&syntax.name, Meaning::Subprograms(vec![Callee { syntax, home: self.front.scope }]));
                    (&syntax.name, Ok(()))
                }
                Declaration::Use(path) => (&path[0], self.use_clause(path)),
                Declaration::Binding(binding) => {
                    self.here().bindings.push(binding);
                    (&binding.component, Ok(()))
                }
                Declaration::Unsupported(name, error) => (name, Err(error.clone())),
            };
            self.spend(300, name.span)?;
            if let Err(error) = outcome {
                self.rtl.check()?;
                self.bind(name, Meaning::Failed(error));
            }
        }
        Ok(())
    }

    fn constrained_type(&mut self, object: &'a Object) -> Result<Type> {
        Some(self.subtype(&object.subtype)?).filter(Type::is_constrained).ok_or_else(|| needs_range(object))
    }

    /// A 'Z' that is only there until something drives it counts as unknown.
    fn initial_value(&mut self, object: &'a Object, ty: &Type) -> Result<rtl::Expr> {
        let floats = |expr: &rtl::Expr| matches!(&expr.form, Form::Digits(digits) if digits.contains(&Digit::Z));
        let given = object.initial.as_ref().map(|initial| self.stored(initial, ty)).transpose()?;
        self.spend(20 * ty.width(), object.name.span)?;
        Ok(given.filter(|value| !value.any(&floats)).unwrap_or_else(|| value::default_of(ty, object.name.span)))
    }

    fn declare_constant(&mut self, object: &'a Object) -> Result<()> {
        let ty = self.subtype(&object.subtype)?;
        let initial = object.initial.as_ref();
        let initial = initial.ok_or_else(|| Diagnostic::at(object.name.span, "this constant is given no value"))?;
        let value = self.expression(initial, Some(&ty))?;
        self.bind_constant(&object.name, value, &ty)
    }

    fn bind_constant(&mut self, name: &Name, value: Value, ty: &Type) -> Result<()> {
        let constant = self.constant(value, ty)?;
        self.bind(name, Meaning::Constant(constant));
        Ok(())
    }

    fn declare_signal(&mut self, object: &'a Object) -> Result<()> {
        let ty = self.constrained_type(object)?;
        let shape = ty.shape();
        let shape = Shape { unpacked: shape.dimensions.len().saturating_sub(1) as u16, ..shape };
        let variable = self.add_object(&object.name, ty.clone(), shape, Storage::Pending, Role::Signal)?;
        if ty.width() > 0 {
            self.rtl.add_signal(variable)?;
            self.start(variable, object, &ty)?;
        }
        Ok(())
    }

    /// Says what a signal holds if nothing drives it. A `std_logic` with no value is left open, to earn its warning.
    pub(super) fn start(&mut self, variable: VariableId, object: &'a Object, ty: &Type) -> Result<()> {
        if object.initial.is_none() && starts_unknown(ty) {
            return Ok(());
        }
        let value = self.initial_value(object, ty)?;
        self.lower(&rtl::Item::Start(whole(variable, value)))
    }

    pub(super) fn add_variable(&mut self, name: &Name, ty: Type, lifetime: Lifetime) -> Result<VariableId> {
        let (shape, role) = (ty.shape(), Role::Variable(self.here().frame));
        self.add_object(name, ty, shape, Storage::Local(lifetime), role)
    }

    pub(super) fn add_object(
        &mut self,
        name: &Name,
        ty: Type,
        shape: Shape,
        storage: Storage,
        role: Role,
    ) -> Result<VariableId> {
        self.spend(500, name.span)?;
        if ty.is_real() && !matches!(role, Role::Variable(_)) {
            return Err(Diagnostic::unsupported(name.span, format!("a signal that is {ty} is not supported")));
        }
        let shape = if ty.width() == 0 { Shape::default() } else { shape };
        let text = if matches!(storage, Storage::Local(_)) { self.text(name).into() } else { self.qualified(name) };
        let variable = self.rtl.module.declare(&text, name.span, shape, storage);
        self.bind(name, Meaning::Object(Rc::new(Place::whole(variable, ty, role, name.span))));
        Ok(variable)
    }

    fn declare_alias(&mut self, name: &Name, subtype: Option<&'a Expr>, of: &'a Expr) -> Result<()> {
        let ty = subtype.map(|subtype| self.subtype(subtype)).transpose()?;
        let meaning = match self.meant(of, None)? {
            Meant::Type(ty) => Meaning::Type(ty),
            Meant::Callable(_, callees) if !callees.is_empty() => Meaning::Subprograms(callees),
            Meant::Place(place) if place.role != Role::Constant => {
                let ty = ty.unwrap_or_else(|| place.ty.clone());
                Meaning::Object(Rc::new(place.seen_as(&ty)?))
            }
            constant => {
                let value = self.value_of(constant, ty.as_ref(), of.span)?;
                let ty = ty.unwrap_or_else(|| value.ty.clone());
                Meaning::Constant(self.constant(value, &ty)?)
            }
        };
        self.bind(name, meaning);
        Ok(())
    }

    /// A package that cannot be had is an error only once some name is found nowhere.
    fn use_clause(&mut self, path: &'a [Name]) -> Result<()> {
        let [library, package, rest @ ..] = path else { return Ok(()) };
        if matches!(&*library.key, "ieee" | "std") {
            let mut here = self.here();
            here.vector_arithmetic = here.vector_arithmetic.and(VectorArithmetic::of(&package.key));
            if standard::is_unsupported_package(&package.key) {
                let message = format!("the package `{}` is not supported", self.text(package));
                here.lacking = Some(Diagnostic::unsupported(package.span, message));
            }
            return Ok(());
        }
        match (rest.first(), self.front.design.package(package)) {
            _ if *package.key == *"all" => {}
            (_, Err(error)) => self.here().lacking = Some(error),
            (Some(one), Ok(scope)) if *one.key != *"all" => {
                self.scopes().own(scope, &one.key).into_iter().for_each(|meaning| self.bind(one, meaning));
            }
            (Some(_), Ok(scope)) => self.here().packages.push(scope),
            // A context hands on what it uses.
            (None, Ok(scope))
                if self.front.design.library.unit(UnitKind::Package, package)?.kind == UnitKind::Context =>
            {
                let context = self.scopes().get(scope);
                let (packages, arithmetic) = (context.packages.clone(), context.vector_arithmetic);
                drop(context);
                let mut here = self.here();
                here.packages.extend(packages);
                here.vector_arithmetic = here.vector_arithmetic.and(arithmetic);
            }
            (None, Ok(_)) => {}
        }
        Ok(())
    }
}
