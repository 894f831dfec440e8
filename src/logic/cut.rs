//! Forgetting the logic that two circuits have in common.
//!
//! Where both start alike, as two adders do with their propagate and generate gates, the nets at the edge of that
//! part can be taken for free inputs. Circuits that agree even then agree all the more, and the proof is smaller.

use super::{Lit, Logic, Node};

/// Smaller logic with the same roots, and the order for its inputs.
pub(crate) struct Cut {
    pub logic: Logic,
    pub roots: Vec<Lit>,
    pub order: Vec<usize>,
}

/// Nothing unless each root compares two literals and the two sides share gates. `order` is that of the old inputs.
pub(crate) fn at_shared_logic(logic: &Logic, roots: &[Lit], order: &[usize]) -> Option<Cut> {
    let is_kept = kept_gates(logic, roots)?;
    let kept = || (0..logic.nodes.len()).filter(|&node| is_kept[node]);
    let mut edge: Vec<usize> = kept().flat_map(|node| operands(logic, node)).filter(|&node| !is_kept[node]).collect();
    let places = places(logic, order);
    // Controls, which have no place, come first.
    edge.sort_unstable_by_key(|&node| (places[node], node));
    edge.dedup();
    if edge.iter().all(|&node| node <= logic.inputs) {
        return None;
    }
    let mut smaller = Logic::new(edge.len());
    let mut image = vec![Lit::FALSE; logic.nodes.len()];
    for (input, &node) in edge.iter().enumerate() {
        image[node] = Logic::input(input);
    }
    for node in kept() {
        image[node] = smaller.copy(logic.nodes[node], &image);
    }
    let roots = roots.iter().map(|root| root.through(&image)).collect();
    Some(Cut { logic: smaller, roots, order: (0..edge.len()).collect() })
}

fn operands(logic: &Logic, node: usize) -> impl Iterator<Item = usize> + use<> {
    logic.nodes[node].operands().into_iter().flatten().map(Lit::node)
}

/// Which nodes stay gates: those that only one side needs, and those that depend on them or on what they read.
fn kept_gates(logic: &Logic, roots: &[Lit]) -> Option<Vec<bool>> {
    let mut left = Vec::new();
    let mut right = Vec::new();
    for root in roots.iter().filter(|&&root| root != Lit::FALSE) {
        let Node::Xor(a, b) = logic.nodes[root.node()] else { return None };
        left.push(a);
        right.push(b);
    }
    let in_left = logic.cone(&left);
    let in_right = logic.cone(&right);
    let is_shared = |node: usize| in_left[node] && in_right[node];
    if roots.iter().any(|&root| root != Lit::FALSE && is_shared(root.node())) {
        return None;
    }
    let is_needed = logic.cone(roots);
    let nodes = 0..logic.nodes.len();
    let mut is_kept: Vec<bool> =
        nodes.clone().map(|node| is_needed[node] && node > logic.inputs && !is_shared(node)).collect();
    let mut is_read = vec![false; nodes.len()];
    for operand in nodes.clone().filter(|&node| is_kept[node]).flat_map(|node| operands(logic, node)) {
        is_read[operand] = true;
    }
    // A shared gate that reads the edge is no free input, so it stays a gate.
    for node in nodes.filter(|&node| is_needed[node]) {
        is_kept[node] |= operands(logic, node).any(|operand| is_read[operand] || is_kept[operand]);
    }
    Some(is_kept)
}

/// For each node, the first place in `order` of the inputs that it depends on. A control, which is an input that
/// many nodes read, has none.
fn places(logic: &Logic, order: &[usize]) -> Vec<Option<usize>> {
    let mut readers = vec![0usize; logic.nodes.len()];
    for operand in (0..logic.nodes.len()).flat_map(|node| operands(logic, node)) {
        readers[operand] += 1;
    }
    let mut places = vec![Some(0); logic.nodes.len()];
    for (place, &input) in order.iter().enumerate() {
        let node = Logic::input(input).node();
        let is_control = readers[node] * 4 > logic.inputs;
        places[node] = (!is_control).then_some(place);
    }
    for node in logic.inputs + 1..logic.nodes.len() {
        places[node] = operands(logic, node).filter_map(|operand| places[operand]).min();
    }
    places
}
