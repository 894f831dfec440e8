//! Writing Graphviz DOT: a node per gate and port, and a cluster per block.

use std::io::{self, Write};

use crate::netlist::{Net, Netlist};
use crate::report::escape;

enum Visit {
    Open(usize),
    Close,
}

pub(crate) fn write(netlist: &Netlist, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph {} {{\n  rankdir=LR;\n  node [shape=box];", escape::dot(netlist.name()))?;
    let mut read = vec![false; netlist.net_count()];
    for net in netlist.gates().flat_map(|gate| gate.inputs()).copied().chain(netlist.output_nets()) {
        read[net.index()] = true;
    }
    for net in (0..netlist.net_count() as u32).map(Net).filter(|&net| netlist.driver(net).is_none()) {
        if read[net.index()] || (net.constant().is_none() && !netlist.is_undriven(net)) {
            writeln!(out, "  n{} [label={}, shape=plaintext];", net.0, escape::dot(&netlist.net_name(net)))?;
        }
    }
    let hierarchy = netlist.hierarchy();
    // By hand, since the one search of petgraph's that tells of both ends of a block recurses.
    let mut stack = vec![Visit::Open(0)];
    while let Some(visit) = stack.pop() {
        let Visit::Open(block) = visit else {
            writeln!(out, "  }}")?;
            continue;
        };
        if block != 0 {
            writeln!(
                out,
                "  subgraph cluster{block} {{\n  label={};",
                escape::dot(&netlist.names[netlist.blocks[block].name])
            )?;
            stack.push(Visit::Close);
        }
        for gate in hierarchy[block].gates.iter().map(|&gate| netlist.gate(gate as usize)) {
            writeln!(out, "  n{} [label={}];", gate.output().0, escape::dot(&gate.kind().name().to_uppercase()))?;
        }
        stack.extend(hierarchy[block].blocks.iter().rev().map(|&inner| Visit::Open(inner as usize)));
    }
    for gate in netlist.gates() {
        gate.inputs().iter().try_for_each(|net| writeln!(out, "  n{} -> n{};", net.0, gate.output().0))?;
    }
    let bits = netlist
        .outputs()
        .flat_map(|port| port.nets().iter().enumerate().map(move |(at, net)| (port.bit_name(at), net)));
    for (index, (name, net)) in bits.enumerate() {
        writeln!(out, "  o{index} [label={}, shape=plaintext];\n  n{} -> o{index};", escape::dot(&name), net.0)?;
    }
    writeln!(out, "}}")
}
