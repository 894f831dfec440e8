//! What an unknown circuit computes.
//!
//! A *layout* sorts its input bits into operands, a carry-in and controls, from its ports or from trying it. A *fit* gives
//! each output a formula under one layout, for each value of the controls. All of that rests on samples, so it is never
//! a verdict: the [`Reading`] that comes of it is a set of specs, which `verify` then proves or refutes.

mod alu;
mod columns;
mod discover;
mod evaluate;
mod evidence;
mod fit;
mod flags;
mod formula;
mod intent;
mod lanes;
mod layout;
mod pairing;
mod pins;
pub(crate) mod ports;
mod reading;
mod samples;
mod search;
mod sheet;
mod table;
mod trial;
mod usual;
mod wording;

use crate::diagnostic::Result;
use crate::netlist::{Label, Netlist};
use crate::number::Encoding;
use intent::Intent;
use lanes::Bench;
use layout::Part;
use pins::{Captions, Pins};
use search::{Found, Search};

pub(crate) use pairing::Wanted;
pub use reading::Operations;
pub(crate) use reading::Reading;
pub(crate) use search::Standing;

/// A sheet with more separate circuits than this is not taken apart.
const PARTS: usize = 64;

pub(crate) struct Recogniser<'a> {
    circuit: &'a Netlist,
    bench: Bench,
    whole: Part,
    encoding: Option<Encoding>,
    /// Inputs on which an earlier reading failed.
    learnt: Vec<Vec<bool>>,
}

/// The readings of the circuits on a sheet, and the names that they go by.
struct Sheet<'a> {
    pins: Pins<'a>,
    found: Vec<Found>,
}

impl Sheet<'_> {
    fn standing(&self) -> Option<Standing> {
        self.found.iter().map(|found| found.standing).max()
    }
}

impl<'a> Recogniser<'a> {
    /// With an `encoding`, the circuit is taken to work in that one.
    pub fn new(circuit: &'a Netlist, encoding: Option<Encoding>) -> Result<Recogniser<'a>> {
        let bench = Bench::new(circuit)?;
        Ok(Recogniser { circuit, whole: sheet::whole(&bench), bench, encoding, learnt: Vec::new() })
    }

    /// Takes in an input that the samples missed.
    pub fn learn(&mut self, input: Vec<bool>) {
        self.learnt.push(input);
    }

    /// The best reading of the circuit as an adder, a subtractor or one of their kin.
    pub fn reading(&self) -> Option<Reading<'a>> {
        let sheet = self.sheet();
        Some(Reading::new(sheet.standing()?, sheet.pins, &sheet.found))
    }

    /// What the circuit does exactly, whatever its names say that it should.
    pub fn description(&self) -> Option<Reading<'a>> {
        let (pins, intent) = (Pins::new(self.circuit, Captions::Heeded, self.encoding), Intent::default());
        let search = self.search(&pins, &self.whole, &intent);
        let fit = search
            .best()
            .filter(|found| found.standing == Standing::Exact)
            .map(|found| found.fit)
            .or_else(|| search.described())?;
        Some(Reading::new(Standing::Exact, pins, &[Found { fit, standing: Standing::Exact }]))
    }

    fn search<'s>(&'s self, pins: &'s Pins, part: &'s Part, intent: &'s Intent) -> Search<'s> {
        Search { pins, bench: &self.bench, part, intent, encoding: self.encoding, learnt: &self.learnt }
    }

    /// Text beside a pin is only a hint, so a circuit that is right without it is right.
    fn sheet(&self) -> Sheet<'a> {
        let hinted = self.sheet_with(Captions::Heeded);
        let has_captions = self.circuit.ports().any(|port| matches!(port.label, Label::Nearby(_)));
        if has_captions && hinted.standing() != Some(Standing::Exact) {
            let plain = self.sheet_with(Captions::Ignored);
            if plain.standing().is_some_and(|own| hinted.standing().is_none_or(|other| own < other)) {
                return plain;
            }
        }
        hinted
    }

    fn sheet_with(&self, captions: Captions) -> Sheet<'a> {
        let pins = Pins::new(self.circuit, captions, self.encoding);
        let apart = self.apart(&pins);
        if apart.are_separate {
            return Sheet { pins, found: apart.found };
        }
        let whole = self.search(&pins, &self.whole, &Intent::of(self.circuit)).best();
        let is_believed = whole.as_ref().is_some_and(|whole| whole.standing != Standing::Guessed);
        let found = if is_believed || apart.found.is_empty() { whole.into_iter().collect() } else { apart.found };
        Sheet { pins, found }
    }

    /// The readings of the parts of the sheet that share no wire.
    fn apart(&self, pins: &Pins) -> Apart {
        let parts = sheet::parts(&self.bench, pins, &self.whole);
        if !(2..=PARTS).contains(&parts.len()) {
            return Apart { found: Vec::new(), are_separate: false };
        }
        let intent = Intent::default();
        let mut found: Vec<Found> = parts.iter().filter_map(|part| self.search(pins, part, &intent).best()).collect();
        // A lone inverter or two is no circuit of this kind.
        found.retain(|found| found.standing != Standing::Guessed && found.fit.inputs.operands.len() > 1);
        // An adder whose carry is cut falls apart too, and then its lower part has no carry out.
        let has_carry =
            |Found { fit, .. }: &Found| fit.main().result.len() > fit.inputs.width() || !fit.flags.is_empty();
        // So does a carry-save adder, whose buses say that it is one circuit.
        let is_one = pins.groups.iter().filter(|group| group.is_run && group.bits.len() == parts.len()).count() >= 5;
        Apart { are_separate: found.len() == parts.len() && found.iter().all(has_carry) && !is_one, found }
    }
}

struct Apart {
    found: Vec<Found>,
    /// Whether every part is a whole circuit by itself.
    are_separate: bool,
}
