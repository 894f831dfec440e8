//! The places in a source that one edit can change. A place inside a module, a loop or an array has many copies.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::bench::Flip;
use super::edit::Pin;
use crate::diagnostic::Span;
use crate::netlist::{Direction, Fanout, NameOrigin, Net, Netlist, Signal, bit_name};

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

/// Each input bit of each instance in a source: its port, its name, its net and the pins inside that it feeds.
fn instance_inputs(circuit: &Netlist) -> Vec<(&Signal, String, Net, Vec<Pin>)> {
    let ports = circuit.signals.iter().filter(|signal| {
        signal.direction == Direction::Input && circuit.blocks[signal.block as usize].span != Span::NONE
    });
    let bits = ports
        .flat_map(|port| circuit.signal_nets(port).iter().enumerate().map(move |(offset, &net)| (port, offset, net)));
    let mut inside: HashMap<(u32, Net), (usize, Vec<Pin>)> = HashMap::default();
    bits.clone().for_each(|(port, _, net)| inside.entry((port.block, net)).or_default().0 += 1);
    for gate in circuit.gates() {
        for block in circuit.enclosing(gate.stamp().block) {
            for (pin, &net) in gate.inputs().iter().enumerate() {
                inside.entry((block, net)).and_modify(|(_, pins)| pins.push((gate.index(), pin)));
            }
        }
    }
    // A constant, or a net on two ports, does not show which pins a port feeds. Another instance of the module may.
    let is_plain =
        |&(port, _, net): &(&Signal, usize, Net)| inside[&(port.block, net)].0 == 1 && net.constant().is_none();
    let route = |port: &Signal, offset: usize, (gate, pin): Pin| {
        let stamp = circuit.gate(gate).stamp();
        let blocks = circuit.enclosing(stamp.block).take_while(|&block| block != port.block);
        (
            port.span,
            offset,
            blocks.map(|block| circuit.blocks[block as usize].span).collect::<Vec<Span>>(),
            stamp.span,
            pin,
        )
    };
    let pins = |port: &Signal, net: Net| inside[&(port.block, net)].1.iter().copied();
    let routes = std::cell::LazyCell::new(|| {
        let plain = bits.clone().filter(is_plain);
        plain
            .flat_map(|(port, offset, net)| pins(port, net).map(move |pin| route(port, offset, pin)))
            .collect::<HashSet<_>>()
    });
    let fed = bits.clone().map(|bit @ (port, offset, net)| {
        let pins: Vec<Pin> =
            pins(port, net).filter(|&pin| is_plain(&bit) || routes.contains(&route(port, offset, pin))).collect();
        (port, bit_name(&circuit.names[port.name], port.bounds, offset), net, pins)
    });
    fed.filter(|(.., pins)| !pins.is_empty()).collect()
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
    for (port, name, net, pins) in instance_inputs(circuit) {
        let instance = &circuit.blocks[port.block as usize];
        let copy = Copy { block: instance.parent, net, flip: Flip { gates: Vec::new(), pins }, instance: port.block };
        sites.entry((What::Port(name), instance.span, 0)).or_default().push(copy);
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
    /// For each net, its outermost name: a block and a bit of it.
    outermost: OnceCell<HashMap<Net, (u32, Bit)>>,
}

impl<'a> Scopes<'a> {
    pub fn new(circuit: &'a Netlist) -> Scopes<'a> {
        let mut signals = vec![Vec::new(); circuit.blocks.len()];
        // The generator behind an operator or a part names its own inner nets, at the place of its gates.
        let stamps = circuit.gates().map(|gate| gate.stamp());
        let generated: HashSet<Span> =
            stamps.filter(|stamp| stamp.inferred && stamp.span != Span::NONE).map(|stamp| stamp.span).collect();
        let port_spans: HashSet<Span> = circuit.ports().map(|port| port.span).collect();
        for signal in &circuit.signals {
            let name = &circuit.names[signal.name];
            let is_made_up = generated.contains(&signal.span)
                && !port_spans.contains(&signal.span)
                && signal.origin == NameOrigin::Author
                && circuit.sources.text(signal.span) != Some(name);
            if !is_made_up {
                signals[signal.block as usize].push(signal);
            }
        }
        Scopes { circuit, signals, outermost: OnceCell::new() }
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

    fn outermost(&self, net: Net) -> Option<(u32, Bit)> {
        let all = self.outermost.get_or_init(|| {
            let rank = |(block, bit): (u32, Bit)| {
                (self.circuit.blocks[block as usize].depth, self.signals[block as usize][bit.0].direction)
            };
            let mut best = HashMap::default();
            for block in 0..self.signals.len() as u32 {
                for (bit, net) in self.bits(block).filter_map(|bit| Some((bit, self.net(block, bit)?))) {
                    let held = best.entry(net).or_insert((block, bit));
                    if rank((block, bit)) < rank(*held) {
                        *held = (block, bit);
                    }
                }
            }
            best
        });
        all.get(&net).copied().filter(|_| net.constant().is_none())
    }

    /// The outermost of `net`'s names, if it has one, and its signal.
    pub fn signal_of(&self, net: Net) -> Option<&Signal> {
        self.outermost(net).map(|(block, bit)| self.signals[block as usize][bit.0])
    }

    /// What the circuit as a whole calls `net`.
    pub fn full_name(&self, net: Net) -> String {
        match self.outermost(net) {
            Some((block, bit)) => self.circuit.qualified(block, &self.spelled(block, bit)),
            None => self.circuit.net_name(net),
        }
    }

    /// Where the [`name`](Self::name) that `net` has in `block` comes from.
    pub fn origin(&self, block: u32, net: Net) -> Option<NameOrigin> {
        let local = self.signals[block as usize].iter().find(|signal| self.circuit.signal_nets(signal).contains(&net));
        local.copied().or_else(|| self.signal_of(net)).map(|signal| signal.origin)
    }

    /// What `block`'s text calls `net`.
    pub fn name(&self, block: u32, net: Net) -> String {
        let local = self.bits(block).find(|&bit| self.net(block, bit) == Some(net));
        local.map_or_else(|| self.full_name(net), |bit| self.spelled(block, bit))
    }
}
