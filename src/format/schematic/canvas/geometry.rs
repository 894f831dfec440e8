//! Points on a canvas, where y grows downwards, and the four ways to face.

use std::fmt;
use std::ops::{Add, RangeInclusive, Sub};

/// Far past any canvas, and far from overflow.
pub(in crate::format) const REACH: RangeInclusive<i32> = -100_000_000..=100_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::format) struct Point {
    pub x: i32,
    pub y: i32,
}

impl Point {
    pub const ORIGIN: Point = Point::new(0, 0);

    pub const fn new(x: i32, y: i32) -> Point {
        Point { x, y }
    }

    /// After quarter turns about the origin, against the clock.
    pub fn turned(self, turns: i32) -> Point {
        let Point { x, y } = self;
        match turns.rem_euclid(4) {
            0 => self,
            1 => Point::new(y, -x),
            2 => Point::new(-x, -y),
            _ => Point::new(-y, x),
        }
    }

    /// Sorts from top to bottom, then from left to right.
    pub fn row_order(self) -> [i32; 2] {
        [self.y, self.x]
    }

    /// Sorts from left to right, then from top to bottom.
    pub fn column_order(self) -> [i32; 2] {
        [self.x, self.y]
    }
}

impl Add for Point {
    type Output = Point;

    fn add(self, other: Point) -> Point {
        Point::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;

    fn sub(self, other: Point) -> Point {
        Point::new(self.x - other.x, self.y - other.y)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "({},{})", self.x, self.y)
    }
}

/// In the order of quarter turns against the clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::format) enum Facing {
    East,
    North,
    West,
    South,
}

impl Facing {
    pub fn is_horizontal(self) -> bool {
        matches!(self, Facing::East | Facing::West)
    }

    /// The quarter turns that lead here from `start`.
    pub fn turns_from(self, start: Facing) -> i32 {
        self as i32 - start as i32
    }

    /// A point so far behind a part and so far across. Across is down or right whichever way the part faces.
    pub fn behind(self, back: i32, across: i32) -> Point {
        match self {
            Facing::East => Point::new(-back, across),
            Facing::North => Point::new(across, back),
            Facing::West => Point::new(back, across),
            Facing::South => Point::new(across, -back),
        }
    }
}
