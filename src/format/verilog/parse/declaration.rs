//! Declarations of ports, nets, variables, parameters, functions and tasks.

use super::super::ast::{Class, Declaration, Declared, Delays, Detail, Function, Range, Statement, Type};
use super::super::keywords;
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
            "" => self.at_type_word() || self.at_type_name(),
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
    pub(super) fn class_and_type(&mut self) -> Result<(Option<Class>, Type)> {
        let (mut class, mut of) = (None, Type::default());
        while self.at_declaration() || matches!(self.fixed(), "signed" | "unsigned" | "vectored" | "scalared") {
            if self.at_type_name() {
                of.named = Some(self.name()?);
                break;
            }
            let word = self.word();
            let implied = match word {
                "input" => Class::Input,
                "output" => Class::Output,
                "inout" if self.in_task => Class::Inout,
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
                _ if let Some((width, signed)) = keywords::integer_type(word) => {
                    (of.fixed, of.signed) = (Some(width), signed)
                }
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
            if keywords::is_unsupported(self.word()) {
                return Err(self.expected("a name"));
            }
            let error = Diagnostic::at(self.token.span, format!("`{}` is not a supported type", self.word()));
            return Err(error.help("if it is a name, a `,` or `;` is missing after it"));
        }
        Ok((class, of))
    }

    fn declared(&mut self, delays: &Delays) -> Result<Declared> {
        let (name, unpacked) = (self.name()?, self.ranges()?);
        let value = if self.eat("=") { Some(self.typical()?) } else { None };
        let detail = (value.is_some() || !unpacked.is_empty() || !delays.is_empty())
            .then(|| Box::new(Detail { unpacked, value, delays: delays.clone() }));
        Ok(Declared { name, detail })
    }

    /// A class, a type and names, up to a comma that is not followed by one more plain name.
    pub(super) fn declaration_of(&mut self, default: Class) -> Result<Declaration> {
        let (class, of) = self.class_and_type()?;
        self.names_of(class.filter(|&class| class != Class::Variable).unwrap_or(default), of)
    }

    pub(super) fn names_of(&mut self, class: Class, of: Type) -> Result<Declaration> {
        let delays = self.delays()?;
        if let Some(delay) = delays.first().filter(|_| class != Class::Net) {
            return Err(Diagnostic::at(delay.span, "of all that is declared, only a `wire` can have a delay"));
        }
        let mut names = vec![self.declared(&delays)?];
        while self.fixed() == "," && matches!(self.following.kind, Kind::Name(_)) {
            self.advance();
            if self.at_declaration() {
                break;
            }
            names.push(self.declared(&delays)?);
        }
        let is_plain = !of.signed && of.fixed.is_none() && of.named.is_none() && of.packed.is_empty();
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
            if !self.eat(",") && self.fixed() != ")" && !self.at_type_word() && !self.at_type_name() {
                return Err(self.expected("`,` or `)`"));
            }
        }
        Ok(all)
    }

    /// A function or a task. What cannot be read in a task matters only if the task is called.
    pub(super) fn function(&mut self) -> Result<Function> {
        let has_inputs = self.traits.has_inputs;
        let end = if self.advance().kind == Kind::Fixed("task") { "endtask" } else { "endfunction" };
        if self.fixed() == "automatic" || (self.word() == "static" && matches!(self.following.kind, Kind::Name(_))) {
            self.advance();
        }
        let is_void = self.word() == "void" && matches!(self.following.kind, Kind::Name(_));
        let result = match is_void {
            true => (self.advance(), None).1,
            false => (end == "endfunction").then(|| self.class_and_type()).transpose()?.map(|(_, of)| of),
        };
        let mut function = Function { name: self.name()?, result, declarations: Vec::new(), body: Vec::new() };
        self.in_task = function.result.is_none();
        let outcome = self.function_body(&mut function, end);
        (self.in_task, self.traits.has_inputs) = (false, has_inputs);
        match outcome {
            Err(error) if function.result.is_none() && self.skip_through(end).is_ok() => {
                function.body = vec![Statement::Unsupported(error)];
            }
            outcome => outcome?,
        }
        self.end_label().map(|_| function)
    }

    fn function_body(&mut self, function: &mut Function, end: &str) -> Result<()> {
        if self.eat("(") {
            function.declarations = self.declaration_list(Class::Input)?;
        }
        self.expect(";")?;
        while self.at_declaration() {
            function.declarations.push(self.declaration()?);
        }
        while !self.eat(end) {
            function.body.push(self.statement()?);
        }
        Ok(())
    }
}
