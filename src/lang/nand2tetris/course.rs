//! What the course's own tools reject in a chip that is clear enough to be read here.

use std::path::Path;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use petgraph::graph::{DiGraph, NodeIndex};

use super::built_in::Tools;
use super::parse::{Chip, Connection, Part, Slice};
use super::used::Used;
use crate::diagnostic::{Diagnostic, Source, Span};
use crate::text::extension;

/// The desktop simulator holds a pin's value in a 16-bit integer.
const WIDEST: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fault {
    MisnamedChip,
    OddName,
    HyphenInName,
    ReservedName,
    WidePin,
    SplitKeyword,
    NoConnections,
    TrailingComma,
    SpacedSubscript,
    SliceOfInnerPin,
    SliceOfConstant,
    OutputAsInput,
    OutputToConstant,
    Loop,
    WebChip,
    WithdrawnChip,
}

impl Fault {
    fn complaint(self) -> String {
        let both = "the course's tools reject";
        let desktop = "the course's desktop simulator rejects";
        let web = "the course's web IDE rejects";
        match self {
            Self::MisnamedChip => format!("{both} a chip that is not named as its file is"),
            Self::OddName => format!("{both} a name with an underscore, or with a digit first"),
            Self::HyphenInName => format!("{web} a name with a hyphen"),
            Self::ReservedName => "the course's desktop simulator keeps this name for its own use".into(),
            Self::WidePin => format!("the course's desktop simulator carries only {WIDEST} bits on a pin"),
            Self::SplitKeyword => format!("{both} a space in `PARTS:`"),
            Self::NoConnections => format!("{both} a part with no connections"),
            Self::TrailingComma => format!("{desktop} a comma after the last connection"),
            Self::SpacedSubscript => format!("{desktop} a space in or before a subscript"),
            Self::SliceOfInnerPin => format!("{both} a sub-bus of an internal pin"),
            Self::SliceOfConstant => format!("{both} a sub-bus of `true` or `false`"),
            Self::OutputAsInput => format!("{both} an output pin as a part's input"),
            Self::OutputToConstant => format!("{web} an output that is wired to `true` or `false`"),
            Self::WebChip => "only the course's web IDE has this chip built in".into(),
            Self::WithdrawnChip => "only old versions of the course's web IDE have this chip built in".into(),
            Self::Loop => format!("{both} parts that feed each other in a circle"),
        }
    }

    fn advice(self) -> Option<&'static str> {
        match self {
            Self::OddName | Self::HyphenInName => Some("use a letter, then letters and digits"),
            Self::SliceOfInnerPin => Some("take the bits where they are made, as in `out[0..7]=low`"),
            Self::SliceOfConstant => Some("a constant is as wide as the pin that it feeds"),
            Self::OutputAsInput => Some("give the part that drives it a second wire, as in `out=out, out=copy`"),
            Self::OutputToConstant => Some("here it is thrown away, as it is if the connection is left out"),
            _ => None,
        }
    }
}

struct Review<'a> {
    source: &'a Source,
    inputs: HashSet<&'a str>,
    outputs: HashSet<&'a str>,
    seen: HashSet<Fault>,
    warnings: Vec<Diagnostic>,
}

/// One warning for each kind of fault, at its first place. `used` holds the chip of each part.
pub(super) fn warnings(path: &Path, source: &Source, chip: &Chip, used: &[Rc<Used>]) -> Vec<Diagnostic> {
    let mut review = Review {
        source,
        inputs: chip.inputs.iter().map(|pin| pin.name).collect(),
        outputs: chip.outputs.iter().map(|pin| pin.name).collect(),
        seen: HashSet::default(),
        warnings: Vec::new(),
    };
    if extension(path) == "hdl" && path.file_stem().is_some_and(|stem| stem != chip.name) {
        review.warn(Fault::MisnamedChip, source.span_of(chip.name));
    }
    review.name(chip.name);
    for pin in chip.inputs.iter().chain(&chip.outputs) {
        review.name(pin.name);
        if pin.width > WIDEST {
            review.warn(Fault::WidePin, source.span_of(pin.name));
        }
    }
    if let Some(span) = chip.split_keyword {
        review.warn(Fault::SplitKeyword, span);
    }
    for (part, built) in chip.parts.iter().zip(used) {
        review.part(part, built);
    }
    if let Some(part) = part_in_a_loop(&chip.parts, used) {
        review.warn(Fault::Loop, part.span);
    }
    review.warnings
}

impl Review<'_> {
    fn warn(&mut self, fault: Fault, span: Span) {
        if self.seen.insert(fault) {
            let warning = Diagnostic::at(span, fault.complaint());
            self.warnings.push(fault.advice().into_iter().fold(warning, Diagnostic::help));
        }
    }

    fn name(&mut self, name: &str) {
        let span = self.source.span_of(name);
        if name.contains('_') || name.starts_with(|c: char| c.is_ascii_digit()) {
            self.warn(Fault::OddName, span);
        } else if name.contains('-') {
            self.warn(Fault::HyphenInName, span);
        } else if matches!(name, "clk" | "CHIP" | "IN" | "OUT" | "BUILTIN" | "CLOCKED") {
            self.warn(Fault::ReservedName, span);
        }
    }

    fn part(&mut self, part: &Part, built: &Used) {
        if let Used::BuiltIn { chip, .. } = built {
            match chip.tools {
                Tools::Both => {}
                Tools::WebIde => self.warn(Fault::WebChip, part.span),
                Tools::OldWebIde => self.warn(Fault::WithdrawnChip, part.span),
            }
        }
        if part.connections.is_empty() {
            self.warn(Fault::NoConnections, part.span);
        }
        if let Some(span) = part.trailing_comma {
            self.warn(Fault::TrailingComma, span);
        }
        for Connection { pin, wire } in &part.connections {
            self.name(wire.name);
            if let Some(slice) = [pin, wire].into_iter().find(|slice| slice.is_spaced) {
                self.warn(Fault::SpacedSubscript, slice.span);
            }
            if let Some(fault) = self.fault_of(wire, built.has_input(pin.name)) {
                self.warn(fault, wire.span);
            }
        }
    }

    fn fault_of(&self, wire: &Slice, is_read: bool) -> Option<Fault> {
        let is_sliced = wire.bits.is_some();
        if wire.constant().is_some() && is_sliced {
            Some(Fault::SliceOfConstant)
        } else if wire.constant().is_some() {
            (!is_read).then_some(Fault::OutputToConstant)
        } else if self.outputs.contains(wire.name) {
            is_read.then_some(Fault::OutputAsInput)
        } else {
            (is_sliced && !self.inputs.contains(wire.name)).then_some(Fault::SliceOfInnerPin)
        }
    }
}

/// The tools order whole parts, so a circle counts even if no gate inside them lies on a loop.
fn part_in_a_loop<'p, 'a>(parts: &'p [Part<'a>], used: &[Rc<Used>]) -> Option<&'p Part<'a>> {
    // A node is a part, or else a wire.
    let mut graph: DiGraph<Option<&Part>, ()> = DiGraph::new();
    let mut wires: HashMap<&str, NodeIndex> = HashMap::default();
    for (part, built) in parts.iter().zip(used) {
        let node = graph.add_node(Some(part));
        for Connection { pin, wire } in part.connections.iter().filter(|each| each.wire.constant().is_none()) {
            let wire = *wires.entry(wire.name).or_insert_with(|| graph.add_node(None));
            if built.has_input(pin.name) {
                graph.add_edge(wire, node, ());
            } else {
                graph.add_edge(node, wire, ());
            }
        }
    }
    let circles = petgraph::algo::kosaraju_scc(&graph).into_iter().filter(|nodes| nodes.len() > 1);
    circles.flatten().filter_map(|node| graph[node]).min_by_key(|part| part.span)
}
