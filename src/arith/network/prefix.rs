//! Parallel-prefix networks. Each is only a list of rows that says which place takes in which.

use crate::arith::Gates;
use crate::netlist::Direction::{Input, Output};
use crate::netlist::{Net, Role};

use super::{Group, Network};

/// Cells that work side by side: `(high, low)` extends the run that ends at `high` by the one that ends at `low`.
type Row = Vec<(usize, usize)>;

/// 1, 2, 4, ... below `places`.
fn spans(places: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(1), |span| Some(span * 2)).take_while(move |&span| span < places)
}

fn sklansky(places: usize) -> Vec<Row> {
    let row = |span: usize| (0..places).filter(|i| i & span != 0).map(|i| (i, i / span * span - 1)).collect();
    spans(places).map(row).collect()
}

fn kogge_stone(places: usize) -> Vec<Row> {
    spans(places).map(|span| (span..places).map(|i| (i, i - span)).collect()).collect()
}

/// Knowles's [2, 1, ..., 1]. The runs overlap, which changes no carry.
fn knowles(places: usize) -> Vec<Row> {
    let mut rows = kogge_stone(places);
    if let [_, .., last] = &mut rows[..] {
        last.iter_mut().for_each(|(_, low)| *low |= 1);
    }
    rows
}

fn brent_kung(places: usize) -> Vec<Row> {
    if places < 2 { Vec::new() } else { on_odd_places(places, brent_kung) }
}

/// Pairs the places, runs `inner` over the pairs, then serves the even places from their neighbours.
fn on_odd_places(places: usize, inner: fn(usize) -> Vec<Row>) -> Vec<Row> {
    let neighbours = |from: usize| (from..places).step_by(2).map(|i| (i, i - 1)).collect();
    let spread = |row: Row| row.into_iter().map(|(high, low)| (2 * high + 1, 2 * low + 1)).collect();
    [neighbours(1)].into_iter().chain(inner(places / 2).into_iter().map(spread)).chain([neighbours(2)]).collect()
}

/// Groups of 1, 2, 3, ... places ripple by themselves, and each takes in its carry just as it is ready.
fn increment(places: usize) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    let mut start = 1;
    let mut size = 1;
    while start < places {
        let end = (start + size).min(places);
        (start + 1..end).for_each(|i| rows[i - start - 1].push((i, i - 1)));
        rows.push((start..end).map(|i| (i, start - 1)).collect());
        start = end;
        size += 1;
    }
    rows
}

fn rows(network: Network) -> Option<fn(usize) -> Vec<Row>> {
    Some(match network {
        Network::Increment => increment,
        Network::Sklansky => sklansky,
        Network::BrentKung => brent_kung,
        Network::KoggeStone => kogge_stone,
        Network::HanCarlson => |places| on_odd_places(places, kogge_stone),
        Network::LadnerFischer => |places| on_odd_places(places, sklansky),
        Network::Knowles => knowles,
        _ => return None,
    })
}

pub(super) fn is_tree(network: Network) -> bool {
    rows(network).is_some()
}

fn cell(g: &mut Gates, name: &str, high: Group, low: Group) -> Group {
    g.block(name, "carry_cell", |g| {
        g.name(Input, &[("gh", high.generate), ("ph", high.propagate)]);
        g.name(Input, &[("gl", low.generate), ("pl", low.propagate)]);
        let both = high.over(g, low);
        g.name(Output, &[("g", both.generate), ("p", both.propagate)]);
        both
    })
}

/// For each place, the run from it down to place 0.
fn prefixes(g: &mut Gates, network: Network, mut groups: Vec<Group>) -> Vec<Group> {
    let rows = rows(network).map_or_else(Vec::new, |rows| rows(groups.len()));
    for (level, row) in rows.iter().filter(|row| !row.is_empty()).enumerate() {
        // From the top down, so that each cell reads the row before.
        for &(high, low) in row.iter().rev() {
            groups[high] = cell(g, &format!("n{}_{high}", level + 1), groups[high], groups[low]);
        }
    }
    groups
}

/// A carry as a run that propagates nothing.
fn entering(g: &Gates, carry: Net) -> Group {
    Group { generate: carry, propagate: g.constant(false) }
}

pub(super) fn carries(g: &mut Gates, network: Network, groups: &[Group], cin: Net) -> Vec<Net> {
    let mut groups = groups.to_vec();
    groups[0] = cell(g, "n0_0", groups[0], entering(g, cin));
    std::iter::once(cin).chain(prefixes(g, network, groups).iter().map(|group| group.generate)).collect()
}

/// One more row of cells takes the carry-out back in, so it costs two gate delays and not a second pass.
pub(super) fn end_around(g: &mut Gates, network: Network, groups: &[Group]) -> [Vec<Net>; 2] {
    let runs = prefixes(g, network, groups.to_vec());
    // In negative logic the missing carry-in reads as 1, so it goes through `carry` like any other.
    let first: Vec<Net> = std::iter::once(Net::ZERO).chain(runs.iter().map(|run| run.carry(g, Net::ZERO))).collect();
    let around = first[runs.len()];
    let mut last = vec![around];
    g.role(Role::Correction, |g| {
        for (place, &run) in runs[..runs.len() - 1].iter().enumerate() {
            last.push(cell(g, &format!("around{place}"), run, entering(g, around)).generate);
        }
    });
    last.push(around);
    [first, last]
}
