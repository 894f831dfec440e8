//! A vector, and where a column's bits lie in one.

use std::ops::Range;

use crate::netlist::{Netlist, Port, Side};
use crate::number::Trit;

/// One vector.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub line: usize,
    /// Every input bit, in the netlist's order.
    pub inputs: Vec<Trit>,
    /// Every output bit; x where the row does not say.
    pub expected: Vec<Trit>,
}

impl Row {
    /// A row of nothing but x.
    pub fn blank(netlist: &Netlist) -> Row {
        let inputs = vec![Trit::X; netlist.input_bits()];
        Row { line: 0, inputs, expected: vec![Trit::X; netlist.output_nets().count()] }
    }

    pub fn bits(&self, column: &Column) -> &[Trit] {
        match column.side {
            Side::Input => &self.inputs[column.bits.clone()],
            Side::Output => &self.expected[column.bits.clone()],
        }
    }

    pub fn bits_mut(&mut self, column: &Column) -> &mut [Trit] {
        match column.side {
            Side::Input => &mut self.inputs[column.bits.clone()],
            Side::Output => &mut self.expected[column.bits.clone()],
        }
    }
}

/// Some bits of a port.
#[derive(Clone, Debug)]
pub(crate) struct Column<'a> {
    pub port: &'a Port,
    pub side: Side,
    /// Where they lie among all input bits, or among all output bits.
    pub bits: Range<usize>,
}

impl<'a> Column<'a> {
    /// A column for the whole of each port, the inputs first.
    pub fn of_ports(netlist: &'a Netlist) -> impl Iterator<Item = Column<'a>> {
        Column::side_by_side(netlist.inputs(), Side::Input).chain(Column::side_by_side(netlist.outputs(), Side::Output))
    }

    fn side_by_side(ports: impl Iterator<Item = &'a Port>, side: Side) -> impl Iterator<Item = Column<'a>> {
        let mut end = 0;
        ports.map(move |port| {
            end += port.width();
            Column { port, side, bits: end - port.width()..end }
        })
    }

    pub fn is_whole(&self) -> bool {
        self.bits.len() == self.port.width()
    }
}
