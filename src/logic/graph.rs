//! A private, optimised copy of a circuit's function: two-input AND and XOR nodes with inverted edges.
//!
//! Equal nodes are shared and constants are folded. The third value is carried by a second literal per net, which
//! folds away wherever no x can arrive.

use std::ops::Not;

use foldhash::HashMap;

use crate::diagnostic::Result;
use crate::number::Trit;

use crate::netlist::{GateKind, Net, Netlist, Op, walk};

/// A node of a [`Logic`], or its complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(u32);

impl Lit {
    pub const FALSE: Lit = Lit(0);
    pub const TRUE: Lit = Lit(1);

    pub fn of(node: usize) -> Lit {
        Lit(node as u32 * 2)
    }

    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub fn inverted(self) -> bool {
        self.0 & 1 == 1
    }

    /// What it becomes if each node is replaced by its `image`.
    pub fn through(self, image: &[Lit]) -> Lit {
        image[self.node()].invert_if(self.inverted())
    }

    /// Its value, given what [`Logic::simulate`] gave.
    #[inline]
    pub fn word(self, values: &[u64]) -> u64 {
        values[self.node()] ^ 0u64.wrapping_sub(self.inverted().into())
    }

    pub fn invert_if(self, invert: bool) -> Lit {
        Lit(self.0 ^ u32::from(invert))
    }
}

impl Not for Lit {
    type Output = Lit;
    fn not(self) -> Lit {
        self.invert_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    False,
    Input(u32),
    And(Lit, Lit),
    Xor(Lit, Lit),
}

impl Node {
    pub fn operands(self) -> Option<[Lit; 2]> {
        match self {
            Node::And(a, b) | Node::Xor(a, b) => Some([a, b]),
            Node::False | Node::Input(_) => None,
        }
    }
}

/// A net's function: it is x where `unknown` holds, and otherwise `value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rail {
    pub value: Lit,
    pub unknown: Lit,
}

impl From<Lit> for Rail {
    fn from(value: Lit) -> Rail {
        Rail { value, unknown: Lit::FALSE }
    }
}

impl From<Trit> for Rail {
    fn from(value: Trit) -> Rail {
        Rail { value: Lit::FALSE.invert_if(value == Trit::One), unknown: Lit::FALSE.invert_if(value == Trit::X) }
    }
}

impl Rail {
    fn invert_if(self, invert: bool) -> Rail {
        Rail { value: self.value.invert_if(invert), ..self }
    }
}

/// Nodes in topological order: false, then the inputs, then the rest.
#[derive(Clone, Debug)]
pub(crate) struct Logic {
    pub nodes: Vec<Node>,
    pub inputs: usize,
    shared: HashMap<Node, Lit>,
}

impl Logic {
    pub fn new(inputs: usize) -> Logic {
        let nodes = std::iter::once(Node::False).chain((0..inputs as u32).map(Node::Input)).collect();
        Logic { nodes, inputs, shared: HashMap::default() }
    }

    /// The function of a loop-free netlist, and a rail for each of its nets.
    pub fn of(netlist: &Netlist) -> Result<(Logic, Vec<Rail>)> {
        netlist.require_loop_free()?;
        let mut logic = Logic::new(netlist.input_bits());
        let rails = logic.add(netlist, &Logic::input_rails(logic.inputs));
        Ok((logic, rails))
    }

    pub fn input(index: usize) -> Lit {
        Lit::of(index + 1)
    }

    /// The first `count` inputs, in order.
    pub fn input_rails(count: usize) -> Vec<Rail> {
        (0..count).map(|index| Logic::input(index).into()).collect()
    }

    /// A rail for each net before any gate is added: the constants, these inputs, and x for the rest.
    pub fn first_rails(netlist: &Netlist, inputs: &[Rail]) -> Vec<Rail> {
        let mut rails: Vec<Rail> = Trit::ALL.map(Rail::from).into_iter().chain(inputs.iter().copied()).collect();
        rails.resize(netlist.net_count(), Trit::X.into());
        rails
    }

    /// Adds a loop-free netlist on these inputs, and gives a rail for each of its nets.
    pub fn add(&mut self, netlist: &Netlist, inputs: &[Rail]) -> Vec<Rail> {
        let mut rails = Logic::first_rails(netlist, inputs);
        self.shared.reserve(netlist.gates().len());
        for gate in netlist.gates() {
            rails[gate.output().index()] = self.gate(gate.kind(), gate.inputs().iter().map(|n: &Net| rails[n.index()]));
        }
        rails
    }

    pub fn gate(&mut self, kind: GateKind, inputs: impl IntoIterator<Item = Rail>) -> Rail {
        let (op, inverted) = kind.meaning();
        let result = inputs.into_iter().reduce(|a, b| match op {
            Op::And => self.and_rails(a, b),
            Op::Or => self.and_rails(a.invert_if(true), b.invert_if(true)).invert_if(true),
            Op::Xor => Rail { value: self.xor(a.value, b.value), unknown: self.or(a.unknown, b.unknown) },
        });
        result.unwrap_or(Trit::X.into()).invert_if(inverted)
    }

    fn and_rails(&mut self, a: Rail, b: Rail) -> Rail {
        let value = self.and(a.value, b.value);
        if a.unknown == Lit::FALSE && b.unknown == Lit::FALSE {
            return value.into();
        }
        let a_may_be_one = self.or(a.value, a.unknown);
        let b_may_be_one = self.or(b.value, b.unknown);
        let may_be_one = self.and(a_may_be_one, b_may_be_one);
        let in_doubt = self.or(a.unknown, b.unknown);
        Rail { value, unknown: self.and(may_be_one, in_doubt) }
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match (a.min(b), a.max(b)) {
            (Lit::FALSE, _) => Lit::FALSE,
            (Lit::TRUE, b) => b,
            (a, b) if a == b => a,
            (a, b) if a == !b => Lit::FALSE,
            (a, b) => self.share(Node::And(a, b)),
        }
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let plain = match (a.node().min(b.node()), a.node().max(b.node())) {
            (low, high) if low == high => Lit::FALSE,
            (0, high) => Lit::of(high),
            (low, high) => self.share(Node::Xor(Lit::of(low), Lit::of(high))),
        };
        plain.invert_if(a.inverted() != b.inverted())
    }

    /// Adds a node of another logic, whose earlier nodes have their `image` here.
    pub fn copy(&mut self, node: Node, image: &[Lit]) -> Lit {
        match node {
            Node::False => Lit::FALSE,
            Node::Input(input) => Logic::input(input as usize),
            Node::And(a, b) => self.and(a.through(image), b.through(image)),
            Node::Xor(a, b) => self.xor(a.through(image), b.through(image)),
        }
    }

    pub fn any(&mut self, lits: &[Lit]) -> Lit {
        lits.iter().fold(Lit::FALSE, |any, &lit| self.or(any, lit))
    }

    /// Each node's value on 64 inputs at once.
    pub fn simulate(&self, inputs: &[u64]) -> Vec<u64> {
        let mut values = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(match *node {
                Node::False => 0,
                Node::Input(input) => inputs[input as usize],
                Node::And(a, b) => a.word(&values) & b.word(&values),
                Node::Xor(a, b) => a.word(&values) ^ b.word(&values),
            });
        }
        values
    }

    /// The nodes that `roots` depend on, root after root, each node after its operands.
    pub fn depth_first(&self, roots: impl DoubleEndedIterator<Item = Lit>) -> Vec<usize> {
        walk::post_order(self.nodes.len(), roots.map(Lit::node), |node| {
            self.nodes[node].operands().into_iter().flatten().map(Lit::node)
        })
    }

    /// Which nodes `roots` depend on. The nodes are in order, so one pass backwards does it with no stack.
    pub fn cone(&self, roots: &[Lit]) -> Vec<bool> {
        let mut inside = vec![false; self.nodes.len()];
        roots.iter().for_each(|root| inside[root.node()] = true);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if inside[index] {
                node.operands().into_iter().flatten().for_each(|operand| inside[operand.node()] = true);
            }
        }
        inside
    }

    fn share(&mut self, node: Node) -> Lit {
        *self.shared.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Lit::of(self.nodes.len() - 1)
        })
    }
}

/// `input` in all 64 lanes of [`Logic::simulate`].
pub(crate) fn spread(input: &[bool]) -> Vec<u64> {
    input.iter().map(|&bit| 0u64.wrapping_sub(bit.into())).collect()
}
