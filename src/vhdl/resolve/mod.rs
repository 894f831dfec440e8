//! From the syntax tree to the word-level form: names, generics, types and lengths.
//!
//! An entity is resolved once per set of generics, and each of its statements is lowered at once. A statement of a
//! process or a subprogram is resolved only when lowering reaches it, so a loop's counter is a constant like any other.

mod aggregate;
mod attribute;
mod call;
mod case;
mod concurrent;
mod constant;
mod declare;
mod design;
mod expression;
mod function;
mod instance;
mod name;
mod numeric;
mod operator;
mod overload;
mod place;
mod ports;
mod relation;
mod scope;
mod shift;
mod statement;
mod subtype;

use std::rc::Rc;

use foldhash::HashMap;

use super::ast::Name;
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;
use crate::rtl;
use crate::rtl::{Lowering, VariableId};
use constant::Constant;
use design::Design;
use scope::ScopeId;
use statement::Postponed;

pub(super) use design::design;

/// What is known of one module while it is resolved.
struct Front<'d, 'a> {
    design: &'d Design<'a>,
    scope: ScopeId,
    postponed: Vec<Postponed<'a>>,
    /// A subprogram is being set up ahead of its run, so its variables hold nothing yet.
    is_ahead: bool,
    /// There is no module, and so no room for signals.
    is_package: bool,
    /// The variables that hold composite constants, by address. Each is kept alive so that its address stays its own.
    tables: HashMap<*const Constant, (VariableId, Rc<Constant>)>,
}

/// Resolves in a module's [`Front`], for the lowering that it feeds and asks for constants.
struct Resolver<'r, 'd, 'a, 'l> {
    front: &'r mut Front<'d, 'a>,
    rtl: &'r mut Lowering<'l>,
}

impl<'d, 'a> Front<'d, 'a> {
    fn new(design: &'d Design<'a>, scope: ScopeId) -> Front<'d, 'a> {
        Front { design, scope, postponed: Vec::new(), is_ahead: false, is_package: false, tables: HashMap::default() }
    }
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    /// As the author wrote it.
    fn text(&self, name: &Name) -> &'a str {
        self.front.design.library.text(name.span)
    }

    fn spend(&self, work: usize, span: Span) -> Result<()> {
        self.rtl.context.spend(work, span)
    }

    fn warn(&self, span: Span, warning: impl FnOnce() -> Diagnostic) {
        self.rtl.context.warn(span, warning);
    }

    fn lower(&mut self, item: &rtl::Item) -> Result<()> {
        self.rtl.item(self.front, item)
    }

    /// Does `work` in `scope`, and comes back whatever the outcome.
    fn within<T>(&mut self, scope: ScopeId, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.front.scope, scope);
        let result = work(self);
        self.front.scope = outer;
        result
    }
}

fn require_width(width: usize, span: Span) -> Result<()> {
    if width > limits::BUS_BITS {
        let limit = words::grouped(limits::BUS_BITS);
        return Err(Diagnostic::past_limit(span, format!("this is past the limit of {limit} bits in a bus")));
    }
    Ok(())
}

fn clocked(span: Span, what: &str) -> Diagnostic {
    let message = format!("this is clocked: `{what}` needs a clock, and only combinational circuits are supported");
    Diagnostic::unsupported(span, message)
}
