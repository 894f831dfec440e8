//! Procedures: statements that are followed in order.

use super::expr::{Expr, Late, Target};
use super::module::{RoutineId, VariableId};
use crate::diagnostic::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Block(Block),
    Assign(Box<Assignment>, Update),
    Choice(Box<Choice>),
    While {
        condition: Box<Expr>,
        body: Box<Statement>,
    },
    /// A `while` whose `steps` follow each round. They go on where the loop has been left for some inputs, so that its
    /// counters stay constant; after the loop, those hold what they did when it was left.
    For {
        condition: Box<Expr>,
        body: Box<Statement>,
        steps: Vec<Statement>,
    },
    Repeat {
        count: Box<Expr>,
        body: Box<Statement>,
    },
    /// A statement that can be left before its end: a loop, or one round of it.
    Leavable(Label, Box<Statement>),
    /// Goes on after the innermost statement around it that has this label.
    Leave(Label),
    /// Its value has the width of the function's result.
    Return(Box<Expr>),
    /// Runs a routine that has no result.
    Call {
        routine: RoutineId,
        arguments: Vec<Argument>,
        span: Span,
    },
    Pause(Pause, Span),
    /// What has no meaning as gates. It is an error only if it is reached.
    Refused(Diagnostic),
    Late(Late),
}

/// Tells apart the statements that can be left. The number is the front end's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label(pub usize);

impl Statement {
    pub fn sequence(statements: Vec<Statement>) -> Statement {
        Statement::Block(Block { fresh: Vec::new(), statements })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// The automatic variables, which start anew each time that the block is entered.
    pub fresh: Vec<VariableId>,
    pub statements: Vec<Statement>,
}

/// The value is as wide as the target.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub target: Target,
    pub value: Expr,
}

/// When an assignment in a procedure takes effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Update {
    AtOnce,
    /// Once the procedure has run, so that the statements after it still read the old value.
    AtEnd,
}

/// Follows the first arm that applies.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    /// With none, each arm's one label is a condition.
    pub case: Option<Case>,
    pub arms: Vec<Arm>,
    pub otherwise: Option<Statement>,
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    /// It has the type of the labels.
    pub subject: Expr,
    pub matching: Matching,
}

/// Which digits match anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Matching {
    Exact,
    IgnoringZ,
    IgnoringXAndZ,
}

#[derive(Clone, Debug)]
pub(crate) struct Arm {
    pub labels: Vec<Expr>,
    pub body: Statement,
}

/// What a call gives for one of a routine's arguments. One that passes both ways has both.
#[derive(Clone, Debug)]
pub(crate) struct Argument {
    /// As wide as the routine's variable.
    pub given: Option<Expr>,
    pub taken: Option<Target>,
}

/// What a procedure stops to wait for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    Time,
    Event,
}

#[derive(Clone, Debug)]
pub(crate) struct Process {
    pub trigger: Trigger,
    pub body: Statement,
    pub span: Span,
}

/// When a process runs.
#[derive(Clone, Debug)]
pub(crate) enum Trigger {
    /// Whenever anything that it reads changes.
    AnyChange,
    Events(Vec<Event>),
    /// Again as soon as it has ended.
    Always,
    /// Once, when time starts.
    Start,
}

#[derive(Clone, Debug)]
pub(crate) struct Event<E = Expr> {
    /// With none, any change counts.
    pub edge: Option<Edge>,
    pub value: E,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    Rising,
    Falling,
    Either,
}
