//! Ranges of integers. Those of an enumeration count its literals from 0.

use std::fmt;

use super::ast::Direction;
use crate::netlist::Bounds;

/// Both ends fit in 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Range {
    pub left: i64,
    pub direction: Direction,
    pub right: i64,
}

impl Range {
    pub const INTEGER: Range = Range::to(i32::MIN as i64, i32::MAX as i64);
    pub const NATURAL: Range = Range::to(0, i32::MAX as i64);
    pub const POSITIVE: Range = Range::to(1, i32::MAX as i64);

    pub const fn to(left: i64, right: i64) -> Range {
        Range { left, direction: Direction::To, right }
    }

    /// `length - 1 downto 0`
    pub fn falling(length: usize) -> Range {
        Range { left: length as i64 - 1, direction: Direction::Downto, right: 0 }
    }

    /// The first `length` values.
    pub fn first(self, length: usize) -> Range {
        Range { right: self.nth(length as i64 - 1), ..self }
    }

    pub fn is_rising(self) -> bool {
        self.direction == Direction::To
    }

    pub fn low(self) -> i64 {
        if self.is_rising() { self.left } else { self.right }
    }

    pub fn high(self) -> i64 {
        if self.is_rising() { self.right } else { self.left }
    }

    pub fn length(self) -> usize {
        (self.high() - self.low() + 1).max(0) as usize
    }

    pub fn contains(self, value: i64) -> bool {
        (self.low()..=self.high()).contains(&value)
    }

    /// The value that is `position` places from the left.
    pub fn nth(self, position: i64) -> i64 {
        if self.is_rising() { self.left + position } else { self.left - position }
    }

    /// How many places `value` is from the left.
    pub fn position(self, value: i64) -> i64 {
        if self.is_rising() { value - self.left } else { self.left - value }
    }

    pub fn values(self) -> impl Iterator<Item = i64> {
        (0..self.length() as i64).map(move |position| self.nth(position))
    }

    pub fn reversed(self) -> Range {
        let direction = if self.is_rising() { Direction::Downto } else { Direction::To };
        Range { left: self.right, direction, right: self.left }
    }

    /// The leftmost element is the most significant, whichever way the indices run.
    pub fn bounds(self) -> Bounds {
        Bounds { msb: self.left as i32, lsb: self.right as i32 }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.left, if self.is_rising() { "to" } else { "downto" }, self.right)
    }
}
