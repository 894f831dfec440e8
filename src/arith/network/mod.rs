//! Carry networks. Each takes a propagate and a generate per place, and so serves every encoding.

mod lookahead;
mod prefix;
mod select;
mod skip;

use std::fmt;
use std::str::FromStr;

use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::{Net, Role};

use super::Gates;

/// How an adder computes its carries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Network {
    /// Each carry from the one before.
    #[default]
    Ripple,
    /// Two-level logic over groups of four, and over groups of groups.
    Lookahead,
    /// Rippling groups of four, each bypassed when all its places propagate.
    Skip,
    /// Groups that add for both carry-ins, then pick.
    Select,
    /// Groups that add once, then take in their carry.
    Increment,
    /// Carry-select applied recursively, down to single bits.
    ConditionalSum,
    /// The prefix tree of least depth by halving, with high fan-out.
    Sklansky,
    /// A tree up and a tree down: few cells, nearly twice the depth.
    BrentKung,
    /// Least depth and fan-out, and the most cells.
    KoggeStone,
    /// Kogge-Stone on the odd places, and one more row.
    HanCarlson,
    /// Sklansky on the odd places, and one more row.
    LadnerFischer,
    /// Kogge-Stone with pairs of cells in the last row sharing a wire.
    Knowles,
}

/// Whether a run of places makes a carry by itself, and whether it hands one on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Group {
    pub generate: Net,
    pub propagate: Net,
}

impl Group {
    pub fn carry(self, g: &mut Gates, cin: Net) -> Net {
        let passed = g.and(self.propagate, cin);
        g.or(self.generate, passed)
    }

    /// This run followed, on its low side, by `low`.
    fn over(self, g: &mut Gates, low: Group) -> Group {
        Group { generate: self.carry(g, low.generate), propagate: g.and(self.propagate, low.propagate) }
    }
}

/// A binary place: its part in the carries, and its result before the carry comes in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub group: Group,
    pub half: Net,
}

pub(super) struct Sum {
    pub bits: Vec<Net>,
    /// The carry into each place, then the one out of the last.
    pub carries: Vec<Net>,
}

impl Sum {
    pub fn carry_out(&self) -> Net {
        self.carries[self.carries.len() - 1]
    }

    fn from_carries(g: &mut Gates, columns: &[Column], carries: Vec<Net>) -> Sum {
        let bits = columns.iter().zip(&carries).map(|(column, &carry)| g.xor(column.half, carry)).collect();
        Sum { bits, carries }
    }
}

fn groups_of(columns: &[Column]) -> Vec<Group> {
    columns.iter().map(|column| column.group).collect()
}

fn ripple(g: &mut Gates, groups: &[Group], cin: Net) -> Vec<Net> {
    let mut carries = vec![cin];
    for (place, group) in groups.iter().enumerate() {
        carries.push(group.carry(g, carries[place]));
    }
    carries
}

impl Network {
    /// Every network, ripple first.
    pub const ALL: &[Network] = &[
        Self::Ripple,
        Self::Lookahead,
        Self::Skip,
        Self::Select,
        Self::Increment,
        Self::ConditionalSum,
        Self::Sklansky,
        Self::BrentKung,
        Self::KoggeStone,
        Self::HanCarlson,
        Self::LadnerFischer,
        Self::Knowles,
    ];

    /// The name in recipes and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ripple => "ripple",
            Self::Lookahead => "lookahead",
            Self::Skip => "skip",
            Self::Select => "select",
            Self::Increment => "increment",
            Self::ConditionalSum => "conditional-sum",
            Self::Sklansky => "sklansky",
            Self::BrentKung => "brent-kung",
            Self::KoggeStone => "kogge-stone",
            Self::HanCarlson => "han-carlson",
            Self::LadnerFischer => "ladner-fischer",
            Self::Knowles => "knowles",
        }
    }

    /// The carry into each place, then the one out of the last.
    pub(super) fn carries(self, g: &mut Gates, groups: &[Group], cin: Net) -> Vec<Net> {
        match self {
            _ if groups.is_empty() => vec![cin],
            Self::Ripple => ripple(g, groups, cin),
            Self::Lookahead => lookahead::carries(g, groups, cin, 0),
            Self::Skip => skip::carries(g, groups, cin),
            Self::Select | Self::ConditionalSum => {
                let columns: Vec<Column> = groups.iter().map(|&group| Column { group, half: Net::ZERO }).collect();
                self.sum(g, &columns, cin).carries
            }
            _ => prefix::carries(g, self, groups, cin),
        }
    }

    pub(super) fn sum(self, g: &mut Gates, columns: &[Column], cin: Net) -> Sum {
        match self {
            Self::Select => select::carry_select(g, columns, cin),
            Self::ConditionalSum => select::conditional_sum(g, columns, cin, 0),
            _ => {
                let carries = self.carries(g, &groups_of(columns), cin);
                Sum::from_carries(g, columns, carries)
            }
        }
    }

    /// The carries with no carry-in, and then with their own carry-out as the carry-in.
    pub(super) fn end_around_carries(self, g: &mut Gates, groups: &[Group]) -> [Vec<Net>; 2] {
        if prefix::is_tree(self) {
            return prefix::end_around(g, self, groups);
        }
        twice(g, |g, cin| Sum { bits: Vec::new(), carries: self.carries(g, groups, cin) }).map(|sum| sum.carries)
    }

    pub(super) fn end_around(self, g: &mut Gates, columns: &[Column]) -> [Sum; 2] {
        if prefix::is_tree(self) {
            let [first, last] = prefix::end_around(g, self, &groups_of(columns));
            let last = Sum::from_carries(g, columns, last);
            return [Sum::from_carries(g, columns, first), last];
        }
        twice(g, |g, cin| self.sum(g, columns, cin))
    }
}

/// Adds once to find the carry-out and again to take it in. The first pass shares what it can with the second.
fn twice(g: &mut Gates, mut add: impl FnMut(&mut Gates, Net) -> Sum) -> [Sum; 2] {
    let carry_in = g.builder.open();
    let mut last = add(g, carry_in);
    let first = g.role(Role::Correction, |g| g.block("around", "end_around", |g| add(g, Net::ZERO)));
    g.builder.connect(carry_in, first.carry_out());
    last.carries.pop();
    last.carries.push(first.carry_out());
    [first, last]
}

impl FromStr for Network {
    type Err = Diagnostic;
    fn from_str(name: &str) -> Result<Network> {
        Self::ALL.iter().copied().find(|network| network.name() == name).ok_or_else(|| {
            let known = words::list(Self::ALL);
            Diagnostic::new(format!("`{name}` is not a carry network")).help(format!("the networks are {known}"))
        })
    }
}

impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
