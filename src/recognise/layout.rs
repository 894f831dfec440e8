//! Ways to sort a circuit's bits into operands, a carry-in, controls and a result, going by what its author wrote.

use super::pins::{Group, Pins};
use crate::netlist::{PortRole, Side};
use crate::number::Encoding;

/// Each value of the controls is tried, so there cannot be many.
pub(super) const CONTROL_BITS: usize = 8;

/// Input bits by what they are for. Every word is low bit first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Inputs {
    pub operands: Vec<Vec<usize>>,
    pub carry_in: Option<usize>,
    pub controls: Vec<Vec<usize>>,
}

impl Inputs {
    /// Of the widest operand.
    pub fn width(&self) -> usize {
        self.operands.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub fn control_bits(&self) -> usize {
        self.controls.iter().map(Vec::len).sum()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Layout {
    pub inputs: Inputs,
    /// The output bits that may be the result, likeliest first.
    pub results: Vec<Vec<usize>>,
    /// Output bits that belong together, for results beside the first.
    pub words: Vec<Vec<usize>>,
    /// The only encoding that it is meant for.
    pub encoding: Option<Encoding>,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Origin {
    #[default]
    Declared,
    /// As declared, with every bus counted from its other end.
    Reversed,
    Behaviour,
}

/// The bits of one circuit among those on a sheet.
#[derive(Clone, Debug, Default)]
pub(super) struct Part {
    /// Only those that some output depends on.
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    /// Whether it is all that the sheet has, so that an input which nothing reads belongs to it too.
    pub is_whole: bool,
}

impl Part {
    fn reads(&self, group: &Group) -> bool {
        group.bits.iter().any(|bit| self.inputs.binary_search(bit).is_ok())
    }

    fn gives(&self, group: &Group) -> bool {
        group.bits.iter().all(|bit| self.outputs.binary_search(bit).is_ok())
    }
}

/// The layouts that the ports suggest. If names say that it `is_arithmetic`, an input is an operand even unread.
pub(super) fn declared(pins: &Pins, part: &Part, is_arithmetic: bool) -> Vec<Layout> {
    let mut layouts: Vec<Layout> = Vec::new();
    // Runs may hold on one side only: `In1`, `In2` and `In3` are three operands.
    for (input_view, output_view) in
        [(&pins.groups, &pins.groups), (&pins.ports, &pins.groups), (&pins.ports, &pins.ports)]
    {
        let inputs = counted_inputs(input_view, part, is_arithmetic);
        let outputs: Vec<&Group> =
            output_view.iter().filter(|group| group.side == Side::Output && part.gives(group)).collect();
        let words: Vec<Vec<usize>> =
            outputs.iter().filter(|group| group.is_wide()).map(|group| group.bits.clone()).collect();
        for inputs in sortings(&inputs) {
            let results = if inputs.width() == 1 {
                narrow_results(&outputs, is_arithmetic)
            } else {
                results(&outputs, inputs.width())
            };
            let layout = Layout { inputs, results, words: words.clone(), ..Layout::default() };
            if !layout.results.is_empty() && !layouts.contains(&layout) {
                layouts.push(layout);
            }
        }
    }
    let reversed: Vec<Layout> =
        layouts.iter().filter(|layout| layout.inputs.width() > 1).map(Layout::reversed).collect();
    layouts.extend(reversed);
    layouts
}

impl Layout {
    fn reversed(&self) -> Layout {
        let mut layout = Layout { origin: Origin::Reversed, ..self.clone() };
        for result in &mut layout.results {
            // A carry with a port of its own stays on top.
            let own = if self.words.contains(result) { result.len() } else { result.len() - 1 };
            result[..own].reverse();
        }
        layout.inputs.operands.iter_mut().chain(&mut layout.words).for_each(|word| word.reverse());
        layout
    }
}

/// The inputs that a layout must account for: those that are read, and those whose names say that they should be.
fn counted_inputs<'a>(groups: &'a [Group], part: &Part, is_arithmetic: bool) -> Vec<&'a Group> {
    let inputs: Vec<&Group> = groups.iter().filter(|group| group.side == Side::Input).collect();
    let plain: Vec<&&Group> = inputs.iter().filter(|group| group.role().is_none_or(PortRole::is_chained)).collect();
    let widest = plain.iter().map(|group| group.bits.len()).max().unwrap_or(0);
    let read_operands = plain.iter().filter(|group| group.bits.len() == widest && part.reads(group)).count();
    let should_be_read = |group: &Group| match group.naming {
        Some(naming) if naming.role.is_chained() => naming.is_plain || is_arithmetic,
        Some(naming) => matches!(naming.role, PortRole::Subtract | PortRole::Add | PortRole::Mode) && is_arithmetic,
        None if widest == 1 => is_arithmetic && plain.len() <= 3,
        None => is_arithmetic && group.bits.len() == widest && read_operands < 2,
    };
    inputs.iter().copied().filter(|group| part.reads(group) || (part.is_whole && should_be_read(group))).collect()
}

fn is_control(group: &Group) -> bool {
    let controls =
        |role: PortRole| role.is_housekeeping() || matches!(role, PortRole::Mode | PortRole::Subtract | PortRole::Add);
    group.naming.is_some_and(|naming| naming.is_plain && controls(naming.role))
}

fn is_chained(group: &Group) -> bool {
    group.role().is_some_and(PortRole::is_chained)
}

/// The ways to pick operands and a carry-in among `groups`, likeliest first.
fn sortings(groups: &[&Group]) -> Vec<Inputs> {
    let mut sortings = Vec::new();
    for mut operands in operand_choices(groups) {
        let rest: Vec<&Group> =
            groups.iter().copied().filter(|group| operands.iter().all(|own| own.bits != group.bits)).collect();
        if let [a, b] = &mut operands[..]
            && (b.bits.len() > a.bits.len()
                || (a.bits.len() == b.bits.len() && a.label.len() == b.label.len() && a.label > b.label))
        {
            std::mem::swap(a, b);
        }
        let scalars = rest.iter().filter(|group| !group.is_wide() && !is_control(group));
        let (named, unnamed): (Vec<&&Group>, Vec<&&Group>) = scalars.partition(|group| is_chained(group));
        let bit = |group: &&&Group| Some(group.bits[0]);
        let others = if named.is_empty() { &unnamed[..] } else { &[] };
        for carry_in in named.iter().map(bit).chain([None]).chain(others.iter().rev().map(bit)) {
            let inputs = Inputs {
                operands: operands.iter().map(|group| group.bits.clone()).collect(),
                carry_in,
                controls: rest
                    .iter()
                    .filter(|group| Some(group.bits[0]) != carry_in)
                    .map(|group| group.bits.clone())
                    .collect(),
            };
            if inputs.control_bits() <= CONTROL_BITS {
                sortings.push(inputs);
            }
        }
    }
    sortings
}

fn operand_choices<'a>(groups: &[&'a Group]) -> Vec<Vec<&'a Group>> {
    let mut wide: Vec<&Group> = groups.iter().copied().filter(|group| group.is_wide() && !is_control(group)).collect();
    if wide.is_empty() {
        return single_bit_choices(groups);
    }
    let mut choices = vec![wide.clone()];
    // A bus that is no wider than the rest may be a control, whatever it is called.
    wide.sort_by_key(|group| std::cmp::Reverse(group.bits.len()));
    if (2..=5).contains(&wide.len()) {
        for left_out in (0..wide.len()).rev() {
            let mut kept = wide.clone();
            if kept.remove(left_out).bits.len() <= kept[0].bits.len()
                && (kept.len() > 1 || wide[left_out].bits.len() <= 2)
            {
                choices.push(kept);
            }
        }
    }
    if wide.len() > 3 {
        choices.extend((2..wide.len() - 1).rev().take(4).map(|count| wide[..count].to_vec()));
    }
    choices
}

/// Pairs of scalars. With many to choose from, only a pair called `a` and `b` or the like.
fn single_bit_choices<'a>(groups: &[&'a Group]) -> Vec<Vec<&'a Group>> {
    let is_free = |group: &&Group| !group.is_wide() && !is_control(group) && !is_chained(group);
    let free: Vec<&Group> = groups.iter().copied().filter(is_free).collect();
    let mut choices = Vec::new();
    for (index, &second) in free.iter().enumerate().take(CONTROL_BITS) {
        for &first in &free[..index] {
            if free.len() <= 4 || are_named_in_order(first, second) || are_named_in_order(second, first) {
                choices.push(vec![first, second]);
            }
        }
    }
    choices
}

/// Whether they are called `a` and `b`, or `x` and `y`.
pub(super) fn are_named_in_order(first: &Group, second: &Group) -> bool {
    let follows =
        |[a, b]: [char; 2]| first.label.starts_with(a) && first.label.replacen(a, &b.to_string(), 1) == second.label;
    [['a', 'b'], ['x', 'y']].into_iter().any(follows) && !first.label.ends_with(|c: char| c.is_ascii_digit())
}

/// Named results before the rest.
fn rank(group: &Group) -> usize {
    match group.naming.map(|naming| (naming.role, naming.is_plain)) {
        Some((PortRole::Sum | PortRole::Difference, true)) => 0,
        Some((PortRole::Sum | PortRole::Difference | PortRole::Result, _)) => 1,
        None | Some((_, false)) => 2,
        Some((_, true)) => 3,
    }
}

/// The one output whose name says that it is the carry or the borrow.
pub(super) fn named_carry<'a>(outputs: &[&'a Group]) -> Option<&'a Group> {
    let chained: Vec<&Group> = outputs.iter().copied().filter(|group| !group.is_wide() && is_chained(group)).collect();
    let plain: Vec<&Group> =
        chained.iter().copied().filter(|group| group.naming.is_some_and(|naming| naming.is_plain)).collect();
    match (&plain[..], &chained[..]) {
        ([only], _) | ([], [only]) => Some(only),
        _ => None,
    }
}

fn results(outputs: &[&Group], width: usize) -> Vec<Vec<usize>> {
    let mut wide: Vec<&Group> =
        outputs.iter().copied().filter(|group| group.bits.len() >= width && rank(group) < 3).collect();
    wide.sort_by_key(|group| rank(group));
    // Where an output is called the sum, no other can stand in for it.
    if wide.first().is_some_and(|group| rank(group) == 0) {
        wide.retain(|group| rank(group) == 0);
    }
    let carry = named_carry(outputs).filter(|carry| carry.naming.is_some_and(|naming| !naming.is_active_low));
    let mut results = Vec::new();
    for group in wide.into_iter().take(4) {
        results.extend(
            carry.filter(|_| group.bits.len() <= width + 2).map(|carry| [&group.bits[..], &carry.bits].concat()),
        );
        results.push(group.bits.clone());
    }
    results
}

/// For one-bit operands. Their sum alone is only an XOR, so the carry is a part of the result unless names excuse it.
fn narrow_results(outputs: &[&Group], is_arithmetic: bool) -> Vec<Vec<usize>> {
    let (wide, scalars): (Vec<&Group>, Vec<&Group>) = outputs.iter().partition(|group| group.is_wide());
    let mut results: Vec<Vec<usize>> =
        wide.iter().filter(|group| !group.is_run).map(|group| group.bits.clone()).collect();
    let is_sum = |group: &&Group| matches!(group.role(), Some(PortRole::Sum | PortRole::Difference));
    let is_free = |group: &&Group| rank(group) == 2 || group.role() == Some(PortRole::Result);
    let named_sums: Vec<&Group> = scalars.iter().copied().filter(is_sum).collect();
    let named_carries: Vec<&Group> = scalars.iter().copied().filter(|group| is_chained(group)).collect();
    // Letters such as `c` and `d` bind only as a pair that goes together.
    let goes_with =
        |sum: &Group, carry: &Group| (sum.role() == Some(PortRole::Sum)) == (carry.role() == Some(PortRole::Carry));
    let is_paired = named_sums.iter().any(|sum| named_carries.iter().any(|carry| goes_with(sum, carry)));
    let binds =
        |named: &[&Group]| is_paired || named.iter().any(|group| group.naming.is_some_and(|naming| naming.is_plain));
    let free: Vec<&Group> =
        scalars.iter().copied().filter(|group| is_free(group) || rank(group) == 1).take(6).collect();
    let sums = if binds(&named_sums) { &named_sums } else { &free };
    let carries = if binds(&named_carries) { &named_carries } else { &free };
    for sum in sums.iter().take(4) {
        let others = carries.iter().take(6).filter(|carry| carry.bits != sum.bits);
        results.extend(others.map(|carry| vec![sum.bits[0], carry.bits[0]]));
    }
    let has_other_use =
        |group: &&Group| group.role().is_some_and(|role| !role.is_chained() && role != PortRole::Result);
    let is_excused = |sum: &&&Group| {
        let is_alone = scalars.iter().filter(|other| other.bits != sum.bits).all(has_other_use);
        is_alone && is_arithmetic
    };
    results.extend(sums.iter().filter(is_excused).map(|sum| sum.bits.clone()));
    results
}
