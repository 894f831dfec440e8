//! Fitting a result to what adders, subtractors and their kin do, within what the author's names allow.

use super::formula::{CarryUse, Formula, Makings, Top, Variety};
use super::intent::{Intent, Operation};
use super::layout::are_named_in_order;
use super::samples::ZERO_LANE;
use super::table::{Row, Table};
use super::trial::{Nearness, Trial};
use crate::netlist::{Naming, PortRole, Side};
use crate::number::Encoding;

/// With more control bits than this, a circuit is an ALU.
pub(super) const MODE_BITS: usize = 4;
/// A faulty result takes a less usual convention only if that is right in so much more of one bit.
const MARGIN: f64 = 0.15;

/// What each row has to do.
#[derive(Clone, Copy)]
enum Demand {
    Anything,
    Always(Operation),
    /// To subtract when the control at this place in the row's number has this value, and otherwise to add.
    Mode {
        place: usize,
        subtracts_on: bool,
    },
}

impl Demand {
    fn allows(self, row: usize, operation: Operation) -> bool {
        match self {
            Demand::Anything => true,
            Demand::Always(only) => operation == only,
            Demand::Mode { place, subtracts_on } if (row >> place & 1 == 1) == subtracts_on => {
                operation == Operation::Subtract
            }
            Demand::Mode { .. } => operation == Operation::Add,
        }
    }
}

pub(super) struct Usual<'a> {
    pub trial: &'a Trial<'a>,
    pub intent: &'a Intent,
    pub result: &'a [usize],
}

impl Usual<'_> {
    /// The nearest table that the names allow.
    pub fn fit(&self, encoding: Encoding) -> Option<Table> {
        let makings = Makings::new(self.trial.pins, self.trial.inputs, self.result);
        let mut formulas = makings.usual(encoding);
        if !encoding.is_decimal()
            && self.trial.inputs.controls.is_empty()
            && !self.intent.stated.contains(&Operation::Increment)
        {
            let at_zero: Vec<bool> =
                self.result.iter().map(|&bit| self.trial.output(0, bit).value.get(ZERO_LANE)).collect();
            formulas.extend(makings.offset(&at_zero));
        }
        formulas.retain(|formula| self.admits(formula));
        let expected = self.trial.expected(&formulas, self.result.len());
        let candidates = |row: usize| -> Vec<Row> {
            let has_spare_rows = self.trial.inputs.control_bits() > 1 || self.is_gated();
            if has_spare_rows && self.trial.is_unknown(row, self.result) && self.may_idle() {
                return vec![Row { nearness: Nearness::exact(self.result.len()), formula: Makings::unspecified() }];
            }
            let constant = self.trial.constant(row, self.result).filter(|_| self.may_idle()).map(Makings::constant);
            let constant = constant.map(|formula| Row { nearness: Nearness::exact(self.result.len()), formula });
            let rows = formulas.iter().zip(&expected).filter_map(|(formula, expected)| {
                let nearness = self.trial.nearness(row, self.result, expected);
                let needs_exact = formula.operation == Operation::Idle || formula.variety == Variety::Offset;
                (nearness.is_exact || !needs_exact).then(|| Row { formula: formula.clone(), nearness })
            });
            rows.chain(constant).collect()
        };
        let candidates: Vec<Vec<Row>> = self.trial.rows().map(candidates).collect();
        let tables = self.demands().into_iter().filter_map(|demand| self.table(&candidates, demand));
        tables.filter(|table| self.is_allowed(table)).min_by(|a, b| a.error().total_cmp(&b.error()))
    }

    fn table(&self, candidates: &[Vec<Row>], demand: Demand) -> Option<Table> {
        let nearest = |(index, rows): (usize, &Vec<Row>)| {
            let is_allowed =
                |row: &&Row| row.formula.operation == Operation::Idle || demand.allows(index, row.formula.operation);
            let is_better = |row: &Row, than: &Row| {
                let margin = if row.formula.operation == than.formula.operation {
                    MARGIN / self.result.len() as f64
                } else {
                    0.0
                };
                let is_nearer = row.nearness.is_exact || row.error() + margin < than.error();
                !than.nearness.is_exact
                    && (is_nearer || row.error() < than.error() + margin && self.is_carry_by_name(row, than))
            };
            rows.iter()
                .filter(is_allowed)
                .reduce(|best, row| if is_better(row, best) { row } else { best })
                .cloned()
                .map(Some)
        };
        Some(Table {
            result: self.result.to_vec(),
            rows: candidates.iter().enumerate().map(nearest).collect::<Option<_>>()?,
        })
    }

    /// Whether `row` has the raw carry where `than` has the borrow, and only the name of that bit tells between them.
    fn is_carry_by_name(&self, row: &Row, than: &Row) -> bool {
        const CHANCE: f64 = 0.65;
        let (own, other) = (&row.formula, &than.formula);
        (own.top, other.top) == (Top::NoBorrow, Top::Borrow)
            && (own.carry, own.variety, own.is_reversed) == (other.carry, other.variety, other.is_reversed)
            && self.top_naming().is_some_and(|naming| naming.role == PortRole::Carry)
            && than.nearness.shares.last().is_some_and(|&share| share < CHANCE)
    }

    /// The name of each control bit, in the order of a row's number.
    fn controls(&self) -> Vec<Option<Naming>> {
        let naming = |bits: &Vec<usize>| vec![self.trial.pins.naming(Side::Input, bits); bits.len()];
        self.trial.inputs.controls.iter().rev().flat_map(naming).collect()
    }

    fn has_control(&self, test: impl Fn(Option<PortRole>) -> bool) -> bool {
        self.controls().into_iter().any(|naming| test(naming.map(|naming| naming.role)))
    }

    /// Whether some control could pick the operation.
    fn has_mode(&self) -> bool {
        self.has_control(|role| !role.is_some_and(PortRole::is_housekeeping))
    }

    /// Whether it has an enable or a reset.
    fn is_gated(&self) -> bool {
        self.has_control(|role| role.is_some_and(PortRole::is_housekeeping))
    }

    fn is_unary(&self) -> bool {
        self.trial.inputs.operands.len() == 1
    }

    /// A one-bit adder that gives 0 for some input is far more often wrong than disabled.
    fn may_idle(&self) -> bool {
        let is_narrow = self.trial.inputs.width() == 1;
        self.has_control(|role| match role {
            Some(role) if role.is_housekeeping() => true,
            None | Some(PortRole::Mode | PortRole::Pins) => !is_narrow,
            Some(PortRole::Subtract | PortRole::Add) => self.is_unary(),
            Some(_) => false,
        })
    }

    fn demands(&self) -> Vec<Demand> {
        let controls = self.controls();
        let named = controls.iter().enumerate().find_map(|(place, naming)| {
            let naming = naming.filter(|_| !self.is_unary())?;
            match naming.role {
                PortRole::Subtract | PortRole::Carry | PortRole::Borrow => {
                    Some(Demand::Mode { place, subtracts_on: !naming.is_active_low })
                }
                PortRole::Add => Some(Demand::Mode { place, subtracts_on: naming.is_active_low }),
                _ => None,
            }
        });
        if let Some(demand) = named {
            return vec![demand];
        }
        let modes = (0..controls.len())
            .flat_map(|place| [true, false].map(|subtracts_on| Demand::Mode { place, subtracts_on }));
        [Demand::Anything]
            .into_iter()
            .chain(self.named_operations().into_iter().map(Demand::Always))
            .chain(modes)
            .collect()
    }

    /// The role of the result's top bit, where that is a port of its own.
    fn top_naming(&self) -> Option<Naming> {
        self.trial.pins.naming(Side::Output, self.result.last_chunk::<1>().filter(|_| self.result.len() > 1)?)
    }

    /// Of these the result must do one, unless there are none.
    fn named_operations(&self) -> Vec<Operation> {
        let for_one_operand = |&operation: &Operation| match operation {
            Operation::Add => vec![Operation::Increment],
            Operation::Subtract => vec![Operation::Decrement, Operation::Negate, Operation::Complement],
            other => vec![other],
        };
        if self.is_unary() {
            return self.intent.mentioned.iter().flat_map(for_one_operand).collect();
        }
        let mentioned: Vec<Operation> =
            self.intent.mentioned.iter().copied().filter(|operation| operation.is_binary()).collect();
        let by_ports = super::evidence::operation_of_ports(self.trial.pins, self.result);
        match by_ports {
            Some(operation)
                if mentioned.is_empty()
                    || mentioned.len() > 1 && !self.has_mode() && operation == Operation::Subtract =>
            {
                vec![operation]
            }
            _ => mentioned,
        }
    }

    fn admits(&self, formula: &Formula) -> bool {
        let is_narrow = self.trial.inputs.width() == 1;
        match (formula.operation, formula.variety) {
            (Operation::Idle, Variety::Passing) => self.may_idle() && (self.is_unary() || self.is_gated()),
            (Operation::Idle, _) => self.may_idle(),
            (Operation::Other, _) => false,
            // In a sum, a top bit that repeats the one below is a carry that was lost.
            (_, Variety::SignExtended)
                if self.top_naming().is_some() || formula.operation == Operation::Add && !self.has_mode() =>
            {
                false
            }
            (_, variety) if self.intent.saturates && !self.has_mode() && variety != Variety::Saturating => false,
            // In one bit only the borrow shows the order, and with `a` and `b` the order is written down.
            _ if is_narrow && formula.is_reversed && self.is_order_written() => false,
            _ => self.admits_carry(formula) && self.admits_top(formula),
        }
    }

    fn is_order_written(&self) -> bool {
        let groups: Vec<_> =
            self.trial.inputs.operands.iter().filter_map(|bits| self.trial.pins.group(Side::Input, bits)).collect();
        matches!(groups[..], [first, second] if are_named_in_order(first, second))
    }

    fn admits_carry(&self, formula: &Formula) -> bool {
        let Some(bit) = self.trial.inputs.carry_in else { return true };
        let naming = self.trial.pins.naming(Side::Input, &[bit]);
        let is_active_low = naming.is_some_and(|naming| naming.is_active_low);
        let is_borrow = naming.is_some_and(|naming| naming.role == PortRole::Borrow) && !is_active_low;
        let subtracts = formula.operation == Operation::Subtract;
        match formula.carry {
            // With two operations, one may do without it.
            CarryUse::Ignored => self.has_mode() && (self.is_unary() || subtracts != is_borrow),
            CarryUse::Carry => !(subtracts && is_borrow),
            CarryUse::Borrow => true,
            CarryUse::ActiveLow => is_active_low,
            CarryUse::OnTop => self.has_mode() && !is_borrow,
        }
    }

    fn admits_top(&self, formula: &Formula) -> bool {
        // One-bit subtractors are chained, so what comes out must be what goes in.
        let is_mixed =
            matches!((formula.carry, formula.top), (CarryUse::Borrow, Top::NoBorrow) | (CarryUse::Carry, Top::Borrow));
        if self.trial.inputs.width() == 1 && is_mixed && !self.has_mode() {
            return false;
        }
        let Some(naming) = self.top_naming().filter(|naming| naming.role.is_chained()) else { return true };
        let is_signed = self.trial.inputs.operands.iter().all(|bits| self.trial.pins.is_signed(Side::Input, bits));
        match formula.top {
            Top::Sign => is_signed,
            Top::Plain => formula.variety != Variety::Magnitude,
            Top::Borrow => true,
            Top::NoBorrow | Top::NegatedCarry => naming.role == PortRole::Carry || naming.is_active_low,
        }
    }

    fn is_allowed(&self, table: &Table) -> bool {
        let named = self.named_operations();
        let does_both = table.does(Operation::Add) && table.does(Operation::Subtract);
        let needs_both = self.intent.states_both() && self.has_mode()
            || self.has_control(|role| {
                matches!(role, Some(PortRole::Subtract | PortRole::Add | PortRole::Carry | PortRole::Borrow))
            });
        // In one bit, a mode that no name tells of would excuse too many faults.
        let is_unheralded = self.trial.inputs.width() == 1
            && does_both
            && !named.is_empty()
            && !self.intent.mentioned.contains(&Operation::Subtract) | !self.intent.mentioned.contains(&Operation::Add)
            && !self.has_control(|role| matches!(role, Some(PortRole::Subtract | PortRole::Add | PortRole::Mode)));
        let is_chained_mode = self.has_control(|role| role.is_some_and(PortRole::is_chained));
        table.active().count() > 0
            && (named.is_empty() || named.iter().any(|&operation| table.does(operation)))
            && (does_both || !needs_both || self.is_unary() && !is_chained_mode)
            && !is_unheralded
            && !(is_chained_mode && self.trial.inputs.width() == 1)
            && (self.trial.inputs.carry_in.is_none()
                || table.active().any(|row| row.formula.carry != CarryUse::Ignored))
    }
}
