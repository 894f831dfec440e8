//! What `verify` found, in words.

use std::io;

use super::output::{BAD, Format, GOOD, Out};
use crate::diagnostic::words;
use crate::netlist::{Netlist, Port};
use crate::number::{Bits, Trit};
use crate::report::Sheet;
use crate::report::escape::plain;
use crate::verify::{Verdict, Verification};

/// Six significant digits, and all of a whole number.
pub(super) fn number(value: f64) -> String {
    match value {
        _ if value.fract() == 0.0 && value < 1e15 => format!("{value}"),
        1e-4..1e15 => format!("{:.*}", (5 - value.log10().floor() as i32).max(1) as usize, value)
            .trim_end_matches('0')
            .trim_end_matches('.')
            .into(),
        _ => format!("{value:.5e}"),
    }
}

pub(super) fn interval([low, high]: [f64; 2]) -> String {
    format!("{} to {}", number(low), number(high))
}

fn place(file: &Option<String>, line: Option<usize>) -> String {
    file.as_ref().zip(line).map(|(file, line)| format!("{file}:{line}")).unwrap_or_default()
}

fn is_wrong(expected: Trit, actual: Trit) -> bool {
    expected != Trit::X && expected != actual
}

/// One line for a row of a table.
pub(super) fn summary(found: &Verification) -> String {
    match found.verdict {
        Verdict::Proved => format!("by {}", found.tried.last().unwrap_or(&"")),
        Verdict::Unknown if found.tried.is_empty() => "no proof could be begun in time".into(),
        Verdict::Unknown => format!("tried {}", found.tried.join(", ")),
        Verdict::Refuted => {
            let inputs: Vec<String> = found.counterexample().map(|(name, bits)| format!("{name}={bits}")).collect();
            let wrong = found
                .outputs()
                .filter(|(_, expected, actual)| expected.iter().zip(actual.iter()).any(|(&e, &a)| is_wrong(e, a)));
            let wrong: Vec<String> =
                wrong.map(|(name, expected, actual)| format!("{name}={actual}, not {expected}")).collect();
            let lead = match (&found.repair, found.suspects.first()) {
                (Some(repair), _) => format!("; repair {} {}", place(&repair.file, repair.line), repair.description),
                (None, Some(suspect)) => {
                    format!("; suspect {} {}", place(&suspect.file, suspect.line), suspect.description)
                }
                (None, None) => String::new(),
            };
            format!("{} gives {}{lead}", inputs.join(" "), wrong.join(" and "))
        }
    }
}

/// For a circuit that no method got to.
pub(super) fn print_cut_short(name: &str, why: &str, out: &mut Out) -> io::Result<()> {
    out.line(format!("{}: {}: {}", plain(name), out.paint(BAD, "unknown"), plain(why)))
}

pub(super) fn print(
    name: &str,
    netlist: &Netlist,
    found: &Verification,
    reproduce: Option<&str>,
    out: &mut Out,
) -> io::Result<()> {
    if let Some(meaning) = found.inferred {
        out.line(format!("Taking `{}` to be {meaning}:", plain(netlist.name())))?;
        super::explain::print_reading(found, out)?;
        out.line("")?;
    } else if !found.pairing.is_empty() {
        out.line("Pairing the circuit's ports by role:")?;
        found.pairing.iter().try_for_each(|entry| out.line(format!("  {}", plain(entry))))?;
        out.line("")?;
    }
    let verdict = match found.verdict {
        Verdict::Proved => format!("{}, {}", out.paint(GOOD, "proved"), summary(found)),
        Verdict::Refuted => out.paint(BAD, "refuted"),
        Verdict::Unknown => format!("{}: time or memory ran out; {}", out.paint(BAD, "unknown"), summary(found)),
    };
    out.line(format!("{}: {verdict}", plain(name)))?;
    if found.inferred.is_none() {
        found.notes.iter().try_for_each(|note| out.line(plain(note)))?;
    }
    if !found.unchecked.is_empty() {
        out.line(plain(&format!("Not checked: {}", words::list(&found.unchecked))))?;
    }
    if let Some(reproduce) = reproduce {
        out.line("")?;
        counterexample(netlist, found).print(Format::Text, out)?;
        if !found.undriven.is_empty() {
            out.line(plain(&format!("An output is x because nothing drives {}.", words::list(&found.undriven))))?;
        }
        out.line(format!("\nTo see it: {}", plain(reproduce)))?;
    }
    if let Some(metrics) = &found.metrics {
        let mut sheet = Sheet::default();
        for (name, figure) in metrics.figures() {
            let bounds = if name == "worst_case_error" { "between" } else { "95% interval" };
            let how = figure.interval.map_or_else(
                || format!("exact, by {}", metrics.method),
                |ends| format!("sampled; {bounds} {}", interval(ends)),
            );
            sheet.row([name.replace('_', " "), number(figure.value), how]);
        }
        out.line("")?;
        sheet.print(Format::Text, out)?;
    } else if !found.suspects.is_empty() {
        let mut sheet = Sheet::new(["suspect", "place", "instance", "explains"]);
        for suspect in found.suspects.iter().take(5) {
            let others = if suspect.copies > 1 { format!(" (1 of {})", suspect.copies) } else { String::new() };
            let instance = format!("{}{others}", suspect.instance).trim_start().into();
            sheet.row([
                suspect.description.clone(),
                place(&suspect.file, suspect.line),
                instance,
                format!("{:.0}%", (100.0 * suspect.explains).floor()),
            ]);
        }
        out.line("")?;
        sheet.without_empty_columns().print(Format::Text, out)?;
    }
    super::repair::print(found, out)
}

/// The inputs, then each output as expected, and below it as it is if that differs, with the wrong bits marked.
fn counterexample(netlist: &Netlist, found: &Verification) -> Sheet {
    let decimal = |port: Option<&Port>, bits: &Bits| {
        port.and_then(|port| port.number(bits)).filter(|_| bits.len() > 1).unwrap_or_default()
    };
    let mut sheet = Sheet::default();
    for (name, bits) in found.counterexample() {
        sheet.row([name, "input", &bits.to_string(), &decimal(netlist.input(name).ok(), bits)]);
    }
    for (name, expected, actual) in found.outputs() {
        let port = netlist.output(name).ok();
        let marks: String =
            expected.iter().zip(actual.iter()).rev().map(|(&e, &a)| if is_wrong(e, a) { '^' } else { ' ' }).collect();
        if marks.contains('^') {
            sheet.row([name, "expected", &expected.to_string(), &decimal(port, expected)]);
            sheet.row(["", "actual", &actual.to_string(), &decimal(port, actual)]);
            sheet.row(["", "", &marks, ""]);
        } else {
            sheet.row([name, "right", &actual.to_string(), &decimal(port, actual)]);
        }
    }
    sheet
}
