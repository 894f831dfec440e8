//! The statements of an architecture.

use super::super::ast::{Association, Case, Guarded, Instance, Item, Name, Process, Region, Sensitivity, Statement};
use super::Parser;
use crate::diagnostic::Result;

impl Parser {
    /// Declarations, `begin` and concurrent statements.
    pub(super) fn region(&mut self) -> Result<Region> {
        let declarations = self.declarations()?;
        self.expect("begin")?;
        Ok(Region { declarations, items: self.items()? })
    }

    pub(super) fn items(&mut self) -> Result<Vec<Item>> {
        let mut all = Vec::new();
        while !self.is_any(&["end", "else", "elsif", "when"]) {
            all.extend(self.nested(Self::item)?);
        }
        Ok(all)
    }

    /// None for an assertion.
    fn item(&mut self) -> Result<Option<Item>> {
        let label = self.label();
        self.eat("postponed");
        if self.is("assert") {
            return self.skip_past(";").map(|()| None);
        }
        Ok(Some(match label {
            _ if self.is("process") => Item::Process(self.process()?),
            Some(label) if self.is("block") => self.block(label)?,
            Some(label) if self.is("for") => self.for_generate(label)?,
            Some(label) if self.is("if") => self.if_generate(label)?,
            Some(label) if self.is("case") => self.case_generate(label)?,
            Some(label) if self.is_instance() => Item::Instance(self.instance(label)?),
            None if self.is_any(&["if", "for", "case"]) => {
                let advice = "outside a process this must be a `generate`, with a label before it";
                return Err(self.expected("a concurrent statement").help(advice));
            }
            None if self.is_instance() => return Err(self.expected("the label of this instance")),
            _ => {
                let start = self.peek().span;
                let action = self.assignment_or_call()?;
                self.expect(";")?;
                Item::Statement(Statement { action, span: self.since(start) })
            }
        }))
    }

    fn is_instance(&self) -> bool {
        let mut after_name = 1;
        while self.ahead(after_name).is(".") {
            after_name += 2;
        }
        self.is_any(&["entity", "component", "configuration"])
            || ["port", "generic"].iter().any(|word| self.ahead(after_name).is(word))
    }

    fn instance(&mut self, label: Name) -> Result<Instance> {
        let unit = self.instantiated()?;
        let (generics, ports) = (self.map("generic")?, self.map("port")?);
        let span = self.since(label.span);
        self.expect(";")?;
        Ok(Instance { label, unit, generics, ports, span })
    }

    fn map(&mut self, word: &str) -> Result<Vec<Association>> {
        let map = self.after(word, |this| this.expect("map").and_then(|()| this.associations()))?;
        Ok(map.unwrap_or_default())
    }

    fn process(&mut self) -> Result<Process> {
        let start = self.next().span;
        let sensitivity = self.after("(", |this| {
            let list = if this.eat("all") { None } else { Some(this.list(",", Self::long_name)?) };
            this.expect(")")?;
            Ok(list.map_or(Sensitivity::All, Sensitivity::List))
        })?;
        let span = self.since(start);
        self.eat("is");
        let body = self.body()?;
        self.end(if self.ahead(1).is("postponed") { &["postponed", "process"] } else { &["process"] })?;
        Ok(Process { sensitivity: sensitivity.unwrap_or(Sensitivity::None), body, span })
    }

    fn block(&mut self, label: Name) -> Result<Item> {
        self.next();
        self.eat("is");
        if self.is_any(&["(", "generic", "port"]) {
            return Err(self.unsupported("blocks with a guard, generics or ports"));
        }
        let region = self.region()?;
        self.end(&["block"])?;
        Ok(Item::Block(label, region))
    }

    fn generate_body(&mut self) -> Result<Region> {
        let declarations = self.declarations()?;
        if !self.eat("begin") && !declarations.is_empty() {
            return Err(self.expected("`begin`"));
        }
        let items = self.items()?;
        if self.is("end") && (self.ahead(1).is(";") || self.ahead(1).is_name()) {
            self.end(&[])?;
        }
        Ok(Region { declarations, items })
    }

    fn for_generate(&mut self, label: Name) -> Result<Item> {
        self.next();
        let counter = self.name()?;
        self.expect("in")?;
        let range = self.range()?;
        self.expect("generate")?;
        let body = self.generate_body()?;
        self.end(&["generate"])?;
        Ok(Item::ForGenerate { label, counter, range, body })
    }

    fn if_generate(&mut self, label: Name) -> Result<Item> {
        self.next();
        let arms = self.list("elsif", |this| {
            this.label();
            let condition = this.expression()?;
            this.expect("generate")?;
            Ok(Guarded { condition, value: this.generate_body()? })
        })?;
        let otherwise = self.after("else", |this| {
            this.label();
            this.expect("generate")?;
            this.generate_body()
        })?;
        self.end(&["generate"])?;
        Ok(Item::IfGenerate { label, arms, otherwise: otherwise.unwrap_or_default() })
    }

    fn case_generate(&mut self, label: Name) -> Result<Item> {
        self.next();
        let subject = self.expression()?;
        self.expect("generate")?;
        self.expect("when")?;
        let arms = self.list("when", |this| {
            this.label();
            let choices = this.choices()?;
            this.expect("=>")?;
            Ok(Guarded { condition: choices, value: this.generate_body()? })
        })?;
        self.end(&["generate"])?;
        Ok(Item::CaseGenerate(label, Case { subject, has_wildcards: false, arms }))
    }
}
