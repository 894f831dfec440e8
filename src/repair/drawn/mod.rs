//! The slips that people make on a canvas, and the changes to its file that would undo them.

mod ideas;
mod markup;
mod sheet;

use indexmap::IndexMap;

use super::change::Change;
use super::evidence::Evidence;
use crate::diagnostic::StandIn;
use crate::netlist::Netlist;
use crate::netlist::plan::{Placed, Plan};
use crate::verify::Repair;
use markup::Markup;
use sheet::Sheet;

/// So many instances of a canvas stand for all.
const COPIES: usize = 16;

pub(super) fn is_drawn(circuit: &Netlist) -> bool {
    circuit.plan_of(0).is_some()
}

/// `hint` is an edit to the gates that is known to work.
pub(super) fn propose(evidence: &Evidence, files: &[StandIn], hint: Option<&Repair>, ceiling: f32) -> Vec<Change> {
    let circuit = evidence.circuit;
    let mut canvases: IndexMap<*const Plan, Vec<Placed>> = IndexMap::new();
    for block in 0..circuit.blocks.len() as u32 {
        let Some(plan) = circuit.plan_of(block) else { continue };
        let copies = canvases.entry(plan).or_default();
        if copies.len() < COPIES {
            copies.extend(Placed::new(circuit, block));
        }
    }
    let for_canvas = |copies: Vec<Placed>| {
        let first = copies.first()?.plan.parts.first()?;
        let source = circuit.sources.file(first.span)?;
        let file = files.iter().position(|file| file.name == source.name)?;
        let unit = &circuit.names[circuit.blocks[copies[0].block as usize].module];
        let document = roxmltree::Document::parse(&source.text).ok()?;
        let markup = Markup::around(&document, source.range(first.span).start)?;
        let sheet = Sheet { copies, markup, source, evidence };
        Some(ideas::for_sheet(&sheet, file, unit, hint, ceiling))
    };
    canvases.into_values().filter_map(for_canvas).flatten().collect()
}
