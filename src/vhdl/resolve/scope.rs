//! What names mean, and where.

use std::cell::{Ref, RefCell, RefMut};
use std::rc::Rc;

use indexmap::IndexMap;

use super::super::ast::{Binding, Interface, Key, Name, Subprogram};
use super::super::standard::{COMMON_TYPES, VectorArithmetic};
use super::super::types::Type;
use super::Resolver;
use super::constant::Constant;
use super::place::Place;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl::Label;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ScopeId(usize);

impl ScopeId {
    /// What `exit` leaves in the scope of a loop, and `return` in that of a procedure.
    pub fn whole(self) -> Label {
        Label(2 * self.0)
    }

    /// What `next` leaves.
    pub fn round(self) -> Label {
        Label(2 * self.0 + 1)
    }
}

#[derive(Clone)]
pub(super) enum Meaning<'a> {
    Object(Rc<Place>),
    Constant(Rc<Constant>),
    Type(Type),
    /// With the scope that it was declared in.
    Component(&'a Interface, ScopeId),
    Subprograms(Vec<Callee<'a>>),
    /// Its declaration has this fault, which is an error only if the name is used.
    Failed(Diagnostic),
}

#[derive(Clone, Copy)]
pub(super) struct Callee<'a> {
    pub syntax: &'a Subprogram,
    pub home: ScopeId,
}

#[derive(Clone, Default)]
pub(super) enum Owner {
    #[default]
    Region,
    Loop(Option<Key>),
    Procedure,
    /// With the type of its result.
    Function(Type),
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    parent: Option<ScopeId>,
    pub owner: Owner,
    pub names: IndexMap<Key, (Meaning<'a>, Span), foldhash::fast::RandomState>,
    /// The packages whose names are all in use.
    pub packages: Vec<ScopeId>,
    /// Why a package in use could not be had, which may be why a name is unknown.
    pub lacking: Option<Diagnostic>,
    pub bindings: Vec<&'a Binding>,
    pub vector_arithmetic: VectorArithmetic,
    /// What goes before its names in the circuit, such as `stage[3].`.
    pub path: Rc<str>,
    /// The call of a function that it runs in.
    pub frame: Option<ScopeId>,
}

/// Those of all the modules of a design, since they share its packages.
#[derive(Default)]
pub(super) struct Scopes<'a>(RefCell<Vec<Scope<'a>>>);

impl<'a> Scopes<'a> {
    pub fn open(&self, parent: Option<ScopeId>) -> ScopeId {
        let inherited = |outer: Ref<Scope>| Scope {
            parent,
            vector_arithmetic: outer.vector_arithmetic,
            path: outer.path.clone(),
            frame: outer.frame,
            ..Scope::default()
        };
        let scope = parent.map(|parent| inherited(self.get(parent))).unwrap_or_default();
        let mut all = self.0.borrow_mut();
        all.push(scope);
        ScopeId(all.len() - 1)
    }

    pub fn get(&self, id: ScopeId) -> Ref<'_, Scope<'a>> {
        Ref::map(self.0.borrow(), |all| &all[id.0])
    }

    pub fn get_mut(&self, id: ScopeId) -> RefMut<'_, Scope<'a>> {
        RefMut::map(self.0.borrow_mut(), |all| &mut all[id.0])
    }

    /// `id` and the scopes around it, innermost first.
    pub fn around(&self, id: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(id), |&id| self.get(id).parent)
    }

    /// Those whose names can be seen from `id`. A name from a package hides none that is declared around it.
    pub fn visible(&self, id: ScopeId) -> impl Iterator<Item = ScopeId> {
        self.around(id).chain(self.around(id).flat_map(|id| self.get(id).packages.clone()))
    }

    pub fn own(&self, id: ScopeId, key: &str) -> Option<Meaning<'a>> {
        self.get(id).names.get(key).map(|(meaning, _)| meaning.clone())
    }

    /// Subprograms of one name stand side by side. Anything else takes the place of what was there.
    pub fn bind(&self, id: ScopeId, name: &Name, meaning: Meaning<'a>) {
        let mut scope = self.get_mut(id);
        match (scope.names.get_mut(&name.key), meaning) {
            (Some((Meaning::Subprograms(known), _)), Meaning::Subprograms(added)) => known.extend(added),
            (_, meaning) => _ = scope.names.insert(name.key.clone(), (meaning, name.span)),
        }
    }
}

impl<'d, 'a> Resolver<'_, 'd, 'a, '_> {
    pub(super) fn scopes(&self) -> &'d Scopes<'a> {
        &self.front.design.scopes
    }

    pub(super) fn here(&self) -> RefMut<'d, Scope<'a>> {
        self.scopes().get_mut(self.front.scope)
    }

    pub(super) fn open_scope(&self, parent: ScopeId, span: Span) -> Result<ScopeId> {
        self.spend(3_000, span)?;
        Ok(self.scopes().open(Some(parent)))
    }

    pub(super) fn bind(&self, name: &Name, meaning: Meaning<'a>) {
        self.scopes().bind(self.front.scope, name, meaning);
    }

    /// Fails if this scope has the name already.
    pub(super) fn require_new(&self, name: &Name) -> Result<()> {
        let Some(first) = self.here().names.get(&name.key).map(|&(_, span)| span) else { return Ok(()) };
        let error = Diagnostic::at(name.span, format!("`{}` is declared twice", self.text(name)));
        Err(error.label(first, "the first declaration"))
    }

    pub(super) fn lookup(&self, key: &str) -> Option<Meaning<'a>> {
        let scopes = self.scopes();
        scopes.visible(self.front.scope).find_map(|scope| scopes.own(scope, key))
    }

    /// Every subprogram of this name that can be seen, the nearest first.
    pub(super) fn overloads(&self, key: &str) -> Vec<Callee<'a>> {
        let scopes = self.scopes();
        let each = scopes.visible(self.front.scope).filter_map(|scope| match scopes.own(scope, key) {
            Some(Meaning::Subprograms(callees)) => Some(callees),
            _ => None,
        });
        each.flatten().collect()
    }

    pub(super) fn undeclared(&self, name: &Name) -> Diagnostic {
        let (scopes, text) = (self.scopes(), self.text(name));
        let error = Diagnostic::at(name.span, format!("`{text}` is not declared"));
        if let Some(lacking) = scopes.around(self.front.scope).find_map(|scope| scopes.get(scope).lacking.clone()) {
            return lacking.label(name.span, format!("`{text}` may be declared there"));
        }
        let spans = |scope| scopes.get(scope).names.values().map(|&(_, span)| span).collect::<Vec<_>>();
        let known = scopes.visible(self.front.scope).flat_map(spans).map(|span| self.front.design.library.text(span));
        error.suggest(text, known.chain(COMMON_TYPES))
    }

    /// What the circuit calls something that is declared here.
    pub(super) fn qualified(&self, name: &Name) -> String {
        format!("{}{}", self.here().path, self.text(name).trim_matches('\\'))
    }
}
