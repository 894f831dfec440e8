//! The gates that each kind of part stands for.

use super::build::Sheet;
use super::nodes::WiredPart;
use super::{BareInput, Demultiplexer, Enable, Fill, Gate, Kind, Operator, Part, Subcircuit, chips, operator};
use crate::arith::{Gates, operators};
use crate::diagnostic::Result;
use crate::netlist::{GateKind, NameOrigin, Net};

/// The part's label, or else `kind`, and then its position.
pub(super) fn name(part: &Part, kind: &str) -> String {
    let label = part.label.trim();
    format!("{}{}", if label.is_empty() { kind } else { label }, part.at)
}

/// Draws a part, and gives the bits of its outputs, pin after pin.
pub(super) fn results(g: &mut Gates, sheet: &Sheet, wired: WiredPart) -> Result<Vec<Net>> {
    let inputs = wired.inputs().iter().map(|nodes| sheet.nets(nodes)).collect();
    let placed = Placed { sheet, wired, inputs, width: wired.output_bits().count() };
    Ok(match &wired.part.kind {
        Kind::Input { .. } | Kind::Output | Kind::Lamp { .. } | Kind::Probe | Kind::Tunnel | Kind::Splitter(_) => {
            Vec::new()
        }
        Kind::Switches(_) | Kind::Contact | Kind::Display(_) | Kind::Pull(_) => Vec::new(),
        Kind::Constant(value) => (0..placed.width as u32).map(|bit| Net::from(is_set(*value, bit))).collect(),
        Kind::Gate(gate) => placed.gate(g, *gate),
        Kind::Extender(fill) => placed.extender(*fill),
        Kind::Multiplexer(enable) => placed.built_in(g, "multiplexer", |g| placed.multiplexer(g, *enable)),
        Kind::Arithmetic { subtracts: false } => placed.built_in(g, "adder", |g| placed.chain(g, operators::add)),
        Kind::Arithmetic { subtracts: true } => {
            placed.built_in(g, "subtractor", |g| placed.chain(g, operators::subtract))
        }
        Kind::Negator => placed.built_in(g, "negator", |g| operators::negate(g, &placed.inputs[0])),
        Kind::Demultiplexer(routing) => {
            let kind = if routing.has_data { "demultiplexer" } else { "decoder" };
            placed.built_in(g, kind, |g| placed.demultiplexer(g, *routing))
        }
        Kind::PriorityEncoder(enable) => placed.built_in(g, "encoder", |g| placed.priority_encoder(g, *enable)),
        Kind::Operator(operator) => placed.built_in(g, operator.name(), |g| placed.operator(g, *operator)),
        Kind::Chip(package) => chips::results(g, sheet, wired, package)?,
        Kind::Instance(subcircuit) => placed.instance(g, subcircuit)?,
    })
}

pub(super) fn is_set(value: u64, bit: u32) -> bool {
    value.unbounded_shr(bit) & 1 == 1
}

/// A part with the nets on its inputs.
struct Placed<'a> {
    sheet: &'a Sheet<'a>,
    wired: WiredPart<'a>,
    inputs: Vec<Vec<Net>>,
    /// Of all its outputs together.
    width: usize,
}

impl Placed<'_> {
    fn built_in(&self, g: &mut Gates, kind: &str, draw: impl FnOnce(&mut Gates) -> Vec<Net>) -> Vec<Net> {
        g.inferred(&name(self.wired.part, kind), kind, draw)
    }

    /// The net on a one-bit pin, unless it floats.
    fn control(&self, pin: usize) -> Option<Net> {
        if self.sheet.floats(self.wired.pins[pin][0]) { None } else { Some(self.inputs[pin][0]) }
    }

    fn extender(&self, fill: Fill) -> Vec<Net> {
        let narrow = &self.inputs[0];
        let fill = match fill {
            Fill::With(value) => Net::from(value),
            Fill::Sign => narrow[narrow.len() - 1],
            Fill::Input => self.inputs[1][0],
        };
        narrow.iter().copied().chain(std::iter::repeat(fill)).take(self.width).collect()
    }

    fn multiplexer(&self, g: &mut Gates, enable: Enable) -> Vec<Net> {
        let select = &self.inputs[0];
        let last_choice = 1 << select.len();
        let chosen = operators::choose(g, select, &self.inputs[1..=last_choice]);
        self.enabled(g, enable, last_choice + 1, chosen)
    }

    /// `results`, unless there is an enable on `pin` and it is 0.
    fn enabled(&self, g: &mut Gates, enable: Enable, pin: usize, results: Vec<Net>) -> Vec<Net> {
        let disabled = match enable {
            Enable::Absent => return results,
            Enable::ElseZero => vec![Net::ZERO; self.width],
            Enable::ElseFloating => self.released(),
        };
        match self.control(pin) {
            Some(enable) => operators::select(g, enable, &results, &disabled),
            None => results,
        }
    }

    /// What its outputs carry while they float.
    fn released(&self) -> Vec<Net> {
        self.sheet.released(&self.wired.output_bits().collect::<Vec<_>>())
    }

    fn demultiplexer(&self, g: &mut Gates, routing: Demultiplexer) -> Vec<Net> {
        let data = if routing.has_data { &self.inputs[1][..] } else { &[Net::ONE] };
        let idle = match routing.idle {
            Some(value) => (0..self.width).map(|bit| Net::from(is_set(value, (bit % data.len()) as u32))).collect(),
            None => self.released(),
        };
        let mut results = Vec::new();
        for (line, idle) in operator::decode(g, &self.inputs[0]).into_iter().zip(idle.chunks(data.len())) {
            results.extend(operators::select(g, line, data, idle));
        }
        self.enabled(g, routing.enable, self.inputs.len() - 1, results)
    }

    fn priority_encoder(&self, g: &mut Gates, enable: Enable) -> Vec<Net> {
        let width = self.wired.pins[self.inputs.len()].len();
        let count = 1 << width;
        let requests: Vec<Net> = (0..count).map(|pin| self.control(pin).unwrap_or(Net::ZERO)).collect();
        let zeros = vec![Net::ZERO; width];
        let floating = self.released()[..width].to_vec();
        let mut number = if enable == Enable::Absent { zeros.clone() } else { floating.clone() };
        for (index, &request) in requests.iter().enumerate() {
            let spelt: Vec<Net> = (0..width).map(|bit| Net::from(index >> bit & 1 == 1)).collect();
            number = operators::select(g, request, &spelt, &number);
        }
        let has_request = g.any(&requests);
        let disabled = match enable {
            Enable::Absent => return [number, vec![has_request]].concat(),
            Enable::ElseZero => zeros,
            Enable::ElseFloating => floating,
        };
        let is_enabled = self.control(count).unwrap_or(Net::ONE);
        let mut results = operators::select(g, is_enabled, &number, &disabled);
        results.extend([g.and(is_enabled, has_request), g.and_not(is_enabled, has_request)]);
        results
    }

    fn operator(&self, g: &mut Gates, operator: Operator) -> Vec<Net> {
        // A multiplier's carry and a divider's high half are 0 if the whole of them floats.
        let carry = self.wired.inputs().get(2);
        let has_no_carry = carry.is_none_or(|nodes| nodes.iter().all(|&node| self.sheet.floats(node)));
        operator.draw(g, if has_no_carry { &self.inputs[..2] } else { &self.inputs }, self.width)
    }

    fn chain(&self, g: &mut Gates, work: operators::Chain) -> Vec<Net> {
        let carry_in = self.control(2).unwrap_or(Net::ZERO);
        let (mut bits, carry_out) = work(g, &self.inputs[0], &self.inputs[1], carry_in);
        bits.push(carry_out);
        bits
    }

    fn instance(&self, g: &mut Gates, subcircuit: &Subcircuit) -> Result<Vec<Net>> {
        let mut nets = self.inputs.concat();
        let mut floating = vec![false; nets.len()];
        for (bit, &node) in self.wired.inputs().iter().flatten().enumerate() {
            if self.sheet.floats(node) {
                match subcircuit.pulls[bit] {
                    Some(value) => nets[bit] = Net::from(value),
                    None => floating[bit] = true,
                }
            }
        }
        let module = subcircuit.module(floating)?;
        Ok(g.builder.instantiate(&name(self.wired.part, module.module_name()), &module, nets))
    }

    fn gate(&self, g: &mut Gates, gate: Gate) -> Vec<Net> {
        let part = self.wired.part;
        let rule = self.sheet.wired.canvas.rules.bare_input;
        let (bare, used): (Vec<usize>, Vec<usize>) =
            (0..self.inputs.len()).partition(|&pin| rule != BareInput::Undriven && self.sheet.is_bare(part, pin));
        if used.is_empty() {
            // A gate that was dropped on the canvas and never wired is no fault, unless its output is used.
            return vec![Net::X; self.width];
        }
        let name = name(part, "");
        let operands: Vec<Vec<Net>> = used.iter().map(|&pin| self.operand(g, &name, gate, pin)).collect();
        let mut results = Vec::new();
        for bit in 0..self.width {
            let inputs: Vec<Net> = operands.iter().map(|operand| operand[bit]).collect();
            results.push(if gate.exactly_one && inputs.len() > 2 {
                g.inferred(&name, "exactly_one", |g| exactly_one(g, &inputs, gate.kind))
            } else {
                g.builder.named_gate(&name, gate.kind, &inputs)
            });
        }
        match bare.first() {
            Some(&pin) if rule == BareInput::Error => self.spoiled(g, &results, pin),
            _ => results,
        }
    }

    /// What a gate reads at a pin, behind any inverting bubble.
    fn operand(&self, g: &mut Gates, name: &str, gate: Gate, pin: usize) -> Vec<Net> {
        if !is_set(gate.negated, pin as u32) {
            return self.inputs[pin].clone();
        }
        let inverted: Vec<Net> =
            self.inputs[pin].iter().map(|&net| g.builder.named_gate(name, GateKind::Not, &[net])).collect();
        g.builder.label_from(NameOrigin::Bubble, &format!("bubble{}", self.wired.part.point(pin)), &inverted);
        inverted
    }

    /// `results` made x by the undriven net of a bare pin, so that the warning about that net names the cause.
    fn spoiled(&self, g: &mut Gates, results: &[Net], bare_pin: usize) -> Vec<Net> {
        g.builder.label_from(NameOrigin::Part, &name(self.wired.part, "gate"), results);
        self.built_in(g, "open_input", |g| {
            results.iter().zip(&self.inputs[bare_pin]).map(|(&result, &undriven)| g.xor(result, undriven)).collect()
        })
    }
}

/// Whether exactly one input is 1; for XNOR, the opposite.
fn exactly_one(g: &mut Gates, inputs: &[Net], kind: GateKind) -> Net {
    let mut any = Net::ZERO;
    let mut several = Net::ZERO;
    for &input in inputs {
        let another = g.and(any, input);
        any = g.or(any, input);
        several = g.or(several, another);
    }
    let one = g.and_not(any, several);
    if kind == GateKind::Xnor { g.not(one) } else { one }
}
