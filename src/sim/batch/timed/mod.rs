//! Timing-true simulation of a block of vectors at once.
//!
//! In a loop-free circuit each vector starts from the settled state of the one before, which depends on that vector
//! alone. So every lane can go from its neighbour's inputs to its own, independently.

mod waves;

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use super::{Block, InstructionSet, LANES, Stimulus, WORDS, grain_for, in_parallel};
use crate::netlist::{Delay, Net, Netlist};
use crate::number::Trit;
use crate::sim::{Change, Delays, Simulator};
use waves::Waves;

/// How many vectors settled after each time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settle(pub BTreeMap<u64, u64>);

impl Settle {
    fn add(&mut self, time: u64, vectors: u64) {
        if vectors > 0 {
            *self.0.entry(time).or_default() += vectors;
        }
    }

    pub fn per_vector(&self, count: u64) -> f64 {
        count as f64 / self.0.values().sum::<u64>().max(1) as f64
    }

    pub fn mean(&self) -> f64 {
        let total: u128 = self.0.iter().map(|(&time, &vectors)| u128::from(time) * u128::from(vectors)).sum();
        total as f64 / self.0.values().sum::<u64>().max(1) as f64
    }

    pub fn max(&self) -> u64 {
        self.0.keys().next_back().copied().unwrap_or(0)
    }
}

impl Serialize for Settle {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_json::json!({ "mean": self.mean(), "max": self.max(), "histogram": self.0 }).serialize(serializer)
    }
}

/// What the gates did, from the second vector on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Activity {
    pub transitions: u64,
    /// The transitions beyond the one, or none, that a net needed.
    pub glitches: u64,
    pub settle: Settle,
}

impl Activity {
    fn merge(mut self, other: Activity) -> Activity {
        other.settle.0.into_iter().for_each(|(time, vectors)| self.settle.add(time, vectors));
        Activity { transitions: self.transitions + other.transitions, glitches: self.glitches + other.glitches, ..self }
    }
}

/// Runs stimuli one after another on a circuit that must have no loop.
pub(crate) struct Timed<'a> {
    netlist: &'a Netlist,
    delays: (Delays, Vec<Delay>),
    instructions: InstructionSet,
    /// Whether x can get in, which lanes cannot hold.
    pub has_unknowns: bool,
    /// The last vector so far.
    last: Option<Vec<bool>>,
    pub activity: Activity,
}

impl<'a> Timed<'a> {
    pub fn new(netlist: &'a Netlist, delays: &Delays, instructions: InstructionSet) -> Timed<'a> {
        let has_unknowns =
            netlist.gates().flat_map(|gate| gate.inputs()).any(|&net| net == Net::X || netlist.is_undriven(net));
        Timed {
            netlist,
            delays: (delays.clone(), delays.of(netlist)),
            instructions,
            has_unknowns,
            last: None,
            activity: Activity::default(),
        }
    }

    pub fn run(&mut self, stimulus: &Stimulus, progress: &(dyn Fn(u64) + Sync)) {
        let work = |blocks: Range<u64>| self.stretch(stimulus, blocks, progress, &mut []);
        let more = in_parallel(stimulus.blocks(), grain_for(20 * self.netlist.gates().len()), work, Activity::merge);
        self.activity = std::mem::take(&mut self.activity).merge(more);
        self.last = Some(self.last_of(stimulus, stimulus.blocks() - 1));
    }

    /// The settle time of each vector of one block, which follows the vector `last`.
    pub fn settle_times(&mut self, block: &Stimulus, last: Vec<bool>) -> Vec<u64> {
        let mut times = vec![0; LANES];
        self.last = Some(last);
        self.stretch(block, 0..1, &|_| {}, &mut times);
        times
    }

    fn last_of(&self, stimulus: &Stimulus, block: u64) -> Vec<bool> {
        let mut inputs = vec![Block::ZERO; self.netlist.input_bits()];
        stimulus.fill(self.instructions, block, &mut inputs);
        inputs.iter().map(|input| input.lane(stimulus.lanes(block) - 1)).collect()
    }

    /// `times`, unless it is empty, gets the settle time of each lane.
    fn stretch(
        &self,
        stimulus: &Stimulus,
        blocks: Range<u64>,
        progress: &(dyn Fn(u64) + Sync),
        times: &mut [u64],
    ) -> Activity {
        let mut last =
            blocks.start.checked_sub(1).map(|block| self.last_of(stimulus, block)).or_else(|| self.last.clone());
        let mut after = vec![Block::ZERO; self.netlist.input_bits()];
        let mut activity = Activity::default();
        let mut waves = Waves::new(self.netlist, &self.delays.1);
        for block in blocks {
            stimulus.fill(self.instructions, block, &mut after);
            // Lanes that hold no vector, and that of the very first, go from their inputs to the same.
            let counted = usize::from(last.is_none())..stimulus.lanes(block);
            let used = Block::first(counted.end).and(&Block::first(counted.start).invert_if(true));
            let neighbours = after.iter().enumerate().map(|(input, own)| {
                let carried = u64::from(last.as_ref().is_some_and(|last| last[input]));
                let moved = Block::from_fn(|at| {
                    own.0[at] << 1 | if at == 0 { carried } else { own.0[(at + WORDS - 1) % WORDS] >> 63 }
                });
                Block::from_fn(|at| own.0[at] ^ (own.0[at] ^ moved.0[at]) & used.0[at])
            });
            let before: Vec<Block> = neighbours.collect();
            let lanes = (!self.has_unknowns)
                .then(|| waves.change(self.instructions, &before, &after, counted.len(), times))
                .flatten();
            activity =
                activity.merge(lanes.unwrap_or_else(|| self.one_by_one(&before, &after, counted.clone(), times)));
            last = Some(after.iter().map(|input| input.lane(LANES - 1)).collect());
            progress(counted.end as u64);
        }
        activity
    }

    /// The same figures from the event-driven simulator.
    fn one_by_one(&self, before: &[Block], after: &[Block], lanes: Range<usize>, times: &mut [u64]) -> Activity {
        let mut simulator = Simulator::with_delays(self.netlist, &self.delays.0);
        let mut activity = Activity::default();
        let vector = |inputs: &[Block], lane: usize| -> Vec<Trit> {
            inputs.iter().map(|input| input.lane(lane).into()).collect()
        };
        let first_gate = self.netlist.first_gate_net();
        simulator.set_all(&vector(before, lanes.start));
        // Only a loop can fail to settle.
        _ = simulator.settle();
        for lane in lanes {
            let start = simulator.values()[first_gate..].to_vec();
            let mut transitions = 0;
            simulator.set_all(&vector(after, lane));
            let time =
                simulator.settle_with(|change: Change| transitions += u64::from(change.net.index() >= first_gate));
            let time = time.unwrap_or_default();
            times.get_mut(lane).into_iter().for_each(|slot| *slot = time);
            activity.settle.add(time, 1);
            activity.transitions += transitions;
            activity.glitches += transitions
                - start.iter().zip(&simulator.values()[first_gate..]).filter(|(a, b)| a != b).count() as u64;
        }
        activity
    }
}
