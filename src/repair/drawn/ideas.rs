//! The changes that are worth trying on one canvas.

use super::super::cells;
use super::super::change::{Change, Splice, Words};
use super::markup::Editor;
use super::sheet::{Sheet, Terminal, part_name, terminals_of};
use crate::netlist::GateKind::{self, And, Nand, Nor, Or, Xnor, Xor};
use crate::netlist::plan::{Part, Point, Symbol};
use crate::verify::Repair;

/// A pin is offered so many others to take its wire from, and so many to exchange wires with.
const SOURCES: usize = 40;
const PARTNERS: usize = 10;
/// What it takes off that an edit to the gates works at this part.
const HINTED: f32 = 3.0;

struct Ideas<'a> {
    sheet: &'a Sheet<'a>,
    file: usize,
    unit: &'a str,
    ceiling: f32,
    /// The part that is being looked at, and its cost.
    part: &'a Part,
    base: f32,
    changes: Vec<Change>,
}

pub(super) fn for_sheet<'a>(
    sheet: &'a Sheet<'a>,
    file: usize,
    unit: &'a str,
    hint: Option<&Repair>,
    ceiling: f32,
) -> Vec<Change> {
    let is_sound = sheet.evidence.sound_cells.has(unit);
    let unit_cost = if is_sound { cells::COST } else { 0.0 };
    let mut ideas = Ideas { sheet, file, unit, ceiling, part: &sheet.parts()[0], base: unit_cost, changes: Vec::new() };
    ideas.reversed_splitters();
    let hint = hint.filter(|hint| !is_sound && hint.file.as_ref() == Some(&sheet.source.name));
    for part in sheet.parts() {
        let line = || sheet.evidence.circuit.sources.place(part.span).map(|place| place.line);
        let is_hinted = hint.is_some_and(|hint| hint.line == line());
        ideas.part = part;
        ideas.base = unit_cost + if is_hinted { -HINTED } else { sheet.nearness(part).cost() };
        if ideas.base < ceiling {
            ideas.at_part(hint.filter(|_| is_hinted).map(|hint| &hint.to[..]));
        }
    }
    ideas.changes
}

fn distance(first: Point, second: Point) -> u32 {
    first.x.abs_diff(second.x) + first.y.abs_diff(second.y)
}

fn rank_cost(rank: usize) -> f32 {
    (rank as f32 + 2.0).log2()
}

impl<'a> Ideas<'a> {
    /// Offers what `make` gives, which is not called for what costs too much.
    fn offer(&mut self, cost: f32, make: impl FnOnce(&Sheet<'a>) -> Option<(Vec<Splice>, Words)>) {
        let cost = self.base + cost;
        if let Some((splices, words)) = (cost <= self.ceiling).then(|| make(self.sheet)).flatten() {
            let at = self.sheet.offset(self.part);
            self.changes.push(Change { file: self.file, at, splices, words, unit: self.unit.into(), cost });
        }
    }

    fn at_part(&mut self, hinted: Option<&str>) {
        let part = self.part;
        match part.symbol {
            Symbol::Gate { kind, .. } if !kind.is_unary() => {
                for (rank, other) in [And, Or, Xor, Nand, Nor, Xnor].into_iter().filter(|&it| it != kind).enumerate() {
                    let cost = if hinted == Some(other.name()) { -2.0 } else { 0.5 + 0.6 * rank as f32 };
                    self.offer(cost, |sheet| other_gate(sheet, part, kind, other));
                }
            }
            Symbol::Gate { .. } => self.offer(3.0, |sheet| bypassed(sheet, part)),
            Symbol::Constant(value) => self.constant(value),
            Symbol::Tunnel | Symbol::Probe => return,
            _ => {}
        }
        let mut has_spare_input = false;
        for terminal in terminals_of(part) {
            // A gate's spare inputs are all alike.
            let is_spare =
                matches!(part.symbol, Symbol::Gate { .. }) && terminal.is_read() && !terminal.pin().is_attached;
            if is_spare && std::mem::replace(&mut has_spare_input, true) {
                continue;
            }
            let takes_a_bit = matches!(part.symbol, Symbol::Splitter) && self.sheet.is_floating(terminal);
            if terminal.is_read() || takes_a_bit {
                self.other_sources(terminal, is_spare);
            } else if matches!(part.symbol, Symbol::Splitter) && self.is_fed_from_outside(terminal) {
                self.other_sources(terminal, false);
            }
            if !is_spare {
                self.exchanges(terminal);
            }
        }
    }

    /// Whether some part drives the very wire that a splitter's end is on.
    fn is_fed_from_outside(&self, end: Terminal) -> bool {
        self.sheet.terminals().any(|other| other.pin().drives && other.pin().bundle == end.pin().bundle)
    }

    fn constant(&mut self, value: u64) {
        let part = self.part;
        let width = self.sheet.width(Terminal { part, index: 0 });
        let all = u64::MAX >> (64 - width.clamp(1, 64));
        let value = value & all;
        for (rank, other) in
            [value ^ 1, value.wrapping_add(1), value.wrapping_sub(1), 0, 6, all].into_iter().enumerate()
        {
            let other = other & all;
            self.offer(1.0 + rank as f32 / 2.0, |sheet| {
                let setting = match sheet.markup.editor {
                    Editor::Logisim => ("value".into(), format!("0x{other:x}")),
                    Editor::Digital => ("Value".into(), other.to_string()),
                };
                let description = format!("change {} from {value} to {other}", part_name(part));
                let words = Words::new(description, &value.to_string(), &other.to_string());
                Some((sheet.markup.set(sheet.element(part)?, &[setting])?, words))
            });
        }
    }

    /// A wire that is missing, surplus, or from the wrong pin.
    fn other_sources(&mut self, reader: Terminal<'a>, is_spare: bool) {
        let sheet = self.sheet;
        let (at, width) = (reader.pin().at, sheet.width(reader));
        let is_missing = is_spare || !reader.pin().is_attached || sheet.is_floating(reader);
        let is_source = |other: &Terminal| other.pin().drives || matches!(other.part.symbol, Symbol::Splitter);
        let mut sources: Vec<Terminal> = sheet.terminals().filter(is_source).collect();
        sources.retain(|source| sheet.width(*source) == width && source.pin().bundle != reader.pin().bundle);
        sources.retain(|source| !sheet.is_floating(*source) && !std::ptr::eq(source.part, reader.part));
        // Each wire is offered once, under the name of its driver if it has one.
        sources.sort_by_key(|source| (source.pin().bundle, !source.pin().drives));
        sources.dedup_by_key(|source| source.pin().bundle);
        let nearest_point = |source: &Terminal| {
            let wires = &sheet.copies[0].plan.bundles[source.pin().bundle].wires;
            let points = wires.iter().flatten().copied().chain([source.pin().at]);
            points.min_by_key(|&point| distance(point, at)).unwrap_or(source.pin().at)
        };
        sources.sort_by_cached_key(|source| (!sheet.is_unread(*source), distance(nearest_point(source), at)));

        for (rank, source) in sources.into_iter().take(SOURCES).enumerate() {
            let cost =
                rank_cost(rank) + if is_missing && !is_spare { -1.0 } else { 2.0 } - f32::from(sheet.is_unread(source));
            let words =
                |what: &str| Words::new(format!("{what} {} to {}", source.name(), reader.name()), "", &source.name());
            if is_missing {
                let gap = nearest_point(&source);
                self.offer(cost - 0.1, |sheet| Some((vec![sheet.markup.wire(gap, at)?], words("add a wire from"))));
                self.offer(cost, |sheet| {
                    Some((sheet.linked(&[at], source.pin().at, width)?, words("add a wire from")))
                });
                continue;
            }
            self.offer(cost, |sheet| {
                let mut splices = released(sheet, reader)?;
                splices.extend(sheet.linked(&[at], source.pin().at, width)?);
                let old = driver_name(sheet, reader);
                let description = format!("wire {} from {}, in place of {old}", reader.name(), source.name());
                Some((splices, Words::new(description, &old, &source.name())))
            });
        }
        if !is_missing && matches!(reader.part.symbol, Symbol::Gate { .. }) && reader.part.pins.len() > 3 {
            let words = Words::new(format!("remove the wire to {}", reader.name()), &reader.name(), "");
            self.offer(4.0, |sheet| Some((released(sheet, reader)?, words)));
        }
    }

    /// Two wires, each of which is on the other's pin.
    fn exchanges(&mut self, own: Terminal<'a>) {
        let sheet = self.sheet;
        let is_splitter = |terminal: Terminal| matches!(terminal.part.symbol, Symbol::Splitter);
        let is_alike = |other: &Terminal| {
            let is_same_gate = std::ptr::eq(other.part, own.part) && matches!(own.part.symbol, Symbol::Gate { .. });
            let faces_alike = other.pin().drives == own.pin().drives && other.is_read() == own.is_read();
            let is_other_wire = other.pin().bundle != own.pin().bundle && sheet.width(*other) == sheet.width(own);
            faces_alike && is_other_wire && !is_same_gate && is_splitter(*other) == is_splitter(own)
        };
        let mut others: Vec<Terminal> = sheet.terminals().filter(is_alike).collect();
        others.retain(|other| !matches!(other.part.symbol, Symbol::Tunnel | Symbol::Probe));
        let is_kin = |other: &Terminal| {
            std::ptr::eq(other.part, own.part)
                || matches!([&other.part.symbol, &own.part.symbol], [Symbol::Output, Symbol::Output])
        };
        others.sort_by_key(|other| (!is_kin(other), distance(other.pin().at, own.pin().at)));
        for (rank, other) in others.into_iter().take(PARTNERS).enumerate() {
            let [first, second] =
                if own.pin().at.row_order() < other.pin().at.row_order() { [own, other] } else { [other, own] };
            self.offer(rank_cost(rank) + if is_kin(&other) { 0.0 } else { 2.5 }, |sheet| {
                let description = format!("exchange the wires on {} and on {}", first.name(), second.name());
                Some((exchanged(sheet, first, second)?, Words::new(description, &first.name(), &second.name())))
            });
        }
    }

    /// Each splitter of single bits alone, and then all that are as wide.
    fn reversed_splitters(&mut self) {
        let sheet = self.sheet;
        let bits = |part: &'a Part| {
            let widths: Vec<usize> = terminals_of(part).map(|end| sheet.width(end)).collect();
            let widest = widths.iter().copied().max().filter(|_| matches!(part.symbol, Symbol::Splitter))?;
            (widest > 1 && widths.iter().filter(|&&width| width == 1).count() == widest).then_some(widest)
        };
        let reversed = |part: &'a Part| sheet.markup.reversed_splitter(sheet.element(part)?, bits(part)?);
        let splitters: Vec<&Part> = sheet.parts().iter().filter(|part| bits(part).is_some()).collect();
        let mut groups: Vec<Vec<&Part>> = splitters.iter().map(|&one| vec![one]).collect();
        for (at, &first) in splitters.iter().enumerate().take(6) {
            groups.extend(splitters.iter().skip(at + 1).take(5).map(|&second| vec![first, second]));
            groups.push(splitters.iter().copied().filter(|&other| bits(other) == bits(first)).collect());
        }
        for group in groups {
            self.part = group[0];
            self.offer(if group.len() == 1 { 1.5 } else { 3.5 }, |_| {
                let splices = group.iter().map(|&one| reversed(one)).collect::<Option<Vec<_>>>()?.concat();
                let names: Vec<String> = group.iter().map(|one| part_name(one)).collect();
                Some((
                    splices,
                    Words::new(format!("reverse the order of the bits of {}", names.join(" and ")), &names[0], ""),
                ))
            });
        }
    }
}

fn driver_name(sheet: &Sheet, reader: Terminal) -> String {
    let others =
        || sheet.terminals().filter(|it| it.pin().bundle == reader.pin().bundle && it.pin().at != reader.pin().at);
    let driver =
        others().find(|it| it.pin().drives).or_else(|| others().find(|it| matches!(it.part.symbol, Symbol::Splitter)));
    driver.map_or_else(|| "the wire that it has".into(), Terminal::name)
}

/// Takes a pin off its wire, and keeps together what the wire joined through it.
fn released(sheet: &Sheet, terminal: Terminal) -> Option<Vec<Splice>> {
    let mut detached = sheet.detached(terminal)?;
    if let Some(&hub) = detached.loose_ends.first() {
        detached.splices.extend(sheet.linked(&detached.loose_ends, hub, sheet.width(terminal))?);
    }
    Some(detached.splices)
}

fn exchanged(sheet: &Sheet, first: Terminal, second: Terminal) -> Option<Vec<Splice>> {
    let mut splices = Vec::new();
    for (own, other) in [(first, second), (second, first)] {
        let detached = sheet.detached(own)?;
        splices.extend(detached.splices);
        splices.extend(sheet.linked(&detached.loose_ends, other.pin().at, sheet.width(own))?);
    }
    Some(splices)
}

/// A wire in place of an inverter.
fn bypassed(sheet: &Sheet, part: &Part) -> Option<(Vec<Splice>, Words)> {
    let [input, output] = &part.pins[..] else { return None };
    let splices = vec![sheet.markup.removed(&sheet.element(part)?.range()), sheet.markup.wire(input.at, output.at)?];
    Some((splices, Words::new(format!("put a wire in place of {}", part_name(part)), &part_name(part), "")))
}

/// A gate of another kind can have another length, so its wires are made to reach its pins.
fn other_gate(sheet: &Sheet, part: &Part, old: GateKind, new: GateKind) -> Option<(Vec<Splice>, Words)> {
    let markup = &sheet.markup;
    let length = |kind: GateKind| match markup.editor {
        Editor::Logisim => 10 * (i32::from(matches!(kind, Xor | Xnor)) + i32::from(kind.meaning().1)),
        Editor::Digital => 20 * i32::from(kind.meaning().1),
    };
    let growth = length(new) - length(old);
    let mut splices = vec![markup.renamed(sheet.element(part)?, new)?];
    // Logisim's gates stand at their output, and Digital's at their first input.
    let moves_output = markup.editor == Editor::Digital;
    let shift = part.pose.facing.behind(if moves_output { -growth } else { growth }, 0);
    for pin in part.pins.iter().filter(|pin| growth != 0 && pin.is_attached && pin.drives == moves_output) {
        let moved = pin.at + shift;
        let covers =
            |ends: [Point; 2]| distance(ends[0], moved) + distance(moved, ends[1]) == distance(ends[0], ends[1]);
        match markup.wires.iter().find(|wire| wire.ends.contains(&pin.at) && covers(wire.ends)) {
            Some(wire) if markup.wires.iter().filter(|wire| wire.ends.contains(&pin.at)).count() == 1 => {
                splices.push(markup.removed(&wire.range));
                let far = wire.ends.into_iter().find(|&end| end != pin.at && end != moved);
                splices.extend(far.and_then(|far| markup.wire(far, moved)));
            }
            _ => splices.push(markup.wire(pin.at, moved)?),
        }
    }
    Some((splices, Words::new(format!("change {} to `{new}`", part_name(part)), old.name(), new.name())))
}
