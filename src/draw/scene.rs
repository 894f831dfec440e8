//! From a netlist to one figure. Each opened block is laid out by itself, and then is a piece of its parent.

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::chain::{self, Member};
use super::figure::{Figure, Shape};
use super::layout::{self, Piece, Role};
use super::parts::{NamedNet, Parts, Pins};
use crate::diagnostic::{Advice, Diagnostic, Result, words};
use crate::netlist::{Contents, NameOrigin, Net, Netlist, Pin, bit_name};
use crate::report::escape;

/// More gates, blocks and pins than these cannot be read on a page.
const SYMBOLS: usize = 1_500;
const PINS: usize = 6_000;

/// A circuit, laid out.
pub(crate) struct Diagram<'a> {
    pub(super) netlist: &'a Netlist,
    /// The block whose inside it shows.
    pub(super) root: u32,
    pub(super) figure: Figure,
    pub(super) turned: bool,
}

struct Scene<'a> {
    netlist: &'a Netlist,
    hierarchy: &'a [Contents<'a>],
    root: u32,
    is_open: &'a dyn Fn(u32) -> bool,
    parts: Parts,
}

/// A name on one line, and short enough for a label.
pub(super) fn label(name: &str) -> String {
    let name = escape::plain(name);
    name.char_indices().nth(32).map_or_else(|| name.to_string(), |(end, _)| format!("{}…", &name[..end]))
}

/// Each bit of `pins` with its name, high bits first.
fn bits(pins: &[Pin], spell: impl Fn(String) -> String) -> Vec<NamedNet> {
    let mut bits = Vec::new();
    for pin in pins {
        for (at, &net) in pin.nets.iter().enumerate().rev() {
            bits.push(NamedNet { net, name: label(&spell(bit_name(&pin.name, pin.bounds, at))) });
        }
    }
    bits
}

fn too_large(what: String) -> Diagnostic {
    Diagnostic::new(format!("the schematic would have {what}, which is too much to read")).help(Advice::DrawLess)
}

impl<'a> Diagram<'a> {
    /// With the blocks that `is_open` picks shown as what they hold.
    pub fn new(netlist: &'a Netlist, is_open: &dyn Fn(u32) -> bool) -> Result<Diagram<'a>> {
        let shown = |block: u32| netlist.enclosing(block).all(|block| block == 0 || is_open(block));
        let blocks = netlist.blocks.iter().skip(1).filter(|block| shown(block.parent)).count();
        let gates = netlist.gates().filter(|gate| shown(gate.stamp().block));
        let symbols = gates.clone().count() + blocks + netlist.ports().map(|port| port.width()).sum::<usize>();
        if symbols > SYMBOLS {
            let symbols = words::count(symbols, "symbol");
            return Err(too_large(format!("{symbols}, past the limit of {}", words::grouped(SYMBOLS))));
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
        let figure =
            Scene { netlist, hierarchy: &hierarchy, root: 0, is_open, parts: Parts { turned } }.level(0, None)?;
        Ok(Diagram { netlist, root: 0, figure, turned })
    }

    /// What lies directly in `root`, with every block closed, unless that has more than `most` pins.
    pub fn of_level(netlist: &'a Netlist, hierarchy: &[Contents], root: u32, most: usize) -> Option<Diagram<'a>> {
        let contents = &hierarchy[root as usize];
        let pins_of = |contents: &Contents| -> usize {
            contents.inputs.iter().chain(&contents.outputs).map(|pin| pin.nets.len()).sum()
        };
        let of_blocks: usize = contents.blocks.iter().map(|&block| pins_of(&hierarchy[block as usize])).sum();
        let of_gates: usize = contents.gates.iter().map(|&gate| netlist.gate(gate as usize).inputs().len() + 1).sum();
        if pins_of(contents) + of_blocks + of_gates > most {
            return None;
        }
        let is_scalar = contents.inputs.iter().chain(&contents.outputs).all(|pin| pin.nets.len() == 1);
        let turned = is_scalar && chain::find(netlist, hierarchy, root).is_empty();
        let scene = Scene { netlist, hierarchy, root, is_open: &|_| false, parts: Parts { turned } };
        Some(Diagram { netlist, root, figure: scene.level(root, None).ok()?, turned })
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
        let contents = &self.hierarchy[block as usize];
        let names = self.wire_names(block);
        let mut pieces = self.blocks(block, &names)?;
        for gate in contents.gates.iter().map(|&gate| self.netlist.gate(gate as usize)) {
            let name = names.get(&gate.output()).map(String::as_str);
            pieces.push(Piece::new(Role::Gate, self.parts.gate(gate, name)));
        }
        pieces.extend(self.ends(Role::Input, &contents.inputs, pins));
        pieces.extend(self.ends(Role::Output, &contents.outputs, pins));
        pieces.extend(self.fixed(&pieces));
        layout::arrange(pieces, self.parts.turned).ok_or_else(|| too_large("too many long wires".into()))
    }

    /// The captions of the wires in `block`.
    fn wire_names(&self, block: u32) -> HashMap<Net, String> {
        let netlist = self.netlist;
        let contents = &self.hierarchy[block as usize];
        let mut names = HashMap::default();
        // A wire that only has its position on a canvas for a name gets no caption.
        for signal in contents.signals.iter().rev().filter(|signal| signal.origin != NameOrigin::Wire) {
            let name = |at: usize| label(&bit_name(&netlist.names[signal.name], signal.bounds, at));
            names.extend(netlist.signal_nets(signal).iter().enumerate().map(|(at, &net)| (net, name(at))));
        }
        if block == self.root {
            for net in contents.outputs.iter().flat_map(|pin| &pin.nets) {
                names.remove(net);
            }
        }
        names
    }

    /// How many pins in `block`, and outputs of it, read each net.
    fn readers(&self, block: u32) -> HashMap<Net, usize> {
        let contents = &self.hierarchy[block as usize];
        let of_gates = contents.gates.iter().flat_map(|&gate| self.netlist.gate(gate as usize).inputs());
        let pins = contents.blocks.iter().flat_map(|&inner| &self.hierarchy[inner as usize].inputs);
        let mut readers = HashMap::default();
        for &net in of_gates.chain(pins.chain(&contents.outputs).flat_map(|pin| &pin.nets)) {
            *readers.entry(net).or_default() += 1;
        }
        readers
    }

    /// The blocks in `parent`: first the chains, and then the others.
    fn blocks(&self, parent: u32, names: &HashMap<Net, String>) -> Result<Vec<Piece>> {
        let chains = if self.parts.turned { Vec::new() } else { chain::find(self.netlist, self.hierarchy, parent) };
        let readers = self.readers(parent);
        let mut pieces = Vec::new();
        for members in &chains {
            let figures: Vec<Figure> = members.iter().map(|&member| self.block(member)).collect::<Result<_>>()?;
            let row = chain::row(&figures, |net| readers[&net] > 1, |net| names.get(&net).cloned());
            pieces.push(Piece::new(Role::Chain, row));
        }
        let chained: HashSet<u32> = chains.iter().flatten().map(|member| member.block).collect();
        for &inner in self.hierarchy[parent as usize].blocks.iter().filter(|inner| !chained.contains(inner)) {
            pieces.push(Piece::new(Role::Block, self.block(Member::alone(inner))?));
        }
        Ok(pieces)
    }

    /// A piece for each bit of a level's inputs or outputs. Inside a frame with `outer` pins, it is only a point.
    fn ends(&self, role: Role, pins: &[Pin], outer: Option<&Pins>) -> Vec<Piece> {
        let is_input = role == Role::Input;
        let has_buses = pins.iter().any(|pin| pin.nets.len() > 1);
        let carry = outer.and_then(|outer| if is_input { outer.carry_in.as_ref() } else { outer.carry_out.as_ref() });
        let places = pins.iter().flat_map(|pin| (0..pin.nets.len()).rev().map(|at| (pin.nets.len() > 1).then_some(at)));
        let mut pieces = Vec::new();
        for (NamedNet { net, name }, place) in bits(pins, |name| name).into_iter().zip(places) {
            let figure = match outer {
                None => self.parts.end(if is_input { Shape::Input } else { Shape::Output }, &name, net),
                Some(_) if is_input => Figure { bottoms: vec![(net, 0)], ..Figure::default() },
                Some(_) => Figure { tops: vec![(net, 0)], ..Figure::default() },
            };
            // Single bits stand beside the buses, and carries outermost: inputs on the right and outputs on the left.
            let outward = i8::from(place.is_none() && has_buses) + i8::from(carry.is_some_and(|pin| pin.net == net));
            pieces.push(Piece { place, side: if is_input { outward } else { -outward }, ..Piece::new(role, figure) });
        }
        pieces
    }

    /// A piece for each net that `pieces` read and do not drive.
    fn fixed(&self, pieces: &[Piece]) -> Vec<Piece> {
        let driven: HashSet<Net> = pieces.iter().flat_map(|piece| &piece.figure.bottoms).map(|&(net, _)| net).collect();
        let read = pieces.iter().flat_map(|piece| &piece.figure.tops).map(|&(net, _)| net);
        let fixed: IndexSet<Net> = read.filter(|net| !driven.contains(net)).collect();
        let piece = |net: Net| {
            let name = match net.constant() {
                Some(value) => value.to_string(),
                None => format!("{} (undriven)", label(&self.netlist.net_name(net))),
            };
            Piece::new(Role::Fixed, self.parts.end(Shape::Fixed, &name, net))
        };
        fixed.into_iter().map(piece).collect()
    }

    fn block(&self, Member { block, carry_in, carry_out }: Member) -> Result<Figure> {
        let contents = &self.hierarchy[block as usize];
        let [mut inputs, mut outputs] =
            [&contents.inputs, &contents.outputs].map(|pins| bits(pins, |name| name.replace(['[', ']'], "")));
        let take = |pins: &mut Vec<NamedNet>, net: Option<Net>| {
            let at = pins.iter().position(|pin| Some(pin.net) == net)?;
            Some(pins.remove(at))
        };
        let pins =
            Pins { carry_in: take(&mut inputs, carry_in), carry_out: take(&mut outputs, carry_out), inputs, outputs };
        let instance = &self.netlist.blocks[block as usize];
        let name = label(&self.netlist.names[instance.name]);
        if (self.is_open)(block) {
            return Ok(self.parts.frame(block, &name, &self.level(block, Some(&pins))?, &pins));
        }
        let title = label(&self.netlist.names[instance.module].replace('_', " "));
        Ok(self.parts.block(block, &title, &name, &pins))
    }
}
