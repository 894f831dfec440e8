//! Pairing a circuit's ports with those of another.

use super::goal::Goal;
use super::ports::{self, Bus, Purpose};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::logic::{Logic, Rail};
use crate::netlist::{Net, Netlist};

/// A rail for each of the reference's input bits, and pairs of output bits, the circuit's first.
struct Pairing {
    inputs: Vec<Rail>,
    outputs: Vec<(usize, usize)>,
}

fn side(buses: &[Bus], is_input: bool) -> impl Iterator<Item = &Bus> + Clone {
    buses.iter().filter(move |bus| bus.is_input == is_input)
}

fn mismatch(problem: String, own: &[Bus], theirs: &[Bus]) -> Diagnostic {
    let listed = |buses: &[Bus]| {
        let [inputs, outputs] = [true, false].map(|is_input| words::list(side(buses, is_input).map(Bus::title)));
        format!("inputs {inputs} and outputs {outputs}")
    };
    Diagnostic::new(format!("the ports do not match: {problem}"))
        .help(format!("the circuit has {}", listed(own)))
        .help(format!("the reference has {}", listed(theirs)))
        .help("`--map x=a,y=b` pairs the circuit's names with the reference's; `cin=0` ties an input and `overflow=` drops an output")
        .help("`--by-position` pairs the bits in declared order")
}

fn by_position(own: &[Bus], theirs: &[Bus]) -> Result<Pairing> {
    let bits = |buses: &[Bus], is_input: bool| side(buses, is_input).map(Bus::width).sum::<usize>();
    for (is_input, noun) in [(true, "input bit"), (false, "output bit")] {
        if bits(own, is_input) != bits(theirs, is_input) {
            let problem = format!(
                "the circuit has {} and the reference {}",
                words::count(bits(own, is_input), noun),
                bits(theirs, is_input)
            );
            return Err(mismatch(problem, own, theirs));
        }
    }
    let inputs = Logic::input_rails(bits(own, true));
    Ok(Pairing { inputs, outputs: (0..bits(own, false)).map(|bit| (bit, bit)).collect() })
}

fn by_name(own: &[Bus], theirs: &[Bus], map: &[(String, String)], held: &mut Vec<(usize, bool)>) -> Result<Pairing> {
    let fail = |problem: String| mismatch(problem, own, theirs);
    let mut pairing = Pairing {
        inputs: vec![crate::number::Trit::X.into(); side(theirs, true).map(Bus::width).sum()],
        outputs: Vec::new(),
    };
    let (mut own_left, mut theirs_left): (Vec<&Bus>, Vec<&Bus>) = (own.iter().collect(), theirs.iter().collect());
    let take =
        |left: &mut Vec<&Bus>, name: &str| Some(left.remove(left.iter().position(|bus| bus.name == name)?).clone());
    let mut pairs: Vec<(Bus, Bus)> = Vec::new();
    for (name, other) in map {
        let missing =
            |name: &str| fail(format!("`--map` names `{}`, which is no port or is paired already", words::clip(name)));
        if !other.is_empty() && !other.starts_with(|c: char| c.is_ascii_digit()) {
            pairs.push((
                take(&mut own_left, name).ok_or_else(|| missing(name))?,
                take(&mut theirs_left, other).ok_or_else(|| missing(other))?,
            ));
            continue;
        }
        let found = [take(&mut own_left, name), take(&mut theirs_left, name)];
        if found.iter().flatten().count() == 0 || found.iter().flatten().any(|bus| bus.is_input == other.is_empty()) {
            return Err(missing(name));
        }
        for (is_own, bus) in [true, false]
            .into_iter()
            .zip(found)
            .filter_map(|(is_own, bus)| Some((is_own, bus.filter(|bus| bus.is_input)?)))
        {
            let value = crate::number::literal::parse(other, bus.width(), None, None)
                .map_err(|error| error.about(format!("`--map {name}`")))?;
            for (&bit, &value) in bus.bits.iter().zip(value.iter()) {
                if is_own { held.push((bit, value.known() == Some(true))) } else { pairing.inputs[bit] = value.into() }
            }
        }
    }
    for spelling in [str::to_owned, words::skeleton] {
        let mut free: foldhash::HashMap<(String, bool), Vec<&Bus>> = Default::default();
        theirs_left.iter().rev().for_each(|bus| free.entry((spelling(&bus.name), bus.is_input)).or_default().push(bus));
        own_left.retain(|&bus| {
            let other = free
                .get_mut(&(spelling(&bus.name), bus.is_input))
                .filter(|others| others.len() == 1)
                .and_then(Vec::pop);
            pairs.extend(other.map(|other| (bus.clone(), other.clone())));
            other.is_none()
        });
        theirs_left.retain(|bus| !free[&(spelling(&bus.name), bus.is_input)].is_empty());
    }
    own_left.retain(|bus| bus.is_input || !theirs_left.is_empty());
    if !own_left.is_empty() || !theirs_left.is_empty() {
        let [own, theirs] = [own_left, theirs_left].map(|left| words::list(left.iter().map(|bus| &bus.name)));
        return Err(fail(format!("the circuit is left with {own} and the reference with {theirs}")));
    }
    for (mine, other) in pairs {
        if (mine.width(), mine.is_input) != (other.width(), other.is_input) {
            return Err(fail(format!("`{}` and `{}` differ in width or direction", mine.title(), other.title())));
        }
        for (&mine_bit, &other_bit) in mine.bits.iter().zip(&other.bits) {
            if mine.is_input {
                pairing.inputs[other_bit] = Logic::input(mine_bit).into()
            } else {
                pairing.outputs.push((mine_bit, other_bit))
            }
        }
    }
    Ok(pairing)
}

/// The goal of equalling `reference`. With no `map`, ports pair by position.
pub(super) fn goal(circuit: &Netlist, reference: &Netlist, map: Option<&[(String, String)]>) -> Result<Goal> {
    let mut goal = Goal::new(circuit);
    let (own, theirs, mut held) = (ports::plain(circuit), ports::plain(reference), Vec::new());
    let buses = ports::gathered(circuit, |_| true);
    let pairing = match map {
        None => by_position(&own, &theirs)?,
        Some(map) => by_name(&own, &theirs, map, &mut held).or_else(|error| {
            held.clear();
            by_name(&buses, &ports::gathered(reference, |_| true), map, &mut held).map_err(|_| error)
        })?,
    };
    let nets: Vec<Net> = reference.output_nets().collect();
    let pairs: Vec<(usize, Net)> = pairing.outputs.iter().map(|&(own, theirs)| (own, nets[theirs])).collect();
    goal.expect(reference, &pairing.inputs, &pairs)?;
    for (bit, value) in held {
        goal.assumed = goal.logic.and(goal.assumed, Logic::input(bit).invert_if(!value));
    }
    // The result is the widest output, below the carry if there is one.
    let checked = || side(&buses, false).filter(|bus| bus.bits.iter().all(|&bit| goal.expected[bit].is_some()));
    let is_carry = |bus: &&Bus| bus.width() == 1 && matches!(bus.purpose(), Purpose::Carry | Purpose::Borrow);
    let widest = checked().filter(|bus| !is_carry(bus)).min_by_key(|bus| std::cmp::Reverse(bus.width()));
    goal.word = widest.into_iter().chain(checked().find(is_carry)).flat_map(|bus| bus.bits.clone()).collect();
    Ok(goal)
}
