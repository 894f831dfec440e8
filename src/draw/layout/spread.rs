//! Where in its row each piece stands: in an order that crosses few wires, and then so that most wires run straight.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::super::figure::GRID;
use super::{Piece, Role};
use crate::netlist::Net;

const SWEEPS: usize = 12;

/// A terminal, with the role and the column of its piece.
#[derive(Clone, Copy)]
struct End {
    x: i32,
    role: Role,
    place: Option<usize>,
}

/// For each net, the terminals that a row has on one side.
type Side = HashMap<Net, SmallVec<[End; 2]>>;

/// The space between a row and the one above or below it.
struct Gap {
    is_above: bool,
    near: Side,
    far: Side,
}

impl Gap {
    fn of(rows: &[Vec<Piece>], index: usize, is_above: bool) -> Gap {
        Gap { is_above, near: side(rows.get(index), is_above), far: facing(rows, index, is_above) }
    }

    fn far_ends(&self, net: Net) -> &[End] {
        self.far.get(&net).map_or(&[], SmallVec::as_slice)
    }
}

/// A shift that would make some wire straight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Wish {
    shift: i32,
    weight: i64,
}

/// Neighbours that move as one.
struct Pool {
    first: usize,
    shift: i32,
    wishes: Vec<Wish>,
}

fn side(row: Option<&Vec<Piece>>, top: bool) -> Side {
    let pieces = row.into_iter().flatten();
    let mut side = Side::default();
    side.reserve(pieces.clone().map(|piece| piece.terminals(top).count()).sum());
    for piece in pieces {
        for (net, x) in piece.terminals(top) {
            side.entry(net).or_default().push(End { x, role: piece.role, place: piece.place });
        }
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
    let mut widths = BTreeMap::new();
    for group in rows.iter().flat_map(|row| row.chunk_by(same)) {
        let width = widths.entry(key(&group[0])).or_insert(0);
        *width = span(group).max(*width);
    }
    let mut middles = BTreeMap::new();
    let mut start = 0;
    for (column, width) in widths {
        middles.insert(column, start + width / 2);
        start += width + 2 * GRID;
    }
    for group in rows.iter_mut().flat_map(|row| row.chunk_by_mut(same)) {
        pack(group, (middles[&key(&group[0])] - span(group) / 2).div_euclid(GRID) * GRID);
    }
}

/// Packs each column of a row from where it began.
fn pack_columns(row: &mut [Piece]) {
    let mut starts: HashMap<Option<usize>, i32> = HashMap::default();
    for piece in row.iter() {
        let start = starts.entry(piece.place).or_insert(piece.x);
        *start = piece.x.min(*start);
    }
    for group in row.chunk_by_mut(|a, b| a.place == b.place) {
        pack(group, starts.remove(&group[0].place).unwrap_or(0));
    }
}

fn crossings(rows: &[Vec<Piece>]) -> usize {
    let mut crossed = 0;
    for index in 1..rows.len() {
        let gap = Gap::of(rows, index, true);
        // A net with many ends crosses much the same wires in any order.
        let ends =
            rows[index].iter().flat_map(|piece| piece.terminals(true)).filter(|(net, _)| gap.near[net].len() <= 2);
        let mut wires: Vec<[i32; 2]> = ends.filter_map(|(net, x)| Some([gap.far_ends(net).first()?.x, x])).collect();
        wires.sort_unstable();
        let mut seen: Vec<i32> = Vec::new();
        for [_, x] in wires {
            let at = seen.partition_point(|&other| other <= x);
            crossed += seen.len() - at;
            seen.insert(at, x);
        }
    }
    crossed
}

fn sort_gate_inputs(rows: &mut [Vec<Piece>], index: usize) {
    if rows[index].iter().all(|piece| piece.role != Role::Gate) {
        return;
    }
    let gap = Gap::of(rows, index, true);
    let source = |net: Net| match gap.far_ends(net).first() {
        Some(end) => end.x,
        None => gap.near[&net].iter().map(|end| end.x).sum::<i32>() / gap.near[&net].len() as i32,
    };
    for gate in rows[index].iter_mut().filter(|piece| piece.role == Role::Gate) {
        gate.sort_inputs(source);
    }
}

/// The mean place of what `piece` is wired to across `gap`, in sixteenths of a pixel.
fn pull(piece: &Piece, gap: &Gap) -> i32 {
    let mut sum = 0.0;
    let mut total_weight = 0.0;
    for (net, _) in piece.terminals(gap.is_above) {
        let ends = gap.far_ends(net);
        for end in ends {
            // A net with many ends says little about where any one belongs.
            let weight = 1.0 / (ends.len() * gap.near[&net].len()).pow(3) as f64;
            sum += f64::from(end.x) * weight;
            total_weight += weight;
        }
    }
    if total_weight > 0.0 { (16.0 * sum / total_weight) as i32 } else { 16 * piece.x + 8 * piece.figure.size.0 }
}

/// The cheapest arrangement so far.
struct Best {
    cost: i64,
    rows: Vec<Vec<Piece>>,
}

impl Best {
    const NONE: Best = Best { cost: i64::MAX, rows: Vec::new() };
}

/// The arrangements that sweeps downward began from.
#[derive(Default)]
struct History(Vec<Vec<Piece>>);

impl History {
    /// Notes `rows`, and says whether they were seen before, in which case more sweeps can find nothing new.
    fn repeats(&mut self, rows: &[Vec<Piece>]) -> bool {
        let pieces = rows.concat();
        let is_known = self.0.iter().any(|known| known.iter().zip(&pieces).all(|(old, new)| old.stands_like(new)));
        self.0.push(pieces);
        is_known
    }
}

/// Sorts each row by the mean place of what it is wired to, down and up in turn, and keeps the best.
pub(super) fn order(rows: &mut Vec<Vec<Piece>>, has_columns: bool) {
    let last = rows.len() - 1;
    // High bits stand on the left. Without columns, only ports have a place.
    let fixed = |piece: &Piece| {
        let side = if has_columns { 0 } else { piece.side };
        (side, Reverse(piece.place.filter(|_| has_columns || piece.role != Role::Passage)))
    };
    for row in rows.iter_mut() {
        row.sort_by_key(fixed);
    }
    pack_all(rows, has_columns);
    let mut best = Best::NONE;
    let mut history = History::default();
    for sweep in 0..SWEEPS {
        let down = sweep % 2 == 0;
        if down && history.repeats(rows) {
            break;
        }
        for index in (1..=last).map(|step| if down { step } else { last - step }) {
            let gap = Gap::of(rows, index, down);
            rows[index].sort_by_cached_key(|piece| (fixed(piece), pull(piece, &gap)));
            if has_columns {
                pack_columns(&mut rows[index]);
            } else {
                settle(rows, index, &[down], false);
            }
            sort_gate_inputs(rows, index);
        }
        for index in 1..=last {
            sort_gate_inputs(rows, index);
        }
        let cost = crossings(rows) as i64;
        if cost < best.cost {
            best = Best { cost, rows: rows.clone() };
        }
    }
    *rows = best.rows;
}

/// How much a bend shows on a wire of such a piece.
fn stiffness(role: Role) -> i64 {
    match role {
        Role::Passage | Role::Chain => 6,
        Role::Gate | Role::Block => 3,
        Role::Input | Role::Output | Role::Fixed => 1,
    }
}

/// Where `piece` would have its row start, if it stands `offset` along it.
fn wishes(piece: &Piece, offset: i32, gaps: &[Gap], has_columns: bool) -> Vec<Wish> {
    let mut wishes = vec![Wish { shift: piece.x - offset, weight: 1 }];
    for gap in gaps {
        for (net, x) in piece.terminals(gap.is_above) {
            let ends = gap.far_ends(net);
            let wires = (ends.len() * gap.near[&net].len()) as i64;
            // A single input that also passes the next row lines up with that wire.
            let passes = piece.side != 0 && ends.iter().any(|end| end.role == Role::Passage);
            let counts =
                |end: &&End| if passes { end.role == Role::Passage } else { !has_columns || end.place == piece.place };
            for end in ends.iter().filter(counts) {
                let weight = 2 + 1200 * stiffness(end.role) * stiffness(piece.role) / wires;
                wishes.push(Wish { shift: end.x - (x - piece.x) - offset, weight });
            }
        }
    }
    wishes
}

fn weighted_median(wishes: &mut [Wish]) -> i32 {
    wishes.sort_unstable();
    let total: i64 = wishes.iter().map(|wish| wish.weight).sum();
    let mut passed = 0;
    for wish in wishes {
        passed += wish.weight;
        if 2 * passed >= total {
            return wish.shift;
        }
    }
    0
}

/// Moves the pieces of one row, in their order, as near as can be to straight under or over what they are wired to.
/// Neighbours that would collide are pooled, and a pool goes to the weighted median of its wishes.
fn settle(rows: &mut [Vec<Piece>], index: usize, sides: &[bool], has_columns: bool) {
    let gaps: Vec<Gap> = sides.iter().map(|&is_above| Gap::of(rows, index, is_above)).collect();
    let row = &mut rows[index];
    let mut offsets: Vec<i32> = Vec::new();
    let mut pools: Vec<Pool> = Vec::new();
    for (at, piece) in row.iter().enumerate() {
        offsets.push(if at == 0 { 0 } else { offsets[at - 1] + pitch(&row[at - 1], piece) });
        let mut wishes = wishes(piece, offsets[at], &gaps, has_columns);
        let mut first = at;
        let mut shift = weighted_median(&mut wishes);
        while let Some(left) = pools.pop_if(|pool| pool.shift > shift) {
            first = left.first;
            wishes.extend(left.wishes);
            shift = weighted_median(&mut wishes);
        }
        pools.push(Pool { first, shift, wishes });
    }
    for (at, piece) in row.iter_mut().enumerate() {
        let pool = &pools[pools.partition_point(|pool| pool.first <= at) - 1];
        piece.x = pool.shift + offsets[at];
    }
}

/// How far wires run sideways, with a price on each bend and crossing.
fn detours(rows: &[Vec<Piece>]) -> i64 {
    let mut cost = i64::from(4 * GRID) * crossings(rows) as i64;
    for index in 1..rows.len() {
        let Gap { near, far: mut all, .. } = Gap::of(rows, index, true);
        for (net, ends) in near {
            all.entry(net).or_default().extend(ends);
        }
        for ends in all.values() {
            let places = ends.iter().map(|end| end.x);
            let length = places.clone().max().unwrap_or(0) - places.min().unwrap_or(0);
            if length > 0 {
                cost += i64::from(length + 6 * GRID);
            }
        }
    }
    cost
}

/// Straightens the wires, and gives their [`detours`].
pub(super) fn align(rows: &mut Vec<Vec<Piece>>, has_columns: bool) -> i64 {
    let last = rows.len() - 1;
    let mut best = Best::NONE;
    pack_all(rows, has_columns);
    let mut history = History::default();
    for sweep in 0..SWEEPS {
        let down = sweep % 2 == 0;
        if down && history.repeats(rows) {
            break;
        }
        for step in 1..=last {
            settle(rows, if down { step } else { last - step }, &[down], has_columns);
        }
        let mut balanced = rows.clone();
        for index in (0..=last).chain((0..=last).rev()) {
            settle(&mut balanced, index, &[true, false], has_columns);
            sort_gate_inputs(&mut balanced, index);
        }
        let cost = detours(&balanced);
        if cost < best.cost {
            best = Best { cost, rows: balanced };
        }
    }
    *rows = best.rows;
    let start = rows.iter().flatten().map(|piece| piece.x).min().unwrap_or(0);
    for piece in rows.iter_mut().flatten() {
        piece.x -= start;
    }
    best.cost
}
