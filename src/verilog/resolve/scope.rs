//! What names stand for.

use std::borrow::Cow;
use std::hash::{BuildHasherDefault, Hasher};

use foldhash::HashMap;
use indexmap::IndexMap;

use super::super::ast::{Class, Expr, Function, Item, Name};
use super::super::lexer::Symbol;
use super::layout::{Inner, Layout};
use crate::diagnostic::Diagnostic;
use crate::number::random::mix;
use crate::rtl::{RoutineId, VariableId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ScopeId(u32);

impl ScopeId {
    pub const MODULE: ScopeId = ScopeId(0);
}

/// Most are an index into the list of their kind in [`Scopes`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Entity {
    Variable(VariableId),
    Real(u32),
    Genvar,
    Type(u32),
    Function(u32),
    Block(ScopeId),
    /// The blocks of a generate loop, which [`Scopes::rounds`] lists under the scope of its counter.
    Rounds(ScopeId),
    /// What a package declares in a way that fails, or is asked for and lacks.
    Faulty(u32),
    /// More than one imported package has the name.
    Ambiguous,
    /// In a package, `package::member` for this member of its own, which may not be declared yet.
    Own(Symbol),
}

/// How a variable was declared.
#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub symbol: Symbol,
    pub scope: ScopeId,
    pub class: Class,
}

/// A function or a task.
#[derive(Clone, Copy)]
pub(super) struct Callee<'a> {
    pub syntax: &'a Function,
    pub home: ScopeId,
    /// None until it is first called.
    pub routine: Option<RoutineId>,
}

/// The items of the module, or of a generated block.
#[derive(Clone, Copy)]
pub(super) struct Body<'a> {
    pub scope: ScopeId,
    pub items: &'a [Item],
}

/// What a `defparam` gives an instance.
#[derive(Clone, Copy)]
pub(super) struct Defparam<'a> {
    pub name: Name,
    pub value: &'a Expr,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub scope: ScopeId,
    pub symbol: Symbol,
}

struct Scope {
    /// Itself, for the scope of a module or a package.
    parent: ScopeId,
    /// What stands before a name of this scope, such as `stage[2].`.
    prefix: String,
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

pub(super) struct Scopes<'a> {
    pub current: ScopeId,
    all: Vec<Scope>,
    pub names: std::collections::HashMap<Key, Entity, BuildHasherDefault<Nearby>>,
    /// One for each variable of the module.
    declared: Vec<Declared>,
    pub reals: Vec<f64>,
    pub types: Vec<Layout>,
    pub faults: Vec<Diagnostic>,
    /// For each variable whose shape is not all of its type.
    pub inners: HashMap<VariableId, Inner>,
    /// For each parameter that has a z, the constant that says which of its bits those are.
    pub z_marks: HashMap<VariableId, VariableId>,
    /// What each module or package imports by name.
    pub imported: HashMap<Key, Entity>,
    /// The packages that each imports whole.
    imported_whole: HashMap<ScopeId, Vec<ScopeId>>,
    pub functions: Vec<Callee<'a>>,
    pub rounds: HashMap<(ScopeId, i64), ScopeId>,
    /// Outer ones first.
    pub bodies: Vec<Body<'a>>,
    /// By instance.
    pub defparams: IndexMap<Key, Vec<Defparam<'a>>>,
    /// Whether nets may still be declared by their use.
    pub implicit_nets_due: bool,
    /// Whether an unknown name may yet be declared, so that no advice is worth finding.
    pub tentative: bool,
}

impl Scopes<'_> {
    pub fn new() -> Self {
        Scopes {
            current: ScopeId::MODULE,
            all: vec![Scope { parent: ScopeId::MODULE, prefix: String::new() }],
            names: Default::default(),
            declared: Vec::new(),
            reals: Vec::new(),
            types: Vec::new(),
            faults: Vec::new(),
            inners: HashMap::default(),
            z_marks: HashMap::default(),
            imported: HashMap::default(),
            imported_whole: HashMap::default(),
            functions: Vec::new(),
            rounds: HashMap::default(),
            bodies: Vec::new(),
            defparams: IndexMap::new(),
            implicit_nets_due: false,
            tentative: false,
        }
    }

    /// Opens a scope inside `parent` and gives the one to go back to.
    pub fn enter(&mut self, parent: ScopeId, label: Option<&str>) -> ScopeId {
        let prefix = label.map_or_else(String::new, |label| format!("{}{label}.", self.prefix(parent)));
        self.all.push(Scope { parent, prefix });
        std::mem::replace(&mut self.current, ScopeId(self.all.len() as u32 - 1))
    }

    /// Opens a scope that sees no other, and gives the one to go back to.
    pub fn enter_root(&mut self) -> ScopeId {
        self.enter(ScopeId(self.all.len() as u32), None)
    }

    pub fn prefix(&self, scope: ScopeId) -> &str {
        &self.all[scope.0 as usize].prefix
    }

    /// The current scope and those around it, innermost first.
    pub fn visible(&self) -> impl Iterator<Item = ScopeId> {
        let parent = |&scope: &ScopeId| Some(self.all[scope.0 as usize].parent).filter(|&parent| parent != scope);
        std::iter::successors(Some(self.current), parent)
    }

    /// A name in the current scope.
    pub fn key(&self, symbol: Symbol) -> Key {
        Key { scope: self.current, symbol }
    }

    #[inline]
    pub fn get(&self, symbol: Symbol) -> Option<Entity> {
        match self.visible().find_map(|scope| self.names.get(&Key { scope, symbol }).copied()) {
            Some(Entity::Own(symbol)) => self.names.get(&self.root_key(symbol)).copied(),
            Some(entity) => Some(entity),
            None => self.import(self.root_key(symbol)),
        }
    }

    /// A name in the module or the package that the current scope is in.
    pub fn root_key(&self, symbol: Symbol) -> Key {
        Key { scope: self.visible().last().unwrap_or(self.current), symbol }
    }

    /// What a name stands for among the imports of a module or a package.
    pub fn import(&self, key: Key) -> Option<Entity> {
        if let Some(&entity) = self.imported.get(&key) {
            return Some(entity);
        }
        let packages = self.imported_whole.get(&key.scope)?;
        let mut found = packages.iter().filter_map(|&scope| self.names.get(&Key { scope, ..key }).copied());
        let first = found.next()?;
        Some(if found.all(|other| other == first) { first } else { Entity::Ambiguous })
    }

    pub fn import_all(&mut self, package: ScopeId) {
        self.imported_whole.entry(self.current).or_default().push(package);
    }

    pub fn faulty(&mut self, error: Diagnostic) -> Entity {
        self.faults.push(error);
        Entity::Faulty(self.faults.len() as u32 - 1)
    }

    /// None for a variable that was made up, and has no name.
    pub fn declared(&self, variable: VariableId) -> Option<&Declared> {
        self.declared.get(variable.index())
    }

    /// Gives a name its meaning in the current scope, over any other.
    pub fn set(&mut self, symbol: Symbol, entity: Entity) {
        self.names.insert(self.key(symbol), entity);
    }

    /// `name` with the labels of the generate blocks that it is in.
    pub fn qualified<'n>(&self, name: &'n str) -> Cow<'n, str> {
        match self.prefix(self.current) {
            "" => name.into(),
            prefix => format!("{prefix}{name}").into(),
        }
    }

    pub fn bind(&mut self, name: Name, class: Class, variable: VariableId) {
        let declared = Declared { symbol: name.symbol, scope: self.current, class };
        if self.declared.len() <= variable.index() {
            self.declared.resize(variable.index() + 1, declared);
        }
        self[variable] = declared;
        self.set(name.symbol, Entity::Variable(variable));
    }
}

impl std::ops::Index<VariableId> for Scopes<'_> {
    type Output = Declared;
    fn index(&self, variable: VariableId) -> &Declared {
        &self.declared[variable.index()]
    }
}

impl std::ops::IndexMut<VariableId> for Scopes<'_> {
    fn index_mut(&mut self, variable: VariableId) -> &mut Declared {
        &mut self.declared[variable.index()]
    }
}
