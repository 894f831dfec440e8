//! The separate circuits that one sheet may hold.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;

use super::lanes::Bench;
use super::layout::Part;
use super::pins::Pins;
use crate::logic::{Lit, Logic};
use crate::netlist::Side;

fn roots(bench: &Bench) -> Vec<Lit> {
    bench.outputs.iter().flat_map(|rail| [rail.value, rail.unknown]).collect()
}

/// The whole sheet as one circuit.
pub(super) fn whole(bench: &Bench) -> Part {
    let is_read = bench.logic.cone(&roots(bench));
    let inputs = (0..bench.logic.inputs).filter(|&bit| is_read[Logic::input(bit).node()]).collect();
    Part { inputs, outputs: (0..bench.outputs.len()).collect(), is_whole: true }
}

/// The circuits that share no input and no port. Outputs that depend on nothing belong to none.
pub(super) fn parts(bench: &Bench, pins: &Pins, whole: &Part) -> Vec<Part> {
    let nodes = &bench.logic.nodes;
    let of_output = |bit: usize| nodes.len() + bit;
    let of_input = |bit: usize| Logic::input(bit).node();
    let mut joined = UnionFind::<usize>::new(of_output(bench.outputs.len()));
    let is_read = bench.logic.cone(&roots(bench));
    for (index, node) in nodes.iter().enumerate().filter(|&(index, _)| is_read[index]) {
        for operand in node.operands().into_iter().flatten() {
            joined.union(index, operand.node());
        }
    }
    for (bit, rail) in bench.outputs.iter().enumerate() {
        for lit in [rail.value, rail.unknown].into_iter().filter(|lit| lit.node() != Lit::FALSE.node()) {
            joined.union(of_output(bit), lit.node());
        }
    }
    for port in &pins.ports {
        let member = |bit: usize| if port.side == Side::Input { of_input(bit) } else { of_output(bit) };
        for pair in port.bits.windows(2) {
            joined.union(member(pair[0]), member(pair[1]));
        }
    }
    let mut parts: IndexMap<usize, Part> = IndexMap::new();
    for &bit in &whole.inputs {
        parts.entry(joined.find(of_input(bit))).or_default().inputs.push(bit);
    }
    for &bit in &whole.outputs {
        if let Some(part) = parts.get_mut(&joined.find(of_output(bit))) {
            part.outputs.push(bit);
        }
    }
    parts.into_values().collect()
}
