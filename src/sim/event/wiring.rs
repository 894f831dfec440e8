//! A netlist laid out for evaluating one gate at a time.

use crate::netlist::{Fanout, GateKind, Net, Netlist};
use crate::number::Trit;

/// A gate of one or two inputs: the nets that it reads, and where its results start in [`Wiring::results`].
#[derive(Clone, Copy)]
struct Cell {
    inputs: [u32; 2],
    table: u8,
}

/// In place of a table, for a gate with more inputs.
const WIDE: u8 = u8::MAX;

pub(super) struct Wiring<'a> {
    netlist: &'a Netlist,
    cells: Vec<Cell>,
    results: [Trit; 256],
    fanout: Fanout,
    first_output: u32,
}

impl<'a> Wiring<'a> {
    pub fn new(netlist: &'a Netlist) -> Wiring<'a> {
        let table = |kind: GateKind, inputs: usize| (kind as u8 * 2 + inputs as u8 - 1) * 16;
        let mut results = [Trit::X; 256];
        for kind in GateKind::ALL {
            for (a, b) in Trit::ALL.into_iter().flat_map(|a| Trit::ALL.map(|b| (a, b))) {
                let row = a as u8 * 4 + b as u8;
                results[usize::from(table(kind, 1) + row)] = kind.evaluate([a]);
                results[usize::from(table(kind, 2) + row)] = kind.evaluate([a, b]);
            }
        }
        let cells = netlist.gates().map(|gate| match *gate.inputs() {
            [a] => Cell { inputs: [a.0, a.0], table: table(gate.kind(), 1) },
            [a, b] => Cell { inputs: [a.0, b.0], table: table(gate.kind(), 2) },
            _ => Cell { inputs: [0, 0], table: WIDE },
        });
        let first_output = netlist.first_gate_net() as u32;
        Wiring { netlist, cells: cells.collect(), results, fanout: Fanout::new(netlist), first_output }
    }

    #[inline]
    pub fn output(&self, gate: u32) -> Net {
        Net(self.first_output + gate)
    }

    #[inline]
    pub fn readers(&self, net: Net) -> &[u32] {
        self.fanout.of(net)
    }

    #[inline]
    pub fn evaluate(&self, gate: u32, values: &[Trit]) -> Trit {
        let Cell { inputs: [a, b], table } = self.cells[gate as usize];
        if table == WIDE {
            return self.evaluate_wide(gate, values);
        }
        self.results[usize::from(table | (values[a as usize] as u8) << 2 | values[b as usize] as u8)]
    }

    #[inline(never)]
    fn evaluate_wide(&self, gate: u32, values: &[Trit]) -> Trit {
        let gate = self.netlist.gate(gate as usize);
        gate.kind().evaluate(gate.inputs().iter().map(|net| values[net.index()]))
    }
}
