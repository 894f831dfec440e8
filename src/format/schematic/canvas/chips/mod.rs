//! Combinational chips of the 74 series, by the pin numbers of their data sheets.

mod logic;

use super::{Kind, Pin, Point};
use crate::netlist::GateKind::{self, And, Buf, Nand, Nor, Not, Or, Xor};

/// A pin of a package, counted from 1.
type Number = u8;

/// One of the independent circuits in a package. Words go from their low bit.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub inputs: &'static [Number],
    pub outputs: &'static [Number],
}

/// What each unit of a chip does, with the order of its pins.
#[derive(Clone, Copy)]
pub(super) enum Function {
    Gate(GateKind),
    /// A, B and a carry; then the sum and a carry.
    Adder,
    /// A, B, S, the inverted carry and M; then F, the inverted carry, A=B, and the inverted P and G.
    Alu,
    /// The inverted P and G of four groups, and a carry; then three carries, and the inverted P and G.
    Lookahead,
    /// A, B, and whether the lower places are greater, equal and less; then those three for the whole.
    Comparator,
    /// The select, the enables that must be 0, and any that must be 1; then lines that are 0 when chosen.
    Decoder {
        selects: usize,
        low_enables: usize,
    },
    /// A strobe that must be 0, the select and the choices; then the choice, its inverse or both.
    Selector {
        selects: usize,
        is_inverting: bool,
    },
}

#[derive(Clone, Copy)]
pub(in crate::format) struct Chip {
    pub number: &'static str,
    pub pin_count: Number,
    pub(super) supply: Number,
    pub(super) ground: Number,
    pub(super) function: Function,
    pub(super) units: &'static [Unit],
}

const fn unit(inputs: &'static [Number], outputs: &'static [Number]) -> Unit {
    Unit { inputs, outputs }
}

/// With its power at the corners, as most have it.
const fn chip(number: &'static str, pin_count: Number, function: Function, units: &'static [Unit]) -> Chip {
    Chip { number, pin_count, supply: pin_count, ground: pin_count / 2, function, units }
}

const fn gates(number: &'static str, kind: GateKind, units: &'static [Unit]) -> Chip {
    chip(number, 14, Function::Gate(kind), units)
}

const HEX: &[Unit] =
    &[unit(&[1], &[2]), unit(&[3], &[4]), unit(&[5], &[6]), unit(&[9], &[8]), unit(&[11], &[10]), unit(&[13], &[12])];
const QUAD: &[Unit] = &[unit(&[1, 2], &[3]), unit(&[4, 5], &[6]), unit(&[9, 10], &[8]), unit(&[12, 13], &[11])];
const QUAD_NOR: &[Unit] = &[unit(&[2, 3], &[1]), unit(&[5, 6], &[4]), unit(&[8, 9], &[10]), unit(&[11, 12], &[13])];
const TRIPLE: &[Unit] = &[unit(&[1, 2, 13], &[12]), unit(&[3, 4, 5], &[6]), unit(&[9, 10, 11], &[8])];
const DUAL: &[Unit] = &[unit(&[1, 2, 4, 5], &[6]), unit(&[9, 10, 12, 13], &[8])];
const QUAD_SELECTOR: &[Unit] = &[
    unit(&[15, 1, 2, 3], &[4]),
    unit(&[15, 1, 5, 6], &[7]),
    unit(&[15, 1, 11, 10], &[9]),
    unit(&[15, 1, 14, 13], &[12]),
];

const CHIPS: &[Chip] = &[
    gates("7400", Nand, QUAD),
    gates("7402", Nor, QUAD_NOR),
    gates("7404", Not, HEX),
    gates("7408", And, QUAD),
    gates("7410", Nand, TRIPLE),
    gates("7411", And, TRIPLE),
    gates("7413", Nand, DUAL),
    gates("7414", Not, HEX),
    gates("7418", Nand, DUAL),
    gates("7419", Not, HEX),
    gates("7420", Nand, DUAL),
    gates("7421", And, DUAL),
    gates("7424", Nand, QUAD),
    gates("7427", Nor, TRIPLE),
    gates("7428", Nor, QUAD_NOR),
    gates("7430", Nand, &[unit(&[1, 2, 3, 4, 5, 6, 11, 12], &[8])]),
    gates("7432", Or, QUAD),
    gates("7434", Buf, HEX),
    gates("7440", Nand, DUAL),
    gates("7486", Xor, QUAD),
    Chip { supply: 4, ground: 11, ..chip("7482", 14, Function::Adder, &[unit(&[2, 14, 3, 13, 5], &[1, 12, 10])]) },
    Chip {
        supply: 5,
        ground: 12,
        ..chip("7483", 16, Function::Adder, &[unit(&[10, 8, 3, 1, 11, 7, 4, 16, 13], &[9, 6, 2, 15, 14])])
    },
    chip("74283", 16, Function::Adder, &[unit(&[5, 3, 14, 12, 6, 2, 15, 11, 7], &[4, 1, 13, 10, 9])]),
    chip(
        "74181",
        24,
        Function::Alu,
        &[unit(&[2, 23, 21, 19, 1, 22, 20, 18, 6, 5, 4, 3, 7, 8], &[9, 10, 11, 13, 16, 14, 15, 17])],
    ),
    chip("74182", 16, Function::Lookahead, &[unit(&[4, 2, 15, 6, 3, 1, 14, 5, 13], &[12, 11, 9, 7, 10])]),
    chip("7485", 16, Function::Comparator, &[unit(&[10, 12, 13, 15, 9, 11, 14, 1, 4, 3, 2], &[5, 6, 7])]),
    chip(
        "74138",
        16,
        Function::Decoder { selects: 3, low_enables: 2 },
        &[unit(&[1, 2, 3, 4, 5, 6], &[15, 14, 13, 12, 11, 10, 9, 7])],
    ),
    chip(
        "74139",
        16,
        Function::Decoder { selects: 2, low_enables: 1 },
        &[unit(&[2, 3, 1], &[4, 5, 6, 7]), unit(&[14, 13, 15], &[12, 11, 10, 9])],
    ),
    chip(
        "74151",
        16,
        Function::Selector { selects: 3, is_inverting: false },
        &[unit(&[7, 11, 10, 9, 4, 3, 2, 1, 15, 14, 13, 12], &[5, 6])],
    ),
    chip(
        "74153",
        16,
        Function::Selector { selects: 2, is_inverting: false },
        &[unit(&[1, 14, 2, 6, 5, 4, 3], &[7]), unit(&[15, 14, 2, 10, 11, 12, 13], &[9])],
    ),
    chip("74157", 16, Function::Selector { selects: 1, is_inverting: false }, QUAD_SELECTOR),
    chip("74158", 16, Function::Selector { selects: 1, is_inverting: true }, QUAD_SELECTOR),
];

/// A chip on a canvas.
pub(in crate::format) struct Package {
    pub(super) chip: Chip,
    /// The number of each of the part's pins.
    pub(super) numbers: Vec<Number>,
}

impl Chip {
    pub fn numbered(number: &str) -> Option<Chip> {
        CHIPS.iter().find(|chip| chip.number == number).copied()
    }

    /// The chip as a part, given where the pin of each number lies. With no power pins, it always has power.
    pub fn part(self, has_power_pins: bool, place: impl Fn(i32) -> Point) -> (Kind, Vec<Pin>) {
        let mut numbers: Vec<Number> = self.units.iter().flat_map(|unit| unit.inputs).copied().collect();
        if has_power_pins {
            numbers.extend([self.supply, self.ground]);
        }
        numbers.sort_unstable();
        numbers.dedup();
        let mut pins: Vec<Pin> = numbers.iter().map(|&number| Pin::input(place(number.into()), 1)).collect();
        for &number in self.units.iter().flat_map(|unit| unit.outputs) {
            numbers.push(number);
            pins.push(Pin::output(place(number.into()), 1));
        }
        (Kind::Chip(Package { chip: self, numbers }), pins)
    }
}

impl Package {
    /// Which of the part's pins has this number.
    pub(super) fn pin(&self, number: Number) -> Option<usize> {
        self.numbers.iter().position(|&other| other == number)
    }
}

pub(super) use logic::results;
