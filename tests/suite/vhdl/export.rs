//! Writing VHDL.

use carrychain::{ExportFormat, Netlist, Stats, export};

use super::vhdl;
use crate::support::{Folder, build, example, has, rows, verilog};

/// Names that VHDL does not allow, outputs that are also read, and delays.
const AWKWARD: &str = "`timescale 10ps / 10ps
    module \\in (input a, A, \\1x , input [0:1] signal, input [1:-1] std_logic, output _y, z__, output [2:0] out);
    wire [1:0] ns; nand #(2, 3) (ns[0], a, A, \\1x ); xnor #4 (ns[1], signal[0], std_logic[-1], 1'b1);
    nor (_y, ns[0], ns[1]); not (z__, _y); assign out = {a, 1'b0, z__}; endmodule";

pub fn samples() -> Vec<Netlist> {
    let recipes = ["twos:4:sklansky", "ones:3", "tens:1", "adder:4:select", "sign-magnitude:4"];
    recipes.map(build).into_iter().chain([verilog(AWKWARD), vhdl(&example("adder4.vhd"))]).collect()
}

pub fn written(netlist: &Netlist) -> String {
    let mut bytes = Vec::new();
    export(netlist, ExportFormat::Vhdl, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn what_is_written_reads_back_with_the_same_ports_and_values() {
    for netlist in samples() {
        let again = vhdl(&written(&netlist));
        let names = |netlist: &Netlist| {
            netlist.inputs().chain(netlist.outputs()).map(|port| port.name().to_owned()).collect::<Vec<_>>()
        };
        assert_eq!(names(&again), names(&netlist));
        assert_eq!(rows(&again), rows(&netlist), "{}", netlist.name());
    }
}

#[test]
fn blocks_become_entities_and_keep_their_gates() {
    let adder = vhdl(&example("adder4.vhd"));
    let text = written(&adder);
    assert_eq!(text.matches("entity full_adder").count(), 1, "{text}");
    assert_eq!(text.matches(": entity work.full_adder").count(), 4, "{text}");
    assert_eq!(Stats::of(&vhdl(&text)).gates, Stats::of(&adder).gates);
}

#[test]
fn delays_are_written_in_the_circuits_unit() {
    has(&written(&verilog(AWKWARD)), &["after 40 ps;", "after 20 ps when", "after 30 ps;"]);
}

#[test]
fn the_command_writes_vhdl_by_the_extension() {
    let folder = Folder::new();
    folder.run("export twos:8:kogge-stone -o addsub.VHD").ok();
    has(&folder.run("verify addsub.VHD --against twos:8").ok(), &["proved"]);
}
