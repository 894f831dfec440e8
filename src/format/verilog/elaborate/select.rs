//! Names with their indices and part-selects, to read or to assign.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::super::ast::{Expr, Form, Part};
use super::constant::{from_i64, resized, to_i64};
use super::scope::Storage;
use super::{Elaborator, Word};
use crate::arith::operators;
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;
use crate::netlist::{Bounds, Net};

/// Offsets that an index can mean, each with when it does.
type Choices = SmallVec<[(Net, i64); 1]>;

/// One place that a select may mean.
#[derive(Clone)]
pub(super) struct Spot {
    pub when: Net,
    /// The variable's bit that is the select's lowest.
    start: i64,
    /// The bits that exist in the dimension selected from.
    window: Range<i64>,
}

impl Spot {
    /// The variable's bit that is bit `at` of the select, unless that is out of range.
    pub fn bit(&self, at: usize) -> Option<usize> {
        let bit = self.start.saturating_add(at as i64);
        self.window.contains(&bit).then_some(bit as usize)
    }
}

pub(super) struct Selection {
    pub variable: u32,
    pub width: usize,
    /// They exclude each other. There is one unless an index is a signal.
    pub spots: SmallVec<[Spot; 1]>,
    /// Whether one of them always applies.
    is_complete: bool,
    indices: usize,
}

impl Elaborator<'_, '_> {
    /// The variable that `expr` selects from, and how many of its dimensions it indexes.
    fn base(&mut self, expr: &Expr) -> Result<(u32, usize)> {
        let inner = match &expr.form {
            Form::Index(parts) => &parts[0],
            Form::Part(_, parts) => &parts[0],
            _ => return Ok((self.variable(expr)?, 0)),
        };
        let (variable, indices) = self.base(inner)?;
        if indices == self.scopes[variable].shape.dimensions.len() || matches!(inner.form, Form::Part(..)) {
            let error = Diagnostic::at(expr.span, "this selects from a single bit or from a part-select");
            return Err(error.label(self.scopes[variable].name.span, "declared here"));
        }
        Ok((variable, indices + 1))
    }

    /// The variable, the width selected, and whether that is a whole element, which keeps its sign.
    pub(super) fn extent(&mut self, expr: &Expr) -> Result<(u32, usize, bool)> {
        let (variable, indices) = self.base(expr)?;
        let count = match &expr.form {
            Form::Part(part, parts) => Some(self.part_length(*part, parts)?),
            _ => None,
        };
        let shape = &self.scopes[variable].shape;
        if indices < shape.unpacked + usize::from(count.is_some()) {
            return Err(Diagnostic::at(expr.span, "this is an array, and only one element can be used at a time"));
        }
        Ok((variable, shape.bits(indices).saturating_mul(count.unwrap_or(1)), indices == shape.unpacked))
    }

    fn part_length(&mut self, part: Part, [_, first, second]: &[Expr; 3]) -> Result<usize> {
        let length = match part {
            Part::Range => (self.integer(first)? - self.integer(second)?).abs() + 1,
            Part::Up | Part::Down => self.integer(second)?,
        };
        let error =
            || Diagnostic::at(second.span, format!("a part-select has 1 to {} bits", words::grouped(limits::BUS_BITS)));
        usize::try_from(length).ok().filter(|length| (1..=limits::BUS_BITS).contains(length)).ok_or_else(error)
    }

    /// What `expr` selects. Its size must have been found, which checks its form.
    pub(super) fn selection(&mut self, expr: &Expr) -> Result<Selection> {
        let (mut selection, index, part) = match &expr.form {
            Form::Index(parts) => (self.selection(&parts[0])?, &parts[1], None),
            Form::Part(part, parts) => (self.selection(&parts[0])?, &parts[1], Some((*part, parts))),
            _ => {
                let variable = self.variable(expr)?;
                let width = self.scopes[variable].shape.bits(0);
                let spots = smallvec![Spot { when: Net::ONE, start: 0, window: 0..width as i64 }];
                return Ok(Selection { variable, width, spots, is_complete: true, indices: 0 });
            }
        };
        let variable = &self.scopes[selection.variable];
        let (name, declared) = (self.text(variable.name.symbol), variable.name.span);
        let (bounds, stride) =
            (variable.shape.dimensions[selection.indices], variable.shape.bits(selection.indices + 1) as i64);
        let length = part.map_or(Ok(1), |(part, parts)| self.part_length(part, parts))? as i64;
        let descends = bounds.msb >= bounds.lsb;
        // How far the select's low end lies below the index that is written.
        let below = match part {
            Some((Part::Range, parts)) => {
                if length > 1 && bounds.width() > 1 && (self.integer(index)? > self.integer(&parts[2])?) != descends {
                    return Err(Diagnostic::at(
                        expr.span,
                        format!("this runs against `{name}[{}:{}]`", bounds.msb, bounds.lsb),
                    )
                    .label(declared, "declared here"));
                }
                length - 1
            }
            Some((part, _)) if (part == Part::Up) != descends => length - 1,
            _ => 0,
        };
        let (choices, is_complete) = self.choices(index, bounds, below + 1 - length..below + bounds.width() as i64)?;
        if choices.iter().all(|&(when, offset)| {
            when == Net::ONE && (offset < below || offset - below + length > bounds.width() as i64)
        }) {
            let message = || {
                format!(
                    "this reaches outside `{name}[{}:{}]`, where bits read as x and take no value",
                    bounds.msb, bounds.lsb
                )
            };
            self.design.warn(expr.span, || Diagnostic::at(expr.span, message()).label(declared, "declared here"));
        }
        self.design.spend((choices.len() * selection.spots.len()).saturating_mul(50), expr.span)?;
        let mut spots = SmallVec::new();
        for spot in &selection.spots {
            let window = spot.start..spot.start + selection.width as i64;
            for &(when, offset) in &choices {
                let when = if spot.when == Net::ONE { when } else { self.g.and(spot.when, when) };
                spots.push(Spot { when, start: spot.start + (offset - below) * stride, window: window.clone() });
            }
        }
        (selection.spots, selection.width) = (spots, (length * stride) as usize);
        selection.is_complete &= is_complete;
        selection.indices += 1;
        Ok(selection)
    }

    /// The offsets among `reach` that `index` can mean, and whether it can mean no other.
    fn choices(&mut self, index: &Expr, bounds: Bounds, reach: Range<i64>) -> Result<(Choices, bool)> {
        let fixed = |index: i64| {
            let only: SmallVec<_> = Some((Net::ONE, bounds.offset(index)))
                .filter(|(_, offset)| reach.contains(offset))
                .into_iter()
                .collect();
            Ok((only.clone(), !only.is_empty()))
        };
        if let Some(index) = self.small(index) {
            return fixed(index.into());
        }
        let (bits, signed) = self.alone(index)?;
        if let Some(index) = to_i64(&bits, signed) {
            return fixed(index);
        }
        let bits = resized(bits.clone(), bits.len().max(34) + 1, signed);
        self.design.spend(reach.clone().count().saturating_mul(40 * bits.len()), index.span)?;
        self.at(index.span);
        let mut choices = SmallVec::new();
        for offset in reach {
            let value = i64::from(bounds.lsb) + if bounds.msb >= bounds.lsb { offset } else { -offset };
            let differs = operators::differ(&mut self.g, &bits, &from_i64(value, bits.len()));
            choices.extend((differs != Net::ONE).then(|| (self.g.not(differs), offset)));
        }
        let free = bits.iter().filter(|bit| bit.constant().is_none()).count();
        let is_complete = free < 32 && choices.len() == 1 << free && !bits.contains(&Net::X);
        Ok((choices, is_complete))
    }

    pub(super) fn read(&mut self, expr: &Expr) -> Result<Word> {
        let Selection { variable, width, spots, is_complete, .. } = self.selection(expr)?;
        let bit = |this: &mut Self, spot: &Spot, at: usize| {
            spot.bit(at).map_or(Ok(Net::X), |bit| this.read_bit(variable, bit, expr.span))
        };
        if let [only @ Spot { when: Net::ONE, .. }] = &spots[..] {
            return (0..width).map(|at| bit(self, only, at)).collect();
        }
        self.design.spend(spots.len().saturating_mul(width).saturating_mul(100), expr.span)?;
        self.at(expr.span);
        let hit =
            if is_complete { Net::ONE } else { self.g.any(&spots.iter().map(|spot| spot.when).collect::<Word>()) };
        let missed = self.g.not(hit);
        let unknown = self.g.and(missed, Net::X);
        let one_hot = |at: usize| {
            let terms = spots.iter().map(|spot| bit(self, spot, at).map(|bit| self.g.and(spot.when, bit)));
            let terms: Word = terms.chain([Ok(unknown)]).collect::<Result<_>>()?;
            Ok(self.g.any(&terms))
        };
        (0..width).map(one_hot).collect()
    }

    #[inline]
    pub(super) fn read_bit(&mut self, index: u32, bit: usize, span: Span) -> Result<Net> {
        if let Some(value) = self.assigned_value(index, bit, span)? {
            return Ok(value);
        }
        let variable = &mut self.scopes[index];
        match &variable.storage {
            Storage::Nets(first) => {
                let net = Net(first.0 + bit as u32);
                variable.is_read = true;
                self.flow.note_read(net, index, span);
                Ok(net)
            }
            Storage::Constant(bits) => Ok(bits[bit]),
            Storage::Integer(value) => Ok(Net::from(value >> bit & 1 == 1)),
            Storage::Local => Ok(Net::X),
            Storage::Pending => Err(Diagnostic::at(span, "a constant is needed here, and this is a signal")),
        }
    }

    /// What `target` assigns to, low part first.
    pub(super) fn targets(&mut self, target: &Expr, all: &mut SmallVec<[Selection; 1]>) -> Result<()> {
        match &target.form {
            Form::Concatenation(parts) => return parts.iter().rev().try_for_each(|part| self.targets(part, all)),
            Form::Name(_) | Form::Member(_) | Form::Index(_) | Form::Part(..) => {
                self.size(target)?;
                let selection = self.selection(target)?;
                if matches!(self.scopes[selection.variable].storage, Storage::Nets(_) | Storage::Local) {
                    self.design.spend(10 * selection.width, target.span)?;
                    all.push(selection);
                    return Ok(());
                }
            }
            _ => {}
        }
        Err(Diagnostic::at(target.span, "this is given a value, so it must be a net or a variable"))
    }

    /// The nets that a gate, a port or an `assign` drives. Those out of range are ones that nothing reads.
    pub(super) fn driven(&mut self, target: &Expr) -> Result<Word> {
        let (mut all, mut nets) = (SmallVec::new(), Word::new());
        self.targets(target, &mut all)?;
        for selection in all {
            let spot = selection.spots.first();
            let (Storage::Nets(first), Net::ONE) =
                (&self.scopes[selection.variable].storage, spot.map_or(Net::ONE, |spot| spot.when))
            else {
                return Err(Diagnostic::at(target.span, "outside `always`, what is driven needs constant indices"));
            };
            let net = |at: usize| {
                spot.and_then(|spot| spot.bit(at))
                    .map_or_else(|| self.g.builder.open(), |bit| Net(first.0 + bit as u32))
            };
            let first = nets.len();
            nets.extend((0..selection.width).map(net));
            // The driver of a net with a delay reaches it through a buffer.
            if let Some(&delay) = self.scopes.net_delays.get(&selection.variable) {
                self.at(target.span);
                let builder = &mut *self.g.builder;
                for net in &mut nets[first..] {
                    let driver = builder.open();
                    let late = builder.delayed(driver, delay, builder.next_net());
                    builder.connect(std::mem::replace(net, driver), late);
                }
            }
        }
        Ok(nets)
    }
}
