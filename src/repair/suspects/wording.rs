//! Calling suspects what their author would: by the names, the text and the positions that the source has.

use std::cell::OnceCell;
use std::collections::VecDeque;

use foldhash::HashSet;

use super::sites::{Copy, Scopes, Site, What};
use crate::diagnostic::{Span, words};
use crate::netlist::{Fanout, Gate, NameOrigin, Net, Netlist};

/// How many nets past an unnamed one are searched for a name.
const SEARCHED: usize = 10_000;

pub(super) struct Wording<'a> {
    circuit: &'a Netlist,
    scopes: &'a Scopes<'a>,
    fanout: OnceCell<Fanout>,
}

impl<'a> Wording<'a> {
    pub fn new(circuit: &'a Netlist, scopes: &'a Scopes<'a>) -> Wording<'a> {
        Wording { circuit, scopes, fanout: OnceCell::new() }
    }

    /// What stands at `site`, as seen in one of its copies.
    pub fn site(&self, site: &Site, copy: &Copy) -> String {
        let circuit = self.circuit;
        match (&site.what, circuit.driver(copy.net)) {
            (What::Gate, Some(gate)) => self.gate(gate, copy.block),
            (What::Port(port), _) => {
                format!("input `{port}` of `{}`", &circuit.names[circuit.blocks[copy.instance as usize].name])
            }
            (What::Undriven, _) => {
                let name = self.scopes.name(copy.block, copy.net);
                match self.scopes.origin(copy.block, copy.net).and_then(|origin| origin.position(&name)) {
                    Some(position) => format!("the undriven wire at {position}"),
                    None if self.is_named(copy.net) => format!("the undriven net `{name}`"),
                    None => format!("the undriven wire{}", self.destination(copy.block, copy.net)),
                }
            }
            _ => self.behaviour(site.span, copy),
        }
    }

    /// The full name of `net`, or else of the nearest net with a name that it feeds; empty if there is none.
    pub fn net(&self, net: Net) -> String {
        self.nearest_named(net).map(|named| self.scopes.full_name(named)).unwrap_or_default()
    }

    /// What `block`'s text has where it reads `net`: a name, or else the operator.
    pub fn operand(&self, block: u32, net: Net) -> Term {
        let unnamed_driver = self.circuit.driver(net).filter(|_| self.scopes.signal_of(net).is_none());
        match unnamed_driver.and_then(|gate| self.text(gate.stamp().span)) {
            Some(text) => Term { phrase: format!("the result of `{text}`"), text },
            None => self.term(block, net, self.scopes.name(block, net)),
        }
    }

    /// `text` is what `block` calls `net`.
    pub fn term(&self, block: u32, net: Net, text: String) -> Term {
        match self.scopes.origin(block, net).and_then(|origin| origin.position(&text)) {
            Some(at) => Term { phrase: format!("the wire at {at}"), text },
            None => Term::name(text),
        }
    }

    fn gate(&self, gate: Gate, block: u32) -> String {
        let (kind, output) = (gate.kind(), self.scopes.name(block, gate.output()));
        match gate.name() {
            "" => format!("the `{kind}` gate{}", self.destination(block, gate.output())),
            name if self.is_named(gate.output()) => format!("the `{kind}` gate `{name}` that drives `{output}`"),
            // The bubbles on a drawn gate's inputs share its name, and only their places tell them apart.
            name if self.scopes.origin(block, gate.output()) == Some(NameOrigin::Bubble) => {
                format!("the `{kind}` gate `{output}` of `{name}`")
            }
            name => format!("the `{kind}` gate `{name}`"),
        }
    }

    fn behaviour(&self, span: Span, copy: &Copy) -> String {
        if let Some(text) = self.text(span) {
            return format!("the logic of `{text}`");
        }
        // A drawn part is a block that stands where its gates do.
        let circuit = self.circuit;
        let blocks = circuit.enclosing(copy.block).map(|block| &circuit.blocks[block as usize]);
        match blocks.filter(|block| block.span == span && span != Span::NONE).last() {
            Some(part) => format!("the part `{}`", &circuit.names[part.name]),
            None => format!("the logic{}", self.destination(copy.block, copy.net)),
        }
    }

    /// A clause that says where `net` goes; empty if it reaches no name.
    fn destination(&self, block: u32, net: Net) -> String {
        let Some(named) = self.nearest_named(net) else { return String::new() };
        let verb = if named == net { "drives" } else { "feeds" };
        format!(" that {verb} `{}`", self.scopes.name(block, named))
    }

    /// The first line of `span`, unless it is markup, which nobody wrote.
    fn text(&self, span: Span) -> Option<String> {
        let sources = &self.circuit.sources;
        if sources.file(span)?.text.trim_start().starts_with('<') {
            return None;
        }
        sources.text(span)?.lines().next().map(words::clip)
    }

    /// Whether `net` has a name that no reader made up.
    fn is_named(&self, net: Net) -> bool {
        self.scopes.signal_of(net).map_or(net.constant().is_some(), |signal| signal.origin == NameOrigin::Author)
    }

    fn nearest_named(&self, start: Net) -> Option<Net> {
        let (mut waiting, mut seen) = (VecDeque::from([start]), HashSet::default());
        while let Some(net) = waiting.pop_front().filter(|_| seen.len() < SEARCHED) {
            if self.is_named(net) {
                return Some(net);
            }
            let readers = self.fanout.get_or_init(|| Fanout::new(self.circuit)).of(net);
            let outputs = readers.iter().map(|&gate| self.circuit.gate(gate as usize).output());
            waiting.extend(outputs.filter(|&output| seen.insert(output)));
        }
        None
    }
}

/// A net or a kind of gate that a repair speaks of.
pub(super) struct Term {
    pub text: String,
    /// How it reads in a sentence.
    pub phrase: String,
}

impl Term {
    pub fn name(text: String) -> Term {
        Term { phrase: format!("`{text}`"), text }
    }
}
