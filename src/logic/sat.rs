//! Asking a SAT solver about a [`Logic`]. Only the nodes that a question depends on are given to it.

use std::time::Instant;

use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, lbool};

use super::{Lit, Logic, Node};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// With these values of the inputs.
    Possible(Vec<bool>),
    Impossible,
    GaveUp,
}

/// When the solver gives up on a question.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Patience {
    pub conflicts: u64,
    pub deadline: Option<Instant>,
}

impl Callbacks for Patience {
    fn on_new_clause(&mut self, _: &[batsat::Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            let late = self.conflicts.is_multiple_of(16) && self.deadline.is_some_and(|end| Instant::now() >= end);
            self.conflicts = if late { 0 } else { self.conflicts.saturating_sub(1) };
        }
    }

    fn stop(&self) -> bool {
        self.conflicts == 0
    }
}

/// A solver that remembers what it has learnt. Every question must be about the same, perhaps grown, logic.
#[derive(Default)]
pub(crate) struct Sat {
    solver: Solver<Patience>,
    encoded: Vec<Option<batsat::Lit>>,
    clause: Vec<batsat::Lit>,
}

impl Sat {
    /// Whether some input makes all of `conditions` true.
    pub fn solve(&mut self, logic: &Logic, conditions: &[Lit], patience: Patience) -> Answer {
        let assumed: Vec<batsat::Lit> = conditions.iter().map(|&lit| self.encode(logic, lit)).collect();
        *self.solver.cb_mut() = patience;
        let answer = self.solver.solve_limited(&assumed);
        if answer == lbool::TRUE {
            let value = |input: usize| {
                self.known(Logic::input(input)).is_some_and(|lit| self.solver.value_lit(lit) == lbool::TRUE)
            };
            Answer::Possible((0..logic.inputs).map(value).collect())
        } else if answer == lbool::FALSE {
            Answer::Impossible
        } else {
            Answer::GaveUp
        }
    }

    fn known(&self, lit: Lit) -> Option<batsat::Lit> {
        self.encoded.get(lit.node()).copied().flatten().map(|plain| plain ^ lit.inverted())
    }

    fn add(&mut self, clauses: &[&[batsat::Lit]]) {
        for clause in clauses {
            self.clause.clear();
            self.clause.extend_from_slice(clause);
            self.solver.add_clause_reuse(&mut self.clause);
        }
    }

    /// Walks by hand, since the solver keeps what earlier questions encoded: a search of petgraph's would need a map of
    /// all nodes for each of the many small questions.
    fn encode(&mut self, logic: &Logic, root: Lit) -> batsat::Lit {
        self.encoded.resize(logic.nodes.len(), None);
        let mut stack = vec![root.node()];
        loop {
            if let Some(done) = self.known(root) {
                return done;
            }
            let index = stack[stack.len() - 1];
            let node = logic.nodes[index];
            if let Some(missing) = node.operands().into_iter().flatten().find(|&lit| self.known(lit).is_none()) {
                stack.push(missing.node());
                continue;
            }
            let y = batsat::Lit::new(self.solver.new_var_default(), true);
            match (node, node.operands().and_then(|[a, b]| self.known(a).zip(self.known(b)))) {
                (Node::False, _) => self.add(&[&[!y]]),
                (Node::And(..), Some((a, b))) => self.add(&[&[!y, a], &[!y, b], &[y, !a, !b]]),
                (Node::Xor(..), Some((a, b))) => self.add(&[&[!y, a, b], &[!y, !a, !b], &[y, !a, b], &[y, a, !b]]),
                _ => {}
            }
            self.encoded[index] = Some(y);
            stack.pop();
        }
    }
}
