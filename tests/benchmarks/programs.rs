//! The files that put one circuit and the same vectors before each tool.

use std::collections::HashMap;
use std::hash::BuildHasher;

use carrychain::{GateKind, Net, Netlist, Port};

fn ports(netlist: &Netlist) -> impl Iterator<Item = &Port> {
    netlist.inputs().chain(netlist.outputs())
}

fn joined<'a>(ports: impl Iterator<Item = &'a Port>, between: &str, text: impl Fn(&Port) -> String) -> String {
    ports.map(text).collect::<Vec<String>>().join(between)
}

fn input_bits(netlist: &Netlist) -> usize {
    netlist.inputs().map(Port::width).sum()
}

fn range(port: &Port) -> String {
    if port.width() > 1 { format!("[{}:0] ", port.width() - 1) } else { String::new() }
}

fn bit(port: &Port, at: usize) -> String {
    if port.width() > 1 { format!("{}[{at}]", port.name()) } else { port.name().into() }
}

/// A name for each net: `input` gives those of the input bits, in order.
fn names(netlist: &Netlist, input: impl Fn(usize, &Port, usize) -> String) -> HashMap<Net, String> {
    let bits = netlist.inputs().flat_map(|port| port.nets().iter().enumerate().map(move |(at, &net)| (net, port, at)));
    let inputs = bits.enumerate().map(|(index, (net, port, at))| (net, input(index, port, at)));
    inputs.chain(netlist.gates().enumerate().map(|(index, gate)| (gate.output(), format!("n{index}")))).collect()
}

/// The gates as primitives, each with its wire.
fn gates(netlist: &Netlist, names: &HashMap<Net, String>, delay: &str) -> String {
    let mut text: String = netlist.gates().map(|gate| format!("wire {};\n", names[&gate.output()])).collect();
    for gate in netlist.gates() {
        let inputs: Vec<&str> = gate.inputs().iter().map(|net| &names[net][..]).collect();
        text += &format!("{} {delay}({}, {});\n", gate.kind(), names[&gate.output()], inputs.join(", "));
    }
    text
}

/// One flat module of gate primitives, called `top`.
pub fn verilog(netlist: &Netlist, delay: &str) -> String {
    let names = names(netlist, |_, port, at| bit(port, at));
    let inputs = joined(netlist.inputs(), ", ", |port| format!("input {}{}", range(port), port.name()));
    let outputs = joined(netlist.outputs(), ", ", |port| format!("output {}{}", range(port), port.name()));
    let mut text = format!("module top ({inputs}, {outputs});\n") + &gates(netlist, &names, delay);
    for port in netlist.outputs() {
        text.extend(
            port.nets().iter().enumerate().map(|(at, net)| format!("assign {} = {};\n", bit(port, at), names[net])),
        );
    }
    text + "endmodule\n"
}

/// One flat module with a port for each bit, in an order and under names that say nothing.
pub fn scrambled(netlist: &Netlist) -> String {
    let noise = |number: usize| {
        let digits = foldhash::quality::FixedState::default().hash_one(number).to_le_bytes();
        digits.iter().map(|digit| char::from(b"hjkqw"[usize::from(digit % 5)])).collect::<String>()
            + &"j".repeat(number)
    };
    let names = names(netlist, |index, _, _| noise(index));
    let outputs = netlist.outputs().flat_map(Port::nets).enumerate();
    let outputs: Vec<(String, Net)> = outputs.map(|(index, &net)| (noise(input_bits(netlist) + index), net)).collect();
    let mut ports: Vec<String> = (0..input_bits(netlist)).map(|index| format!("input {}", noise(index))).collect();
    ports.extend(outputs.iter().map(|(name, _)| format!("output {name}")));
    ports.sort();
    let mut text = format!("module top ({});\n", ports.join(", ")) + &gates(netlist, &names, "");
    text.extend(outputs.iter().map(|(name, net)| format!("assign {name} = {};\n", names[net])));
    text + "endmodule\n"
}

/// Random vectors as CSV, and as bare bits. A longer list starts with the shorter one.
pub fn vectors(netlist: &Netlist, count: usize) -> (String, String) {
    let random = foldhash::quality::FixedState::default();
    let row = |vector: usize| {
        let word = |port: &Port, at: usize| random.hash_one((vector, port.name(), at));
        joined(netlist.inputs(), ",", |port| {
            (0..port.width().div_ceil(64)).map(|at| format!("{:064b}", word(port, at))).collect::<String>()
                [..port.width()]
                .into()
        }) + "\n"
    };
    let rows: String = (0..count).map(row).collect();
    (format!("{}\n{rows}", joined(netlist.inputs(), ",", |port| port.name().into())), rows.replace(',', ""))
}

/// Applies the vectors of `few.txt` and prints a row of CSV for each.
pub fn icarus_bench(netlist: &Netlist, count: usize) -> String {
    let registers = joined(netlist.inputs(), " ", |port| format!("reg {}{};", range(port), port.name()));
    let wires = joined(netlist.outputs(), " ", |port| format!("wire {}{};", range(port), port.name()));
    let (all, inputs) = (
        joined(ports(netlist), ", ", |port| port.name().into()),
        joined(netlist.inputs(), ", ", |port| port.name().into()),
    );
    format!(
        "module bench; {registers} {wires} reg [{}:0] vectors [1:{count}]; integer k; top dut ({all});
           initial begin
             $readmemb(\"few.txt\", vectors);
             for (k = 1; k <= {count}; k = k + 1) begin {{{inputs}}} = vectors[k]; #100000 $display(\"{}\", {all}); end
           end
         endmodule\n",
        input_bits(netlist) - 1,
        joined(ports(netlist), ",", |_| "%b".into()),
    )
}

/// Evaluates as many random vectors as its first argument says, or prints a row for each in the file named second.
/// It counts no ones, which spares Verilator work that `sweep` does. Inputs have at most 64 bits each.
pub fn verilator_main(netlist: &Netlist) -> String {
    let mut used = 64;
    let randomise: String = netlist
        .inputs()
        .map(|port| {
            let refill =
                if used + port.width() > 64 { (used = 0, "x ^= x << 13; x ^= x >> 7; x ^= x << 17; ").1 } else { "" };
            used += port.width();
            format!("{refill}top.{} = x >> {} & ~0ull >> {};\n", port.name(), used - port.width(), 64 - port.width())
        })
        .collect();
    let read = joined(netlist.inputs(), "\n", |port| {
        format!(
            "top.{} = std::stoull(line.substr(at, {width}), nullptr, 2); at += {width};",
            port.name(),
            width = port.width()
        )
    });
    let print =
        joined(ports(netlist), " putchar(',');\n", |port| format!("show(&top.{}, {});", port.name(), port.width()));
    let fold = joined(netlist.outputs(), " ", |port| format!("sum += *(const unsigned char *) &top.{};", port.name()));
    format!(
        "#include \"Vplain.h\"
         #include <fstream>
         static void show(const void *port, int width) {{
           while (width--) putchar('0' + (((const unsigned char *) port)[width / 8] >> width % 8 & 1));
         }}
         int main(int argc, char **argv) {{
           Vplain top;
           std::ifstream file(argc > 2 ? argv[2] : \"\");
           for (std::string line; std::getline(file, line);) {{ size_t at = 0; {read} top.eval(); {print} putchar('\\n'); }}
           uint64_t x = 88172645463325252ull, sum = 0;
           for (uint64_t left = std::stoull(argv[1]); left > 0; left--) {{ {randomise} top.eval(); {fold} }}
           if (argc == 2) printf(\"%lu\\n\", sum);
         }}\n"
    )
}

/// The gates as C on the widest registers, run on as many vectors as its argument says, with no inputs made.
pub fn straight_line(netlist: &Netlist) -> String {
    let names = names(netlist, |index, _, _| format!("in[{index}]"));
    let gates: String = netlist
        .gates()
        .map(|gate| {
            let (operator, invert) = match gate.kind() {
                GateKind::And | GateKind::Buf => (" & ", ""),
                GateKind::Or => (" | ", ""),
                GateKind::Xor => (" ^ ", ""),
                GateKind::Nor => (" | ", "~"),
                GateKind::Xnor => (" ^ ", "~"),
                _ => (" & ", "~"),
            };
            let inputs: Vec<&str> = gate.inputs().iter().map(|net| &names[net][..]).collect();
            format!("lanes {} = {invert}({});\n", names[&gate.output()], inputs.join(operator))
        })
        .collect();
    let outputs: Vec<String> = netlist
        .outputs()
        .flat_map(Port::nets)
        .enumerate()
        .map(|(at, net)| format!("out[{at}] = {};\n", names[net]))
        .collect();
    format!(
        "#include <stdlib.h>
         typedef unsigned long lanes __attribute__((vector_size(__BIGGEST_ALIGNMENT__)));
         lanes in[{}], out[{}];
         __attribute__((noipa)) void run(void) {{\n{gates}{} }}
         int main(int argc, char **argv) {{ for (long left = atol(argv[1]); left > 0; left -= 8 * sizeof(lanes)) run(); }}\n",
        input_bits(netlist),
        outputs.len(),
        outputs.concat(),
    )
}

/// A student's 8-bit adder-subtractor. Every third has one of six slips.
pub fn submission(student: usize) -> String {
    const SLIPS: [(&str, &str); 6] = [
        ("or (cout", "and (cout"),
        ("xor (s,", "or (s,"),
        ("c[0] = sub", "c[0] = 1'b0"),
        ("x[5], c[5]", "x[5], c[4]"),
        ("c[8], c[7]", "c[8], c[6]"),
        ("b ^ {8{sub}}", "b"),
    ];
    let place = |i: usize| format!("  full_adder fa{i} (a[{i}], x[{i}], c[{i}], s[{i}], c[{}]);\n", i + 1);
    let text = format!(
        "module full_adder (input a, b, cin, output s, cout);
  wire p, g, t;
  xor (p, a, b);
  xor (s, p, cin);
  and (g, a, b);
  and (t, p, cin);
  or (cout, g, t);
endmodule

module add_sub{student} (input [7:0] a, b, input sub, output [7:0] s, output cout, overflow);
  wire [8:0] c;
  wire [7:0] x = b ^ {{8{{sub}}}};
  assign c[0] = sub;
{}  assign cout = c[8];
  xor (overflow, c[8], c[7]);
endmodule
",
        (0..8).map(place).collect::<String>()
    );
    let (right, wrong) = SLIPS[student / 3 % SLIPS.len()];
    if student.is_multiple_of(3) { text.replace(right, wrong) } else { text }
}
