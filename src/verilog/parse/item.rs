//! What a module holds.

use super::super::ast::{
    Assign, Assignment, Class, Connection, Connections, Declaration, Expr, Generated, Instance, Item, Label, Module,
    Name, Primitive, Process, ProcessKind, Switch, TableRow,
};
use super::super::keywords::{TRANSISTORS, TRI_STATES};
use super::super::lexer::Kind;
use super::{Parser, continuous, unsupported};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::GateKind;

fn sequential(span: Span, what: &str) -> Diagnostic {
    Diagnostic::unsupported(span, format!("{what}, and only combinational circuits are supported"))
}

impl Parser<'_, '_> {
    pub(super) fn module_body(&mut self, module: &mut Module, end: &str) -> Result<()> {
        // Until the header has been read, a module is not taken for a test bench.
        self.traits.has_port_list = true;
        while self.at_import() {
            self.import()?;
        }
        if self.eat("#") {
            self.expect("(")?;
            module.items.extend(self.declaration_list(Class::Parameter)?.into_iter().map(Item::Declaration));
        }
        if !self.eat("(") || self.eat(")") {
            self.traits.has_port_list = !self.eat(";");
            if self.traits.has_port_list {
                return Err(self.expected("`(` or `;`"));
            }
        } else if self.at_declaration() {
            let declarations = self.declaration_list(Class::Input)?;
            for ports in declarations.iter().filter(|declaration| declaration.class != Class::LocalParameter) {
                module.ports.extend(ports.names.iter().map(|declared| declared.name));
            }
            module.items.extend(declarations.into_iter().map(Item::Declaration));
            self.expect(";")?;
        } else {
            module.ports = self.list(")", Self::port_name)?;
            self.expect(";")?;
        }
        while !self.eat(end) {
            match &mut module.table {
                Some(rows) if self.eat("table") => self.table(rows)?,
                Some(_) if matches!(self.fixed(), "reg" | "initial") => {
                    return Err(sequential(self.token.span, "this primitive keeps state"));
                }
                _ if matches!(self.token.kind, Kind::End | Kind::Fixed("module")) => {
                    return Err(self.expected(&format!("`{end}`")));
                }
                _ => self.item(&mut module.items)?,
            }
        }
        Ok(())
    }

    fn port_name(&mut self) -> Result<Name> {
        self.refuse_interface()?;
        if matches!(self.fixed(), "." | "{") || self.following.kind == Kind::Fixed("[") {
            return Err(unsupported(self.token.span, "expressions in a module's list of ports are")
                .help("list plain names, and give each its range where it is declared `input` or `output`"));
        }
        self.name()
    }

    fn table(&mut self, rows: &mut Vec<TableRow>) -> Result<()> {
        while !self.eat("endtable") {
            let start = self.token.span;
            let mut row = String::new();
            while !self.eat(";") {
                if self.word().is_empty() || self.fixed().starts_with("end") {
                    return Err(self.expected("`;`"));
                }
                row += &self.word().to_lowercase();
                self.advance();
            }
            if row.matches(':').count() > 1 {
                return Err(sequential(start, "this primitive keeps state"));
            }
            rows.push(TableRow { text: row, span: start.to(self.previous) });
        }
        Ok(())
    }

    /// A parameter, type, function or task outside any module, which all that follow can use.
    pub(super) fn shared_item(&mut self, items: &mut Vec<Item>) -> Result<()> {
        self.item(items)?;
        if let Some(Item::Declaration(declaration @ Declaration { class: Class::Parameter, .. })) = items.last_mut() {
            declaration.class = Class::LocalParameter;
        }
        Ok(())
    }

    fn item(&mut self, items: &mut Vec<Item>) -> Result<()> {
        let start = self.token.span;
        if let Some(kind) = GateKind::named(self.fixed()) {
            return self.primitives(|primitive| items.push(Item::Gate(kind, primitive)));
        }
        // In Verilog, `bit` or `logic` may be a module.
        let is_instance =
            self.at_name() && matches!(self.following.kind, Kind::Name(_)) && self.peek(2) == Kind::Fixed("(");
        if !is_instance && self.at_declaration() {
            let declaration = self.declaration()?;
            items.extend(self.enumerated.drain(..).map(Item::Declaration));
            items.push(Item::Declaration(declaration));
            return Ok(());
        }
        if self.at_name() && self.following.kind == Kind::Fixed(":") {
            return self.labelled_item(items);
        }
        if self.at_import() {
            return self.import();
        }
        if self.skip_verification_item()? {
            return Ok(());
        }
        let ignored = |message: &str| Item::Ignored(Diagnostic::at(start, message));
        let item = match self.word() {
            ";" | "generate" | "endgenerate" => {
                self.advance();
                return Ok(());
            }
            "assign" => {
                self.advance();
                self.refuse_strength()?;
                let delays = self.delays()?;
                for assignment in self.list(";", Self::assignment)? {
                    items.push(Item::Assign(Box::new(Assign { assignment, delays: delays.clone() })));
                }
                return Ok(());
            }
            "defparam" => {
                self.advance();
                items.extend(self.list(";", Self::assignment)?.into_iter().map(Box::new).map(Item::Override));
                return Ok(());
            }
            "always" | "always_ff" => return self.process(ProcessKind::Always, items),
            "always_comb" | "always_latch" => return self.process(ProcessKind::Implicit, items),
            "initial" => return self.process(ProcessKind::Initial, items),
            "function" | "task" => Item::Function(Box::new(self.function()?)),
            "specify" => {
                self.skip_through("endspecify")?;
                ignored("the path delays of this `specify` block are ignored")
            }
            "for" => Item::For(Box::new(self.for_loop(Self::generated)?)),
            "if" | "case" => Item::Choice(Box::new(self.choice(Self::generated)?)),
            "begin" => Item::Block(Box::new(self.generated()?)),
            "timeunit" | "timeprecision" => {
                self.skip_through(";")?;
                ignored("this is ignored; only `timescale sets the unit")
            }
            "$error" | "$fatal" => {
                self.skip_through(";")?;
                Item::Refused(Diagnostic::at(start, "the module rejects its parameters here"))
            }
            _ if TRI_STATES.contains(&self.fixed()) || TRANSISTORS.contains(&self.fixed()) => {
                let keyword = self.fixed();
                return self.primitives(|primitive| items.push(Item::Switch(Box::new(Switch { keyword, primitive }))));
            }
            word @ ("event" | "alias") => {
                return Err(unsupported(start, &format!("`{word}` is")));
            }
            _ if self.at_name() && matches!(self.following.kind, Kind::Fixed("=" | "<=")) => {
                return Err(Diagnostic::at(start, "an assignment outside `always` needs `assign` before it"));
            }
            _ if self.at_name() => return self.instances(items),
            _ => return Err(self.expected("a declaration, a gate, an instance, `assign` or `always`")),
        };
        items.push(item);
        Ok(())
    }

    /// `name: begin`, or the label of an assertion.
    fn labelled_item(&mut self, items: &mut Vec<Item>) -> Result<()> {
        let name = self.name()?;
        self.advance();
        if self.at_assertion() {
            return self.skip_assertion();
        }
        if self.fixed() != "begin" {
            return Err(self.expected("`begin` or an assertion after the label"));
        }
        items.push(Item::Block(Box::new(Generated { name: Some(name), ..self.generated()? })));
        Ok(())
    }

    fn refuse_strength(&self) -> Result<()> {
        let strengths = ["strong", "weak", "pull", "highz", "supply"];
        match (self.fixed(), self.following.kind) {
            ("(", Kind::Fixed(word)) if strengths.iter().any(|strength| word.starts_with(strength)) => {
                Err(unsupported(self.following.span, "drive strengths are"))
            }
            _ => Ok(()),
        }
    }

    fn generated(&mut self) -> Result<Generated> {
        self.nested(|p| {
            let mut items = Vec::new();
            let mut label = None;
            if p.at_name() && p.following.kind == Kind::Fixed(":") && p.peek(2) == Kind::Fixed("begin") {
                label = Some(p.name()?);
                p.advance();
            }
            if !p.eat("begin") {
                return p.item(&mut items).map(|()| Generated { name: None, items });
            }
            let name = p.end_label()?.or(label);
            while !p.eat("end") {
                p.item(&mut items)?;
            }
            p.end_label().map(|_| Generated { name, items })
        })
    }

    pub(super) fn assignment(&mut self) -> Result<Assignment> {
        let target = self.primary()?;
        self.expect("=")?;
        Ok(Assignment { target, value: self.expression()? })
    }

    fn process(&mut self, kind: ProcessKind, items: &mut Vec<Item>) -> Result<()> {
        self.traits.has_initial |= kind == ProcessKind::Initial;
        let span = self.advance().span;
        let assertions = self.assertions;
        self.continuous = None;
        let body = self.statement()?;
        if let Some(span) = self.continuous.filter(|_| kind != ProcessKind::Initial) {
            if continuous::acts_as_plain(&body) {
                let warning = Diagnostic::at(span, "`assign` inside a block is taken as a plain assignment");
                items.push(Item::Ignored(warning.help("leave it out: many tools refuse it here")));
            } else {
                items.push(Item::Refused(continuous::refusal(span)));
            }
        }
        // One that only checks or prints makes no gates, whatever it waits for.
        let is_skipped = body.only_observes() && (kind != ProcessKind::Initial || self.assertions > assertions);
        if !is_skipped {
            items.push(Item::Process(Box::new(Process { kind, body, span })));
        }
        Ok(())
    }

    fn label(&mut self, delays: &[Expr]) -> Result<Label> {
        let name = if self.at_name() { Some(self.name()?) } else { None };
        let array = if name.is_some() && self.fixed() == "[" { Some(Box::new(self.range()?)) } else { None };
        self.expect("(").map(|()| Label { name, array, delays: delays.into() })
    }

    /// A list of gates or switches, from their keyword on.
    fn primitives(&mut self, mut add: impl FnMut(Primitive)) -> Result<()> {
        let mut start = self.advance().span;
        self.refuse_strength()?;
        let delays = self.delays()?;
        loop {
            let label = Some(self.label(&delays)?)
                .filter(|label| label.name.is_some() || !label.delays.is_empty())
                .map(Box::new);
            if self.fixed() == "." {
                return Err(Diagnostic::at(
                    self.token.span,
                    "a gate's terminals go by position, the output first, and not by name",
                ));
            }
            let terminals = self.list(")", Self::expression)?.into();
            add(Primitive { label, terminals, span: start.to(self.previous) });
            if !self.eat(",") {
                return self.expect(";");
            }
            start = self.token.span;
        }
    }

    fn instances(&mut self, items: &mut Vec<Item>) -> Result<()> {
        let module = self.name()?;
        self.traits.uses.entry(module.symbol).or_insert(module.span);
        let parameters = if (self.fixed(), self.following.kind) == ("#", Kind::Fixed("(")) {
            self.advance();
            self.advance();
            self.connections()?
        } else {
            Connections::Ordered(self.delays()?.into_iter().map(Some).collect())
        };
        let mut start = module.span;
        loop {
            let label = self.label(&[])?;
            let ports = self.connections()?;
            items.push(Item::Instance(Box::new(Instance {
                module,
                parameters: parameters.clone(),
                label,
                ports,
                span: start.to(self.previous),
            })));
            if !self.eat(",") {
                return self.expect(";");
            }
            start = self.token.span;
        }
    }

    /// From after the `(` through the `)`.
    fn connections(&mut self) -> Result<Connections> {
        let optional = |p: &mut Self| if matches!(p.fixed(), "," | ")") { Ok(None) } else { p.typical().map(Some) };
        if self.fixed() != "." {
            return Ok(Connections::Ordered(if self.eat(")") { Vec::new() } else { self.list(")", optional)? }));
        }
        let mut wildcard = None;
        let named = self.list(")", |p| {
            p.expect(".")?;
            if p.eat("*") {
                wildcard = Some(p.previous);
                return Ok(None);
            }
            let name = p.name()?;
            if !p.eat("(") {
                return Ok(Some(Connection { name, value: Some(name.into()) }));
            }
            let value = optional(p)?;
            p.expect(")")?;
            Ok(Some(Connection { name, value }))
        })?;
        Ok(Connections::Named { given: named.into_iter().flatten().collect(), wildcard })
    }
}
