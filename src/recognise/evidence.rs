//! Whether it is evident what a faulty circuit is meant to be. Accusing a right circuit is as bad as passing a wrong one.

use super::fit::Fit;
use super::formula::Variety;
use super::intent::{Intent, Operation};
use super::layout::{Origin, Part};
use super::pins::{Group, Pins};
use crate::netlist::{PortRole, Side};

/// A result and the carry on top of it, where that has a port of its own.
fn sum_and_carry<'a>(pins: &'a Pins, result: &[usize]) -> [Option<&'a Group>; 2] {
    match (pins.group(Side::Output, result), result.split_last()) {
        (None, Some((&top, rest))) => [pins.group(Side::Output, rest), pins.group(Side::Output, &[top])],
        (whole, _) => [whole, None],
    }
}

/// What the names of a result's ports say that it is: a word such as `sum`, or a pair of letters such as `s` and `c`.
pub(super) fn operation_of_ports(pins: &Pins, result: &[usize]) -> Option<Operation> {
    let [sum, carry] = sum_and_carry(pins, result);
    let is_narrow = sum.is_some_and(|sum| !sum.is_wide());
    let [sum, carry] = [sum, carry].map(|group| group?.naming.map(|naming| (naming.role, naming.is_plain)));
    match (sum, carry) {
        (Some((PortRole::Difference, true)), _) | (_, Some((PortRole::Borrow, true))) => Some(Operation::Subtract),
        (Some((PortRole::Difference, _)), Some((PortRole::Borrow, _))) => Some(Operation::Subtract),
        (Some((PortRole::Sum, true)), _) => Some(Operation::Add),
        (Some((PortRole::Sum, _)), Some((PortRole::Carry, _))) if is_narrow => Some(Operation::Add),
        _ => None,
    }
}

pub(super) struct Evidence<'a> {
    pub pins: &'a Pins<'a>,
    pub intent: &'a Intent,
    pub part: &'a Part,
}

impl Evidence<'_> {
    pub fn is_evident(&self, fit: &Fit) -> bool {
        let narrowest = fit.inputs.operands.iter().map(Vec::len).min().unwrap_or(0);
        let has_exact_result = fit.main().is_exact() && narrowest > 1;
        if self.intent.is_foreign && !has_exact_result {
            return false;
        }
        // Under a mode, a third operand is more often a constant or a mask than a number to add.
        if !has_exact_result && fit.inputs.operands.len() > 2 && fit.inputs.control_bits() > 0 {
            return false;
        }
        // With many values of the controls, one that adds says nothing of the others.
        let is_near_throughout =
            fit.is_alu || fit.inputs.control_bits() <= 1 || fit.main().active().all(|row| row.nearness.error() < 0.3);
        has_exact_result
            || (is_near_throughout && fit.main().is_evident(narrowest + 1))
            || (!fit.is_alu && (is_near_throughout || fit.has_unknown) && self.names_tell(fit))
    }

    /// Whether names say that it adds or subtracts, and its shape and behaviour do not gainsay them.
    fn names_tell(&self, fit: &Fit) -> bool {
        let (table, inputs) = (fit.main(), &fit.inputs);
        let [sum, carry] = sum_and_carry(self.pins, &table.result);
        let is_unary = inputs.operands.len() == 1;
        let is_decimal_by_name = self.intent.encoding.is_some_and(|encoding| encoding.is_decimal());
        let has_mode = inputs.controls.iter().any(|bits| self.pins.role(Side::Input, bits) == Some(PortRole::Subtract));
        let by_name = self.intent.mentioned.iter().any(|operation| operation.is_binary() != is_unary)
            || !is_unary && (is_decimal_by_name || has_mode);
        let has_sum = sum.is_some_and(|sum| matches!(sum.role(), Some(PortRole::Sum | PortRole::Difference)));
        let has_carry = carry.is_some_and(|carry| carry.role().is_some_and(PortRole::is_chained));
        let by_ports = !is_unary && (operation_of_ports(self.pins, &table.result).is_some() || has_sum && has_carry);
        let is_read_only_in_part = |bits: &Vec<usize>| self.pins.role(Side::Input, bits) == Some(PortRole::Pins);
        let says_more = inputs.control_bits() > 2 || self.intent.is_alu || table.has(Variety::SavedSum);
        if !(by_name || by_ports) || says_more || inputs.operands.iter().any(is_read_only_in_part) {
            return false;
        }
        if inputs.width() == 1 {
            return by_ports || self.part.outputs.len() == 2 && fit.origin != Origin::Behaviour;
        }
        let are_alike =
            inputs.operands.iter().all(|bits| bits.len() == inputs.width()) && table.result.len() <= inputs.width() + 2;
        let has_usual_shape = are_alike && inputs.operands.len() <= 2 && fit.origin != Origin::Behaviour;
        let low_bit_follows = table.active().all(|row| row.nearness.shares[0] >= 0.9);
        let resembles = table.error() < 0.35 || fit.has_unknown || (low_bit_follows && !is_unary);
        // The lookahead logic of an adder is named after it, but its outputs are not called the sum.
        let is_named_throughout = by_name
            && (has_sum
                || has_carry
                || fit.unexplained.is_empty() && sum.is_some_and(|sum| sum.role().is_some() || is_unary));
        has_usual_shape && (resembles || is_named_throughout || by_ports && inputs.width() <= 8)
            || by_name && table.error() < 0.2
    }

    /// Whether a layout that behaviour found goes against the buses that the author wrote.
    pub fn contradicts(&self, fit: &Fit) -> bool {
        let wide = |side: Side| self.pins.groups.iter().filter(move |group| group.side == side && group.is_wide());
        let operands = &fit.inputs.operands;
        let holds = |group: &Group, word: &[usize]| word.iter().any(|bit| group.bits.contains(bit));
        // Pins that are just numbered through, or one port that holds all the operands, say nothing about any number.
        let is_own_bus = |word: &Vec<usize>| {
            let is_only_for = |group: &Group| operands.iter().all(|other| other == word || !holds(group, other));
            wide(Side::Input).any(|group| {
                word.iter().all(|bit| group.bits.contains(bit)) && is_only_for(group) && group.role().is_none()
            })
        };
        let are_buses = operands.iter().all(is_own_bus) && operands.len() > 1;
        // A bit that is taken from a bus to be a control leaves the rest of that bus no number.
        let is_cut = |group: &Group| {
            let is_bus = !group.is_run && group.role().is_none();
            is_bus
                && fit.inputs.row_bits().any(|bit| group.bits.contains(&bit))
                && operands.iter().any(|word| holds(group, word))
        };
        let may_be_packed = wide(Side::Input).count() == 1 && operands.len() > 1;
        if !may_be_packed && wide(Side::Input).any(is_cut) {
            return true;
        }
        let words = operands.iter().map(|word| (Side::Input, word)).chain([(Side::Output, &fit.main().result)]);
        let mut directions = Vec::new();
        for (side, word) in words {
            for group in wide(side).filter(|group| holds(group, word) && (are_buses || !group.is_run)) {
                let places: Vec<isize> = word
                    .iter()
                    .filter_map(|bit| group.bits.iter().position(|own| own == bit))
                    .map(|at| at as isize)
                    .collect();
                if are_buses && places.len() < group.bits.len() && group.role() != Some(PortRole::Pins) {
                    return true;
                }
                // In one port for all, the operands' bits may alternate.
                let steps = places.windows(2).map(|pair| pair[1] - pair[0]);
                directions
                    .extend(steps.map(|step| if side == Side::Input && !are_buses { step.signum() } else { step }));
            }
        }
        let is_packed_freely = !are_buses && wide(Side::Input).any(|group| group.role() == Some(PortRole::Pins));
        !is_packed_freely && ![1, -1].into_iter().any(|direction| directions.iter().all(|&step| step == direction))
    }
}
