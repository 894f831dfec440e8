//! Numbered nodes as a graph for petgraph's searches, with no copy of the edges.

use petgraph::visit::{Dfs, DfsPostOrder, GraphBase, GraphRef, IntoNeighbors, VisitMap, Visitable};

/// The nodes `0..nodes`, and a function that gives those which each leads to.
struct Numbered<'a, F> {
    nodes: usize,
    next: &'a F,
}

/// Whether each node has been visited.
#[derive(Default)]
struct Visited(Vec<bool>);

/// Which nodes can be reached from `roots`, themselves included.
pub(crate) fn reached<I: Iterator<Item = usize>>(
    nodes: usize,
    roots: impl Iterator<Item = usize>,
    next: impl Fn(usize) -> I,
) -> Vec<bool> {
    let graph = Numbered { nodes, next: &next };
    let mut search = Dfs::empty(graph);
    search.stack.extend(roots);
    while search.next(graph).is_some() {}
    search.discovered.0
}

/// The nodes below `roots` in a graph with no loop, root after root. Each comes after its `operands`, and soon after
/// them; the last operand is followed first.
pub(crate) fn post_order<I: Iterator<Item = usize>>(
    nodes: usize,
    roots: impl DoubleEndedIterator<Item = usize>,
    operands: impl Fn(usize) -> I,
) -> Vec<usize> {
    let graph = Numbered { nodes, next: &operands };
    let mut search = DfsPostOrder::empty(graph);
    search.stack.extend(roots.rev());
    std::iter::from_fn(|| search.next(graph)).collect()
}

impl<F> Clone for Numbered<'_, F> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<F> Copy for Numbered<'_, F> {}

impl<F> GraphBase for Numbered<'_, F> {
    type NodeId = usize;
    type EdgeId = (usize, usize);
}

impl<F> GraphRef for Numbered<'_, F> {}

impl<F: Fn(usize) -> I, I: Iterator<Item = usize>> IntoNeighbors for Numbered<'_, F> {
    type Neighbors = I;
    fn neighbors(self, node: usize) -> I {
        (self.next)(node)
    }
}

impl<F> Visitable for Numbered<'_, F> {
    type Map = Visited;
    fn visit_map(&self) -> Visited {
        Visited(vec![false; self.nodes])
    }
    fn reset_map(&self, map: &mut Visited) {
        *map = self.visit_map();
    }
}

impl VisitMap<usize> for Visited {
    fn visit(&mut self, node: usize) -> bool {
        !std::mem::replace(&mut self.0[node], true)
    }
    fn is_visited(&self, &node: &usize) -> bool {
        self.0[node]
    }
    fn unvisit(&mut self, node: usize) -> bool {
        std::mem::replace(&mut self.0[node], false)
    }
}
