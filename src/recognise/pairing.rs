//! Pairing a circuit's bits with the names that a spec, a reference or a vector file uses, by what the bits are for.

use super::fit::Fit;
use super::pins::Pins;
use super::search::{Found, Standing};
use super::{Recogniser, Sheet};
use crate::diagnostic::words::skeleton;
use crate::netlist::{Bounds, Naming, PortRole, Side};
use crate::rtl::Term;

/// So many pairings are offered, and so many steps are taken in search of them.
const OFFERED: usize = 48;
const STEPS: usize = 20_000;
/// A reading that gets more of its bits wrong than this says nothing about the circuit's pins.
const NEAR: f64 = 0.42;

/// A name that needs bits of the circuit.
#[derive(Clone, Debug)]
pub(crate) struct Wanted {
    pub name: String,
    /// None where that is not known, as of a vector file's column.
    pub side: Option<Side>,
    pub width: Option<usize>,
    /// Whether it may be left without, as a column of notes may.
    pub is_optional: bool,
}

/// The bits for each wanted name, in the order of those.
#[derive(Clone, Debug)]
pub(crate) struct Pairing {
    pub terms: Vec<Option<Term>>,
    /// As in `{A1, A0} = a`, for each name that is not the circuit's own.
    pub entries: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Operand,
    CarryIn,
    Control,
    Result,
    Flag,
    Unknown,
}

/// Bits of the circuit that are for one thing.
#[derive(Clone)]
struct Word {
    side: Side,
    bits: Vec<usize>,
    used_as: Use,
    label: String,
    naming: Option<Naming>,
}

impl Word {
    fn new(pins: &Pins, side: Side, bits: &[usize], used_as: Use) -> Word {
        let group = pins.group(side, bits);
        let label = group.map(|group| skeleton(&group.label)).unwrap_or_default();
        Word { side, bits: bits.to_vec(), used_as, label, naming: group.and_then(|group| group.naming) }
    }

    /// How ill it suits `wanted`, unless it cannot be that at all.
    fn cost(&self, wanted: &Wanted) -> Option<usize> {
        if wanted.side.is_some_and(|side| side != self.side)
            || wanted.width.is_some_and(|width| width != self.bits.len())
        {
            return None;
        }
        if self.label == skeleton(&wanted.name) {
            return Some(0);
        }
        let naming = Naming::of(&wanted.name, self.side);
        let family = |naming: Naming| match naming.role {
            PortRole::Borrow => PortRole::Carry,
            PortRole::Difference | PortRole::Result => PortRole::Sum,
            PortRole::Subtract | PortRole::Add => PortRole::Mode,
            role => role,
        };
        let suits = match naming.map(family) {
            Some(PortRole::Carry) if self.side == Side::Input => matches!(self.used_as, Use::CarryIn | Use::Control),
            Some(PortRole::Sum) => self.used_as == Use::Result,
            Some(_) if self.side == Side::Input => matches!(self.used_as, Use::Control | Use::CarryIn),
            Some(_) => self.used_as == Use::Flag,
            None => self.used_as == if self.side == Side::Input { Use::Operand } else { Use::Result },
        };
        let agrees = naming.zip(self.naming).map(|(theirs, own)| family(theirs) == family(own));
        // A carry-in may be the mode as well, and a carry-out the overflow.
        let is_sum = |naming: Option<Naming>| naming.is_some_and(|naming| family(naming) == PortRole::Sum);
        let are_opposed = self.side == Side::Output && agrees == Some(false) && (is_sum(naming) || is_sum(self.naming));
        let is_ruled_out = naming.is_some_and(|naming| naming.is_plain) && !suits && self.used_as != Use::Unknown;
        if are_opposed && self.bits.len() == 1 || is_ruled_out && agrees != Some(true) {
            return None;
        }
        let is_misplaced = wanted.side.is_none() && self.side == Side::Output && naming.is_none();
        Some(1 + usize::from(!suits) * 3 + usize::from(agrees != Some(true)) + usize::from(is_misplaced))
    }
}

/// The words of a reading, with a carry on top of the result as a word of its own, or not.
fn words_of(pins: &Pins, fit: &Fit, carry_apart: bool) -> Vec<Word> {
    let input = |bits: &[usize], used_as: Use| Word::new(pins, Side::Input, bits, used_as);
    let output = |bits: &[usize], used_as: Use| Word::new(pins, Side::Output, bits, used_as);
    let mut words: Vec<Word> = fit.inputs.operands.iter().map(|bits| input(bits, Use::Operand)).collect();
    words.extend(fit.inputs.carry_in.map(|bit| input(&[bit], Use::CarryIn)));
    words.extend(fit.inputs.controls.iter().map(|bits| input(bits, Use::Control)));
    for table in &fit.tables {
        let apart = usize::from(carry_apart && table.result.len() == fit.inputs.width() + 1);
        let (result, carry) = table.result.split_at(table.result.len() - apart);
        words.push(output(result, Use::Result));
        words.extend(carry.iter().map(|&bit| output(&[bit], Use::Flag)));
    }
    let others = fit.flags.iter().map(|flag| flag.bit).chain(fit.unexplained.iter().copied().take(8));
    words.extend(others.map(|bit| output(&[bit], Use::Flag)));
    words
}

/// Tries every way to give each wanted name a word of its own.
struct Matcher<'a> {
    wanted: &'a [Wanted],
    words: &'a [Word],
    /// For each word, whether the circuit reads it, so that it cannot be left out.
    is_needed: Vec<bool>,
    chosen: Vec<Option<usize>>,
    steps: usize,
    found: Vec<(usize, Vec<Option<usize>>)>,
}

impl Matcher<'_> {
    fn extend(&mut self, cost: usize) {
        self.steps += 1;
        let Some(wanted) = self.wanted.get(self.chosen.len()).filter(|_| self.steps < STEPS) else {
            let is_taken = |word: usize| self.chosen.contains(&Some(word));
            if self.chosen.len() == self.wanted.len()
                && (0..self.words.len()).all(|word| is_taken(word) || !self.is_needed[word])
            {
                self.found.push((cost, self.chosen.clone()));
            }
            return;
        };
        // A name that the circuit has too means that port.
        let fits = |word: &Word| wanted.side.is_none_or(|side| side == word.side);
        let namesake = self.words.iter().position(|word| word.label == skeleton(&wanted.name) && fits(word));
        for (index, word) in self.words.iter().enumerate() {
            let is_free = !self.chosen.contains(&Some(index)) && namesake.is_none_or(|namesake| namesake == index);
            if let Some(more) = word.cost(wanted).filter(|_| is_free) {
                self.chosen.push(Some(index));
                self.extend(cost + more);
                self.chosen.pop();
            }
        }
        if wanted.is_optional && namesake.is_none() {
            self.chosen.push(None);
            self.extend(cost + 10);
            self.chosen.pop();
        }
    }
}

impl Recogniser<'_> {
    /// The ways to see the circuit as words, likeliest first: by its reading if it has one, and by its ports.
    fn views(&self, Sheet { pins, found }: &Sheet) -> Vec<Vec<Word>> {
        let mut views = Vec::new();
        let believed =
            found.iter().filter(|Found { fit, standing }| *standing != Standing::Guessed || fit.main().error() < NEAR);
        for Found { fit, .. } in believed {
            views.extend([true, false].map(|carry_apart| words_of(pins, fit, carry_apart)));
        }
        let as_words = |groups: &[super::pins::Group]| {
            groups.iter().map(|group| Word::new(pins, group.side, &group.bits, Use::Unknown)).collect()
        };
        views.push(as_words(&pins.groups));
        if pins.ports.len() != pins.groups.len() && pins.ports.len() <= 8 {
            views.push(as_words(&pins.ports));
        }
        views
    }

    /// The circuit's bits as the words that another circuit can be paired with. Each has the name of its use if it has none.
    pub fn words(&self) -> Vec<Term> {
        let sheet = self.sheet();
        let is_discovered = matches!(&sheet.found[..], [only] if only.standing == Standing::Exact && only.fit.origin == super::layout::Origin::Behaviour);
        if !is_discovered {
            return super::ports::gathered(self.circuit);
        }
        let term = |word: Word| Term {
            name: sheet.pins.text(word.side, &word.bits),
            side: word.side,
            bounds: Bounds::if_bus(word.bits.len()),
            bits: word.bits,
        };
        words_of(&sheet.pins, &sheet.found[0].fit, true).into_iter().map(term).collect()
    }

    /// The ways to give bits to the `wanted` names, likeliest first. Bits that are `taken` are paired already.
    pub fn pairings(&self, wanted: &[Wanted], is_taken: impl Fn(Side, usize) -> bool) -> Vec<Pairing> {
        let sheet = self.sheet();
        let mut pairings: Vec<Pairing> = Vec::new();
        for mut words in self.views(&sheet) {
            words.retain(|word| !word.bits.iter().any(|&bit| is_taken(word.side, bit)));
            let is_read =
                |word: &Word| word.side == Side::Input && word.bits.iter().any(|bit| self.whole.inputs.contains(bit));
            let is_needed = words.iter().map(is_read).collect();
            let mut matcher =
                Matcher { wanted, words: &words, is_needed, chosen: Vec::new(), steps: 0, found: Vec::new() };
            matcher.extend(0);
            matcher.found.sort_by_key(|&(cost, _)| cost);
            for (_, chosen) in matcher.found.into_iter().take(OFFERED) {
                let pairing =
                    pairing(&sheet.pins, wanted, chosen.into_iter().map(|word| word.map(|word| &words[word])));
                if pairings.iter().all(|known| known.terms != pairing.terms) {
                    pairings.push(pairing);
                }
            }
        }
        pairings
    }
}

fn pairing<'w>(pins: &Pins, wanted: &[Wanted], words: impl Iterator<Item = Option<&'w Word>>) -> Pairing {
    let mut pairing = Pairing { terms: Vec::new(), entries: Vec::new() };
    for (wanted, word) in wanted.iter().zip(words) {
        let term = |word: &Word| Term {
            name: wanted.name.clone(),
            side: word.side,
            bounds: Bounds::if_bus(word.bits.len()),
            bits: word.bits.clone(),
        };
        pairing.terms.push(word.map(term));
        let own = word.map(|word| pins.text(word.side, &word.bits)).filter(|own| own.trim() != wanted.name);
        pairing.entries.extend(own.map(|own| format!("{} = {}", own.trim_end(), wanted.name)));
    }
    pairing
}
