//! Agreement with GHDL: with its simulator, and with what it synthesises.

use carrychain::{Check, Netlist, Port, TruthTable, Verdict};

use super::{IEEE, NUMERIC, constructs, export, vhdl};
use crate::random::Random;
use crate::support::{Folder, Run, example, rows, verilog};

const OPTIONS: &str = "-fsynopsys -fexplicit";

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
    let printed =
        folder.tool(&format!("ghdl -c --std={standard} {OPTIONS} dut.vhd bench.vhd -r bench --ieee-asserts=disable"));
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
    for source in constructs::all().map(constructs::Construct::source) {
        simulates_alike(&source, &vhdl(&source), "08");
    }
}

/// What GHDL synthesises, if it can, with two faults of its Verilog writer mended.
fn synthesised(source: &str, top: &str) -> Option<Netlist> {
    let folder = Folder::with("dut.vhd", source);
    let synthesise = |language: &str| {
        let line = format!("--synth --std=08 {OPTIONS} --no-formal --out={language} dut.vhd -e {top}");
        let output = std::process::Command::new("ghdl").args(line.split(' ')).current_dir(folder.path("")).output();
        Some(Run::from(output.unwrap())).filter(|run| run.code == 0).map(|run| run.out)
    };
    let (mut text, as_vhdl) = (synthesise("verilog")?, synthesise("vhdl")?);
    // GHDL 2.0 drops the sign of a division, and writes `abs` and `maximum` in VHDL. Its simulator checks those.
    if ["// smod", "// srem", "// sdiv", "(abs ", " when "].iter().any(|fault| text.contains(fault)) {
        return None;
    }
    // It leaves the default out of each `case`, which its VHDL has.
    for selection in as_vhdl.split(" select ").skip(1) {
        let (net, choices) = selection.split_once(" <=")?;
        let default = choices.split(" when others;").next()?.rsplit('\n').next()?.trim().trim_start_matches("wrap_");
        let default = if default.starts_with(['"', '\'']) {
            format!("'b{}", &default[1..default.len() - 1])
        } else {
            default.into()
        };
        let end = text.rfind(&format!(": {net} <= "))?;
        text.insert_str(end + text[end..].find("endcase")?, &format!("default: {net} <= {default};\n"));
    }
    // And it writes an arithmetic shift as a logical one on a signed value.
    let mended = |line: &str| if line.contains("$signed") { line.replace(" >> ", " >>> ") } else { line.into() };
    Some(verilog(&text.lines().map(mended).collect::<Vec<_>>().join("\n")))
}

#[test]
#[ignore = "needs ghdl"]
fn what_is_read_equals_what_ghdl_synthesises() {
    let mut compared = 0;
    for source in constructs::all().map(constructs::Construct::source) {
        if let Some(theirs) = synthesised(&source, "top") {
            assert!(rows(&vhdl(&source)) == rows(&theirs), "{source}");
            compared += 1;
        }
    }
    assert!(compared >= 40, "GHDL synthesised only {compared}");
    let example = example("adder4.vhd").replace(":= 4", ":= 64");
    let theirs = synthesised(&example, "adder").unwrap();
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
