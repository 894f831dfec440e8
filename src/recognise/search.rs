//! The best reading of one circuit. Behaviour finds the readings, and names rank them.

use super::alu::{self, Wanted};
use super::discover::Discovery;
use super::evidence::Evidence;
use super::fit::{Fit, Fitter};
use super::intent::Intent;
use super::lanes::Bench;
use super::layout::{self, Layout, Origin, Part};
use super::pins::Pins;
use super::table::Table;
use super::trial::Trial;
use super::usual::MODE_BITS;
use crate::limits::Deadline;
use crate::netlist::{PortRole, Side};
use crate::number::Encoding;

/// So many layouts that come from behaviour are tried.
const DISCOVERED: usize = 120;
const ENCODINGS: [Encoding; 5] =
    [Encoding::Twos, Encoding::Tens, Encoding::Ones, Encoding::SignMagnitude, Encoding::Nines];

/// How far a reading can be relied on, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    /// It holds on every sample.
    Exact,
    /// It does not, but is plainly what was meant.
    Evident,
    /// It is only the nearest.
    Guessed,
}

#[derive(Clone)]
pub(super) struct Found {
    pub fit: Fit,
    pub standing: Standing,
}

pub(super) struct Search<'a> {
    pub pins: &'a Pins<'a>,
    pub bench: &'a Bench,
    pub part: &'a Part,
    pub intent: &'a Intent,
    /// The encoding that the user says is meant.
    pub encoding: Option<Encoding>,
    pub learnt: &'a [Vec<bool>],
}

/// Whether a reading could be bettered.
fn is_complete(found: &Option<Found>) -> bool {
    found.as_ref().is_some_and(|found| found.standing == Standing::Exact && found.fit.unexplained.is_empty())
}

fn is_exact(found: &Option<Found>) -> bool {
    found.as_ref().is_some_and(|found| found.standing == Standing::Exact)
}

/// Whether a faulty result comes near enough to be worth fitting the other outputs around it.
fn may_rival(table: &Table, layout: &Layout, best: &Option<Found>) -> bool {
    const FAR: f64 = 0.35;
    const MUCH_WORSE: f64 = 0.15;
    let is_outdone = |best: &Found| {
        best.standing == Standing::Exact
            || best.standing == Standing::Evident && table.error() > best.fit.main().error() + MUCH_WORSE
    };
    let is_chance = layout.origin == Origin::Behaviour && (table.error() > FAR || layout.inputs.width() == 1);
    !is_chance && !best.as_ref().is_some_and(is_outdone)
}

impl Search<'_> {
    fn evidence(&self) -> Evidence<'_> {
        Evidence { pins: self.pins, intent: self.intent, part: self.part }
    }

    fn declared(&self) -> Vec<Layout> {
        let has_sum =
            self.pins.ports.iter().any(|port| matches!(port.role(), Some(PortRole::Sum | PortRole::Difference)));
        layout::declared(
            self.pins,
            self.part,
            has_sum || self.intent.mentioned.iter().any(|operation| operation.is_binary()),
        )
    }

    pub fn best(&self) -> Option<Found> {
        let mut best = None;
        self.try_layouts(self.declared().into_iter(), &mut best, |_| true);
        let is_settled = |found: &Found| {
            let buses = found.fit.inputs.operands.iter().filter(|bits| self.pins.role(Side::Input, bits).is_none());
            let is_plain = found.fit.inputs.width() == 1 && self.part.inputs.len() <= 4;
            found.standing == Standing::Exact && found.fit.inputs.width() > 1
                || found.standing <= Standing::Evident && (is_plain || buses.filter(|bits| bits.len() > 1).count() > 1)
        };
        if best.as_ref().is_some_and(is_settled) {
            return best;
        }
        let declared = best.clone();
        let mut is_miswired = false;
        let layouts = Discovery { pins: self.pins, bench: self.bench, part: self.part };
        self.try_layouts(layouts.layouts().take(DISCOVERED), &mut best, |fit| {
            let contradicts = self.evidence().contradicts(fit);
            is_miswired |= contradicts && fit.main().is_exact() && fit.inputs.width() > 2 && !fit.is_alu;
            !contradicts
        });
        // It adds, but not in the order that its buses are written in.
        match declared.filter(|found| is_miswired && !is_exact(&best) && found.fit.inputs.width() > 1) {
            Some(found) => Some(Found { standing: Standing::Evident, ..found }),
            None => best,
        }
    }

    /// Whatever formulas the ports follow exactly, be they an adder's or not.
    pub fn described(&self) -> Option<Fit> {
        let mut fits = Vec::new();
        for layout in self.declared().iter().filter(|layout| layout.origin == Origin::Declared).take(6) {
            let trial = Trial::new(self.pins, self.bench, &layout.inputs, false, self.learnt);
            let fitter =
                Fitter { trial: &trial, layout, part: self.part, intent: self.intent, encoding: Encoding::Twos };
            for result in self.own_ports(layout) {
                let mut table = alu::fit(&trial, &result, Wanted::Anything)?;
                table.rows.iter_mut().for_each(|row| _ = row.take_if(|row| !row.nearness.is_exact));
                if table.active().count() > 0 {
                    fits.extend(fitter.complete(table, true).filter(Fit::is_exact));
                }
            }
        }
        fits.into_iter()
            .min_by_key(|fit| (fit.main().rows.iter().filter(|row| row.is_none()).count(), fit.unexplained.len()))
    }

    /// The results of `layout` that an ALU could have: none has a carry with a port of its own on top.
    fn own_ports(&self, layout: &Layout) -> Vec<Vec<usize>> {
        let is_own = |result: &&Vec<usize>| layout.words.contains(result);
        let mut results: Vec<Vec<usize>> = layout.results.iter().filter(is_own).cloned().collect();
        if layout.inputs.width() == 1 {
            results.extend(layout.results.iter().map(|result| vec![result[0]]));
            results.dedup();
        }
        results
    }

    fn try_layouts(
        &self,
        layouts: impl Iterator<Item = Layout>,
        best: &mut Option<Found>,
        mut accepts: impl FnMut(&Fit) -> bool,
    ) {
        let mut tried = Vec::new();
        let mut since_exact = 0;
        for layout in layouts.take_while(|_| !Deadline::current().has_passed()) {
            self.try_usual(&layout, best, &mut accepts);
            // A few more may explain the flags as well, by telling the operands apart in another way.
            since_exact += usize::from(is_exact(best));
            if is_complete(best) || since_exact > 24 {
                return;
            }
            tried.push(layout);
        }
        let may_be_alu = |layout: &&Layout| {
            let is_shown = layout.origin != Origin::Behaviour || layout.inputs.width() > 2;
            is_shown
                && layout.inputs.operands.len() > 1
                && !layout.inputs.controls.is_empty()
                && layout.encoding.is_none()
        };
        let is_binary = self.encoding.is_none_or(|encoding| matches!(encoding, Encoding::Twos | Encoding::Unsigned));
        for layout in tried.iter().filter(may_be_alu).take(24) {
            let is_whole = |found: &Found| found.fit.main().rows.iter().all(Option::is_some);
            if !is_binary || is_exact(best) && best.as_ref().is_some_and(is_whole) || Deadline::current().has_passed() {
                return;
            }
            let trial = Trial::new(self.pins, self.bench, &layout.inputs, false, self.learnt);
            let fitter =
                Fitter { trial: &trial, layout, part: self.part, intent: self.intent, encoding: Encoding::Twos };
            for result in self.own_ports(layout) {
                let table = alu::fit(&trial, &result, Wanted::Arithmetic)
                    .filter(|table| alu::is_alu(&trial, table, self.intent));
                if let Some(fit) = table.and_then(|table| fitter.complete(table, true)).filter(&mut accepts) {
                    self.offer(fit, best);
                }
            }
        }
    }

    fn try_usual(&self, layout: &Layout, best: &mut Option<Found>, accepts: &mut impl FnMut(&Fit) -> bool) {
        if layout.inputs.control_bits() > MODE_BITS {
            return;
        }
        let mut trials = [None, None];
        for encoding in self.encodings(layout) {
            let is_decimal = encoding.is_decimal();
            let trial = trials[usize::from(is_decimal)]
                .get_or_insert_with(|| Trial::new(self.pins, self.bench, &layout.inputs, is_decimal, self.learnt));
            let fitter = Fitter { trial, layout, part: self.part, intent: self.intent, encoding };
            for result in &layout.results {
                let table = fitter.usual(result).filter(|table| table.is_exact() || may_rival(table, layout, best));
                if let Some(fit) = table.and_then(|table| fitter.complete(table, false)).filter(&mut *accepts) {
                    self.offer(fit, best);
                }
                if is_complete(best) {
                    return;
                }
            }
        }
    }

    /// Those that the user, the ports and the circuit's name leave open. `Twos` stands for plain binary too.
    fn encodings(&self, layout: &Layout) -> Vec<Encoding> {
        let inputs = &layout.inputs;
        let declared = self.pins.group(Side::Input, &inputs.operands[0]).and_then(|group| group.encoding);
        let named = self.intent.encoding.filter(|encoding| inputs.operands.len() > 1 || encoding.is_decimal());
        let is_open = |&encoding: &Encoding| match (self.encoding.or(declared), named) {
            (Some(Encoding::Unsigned), _) => encoding == Encoding::Twos,
            (Some(only), _) => encoding == only,
            (None, Some(Encoding::Tens)) => encoding.is_decimal(),
            (None, only) => only.is_none_or(|only| only == encoding),
        };
        let fits = |&encoding: &Encoding| {
            layout.encoding.is_none_or(|only| only == encoding) && inputs.width().is_multiple_of(encoding.place_bits())
        };
        ENCODINGS.into_iter().filter(is_open).filter(fits).collect()
    }

    fn offer(&self, fit: Fit, best: &mut Option<Found>) {
        let standing = match fit.is_exact() {
            true => Standing::Exact,
            false if self.encoding.is_some() && fit.origin != Origin::Behaviour || self.evidence().is_evident(&fit) => {
                Standing::Evident
            }
            false => Standing::Guessed,
        };
        let found = Found { fit, standing };
        if best.as_ref().is_none_or(|best| (found.standing, self.demerit(&found)) < (best.standing, self.demerit(best)))
        {
            *best = Some(found);
        }
    }

    /// Of two readings that stand alike, the one with less of this is better. The earlier wins a tie.
    fn demerit(&self, Found { fit, standing }: &Found) -> f64 {
        let table = fit.main();
        if *standing == Standing::Exact {
            let open_rows = table.rows.iter().filter(|row| row.is_none()).count() as f64 / table.rows.len() as f64;
            return fit.unexplained.len() as f64 + 100.0 * open_rows;
        }
        let is_expected = fit.encoding == Encoding::Twos
            || [self.intent.encoding, self.intent.likely_encoding].contains(&Some(fit.encoding));
        let doubt = if is_expected { 1.0 } else { 2.0 } * if fit.origin == Origin::Reversed { 2.0 } else { 1.0 };
        // A wrong flag weighs as it would as a part of the result, and a little more.
        let wrong_flags = fit.flags.iter().filter(|flag| !flag.is_exact).count() as f64 / table.result.len() as f64;
        let is_split =
            fit.flags.iter().any(|flag| self.pins.role(Side::Output, &[flag.bit]).is_some_and(PortRole::is_chained));
        let apart = if is_split && !table.is_exact() { 0.2 } else { 0.0 };
        doubt * table.error()
            + 0.6 * wrong_flags
            + apart
            + 0.02 * fit.inputs.control_bits() as f64
            + 0.01 * fit.unexplained.len() as f64
    }
}
