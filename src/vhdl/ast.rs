//! The syntax tree. Names, calls, subtypes and ranges look alike in VHDL, so all of them are expressions here.

use std::rc::Rc;

use foldhash::HashSet;

use super::operators::{Infix, Prefix};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl::Step;

/// An identifier in lower case, which is how names are compared.
pub(super) type Key = Rc<str>;

#[derive(Clone, Debug)]
pub(super) struct Name {
    pub key: Key,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct Expr {
    pub form: Form,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum Form {
    Name(Name),
    Integer(i64),
    Real(f64),
    /// In femtoseconds.
    Time(f64),
    Character(char),
    /// A string, or the digits that a bit string stands for.
    Text(Rc<str>),
    Parenthesised(Box<Expr>),
    /// `prefix.name`
    Selected(Box<Expr>, Name),
    /// `prefix(...)`: a call, an index, a slice, a conversion or a constraint.
    Apply(Box<Expr>, Vec<Association>),
    /// `prefix'name`
    Attribute(Box<Expr>, Name),
    /// `type'(value)`
    Qualified(Box<Expr>, Box<Expr>),
    Aggregate(Vec<Association>),
    /// The span is the operator's.
    Unary(Prefix, Span, Box<Expr>),
    Chain(Box<Expr>, Vec<Step<Infix, Expr>>),
    Range(Box<Expr>, Direction, Box<Expr>),
    /// `type range ...`, with no range for `<>`.
    Constrained(Box<Expr>, Option<Box<Expr>>),
    /// `null`, `new ...` or `pointer.all`.
    Access,
    Others,
    Open,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Direction {
    To,
    Downto,
}

/// `choice | choice => value`. One that goes by position has no choices.
#[derive(Debug)]
pub(super) struct Association {
    pub choices: Vec<Expr>,
    pub value: Expr,
}

impl Expr {
    pub fn without_parentheses(&self) -> &Expr {
        match &self.form {
            Form::Parenthesised(inner) => inner.without_parentheses(),
            _ => self,
        }
    }

    /// The `a` of `a(3).b`.
    pub fn root(&self) -> Option<&Name> {
        match &self.form {
            Form::Name(name) => Some(name),
            Form::Selected(prefix, _) | Form::Apply(prefix, _) => prefix.root(),
            _ => None,
        }
    }

    /// The `c` of `a.b.c`.
    pub fn last_name(&self) -> Option<&Name> {
        match &self.form {
            Form::Name(name) | Form::Selected(_, name) => Some(name),
            _ => None,
        }
    }

    /// Whether its type can be told only from what is around it.
    pub fn needs_context(&self) -> bool {
        matches!(self.without_parentheses().form, Form::Aggregate(_) | Form::Text(_) | Form::Character(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Constant,
    Signal,
    Variable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    In,
    Out,
    Inout,
}

/// A constant, signal, variable, generic, port, parameter or field. Those declared together share their parts.
#[derive(Debug)]
pub(super) struct Object {
    pub name: Name,
    pub class: Class,
    pub mode: Mode,
    pub subtype: Rc<Expr>,
    pub initial: Option<Rc<Expr>>,
}

#[derive(Debug, Default)]
pub(super) struct Interface {
    pub generics: Vec<Object>,
    pub ports: Vec<Object>,
}

#[derive(Debug)]
pub(super) enum Declaration {
    Object(Object),
    Type(Name, Definition),
    Alias {
        name: Name,
        subtype: Option<Expr>,
        of: Expr,
    },
    Component(Name, Interface),
    Subprogram(Subprogram),
    Use(Vec<Name>),
    Binding(Binding),
    /// It is an error only if something uses the name.
    Unsupported(Name, Diagnostic),
}

#[derive(Debug)]
pub(super) enum Definition {
    Subtype(Expr),
    Integer(Expr),
    Enumeration(Vec<Name>),
    Array { indices: Vec<Expr>, element: Expr },
    Record(Vec<Object>),
}

/// A function, or with no result a procedure.
#[derive(Debug)]
pub(super) struct Subprogram {
    pub name: Name,
    pub parameters: Vec<Object>,
    pub result: Option<Expr>,
    /// Whether it reads nothing but its parameters and constants.
    pub is_pure: bool,
    pub body: Body,
}

/// What is inside a process or a subprogram.
#[derive(Debug, Default)]
pub(super) struct Body {
    pub declarations: Vec<Declaration>,
    pub statements: Vec<Statement>,
    /// The names that it may assign. Its other variables keep their first values.
    pub assigned: HashSet<Key>,
}

/// `for labels : component use ...`
#[derive(Debug)]
pub(super) struct Binding {
    /// None for `all` and `others`.
    pub labels: Vec<Name>,
    pub component: Name,
    pub unit: Result<Instantiated>,
}

#[derive(Clone, Debug)]
pub(super) enum Instantiated {
    Component(Name),
    Entity { name: Name, architecture: Option<Name> },
    Configuration(Name),
}

/// One arm of an `if` or a `case`.
#[derive(Debug)]
pub(super) struct Guarded<C, V> {
    pub condition: C,
    pub value: V,
}

#[derive(Debug)]
pub(super) struct Statement {
    pub action: Action,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum Action {
    Assign(Assignment),
    If(Vec<Guarded<Expr, Vec<Statement>>>, Vec<Statement>),
    Case(Case<Vec<Statement>>),
    Loop(Loop),
    Jump { kind: Jump, label: Option<Name>, condition: Option<Expr> },
    Return(Option<Expr>),
    Call(Expr),
    Wait(Wait),
}

#[derive(Debug)]
pub(super) struct Assignment {
    pub target: Rc<Expr>,
    pub class: Class,
    /// Each but the last has a condition.
    pub sources: Vec<Source>,
}

/// `value after delay when condition`
#[derive(Debug)]
pub(super) struct Source {
    /// None for `unaffected`.
    pub value: Option<Expr>,
    pub delay: Option<Expr>,
    pub condition: Option<Expr>,
}

#[derive(Debug)]
pub(super) struct Case<B> {
    pub subject: Expr,
    /// `case?`, in which `-` matches anything.
    pub has_wildcards: bool,
    pub arms: Vec<Guarded<Vec<Expr>, B>>,
}

#[derive(Debug)]
pub(super) struct Loop {
    pub label: Option<Name>,
    pub scheme: Scheme,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub(super) enum Scheme {
    For(Name, Expr),
    While(Expr),
    Forever,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Jump {
    Exit,
    Next,
}

#[derive(Debug)]
pub(super) enum Wait {
    On(Vec<Expr>),
    Until,
    ForTime,
    Forever,
}

#[derive(Debug, Default)]
pub(super) struct Region {
    pub declarations: Vec<Declaration>,
    pub items: Vec<Item>,
}

/// A concurrent statement.
#[derive(Debug)]
pub(super) enum Item {
    /// An assignment or a call.
    Statement(Statement),
    Process(Process),
    Instance(Instance),
    Block(Name, Region),
    ForGenerate {
        label: Name,
        counter: Name,
        range: Expr,
        body: Region,
    },
    IfGenerate {
        label: Name,
        arms: Vec<Guarded<Expr, Region>>,
        otherwise: Region,
    },
    CaseGenerate(Name, Case<Region>),
}

#[derive(Debug)]
pub(super) struct Process {
    pub sensitivity: Sensitivity,
    pub body: Body,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum Sensitivity {
    All,
    List(Vec<Expr>),
    None,
}

#[derive(Debug)]
pub(super) struct Instance {
    pub label: Name,
    pub unit: Instantiated,
    pub generics: Vec<Association>,
    pub ports: Vec<Association>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum UnitKind {
    Entity,
    Architecture,
    Package,
    PackageBody,
    Configuration,
    Context,
}

/// A design unit. A fault in it is an error only if it is used, so a test bench may hold anything.
#[derive(Debug)]
pub(super) struct Unit {
    pub kind: UnitKind,
    pub name: Name,
    /// The entity of an architecture or a configuration.
    pub of: Option<Name>,
    pub contents: Result<Contents>,
    pub traits: Traits,
    /// Tells its tokens from those of another.
    pub fingerprint: u64,
    pub span: Span,
}

#[derive(Debug, Default)]
pub(super) struct Contents {
    /// The `use` clauses before it.
    pub context: Vec<Declaration>,
    pub interface: Interface,
    pub region: Region,
    /// The one that a configuration picks.
    pub architecture: Option<Name>,
    /// The subprograms and constants that a package leaves to its body.
    pub announced: Vec<Name>,
}

/// What was noticed in a unit while it was parsed.
#[derive(Debug, Default)]
pub(super) struct Traits {
    pub has_ports: bool,
    pub has_own_operators: bool,
    /// The components, entities, configurations and packages that it names.
    pub uses: Vec<(UnitKind, Name)>,
    /// Each of its times is a whole number of 10 to this power seconds.
    pub time_unit: Option<i8>,
}
