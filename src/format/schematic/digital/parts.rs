//! Digital's built-in parts: what each does and where its pins lie. A part stands at its first input.

use super::super::canvas::{Enable, Fill, Gate, Kind, Pin, PinBit, Point, Switches};
use super::shapes::{STEP, boxed};
use super::{Settings, bench, operators};
use crate::diagnostic::{Result, words};
use crate::netlist::GateKind;

/// What only shows, says or checks something.
pub(super) fn is_decoration(name: &str) -> bool {
    matches!(
        name,
        "Text"
            | "Rectangle"
            | "Testcase"
            | "Data"
            | "NotConnected"
            | "PowerSupply"
            | "SixteenSeg"
            | "PolarityAwareLED"
            | "RGBLED"
            | "LightBulb"
            | "LedMatrix"
            | "ScopeTrigger"
            | "Terminal"
            | "VGA"
    )
}

/// The part, or else what to call it in a refusal.
pub(super) fn built_in(name: &str, settings: Settings) -> Result<Result<(Kind, Vec<Pin>), String>> {
    let (bits, here) = (settings.number("Bits", 1, 64)? as usize, Point::ORIGIN);
    let extra = i32::from(settings.is_set("wideShape"));
    // A part with no shape of its own is a box.
    let box_width = settings.number("Width", 3, 10_000)?;
    let source = |kind: Kind| (kind, vec![Pin::output(here, bits)]);
    Ok(Ok(match name {
        "In" => source(Kind::Input { pull: None }),
        "Ground" => source(Kind::Constant(0)),
        "VDD" => source(Kind::Constant(u64::MAX)),
        "Const" => source(Kind::Constant(settings.bits("Value", 1)?)),
        "Button" | "DipSwitch" => {
            let switch =
                Switches { is_active_low: settings.is_set("activeLow"), starts_on: settings.is_set("dipDefault") };
            (Kind::Switches(switch), vec![Pin::output(here, 1)])
        }
        "PullUp" | "PullDown" => (Kind::Pull(Some(name == "PullUp")), vec![Pin::input(here, bits)]),
        "Probe" => (Kind::Probe, vec![Pin::input(here, 0)]),
        "Seven-Seg" => bench::seven_segments(settings)?,
        "Seven-Seg-Hex" => bench::hex_digit(),
        "Comparator" => operators::comparator(settings, bits, box_width),
        "Mul" => operators::multiplier(settings, box_width)?,
        "BarrelShifter" => operators::shifter(settings, bits, box_width)?,
        "BitSelector" => operators::bit_selector(settings)?,
        "Decoder" => operators::demultiplexer(settings, None)?,
        "Demultiplexer" => operators::demultiplexer(settings, Some(bits))?,
        "PriorityEncoder" => {
            let select = settings.number("Selector Bits", 1, 8)? as usize;
            (Kind::PriorityEncoder(Enable::Absent), boxed(&vec![1; 1 << select], &[select, 1], 4))
        }
        "Delay" => (Kind::Gate(Gate::plain(GateKind::Buf)), boxed(&[bits], &[bits], 2)),
        "Out" => (Kind::Output, vec![Pin::input(here, bits)]),
        "LED" => (Kind::Lamp { is_active_low: false }, vec![Pin::input(here, 1)]),
        "Tunnel" => (Kind::Tunnel, vec![Pin::input(here, 0)]),
        "Splitter" => return splitter(settings),
        "Not" => (Kind::Gate(Gate::plain(GateKind::Not)), boxed(&[bits], &[bits], 2 + extra)),
        "Add" | "Sub" => {
            (Kind::Arithmetic { subtracts: name == "Sub" }, boxed(&[bits, bits, 1], &[bits, 1], box_width))
        }
        "Neg" => (Kind::Negator, boxed(&[bits], &[bits], box_width)),
        "BitExtender" => {
            let [narrow, wide] = [settings.number("inputBits", 8, 64)?, settings.number("outputBits", 16, 64)?]
                .map(|bits| bits as usize);
            if narrow > wide {
                return Ok(Err("a `BitExtender` with fewer bits out than in".into()));
            }
            (Kind::Extender(Fill::Sign), boxed(&[narrow], &[wide], box_width))
        }
        "Multiplexer" => {
            let select = settings.number("Selector Bits", 1, 8)?;
            let count = 1 << select;
            let choices =
                (0..count).map(|at| Pin::input(Point::new(0, STEP * at * if count == 2 { 2 } else { 1 }), bits));
            let selector = Pin::input(
                Point::new(STEP, if settings.is_set("flipSelPos") { 0 } else { STEP * count }),
                select as usize,
            );
            (
                Kind::Multiplexer(Enable::Absent),
                [selector]
                    .into_iter()
                    .chain(choices)
                    .chain([Pin::output(Point::new(2 * STEP, STEP * count / 2), bits)])
                    .collect(),
            )
        }
        "And" | "Or" | "XOr" | "NAnd" | "NOr" | "XNOr" if let Some(kind) = GateKind::named(&name.to_lowercase()) => {
            let count = settings.number("Inputs", 2, 64)? as usize;
            let (mut pins, mut negated) =
                (boxed(&vec![bits; count], &[bits], 3 + extra + i32::from(kind.meaning().1)), 0);
            let is_listed = |input: usize| {
                settings.get("inverterConfig").is_some_and(|list| {
                    list.children.iter().any(|name| name.text.replace('_', "") == format!("In{}", input + 1))
                })
            };
            for input in (0..count).filter(|&input| is_listed(input)) {
                pins[input].offset.x -= STEP;
                negated |= 1 << input;
            }
            (Kind::Gate(Gate { negated, ..Gate::plain(kind) }), pins)
        }
        _ => return Ok(Err(format!("the `{}`", words::clip(name)))),
    }))
}

/// The bits of each pin of a list such as `4,4`, `1*8` or `0-3,7-7`.
fn ranges(text: &str) -> Option<Vec<std::ops::Range<usize>>> {
    let (mut all, mut next) = (Vec::new(), 0);
    let number = |text: &str| text.trim().parse::<usize>().ok().filter(|&number| number <= 64);
    for part in text.split(',').filter(|part| !part.trim().is_empty()) {
        let (width, times) = part.split_once('*').unwrap_or((part, "1"));
        for _ in 0..number(times)? {
            let range = match width.split_once('-') {
                Some((first, second)) => number(first)?.min(number(second)?)..number(first)?.max(number(second)?) + 1,
                None => next..next + number(width)?,
            };
            next += range.len();
            all.push(Some(range).filter(|range| !range.is_empty() && range.end <= 64 && all.len() < 256)?);
        }
    }
    Some(all).filter(|all| !all.is_empty())
}

fn splitter(settings: Settings) -> Result<Result<(Kind, Vec<Pin>), String>> {
    let (pitch, mut pins, mut pairs) = (STEP * settings.number("splitterSpreading", 1, 100)?, Vec::new(), Vec::new());
    let mut first_holders = [None; 64];
    for (key, default, x) in [("Input Splitting", "4,4", 0), ("Output Splitting", "8", STEP)] {
        let text = settings.text(key).unwrap_or(default);
        let Some(ranges) = ranges(text) else { return Ok(Err(format!("the splitting `{}`", words::clip(text)))) };
        for (range, row) in ranges.into_iter().zip(0..) {
            for (offset, bit) in range.clone().enumerate() {
                let holder = PinBit { pin: pins.len(), bit: offset };
                pairs.push([*first_holders[bit].get_or_insert(holder), holder]);
            }
            pins.push(Pin::input(Point::new(x, pitch * row), range.len()));
        }
    }
    Ok(Ok((Kind::Splitter(pairs), pins)))
}
