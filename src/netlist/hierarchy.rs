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

        let mut crossing: Vec<[IndexSet<Net>; 2]> = vec![Default::default(); all.len()];
        let mut carry = |net: Net, mut to: usize, leaving_only: bool| {
            let mut from = self.driver(net).map_or(0, |gate| gate.stamp().block as usize);
            while from != to && net.constant().is_none() {
                let (block, side) =
                    if self.blocks[from].depth > self.blocks[to].depth { (&mut from, 1) } else { (&mut to, 0) };
                if side == 1 || !leaving_only {
                    crossing[*block][side].insert(net);
                }
                *block = self.blocks[*block].parent as usize;
            }
        };
        self.gates()
            .for_each(|gate| gate.inputs().iter().for_each(|&net| carry(net, gate.stamp().block as usize, false)));
        self.output_nets().for_each(|net| carry(net, 0, false));
        // A declared output stays one where nothing reads it, so that a module's instances look alike.
        for signal in self.signals.iter().filter(|signal| signal.direction == Direction::Output && signal.block != 0) {
            let inside = |net: &&Net| {
                self.driver(**net).is_some_and(|g| self.enclosing(g.stamp().block).any(|b| b == signal.block))
            };
            let parent = self.blocks[signal.block as usize].parent as usize;
            self.signal_nets(signal).iter().filter(inside).for_each(|&net| carry(net, parent, true));
        }
        for (contents, [inputs, outputs]) in all.iter_mut().zip(crossing).skip(1) {
            contents.inputs = self.pins(&contents.signals, inputs, Direction::Input);
            contents.outputs = self.pins(&contents.signals, outputs, Direction::Output);
        }
        let pin = |port: &super::Port| Pin { name: port.name.clone(), nets: port.nets.clone(), bounds: port.bounds };
        (all[0].inputs, all[0].outputs) = (self.inputs().map(pin).collect(), self.outputs().map(pin).collect());
        all
    }

    /// Names `nets` after the block's own ports, then after its wires, and numbers the rest.
    fn pins(&self, signals: &[&Signal], nets: IndexSet<Net>, direction: Direction) -> Vec<Pin> {
        let (mut left, mut pins): (HashSet<Net>, _) = (nets.iter().copied().collect(), Vec::new());
        let with = |wanted: Direction| signals.iter().filter(move |signal| signal.direction == wanted);
        for signal in with(direction).chain(with(Direction::Internal)) {
            let (name, all) = (&self.names[signal.name], self.signal_nets(signal));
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
