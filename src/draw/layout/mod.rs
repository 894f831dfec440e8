//! A layered layout: pieces stand in rows, and wires run in the channels between the rows.
//!
//! A wire that passes a row, down or back up, takes a place in it like a piece with no width.

mod channel;
mod rank;
mod spread;

use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;
use indexmap::IndexMap;

use super::figure::{Figure, GRID, Terminal};
use crate::netlist::Net;

/// How often wires may pass rows in all.
const PASSAGES: usize = 40_000;
/// The price of each of the [`variants`], in percent: a port moves only if that saves enough wire.
const HANDICAPS: [i64; 4] = [100, 106, 106, 112];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Input,
    Output,
    Fixed,
    /// Its inputs may trade places.
    Gate,
    Block,
    Chain,
    Passage,
}

#[derive(Clone)]
pub(super) struct Piece {
    pub role: Role,
    /// Shared, since the search copies whole arrangements.
    pub figure: Rc<Figure>,
    /// For a bit of a bus, which; for any other piece, the column that it is kept in, if any.
    pub place: Option<usize>,
    /// Below zero to keep to the left end of its row, and above zero to keep to the right.
    pub side: i8,
    pub x: i32,
}

impl Piece {
    pub fn new(role: Role, figure: Figure) -> Piece {
        Piece { role, figure: Rc::new(figure), place: None, side: 0, x: 0 }
    }

    fn terminals(&self, top: bool) -> impl Iterator<Item = Terminal> + Clone {
        (if top { &self.figure.tops } else { &self.figure.bottoms }).iter().map(|&(net, at)| (net, self.x + at))
    }

    /// Whether both are one piece, in one place and wired alike.
    fn stands_like(&self, other: &Piece) -> bool {
        let is_same_gate = || self.role == Role::Gate && self.figure.bottoms == other.figure.bottoms;
        self.x == other.x
            && (Rc::ptr_eq(&self.figure, &other.figure) || (is_same_gate() && self.figure.tops == other.figure.tops))
    }

    /// Hands a gate's inputs to its pins in the order of `key`.
    fn sort_inputs(&mut self, key: impl Fn(Net) -> i32) {
        let mut nets: Vec<Net> = self.figure.tops.iter().map(|&(net, _)| net).collect();
        if nets.is_sorted_by_key(|&net| key(net)) {
            return;
        }
        nets.sort_by_key(|&net| key(net));
        let figure = Rc::make_mut(&mut self.figure);
        for (at, net) in nets.into_iter().enumerate() {
            figure.tops[at].0 = net;
            figure.symbols[0].pins[at].net = net;
        }
    }
}

/// One figure of them all, whose terminals are those of its inputs and outputs. Nothing if it is too tangled.
pub(super) fn arrange(mut pieces: Vec<Piece>, turned: bool) -> Option<Figure> {
    let mut sources: HashMap<Net, usize> = HashMap::default();
    for (at, piece) in pieces.iter().enumerate() {
        sources.extend(piece.terminals(false).map(|(net, _)| (net, at)));
    }
    // For each piece, the pieces that drive its inputs.
    let drivers: Vec<Vec<usize>> =
        pieces.iter().map(|piece| piece.terminals(true).map(|(net, _)| sources[&net]).collect()).collect();
    let ranks = rank::rows(&pieces, &drivers, turned);
    let has_columns = rank::columns(&mut pieces, &drivers, &ranks);
    let rows = into_rows(pieces, &ranks, &sources)?;

    let variants = if has_columns { vec![rows] } else { variants(rows) };
    let placed = variants.into_iter().zip(HANDICAPS).map(|(mut rows, handicap)| {
        spread::order(&mut rows, has_columns);
        let cost = handicap * spread::align(&mut rows, has_columns);
        (cost, rows)
    });
    let (_, best) = placed.min_by_key(|(cost, _)| *cost)?;
    Some(assemble(&best))
}

/// Each piece in the row of its rank, and then the passages, unless they are too many.
fn into_rows(pieces: Vec<Piece>, ranks: &[usize], sources: &HashMap<Net, usize>) -> Option<Vec<Vec<Piece>>> {
    let mut passed: IndexMap<Net, Range<usize>> = IndexMap::new();
    for (piece, &row) in pieces.iter().zip(ranks) {
        for (net, _) in piece.terminals(true) {
            let below_source = ranks[sources[&net]] + 1;
            let range = passed.entry(net).or_insert(below_source..below_source);
            *range = range.start.min(row)..range.end.max(row);
        }
    }
    if passed.values().map(ExactSizeIterator::len).sum::<usize>() > PASSAGES {
        return None;
    }
    let places: Vec<Option<usize>> = pieces.iter().map(|piece| piece.place).collect();
    let mut rows = vec![Vec::new(); ranks.iter().max().map_or(1, |last| last + 1)];
    for (piece, &row) in pieces.into_iter().zip(ranks) {
        rows[row].push(piece);
    }
    for (net, range) in passed {
        let figure = Figure { tops: vec![(net, 0)], bottoms: vec![(net, 0)], ..Figure::default() };
        let passage = Piece { place: places[sources[&net]], ..Piece::new(Role::Passage, figure) };
        for row in range {
            rows[row].push(passage.clone());
        }
    }
    Some(rows)
}

/// `rows`, and the same with single inputs, single outputs or both beside the highest bits of the buses.
fn variants(rows: Vec<Vec<Piece>>) -> Vec<Vec<Vec<Piece>>> {
    let is_single = |piece: &Piece| piece.side.abs() == 1 && piece.figure.size.0 > 0;
    let ends = [0, rows.len() - 1];
    let mut variants = vec![rows];
    for end in ends {
        let highest = variants[0][end].iter().filter_map(|piece| piece.place).max();
        for mut rows in variants.clone().into_iter().filter(|rows| rows[end].iter().any(is_single)) {
            for piece in rows[end].iter_mut().filter(|piece| is_single(piece)) {
                piece.side = 0;
                piece.place = highest;
            }
            variants.push(rows);
        }
    }
    variants
}

fn terminals(row: &[Piece], top: bool) -> Vec<Terminal> {
    row.iter().flat_map(|piece| piece.terminals(top)).collect()
}

fn assemble(rows: &[Vec<Piece>]) -> Figure {
    let mut whole = Figure::default();
    let mut y = 0;
    for (index, row) in rows.iter().enumerate() {
        let height = row.iter().map(|piece| piece.figure.size.1).max().unwrap_or(0);
        for piece in row {
            let slack = height - piece.figure.size.1;
            let top = y + match piece.role {
                Role::Input | Role::Fixed if slack < height => slack,
                Role::Input | Role::Output => 0,
                _ => slack / 2 / GRID * GRID,
            };
            whole.place(&piece.figure, (piece.x, top));
            for (net, x) in piece.terminals(true) {
                whole.wire(net, &[(x, y), (x, top)]);
            }
            for (net, x) in piece.terminals(false) {
                whole.wire(net, &[(x, top + piece.figure.size.1), (x, y + height)]);
            }
            whole.size.0 = whole.size.0.max(piece.x + piece.figure.size.0);
        }
        y += height;
        if let Some(below) = rows.get(index + 1) {
            y += channel::route(&mut whole, y, &terminals(row, false), &terminals(below, true));
        }
    }
    whole.size.1 = y;
    for piece in rows.iter().flatten() {
        match piece.role {
            Role::Input => whole.tops.extend(piece.terminals(false)),
            Role::Output => whole.bottoms.extend(piece.terminals(true)),
            _ => {}
        }
    }
    whole
}
