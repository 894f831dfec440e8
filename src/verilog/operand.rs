//! Verilog's rules for widths and signs, for files and for specs alike.
//!
//! An operator works at the width of the widest operand of the whole expression, or of what it is assigned to, and is
//! signed only if all of those operands are. So an [`Operand`] is built from the leaves up with the type that it has by
//! itself, and is then *settled*: the type of its context passes down to the leaves, which are extended to it.

use std::ops;

use smallvec::SmallVec;

use super::operators::Infix;
use crate::diagnostic::Span;
use crate::netlist::Bounds;
use crate::rtl::{
    Assignment, Chain, Compare, Comparison, Conditional, Connective, Digit, Expr, Extension, Form, Guarded, Logical,
    Operator, Place, Reduction, Select, Step, Target, Term, Type, Unary, VariableId,
};

/// An expression that has not met its context yet.
#[derive(Clone, Debug)]
pub(crate) struct Operand {
    expr: Expr,
    /// The width that the author meant; none for unsized numbers, parameters and integers. For warnings only.
    pub(super) meant: Option<usize>,
    /// Whether a wider result is natural, as for a sum. For warnings only.
    pub(super) grows: bool,
}

/// The type of operands that are worked on together.
pub(super) fn joint(a: Type, b: Type) -> Type {
    Type { width: a.width.max(b.width), signed: a.signed && b.signed }
}

fn pass_down(expr: &mut Expr, ty: Type) {
    match &mut expr.form {
        Form::Unary(_, value) => pass_down(value, ty),
        Form::Chain(chain) => {
            pass_down(&mut chain.first, ty);
            let sharing = chain.steps.iter_mut().filter(|step| !step.operator.takes_count());
            sharing.for_each(|step| pass_down(&mut step.operand, ty));
        }
        Form::Conditional(conditional) => {
            conditional.arms.iter_mut().for_each(|arm| pass_down(&mut arm.value, ty));
            pass_down(&mut conditional.otherwise, ty);
        }
        // Before it is settled, only a literal that fills its context, such as `'1`, has an extension.
        Form::Extend(..) => {}
        Form::Integer(value) if *value >= 0 || ty.signed => {}
        _ if expr.ty.width < ty.width => {
            let leaf = std::mem::replace(expr, Expr::integer(0, ty, Span::NONE));
            *expr = leaf.extended(ty);
        }
        _ => {}
    }
    expr.ty = ty;
}

impl Operand {
    /// A value whose width is as it was written.
    pub(super) fn sized(expr: Expr) -> Operand {
        Operand { meant: Some(expr.ty.width), grows: false, expr }
    }

    /// A value whose width says nothing about its use.
    pub(super) fn loose(expr: Expr) -> Operand {
        Operand { meant: None, grows: false, expr }
    }

    fn of(form: Form, ty: Type, span: Span) -> Operand {
        Operand::sized(Expr { form, ty, span })
    }

    /// The type that it has by itself.
    pub fn ty(&self) -> Type {
        self.expr.ty
    }

    pub(super) fn unsettled(&self) -> &Expr {
        &self.expr
    }

    /// Whether a wider context can give it another value, and not just extend it.
    pub(super) fn follows_context(&self) -> bool {
        let is_operator =
            matches!(self.expr.form, Form::Unary(..) | Form::Chain(_) | Form::Conditional(_) | Form::Extend(..));
        is_operator && self.expr.plain_integer().is_none()
    }

    /// The same, written at `span`.
    pub(super) fn at(mut self, span: Span) -> Operand {
        self.expr.span = span;
        self
    }

    /// In a context that is at least as wide as it is.
    pub(super) fn settled(mut self, ty: Type) -> Expr {
        pass_down(&mut self.expr, ty);
        self.expr
    }

    /// With no context.
    pub fn alone(self) -> Expr {
        let ty = self.ty();
        self.settled(ty)
    }

    /// As it lands in `width` bits.
    pub fn fitted(self, width: usize) -> Expr {
        let own = self.ty();
        let value = self.settled(Type { width: own.width.max(width), ..own });
        if own.width > width { value.cast(Type { width, ..own }) } else { value }
    }

    pub fn unary(self, operator: Unary) -> Operand {
        let Expr { ty, span, .. } = self.expr;
        let expr = Expr { form: Form::Unary(operator, Box::new(self.expr)), ty, span };
        Operand { expr, meant: self.meant, grows: self.grows || operator == Unary::Negate }
    }

    pub fn reduced(self, reduction: Reduction) -> Operand {
        let span = self.expr.span;
        Operand::of(Form::Reduce(reduction, Box::new(self.alone())), Type::BIT, span)
    }

    /// Starts a run of operators. Parentheses around an earlier run stay, since they decide how adders are shared.
    pub(super) fn start_chain(self) -> Operand {
        let Expr { ty, span, .. } = self.expr;
        let form = Form::Chain(Box::new(Chain { first: self.expr, steps: Vec::with_capacity(1) }));
        Operand { expr: Expr { form, ty, span }, ..self }
    }

    /// Applies one more operator, in the same run if that has its precedence.
    pub(super) fn then(mut self, Step { operator, span, operand }: Step<Operator, Operand>) -> Operand {
        let level = |operator: Operator| Infix::Word(operator).precedence();
        let Form::Chain(chain) = &mut self.expr.form else {
            return self.start_chain().then(Step { operator, span, operand });
        };
        if chain.steps.first().is_some_and(|step| level(step.operator) != level(operator)) {
            return self.start_chain().then(Step { operator, span, operand });
        }
        self.grows |= !operator.is_bitwise();
        let operand = if operator.takes_count() {
            operand.alone()
        } else {
            self.expr.ty = joint(self.expr.ty, operand.ty());
            self.meant = self.meant.max(operand.meant);
            self.grows |= operand.grows;
            operand.expr
        };
        chain.steps.push(Step { operator, span, operand });
        self
    }

    pub(super) fn compared_at(self, Step { operator, span, operand }: Step<Comparison, Operand>) -> Operand {
        let ty = joint(self.ty(), operand.ty());
        let whole = self.expr.span;
        let compare = Compare { first: self.settled(ty), step: Step { operator, span, operand: operand.settled(ty) } };
        Operand::of(Form::Compare(Box::new(compare)), Type::BIT, whole)
    }

    pub(super) fn logical(first: Expr, steps: Vec<Step<Connective>>) -> Operand {
        let span = first.span;
        Operand::of(Form::Logical(Box::new(Logical { first, steps })), Type::BIT, span)
    }

    /// The conditions are settled alone.
    pub fn conditional(arms: Vec<Guarded<Operand>>, otherwise: Operand) -> Operand {
        let Operand { expr: otherwise, mut meant, mut grows } = otherwise;
        let Expr { mut ty, span, .. } = otherwise;
        let arms = arms.into_iter().map(|Guarded { condition, value }| {
            ty = joint(ty, value.ty());
            meant = meant.max(value.meant);
            grows |= value.grows;
            Guarded { condition: condition.alone(), value: value.expr }
        });
        let form = Form::Conditional(Box::new(Conditional { arms: arms.collect(), otherwise }));
        Operand { expr: Expr { form, ty, span }, meant, grows }
    }

    /// `{a, b}`, the high part first.
    pub fn concatenation(parts: impl IntoIterator<Item = Operand>) -> Operand {
        let mut parts: Box<[Expr]> = parts.into_iter().map(Operand::alone).collect();
        parts.reverse();
        let width = parts.iter().fold(0, |width: usize, part| width.saturating_add(part.ty.width));
        Operand::of(Form::Concatenation(parts), Type::unsigned(width), Span::NONE)
    }

    /// `{count{self}}`.
    pub fn repeated(self, count: usize) -> Operand {
        let ty = Type::unsigned(count.saturating_mul(self.ty().width));
        let span = self.expr.span;
        Operand::of(Form::Repeat(Box::new(self.alone())), ty, span)
    }

    /// `$signed(self)` or `$unsigned(self)`.
    pub fn with_sign(self, signed: bool) -> Operand {
        let ty = Type { signed, ..self.ty() };
        Operand { meant: self.meant, grows: true, expr: self.alone().cast(ty) }
    }

    /// As many bits as `ty` has, from the one at `first` up. Those past its end are 0.
    pub(super) fn bits_from(self, first: Operand, ty: Type, span: Span) -> Operand {
        let unsigned = Operand::sized(self.with_sign(false).alone());
        unsigned.then(Step { operator: Operator::ShiftRight, span, operand: first }).cast(ty)
    }

    /// `type'(self)`: the value as it would be assigned to a variable of that type.
    pub fn cast(self, ty: Type) -> Operand {
        let own = self.ty();
        Operand::sized(self.settled(Type { width: own.width.max(ty.width), ..own }).cast(ty))
    }
}

/// For specs that are built directly, and so have no place in any text.
impl Operand {
    /// A plain decimal number.
    pub fn number(value: i32) -> Operand {
        Operand::loose(Expr::integer(value.into(), Type::INTEGER, Span::NONE))
    }

    /// `'x`.
    pub fn unknown() -> Operand {
        let digit = Expr { form: Form::Digits(Box::new([Digit::X])), ty: Type::BIT, span: Span::NONE };
        Operand::loose(Expr { form: Form::Extend(Extension::Sign, Box::new(digit)), ty: Type::BIT, span: Span::NONE })
    }

    pub fn is_number(&self) -> bool {
        matches!(self.expr.form, Form::Integer(_))
    }

    /// A sized number, low bit first.
    pub fn bits(bits: impl IntoIterator<Item = bool>) -> Operand {
        let digits: Box<[Digit]> = bits.into_iter().map(Digit::from).collect();
        let ty = Type::unsigned(digits.len());
        Operand::of(Form::Digits(digits), ty, Span::NONE)
    }

    /// The bits of a term at these offsets from its low end.
    pub fn slice(variable: VariableId, term: &Term, offsets: ops::Range<usize>) -> Operand {
        let length = offsets.len();
        let select = |bounds: Bounds| Select {
            index: Operand::number(bounds.index(offsets.end - 1)).expr,
            length,
            below: length - 1,
            within: None,
            span: Span::NONE,
        };
        let selects = term.bounds.filter(|_| length < term.width()).map(select).into_iter().collect();
        Operand::of(Form::Read(Place { variable, selects }), Type::unsigned(length), Span::NONE)
    }

    pub fn apply(self, operator: Operator, operand: Operand) -> Operand {
        self.then(Step { operator, span: Span::NONE, operand })
    }

    pub fn compared(self, operator: Comparison, operand: Operand) -> Operand {
        self.compared_at(Step { operator, span: Span::NONE, operand })
    }

    /// `self && operand` or `self || operand`.
    pub fn joined(mut self, operator: Connective, operand: Operand) -> Operand {
        let step = Step { operator, span: Span::NONE, operand: operand.alone() };
        match &mut self.expr.form {
            Form::Logical(logical) if logical.steps.iter().all(|step| step.operator == operator) => {
                logical.steps.push(step);
                self
            }
            _ => Operand::logical(self.alone(), vec![step]),
        }
    }

    /// `self ? value : otherwise`.
    pub fn chooses(self, value: Operand, otherwise: Operand) -> Operand {
        Operand::conditional(vec![Guarded { condition: self, value }], otherwise)
    }

    /// `self = value`, where `self` is made of slices and concatenations. Anything else in it is left out.
    pub fn assigned(self, value: Operand) -> Assignment {
        fn places(expr: Expr, parts: &mut SmallVec<[Place; 1]>) {
            match expr.form {
                Form::Read(place) => parts.push(place),
                Form::Concatenation(inner) => inner.into_iter().for_each(|part| places(part, parts)),
                _ => {}
            }
        }
        let mut target = Target { parts: SmallVec::new(), width: self.ty().width, span: Span::NONE };
        places(self.expr, &mut target.parts);
        Assignment { value: value.fitted(target.width), target }
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $operator:ident),*) => {$(
        impl ops::$name for Operand {
            type Output = Operand;
            fn $method(self, operand: Operand) -> Operand {
                self.apply(Operator::$operator, operand)
            }
        }
    )*};
}

operators!(Add add Add, Sub sub Subtract, Rem rem Remainder, BitXor bitxor Xor, Shr shr ShiftRight);

/// Verilog's `~`.
impl ops::Not for Operand {
    type Output = Operand;
    fn not(self) -> Operand {
        self.unary(Unary::Not)
    }
}
