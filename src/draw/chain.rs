//! Blocks that hand a carry on stand side by side, the least significant on the right, as one figure.

use foldhash::{HashMap, HashSet};

use super::figure::{Figure, GRID, text_width};
use super::parts::SMALL;
use crate::diagnostic::{Span, words};
use crate::netlist::{Contents, Net, Netlist, Pin};

/// The blocks of a chain from the right, each with the nets on its carry-in and its carry-out.
pub(super) type Chain = Vec<(u32, Option<Net>, Option<Net>)>;

const CARRY_IN: [&str; 8] = ["c", "ci", "c0", "cin", "bin", "carry", "carryin", "borrowin"];
const CARRY_OUT: [&str; 8] = ["c", "co", "bo", "cout", "bout", "carry", "carryout", "borrowout"];

/// The net of the one-bit pin that has one of these names.
fn named(pins: &[Pin], names: &[&str]) -> Option<Net> {
    pins.iter().find(|pin| pin.nets.len() == 1 && names.contains(&&*words::skeleton(&pin.name))).map(|pin| pin.nets[0])
}

fn nets(pins: &[Pin]) -> impl Iterator<Item = Net> {
    pins.iter().flat_map(|pin| pin.nets.iter().copied())
}

/// The chains among the blocks that lie directly in `block`.
pub(super) fn find(netlist: &Netlist, hierarchy: &[Contents], block: u32) -> Vec<Chain> {
    let (level, contents) = (&hierarchy[block as usize], |block: u32| &hierarchy[block as usize]);
    let carry_in = |block: u32| named(&contents(block).inputs, &CARRY_IN);
    let carry_out = |block: u32| named(&contents(block).outputs, &CARRY_OUT);
    let drivers: HashMap<Net, u32> =
        level.blocks.iter().flat_map(|&block| nets(&contents(block).outputs).map(move |net| (net, block))).collect();
    // Whether anything but carries leads from `low` to one of `inputs`.
    let depends = |mut inputs: Vec<Net>, low: u32| {
        let mut seen: HashSet<Net> = HashSet::default();
        while let Some(net) = inputs.pop() {
            match (seen.insert(net), drivers.get(&net), netlist.driver(net)) {
                (false, ..) => {}
                (_, Some(&block), _) if block == low => return true,
                (_, Some(&block), _) => {
                    inputs.extend(nets(&contents(block).inputs).filter(|&net| Some(net) != carry_in(block)))
                }
                (_, _, Some(gate)) if gate.stamp().block == block => inputs.extend(gate.inputs()),
                _ => {}
            }
        }
        false
    };
    let (mut next, mut previous): (HashMap<u32, (Net, u32)>, HashMap<u32, u32>) = Default::default();
    for &high in &level.blocks {
        let is_alike = |low: u32| {
            let [low, high] = [low, high].map(|block| netlist.blocks[block as usize]);
            low.span != Span::NONE && netlist.names[low.module] == netlist.names[high.module]
        };
        let links = nets(&contents(high).inputs).filter_map(|net| Some((net, *drivers.get(&net)?)));
        let mut links = links.filter(|&(net, low)| {
            carry_in(high).map_or(is_alike(low), |carry| carry == net) && nets(&contents(low).outputs).count() > 1
        });
        let is_free = |&(net, low): &(Net, u32)| {
            let closes_ring =
                std::iter::successors(Some(low), |block| previous.get(block).copied()).any(|block| block == high);
            let is_last = carry_out(low).is_none_or(|carry| carry == net) && !next.contains_key(&low);
            is_last
                && !closes_ring
                && !depends(nets(&contents(high).inputs).filter(|&other| other != net).collect(), low)
        };
        // The first block of a ring of carries stays the first of its chain.
        if let Some((net, low)) =
            links.find(is_free).filter(|&(_, low)| low < high || netlist.loops.is_empty() && is_alike(low))
        {
            next.insert(low, (net, high));
            previous.insert(high, low);
        }
    }
    let chain = |&first: &u32| {
        let members = std::iter::successors(Some((carry_in(first), first)), |(_, block)| {
            next.get(block).map(|&(net, high)| (Some(net), high))
        });
        members.map(|(net, block)| (block, net, next.get(&block).map(|link| link.0).or(carry_out(block)))).collect()
    };
    level.blocks.iter().filter(|block| next.contains_key(block) && !previous.contains_key(block)).map(chain).collect()
}

/// Sets `members` in a row from the right. A carry that `is_wanted` elsewhere is also led down.
pub(super) fn row(members: &[Figure], is_wanted: impl Fn(Net) -> bool, name: impl Fn(Net) -> Option<String>) -> Figure {
    let height = members.iter().map(|member| member.size.1).max().unwrap_or(0);
    let (mut row, mut x, mut higher) = (Figure::default(), 0, None);
    for member in members.iter().rev() {
        if let Some((net, y)) = member.left {
            let label = name(net).filter(|_| higher.is_some());
            let room = label.as_ref().map_or(0, |label| text_width(label, SMALL));
            let (start, middle) = (x, x + GRID * (1 + i32::from(higher.is_some())));
            x = middle + room.max(if higher.is_some() { GRID } else { 6 * GRID }) + GRID;
            row.wire(net, &[(x, y), (middle, y)]);
            higher.into_iter().for_each(|into| row.wire(net, &[(middle, y), (middle, into), (start, into)]));
            label.into_iter().for_each(|label| row.caption(&label, (middle + 2, y - 16), (room + 4, 14)));
            if higher.is_none() || is_wanted(net) {
                row.wire(net, &[(middle, y), (middle, height)]);
                row.bottoms.push((net, middle));
            }
        }
        row.place(member, (x, 0));
        row.tops.extend(member.tops.iter().map(|&(net, at)| (net, x + at)));
        for (net, at) in member.bottoms.iter().map(|&(net, at)| (net, x + at)) {
            row.wire(net, &[(at, member.size.1), (at, height)]);
            row.bottoms.push((net, at));
        }
        (x, higher) = (x + member.size.0, member.right.map(|(_, y)| y));
    }
    if let Some((net, y)) = members[0].right {
        row.wire(net, &[(x + 4 * GRID, 0), (x + 4 * GRID, y), (x, y)]);
        x += 4 * GRID;
        row.tops.push((net, x));
    }
    Figure { size: (x, height), ..row }
}
