//! The slips that people make in text, and the changes that would undo them.

mod constant;
mod cursor;
mod dialect;
mod formula;
mod ideas;
mod outline;
mod pool;
mod scope;
mod tokens;

use super::change::Change;
use super::evidence::Evidence;
use crate::diagnostic::StandIn;
use crate::verify::Repair;
use dialect::Dialect;
use outline::Unit;
use scope::Scope;

/// Thinks of changes to a circuit in a language that people type.
pub(super) struct Typed<'a> {
    dialect: &'static dyn Dialect,
    /// An edit to the gates that is known to work, and is looked for in the text first.
    hint: Option<&'a Repair>,
}

impl<'a> Typed<'a> {
    pub fn new(first: &StandIn, hint: Option<&'a Repair>) -> Option<Typed<'a>> {
        Some(Typed { dialect: dialect::of(&first.name, &first.text)?, hint })
    }

    pub fn propose(&self, evidence: &Evidence, files: &[StandIn], ceiling: f32) -> Vec<Change> {
        let mut units: Vec<Unit> = Vec::new();
        for (file, source) in files.iter().enumerate() {
            units.extend(self.dialect.outline(&source.text).into_iter().map(|unit| Unit { file, ..unit }));
        }
        let by_block = scope::signals_by_block(evidence.circuit);
        let mut changes = Vec::new();
        for unit in &units {
            let file = &files[unit.file];
            if let Some(scope) = Scope::new(&file.text, self.dialect, unit, &units, evidence, &by_block) {
                let hint = self.hint.filter(|hint| hint.file.as_ref() == Some(&file.name));
                changes.extend(ideas::for_unit(&scope, hint, ceiling));
            }
        }
        changes
    }
}
