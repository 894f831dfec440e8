//! What a module is made of. All of its items act at the same time.

use std::borrow::Cow;
use std::sync::Arc;

use smallvec::SmallVec;

use super::expr::{Expr, Target};
use super::statement::{Assignment, Process};
use crate::diagnostic::Span;
use crate::netlist::{Bounds, Builder, Delay, GateKind, Net, Side};

pub(crate) enum Item<'a> {
    Gate(Gate<'a>),
    Switch(Switch<'a>),
    Assign(Assign),
    /// A constant that its target holds unless something else drives it.
    Start(Assignment),
    Instance(Instance<'a>),
    Process(Process),
    Table(Table),
    Primitive(Primitive<'a>),
}

/// A gate that the author drew, or an array of them. A terminal has a bit for each gate, or one for all.
pub(crate) struct Gate<'a> {
    pub kind: GateKind,
    /// Empty if it has none.
    pub name: Cow<'a, str>,
    pub array: Option<Bounds>,
    pub delay: Option<Delay>,
    pub outputs: SmallVec<[Target; 1]>,
    pub inputs: SmallVec<[Expr; 2]>,
    pub span: Span,
}

/// A part whose output can float.
pub(crate) struct Switch<'a> {
    /// What its language calls it.
    pub keyword: &'a str,
    pub is_transistor: bool,
    pub span: Span,
}

pub(crate) struct Assign {
    pub assignment: Assignment,
    pub delay: Option<Delay>,
}

/// A module that has been lowered, ready to be used in others.
pub(crate) struct Built {
    pub builder: Arc<Builder>,
    pub ports: Vec<PortShape>,
}

#[derive(Clone, Debug)]
pub(crate) struct PortShape {
    pub name: String,
    pub side: Side,
    /// Where it starts among the bits of its side.
    pub offset: usize,
    pub width: usize,
    pub signed: bool,
}

/// A use of a module, or an array of uses.
pub(crate) struct Instance<'a> {
    pub module: &'a Built,
    pub name: Cow<'a, str>,
    pub array: Option<Bounds>,
    /// One for each port, in order.
    pub connections: Vec<Connection>,
    /// On every output.
    pub delay: Option<Delay>,
    pub span: Span,
}

/// In an array, a connection has a slice for each instance, or one value for all.
pub(crate) enum Connection {
    Input(Expr),
    /// On a single instance it may have any width, and the port's value is cut or extended.
    Output(Target),
    /// An output of a single instance, whose bits go to several places.
    Split(Vec<Tap>),
    Open,
}

/// Some bits of an output, and what they drive.
pub(crate) struct Tap {
    pub first_bit: usize,
    pub target: Target,
}

/// Draws gates on the nets of each input, and gives the bits of all outputs.
pub(crate) type Draw<'a> = &'a dyn Fn(&mut Builder, &[Vec<Net>]) -> Vec<Net>;

/// A part that a language or a tool has built in, and that its front end draws.
pub(crate) struct Primitive<'a> {
    pub inputs: Vec<Expr>,
    pub draw: Draw<'a>,
    pub taps: Vec<Tap>,
    pub span: Span,
}

/// The module's one output as a truth table over its inputs. It is x where no row applies.
pub(crate) struct Table {
    pub rows: Vec<Row>,
    pub span: Span,
}

pub(crate) struct Row {
    /// For each input, the value that it must have, if that matters.
    pub inputs: Vec<Option<bool>>,
    pub output: bool,
    pub span: Span,
}
