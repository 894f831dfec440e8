//! `assign` inside a procedure.
//!
//! It makes a variable follow its expression from then on, over any plain assignment. Students write it for a plain
//! assignment, and it is read as one where the two cannot be told apart.

use foldhash::HashSet;

use super::super::ast::{Assignment, Expr, Form, Part, Statement};
use super::super::lexer::Symbol;
use crate::diagnostic::{Diagnostic, Span};

/// One assignment of a process.
struct Store {
    /// Where its `assign` stands, if it has one.
    continuous: Option<Span>,
    targets: Vec<Symbol>,
    /// None if it may read anything.
    reads: Option<Vec<Symbol>>,
    is_in_loop: bool,
}

/// Adds the names in `expr`. Fails if it has a form that could hide others.
fn names(expr: &Expr, all: &mut Vec<Symbol>) -> Option<()> {
    let inner: Vec<&Expr> = match &expr.form {
        Form::Small(_) | Form::Literal(_) => Vec::new(),
        &Form::Name(symbol) => {
            all.push(symbol);
            Vec::new()
        }
        Form::Select(select) => match select.part.as_deref() {
            Some(Part::To(more) | Part::Up(more) | Part::Down(more)) => vec![&select.base, &select.index, more],
            None => vec![&select.base, &select.index],
        },
        Form::Unary(_, operand) => vec![operand],
        Form::Chain(chain) => chain.steps.iter().map(|step| &step.operand).chain([&chain.first]).collect(),
        Form::Conditional(choice) => {
            choice.arms.iter().flat_map(|arm| [&arm.condition, &arm.value]).chain([&choice.otherwise]).collect()
        }
        Form::Concatenation(parts) => parts.iter().collect(),
        Form::Replication(replication) => vec![&replication.value],
        _ => return None,
    };
    inner.into_iter().try_for_each(|inner| names(inner, all))
}

impl Store {
    fn of(assignment: &Assignment, continuous: Option<Span>, is_in_loop: bool) -> Option<Store> {
        let mut targets = Vec::new();
        names(&assignment.target, &mut targets)?;
        let mut reads = Vec::new();
        let reads = names(&assignment.value, &mut reads).map(|()| reads);
        Some(Store { continuous, targets, reads, is_in_loop })
    }
}

/// Adds the assignments of `statement` in the order of the text. Fails if it may make others.
fn stores(statement: &Statement, is_in_loop: bool, all: &mut Vec<Store>) -> Option<()> {
    match statement {
        Statement::Assign(assign) => all.push(Store::of(&assign.assignment, assign.continuous, is_in_loop)?),
        Statement::Block(block) => block.statements.iter().try_for_each(|next| stores(next, is_in_loop, all))?,
        Statement::Choice(choice) => {
            let mut bodies = choice.arms.iter().map(|arm| &arm.body).chain(&choice.otherwise);
            bodies.try_for_each(|body| stores(body, is_in_loop, all))?;
        }
        Statement::For(header) => {
            for assignment in header.starts.iter().chain(&header.steps) {
                all.push(Store::of(assignment, None, true)?);
            }
            stores(&header.body, true, all)?;
        }
        Statement::Timed(timed) => stores(&timed.body, is_in_loop, all)?,
        Statement::System(_) => {}
        _ => return None,
    }
    Some(())
}

/// Whether no variable of a process is assigned in both ways, and nothing that an `assign` reads changes after it.
pub(super) fn acts_as_plain(body: &Statement) -> bool {
    let mut all = Vec::new();
    if stores(body, false, &mut all).is_none() {
        return false;
    }
    let plain: HashSet<&Symbol> =
        all.iter().filter(|store| store.continuous.is_none()).flat_map(|store| &store.targets).collect();
    let mut assigned_later: HashSet<&Symbol> = HashSet::default();
    for store in all.iter().rev() {
        assigned_later.extend(&store.targets);
        let is_settled =
            store.reads.as_ref().is_some_and(|reads| reads.iter().all(|name| !assigned_later.contains(name)));
        let is_alone = store.targets.iter().all(|name| !plain.contains(name));
        if store.continuous.is_some() && (store.is_in_loop || !is_settled || !is_alone) {
            return false;
        }
    }
    true
}

pub(super) fn refusal(span: Span) -> Diagnostic {
    Diagnostic::unsupported(span, "`assign` inside a block is not supported where it may act unlike a plain assignment")
        .help("leave out the `assign`")
}
