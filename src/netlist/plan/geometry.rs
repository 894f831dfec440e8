//! Points on a canvas, where y grows downwards, and the four ways to face.

use std::fmt;
use std::ops::{Add, RangeInclusive, Sub};

/// Far past any canvas, and far from overflow.
pub(crate) const REACH: RangeInclusive<i32> = -100_000_000..=100_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Point {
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

/// An upright rectangle, by its top left and bottom right corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rect {
    pub least: Point,
    pub most: Point,
}

impl Rect {
    /// The smallest that holds all `points`, if there are any.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Option<Rect> {
        let mut points = points.into_iter();
        let first = points.next()?;
        Some(points.fold(Rect::between(first, first), Rect::with))
    }

    pub fn between(corner: Point, opposite: Point) -> Rect {
        Rect { least: corner, most: corner }.with(opposite)
    }

    /// Grown to hold `point`.
    pub fn with(self, Point { x, y }: Point) -> Rect {
        let Rect { least, most } = self;
        Rect { least: Point::new(least.x.min(x), least.y.min(y)), most: Point::new(most.x.max(x), most.y.max(y)) }
    }

    /// With each corner moved.
    pub fn map(self, moved: impl Fn(Point) -> Point) -> Rect {
        Rect::between(moved(self.least), moved(self.most))
    }

    pub fn size(self) -> Point {
        self.most - self.least
    }

    pub fn middle(self) -> Point {
        let size = self.size();
        self.least + Point::new(size.x / 2, size.y / 2)
    }

    pub fn holds(self, point: Point) -> bool {
        self.with(point) == self
    }
}

/// In the order of quarter turns against the clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Facing {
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

    pub fn turned(self, turns: i32) -> Facing {
        const ALL: [Facing; 4] = [Facing::East, Facing::North, Facing::West, Facing::South];
        ALL[(self as i32 + turns).rem_euclid(4) as usize]
    }

    /// How far `offset` lies behind a part.
    pub fn back_of(self, offset: Point) -> i32 {
        -offset.turned(-(self as i32)).x
    }

    /// How far `offset` lies across a part, as [`behind`](Facing::behind) counts it.
    pub fn across_of(self, offset: Point) -> i32 {
        if self.is_horizontal() { offset.y } else { offset.x }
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
