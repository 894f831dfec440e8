//! Where in its row each piece stands: in an order that crosses few wires, and then so that most wires run straight.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::super::figure::GRID;
use super::{Piece, Role};
use crate::netlist::Net;

const SWEEPS: usize = 12;

/// For each net, the terminals that a row has on one side: where each is, and the role and column of its piece.
type Side = HashMap<Net, Vec<(i32, Role, Option<usize>)>>;

/// Neighbours that move as one: the first of them, their shift, and each shift that is wished for with its weight.
type Pool = (usize, i32, Vec<(i32, i64)>);

fn side(row: Option<&Vec<Piece>>, top: bool) -> Side {
    let mut side = Side::default();
    for piece in row.into_iter().flatten() {
        piece.terminals(top).for_each(|(net, x)| side.entry(net).or_default().push((x, piece.role, piece.place)));
    }
    side
}

/// The side of the row above or below that faces row `index`.
fn facing(rows: &[Vec<Piece>], index: usize, above: bool) -> Side {
    side(if above { rows.get(index.wrapping_sub(1)) } else { rows.get(index + 1) }, !above)
}

/// The least distance from the start of `left` to that of `right`.
fn pitch(left: &Piece, right: &Piece) -> i32 {
    let is_port = |piece: &Piece| matches!(piece.role, Role::Input | Role::Output) && piece.figure.size.0 > 0;
    let is_close = left.role == Role::Passage || right.role == Role::Passage || (is_port(left) && is_port(right));
    left.figure.size.0 + if is_close { GRID } else { 2 * GRID }
}

fn span(pieces: &[Piece]) -> i32 {
    pieces.windows(2).map(|pair| pitch(&pair[0], &pair[1])).sum::<i32>()
        + pieces.last().map_or(0, |last| last.figure.size.0)
}

fn pack(pieces: &mut [Piece], start: i32) {
    for at in 0..pieces.len() {
        pieces[at].x = if at == 0 { start } else { pieces[at - 1].x + pitch(&pieces[at - 1], &pieces[at]) };
    }
}

/// Packs each row about the middle, or each column of each row about that column's middle.
fn pack_all(rows: &mut [Vec<Piece>], has_columns: bool) {
    let same = |a: &Piece, b: &Piece| !has_columns || a.place == b.place;
    let key = |piece: &Piece| Reverse(piece.place.filter(|_| has_columns));
    let mut widths = std::collections::BTreeMap::new();
    for group in rows.iter().flat_map(|row| row.chunk_by(same)) {
        widths
            .entry(key(&group[0]))
            .and_modify(|width: &mut i32| *width = span(group).max(*width))
            .or_insert(span(group));
    }
    let mut end = 0;
    for width in widths.values_mut() {
        (end, *width) = (end + *width + 2 * GRID, end + *width / 2);
    }
    for group in rows.iter_mut().flat_map(|row| row.chunk_by_mut(same)) {
        pack(group, (widths[&key(&group[0])] - span(group) / 2).div_euclid(GRID) * GRID);
    }
}

fn crossings(rows: &[Vec<Piece>]) -> usize {
    let channel = |index: usize| {
        let above = facing(rows, index, true);
        // A net with many ends crosses much the same wires in any order.
        let own = side(rows.get(index), true);
        let ends = rows[index].iter().flat_map(|piece| piece.terminals(true)).filter(|(net, _)| own[net].len() <= 2);
        let mut wires: Vec<(i32, i32)> = ends.filter_map(|(net, x)| Some((above.get(&net)?[0].0, x))).collect();
        wires.sort_unstable();
        let mut seen: Vec<i32> = Vec::new();
        let crossed = wires.into_iter().map(|(_, x)| {
            let at = seen.partition_point(|&other| other <= x);
            seen.insert(at, x);
            seen.len() - 1 - at
        });
        crossed.sum::<usize>()
    };
    (1..rows.len()).map(channel).sum()
}

fn sort_gate_inputs(rows: &mut [Vec<Piece>], index: usize) {
    let (above, own) = (facing(rows, index, true), side(rows.get(index), true));
    for gate in rows[index].iter_mut().filter(|piece| piece.role == Role::Gate) {
        gate.sort_inputs(|net| {
            above.get(&net).map_or_else(
                || own[&net].iter().map(|end| end.0).sum::<i32>() / own[&net].len() as i32,
                |ends| ends[0].0,
            )
        });
    }
}

/// Sorts each row by the mean place of what it is wired to, down and up in turn, and keeps the best.
pub(super) fn order(rows: &mut Vec<Vec<Piece>>, has_columns: bool) {
    let last = rows.len() - 1;
    // High bits stand on the left. Without columns, only ports have a place.
    let fixed = |piece: &Piece| {
        (
            if has_columns { 0 } else { piece.side },
            Reverse(piece.place.filter(|_| has_columns || piece.role != Role::Passage)),
        )
    };
    rows.iter_mut().for_each(|row| row.sort_by_key(fixed));
    pack_all(rows, has_columns);
    let mut best = (usize::MAX, Vec::new());
    for sweep in 0..SWEEPS {
        let down = sweep % 2 == 0;
        for index in (1..=last).map(|step| if down { step } else { last - step }) {
            let (other, own) = (facing(rows, index, down), side(rows.get(index), down));
            let middle = |piece: &Piece| {
                // A net with many ends says little about where any one belongs.
                let pulls = piece.terminals(down).flat_map(|(net, _)| {
                    let (ends, sharers) = (other.get(&net).map_or(&[][..], Vec::as_slice), own[&net].len());
                    ends.iter().map(move |&(x, ..)| (f64::from(x), 1.0 / (ends.len() * sharers).pow(3) as f64))
                });
                let (sum, weight) =
                    pulls.fold((0.0, 0.0), |(sum, total), (x, weight)| (sum + x * weight, total + weight));
                if weight > 0.0 { (16.0 * sum / weight) as i32 } else { 16 * piece.x + 8 * piece.figure.size.0 }
            };
            rows[index].sort_by_cached_key(|piece| (fixed(piece), middle(piece)));
            if has_columns {
                let mut starts =
                    rows[index].iter().fold(HashMap::<Option<usize>, i32>::default(), |mut starts, piece| {
                        starts.entry(piece.place).and_modify(|start| *start = piece.x.min(*start)).or_insert(piece.x);
                        starts
                    });
                rows[index]
                    .chunk_by_mut(|a, b| a.place == b.place)
                    .for_each(|group| pack(group, starts.remove(&group[0].place).unwrap_or(0)));
            } else {
                settle(rows, index, &[down], false);
            }
            sort_gate_inputs(rows, index);
        }
        (1..=last).for_each(|index| sort_gate_inputs(rows, index));
        let crossed = crossings(rows);
        if crossed < best.0 {
            best = (crossed, rows.clone());
        }
    }
    *rows = best.1;
}

/// Moves the pieces of one row, in their order, as near as can be to straight under or over what they are wired to.
/// Neighbours that would collide are pooled, and a pool goes to the weighted median of its wishes.
fn settle(rows: &mut [Vec<Piece>], index: usize, sides: &[bool], has_columns: bool) {
    let sides: Vec<(bool, Side, Side)> =
        sides.iter().map(|&above| (above, facing(rows, index, above), side(rows.get(index), above))).collect();
    let row = &mut rows[index];
    let (mut offsets, mut pools): (Vec<i32>, Vec<Pool>) = Default::default();
    for (at, piece) in row.iter().enumerate() {
        offsets.push(if at == 0 { 0 } else { offsets[at - 1] + pitch(&row[at - 1], piece) });
        let mut wishes = vec![(piece.x - offsets[at], 1)];
        for ((net, x), other, own) in
            sides.iter().flat_map(|(above, other, own)| piece.terminals(*above).map(move |end| (end, other, own)))
        {
            let ends = other.get(&net).map_or(&[][..], Vec::as_slice);
            // A single input that also passes the next row lines up with that wire.
            let passes = piece.side != 0 && ends.iter().any(|end| end.1 == Role::Passage);
            for &(wanted, role, _) in ends
                .iter()
                .filter(|end| if passes { end.1 == Role::Passage } else { !has_columns || end.2 == piece.place })
            {
                let straight = [role, piece.role].into_iter().map(|role| match role {
                    Role::Passage | Role::Chain => 6,
                    Role::Input | Role::Output | Role::Fixed => 1,
                    _ => 3,
                });
                let straight: i64 = straight.product();
                wishes.push((
                    wanted - (x - piece.x) - offsets[at],
                    2 + 1200 * straight / (ends.len() * own[&net].len()) as i64,
                ));
            }
        }
        let mut start = at;
        loop {
            wishes.sort_unstable();
            let mut left = wishes.iter().map(|wish| wish.1).sum::<i64>();
            let median = wishes.iter().find(|wish| (left -= 2 * wish.1, left <= 0).1).map_or(0, |wish| wish.0);
            match pools.pop_if(|pool| pool.1 > median) {
                Some((first, _, more)) => (start, _) = (first, wishes.extend(more)),
                None => break pools.push((start, median, wishes)),
            }
        }
    }
    for (at, piece) in row.iter_mut().enumerate() {
        piece.x = pools[pools.partition_point(|pool| pool.0 <= at) - 1].1 + offsets[at];
    }
}

/// How far wires run sideways, with a price on each bend and crossing.
fn detours(rows: &[Vec<Piece>]) -> i64 {
    let channel = |index: usize| {
        let mut ends = facing(rows, index, true);
        side(rows.get(index), true).into_iter().for_each(|(net, more)| ends.entry(net).or_default().extend(more));
        let lengths = ends.into_values().map(|ends| {
            ends.iter().map(|end| end.0).max().unwrap_or(0) - ends.iter().map(|end| end.0).min().unwrap_or(0)
        });
        lengths.map(|length| i64::from(length + if length > 0 { 6 * GRID } else { 0 })).sum::<i64>()
    };
    (1..rows.len()).map(channel).sum::<i64>() + i64::from(4 * GRID) * crossings(rows) as i64
}

/// Straightens the wires, and gives their [`detours`].
pub(super) fn align(rows: &mut Vec<Vec<Piece>>, has_columns: bool) -> i64 {
    let last = rows.len() - 1;
    let mut best = (i64::MAX, Vec::new());
    pack_all(rows, has_columns);
    for sweep in 0..SWEEPS {
        let down = sweep % 2 == 0;
        (1..=last).for_each(|step| settle(rows, if down { step } else { last - step }, &[down], has_columns));
        let mut balanced = rows.clone();
        for index in (0..=last).chain((0..=last).rev()) {
            settle(&mut balanced, index, &[true, false], has_columns);
            sort_gate_inputs(&mut balanced, index);
        }
        let cost = detours(&balanced);
        if cost < best.0 {
            best = (cost, balanced);
        }
    }
    *rows = best.1;
    let start = rows.iter().flatten().map(|piece| piece.x).min().unwrap_or(0);
    rows.iter_mut().flatten().for_each(|piece| piece.x -= start);
    best.0
}
