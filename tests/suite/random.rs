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

pub const NO_DELAYS: &[&str] = &[""];
pub const DELAYS: &[&str] = &["#1", "#2", "#3", "#5", "#(1, 3)", "#(4, 2)", "#(2, 1)"];
