//! Which entity is the top, and what the caller gives its generics.

use indexmap::{IndexMap, IndexSet};

use super::ast::{Association, Expr, Form, Instantiated, Key, Name, Unit, UnitKind};
use super::library::Library;
use super::parse;
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, PARAMETERS_FILE, Result, Span, words};
use crate::lang::{Named, Options, Outline, namesake};

pub(super) struct Top {
    pub unit: Instantiated,
    /// As a generic map would give them.
    pub generics: Vec<Association>,
}

/// The entity that a unit is, or belongs to.
fn entity_of(unit: &Unit) -> Option<&Name> {
    match unit.kind {
        UnitKind::Entity => Some(&unit.name),
        UnitKind::Architecture => unit.of.as_ref(),
        _ => None,
    }
}

fn unplaced(text: &str) -> Name {
    Name { key: text.trim().to_lowercase().into(), span: Span::NONE }
}

impl Library<'_> {
    /// Also gathers the units that it needs.
    pub fn top(&mut self, options: &Options) -> Result<Top> {
        let unit = match &options.top {
            Some(wanted) => self.named_top(wanted)?,
            None => Instantiated::Entity { name: self.unused_entity()?, architecture: None },
        };
        match &unit {
            Instantiated::Configuration(name) => self.gather(UnitKind::Configuration, name),
            Instantiated::Entity { name, .. } | Instantiated::Component(name) => self.gather(UnitKind::Entity, name),
        }
        if let Instantiated::Entity { name, architecture: None } = &unit {
            self.note_architecture(name);
        }
        Ok(Top { unit, generics: self.generics(&options.parameters)? })
    }

    pub fn outlines(&self) -> Vec<Outline> {
        let units = self.own_units();
        let is_bench = |unit: &&Unit| unit.kind == UnitKind::Entity && !unit.traits.has_ports && unit.contents.is_ok();
        let mut outlines = Vec::new();
        for (key, name) in self.own_entities() {
            let own = || units.iter().copied().filter(|unit| entity_of(unit).is_some_and(|name| name.key == key));
            if !own().any(|unit| is_bench(&unit)) {
                let uses = own().flat_map(|unit| unit.traits.uses.iter()).map(|(_, used)| used.key.to_string());
                let unparsed = own().filter(|unit| unit.contents.is_err()).map(|unit| self.text(unit.span));
                let uses = uses.chain(unparsed.flat_map(Outline::words));
                outlines.push(Outline { name: self.text(name.span).into(), uses: uses.collect() });
            }
        }
        outlines
    }

    fn file(&self) -> std::path::Display<'_> {
        self.search.origin.display()
    }

    /// `entity`, `entity(architecture)`, or a configuration of the circuit's own file.
    fn named_top(&mut self, wanted: &str) -> Result<Instantiated> {
        let (name, architecture) = match wanted.strip_suffix(')').and_then(|rest| rest.split_once('(')) {
            Some((entity, architecture)) => (unplaced(entity), Some(unplaced(architecture))),
            None => (unplaced(wanted), None),
        };
        if self.own_units().iter().any(|unit| unit.kind == UnitKind::Configuration && unit.name.key == name.key) {
            return Ok(Instantiated::Configuration(name));
        }
        self.gather(UnitKind::Entity, &name);
        match self.unit(UnitKind::Entity, &name) {
            Err(error) if matches!(error.kind(), DiagnosticKind::MissingPart { .. }) => {
                let entities = self.own_entities();
                let names = || entities.values().map(|name| self.text(name.span));
                let error = Diagnostic::new(format!("{} has no entity `{}`", self.file(), words::clip(wanted)));
                Err(error.suggest(wanted, names()).help(format!("its entities are {}", words::list(names()))))
            }
            _ => Ok(Instantiated::Entity { name, architecture }),
        }
    }

    /// Those that the circuit's own file has, or has an architecture of.
    fn own_entities(&self) -> IndexMap<Key, Name> {
        let mut entities = IndexMap::new();
        for name in self.own_units().into_iter().filter_map(entity_of) {
            entities.entry(name.key.clone()).or_insert_with(|| name.clone());
        }
        entities
    }

    /// An entity with no ports is a test bench. It is passed over, but what it drives settles a tie.
    fn unused_entity(&mut self) -> Result<Name> {
        let (units, mut designs) = (self.own_units(), self.own_entities());
        let is_bench = |unit: &&&Unit| unit.kind == UnitKind::Entity && !unit.traits.has_ports;
        let benches: IndexSet<&Key> = units.iter().filter(is_bench).map(|unit| &unit.name.key).collect();
        designs.retain(|key, _| !benches.contains(key));
        let (mut inner, mut tested) = (IndexSet::new(), IndexMap::new());
        for (unit, user) in units.iter().filter_map(|unit| Some((unit, entity_of(unit)?))) {
            for (_, used) in
                unit.traits.uses.iter().filter(|(kind, used)| *kind == UnitKind::Entity && used.key != user.key)
            {
                if benches.contains(&user.key) {
                    tested.insert(&used.key, used);
                } else {
                    inner.insert(&used.key);
                }
            }
        }
        let tops: Vec<&Name> = designs.values().filter(|name| !inner.contains(&name.key)).collect();
        tested.retain(|key, _| designs.is_empty() || (designs.contains_key(*key) && !inner.contains(key)));
        let fault = units.iter().find_map(|unit| unit.contents.as_ref().err().cloned());
        let top = match (&tops[..], tested.first().filter(|_| tested.len() == 1), designs.first()) {
            ([top], ..) => return Ok((*top).clone()),
            // Entities that use each other; building any says so.
            ([], _, Some((_, first))) => return Ok(first.clone()),
            (_, Some((_, top)), _) => (*top).clone(),
            ([], ..) => {
                return Err(
                    fault.unwrap_or_else(|| Diagnostic::new(format!("{} holds no entity with ports", self.file())))
                );
            }
            _ => {
                // A unit that cannot be read hides what it uses.
                fault.map_or(Ok(()), Err)?;
                let names = tops.iter().map(|name| self.text(name.span));
                let (place, note) =
                    namesake::among(names, self.search.origin).ok_or_else(|| self.several_tops(&tops))?;
                let top = tops[place].clone();
                self.notes.push(note);
                return Ok(top);
            }
        };
        self.notes.push(Diagnostic::note(format!(
            "taking `{}`, which the test bench drives, as the top",
            self.text(top.span)
        )));
        Ok(top)
    }

    fn several_tops(&self, tops: &[&Name]) -> Diagnostic {
        let candidates: Vec<String> = tops.iter().map(|name| self.text(name.span).into()).collect();
        let example = candidates[candidates.len() - 1].clone();
        Diagnostic::new(format!("several entities of {} could be the top: {}", self.file(), words::list(&candidates)))
            .of_kind(DiagnosticKind::SeveralTops { candidates })
            .help(Advice::PickTop { example })
    }

    fn note_architecture(&mut self, entity: &Name) {
        let Ok(entity) = self.unit(UnitKind::Entity, entity) else { return };
        let Ok([first, .., last]) = self.architectures(entity) else { return };
        let [entity, first, last] = [entity, first, last].map(|unit| self.text(unit.name.span));
        let note = Diagnostic::note(format!("taking `{last}`, the last architecture of `{entity}`"));
        let note = note.help(Advice::PickTop { example: format!("{entity}({first})") });
        self.notes.push(note);
    }

    /// A name may have the top's before it: `adder.N`.
    fn generics(&mut self, given: &[Named]) -> Result<Vec<Association>> {
        let mut by_name = IndexMap::new();
        for (line, Named { name, value }) in (1..).zip(given) {
            let text = format!("{}={value}", name.rsplit('.').next().unwrap_or(name)).replace(['\n', '\r'], " ");
            let (name, value) = parse::lone_generic(&*self.sources.add_from_line(PARAMETERS_FILE, line, text)?)?;
            let (key, span) = (name.key.clone(), name.span);
            by_name.insert(key, Association { choices: vec![Expr { form: Form::Name(name), span }], value });
        }
        Ok(by_name.into_values().collect())
    }
}
