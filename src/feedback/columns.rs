//! The failing sum in columns, as it is worked on paper.
//!
//! The result is the circuit's own. The carries are those that the right result needs, and are shown only where
//! working them out does give that result.

use foldhash::HashMap;

use super::html::{aside, code};
use super::ports::{is_wrong, window};
use crate::analysis::calc::{Ports, Word};
use crate::netlist::{Netlist, Port};
use crate::number::{Bits, Encoding, Trit};
use crate::verify::Verification;

/// Of a wider sum, only a window of so many columns is shown.
const PLACES: usize = 33;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Add,
    Subtract,
}

struct Operand {
    name: String,
    bits: Bits,
}

/// The failing input and its outputs, sorted by what they are for.
struct Sum {
    operands: [Operand; 2],
    encoding: Encoding,
    /// The one that names point to.
    operation: Operation,
    /// A carry or a borrow into the lowest place.
    carry_in: Option<Operand>,
    result_name: String,
    expected: Vec<Trit>,
    actual: Vec<Trit>,
    carry_out: Option<CarryOut>,
}

struct CarryOut {
    name: String,
    expected: Trit,
    actual: Trit,
}

/// A way to the right result.
struct Method {
    operation: Operation,
    /// Into each place, and out of the last.
    carries: Vec<bool>,
}

impl Sum {
    fn of(circuit: &Netlist, found: &Verification) -> Option<Sum> {
        let ports = Ports::of(circuit)?;
        let inputs: HashMap<&str, &Bits> = found.counterexample().collect();
        let outputs: HashMap<&str, [&Bits; 2]> =
            found.outputs().map(|(name, expected, actual)| (name, [expected, actual])).collect();
        let input = |name: &str, ports: &[&Port]| {
            let parts: Option<Vec<&[Trit]>> = ports.iter().map(|port| Some(&inputs.get(port.name())?[..])).collect();
            Some(Operand { name: name.into(), bits: parts?.concat()[..].into() })
        };
        let mut expected = Vec::new();
        let mut actual = Vec::new();
        for port in &ports.result.ports {
            let [wanted, got] = outputs.get(port.name())?;
            expected.extend(wanted.iter());
            actual.extend(got.iter());
        }
        let carry_out = ports.carry_out.map(|flag| flag.port.name()).filter(|&name| name != ports.result.name);
        let carry_out = carry_out.and_then(|name| {
            let [expected, actual] = outputs.get(name)?;
            Some(CarryOut { name: name.into(), expected: expected[0], actual: actual[0] })
        });
        let subtracts = ports.subtracts(|control| inputs.get(control.name()).map_or(Trit::X, |bits| bits[0]));
        let [first, second] = ports.operands.each_ref().map(|Word { name, ports }| input(name, ports));
        Some(Sum {
            operands: [first?, second?],
            encoding: ports.result.ports[0].encoding().unwrap_or(Encoding::Unsigned),
            operation: if subtracts == Some(true) { Operation::Subtract } else { Operation::Add },
            carry_in: ports.carry_in.and_then(|flag| input(flag.port.name(), &[flag.port])),
            result_name: ports.result.name.into(),
            expected,
            actual,
            carry_out,
        })
    }

    fn width(&self) -> usize {
        self.operands[0].bits.len()
    }

    /// The carries of `operation`, if it gives the expected result.
    fn method(&self, operation: Operation) -> Option<Method> {
        let [first, second] = &self.operands;
        let mut carry = self.carry_in.as_ref().is_some_and(|carry| carry.bits[0] == Trit::One);
        let mut carries = vec![carry];
        let mut result = Vec::new();
        for (a, b) in first.bits.iter().zip(second.bits.iter()) {
            let [a, b] = [a.known()?, b.known()?];
            result.push(a ^ b ^ carry);
            let a = a != (operation == Operation::Subtract);
            carry = (a && b) || (carry && (a || b));
            carries.push(carry);
        }
        let agrees = |(&expected, bit): (&Trit, bool)| !is_wrong(expected, bit.into());
        self.expected.iter().zip(result).all(agrees).then_some(Method { operation, carries })
    }

    /// Makes the carry-out the top place of the result, where the method ends in just that bit.
    fn with_carry_out(mut self, method: &Method) -> Sum {
        let fits = |carry: &mut CarryOut| carry.expected == method.carries[method.carries.len() - 1].into();
        if self.expected.len() == self.width()
            && method.operation == Operation::Add
            && self.encoding == Encoding::Unsigned
            && let Some(carry) = self.carry_out.take_if(fits)
        {
            self.result_name = format!("{}, {}", carry.name, self.result_name);
            self.expected.push(carry.expected);
            self.actual.push(carry.actual);
        }
        self
    }
}

/// The table's columns.
struct Grid {
    places: std::ops::Range<usize>,
    wrong: Vec<bool>,
    /// None if only a window is shown.
    encoding: Option<Encoding>,
}

impl Grid {
    fn row(&self, class: &str, label: &str, sign: &str, cell: impl Fn(usize) -> String, note: &str) -> String {
        let cell = |place: usize| {
            let mark = if self.wrong.get(place) == Some(&true) { " class=\"off\"" } else { "" };
            format!("<td{mark}>{}</td>", cell(place))
        };
        let cells: String = self.places.clone().rev().map(cell).collect();
        format!("<tr class=\"{class}\"><th>{label}</th><td>{sign}</td>{cells}<td class=\"number\">{note}</td></tr>\n")
    }

    fn number(&self, class: &str, label: &str, sign: &str, bits: &[Trit]) -> String {
        let value = self.encoding.and_then(|encoding| encoding.decimal(bits)).unwrap_or_default();
        self.row(class, label, sign, |place| bits.get(place).map(Trit::to_string).unwrap_or_default(), &value)
    }
}

/// Nothing unless the circuit has operands, and their plain sum or difference is what was expected of it.
pub(super) fn of(circuit: &Netlist, found: &Verification) -> Option<String> {
    let sum = Sum::of(circuit, found)?;
    let other = if sum.operation == Operation::Add { Operation::Subtract } else { Operation::Add };
    let method = sum.method(sum.operation).or_else(|| sum.method(other))?;
    let sum = sum.with_carry_out(&method);

    let wrong: Vec<bool> =
        sum.expected.iter().zip(&sum.actual).map(|(&expected, &actual)| is_wrong(expected, actual)).collect();
    let all = sum.expected.len();
    let places = window(all, PLACES, wrong.iter().position(|&is_wrong| is_wrong));
    let is_whole = places.len() == all;
    let grid = Grid { places, wrong, encoding: is_whole.then_some(sum.encoding) };
    let (sign, carries) = match method.operation {
        Operation::Add => ("+", "carries"),
        Operation::Subtract => ("−", "borrows"),
    };

    let mut rows = grid.row("places", "bit", "", |place| place.to_string(), "");
    if method.carries[1..].iter().take(all - 1).any(|&carry| carry) {
        let carry = |place: usize| if place > 0 && method.carries.get(place) == Some(&true) { "1" } else { "" }.into();
        rows += &grid.row("carries", carries, "", carry, "");
    }
    let [first, second] = &sum.operands;
    rows += &grid.number("", &code(&first.name), "", &first.bits);
    rows += &grid.number("", &code(&second.name), sign, &second.bits);
    if let Some(Operand { name, bits }) = &sum.carry_in {
        let value = if is_whole { bits.to_string() } else { String::new() };
        rows +=
            &grid.row("", &code(name), sign, |place| if place == 0 { bits.to_string() } else { String::new() }, &value);
    }
    rows += &grid.number("expected", "should be", "", &sum.expected);
    rows += &grid.number("actual", &format!("your {}", code(&sum.result_name)), "", &sum.actual);
    let remark =
        if is_whole { String::new() } else { aside(format!("These are {} of its {all} columns.", grid.places.len())) };
    Some(format!("<div><table class=\"sum\">\n{rows}</table>\n{remark}</div>\n"))
}
