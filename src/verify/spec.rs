//! Specs and assumptions. Each is put into a Verilog module with the circuit's ports, and read as any other.

use super::goal::Goal;
use super::ports::{self, Bus};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::format::Loader;
use crate::netlist::logic::{Logic, Rail};
use crate::netlist::{Net, Netlist};

/// A name for what the module adds, which no port is likely to have.
const OWN: &str = "carrychain$";

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '$' | '\'')
}

/// A port's name as a spec writes it.
pub(super) fn written(name: &str) -> String {
    if name.is_ascii() {
        crate::format::verilog::identifier(name)
    } else {
        format!("\\{} ", name.replace(char::is_whitespace, "_"))
    }
}

/// The ports as `texts` name them.
struct Names(Vec<Bus>);

impl Names {
    fn new(circuit: &Netlist, texts: &[String]) -> Names {
        let used: foldhash::HashSet<&str> = texts.iter().flat_map(|text| text.split(|c| !is_word(c))).collect();
        let mut buses = ports::gathered(circuit, |stem| used.contains(stem));
        // A net that is both an input and an output goes by its name as an input.
        buses.retain(|bus| bus.is_input || circuit.input(&bus.name).is_err());
        Names(buses)
    }

    /// `text` on one line, with `A0` as `A[0]` where `A` is a bus.
    fn rewritten(&self, text: &str) -> String {
        let parts =
            self.0.iter().flat_map(|bus| bus.parts.iter().enumerate().map(move |(at, part)| (&part[..], (bus, at))));
        let parts: foldhash::HashMap<&str, (&Bus, usize)> = parts.collect();
        let pieces = text.split_inclusive(|c| !is_word(c)).map(|piece| {
            let word = piece.trim_end_matches(|c| !is_word(c));
            let bit = parts.get(word).map(|&(bus, at)| crate::netlist::bit_name(&bus.name, bus.bounds, at));
            bit.as_deref().unwrap_or(word).to_owned() + &piece[word.len()..]
        });
        crate::number::literal::plain_minus(&pieces.collect::<String>()).replace(['\n', '\r'], " ")
    }

    /// Reads a module that has the `shown` ports, `first` on its first line and then a line for each of `lines`.
    fn module(
        &self,
        option: &str,
        shown: impl Fn(&Bus) -> Option<&str>,
        first: &str,
        lines: &[String],
    ) -> Result<Netlist> {
        let port = |bus: &Bus| {
            let range = bus.bounds.map(|bounds| format!("[{}:{}] ", bounds.msb, bounds.lsb)).unwrap_or_default();
            Some(format!("{} {range}{}", shown(bus)?, written(&bus.name)))
        };
        let ports: Vec<String> = self.0.iter().filter_map(port).chain([format!("output {OWN}")]).collect();
        let text = format!(
            "`default_nettype none\nmodule spec ({}); {first}\n{};\nendmodule",
            ports.join(", "),
            lines.join("\n")
        );
        Loader::new().parse_verilog(option, text).map_err(|error| error.without_lines(2))
    }

    /// The input bits in the order that the modules have them.
    fn inputs(&self) -> Vec<Rail> {
        self.0
            .iter()
            .filter(|bus| bus.is_input)
            .flat_map(|bus| &bus.bits)
            .map(|&bit| Logic::input(bit).into())
            .collect()
    }
}

/// The sides of `left = right`.
fn sides(spec: &str) -> Result<(&str, &str)> {
    let text = spec.trim().trim_start_matches("assign ").trim_end_matches(';');
    let halves =
        text.split_once('=').filter(|(left, right)| !left.ends_with(['<', '>', '!']) && !right.starts_with('='));
    halves.filter(|_| !text.contains(';')).ok_or_else(|| {
        Diagnostic::new(format!("the spec `{}` does not have the form `outputs = expression`", words::clip(spec)))
            .help("write it like `--spec \"{cout, s} = a + b + cin\"`, and repeat `--spec` for more")
    })
}

/// The goal that `specs` describe, with any warnings about them.
pub(super) fn goal(circuit: &Netlist, specs: &[String]) -> Result<(Goal, Vec<Diagnostic>)> {
    let names = Names::new(circuit, specs);
    let specs: Vec<String> = specs.iter().map(|spec| names.rewritten(spec)).collect();
    let sides: Vec<(&str, &str)> = specs.iter().map(|spec| sides(spec)).collect::<Result<_>>()?;
    let comma = |at: usize| if at + 1 < sides.len() { " ," } else { " " };
    let lines: Vec<String> =
        sides.iter().enumerate().map(|(at, (left, right))| format!("{left}={right}{}", comma(at))).collect();
    let direction = |bus: &Bus| Some(if bus.is_input { "input" } else { "output" });
    let reference = names.module("--spec", |bus| direction(bus), &format!("assign {OWN} = 0,"), &lines)?;

    // With every port as an input, a left side reads as the list of the bits that it names.
    let wires: Vec<String> = sides
        .iter()
        .enumerate()
        .map(|(at, (left, _))| format!("wire [$bits({left} )-1:0] {OWN}{at} = {left} ;"))
        .collect();
    let lefts = names.module("--spec", |_| Some("input"), "", &wires)?;
    let bits: Vec<usize> = names.0.iter().flat_map(|bus| bus.bits.clone()).collect();
    let named = |at: usize| {
        let nets = lefts.find(&format!("{OWN}{at}")).unwrap_or_default().iter();
        nets.filter_map(|net| bits.get(net.index().checked_sub(Net::CONSTANTS)?).copied())
    };
    let outputs = names.0.iter().filter(|bus| !bus.is_input).flat_map(|bus| bus.bits.iter().copied());
    let nets: foldhash::HashMap<usize, Net> = outputs.zip(reference.output_nets()).collect();
    let pairs: Vec<(usize, Net)> =
        (0..sides.len()).flat_map(named).filter_map(|bit| Some((bit, *nets.get(&bit)?))).collect();
    let mut goal = Goal { word: named(0).collect(), ..Goal::new(circuit) };
    goal.expect(&reference, &names.inputs(), &pairs)?;
    goal.word.retain(|&bit| goal.expected[bit].is_some());
    Ok((goal, warnings(&reference)))
}

/// Outputs that no spec gives are reported as unchecked, and not as undriven.
fn warnings(module: &Netlist) -> Vec<Diagnostic> {
    let about_text = module.warnings().iter().filter(|warning| !warning.message().starts_with("nothing drives"));
    about_text.map(|warning| warning.clone().without_lines(2)).collect()
}

/// Restricts `goal` to the inputs on which every one of `assumptions` holds.
pub(super) fn assume(goal: &mut Goal, circuit: &Netlist, assumptions: &[String]) -> Result<Vec<Diagnostic>> {
    if assumptions.is_empty() {
        return Ok(Vec::new());
    }
    let names = Names::new(circuit, assumptions);
    let joint = |at: usize| if at + 1 < assumptions.len() { " &&" } else { "" };
    let lines: Vec<String> =
        assumptions.iter().enumerate().map(|(at, text)| format!("({} ){}", names.rewritten(text), joint(at))).collect();
    let module =
        names.module("--assume", |bus| bus.is_input.then_some("input"), &format!("assign {OWN} = 1 &&"), &lines)?;
    let holds = goal.logic.add(&module, &names.inputs())[module.output(OWN)?.nets()[0].index()];
    let holds = goal.logic.and(holds.value, !holds.unknown);
    goal.assumed = goal.logic.and(goal.assumed, holds);
    Ok(warnings(&module))
}
