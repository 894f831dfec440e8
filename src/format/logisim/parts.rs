//! Logisim's built-in parts: what each does and where its pins lie. A part stands at its output.

use super::super::canvas::{Fill, Kind, Pin, Point, turned};
use super::attributes::Attributes;
use crate::diagnostic::{Result, words};
use crate::netlist::GateKind;

type Shape = (Kind, Vec<Pin>);

/// What only shows or says something.
pub(super) fn is_decoration(name: &str) -> bool {
    matches!(name, "Text" | "Probe" | "7-Segment Display" | "Hex Digit Display" | "NoConnect" | "Image")
}

/// A point so far behind a part and so far across. Across is down or right whichever way the part faces.
fn behind(facing: i32, back: i32, across: i32) -> Point {
    [(-back, across), (across, back), (back, across), (across, -back)][facing as usize]
}

/// The part, or else what to call it in a refusal.
pub(super) fn built_in(name: &str, attributes: Attributes) -> Result<Result<Shape, String>> {
    let (width, here) = (attributes.width("width", 1)?, (0, 0));
    if attributes.text("out").is_some_and(|out| out != "01") {
        return Ok(Err(format!("the tri-state output of the `{}`", words::clip(name))));
    }
    Ok(Ok(match name {
        "Pin" if attributes.is("output", "true") || attributes.is("type", "output") => {
            (Kind::Output, vec![Pin::input(here, width)])
        }
        "Pin" => {
            let pull =
                attributes.text("pull").or(attributes.text("behavior")).map(|pull| pull.trim_start_matches("pull"));
            (
                Kind::Input(pull.filter(|pull| matches!(*pull, "up" | "down")).map(|pull| pull == "up")),
                vec![Pin::output(here, width)],
            )
        }
        "LED" => (Kind::Lamp, vec![Pin::input(here, 1)]),
        "Tunnel" => (Kind::Tunnel, vec![Pin::input(here, width)]),
        "Power" | "Ground" => {
            (Kind::Constant(if name == "Power" { u64::MAX } else { 0 }), vec![Pin::output(here, width)])
        }
        "Constant" => {
            let text = attributes.text("value").unwrap_or("1");
            let value = text.strip_prefix("0x").map_or_else(
                || text.parse::<i64>().map(|value| value as u64),
                |digits| u64::from_str_radix(digits, 16),
            );
            let value =
                value.map_err(|_| attributes.element.fault(format!("`{}` is not a number", words::clip(text))))?;
            (Kind::Constant(value), vec![Pin::output(here, width)])
        }
        "Splitter" => splitter(attributes)?,
        "Multiplexer" => multiplexer(attributes, width)?,
        "Bit Extender" => {
            let fills =
                [("zero", Fill::With(false)), ("one", Fill::With(true)), ("input", Fill::Input), ("sign", Fill::Sign)];
            let default = if attributes.version.is_evolution() && attributes.text("type").is_none() { 3 } else { 0 };
            let fill = fills[default.max(attributes.choice("type", &fills.map(|(name, _)| name))?)].1;
            let filler = matches!(fill, Fill::Input).then_some(Pin::input((-20, -20), 1));
            let ends = [
                Pin::input((-40, 0), attributes.width("in_width", 8)?),
                Pin::output(here, attributes.width("out_width", 16)?),
            ];
            (Kind::Extender(fill), [ends[0]].into_iter().chain(filler).chain([ends[1]]).collect())
        }
        "Adder" | "Subtractor" => {
            let width = attributes.width("width", 8)?;
            let inputs = [Pin::input((-40, -10), width), Pin::input((-40, 10), width), Pin::input((-20, -20), 1)];
            (
                Kind::Arithmetic { subtracts: name == "Subtractor" },
                [&inputs[..], &[Pin::output(here, width), Pin::output((-20, 20), 1)]].concat(),
            )
        }
        "Negator" => (
            Kind::Negator,
            vec![Pin::input((-40, 0), attributes.width("width", 8)?), Pin::output(here, attributes.width("width", 8)?)],
        ),
        "NOT Gate" | "Buffer" => {
            let (kind, length) = if name == "Buffer" {
                (GateKind::Buf, 20)
            } else {
                (GateKind::Not, attributes.number("size", 30, 10..=100)?)
            };
            (
                Kind::Gate { kind, negated: 0, exactly_one: false },
                vec![Pin::input(behind(attributes.facing()?, length, 0), width), Pin::output(here, width)],
            )
        }
        "Odd Parity" => gate(attributes, GateKind::Xor, width, true)?,
        "Even Parity" => gate(attributes, GateKind::Xnor, width, true)?,
        _ => match name
            .strip_suffix(" Gate")
            .and_then(|kind| GateKind::named(&kind.to_lowercase()))
            .filter(|kind| !kind.is_unary())
        {
            Some(kind) => gate(attributes, kind, width, false)?,
            None => return Ok(Err(format!("the `{}`", words::clip(name)))),
        },
    }))
}

fn gate(attributes: Attributes, kind: GateKind, width: usize, is_parity: bool) -> Result<Shape> {
    let usual_count = if attributes.version.number < [2, 14, 0] { 5 } else { 2 };
    let (count, size) = (attributes.number("inputs", usual_count, 1..=64)?, attributes.number("size", 50, 10..=100)?);
    let is_exclusive = matches!(kind, GateKind::Xor | GateKind::Xnor) && !is_parity;
    let length = size + 10 * (i32::from(is_exclusive) + i32::from(kind.meaning().1 && !is_parity));
    // Inputs lie evenly about the axis, and an even number leaves the axis itself free.
    let pitch = match (count, size) {
        (..=3, ..40) | (4.., _) => 10,
        (..=2, _) | (_, ..60) => 20,
        _ => 30,
    };
    let across = |input: i32| match (count, size) {
        (4, 60..) => 20 * input - if attributes.version.is_evolution() { 30 } else { 20 },
        _ => pitch * (input - count / 2 + i32::from(count % 2 == 0 && input >= count / 2)),
    };
    let (facing, is_negated) = (attributes.facing()?, |input: i32| attributes.is(&format!("negate{input}"), "true"));
    let inputs = (0..count)
        .map(|input| Pin::input(behind(facing, length + 10 * i32::from(is_negated(input)), across(input)), width));
    let negated = (0..count).map(|input| u64::from(is_negated(input)) << input).sum();
    let exactly_one = is_exclusive && attributes.choice("xor", &["1", "odd"])? == 0;
    Ok((Kind::Gate { kind, negated, exactly_one }, inputs.chain([Pin::output((0, 0), width)]).collect()))
}

fn multiplexer(attributes: Attributes, width: usize) -> Result<Shape> {
    let (facing, select) = (attributes.facing()?, attributes.number("select", 1, 1..=8)?);
    let (count, is_narrow) = (1 << select, attributes.is("size", "20"));
    let (length, select_at) = if is_narrow { (20, 10) } else { (if count == 2 { 30 } else { 40 }, 20) };
    // The usual side of the select is the bottom or the left.
    let side =
        [1, -1][attributes.choice("selloc", &["bl", "tr"])?] * [1, -1][facing as usize % 2] * (5 * count).max(20);
    let choices = (0..count).map(|at| {
        Pin::input(behind(facing, length, if count == 2 { 20 * at - 10 } else { 10 * at - 5 * count }), width)
    });
    let has_enable =
        attributes.text("enable").map_or(attributes.version.number >= [2, 6, 4], |enable| enable == "true");
    let zeroes = attributes.text("disabled").map_or(attributes.version.is_evolution(), |disabled| disabled == "0");
    let enable = has_enable.then(|| Pin::input(behind(facing, select_at - 10, side), 1));
    let pins = [Pin::input(behind(facing, select_at, side), select as usize)].into_iter().chain(choices).chain(enable);
    Ok((Kind::Multiplexer(has_enable.then_some(zeroes)), pins.chain([Pin::output((0, 0), width)]).collect()))
}

fn splitter(attributes: Attributes) -> Result<Shape> {
    let (ends, bits) = (attributes.number("fanout", 2, 1..=64)?, attributes.number("incoming", 2, 1..=64)?);
    let (facing, gap) = (attributes.facing()?, 10 * attributes.number("spacing", 1, 1..=20)?);
    let is_legacy = attributes.text("appear").is_none() && attributes.version.number < [2, 6, 4];
    let hand = if is_legacy { 2 } else { attributes.choice("appear", &["left", "right", "center", "legacy"])? };
    // The ends run from top to bottom, or from right to left, beside the spine or about it.
    let (step, farthest) = (if facing % 2 == 0 { gap } else { -gap }, 10 + gap * (ends - 1));
    let first = match (hand, facing % 2) {
        (2.., 0) => -gap * (ends / 2),
        (2.., _) => gap * ((ends + 1) / 2 - 1),
        (hand, vertical) => {
            let (x, y) = turned((0, if hand == 0 { -1 } else { 1 }), facing);
            [[-farthest, 10], [-10, farthest]][vertical as usize][usize::from(x + y > 0)]
        }
    };
    let mut pins: Vec<Pin> = (0..ends).map(|end| Pin::input(behind(facing, -20, first + step * end), 0)).collect();
    let mut pairs = Vec::new();
    // A bit goes to the end of its own number. Where there is none, the bits are dealt evenly.
    let dealt =
        (0..ends).flat_map(|end| std::iter::repeat_n(end, (bits / ends + i32::from(end < bits % ends)) as usize));
    for (bit, dealt) in (0..bits).zip(dealt).filter(|(bit, _)| !attributes.is(&format!("bit{bit}"), "none")) {
        let end = attributes.number(&format!("bit{bit}"), if bit < ends { bit } else { dealt }, 0..=ends - 1)? as usize;
        pairs.push([(end, pins[end].width), (ends as usize, bit as usize)]);
        pins[end].width += 1;
    }
    pins.push(Pin::input((0, 0), bits as usize));
    Ok((Kind::Splitter(pairs), pins))
}
