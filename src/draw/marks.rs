//! What a schematic of a wrong circuit points out.

use foldhash::{HashMap, HashSet};

use crate::diagnostic::Span;
use crate::netlist::Net;
use crate::netlist::plan::Point;
use crate::number::{Bits, Trit};

#[derive(Clone, Default)]
pub(crate) struct Marks {
    /// The instance in whose source the suspects stand.
    pub home: u32,
    /// The suspects there, by their numbers in the netlist.
    pub gates: HashSet<usize>,
    pub blocks: HashSet<u32>,
    /// The same as parts of a canvas, where some have no gates.
    pub parts: HashSet<Span>,
    /// Wires that nothing drives.
    pub nets: HashSet<Net>,
    /// The points of the canvas that the words beside the picture name.
    pub points: Vec<Point>,
    /// What the outputs should be, with x for a bit that may be anything.
    pub expected: HashMap<String, Bits>,
}

impl Marks {
    /// Whether it points at any part or wire.
    pub fn has_suspect(&self) -> bool {
        !(self.gates.is_empty() && self.blocks.is_empty() && self.parts.is_empty() && self.nets.is_empty())
    }

    /// What a bit of an output should be, if that is not `actual`.
    pub(super) fn instead_of(&self, actual: Trit, output: &str, offset: usize) -> Option<Trit> {
        self.expected.get(output)?.get(offset).copied().filter(|&wanted| wanted != Trit::X && wanted != actual)
    }
}
