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
    let compared = |root: &Lit| if let Node::Xor(a, b) = logic.nodes[root.node()] { Some((a, b)) } else { None };
    let (earlier, later): (Vec<Lit>, Vec<Lit>) =
        roots.iter().filter(|&&root| root != Lit::FALSE).map(compared).collect::<Option<_>>()?;
    let (first, second, needed) = (logic.cone(&earlier), logic.cone(&later), logic.cone(roots));
    if roots.iter().any(|root| *root != Lit::FALSE && first[root.node()] && second[root.node()]) {
        return None;
    }
    let mut kept: Vec<bool> = (0..logic.nodes.len())
        .map(|node| needed[node] && node > logic.inputs && !(first[node] && second[node]))
        .collect();
    let operands = |node: usize| logic.nodes[node].operands().into_iter().flatten().map(Lit::node);
    // A shared gate that reads the edge is no free input, so it stays a gate.
    let mut is_read = vec![false; kept.len()];
    (0..kept.len()).filter(|&node| kept[node]).flat_map(operands).for_each(|operand| is_read[operand] = true);
    for node in (0..kept.len()).filter(|&node| needed[node]) {
        kept[node] |= operands(node).any(|operand| is_read[operand] || kept[operand]);
    }
    let is_kept = |node: usize| kept[node];
    // A new input takes the place of the highest old one that it depends on, of those that are no control.
    let mut places = vec![0; logic.nodes.len()];
    let mut readers = vec![0usize; logic.nodes.len()];
    logic.nodes.iter().flat_map(|node| node.operands().into_iter().flatten()).for_each(|lit| readers[lit.node()] += 1);
    for (place, node) in order.iter().map(|&input| Logic::input(input).node()).enumerate() {
        places[node] = if readers[node] * 4 > logic.inputs { usize::MAX } else { place };
    }
    let mut edge = Vec::new();
    for (node, operands) in logic.nodes.iter().enumerate().filter_map(|(node, kind)| Some((node, kind.operands()?))) {
        places[node] = places[operands[0].node()].min(places[operands[1].node()]);
        edge.extend(operands.map(Lit::node).into_iter().filter(|&operand| is_kept(node) && !is_kept(operand)));
    }
    edge.sort_unstable_by_key(|&node| (places[node].wrapping_add(1), node));
    edge.dedup();
    if edge.iter().all(|&node| node <= logic.inputs) {
        return None;
    }
    let (mut smaller, mut image) = (Logic::new(edge.len()), vec![Lit::FALSE; logic.nodes.len()]);
    edge.iter().enumerate().for_each(|(input, &node)| image[node] = Logic::input(input));
    for node in (0..logic.nodes.len()).filter(|&node| is_kept(node)) {
        image[node] = smaller.copy(logic.nodes[node], &image);
    }
    Some(Cut {
        logic: smaller,
        roots: roots.iter().map(|root| root.through(&image)).collect(),
        order: (0..edge.len()).collect(),
    })
}
