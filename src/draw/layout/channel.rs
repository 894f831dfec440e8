//! Wiring the gap between two rows. Each net runs level along a track, with upright pieces to its terminals.

use std::cmp::Reverse;

use indexmap::IndexMap;

use super::super::figure::{Figure, GRID, Terminal};
use crate::netlist::Net;

/// An upright piece off the grid, which joins two runs of one net.
#[derive(Clone, Copy)]
struct Link {
    other_run: usize,
    x: i32,
}

/// A level piece of wire, and the places where upright pieces leave it.
#[derive(Clone)]
struct Run {
    net: Net,
    ups: Vec<i32>,
    downs: Vec<i32>,
    link: Option<Link>,
    left: i32,
    right: i32,
    track: Option<i32>,
}

impl Run {
    fn new(net: Net) -> Run {
        Run { net, ups: Vec::new(), downs: Vec::new(), link: None, left: 0, right: 0, track: None }
    }

    fn measured(mut self) -> Run {
        let places = self.ups.iter().chain(&self.downs).copied().chain(self.link.map(|link| link.x));
        self.left = places.clone().min().unwrap_or(0);
        self.right = places.max().unwrap_or(0);
        self
    }

    fn meets(&self, other: &Run) -> bool {
        self.left <= other.right && other.left <= self.right
    }

    /// How many crossings it makes with a run on a lower track.
    fn crossings(&self, lower: &Run) -> i32 {
        let within = |places: &[i32], run: &Run| places.iter().filter(|x| (run.left..=run.right).contains(x)).count();
        (within(&self.downs, lower) + within(&lower.ups, self)) as i32
    }

    /// Whether the two would run into each other, were it not the higher.
    fn must_be_above(&self, other: &Run) -> bool {
        self.ups.iter().any(|x| other.downs.contains(x))
    }
}

/// A run's claim to the next track.
#[derive(Clone, Copy, Default)]
struct Standing {
    /// The crossings that it saves by going next.
    saved: i32,
    /// How many others must go first.
    blockers: i32,
}

/// Runs on their way to tracks, from the top.
struct Tracks {
    runs: Vec<Run>,
    waiting: Vec<usize>,
}

impl Tracks {
    fn standing_against(&self, run: usize, other: usize) -> Standing {
        let [own, rival] = [&self.runs[run], &self.runs[other]];
        if run == other || !own.meets(rival) {
            return Standing::default();
        }
        Standing { saved: rival.crossings(own) - own.crossings(rival), blockers: i32::from(rival.must_be_above(own)) }
    }

    /// Of each run, against all that wait.
    fn standings(&self) -> Vec<Standing> {
        let mut standings = vec![Standing::default(); self.runs.len()];
        for (run, standing) in standings.iter_mut().enumerate() {
            for &other in &self.waiting {
                let Standing { saved, blockers } = self.standing_against(run, other);
                standing.saved += saved;
                standing.blockers += blockers;
            }
        }
        standings
    }

    /// Where runs wait for each other, cuts one in two, and gives its upper part, which waits for none.
    fn cut(&mut self) -> usize {
        let lower = self.waiting.iter().copied().find(|&run| !self.runs[run].ups.is_empty()).unwrap_or(self.waiting[0]);
        let upper = self.runs.len();
        let run = self.runs[lower].clone();
        let mut x = (run.left + run.right).div_euclid(2 * GRID) * GRID + GRID / 2;
        while self.runs.iter().any(|run| run.link.is_some_and(|link| link.x == x)) {
            x -= GRID;
        }
        self.runs[lower] = Run { ups: Vec::new(), link: Some(Link { other_run: upper, x }), ..run.clone() }.measured();
        self.runs.push(Run { downs: Vec::new(), link: Some(Link { other_run: lower, x }), ..run }.measured());
        self.waiting.push(upper);
        upper
    }

    fn assign(runs: Vec<Run>) -> Vec<Run> {
        let mut tracks = Tracks { waiting: (0..runs.len()).collect(), runs };
        let mut standings = tracks.standings();
        while !tracks.waiting.is_empty() {
            let free = tracks.waiting.iter().copied().filter(|&run| standings[run].blockers == 0);
            let next = match free.max_by_key(|&run| (standings[run].saved, Reverse(run))) {
                Some(run) => run,
                None => {
                    let upper = tracks.cut();
                    standings = tracks.standings();
                    upper
                }
            };
            let met = tracks.runs.iter().filter(|run| run.meets(&tracks.runs[next]));
            let lowest = met.filter_map(|run| run.track).max();
            tracks.runs[next].track = Some(lowest.map_or(0, |track| track + 1));
            tracks.waiting.retain(|&run| run != next);
            for &run in &tracks.waiting {
                let Standing { saved, blockers } = tracks.standing_against(run, next);
                standings[run].saved -= saved;
                standings[run].blockers -= blockers;
            }
        }
        tracks.runs
    }
}

/// Draws the wires from `y` down, and gives the height that they take.
pub(super) fn route(figure: &mut Figure, y: i32, above: &[Terminal], below: &[Terminal]) -> i32 {
    let mut nets: IndexMap<Net, Run> = IndexMap::new();
    for &(net, x) in above {
        nets.entry(net).or_insert_with(|| Run::new(net)).ups.push(x);
    }
    for &(net, x) in below {
        nets.entry(net).or_insert_with(|| Run::new(net)).downs.push(x);
    }
    let runs = nets.into_values().filter(|run| run.ups.len() + run.downs.len() > 1).map(Run::measured);
    let (straight, bent): (Vec<Run>, Vec<Run>) = runs.partition(|run| run.left == run.right);
    let runs = Tracks::assign(bent);

    let level = |run: &Run| y + GRID * (1 + run.track.unwrap_or(0));
    let end = runs.iter().map(level).max().unwrap_or(y + GRID) + GRID;
    for run in &straight {
        figure.wire(run.net, &[(run.left, y), (run.left, end)]);
    }
    for (index, run) in runs.iter().enumerate() {
        let own = level(run);
        figure.wire(run.net, &[(run.left, own), (run.right, own)]);
        for &x in &run.ups {
            figure.wire(run.net, &[(x, own), (x, y)]);
        }
        for &x in &run.downs {
            figure.wire(run.net, &[(x, own), (x, end)]);
        }
        if let Some(Link { other_run, x }) = run.link.filter(|link| link.other_run < index) {
            figure.wire(run.net, &[(x, own), (x, level(&runs[other_run]))]);
        }
    }
    end - y
}
