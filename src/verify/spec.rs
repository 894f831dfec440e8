//! From specs and assumptions to a goal.

use super::goal::Goal;
use crate::diagnostic::{Diagnostic, Result, Sources};
use crate::limits::with_deep_stack;
use crate::logic::Logic;
use crate::netlist::{Net, Netlist, Side};
use crate::recognise::{Reading, Recogniser, Wanted, ports};
use crate::rtl::{Assignment, Expr, Frame, Term};
use crate::verilog::Written;

/// A goal, and what went into it.
pub(super) struct Stated {
    pub goal: Goal,
    /// For each spec, the output bits that it gives.
    pub targets: Vec<Vec<usize>>,
    pub warnings: Vec<Diagnostic>,
    /// Which of the circuit's bits each name means, where those are not its own names.
    pub pairing: Vec<String>,
    /// The input bits of each operand, where those are not its buses.
    pub operands: Vec<Vec<usize>>,
}

impl Stated {
    pub fn new(goal: Goal) -> Stated {
        Stated { goal, targets: Vec::new(), warnings: Vec::new(), pairing: Vec::new(), operands: Vec::new() }
    }

    /// What a reading says that `circuit` does.
    pub fn of_reading(circuit: &Netlist, reading: &Reading) -> Result<Stated> {
        let mut stated = Stated { operands: reading.operands.clone(), ..Stated::new(Goal::new(circuit)) };
        with_deep_stack(|| stated.add(&reading.frame, &reading.specs, &reading.assumptions, &Sources::default()))?;
        stated.warnings.clear();
        Ok(stated)
    }

    /// What `written` says of `circuit`. Names that are no ports of it are paired with its bits by role.
    pub fn of_texts(circuit: &Netlist, written: &Written) -> Result<Stated> {
        let with = |paired: &[Term]| {
            let mut stated = Stated::new(Goal::new(circuit));
            stated.add_texts(circuit, written, paired).map(|()| stated)
        };
        let own = terms(circuit, written);
        let names = written.names();
        if names.iter().all(|name| own.iter().any(|term| Written::calls(&term.name, &name.text))) {
            return with(&[]);
        }
        let wanted = names.into_iter().map(|name| Wanted {
            name: name.text,
            side: Some(name.side),
            width: None,
            is_optional: false,
        });
        let pairings = Recogniser::new(circuit, None)?.pairings(&wanted.collect::<Vec<_>>(), |_, _| false);
        let candidates = pairings.into_iter().filter_map(|pairing| {
            let paired: Vec<Term> = pairing.terms.into_iter().flatten().collect();
            let operands =
                paired.iter().filter(|term| term.side == Side::Input).map(|term| term.bits.clone()).collect();
            with(&paired).ok().map(|stated| Stated { pairing: pairing.entries, operands, ..stated })
        });
        Stated::nearest(circuit, candidates).map_or_else(|| with(&[]), Ok)
    }

    /// The one of `candidates` that `circuit` comes nearest to, and of equals the first.
    pub fn nearest(circuit: &Netlist, candidates: impl Iterator<Item = Stated>) -> Option<Stated> {
        let mut best: Option<(f64, Stated)> = None;
        for stated in candidates {
            let error = stated.goal.error_of(circuit);
            if best.as_ref().is_none_or(|&(least, _)| error < least) {
                best = Some((error, stated));
            }
            if error == 0.0 {
                break;
            }
        }
        best.map(|(_, stated)| stated)
    }

    /// Adds what `written` says. The `paired` names come before the circuit's own.
    pub fn add_texts(&mut self, circuit: &Netlist, written: &Written, paired: &[Term]) -> Result<()> {
        let mut terms = terms(circuit, written);
        terms.retain(|own| paired.iter().all(|term| term.name != own.name));
        terms.extend_from_slice(paired);
        let frame = Frame::new(circuit, terms);
        with_deep_stack(|| {
            let resolved = written.resolve(&frame)?;
            self.warnings.extend(resolved.warnings);
            self.add(&frame, &resolved.specs, &resolved.conditions, &written.sources)
        })
    }

    fn add(&mut self, frame: &Frame, specs: &[Assignment], conditions: &[Expr], sources: &Sources) -> Result<()> {
        let goal = &mut self.goal;
        let inputs = Logic::input_rails(goal.logic.inputs);
        if !specs.is_empty() {
            let lowered = frame.outputs(specs, sources)?;
            let nets: Vec<Net> = lowered.netlist.output_nets().collect();
            let pairs: Vec<(usize, Net)> = lowered.targets.iter().flatten().map(|&bit| (bit, nets[bit])).collect();
            goal.expect(&lowered.netlist, &inputs, &pairs)?;
            goal.word = lowered.targets[0].iter().copied().filter(|&bit| goal.expected[bit].is_some()).collect();
            self.targets = lowered.targets;
            self.warnings.extend(lowered.warnings);
        }
        for condition in conditions {
            let lowered = frame.condition(condition, sources)?;
            let rails = goal.logic.add(&lowered.netlist, &inputs);
            for net in lowered.netlist.output_nets() {
                let holds = goal.logic.and(rails[net.index()].value, !rails[net.index()].unknown);
                goal.assumed = goal.logic.and(goal.assumed, holds);
            }
            self.warnings.extend(lowered.warnings);
        }
        Ok(())
    }
}

/// The ports by their own names, and as the buses that `written` makes of numbered ones.
fn terms(circuit: &Netlist, written: &Written) -> Vec<Term> {
    let plain = ports::plain(circuit);
    let runs = ports::runs(&plain).into_iter().filter(|run| written.mentions(&run.name));
    runs.chain(plain).collect()
}

pub(super) fn parse(specs: &[String], assumptions: &[String]) -> Result<Written> {
    with_deep_stack(|| Written::parse(specs, assumptions))
}
