//! The syntax tree. Runs of operators and of `else if` are lists, so only real nesting adds depth.

use super::lexer::Symbol;
use super::operators::{Infix, Prefix};
use super::preprocess::Settings;
use crate::diagnostic::{Diagnostic, Span};
use crate::netlist::GateKind;
use crate::rtl::{Digit, Event, Guarded, Lifetime, Matching, Step, Update};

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
    Member(Box<Member>),
    Select(Box<Select>),
    Unary(Prefix, Box<Expr>),
    Chain(Box<Chain>),
    Conditional(Box<Conditional>),
    Concatenation(Box<[Expr]>),
    Replication(Box<Replication>),
    Call(Box<Call>),
    Cast(Box<Cast>),
    Inside(Box<Inside>),
    Stream(Box<Stream>),
    Pattern(Box<Pattern>),
    /// A type that does not read as a name with selects, such as `logic signed [3:0]`.
    Type(Box<Type>),
}

impl From<Name> for Expr {
    fn from(name: Name) -> Expr {
        Expr { form: Form::Name(name.symbol), span: name.span }
    }
}

/// `block.name`, where the block may also be a record.
#[derive(Clone, Debug)]
pub(super) struct Member {
    pub block: Expr,
    pub name: Name,
}

/// `base[index]`, and whatever follows the index.
#[derive(Clone, Debug)]
pub(super) struct Select {
    pub base: Expr,
    pub index: Expr,
    pub part: Option<Box<Part>>,
}

#[derive(Clone, Debug)]
pub(super) enum Part {
    /// `:last`.
    To(Expr),
    /// `+:length`.
    Up(Expr),
    /// `-:length`.
    Down(Expr),
}

/// Operators of one precedence, applied from the left.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub first: Expr,
    pub steps: Vec<Step<Infix, Expr>>,
}

#[derive(Clone, Debug)]
pub(super) struct Conditional {
    pub arms: Vec<Guarded<Expr>>,
    pub otherwise: Expr,
}

#[derive(Clone, Debug)]
pub(super) struct Replication {
    pub count: Expr,
    /// A concatenation.
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub(super) struct Call {
    pub name: Name,
    pub arguments: Vec<Expr>,
    /// Those that follow by name.
    pub named: Vec<Connection>,
}

/// `subject inside {1, [4:7]}`.
#[derive(Clone, Debug)]
pub(super) struct Inside {
    pub subject: Expr,
    pub members: Vec<Range>,
}

/// `{<< slice {parts}}`, or with `>>`, which keeps the order.
#[derive(Clone, Debug)]
pub(super) struct Stream {
    pub reverses: bool,
    pub slice: Option<Expr>,
    pub parts: Vec<Expr>,
}

/// `of'{count{entries}}`, with or without the type and the count.
#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub of: Option<Name>,
    pub count: Option<Expr>,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub key: Key,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub(super) enum Key {
    Position,
    /// A member's name, or an index.
    Written(Expr),
    Default,
}

/// `width'(value)` or `type'(value)`.
#[derive(Clone, Debug)]
pub(super) struct Cast {
    pub to: Expr,
    pub value: Expr,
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
pub(super) struct Range {
    pub first: Expr,
    pub second: Option<Expr>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Type {
    pub signed: bool,
    pub two_state: bool,
    pub is_real: bool,
    /// It is `type`, so that what it declares are types.
    pub is_type: bool,
    pub is_string: bool,
    /// The width of `integer` and its kin.
    pub fixed: Option<u8>,
    /// The `typedef` that it is, or that it is a packed array of.
    pub named: Option<Name>,
    /// Likewise, a record that is written out here.
    pub record: Option<Box<Record>>,
    pub packed: Vec<Range>,
}

/// A `struct` or a `union`.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub is_union: bool,
    pub members: Vec<Declaration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Input,
    Output,
    Inout,
    Net,
    /// A net that resolves several drivers, by its keyword's place in [`RESOLVING`](super::keywords::RESOLVING).
    Resolving(u8),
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
    /// Whether a port is also said to be a variable, as in `output reg`.
    pub is_variable: bool,
    /// Where `static` or `automatic` is written.
    pub lifetime: Option<Lifetime>,
    pub of: Option<Box<Type>>,
    pub names: Box<[Declared]>,
}

#[derive(Clone, Debug)]
pub(super) struct Declared {
    pub name: Name,
    pub detail: Option<Box<Detail>>,
}

impl Declared {
    pub fn value(&self) -> Option<&Expr> {
        self.detail.as_ref()?.value.as_ref()
    }

    pub fn unpacked(&self) -> &[Range] {
        self.detail.as_ref().map_or(&[], |detail| &detail.unpacked)
    }

    pub fn delays(&self) -> &[Expr] {
        self.detail.as_ref().map_or(&[], |detail| &detail.delays)
    }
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
    Named {
        given: Vec<Connection>,
        /// With `.*`, the other ports take the nets of their own names.
        wildcard: Option<Span>,
    },
}

/// `.name(value)`.
#[derive(Clone, Debug)]
pub(super) struct Connection {
    pub name: Name,
    pub value: Option<Expr>,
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

/// `for (start; condition; step) body`, over a statement or a generate block.
#[derive(Clone, Debug)]
pub(super) struct Loop<T> {
    pub declared: Vec<Declaration>,
    pub starts: Vec<Assignment>,
    pub condition: Expr,
    pub steps: Vec<Assignment>,
    pub body: T,
}

/// `if` with its `else if`s, or `case`, over statements or over generate blocks.
#[derive(Clone, Debug)]
pub(super) struct Choice<T> {
    pub case: Option<Case>,
    pub arms: Vec<Arm<T>>,
    pub otherwise: Option<T>,
}

#[derive(Clone, Debug)]
pub(super) struct Case {
    pub subject: Expr,
    pub matching: Matching,
}

#[derive(Clone, Debug)]
pub(super) struct Arm<T> {
    /// In an `if`, the one condition.
    pub labels: Vec<Expr>,
    pub body: T,
}

#[derive(Clone, Debug)]
pub(super) struct Generated {
    pub name: Option<Name>,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    Declaration(Declaration),
    Gate(GateKind, Primitive),
    /// A tri-state gate, a pull or a transistor, by its keyword.
    Switch(Box<Switch>),
    Assign(Box<Assign>),
    Instance(Box<Instance>),
    Process(Box<Process>),
    Function(Box<Function>),
    /// `defparam`.
    Override(Box<Assignment>),
    For(Box<Loop<Generated>>),
    Choice(Box<Choice<Generated>>),
    Block(Box<Generated>),
    /// A warning if its module is used.
    Ignored(Diagnostic),
    /// An error if its module is used.
    Refused(Diagnostic),
}

/// One use of a built-in gate or switch.
#[derive(Clone, Debug)]
pub(super) struct Primitive {
    pub label: Option<Box<Label>>,
    pub terminals: Box<[Expr]>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) struct Switch {
    pub keyword: &'static str,
    pub primitive: Primitive,
}

#[derive(Clone, Debug)]
pub(super) struct Assign {
    pub assignment: Assignment,
    pub delays: Delays,
}

#[derive(Clone, Debug)]
pub(super) struct Process {
    pub kind: ProcessKind,
    /// With the `@` or `#` that it starts with, if any.
    pub body: Statement,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ProcessKind {
    Initial,
    /// `always` and `always_ff`, which say themselves what they wait for.
    Always,
    /// `always_comb` and `always_latch`.
    Implicit,
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    pub name: Name,
    pub lifetime: Option<Lifetime>,
    /// None for a task.
    pub result: Option<Type>,
    pub declarations: Vec<Declaration>,
    /// A task that cannot be read matters only if it is called.
    pub body: Result<Vec<Statement>, Diagnostic>,
}

#[derive(Clone, Debug)]
pub(super) enum Statement {
    Block(Block),
    Assign(Box<Procedural>),
    Choice(Box<Choice<Statement>>),
    For(Box<Loop<Statement>>),
    While(Box<Repetition>),
    DoWhile(Box<Repetition>),
    Repeat(Box<Repetition>),
    /// `forever`, as a loop on the constant 1.
    Forever(Box<Repetition>),
    Return(Expr),
    /// A statement that something in it leaves early.
    Leavable(Exit, Box<Statement>),
    Leave(Exit),
    /// A task and its arguments.
    Call(Box<Call>),
    System(Box<SystemTask>),
    /// A statement after `#`, `@` or `wait`.
    Timed(Box<Timed>),
    /// An error if it is reached.
    Refused(Diagnostic),
}

/// What is left early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Loop,
    Round,
    /// A block or a task.
    Named(Symbol),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Block {
    pub declarations: Vec<Declaration>,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub(super) struct Procedural {
    pub assignment: Assignment,
    pub update: Update,
    /// Where `assign` stands before it.
    pub continuous: Option<Span>,
    /// What stands between the `=` and the value.
    pub control: Option<Control>,
}

#[derive(Clone, Debug)]
pub(super) struct Repetition {
    /// The condition, or the count.
    pub head: Expr,
    pub body: Statement,
}

/// `$display(...)` and its kin.
#[derive(Clone, Debug)]
pub(super) struct SystemTask {
    pub name: Name,
    /// Whether it fills a variable, as `$readmemh` does.
    pub writes: bool,
    /// With none for an argument that is left empty. An error matters only if the task is run.
    #[expect(dead_code, reason = "gates print nothing")]
    pub arguments: Result<Vec<Option<Expr>>, Diagnostic>,
}

#[derive(Clone, Debug)]
pub(super) struct Timed {
    pub control: Control,
    pub body: Statement,
}

#[derive(Clone, Debug)]
pub(super) struct Control {
    pub wait: Wait,
    pub span: Span,
}

#[derive(Clone, Debug)]
#[expect(dead_code, reason = "gates do not wait for a time or a condition")]
pub(super) enum Wait {
    Time(Delays),
    /// `@*`.
    AnyChange,
    Events(Vec<Event<Expr>>),
    Until(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unit {
    Module,
    Package,
}

impl Unit {
    pub fn noun(self) -> &'static str {
        match self {
            Unit::Module => "module",
            Unit::Package => "package",
        }
    }
}

/// A module, a primitive or a package.
#[derive(Clone, Debug)]
pub(super) struct Module {
    pub unit: Unit,
    pub name: Name,
    pub span: Span,
    /// Of the variables in its blocks and routines, unless they say.
    pub lifetime: Lifetime,
    pub ports: Vec<Name>,
    pub items: Vec<Item>,
    /// The rows of a user-defined primitive.
    pub table: Option<Vec<TableRow>>,
    pub settings: Settings,
    pub traits: Traits,
    /// Why it could not be parsed. That matters only if it is used.
    pub error: Option<Diagnostic>,
}

#[derive(Clone, Debug)]
pub(super) struct TableRow {
    /// A character per input, a colon and the output.
    pub text: String,
    pub span: Span,
}

/// What is noted of a module while it is parsed.
#[derive(Clone, Debug, Default)]
pub(super) struct Traits {
    /// The modules that it may instantiate, each with its first use.
    pub uses: indexmap::IndexMap<Symbol, Span>,
    /// Each name of the form `package::member` in it, by the symbol of the whole.
    pub scoped: indexmap::IndexMap<Symbol, Scoped>,
    pub has_port_list: bool,
    pub has_inputs: bool,
    pub has_initial: bool,
    pub has_reals: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Scoped {
    pub package: Name,
    /// None for `*`.
    pub member: Option<Name>,
    pub is_imported: bool,
}

impl Module {
    /// The modules that it may instantiate, unless it could not be read.
    pub fn uses(&self) -> Vec<Name> {
        let uses = self.traits.uses.iter().filter(|_| self.error.is_none());
        uses.map(|(&symbol, &span)| Name { symbol, span }).collect()
    }

    /// The parameters that an instance can set, in order.
    pub fn parameters(&self) -> impl Iterator<Item = &Declared> {
        self.items.iter().flat_map(|item| match item {
            Item::Declaration(declaration) if declaration.class == Class::Parameter => &declaration.names[..],
            _ => &[],
        })
    }

    pub fn is_test_bench(&self) -> bool {
        let Traits { has_port_list, has_inputs, has_initial, .. } = self.traits;
        let signs = [!has_port_list, !has_inputs, has_initial].into_iter().filter(|&sign| sign).count();
        self.unit == Unit::Module && signs >= 2
    }
}
