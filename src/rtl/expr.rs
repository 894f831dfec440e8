//! Expressions, each with its width and its sign.

use smallvec::SmallVec;

use super::module::{RoutineId, VariableId};
use crate::diagnostic::Span;
use crate::netlist::{Bounds, Net};

/// How many bits a value has, and whether they are read in two's complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Type {
    pub width: usize,
    pub signed: bool,
}

impl Type {
    pub const BIT: Type = Type::unsigned(1);
    pub const INTEGER: Type = Type { width: 32, signed: true };

    pub const fn unsigned(width: usize) -> Type {
        Type { width, signed: false }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub form: Form,
    pub ty: Type,
    pub span: Span,
}

/// Operands have the width of the whole unless their variant says otherwise. An operator takes its sign from them.
/// A condition has any width, and holds unless it is zero.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// A constant, in two's complement at the width of the whole.
    Integer(i64),
    /// Any other constant, low digit first.
    Digits(Box<[Digit]>),
    Read(Place),
    /// A narrower value.
    Extend(Extension, Box<Expr>),
    /// The low bits of a value that is at least as wide, with a sign of their own.
    Cast(Box<Expr>),
    Unary(Unary, Box<Expr>),
    /// One bit from a value of any width.
    Reduce(Reduction, Box<Expr>),
    Chain(Box<Chain>),
    Compare(Box<Compare>),
    Logical(Box<Logical>),
    Conditional(Box<Conditional>),
    /// The low part first.
    Concatenation(Box<[Expr]>),
    /// As many copies as fill the width.
    Repeat(Box<Expr>),
    Call(RoutineId, Box<[Expr]>),
    Late(Late),
}

/// What a front end can resolve only once it is reached: a slice whose width follows a loop's counter, or a fault
/// in a branch that may never be taken. The number is the front end's own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Late(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Digit {
    Zero,
    One,
    X,
    Z,
}

impl Digit {
    /// The constant net with this value. There is none for z.
    pub fn net(self) -> Option<Net> {
        match self {
            Digit::Zero => Some(Net::ZERO),
            Digit::One => Some(Net::ONE),
            Digit::X => Some(Net::X),
            Digit::Z => None,
        }
    }
}

impl From<bool> for Digit {
    fn from(bit: bool) -> Digit {
        if bit { Digit::One } else { Digit::Zero }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extension {
    Zero,
    Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Not,
    Negate,
    /// 0 for each bit that is x, as a type with two states holds it.
    ClearX,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduction {
    All,
    NotAll,
    Any,
    NotAny,
    Parity,
    NotParity,
    /// Like `NotAny`, but of a single bit it is an inverter that the author drew.
    IsZero,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    And,
    Or,
    Xor,
    Xnor,
    Nand,
    Nor,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    ShiftLeft,
    ShiftRight,
    /// Fills with the sign bit, if the value is signed.
    ShiftRightArithmetic,
}

impl Operator {
    pub fn is_bitwise(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Xor | Self::Xnor | Self::Nand | Self::Nor)
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight | Self::ShiftRightArithmetic)
    }

    /// Whether its right operand is a count, with a type of its own.
    pub fn takes_count(self) -> bool {
        self.is_shift() || self == Self::Power
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    /// Equal with x as a value like any other.
    Identical,
    NotIdentical,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Or,
}

/// An operator, where it stands, and its right operand.
#[derive(Clone, Debug)]
pub(crate) struct Step<O, E = Expr> {
    pub operator: O,
    pub span: Span,
    pub operand: E,
}

/// Operators applied from the left. A list and not a tree, so that a long run of them has no depth.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub first: Expr,
    pub steps: Vec<Step<Operator>>,
}

/// Two values of one type, compared.
#[derive(Clone, Debug)]
pub(crate) struct Compare {
    pub first: Expr,
    pub step: Step<Comparison>,
}

/// Conditions, joined from the left. One that cannot change the answer is never built.
#[derive(Clone, Debug)]
pub(crate) struct Logical {
    pub first: Expr,
    pub steps: Vec<Step<Connective>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Guarded<E = Expr> {
    pub condition: E,
    pub value: E,
}

/// The value of the first arm whose condition holds.
#[derive(Clone, Debug)]
pub(crate) struct Conditional {
    pub arms: Vec<Guarded>,
    pub otherwise: Expr,
}

/// A variable, or a part of one.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub variable: VariableId,
    /// One for each dimension that is chosen from, outermost first. A record is one dimension of bits, and a member
    /// is a run of those; any selects after that are [`within`](Select::within) the member.
    pub selects: Box<[Select]>,
}

/// A run of elements in one dimension.
#[derive(Clone, Debug)]
pub(crate) struct Select {
    /// One of its elements, by the indices that were declared.
    pub index: Expr,
    pub length: usize,
    /// How many of its elements are less significant than that one.
    pub below: usize,
    /// What it chooses from, if that is a dimension of a record's member and none of the variable's own.
    pub within: Option<Dimension>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dimension {
    pub bounds: Bounds,
    /// The bits in one element.
    pub stride: usize,
}

/// What is assigned to.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    /// The low part first.
    pub parts: SmallVec<[Place; 1]>,
    pub width: usize,
    pub span: Span,
}

impl Expr {
    pub fn integer(value: i64, ty: Type, span: Span) -> Expr {
        Expr { form: Form::Integer(value), ty, span }
    }

    /// The same value in a type that is wider, and filled as that type's sign says.
    pub fn extended(self, ty: Type) -> Expr {
        let extension = if ty.signed { Extension::Sign } else { Extension::Zero };
        Expr { span: self.span, form: Form::Extend(extension, Box::new(self)), ty }
    }

    /// The low bits that `ty` has room for.
    pub fn cast(self, ty: Type) -> Expr {
        Expr { span: self.span, form: Form::Cast(Box::new(self)), ty }
    }

    /// Whether `test` holds for it, or for anything inside it.
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        let inside = |expr: &Expr| expr.any(test);
        test(self)
            || match &self.form {
                Form::Integer(_) | Form::Digits(_) | Form::Late(_) => false,
                Form::Read(place) => place.selects.iter().any(|select| inside(&select.index)),
                Form::Extend(_, value)
                | Form::Cast(value)
                | Form::Unary(_, value)
                | Form::Reduce(_, value)
                | Form::Repeat(value) => inside(value),
                Form::Chain(chain) => inside(&chain.first) || chain.steps.iter().any(|step| inside(&step.operand)),
                Form::Logical(chain) => inside(&chain.first) || chain.steps.iter().any(|step| inside(&step.operand)),
                Form::Compare(compare) => inside(&compare.first) || inside(&compare.step.operand),
                Form::Conditional(choice) => {
                    inside(&choice.otherwise)
                        || choice.arms.iter().any(|arm| inside(&arm.condition) || inside(&arm.value))
                }
                Form::Concatenation(parts) | Form::Call(_, parts) => parts.iter().any(inside),
            }
    }
}
