//! Declarations, and the lists of generics, ports and parameters.

use std::rc::Rc;

use super::super::ast::{
    Binding, Body, Class, Declaration, Definition, Instantiated, Interface, Mode, Name, Object, Subprogram, UnitKind,
};
use super::super::lexer::{Kind, Token};
use super::Parser;
use crate::diagnostic::{Diagnostic, Result};

impl Parser {
    /// As many as there are.
    pub(super) fn declarations(&mut self) -> Result<Vec<Declaration>> {
        let mut all = Vec::new();
        while self.nested(|this| this.declaration(&mut all))? {}
        Ok(all)
    }

    /// Whether there was one.
    fn declaration(&mut self, all: &mut Vec<Declaration>) -> Result<bool> {
        if self.peek().kind != Kind::Fixed {
            return Ok(false);
        }
        match &*self.peek().text.clone() {
            "constant" | "signal" | "variable" => {
                all.extend(self.objects(Class::Constant)?.into_iter().map(Declaration::Object));
                self.expect(";")?;
            }
            "shared" | "file" => {
                let error = self.unsupported(if self.is("file") { "files" } else { "shared variables" });
                self.next();
                self.eat("variable");
                all.push(Declaration::Unsupported(self.name()?, error));
                self.skip_past(";")?;
            }
            "type" => all.extend(self.type_declaration()?),
            "subtype" => {
                self.next();
                let name = self.name()?;
                self.expect("is")?;
                all.push(Declaration::Type(name, Definition::Subtype(self.subtype()?)));
                self.expect(";")?;
            }
            "alias" => all.push(self.alias()?),
            "component" => {
                self.next();
                let name = self.name()?;
                self.eat("is");
                all.push(Declaration::Component(name, self.interface()?));
                self.end_maybe(&["component"])?;
            }
            "function" | "procedure" | "pure" | "impure" => all.extend(self.subprogram()?.map(Declaration::Subprogram)),
            "use" => all.extend(self.use_clause()?),
            "for" => {
                all.extend(self.binding()?.map(Declaration::Binding));
                if self.is("end") && self.ahead(1).is("for") {
                    self.end(&["for"])?;
                }
            }
            "attribute" | "group" | "disconnect" => self.skip_past(";")?,
            "package" => return Err(self.unsupported("packages inside other units")),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// `signal a, b : in bit := '0'`, of which only the names and the subtype must be there.
    fn objects(&mut self, usual: Class) -> Result<Vec<Object>> {
        let classes = [("constant", Class::Constant), ("signal", Class::Signal), ("variable", Class::Variable)];
        let class = classes.into_iter().find(|(word, _)| self.eat(word)).map_or(usual, |(_, class)| class);
        if self.is_any(&["type", "function", "procedure", "package"]) {
            return Err(self.unsupported("generic types, subprograms and packages"));
        }
        self.eat("file");
        let names = self.list(",", Self::name)?;
        self.expect(":")?;
        let modes = [("in", Mode::In), ("out", Mode::Out), ("buffer", Mode::Out), ("inout", Mode::Inout)];
        let mode = modes.into_iter().find(|(word, _)| self.eat(word)).map_or(Mode::In, |(_, mode)| mode);
        let subtype = Rc::new(self.subtype()?);
        if self.is_any(&["bus", "register"]) {
            return Err(self.unsupported("guarded signals"));
        }
        let initial = self.after(":=", Self::expression)?.map(Rc::new);
        let object = |name| Object { name, class, mode, subtype: subtype.clone(), initial: initial.clone() };
        Ok(names.into_iter().map(object).collect())
    }

    fn interface_list(&mut self, usual: Class) -> Result<Vec<Object>> {
        self.expect("(")?;
        let groups = self.list(";", |this| {
            if this.is(")") {
                return Err(this.expected("a name").help("the last one in the list takes no `;`"));
            }
            this.objects(usual)
        })?;
        self.expect(")")?;
        Ok(groups.into_iter().flatten().collect())
    }

    pub(super) fn interface(&mut self) -> Result<Interface> {
        let mut clause = |word: &str, class: Class| {
            let list = self.after(word, |this| {
                let list = this.interface_list(class)?;
                this.expect(";").map(|()| list)
            });
            list.map(Option::unwrap_or_default)
        };
        Ok(Interface { generics: clause("generic", Class::Constant)?, ports: clause("port", Class::Signal)? })
    }

    /// None for a type that is only announced.
    fn type_declaration(&mut self) -> Result<Option<Declaration>> {
        self.next();
        let name = self.name()?;
        if self.eat(";") {
            return Ok(None);
        }
        self.expect("is")?;
        let definition = if self.eat("(") {
            let literals = self.list(",", Self::enumeration_literal)?;
            self.expect(")")?;
            Definition::Enumeration(literals)
        } else if self.eat("range") {
            Definition::Integer(self.range()?)
        } else if self.eat("array") {
            self.expect("(")?;
            let indices = self.list(",", Self::range)?;
            self.expect(")")?;
            self.expect("of")?;
            Definition::Array { indices, element: self.subtype()? }
        } else if self.eat("record") {
            return Ok(Some(Declaration::Type(name, self.record()?)));
        } else if self.is_any(&["access", "file"]) {
            let error = self.unsupported("access and file types");
            self.skip_past(";")?;
            return Ok(Some(Declaration::Unsupported(name, error)));
        } else if self.eat_word("protected") {
            return Err(Diagnostic::unsupported(name.span, "protected types are not supported"));
        } else {
            return Err(self.expected("the definition of a type"));
        };
        if self.is("units") {
            let error = self.unsupported("physical types");
            self.skip_past("end")?;
            self.skip_past(";")?;
            return Ok(Some(Declaration::Unsupported(name, error)));
        }
        self.expect(";")?;
        Ok(Some(Declaration::Type(name, definition)))
    }

    fn enumeration_literal(&mut self) -> Result<Name> {
        if self.peek().kind != Kind::Character {
            return self.name();
        }
        let Token { text, span, .. } = self.next();
        Ok(Name { key: text, span })
    }

    fn record(&mut self) -> Result<Definition> {
        let mut fields = Vec::new();
        while !self.is("end") {
            fields.extend(self.objects(Class::Constant)?);
            self.expect(";")?;
        }
        self.end(&["record"])?;
        Ok(Definition::Record(fields))
    }

    fn alias(&mut self) -> Result<Declaration> {
        self.next();
        let name = self.designator()?;
        let subtype = self.after(":", Self::subtype)?;
        self.expect("is")?;
        let of = self.long_name()?;
        self.after("[", |this| this.skip_past("]"))?;
        self.expect(";")?;
        // What has another name may be assigned by that one.
        self.assigned.extend(of.root().map(|root| root.key.clone()));
        Ok(Declaration::Alias { name, subtype, of })
    }

    /// None for one that is only announced.
    fn subprogram(&mut self) -> Result<Option<Subprogram>> {
        let is_pure = self.eat("pure") || !self.eat("impure");
        let is_function = self.next().is("function");
        let name = self.designator()?;
        self.eat_word("parameter");
        let parameters = if self.is("(") { self.interface_list(Class::Variable)? } else { Vec::new() };
        let result = is_function.then(|| self.expect("return").and_then(|()| self.subtype())).transpose()?;
        if self.eat(";") {
            self.announced.push(name);
            return Ok(None);
        }
        self.traits.has_own_operators |= name.key.starts_with('"');
        self.expect("is")?;
        let body = self.body()?;
        self.end_maybe(&["function", "procedure"])?;
        Ok(Some(Subprogram { name, parameters, result, is_pure, body }))
    }

    /// Declarations, `begin` and statements.
    pub(super) fn body(&mut self) -> Result<Body> {
        let outer = std::mem::take(&mut self.assigned);
        let declarations = self.declarations()?;
        self.expect("begin")?;
        let statements = self.statements()?;
        let assigned = std::mem::replace(&mut self.assigned, outer);
        self.assigned.extend(assigned.iter().cloned());
        Ok(Body { declarations, statements, assigned })
    }

    /// `use a.b.all, c.d;`, or the same with `context`.
    pub(super) fn use_clause(&mut self) -> Result<Vec<Declaration>> {
        self.next();
        let paths = self.list(",", |this| {
            this.list(".", |this| {
                let span = this.peek().span;
                if this.eat("all") { Ok(Name { key: "all".into(), span }) } else { this.designator() }
            })
        })?;
        self.expect(";")?;
        for path in &paths {
            if let [library, package, ..] = &path[..]
                && !matches!(&*library.key, "ieee" | "std")
                && *package.key != *"all"
            {
                self.traits.uses.push((UnitKind::Package, package.clone()));
            }
        }
        Ok(paths.into_iter().map(Declaration::Use).collect())
    }

    /// `for labels : component use ...;`, or none if it says nothing of what to use.
    pub(super) fn binding(&mut self) -> Result<Option<Binding>> {
        self.expect("for")?;
        let labels = if self.eat("all") || self.eat("others") { Vec::new() } else { self.list(",", Self::name)? };
        self.expect(":")?;
        let component = self.unit_name()?;
        if !self.eat("use") {
            return Ok(None);
        }
        let mut unit = if self.is("open") { Err(self.unsupported("unbound instances")) } else { self.instantiated() };
        if self.is_any(&["generic", "port"]) {
            unit = Err(self.unsupported("maps in a configuration"));
        }
        self.skip_past(";")?;
        Ok(Some(Binding { labels, component, unit }))
    }

    /// The last of `library.package.name`. All libraries are taken for one.
    pub(super) fn unit_name(&mut self) -> Result<Name> {
        let mut name = self.name()?;
        while self.eat(".") {
            name = self.name()?;
        }
        Ok(name)
    }

    pub(super) fn instantiated(&mut self) -> Result<Instantiated> {
        if self.eat("configuration") {
            let name = self.unit_name()?;
            self.traits.uses.push((UnitKind::Configuration, name.clone()));
            return Ok(Instantiated::Configuration(name));
        }
        let is_entity = self.eat("entity");
        self.eat("component");
        let name = self.unit_name()?;
        self.traits.uses.push((UnitKind::Entity, name.clone()));
        if !is_entity {
            return Ok(Instantiated::Component(name));
        }
        let architecture = self.after("(", |this| {
            let name = this.name()?;
            this.expect(")").map(|()| name)
        })?;
        Ok(Instantiated::Entity { name, architecture })
    }
}
