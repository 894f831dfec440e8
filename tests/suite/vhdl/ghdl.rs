//! Agreement with GHDL: with its simulator, and with what it synthesises.

use carrychain::{Check, Netlist, Port, TruthTable, Verdict};

use super::constructs::{Construct, InGhdl};
use super::{IEEE, NUMERIC, constructs, export, vhdl};
use crate::random::Random;
use crate::support::{Folder, example, rows, verilog};

const OPTIONS: &str = "-fsynopsys -fexplicit";

fn sources(least: InGhdl) -> impl Iterator<Item = String> {
    constructs::all().filter(move |construct| construct.in_ghdl >= least).map(Construct::source)
}

/// The outputs that GHDL's simulator gives for each row of the truth table of `netlist`, which `source` is the text of.
fn simulated(source: &str, netlist: &Netlist, standard: &str) -> Vec<String> {
    let mut map = Vec::new();
    let mut wire = |vector: &str, ports: Vec<&Port>| {
        let width: usize = ports.iter().map(|port| port.width()).sum();
        let mut above = width;
        for port in ports {
            let range = if port.width() == 1 { String::new() } else { format!(" downto {}", above - port.width()) };
            map.push(format!("{vector}({}{range})", above - 1));
            above -= port.width();
        }
        width
    };
    let (inputs, outputs) = (wire("i", netlist.inputs().collect()), wire("o", netlist.outputs().collect()));
    let entity = source.rsplit("architecture ").next().unwrap().split(' ').nth(2).unwrap();
    let last = (1 << inputs) - 1;
    let bench = format!(
        "{IEEE} {NUMERIC} use std.textio.all; entity bench is end; architecture a of bench is
        signal i : std_logic_vector({inputs} - 1 downto 0) := (others => '0'); signal o : std_logic_vector({outputs} - 1 downto 0);
        begin dut : entity work.{entity} port map ({});
        process variable l : line; begin for n in 0 to {last} loop
            i <= std_logic_vector(to_unsigned(n, {inputs})); wait for 1 ms;
            for k in o'range loop write(l, std_logic'image(o(k))(2)); end loop; writeline(output, l);
        end loop; wait; end process; end;",
        map.join(", ")
    );
    let folder = Folder::with("dut.vhd", source).and("bench.vhd", bench);
    // Analysed first, since GHDL takes an entity's last architecture only then.
    folder.tool(&format!("ghdl -a --std={standard} {OPTIONS} dut.vhd bench.vhd"));
    let printed = folder.tool(&format!("ghdl --elab-run --std={standard} {OPTIONS} bench --ieee-asserts=disable"));
    printed.lines().filter(|line| !line.contains("assertion note")).map(String::from).collect()
}

#[track_caller]
fn simulates_alike(source: &str, netlist: &Netlist, standard: &str) {
    let inputs = netlist.inputs().count();
    let table = TruthTable::new(netlist).unwrap();
    let ours: Vec<String> = table.rows().map(|row| row[inputs..].iter().map(ToString::to_string).collect()).collect();
    assert!(ours == simulated(source, netlist, standard), "{source}");
}

#[test]
#[ignore = "needs ghdl"]
fn each_construct_simulates_alike_in_ghdl() {
    for source in sources(InGhdl::Simulator) {
        simulates_alike(&source, &vhdl(&source), "08");
    }
}

/// What GHDL synthesises, with two faults of its Verilog writer mended.
fn synthesised(source: &str, top: &str) -> Netlist {
    let folder = Folder::with("dut.vhd", source);
    folder.tool(&format!("ghdl -a --std=08 {OPTIONS} dut.vhd"));
    let written =
        |language: &str| folder.tool(&format!("ghdl --synth --std=08 {OPTIONS} --no-formal --out={language} {top}"));
    let mut text = written("verilog");
    // It leaves the default out of each `case`, which its VHDL has.
    for selection in written("vhdl").split(" select ").skip(1) {
        let (net, choices) = selection.split_once(" <=").unwrap();
        let last = choices.split_once(" when others;").unwrap().0.lines().last().unwrap();
        let default = last.trim().trim_start_matches("wrap_");
        let digits = default.trim_matches(['"', '\'']);
        let default = if digits == default { default.into() } else { format!("'b{digits}") };
        let last_arm = text.rfind(&format!(": {net} <= ")).unwrap();
        text.insert_str(
            last_arm + text[last_arm..].find("endcase").unwrap(),
            &format!("default: {net} <= {default};\n"),
        );
    }
    // And it writes an arithmetic shift as a logical one on a signed value.
    let mended = |line: &str| if line.contains("$signed") { line.replace(" >> ", " >>> ") } else { line.into() };
    verilog(&text.lines().map(mended).collect::<Vec<_>>().join("\n"))
}

#[test]
#[ignore = "needs ghdl"]
fn what_is_read_equals_what_ghdl_synthesises() {
    for source in sources(InGhdl::Synthesis) {
        assert!(rows(&vhdl(&source)) == rows(&synthesised(&source, "top")), "{source}");
    }
    let example = example("adder4.vhd").replace(":= 4", ":= 64");
    let theirs = synthesised(&example, "adder");
    assert_eq!(Check::new().against(&theirs).run(&vhdl(&example)).unwrap().verdict, Verdict::Proved);
}

/// An expression of type `kind`, whose length is whatever its operators make it.
fn number(random: &mut Random, kind: &str, depth: usize) -> String {
    if depth == 0 {
        return format!(
            "{kind}({})",
            random.pick(&["a", "b", "a(2 downto 1)", "b(3 downto 1)", "std_logic_vector'(c & b)"])
        );
    }
    let [p, q] = [(); 2].map(|()| {
        let depth = random.below(depth);
        number(random, kind, depth)
    });
    let small = 1 + random.below(6);
    match random.below(9) {
        0 | 1 => format!("({p} {} {q})", random.pick(&["+", "-", "*", "&"])),
        2 => format!(
            "({p} {} {small})",
            random.pick(&["+", "-", "*", "/", "mod", "rem", "sll", "srl", "rol", "ror", "sra"])
        ),
        3 => format!("({small} {} {p})", random.pick(&["+", "-", "*"])),
        // An odd divisor is never 0.
        4 => format!("({p} {} ({q} & '1'))", random.pick(&["/", "mod", "rem"])),
        5 => format!("resize({p}, {small} + 1)"),
        6 => format!(
            "{}({p}, to_integer(unsigned(b)))",
            random.pick(&["shift_left", "shift_right", "rotate_left", "rotate_right"])
        ),
        7 => format!("({p} & ({p} {} {q}))", random.pick(&["?<", "?<=", "?>", "?>=", "?=", "?/="])),
        _ => format!("(not {p} + c)"),
    }
}

#[test]
#[ignore = "needs ghdl"]
fn random_arithmetic_simulates_alike_in_ghdl() {
    let random = &mut Random(17);
    for round in 0..100 {
        let value = number(random, ["unsigned", "signed"][round % 2], 3);
        let source = super::top(NUMERIC, &format!("begin y <= std_logic_vector(resize({value}, 8));"));
        simulates_alike(&source, &vhdl(&source), "08");
    }
}

#[test]
#[ignore = "needs ghdl"]
fn what_is_written_runs_in_ghdl() {
    for netlist in export::samples() {
        for standard in ["93", "08"] {
            simulates_alike(&export::written(&netlist), &netlist, standard);
        }
    }
}
