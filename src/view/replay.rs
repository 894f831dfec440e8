//! One change of inputs, simulated and cut into frames.

use foldhash::HashSet;
use serde::Serialize;

use super::value::{Step, Value};
use crate::analysis::calc::{Layout, Ports, Working};
use crate::arith::Recipe;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::{Net, Netlist, Side};
use crate::number::{Bits, Trit};
use crate::sim::{Change, Delays, Simulator};

/// A longer run is cut to its first so many changes or instants, and its end.
const CHANGES: usize = 100_000;
const FRAMES: usize = 600;

/// A net, its new value, and whether that is a glitch. There are many, so each is sent as a list.
#[derive(Serialize)]
struct Shown(usize, char, bool);

impl Shown {
    fn new(net: Net, value: Trit, is_glitch: bool) -> Shown {
        Shown(net.index(), value.ascii().into(), is_glitch)
    }
}

/// The circuit at the end of one instant.
#[derive(Serialize)]
struct Frame {
    time: u64,
    /// Of the nets on show.
    changes: Vec<Shown>,
    outputs: Vec<Value>,
    sum: Working,
}

#[derive(Serialize)]
pub(super) struct Replay {
    /// Each net's value before the change.
    start: String,
    frames: Vec<Frame>,
    glitches: usize,
    settled: bool,
    #[serde(skip)]
    pub warnings: Vec<Diagnostic>,
}

struct Recording {
    /// The values once the inputs before have settled.
    start: Vec<Trit>,
    /// What the inputs after then cause, from time 0.
    changes: Vec<Change>,
    end: Vec<Trit>,
    settled: Result<u64>,
}

impl Recording {
    fn new(netlist: &Netlist, delays: &Delays, step: &Step) -> Recording {
        let all = |values: &[Value]| -> Vec<Trit> { values.iter().flat_map(|value| value.bits.to_vec()).collect() };
        let mut simulator = Simulator::with_delays(netlist, delays);
        simulator.set_all(&all(&step.before));
        if simulator.settle().is_err() {
            simulator = Simulator::with_delays(netlist, delays);
        }
        let start = simulator.values().to_vec();
        let origin = simulator.time();
        let mut changes = Vec::new();
        simulator.set_all(&all(&step.after));
        let settled = simulator.settle_with(|change| {
            if changes.len() < CHANGES {
                changes.push(Change { time: change.time - origin, ..change });
            }
        });
        Recording { start, changes, end: simulator.values().to_vec(), settled }
    }
}

fn read(nets: &[Net], values: &[Trit]) -> Bits {
    nets.iter().map(|net| values[net.index()]).collect()
}

/// An adder-subtractor's method shows on nets that only its twin with probes keeps. The two run alike.
struct Twin {
    netlist: Netlist,
    layout: Layout,
    recording: Recording,
    values: Vec<Trit>,
    /// How many of the changes are in `values`.
    applied: usize,
}

impl Twin {
    fn of(recipe: Option<&Recipe>, delays: &Delays, step: &Step) -> Result<Option<Twin>> {
        let Some((recipe, encoding)) = recipe.zip(recipe.and_then(Recipe::encoding)) else { return Ok(None) };
        let netlist = Recipe { probes: true, ..recipe.clone() }.build()?;
        let recording = Recording::new(&netlist, delays, step);
        let layout = Layout { encoding, integer: recipe.width, fraction: 0 };
        Ok(Some(Twin { netlist, layout, values: recording.start.clone(), recording, applied: 0 }))
    }

    /// The columns at `time`, which never goes back.
    fn working(&mut self, time: u64, is_last: bool) -> Working {
        while let Some(change) = self.recording.changes.get(self.applied).filter(|change| change.time <= time) {
            self.values[change.net.index()] = change.to;
            self.applied += 1;
        }
        let values = if is_last { &self.recording.end } else { &self.values };
        Working::read(self.layout, &|name| read(self.netlist.find(name).unwrap_or_default(), values))
    }
}

struct Camera<'a> {
    netlist: &'a Netlist,
    twin: Option<Twin>,
    ports: Option<Ports<'a>>,
    settled_at: Option<u64>,
}

impl Camera<'_> {
    fn frame(&mut self, time: u64, changes: Vec<Shown>, values: &[Trit]) -> Frame {
        let sum = match (&mut self.twin, &self.ports) {
            (Some(twin), _) => twin.working(time, self.settled_at == Some(time)),
            (None, Some(ports)) => ports.working(values),
            (None, None) => Working::default(),
        };
        let outputs = self.netlist.outputs().map(|port| Value::of(port, Side::Output, read(port.nets(), values)));
        Frame { time, changes, outputs: outputs.collect(), sum }
    }
}

impl Replay {
    /// `recipe` is the one that built `netlist`, if any did. Frames tell only of the `shown` nets.
    pub fn new(
        netlist: &Netlist,
        recipe: Option<&Recipe>,
        delays: &Delays,
        step: &Step,
        shown: &HashSet<Net>,
    ) -> Result<Replay> {
        let Recording { start, changes, end, settled } = Recording::new(netlist, delays, step);
        let settled_at = settled.as_ref().ok().copied();
        let mut warnings: Vec<Diagnostic> = settled.err().into_iter().collect();
        let mut camera =
            Camera { netlist, twin: Twin::of(recipe, delays, step)?, ports: Ports::of(netlist), settled_at };

        let glitches: Vec<bool> = Change::glitches(&changes).collect();
        let mut is_glitch = glitches.iter().copied();
        let mut values = start.clone();
        let mut frames = Vec::new();
        for instant in changes.chunk_by(|a, b| a.time == b.time).take(FRAMES) {
            let mut seen = Vec::new();
            for (change, is_glitch) in instant.iter().zip(&mut is_glitch) {
                values[change.net.index()] = change.to;
                if shown.contains(&change.net) {
                    seen.push(Shown::new(change.net, change.to, is_glitch));
                }
            }
            frames.push(camera.frame(instant[0].time, seen, &values));
        }
        if let Some(time) = settled_at.filter(|_| frames.is_empty() || values != end) {
            if !frames.is_empty() {
                let instants = words::count(frames.len(), "instant");
                warnings.push(Diagnostic::new(format!(
                    "the run is long, so it is shown for {instants} and then at its end"
                )));
            }
            let changed = shown.iter().filter(|net| values[net.index()] != end[net.index()]);
            frames.push(camera.frame(
                time,
                changed.map(|&net| Shown::new(net, end[net.index()], false)).collect(),
                &end,
            ));
        }
        Ok(Replay {
            start: start.iter().map(|bit| char::from(bit.ascii())).collect(),
            frames,
            glitches: glitches.iter().filter(|&&is_glitch| is_glitch).count(),
            settled: settled_at.is_some(),
            warnings,
        })
    }
}
