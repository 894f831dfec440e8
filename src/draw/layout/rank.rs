//! Which row each piece stands in, and which column where the circuit has columns.

use petgraph::graph::DiGraph;
use petgraph::visit::DfsPostOrder;

use super::{Piece, Role};

fn drivers_first(pieces: &[Piece], drivers: &[Vec<usize>]) -> Vec<usize> {
    let mut graph: DiGraph<(), (), usize> = DiGraph::default();
    for _ in pieces {
        graph.add_node(());
    }
    for (piece, drivers) in drivers.iter().enumerate() {
        graph.extend_with_edges(drivers.iter().map(|&driver| (piece, driver)));
    }
    let mut search = DfsPostOrder::empty(&graph);
    let mut order = Vec::new();
    // A search from a block finds a chain that feeds it first, so a loop through both is cut at the carry.
    let blocks = (0..pieces.len()).filter(|&piece| pieces[piece].role == Role::Block);
    for start in blocks.chain((0..pieces.len()).rev()) {
        search.move_to(start.into());
        while let Some(node) = search.next(&graph) {
            order.push(node.index());
        }
    }
    order
}

/// Inputs are in the first row and outputs in the last. A piece stands below all that drive it, loops apart.
pub(super) fn rows(pieces: &[Piece], drivers: &[Vec<usize>], turned: bool) -> Vec<usize> {
    let order = drivers_first(pieces, drivers);
    let mut rows = vec![0; pieces.len()];
    for &piece in order.iter().filter(|&&piece| !matches!(pieces[piece].role, Role::Input | Role::Fixed)) {
        rows[piece] = 1 + drivers[piece].iter().map(|&driver| rows[driver]).max().unwrap_or(0);
    }
    let inner = (0..pieces.len()).filter(|&piece| pieces[piece].role != Role::Output);
    let last = 1 + inner.map(|piece| rows[piece]).max().unwrap_or(0);
    // Constants move down to their readers, and the gates that only drive outputs line up above them.
    let mut latest = vec![last - 1; pieces.len()];
    let mut feeds_inner = vec![false; pieces.len()];
    for &piece in order.iter().rev() {
        rows[piece] = match pieces[piece].role {
            Role::Output => last,
            Role::Fixed => latest[piece],
            Role::Gate if !feeds_inner[piece] && !turned => latest[piece].max(rows[piece]),
            _ => rows[piece],
        };
        for &driver in &drivers[piece] {
            latest[driver] = latest[driver].min(rows[piece] - 1);
            feeds_inner[driver] |= pieces[piece].role != Role::Output;
        }
    }
    rows
}

/// In a circuit where nothing flows from high bits to low, each piece belongs to the highest bit that it depends on.
/// Gives each piece that column, if this is such a circuit.
pub(super) fn columns(pieces: &mut [Piece], drivers: &[Vec<usize>], rows: &[usize]) -> bool {
    let mut order: Vec<usize> = (0..pieces.len()).collect();
    order.sort_by_key(|&piece| rows[piece]);
    let mut places: Vec<Option<usize>> = pieces.iter().map(|piece| piece.place).collect();
    for piece in order.into_iter().filter(|&piece| pieces[piece].role != Role::Input) {
        let highest = drivers[piece].iter().map(|&driver| places[driver]).max().flatten();
        let is_narrow = pieces[piece].role != Role::Chain && pieces[piece].figure.bottoms.len() <= 2;
        if !is_narrow || places[piece].is_some_and(|own| highest > Some(own)) {
            return false;
        }
        places[piece] = places[piece].or(highest);
    }
    let has_buses = |role: Role| pieces.iter().any(|piece| piece.role == role && piece.place.is_some());
    if !has_buses(Role::Input) || !has_buses(Role::Output) {
        return false;
    }
    for (piece, place) in pieces.iter_mut().zip(places) {
        piece.place = place;
    }
    true
}
