//! Reading AIGER. Each AND node is a gate, and so is one inverter per complemented node.

use flussab_aiger::aig::{Aig, SymbolTarget};
use flussab_aiger::{InnerParseError, ParseError, ascii, binary};
use foldhash::HashMap;

use crate::diagnostic::{Diagnostic, Result, Source, Sources, Span, words};
use crate::limits;
use crate::netlist::{Builder, Net};
use crate::text;

/// Checks the header against the file's size and the limits, since the parser reserves what the header promises.
/// Gives the numbers of outputs and of AND nodes.
fn check_header(source: &Source, bytes: usize) -> Result<(usize, usize)> {
    let line = source.text.lines().next().unwrap_or_default();
    let fault = |message: String| Err(Diagnostic::at(source.span(0..line.len()), message));
    let counts: Option<Vec<u64>> = line.split_whitespace().skip(1).map(|word| word.parse().ok()).collect();
    let (Some(&[_, inputs, latches, outputs, ands, ref properties @ ..]), true) =
        (counts.as_deref(), line.starts_with(['a']))
    else {
        return fault("expected the AIGER header, `aag` or `aig` and five numbers".into());
    };
    let listed = if line.starts_with("aag") { inputs } else { 0 };
    if latches > 0 {
        fault("the circuit has latches, and only combinational circuits are supported".into())
    } else if properties.iter().any(|&count| count > 0) {
        fault("bad-state, constraint, justice and fairness properties are not supported".into())
    } else if listed.saturating_add(outputs).saturating_add(ands) > bytes as u64 / 2 {
        fault(format!("the header promises more than a file of {} can hold", words::count(bytes, "byte")))
    } else if inputs > limits::BUS_BITS as u64 {
        fault(format!("the circuit has more than {} inputs, which is the limit", words::grouped(limits::BUS_BITS)))
    } else if ands > limits::GATES as u64 {
        fault(format!("the circuit has more than {} gates, which is the limit", words::grouped(limits::GATES)))
    } else {
        Ok((outputs as usize, ands as usize))
    }
}

/// A binary file with the text at its end in UTF-8, which is all that the parser takes.
fn with_plain_symbols(mut bytes: Vec<u8>, outputs: usize, ands: usize) -> Vec<u8> {
    let nodes = memchr::memchr_iter(b'\n', &bytes).nth(outputs).map_or(bytes.len(), |end| end + 1);
    // A node is two numbers, and each ends with a byte below 128.
    let ends = (nodes..bytes.len()).filter(|&at| bytes[at] < 128).map(|at| at + 1);
    if let Some(start) = std::iter::once(nodes).chain(ends).nth(2 * ands) {
        let symbols = text::decode(bytes.split_off(start));
        bytes.extend(symbols.lines().flat_map(|line| line.bytes().chain([b'\n'])));
    }
    bytes
}

pub(crate) fn read(name: &str, file: &str, bytes: Vec<u8>, sources: &mut Sources) -> Result<Builder> {
    let is_binary = bytes.starts_with(b"aig ");
    let (source, parsed): (_, Result<Aig<u32>, ParseError>);
    if is_binary {
        let header = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
        source = sources.add(file, text::from_narrow(header).into())?;
        let (outputs, ands) = check_header(&source, bytes.len())?;
        let bytes = with_plain_symbols(bytes, outputs, ands);
        parsed = binary::Parser::from_read(&bytes[..], binary::Config::default())
            .and_then(binary::Parser::parse)
            .map(Aig::from);
    } else {
        source = sources.add(file, text::decode(bytes))?;
        // The parser takes single spaces and whole lines only.
        let lines = source.text.trim_end().lines().map(|line| match line.trim_start().starts_with(['i', 'o']) {
            true => format!("{}\n", line.trim()),
            false => line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n",
        });
        let tidy: String = lines.collect();
        check_header(&source, tidy.len())?;
        parsed = ascii::Parser::from_read(tidy.as_bytes(), ascii::Config::default()).and_then(ascii::Parser::parse);
    }
    let lines: Vec<Span> = source.text.lines().map(|line| source.span_of(line)).collect();
    let span = |line: usize| lines.get(line).copied().unwrap_or(Span::NONE);
    let aig = parsed.map_err(|error| match *error {
        InnerParseError::SyntaxError(error) if span(error.location.line - 1) != Span::NONE => {
            Diagnostic::at(span(error.location.line - 1), words::clip(&error.msg))
        }
        error => Diagnostic::new(format!("{file} is not valid AIGER: {}", words::clip(&error.to_string()))),
    })?;

    let (mut inputs, mut outputs) = (HashMap::default(), HashMap::default());
    for symbol in &aig.symbols {
        match symbol.target {
            SymbolTarget::Input(index) => inputs.insert(index, &*symbol.name),
            SymbolTarget::Output(index) => outputs.insert(index, &*symbol.name),
            _ => None,
        };
    }
    let symbol = |names: &HashMap<usize, &str>, prefix: &str, index: usize| {
        names.get(&index).map_or_else(|| format!("{prefix}{index}"), |&name| name.into())
    };
    let mut graph = Graph { builder: Builder::new(name), nets: [(0, Net::ZERO), (1, Net::ONE)].into_iter().collect() };
    graph.builder.sources = sources.clone();
    for (index, &literal) in aig.inputs.iter().enumerate() {
        graph.builder.stamp.span = span(1 + index);
        let net = graph.builder.input(&symbol(&inputs, "i", index));
        graph.define(literal, net);
    }
    for (index, gate) in aig.and_gates.iter().enumerate() {
        graph.builder.stamp.span = span(1 + aig.inputs.len() + aig.outputs.len() + index);
        let [a, b] = gate.inputs.map(|literal| graph.net(literal));
        let net = graph.builder.and(a, b);
        graph.define(gate.output, net);
        graph.builder.check()?;
    }
    for (index, &literal) in aig.outputs.iter().enumerate() {
        graph.builder.stamp.span = span(1 + aig.inputs.len() + index);
        let net = graph.net(literal);
        graph.builder.output(&symbol(&outputs, "o", index), net);
    }
    Ok(graph.builder)
}

struct Graph {
    builder: Builder,
    nets: HashMap<u32, Net>,
}

impl Graph {
    fn net(&mut self, literal: u32) -> Net {
        if let Some(&net) = self.nets.get(&literal) {
            return net;
        }
        let net = if literal & 1 == 1 {
            let plain = self.net(literal - 1);
            self.builder.not(plain)
        } else {
            self.builder.wire(&format!("n{literal}"))
        };
        self.nets.insert(literal, net);
        net
    }

    fn define(&mut self, literal: u32, driver: Net) {
        let net = self.net(literal);
        self.builder.connect(net, driver);
    }
}
