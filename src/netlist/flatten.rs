//! Copying instances into the builder that uses them.

use std::collections::VecDeque;
use std::sync::Arc;

use foldhash::HashMap;

use super::builder::{Instance, Node};
use super::gate::GateData;
use super::{Block, Builder, Direction, NameOrigin, Net, Signal, Stamp, Watch};
use crate::diagnostic::Result;

impl Builder {
    /// Replaces each instance by its module's gates, in time linear in the result.
    ///
    /// No search from petgraph fits: a module is visited once for each use, and each visit makes the next ones.
    pub(crate) fn flatten(&mut self) -> Result<()> {
        // The roots keep every module alive, so that an address names one module throughout.
        let roots = std::mem::take(&mut self.instances);
        let mut waiting: VecDeque<Instance> = roots.iter().cloned().collect();
        let mut shifts: HashMap<*const Builder, (u32, Vec<Signal>)> = HashMap::default();
        while let Some(instance) = waiting.pop_front() {
            self.check()?;
            let module = &instance.module;
            let (shift, ports) = shifts.entry(Arc::as_ptr(module)).or_insert_with(|| {
                let shift = self.names.append(&module.names);
                (shift, self.port_signals(module))
            });
            self.copy_in(&instance, *shift, ports, &mut waiting);
        }
        Ok(())
    }

    /// A signal for each of `module`'s ports, with its block and nets yet to be filled in.
    fn port_signals(&mut self, module: &Builder) -> Vec<Signal> {
        let inputs = module.inputs.iter().map(|port| (port, Direction::Input));
        let ports = inputs.chain(module.outputs.iter().map(|port| (port, Direction::Output)));
        let signals = ports.map(|(port, direction)| {
            let name = self.names.add(&port.name);
            Signal {
                name,
                block: 0,
                first_net: 0,
                bounds: port.bounds,
                direction,
                origin: NameOrigin::Author,
                span: port.span,
            }
        });
        signals.collect()
    }

    fn copy_in(&mut self, instance: &Instance, shift: u32, ports: &[Signal], waiting: &mut VecDeque<Instance>) {
        let module = &*instance.module;
        let net_base = (self.nodes.len() - Net::CONSTANTS) as u32;
        let gate_base = self.gates.len() as u32;
        let pin_base = self.pins.len() as u32;
        let block_base = self.blocks.len() as u32 - 1;
        let Block { depth, span, .. } = self.blocks[instance.block as usize];
        let net = |net: &Net| if net.constant().is_some() { *net } else { Net(net.0 + net_base) };
        let block = |block: u32| if block == 0 { instance.block } else { block + block_base };

        self.nodes.extend(module.nodes[Net::CONSTANTS..].iter().map(|node| match *node {
            Node::Gate(gate) => Node::Gate(gate + gate_base),
            Node::Joined { source, span } => Node::Joined { source: net(&source), span },
            other => other,
        }));
        for (inner, &source) in module.inputs.iter().flat_map(|port| &port.nets).zip(&instance.inputs) {
            self.nodes[net(inner).index()] = Node::Joined { source, span };
        }
        for (offset, inner) in module.outputs.iter().flat_map(|port| &port.nets).enumerate() {
            self.nodes[instance.first_output.index() + offset] = Node::Joined { source: net(inner), span };
        }
        self.pins.extend(module.pins.iter().map(net));
        self.gates.extend(module.gates.iter().map(|gate| GateData {
            first_pin: gate.first_pin + pin_base,
            name: gate.name.shifted(shift),
            stamp: Stamp { block: block(gate.stamp.block), ..gate.stamp },
            ..*gate
        }));
        self.blocks.extend(module.blocks[1..].iter().map(|inner| Block {
            name: inner.name.shifted(shift),
            module: inner.module.shifted(shift),
            parent: block(inner.parent),
            depth: inner.depth + depth,
            span: inner.span,
        }));
        for (signal, port) in ports.iter().zip(module.inputs.iter().chain(&module.outputs)) {
            self.signals.push(Signal { block: instance.block, first_net: self.signal_nets.len() as u32, ..*signal });
            self.signal_nets.extend(port.nets.iter().map(net));
        }
        let signal_base = self.signal_nets.len() as u32;
        self.signal_nets.extend(module.signal_nets.iter().map(net));
        self.signals.extend(module.signals.iter().map(|signal| Signal {
            name: signal.name.shifted(shift),
            block: block(signal.block),
            first_net: signal.first_net + signal_base,
            ..*signal
        }));
        self.watches.extend(module.watches.iter().map(|watch| Watch {
            net: net(&watch.net),
            span: watch.span,
            rails: watch.rails.map(|rails| rails.each_ref().map(net)),
        }));
        waiting.extend(module.instances.iter().map(|inner| Instance {
            module: inner.module.clone(),
            block: block(inner.block),
            inputs: inner.inputs.iter().map(net).collect(),
            first_output: net(&inner.first_output),
        }));
    }
}
