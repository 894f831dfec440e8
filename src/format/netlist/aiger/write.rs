//! Writing AIGER, in which every gate becomes AND nodes and inverted edges.

use std::io::{self, Write};

use flussab::DeferredWriter;
use flussab_aiger::aig::{OrderedAig, OrderedAndGate, Symbol, SymbolTarget};
use flussab_aiger::{ascii, binary};

use crate::format::identifiers::{Namer, bit_names};
use crate::netlist::{Netlist, Op, Port};

/// The netlist must have no loop and no x.
pub(crate) fn write(netlist: &Netlist, is_binary: bool, out: &mut dyn Write) -> io::Result<()> {
    let inputs = netlist.input_bits();
    let mut literals: Vec<u32> = [0, 1, 0].into_iter().chain((1..=inputs as u32).map(|input| 2 * input)).collect();
    let mut and_gates = Vec::new();
    let mut and = |a: u32, b: u32| {
        and_gates.push(OrderedAndGate { inputs: [a.max(b), a.min(b)] });
        2 * (inputs + and_gates.len()) as u32
    };
    for gate in netlist.gates() {
        let (op, inverted) = gate.kind().meaning();
        let result = gate.inputs().iter().map(|net| literals[net.index()]).reduce(|a, b| match op {
            Op::And => and(a, b),
            Op::Or => and(a ^ 1, b ^ 1) ^ 1,
            Op::Xor => {
                let both = and(a, b);
                let neither = and(a ^ 1, b ^ 1);
                and(both ^ 1, neither ^ 1)
            }
        });
        literals.push(result.unwrap_or(0) ^ u32::from(inverted));
    }
    let symbols = |ports: &mut dyn Iterator<Item = &Port>, target: fn(usize) -> SymbolTarget| {
        let mut namer = Namer::new(|c| !c.is_control());
        let names = ports.flat_map(bit_names).enumerate();
        names.map(|(index, name)| Symbol { target: target(index), name: namer.fresh(&name).into() }).collect::<Vec<_>>()
    };
    let aig = OrderedAig {
        max_var_index: inputs + and_gates.len(),
        input_count: inputs,
        outputs: netlist.output_nets().map(|net| literals[net.index()]).collect(),
        and_gates,
        symbols: [
            symbols(&mut netlist.inputs(), SymbolTarget::Input),
            symbols(&mut netlist.outputs(), SymbolTarget::Output),
        ]
        .concat(),
        ..OrderedAig::default()
    };
    let mut writer = DeferredWriter::from_write(out);
    if is_binary {
        let mut binary = binary::Writer::<u32>::new(writer);
        binary.write_ordered_aig(&aig);
        writer = binary.writer;
    } else {
        ascii::Writer::<u32>::new(&mut writer).write_ordered_aig(&aig);
    }
    writer.flush()
}
