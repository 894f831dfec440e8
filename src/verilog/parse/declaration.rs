//! Declarations of ports, nets, variables, parameters, functions and tasks.

use super::super::ast::{Block, Class, Declaration, Declared, Delays, Detail, Exit, Function, Range, Statement, Type};
use super::super::keywords::{self, IntegerType, RESOLVING};
use super::super::lexer::Kind;
use super::{Parser, continuous};
use crate::diagnostic::{Diagnostic, Result};
use crate::rtl::Lifetime;

/// All that stands before the first name of a declaration.
#[derive(Default)]
pub(super) struct Head {
    pub class: Option<Class>,
    pub is_variable: bool,
    pub lifetime: Option<Lifetime>,
    pub of: Type,
}

impl Type {
    pub(super) fn become_integer(&mut self, integer: IntegerType) {
        self.fixed = Some(integer.width);
        self.signed = integer.signed;
        self.two_state = integer.two_state;
    }

    fn is_plain(&self) -> bool {
        let has_flags = self.signed || self.two_state || self.is_real || self.is_type || self.is_string;
        !has_flags && self.fixed.is_none() && self.named.is_none() && self.record.is_none() && self.packed.is_empty()
    }
}

impl Parser<'_, '_> {
    /// Whether the present token is a SystemVerilog type, and not a Verilog name spelled the same.
    fn at_type_word(&self) -> bool {
        let follows = |keywords: &[&str]| match self.following.kind {
            Kind::Fixed(next) => keywords.contains(&next),
            next => matches!(next, Kind::Name(_)),
        };
        match self.word() {
            "logic" | "bit" | "var" | "int" | "byte" | "shortint" | "longint" => follows(&["[", "signed", "unsigned"]),
            "type" | "string" => follows(&[]),
            "typedef" | "const" => follows(&["reg", "integer", "time", "real"]),
            _ => false,
        }
    }

    pub(super) fn at_declaration(&mut self) -> bool {
        match self.fixed() {
            "" => self.at_type_word() || self.at_compound_type() || self.at_lifetime() || self.at_type_name(),
            "input" | "output" | "inout" | "wire" | "tri" | "uwire" | "reg" | "integer" | "time" | "real"
            | "realtime" | "genvar" | "parameter" | "localparam" | "specparam" | "supply0" | "supply1"
            | "automatic" => true,
            word => RESOLVING.contains(&word),
        }
    }

    pub(super) fn range(&mut self) -> Result<Range> {
        self.expect("[")?;
        let range =
            Range { first: self.expression()?, second: if self.eat(":") { Some(self.expression()?) } else { None } };
        self.expect("]").map(|()| range)
    }

    pub(super) fn ranges(&mut self) -> Result<Vec<Range>> {
        let mut ranges = Vec::new();
        while self.fixed() == "[" {
            ranges.push(self.range()?);
        }
        Ok(ranges)
    }

    pub(super) fn head(&mut self) -> Result<Head> {
        let mut head = Head::default();
        while self.at_declaration() || matches!(self.fixed(), "signed" | "unsigned" | "vectored" | "scalared") {
            if self.at_type_name() {
                head.of.named = Some(self.name()?);
                break;
            }
            if self.at_compound_type() {
                head.of = self.compound_type()?;
                head.is_variable = true;
                break;
            }
            if let Some(lifetime) = self.lifetime() {
                head.lifetime = Some(lifetime);
                continue;
            }
            let word = self.word();
            let implied = match word {
                "input" => Class::Input,
                "output" => Class::Output,
                "inout" => Class::Inout,
                "wire" | "tri" | "uwire" => Class::Net,
                "supply0" | "supply1" => Class::Supply(word == "supply1"),
                "parameter" => Class::Parameter,
                "localparam" | "specparam" | "const" => Class::LocalParameter,
                "typedef" => Class::Type,
                "genvar" => Class::Genvar,
                _ if let Some(index) = RESOLVING.iter().position(|&net| net == word) => Class::Resolving(index as u8),
                _ => Class::Variable,
            };
            match word {
                _ if let Some(integer) = IntegerType::named(word) => head.of.become_integer(integer),
                "logic" | "bit" => {
                    head.of.two_state = word == "bit";
                    // A parameter with no range would take the width of its value.
                    if matches!(head.class, Some(Class::Parameter | Class::LocalParameter)) {
                        head.of.fixed = Some(1);
                    }
                }
                "type" => head.of.is_type = true,
                "string" => head.of.is_string = true,
                "real" | "realtime" => head.of.is_real = true,
                "signed" | "unsigned" => head.of.signed = word == "signed",
                _ => {}
            }
            head.is_variable |= implied == Class::Variable && !matches!(word, "signed" | "unsigned");
            self.traits.has_inputs |= implied == Class::Input;
            if head.class.is_none() || matches!(implied, Class::Resolving(_)) {
                head.class = Some(implied);
            }
            self.advance();
        }
        // Ranges after an enumeration are outside those of its base type.
        head.of.packed.splice(..0, self.ranges()?);
        Ok(head)
    }

    /// Two names in a row, where the first was not taken for a type.
    fn refuse_unknown_type(&mut self) -> Result<()> {
        self.refuse_interface()?;
        if !self.at_name() || !matches!(self.following.kind, Kind::Name(_)) {
            return Ok(());
        }
        if keywords::is_unsupported(self.word()) {
            return Err(self.expected("a name"));
        }
        Err(keywords::unknown_type(self.word(), self.token.span))
    }

    /// `bus.side name`.
    pub(super) fn refuse_interface(&mut self) -> Result<()> {
        if self.at_name() && self.following.kind == Kind::Fixed(".") && matches!(self.peek(3), Kind::Name(_)) {
            return Err(super::unsupported(self.token.span, "interfaces are"));
        }
        Ok(())
    }

    fn declared(&mut self, delays: &Delays) -> Result<Declared> {
        let name = self.name()?;
        let unpacked = self.ranges()?;
        let value = if self.eat("=") { Some(self.typical()?) } else { None };
        let detail = (value.is_some() || !unpacked.is_empty() || !delays.is_empty())
            .then(|| Box::new(Detail { unpacked, value, delays: delays.clone() }));
        Ok(Declared { name, detail })
    }

    /// A class, a type and names, up to a comma that is not followed by one more plain name.
    pub(super) fn declaration_of(&mut self, default: Class) -> Result<Declaration> {
        let mut head = self.head()?;
        self.refuse_unknown_type()?;
        let class = head.class.filter(|&class| class != Class::Variable).unwrap_or(default);
        // In a list of parameters, `logic P` says as much as `parameter logic P`.
        if class == Class::Parameter
            && head.class == Some(Class::Variable)
            && !head.of.signed
            && !head.of.is_real
            && !head.of.is_string
        {
            head.of.fixed.get_or_insert(1);
        }
        self.names_of(class, head)
    }

    pub(super) fn names_of(&mut self, class: Class, head: Head) -> Result<Declaration> {
        let delays = self.delays()?;
        if let Some(delay) = delays.first().filter(|_| !matches!(class, Class::Net | Class::Resolving(_))) {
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
        let Head { is_variable, lifetime, of, .. } = head;
        let of = (!of.is_plain()).then(|| Box::new(of));
        Ok(Declaration { class, is_variable, lifetime, of, names: names.into() })
    }

    pub(super) fn declaration(&mut self) -> Result<Declaration> {
        let declaration = self.declaration_of(Class::Variable)?;
        self.expect(";").map(|()| declaration)
    }

    /// The declarations and imports at the start of a block or a routine.
    pub(super) fn local_declarations(&mut self, all: &mut Vec<Declaration>) -> Result<()> {
        loop {
            if self.at_import() {
                self.import()?;
            } else if self.at_declaration() {
                let declaration = self.declaration()?;
                all.append(&mut self.enumerated);
                all.push(declaration);
            } else {
                return Ok(());
            }
        }
    }

    /// The declarations of a port or parameter list, through its `)`. One with no class takes that of the last.
    pub(super) fn declaration_list(&mut self, mut class: Class) -> Result<Vec<Declaration>> {
        let mut all = Vec::new();
        while !self.eat(")") {
            let declaration = self.declaration_of(class)?;
            class = declaration.class;
            all.append(&mut self.enumerated);
            all.push(declaration);
            if !self.eat(",")
                && self.fixed() != ")"
                && !self.at_type_word()
                && !self.at_compound_type()
                && !self.at_type_name()
            {
                return Err(self.expected("`,` or `)`"));
            }
        }
        Ok(all)
    }

    /// A function or a task. What cannot be read in a task matters only if the task is called.
    pub(super) fn function(&mut self) -> Result<Function> {
        let has_inputs = self.traits.has_inputs;
        let end = if self.advance().kind == Kind::Fixed("task") { "endtask" } else { "endfunction" };
        let lifetime = self.lifetime();
        let is_void = self.word() == "void" && matches!(self.following.kind, Kind::Name(_));
        if is_void {
            self.advance();
        }
        let result = if is_void || end == "endtask" { None } else { Some(self.result_type()?) };
        let name = self.name()?;
        let mut function = Function { name, lifetime, result, declarations: Vec::new(), body: Ok(Vec::new()) };
        self.routines.insert(name.symbol);
        self.task = function.result.is_none().then_some(name.symbol);
        let outcome = self.function_body(&mut function, end);
        self.task = None;
        self.traits.has_inputs = has_inputs;
        match outcome {
            Err(error) if function.result.is_none() && self.skip_through(end).is_ok() => function.body = Err(error),
            outcome => outcome?,
        }
        self.end_label().map(|_| function)
    }

    fn result_type(&mut self) -> Result<Type> {
        let is_named = self.at_name() && matches!(self.following.kind, Kind::Name(_) | Kind::Fixed("["));
        if is_named { self.lone_type() } else { Ok(self.head()?.of) }
    }

    fn function_body(&mut self, function: &mut Function, end: &str) -> Result<()> {
        if self.eat("(") {
            function.declarations = self.declaration_list(Class::Input)?;
        }
        self.expect(";")?;
        self.local_declarations(&mut function.declarations)?;
        self.continuous = None;
        let body = self.leavable(Exit::Named(function.name.symbol), |p| {
            let mut block = Block::default();
            while !p.eat(end) {
                block.statements.push(p.statement()?);
            }
            Ok(Statement::Block(block))
        })?;
        function.body = self.continuous.map_or(Ok(vec![body]), |span| Err(continuous::refusal(span)));
        Ok(())
    }
}
