//! Telling a loop that never settles from a circuit that is only slow.
//!
//! With fixed inputs a simulation is a function of its state, so it runs for ever exactly when a state comes round
//! again. Brent's method finds that with one saved state, which is renewed at doubling intervals.

use std::hash::BuildHasher;

use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::{Net, Netlist};
use crate::number::Trit;

use super::agenda::Waiting;

/// Most runs are over before the first state is saved.
const FIRST_INTERVAL: u64 = 32;
/// Independent loops can take longer to repeat together than anyone will wait. After this many changes, a net in a
/// loop that has flipped more often than the circuit has gates is taken to oscillate.
const PATIENCE: u64 = 20_000_000;

struct Saved {
    hash: u64,
    time: u64,
    values: Vec<Trit>,
    waiting: Vec<Waiting>,
}

pub(super) struct Watch {
    /// Of all values, kept up to date change by change.
    hash: u64,
    saved: Option<Saved>,
    /// For each net, its changes since the state was saved.
    flips: Vec<u32>,
    changes: u64,
    steps: u64,
    interval: u64,
}

impl Watch {
    pub fn new(netlist: &Netlist) -> Watch {
        let flips = vec![0; netlist.net_count()];
        Watch { hash: 0, saved: None, flips, changes: 0, steps: 0, interval: FIRST_INTERVAL }
    }

    /// Forgets the past, because the inputs change.
    pub fn restart(&mut self) {
        self.saved = None;
        self.changes = 0;
        self.steps = 0;
        self.interval = FIRST_INTERVAL;
    }

    pub fn note(&mut self, net: Net, from: Trit, to: Trit) {
        let key = |value: Trit| foldhash::quality::FixedState::default().hash_one((net, value));
        self.hash ^= key(from) ^ key(to);
        self.flips[net.index()] = self.flips[net.index()].saturating_add(1);
        self.changes += 1;
    }

    /// Fails if the simulation has been in this state before.
    pub fn step(
        &mut self,
        netlist: &Netlist,
        now: u64,
        values: &[Trit],
        waiting: impl Fn() -> Vec<Waiting>,
    ) -> Result<()> {
        let waiting = || {
            let mut list = waiting();
            list.sort_unstable_by_key(|change| (change.net, change.time_to_go, change.value as u8));
            list.dedup();
            list
        };
        if let Some(saved) = &self.saved
            && saved.hash == self.hash
            && saved.values == values
            && saved.waiting == waiting()
            && self.restless(netlist, 1).next().is_some()
        {
            let period = match now - saved.time {
                0 => "within one instant".into(),
                time => format!("every {}", words::count(time, "time unit")),
            };
            return Err(self.report(netlist, 1, &format!("repeats itself {period}")));
        }
        self.steps += 1;
        if self.steps == self.interval {
            let often = netlist.gates().len() as u32 + 1000;
            if self.changes > PATIENCE && self.saved.is_some() && self.restless(netlist, often).next().is_some() {
                return Err(self.report(netlist, often, "keeps changing"));
            }
            self.saved = Some(Saved { hash: self.hash, time: now, values: values.to_vec(), waiting: waiting() });
            self.flips.fill(0);
            self.steps = 0;
            self.interval *= 2;
        }
        Ok(())
    }

    /// The nets of loops that have changed at least this often since the state was saved.
    fn restless(&self, netlist: &Netlist, flips: u32) -> impl Iterator<Item = Net> {
        let nets = netlist.loops.iter().cloned().flatten().map(|gate| netlist.gate(gate).output());
        nets.filter(move |net| self.flips[net.index()] >= flips)
    }

    fn report(&self, netlist: &Netlist, flips: u32, behaviour: &str) -> Diagnostic {
        let names = words::list(self.restless(netlist, flips).map(|net| netlist.net_name(net)));
        let error = Diagnostic::new(format!("the circuit never settles: the loop through {names} {behaviour}"));
        let gates = self.restless(netlist, flips).filter_map(|net| netlist.driver(net)).take(4);
        gates.fold(error, |error, gate| error.label(gate.stamp().span, "oscillates")).located(&netlist.sources)
    }
}
