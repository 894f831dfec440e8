//! The expressions of Digital's test cases, which compute as Java's 64-bit integers do.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::super::canvas::probe_name;
use crate::diagnostic::words;
use crate::limits::Deadline;
use crate::netlist::Netlist;
use crate::number::{Random, Trit};
use crate::sim::Simulator;

/// Statements and operators in all, since a loop may never end.
const STEPS: u64 = 300_000_000;
/// How many of them pass between two looks at the clock.
const STEPS_PER_LOOK: u64 = 1 << 16;

/// An expression in postfix order, so that a long sum needs no recursion.
pub(super) type Formula<'a> = Vec<Step<'a>>;

pub(super) enum Step<'a> {
    Number(i64),
    Variable(&'a str),
    Unary(Unary),
    Binary(Binary),
    /// Takes a condition. Only the chosen side is evaluated, so the other may divide by zero.
    Choose {
        then: Formula<'a>,
        otherwise: Formula<'a>,
    },
    /// Takes a width and a value.
    SignExtend,
    /// Takes a bound.
    Random,
}

#[derive(Clone, Copy)]
pub(super) enum Unary {
    Negate,
    Invert,
    Not,
}

impl Unary {
    pub fn spelt(mark: &str) -> Option<Unary> {
        match mark {
            "-" => Some(Self::Negate),
            "~" => Some(Self::Invert),
            "!" => Some(Self::Not),
            _ => None,
        }
    }

    fn apply(self, a: i64) -> i64 {
        match self {
            Self::Negate => a.wrapping_neg(),
            Self::Invert => !a,
            Self::Not => (a == 0).into(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Binary {
    Or,
    Xor,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Binary {
    pub fn spelt(mark: &str) -> Option<Binary> {
        Some(match mark {
            "|" => Self::Or,
            "^" => Self::Xor,
            "&" => Self::And,
            "=" => Self::Equal,
            "!=" => Self::Unequal,
            "<" => Self::Less,
            "<=" => Self::AtMost,
            ">" => Self::Greater,
            ">=" => Self::AtLeast,
            "<<" => Self::ShiftLeft,
            ">>" => Self::ShiftRight,
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "%" => Self::Remainder,
            _ => return None,
        })
    }

    /// Higher binds tighter.
    pub fn binding(self) -> u8 {
        match self {
            Self::Or => 0,
            Self::Xor => 1,
            Self::And => 2,
            Self::Equal | Self::Unequal => 3,
            Self::Less | Self::AtMost | Self::Greater | Self::AtLeast => 4,
            Self::ShiftLeft | Self::ShiftRight => 5,
            Self::Add | Self::Subtract => 6,
            Self::Multiply | Self::Divide | Self::Remainder => 7,
        }
    }

    fn apply(self, a: i64, b: i64) -> Result<i64, String> {
        Ok(match self {
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::And => a & b,
            Self::Equal => (a == b).into(),
            Self::Unequal => (a != b).into(),
            Self::Less => (a < b).into(),
            Self::AtMost => (a <= b).into(),
            Self::Greater => (a > b).into(),
            Self::AtLeast => (a >= b).into(),
            Self::ShiftLeft => a.wrapping_shl(b as u32),
            Self::ShiftRight => a.wrapping_shr(b as u32),
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide if b == 0 => return Err("`/` divides by zero".into()),
            Self::Divide => a.wrapping_div(b),
            Self::Remainder if b == 0 => return Err("`%` divides by zero".into()),
            Self::Remainder => a.wrapping_rem(b),
        })
    }
}

fn sign_extend(width: i64, value: i64) -> Result<i64, String> {
    match width {
        0 => Ok(value >> 63),
        1..=64 => Ok(value << (64 - width) >> (64 - width)),
        _ => Err(format!("`signExt` takes a width up to 64, not {width}")),
    }
}

/// The state of one running test case.
pub(super) struct Evaluator<'a> {
    netlist: &'a Netlist,
    /// The inputs of the last row.
    inputs: Vec<Trit>,
    /// It starts when an output is first read.
    simulator: Option<Simulator<'a>>,
    /// The variables of the test case, then those of each running `loop`. A `while` has none of its own.
    scopes: Vec<HashMap<&'a str, i64>>,
    random: Random,
    steps_left: u64,
}

impl<'a> Evaluator<'a> {
    /// With the `inputs` that the circuit has before the first row.
    pub fn new(netlist: &'a Netlist, inputs: Vec<Trit>) -> Evaluator<'a> {
        let scopes = vec![HashMap::default()];
        Evaluator { netlist, inputs, simulator: None, scopes, random: Random::new(0), steps_left: STEPS }
    }

    /// Notes that a row has been run.
    pub fn apply(&mut self, inputs: &[Trit]) {
        self.inputs.copy_from_slice(inputs);
        // A loop may remember a row after which nothing was read. If it never settles, the row itself fails.
        if !self.netlist.loops.is_empty() && self.settled().is_err() {
            self.simulator = None;
        }
    }

    fn settled(&mut self) -> Result<&Simulator<'a>, String> {
        let simulator = self.simulator.get_or_insert_with(|| Simulator::new(self.netlist));
        simulator.set_all(&self.inputs);
        simulator.settle().map_err(|error| error.message().to_owned())?;
        Ok(simulator)
    }

    pub fn enter_loop(&mut self) {
        self.scopes.push(HashMap::default());
    }

    pub fn leave_loop(&mut self) {
        self.scopes.pop();
    }

    /// Sets a variable of the innermost loop, which hides an outer one of that name and leaves it as it was.
    pub fn set(&mut self, name: &'a str, value: i64) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.insert(name, value);
        }
    }

    pub fn reset_random(&mut self) {
        self.random = Random::new(0);
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), String> {
        let endless = || format!("the test has not ended after {} steps", words::grouped(STEPS));
        let before = self.steps_left;
        self.steps_left = before.checked_sub(steps as u64).ok_or_else(endless)?;
        // A loop with no row in it never comes back to whoever watches the time.
        if before / STEPS_PER_LOOK != self.steps_left / STEPS_PER_LOOK {
            Deadline::current().check().map_err(|error| error.to_string())?;
        }
        Ok(())
    }

    /// A variable, or else what an output or a probe shows after the last row.
    fn variable(&mut self, name: &str) -> Result<i64, String> {
        if let Some(&value) = self.scopes.iter().rev().find_map(|scope| scope.get(name)) {
            return Ok(value);
        }
        let netlist = self.netlist;
        let shown = words::clip(name);
        let output = netlist.output(name).ok().map(|port| port.nets());
        let nets = output.or_else(|| netlist.find(&probe_name(name)));
        let nets = nets.ok_or_else(|| format!("there is no variable `{shown}`"))?;
        let simulator = self.settled()?;
        let mut value = 0;
        for &net in nets.iter().rev() {
            match simulator.value(net) {
                Trit::X => return Err(format!("`{shown}` is x here, so it cannot be read as a number")),
                bit => value = value << 1 | i64::from(bit == Trit::One),
            }
        }
        Ok(value)
    }

    pub fn value(&mut self, formula: &Formula) -> Result<i64, String> {
        self.spend(formula.len())?;
        let mut stack: SmallVec<[i64; 8]> = SmallVec::new();
        for step in formula {
            // The parser puts each step's operands before it.
            let mut operand = || stack.pop().unwrap_or_default();
            let value = match step {
                Step::Number(number) => *number,
                Step::Variable(name) => self.variable(name)?,
                Step::Unary(operator) => operator.apply(operand()),
                Step::Binary(operator) => {
                    let right = operand();
                    operator.apply(operand(), right)?
                }
                Step::Choose { then, otherwise } => self.value(if operand() != 0 { then } else { otherwise })?,
                Step::SignExtend => {
                    let value = operand();
                    sign_extend(operand(), value)?
                }
                // The bound is unsigned, so `random(1 << 63)` gives 63 bits.
                Step::Random => match operand() {
                    0 => return Err("`random` needs a bound other than 0".into()),
                    bound => self.random.below(bound as usize) as i64,
                },
            };
            stack.push(value);
        }
        Ok(stack[0])
    }
}
