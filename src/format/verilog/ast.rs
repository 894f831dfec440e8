//! The syntax tree. Runs of operators and of `else if` are lists, so only real nesting adds depth.

use super::lexer::Symbol;
use super::preprocess::Settings;
use crate::diagnostic::{Diagnostic, Span};
use crate::netlist::GateKind;

#[derive(Clone, Copy, Debug)]
pub(super) struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// A plain decimal number that fits the signed 32 bits that it has.
    Small(i32),
    Literal(Box<Literal>),
    Real(f64),
    Name(Symbol),
    /// `block.name`.
    Member(Box<(Expr, Name)>),
    /// `base[index]`.
    Index(Box<[Expr; 2]>),
    /// `base[first:second]`, or with `+:` or `-:`.
    Part(Part, Box<[Expr; 3]>),
    Unary(Box<(&'static str, Expr)>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Chain>),
    /// Conditions with their values, and the value if none holds.
    Conditional(Box<(Vec<[Expr; 2]>, Expr)>),
    Concatenation(Box<[Expr]>),
    /// A count and a concatenation.
    Replication(Box<[Expr; 2]>),
    Call(Box<(Name, Vec<Expr>)>),
    /// `width'(value)` or `type'(value)`.
    Cast(Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Range,
    Up,
    Down,
}

#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub first: Expr,
    /// Each operator with its place and its right operand.
    pub rest: Vec<(&'static str, Span, Expr)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Digit {
    Zero,
    One,
    X,
    Z,
}

#[derive(Clone, Debug)]
pub(super) struct Literal {
    /// Low first, and no more than were written.
    pub digits: Vec<Digit>,
    pub width: usize,
    pub signed: bool,
    pub sized: bool,
    /// Whether the top digit spreads over any context, as in `'1` and `'bx`.
    pub fills: bool,
}

/// `[msb:lsb]`, or `[size]`.
#[derive(Clone, Debug)]
pub(super) struct Range(pub Expr, pub Option<Expr>);

#[derive(Clone, Debug, Default)]
pub(super) struct Type {
    pub signed: bool,
    /// The width of `integer` and its kin.
    pub fixed: Option<u8>,
    /// The `typedef` that it is, or that it is a packed array of.
    pub named: Option<Name>,
    pub packed: Vec<Range>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Input,
    Output,
    /// A task's argument that is passed in and back out.
    Inout,
    Net,
    Variable,
    Supply(bool),
    Parameter,
    LocalParameter,
    Genvar,
    /// A `typedef`.
    Type,
}

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub class: Class,
    pub of: Option<Box<Type>>,
    pub names: Box<[Declared]>,
}

#[derive(Clone, Debug)]
pub(super) struct Declared {
    pub name: Name,
    pub detail: Option<Box<Detail>>,
}

/// What may follow a declared name.
#[derive(Clone, Debug)]
pub(super) struct Detail {
    pub unpacked: Vec<Range>,
    pub value: Option<Expr>,
    pub delays: Delays,
}

/// Rise, and fall if it differs; empty if none is given.
pub(super) type Delays = Box<[Expr]>;

#[derive(Clone, Debug)]
pub(super) struct Assignment {
    pub target: Expr,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub(super) enum Connections {
    Ordered(Vec<Option<Expr>>),
    /// With `.*`, the other ports take the nets of their own names.
    Named(Vec<(Name, Option<Expr>)>, Option<Span>),
}

/// What a gate or an instance has beside its connections.
#[derive(Clone, Debug, Default)]
pub(super) struct Label {
    pub name: Option<Name>,
    pub array: Option<Box<Range>>,
    pub delays: Delays,
}

#[derive(Clone, Debug)]
pub(super) struct Instance {
    pub module: Name,
    pub parameters: Connections,
    pub label: Label,
    pub ports: Connections,
    pub span: Span,
}

/// `for (start; condition; step)`.
#[derive(Clone, Debug)]
pub(super) struct Loop {
    pub declared: Option<Declaration>,
    pub start: Assignment,
    pub condition: Expr,
    pub step: Assignment,
}

/// `if` with its `else if`s, or `case`, over statements or over generate blocks.
#[derive(Clone, Debug)]
pub(super) struct Choice<T> {
    /// What a `case` looks at, and its keyword.
    pub subject: Option<(Expr, &'static str)>,
    pub arms: Vec<(Vec<Expr>, T)>,
    pub otherwise: Option<T>,
}

#[derive(Clone, Debug)]
pub(super) struct Generated {
    pub name: Option<Name>,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    Declaration(Declaration),
    Gate {
        kind: GateKind,
        label: Option<Box<Label>>,
        terminals: Box<[Expr]>,
        span: Span,
    },
    Assign(Box<(Assignment, Delays)>),
    Instance(Box<Instance>),
    Always(Box<Always>),
    Function(Box<Function>),
    Override(Box<Assignment>),
    For(Box<(Loop, Generated)>),
    Choice(Box<Choice<Generated>>),
    Block(Box<Generated>),
    /// Refused if its module is used, or a warning if it is `harmless`.
    Unsupported {
        why: Diagnostic,
        harmless: bool,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Always {
    /// None for `@*` and `always_comb`.
    pub sensitivity: Option<Vec<Expr>>,
    pub body: Statement,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    pub name: Name,
    /// None for a task.
    pub result: Option<Type>,
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub(super) enum Statement {
    Block(Vec<Declaration>, Vec<Statement>),
    Assign {
        assignment: Box<Assignment>,
        blocking: bool,
    },
    Choice(Box<Choice<Statement>>),
    For(Box<(Loop, Statement)>),
    While(Box<(Expr, Statement)>),
    Repeat(Box<(Expr, Statement)>),
    Return(Expr),
    /// A task and its arguments.
    Call(Box<(Name, Vec<Expr>)>),
    /// A statement whose delay is ignored.
    Delayed(Span, Box<Statement>),
    Unsupported(Diagnostic),
}

#[derive(Clone, Debug)]
pub(super) struct Module {
    pub name: Name,
    pub span: Span,
    pub ports: Vec<Name>,
    pub items: Vec<Item>,
    /// The rows of a user-defined primitive: a character per input, then the output.
    pub table: Option<Vec<(Span, String)>>,
    pub settings: Settings,
    pub traits: Traits,
    /// Why it could not be parsed. That matters only if it is used.
    pub error: Option<Diagnostic>,
}

/// What is noted of a module while it is parsed.
#[derive(Clone, Debug, Default)]
pub(super) struct Traits {
    /// The modules that it may instantiate.
    pub uses: indexmap::IndexSet<Symbol>,
    pub has_port_list: bool,
    pub has_inputs: bool,
    pub has_initial: bool,
    pub has_reals: bool,
}

impl Module {
    pub fn is_test_bench(&self) -> bool {
        let Traits { has_port_list, has_inputs, has_initial, .. } = self.traits;
        [!has_port_list, !has_inputs, has_initial].into_iter().filter(|&sign| sign).count() >= 2
    }
}
