//! A schematic, as the library offers it.

use std::fmt;

use super::{Diagram, Look};
use crate::diagnostic::Result;
use crate::netlist::{Net, Netlist};
use crate::number::Trit;
use crate::sim::Simulator;

/// A circuit laid out as the `draw` command does it. It prints as an SVG file.
///
/// ```
/// use carrychain::{Recipe, Schematic, Simulator};
///
/// let netlist = "half-adder".parse::<Recipe>()?.build()?;
/// let mut simulator = Simulator::new(&netlist);
/// simulator.set("a", "1")?;
/// simulator.set("b", "1")?;
/// simulator.settle()?;
///
/// let svg = Schematic::new(&netlist, 0)?.with_values(&simulator).to_string();
/// assert_eq!(svg.matches("class=\"gate\"").count(), 2);
/// // 1 + 1 is 10, so of the four ports only the sum is 0.
/// assert_eq!(svg.matches("class=\"port v1\"").count(), 3);
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
pub struct Schematic<'a> {
    diagram: Diagram<'a>,
    /// The levels that were asked for, of those that the circuit has.
    wanted: u32,
    depth: u32,
    values: Option<Vec<Trit>>,
    path: Vec<Net>,
}

impl<'a> Schematic<'a> {
    /// With `depth` levels of blocks open, or as many as can be read. It fails if even none would be too much.
    pub fn new(netlist: &'a Netlist, depth: u32) -> Result<Schematic<'a>> {
        let deepest = netlist.blocks.iter().map(|block| block.depth).max().unwrap_or(0);
        let wanted = depth.min(deepest);
        let mut depth = wanted;
        loop {
            match Diagram::new(netlist, &|block| netlist.blocks[block as usize].depth <= depth) {
                Ok(diagram) => return Ok(Schematic { diagram, wanted, depth, values: None, path: Vec::new() }),
                Err(error) if depth == 0 => return Err(error),
                Err(_) => depth -= 1,
            }
        }
    }

    /// How many levels of blocks are open.
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// The depth that was asked for, if it would have been too much to read.
    pub(crate) fn refused_depth(&self) -> Option<u32> {
        (self.depth < self.wanted).then_some(self.wanted)
    }

    /// Shows on each wire the value that it now has in `simulator`, which should run the same circuit.
    pub fn with_values(self, simulator: &Simulator) -> Schematic<'a> {
        let mut values = simulator.values().to_vec();
        values.resize(self.diagram.netlist.net_count(), Trit::X);
        Schematic { values: Some(values), ..self }
    }

    /// Marks a longest path from an input to an output.
    pub fn with_critical_path(self) -> Schematic<'a> {
        Schematic { path: self.diagram.netlist.critical_path(), ..self }
    }
}

impl fmt::Display for Schematic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.diagram.svg(Look { values: self.values.as_deref(), path: &self.path, ..Look::default() }))
    }
}
