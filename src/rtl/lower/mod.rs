//! From the word-level form to gates. Bits that are constant fold as they go, which is also how constants are found.

mod call;
mod expression;
mod flow;
mod instance;
mod item;
mod leave;
mod memory;
mod operator;
mod procedure;
mod select;
mod signal;
mod table;
mod unknown;

use super::constant::{Word, is_constant, to_i64};
use super::context::Context;
use super::expr::{Expr, Late};
use super::language::Language;
use super::module::Module;
use super::statement::Statement;
use crate::arith::{GateSet, Gates};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::{Builder, Net};
use flow::Flow;
use memory::Memory;
use procedure::Driven;

/// A language's front end, which is asked for what it left [`Late`] once that is reached. Any constant that it then
/// asks `lowering` for is worked out from what the variables hold at that moment.
pub(crate) trait Front {
    fn late_expression(&mut self, late: Late, lowering: &mut Lowering) -> Result<Expr>;
    fn late_statement(&mut self, late: Late, lowering: &mut Lowering) -> Result<Statement>;
}

/// The front end of a language that leaves nothing [`Late`].
pub(crate) struct Settled;

impl Front for Settled {
    fn late_expression(&mut self, _: Late, _: &mut Lowering) -> Result<Expr> {
        Err(Diagnostic::new("an expression was left unresolved; this is a fault in carrychain"))
    }

    fn late_statement(&mut self, _: Late, _: &mut Lowering) -> Result<Statement> {
        Err(Diagnostic::new("a statement was left unresolved; this is a fault in carrychain"))
    }
}

/// One module while it is turned into gates.
///
/// The front end declares variables in `module`, has them given nets, hands over each item, and then finishes.
pub(crate) struct Lowering<'a> {
    pub module: Module,
    pub context: &'a Context,
    pub language: Language,
    g: Gates<'a>,
    flow: Flow,
    memory: Memory,
    /// What the processes leave on their variables. It is connected last, once it is known what is read.
    driven: Vec<Driven>,
    /// Nets with the constants that they hold if nothing drives them.
    starts: Vec<Start>,
}

struct Start {
    net: Net,
    value: Net,
}

impl<'a> Lowering<'a> {
    pub fn new(context: &'a Context, builder: &'a mut Builder) -> Lowering<'a> {
        builder.stamp.inferred = true;
        Lowering {
            module: Module::default(),
            context,
            language: Language::default(),
            g: Gates::new(builder, GateSet::Full),
            flow: Flow::default(),
            memory: Memory::default(),
            driven: Vec::new(),
            starts: Vec::new(),
        }
    }

    /// Connects what had to wait for the last item.
    pub fn finish(mut self) -> Result<()> {
        self.drive_variables()?;
        self.refuse_memory()?;
        self.start_undriven();
        self.g.builder.check()
    }

    /// Fails once the circuit is past a limit, or time has run out.
    pub fn check(&self) -> Result<()> {
        self.g.builder.check()
    }

    pub fn instance_count(&self) -> usize {
        self.g.builder.instance_count()
    }

    /// The bits of a constant, which may be x.
    pub fn constant(&mut self, front: &mut dyn Front, expr: &Expr) -> Result<Word> {
        let bits = self.as_constant(|this| this.value(front, expr))?;
        if is_constant(&bits) { Ok(bits) } else { Err(Self::not_constant(expr.span)) }
    }

    /// The value of a constant that has no x.
    pub fn integer(&mut self, front: &mut dyn Front, expr: &Expr) -> Result<i64> {
        match expr.plain_integer() {
            Some(value) => Ok(value.into()),
            None => to_i64(&self.constant(front, expr)?, expr.ty.signed).ok_or_else(|| Self::not_constant(expr.span)),
        }
    }

    pub fn not_constant(span: Span) -> Diagnostic {
        Diagnostic::at(span, "this must be a constant, with no x in it")
    }

    /// Says where the gates that follow were written.
    fn at(&mut self, span: Span) {
        self.g.builder.stamp.span = span;
    }

    fn spend(&self, work: usize, span: Span) -> Result<()> {
        self.context.spend(work, span)
    }

    /// Drives a net of the module.
    fn connect(&mut self, net: Net, value: Net) {
        self.memory.note_uses(&[value]);
        self.g.builder.connect(net, value);
    }
}
