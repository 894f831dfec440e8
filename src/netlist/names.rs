//! The names in a netlist: of blocks, of buses, and of single nets.

use crate::diagnostic::Span;

use super::{Net, Netlist};

/// A string in a [`Names`]; the default is the empty one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Name {
    start: u32,
    len: u32,
}

impl Name {
    pub fn shifted(self, by: u32) -> Name {
        Name { start: self.start + by, len: self.len }
    }
}

/// All of a circuit's names in one allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(String);

impl Names {
    pub fn add(&mut self, name: &str) -> Name {
        let start = self.0.len() as u32;
        self.0.push_str(name);
        Name { start, len: name.len() as u32 }
    }

    /// Takes in `other`, and says by how much its names shift.
    pub fn append(&mut self, other: &Names) -> u32 {
        self.add(&other.0).start
    }

    pub fn bytes(&self) -> usize {
        self.0.len()
    }
}

impl std::ops::Index<Name> for Names {
    type Output = str;
    fn index(&self, name: Name) -> &str {
        &self.0[name.start as usize..][..name.len as usize]
    }
}

/// The declared indices of a bus, `[msb:lsb]`. Either may be the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bounds {
    pub msb: i32,
    pub lsb: i32,
}

impl Bounds {
    /// `[width-1:0]`.
    pub fn of(width: usize) -> Bounds {
        Bounds { msb: width as i32 - 1, lsb: 0 }
    }

    /// `[width-1:0]`, or none for a single bit.
    pub fn if_bus(width: usize) -> Option<Bounds> {
        (width > 1).then(|| Bounds::of(width))
    }

    pub fn width(self) -> usize {
        self.msb.abs_diff(self.lsb) as usize + 1
    }

    /// The declared index of the bit that has weight 2^`offset`.
    pub fn index(self, offset: usize) -> i32 {
        if self.msb >= self.lsb { self.lsb + offset as i32 } else { self.lsb - offset as i32 }
    }

    /// How far `index` is above the low bit; outside `0..width` if there is no such bit.
    pub fn offset(self, index: i64) -> i64 {
        if self.msb >= self.lsb { index - i64::from(self.lsb) } else { i64::from(self.lsb) - index }
    }
}

/// `name[index]` for a bit of a bus, and `name` for a scalar.
pub(crate) fn bit_name(name: &str, bounds: Option<Bounds>, offset: usize) -> String {
    bounds.map_or_else(|| name.into(), |bounds| format!("{name}[{}]", bounds.index(offset)))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Direction {
    Input,
    Output,
    Internal,
}

/// Where a signal's name comes from. A reader makes one up for a net that has none, so that it can be found again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameOrigin {
    Author,
    /// Its number, in a format that names only ports.
    Number,
    /// Where a wire with no label lies on a canvas.
    Wire,
    /// Where the bubble that drives it lies.
    Bubble,
    /// Where the drawn part that it is inside lies.
    Part,
}

impl NameOrigin {
    /// The `(x,y)`, and any bit after it, that ends a name of this origin.
    pub fn position(self, name: &str) -> Option<&str> {
        match self {
            NameOrigin::Author | NameOrigin::Number => None,
            NameOrigin::Wire | NameOrigin::Bubble | NameOrigin::Part => name.rfind('(').map(|start| &name[start..]),
        }
    }
}

/// A named net or bus in a block. Its nets are entries of a shared list, low bit first, from `first_net` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Signal {
    pub name: Name,
    pub block: u32,
    pub first_net: u32,
    pub bounds: Option<Bounds>,
    pub direction: Direction,
    pub origin: NameOrigin,
    pub span: Span,
}

impl Signal {
    pub fn nets<'a>(&self, all: &'a [Net]) -> &'a [Net] {
        &all[self.first_net as usize..][..self.bounds.map_or(1, Bounds::width)]
    }
}

/// One bit of the signal with this number.
#[derive(Clone, Copy, Debug)]
pub(super) struct SignalBit {
    signal: u32,
    offset: u32,
}

/// An instance in the hierarchy. Block 0 is the circuit itself, and a parent comes before its children.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub name: Name,
    pub module: Name,
    pub parent: u32,
    pub depth: u32,
    pub span: Span,
}

impl Netlist {
    pub(crate) fn signal_nets(&self, signal: &Signal) -> &[Net] {
        signal.nets(&self.signal_nets)
    }

    /// `block` and the blocks around it, innermost first, ending with block 0.
    pub(crate) fn enclosing(&self, block: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(block), |&block| (block != 0).then(|| self.blocks[block as usize].parent))
    }

    /// The dotted path of instance names down to `block`; empty for the circuit itself.
    pub(crate) fn block_path(&self, block: u32) -> String {
        let inner = self.enclosing(block).filter(|&block| block != 0);
        let mut parts: Vec<&str> = inner.map(|block| &self.names[self.blocks[block as usize].name]).collect();
        parts.reverse();
        parts.join(".")
    }

    pub(crate) fn qualified(&self, block: u32, name: &str) -> String {
        if block == 0 { name.into() } else { format!("{}.{name}", self.block_path(block)) }
    }

    /// The outermost name that `net` has, a port's before a wire's: a signal and the offset in it.
    pub(crate) fn signal_of(&self, net: Net) -> Option<(&Signal, usize)> {
        let best = self.best_names.get_or_init(|| {
            let rank = |signal: &Signal| (self.blocks[signal.block as usize].depth, signal.direction);
            let mut best: Vec<Option<SignalBit>> = vec![None; self.net_count()];
            for (index, signal) in self.signals.iter().enumerate() {
                for (offset, net) in self.signal_nets(signal).iter().enumerate() {
                    let slot = &mut best[net.index()];
                    if slot.is_none_or(|held| rank(signal) < rank(&self.signals[held.signal as usize])) {
                        *slot = Some(SignalBit { signal: index as u32, offset: offset as u32 });
                    }
                }
            }
            best
        });
        let SignalBit { signal, offset } = best[net.index()].filter(|_| net.constant().is_none())?;
        Some((&self.signals[signal as usize], offset as usize))
    }

    /// The outermost name of `net`, such as `c[3]` or `fa2.p`. A net that has none is named after its gate.
    pub fn net_name(&self, net: Net) -> String {
        if let Some(value) = net.constant() {
            return format!("1'b{value}");
        }
        match (self.signal_of(net), self.driver(net)) {
            (Some((signal, offset)), _) => {
                self.qualified(signal.block, &bit_name(&self.names[signal.name], signal.bounds, offset))
            }
            (None, Some(gate)) if !gate.name().is_empty() => self.qualified(gate.stamp().block, gate.name()),
            (None, Some(gate)) => self.qualified(gate.stamp().block, &format!("{}#{}", gate.kind(), gate.index())),
            (None, None) => format!("wire#{}", net.0),
        }
    }

    /// The nets of the bus or scalar with this dotted path, low bit first, such as `s` or `fa2.p`.
    pub fn find(&self, path: &str) -> Option<&[Net]> {
        let named = |signal: &&Signal| {
            let name = &self.names[signal.name];
            path.ends_with(name) && self.qualified(signal.block, name) == path
        };
        self.signals.iter().find(named).map(|signal| self.signal_nets(signal))
    }
}
