//! Reading ISCAS `.bench`: `INPUT(a)`, `OUTPUT(s)` and `s = XOR(a, b)`.

use super::lut;
use crate::diagnostic::{Diagnostic, Result, Source, Sources, words};
use crate::format::netlist::cover::Inverses;
use crate::format::netlist::net_table::Named;
use crate::netlist::{Builder, GateKind, Net};

struct Reader<'a> {
    source: &'a Source,
    circuit: Named<'a>,
    inverses: Inverses,
}

/// `word(arguments)`, or the word alone.
struct Call<'a> {
    word: &'a str,
    arguments: Vec<&'a str>,
}

pub(crate) fn read(name: &str, source: &Source, sources: &Sources) -> Result<Builder> {
    let mut reader = Reader { source, circuit: Named::new(name, source, sources), inverses: Inverses::default() };
    for line in source.text.lines() {
        let line = line.split('#').next().unwrap_or_default().trim();
        if !line.is_empty() {
            reader.circuit.at(line);
            reader.statement(line)?;
            reader.circuit.builder.check()?;
        }
    }
    Ok(reader.circuit.builder)
}

impl<'a> Reader<'a> {
    fn fault(&self, text: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self.source.span_of(text), message)
    }

    fn statement(&mut self, line: &'a str) -> Result<()> {
        if let Some((target, call)) = line.split_once('=') {
            let driver = self.driver(self.call(call.trim(), line)?)?;
            let target = self.name(target, line)?;
            self.circuit.drive(target, driver);
            return Ok(());
        }
        let Call { word, arguments } = self.call(line, line)?;
        let declare = match &word.to_lowercase()[..] {
            "input" if !arguments.is_empty() => Named::input,
            "output" if !arguments.is_empty() => Named::output,
            _ => return Err(self.fault(line, "expected `INPUT(name)`, `OUTPUT(name)` or `name = GATE(inputs)`")),
        };
        for name in arguments {
            declare(&mut self.circuit, name);
        }
        Ok(())
    }

    fn name(&self, text: &'a str, line: &str) -> Result<&'a str> {
        match text.trim() {
            "" => Err(self.fault(line, "a name is missing")),
            name if name.contains(|c: char| c.is_whitespace() || "(),=".contains(c)) => {
                Err(self.fault(name, format!("`{}` is not one name", words::clip(name))))
            }
            name => Ok(name),
        }
    }

    fn call(&self, text: &'a str, line: &str) -> Result<Call<'a>> {
        let Some((word, rest)) = text.split_once('(') else { return Ok(Call { word: text, arguments: Vec::new() }) };
        let list = rest.strip_suffix(')').ok_or_else(|| self.fault(line, "the line does not end in `)`"))?;
        let mut arguments = Vec::new();
        if !list.trim().is_empty() {
            arguments = list.split(',').map(|name| self.name(name, line)).collect::<Result<_>>()?;
        }
        Ok(Call { word: word.trim(), arguments })
    }

    fn driver(&mut self, Call { word, arguments }: Call<'a>) -> Result<Net> {
        let inputs: Vec<Net> = arguments.iter().map(|name| self.circuit.net(name)).collect();
        let builder = &mut self.circuit.builder;
        let keyword = word.to_lowercase();
        match &keyword[..] {
            _ if let Some(kind) = GateKind::named(&keyword) => Ok(builder.gate(kind, &inputs)),
            "buff" => Ok(builder.gate(GateKind::Buf, &inputs)),
            "inv" => Ok(builder.gate(GateKind::Not, &inputs)),
            "gnd" | "vdd" if inputs.is_empty() => Ok(Net::from(keyword == "vdd")),
            _ if let Some(table) = keyword.strip_prefix("lut") => {
                lut::draw(builder, &mut self.inverses, table.trim(), &inputs).map_err(|fault| self.fault(word, fault))
            }
            "dff" | "dffr" | "dffrse" | "latch" => {
                let message = format!("`{word}` is a flip-flop, and only combinational circuits are supported");
                Err(Diagnostic::unsupported(self.source.span_of(word), message))
            }
            _ => {
                let error = self.fault(word, format!("`{}` is not a kind of gate", words::clip(word)));
                Err(error.help(format!("the kinds are {}", words::list(GateKind::ALL))))
            }
        }
    }
}
