//! Looking for a repair in the files that a circuit was read from, and putting it into words.

use std::time::Instant;

use super::cells::SoundCells;
use super::change::{Change, Draft};
use super::drawn;
use super::evidence::Evidence;
use super::patch;
use super::search::{self, Task};
use super::typed::Typed;
use crate::diagnostic::StandIn;
use crate::limits;
use crate::netlist::{Netlist, Port};
use crate::verify::{Failure, Repair, Verification};

/// Files that are larger in all were not typed, and would take too long to read over and over.
const BYTES: usize = 4 << 20;

pub(super) const OUT_OF_TIME: &str = "time ran out before the edit was found in the file's text";

/// Gives `found` a repair in the source if there is one. If not, any repair that it has to the gates stands.
pub(super) fn mend(failure: &Failure, sound_cells: &SoundCells, inputs: Vec<Vec<bool>>, found: &mut Verification) {
    match search_files(failure, sound_cells, inputs, found) {
        Ok(repair) => found.repair = Some(repair),
        Err(why) => found.repair.iter_mut().for_each(|repair| repair.no_diff = Some(why.into())),
    }
}

fn search_files(
    failure: &Failure,
    sound_cells: &SoundCells,
    inputs: Vec<Vec<bool>>,
    found: &Verification,
) -> Result<Repair, &'static str> {
    let Failure { circuit, goal, prover, .. } = failure;
    let mut files: Vec<StandIn> = Vec::new();
    let bytes: usize = circuit.sources.files().map(|source| source.text.len()).sum();
    let reading = match &circuit.reading {
        // An approximate adder is wrong on purpose, and the search would be long and in vain.
        _ if found.metrics.is_some() => return Err("the file is not searched where error metrics are asked for"),
        _ if bytes == 0 => return Err("the circuit has no file"),
        Some(reading) if bytes <= BYTES => &**reading,
        _ => return Err("the file is too large to be searched"),
    };
    for source in circuit.sources.files() {
        if files.iter().all(|file| file.name != source.name) {
            files.push(StandIn { name: source.name.clone(), text: source.text[..].into() });
        }
    }
    let is_indexed = |name: &&str| found.specs.iter().chain(&found.assumptions).any(|text| indexes(text, name));
    let indexed_ports = circuit.ports().map(Port::name).filter(is_indexed).collect();
    let task = Task { circuit, reading, files: &files, goal, prover, sound_cells, indexed_ports };

    let hint = found.repair.as_ref();
    let typed = Typed::new(&files[0], hint);
    if typed.is_none() && !drawn::is_drawn(circuit) {
        return Err("netlists that tools write, and very large drawings, are not edited");
    }
    let propose = |evidence: &Evidence, files: &[StandIn], ceiling: f32| match &typed {
        Some(typed) => typed.propose(evidence, files, ceiling),
        None => drawn::propose(evidence, files, hint, ceiling),
    };
    // Each reading would otherwise start a thread with such a stack for itself.
    let draft = limits::with_deep_stack(|| Ok(search::find(&task, inputs, &propose)));
    let draft = draft.ok().flatten().ok_or(match typed {
        _ if Instant::now() >= prover.deadline => OUT_OF_TIME,
        Some(_) => "no edit to the file's text was found that does the same",
        None => "that takes moving parts on the canvas, which is left to its editor",
    })?;
    Ok(described(&task, draft, hint))
}

/// Whether a spec picks bits of the port `name`.
fn indexes(spec: &str, name: &str) -> bool {
    spec.match_indices(name).any(|(at, _)| spec[at + name.len()..].trim_start().starts_with('['))
}

fn line_of(files: &[StandIn], change: &Change) -> usize {
    1 + files[change.file].text.bytes().take(change.at).filter(|&byte| byte == b'\n').count()
}

fn instances(circuit: &Netlist, unit: &str) -> Vec<u32> {
    let is_of_unit = |&block: &u32| circuit.names[circuit.blocks[block as usize].module].eq_ignore_ascii_case(unit);
    (0..circuit.blocks.len() as u32).filter(is_of_unit).collect()
}

fn described(task: &Task, mut draft: Draft, hint: Option<&Repair>) -> Repair {
    let Task { circuit, files, .. } = *task;
    let after = draft.applied_to(files);
    let applicable = patch::applicable(task, &draft, &after);
    draft.changes.sort_by_key(|change| (change.file, change.at));
    let first = &draft.changes[0];
    let (file, line) = (&files[first.file].name, line_of(files, first));

    let mut sentences = Vec::new();
    for change in &draft.changes {
        let place = match (&files[change.file].name, line_of(files, change)) {
            place if place == (file, line) => String::new(),
            (other, line) if other == file => format!("at line {line}, "),
            (other, line) => format!("at {other}:{line}, "),
        };
        sentences.push(format!("{place}{}", change.words.description));
    }
    let mut repair = Repair {
        description: sentences.join("; and "),
        file: Some(file.clone()),
        line: Some(line),
        instance: instances(circuit, &first.unit).first().map(|&block| circuit.block_path(block)).unwrap_or_default(),
        from: first.words.from.clone(),
        to: first.words.to.clone(),
        edits: files.iter().zip(&after).flat_map(|(before, after)| patch::edits(before, after)).collect(),
        diff: applicable.is_ok().then(|| patch::readable(files, &after)),
        no_diff: applicable.as_ref().err().cloned(),
        patch: applicable.unwrap_or_default(),
    };
    if drawn::is_drawn(circuit) {
        // Nobody wrote those lines.
        repair.edits.clear();
    }
    if let Some(hint) = hint.filter(|hint| draft.changes.len() == 1 && is_same_edit(hint, &repair)) {
        repair = Repair {
            edits: repair.edits,
            diff: repair.diff,
            no_diff: repair.no_diff,
            patch: repair.patch,
            ..hint.clone()
        };
    }
    repair
}

/// Whether an edit to the gates is this edit to the text, so that its words, which name the gate, can stand for both.
fn is_same_edit(gates: &Repair, text: &Repair) -> bool {
    // In a loop, the gates have `c[1]` where the text has `c[i + 1]`.
    let bus = |net: &str| net.split_once('[').map(|(bus, _)| bus.to_owned());
    let is_in_loop = gates.description.ends_with(" copies") && text.to.contains('[') && !text.to.contains("+:");
    let is_same_move = is_in_loop && bus(&gates.to) == bus(&text.to) && bus(&gates.from) == bus(&text.from);
    (&gates.file, gates.line) == (&text.file, text.line) && (gates.to.eq_ignore_ascii_case(&text.to) || is_same_move)
}
