//! Packages, imports, and names of the form `package::member`.

use super::super::ast::{Item, Module, Name, Scoped, Traits, Unit};
use super::super::lexer::{Kind, Token};
use super::Parser;
use crate::diagnostic::Result;

impl Parser<'_, '_> {
    /// Makes one token of the `package::member` that starts here, so that it stands wherever a name can.
    #[cold]
    pub(super) fn join_scoped_name(&mut self) {
        let Token { kind: Kind::Name(package), span: start } = self.token else { return };
        let member = match self.peek(2) {
            Kind::Name(symbol) => Some(symbol),
            Kind::Fixed("*") => None,
            _ => return,
        };
        let end = self.fetch().span;
        self.following = self.fetch();
        let symbols = &mut self.stream.symbols;
        let text = format!("{}::{}", &symbols[package], member.map_or("*", |member| &symbols[member]));
        let symbol = symbols.intern(&text);
        self.token = Token { kind: Kind::Name(symbol), span: start.to(end) };
        let package = Name { symbol: package, span: start };
        let member = member.map(|symbol| Name { symbol, span: end });
        self.traits.scoped.entry(symbol).or_insert(Scoped { package, member, is_imported: false });
    }

    /// Whether `import` or `export` stands here, and is no Verilog name spelled the same.
    pub(super) fn at_import(&mut self) -> bool {
        matches!(self.word(), "import" | "export")
            && (matches!(self.following.kind, Kind::Text(_) | Kind::Fixed("*")) || self.peek(2) == Kind::Fixed("::"))
    }

    /// An import holds for its whole module, wherever in it it stands.
    pub(super) fn import(&mut self) -> Result<()> {
        self.advance();
        // A function in C, or a package that passes on all that it imports.
        if !self.at_name() {
            return self.skip_through(";");
        }
        self.list(";", |p| {
            let scoped = if let Kind::Name(symbol) = p.token.kind { p.traits.scoped.get_mut(&symbol) } else { None };
            match scoped {
                Some(scoped) => scoped.is_imported = true,
                None => return Err(p.expected("`package::name` or `package::*`")),
            }
            p.name()
        })?;
        Ok(())
    }

    /// A package often holds what only test benches use, so an item that cannot be read is set aside.
    pub(super) fn package(&mut self) -> Result<Module> {
        let settings = self.stream.settings;
        let start = self.advance().span;
        let lifetime = self.lifetime().unwrap_or_default();
        let name = self.name()?;
        self.expect(";")?;
        let mut items = Vec::new();
        while !self.eat_word("endpackage") {
            if matches!(self.token.kind, Kind::End | Kind::Fixed("module")) {
                return Err(self.expected("`endpackage`"));
            }
            self.package_item(&mut items)?;
        }
        self.end_label()?;
        for item in &mut items {
            if let Item::Function(function) = item {
                function.lifetime.get_or_insert(lifetime);
            }
        }
        let traits = Traits { scoped: std::mem::take(&mut self.traits).scoped, ..Traits::default() };
        let span = start.to(self.previous);
        let unit = Unit::Package;
        Ok(Module { unit, name, span, lifetime, ports: Vec::new(), items, table: None, settings, traits, error: None })
    }

    fn package_item(&mut self, items: &mut Vec<Item>) -> Result<()> {
        self.eat_word("virtual");
        let end = match self.word() {
            "class" => {
                self.skip_through("endclass")?;
                return self.end_label().map(drop);
            }
            "function" => "endfunction",
            "task" => "endtask",
            _ => ";",
        };
        let Err(error) = self.shared_item(items) else { return Ok(()) };
        items.push(Item::Refused(error));
        self.enumerated.clear();
        while self.token.kind != Kind::End && self.word() != "endpackage" && !self.eat_word(end) {
            self.advance();
        }
        self.end_label().map(drop)
    }
}
