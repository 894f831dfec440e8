//! Packages. Each module declares anew those that it uses, in a scope of their own, since their constants and
//! functions become its variables and routines.

use super::super::ast::{Item, Module, Name, Scoped, Unit};
use super::Resolver;
use super::declare::Faults;
use super::scope::{Entity, Key, ScopeId};
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;

impl<'a> Resolver<'_, 'a, '_> {
    /// Gives their meaning, in the current scope, to the names that `user` takes from packages. One that has none is
    /// an error only where it is used.
    pub(super) fn use_packages(&mut self, user: &Module) -> Result<()> {
        for (&symbol, &Scoped { package, member, is_imported }) in &user.traits.scoped {
            let scope = self.package(package);
            let Some(member) = member else {
                self.front.scopes.import_all(scope?);
                continue;
            };
            let found = scope.and_then(|scope| self.member_of(scope, package, member));
            let scopes = &mut self.front.scopes;
            let entity = found.unwrap_or_else(|error| scopes.faulty(error));
            scopes.set(symbol, entity);
            if is_imported {
                scopes.imported.insert(scopes.key(member.symbol), entity);
            }
        }
        Ok(())
    }

    /// Lets what a caller writes for a parameter name the members of the top's packages with no prefix.
    pub(super) fn open_packages(&mut self, top: &Module) {
        for scoped in top.traits.scoped.values() {
            if let Ok(scope) = self.package(scoped.package) {
                self.front.scopes.import_all(scope);
            }
        }
    }

    fn package(&mut self, name: Name) -> Result<ScopeId> {
        // One that is still being declared may name its own members.
        if let Some(known) = self.front.packages.get(&name.symbol) {
            return known.clone();
        }
        let package = self.front.design.unit(Unit::Package, name)?;
        if self.front.open_packages == limits::NESTING {
            return Err(Diagnostic::past_limit(
                name.span,
                format!("packages are nested more than {} deep", limits::NESTING),
            ));
        }
        self.spend(2_000 + 50 * package.items.len(), name.span)?;
        let user = self.front.scopes.enter_root();
        let scope = self.front.scopes.current;
        self.front.packages.insert(name.symbol, Ok(scope));
        self.front.open_packages += 1;
        let declared = self.use_packages(package).and_then(|()| self.declare_items(&package.items, &[], Faults::Kept));
        self.front.open_packages -= 1;
        self.front.scopes.current = user;
        let unread = package.items.iter().find_map(|item| if let Item::Refused(why) = item { Some(why) } else { None });
        self.front.unread_item = self.front.unread_item.or(unread);
        let outcome = declared.map(|()| scope);
        self.front.packages.insert(name.symbol, outcome.clone());
        outcome
    }

    fn member_of(&self, scope: ScopeId, package: Name, member: Name) -> Result<Entity> {
        let scopes = &self.front.scopes;
        if scope == scopes.current {
            return Ok(Entity::Own(member.symbol));
        }
        let key = Key { scope, symbol: member.symbol };
        scopes.names.get(&key).copied().or_else(|| scopes.import(key)).ok_or_else(|| {
            let text = self.text(member.symbol);
            let members = scopes.names.keys().filter(|key| key.scope == scope).map(|key| self.text(key.symbol));
            let message = format!("package `{}` has no `{text}`", self.text(package.symbol));
            self.with_unread_items(Diagnostic::at(member.span, message).suggest(text, members))
        })
    }

    /// For a name that is unknown: it may be declared by what could not be read in a package.
    pub(super) fn with_unread_items(&self, error: Diagnostic) -> Diagnostic {
        match self.front.unread_item {
            Some(why) => error.label(why.span(), format!("this part of a package was skipped: {}", why.message())),
            None => error,
        }
    }

    /// Fails if the declaration of `name` did, or if two packages give it.
    pub(super) fn require_sound(&self, name: Name) -> Result<()> {
        match self.front.scopes.get(name.symbol) {
            Some(entity) => self.sound(entity, name).map(drop),
            None => Ok(()),
        }
    }

    #[inline]
    pub(super) fn sound(&self, entity: Entity, name: Name) -> Result<Entity> {
        match entity {
            Entity::Faulty(index) => Err(self.front.scopes.faults[index as usize].clone()),
            Entity::Ambiguous => {
                let text = self.text(name.symbol);
                let error = Diagnostic::at(name.span, format!("more than one imported package has a `{text}`"));
                Err(error.help(format!("say which, as in `package::{text}`")))
            }
            _ => Ok(entity),
        }
    }
}
