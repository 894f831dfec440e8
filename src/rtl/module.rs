//! The variables and routines of one module, with its parameters settled.

use std::rc::Rc;

use foldhash::HashMap;

use super::constant::Word;
use super::expr::{Dimension, Expr, Form, Select, Type};
use super::statement::Statement;
use crate::diagnostic::Span;
use crate::netlist::{Bounds, Delay, Name, Names, Net};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VariableId(pub(super) u32);

impl VariableId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RoutineId(usize);

/// The type of a variable.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    /// Outermost first: the dimensions of the array, then those of one element.
    pub dimensions: Box<[Bounds]>,
    /// How many of them belong to the array.
    pub unpacked: u16,
    pub signed: bool,
    /// It cannot hold x, and starts at 0.
    pub two_state: bool,
    /// An integer, whose width says nothing about its use.
    pub is_integer: bool,
}

impl Shape {
    pub fn bus(bounds: Option<Bounds>) -> Shape {
        Shape { dimensions: bounds.into_iter().collect(), ..Shape::default() }
    }

    pub fn integer(ty: Type) -> Shape {
        Shape { signed: ty.signed, is_integer: true, ..Shape::bus(Some(Bounds::of(ty.width))) }
    }

    /// The bits that are left once `indices` dimensions are chosen.
    pub fn bits(&self, indices: usize) -> usize {
        self.dimensions.iter().skip(indices).fold(1, |bits: usize, bounds| bits.saturating_mul(bounds.width()))
    }

    /// The dimension that `select`, which has `level` others before it, chooses from.
    pub(super) fn chosen_from(&self, level: usize, select: &Select) -> Dimension {
        select.within.unwrap_or_else(|| Dimension { bounds: self.dimensions[level], stride: self.bits(level + 1) })
    }

    /// All of it as one value.
    pub fn ty(&self) -> Type {
        Type { width: self.bits(0), signed: self.signed }
    }

    /// The indices of one element.
    pub fn bounds(&self) -> Option<Bounds> {
        match self.dimensions[self.unpacked.into()..] {
            [] => None,
            [only] => Some(only),
            _ => Some(Bounds::of(self.bits(self.unpacked.into()))),
        }
    }

    /// What a bit holds before anything is assigned to it.
    pub(super) fn blank(&self) -> Net {
        if self.two_state { Net::ZERO } else { Net::X }
    }
}

/// How long a local variable keeps its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Lifetime {
    /// From one run of its block to the next.
    #[default]
    Static,
    /// Until its block ends.
    Automatic,
}

/// Where a variable's bits are.
#[derive(Clone, Debug)]
pub(crate) enum Storage {
    /// A signal of the module that has not been given its nets yet.
    Pending,
    /// Consecutive nets from this one.
    Nets(Net),
    /// Another name for these nets.
    Alias(Rc<Word>),
    Constant(Rc<Word>),
    /// A signed 32-bit constant.
    Integer(i32),
    /// It lives only in a routine or a procedural block.
    Local(Lifetime),
}

impl Storage {
    pub fn is_constant(&self) -> bool {
        matches!(self, Storage::Constant(_) | Storage::Integer(_))
    }

    /// The net of one bit of a signal.
    #[inline]
    pub(super) fn net(&self, bit: usize) -> Option<Net> {
        match self {
            Storage::Nets(first) => Some(Net(first.0 + bit as u32)),
            Storage::Alias(nets) => Some(nets[bit]),
            _ => None,
        }
    }
}

/// A signal, a local variable or a named constant.
pub(crate) struct Variable {
    name: Name,
    pub span: Span,
    pub shape: Shape,
    pub storage: Storage,
    /// It holds a value of its own, so that undriven it is x, where a wire would float.
    pub holds_value: bool,
    /// Whether some statement assigns to it. A front end says so before that statement is lowered.
    pub is_assigned: bool,
    /// Whether anything reads its nets.
    pub(super) is_read: bool,
    /// Where the procedure that is running keeps its bits, once it has assigned any.
    pub(super) slots: Option<u32>,
}

/// A function, or a task.
pub(crate) struct Routine {
    pub name: String,
    pub lifetime: Lifetime,
    /// A variable for each argument.
    pub formals: Vec<VariableId>,
    /// The variable that holds a function's result unless it returns one.
    pub result: Option<VariableId>,
    pub body: Rc<Statement>,
}

#[derive(Default)]
pub(crate) struct Module {
    names: Names,
    variables: Vec<Variable>,
    routines: Vec<Routine>,
    /// The signals that their drivers reach only after a delay.
    pub delays: HashMap<VariableId, Delay>,
    /// The signals that processes reach only after a delay.
    pub process_delays: HashMap<VariableId, Delay>,
    /// What static local variables hold when time starts, where they say.
    pub starts: HashMap<VariableId, Word>,
}

impl Module {
    pub fn declare(&mut self, name: &str, span: Span, shape: Shape, storage: Storage) -> VariableId {
        self.variables.push(Variable {
            name: self.names.add(name),
            span,
            shape,
            storage,
            holds_value: false,
            is_assigned: false,
            is_read: false,
            slots: None,
        });
        VariableId(self.variables.len() as u32 - 1)
    }

    pub fn define(&mut self, routine: Routine) -> RoutineId {
        self.routines.push(routine);
        RoutineId(self.routines.len() - 1)
    }

    pub fn name(&self, variable: VariableId) -> &str {
        &self.names[self[variable].name]
    }

    /// Every variable so far.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.variables.len() as u32).map(VariableId)
    }

    /// Whether `expr` is sure to have the same value wherever it stands.
    pub fn is_constant(&self, expr: &Expr) -> bool {
        !expr.any(&|inner| match &inner.form {
            Form::Read(place) => !self[place.variable].storage.is_constant(),
            Form::Late(_) => true,
            _ => false,
        })
    }
}

impl std::ops::Index<VariableId> for Module {
    type Output = Variable;
    fn index(&self, variable: VariableId) -> &Variable {
        &self.variables[variable.index()]
    }
}

impl std::ops::IndexMut<VariableId> for Module {
    fn index_mut(&mut self, variable: VariableId) -> &mut Variable {
        &mut self.variables[variable.index()]
    }
}

impl std::ops::Index<RoutineId> for Module {
    type Output = Routine;
    fn index(&self, routine: RoutineId) -> &Routine {
        &self.routines[routine.0]
    }
}

impl std::ops::IndexMut<RoutineId> for Module {
    fn index_mut(&mut self, routine: RoutineId) -> &mut Routine {
        &mut self.routines[routine.0]
    }
}
