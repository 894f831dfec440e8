//! The bit-parallel simulator: a circuit compiled to a flat program, run on a block of vectors at a time.

mod compile;
mod cpu;
mod kernel;
mod register;
mod stimulus;
pub(crate) mod timed;

use std::ops::Range;

use rayon::prelude::*;

use crate::diagnostic::Result;
use crate::logic::{Lit, Logic};
use crate::netlist::Netlist;

pub(crate) use cpu::InstructionSet;
pub(crate) use kernel::{Block, LANES, WORDS};
use kernel::{Held, Step, Tally};
pub(crate) use stimulus::{Listed, Stimulus};

/// Computes some literals of a [`Logic`] from its inputs, which go in the first slots.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    steps: Vec<Step>,
    inputs: usize,
    slots: usize,
    results: Vec<Held>,
    pub instructions: InstructionSet,
}

/// A program with memory to run in.
pub(crate) struct Machine<'a> {
    program: &'a Program,
    slots: Vec<Block>,
}

impl Program {
    pub fn machine(&self) -> Machine<'_> {
        Machine { program: self, slots: vec![Block::ZERO; self.slots] }
    }

    pub fn steps(&self) -> usize {
        self.steps.len()
    }
}

impl Machine<'_> {
    /// Running overwrites these.
    pub fn inputs(&mut self) -> &mut [Block] {
        &mut self.slots[..self.program.inputs]
    }

    pub fn run(&mut self) {
        self.program.instructions.apply(kernel::Execute(&self.program.steps, &mut self.slots));
    }

    /// Runs block `index` of `stimulus`, and says how many of its lanes hold a vector.
    pub fn run_on(&mut self, stimulus: &Stimulus, index: u64) -> usize {
        stimulus.fill(self.program.instructions, index, self.inputs());
        self.run();
        stimulus.lanes(index)
    }

    #[inline(always)]
    pub fn result(&self, index: usize) -> Block {
        let Held { slot, inverted } = self.program.results[index];
        self.slots[slot as usize].invert_if(inverted)
    }

    /// Runs `blocks` of `stimulus`, and gives how many vectors they hold and how often each result was 1.
    pub fn count(&mut self, stimulus: &Stimulus, blocks: Range<u64>) -> (u64, Vec<u64>) {
        let results = &self.program.results[..];
        let mut vectors = 0;
        let mut tallies = vec![Tally::default(); results.len()];
        for block in blocks {
            let lanes = self.run_on(stimulus, block);
            self.program.instructions.apply(kernel::Count {
                results,
                slots: &self.slots,
                lanes,
                tallies: &mut tallies,
            });
            vectors += lanes as u64;
        }
        let ones = tallies
            .iter()
            .zip(results)
            .map(|(tally, held)| if held.inverted { vectors - tally.total() } else { tally.total() });
        (vectors, ones.collect())
    }
}

/// A loop-free circuit's outputs as a program. Result `i` says where output bit `i` is 1.
#[derive(Clone, Debug)]
pub(crate) struct Outputs {
    pub program: Program,
    /// For each output bit that can be x, the result that says where it is.
    pub unknown: Vec<Option<usize>>,
}

impl Outputs {
    pub fn of(netlist: &Netlist) -> Result<Outputs> {
        let (mut logic, rails) = Logic::of(netlist)?;
        let rails: Vec<_> = netlist.output_nets().map(|net| rails[net.index()]).collect();
        let mut results: Vec<Lit> = rails.iter().map(|rail| logic.and(rail.value, !rail.unknown)).collect();
        let unknown = rails.iter().map(|rail| {
            (rail.unknown != Lit::FALSE).then(|| {
                results.push(rail.unknown);
                results.len() - 1
            })
        });
        let unknown = unknown.collect();
        Ok(Outputs { program: Program::new(&logic, &results), unknown })
    }
}

/// Shares `0..blocks` among the threads in stretches of about `grain` blocks, and merges what they give.
pub(crate) fn in_parallel<T: Send>(
    blocks: u64,
    grain: u64,
    work: impl Fn(Range<u64>) -> T + Sync,
    merge: impl Fn(T, T) -> T + Sync + Send,
) -> T {
    let stretch = |index: u64| work(index * grain..((index + 1) * grain).min(blocks));
    if blocks <= grain {
        return stretch(0);
    }
    (0..blocks.div_ceil(grain)).into_par_iter().map(stretch).reduce_with(merge).unwrap_or_else(|| work(0..0))
}

/// How many blocks make a stretch of a few milliseconds, when each takes this many steps.
pub(crate) fn grain_for(steps: usize) -> u64 {
    (1_000_000 / (steps as u64 + 1)).max(8)
}
