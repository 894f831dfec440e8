//! The word-level form that every hardware language is read into, and that specs are written in.
//!
//! A front end resolves names, parameters and its language's width rules. What it hands over has a [`Type`] and a span
//! on every expression, and no implicit extension. A [`Lowering`] then makes gates of it: it merges branches, finds
//! latches, works out constants and keeps to the work budget, in the same way for every language.
//!
//! A module's [`Item`]s are lowered one by one as the front end makes them, so a flat netlist is never held twice.

mod constant;
mod context;
mod expr;
mod item;
mod language;
mod lower;
mod module;
mod spec;
mod statement;

pub(crate) use crate::netlist::Side;
pub(crate) use constant::{Word, clog2, resized, to_i64};
pub(crate) use context::{Context, ITERATIONS, endless};
pub(crate) use expr::{
    Chain, Compare, Comparison, Conditional, Connective, Digit, Dimension, Expr, Extension, Form, Guarded, Late,
    Logical, Operator, Place, Reduction, Select, Step, Target, Type, Unary,
};
pub(crate) use item::{Assign, Built, Connection, Gate, Instance, Item, PortShape, Primitive, Row, Switch, Table, Tap};
pub(crate) use language::Language;
pub(crate) use lower::{Front, Lowering, Settled};
pub(crate) use module::{Lifetime, Module, Routine, RoutineId, Shape, Storage, VariableId};
pub(crate) use spec::{Frame, Term};
pub(crate) use statement::{
    Argument, Arm, Assignment, Block, Case, Choice, Edge, Event, Label, Matching, Pause, Process, Statement, Trigger,
    Update,
};
