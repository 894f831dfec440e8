//! What a module holds.

use super::super::ast::{
    Always, Assignment, Class, Connections, Declaration, Expr, Form, Generated, Instance, Item, Label, Module, Name,
};
use super::super::lexer::Kind;
use super::{Parser, unsupported};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::GateKind;

fn sequential(span: Span, what: &str) -> Diagnostic {
    Diagnostic::at(span, format!("{what}, and only combinational circuits are supported"))
}

impl Parser<'_, '_> {
    pub(super) fn module_body(&mut self, module: &mut Module, end: &str) -> Result<()> {
        // Until the header has been read, a module is not taken for a test bench.
        self.traits.has_port_list = true;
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
            module
                .ports
                .extend(declarations.iter().flat_map(|declaration| &declaration.names).map(|declared| declared.name));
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
        if matches!(self.fixed(), "." | "{") || self.following.kind == Kind::Fixed("[") {
            return Err(unsupported(self.token.span, "expressions in a module's list of ports are")
                .help("list plain names, and give each its range where it is declared `input` or `output`"));
        }
        self.name()
    }

    fn table(&mut self, rows: &mut Vec<(Span, String)>) -> Result<()> {
        while !self.eat("endtable") {
            let (start, mut row) = (self.token.span, String::new());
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
            rows.push((start.to(self.previous), row));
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
            return self.gates(kind, items);
        }
        if self.at_declaration() {
            return self.declaration().map(|declaration| items.push(Item::Declaration(declaration)));
        }
        let skipped = |message: &str| Item::Unsupported { why: Diagnostic::at(start, message), harmless: true };
        let item = match self.word() {
            ";" | "generate" | "endgenerate" => return Ok(_ = self.advance()),
            word @ ("assign" | "defparam") => {
                let overrides = word == "defparam";
                self.advance();
                self.refuse_strength()?;
                let delays = self.delays()?;
                let item = |assignment: Assignment| match overrides {
                    true => Item::Override(Box::new(assignment)),
                    false => Item::Assign(Box::new((assignment, delays.clone()))),
                };
                let assignment = |p: &mut Self| {
                    Ok(Assignment { target: p.primary()?, value: p.expect("=").and_then(|()| p.expression())? })
                };
                return self.list(";", assignment).map(|all| items.extend(all.into_iter().map(item)));
            }
            "always" | "always_comb" => Item::Always(Box::new(self.always()?)),
            "always_ff" => return Err(sequential(start, "`always_ff` is clocked")),
            "always_latch" => return Err(sequential(start, "`always_latch` is a latch")),
            "initial" => {
                self.traits.has_initial = true;
                self.advance();
                self.statement().map(|_| skipped("this `initial` block is ignored"))?
            }
            "function" | "task" => Item::Function(Box::new(self.function()?)),
            "typedef" | "enum" => return self.typed_item(items),
            "specify" => self
                .skip_through("endspecify")
                .map(|()| skipped("the path delays of this `specify` block are ignored"))?,
            "for" => Item::For(Box::new((self.loop_header()?, self.generated()?))),
            "if" | "case" => Item::Choice(Box::new(self.choice(Self::generated)?)),
            "begin" => Item::Block(Box::new(self.generated()?)),
            "timeunit" | "timeprecision" => {
                self.skip_through(";").map(|()| skipped("this is ignored; only `timescale sets the unit"))?
            }
            "$error" | "$fatal" => self.skip_through(";").map(|()| Item::Unsupported {
                why: Diagnostic::at(start, "the module rejects its parameters here"),
                harmless: false,
            })?,
            word @ ("bufif0" | "bufif1" | "notif0" | "notif1" | "pullup" | "pulldown") => {
                return Err(unsupported(start, &format!("tri-states, such as `{word}`, are")));
            }
            word @ ("nmos" | "pmos" | "cmos" | "rnmos" | "rpmos" | "rcmos" | "tran" | "tranif0" | "tranif1"
            | "rtran" | "rtranif0" | "rtranif1") => {
                return Err(unsupported(start, &format!("transistor switches, such as `{word}`, are")));
            }
            word @ ("struct" | "union" | "import" | "event" | "assert" | "alias") => {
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
            if !p.eat("begin") {
                return p.item(&mut items).map(|()| Generated { name: None, items });
            }
            let name = p.end_label()?;
            while !p.eat("end") {
                p.item(&mut items)?;
            }
            p.end_label().map(|_| Generated { name, items })
        })
    }

    fn always(&mut self) -> Result<Always> {
        let is_plain = self.fixed() == "always";
        let (span, mut sensitivity) = (self.advance().span, None);
        if is_plain && !self.eat("@") {
            return Err(sequential(span, "an `always` with no `@` runs by itself, like a clock"));
        }
        let event = |p: &mut Self| match p.fixed() {
            edge @ ("posedge" | "negedge" | "edge") => {
                Err(sequential(p.token.span, &format!("`{edge}` needs a clock")))
            }
            _ => p.expression(),
        };
        if !is_plain || self.eat("*") {
        } else if self.eat("(*") {
            self.expect(")")?;
        } else if !self.eat("(") {
            let name = self.name()?;
            sensitivity = Some(vec![Expr { form: Form::Name(name.symbol), span: name.span }]);
        } else {
            if !self.eat("*") {
                let events = sensitivity.insert(vec![event(self)?]);
                while self.eat(",") || self.eat("or") {
                    events.push(event(self)?);
                }
            }
            self.expect(")")?;
        }
        Ok(Always { sensitivity, body: self.statement()?, span })
    }

    fn label(&mut self, delays: &[Expr]) -> Result<Label> {
        let name = if self.at_name() { Some(self.name()?) } else { None };
        let array = if name.is_some() && self.fixed() == "[" { Some(Box::new(self.range()?)) } else { None };
        self.expect("(").map(|()| Label { name, array, delays: delays.into() })
    }

    fn gates(&mut self, kind: GateKind, items: &mut Vec<Item>) -> Result<()> {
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
            items.push(Item::Gate { kind, label, terminals, span: start.to(self.previous) });
            if !self.eat(",") {
                return self.expect(";");
            }
            start = self.token.span;
        }
    }

    fn instances(&mut self, items: &mut Vec<Item>) -> Result<()> {
        let module = self.name()?;
        self.traits.uses.insert(module.symbol);
        let parameters = if (self.fixed(), self.following.kind) == ("#", Kind::Fixed("(")) {
            self.advance();
            self.advance();
            self.connections()?
        } else {
            Connections::Ordered(self.delays()?.into_iter().map(Some).collect())
        };
        let mut start = module.span;
        loop {
            let (label, ports) = (self.label(&[])?, self.connections()?);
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
            let value = match p.eat("(") {
                true => optional(p).and_then(|value| p.expect(")").map(|()| value))?,
                false => Some(Expr { form: Form::Name(name.symbol), span: name.span }),
            };
            Ok(Some((name, value)))
        })?;
        Ok(Connections::Named(named.into_iter().flatten().collect(), wildcard))
    }
}
