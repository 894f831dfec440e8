//! Running vectors one after another in time, as `sim` does.

use serde::Serialize;

use crate::diagnostic::{Diagnostic, Result, words};
use crate::format::vectors::VectorFile;
use crate::netlist::{Net, Netlist, Port};
use crate::number::{Bits, Trit, literal};
use crate::sim::stream::Stream;
use crate::sim::{Change, Delays, Simulator};

/// Says that `value` is decimal, if `port` takes it so though it looks binary.
pub(crate) fn binary_note(port: &Port, value: &str) -> Option<Diagnostic> {
    if port.is_decimal() || !literal::looks_binary(value, port.width()) {
        return None;
    }
    let name = port.name();
    let value = words::clip(value.trim());
    let width = words::count(port.width(), "bit");
    let note = Diagnostic::note(format!("`{name}={value}` is decimal, though it looks binary: the port has {width}"));
    Some(note.help(format!("for binary write `{name}=0b{value}`")))
}

/// The vectors that `a=1 b=2 a=3` stands for: naming an input again starts the next, in which the others stay.
pub(crate) fn listed_vectors(netlist: &Netlist, given: &[(&Port, Bits)]) -> Vec<Vec<Trit>> {
    let mut vectors = Vec::new();
    let mut vector = vec![Trit::X; netlist.input_bits()];
    let mut named: Vec<&str> = Vec::new();
    for (port, bits) in given {
        if named.contains(&port.name()) {
            vectors.push(vector.clone());
            named.clear();
        }
        named.push(port.name());
        vector[netlist.input_range(port)].copy_from_slice(bits);
    }
    vectors.push(vector);
    vectors
}

/// A warning, if some input is never given a value.
pub(crate) fn unset_inputs(netlist: &Netlist, given: &[(&Port, Bits)]) -> Option<Diagnostic> {
    let is_unset = |name: &&str| given.iter().all(|(port, _)| port.name() != *name);
    let unset: Vec<&str> = netlist.inputs().map(Port::name).filter(is_unset).collect();
    let first = unset.first()?;
    let warning = Diagnostic::new(format!("an input with no value stays x: {}", words::list(&unset)));
    Some(warning.help(format!("give one as in `{first}=0`")))
}

/// Where a run's vectors come from.
pub(crate) enum Stimuli<'a> {
    File(Box<VectorFile<'a>>),
    Listed(Vec<Vec<Trit>>),
}

impl Stimuli<'_> {
    pub fn count(&self) -> u64 {
        match self {
            Stimuli::File(file) => file.rows,
            Stimuli::Listed(vectors) => vectors.len() as u64,
        }
    }

    /// Shows each vector to `visit`, until it says to stop.
    pub fn for_each<E: From<Diagnostic>>(&self, mut visit: impl FnMut(&[Trit]) -> Result<bool, E>) -> Result<(), E> {
        match self {
            Stimuli::File(file) => file.for_each(|row| visit(&row.inputs)),
            Stimuli::Listed(vectors) => {
                for inputs in vectors {
                    if !visit(inputs)? {
                        break;
                    }
                }
                Ok(())
            }
        }
    }

    /// A quicker way than a [`Run`] to their outputs and settle times, where there is one.
    pub fn stream<'n>(&self, netlist: &'n Netlist, delays: &Delays) -> Option<Stream<'n>> {
        match self {
            Stimuli::File(file) => Stream::new(netlist, delays, file.rows),
            Stimuli::Listed(_) => None,
        }
    }
}

/// A change of one net, by name.
#[derive(Serialize)]
pub(crate) struct Event {
    pub time: u64,
    pub net: String,
    pub value: Bits,
    /// A change beyond the one, or none, that the net needed.
    pub glitch: bool,
    /// Whether a gate drives the net.
    #[serde(skip)]
    pub at_gate: bool,
}

/// Where a net comes among those that change in one instant: inputs first, then the outermost names.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Precedence {
    at_gate: bool,
    depth: u32,
    signal: u32,
    bit: usize,
}

impl Precedence {
    fn of(netlist: &Netlist, net: Net) -> Precedence {
        let at_gate = netlist.driver(net).is_some();
        match netlist.signal_of(net) {
            Some((signal, bit)) => {
                let depth = netlist.blocks[signal.block as usize].depth;
                Precedence { at_gate, depth, signal: signal.first_net, bit }
            }
            None => Precedence { at_gate, depth: u32::MAX, signal: 0, bit: 0 },
        }
    }
}

/// The changes of one vector, in order of time.
pub(crate) fn events(netlist: &Netlist, mut changes: Vec<Change>) -> Vec<Event> {
    changes.sort_by_key(|change| (change.time, Precedence::of(netlist, change.net)));
    let event = |(change, glitch): (&Change, bool)| Event {
        time: change.time,
        net: netlist.net_name(change.net),
        value: Bits::from(&[change.to][..]),
        glitch,
        at_gate: netlist.driver(change.net).is_some(),
    };
    changes.iter().zip(Change::glitches(&changes)).map(event).collect()
}

/// A known number of vectors on their way through the event-driven simulator.
pub(crate) struct Run<'a> {
    netlist: &'a Netlist,
    simulator: Simulator<'a>,
    /// The time from one vector to the next; with none, each waits for the one before to settle.
    period: Option<u64>,
    vectors_left: u64,
    outputs: Vec<Trit>,
    unsettled: u64,
    oscillation: Option<Diagnostic>,
}

impl<'a> Run<'a> {
    pub fn new(netlist: &'a Netlist, delays: &Delays, period: Option<u64>, vectors: u64) -> Run<'a> {
        Run {
            netlist,
            simulator: Simulator::with_delays(netlist, delays),
            period,
            vectors_left: vectors,
            outputs: Vec::new(),
            unsettled: 0,
            oscillation: None,
        }
    }

    /// Applies the next vector, and says how long it took to settle if it did. The last is given all the time it needs.
    pub fn apply(&mut self, inputs: &[Trit], observe: impl FnMut(Change)) -> Option<u64> {
        self.vectors_left = self.vectors_left.saturating_sub(1);
        self.simulator.set_all(inputs);
        let result = match self.period {
            Some(period) if self.vectors_left > 0 => self.simulator.run_for(period, observe),
            _ => self.simulator.settle_with(observe).map(Some),
        };
        self.outputs.clear();
        self.outputs.extend(self.netlist.output_nets().map(|net| self.simulator.value(net)));
        match result {
            Ok(Some(time)) => return Some(time),
            Ok(None) => self.unsettled += 1,
            Err(error) => self.oscillation = Some(error),
        }
        None
    }

    /// Every output bit, at the end of the latest vector.
    pub fn outputs(&self) -> &[Trit] {
        &self.outputs
    }

    pub fn time(&self) -> u64 {
        self.simulator.time()
    }

    pub fn can_go_on(&self) -> bool {
        self.oscillation.is_none()
    }

    /// Fails if the circuit oscillated, and gives a warning if vectors came too fast for it.
    pub fn finish(self) -> Result<Option<Diagnostic>> {
        if let Some(error) = self.oscillation {
            return Err(error);
        }
        let vectors = words::count(self.unsettled, "vector");
        Ok((self.unsettled > 0)
            .then(|| Diagnostic::new(format!("{vectors} had not settled when the next was applied"))))
    }
}
