//! The netlist as a graph: who reads a net, what a net depends on, and the longest path.

use foldhash::HashSet;
use petgraph::visit::{Dfs, GraphBase, GraphRef, IntoNeighbors, Visitable};

use super::{Gate, Net, Netlist};

/// For each net, the gates that read it, in rising order.
pub(crate) struct Fanout {
    starts: Vec<u32>,
    readers: Vec<u32>,
}

impl Fanout {
    pub fn new(netlist: &Netlist) -> Fanout {
        let mut starts = vec![0u32; netlist.net_count() + 1];
        netlist.pins.iter().for_each(|net| starts[net.index()] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut readers = vec![0; total as usize];
        for gate in netlist.gates().rev() {
            for net in gate.inputs() {
                starts[net.index()] -= 1;
                readers[starts[net.index()] as usize] = gate.index() as u32;
            }
        }
        Fanout { starts, readers }
    }

    #[inline]
    pub fn of(&self, net: Net) -> &[u32] {
        &self.readers[self.starts[net.index()] as usize..self.starts[net.index() + 1] as usize]
    }
}

/// Nets as nodes, with edges from a gate's output to its inputs.
#[derive(Clone, Copy)]
struct Upstream<'a>(&'a Netlist);

impl GraphBase for Upstream<'_> {
    type NodeId = Net;
    type EdgeId = (Net, Net);
}

impl GraphRef for Upstream<'_> {}

impl<'a> IntoNeighbors for Upstream<'a> {
    type Neighbors = std::iter::Copied<std::slice::Iter<'a, Net>>;
    fn neighbors(self, net: Net) -> Self::Neighbors {
        self.0.driver(net).map_or(&[][..], Gate::inputs).iter().copied()
    }
}

impl Visitable for Upstream<'_> {
    type Map = HashSet<Net>;
    fn visit_map(&self) -> Self::Map {
        HashSet::default()
    }
    fn reset_map(&self, map: &mut Self::Map) {
        map.clear();
    }
}

impl Netlist {
    /// `roots` and every net that they depend on.
    pub(crate) fn cone(&self, roots: impl IntoIterator<Item = Net>) -> impl Iterator<Item = Net> {
        let mut search = Dfs::empty(Upstream(self));
        search.stack.extend(roots);
        std::iter::from_fn(move || search.next(Upstream(self)))
    }

    /// For each net, the most gates on a path to it. A loop is followed once, from its first gate.
    ///
    /// The gates are in order already, so one pass does it and no search is needed.
    pub(crate) fn levels(&self) -> Vec<u32> {
        let mut levels = vec![0; self.net_count()];
        for gate in self.gates() {
            levels[gate.output().index()] = 1 + gate.inputs().iter().map(|net| levels[net.index()]).max().unwrap_or(0);
        }
        levels
    }

    /// The nets along a longest path to an output, from its start. It has one more net than gates.
    pub(crate) fn critical_path(&self) -> Vec<Net> {
        let levels = self.levels();
        let deepest = |net: &Net| (levels[net.index()], net.constant().is_none(), std::cmp::Reverse(*net));
        let before = |&net: &Net| {
            let inputs = self.driver(net)?.inputs().iter().copied();
            let fed_back = |input: &Net| *input >= net && !self.is_undriven(*input);
            inputs.filter(|input| !fed_back(input)).max_by_key(deepest)
        };
        let mut path: Vec<Net> = std::iter::successors(self.output_nets().max_by_key(deepest), before).collect();
        path.reverse();
        path
    }
}
