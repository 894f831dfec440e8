//! The same gates behind other ports.

use std::sync::OnceLock;

use super::{Bounds, Net, Netlist, Port, Side};

/// A port made of another circuit's input bits, or of its output bits.
pub(crate) struct Regrouped<'a> {
    pub name: &'a str,
    pub side: Side,
    /// Where they lie among all those of their side, low first.
    pub bits: &'a [usize],
}

impl Netlist {
    /// This circuit with `ports` in place of its own. An input bit that none of them has is x.
    pub(crate) fn with_ports(&self, ports: &[Regrouped]) -> Netlist {
        let on = |side: Side| ports.iter().filter(move |port| port.side == side);
        let kept: Vec<usize> = on(Side::Input).flat_map(|port| port.bits.iter().copied()).collect();
        let mut inputs = vec![Net::X; self.input_bits];
        kept.iter().zip(Net::CONSTANTS as u32..).for_each(|(&bit, net)| inputs[bit] = Net(net));
        let renumbered = |net: Net| match net.index().checked_sub(Net::CONSTANTS) {
            None => net,
            Some(bit) if bit < self.input_bits => inputs[bit],
            Some(_) => Net(net.0 - (self.input_bits - kept.len()) as u32),
        };

        let port = |regrouped: &Regrouped| {
            let own = if regrouped.side == Side::Input { &self.inputs } else { &self.outputs };
            let all: Vec<(&Port, Net)> =
                own.values().flat_map(|port| port.nets.iter().map(move |&net| (port, net))).collect();
            let (first, width) = (all[regrouped.bits[0]].0, regrouped.bits.len());
            let port = Port {
                name: regrouped.name.into(),
                nets: regrouped.bits.iter().map(|&bit| renumbered(all[bit].1)).collect(),
                bounds: Bounds::if_bus(width),
                encoding: first.encoding.filter(|_| first.width() == width),
                ..first.clone()
            };
            (port.name.clone(), port)
        };
        let mut netlist = Netlist {
            inputs: on(Side::Input).map(port).collect(),
            outputs: on(Side::Output).map(port).collect(),
            input_bits: kept.len(),
            best_names: OnceLock::new(),
            ..self.clone()
        };
        netlist.pins.iter_mut().chain(&mut netlist.signal_nets).for_each(|net| *net = renumbered(*net));
        netlist
    }
}
