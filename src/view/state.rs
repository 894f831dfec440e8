//! Everything that the page shows of one change of inputs.

use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use super::replay::Replay;
use super::subject::{Choices, Menu, Subject};
use super::value::{Step, Texts, Value};
use super::waves;
use crate::analysis::Stats;
use crate::arith::Recipe;
use crate::diagnostic::{Advice, Diagnostic, Result};
use crate::draw::{Diagram, Look, Marks, Medium};
use crate::sim::Delays;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Request {
    choices: Option<Choices>,
    opened: HashSet<u32>,
    before: Texts,
    inputs: Texts,
    /// Whether to mark the suspect, once there is a verdict.
    marked: bool,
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
struct Circuit {
    title: String,
    menu: Option<Menu>,
    gates: usize,
    depth: usize,
    svg: String,
    inputs: Vec<Value>,
    /// Each as its name and its net.
    waves: Vec<(String, usize)>,
    #[serde(flatten)]
    replay: Replay,
}

#[derive(Serialize)]
pub(super) struct State {
    version: String,
    circuit: Option<Circuit>,
    error: Option<Problem>,
    warnings: Vec<Problem>,
}

impl State {
    pub fn new(
        subject: &mut Subject,
        delays: &Delays,
        marks: Option<&Marks>,
        wording: Wording,
        request: &Request,
    ) -> State {
        let version = subject.version();
        let mut warnings = Vec::new();
        let circuit = Circuit::new(subject, delays, marks.filter(|_| request.marked), request, &mut warnings);
        State {
            version,
            error: circuit.as_ref().err().map(|error| Problem::new(error, wording)),
            circuit: circuit.ok(),
            warnings: warnings.iter().map(|warning| Problem::new(warning, wording)).collect(),
        }
    }
}

impl Circuit {
    fn new(
        subject: &mut Subject,
        delays: &Delays,
        marks: Option<&Marks>,
        request: &Request,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Circuit> {
        let recipe = subject.choose(request.choices.as_ref())?;
        let netlist = match &recipe {
            Some(recipe) => recipe.build()?,
            None => subject.load()?,
        };
        warnings.extend(netlist.warnings().iter().filter(|warning| !warning.kind().is_note()).cloned());
        let diagram = Diagram::new(&netlist, &|block| request.opened.contains(&block))?;
        let waves = waves::choose(&netlist);
        let mut shown = diagram.nets();
        shown.extend(waves.iter().map(|&(_, net)| net));
        let step = Step::new(&netlist, &request.before, &request.inputs);
        let mut replay = Replay::new(&netlist, recipe.as_ref(), delays, &step, &shown)?;
        warnings.append(&mut replay.warnings);
        let stats = Stats::of(&netlist);
        Ok(Circuit {
            title: recipe.as_ref().map_or_else(|| netlist.name().into(), Recipe::to_string),
            menu: recipe.as_ref().and_then(Menu::of),
            gates: stats.gates,
            depth: stats.depth,
            svg: diagram.svg(Look { marks, medium: Medium::Interactive, ..Look::default() }),
            inputs: step.after,
            waves: waves.into_iter().map(|(name, net)| (name, net.index())).collect(),
            replay,
        })
    }
}
