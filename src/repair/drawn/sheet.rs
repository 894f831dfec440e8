//! One canvas of a wrong circuit: what its pins carry, what they are called, and how a wire comes off one.

use roxmltree::Node;

use super::super::change::Splice;
use super::super::evidence::{Evidence, Nearness};
use super::markup::Markup;
use crate::diagnostic::{Source, words};
use crate::netlist::Net;
use crate::netlist::plan::{Part, Pin, Placed, Point, Symbol};

pub(super) struct Sheet<'a> {
    /// Its first few instances.
    pub copies: Vec<Placed<'a>>,
    pub markup: Markup<'a>,
    pub source: &'a Source,
    pub evidence: &'a Evidence<'a>,
}

/// One pin of one part.
#[derive(Clone, Copy)]
pub(super) struct Terminal<'a> {
    pub part: &'a Part,
    pub index: usize,
}

/// A pin with nothing on it any more.
pub(super) struct Detached {
    pub splices: Vec<Splice>,
    /// The points that it led to.
    pub loose_ends: Vec<Point>,
}

impl<'a> Terminal<'a> {
    pub fn pin(self) -> &'a Pin {
        &self.part.pins[self.index]
    }

    pub fn is_read(self) -> bool {
        !self.pin().drives && !matches!(self.part.symbol, Symbol::Tunnel | Symbol::Probe | Symbol::Splitter)
    }

    /// What its author would call it.
    pub fn name(self) -> String {
        let (pin, part) = (self.pin(), part_name(self.part));
        let side = if pin.drives { "output" } else { "input" };
        match self.part.symbol {
            _ if self.part.pins.len() == 1 => part,
            Symbol::Splitter => format!("the splitter's end at {}", pin.at),
            _ if !pin.name.is_empty() => format!("{side} `{}` of {part}", words::clip(&pin.name)),
            Symbol::Gate { .. } | Symbol::Multiplexer { .. } if pin.drives => format!("the output of {part}"),
            _ => format!("the {side} at {} of {part}", pin.at),
        }
    }
}

pub(super) fn part_name(part: &Part) -> String {
    let noun = match &part.symbol {
        Symbol::Input => "input".into(),
        Symbol::Output => "output".into(),
        Symbol::Lamp => "lamp".into(),
        Symbol::Probe => "probe".into(),
        Symbol::Constant(_) => "constant".into(),
        Symbol::Pull(_) => "pull resistor".into(),
        Symbol::Tunnel => "tunnel".into(),
        Symbol::Splitter => "splitter".into(),
        Symbol::Gate { kind, .. } => format!("`{kind}` gate"),
        Symbol::Multiplexer { .. } => "multiplexer".into(),
        Symbol::Box { title, .. } => format!("`{}`", words::clip(title)),
    };
    match part.symbol {
        Symbol::Input | Symbol::Output if !part.label.is_empty() => {
            format!("the {noun} `{}`", words::clip(&part.label))
        }
        _ => format!("the {noun} at {}", part.at),
    }
}

impl<'a> Sheet<'a> {
    pub fn parts(&self) -> &'a [Part] {
        &self.copies[0].plan.parts
    }

    pub fn terminals(&self) -> impl Iterator<Item = Terminal<'a>> + use<'a> {
        self.parts().iter().flat_map(terminals_of)
    }

    pub fn offset(&self, part: &Part) -> usize {
        self.source.range(part.span).start
    }

    pub fn element(&self, part: &Part) -> Option<Node<'a, 'a>> {
        self.markup.part(self.offset(part))
    }

    pub fn width(&self, terminal: Terminal) -> usize {
        self.copies[0].plan.bundles[terminal.pin().bundle].nodes.len()
    }

    /// Its nets in one copy.
    pub fn nets(&self, terminal: Terminal, copy: usize) -> Vec<Net> {
        let placed = &self.copies[copy];
        placed.plan.bundles[terminal.pin().bundle].nodes.iter().filter_map(|&node| placed.net(node)).collect()
    }

    pub fn is_floating(&self, terminal: Terminal) -> bool {
        self.nets(terminal, 0).iter().all(|&net| self.evidence.is_floating(net))
    }

    pub fn is_unread(&self, terminal: Terminal) -> bool {
        self.nets(terminal, 0).iter().all(|&net| self.evidence.is_unread(net))
    }

    /// How near to the fault what a part gives is, in its nearest copy.
    pub fn nearness(&self, part: &'a Part) -> Nearness {
        let has_outputs = part.pins.iter().any(|pin| pin.drives);
        let given = terminals_of(part).filter(|terminal| terminal.pin().drives || !has_outputs);
        let nets = given.flat_map(|terminal| (0..self.copies.len()).flat_map(move |copy| self.nets(terminal, copy)));
        nets.map(|net| self.evidence.nearness(net)).min().unwrap_or(Nearness::Elsewhere)
    }

    /// Takes away the wires that end at a pin, or the tunnel on it. Nothing if another part touches it.
    pub fn detached(&self, terminal: Terminal) -> Option<Detached> {
        let at = terminal.pin().at;
        let mut detached = Detached { splices: Vec::new(), loose_ends: Vec::new() };
        for wire in self.markup.wires.iter().filter(|wire| wire.ends.contains(&at)) {
            detached.splices.push(self.markup.removed(&wire.range));
            detached.loose_ends.extend(wire.ends.into_iter().filter(|&end| end != at));
        }
        for other in self.terminals().filter(|other| other.pin().at == at && !std::ptr::eq(other.part, terminal.part)) {
            let is_tunnel = |part: &Part| matches!(part.symbol, Symbol::Tunnel);
            if !is_tunnel(other.part) {
                return None;
            }
            let twin =
                self.parts().iter().find(|twin| is_tunnel(twin) && twin.label == other.part.label && twin.at != at);
            detached.splices.push(self.markup.removed(&self.element(other.part)?.range()));
            detached.loose_ends.extend(twin.map(|twin| twin.at));
        }
        Some(detached)
    }

    /// Joins each of `points` to `hub`.
    pub fn linked(&self, points: &[Point], hub: Point, width: usize) -> Option<Vec<Splice>> {
        let links = points.iter().filter(|&&point| point != hub).map(|&point| self.markup.link(point, hub, width));
        let splices: indexmap::IndexSet<Splice> = links.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect();
        Some(splices.into_iter().collect())
    }
}

pub(super) fn terminals_of(part: &Part) -> impl Iterator<Item = Terminal<'_>> {
    (0..part.pins.len()).map(move |index| Terminal { part, index })
}
