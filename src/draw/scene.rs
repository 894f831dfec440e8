//! From a netlist to one figure. Each opened block is laid out by itself, and then is a piece of its parent.

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::chain;
use super::figure::{Figure, Shape};
use super::layout::{self, Piece, Role};
use super::parts::{Parts, Pins};
use crate::diagnostic::{Advice, Diagnostic, Result, words};
use crate::netlist::{Contents, Net, Netlist, Pin, bit_name};
use crate::report::escape;

/// More gates, blocks and pins than these cannot be read on a page.
const SYMBOLS: usize = 1_500;
const PINS: usize = 6_000;

/// A circuit, laid out.
pub(crate) struct Schematic<'a> {
    pub(super) netlist: &'a Netlist,
    pub(super) figure: Figure,
    pub(super) turned: bool,
}

struct Scene<'a> {
    netlist: &'a Netlist,
    hierarchy: Vec<Contents<'a>>,
    is_open: &'a dyn Fn(u32) -> bool,
    parts: Parts,
}

/// A name on one line, and short enough for a label.
pub(super) fn label(name: &str) -> String {
    let name = escape::plain(name);
    name.char_indices().nth(32).map_or_else(|| name.to_string(), |(end, _)| format!("{}…", &name[..end]))
}

/// Each bit of `pins` with its name, high bits first.
fn bits(pins: &[Pin], spell: impl Fn(String) -> String) -> Vec<(Net, String)> {
    let each = |pin: &Pin| {
        (0..pin.nets.len())
            .rev()
            .map(|at| (pin.nets[at], label(&spell(bit_name(&pin.name, pin.bounds, at)))))
            .collect::<Vec<_>>()
    };
    pins.iter().flat_map(each).collect()
}

fn too_large(what: String) -> Diagnostic {
    Diagnostic::new(format!("the schematic would have {what}, which is too much to read")).help(Advice::DrawLess)
}

impl<'a> Schematic<'a> {
    /// With the blocks that `is_open` picks shown as what they hold.
    pub fn new(netlist: &'a Netlist, is_open: &dyn Fn(u32) -> bool) -> Result<Schematic<'a>> {
        let shown = |block: u32| netlist.enclosing(block).all(|block| block == 0 || is_open(block));
        let blocks = netlist.blocks.iter().skip(1).filter(|block| shown(block.parent)).count();
        let gates = netlist.gates().filter(|gate| shown(gate.stamp().block));
        let symbols = gates.clone().count() + blocks + netlist.ports().map(|port| port.width()).sum::<usize>();
        if symbols > SYMBOLS {
            return Err(too_large(format!(
                "{}, past the limit of {}",
                words::count(symbols, "symbol"),
                words::grouped(SYMBOLS)
            )));
        }
        let hierarchy = netlist.hierarchy();
        let visible = hierarchy.iter().zip(&netlist.blocks).filter(|(_, block)| shown(block.parent));
        let pins: usize = visible
            .flat_map(|(contents, _)| contents.inputs.iter().chain(&contents.outputs))
            .map(|pin| pin.nets.len())
            .sum();
        if pins + gates.map(|gate| gate.inputs().len()).sum::<usize>() > PINS {
            return Err(too_large(format!("more than {} pins", words::grouped(PINS))));
        }
        let turned = netlist.ports().all(|port| port.width() == 1) && chain::find(netlist, &hierarchy, 0).is_empty();
        let figure = Scene { netlist, hierarchy, is_open, parts: Parts { turned } }.level(0, None)?;
        Ok(Schematic { netlist, figure, turned })
    }

    /// Every net that is drawn.
    #[cfg(feature = "view")]
    pub fn nets(&self) -> HashSet<Net> {
        self.figure.wires.iter().map(|&(net, _)| net).collect()
    }
}

impl Scene<'_> {
    /// What `block` holds, between its own `pins` or, for the circuit itself, between the ports.
    fn level(&self, block: u32, pins: Option<&Pins>) -> Result<Figure> {
        let (netlist, contents) = (self.netlist, &self.hierarchy[block as usize]);
        let [inputs, outputs] = [&contents.inputs, &contents.outputs].map(|pins| bits(pins, |name| name));
        let mut names: HashMap<Net, String> = HashMap::default();
        // A wire that only has its position on a canvas for a name gets no caption.
        for signal in contents.signals.iter().rev().filter(|signal| !netlist.names[signal.name].starts_with("wire(")) {
            let name = |at: usize| label(&bit_name(&netlist.names[signal.name], signal.bounds, at));
            names.extend(netlist.signal_nets(signal).iter().enumerate().map(|(at, &net)| (net, name(at))));
        }
        if block == 0 {
            outputs.iter().for_each(|(net, _)| _ = names.remove(net));
        }
        let mut readers: HashMap<Net, usize> = HashMap::default();
        let gates = || contents.gates.iter().map(|&gate| netlist.gate(gate as usize));
        let block_inputs =
            contents.blocks.iter().flat_map(|&inner| &self.hierarchy[inner as usize].inputs).flat_map(|pin| &pin.nets);
        gates()
            .flat_map(|gate| gate.inputs())
            .chain(block_inputs)
            .chain(outputs.iter().map(|(net, _)| net))
            .for_each(|&net| *readers.entry(net).or_default() += 1);

        let mut pieces: Vec<Piece> = Vec::new();
        let chains = if self.parts.turned { Vec::new() } else { chain::find(netlist, &self.hierarchy, block) };
        for members in &chains {
            let figures: Vec<Figure> = members
                .iter()
                .map(|&(inner, carry_in, carry_out)| self.block(inner, [carry_in, carry_out]))
                .collect::<Result<_>>()?;
            pieces.push(Piece::new(
                Role::Chain,
                chain::row(&figures, |net| readers[&net] > 1, |net| names.get(&net).cloned()),
            ));
        }
        let chained: HashSet<u32> = chains.iter().flatten().map(|member| member.0).collect();
        for &inner in contents.blocks.iter().filter(|inner| !chained.contains(inner)) {
            pieces.push(Piece::new(Role::Block, self.block(inner, [None, None])?));
        }
        pieces.extend(
            gates().map(|gate| {
                Piece::new(Role::Gate, self.parts.gate(gate, names.get(&gate.output()).map(String::as_str)))
            }),
        );
        for (role, ends, pins_of_side) in
            [(Role::Input, &inputs, &contents.inputs), (Role::Output, &outputs, &contents.outputs)]
        {
            let has_buses = pins_of_side.iter().any(|pin| pin.nets.len() > 1);
            let places = pins_of_side
                .iter()
                .flat_map(|pin| (0..pin.nets.len()).rev().map(|at| (pin.nets.len() > 1).then_some(at)));
            for ((net, name), place) in ends.iter().zip(places) {
                let figure = match (pins, role) {
                    (None, _) => {
                        self.parts.end(if role == Role::Input { Shape::Input } else { Shape::Output }, name, *net)
                    }
                    (Some(_), Role::Input) => Figure { bottoms: vec![(*net, 0)], ..Figure::default() },
                    (Some(_), _) => Figure { tops: vec![(*net, 0)], ..Figure::default() },
                };
                // Single bits stand beside the buses, and carries outermost: inputs on the right and outputs on the left.
                let carry =
                    pins.and_then(
                        |pins| if role == Role::Input { pins.carry_in.as_ref() } else { pins.carry_out.as_ref() },
                    );
                let outward =
                    i8::from(place.is_none() && has_buses) + i8::from(carry.is_some_and(|carry| carry.0 == *net));
                pieces.push(Piece {
                    place,
                    side: if role == Role::Input { outward } else { -outward },
                    ..Piece::new(role, figure)
                });
            }
        }
        let driven: HashSet<Net> = pieces.iter().flat_map(|piece| &piece.figure.bottoms).map(|&(net, _)| net).collect();
        let fixed: IndexSet<Net> = pieces
            .iter()
            .flat_map(|piece| &piece.figure.tops)
            .map(|&(net, _)| net)
            .filter(|net| !driven.contains(net))
            .collect();
        for net in fixed {
            let name = net
                .constant()
                .map_or_else(|| format!("{} (undriven)", label(&netlist.net_name(net))), |value| value.to_string());
            pieces.push(Piece::new(Role::Fixed, self.parts.end(Shape::Fixed, &name, net)));
        }
        layout::arrange(pieces, self.parts.turned).ok_or_else(|| too_large("too many long wires".into()))
    }

    fn block(&self, block: u32, carries: [Option<Net>; 2]) -> Result<Figure> {
        let (contents, instance) = (&self.hierarchy[block as usize], &self.netlist.blocks[block as usize]);
        let [mut inputs, mut outputs] =
            [&contents.inputs, &contents.outputs].map(|pins| bits(pins, |name| name.replace(['[', ']'], "")));
        let take = |pins: &mut Vec<(Net, String)>, net: Option<Net>| {
            Some(pins.remove(pins.iter().position(|pin| Some(pin.0) == net)?))
        };
        let pins = Pins {
            carry_in: take(&mut inputs, carries[0]),
            carry_out: take(&mut outputs, carries[1]),
            inputs,
            outputs,
        };
        let (title, name) =
            (label(&self.netlist.names[instance.module].replace('_', " ")), label(&self.netlist.names[instance.name]));
        Ok(match (self.is_open)(block) {
            true => self.parts.frame(block, &name, &self.level(block, Some(&pins))?, &pins),
            false => self.parts.block(block, &title, &name, &pins),
        })
    }
}
