//! A circuit for another encoding is no faulty binary adder.

use super::super::goal::Goal;
use super::super::ports::{Bus, Purpose};
use super::super::spec::{self, written};
use super::{CLEAR, Guess, Inferred, Operation, agreement, unclear};
use crate::arith::Recipe;
use crate::diagnostic::{Diagnostic, Result};
use crate::logic::{Lit, Logic, Rail};
use crate::netlist::{Net, Netlist, bit_name};
use crate::number::Encoding;

/// Each digit's spec reads all the digits below it, so the text grows with their square.
const DIGITS: usize = 64;

/// The specs of a decimal adder, if the circuit is one; an error if it is anything else that is not plain binary.
pub(super) fn other_than_binary(circuit: &Netlist, guess: &Guess, hint: Option<Operation>) -> Result<Option<Inferred>> {
    let (width, name) = (guess.operands[0].width(), circuit.name().to_lowercase());
    let is_named_decimal = width.is_multiple_of(4) && (name.contains("bcd") || name.contains("decimal"));
    if guess.agreement == 1.0 {
        let why = format!("its name suggests decimal digits, but it behaves like `{}`", guess.spec);
        return if is_named_decimal { Err(unclear(circuit, &why)) } else { Ok(None) };
    }
    let is_plain_adder =
        guess.operation == Operation::Add && hint.is_none_or(|hint| hint == Operation::Add) && width <= 4 * DIGITS;
    let by_name = (is_named_decimal && is_plain_adder).then_some(Encoding::Tens);
    let Some(encoding) = behaviour(circuit, guess)?.or(by_name) else { return Ok(None) };
    if encoding == Encoding::Tens && is_plain_adder {
        return Ok(Some(decimal_adder(guess)));
    }
    let error = Diagnostic::new(format!(
        "`{}` works in {} and not in plain binary, so no spec is assumed",
        circuit.name(),
        encoding.title()
    ));
    let recipe = Recipe::adder_subtractor_for(encoding, width / encoding.place_bits());
    Err(error.help(match encoding.is_decimal() {
        true => format!("check it with `--against {recipe}` or `--spec`, and keep each digit below 10 with `--assume`"),
        false => format!("check it with `--against {recipe}`, or with `--spec`"),
    }))
}

/// The digits of `bus` in this range, counted from the low one, as a spec writes them.
fn digits(bus: &Bus, range: std::ops::Range<usize>) -> String {
    match bus.bounds.filter(|_| 4 * range.len() < bus.width()) {
        Some(bounds) => {
            format!("{}[{}:{}]", written(&bus.name), bounds.index(4 * range.end - 1), bounds.index(4 * range.start))
        }
        None => written(&bus.name),
    }
}

fn decimal_adder(guess: &Guess) -> Inferred {
    let ([a, b], count) = (guess.operands, guess.operands[0].width() / 4);
    let carry_in = guess.carry_in.map(|bus| format!(" + {}", written(&bus.name))).unwrap_or_default();
    // With 6 added to each digit, a decimal carry is a binary one.
    let carry_out_of = |low: usize| {
        let (sum, bits) = (format!("{} + {}{carry_in}", digits(a, 0..low), digits(b, 0..low)), 4 * low + 1);
        if low == 1 {
            format!("{sum} > 9")
        } else {
            format!("{sum} + {bits}'h{} > {bits}'h{}", "6".repeat(low), "f".repeat(low))
        }
    };
    let digit = |at: usize| {
        let [sum, a, b] = [guess.sum, a, b].map(|bus| digits(bus, at..at + 1));
        let carry = if at == 0 { carry_in.clone() } else { format!(" + ({})", carry_out_of(at)) };
        format!("{sum} = ({a} + {b}{carry}) % 10")
    };
    let top_bit =
        (guess.sum.width() > 4 * count).then(|| bit_name(&written(&guess.sum.name), guess.sum.bounds, 4 * count));
    let carry = guess.carry.map(|bus| written(&bus.name)).or(top_bit);
    let carry = carry.map(|carry| format!("{carry} = {}", carry_out_of(count)));
    let valid =
        |bus: &Bus| (0..count).map(|at| format!("{} < 10", digits(bus, at..at + 1))).collect::<Vec<_>>().join(" && ");
    Inferred {
        meaning: "a decimal adder",
        specs: (0..count).map(digit).chain(carry).collect(),
        assumptions: vec![valid(a), valid(b)],
    }
}

/// The encoding that best explains the circuit's result, if it does so much better than plain binary.
fn behaviour(circuit: &Netlist, guess: &Guess) -> Result<Option<Encoding>> {
    let width = guess.operands[0].width();
    let (in_binary, _) = spec::goal(circuit, std::slice::from_ref(&guess.spec))?;
    let mut best: Option<(f64, Encoding)> = None;
    for encoding in [Encoding::Ones, Encoding::SignMagnitude, Encoding::Tens, Encoding::Nines] {
        // An end-around carry takes the place of the carry-in.
        let has_carry_in =
            guess.carry_in.is_some() || guess.mode.is_some_and(|(bus, _)| bus.purpose() == Purpose::Carry);
        if encoding == Encoding::Nines && has_carry_in {
            continue;
        }
        let recipe = Recipe::adder_subtractor_for(encoding, width / encoding.place_bits());
        let Some(reference) =
            (width > 2 && width.is_multiple_of(encoding.place_bits())).then(|| recipe.build().ok()).flatten()
        else {
            continue;
        };
        let sub =
            guess.mode.map_or(Lit::FALSE.invert_if(guess.operation == Operation::Subtract), |(mode, inverted)| {
                Logic::input(mode.bits[0]).invert_if(inverted)
            });
        let used: Vec<usize> = guess
            .operands
            .into_iter()
            .chain(guess.mode.map(|(mode, _)| mode))
            .flat_map(|bus| bus.bits.clone())
            .collect();
        let inputs: Vec<Rail> =
            used[..2 * width].iter().map(|&bit| Logic::input(bit)).chain([sub]).map(Rail::from).collect();
        let pairs: Vec<(usize, Net)> =
            guess.sum.bits.iter().copied().zip(reference.output_nets().take(width)).collect();
        let mut goal = Goal::new(circuit);
        goal.expect(&reference, &inputs, &pairs)?;
        // Valid operands, and no carry-in.
        let shape = |inputs: &mut [u64]| {
            let kept: Vec<u64> = used.iter().map(|&bit| inputs[bit]).collect();
            inputs.fill(0);
            for (at, &bit) in used.iter().enumerate() {
                inputs[bit] =
                    if encoding.is_decimal() && matches!(at % 4, 1 | 2) { kept[at] & !kept[at | 3] } else { kept[at] };
            }
        };
        let binary = agreement(circuit, &in_binary, &guess.sum.bits[..width], shape);
        let other = agreement(circuit, &goal, &guess.sum.bits[..width], shape);
        if other > best.map_or(CLEAR, |(best, _)| best) && 1.0 - other < (1.0 - binary) / 2.0 {
            best = Some((other, encoding));
        }
    }
    Ok(best.map(|(_, encoding)| encoding))
}
