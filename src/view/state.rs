//! Everything that the page shows of one change of inputs.

use std::collections::HashMap;

use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use super::subject::{Choices, Menu, Subject};
use crate::analysis::Stats;
use crate::analysis::calc::{Layout, Working};
use crate::arith::Recipe;
use crate::diagnostic::{Advice, Diagnostic, Result, words};
use crate::draw::{Look, Schematic};
use crate::netlist::{Net, Netlist, Port, bit_name};
use crate::number::{Bits, Trit};
use crate::sim::{Change, Delays, Simulator};

/// A longer run is cut to its first so many changes or instants, and its end.
const CHANGES: usize = 100_000;
const FRAMES: usize = 600;
const WAVES: usize = 72;

/// Values by port name, as typed.
type Texts = HashMap<String, String>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Request {
    choices: Option<Choices>,
    opened: HashSet<u32>,
    before: Texts,
    inputs: Texts,
}

#[derive(Serialize)]
struct Problem {
    message: String,
    help: Vec<String>,
    /// Each as its file and line, then its text before, at and after the mark.
    places: Vec<[String; 4]>,
}

/// How the program that serves the page words advice.
pub(crate) type Wording = fn(&Advice) -> String;

impl Problem {
    fn new(diagnostic: &Diagnostic, wording: Wording) -> Problem {
        let places = diagnostic.places().map(|(place, _)| {
            [
                place.to_string(),
                place.text[..place.marked.start].into(),
                place.text[place.marked.clone()].into(),
                place.text[place.marked.end..].into(),
            ]
        });
        let help = diagnostic.remedies().iter().map(wording).collect();
        Problem { message: diagnostic.message().into(), help, places: places.collect() }
    }
}

#[derive(Serialize)]
struct Value {
    name: String,
    bits: Bits,
    decimal: String,
    /// Why what was typed for an input was not taken.
    problem: Option<String>,
}

impl Value {
    fn of(port: &Port, bits: Bits) -> Value {
        let decimal = port.number(&bits).unwrap_or_else(|| bits.to_string());
        Value { name: port.name().into(), bits, decimal, problem: None }
    }
}

/// The circuit at the end of one instant.
#[derive(Serialize)]
struct Frame {
    time: u64,
    /// The nets on show that changed: each with its value, and whether that is a glitch.
    changes: Vec<(usize, char, bool)>,
    outputs: Vec<Value>,
    sum: Working,
}

#[derive(Serialize)]
struct Circuit {
    title: String,
    menu: Option<Menu>,
    gates: usize,
    depth: usize,
    svg: String,
    inputs: Vec<Value>,
    /// Each net's value before the change.
    start: String,
    frames: Vec<Frame>,
    waves: Vec<(String, usize)>,
    glitches: usize,
    settled: bool,
}

#[derive(Serialize)]
pub(super) struct State {
    version: String,
    circuit: Option<Circuit>,
    error: Option<Problem>,
    warnings: Vec<Problem>,
}

impl State {
    pub fn new(subject: &mut Subject, delays: &Delays, wording: Wording, request: &Request) -> State {
        let (version, mut warnings) = (subject.version(), Vec::new());
        let circuit = subject.choose(request.choices.as_ref()).and_then(|chosen| {
            let netlist = chosen.as_ref().map_or_else(|| subject.load(), |(recipe, _)| recipe.build())?;
            warnings.extend(netlist.warnings().iter().filter(|warning| !warning.kind().is_note()).cloned());
            let (recipe, menu) = chosen.unzip();
            Ok(Circuit { menu: menu.flatten(), ..run(&netlist, recipe.as_ref(), delays, request, &mut warnings)? })
        });
        State {
            version,
            error: circuit.as_ref().err().map(|error| Problem::new(error, wording)),
            circuit: circuit.ok(),
            warnings: warnings.iter().map(|warning| Problem::new(warning, wording)).collect(),
        }
    }
}

/// What was typed for each input, or `fallback` where that is missing or will not do.
fn inputs(netlist: &Netlist, texts: &Texts, fallback: impl Fn(usize, &Port) -> Bits) -> Vec<Value> {
    let value = |(index, port): (usize, &Port)| match texts.get(port.name()).map(|text| port.parse(text.trim())) {
        Some(Ok(bits)) => Value::of(port, bits),
        typed => Value {
            problem: typed.and_then(Result::err).map(|error| error.to_string()),
            ..Value::of(port, fallback(index, port))
        },
    };
    netlist.inputs().enumerate().map(value).collect()
}

/// The values once `before` has settled, the changes that `after` then causes, from time 0, and the values at the end.
struct Recording {
    start: Vec<Trit>,
    changes: Vec<Change>,
    end: Vec<Trit>,
    settled: Result<u64>,
}

fn record(netlist: &Netlist, delays: &Delays, before: &[Value], after: &[Value]) -> Recording {
    let all = |values: &[Value]| -> Vec<Trit> { values.iter().flat_map(|value| value.bits.to_vec()).collect() };
    let mut simulator = Simulator::with_delays(netlist, delays);
    simulator.set_all(&all(before));
    if simulator.settle().is_err() {
        simulator = Simulator::with_delays(netlist, delays);
    }
    let (start, origin, mut changes) = (simulator.values().to_vec(), simulator.time(), Vec::new());
    simulator.set_all(&all(after));
    let settled = simulator.settle_with(|change| {
        changes.extend((changes.len() < CHANGES).then(|| Change { time: change.time - origin, ..change }))
    });
    Recording { start, changes, end: simulator.values().to_vec(), settled }
}

fn run(
    netlist: &Netlist,
    recipe: Option<&Recipe>,
    delays: &Delays,
    request: &Request,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Circuit> {
    let schematic = Schematic::new(netlist, &|block| request.opened.contains(&block))?;
    let zeros = |port: &Port| -> Bits { std::iter::repeat_n(Trit::Zero, port.width()).collect() };
    let before = inputs(netlist, &request.before, |_, port| zeros(port));
    // The page opens on a sum with some carries in it.
    let first = |index: usize, port: &Port| {
        ["3", "1"].get(index).filter(|_| request.inputs.is_empty()).and_then(|text| port.parse(text).ok())
    };
    let after = inputs(netlist, &request.inputs, |index, port| {
        first(index, port).unwrap_or_else(|| before[index].bits.clone())
    });
    let recording = record(netlist, delays, &before, &after);
    warnings.extend(recording.settled.clone().err());

    // An adder-subtractor's method shows on nets that only its twin with probes keeps. The two run alike.
    let layout =
        recipe.and_then(|recipe| Some(Layout { encoding: recipe.encoding()?, integer: recipe.width, fraction: 0 }));
    let twin = recipe
        .filter(|_| layout.is_some())
        .map(|recipe| Recipe { probes: true, ..recipe.clone() }.build())
        .transpose()?;
    let mut twin = twin.as_ref().map(|twin| (twin, record(twin, delays, &before, &after), 0));
    let (waves, mut shown) = (waves(netlist), schematic.nets());
    shown.extend(waves.iter().map(|&(_, net)| net));
    let mut frame = |time: u64, changes: Vec<(usize, char, bool)>, values: &[Trit], is_last: bool| {
        let sum = match (&mut twin, layout) {
            (Some((twin, Recording { start: values, changes, end, .. }, done)), Some(layout)) => {
                changes[*done..]
                    .iter()
                    .take_while(|change| change.time <= time)
                    .for_each(|change| (values[change.net.index()], *done) = (change.to, *done + 1));
                let values = if is_last { end } else { values };
                Working::read(layout, &|name| {
                    twin.find(name).unwrap_or_default().iter().map(|net| values[net.index()]).collect()
                })
            }
            _ => Working::of_ports(netlist, values),
        };
        let outputs = netlist
            .outputs()
            .map(|port| Value::of(port, port.nets().iter().map(|net| values[net.index()]).collect()))
            .collect();
        Frame { time, changes, outputs, sum }
    };
    let marked: Vec<(Change, bool)> =
        recording.changes.iter().copied().zip(Change::glitches(&recording.changes)).collect();
    let (mut values, mut frames) = (recording.start.clone(), Vec::new());
    let last = recording.settled.as_ref().ok().copied();
    for instant in marked.chunk_by(|a, b| a.0.time == b.0.time).take(FRAMES) {
        instant.iter().for_each(|(change, _)| values[change.net.index()] = change.to);
        let changes = instant.iter().filter(|(change, _)| shown.contains(&change.net));
        let changes = changes.map(|&(change, glitch)| (change.net.index(), change.to.ascii().into(), glitch)).collect();
        frames.push(frame(instant[0].0.time, changes, &values, last == Some(instant[0].0.time)));
    }
    if let Some(last) = last.filter(|_| frames.is_empty() || values != recording.end) {
        if !frames.is_empty() {
            warnings.push(Diagnostic::new(format!(
                "the run is long, so it is shown for {} and then at its end",
                words::count(frames.len(), "instant")
            )));
        }
        let changes = shown.iter().map(|net| net.index()).filter(|&net| values[net] != recording.end[net]);
        frames.push(frame(
            last,
            changes.map(|net| (net, recording.end[net].ascii().into(), false)).collect(),
            &recording.end,
            true,
        ));
    }
    let stats = Stats::of(netlist);
    Ok(Circuit {
        title: recipe.map_or_else(|| netlist.name().into(), Recipe::to_string),
        menu: None,
        gates: stats.gates,
        depth: stats.depth,
        svg: schematic.svg(Look { interactive: true, ..Look::default() }),
        inputs: after,
        start: recording.start.iter().map(|bit| char::from(bit.ascii())).collect(),
        frames,
        waves: waves.into_iter().map(|(name, net)| (name, net.index())).collect(),
        glitches: marked.iter().filter(|(_, glitch)| *glitch).count(),
        settled: last.is_some(),
    })
}

/// The nets whose waveforms are shown: outputs, carries, other named wires and inputs, for as long as there is room.
fn waves(netlist: &Netlist) -> Vec<(String, Net)> {
    use crate::netlist::Direction::{Input, Internal, Output};
    let mut signals: Vec<_> = netlist.signals.iter().filter(|signal| signal.block == 0).collect();
    signals.sort_by_key(|signal| {
        [(Internal, true), (Output, false), (Internal, false), (Input, false)].iter().position(|&rank| {
            rank == (signal.direction, signal.direction == Internal && &netlist.names[signal.name] == "c")
        })
    });
    let room = |taken: &mut usize, signal: &&crate::netlist::Signal| {
        let nets = netlist.signal_nets(signal);
        let fits = *taken + nets.len() <= WAVES || signal.direction == Output;
        *taken += if fits { nets.len() } else { 0 };
        Some(
            nets.iter()
                .enumerate()
                .filter(move |_| fits)
                .map(|(at, &net)| (bit_name(&netlist.names[signal.name], signal.bounds, at), net))
                .collect::<Vec<_>>(),
        )
    };
    signals.iter().scan(0, room).flatten().filter(|(_, net)| net.constant().is_none()).take(2 * WAVES).collect()
}
