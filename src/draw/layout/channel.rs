//! Wiring the gap between two rows. Each net runs level along a track, with upright pieces to its terminals.

use indexmap::IndexMap;

use super::super::figure::{Figure, GRID, Terminal};
use crate::netlist::Net;

/// A level piece of wire, and the places where upright pieces leave it.
#[derive(Clone, Default)]
struct Run {
    ups: Vec<i32>,
    downs: Vec<i32>,
    /// The run that this one is joined to by an upright piece off the grid, and where.
    link: Option<(usize, i32)>,
    span: (i32, i32),
}

impl Run {
    fn measured(mut self) -> Run {
        let places = self.ups.iter().chain(&self.downs).copied().chain(self.link.map(|link| link.1));
        self.span = (places.clone().min().unwrap_or(0), places.max().unwrap_or(0));
        self
    }

    fn meets(&self, other: &Run) -> bool {
        self.span.0 <= other.span.1 && other.span.0 <= self.span.1
    }

    /// How many crossings it makes with a run on a lower track.
    fn crossings(&self, lower: &Run) -> i32 {
        let within =
            |places: &[i32], run: &Run| places.iter().filter(|x| (run.span.0..=run.span.1).contains(x)).count() as i32;
        within(&self.downs, lower) + within(&lower.ups, self)
    }

    /// Whether the two would run into each other, were it not the higher.
    fn must_be_above(&self, other: &Run) -> bool {
        self.ups.iter().any(|x| other.downs.contains(x))
    }
}

/// Draws the wires from `y` down, and gives the height that they take.
pub(super) fn route(figure: &mut Figure, y: i32, above: &[Terminal], below: &[Terminal]) -> i32 {
    let mut nets: IndexMap<Net, Run> = IndexMap::new();
    above.iter().for_each(|&(net, x)| nets.entry(net).or_default().ups.push(x));
    below.iter().for_each(|&(net, x)| nets.entry(net).or_default().downs.push(x));
    let runs =
        nets.into_iter().filter(|(_, run)| run.ups.len() + run.downs.len() > 1).map(|(net, run)| (net, run.measured()));
    let (straight, mut runs): (Vec<_>, Vec<_>) = runs.partition(|(_, run)| run.span.0 == run.span.1);
    let mut tracks: Vec<Option<i32>> = vec![None; runs.len()];
    let mut waiting: Vec<usize> = (0..runs.len()).collect();
    // For each run, the crossings that it saves by going next, and how many others must go first.
    let standing = |run: usize, other: usize, runs: &[(Net, Run)]| match (&runs[run].1, &runs[other].1) {
        (a, b) if run != other && a.meets(b) => (b.crossings(a) - a.crossings(b), i32::from(b.must_be_above(a))),
        _ => (0, 0),
    };
    let total = |run: usize, waiting: &[usize], runs: &[(Net, Run)]| {
        waiting
            .iter()
            .map(|&other| standing(run, other, runs))
            .fold((0, 0), |sum, term| (sum.0 + term.0, sum.1 + term.1))
    };
    let mut standings: Vec<(i32, i32)> = waiting.iter().map(|&run| total(run, &waiting, &runs)).collect();
    while !waiting.is_empty() {
        let free = waiting.iter().copied().filter(|&run| standings[run].1 == 0);
        let next = free.max_by_key(|&run| (standings[run].0, std::cmp::Reverse(run))).unwrap_or_else(|| {
            // Runs that wait for each other: one is cut in two, and its upper part, which waits for none, goes now.
            let whole = waiting.iter().copied().find(|&run| !runs[run].1.ups.is_empty()).unwrap_or(waiting[0]);
            let (net, run) = runs[whole].clone();
            let is_free = |x: &i32| runs.iter().all(|(_, run)| run.link.is_none_or(|link| link.1 != *x));
            let x = (0..)
                .map(|step| (run.span.0 + run.span.1).div_euclid(2 * GRID) * GRID + GRID / 2 - step * GRID)
                .find(is_free)
                .unwrap_or(0);
            runs[whole].1 = Run { ups: Vec::new(), link: Some((runs.len(), x)), ..run.clone() }.measured();
            runs.push((net, Run { downs: Vec::new(), link: Some((whole, x)), ..run }.measured()));
            waiting.push(runs.len() - 1);
            tracks.push(None);
            standings = (0..runs.len()).map(|run| total(run, &waiting, &runs)).collect();
            runs.len() - 1
        });
        let lowest = runs
            .iter()
            .zip(&tracks)
            .filter(|((_, run), _)| run.meets(&runs[next].1))
            .filter_map(|(_, track)| *track)
            .max();
        tracks[next] = Some(lowest.map_or(0, |track| track + 1));
        waiting.retain(|&run| run != next);
        for &run in &waiting {
            let (saved, blocked) = standing(run, next, &runs);
            standings[run] = (standings[run].0 - saved, standings[run].1 - blocked);
        }
    }
    let level = |run: usize| y + GRID * (1 + tracks[run].unwrap_or(0));
    let end = (0..runs.len()).map(level).max().unwrap_or(y + GRID) + GRID;
    straight.iter().for_each(|(net, run)| figure.wire(*net, &[(run.span.0, y), (run.span.0, end)]));
    for (index, (net, run)) in runs.iter().enumerate() {
        let own = level(index);
        figure.wire(*net, &[(run.span.0, own), (run.span.1, own)]);
        let ends = run.ups.iter().map(|&x| (x, y)).chain(run.downs.iter().map(|&x| (x, end)));
        ends.chain(run.link.filter(|link| link.0 < index).map(|(other, x)| (x, level(other))))
            .for_each(|(x, to)| figure.wire(*net, &[(x, own), (x, to)]));
    }
    end - y
}
