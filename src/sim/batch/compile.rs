//! From logic to a program: gates fused into functions of three operands, ordered so that few slots are live at once.

use crate::logic::{Lit, Logic, Node};
use crate::netlist::walk;

use super::kernel::{FORMS, Held, ORDERS, Step, reordered};
use super::{InstructionSet, Program};

/// The truth tables of the three operands themselves.
const OPERANDS: [u8; 3] = [0xAA, 0xCC, 0xF0];
const CUTS_KEPT: usize = 4;

/// A node as a function of at most three others.
#[derive(Clone, Copy, Default)]
struct Cut {
    /// In rising order, filled up with node 0.
    leaves: [u32; 3],
    table: u8,
    /// The steps that it takes, with those of shared leaves divided among their readers.
    cost: f32,
}

impl Cut {
    fn of(node: usize) -> Cut {
        Cut { leaves: [node as u32, 0, 0], table: OPERANDS[0], cost: 0.0 }
    }

    fn leaves(&self) -> impl DoubleEndedIterator<Item = usize> + use<> {
        self.leaves.into_iter().filter(|&leaf| leaf != 0).map(|leaf| leaf as usize)
    }

    /// The table when the operands have these tables.
    fn on(&self, operands: [u8; 3]) -> u8 {
        let row = |row: usize| {
            (0..3).fold(0xFF, |all, at| all & if row >> at & 1 == 1 { operands[at] } else { !operands[at] })
        };
        (0..8).filter(|at| self.table >> at & 1 == 1).fold(0, |table, at| table | row(at))
    }

    fn over(&self, leaves: [u32; 3]) -> u8 {
        self.on(self.leaves.map(|leaf| leaves.iter().position(|&other| other == leaf).map_or(0, |at| OPERANDS[at])))
    }
}

fn union(a: &Cut, b: &Cut) -> Option<[u32; 3]> {
    let mut all = [a.leaves, b.leaves];
    let all = all.as_flattened_mut();
    all.sort_unstable();
    let mut leaves = [0; 3];
    let mut count = 0;
    for (at, &leaf) in all.iter().enumerate() {
        if leaf != 0 && (at == 0 || all[at - 1] != leaf) {
            *leaves.get_mut(count)? = leaf;
            count += 1;
        }
    }
    Some(leaves)
}

/// The cheapest cut of each node, if node `n` has `readers[n]` readers.
fn cheapest_cuts(logic: &Logic, needed: &[bool], readers: &[f32]) -> Vec<Cut> {
    let mut kept: Vec<[Option<Cut>; CUTS_KEPT]> = vec![[None; CUTS_KEPT]; logic.nodes.len()];
    let mut found: Vec<Cut> = Vec::new();
    for (index, &node) in logic.nodes.iter().enumerate().filter(|&(index, _)| needed[index]) {
        let Some([a, b]) = node.operands() else { continue };
        let cuts = |lit: Lit| kept[lit.node()].into_iter().flatten().chain([Cut::of(lit.node())]);
        let share = |leaf: usize| kept[leaf][0].map_or(0.0, |cut| cut.cost / readers[leaf].max(1.0));
        found.clear();
        for (from_a, from_b) in cuts(a).flat_map(|from_a| cuts(b).map(move |from_b| (from_a, from_b))) {
            let Some(leaves) = union(&from_a, &from_b) else { continue };
            if found.iter().all(|cut| cut.leaves != leaves) {
                let table = |cut: Cut, lit: Lit| if lit.inverted() { !cut.over(leaves) } else { cut.over(leaves) };
                let a = table(from_a, a);
                let b = table(from_b, b);
                let mut cut =
                    Cut { leaves, table: if matches!(node, Node::Xor(..)) { a ^ b } else { a & b }, cost: 0.0 };
                cut.cost = cut.leaves().map(|leaf| 0.1 + share(leaf)).sum::<f32>() + 1.0;
                found.push(cut);
            }
        }
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        kept[index] = std::array::from_fn(|at| found.get(at).copied());
    }
    kept.into_iter().map(|cuts| cuts[0].unwrap_or_default()).collect()
}

/// How often each node is read when `results` are computed through `leaves_of`.
fn count_readers<I: Iterator<Item = usize>>(nodes: usize, results: &[Lit], leaves_of: impl Fn(usize) -> I) -> Vec<u32> {
    let mut readers = vec![0; nodes];
    results.iter().for_each(|result| readers[result.node()] += 1);
    for node in (0..nodes).rev() {
        if readers[node] > 0 {
            leaves_of(node).for_each(|leaf| readers[leaf] += 1);
        }
    }
    readers
}

/// A cut for each node, and how often each node is then read.
struct Fused {
    cuts: Vec<Cut>,
    readers: Vec<u32>,
}

/// The first choice guesses at sharing from the gates as they
/// are; the second knows what the first one shared.
fn fuse(logic: &Logic, results: &[Lit]) -> Fused {
    let nodes = logic.nodes.len();
    let needed = logic.cone(results);
    let drawn = count_readers(nodes, results, |node| logic.nodes[node].operands().into_iter().flatten().map(Lit::node));
    let choose = |estimate: Vec<f32>| {
        let cuts = cheapest_cuts(logic, &needed, &estimate);
        let readers = count_readers(nodes, results, |node| cuts[node].leaves());
        Fused { cuts, readers }
    };
    let first = choose(drawn.iter().map(|&readers| readers as f32).collect());
    let second =
        choose(drawn.iter().zip(&first.readers).map(|(&drawn, &fused)| (drawn + 3 * fused) as f32 / 4.0).collect());
    std::cmp::min_by_key(first, second, |fused| fused.readers.iter().filter(|&&readers| readers > 0).count())
}

impl Program {
    pub fn new(logic: &Logic, results: &[Lit]) -> Program {
        let Fused { cuts, mut readers } = fuse(logic, results);
        // The slot after the inputs is never written, and so holds the constant.
        let zero = logic.inputs as u32;
        let plain = |slot: u32| Held { slot, inverted: false };
        let mut held: Vec<Held> = std::iter::once(zero).chain(0..zero).map(plain).collect();
        held.resize(logic.nodes.len(), plain(zero));
        let mut steps = Vec::new();
        let mut free = Vec::new();
        let mut slots = zero + 1;
        let order =
            walk::post_order(logic.nodes.len(), results.iter().map(|result| result.node()), |node| cuts[node].leaves());
        for node in order.into_iter().filter(|&node| node > logic.inputs) {
            let cut = &cuts[node];
            let operands = cut.leaves.map(|leaf| held[leaf as usize]);
            let table = cut.on(std::array::from_fn(|at| match (cut.leaves[at], operands[at].inverted) {
                (0, _) => 0,
                (_, inverted) => OPERANDS[at] ^ 0u8.wrapping_sub(inverted.into()),
            }));
            for leaf in cut.leaves() {
                readers[leaf] -= 1;
                if readers[leaf] == 0 {
                    free.push(held[leaf].slot);
                }
            }
            let result = free.pop().unwrap_or_else(|| {
                slots += 1;
                slots - 1
            });
            let inverted = table & 1 == 1;
            let table = if inverted { !table } else { table };
            let (table, order) =
                ORDERS.map(|order| (reordered(table, order), order)).into_iter().min().unwrap_or_default();
            let form = FORMS.partition_point(|&form| form < table) as u8;
            steps.push(Step { form, operands: order.map(|at| operands[at].slot), result });
            held[node] = Held { slot: result, inverted };
        }
        let result = |lit: &Lit| {
            let Held { slot, inverted } = held[lit.node()];
            Held { slot, inverted: inverted != lit.inverted() }
        };
        let results = results.iter().map(result).collect();
        Program { steps, inputs: logic.inputs, slots: slots as usize, results, instructions: InstructionSet::best() }
    }
}
