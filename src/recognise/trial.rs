//! A circuit's outputs for each value of its controls, and how well a formula matches them.

use super::evaluate::Values;
use super::formula::Formula;
use super::lanes::{Bench, Bit, Lanes};
use super::layout::Inputs;
use super::pins::Pins;
use super::samples::{self, EVEN};
use crate::verilog::Operand;

/// A bit follows a formula "on most inputs" if it does on this share of them.
const MOST: f64 = 0.9;

/// The same operands, run once for each value of the controls. Row `n` has the value `n`, first control highest.
pub(super) struct Trial<'a> {
    pub pins: &'a Pins<'a>,
    pub inputs: &'a Inputs,
    lanes: Vec<Lanes>,
    rows: Vec<Vec<Bit>>,
}

/// How near some output bits come to a formula.
#[derive(Clone, Debug)]
pub(super) struct Nearness {
    pub is_exact: bool,
    /// For each bit, the share of the even samples in which it is right. An x counts as half right.
    pub shares: Vec<f64>,
}

impl Nearness {
    pub fn exact(width: usize) -> Nearness {
        Nearness { is_exact: true, shares: vec![1.0; width] }
    }

    pub fn error(&self) -> f64 {
        1.0 - self.shares.iter().sum::<f64>() / self.shares.len() as f64
    }

    /// Whether several bits that a carry reaches follow the formula on most inputs, among the low `width`.
    pub fn is_evident(&self, width: usize) -> bool {
        let own = &self.shares[..width.min(self.shares.len())];
        let following = own.iter().skip(1).filter(|&&share| share >= MOST).count();
        following >= 2 && 3 * following >= own.len().min(24) && self.error() < 0.4
    }
}

impl Inputs {
    /// The control bits, in the order in which a row's number has them, lowest first.
    pub(super) fn row_bits(&self) -> impl Iterator<Item = usize> {
        self.controls.iter().rev().flatten().copied()
    }
}

impl<'a> Trial<'a> {
    pub fn new(pins: &'a Pins, bench: &Bench, inputs: &'a Inputs, is_decimal: bool, learnt: &[Vec<bool>]) -> Trial<'a> {
        let mut lanes = samples::draw(bench.logic.inputs, &inputs.operands, is_decimal, learnt);
        let run = |row: usize| {
            inputs.row_bits().enumerate().for_each(|(at, bit)| lanes[bit] = Lanes::all(row >> at & 1 == 1));
            bench.run(&lanes)
        };
        let rows = (0..1 << inputs.control_bits()).map(run).collect();
        Trial { pins, inputs, lanes, rows }
    }

    pub fn rows(&self) -> std::ops::Range<usize> {
        0..self.rows.len()
    }

    pub fn output(&self, row: usize, bit: usize) -> Bit {
        self.rows[row][bit]
    }

    /// `value` as it lands in `width` bits. Any output that it reads is as the circuit has it in `row`.
    pub fn evaluate(&self, value: &Operand, width: usize, row: usize) -> Vec<Bit> {
        Values { frame: &self.pins.frame, inputs: &self.lanes, outputs: &self.rows[row] }
            .of(&value.clone().fitted(width))
    }

    pub fn expected(&self, formulas: &[Formula], width: usize) -> Vec<Vec<Bit>> {
        formulas.iter().map(|formula| self.evaluate(&formula.value, width, 0)).collect()
    }

    pub fn is_exact(&self, row: usize, bits: &[usize], expected: &[Bit]) -> bool {
        bits.iter().zip(expected).all(|(&bit, &expected)| self.output(row, bit).misses(expected) == Lanes::NONE)
    }

    pub fn nearness(&self, row: usize, bits: &[usize], expected: &[Bit]) -> Nearness {
        let share = |(&bit, &expected): (&usize, &Bit)| {
            let actual = self.output(row, bit);
            let missed = actual.misses(expected) & EVEN;
            1.0 - (f64::from(missed.count()) - f64::from((missed & actual.unknown).count()) / 2.0)
                / f64::from(EVEN.count())
        };
        Nearness {
            is_exact: self.is_exact(row, bits, expected),
            shares: bits.iter().zip(expected).map(share).collect(),
        }
    }

    /// The value of `bits` in `row`, if no sample changes it.
    pub fn constant(&self, row: usize, bits: &[usize]) -> Option<Vec<bool>> {
        let value =
            |&bit: &usize| [false, true].into_iter().find(|&value| self.output(row, bit) == Lanes::all(value).into());
        bits.iter().map(value).collect()
    }

    /// Whether a sample gives `bits` a top of 1 over zeros.
    pub fn has_sign_alone(&self, bits: &[usize]) -> bool {
        let Some((&sign, rest)) = bits.split_last() else { return false };
        let lanes = |row: usize| {
            rest.iter().fold(self.output(row, sign).value, |lanes, &bit| lanes & !self.output(row, bit).value)
        };
        self.rows().any(|row| lanes(row) != Lanes::NONE)
    }

    pub fn is_unknown(&self, row: usize, bits: &[usize]) -> bool {
        bits.iter().all(|&bit| self.output(row, bit).unknown == Lanes::ALL)
    }

    pub fn has_unknown(&self, bits: &[usize]) -> bool {
        self.rows().any(|row| bits.iter().any(|&bit| self.output(row, bit).unknown != Lanes::NONE))
    }
}
