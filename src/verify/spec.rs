//! From specs and assumptions to a goal.

use super::goal::Goal;
use super::ports::{self, Bus};
use crate::diagnostic::{Diagnostic, Result, Sources};
pub(super) use crate::lang::verilog::written;
use crate::lang::verilog::{Texts, Written};
use crate::limits::with_deep_stack;
use crate::logic::Logic;
use crate::netlist::{Net, Netlist};
use crate::rtl::{Assignment, Expr, Frame, Side, Term};

/// The ports by their own names, and as the buses that `written` makes of numbered ones.
fn frame<'a>(circuit: &'a Netlist, written: &Written) -> Frame<'a> {
    let gathered =
        ports::gathered(circuit, |stem| written.mentions(stem)).into_iter().filter(|bus| !bus.parts.is_empty());
    let term = |bus: Bus| {
        let side = if bus.is_input { Side::Input } else { Side::Output };
        Term { name: bus.name, side, bounds: bus.bounds, bits: bus.bits }
    };
    Frame::new(circuit, ports::plain(circuit).into_iter().chain(gathered).map(term).collect())
}

fn parse(specs: &[String], assumptions: &[String]) -> Result<Written> {
    Written::parse(Texts { origin: "--spec", lines: specs }, Texts { origin: "--assume", lines: assumptions })
}

impl Goal {
    /// Expects what `specs` say, and gives any warnings about them.
    fn specify(&mut self, frame: &Frame, specs: &[Assignment], sources: &Sources) -> Result<Vec<Diagnostic>> {
        let lowered = frame.outputs(specs, sources)?;
        let nets: Vec<Net> = lowered.netlist.output_nets().collect();
        let pairs: Vec<(usize, Net)> = lowered.targets.iter().flatten().map(|&bit| (bit, nets[bit])).collect();
        self.expect(&lowered.netlist, &Logic::input_rails(self.logic.inputs), &pairs)?;
        self.word = lowered.targets.into_iter().next().unwrap_or_default();
        self.word.retain(|&bit| self.expected[bit].is_some());
        Ok(lowered.warnings)
    }

    /// Counts only the inputs on which `condition` holds.
    fn restrict(&mut self, frame: &Frame, condition: &Expr, sources: &Sources) -> Result<Vec<Diagnostic>> {
        let lowered = frame.condition(condition, sources)?;
        let rails = self.logic.add(&lowered.netlist, &Logic::input_rails(self.logic.inputs));
        for net in lowered.netlist.output_nets() {
            let holds = self.logic.and(rails[net.index()].value, !rails[net.index()].unknown);
            self.assumed = self.logic.and(self.assumed, holds);
        }
        Ok(lowered.warnings)
    }
}

/// The goal that `specs` describe, with any warnings about them.
pub(super) fn goal(circuit: &Netlist, specs: &[String]) -> Result<(Goal, Vec<Diagnostic>)> {
    with_deep_stack(|| {
        let written = parse(specs, &[])?;
        let frame = frame(circuit, &written);
        let mut resolved = written.resolve(&frame)?;
        let mut goal = Goal::new(circuit);
        resolved.warnings.extend(goal.specify(&frame, &resolved.specs, &written.sources)?);
        Ok((goal, resolved.warnings))
    })
}

/// Restricts `goal` to the inputs on which every one of `assumptions` holds.
pub(super) fn assume(goal: &mut Goal, circuit: &Netlist, assumptions: &[String]) -> Result<Vec<Diagnostic>> {
    with_deep_stack(|| {
        let written = parse(&[], assumptions)?;
        let frame = frame(circuit, &written);
        let mut resolved = written.resolve(&frame)?;
        for condition in &resolved.conditions {
            resolved.warnings.extend(goal.restrict(&frame, condition, &written.sources)?);
        }
        Ok(resolved.warnings)
    })
}
