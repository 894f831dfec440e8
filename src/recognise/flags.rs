//! Fitting the outputs beside a result: carries, overflows and the like.

use std::rc::Rc;

use foldhash::HashMap;

use super::formula::{Flag, FlagKind, Makings, Variety, not};
use super::intent::Operation;
use super::lanes::Bit;
use super::table::{Row, Table};
use super::trial::Trial;
use crate::netlist::{Naming, PortRole, Side};
use crate::number::Encoding;
use crate::verilog::Operand;

/// A faulty flag takes a less usual convention only if that is right on so many more of the inputs.
const MARGIN: f64 = 0.15;
/// An ALU's flags follow many conventions, so one is faulty only if it is this near a usual one.
const NEAR: f64 = 0.85;

/// What an output is in each row; none where that is not known.
#[derive(Clone)]
pub(super) struct FlagFit {
    pub bit: usize,
    /// Its one meaning, if it has one throughout.
    pub kind: Option<FlagKind>,
    pub rows: Vec<Option<Operand>>,
    pub is_exact: bool,
}

struct Candidate {
    flag: Flag,
    value: Bit,
}

/// The flags that each row of a table could have.
pub(super) struct Flags<'a> {
    trial: &'a Trial<'a>,
    table: &'a Table,
    is_alu: bool,
    /// Rows with one formula share a list.
    candidates: Vec<Rc<Vec<Candidate>>>,
    /// Those of each row that adds or subtracts. An ALU's adder may go on working while its result is not chosen.
    of_adders: Vec<Candidate>,
}

impl<'a> Flags<'a> {
    pub fn new(trial: &'a Trial, table: &'a Table, is_alu: bool) -> Flags<'a> {
        let makings = Makings::new(trial.pins, trial.inputs, &table.result);
        let evaluated = |flags: Vec<Flag>, row: usize| -> Vec<Candidate> {
            flags.into_iter().map(|flag| Candidate { value: trial.evaluate(&flag.value, 1, row)[0], flag }).collect()
        };
        let mut known: HashMap<String, Rc<Vec<Candidate>>> = HashMap::default();
        let mut of_adders = Vec::new();
        let mut candidates = Vec::new();
        for (index, row) in table.rows.iter().enumerate() {
            let Some(Row { formula, .. }) = row else {
                candidates.push(Rc::default());
                continue;
            };
            let list = known.entry(trial.pins.print(formula.value.clone())).or_insert_with(|| {
                let shows_sign = formula.variety == Variety::Plain && table.result.len() >= trial.inputs.width();
                let added = formula
                    .addition
                    .iter()
                    .flat_map(|addition| addition.flags(shows_sign.then(|| makings.result_sign())));
                if formula.operation.is_binary() || is_alu {
                    of_adders.extend(evaluated(
                        formula.addition.iter().flat_map(|addition| addition.flags(None)).collect(),
                        index,
                    ));
                }
                Rc::new(evaluated(
                    formula.flags.iter().cloned().chain(added).chain(makings.plain_flags()).collect(),
                    index,
                ))
            });
            candidates.push(list.clone());
        }
        Flags { trial, table, is_alu, candidates, of_adders }
    }

    /// What output `bit` is. If its name `binds` and no convention fits, the nearest that the name allows.
    pub fn fit(&self, bit: usize, naming: Option<Naming>, binds: bool) -> Option<FlagFit> {
        let named = naming.map(|naming| self.kinds_named(naming)).unwrap_or_default();
        let is_inverted = naming.is_some_and(|naming| naming.is_active_low);
        let is_strict = binds && naming.is_some_and(|naming| naming.is_plain) && !self.is_alu;
        let others = FlagKind::TELLING.iter().filter(|_| !is_strict);
        let mut fits = named.iter().chain(others).filter_map(|&kind| self.as_kind(bit, kind, is_inverted));
        if let Some(exact) = fits.find(|(fit, _)| fit.is_exact) {
            return Some(exact.0);
        }
        if self.is_alu
            && let Some(fit) = self.row_by_row(bit)
        {
            return Some(fit);
        }
        let fits = named.iter().filter(|_| binds).filter_map(|&kind| self.as_kind(bit, kind, is_inverted));
        let (nearest, share) = fits.reduce(|best, next| if next.1 > best.1 + MARGIN { next } else { best })?;
        (!self.is_alu || share >= NEAR).then_some(nearest)
    }

    /// What a flag of this name may be, the usual first.
    fn kinds_named(&self, naming: Naming) -> Vec<FlagKind> {
        use FlagKind::*;
        let pins = self.trial.pins;
        let declared = |encoding: Encoding| {
            let is_so =
                |bits: &Vec<usize>| pins.group(Side::Input, bits).is_some_and(|group| group.encoding == Some(encoding));
            self.trial.inputs.operands.iter().all(is_so)
        };
        let limits =
            pins.ports.iter().filter(|port| matches!(port.role(), Some(PortRole::Overflow | PortRole::Underflow)));
        let has_directions = limits.count() > 1;
        let mut kinds = match naming.role {
            PortRole::Carry if declared(Encoding::Twos) => {
                vec![Carry, UnsignedOverflow, NegatedCarry, UnsignedUp, TrueSign]
            }
            PortRole::Carry => vec![Carry, UnsignedOverflow, NegatedCarry, UnsignedUp],
            PortRole::Borrow => vec![UnsignedOverflow, UnsignedDown, NotCarry],
            PortRole::Overflow if has_directions => {
                vec![SignedOverflow, UnsignedOverflow, SignedUp, SignedDown, UnsignedUp, UnsignedDown]
            }
            PortRole::Overflow => vec![SignedOverflow, UnsignedOverflow],
            PortRole::Underflow => vec![SignedDown, UnsignedDown, SignedOverflow],
            PortRole::Zero => vec![Zero],
            PortRole::Negative => vec![Negative, TrueSign, UnsignedDown],
            PortRole::Equal => vec![Equal, Zero],
            PortRole::Less => vec![Less, UnsignedDown, TrueSign],
            PortRole::Greater => vec![Greater, Positive],
            PortRole::Propagate => vec![Propagate],
            PortRole::Generate => vec![Generate, Carry],
            _ => Vec::new(),
        };
        if naming.role == PortRole::Overflow && declared(Encoding::Twos) {
            kinds.retain(|kind| matches!(kind, SignedOverflow | SignedUp | SignedDown));
        } else if naming.role == PortRole::Overflow && declared(Encoding::Unsigned) {
            kinds.retain(|kind| !matches!(kind, SignedOverflow | SignedUp | SignedDown));
        }
        // A flag that can never be 1 here explains nothing.
        if !self.table.does(Operation::Add) && !self.table.does(Operation::Increment) {
            kinds.retain(|&kind| kind != UnsignedUp);
        }
        kinds
    }

    /// The rows that a flag must be right in.
    fn counts(&self, row: usize) -> bool {
        let operation = self.table.rows[row].as_ref().map(|row| row.formula.operation);
        operation.is_some_and(|operation| operation.is_binary() || !self.is_alu && operation != Operation::Idle)
    }

    fn share(&self, row: usize, bit: usize, value: Bit) -> f64 {
        let nearness = self.trial.nearness(row, &[bit], &[value]);
        if nearness.is_exact { f64::INFINITY } else { nearness.shares[0] }
    }

    /// `bit` as a flag of one kind, and its share of right values in the row where that is least.
    fn as_kind(&self, bit: usize, kind: FlagKind, is_inverted: bool) -> Option<(FlagFit, f64)> {
        let (mut rows, mut least) = (Vec::new(), f64::INFINITY);
        let mut is_ever_set = false;
        for row in self.trial.rows() {
            let of_kind = self.candidates[row].iter().filter(|candidate| candidate.flag.kind == kind);
            let shares = of_kind.map(|candidate| (self.share(row, bit, candidate.value(is_inverted)), candidate));
            match shares.reduce(|best, next| if next.0 > best.0 + MARGIN { next } else { best }) {
                Some((share, candidate)) if share.is_infinite() || self.counts(row) => {
                    least = least.min(share);
                    is_ever_set |= candidate.value.value.count() > 0;
                    rows.push(Some(candidate.operand(is_inverted)));
                }
                None if self.counts(row) => return None,
                _ => rows.push(self.anything(bit, row)),
            }
        }
        is_ever_set.then_some((FlagFit { bit, kind: Some(kind), rows, is_exact: least.is_infinite() }, least))
    }

    /// Whatever `bit` follows in `row`.
    fn anything(&self, bit: usize, row: usize) -> Option<Operand> {
        let own = self.candidates[row].iter();
        let constants = own.clone().filter(|candidate| candidate.flag.kind == FlagKind::Constant);
        let all = constants.chain(own).chain(&self.of_adders);
        [false, true].into_iter().find_map(|is_inverted| {
            let found = all.clone().find(|candidate| self.trial.is_exact(row, &[bit], &[candidate.value(is_inverted)]));
            found.map(|candidate| candidate.operand(is_inverted))
        })
    }

    fn row_by_row(&self, bit: usize) -> Option<FlagFit> {
        let rows: Vec<Option<Operand>> = self.trial.rows().map(|row| self.anything(bit, row)).collect();
        let is_known = self.trial.rows().all(|row| rows[row].is_some() || !self.counts(row));
        // Constants in a few operations say nothing of what an output is for.
        let says_something = rows.iter().all(Option::is_some) || rows.iter().flatten().any(|value| !value.is_number());
        (is_known && says_something).then_some(FlagFit { bit, kind: None, rows, is_exact: true })
    }
}

impl Candidate {
    fn value(&self, is_inverted: bool) -> Bit {
        Bit { value: if is_inverted { !self.value.value } else { self.value.value }, ..self.value }
    }

    fn operand(&self, is_inverted: bool) -> Operand {
        if is_inverted { not(self.flag.value.clone()) } else { self.flag.value.clone() }
    }
}
