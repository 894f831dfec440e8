//! The event-driven simulator.
//!
//! At each instant it applies every change that is due, then evaluates each affected gate once. A result equal to
//! the gate's present output cancels its pending change; a different one is scheduled unless it is already pending.
//! Gates with no delay act within the instant, each after those that it reads.

mod agenda;
mod oscillation;
mod wiring;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::{Delay, Net, Netlist, Port};
use crate::number::{Bits, Trit};

use super::Delays;
use agenda::{Agenda, Waiting};
use oscillation::Watch;
use wiring::Wiring;

/// A net taking a new value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// When, counted from the first vector.
    pub time: u64,
    /// The net that changed.
    pub net: Net,
    /// What it was.
    pub from: Trit,
    /// What it is now.
    pub to: Trit,
}

impl Change {
    /// For each of one vector's changes, whether it is beyond the one, or none, that its net needed.
    pub(crate) fn glitches(changes: &[Change]) -> impl Iterator<Item = bool> {
        // For each net, its first value and the index of its last change.
        let mut histories: foldhash::HashMap<Net, (Trit, usize)> = Default::default();
        for (index, change) in changes.iter().enumerate() {
            histories.entry(change.net).or_insert((change.from, index)).1 = index;
        }
        changes.iter().enumerate().map(move |(index, change)| {
            let (first, last) = histories[&change.net];
            index != last || change.to == first
        })
    }
}

/// Runs a circuit event by event. Every net starts at x.
///
/// ```
/// use carrychain::{Recipe, Simulator};
///
/// let netlist = "twos:8".parse::<Recipe>()?.build()?;
/// let mut simulator = Simulator::new(&netlist);
/// for (port, value) in [("a", "41"), ("b", "27"), ("sub", "1")] {
///     simulator.set(port, value)?;
/// }
/// simulator.settle()?;
/// assert_eq!(simulator.get("s")?.to_u128(), Some(14));
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
pub struct Simulator<'a> {
    netlist: &'a Netlist,
    wiring: Wiring<'a>,
    values: Vec<Trit>,
    /// What the inputs become when the next run starts.
    staged: Vec<Trit>,
    delays: Vec<Delay>,
    /// Whether any gate can change with no delay.
    has_instant_gates: bool,
    /// Affected gates that may change within this instant, earliest in the netlist first.
    instant: BinaryHeap<Reverse<u32>>,
    is_instant: Vec<bool>,
    agenda: Agenda,
    /// Present only for a circuit with a loop.
    watch: Option<Watch>,
    now: u64,
}

impl<'a> Simulator<'a> {
    /// A simulator with the circuit's own delays if it gives any, else one unit per gate.
    pub fn new(netlist: &'a Netlist) -> Simulator<'a> {
        Simulator::with_delays(netlist, &Delays::Default)
    }

    /// A simulator with these delays.
    pub fn with_delays(netlist: &'a Netlist, delays: &Delays) -> Simulator<'a> {
        let delays = delays.of(netlist);
        let mut values = vec![Trit::X; netlist.net_count()];
        values[..Net::CONSTANTS].copy_from_slice(&Trit::ALL);
        let is_instant: Vec<bool> = delays.iter().map(|delay| delay.to(Trit::X) == 0).collect();
        let instant: BinaryHeap<_> =
            (0..delays.len() as u32).filter(|&g| is_instant[g as usize]).map(Reverse).collect();
        Simulator {
            netlist,
            wiring: Wiring::new(netlist),
            values,
            staged: vec![Trit::X; netlist.input_bits()],
            has_instant_gates: !instant.is_empty(),
            instant,
            is_instant,
            agenda: Agenda::new(&delays),
            delays,
            watch: (!netlist.loops.is_empty()).then(|| Watch::new(netlist)),
            now: 0,
        }
    }

    /// Gives an input a value, in any notation that [`Port::parse`] reads. It takes effect when the next run starts.
    pub fn set(&mut self, input: &str, value: &str) -> Result<()> {
        self.set_bits(input, &self.netlist.input(input)?.parse(value)?)
    }

    /// Gives an input a pattern, low bit first. It takes effect when the next run starts.
    pub fn set_bits(&mut self, input: &str, bits: &[Trit]) -> Result<()> {
        let port = self.netlist.input(input)?;
        if bits.len() != port.width() {
            let width = words::count(port.width(), "bit");
            return Err(Diagnostic::new(format!("port `{input}` has {width}, not {}", bits.len())));
        }
        self.staged[self.netlist.input_range(port)].copy_from_slice(bits);
        Ok(())
    }

    /// The present value of an output, or of any bus or net that [`Netlist::find`] knows.
    pub fn get(&self, name: &str) -> Result<Bits> {
        let nets = self.netlist.output(name).map(Port::nets).or_else(|error| self.netlist.find(name).ok_or(error))?;
        Ok(self.read(nets))
    }

    /// The present value of one net.
    pub fn value(&self, net: Net) -> Trit {
        self.values.get(net.index()).copied().unwrap_or(Trit::X)
    }

    /// When the next run starts: 0 at first, then one unit after the circuit settled or where a timed run ended.
    pub fn time(&self) -> u64 {
        self.now
    }

    /// Runs until nothing changes, and says how long after the start the last change came.
    /// The error names the nets of a loop that never settles.
    pub fn settle(&mut self) -> Result<u64> {
        self.settle_with(|_| {})
    }

    /// Like [`settle`](Simulator::settle), and shows each change to `observe`, those of the inputs too.
    pub fn settle_with(&mut self, observe: impl FnMut(Change)) -> Result<u64> {
        Ok(self.run(None, observe)?.unwrap_or_default())
    }

    /// Runs for `duration` units, up to and including the changes due at its end, and shows each change to `observe`.
    /// Says how long the circuit took to settle, if it did; if not, the next run carries on with what is pending.
    pub fn run_for(&mut self, duration: u64, observe: impl FnMut(Change)) -> Result<Option<u64>> {
        let end = self.now.checked_add(duration).filter(|&end| end < u64::MAX / 2);
        self.run(Some(end.ok_or_else(|| Diagnostic::new("the simulated time has passed 2^63"))?), observe)
    }

    /// Stages every input bit, in the netlist's order.
    pub(crate) fn set_all(&mut self, bits: &[Trit]) {
        self.staged.copy_from_slice(bits);
    }

    pub(crate) fn read(&self, nets: &[Net]) -> Bits {
        nets.iter().map(|net| self.values[net.index()]).collect()
    }

    /// The value of every net.
    pub(crate) fn values(&self) -> &[Trit] {
        &self.values
    }

    fn run(&mut self, end: Option<u64>, mut observe: impl FnMut(Change)) -> Result<Option<u64>> {
        let start = self.now;
        self.watch.iter_mut().for_each(Watch::restart);
        let mut due = self.agenda.spare();
        let inputs = self.staged.iter().zip(Net::CONSTANTS..).filter(|&(&bit, net)| self.values[net] != bit);
        due.extend(inputs.map(|(&bit, net)| (Net(net as u32), bit)));
        loop {
            self.apply(&due, &mut observe);
            if self.has_instant_gates {
                self.act_instantly(&mut observe)?;
            }
            let elapsed = self.now - start;
            // The gates wait for the next inputs, so that they are evaluated once in this instant too.
            if end == Some(self.now) {
                self.agenda.give_back(due);
                return Ok(self.agenda.is_at_rest(&self.wiring, &self.values).then_some(elapsed));
            }
            self.agenda.evaluate(&self.wiring, &self.values, &self.delays, self.now);
            self.watch_for_oscillation()?;
            match self.agenda.next_time(self.now) {
                Some(next) if end.is_none_or(|end| next <= end) => {
                    self.now = next;
                    self.agenda.take_due(&self.wiring, next, &mut due);
                }
                next => {
                    self.now = end.unwrap_or(self.now + 1);
                    self.agenda.give_back(due);
                    return Ok(next.is_none().then_some(elapsed));
                }
            }
        }
    }

    #[inline]
    fn apply(&mut self, changes: &[(Net, Trit)], observe: &mut impl FnMut(Change)) {
        if let Some(watch) = &mut self.watch {
            changes.iter().for_each(|&(net, to)| watch.note(net, self.values[net.index()], to));
        }
        for &(net, to) in changes {
            let from = std::mem::replace(&mut self.values[net.index()], to);
            observe(Change { time: self.now, net, from, to });
        }
        self.agenda.affect(&self.wiring, changes);
        if self.has_instant_gates {
            for &reader in changes.iter().flat_map(|&(net, _)| self.wiring.readers(net)) {
                let index = reader as usize;
                if self.delays[index].to(Trit::X) == 0 && !std::mem::replace(&mut self.is_instant[index], true) {
                    self.instant.push(Reverse(reader));
                }
            }
        }
    }

    fn act_instantly(&mut self, observe: &mut impl FnMut(Change)) -> Result<()> {
        while let Some(Reverse(gate)) = self.instant.pop() {
            self.is_instant[gate as usize] = false;
            let net = self.wiring.output(gate);
            let value = self.wiring.evaluate(gate, &self.values);
            if value != self.values[net.index()] && self.delays[gate as usize].to(value) == 0 {
                self.apply(&[(net, value)], observe);
                self.watch_for_oscillation()?;
            }
        }
        Ok(())
    }

    #[inline]
    fn watch_for_oscillation(&mut self) -> Result<()> {
        let Some(watch) = &mut self.watch else { return Ok(()) };
        let waiting = || {
            let nets = self.instant.iter().map(|&Reverse(gate)| self.wiring.output(gate));
            let instant = nets.map(|net| Waiting { net, time_to_go: 0, value: Trit::X });
            instant.chain(self.agenda.pending(&self.wiring, self.now)).collect()
        };
        watch.step(self.netlist, self.now, &self.values, waiting)
    }
}
