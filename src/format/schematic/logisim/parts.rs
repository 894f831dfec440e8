//! Logisim's built-in parts: what each does and where its pins lie. A part stands at its output.

use super::super::canvas::{Chip, Enable, Facing, Fill, Gate, Kind, Pin, PinBit, Point};
use super::attributes::Attributes;
use super::version::{OpenInput, Version};
use super::{arithmetic, bench, plexers};
use crate::diagnostic::Result;
use crate::netlist::GateKind;

const HERE: Point = Point::ORIGIN;

pub(super) struct Shape {
    pub kind: Kind,
    pub pins: Vec<Pin>,
}

/// The parts that are read.
#[derive(Clone, Copy)]
pub(super) enum BuiltIn {
    Pin,
    Led,
    Probe,
    Tunnel,
    Power,
    Ground,
    Constant,
    Splitter,
    Extender,
    Multiplexer,
    Adder,
    Subtractor,
    Negator,
    Not,
    Buffer,
    Gate(GateKind),
    Parity(GateKind),
    Pull,
    Button,
    Switch,
    DipSwitch,
    HexDigit,
    SevenSegments,
    Decoder,
    Demultiplexer,
    BitSelector,
    PriorityEncoder,
    Comparator,
    Multiplier,
    Divider,
    Shifter,
    Chip(Chip),
}

/// What only shows or says something.
pub(super) fn is_decoration(name: &str) -> bool {
    matches!(
        name,
        "Text" | "Image" | "DotMatrix" | "LedBar" | "RGBLED" | "TTY" | "RGB Video" | "Buzzer" | "Digital Oscilloscope"
    )
}

impl BuiltIn {
    pub fn named(name: &str, version: Version) -> Option<BuiltIn> {
        Some(match name {
            "Pin" => Self::Pin,
            "LED" => Self::Led,
            "Probe" | "NoConnect" => Self::Probe,
            "Tunnel" => Self::Tunnel,
            "Power" => Self::Power,
            "Ground" => Self::Ground,
            "Constant" => Self::Constant,
            "Splitter" => Self::Splitter,
            "Bit Extender" => Self::Extender,
            "Multiplexer" => Self::Multiplexer,
            "Adder" => Self::Adder,
            "Subtractor" => Self::Subtractor,
            "Negator" => Self::Negator,
            "NOT Gate" => Self::Not,
            "Buffer" => Self::Buffer,
            "AND Gate" => Self::Gate(GateKind::And),
            "OR Gate" => Self::Gate(GateKind::Or),
            "XOR Gate" => Self::Gate(GateKind::Xor),
            "NAND Gate" => Self::Gate(GateKind::Nand),
            "NOR Gate" => Self::Gate(GateKind::Nor),
            "XNOR Gate" => Self::Gate(GateKind::Xnor),
            "Odd Parity" => Self::Parity(GateKind::Xor),
            "Even Parity" => Self::Parity(GateKind::Xnor),
            "Pull Resistor" => Self::Pull,
            "Button" => Self::Button,
            "Switch" => Self::Switch,
            "DipSwitch" => Self::DipSwitch,
            "Hex Digit Display" => Self::HexDigit,
            "7-Segment Display" => Self::SevenSegments,
            "Decoder" => Self::Decoder,
            "Demultiplexer" => Self::Demultiplexer,
            "BitSelector" => Self::BitSelector,
            "Priority Encoder" => Self::PriorityEncoder,
            "Comparator" => Self::Comparator,
            "Multiplier" => Self::Multiplier,
            "Divider" if version.has_first_divider() => Self::Divider,
            "Shifter" => Self::Shifter,
            _ => Self::Chip(Chip::numbered(name)?),
        })
    }

    /// The attributes that `shape` honours, and those known to make no difference. No version turns an extender or
    /// an arithmetic part, whatever its `facing` says.
    pub fn attributes(self) -> &'static [&'static str] {
        match self {
            Self::Pin => {
                &["facing", "width", "output", "type", "tristate", "pull", "behavior", "radix", "appearance", "initial"]
            }
            Self::Led => &["facing", "active"],
            Self::Probe => &["facing", "width", "radix", "appearance"],
            Self::Tunnel => &["facing", "width", "selectedMode"],
            Self::Power | Self::Ground | Self::Adder | Self::Subtractor | Self::Negator => &["facing", "width"],
            Self::Constant => &["facing", "width", "value"],
            Self::Splitter => &["facing", "fanout", "incoming", "appear", "spacing", "bit#"],
            Self::Extender => &["facing", "in_width", "out_width", "type"],
            Self::Multiplexer => &["facing", "width", "size", "select", "selloc", "enable", "disabled"],
            Self::Not => &["facing", "width", "out", "size"],
            Self::Buffer => &["facing", "width", "out"],
            Self::Gate(_) | Self::Parity(_) => &["facing", "width", "out", "size", "inputs", "xor", "negate#"],
            Self::Pull => &["facing", "pull"],
            Self::Button => &["facing", "press"],
            Self::Switch | Self::Divider => &["facing", "width"],
            Self::DipSwitch => &["facing", "number", "NSwitches"],
            Self::HexDigit => &["facing", "bg", "decimalPoint"],
            Self::SevenSegments => &["facing", "bg", "decimalPoint", "active"],
            Self::Decoder => &["facing", "select", "selloc", "enable", "disabled", "tristate"],
            Self::Demultiplexer => &["facing", "width", "select", "selloc", "enable", "disabled", "tristate"],
            Self::BitSelector => &["facing", "width", "group", "selloc"],
            Self::Comparator | Self::Multiplier => &["facing", "width", "mode"],
            Self::PriorityEncoder => &["facing", "select", "disabled"],
            Self::Shifter => &["facing", "width", "shift"],
            Self::Chip(_) => &["facing", "VccGndPorts", "ShowInternalStructure"],
        }
    }

    pub fn shape(self, attributes: Attributes) -> Result<Shape> {
        match self {
            Self::Pin => port(attributes),
            Self::Led => Ok(reader(Kind::Lamp { is_active_low: !attributes.flag("active", true)? }, 1)),
            Self::Probe => Ok(reader(Kind::Probe, 0)),
            Self::Tunnel => Ok(reader(Kind::Tunnel, attributes.width("width", 1)?)),
            Self::Power => constant(attributes, u64::MAX),
            Self::Ground => constant(attributes, 0),
            Self::Constant => constant(attributes, attributes.bits("value", 1)?),
            Self::Splitter => splitter(attributes),
            Self::Extender => extender(attributes),
            Self::Multiplexer => multiplexer(attributes),
            Self::Adder => chain(attributes, Kind::Arithmetic { subtracts: false }),
            Self::Subtractor => chain(attributes, Kind::Arithmetic { subtracts: true }),
            Self::Negator => negator(attributes),
            Self::Not => {
                let length =
                    attributes.choice("size", attributes.version.not_gate_size(), &[("20", 20), ("30", 30)])?;
                unary_gate(attributes, GateKind::Not, length)
            }
            Self::Buffer => unary_gate(attributes, GateKind::Buf, 20),
            Self::Gate(kind) => {
                let is_exclusive = matches!(kind, GateKind::Xor | GateKind::Xnor);
                let is_inverting = matches!(kind, GateKind::Nand | GateKind::Nor | GateKind::Xnor);
                let exactly_one = is_exclusive && attributes.choice("xor", true, &[("1", true), ("odd", false)])?;
                // The second curve of an XOR and the bubble on an output each take a step.
                let extra_length = 10 * (i32::from(is_exclusive) + i32::from(is_inverting));
                gate(attributes, Gate { exactly_one, ..Gate::plain(kind) }, extra_length)
            }
            Self::Parity(kind) => gate(attributes, Gate::plain(kind), 0),
            Self::Pull => {
                let levels = [("0", Some(false)), ("1", Some(true)), ("X", None)];
                Ok(reader(Kind::Pull(attributes.choice("pull", Some(false), &levels)?), 0))
            }
            Self::Button => bench::button(attributes),
            Self::Switch => bench::contact(attributes),
            Self::DipSwitch => bench::dip_switch(attributes),
            Self::HexDigit => bench::hex_digit(attributes),
            Self::SevenSegments => bench::seven_segments(attributes),
            Self::Chip(chip) => bench::chip(attributes, chip),
            Self::Decoder => plexers::decoder(attributes),
            Self::Demultiplexer => plexers::demultiplexer(attributes),
            Self::BitSelector => plexers::bit_selector(attributes),
            Self::PriorityEncoder => plexers::priority_encoder(attributes),
            Self::Comparator => arithmetic::comparator(attributes),
            Self::Multiplier => arithmetic::multiplier(attributes),
            Self::Divider => arithmetic::divider(attributes),
            Self::Shifter => arithmetic::shifter(attributes),
        }
    }
}

fn reader(kind: Kind, width: usize) -> Shape {
    Shape { kind, pins: vec![Pin::input(HERE, width)] }
}

fn constant(attributes: Attributes, value: u64) -> Result<Shape> {
    Ok(Shape { kind: Kind::Constant(value), pins: vec![Pin::output(HERE, attributes.width("width", 1)?)] })
}

/// From 4.0 on, `type` stands for `output`, and `behavior` for both `tristate` and `pull`.
fn port(attributes: Attributes) -> Result<Shape> {
    let width = attributes.width("width", 1)?;
    let is_output =
        attributes.choice("type", attributes.flag("output", false)?, &[("input", false), ("output", true)])?;
    if is_output {
        return Ok(reader(Kind::Output, width));
    }
    let pull = attributes.choice("pull", None, &[("none", None), ("up", Some(true)), ("down", Some(false))])?;
    let behaviours = [("simple", None), ("tristate", None), ("pullup", Some(true)), ("pulldown", Some(false))];
    let pull = attributes.choice("behavior", pull, &behaviours)?;
    let is_three_state = attributes.flag("tristate", attributes.version.pins_are_three_state())?;
    let pull = match attributes.version.open_input() {
        OpenInput::FloatingIfThreeState if is_three_state => None,
        OpenInput::ZeroUnlessThreeState if !is_three_state => pull.or(Some(false)),
        _ => pull,
    };
    Ok(Shape { kind: Kind::Input { pull }, pins: vec![Pin::output(HERE, width)] })
}

fn extender(attributes: Attributes) -> Result<Shape> {
    let fills = [("zero", Fill::With(false)), ("one", Fill::With(true)), ("input", Fill::Input), ("sign", Fill::Sign)];
    let fill = attributes.choice("type", attributes.version.extender_fill(), &fills)?;
    let mut pins = vec![Pin::input(Point::new(-40, 0), attributes.width("in_width", 8)?)];
    if matches!(fill, Fill::Input) {
        pins.push(Pin::input(Point::new(-20, -20), 1));
    }
    pins.push(Pin::output(HERE, attributes.width("out_width", 16)?));
    Ok(Shape { kind: Kind::Extender(fill), pins })
}

fn chain(attributes: Attributes, kind: Kind) -> Result<Shape> {
    Ok(Shape { kind, pins: arithmetic::with_carries(attributes.width("width", 8)?, 1) })
}

fn negator(attributes: Attributes) -> Result<Shape> {
    let width = attributes.width("width", 8)?;
    Ok(Shape { kind: Kind::Negator, pins: vec![Pin::input(Point::new(-40, 0), width), Pin::output(HERE, width)] })
}

fn unary_gate(attributes: Attributes, kind: GateKind, length: i32) -> Result<Shape> {
    let width = attributes.width("width", 1)?;
    let input = attributes.facing(Facing::East)?.behind(length, 0);
    Ok(Shape { kind: Kind::Gate(Gate::plain(kind)), pins: vec![Pin::input(input, width), Pin::output(HERE, width)] })
}

fn gate(attributes: Attributes, mut gate: Gate, extra_length: i32) -> Result<Shape> {
    let version = attributes.version;
    let width = attributes.width("width", 1)?;
    let facing = attributes.facing(Facing::East)?;
    let count = attributes.number("inputs", version.gate_inputs(), 1..=64)?;
    let size = attributes.choice("size", version.gate_size(), &[("30", 30), ("50", 50), ("70", 70)])?;
    let pitch = match (count, size) {
        (3, 70) => 30,
        (..=3, 50 | 70) | (4, 70) => 20,
        _ => 10,
    };
    let mut pins = Vec::new();
    for input in 0..count {
        let across = if count == 4 && size == 70 {
            pitch * input - if version.centres_wide_gates() { 30 } else { 20 }
        } else {
            // Inputs lie evenly about the axis, and an even number leaves the axis itself free.
            let skips_axis = count % 2 == 0 && input >= count / 2;
            pitch * (input - count / 2 + i32::from(skips_axis))
        };
        let mut back = size + extra_length;
        if attributes.flag(&format!("negate{input}"), false)? {
            gate.negated |= 1 << input;
            back += 10;
        }
        pins.push(Pin::input(facing.behind(back, across), width));
    }
    pins.push(Pin::output(HERE, width));
    Ok(Shape { kind: Kind::Gate(gate), pins })
}

fn multiplexer(attributes: Attributes) -> Result<Shape> {
    let version = attributes.version;
    let width = attributes.width("width", 1)?;
    let facing = attributes.facing(Facing::East)?;
    let select_width = attributes.number("select", 1, 1..=8)? as usize;
    let count = 1 << select_width;
    let is_narrow = attributes.choice("size", false, &[("20", true), ("40", false)])?;
    let is_bottom_or_left = plexers::is_bottom_or_left(attributes)?;

    let half_height = (5 * count).max(20);
    let select_across = if is_bottom_or_left == facing.is_horizontal() {
        half_height
    } else if is_narrow && (count > 2 || version.moves_select_of_smallest_multiplexer()) {
        -half_height - 10
    } else {
        -half_height
    };
    let select_back = if is_narrow { 10 } else { 20 };
    let mut pins = vec![Pin::input(facing.behind(select_back, select_across), select_width)];

    let length = match count {
        _ if is_narrow => 20,
        2 => 30,
        _ => 40,
    };
    for choice in 0..count {
        let across = if count == 2 { 20 * choice - 10 } else { 10 * choice - half_height };
        pins.push(Pin::input(facing.behind(length, across), width));
    }

    let enable = plexers::enable(attributes, version.multiplexer_has_enable())?;
    if enable != Enable::Absent {
        pins.push(Pin::input(facing.behind(select_back - 10, select_across), 1));
    }
    pins.push(Pin::output(HERE, width));
    Ok(Shape { kind: Kind::Multiplexer(enable), pins })
}

/// Where a splitter's ends lie, as seen along the way that it faces.
#[derive(Clone, Copy)]
enum Hand {
    Left,
    Right,
    Centre,
}

fn splitter(attributes: Attributes) -> Result<Shape> {
    let ends = attributes.number("fanout", 2, 1..=64)?;
    let bits = attributes.number("incoming", 2, 1..=64)?;
    let mut pins: Vec<Pin> = splitter_ends(attributes, ends)?.into_iter().map(|end| Pin::input(end, 0)).collect();
    let trunk = pins.len();
    pins.push(Pin::input(HERE, bits as usize));

    // A bit goes to the end of its own number. Where there is none, it goes where dealing all bits evenly puts it.
    let share = |end: i32| bits / ends + i32::from(end < bits % ends);
    let dealt = (0..ends).flat_map(|end| std::iter::repeat_n(end, share(end) as usize));
    let mut pairs = Vec::new();
    for (bit, dealt) in (0..bits).zip(dealt) {
        let name = format!("bit{bit}");
        if attributes.text(&name) == Some("none") {
            continue;
        }
        let end = attributes.number(&name, if bit < ends { bit } else { dealt }, 0..=ends - 1)? as usize;
        pairs.push([PinBit { pin: end, bit: pins[end].width }, PinBit { pin: trunk, bit: bit as usize }]);
        pins[end].width += 1;
    }
    Ok(Shape { kind: Kind::Splitter(pairs), pins })
}

/// The ends run from top to bottom, or from right to left.
fn splitter_ends(attributes: Attributes, ends: i32) -> Result<Vec<Point>> {
    let facing = attributes.facing(Facing::East)?;
    let gap = 10 * attributes.number("spacing", 1, 1..=20)?;
    let usual = if attributes.version.centres_splitters() { Hand::Centre } else { Hand::Left };
    let hands = [("left", Hand::Left), ("right", Hand::Right), ("center", Hand::Centre), ("legacy", Hand::Centre)];
    let spread = gap * (ends - 1);
    let top_or_leftmost = match (attributes.choice("appear", usual, &hands)?, facing) {
        (Hand::Centre, _) => -gap * (ends / 2),
        (Hand::Left, Facing::East | Facing::North) | (Hand::Right, Facing::West | Facing::South) => -10 - spread,
        (Hand::Left | Hand::Right, _) => 10,
    };
    let along = |end: i32| if facing.is_horizontal() { gap * end } else { spread - gap * end };
    Ok((0..ends).map(|end| facing.behind(-20, top_or_leftmost + along(end))).collect())
}
