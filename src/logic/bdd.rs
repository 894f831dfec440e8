//! Binary decision diagrams of a [`Logic`]'s literals. With operand bits interleaved, an adder's are small.

use std::ops::ControlFlow;
use std::time::Instant;

use foldhash::HashMap;
use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::util::OptBool;
use oxidd::{BooleanFunction, Function, Manager, ManagerRef};

use super::apply::{Operation, Operator};
use super::sat::Answer;
use super::{Lit, Logic, Node};
use crate::limits::with_deep_stack;

/// About 1 GiB with their tables.
const NODES: usize = 40_000_000;
/// Operations recurse once per input.
const INPUTS: usize = 300_000;
/// The stack that oxidd reserves for its worker thread, which stays idle.
const WORKER_STACK: usize = 1 << 30;
/// For the cache of operations, and the heaps of oxidd's threads.
const OVERHEAD: usize = 256 << 20;
/// A node, its place in a table while that grows, and its part of the shares.
const NODE_BYTES: usize = 48;

/// How many nodes the system has room for. oxidd panics or aborts when it is refused memory, so this asks first.
fn room_for_nodes() -> Option<usize> {
    let reserve = |bytes: usize| {
        let mut untouched = Vec::<u8>::new();
        untouched.try_reserve_exact(bytes).ok().map(|()| std::hint::black_box(untouched))
    };
    let _held = (reserve(WORKER_STACK)?, reserve(OVERHEAD)?);
    (0..8).map(|halvings| NODES >> halvings).find(|nodes| reserve(nodes * NODE_BYTES).is_some())
}

pub(crate) type Diagram = BCDDFunction;

/// Each method gives nothing once time or memory has run out.
pub(crate) struct Diagrams<'a> {
    logic: &'a Logic,
    manager: BCDDManagerRef,
    /// The variable of each input; variable 0 is at the top.
    variables: Vec<u32>,
    deadline: Instant,
    /// How many nodes the manager holds.
    capacity: usize,
    /// How many nodes one operation may add.
    growth: usize,
    shares: HashMap<Diagram, f64>,
}

impl Diagrams<'_> {
    /// Unless `patient`, it gives up at the first sign that diagrams grow faster than an adder's.
    pub fn with<T: Send>(
        logic: &Logic,
        order: &[usize],
        deadline: Instant,
        patient: bool,
        work: impl FnOnce(&mut Diagrams) -> Option<T> + Send,
    ) -> Option<T> {
        if logic.inputs > INPUTS {
            return None;
        }
        let run = || {
            let cache = if patient { 1 << 20 } else { (logic.inputs * 32).next_power_of_two().clamp(1 << 14, 1 << 20) };
            let capacity = room_for_nodes()?;
            let manager = oxidd::bcdd::new_manager(capacity, cache, 1);
            manager.with_manager_exclusive(|manager| manager.add_vars(logic.inputs as u32));
            let mut variables = vec![0; logic.inputs];
            order.iter().zip(0..).for_each(|(&input, variable)| variables[input] = variable);
            let growth = if patient { capacity } else { 150_000 + 64 * logic.inputs };
            work(&mut Diagrams { logic, manager, variables, deadline, capacity, growth, shares: HashMap::default() })
        };
        with_deep_stack(|| Ok(run())).ok().flatten()
    }

    fn apply(&self, operator: Operator, a: &Diagram, b: &Diagram) -> Option<Diagram> {
        if Instant::now() >= self.deadline {
            return None;
        }
        self.manager.with_manager_shared(|manager| {
            let mut operation = Operation::new(manager, operator, self.deadline, self.growth);
            let result = operation.apply(a.as_edge(manager), b.as_edge(manager))?;
            Some(Diagram::from_edge(manager, result))
        })
    }

    pub fn and(&self, a: &Diagram, b: &Diagram) -> Option<Diagram> {
        self.apply(Operator::And, a, b)
    }

    /// Shows `visit` the diagram of each root in turn, until it says to stop.
    fn each(&self, roots: &[Lit], mut visit: impl FnMut(Diagram) -> ControlFlow<()>) -> Option<()> {
        let logic = self.logic;
        let order = logic.depth_first(roots.iter().copied());
        let mut readers = vec![0u32; logic.nodes.len()];
        let operands = order.iter().flat_map(|&node| logic.nodes[node].operands().into_iter().flatten());
        operands.chain(roots.iter().copied()).for_each(|lit| readers[lit.node()] += 1);
        let mut built: Vec<Option<Diagram>> = vec![None; logic.nodes.len()];
        // A diagram is dropped by its last reader, so that its nodes can be collected.
        let mut read = |built: &mut [Option<Diagram>], lit: Lit| {
            readers[lit.node()] -= 1;
            let plain = if readers[lit.node()] == 0 { built[lit.node()].take() } else { built[lit.node()].clone() }?;
            if lit.inverted() { plain.not().ok() } else { Some(plain) }
        };
        let mut roots = roots.iter().peekable();
        for node in order {
            built[node] = Some(match logic.nodes[node] {
                Node::False => self.manager.with_manager_shared(Diagram::f),
                Node::Input(input) => self
                    .manager
                    .with_manager_shared(|manager| Diagram::var(manager, self.variables[input as usize]))
                    .ok()?,
                Node::And(a, b) => self.and(&read(&mut built, a)?, &read(&mut built, b)?)?,
                Node::Xor(a, b) => self.apply(Operator::Xor, &read(&mut built, a)?, &read(&mut built, b)?)?,
            });
            while let Some(&root) = roots.next_if(|root| built[root.node()].is_some()) {
                if visit(read(&mut built, root)?).is_break() {
                    return Some(());
                }
            }
        }
        Some(())
    }

    pub fn of(&self, roots: &[Lit]) -> Option<Vec<Diagram>> {
        let mut all = Vec::new();
        self.each(roots, |diagram| {
            all.push(diagram);
            ControlFlow::Continue(())
        })?;
        Some(all)
    }

    /// Whether any of `roots` can be true.
    pub fn find(&self, roots: &[Lit]) -> Option<Answer> {
        let mut cube = None;
        self.each(roots, |diagram| {
            cube = diagram.pick_cube(|_, _, _| false);
            if cube.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        let input = |cube: Vec<OptBool>| {
            self.variables.iter().map(|&variable| cube[variable as usize] == OptBool::True).collect()
        };
        Some(cube.map(input).map_or(Answer::Impossible, Answer::Possible))
    }

    /// The share of all inputs on which `diagram` is true.
    pub fn share(&mut self, diagram: &Diagram) -> Option<f64> {
        let Some((high, low)) = diagram.cofactors() else { return Some(f64::from(u8::from(diagram.satisfiable()))) };
        if let Some(&known) = self.shares.get(diagram) {
            return Some(known);
        }
        if Instant::now() >= self.deadline {
            return None;
        }
        let share = (self.share(&high)? + self.share(&low)?) / 2.0;
        if self.shares.len() > self.capacity / 4 {
            self.shares.clear();
        }
        self.shares.insert(diagram.clone(), share);
        Some(share)
    }
}
