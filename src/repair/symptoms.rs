//! Which outputs are wrong, how often, and what the failures have in common.

use super::lanes::{LANES, Lanes, Simulated};
use crate::diagnostic::words;
use crate::limits::Deadline;
use crate::logic::Lit;
use crate::netlist::{Netlist, Port, PortRole, Side};
use crate::number::Random;
use crate::verify::{Failure, Goal, Miter, Symptoms, WrongOutput};

/// Up to so many input bits, every input is tried.
const EXHAUSTIVE_BITS: usize = 13;
/// Otherwise so many times [`LANES`] random ones are, and fewer of a huge circuit.
const ROUNDS: usize = 16;
/// A pattern in fewer failures than this may be chance.
const LEAST_FAILURES: u32 = 8;

/// The circuit and the goal on [`LANES`] inputs.
struct Sample {
    inputs: Vec<Lanes>,
    counts: Lanes,
    fails: Lanes,
    /// For each output bit.
    bits: Vec<OutputBit>,
}

#[derive(Clone, Copy)]
struct OutputBit {
    actual: Lanes,
    is_x: Lanes,
    right: Lanes,
    wrong: Lanes,
}

impl Sample {
    fn new(goal: &Goal, miter: &Miter, inputs: Vec<Lanes>, used: Lanes) -> Sample {
        let values = Simulated::new(&miter.logic, &inputs);
        let bit = |at: usize| OutputBit {
            actual: values.lanes(miter.actual[at].value),
            is_x: values.lanes(miter.actual[at].unknown),
            right: values.lanes(goal.expected[at].map_or(Lit::FALSE, |rail| rail.value)),
            wrong: values.lanes(miter.wrong[at]) & used,
        };
        let bits = (0..miter.actual.len()).map(bit).collect();
        Sample { inputs, counts: values.lanes(goal.assumed) & used, fails: values.lanes(miter.fails) & used, bits }
    }
}

struct Study<'a> {
    failure: &'a Failure<'a>,
    samples: Vec<Sample>,
    /// Failing and passing inputs, which show a rare fault though not its share.
    chosen: Sample,
    is_exhaustive: bool,
}

pub(super) fn study(failure: &Failure, chosen: &[Vec<bool>]) -> Option<Symptoms> {
    let Failure { circuit, goal, miter, .. } = *failure;
    let bits = circuit.input_bits();
    let is_exhaustive = bits <= EXHAUSTIVE_BITS;
    let rounds = match is_exhaustive {
        true => (1usize << bits).div_ceil(LANES),
        false => (20_000_000 / miter.logic.nodes.len() / ROUNDS).clamp(1, ROUNDS),
    };
    let mut random = Random::new(5);
    let mut samples = Vec::new();
    for round in 0..rounds {
        Deadline::current().check().ok()?;
        samples.push(match is_exhaustive {
            true => Sample::new(goal, miter, Lanes::counting(bits, round), Lanes::first(1 << bits)),
            false => Sample::new(goal, miter, (0..bits).map(|_| Lanes::random(&mut random)).collect(), !Lanes::NONE),
        });
    }
    let chosen = Sample::new(goal, miter, Lanes::of_inputs(chosen), !Lanes::NONE);
    let study = Study { failure, samples, chosen, is_exhaustive };
    let counted = study.count(|sample| sample.counts);
    let share = |wrong: u32| (f64::from(wrong) / f64::from(counted.max(1)) * 1e4).round() / 1e4;

    let mut outputs = Vec::new();
    for (port, first) in with_first_bits(circuit.outputs()) {
        let is_wrong = |bit: &usize| study.ever(|sample| sample.bits[first + bit].wrong);
        let bits: Vec<String> = (0..port.width()).filter(is_wrong).map(|bit| port.bit_name(bit)).collect();
        let wrong =
            |sample: &Sample| sample.bits[first..][..port.width()].iter().fold(Lanes::NONE, |any, bit| any | bit.wrong);
        if !bits.is_empty() {
            outputs.push(WrongOutput { name: port.name().into(), share: share(study.count(wrong)), bits });
        }
    }
    Some(Symptoms {
        share: share(study.count(|sample| sample.fails)),
        sampled: (!is_exhaustive).then_some(counted as usize),
        outputs,
        pattern: study.pattern(),
    })
}

/// Each port with the place of its low bit among those of its side.
fn with_first_bits<'a>(ports: impl Iterator<Item = &'a Port>) -> impl Iterator<Item = (&'a Port, usize)> {
    ports.scan(0, |next, port| Some((port, std::mem::replace(next, *next + port.width()))))
}

/// An input of one bit that has one value in every failure.
struct Condition {
    words: String,
    bit: usize,
    value: bool,
}

impl Study<'_> {
    fn circuit(&self) -> &Netlist {
        self.failure.circuit
    }

    fn count(&self, lanes: impl Fn(&Sample) -> Lanes) -> u32 {
        self.samples.iter().map(|sample| lanes(sample).count()).sum()
    }

    fn all(&self) -> impl Iterator<Item = &Sample> {
        self.samples.iter().chain([&self.chosen])
    }

    fn ever(&self, lanes: impl Fn(&Sample) -> Lanes) -> bool {
        self.all().any(|sample| lanes(sample).any())
    }

    fn pattern(&self) -> Option<String> {
        let outputs = 0..self.failure.miter.actual.len();
        let wrong: Vec<usize> = outputs.filter(|&bit| self.ever(|sample| sample.bits[bit].wrong)).collect();
        if let Some(reversed) = self.reversed() {
            return Some(reversed);
        }
        let condition = self.condition();
        let applies = |sample: &Sample| match &condition {
            Some(Condition { bit, value: true, .. }) => sample.counts & sample.inputs[*bit],
            Some(Condition { bit, value: false, .. }) => sample.counts & !sample.inputs[*bit],
            None => sample.counts,
        };
        let when = condition.as_ref().map_or_else(String::new, |condition| format!(" when {}", condition.words));
        let is_always = !self.ever(|sample| applies(sample) & !sample.fails);
        let names = self.names(&wrong);
        let verb = if names.len() == 1 { "is" } else { "are" };
        let names = words::list(&names);
        let holds = |test: &dyn Fn(OutputBit) -> Lanes| {
            wrong.iter().all(|&bit| !self.ever(|sample| applies(sample) & !test(sample.bits[bit])))
        };
        let each_bit: [(&str, &dyn Fn(OutputBit) -> Lanes); 4] = [
            ("x", &|bit| bit.is_x),
            ("inverted", &|bit| bit.wrong & !bit.is_x),
            ("0", &|bit| !bit.actual & !bit.is_x),
            ("1", &|bit| bit.actual & !bit.is_x),
        ];
        if let Some((state, _)) = each_bit.iter().find(|(_, test)| holds(test)) {
            return Some(format!("{names} {verb} always {state}{when}"));
        }
        if let [first, second] = wrong[..]
            && !self.ever(|sample| {
                let [one, other] = [first, second].map(|bit| sample.bits[bit]);
                applies(sample) & ((one.actual ^ other.right) | (other.actual ^ one.right) | one.is_x | other.is_x)
            })
        {
            return Some(format!("{names} are exchanged{when}"));
        }
        match (self.offset(&wrong), is_always) {
            (Some(offset), true) => Some(format!("the result is always {offset}{when}")),
            (Some(offset), false) if when.is_empty() => Some(format!("a wrong result is always {offset}")),
            (Some(offset), false) => Some(format!("it is wrong only{when}, and then always {offset}")),
            (None, true) if condition.is_some() => Some(format!("it is wrong just{when}")),
            (None, _) => condition.map(|_| format!("it is wrong only{when}")),
        }
    }

    /// The names of output bits, with a port's own name for all of its bits.
    fn names(&self, bits: &[usize]) -> Vec<String> {
        let mut names = Vec::new();
        for (port, first) in with_first_bits(self.circuit().outputs()) {
            let own: Vec<usize> = (0..port.width()).filter(|bit| bits.contains(&(first + bit))).collect();
            if own.len() == port.width() {
                names.push(port.name().into());
            } else {
                names.extend(own.into_iter().map(|bit| port.bit_name(bit)));
            }
        }
        names
    }

    fn condition(&self) -> Option<Condition> {
        let failures = self.count(|sample| sample.fails);
        let has_buses = self.circuit().inputs().any(|port| port.width() > 1);
        if !has_buses || (!self.is_exhaustive && failures < LEAST_FAILURES) {
            return None;
        }
        let scalars = with_first_bits(self.circuit().inputs()).filter(|(port, _)| port.width() == 1);
        scalars.flat_map(|scalar| [(scalar, true), (scalar, false)]).find_map(|((port, bit), value)| {
            let otherwise = |sample: &Sample| if value { !sample.inputs[bit] } else { sample.inputs[bit] };
            if self.ever(|sample| sample.fails & otherwise(sample)) || !self.ever(|it| it.counts & otherwise(it)) {
                return None;
            }
            let setting = format!("`{}` is {}", port.name(), u8::from(value));
            let subtracts = value && PortRole::of(port.name(), Side::Input) == Some(PortRole::Subtract);
            let words =
                if subtracts && !port.name().ends_with('n') { format!("subtracting ({setting})") } else { setting };
            Some(Condition { words, bit, value })
        })
    }

    /// By how much the result, as a number that wraps round, is off in every failure.
    fn offset(&self, wrong: &[usize]) -> Option<String> {
        let word = &self.failure.goal.word;
        if word.len() < 2 || !wrong.iter().any(|bit| word.contains(bit)) {
            return None;
        }
        // Conventions for the carry differ, so the word is also tried without it.
        [word.len(), word.len() - 1].into_iter().find_map(|width| {
            let mut difference: Option<Vec<bool>> = None;
            for sample in self.all().filter(|sample| sample.fails.any()) {
                let mut borrow = Lanes::NONE;
                let mut bits = Vec::new();
                for bit in word[..width].iter().map(|&bit| sample.bits[bit]) {
                    let digit = (bit.actual ^ bit.right ^ borrow) & sample.fails;
                    borrow = (!bit.actual & (bit.right | borrow)) | (bit.right & borrow);
                    if (bit.is_x & sample.fails).any() || (digit.any() && digit != sample.fails) {
                        return None;
                    }
                    bits.push(digit.any());
                }
                if *difference.get_or_insert_with(|| bits.clone()) != bits {
                    return None;
                }
            }
            let bits = difference.filter(|bits| bits.contains(&true))?;
            let is_negative = bits[width - 1];
            if !bits[..width - 1].contains(&true) || bits.iter().skip(63).any(|&bit| bit != is_negative) {
                return None;
            }
            let value =
                bits.iter().take(63).rev().fold(-i64::from(is_negative), |value, &bit| value << 1 | i64::from(bit));
            Some(format!(
                "{} too {}",
                words::grouped(value.unsigned_abs()),
                if is_negative { "small" } else { "large" }
            ))
        })
    }

    /// Whether the circuit is right with its buses read from the other end.
    fn reversed(&self) -> Option<String> {
        let Failure { circuit, goal, miter, .. } = *self.failure;
        let turned = |ports: &mut dyn Iterator<Item = &Port>, turn: bool| -> Vec<usize> {
            let bits = |(port, first): (&Port, usize)| {
                let last = first + port.width() - 1;
                (first..=last).map(move |bit| if turn { first + last - bit } else { bit })
            };
            with_first_bits(ports).flat_map(bits).collect()
        };
        [(false, true), (true, false), (true, true)].into_iter().find_map(|(turns_inputs, turns_outputs)| {
            let inputs = turned(&mut circuit.inputs(), turns_inputs);
            let outputs = turned(&mut circuit.outputs(), turns_outputs);
            let is_right = |sample: &Sample| {
                let other =
                    Sample::new(goal, miter, inputs.iter().map(|&bit| sample.inputs[bit]).collect(), sample.counts);
                let mut checked = (0..outputs.len()).filter(|&bit| goal.expected[bit].is_some());
                checked.all(|bit| {
                    let got = other.bits[outputs[bit]];
                    !(((got.actual ^ sample.bits[bit].right) | got.is_x) & sample.counts).any()
                })
            };
            let turns = |port: &&Port| {
                port.width() > 1 && if circuit.input(port.name()).is_ok() { turns_inputs } else { turns_outputs }
            };
            let names = || words::list(circuit.ports().filter(turns).map(Port::name));
            self.all().all(is_right).then(|| format!("it is right if the bits of {} are read in reverse", names()))
        })
    }
}
