//! Settling on vector after vector, where only each one's outputs and settle time are wanted.
//!
//! Runs of vectors go through the timed lanes, which give exactly what the event-driven simulator would.
//! That simulator takes the rest: the first vector, any with an x and the one after it, and short runs.

use super::batch::timed::Timed;
use super::batch::{InstructionSet, LANES, Listed, Outputs, Stimulus};
use super::{Delays, Simulator};
use crate::netlist::Netlist;
use crate::number::Trit;

/// Fewer vectors than this are quicker one by one.
const SHORT: usize = 32;

/// Takes the input bits, the output bits and the settle time of a vector.
pub(crate) type Emit<'e, E> = &'e mut dyn FnMut(&[Trit], &[Trit], u64) -> Result<(), E>;

pub(crate) struct Stream<'a> {
    netlist: &'a Netlist,
    simulator: Simulator<'a>,
    timed: Timed<'a>,
    outputs: Outputs,
    /// The last vector given out, then those that wait.
    vectors: Vec<Trit>,
    bits: Vec<Trit>,
}

impl<'a> Stream<'a> {
    /// Nothing if lanes cannot run the circuit, or would not pay for so few vectors.
    pub fn new(netlist: &'a Netlist, delays: &Delays, vectors: u64) -> Option<Stream<'a>> {
        if vectors <= 4 * SHORT as u64 || netlist.input_bits() == 0 {
            return None;
        }
        let timed = Timed::new(netlist, delays, InstructionSet::best());
        let outputs = (!timed.has_unknowns).then(|| Outputs::of(netlist).ok())??;
        let simulator = Simulator::with_delays(netlist, delays);
        let vectors = vec![Trit::X; netlist.input_bits()];
        outputs.unknown.iter().all(Option::is_none).then_some(Stream {
            netlist,
            simulator,
            timed,
            outputs,
            vectors,
            bits: Vec::new(),
        })
    }

    pub fn push<E>(&mut self, inputs: &[Trit], emit: Emit<E>) -> Result<(), E> {
        let has_x = |bits: &[Trit]| bits.iter().fold(false, |any, &bit| any | (bit == Trit::X));
        let is_alone = has_x(inputs) || (self.vectors.len() == inputs.len() && has_x(&self.vectors));
        if is_alone {
            self.flush(emit)?;
        }
        self.vectors.extend_from_slice(inputs);
        if is_alone || self.vectors.len() > LANES * inputs.len() { self.flush(emit) } else { Ok(()) }
    }

    pub fn flush<E>(&mut self, emit: Emit<E>) -> Result<(), E> {
        let width = self.netlist.input_bits();
        let (last, waiting) = self.vectors.split_at(width);
        if waiting.len() < SHORT * width {
            self.one_by_one(emit)?;
        } else {
            let mut listed = Listed::default();
            waiting.chunks(width).for_each(|vector| listed.push(vector));
            let stimulus = Stimulus::Listed(listed);
            let mut machine = self.outputs.program.machine();
            machine.run_on(&stimulus, 0);
            let results: Vec<_> = (0..self.outputs.unknown.len()).map(|bit| machine.result(bit)).collect();
            let times = self.timed.settle_times(&stimulus, last.iter().map(|&bit| bit == Trit::One).collect());
            for (lane, (inputs, time)) in waiting.chunks(width).zip(times).enumerate() {
                self.bits.clear();
                self.bits.extend(results.iter().map(|result| Trit::from(result.lane(lane))));
                emit(inputs, &self.bits, time)?;
            }
        }
        self.vectors.drain(..self.vectors.len() - width);
        Ok(())
    }

    fn one_by_one<E>(&mut self, emit: Emit<E>) -> Result<(), E> {
        for (index, inputs) in self.vectors.chunks(self.netlist.input_bits()).enumerate() {
            self.simulator.set_all(inputs);
            let time = self.simulator.settle().unwrap_or_default();
            self.bits.clear();
            self.bits.extend(self.netlist.output_nets().map(|net| self.simulator.value(net)));
            if index > 0 {
                emit(inputs, &self.bits, time)?;
            }
        }
        Ok(())
    }
}
