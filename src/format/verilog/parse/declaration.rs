//! Declarations of ports, nets, variables, parameters and functions.

use super::super::ast::{Class, Declaration, Declared, Delays, Detail, Function, Range, Type};
use super::super::lexer::Kind;
use super::{Parser, unsupported};
use crate::diagnostic::{Diagnostic, Result};

impl Parser<'_, '_> {
    /// Whether the present token is a SystemVerilog type, and not a Verilog name spelled the same.
    fn at_type_word(&self) -> bool {
        matches!(self.following.kind, Kind::Name(_) | Kind::Fixed("[" | "signed" | "unsigned"))
            && matches!(self.word(), "logic" | "bit" | "var" | "int" | "byte" | "shortint" | "longint")
    }

    pub(super) fn at_declaration(&self) -> bool {
        match self.fixed() {
            "" => self.at_type_word(),
            "input" | "output" | "inout" | "wire" | "tri" | "uwire" | "reg" | "integer" | "time" | "real"
            | "realtime" | "genvar" | "parameter" | "localparam" | "specparam" | "supply0" | "supply1"
            | "automatic" => true,
            "tri0" | "tri1" | "triand" | "trior" | "trireg" | "wand" | "wor" => true,
            _ => false,
        }
    }

    pub(super) fn range(&mut self) -> Result<Range> {
        self.expect("[")?;
        let range = Range(self.expression()?, if self.eat(":") { Some(self.expression()?) } else { None });
        self.expect("]").map(|()| range)
    }

    fn ranges(&mut self) -> Result<Vec<Range>> {
        let mut ranges = Vec::new();
        while self.fixed() == "[" {
            ranges.push(self.range()?);
        }
        Ok(ranges)
    }

    /// All that stands before the first name.
    fn class_and_type(&mut self) -> Result<(Option<Class>, Type)> {
        let (mut class, mut of) = (None, Type::default());
        while self.at_declaration() || matches!(self.fixed(), "signed" | "unsigned" | "vectored" | "scalared") {
            let word = self.word();
            let implied = match word {
                "input" => Class::Input,
                "output" => Class::Output,
                "inout" => return Err(unsupported(self.token.span, "`inout` ports, which need tri-states, are")),
                "tri0" | "tri1" | "triand" | "trior" | "trireg" | "wand" | "wor" => {
                    return Err(unsupported(
                        self.token.span,
                        &format!("`{word}` nets, which resolve several drivers, are"),
                    ));
                }
                "wire" | "tri" | "uwire" => Class::Net,
                "supply0" | "supply1" => Class::Supply(word == "supply1"),
                "parameter" => Class::Parameter,
                "localparam" | "specparam" => Class::LocalParameter,
                "genvar" => Class::Genvar,
                "real" | "realtime" if class.is_none() => {
                    return Err(unsupported(self.token.span, "real variables are"));
                }
                _ => Class::Variable,
            };
            match word {
                "integer" | "int" => (of.fixed, of.signed) = (Some(32), true),
                "byte" => (of.fixed, of.signed) = (Some(8), true),
                "shortint" => (of.fixed, of.signed) = (Some(16), true),
                "longint" | "time" => (of.fixed, of.signed) = (Some(64), word == "longint"),
                "logic" | "bit"
                    if class.is_some_and(|class| matches!(class, Class::Parameter | Class::LocalParameter)) =>
                {
                    of.fixed = Some(1)
                }
                "signed" | "unsigned" => of.signed = word == "signed",
                _ => {}
            }
            self.traits.has_inputs |= implied == Class::Input;
            class.get_or_insert(implied);
            self.advance();
        }
        of.packed = self.ranges()?;
        if self.at_name() && matches!(self.following.kind, Kind::Name(_)) {
            let error = Diagnostic::at(self.token.span, format!("`{}` is not a supported type", self.word()));
            return Err(error.help("if it is a name, a `,` or `;` is missing after it"));
        }
        Ok((class, of))
    }

    fn declared(&mut self, delays: &Delays) -> Result<Declared> {
        let (name, unpacked) = (self.name()?, self.ranges()?);
        let value = if self.eat("=") { Some(self.typical()?) } else { None };
        if value.is_none() && !delays.is_empty() {
            return Err(
                unsupported(delays[0].span, "delays on nets are").help("put the delay on the gate or on the `assign`")
            );
        }
        let detail = (value.is_some() || !unpacked.is_empty())
            .then(|| Box::new(Detail { unpacked, value, delays: delays.clone() }));
        Ok(Declared { name, detail })
    }

    /// A class, a type and names, up to a comma that is not followed by one more plain name.
    pub(super) fn declaration_of(&mut self, default: Class) -> Result<Declaration> {
        let (class, of) = self.class_and_type()?;
        let delays = self.delays()?;
        let mut names = vec![self.declared(&delays)?];
        while self.fixed() == "," && matches!(self.following.kind, Kind::Name(_)) {
            self.advance();
            if self.at_type_word() {
                break;
            }
            names.push(self.declared(&delays)?);
        }
        let class = class.filter(|&class| class != Class::Variable).unwrap_or(default);
        let is_plain = !of.signed && of.fixed.is_none() && of.packed.is_empty();
        Ok(Declaration { class, of: (!is_plain).then(|| Box::new(of)), names: names.into() })
    }

    pub(super) fn declaration(&mut self) -> Result<Declaration> {
        let declaration = self.declaration_of(Class::Variable)?;
        self.expect(";").map(|()| declaration)
    }

    /// The declarations of a port or parameter list, through its `)`. One with no class takes that of the last.
    pub(super) fn declaration_list(&mut self, mut class: Class) -> Result<Vec<Declaration>> {
        let mut all = Vec::new();
        while !self.eat(")") {
            class = all.push_mut(self.declaration_of(class)?).class;
            if !self.eat(",") && self.fixed() != ")" && !self.at_type_word() {
                return Err(self.expected("`,` or `)`"));
            }
        }
        Ok(all)
    }

    pub(super) fn function(&mut self) -> Result<Function> {
        self.advance();
        let has_inputs = self.traits.has_inputs;
        let ((_, result), name) = (self.class_and_type()?, self.name()?);
        let mut declarations = if self.eat("(") { self.declaration_list(Class::Input)? } else { Vec::new() };
        self.expect(";")?;
        while self.at_declaration() {
            declarations.push(self.declaration()?);
        }
        let mut body = Vec::new();
        while !self.eat("endfunction") {
            body.push(self.statement()?);
        }
        self.end_label()?;
        self.traits.has_inputs = has_inputs;
        Ok(Function { name, result, declarations, body })
    }
}
