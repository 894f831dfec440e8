//! The flat netlist seen as nested blocks with pins, for whatever writes or draws it that way.

use foldhash::HashSet;
use indexmap::IndexSet;

use super::{Bounds, Direction, Net, Netlist, Signal};

/// Nets that cross a block's edge under one name.
#[derive(Clone, Debug)]
pub(crate) struct Pin {
    pub name: String,
    pub nets: Vec<Net>,
    pub bounds: Option<Bounds>,
}

/// What lies directly in a block. Its pins follow from the wiring: each net that crosses is in exactly one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Contents<'a> {
    /// Only those with a gate somewhere inside.
    pub blocks: Vec<u32>,
    pub gates: Vec<u32>,
    pub signals: Vec<&'a Signal>,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
}

#[derive(Clone, Default)]
struct Crossing {
    entering: IndexSet<Net>,
    leaving: IndexSet<Net>,
}

impl Netlist {
    /// The contents of each block. The pins of block 0 are the ports.
    pub(crate) fn hierarchy(&self) -> Vec<Contents<'_>> {
        let mut all = vec![Contents::default(); self.blocks.len()];
        self.gates().for_each(|gate| all[gate.stamp().block as usize].gates.push(gate.index() as u32));
        self.signals.iter().for_each(|signal| all[signal.block as usize].signals.push(signal));
        for (index, block) in self.blocks.iter().enumerate().skip(1).rev() {
            all[index].blocks.reverse();
            if !all[index].gates.is_empty() || !all[index].blocks.is_empty() {
                all[block.parent as usize].blocks.push(index as u32);
            }
        }
        all[0].blocks.reverse();

        for (contents, Crossing { entering, leaving }) in all.iter_mut().zip(self.crossings()).skip(1) {
            contents.inputs = self.pins(&contents.signals, entering, Direction::Input);
            contents.outputs = self.pins(&contents.signals, leaving, Direction::Output);
        }
        let pin = |port: &super::Port| Pin { name: port.name.clone(), nets: port.nets.clone(), bounds: port.bounds };
        all[0].inputs = self.inputs().map(pin).collect();
        all[0].outputs = self.outputs().map(pin).collect();
        all
    }

    /// What crosses the edge of each block.
    fn crossings(&self) -> Vec<Crossing> {
        let mut all = vec![Crossing::default(); self.blocks.len()];
        for gate in self.gates() {
            for &net in gate.inputs() {
                self.carry(net, gate.stamp().block, &mut all);
            }
        }
        for net in self.output_nets() {
            self.carry(net, 0, &mut all);
        }
        // A declared output stays one where nothing reads it, so that a module's instances look alike.
        for signal in self.signals.iter().filter(|signal| signal.direction == Direction::Output && signal.block != 0) {
            for &net in self.signal_nets(signal) {
                let Some(driver) = self.driver(net) else { continue };
                if self.enclosing(driver.stamp().block).any(|block| block == signal.block) {
                    self.carry(net, self.blocks[signal.block as usize].parent, &mut all);
                }
            }
        }
        all
    }

    /// Notes each edge that `net` crosses on its way from its driver to the block `to`.
    fn carry(&self, net: Net, to: u32, crossings: &mut [Crossing]) {
        if net.constant().is_some() {
            return;
        }
        let mut from = self.driver(net).map_or(0, |gate| gate.stamp().block as usize);
        let mut to = to as usize;
        while from != to {
            if self.blocks[from].depth > self.blocks[to].depth {
                crossings[from].leaving.insert(net);
                from = self.blocks[from].parent as usize;
            } else {
                crossings[to].entering.insert(net);
                to = self.blocks[to].parent as usize;
            }
        }
    }

    /// Names `nets` after the block's own ports, then after its wires, and numbers the rest.
    fn pins(&self, signals: &[&Signal], nets: IndexSet<Net>, direction: Direction) -> Vec<Pin> {
        let mut left: HashSet<Net> = nets.iter().copied().collect();
        let mut pins = Vec::new();
        let with = |wanted: Direction| signals.iter().filter(move |signal| signal.direction == wanted);
        for signal in with(direction).chain(with(Direction::Internal)) {
            let name = &self.names[signal.name];
            let all = self.signal_nets(signal);
            let crossing: Vec<(usize, Net)> =
                all.iter().copied().enumerate().filter(|(_, net)| left.remove(net)).collect();
            match signal.bounds.filter(|_| crossing.len() < all.len()) {
                None if crossing.is_empty() => {}
                None => pins.push(Pin { name: name.into(), nets: all.to_vec(), bounds: signal.bounds }),
                Some(bounds) => pins.extend(crossing.into_iter().rev().map(|(offset, net)| Pin {
                    name: format!("{name}{}", bounds.index(offset)),
                    nets: vec![net],
                    bounds: None,
                })),
            }
        }
        let prefix = if direction == Direction::Input { "in" } else { "out" };
        let rest = nets.into_iter().filter(|net| left.contains(net)).enumerate();
        pins.extend(rest.map(|(index, net)| Pin { name: format!("{prefix}{index}"), nets: vec![net], bounds: None }));
        pins
    }
}
