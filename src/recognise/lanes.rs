//! One bit of many samples at once, and a circuit run on them.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use crate::diagnostic::Result;
use crate::logic::{Lit, Logic, Node, Rail};
use crate::netlist::Netlist;

pub(super) const WORDS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Lanes(pub [u64; WORDS]);

impl Lanes {
    pub const COUNT: usize = 64 * WORDS;
    pub const NONE: Lanes = Lanes([0; WORDS]);
    pub const ALL: Lanes = Lanes([u64::MAX; WORDS]);

    pub fn all(value: bool) -> Lanes {
        if value { Lanes::ALL } else { Lanes::NONE }
    }

    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn get(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    pub fn set(&mut self, lane: usize, value: bool) {
        let mask = 1 << (lane % 64);
        if value { self.0[lane / 64] |= mask } else { self.0[lane / 64] &= !mask }
    }

    /// `chosen` in the lanes of `self`, and `other` in the rest.
    pub fn picks(self, chosen: Lanes, other: Lanes) -> Lanes {
        self & chosen | !self & other
    }
}

macro_rules! lane_by_lane {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Lanes {
            type Output = Lanes;
            #[inline]
            fn $method(mut self, other: Lanes) -> Lanes {
                for at in 0..WORDS {
                    self.0[at] = self.0[at].$method(other.0[at]);
                }
                self
            }
        }
    )*};
}

lane_by_lane!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Lanes {
    type Output = Lanes;
    #[inline]
    fn not(self) -> Lanes {
        self ^ Lanes::ALL
    }
}

/// A bit that may be x.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bit {
    pub value: Lanes,
    pub unknown: Lanes,
}

impl Bit {
    pub const X: Bit = Bit { value: Lanes::NONE, unknown: Lanes::ALL };

    /// The lanes in which it is not what is `expected`. Where that is x, anything will do.
    pub fn misses(self, expected: Bit) -> Lanes {
        (self.value ^ expected.value | self.unknown) & !expected.unknown
    }
}

impl From<Lanes> for Bit {
    fn from(value: Lanes) -> Bit {
        Bit { value, unknown: Lanes::NONE }
    }
}

/// A circuit, ready to be tried.
pub(super) struct Bench {
    pub logic: Logic,
    pub outputs: Vec<Rail>,
}

impl Bench {
    pub fn new(circuit: &Netlist) -> Result<Bench> {
        let (logic, rails) = Logic::of(circuit)?;
        Ok(Bench { logic, outputs: circuit.output_nets().map(|net| rails[net.index()]).collect() })
    }

    /// Every output bit, given every input bit.
    pub fn run(&self, inputs: &[Lanes]) -> Vec<Bit> {
        let read = |values: &[Lanes], lit: Lit| if lit.inverted() { !values[lit.node()] } else { values[lit.node()] };
        let mut values = Vec::with_capacity(self.logic.nodes.len());
        for node in &self.logic.nodes {
            values.push(match *node {
                Node::False => Lanes::NONE,
                Node::Input(input) => inputs[input as usize],
                Node::And(a, b) => read(&values, a) & read(&values, b),
                Node::Xor(a, b) => read(&values, a) ^ read(&values, b),
            });
        }
        let bit = |rail: &Rail| Bit { value: read(&values, rail.value), unknown: read(&values, rail.unknown) };
        self.outputs.iter().map(bit).collect()
    }
}
