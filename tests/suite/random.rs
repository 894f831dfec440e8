//! Seeded numbers and circuits.

pub struct Random(pub u64);

impl Random {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let word = (self.0 ^ self.0 >> 31).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        let word = (word ^ word >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        word ^ word >> 32
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub fn bits(&mut self, width: usize, digits: &[char]) -> String {
        (0..width).map(|_| self.pick(digits)).collect()
    }

    /// A vector file for [`circuit`](Random::circuit).
    pub fn vectors(&mut self, inputs: usize, rows: usize) -> String {
        (0..rows).fold("a\n".to_owned(), |text, _| text + &self.bits(inputs, &['0', '1']) + "\n")
    }

    /// Verilog with input `a`, a gate per line and output `y`, of which each gate drives a bit.
    pub fn circuit(&mut self, inputs: usize, gates: usize, delays: &[&str]) -> String {
        let mut text = format!("module top (input [{}:0] a, output [{}:0] y);\n", inputs - 1, gates - 1);
        for gate in 0..gates {
            let kind = self.pick(&["and", "or", "xor", "nand", "nor", "xnor", "xor", "not", "buf"]);
            let fan_in = if matches!(kind, "not" | "buf") { 1 } else { self.pick(&[2, 2, 2, 3, 4]) };
            let mut net = || match self.below(inputs + 2 * gate) {
                at if at < inputs => format!("a[{at}]"),
                at => format!("y[{}]", (at - inputs) / 2),
            };
            let nets: Vec<String> = (0..fan_in).map(|_| net()).collect();
            text += &format!("{kind} {} (y[{gate}], {});\n", self.pick(delays), nets.join(", "));
        }
        text + "endmodule\n"
    }
}

/// `source` with one gate of another kind, or with one of its inputs on an earlier gate's output, and that gate's line.
pub fn mutant(random: &mut Random, source: &str) -> (String, usize) {
    const KINDS: [&str; 6] = ["and", "or", "xor", "nand", "nor", "xnor"];
    let mut lines: Vec<Vec<&str>> = source
        .lines()
        .map(|line| line.split([' ', '(', ')', ',', ';']).filter(|word| !word.is_empty()).collect())
        .collect();
    let gates: Vec<usize> =
        (0..lines.len()).filter(|&at| lines[at].first().is_some_and(|kind| KINDS.contains(kind))).collect();
    let (chosen, line) = random.pick(&gates.iter().copied().enumerate().collect::<Vec<_>>());
    if chosen == 0 || random.below(2) == 0 {
        lines[line][0] = random.pick(&KINDS);
    } else {
        let pin = 2 + random.below(lines[line].len() - 2);
        lines[line][pin] = lines[gates[random.below(chosen)]][1];
    }
    let changed = format!("{} ({});", lines[line][0], lines[line][1..].join(", "));
    (
        source
            .lines()
            .enumerate()
            .map(|(at, text)| format!("{}\n", if at == line { &changed } else { text }))
            .collect(),
        line + 1,
    )
}

/// A circuit as one module with a gate per line.
pub fn flat(netlist: &carrychain::Netlist) -> String {
    let ports = |side: &str, ports: Vec<&carrychain::Port>| {
        ports
            .iter()
            .map(|port| format!("{side} [{}:0] {}", port.width() - 1, port.name()))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut text = format!(
        "module flat ({}, {});\n",
        ports("input", netlist.inputs().collect()),
        ports("output", netlist.outputs().collect())
    );
    let bits = netlist
        .inputs()
        .flat_map(|port| port.nets().iter().enumerate().map(|(at, &net)| (net, format!("{}[{at}]", port.name()))));
    let names: std::collections::HashMap<_, _> =
        bits.chain(netlist.gates().enumerate().map(|(at, gate)| (gate.output(), format!("n{at}")))).collect();
    for gate in netlist.gates() {
        let nets: Vec<&str> = [gate.output()].iter().chain(gate.inputs()).map(|net| &names[net][..]).collect();
        text += &format!("{} ({});\n", gate.kind(), nets.join(", "));
    }
    for port in netlist.outputs() {
        port.nets()
            .iter()
            .enumerate()
            .for_each(|(at, net)| text += &format!("assign {}[{at}] = {};\n", port.name(), names[net]));
    }
    text + "endmodule\n"
}

pub const NO_DELAYS: &[&str] = &[""];
pub const DELAYS: &[&str] = &["#1", "#2", "#3", "#5", "#(1, 3)", "#(4, 2)", "#(2, 1)"];
