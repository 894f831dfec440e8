//! The gates inside the chips.

use super::super::build::Sheet;
use super::super::nodes::WiredPart;
use super::super::{behaviour, operator};
use super::{Function, Number, Package, Unit};
use crate::arith::{Gates, operators};
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::Net;

/// A chip with its wiring.
struct Socket<'a> {
    sheet: &'a Sheet<'a>,
    wired: WiredPart<'a>,
    package: &'a Package,
}

/// Draws the units that are in use, and gives the bits of all outputs.
pub(in crate::format::schematic::canvas) fn results(
    g: &mut Gates,
    sheet: &Sheet,
    wired: WiredPart,
    package: &Package,
) -> Result<Vec<Net>> {
    let socket = Socket { sheet, wired, package };
    let chip = package.chip;
    if !chip.units.iter().any(|unit| socket.is_used(unit)) {
        return Ok(vec![Net::X; wired.output_bits().count()]);
    }
    let supply = socket.power(chip.supply, true)?;
    let ground = socket.power(chip.ground, false)?;
    let module = format!("chip{}", chip.number);
    Ok(g.inferred(&behaviour::name(wired.part, &module), &module, |g| {
        let has_power = g.and_not(supply, ground);
        let mut results = Vec::new();
        for unit in chip.units {
            let unknown = vec![Net::X; unit.outputs.len()];
            if !socket.is_used(unit) {
                results.extend(unknown);
                continue;
            }
            let inputs: Vec<Net> = unit.inputs.iter().map(|&number| socket.input(number)).collect();
            let outputs = chip.function.draw(g, &inputs);
            results.extend(operators::select(g, has_power, &outputs, &unknown));
        }
        results
    }))
}

impl Socket<'_> {
    fn is_used(&self, unit: &Unit) -> bool {
        let mut pins = unit.outputs.iter().filter_map(|&number| self.package.pin(number));
        pins.any(|pin| !self.sheet.is_bare(self.wired.part, pin))
    }

    fn input(&self, number: Number) -> Net {
        let nodes = &self.wired.pins[self.package.pin(number).expect("each input of a unit is a pin")];
        if self.sheet.floats(nodes[0]) && self.package.chip.function.takes_floating_for_zero() {
            return Net::ZERO;
        }
        self.sheet.nets(nodes)[0]
    }

    /// What is on a power pin, which should be at `level`. A rail is a constant, so that it costs no gate.
    fn power(&self, number: Number, level: bool) -> Result<Net> {
        let Some(pin) = self.package.pin(number) else { return Ok(Net::from(level)) };
        let WiredPart { part, pins } = self.wired;
        let node = pins[pin][0];
        match self.sheet.wired.constants.get(&node) {
            Some(&constant) if constant == level => Ok(Net::from(level)),
            None if !self.sheet.is_undriven(node) => Ok(self.sheet.nets(&pins[pin])[0]),
            _ => {
                let chip = self.package.chip.number;
                let circuit = &self.sheet.wired.canvas.name;
                let message = format!("the `{chip}` at {} in circuit `{circuit}` has no power", part.at);
                let rail = if level { "the supply" } else { "ground" };
                Err(Diagnostic::at(part.span, message)
                    .help(format!("wire its pin {number}, at {}, to {rail}", part.point(pin))))
            }
        }
    }
}

impl Function {
    /// As evolution's chips do. In Digital nothing floats.
    fn takes_floating_for_zero(self) -> bool {
        matches!(
            self,
            Self::Adder | Self::Alu | Self::Lookahead | Self::Comparator | Self::Selector { selects: 2.., .. }
        )
    }

    /// The outputs of one unit, of which it may have only the first few.
    fn draw(self, g: &mut Gates, inputs: &[Net]) -> Vec<Net> {
        match self {
            Self::Gate(kind) => vec![g.builder.gate(kind, inputs)],
            Self::Adder => {
                let width = inputs.len() / 2;
                let (mut sum, carry) =
                    operators::add(g, &inputs[..width], &inputs[width..2 * width], inputs[2 * width]);
                sum.push(carry);
                sum
            }
            Self::Alu => alu(g, inputs),
            Self::Lookahead => lookahead(g, inputs),
            Self::Comparator => comparator(g, inputs),
            Self::Decoder { selects, low_enables } => {
                let (select, enables) = inputs.split_at(selects);
                let (low, high) = enables.split_at(low_enables);
                let is_allowed = g.all(high);
                let is_barred = g.any(low);
                let is_enabled = g.and_not(is_allowed, is_barred);
                let lines = operator::decode(g, select);
                let chosen: Vec<Net> = lines.into_iter().map(|line| g.and(line, is_enabled)).collect();
                inverted(g, &chosen)
            }
            Self::Selector { selects, is_inverting } => {
                let (select, choices) = inputs[1..].split_at(selects);
                let choices: Vec<Vec<Net>> = choices.iter().map(|&choice| vec![choice]).collect();
                let chosen = operators::choose(g, select, &choices)[0];
                let strobed = g.and_not(chosen, inputs[0]);
                match (is_inverting, selects) {
                    (true, _) => vec![g.not(strobed)],
                    (false, 3) => vec![strobed, g.not(strobed)],
                    (false, _) => vec![strobed],
                }
            }
        }
    }
}

fn inverted(g: &mut Gates, nets: &[Net]) -> Vec<Net> {
    nets.iter().map(|&net| g.not(net)).collect()
}

/// The carry into each place, and last the one out of them all.
fn carries(g: &mut Gates, propagate: &[Net], generate: &[Net], carry_in: Net) -> Vec<Net> {
    let mut carries = vec![carry_in];
    for (place, (&propagates, &generates)) in propagate.iter().zip(generate).enumerate() {
        let passed = g.and(propagates, carries[place]);
        carries.push(g.or(generates, passed));
    }
    carries
}

/// The 74181. Read with active-low data, as its P and G are, each place makes a propagate and a generate out of A and
/// B as S says, and the carry pins are active high.
fn alu(g: &mut Gates, inputs: &[Net]) -> Vec<Net> {
    let select = &inputs[8..12];
    let carry_in = inputs[12];
    let is_logic = inputs[13];
    let mut propagate = Vec::new();
    let mut generate = Vec::new();
    for (&a, &b) in inputs[..4].iter().zip(&inputs[4..8]) {
        let upper = g.mux(b, select[3], select[2]);
        let stops = g.and(a, upper);
        propagate.push(g.not(stops));
        let lower = g.mux(b, select[0], select[1]);
        let is_barren = g.or(a, lower);
        generate.push(g.not(is_barren));
    }
    let chain = carries(g, &propagate, &generate, carry_in);
    let mut outputs = Vec::new();
    for place in 0..4 {
        let half = g.xor(propagate[place], generate[place]);
        let flips = g.and_not(chain[place], is_logic);
        let sum = g.xor(half, flips);
        outputs.push(g.not(sum));
    }
    let is_all_ones = g.all(&outputs);
    outputs.extend([chain[4], is_all_ones]);
    outputs.extend(group_signals(g, &propagate, &generate));
    outputs
}

/// The inverted propagate and generate of four places together.
fn group_signals(g: &mut Gates, propagate: &[Net], generate: &[Net]) -> Vec<Net> {
    let propagates = g.all(propagate);
    let generates = carries(g, propagate, generate, Net::ZERO)[4];
    inverted(g, &[propagates, generates])
}

/// The 74182.
fn lookahead(g: &mut Gates, inputs: &[Net]) -> Vec<Net> {
    let propagate = inverted(g, &inputs[..4]);
    let generate = inverted(g, &inputs[4..8]);
    let mut outputs = carries(g, &propagate[..3], &generate[..3], inputs[8])[1..].to_vec();
    outputs.extend(group_signals(g, &propagate, &generate));
    outputs
}

/// The 7485. Where the words are equal, it is greater unless the lower places are equal or less, and the other way about.
fn comparator(g: &mut Gates, inputs: &[Net]) -> Vec<Net> {
    let [greater, equal, less] = operator::compare(g, &inputs[..4], &inputs[4..8], false);
    let [was_greater, was_equal, was_less] = [inputs[8], inputs[9], inputs[10]];
    let is_open = g.and_not(equal, was_equal);
    let stays_greater = g.and_not(is_open, was_less);
    let stays_less = g.and_not(is_open, was_greater);
    vec![g.or(greater, stays_greater), g.and(equal, was_equal), g.or(less, stays_less)]
}
