//! From the syntax tree to the word-level form: names, parameters and widths.
//!
//! Each module is resolved once per set of parameters: first its names, then its items, each of which is lowered at once.

mod aggregate;
mod cell;
mod constant;
mod declare;
mod design;
mod expression;
mod generate;
mod instance;
mod item;
mod late;
mod layout;
mod lookup;
mod package;
mod parameter;
mod routine;
mod scope;
mod select;
mod signal;
mod statement;
mod system;
mod types;
mod wildcard;

use foldhash::HashMap;

use super::ast::{self, Class, Name};
use super::lexer::{Symbol, Symbols};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::Builder;
use crate::rtl;
use crate::rtl::{Context, Frame, Lowering, Side};
use design::Design;
use late::{Postponed, Timing};
use layout::Layout;
use scope::{ScopeId, Scopes};

pub(super) use design::design;

/// What is known of one module's names while it is resolved.
struct Front<'a> {
    design: &'a Design<'a>,
    settings: super::preprocess::Settings,
    scopes: Scopes<'a>,
    postponed: Vec<Postponed<'a>>,
    timing: Timing,
    /// The function or task that is being resolved.
    routine: Option<rtl::RoutineId>,
    /// Of local variables that do not say.
    lifetime: rtl::Lifetime,
    /// Of routines that do not say.
    module_lifetime: rtl::Lifetime,
    /// The scope of each package that has been asked for.
    packages: HashMap<Symbol, Result<ScopeId>>,
    open_packages: usize,
    /// Why the first item of those packages that was skipped could not be read.
    unread_item: Option<&'a Diagnostic>,
    /// Of the module's own parameters, where they are declared with a type.
    parameter_layouts: HashMap<Symbol, Layout>,
}

/// Resolves in a module's [`Front`], for the lowering that it feeds and asks for constants.
struct Resolver<'r, 'a, 'l> {
    front: &'r mut Front<'a>,
    rtl: &'r mut Lowering<'l>,
}

impl<'a> Front<'a> {
    fn new(design: &'a Design<'a>, module: Option<&ast::Module>) -> Front<'a> {
        let lifetime = module.map(|module| module.lifetime).unwrap_or_default();
        Front {
            design,
            settings: module.map(|module| module.settings).unwrap_or_default(),
            scopes: Scopes::new(),
            postponed: Vec::new(),
            timing: Timing::Now,
            routine: None,
            lifetime,
            module_lifetime: lifetime,
            packages: HashMap::default(),
            open_packages: 0,
            unread_item: None,
            parameter_layouts: HashMap::default(),
        }
    }
}

impl<'a> Resolver<'_, 'a, '_> {
    fn text(&self, symbol: Symbol) -> &'a str {
        &self.front.design.symbols[symbol]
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
}

/// What written texts say of one circuit.
#[derive(Default)]
pub(crate) struct Resolved {
    pub specs: Vec<rtl::Assignment>,
    pub conditions: Vec<rtl::Expr>,
    pub warnings: Vec<Diagnostic>,
}

/// Resolves specs and conditions, which call the terms of `frame` by these `names`.
pub(super) fn specs(
    symbols: &Symbols,
    frame: &Frame,
    names: &[Symbol],
    specs: &[ast::Assignment],
    conditions: &[ast::Expr],
) -> Result<Resolved> {
    let context = Context::new(0);
    let design = Design::new(None, symbols, &context, None);
    let mut builder = Builder::new("spec");
    let mut rtl = Lowering::new(&context, &mut builder);
    rtl.module = frame.module();
    let mut front = Front { timing: Timing::Final, ..Front::new(&design, None) };
    // Where an input and an output have one name, it means the input.
    for side in [Side::Output, Side::Input] {
        for ((variable, _), &symbol) in frame.terms().zip(names).filter(|((_, term), _)| term.side == side) {
            front.scopes.bind(Name { symbol, span: Span::NONE }, Class::Net, variable);
        }
    }
    let mut resolver = Resolver { front: &mut front, rtl: &mut rtl };
    let specs = specs.iter().map(|spec| resolver.assignment(&spec.target, &spec.value)).collect::<Result<_>>()?;
    let conditions = conditions.iter().map(|condition| resolver.alone(condition)).collect::<Result<_>>()?;
    Ok(Resolved { specs, conditions, warnings: context.take_warnings() })
}
