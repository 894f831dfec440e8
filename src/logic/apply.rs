//! AND and XOR of two diagrams, in a form that can be stopped.
//!
//! oxidd's own operations run to their end, and one of them can take minutes.

use std::time::Instant;

use oxidd_core::util::{EdgeDropGuard, Own, Ref};
use oxidd_core::{ApplyCache, DiagramRules, HasApplyCache, HasLevel, LevelNo, Manager, Node};
use oxidd_rules_bdd::complement_edge::{BCDDOp, BCDDTerminal, EdgeTag};

/// How many steps lie between two looks at the clock and at the number of nodes.
const STEPS_PER_LOOK: u32 = 4096;

#[derive(Clone, Copy)]
pub(super) enum Operator {
    And,
    Xor,
}

/// One operation under way.
pub(super) struct Operation<'a, M> {
    manager: &'a M,
    operator: Operator,
    deadline: Instant,
    most_nodes: usize,
    steps: u32,
}

impl<'a, M> Operation<'a, M>
where
    M: Manager<EdgeTag = EdgeTag, Terminal = BCDDTerminal> + HasApplyCache<M, BCDDOp>,
    M::InnerNode: HasLevel,
{
    /// An operation that may add `growth` nodes.
    pub fn new(manager: &'a M, operator: Operator, deadline: Instant, growth: usize) -> Self {
        Operation { manager, operator, deadline, most_nodes: manager.approx_num_inner_nodes() + growth, steps: 0 }
    }

    /// Gives nothing once time or nodes have run out.
    pub fn apply(&mut self, a: Ref<'_, M::Edge>, b: Ref<'_, M::Edge>) -> Option<Own<M::Edge>> {
        let manager = self.manager;
        // Both operators commute, so one order serves the cache for both.
        let (a, b) = if a < b { (a, b) } else { (b, a) };
        let a_level = manager.get_node(a).level();
        let b_level = manager.get_node(b).level();
        if a.with_tag(EdgeTag::None) == b.with_tag(EdgeTag::None) {
            return match self.operator {
                Operator::And if a == b => Some(manager.clone_edge(a)),
                Operator::And => self.constant(false),
                Operator::Xor => self.constant(a != b),
            };
        } else if a_level == LevelNo::MAX {
            return self.with_constant(b, a.tag() == EdgeTag::None);
        } else if b_level == LevelNo::MAX {
            return self.with_constant(a, b.tag() == EdgeTag::None);
        }

        let key = match self.operator {
            Operator::And => BCDDOp::And,
            Operator::Xor => BCDDOp::Xor,
        };
        if let Some(known) = manager.apply_cache().get(manager, key, &[a, b]) {
            return Some(known);
        }
        if self.is_spent() {
            return None;
        }
        let level = a_level.min(b_level);
        let [a_high, a_low] = branches(manager, a, level);
        let [b_high, b_low] = branches(manager, b, level);
        let high = EdgeDropGuard::new(manager, self.apply(a_high, b_high)?);
        let low = self.apply(a_low, b_low)?;
        let result = M::Rules::reduce(manager, level, [high.into_edge(), low]).then_insert(manager, level).ok()?;
        manager.apply_cache().add(manager, key, &[a, b], result.borrowed());
        Some(result)
    }

    fn is_spent(&mut self) -> bool {
        self.steps = (self.steps + 1) % STEPS_PER_LOOK;
        self.steps == 0 && (Instant::now() >= self.deadline || self.manager.approx_num_inner_nodes() > self.most_nodes)
    }

    /// The one terminal is true, and its complement false.
    fn constant(&self, value: bool) -> Option<Own<M::Edge>> {
        let terminal = self.manager.get_terminal(BCDDTerminal).ok()?;
        Some(terminal.with_tag(if value { EdgeTag::None } else { EdgeTag::Complemented }))
    }

    fn with_constant(&self, operand: Ref<'_, M::Edge>, constant: bool) -> Option<Own<M::Edge>> {
        match (self.operator, constant) {
            (Operator::And, false) => self.constant(false),
            (Operator::And, true) | (Operator::Xor, false) => Some(self.manager.clone_edge(operand)),
            (Operator::Xor, true) => Some(self.manager.clone_edge(operand.with_tag(!operand.tag()))),
        }
    }
}

/// What `edge` is when the variable at `level` is 1, and when it is 0.
fn branches<'a, M>(manager: &'a M, edge: Ref<'a, M::Edge>, level: LevelNo) -> [Ref<'a, M::Edge>; 2]
where
    M: Manager<InnerNode: HasLevel>,
{
    match manager.get_node(edge) {
        Node::Inner(node) if node.level() == level => [0, 1].map(|side| M::Rules::cofactor(edge.tag(), node, side)),
        _ => [edge, edge],
    }
}
