//! Reading combinational BLIF, with its hierarchy.

use std::sync::Arc;

use foldhash::HashMap;
use indexmap::IndexMap;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, Source, Sources, words};
use crate::format::netlist::cover::{self, Inverses};
use crate::format::netlist::net_table::Named;
use crate::lang::yosys::{self, Cell};
use crate::limits;
use crate::netlist::{Builder, Net, Port};

/// Timing, layout and annotation lines, which say nothing about the logic.
const IGNORED: [&str; 24] = [
    ".area",
    ".delay",
    ".wire_load_slope",
    ".wire",
    ".input_arrival",
    ".default_input_arrival",
    ".output_required",
    ".default_output_required",
    ".input_drive",
    ".default_input_drive",
    ".output_load",
    ".default_output_load",
    ".max_input_load",
    ".default_max_input_load",
    ".and_gate_delay",
    ".input_required",
    ".output_arrival",
    ".attr",
    ".attrib",
    ".param",
    ".cname",
    ".cycle",
    ".clock_event",
    ".no_merge",
];

/// The words of each line, with comments dropped and continuation lines joined.
#[derive(Clone)]
struct Lines<'a>(std::str::Lines<'a>);

impl<'a> Lines<'a> {
    fn next(&mut self, words: &mut Vec<&'a str>) -> bool {
        words.clear();
        for line in &mut self.0 {
            let line = line.split('#').next().unwrap_or_default().trim_end();
            words.extend(line.strip_suffix('\\').unwrap_or(line).split_whitespace());
            if !line.ends_with('\\') && !words.is_empty() {
                break;
            }
        }
        !words.is_empty()
    }
}

struct Reader<'a> {
    source: &'a Source,
    sources: &'a Sources,
    /// Each model's lines, from after its `.model`.
    models: IndexMap<&'a str, Lines<'a>>,
    /// None while it is being read.
    built: HashMap<&'a str, Option<Arc<Builder>>>,
    depth: usize,
}

pub(crate) fn read<'a>(name: &'a str, source: &'a Source, sources: &'a Sources, top: Option<&str>) -> Result<Builder> {
    let mut reader = Reader { source, sources, models: IndexMap::new(), built: HashMap::default(), depth: 0 };
    let start = Lines(source.text.lines());
    let mut words = Vec::new();
    let mut lines = start.clone();
    let mut inside = false;
    while lines.next(&mut words) {
        match words[..] {
            [".model", ..] => {
                let name = words.get(1).copied().unwrap_or(name);
                if reader.models.insert(name, lines.clone()).is_some() {
                    return Err(reader.fault(words[0], format!("two models are named `{name}`")));
                }
            }
            _ if reader.models.is_empty() => {
                reader.models.insert(name, start.clone());
            }
            _ if !inside => return Err(reader.fault(words[0], "this follows `.end`, outside any model")),
            _ => {}
        }
        inside = words[0] != ".end";
    }
    let first = reader.models.keys().next().ok_or_else(|| Diagnostic::at(source.start(), "the file holds no model"))?;
    let top = top.unwrap_or(first);
    let Some((&top, _)) = reader.models.get_key_value(top) else {
        let error = Diagnostic::new(format!("there is no model `{top}`"));
        return Err(error.help(format!("the models are {}", words::list(reader.models.keys()))));
    };
    reader.model(top)
}

impl<'a> Reader<'a> {
    fn fault(&self, word: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self.source.span_of(word), message)
    }

    fn model(&mut self, name: &'a str) -> Result<Builder> {
        self.built.insert(name, None);
        let mut circuit = Named::new(name, self.source, self.sources);
        let mut inverses = Inverses::default();
        let mut lines = self.models[name].clone();
        let mut words = Vec::new();
        let mut rows = Vec::new();
        let mut more = lines.next(&mut words);
        let mut instances = 0;
        while more {
            circuit.builder.stamp.span = self.source.span_of(words[0]).to(self.source.span_of(words[words.len() - 1]));
            match words[..] {
                [".names", ref inputs @ .., output] => {
                    let inputs: Vec<Net> = inputs.iter().map(|name| circuit.net(name)).collect();
                    let mut on_set = None;
                    rows.clear();
                    more = lines.next(&mut words);
                    while more && !words[0].starts_with('.') {
                        rows.push(self.row(&words, inputs.len(), &mut on_set)?);
                        more = lines.next(&mut words);
                    }
                    let driver =
                        cover::draw(&mut circuit.builder, &mut inverses, &inputs, &rows, on_set != Some(false));
                    circuit.drive(output, driver);
                    circuit.builder.check()?;
                    continue;
                }
                [".inputs" | ".input", ref names @ ..] => names.iter().for_each(|name| circuit.input(name)),
                [".outputs" | ".output", ref names @ ..] => names.iter().for_each(|name| circuit.output(name)),
                [".subckt" | ".gate", model, ref connections @ ..] if let Some(cell) = self.cell(model) => {
                    self.place_cell(&mut circuit, cell, model, connections)?;
                }
                [".gate", model, ..] if let Some(refusal) = yosys::refusal(model, self.source.span_of(model)) => {
                    return Err(refusal);
                }
                [".subckt", model, ref connections @ ..] => {
                    self.instance(&mut circuit, &format!("{model}_{instances}"), model, connections)?;
                    instances += 1;
                }
                [".conn" | ".barbuf", from, to] => {
                    let from = circuit.net(from);
                    circuit.drive(to, from);
                }
                [".end" | ".model", ..] => break,
                // The don't-care network says where the outputs may differ, not what they are.
                [".exdc", ..] => break,
                [word, ..] if IGNORED.contains(&word) => {}
                _ => return Err(self.refusal(words[0])),
            }
            circuit.builder.check()?;
            more = lines.next(&mut words);
        }
        Ok(circuit.builder)
    }

    fn refusal(&self, word: &str) -> Diagnostic {
        let reason = match word {
            ".latch" | ".mlatch" | ".clock" | ".start_kiss" => {
                "belongs to a sequential circuit, and only combinational ones are supported"
            }
            ".gate" => "needs a cell library, which is not supported; write the file with `.names` covers",
            ".blackbox" => "marks a model with no logic in it",
            ".search" => "is not supported; put all the models in one file",
            ".names" | ".subckt" | ".conn" | ".barbuf" => "lacks the names that must follow it",
            _ if word.starts_with('.') => "is not a BLIF command",
            _ => "is neither a command nor a row of a `.names` cover",
        };
        self.fault(word, format!("`{}` {reason}", words::clip(word)))
    }

    /// The input part of one row of a cover.
    fn row(&self, words: &[&'a str], inputs: usize, on_set: &mut Option<bool>) -> Result<&'a str> {
        let (row, value) = match *words {
            [value] if inputs == 0 => ("", value),
            [row, value] if inputs > 0 => (row, value),
            _ => {
                return Err(self.fault(
                    words[0],
                    format!("a row of this cover has {} and one output", words::count(inputs, "input column")),
                ));
            }
        };
        if row.len() != inputs || !row.bytes().all(|byte| matches!(byte, b'0' | b'1' | b'-')) {
            return Err(self.fault(row, format!("expected {} of `0`, `1` or `-`", words::count(inputs, "column"))));
        }
        if !matches!(value, "0" | "1") {
            return Err(self.fault(value, "a cover has one output column, which holds `0` or `1`"));
        }
        if *on_set.get_or_insert(value == "1") != (value == "1") {
            return Err(self.fault(value, "a cover lists either its ones or its zeros, not both"));
        }
        Ok(row)
    }

    fn instance(&mut self, circuit: &mut Named<'a>, name: &str, model: &'a str, connections: &[&'a str]) -> Result<()> {
        let module = match self.built.get(model) {
            Some(Some(module)) => module.clone(),
            Some(None) => return Err(self.fault(model, format!("model `{model}` contains itself"))),
            None if !self.models.contains_key(model) => {
                return Err(self.missing(model));
            }
            None if self.depth == limits::NESTING => {
                let message = format!("models are nested more than {} deep", limits::NESTING);
                return Err(self.fault(model, message).of_kind(DiagnosticKind::PastLimit));
            }
            None => {
                self.depth += 1;
                let module = Arc::new(self.model(model)?);
                self.depth -= 1;
                self.built.insert(model, Some(module.clone()));
                module
            }
        };
        let mut actuals = self.actuals(connections)?;
        let input = |port: &Port| match actuals.swap_remove(port.name()) {
            Some(actual) => circuit.net(actual),
            None => circuit.builder.wire(&format!("{name}.{}", port.name())),
        };
        let inputs = module.inputs.iter().map(input).collect();
        for (port, net) in module.outputs.iter().zip(circuit.builder.instantiate(name, &module, inputs)) {
            if let Some(actual) = actuals.swap_remove(port.name()) {
                circuit.drive(actual, net);
            }
        }
        self.refuse_others(&actuals, model, module.inputs.iter().chain(&module.outputs).map(Port::name))
    }

    fn missing(&self, model: &str) -> Diagnostic {
        yosys::refusal(model, self.source.span_of(model)).unwrap_or_else(|| {
            self.fault(model, format!("there is no model `{model}`"))
                .of_kind(DiagnosticKind::MissingPart { name: model.into() })
                .suggest(model, self.models.keys().copied())
        })
    }

    /// The gate cell of Yosys's that has this name, unless the file defines it.
    fn cell(&self, model: &str) -> Option<Cell> {
        Cell::named(model).filter(|_| !self.models.contains_key(model))
    }

    fn place_cell(&self, circuit: &mut Named<'a>, cell: Cell, model: &str, connections: &[&'a str]) -> Result<()> {
        let mut actuals = self.actuals(connections)?;
        let inputs: Vec<Option<&str>> = cell.inputs().map(|port| actuals.swap_remove(port)).collect();
        let output = actuals.swap_remove(yosys::OUTPUT);
        self.refuse_others(&actuals, model, cell.inputs().chain([yosys::OUTPUT]))?;
        let mut nets = Vec::new();
        for (port, actual) in cell.inputs().zip(inputs) {
            let unconnected = || self.fault(model, format!("input `{port}` of `{model}` is not connected"));
            nets.push(circuit.net(actual.ok_or_else(unconnected)?));
        }
        let driver = cell.draw(&mut circuit.builder, "", &nets);
        if let Some(output) = output {
            circuit.drive(output, driver);
        }
        Ok(())
    }

    /// The net that each `port=net` gives, by the port.
    fn actuals(&self, connections: &[&'a str]) -> Result<IndexMap<&'a str, &'a str>> {
        let mut actuals = IndexMap::new();
        for connection in connections {
            let malformed = || self.fault(connection, "expected `port=net`");
            let (formal, actual) = connection.split_once('=').ok_or_else(malformed)?;
            if actuals.insert(formal, actual).is_some() {
                return Err(self.fault(formal, format!("`{formal}` is connected twice")));
            }
        }
        Ok(actuals)
    }

    /// Fails if any connection is `left` once each of `ports` has taken its own.
    fn refuse_others<'p>(
        &self,
        left: &IndexMap<&str, &str>,
        model: &str,
        ports: impl Iterator<Item = &'p str>,
    ) -> Result<()> {
        match left.keys().next() {
            Some(formal) => {
                Err(self.fault(formal, format!("model `{model}` has no port `{formal}`")).suggest(formal, ports))
            }
            None => Ok(()),
        }
    }
}
