//! Reading ISCAS `.bench`: `INPUT(a)`, `OUTPUT(s)` and `s = XOR(a, b)`.

use crate::diagnostic::{Diagnostic, Result, Source, Sources, words};
use crate::format::netlist::net_table::Named;
use crate::netlist::{Builder, GateKind, Net};

pub(crate) fn read(name: &str, source: &Source, sources: &Sources) -> Result<Builder> {
    let mut circuit = Named::new(name, source, sources);
    for line in source.text.lines() {
        let line = line.split('#').next().unwrap_or_default().trim();
        if !line.is_empty() {
            circuit.at(line);
            statement(&mut circuit, source, line)?;
            circuit.builder.check()?;
        }
    }
    Ok(circuit.builder)
}

fn statement<'a>(circuit: &mut Named<'a>, source: &Source, line: &'a str) -> Result<()> {
    let fault = |text: &str, message: String| Diagnostic::at(source.span_of(text), message);
    let name = |text: &'a str| match text.trim() {
        "" => Err(fault(line, "a name is missing".into())),
        name if name.contains(|c: char| c.is_whitespace() || "(),=".contains(c)) => {
            Err(fault(name, format!("`{}` is not one name", words::clip(name))))
        }
        name => Ok(name),
    };
    let (target, call) = line.split_once('=').map_or((None, line), |(target, call)| (Some(target), call.trim()));
    let (word, arguments) = call.split_once('(').map_or((call, None), |(word, rest)| (word.trim(), Some(rest)));
    let arguments =
        arguments.map(|rest| rest.strip_suffix(')').ok_or_else(|| fault(line, "the line does not end in `)`".into())));
    let arguments = arguments.transpose()?.filter(|list| !list.trim().is_empty());
    let arguments: Vec<&str> =
        arguments.into_iter().flat_map(|list| list.split(',')).map(name).collect::<Result<_>>()?;
    let keyword = word.to_lowercase();
    let Some(target) = target else {
        match &keyword[..] {
            "input" if !arguments.is_empty() => arguments.iter().for_each(|name| circuit.input(name)),
            "output" if !arguments.is_empty() => arguments.iter().for_each(|name| circuit.output(name)),
            _ => return Err(fault(line, "expected `INPUT(name)`, `OUTPUT(name)` or `name = GATE(inputs)`".into())),
        }
        return Ok(());
    };
    let inputs: Vec<Net> = arguments.iter().map(|name| circuit.net(name)).collect();
    let driver = match (&keyword[..], GateKind::named(&keyword)) {
        (_, Some(kind)) => circuit.builder.gate(kind, &inputs),
        ("buff", _) => circuit.builder.gate(GateKind::Buf, &inputs),
        ("inv", _) => circuit.builder.gate(GateKind::Not, &inputs),
        ("gnd" | "vdd", _) if inputs.is_empty() => Net::from(keyword == "vdd"),
        ("dff" | "dffr" | "dffrse" | "latch", _) => {
            return Err(fault(word, format!("`{word}` is a flip-flop, and only combinational circuits are supported")));
        }
        _ => {
            let error = fault(word, format!("`{}` is not a kind of gate", words::clip(word)));
            return Err(error.help(format!("the kinds are {}", words::list(GateKind::ALL))));
        }
    };
    circuit.drive(name(target)?, driver);
    Ok(())
}
