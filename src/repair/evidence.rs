//! What simulation says of a wrong circuit: which nets are near the fault, and which are left dangling.

use super::cells::SoundCells;
use super::lanes::Lanes;
use super::trials::{Demand, Trials};
use crate::netlist::{Net, Netlist};

/// How a net lies to the simplest wrong output, the nearest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Nearness {
    /// It feeds that output, and no simpler one that is right.
    Prime,
    /// It feeds no output, which is a sign of a slip in itself.
    Dangling,
    /// It feeds that output and right ones too.
    Shared,
    Elsewhere,
}

impl Nearness {
    /// What it adds to the cost of an edit there.
    pub fn cost(self) -> f32 {
        match self {
            Nearness::Prime => 0.0,
            Nearness::Dangling => 1.0,
            Nearness::Shared => 2.5,
            Nearness::Elsewhere => 6.0,
        }
    }
}

pub(super) struct Evidence<'a> {
    pub circuit: &'a Netlist,
    pub sound_cells: &'a SoundCells,
    trials: &'a Trials,
    values: Vec<Lanes>,
    /// The output bits, from that with the fewest gates to that with the most.
    outputs: Vec<usize>,
    /// Where among them the first wrong one is.
    simplest: usize,
    nearness: Vec<Nearness>,
    is_read: Vec<bool>,
}

impl<'a> Evidence<'a> {
    pub fn new(circuit: &'a Netlist, trials: &'a Trials, sound_cells: &'a SoundCells) -> Evidence<'a> {
        let values = trials.values(circuit);
        let wrong = trials.wrong(circuit, &values);
        let nets: Vec<Net> = circuit.output_nets().collect();
        let mut outputs: Vec<usize> = (0..nets.len()).collect();
        outputs.sort_by_cached_key(|&bit| circuit.cone([nets[bit]]).count());
        let simplest = outputs.iter().position(|&bit| wrong[bit].any()).unwrap_or(0);
        let focus = nets[outputs[simplest]];

        let mut nearness = vec![Nearness::Dangling; circuit.net_count()];
        for net in circuit.cone(circuit.output_nets()) {
            nearness[net.index()] = Nearness::Elsewhere;
        }
        for net in circuit.cone([focus]) {
            nearness[net.index()] = Nearness::Prime;
        }
        for net in circuit.cone(outputs[..simplest].iter().map(|&bit| nets[bit])) {
            if nearness[net.index()] == Nearness::Prime && net != focus {
                nearness[net.index()] = Nearness::Shared;
            }
        }

        let mut is_read = vec![false; circuit.net_count()];
        for net in circuit.gates().flat_map(|gate| gate.inputs().iter().copied()).chain(circuit.output_nets()) {
            is_read[net.index()] = true;
        }
        Evidence { circuit, sound_cells, trials, values, outputs, simplest, nearness, is_read }
    }

    pub fn nearness(&self, net: Net) -> Nearness {
        self.nearness[net.index()]
    }

    pub fn value(&self, net: Net) -> Lanes {
        self.values[net.index()]
    }

    pub fn is_floating(&self, net: Net) -> bool {
        net == Net::X || self.circuit.is_undriven(net)
    }

    /// Whether it has a value that nothing uses.
    pub fn is_unread(&self, net: Net) -> bool {
        !self.is_read[net.index()] && net.constant().is_none() && !self.is_floating(net)
    }

    /// What `net` would have to be; nothing if no value there would mend a failure.
    pub fn demand(&self, net: Net) -> Option<Demand> {
        if net.constant().is_some() {
            return None;
        }
        // The simplest outputs come first, since other slips are least likely to reach them.
        let demands = [&self.outputs[..=self.simplest], &self.outputs].into_iter();
        demands
            .map(|bits| self.trials.demand(self.circuit, net, bits))
            .find(|demand| !demand.is_met_by(self.value(net)))
    }

    /// For each net, whether it is `net` or depends on it.
    pub fn downstream(&self, net: Net) -> Vec<bool> {
        let mut depends = vec![false; self.circuit.net_count()];
        depends[net.index()] = true;
        for gate in self.circuit.gates() {
            depends[gate.output().index()] |= gate.inputs().iter().any(|input| depends[input.index()]);
        }
        depends
    }
}
