//! The failing input, port by port.

use super::Page;
use super::html::{self, code};
use crate::netlist::{Netlist, Port};
use crate::number::{Bits, Trit};
use crate::verify::Verification;

/// Of the inputs, and of the outputs.
const ROWS: usize = 40;
/// Of a wider value, only a window of so many bits is shown.
const BITS: usize = 64;

pub(super) fn is_wrong(expected: Trit, actual: Trit) -> bool {
    expected != Trit::X && expected != actual
}

/// The `most` places to show of `width`, which hold the lowest wrong one and some below it.
pub(super) fn window(width: usize, most: usize, lowest_wrong: Option<usize>) -> std::ops::Range<usize> {
    let end = lowest_wrong.map_or(0, |place| place + most / 4).max(most).min(width);
    end.saturating_sub(most)..end
}

/// A cell of bits, in which those at the `wrong` places are marked.
fn value(port: Option<&Port>, bits: &Bits, wrong: &[usize]) -> String {
    let shown = window(bits.len(), BITS, wrong.first().copied());
    let bit = |at: usize| {
        if wrong.binary_search(&at).is_ok() { format!("<mark>{}</mark>", bits[at]) } else { bits[at].to_string() }
    };
    let mut html: String = shown.clone().rev().map(bit).collect();
    if shown.len() < bits.len() {
        html += &format!(" <span class=\"aside\">bits {} to {}</span>", shown.end - 1, shown.start);
    } else if let Some(number) = port.filter(|_| bits.len() > 1).and_then(|port| port.number(bits)) {
        html += &format!(" <span class=\"aside\">{number}</span>");
    }
    format!("<td>{html}</td>")
}

fn table(headings: &[&str], rows: &[String], all: usize, noun: &str) -> String {
    let headings: String = headings.iter().map(|heading| format!("<th>{heading}</th>")).collect();
    let more = html::more(all, rows.len(), noun);
    format!("<div><table class=\"ports\">\n<tr>{headings}</tr>\n{}</table>\n{more}</div>\n", rows.concat())
}

fn inputs(circuit: Option<&Netlist>, found: &Verification) -> String {
    let row = |(name, bits): (&str, &Bits)| {
        let port = circuit.and_then(|circuit| circuit.input(name).ok());
        format!("<tr><td>{}</td>{}</tr>\n", code(name), value(port, bits, &[]))
    };
    let rows: Vec<String> = found.counterexample().take(ROWS).map(row).collect();
    table(&["input", "value"], &rows, found.counterexample().count(), "input")
}

fn outputs(circuit: Option<&Netlist>, found: &Verification) -> String {
    let wrong_places = |expected: &Bits, actual: &Bits| -> Vec<usize> {
        (0..expected.len()).filter(|&at| is_wrong(expected[at], actual[at])).collect()
    };
    let mut outputs: Vec<_> = found.outputs().collect();
    if outputs.len() > ROWS {
        outputs.sort_by_cached_key(|(_, expected, actual)| wrong_places(expected, actual).is_empty());
    }
    let mut rows = Vec::new();
    for &(name, expected, actual) in outputs.iter().take(ROWS) {
        let port = circuit.and_then(|circuit| circuit.output(name).ok());
        let wrong = wrong_places(expected, actual);
        let cells = value(port, expected, &wrong) + &value(port, actual, &wrong);
        let (class, sign) = if wrong.is_empty() { ("right", "✓") } else { ("wrong", "✗") };
        rows.push(format!("<tr class=\"{class}\"><td>{}</td>{cells}<td>{sign}</td></tr>\n", code(name)));
    }
    table(&["output", "should be", "yours", ""], &rows, outputs.len(), "output")
}

impl Page<'_> {
    pub(super) fn failing_input(&self) -> String {
        let Some(found) = self.failure() else { return String::new() };
        let circuit = self.feedback.circuit;
        let sum = circuit.and_then(|circuit| super::columns::of(circuit, found)).unwrap_or_default();
        format!("<div class=\"beside\">\n{sum}{}{}</div>\n", inputs(circuit, found), outputs(circuit, found))
    }
}
