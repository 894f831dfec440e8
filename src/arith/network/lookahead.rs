//! Carry lookahead: units of four places in two-level logic, stacked into a tree.

use crate::arith::Gates;
use crate::netlist::Net;

use super::Group;

const UNIT: usize = 4;

pub(super) fn carries(g: &mut Gates, groups: &[Group], cin: Net, level: usize) -> Vec<Net> {
    if groups.len() <= UNIT {
        return unit_carries(g, groups, cin, groups.len(), &format!("lookahead{level}_0"));
    }
    let summarise = |(index, unit): (usize, &[Group])| {
        g.block(&format!("group{level}_{index}"), "group_pg", |g| {
            let propagates: Vec<Net> = unit.iter().map(|group| group.propagate).collect();
            Group { generate: flat_carry(g, unit, g.constant(false)), propagate: g.wide_and(&propagates) }
        })
    };
    let summaries: Vec<Group> = groups.chunks(UNIT).enumerate().map(summarise).collect();
    let outer = carries(g, &summaries, cin, level + 1);
    let mut all = Vec::new();
    for (index, unit) in groups.chunks(UNIT).enumerate() {
        all.extend(unit_carries(g, unit, outer[index], unit.len() - 1, &format!("lookahead{level}_{index}")));
    }
    all.extend(outer.last());
    all
}

/// `cin`, then the carries out of the first `count` places.
fn unit_carries(g: &mut Gates, unit: &[Group], cin: Net, count: usize, name: &str) -> Vec<Net> {
    g.block(name, "lookahead", |g| (0..=count).map(|places| flat_carry(g, &unit[..places], cin)).collect())
}

/// The carry out of `groups` as one sum of products.
fn flat_carry(g: &mut Gates, groups: &[Group], cin: Net) -> Net {
    let sources = std::iter::once(cin).chain(groups.iter().map(|group| group.generate));
    let term = |(from, source): (usize, Net)| {
        let factors: Vec<Net> = groups[from..].iter().map(|group| group.propagate).chain([source]).collect();
        g.wide_and(&factors)
    };
    let terms: Vec<Net> = sources.enumerate().map(term).collect();
    g.wide_or(&terms)
}
