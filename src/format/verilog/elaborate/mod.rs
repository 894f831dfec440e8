//! From modules to gates. Each module is built once per set of parameters: first its names, then its items.

mod call;
mod constant;
mod declare;
mod expression;
mod flow;
mod generate;
mod instance;
mod item;
mod operator;
mod primitive;
mod procedure;
mod scope;
mod select;
mod size;
mod types;

use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::ast::{Module, Name};
use super::lexer::{Symbol, Symbols};
use super::library::Library;
use crate::arith::{GateSet, Gates};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::format::load::Loaded;
use crate::limits;
use crate::netlist::{Builder, Net};
use constant::Constant;
use flow::Flow;
use scope::Scopes;

/// Nets, low bit first.
type Word = smallvec::SmallVec<[Net; 4]>;

/// Loops, functions and parameters can make a short text cost without end. A unit of work is about a nanosecond.
const WORK: usize = 3_000_000_000;
const WORK_PER_BYTE: usize = 200;
const ITERATIONS: usize = 2 * limits::BUS_BITS;
/// Expressions and statements inside each other, through function calls too. This bounds the stack.
const DEPTH: usize = 8_000;
const WARNINGS: usize = 24;

/// A module and the parameters that it is given.
type Variant = (Symbol, Vec<(Symbol, Constant)>);

#[derive(Clone, Copy)]
struct PortShape {
    is_input: bool,
    /// Where it starts among the input bits, or among the output bits.
    offset: usize,
    width: usize,
    signed: bool,
}

struct Built {
    builder: Arc<Builder>,
    ports: IndexMap<Symbol, PortShape>,
}

struct Design<'a> {
    modules: &'a IndexMap<Symbol, Module>,
    symbols: &'a Symbols,
    /// None while the module is being built.
    built: HashMap<Variant, Option<Rc<Built>>>,
    open_modules: usize,
    warnings: Vec<Diagnostic>,
    warned: HashSet<Span>,
    work_left: usize,
    depth: usize,
    time_unit: Option<i8>,
}

/// The state of building one module.
struct Elaborator<'a, 'd> {
    design: &'d mut Design<'a>,
    module: &'a Module,
    g: Gates<'d>,
    scopes: Scopes<'a>,
    flow: Flow,
}

/// Builds `top`, where `used` are the modules below it.
pub(super) fn design(library: Library, top: Symbol, used: &[Symbol]) -> Result<Loaded> {
    let used = || used.iter().map(|name| &library.modules[name]);
    let has_reals = used().any(|module| module.traits.has_reals);
    let scales = used().filter_map(|module| module.settings.timescale);
    let bytes: usize = used().map(|module| library.stream.sources.text(module.span).map_or(0, str::len)).sum();
    let mut design = Design {
        modules: &library.modules,
        symbols: &library.stream.symbols,
        built: HashMap::default(),
        open_modules: 0,
        warnings: library.notes,
        warned: HashSet::default(),
        work_left: WORK.saturating_add(bytes.saturating_mul(WORK_PER_BYTE)),
        depth: 0,
        time_unit: scales.map(|(unit, precision)| if has_reals { precision } else { unit }).min(),
    };
    design.built.insert((top, Vec::new()), None);
    let (builder, _) = design.build(&library.modules[&top], &[])?;
    if design.warned.len() > WARNINGS {
        let more = words::count(design.warned.len() - WARNINGS, "more place");
        design.warnings.push(Diagnostic::new(format!("{more} with a warning went unlisted")));
    }
    Ok(Loaded { builder, warnings: design.warnings, time_unit: design.time_unit })
}

impl<'a> Design<'a> {
    fn variant(&mut self, name: Name, parameters: Vec<(Symbol, Constant)>) -> Result<Rc<Built>> {
        let key = (name.symbol, parameters);
        let refuse = |why: &str| Diagnostic::at(name.span, format!("module `{}` {why}", &self.symbols[name.symbol]));
        match self.built.get(&key) {
            Some(Some(built)) => return Ok(built.clone()),
            Some(None) => return Err(refuse("contains itself")),
            None if self.open_modules > limits::NESTING => {
                return Err(refuse(&format!("is nested more than {} deep", limits::NESTING)));
            }
            None => self.built.insert(key.clone(), None),
        };
        let module = &self.modules[&name.symbol];
        self.spend(20_000 + 50 * module.items.len(), name.span)?;
        let (builder, ports) = self.build(module, &key.1)?;
        let built = Rc::new(Built { builder: Arc::new(builder), ports });
        self.built.insert(key, Some(built.clone()));
        Ok(built)
    }

    fn build(
        &mut self,
        module: &'a Module,
        parameters: &[(Symbol, Constant)],
    ) -> Result<(Builder, IndexMap<Symbol, PortShape>)> {
        module.error.clone().map_or(Ok(()), Err)?;
        self.open_modules += 1;
        let mut builder = Builder::new(&self.symbols[module.name.symbol]);
        builder.stamp.inferred = true;
        let g = Gates::new(&mut builder, GateSet::Full);
        let mut elaborator = Elaborator { design: self, module, g, scopes: Scopes::new(), flow: Flow::new() };
        elaborator.declare_block(&module.items, parameters)?;
        let ports = elaborator.make_nets()?;
        match &module.table {
            Some(rows) => elaborator.primitive(rows)?,
            None => elaborator.items()?,
        }
        builder.check()?;
        self.open_modules -= 1;
        Ok((builder, ports))
    }

    #[inline]
    fn spend(&mut self, work: usize, span: Span) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or_else(|| {
            Diagnostic::at(span, "unrolling the circuit takes more work than the limit allows")
                .help("a loop or a recursion may never end")
        })?;
        Ok(())
    }

    /// Warns once per place, however often that is built.
    fn warn(&mut self, span: Span, warning: impl FnOnce() -> Diagnostic) {
        if self.warned.insert(span) && self.warned.len() <= WARNINGS {
            self.warnings.push(warning().or_at(span));
        }
    }
}

impl<'a> Elaborator<'a, '_> {
    fn text(&self, symbol: Symbol) -> &'a str {
        &self.design.symbols[symbol]
    }

    /// Says where the gates that follow were written.
    fn at(&mut self, span: Span) {
        self.g.builder.stamp.span = span;
    }

    fn deeper<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.design.depth == DEPTH {
            return Err(Diagnostic::at(span, "this is nested too deeply, counting the functions that it calls"));
        }
        self.design.depth += 1;
        let result = work(self);
        self.design.depth -= 1;
        result
    }
}

fn endless(span: Span) -> Diagnostic {
    Diagnostic::at(
        span,
        format!("this loop has not ended after {} rounds, which is the limit", words::grouped(ITERATIONS)),
    )
}
