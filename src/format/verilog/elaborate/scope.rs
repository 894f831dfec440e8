//! What names stand for.

use std::hash::{BuildHasherDefault, Hasher};
use std::rc::Rc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::super::ast::{Class, Expr, Form, Function, Item, Name};
use super::super::lexer::Symbol;
use super::constant::Constant;
use super::{Elaborator, Word};
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::{Bounds, Delay, Net, bit_name};
use crate::number::random::mix;

#[derive(Clone, Copy)]
pub(super) enum Entity {
    Variable(u32),
    Real(u32),
    Genvar,
    Type(u32),
    Function(u32),
    Block(u32),
    /// The blocks of a generate loop, which [`Scopes::rounds`] lists under this number.
    Rounds(u32),
}

#[derive(Clone)]
pub(super) enum Storage {
    /// A net or variable of the module, before all are declared.
    Pending,
    /// Consecutive nets from this one.
    Nets(Net),
    Constant(Rc<Word>),
    /// A signed 32-bit constant.
    Integer(i32),
    /// It lives only in a function or a procedural block.
    Local,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Shape {
    /// Outermost first: the dimensions of the array, then those of one element.
    pub dimensions: SmallVec<[Bounds; 2]>,
    pub unpacked: usize,
    pub signed: bool,
    /// An `integer` or its kin, whose width says nothing about its use.
    pub is_integer: bool,
}

impl Shape {
    pub fn integer() -> Shape {
        Shape { dimensions: [Bounds::of(32)].into_iter().collect(), unpacked: 0, signed: true, is_integer: true }
    }

    /// The bits that are left once `indices` dimensions are chosen.
    pub fn bits(&self, indices: usize) -> usize {
        self.dimensions.iter().skip(indices).fold(1, |bits: usize, bounds| bits.saturating_mul(bounds.width()))
    }

    /// The indices of one element.
    pub fn bounds(&self) -> Option<Bounds> {
        match self.dimensions[self.unpacked..] {
            [] => None,
            [only] => Some(only),
            _ => Some(Bounds::of(self.bits(self.unpacked))),
        }
    }
}

pub(super) struct Variable {
    pub name: Name,
    pub scope: u32,
    pub class: Class,
    pub shape: Shape,
    pub storage: Storage,
    /// Where the procedure that is running keeps its bits, once it has assigned any.
    pub slots: Option<u32>,
    /// Whether anything reads its nets.
    pub is_read: bool,
}

pub(super) struct Scope {
    pub parent: u32,
    /// What stands before a name of this scope, such as `stage[2].`.
    pub prefix: String,
}

/// Hashes a scope and a symbol so that names which were first written together lie together in the table. A large
/// netlist uses them together too, and then misses the cache far less.
#[derive(Default)]
pub(super) struct Nearby(u64);

impl Hasher for Nearby {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    fn write_u32(&mut self, number: u32) {
        self.0 = mix(self.0).wrapping_add(number.into());
    }

    /// The low bits pick the place, and the high ones tell neighbours apart.
    fn finish(&self) -> u64 {
        self.0 ^ self.0 << 57
    }
}

/// Scope 0 is the module.
pub(super) struct Scopes<'a> {
    pub current: u32,
    pub all: Vec<Scope>,
    pub names: std::collections::HashMap<(u32, Symbol), Entity, BuildHasherDefault<Nearby>>,
    pub variables: Vec<Variable>,
    pub reals: Vec<f64>,
    pub types: Vec<Shape>,
    /// The variables that were declared with a delay and no value.
    pub net_delays: HashMap<u32, Delay>,
    /// Each function or task with the scope that defines it.
    pub functions: Vec<(&'a Function, u32)>,
    pub rounds: HashMap<(u32, i64), u32>,
    /// The items of the module and of each generated block, outer ones first.
    pub blocks: Vec<(u32, &'a [Item])>,
    /// What `defparam` gives each instance.
    pub overrides: indexmap::IndexMap<(u32, Symbol), Vec<(Name, Constant)>>,
    /// Whether nets may still be declared by their use.
    pub implicit_nets_due: bool,
    /// Whether an unknown name may yet be declared, so that no advice is worth finding.
    pub tentative: bool,
}

impl Scopes<'_> {
    pub fn new() -> Self {
        Scopes {
            current: 0,
            all: vec![Scope { parent: 0, prefix: String::new() }],
            names: Default::default(),
            variables: Vec::new(),
            reals: Vec::new(),
            types: Vec::new(),
            net_delays: HashMap::default(),
            functions: Vec::new(),
            rounds: HashMap::default(),
            blocks: Vec::new(),
            overrides: indexmap::IndexMap::new(),
            implicit_nets_due: false,
            tentative: false,
        }
    }

    /// Opens a scope inside `parent` and gives the one to go back to.
    pub fn enter(&mut self, parent: u32, label: Option<&str>) -> u32 {
        let prefix = label.map_or_else(String::new, |label| format!("{}{label}.", self.all[parent as usize].prefix));
        self.all.push(Scope { parent, prefix });
        std::mem::replace(&mut self.current, self.all.len() as u32 - 1)
    }

    pub fn visible(&self) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(self.current), |&scope| (scope != 0).then(|| self.all[scope as usize].parent))
    }

    #[inline]
    pub fn get(&self, symbol: Symbol) -> Option<Entity> {
        self.visible().find_map(|scope| self.names.get(&(scope, symbol)).copied())
    }

    pub fn qualified<'n>(&self, scope: u32, name: &'n str) -> std::borrow::Cow<'n, str> {
        if scope == 0 { name.into() } else { format!("{}{name}", self.all[scope as usize].prefix).into() }
    }

    /// Adds a variable to the current scope, over any other of its name.
    pub fn add(&mut self, name: Name, class: Class, shape: Shape, storage: Storage) -> u32 {
        let index = self.variables.len() as u32;
        self.variables.push(Variable { name, scope: self.current, class, shape, storage, slots: None, is_read: false });
        self.names.insert((self.current, name.symbol), Entity::Variable(index));
        index
    }
}

impl std::ops::Index<u32> for Scopes<'_> {
    type Output = Variable;
    fn index(&self, variable: u32) -> &Variable {
        &self.variables[variable as usize]
    }
}

impl std::ops::IndexMut<u32> for Scopes<'_> {
    fn index_mut(&mut self, variable: u32) -> &mut Variable {
        &mut self.variables[variable as usize]
    }
}

impl Elaborator<'_, '_> {
    fn entity(&mut self, expr: &Expr) -> Result<Entity> {
        match &expr.form {
            &Form::Name(symbol) => match self.scopes.get(symbol) {
                Some(entity) => Ok(entity),
                None if self.scopes.implicit_nets_due => self.declare_implicit_nets().and_then(|()| self.entity(expr)),
                None => Err(self.undeclared(Name { symbol, span: expr.span })),
            },
            Form::Member(member) => {
                let (block, name) = (self.block(&member.0)?, member.1);
                let missing = || Diagnostic::at(name.span, format!("that block has no `{}`", self.text(name.symbol)));
                self.scopes.names.get(&(block, name.symbol)).copied().ok_or_else(missing)
            }
            _ => Err(Diagnostic::at(expr.span, "expected the name of a net or a variable")),
        }
    }

    fn block(&mut self, expr: &Expr) -> Result<u32> {
        let (base, index) =
            if let Form::Index(parts) = &expr.form { (&parts[0], Some(&parts[1])) } else { (expr, None) };
        match (self.entity(base), index) {
            (Ok(Entity::Block(block)), None) => Ok(block),
            (Ok(Entity::Rounds(rounds)), Some(index)) => {
                let index = self.integer(index)?;
                let missing = || Diagnostic::at(expr.span, format!("the loop has no round {index}"));
                self.scopes.rounds.get(&(rounds, index)).copied().ok_or_else(missing)
            }
            _ => Err(Diagnostic::at(
                expr.span,
                "this is no generate block, and names inside instances and structs are not supported",
            )),
        }
    }

    pub(super) fn variable(&mut self, expr: &Expr) -> Result<u32> {
        let problem = match self.entity(expr)? {
            Entity::Variable(variable) => return Ok(variable),
            Entity::Real(_) => "real numbers are supported only in delays",
            Entity::Genvar => "a genvar has a value only inside its generate loop",
            Entity::Type(_) => "this is a type, which has no value",
            Entity::Function(_) => "this is a function, which needs arguments",
            Entity::Block(_) | Entity::Rounds(_) => "this is a generate block, which has no value",
        };
        Err(Diagnostic::at(expr.span, problem))
    }

    pub(super) fn undeclared(&self, name: Name) -> Diagnostic {
        let text = self.text(name.symbol);
        let error = Diagnostic::at(name.span, format!("`{text}` is not declared"));
        if self.scopes.tentative {
            return error;
        }
        let visible: Vec<u32> = self.scopes.visible().collect();
        let variables = self.scopes.variables.iter().filter(|variable| visible.contains(&variable.scope));
        let near = variables.flat_map(|variable| {
            let (name, bounds) = (self.text(variable.name.symbol), variable.shape.dimensions.first().copied());
            let is_stem = text.len() > name.len() && text.to_lowercase().starts_with(&name.to_lowercase());
            let bits = 0..bounds.filter(|_| is_stem).map_or(0, Bounds::width);
            std::iter::once(name.to_owned()).chain(bits.map(move |offset| bit_name(name, bounds, offset)))
        });
        let near: Vec<String> = near.take(1 << 20).collect();
        error.suggest(text, near.iter().map(String::as_str))
    }
}
