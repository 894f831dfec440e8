//! A source as its author typed it, in terms that all the languages share.
//!
//! The readers settle parameters, unroll loops and drop brackets, which is just where slips are made. An outline keeps
//! those and knows nothing of meaning: it only says where edits may go, and the real reader judges each.

use std::ops::Range;

/// A module, an entity with its architecture, or a chip.
#[derive(Default)]
pub(super) struct Unit {
    pub name: String,
    /// Which of the circuit's files it is in.
    pub file: usize,
    /// It has no instances, only functions that others call.
    pub is_package: bool,
    /// The names in its heading, where their order can differ from that of their declarations.
    pub ports: Vec<String>,
    pub statements: Vec<Statement>,
    pub slots: Vec<Slot>,
}

/// A place where a statement can be added.
#[derive(Clone)]
pub(super) struct Slot {
    /// The end of the statement that it would follow.
    pub after: usize,
    /// Where that statement starts, for its indentation.
    pub like: usize,
    pub is_procedural: bool,
    /// The counter of the loop that it is in.
    pub counter: Option<String>,
}

pub(super) struct Statement {
    /// With its `;`, if it has one of its own.
    pub range: Range<usize>,
    pub kind: Kind,
    pub is_procedural: bool,
}

pub(super) enum Kind {
    Assignment {
        target: Expr,
        value: Expr,
    },
    Instance(Instance),
    Declaration(Declaration),
    /// The test of an `if` or a `case`, or a label of a `case`.
    Condition(Expr),
    /// A loop's start or bound, or a parameter's value.
    Count(Expr),
    /// The range that a loop runs over.
    Rounds(Select),
}

pub(super) struct Instance {
    pub module: Range<usize>,
    /// Whether it is one of the language's own gates, whose first terminal is the output.
    pub is_gate: bool,
    pub connections: Vec<Connection>,
    /// Where a range would make an array of it, if one can.
    pub array_place: Option<usize>,
}

pub(super) struct Connection {
    pub range: Range<usize>,
    /// None if it goes by position.
    pub port: Option<Expr>,
    pub value: Option<Expr>,
    /// What stands for the value; if it is left open, the place for one.
    pub place: Range<usize>,
}

pub(super) struct Declaration {
    pub bounds: Option<Select>,
    pub names: Vec<Range<usize>>,
    /// Whether only a procedure may assign it.
    pub is_variable: bool,
}

pub(super) struct Expr {
    pub range: Range<usize>,
    pub form: Form,
}

pub(super) enum Form {
    Name {
        name: Range<usize>,
        selects: Vec<Select>,
    },
    Literal,
    Prefixed {
        operator: Range<usize>,
        operand: Box<Expr>,
    },
    /// Operands with an operator between each two, as typed and whatever their precedence.
    Chain {
        operands: Vec<Expr>,
        operators: Vec<Range<usize>>,
    },
    Bracketed(Box<Expr>),
    Concatenation(Vec<Expr>),
    Replication {
        count: Box<Expr>,
        value: Box<Expr>,
    },
    Call(Vec<Expr>),
}

/// An index or a range.
pub(super) struct Select {
    /// With its brackets.
    pub range: Range<usize>,
    pub first: Expr,
    pub second: Option<Bound>,
}

/// The rest of a range.
pub(super) struct Bound {
    pub separator: Range<usize>,
    pub value: Expr,
}

impl Expr {
    /// The values that it is made of. Indices and counts are none.
    pub fn parts(&self) -> &[Expr] {
        match &self.form {
            Form::Name { .. } | Form::Literal => &[],
            Form::Prefixed { operand: inner, .. } | Form::Bracketed(inner) | Form::Replication { value: inner, .. } => {
                std::slice::from_ref(inner)
            }
            Form::Chain { operands: parts, .. } | Form::Concatenation(parts) | Form::Call(parts) => parts,
        }
    }

    /// Each name in it, with its selects.
    pub fn references(&self) -> Vec<&Expr> {
        match self.form {
            Form::Name { .. } => vec![self],
            _ => self.parts().iter().flat_map(Expr::references).collect(),
        }
    }
}

impl Statement {
    /// The signals that it reads or drives.
    pub fn references(&self) -> Vec<&Expr> {
        match &self.kind {
            Kind::Assignment { target, value } => [target.references(), value.references()].concat(),
            Kind::Instance(instance) => instance
                .connections
                .iter()
                .flat_map(|connection| &connection.value)
                .flat_map(Expr::references)
                .collect(),
            Kind::Condition(test) => test.references(),
            Kind::Declaration(_) | Kind::Count(_) | Kind::Rounds(_) => Vec::new(),
        }
    }
}
