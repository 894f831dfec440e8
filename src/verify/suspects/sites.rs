//! The places in a source that one edit can change. A place inside a module, a loop or an array has many copies.

use foldhash::HashMap;
use indexmap::IndexMap;

use super::bench::Flip;
use super::edit::Pin;
use crate::diagnostic::Span;
use crate::netlist::{Direction, Fanout, Net, Netlist, Signal, bit_name};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum What {
    Gate,
    /// All the gates that were inferred from one operator or statement.
    Behaviour,
    /// An input of an instance, by its name.
    Port(String),
    /// All that reads an undriven net.
    Undriven,
}

#[derive(Clone)]
pub(super) struct Copy {
    /// The block in whose text it stands.
    pub block: u32,
    /// The net that its gate drives, or that its pins read.
    pub net: Net,
    pub flip: Flip,
    /// For a port, the instance.
    pub instance: u32,
}

pub(super) struct Site {
    pub what: What,
    pub span: Span,
    /// Those of one block stand together, in the order of the source.
    pub copies: Vec<Copy>,
}

/// The sites with a copy among the nets that are `relevant`.
pub(super) fn all(circuit: &Netlist, relevant: &[bool]) -> Vec<Site> {
    let mut sites: IndexMap<(What, Span, usize), Vec<Copy>> = IndexMap::new();
    let fanout = Fanout::new(circuit);
    let readers = |net: Net| -> Vec<Pin> {
        let mut gates = fanout.of(net).to_vec();
        gates.dedup();
        let pins = |gate: u32| {
            circuit.gate(gate as usize).inputs().iter().enumerate().map(move |(pin, &read)| (gate as usize, pin, read))
        };
        gates.into_iter().flat_map(pins).filter(|&(.., read)| read == net).map(|(gate, pin, _)| (gate, pin)).collect()
    };
    for net in (0..circuit.net_count() as u32).map(Net).filter(|&net| circuit.is_undriven(net) && relevant[net.index()])
    {
        let (block, span) = circuit.signal_of(net).map_or((0, Span::NONE), |(signal, _)| (signal.block, signal.span));
        let place = circuit.signal_of(net).filter(|_| span != Span::NONE).map_or(net.index(), |(_, offset)| offset);
        sites.entry((What::Undriven, span, place)).or_default().push(Copy {
            block,
            net,
            flip: Flip { gates: Vec::new(), pins: readers(net) },
            instance: 0,
        });
    }
    for gate in circuit.gates() {
        let stamp = gate.stamp();
        let key = match (stamp.span, stamp.inferred) {
            (Span::NONE, _) => (What::Gate, Span::NONE, gate.index()),
            (span, true) => (What::Behaviour, span, 0),
            (span, false) => (What::Gate, span, gate.kind() as usize + 8 * gate.inputs().len()),
        };
        sites.entry(key).or_default().push(Copy {
            block: stamp.block,
            net: gate.output(),
            flip: Flip { gates: vec![gate.index()], pins: Vec::new() },
            instance: 0,
        });
    }
    // A net on two ports of one instance cannot be followed to the gates of either.
    let ports = || {
        circuit.signals.iter().filter(|signal| {
            signal.direction == Direction::Input && circuit.blocks[signal.block as usize].span != Span::NONE
        })
    };
    let mut uses: HashMap<(u32, Net), u32> = HashMap::default();
    ports().for_each(|port| {
        circuit.signal_nets(port).iter().for_each(|&net| *uses.entry((port.block, net)).or_default() += 1)
    });
    let mut inside: HashMap<(u32, Net), Vec<Pin>> = HashMap::default();
    for gate in circuit.gates() {
        for (block, (pin, &net)) in circuit
            .enclosing(gate.stamp().block)
            .flat_map(|block| gate.inputs().iter().enumerate().map(move |input| (block, input)))
        {
            if uses.get(&(block, net)) == Some(&1) {
                inside.entry((block, net)).or_default().push((gate.index(), pin));
            }
        }
    }
    for port in ports() {
        let instance = &circuit.blocks[port.block as usize];
        for (offset, &net) in circuit.signal_nets(port).iter().enumerate() {
            let Some(pins) = inside.remove(&(port.block, net)) else { continue };
            let what = What::Port(bit_name(&circuit.names[port.name], port.bounds, offset));
            sites.entry((what, instance.span, 0)).or_default().push(Copy {
                block: instance.parent,
                net,
                flip: Flip { gates: Vec::new(), pins },
                instance: port.block,
            });
        }
    }
    let matters = |copy: &Copy| {
        let mut gates = copy.flip.gates.iter().chain(copy.flip.pins.iter().map(|(gate, _)| gate));
        circuit.is_undriven(copy.net) || gates.any(|&gate| relevant[circuit.gate(gate).output().index()])
    };
    let sites = sites.into_iter().filter(|(_, copies)| copies.iter().any(matters));
    let site = |((what, span, _), mut copies): ((What, Span, usize), Vec<Copy>)| {
        copies.sort_by_key(|copy| {
            (copy.block, copy.instance, circuit.signal_of(copy.net).map(|(signal, offset)| (signal.first_net, offset)))
        });
        Site { what, span, copies }
    };
    sites.map(site).collect()
}

/// A named bit of a block: the number of its signal there, and its offset.
pub(super) type Bit = (usize, usize);

/// The names that each block's text can use.
pub(super) struct Scopes<'a> {
    circuit: &'a Netlist,
    signals: Vec<Vec<&'a Signal>>,
}

impl<'a> Scopes<'a> {
    pub fn new(circuit: &'a Netlist) -> Scopes<'a> {
        let mut signals = vec![Vec::new(); circuit.blocks.len()];
        circuit.signals.iter().for_each(|signal| signals[signal.block as usize].push(signal));
        Scopes { circuit, signals }
    }

    pub fn bits(&self, block: u32) -> impl Iterator<Item = Bit> {
        let signals = self.signals[block as usize].iter().enumerate();
        signals.flat_map(|(number, signal)| {
            (0..self.circuit.signal_nets(signal).len()).map(move |offset| (number, offset))
        })
    }

    pub fn net(&self, block: u32, (number, offset): Bit) -> Option<Net> {
        self.circuit.signal_nets(self.signals[block as usize].get(number)?).get(offset).copied()
    }

    pub fn spelled(&self, block: u32, (number, offset): Bit) -> String {
        let signal = self.signals[block as usize][number];
        bit_name(&self.circuit.names[signal.name], signal.bounds, offset)
    }

    /// What `block`'s text calls `net`.
    pub fn name(&self, block: u32, net: Net) -> String {
        let local = self.bits(block).find(|&bit| self.net(block, bit) == Some(net));
        local.map_or_else(|| self.circuit.net_name(net), |bit| self.spelled(block, bit))
    }
}
