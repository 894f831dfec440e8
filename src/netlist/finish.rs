//! From a builder to a netlist: aliases resolved, unwanted gates dropped, gates ordered, nets numbered.

use std::ops::Range;
use std::sync::OnceLock;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::diagnostic::Result;

use super::builder::Node;
use super::{Builder, Direction, Keep, NameOrigin, Net, Netlist, Signal, port, walk};

impl Builder {
    /// Validates the circuit. A short or a malformed gate is an error; undriven nets become the netlist's
    /// [`warnings`](Netlist::warnings), and loops are named by [`require_loop_free`](Netlist::require_loop_free).
    pub fn finish(self) -> Result<Netlist> {
        let sources = self.sources.clone();
        self.validate().map_err(|error| error.located(&sources))
    }

    fn validate(mut self) -> Result<Netlist> {
        self.check()?;
        self.flatten()?;
        let roots = self.roots();
        self.rename_nets(|net| roots[net.index()]);
        drop(roots);
        self.check()?;
        let (order, loops) = self.order(&self.wanted());
        self.check()?;

        let mut inputs = port::gather(std::mem::take(&mut self.inputs))?;
        let mut numbers: Vec<Option<Net>> = vec![None; self.nodes.len()];
        let mut count = 0;
        let mut number = |net: Net| {
            *numbers[net.index()].get_or_insert_with(|| {
                count += 1;
                Net(count - 1)
            })
        };
        for constant in [Net::ZERO, Net::ONE, Net::X] {
            number(constant);
        }
        inputs.values_mut().flat_map(|port| &mut port.nets).for_each(|net| *net = number(*net));
        let input_bits = inputs.values().map(|port| port.width()).sum();
        let outputs_of = self.gate_outputs();
        for &gate in &order {
            number(outputs_of[gate as usize]);
        }
        self.drop_unwanted(&order);
        self.check()?;
        self.rename_nets(number);
        if self.keep == Keep::Live {
            self.drop_empty_blocks();
        }

        let mut netlist = Netlist {
            undriven: count as usize - Net::CONSTANTS - input_bits - self.gates.len(),
            gates: self.gates,
            pins: self.pins,
            inputs,
            outputs: port::gather(self.outputs)?,
            input_bits,
            loops,
            blocks: self.blocks,
            signals: self.signals,
            signal_nets: self.signal_nets,
            names: self.names,
            best_names: OnceLock::new(),
            sources: self.sources,
            reading: None,
            warnings: Vec::new(),
            has_delays: self.has_delays,
            time_unit: None,
            plan: self.plan,
        };
        netlist.name_ports();
        netlist.warnings = netlist.undriven_warnings();
        Ok(netlist)
    }

    fn rename_nets(&mut self, mut rename: impl FnMut(Net) -> Net) {
        let outputs = self.outputs.iter_mut().flat_map(|port| &mut port.nets);
        self.pins.iter_mut().chain(outputs).chain(&mut self.signal_nets).for_each(|net| *net = rename(*net));
    }

    /// For each net, the one at the far end of its aliases. A ring of aliases is one undriven net.
    ///
    /// Not petgraph's union-find, which picks its own root where this must be the driver.
    pub(crate) fn roots(&self) -> Vec<Net> {
        const UNSEEN: Net = Net(u32::MAX);
        const ON_PATH: Net = Net(u32::MAX - 1);
        let mut roots = vec![UNSEEN; self.nodes.len()];
        let mut path = Vec::new();
        for start in 0..self.nodes.len() {
            let mut net = Net(start as u32);
            while roots[net.index()] == UNSEEN {
                roots[net.index()] = ON_PATH;
                path.push(net);
                if let Node::Joined { source, .. } = self.nodes[net.index()] {
                    net = source;
                }
            }
            let root = if roots[net.index()] == ON_PATH { net } else { roots[net.index()] };
            path.drain(..).for_each(|alias| roots[alias.index()] = root);
        }
        roots
    }

    fn gate_driving(&self, net: Net) -> Option<u32> {
        if let Node::Gate(gate) = self.nodes[net.index()] { Some(gate) } else { None }
    }

    fn gates_read_by(&self, gate: u32) -> impl Iterator<Item = u32> {
        self.gates[gate as usize].inputs(&self.pins).iter().filter_map(|&net| self.gate_driving(net))
    }

    fn gate_outputs(&self) -> Vec<Net> {
        let mut outputs = vec![Net::X; self.gates.len()];
        for net in (0..self.nodes.len() as u32).map(Net) {
            if let Some(gate) = self.gate_driving(net) {
                outputs[gate as usize] = net;
            }
        }
        outputs
    }

    /// The gates that stay, in the order in which they were drawn.
    fn wanted(&self) -> Vec<u32> {
        let all = 0..self.gates.len() as u32;
        let keeps_drawn = self.keep == Keep::Drawn;
        let is_kept_anyway = |gate: &u32| keeps_drawn && !self.gates[*gate as usize].stamp.inferred;
        if all.clone().all(|gate| is_kept_anyway(&gate)) {
            return all.collect();
        }
        let named = if keeps_drawn { &self.signal_nets[..] } else { &[] };
        let observed = self.outputs.iter().flat_map(|port| &port.nets).chain(named);
        let roots = observed.filter_map(|&net| self.gate_driving(net)).chain(all.clone().filter(is_kept_anyway));
        let read_by = |gate: usize| self.gates_read_by(gate as u32).map(|read| read as usize);
        let is_wanted = walk::reached(self.gates.len(), roots.map(|gate| gate as usize), read_by);
        all.filter(|&gate| is_wanted[gate as usize]).collect()
    }

    /// `gates` in topological order, and where each loop stands in that order.
    fn order(&self, gates: &[u32]) -> (Vec<u32>, Vec<Range<usize>>) {
        if gates.iter().all(|&gate| self.gates_read_by(gate).all(|read| read < gate)) {
            return (gates.to_vec(), Vec::new());
        }
        let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(self.gates.len(), self.pins.len());
        for _ in &self.gates {
            graph.add_node(());
        }
        for &gate in gates {
            for read in self.gates_read_by(gate) {
                graph.add_edge(gate.into(), read.into(), ());
            }
        }
        let mut order = Vec::with_capacity(gates.len());
        let mut loops = Vec::new();
        // Edges point at what a gate reads, so the components come with the inputs' side first.
        for mut members in kosaraju_scc(&graph) {
            members.sort_unstable();
            let first = members[0].index() as u32;
            if gates.binary_search(&first).is_err() {
                continue;
            }
            if members.len() > 1 || self.gates_read_by(first).any(|read| read == first) {
                loops.push(order.len()..order.len() + members.len());
            }
            order.extend(members.into_iter().map(|node: NodeIndex| node.index() as u32));
        }
        (order, loops)
    }

    /// Keeps the gates in `order`, and the names whose every net is still there.
    fn drop_unwanted(&mut self, order: &[u32]) {
        if order.iter().copied().eq(0..self.gates.len() as u32) {
            return;
        }
        let mut kept = vec![false; self.gates.len()];
        let mut pins = Vec::with_capacity(self.pins.len());
        let gates = order.iter().map(|&index| {
            kept[index as usize] = true;
            let mut gate = self.gates[index as usize];
            pins.extend_from_slice(gate.inputs(&self.pins));
            gate.first_pin = pins.len() as u32 - gate.pins;
            gate
        });
        self.gates = gates.collect();
        self.pins = pins;
        let nodes = &self.nodes;
        let dropped = |net: &Net| matches!(nodes[net.index()], Node::Gate(gate) if !kept[gate as usize]);
        self.signals.retain(|signal| !signal.nets(&self.signal_nets).iter().any(dropped));
        self.signal_nets.iter_mut().filter(|net| dropped(net)).for_each(|net| *net = Net::X);
    }

    fn drop_empty_blocks(&mut self) {
        let mut used = vec![false; self.blocks.len()];
        used[0] = true;
        self.gates.iter().for_each(|gate| used[gate.stamp.block as usize] = true);
        for (index, block) in self.blocks.iter().enumerate().rev() {
            used[block.parent as usize] |= used[index];
        }
        let mut numbers = Vec::with_capacity(used.len());
        let mut kept = 0;
        for &is_used in &used {
            numbers.push(kept);
            kept += u32::from(is_used);
        }
        self.signals.retain(|signal| used[signal.block as usize]);
        let mut used = used.into_iter();
        self.blocks.retain(|_| used.next() == Some(true));
        let blocks = self.blocks.iter_mut().map(|block| &mut block.parent);
        let signals = self.signals.iter_mut().map(|signal| &mut signal.block);
        let gates = self.gates.iter_mut().map(|gate| &mut gate.stamp.block);
        blocks.chain(signals).chain(gates).for_each(|block| *block = numbers[*block as usize]);
    }
}

impl Netlist {
    /// Puts a signal for each port before the others, so that a port's name is the one that reports use.
    fn name_ports(&mut self) {
        let inputs = self.inputs.values().map(|port| (port, Direction::Input));
        let ports = inputs.chain(self.outputs.values().map(|port| (port, Direction::Output)));
        let signals = ports.map(|(port, direction)| {
            let name = self.names.add(&port.name);
            let first_net = self.signal_nets.len() as u32;
            self.signal_nets.extend(&port.nets);
            Signal {
                name,
                block: 0,
                first_net,
                bounds: port.bounds,
                direction,
                origin: NameOrigin::Author,
                span: port.span,
            }
        });
        let signals: Vec<Signal> = signals.collect();
        self.signals.splice(..0, signals);
    }
}
