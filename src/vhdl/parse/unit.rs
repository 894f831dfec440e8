//! Design units, and finding the next one after a fault.

use super::super::ast::{Class, Contents, Declaration, Name, Object, Unit, UnitKind};
use super::super::lexer::Kind;
use super::{File, Parser};
use crate::diagnostic::Result;
use crate::lang::search::fingerprint;
use crate::limits::Deadline;

fn deferred_constant(declaration: &Declaration) -> Option<Name> {
    match declaration {
        Declaration::Object(Object { name, class: Class::Constant, initial: None, .. }) => Some(name.clone()),
        _ => None,
    }
}

impl Parser {
    pub(super) fn file(mut self) -> Result<File> {
        let mut file = File { units: Vec::new(), fault: None };
        while self.peek().kind != Kind::End {
            Deadline::current().check()?;
            let start = self.at;
            let has_fault = match self.unit() {
                Ok(None) => break,
                Ok(Some(unit)) => file.units.push_mut(unit).contents.is_err(),
                Err(fault) => {
                    file.fault.get_or_insert(fault);
                    true
                }
            };
            if has_fault {
                self.skip_to_unit(start);
            }
        }
        Deadline::current().check()?;
        Ok(file)
    }

    /// The kind of the unit whose heading is next.
    fn heading(&self) -> Option<UnitKind> {
        let first = self.peek();
        if self.is("package") && self.ahead(1).is("body") {
            return Some(UnitKind::PackageBody);
        }
        match (&*first.text, &*self.ahead(2).text) {
            _ if !self.ahead(1).is_name() => None,
            ("entity", "is") => Some(UnitKind::Entity),
            ("architecture", "of") => Some(UnitKind::Architecture),
            ("package", "is") => Some(UnitKind::Package),
            ("configuration", "of") => Some(UnitKind::Configuration),
            ("context", "is") => Some(UnitKind::Context),
            _ => None,
        }
    }

    /// Goes on to the next heading, and then back to the clauses before it, but not as far back as `failed`.
    fn skip_to_unit(&mut self, failed: usize) {
        self.at = self.at.max(failed + 1).min(self.tokens.len() - 1);
        let fault = self.at;
        while self.peek().kind != Kind::End && self.heading().is_none() {
            self.next();
        }
        while self.at > fault && self.tokens[self.at - 1].is(";") {
            let before = self.tokens[fault..self.at - 1].iter().rposition(|token| token.is(";"));
            let start = before.map_or(fault, |before| fault + before + 1);
            if !self.tokens[start].is("use") && !self.tokens[start].is("library") {
                break;
            }
            self.at = start;
        }
    }

    fn context_clauses(&mut self) -> Result<Vec<Declaration>> {
        let mut clauses = Vec::new();
        loop {
            if self.eat("library") {
                self.list(",", Self::name)?;
                self.expect(";")?;
            } else if self.is("use") || (*self.peek().text == *"context" && self.ahead(2).is(".")) {
                clauses.extend(self.use_clause()?);
            } else {
                return Ok(clauses);
            }
        }
    }

    /// None at the end of the file.
    fn unit(&mut self) -> Result<Option<Unit>> {
        self.traits = Default::default();
        self.announced.clear();
        let first = self.at;
        let context = self.context_clauses()?;
        if self.peek().kind == Kind::End {
            return Ok(None);
        }
        let kind = match self.heading() {
            Some(kind) => kind,
            None if self.is("entity") => UnitKind::Entity,
            None if self.is("architecture") => UnitKind::Architecture,
            None => return Err(self.expected("an entity, an architecture or a package")),
        };
        let start = self.next().span;
        self.eat("body");
        let name = self.name()?;
        let has_entity = matches!(kind, UnitKind::Architecture | UnitKind::Configuration);
        let of = has_entity.then(|| self.expect("of").and_then(|()| self.unit_name())).transpose()?;
        let contents = self.contents(kind).map(|contents| Contents { context, ..contents });
        let mut traits = std::mem::take(&mut self.traits);
        // An entity that cannot be read may well be the one that is wanted.
        traits.has_ports = contents.as_ref().map_or(true, |contents| !contents.interface.ports.is_empty());
        let fingerprint = fingerprint(self.tokens[first..self.at].iter().map(|token| &token.text).collect::<Vec<_>>());
        Ok(Some(Unit { kind, name, of, contents, traits, fingerprint, span: self.since(start) }))
    }

    fn contents(&mut self, kind: UnitKind) -> Result<Contents> {
        self.expect("is")?;
        let mut contents = Contents::default();
        match kind {
            UnitKind::Entity => {
                contents.interface = self.interface()?;
                contents.region.declarations = self.declarations()?;
                // An entity's own statements can only watch.
                self.after("begin", Self::items)?;
            }
            UnitKind::Architecture => contents.region = self.region()?,
            UnitKind::Package if self.is_any(&["generic", "new"]) => return Err(self.unsupported("generic packages")),
            UnitKind::Package => {
                contents.region.declarations = self.declarations()?;
                contents.announced = std::mem::take(&mut self.announced);
                contents.announced.extend(contents.region.declarations.iter().filter_map(deferred_constant));
            }
            UnitKind::PackageBody => contents.region.declarations = self.declarations()?,
            UnitKind::Context => contents.region.declarations = self.context_clauses()?,
            UnitKind::Configuration => {
                self.context_clauses()?;
                contents.architecture = Some(self.block_configuration(&mut contents.region.declarations)?);
            }
        }
        if kind == UnitKind::Context && *self.ahead(1).text == *"context" {
            self.skip_past(";")?;
        } else {
            self.end_maybe(&["entity", "architecture", "package", "body", "configuration"])?;
        }
        Ok(contents)
    }

    /// `for name ... end for;`. The bindings in its blocks and generate statements join its own.
    fn block_configuration(&mut self, bindings: &mut Vec<Declaration>) -> Result<Name> {
        self.expect("for")?;
        let name = self.name()?;
        if self.is("(") {
            return Err(self.unsupported("configurations of a part of a `generate`"));
        }
        self.context_clauses()?;
        while self.is("for") {
            if self.ahead(2).is(":") || self.ahead(2).is(",") {
                bindings.extend(self.binding()?.map(Declaration::Binding));
                if self.is("for") {
                    return Err(self.unsupported("configurations inside a component's own"));
                }
                self.end(&["for"])?;
            } else {
                self.nested(|this| this.block_configuration(bindings))?;
            }
        }
        self.end(&["for"])?;
        Ok(name)
    }
}
