//! What the page shows of a port.

use std::collections::HashMap;

use serde::Serialize;

use crate::netlist::{Naming, Netlist, Port, PortRole, Side};
use crate::number::{Bits, Trit};

/// Values by port name, as typed.
pub(super) type Texts = HashMap<String, String>;

/// A port of one bit that the page shows in a way of its own.
#[derive(Clone, Copy, Serialize)]
#[serde(tag = "is", rename_all = "lowercase")]
enum Role {
    /// It chooses between adding and subtracting.
    Operation {
        subtracts_on: char,
    },
    Overflow {
        raised_on: char,
    },
}

impl Role {
    fn of(port: &Port, side: Side) -> Option<Role> {
        let naming = Naming::of(port.name(), side).filter(|_| port.width() == 1)?;
        let [active, idle] = if naming.is_active_low { ['0', '1'] } else { ['1', '0'] };
        match naming.role {
            PortRole::Subtract => Some(Role::Operation { subtracts_on: active }),
            PortRole::Add => Some(Role::Operation { subtracts_on: idle }),
            PortRole::Overflow | PortRole::Underflow => Some(Role::Overflow { raised_on: active }),
            _ => None,
        }
    }
}

#[derive(Serialize)]
pub(super) struct Value {
    name: String,
    pub bits: Bits,
    decimal: String,
    /// Why what was typed for an input was not taken.
    problem: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    role: Option<Role>,
}

impl Value {
    pub fn of(port: &Port, side: Side, bits: Bits) -> Value {
        let decimal = port.number(&bits).unwrap_or_else(|| bits.to_string());
        Value { name: port.name().into(), bits, decimal, problem: None, role: Role::of(port, side) }
    }

    /// What was typed for an input, or `fallback` where that is missing or will not do.
    fn typed(port: &Port, texts: &Texts, fallback: Bits) -> Value {
        match texts.get(port.name()).map(|text| port.parse(text.trim())) {
            Some(Ok(bits)) => Value::of(port, Side::Input, bits),
            Some(Err(error)) => Value { problem: Some(error.to_string()), ..Value::of(port, Side::Input, fallback) },
            None => Value::of(port, Side::Input, fallback),
        }
    }
}

/// The inputs on either side of the change that the page replays.
pub(super) struct Step {
    pub before: Vec<Value>,
    pub after: Vec<Value>,
}

impl Step {
    pub fn new(netlist: &Netlist, before: &Texts, after: &Texts) -> Step {
        // The page opens on a sum with some carries in it.
        let opening: &[&str] = if after.is_empty() { &["3", "1"] } else { &[] };
        let mut step = Step { before: Vec::new(), after: Vec::new() };
        for (index, port) in netlist.inputs().enumerate() {
            let old = Value::typed(port, before, std::iter::repeat_n(Trit::Zero, port.width()).collect());
            let first = opening.get(index).and_then(|text| port.parse(text).ok());
            step.after.push(Value::typed(port, after, first.unwrap_or_else(|| old.bits.clone())));
            step.before.push(old);
        }
        step
    }
}
