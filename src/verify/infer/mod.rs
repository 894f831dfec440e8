//! Working out what a circuit is meant to be.
//!
//! Widths and names say which specs are possible. Simulation picks the one that the circuit comes nearest to.

mod encodings;

use super::goal::Goal;
use super::ports::{self, Bus, Purpose};
use super::spec::{self, written};
use crate::diagnostic::{Diagnostic, Result};
use crate::logic::{Lit, Logic};
use crate::netlist::Netlist;
use crate::number::Random;

/// The share of result bits that must agree, where no name says what the circuit is. Chance gives a half.
const CLEAR: f64 = 0.8;
/// By how much more of its bits a faulty carry or flag must agree with a less usual convention.
const MARGIN: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operation {
    Add,
    Subtract,
    Both,
}

#[derive(Clone)]
struct Guess<'a> {
    operation: Operation,
    operands: [&'a Bus; 2],
    carry_in: Option<&'a Bus>,
    /// The input that picks the operation, and whether 0 subtracts.
    mode: Option<(&'a Bus, bool)>,
    sum: &'a Bus,
    carry: Option<&'a Bus>,
    spec: String,
    agreement: f64,
    /// Its agreement, less a margin if its carry follows an unusual convention.
    merit: f64,
}

pub(super) struct Inferred {
    pub meaning: &'static str,
    pub specs: Vec<String>,
    pub assumptions: Vec<String>,
}

fn mode_text((mode, inverted): (&Bus, bool)) -> String {
    format!("{}{}", if inverted { "!" } else { "" }, written(&mode.name))
}

/// The right sides that give a carry or a borrow above the result, in each usual convention.
fn formulas(
    operands: [&Bus; 2],
    carry_in: Option<&Bus>,
    mode: Option<(&Bus, bool)>,
    borrows: bool,
) -> Vec<(Operation, String)> {
    let ([a, b], width) = (operands.map(|bus| written(&bus.name)), operands[0].width());
    let k = carry_in.map(|bus| written(&bus.name));
    let [plus, minus] = ["+", "-"].map(|sign| k.as_ref().map(|k| format!(" {sign} {k}")).unwrap_or_default());
    let Some(m) = mode.map(mode_text) else {
        let mut all =
            vec![(Operation::Add, format!("{a} + {b}{plus}")), (Operation::Subtract, format!("{a} - {b}{minus}"))];
        all.extend(
            (!borrows).then(|| (Operation::Subtract, format!("{a} + {{~{b}}} + {}", k.as_deref().unwrap_or("1")))),
        );
        return all;
    };
    let flipped = format!("{a} + ({b} ^ {{{width}{{{m}}}}})");
    let carries = k.map_or_else(|| vec![m.clone()], |k| vec![format!("({k} ^ {m})"), k]);
    let raw = carries.into_iter().filter(|_| !borrows).map(|carry| format!("{flipped} + {carry}"));
    raw.chain([format!("{m} ? {a} - {b}{minus} : {a} + {b}{plus}")]).map(|formula| (Operation::Both, formula)).collect()
}

/// Every reading of the inputs: the operands, a carry-in and a mode.
type Reading<'a> = ([&'a Bus; 2], Option<&'a Bus>, Option<(&'a Bus, bool)>);

fn readings<'a>(inputs: &[&'a Bus]) -> Vec<Reading<'a>> {
    let mut inputs = inputs.to_vec();
    inputs.retain(|bus| bus.purpose() != Purpose::Housekeeping);
    inputs.sort_by_key(|bus| (std::cmp::Reverse(bus.width()), bus.width() == 1 && bus.purpose() != Purpose::Unknown));
    let [a, b, ref controls @ ..] = inputs[..] else { return Vec::new() };
    if a.width() != b.width() || controls.iter().any(|bus| bus.width() > 1) {
        return Vec::new();
    }
    let operands = if a.name.len() == b.name.len() && a.name > b.name { [b, a] } else { [a, b] };
    let splits = match *controls {
        [] => vec![(None, None)],
        [only] => vec![(Some(only), None), (None, Some(only))],
        [first, second] => vec![(Some(first), Some(second)), (Some(second), Some(first))],
        _ => Vec::new(),
    };
    let picks = |bus: &Bus| matches!(bus.purpose(), Purpose::Subtract | Purpose::Mode);
    let mut all = Vec::new();
    for (carry_in, mode) in splits.into_iter().filter(|(carry_in, _)| !carry_in.is_some_and(picks)) {
        // A carry-in may double as the mode, except in a one-bit adder, where that would excuse too many faults.
        if mode.is_none_or(|mode| picks(mode) || a.width() > 1) {
            all.push((operands, carry_in, mode.map(|mode| (mode, false))));
        }
        if let Some(mode) =
            mode.filter(|mode| mode.purpose() == Purpose::Mode || (mode.purpose() == Purpose::Unknown && a.width() > 1))
        {
            all.push((operands, carry_in, Some((mode, true))));
        }
    }
    all
}

/// Every reading of the outputs: the result, and a carry.
fn results<'a>(outputs: &[&'a Bus], width: usize) -> Vec<(&'a Bus, Option<&'a Bus>)> {
    let named = |purposes: &[Purpose], widths: &[usize]| -> Vec<&'a Bus> {
        outputs
            .iter()
            .copied()
            .filter(|bus| purposes.contains(&bus.purpose()) && widths.contains(&bus.width()))
            .take(3)
            .collect()
    };
    let sums = [
        named(&[Purpose::Sum, Purpose::Difference], &[width, width + 1]),
        named(&[Purpose::Unknown, Purpose::Carry, Purpose::Zero], &[width, width + 1]),
    ];
    let carries = [named(&[Purpose::Carry, Purpose::Borrow], &[1]), named(&[Purpose::Unknown], &[1])];
    let [sums, carries] =
        [sums, carries].map(|[certain, possible]| if certain.is_empty() { possible } else { certain });
    let with_carry = |sum: &'a Bus| {
        let carries: Vec<_> = carries
            .iter()
            .filter(|carry| sum.width() == width && carry.name != sum.name)
            .map(|&carry| (sum, Some(carry)))
            .collect();
        if carries.is_empty() { vec![(sum, None)] } else { carries }
    };
    sums.into_iter().flat_map(with_carry).collect()
}

/// What the names say that the circuit does.
fn hint(circuit: &Netlist, buses: &[Bus], operands: [&Bus; 2]) -> Option<Operation> {
    let name = circuit.name().to_lowercase();
    let has = |purpose: Purpose| {
        buses.iter().any(|bus| bus.purpose() == purpose && operands.iter().all(|operand| operand.name != bus.name))
    };
    match (name.contains("add"), name.contains("sub")) {
        _ if has(Purpose::Subtract) => Some(Operation::Both),
        (true, true) => Some(Operation::Both),
        (false, true) => Some(Operation::Subtract),
        (true, false) => Some(Operation::Add),
        _ if has(Purpose::Difference) || has(Purpose::Borrow) => Some(Operation::Subtract),
        _ => (has(Purpose::Sum) && has(Purpose::Carry)).then_some(Operation::Add),
    }
}

/// The share of these output bits that `circuit` gets right on random inputs. An x counts as half right.
fn agreement(circuit: &Netlist, goal: &Goal, bits: &[usize], shape: impl Fn(&mut [u64])) -> f64 {
    const ROUNDS: usize = 16;
    let (miter, mut random, mut wrong) = (goal.beside(circuit), Random::new(0), 0);
    for _ in 0..ROUNDS {
        let mut inputs: Vec<u64> = (0..circuit.input_bits()).map(|_| random.word()).collect();
        shape(&mut inputs);
        let values = miter.logic.simulate(&inputs);
        let ones = |lit: Lit| lit.word(&values).count_ones() as usize;
        wrong += bits
            .iter()
            .map(|&bit| (2 * ones(miter.wrong[bit])).saturating_sub(ones(miter.actual[bit].unknown)))
            .sum::<usize>();
    }
    1.0 - wrong as f64 / (2 * 64 * ROUNDS * bits.len().max(1)) as f64
}

fn unclear(circuit: &Netlist, why: &str) -> Diagnostic {
    Diagnostic::new(format!("it is not clear what `{}` is meant to be: {why}", circuit.name()))
        .help("say so with `--spec \"{cout, s} = a + b + cin\"` or with `--against CIRCUIT`")
}

/// A clock, a reset or an enable is no operand, and can be left out only if no output depends on it.
fn refuse_housekeeping(circuit: &Netlist, buses: &[Bus]) -> Result<()> {
    let mut inputs = buses.iter().filter(|bus| bus.purpose() == Purpose::Housekeeping).peekable();
    if inputs.peek().is_none() {
        return Ok(());
    }
    let (logic, rails) = Logic::of(circuit)?;
    let outputs = circuit.output_nets().flat_map(|net| [rails[net.index()].value, rails[net.index()].unknown]);
    let read = logic.cone(&outputs.collect::<Vec<_>>());
    match inputs.find(|bus| read[Logic::input(bus.bits[0]).node()]) {
        Some(bus) => Err(unclear(circuit, &format!("its outputs depend on `{}`", bus.name))
            .help(format!("`--assume \"{} == 1\"` beside a spec holds that input still", written(&bus.name)))),
        None => Ok(()),
    }
}

pub(super) fn specs(circuit: &Netlist) -> Result<Inferred> {
    let views = [ports::plain(circuit), ports::gathered(circuit, |_| true)];
    refuse_housekeeping(circuit, &views[0])?;
    let mut guesses: Vec<(Guess, &[Bus])> = Vec::new();
    for buses in views.iter().take(if views[0].len() == views[1].len() { 1 } else { 2 }) {
        let (inputs, outputs): (Vec<&Bus>, Vec<&Bus>) = buses.iter().partition(|bus| bus.is_input);
        for (operands, carry_in, mode) in readings(&inputs) {
            for (sum, carry) in results(&outputs, operands[0].width()) {
                let borrows = carry.into_iter().chain(carry_in).any(|bus| bus.purpose() == Purpose::Borrow);
                let mut formulas = formulas(operands, carry_in, mode, borrows);
                if sum.width() > operands[0].width() && carry_in.is_none() && mode.is_none() {
                    let [a, b] = operands.map(|bus| written(&bus.name));
                    formulas.extend(
                        [(Operation::Subtract, '-'), (Operation::Add, '+')]
                            .map(|(op, sign)| (op, format!("$signed({a}) {sign} $signed({b})"))),
                    );
                }
                let left = carry.map_or_else(
                    || written(&sum.name),
                    |carry| format!("{{{}, {}}}", written(&carry.name), written(&sum.name)),
                );
                let mut usual = None;
                for (operation, formula) in formulas {
                    let spec = format!("{left} = {formula}");
                    let (goal, _) = spec::goal(circuit, std::slice::from_ref(&spec))?;
                    let agreement = agreement(circuit, &goal, &goal.word, |_| {});
                    let is_unusual = usual.replace(operation) == Some(operation) && agreement < 1.0;
                    let merit = agreement - if is_unusual { MARGIN / goal.word.len() as f64 } else { 0.0 };
                    guesses.push((
                        Guess { operation, operands, carry_in, mode, sum, carry, spec, agreement, merit },
                        buses,
                    ));
                }
            }
        }
    }
    guesses.sort_by(|a, b| b.0.merit.total_cmp(&a.0.merit));
    let Some((nearest, buses)) = guesses.first() else {
        return Err(unclear(
            circuit,
            "its ports are not two equally wide operands, a result, and at most a carry-in and a mode",
        ));
    };
    let hint = hint(circuit, buses, nearest.operands);
    // The nearest guess of each operation, and of them the nearest first.
    let mut seen = Vec::new();
    for (guess, _) in guesses.iter().take(if nearest.agreement == 1.0 { 1 } else { guesses.len() }) {
        if !seen.contains(&guess.operation) {
            seen.push(guess.operation);
            if let Some(inferred) = encodings::other_than_binary(circuit, guess, hint)? {
                return Ok(inferred);
            }
        }
    }
    let fits = |guess: &Guess| {
        hint == Some(guess.operation) || (guess.operation == Operation::Both && guess.agreement >= CLEAR)
    };
    let (guess, buses) = match guesses.iter().find(|(guess, _)| fits(guess)).filter(|_| hint.is_some()) {
        Some((named, _)) if nearest.agreement == 1.0 && named.agreement < CLEAR && nearest.operands[0].width() > 1 => {
            return Err(unclear(
                circuit,
                &format!("its names suggest `{}`, but it behaves like `{}`", named.spec, nearest.spec),
            ));
        }
        Some(named) => named,
        None if nearest.agreement >= CLEAR => &guesses[0],
        None => return Err(unclear(circuit, "it behaves like neither an adder nor a subtractor")),
    };
    let mut specs = vec![guess.spec.clone()];
    let is_flag = |bus: &&Bus| {
        !bus.is_input
            && bus.width() == 1
            && bus.name != guess.sum.name
            && guess.carry.is_none_or(|carry| carry.name != bus.name)
    };
    for flag in buses.iter().filter(is_flag).take(8) {
        specs.extend(flag_spec(circuit, guess, flag)?);
    }
    let meaning = ["an adder", "a subtractor", "an adder-subtractor"][guess.operation as usize];
    Ok(Inferred { meaning, specs, assumptions: Vec::new() })
}

/// A flag with a telling name gets the nearest spec of its kind; any other gets one only if it agrees throughout.
fn flag_spec(circuit: &Netlist, guess: &Guess, flag: &Bus) -> Result<Option<String>> {
    let top = guess.operands[0].width() - 1;
    let [a, b, s] = [guess.operands[0], guess.operands[1], guess.sum]
        .map(|bus| crate::netlist::bit_name(&written(&bus.name), bus.bounds, top));
    let added = match (guess.operation, guess.mode) {
        (_, Some(mode)) => format!("({b} ^ {})", mode_text(mode)),
        (Operation::Subtract, _) => format!("!{b}"),
        _ => b,
    };
    let mut formulas = vec![(Purpose::Overflow, format!("{a} == {added} && {s} != {a}"))];
    if let Some(mode) = guess.mode.map(mode_text) {
        formulas.extend(guess.carry.map(|carry| (Purpose::Overflow, format!("{} ^ {mode}", written(&carry.name)))));
    }
    if let (None, Some((_, formula))) = (guess.carry, guess.spec.split_once(" = ")) {
        formulas.push((Purpose::Overflow, format!("|({}'({formula}) >> {})", top + 2, top + 1)));
    }
    formulas.extend([(Purpose::Zero, format!("{} == 0", written(&guess.sum.name))), (Purpose::Negative, s)]);
    let mut best: Option<(f64, String)> = None;
    for (purpose, formula) in
        formulas.into_iter().filter(|(purpose, _)| [*purpose, Purpose::Unknown].contains(&flag.purpose()))
    {
        let specs = [guess.spec.clone(), format!("{} = {formula}", written(&flag.name))];
        let agreement = agreement(circuit, &spec::goal(circuit, &specs)?.0, &flag.bits, |_| {});
        let is_credible = flag.purpose() == purpose || (agreement == 1.0 && purpose != Purpose::Zero);
        if is_credible
            && best.as_ref().is_none_or(|(best, _)| agreement > best + MARGIN || (agreement == 1.0 && *best < 1.0))
        {
            best = specs.into_iter().next_back().map(|spec| (agreement, spec));
        }
    }
    Ok(best.map(|(_, spec)| spec))
}
