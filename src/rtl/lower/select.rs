//! Variables with their indices and slices, to read or to assign.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::{Front, Lowering};
use crate::arith::operators;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::{Bounds, Net};
use crate::rtl::constant::from_i64;
use crate::rtl::{Dimension, Expr, Place, Select, Storage, Target, VariableId, Word, resized, to_i64};

/// An element that an index can mean.
struct Meaning {
    when: Net,
    /// How far it is above the low end of its dimension.
    offset: i64,
}

struct Meanings {
    all: SmallVec<[Meaning; 1]>,
    /// Whether the index can mean nothing else.
    is_complete: bool,
}

/// One stretch of bits that a place may mean.
pub(super) struct Spot {
    pub when: Net,
    /// The variable's bit that is the stretch's lowest.
    start: i64,
    /// The bits that exist in the dimension selected from.
    window: Range<i64>,
}

impl Spot {
    /// The variable's bit that is bit `at` of the stretch, unless that is out of range.
    pub fn bit(&self, at: usize) -> Option<usize> {
        let bit = self.start.saturating_add(at as i64);
        self.window.contains(&bit).then_some(bit as usize)
    }
}

pub(super) struct Selection {
    pub variable: VariableId,
    pub width: usize,
    /// They exclude each other. There is one unless an index is a signal.
    pub spots: SmallVec<[Spot; 1]>,
    /// Whether one of them always applies.
    is_complete: bool,
}

impl Lowering<'_> {
    pub(super) fn selection(&mut self, front: &mut dyn Front, place: &Place) -> Result<Selection> {
        let width = self.module[place.variable].shape.bits(0);
        let spots = smallvec![Spot { when: Net::ONE, start: 0, window: 0..width as i64 }];
        let mut selection = Selection { variable: place.variable, width, spots, is_complete: true };
        for (dimension, select) in place.selects.iter().enumerate() {
            self.narrow(front, &mut selection, dimension, select)?;
        }
        Ok(selection)
    }

    fn narrow(&mut self, front: &mut dyn Front, of: &mut Selection, dimension: usize, select: &Select) -> Result<()> {
        let Dimension { bounds, stride } = self.module[of.variable].shape.chosen_from(dimension, select);
        let stride = stride as i64;
        let (length, below, elements) = (select.length as i64, select.below as i64, bounds.width() as i64);
        let meanings = self.meanings(front, &select.index, bounds, below + 1 - length..below + elements)?;
        let is_outside = |meaning: &Meaning| meaning.offset < below || meaning.offset - below + length > elements;
        if meanings.all.iter().all(|meaning| meaning.when == Net::ONE && is_outside(meaning)) {
            self.context.warn(select.span, || {
                let (name, range) = (self.module.name(of.variable), self.language.range(bounds));
                let message = format!("this reaches outside `{name}{range}`, where bits read as x and take no value");
                Diagnostic::at(select.span, message).label(self.module[of.variable].span, "declared here")
            });
        }
        self.spend((meanings.all.len() * of.spots.len()).saturating_mul(50), select.span)?;
        let mut spots = SmallVec::new();
        for spot in &of.spots {
            for meaning in &meanings.all {
                spots.push(Spot {
                    when: if spot.when == Net::ONE { meaning.when } else { self.g.and(spot.when, meaning.when) },
                    start: spot.start + (meaning.offset - below) * stride,
                    window: spot.start..spot.start + of.width as i64,
                });
            }
        }
        of.spots = spots;
        of.width = (length * stride) as usize;
        of.is_complete &= meanings.is_complete;
        Ok(())
    }

    /// The offsets among `reach` that `index` can mean.
    fn meanings(&mut self, front: &mut dyn Front, index: &Expr, bounds: Bounds, reach: Range<i64>) -> Result<Meanings> {
        let fixed = |index: i64| {
            let offset = bounds.offset(index);
            let is_complete = reach.contains(&offset);
            let all = if is_complete { smallvec![Meaning { when: Net::ONE, offset }] } else { SmallVec::new() };
            Meanings { all, is_complete }
        };
        if let Some(index) = index.plain_integer() {
            return Ok(fixed(index.into()));
        }
        let bits = self.value(front, index)?;
        if let Some(index) = to_i64(&bits, index.ty.signed) {
            return Ok(fixed(index));
        }
        // Wide enough for any declared index, whatever its sign.
        let width = bits.len().max(34) + 1;
        let bits = resized(bits, width, index.ty.signed);
        self.spend(reach.clone().count().saturating_mul(40 * width), index.span)?;
        self.at(index.span);
        let mut all = SmallVec::new();
        for offset in reach {
            let value = i64::from(bounds.lsb) + if bounds.msb >= bounds.lsb { offset } else { -offset };
            let differs = operators::differ(&mut self.g, &bits, &from_i64(value, width));
            if differs != Net::ONE {
                all.push(Meaning { when: self.g.not(differs), offset });
            }
        }
        let free = bits.iter().filter(|bit| bit.constant().is_none()).count();
        let is_complete = free < 32 && all.len() == 1 << free && !bits.contains(&Net::X);
        Ok(Meanings { all, is_complete })
    }

    pub(super) fn read(&mut self, front: &mut dyn Front, place: &Place, span: Span) -> Result<Word> {
        let Selection { variable, width, spots, is_complete } = self.selection(front, place)?;
        let outside = self.module[variable].shape.blank();
        let bit = |this: &mut Self, spot: &Spot, at: usize| match spot.bit(at) {
            Some(bit) => this.read_bit(variable, bit, span),
            None => Ok(outside),
        };
        if let [only @ Spot { when: Net::ONE, .. }] = &spots[..] {
            return (0..width).map(|at| bit(self, only, at)).collect();
        }
        self.spend(spots.len().saturating_mul(width).saturating_mul(100), span)?;
        self.at(span);
        let whens: Word = spots.iter().map(|spot| spot.when).collect();
        let hit = if is_complete { Net::ONE } else { self.g.any(&whens) };
        let missed = self.g.not(hit);
        let when_missed = self.g.and(missed, outside);
        let mut bits = Word::with_capacity(width);
        for at in 0..width {
            let mut terms = Word::new();
            for spot in &spots {
                let bit = bit(self, spot, at)?;
                terms.push(self.g.and(spot.when, bit));
            }
            terms.push(when_missed);
            bits.push(self.g.any(&terms));
        }
        Ok(bits)
    }

    #[inline]
    pub(super) fn read_bit(&mut self, id: VariableId, bit: usize, span: Span) -> Result<Net> {
        if let Some(value) = self.assigned_value(id, bit, span)? {
            return Ok(value);
        }
        let variable = &mut self.module[id];
        if let Some(net) = variable.storage.net(bit) {
            variable.is_read = true;
            self.flow.note_read(net, id, span);
            return Ok(net);
        }
        match variable.storage {
            Storage::Constant(ref bits) => Ok(bits[bit]),
            Storage::Integer(value) => Ok(Net::from(value >> bit & 1 == 1)),
            Storage::Local(lifetime) => Ok(self.unassigned_local(id, bit, lifetime, span)),
            _ => Err(Diagnostic::at(span, "a constant is needed here, and this is a signal")),
        }
    }

    /// The nets that a gate, a port or a continuous assignment drives. Those out of range are ones that nothing reads.
    pub(super) fn driven_nets(&mut self, front: &mut dyn Front, target: &Target) -> Result<Word> {
        self.spend(10 * target.width, target.span)?;
        let mut nets = Word::new();
        for part in &target.parts {
            let selection = self.selection(front, part)?;
            let spot = selection.spots.first();
            if spot.is_some_and(|spot| spot.when != Net::ONE) {
                let message = format!("{}, what is driven needs constant indices", self.language.outside_processes());
                return Err(Diagnostic::at(target.span, message));
            }
            let delay = self.module.delays.get(&part.variable).copied();
            for at in 0..selection.width {
                let net = spot.and_then(|spot| self.module[part.variable].storage.net(spot.bit(at)?));
                let builder = &mut *self.g.builder;
                let net = net.unwrap_or_else(|| builder.open());
                let Some(delay) = delay else {
                    nets.push(net);
                    continue;
                };
                // The driver of a net with a delay reaches it through a buffer.
                builder.stamp.span = target.span;
                let driver = builder.open();
                let late = builder.delayed(driver, delay, builder.next_net());
                builder.connect(net, late);
                nets.push(driver);
            }
        }
        Ok(nets)
    }

    /// `bits` as `target` holds them: a variable with only two states makes 0 of an x.
    pub(super) fn as_held(&self, target: &Target, mut bits: Word) -> Word {
        let mut rest = &mut bits[..];
        for part in &target.parts {
            let shape = &self.module[part.variable].shape;
            let width = match part.selects.last() {
                Some(last) => last.length * shape.chosen_from(part.selects.len() - 1, last).stride,
                None => shape.bits(0),
            };
            let own = rest.split_off_mut(..width).unwrap_or_default();
            own.iter_mut().filter(|bit| **bit == Net::X).for_each(|bit| *bit = shape.blank());
        }
        bits
    }

    /// The nets that `target` names, with x for a bit that is out of range.
    pub(in crate::rtl) fn target_nets(&mut self, front: &mut dyn Front, target: &Target) -> Result<Word> {
        let mut nets = Word::new();
        for part in &target.parts {
            nets.extend(self.read(front, part, target.span)?);
        }
        Ok(nets)
    }
}
