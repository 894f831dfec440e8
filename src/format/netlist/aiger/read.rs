//! Reading AIGER. Each AND node is a gate, and so is one inverter per complemented node.

use flussab_aiger::aig::{Aig, SymbolTarget};
use flussab_aiger::{InnerParseError, ParseError, ascii, binary};
use foldhash::HashMap;

use crate::diagnostic::{Diagnostic, Result, Source, Sources, Span, words};
use crate::limits;
use crate::netlist::{Builder, NameOrigin, Net};
use crate::text;

/// What a header promises.
struct Counts {
    outputs: usize,
    ands: usize,
}

/// Checks the header against the file's size and the limits, since the parser reserves what the header promises.
fn check_header(source: &Source, bytes: usize) -> Result<Counts> {
    let line = source.text.lines().next().unwrap_or_default();
    let span = source.span(0..line.len());
    let counts: Option<Vec<u64>> = line.split_whitespace().skip(1).map(|word| word.parse().ok()).collect();
    let counts = counts.filter(|_| line.starts_with('a')).unwrap_or_default();
    let [_, inputs, latches, outputs, ands, ref properties @ ..] = counts[..] else {
        return Err(Diagnostic::at(span, "expected the AIGER header, `aag` or `aig` and five numbers"));
    };
    let listed = if line.starts_with("aag") { inputs } else { 0 };
    let too_many = |limit: usize, what: &str| {
        let message = format!("the circuit has more than {} {what}, which is the limit", words::grouped(limit));
        Diagnostic::past_limit(span, message)
    };
    Err(if line.starts_with("aig2") {
        Diagnostic::unsupported(span, "ABC's compact AIGER is not supported").help("have ABC write it without `-c`")
    } else if latches > 0 {
        Diagnostic::unsupported(span, "the circuit has latches, and only combinational circuits are supported")
    } else if properties.iter().any(|&count| count > 0) {
        Diagnostic::unsupported(span, "bad-state, constraint, justice and fairness properties are not supported")
    } else if listed.saturating_add(outputs).saturating_add(ands) > bytes as u64 / 2 {
        let size = words::count(bytes, "byte");
        Diagnostic::at(span, format!("the header promises more than a file of {size} can hold"))
    } else if inputs > limits::BUS_BITS as u64 {
        too_many(limits::BUS_BITS, "inputs")
    } else if ands > limits::GATES as u64 {
        too_many(limits::GATES, "gates")
    } else {
        return Ok(Counts { outputs: outputs as usize, ands: ands as usize });
    })
}

/// A binary file with its symbols in UTF-8, which is all that the parser takes, and without its comment. ABC puts
/// binary data of its own there, straight after the `c`.
fn with_plain_symbols(mut bytes: Vec<u8>, counts: Counts) -> Vec<u8> {
    let nodes = memchr::memchr_iter(b'\n', &bytes).nth(counts.outputs).map_or(bytes.len(), |end| end + 1);
    // A node is two numbers, and each ends with a byte below 128.
    let ends = (nodes..bytes.len()).filter(|&at| bytes[at] < 128).map(|at| at + 1);
    if let Some(start) = std::iter::once(nodes).chain(ends).nth(2 * counts.ands) {
        let rest = bytes.split_off(start);
        let lines = rest.split_inclusive(|&byte| byte == b'\n').take_while(|line| !line.starts_with(b"c"));
        let symbols = text::decode(lines.flatten().copied().collect());
        bytes.extend(symbols.lines().flat_map(|line| line.bytes().chain([b'\n'])));
    }
    bytes
}

/// The parser takes single spaces and whole lines only. A symbol keeps the spaces in its name.
fn tidied(text: &str) -> String {
    let mut tidy = String::new();
    for line in text.trim_end().lines().map(str::trim) {
        if line.starts_with(['i', 'o']) {
            tidy += line;
        } else {
            tidy += &line.split_whitespace().collect::<Vec<_>>().join(" ");
        }
        tidy.push('\n');
    }
    tidy
}

pub(crate) fn read(name: &str, file: &str, bytes: Vec<u8>, sources: &mut Sources) -> Result<Builder> {
    let source;
    let parsed: Result<Aig<u32>, ParseError> = if bytes.starts_with(b"aig ") {
        let header = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
        source = sources.add(file, text::from_narrow(header).into())?;
        let counts = check_header(&source, bytes.len())?;
        let bytes = with_plain_symbols(bytes, counts);
        binary::Parser::from_read(&bytes[..], binary::Config::default()).and_then(binary::Parser::parse).map(Aig::from)
    } else {
        source = sources.add(file, text::decode(bytes))?;
        let tidy = tidied(&source.text);
        check_header(&source, tidy.len())?;
        ascii::Parser::from_read(tidy.as_bytes(), ascii::Config::default()).and_then(ascii::Parser::parse)
    };
    let lines: Vec<Span> = source.text.lines().map(|line| source.span_of(line)).collect();
    let span = |line: usize| lines.get(line).copied().unwrap_or(Span::NONE);
    let aig = parsed.map_err(|error| match *error {
        InnerParseError::SyntaxError(error) if span(error.location.line - 1) != Span::NONE => {
            Diagnostic::at(span(error.location.line - 1), words::clip(&error.msg))
        }
        error => Diagnostic::new(format!("{file} is not valid AIGER: {}", words::clip(&error.to_string()))),
    })?;

    let mut inputs = HashMap::default();
    let mut outputs = HashMap::default();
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
            let net = self.builder.open();
            self.builder.label_from(NameOrigin::Number, &format!("n{literal}"), &[net]);
            net
        };
        self.nets.insert(literal, net);
        net
    }

    fn define(&mut self, literal: u32, driver: Net) {
        let net = self.net(literal);
        self.builder.connect(net, driver);
    }
}
