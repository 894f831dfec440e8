//! The combinational chips that the nand2tetris course supplies.

use super::parse::Pin;
use crate::arith::{GateSet, Gates, operators};
use crate::netlist::{Bounds, Builder, GateKind, Net};

/// A chip's pins, as lists such as `a:16 sel`.
struct Outline {
    name: &'static str,
    inputs: &'static str,
    outputs: &'static str,
}

const CHIPS: [Outline; 21] = [
    Outline { name: "Nand", inputs: "a b", outputs: "out" },
    Outline { name: "Not", inputs: "in", outputs: "out" },
    Outline { name: "And", inputs: "a b", outputs: "out" },
    Outline { name: "Or", inputs: "a b", outputs: "out" },
    Outline { name: "Xor", inputs: "a b", outputs: "out" },
    Outline { name: "Not16", inputs: "in:16", outputs: "out:16" },
    Outline { name: "And16", inputs: "a:16 b:16", outputs: "out:16" },
    Outline { name: "Or16", inputs: "a:16 b:16", outputs: "out:16" },
    Outline { name: "Or8Way", inputs: "in:8", outputs: "out" },
    Outline { name: "Mux", inputs: "a b sel", outputs: "out" },
    Outline { name: "Mux16", inputs: "a:16 b:16 sel", outputs: "out:16" },
    Outline { name: "Mux4Way16", inputs: "a:16 b:16 c:16 d:16 sel:2", outputs: "out:16" },
    Outline { name: "Mux8Way16", inputs: "a:16 b:16 c:16 d:16 e:16 f:16 g:16 h:16 sel:3", outputs: "out:16" },
    Outline { name: "DMux", inputs: "in sel", outputs: "a b" },
    Outline { name: "DMux4Way", inputs: "in sel:2", outputs: "a b c d" },
    Outline { name: "DMux8Way", inputs: "in sel:3", outputs: "a b c d e f g h" },
    Outline { name: "HalfAdder", inputs: "a b", outputs: "sum carry" },
    Outline { name: "FullAdder", inputs: "a b c", outputs: "sum carry" },
    Outline { name: "Add16", inputs: "a:16 b:16", outputs: "out:16" },
    Outline { name: "Inc16", inputs: "in:16", outputs: "out:16" },
    Outline { name: "ALU", inputs: "x:16 y:16 zx nx zy ny f no", outputs: "out:16 zr ng" },
];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    CHIPS.iter().map(|chip| chip.name)
}

pub(super) fn is_clocked(name: &str) -> bool {
    name.starts_with("RAM")
        || name.ends_with("Register")
        || matches!(name, "DFF" | "Bit" | "PC" | "ROM32K" | "Screen" | "Keyboard")
}

/// The gate that a chip is, on each of its bits, if it is one.
fn gate(name: &str) -> Option<GateKind> {
    GateKind::named(&name.trim_end_matches("16").to_lowercase())
}

fn pins(list: &str) -> impl Iterator<Item = Pin<'_>> {
    list.split(' ').map(|pin| match pin.split_once(':') {
        Some((name, width)) => Pin { name, width: width.parse().unwrap_or(1) },
        None => Pin { name: pin, width: 1 },
    })
}

/// The chip's ports, with no gates between them.
pub(super) fn outline(name: &str) -> Option<Builder> {
    let chip = CHIPS.iter().find(|chip| chip.name == name)?;
    let mut builder = Builder::new(name);
    for Pin { name, width } in pins(chip.inputs) {
        builder.input_port(name, Bounds::if_bus(width), None);
    }
    for Pin { name, width } in pins(chip.outputs) {
        builder.output_port(name, &vec![Net::X; width], Bounds::if_bus(width), None);
    }
    Some(builder)
}

/// Draws the chip on these inputs, as a block called `instance` unless it is a plain gate, and gives its output bits.
pub(super) fn draw(builder: &mut Builder, name: &str, instance: &str, inputs: &[Vec<Net>]) -> Vec<Net> {
    if let Some(kind) = gate(name) {
        return (0..inputs[0].len())
            .map(|bit| builder.gate(kind, &inputs.iter().map(|input| input[bit]).collect::<Vec<_>>()))
            .collect();
    }
    Gates::new(builder, GateSet::Full).inferred(instance, name, |g| match (name, inputs) {
        ("HalfAdder" | "FullAdder", [a, b, carry @ ..]) => {
            let (sum, carry) = operators::add(g, a, b, carry.first().map_or(Net::ZERO, |carry| carry[0]));
            vec![sum[0], carry]
        }
        ("Add16", [a, b]) => operators::add(g, a, b, Net::ZERO).0,
        ("Inc16", [a]) => operators::add(g, a, &[Net::ZERO; 16], Net::ONE).0,
        ("ALU", [x, y, zx, nx, zy, ny, f, no]) => {
            let [x, y] = [(x, zx, nx), (y, zy, ny)].map(|(bits, zero, negate)| {
                let kept = operators::select(g, zero[0], &[Net::ZERO; 16], bits);
                g.flip(&kept, negate[0])
            });
            let (sum, _) = operators::add(g, &x, &y, Net::ZERO);
            let both: Vec<Net> = x.iter().zip(&y).map(|(&x, &y)| g.and(x, y)).collect();
            let chosen = operators::select(g, f[0], &sum, &both);
            let out = g.flip(&chosen, no[0]);
            let any = g.any(&out);
            [&out[..], &[g.not(any), out[15]]].concat()
        }
        ("DMux" | "DMux4Way" | "DMux8Way", [input, select]) => select.iter().fold(input.clone(), |ways, &bit| {
            let [low, high] =
                [g.not(bit), bit].map(|chosen| ways.iter().map(|&way| g.and(way, chosen)).collect::<Vec<Net>>());
            [low, high].concat()
        }),
        (_, [choices @ .., select]) if !choices.is_empty() => operators::choose(g, select, choices),
        _ => vec![g.any(&inputs[0])],
    })
}
