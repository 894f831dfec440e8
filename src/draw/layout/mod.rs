//! A layered layout: pieces stand in rows, and wires run in the channels between the rows.
//!
//! A wire that passes a row, down or back up, takes a place in it like a piece with no width.

mod channel;
mod rank;
mod spread;

use foldhash::HashMap;
use indexmap::IndexMap;

use super::figure::{Figure, GRID, Terminal};
use crate::netlist::Net;

/// How often wires may pass rows in all.
const PASSAGES: usize = 40_000;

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
    pub figure: Figure,
    /// For a bit of a bus, which; for any other piece, the column that it is kept in, if any.
    pub place: Option<usize>,
    /// Below zero to keep to the left end of its row, and above zero to keep to the right.
    pub side: i8,
    pub x: i32,
}

impl Piece {
    pub fn new(role: Role, figure: Figure) -> Piece {
        Piece { role, figure, place: None, side: 0, x: 0 }
    }

    fn terminals(&self, top: bool) -> impl Iterator<Item = Terminal> + Clone {
        (if top { &self.figure.tops } else { &self.figure.bottoms }).iter().map(|&(net, at)| (net, self.x + at))
    }

    /// Hands a gate's inputs to its pins in the order of `key`.
    fn sort_inputs(&mut self, key: impl Fn(Net) -> i32) {
        let mut nets: Vec<Net> = self.figure.tops.iter().map(|&(net, _)| net).collect();
        nets.sort_by_key(|&net| key(net));
        for (at, net) in nets.into_iter().enumerate() {
            (self.figure.tops[at].0, self.figure.symbols[0].pins[at].net) = (net, net);
        }
    }
}

/// One figure of them all, whose terminals are those of its inputs and outputs. Nothing if it is too tangled.
pub(super) fn arrange(mut pieces: Vec<Piece>, turned: bool) -> Option<Figure> {
    let sources: HashMap<Net, usize> = pieces
        .iter()
        .enumerate()
        .flat_map(|(at, piece)| piece.terminals(false).map(move |(net, _)| (net, at)))
        .collect();
    // For each piece, the pieces that drive its inputs.
    let drivers: Vec<Vec<usize>> =
        pieces.iter().map(|piece| piece.terminals(true).map(|(net, _)| sources[&net]).collect()).collect();
    let ranks = rank::rows(&pieces, &drivers, turned);
    let has_columns = rank::columns(&mut pieces, &drivers, &ranks);
    let mut rows: Vec<Vec<Piece>> = vec![Vec::new(); ranks.iter().max().map_or(1, |last| last + 1)];
    let mut passed: IndexMap<Net, std::ops::Range<usize>> = IndexMap::new();
    for (net, row) in
        pieces.iter().zip(&ranks).flat_map(|(piece, &row)| piece.terminals(true).map(move |(net, _)| (net, row)))
    {
        let below_source = ranks[sources[&net]] + 1;
        let range = passed.entry(net).or_insert(below_source..below_source);
        *range = range.start.min(row)..range.end.max(row);
    }
    if passed.values().map(ExactSizeIterator::len).sum::<usize>() > PASSAGES {
        return None;
    }
    let passages = passed.into_iter().flat_map(|(net, range)| range.map(move |row| (net, row))).map(|(net, row)| {
        let figure = Figure { tops: vec![(net, 0)], bottoms: vec![(net, 0)], ..Figure::default() };
        (Piece { place: pieces[sources[&net]].place, ..Piece::new(Role::Passage, figure) }, row)
    });
    let passages: Vec<(Piece, usize)> = passages.collect();
    pieces.into_iter().zip(ranks).chain(passages).for_each(|(piece, row)| rows[row].push(piece));
    // Single ports may stand beside the highest bits of the buses instead, if that saves enough wire.
    let mut variants = vec![rows];
    for end in [0, variants[0].len() - 1].into_iter().filter(|_| !has_columns) {
        let highest = variants[0][end].iter().filter_map(|piece| piece.place).max();
        let is_single = |piece: &Piece| piece.side.abs() == 1 && piece.figure.size.0 > 0;
        for mut rows in variants.clone().into_iter().filter(|rows| rows[end].iter().any(is_single)) {
            rows[end]
                .iter_mut()
                .filter(|piece| is_single(piece))
                .for_each(|piece| (piece.side, piece.place) = (0, highest));
            variants.push(rows);
        }
    }
    let placed = variants.into_iter().zip([100, 106, 106, 112]).map(|(mut rows, handicap)| {
        spread::order(&mut rows, has_columns);
        (handicap * spread::align(&mut rows, has_columns), rows)
    });
    placed.min_by_key(|(detours, _)| *detours).map(|(_, rows)| assemble(&rows))
}

fn assemble(rows: &[Vec<Piece>]) -> Figure {
    let (mut whole, mut y) = (Figure::default(), 0);
    let side =
        |row: &[Piece], top: bool| -> Vec<Terminal> { row.iter().flat_map(|piece| piece.terminals(top)).collect() };
    for (index, row) in rows.iter().enumerate() {
        let (height, below) = (
            row.iter().map(|piece| piece.figure.size.1).max().unwrap_or(0),
            rows.get(index + 1).map_or(Vec::new(), |row| side(row, true)),
        );
        for piece in row {
            let slack = height - piece.figure.size.1;
            let top = y + match piece.role {
                Role::Input | Role::Fixed if slack < height => slack,
                Role::Input | Role::Output => 0,
                _ => slack / 2 / GRID * GRID,
            };
            whole.place(&piece.figure, (piece.x, top));
            piece.terminals(true).for_each(|(net, x)| whole.wire(net, &[(x, y), (x, top)]));
            piece
                .terminals(false)
                .for_each(|(net, x)| whole.wire(net, &[(x, top + piece.figure.size.1), (x, y + height)]));
            whole.size.0 = whole.size.0.max(piece.x + piece.figure.size.0);
        }
        y += height;
        if index + 1 < rows.len() {
            y += channel::route(&mut whole, y, &side(row, false), &below);
        }
    }
    let ends = |role: Role| {
        rows.iter()
            .flatten()
            .filter(move |piece| piece.role == role)
            .flat_map(move |piece| piece.terminals(role == Role::Output))
    };
    Figure {
        size: (whole.size.0, y),
        tops: ends(Role::Input).collect(),
        bottoms: ends(Role::Output).collect(),
        ..whole
    }
}
