//! Blocks that hand a carry on stand side by side, the least significant on the right, as one figure.

use std::iter::successors;

use foldhash::{HashMap, HashSet};

use super::figure::{Figure, GRID, text_width};
use super::parts::SMALL;
use crate::diagnostic::Span;
use crate::netlist::{Contents, Naming, Net, Netlist, Pin, Side};

/// A block, with the nets on its carry pins if it is in a chain.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub block: u32,
    pub carry_in: Option<Net>,
    pub carry_out: Option<Net>,
}

impl Member {
    pub fn alone(block: u32) -> Member {
        Member { block, carry_in: None, carry_out: None }
    }
}

/// From the right.
pub(super) type Chain = Vec<Member>;

/// A carry, and the block at its far end.
#[derive(Clone, Copy)]
struct Link {
    net: Net,
    block: u32,
}

/// The net of the one-bit pin that is named as a carry or a borrow. A mere letter counts if it is the only one.
fn carry(pins: &[Pin], side: Side) -> Option<Net> {
    let mut hinted = Vec::new();
    for pin in pins.iter().filter(|pin| pin.nets.len() == 1) {
        match Naming::of(&pin.name, side).filter(|naming| naming.role.is_chained()) {
            Some(naming) if naming.is_plain => return Some(pin.nets[0]),
            Some(_) => hinted.push(pin.nets[0]),
            None => {}
        }
    }
    if let [only] = hinted[..] { Some(only) } else { None }
}

fn nets(pins: &[Pin]) -> impl Iterator<Item = Net> {
    pins.iter().flat_map(|pin| pin.nets.iter().copied())
}

/// The search among the blocks that lie directly in `parent`.
struct Search<'a> {
    netlist: &'a Netlist,
    hierarchy: &'a [Contents<'a>],
    parent: u32,
    drivers: HashMap<Net, u32>,
    carries_in: HashMap<u32, Net>,
    next: HashMap<u32, Link>,
    previous: HashMap<u32, u32>,
}

/// The chains among the blocks that lie directly in `parent`.
pub(super) fn find(netlist: &Netlist, hierarchy: &[Contents], parent: u32) -> Vec<Chain> {
    let blocks = &hierarchy[parent as usize].blocks;
    let mut search = Search {
        netlist,
        hierarchy,
        parent,
        drivers: HashMap::default(),
        carries_in: HashMap::default(),
        next: HashMap::default(),
        previous: HashMap::default(),
    };
    for &block in blocks {
        let Contents { inputs, outputs, .. } = &hierarchy[block as usize];
        search.drivers.extend(nets(outputs).map(|net| (net, block)));
        search.carries_in.extend(carry(inputs, Side::Input).map(|net| (block, net)));
    }
    for &high in blocks {
        if let Some(Link { net, block: low }) = search.link_into(high) {
            search.next.insert(low, Link { net, block: high });
            search.previous.insert(high, low);
        }
    }
    let firsts = blocks.iter().filter(|block| search.next.contains_key(block) && !search.previous.contains_key(block));
    firsts.map(|&first| search.chain_from(first)).collect()
}

impl Search<'_> {
    fn inputs(&self, block: u32) -> impl Iterator<Item = Net> {
        nets(&self.hierarchy[block as usize].inputs)
    }

    fn carry_in(&self, block: u32) -> Option<Net> {
        self.carries_in.get(&block).copied()
    }

    fn carry_out(&self, block: u32) -> Option<Net> {
        carry(&self.hierarchy[block as usize].outputs, Side::Output)
    }

    /// Whether both are instances of one module that an author wrote.
    fn are_alike(&self, low: u32, high: u32) -> bool {
        let [low, high] = [low, high].map(|block| self.netlist.blocks[block as usize]);
        low.span != Span::NONE && self.netlist.names[low.module] == self.netlist.names[high.module]
    }

    /// The carry that `high` takes from the block that should stand to its right.
    fn link_into(&self, high: u32) -> Option<Link> {
        let mut links = self.inputs(high).filter_map(|net| Some(Link { net, block: *self.drivers.get(&net)? }));
        let link = links.find(|&link| self.is_carry(link, high) && self.is_free(link, high))?;
        // The first block of a ring of carries stays the first of its chain.
        let is_in_order = link.block < high || (self.netlist.loops.is_empty() && self.are_alike(link.block, high));
        is_in_order.then_some(link)
    }

    fn is_carry(&self, Link { net, block: low }: Link, high: u32) -> bool {
        let is_taken = self.carry_in(high).map_or_else(|| self.are_alike(low, high), |carry| carry == net);
        let is_given = self.carry_out(low).is_none_or(|carry| carry == net);
        is_taken && is_given && nets(&self.hierarchy[low as usize].outputs).count() > 1
    }

    fn is_free(&self, Link { net, block: low }: Link, high: u32) -> bool {
        let closes_ring = successors(Some(low), |block| self.previous.get(block).copied()).any(|block| block == high);
        let others = self.inputs(high).filter(|&other| other != net);
        !self.next.contains_key(&low) && !closes_ring && !self.depend_on(others.collect(), low)
    }

    /// Whether anything but carries leads from `low` to one of the `pending` nets.
    fn depend_on(&self, mut pending: Vec<Net>, low: u32) -> bool {
        let mut seen: HashSet<Net> = HashSet::default();
        while let Some(net) = pending.pop() {
            if !seen.insert(net) {
                continue;
            }
            if let Some(&block) = self.drivers.get(&net) {
                if block == low {
                    return true;
                }
                pending.extend(self.inputs(block).filter(|&net| Some(net) != self.carry_in(block)));
            } else if let Some(gate) = self.netlist.driver(net).filter(|gate| gate.stamp().block == self.parent) {
                pending.extend(gate.inputs());
            }
        }
        false
    }

    fn chain_from(&self, first: u32) -> Chain {
        let member = |block: u32, carry_in: Option<Net>| {
            let carry_out = self.next.get(&block).map(|link| link.net).or_else(|| self.carry_out(block));
            Member { block, carry_in, carry_out }
        };
        let after = |last: &Member| self.next.get(&last.block).map(|link| member(link.block, Some(link.net)));
        successors(Some(member(first, self.carry_in(first))), after).collect()
    }
}

/// Sets `members` in a row from the right. A carry that `is_wanted` elsewhere is also led down.
pub(super) fn row(members: &[Figure], is_wanted: impl Fn(Net) -> bool, name: impl Fn(Net) -> Option<String>) -> Figure {
    let height = members.iter().map(|member| member.size.1).max().unwrap_or(0);
    let mut row = Figure::default();
    let mut x = 0;
    // How far down the block to the left takes its carry.
    let mut taken_at: Option<i32> = None;
    for member in members.iter().rev() {
        if let Some((net, y)) = member.left {
            let is_highest = taken_at.is_none();
            let label = name(net).filter(|_| !is_highest);
            let room = label.as_ref().map_or(0, |label| text_width(label, SMALL));
            let start = x;
            let middle = x + if is_highest { GRID } else { 2 * GRID };
            x = middle + room.max(if is_highest { 6 * GRID } else { GRID }) + GRID;
            row.wire(net, &[(x, y), (middle, y)]);
            if let Some(into) = taken_at {
                row.wire(net, &[(middle, y), (middle, into), (start, into)]);
            }
            if let Some(label) = label {
                row.caption(&label, (middle + 2, y - 16), (room + 4, 14));
            }
            if is_highest || is_wanted(net) {
                row.wire(net, &[(middle, y), (middle, height)]);
                row.bottoms.push((net, middle));
            }
        }
        row.place(member, (x, 0));
        row.tops.extend(member.tops.iter().map(|&(net, at)| (net, x + at)));
        for &(net, at) in &member.bottoms {
            row.wire(net, &[(x + at, member.size.1), (x + at, height)]);
            row.bottoms.push((net, x + at));
        }
        x += member.size.0;
        taken_at = member.right.map(|(_, y)| y);
    }
    if let Some((net, y)) = members[0].right {
        row.wire(net, &[(x + 4 * GRID, 0), (x + 4 * GRID, y), (x, y)]);
        x += 4 * GRID;
        row.tops.push((net, x));
    }
    Figure { size: (x, height), ..row }
}
