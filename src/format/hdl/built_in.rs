//! The combinational chips that the nand2tetris course supplies.

use crate::arith::{GateSet, Gates, operators};
use crate::netlist::{Bounds, Builder, GateKind, Net};

/// Each chip with its inputs and its outputs.
pub(super) const CHIPS: [(&str, &str, &str); 21] = [
    ("Nand", "a b", "out"),
    ("Not", "in", "out"),
    ("And", "a b", "out"),
    ("Or", "a b", "out"),
    ("Xor", "a b", "out"),
    ("Not16", "in:16", "out:16"),
    ("And16", "a:16 b:16", "out:16"),
    ("Or16", "a:16 b:16", "out:16"),
    ("Or8Way", "in:8", "out"),
    ("Mux", "a b sel", "out"),
    ("Mux16", "a:16 b:16 sel", "out:16"),
    ("Mux4Way16", "a:16 b:16 c:16 d:16 sel:2", "out:16"),
    ("Mux8Way16", "a:16 b:16 c:16 d:16 e:16 f:16 g:16 h:16 sel:3", "out:16"),
    ("DMux", "in sel", "a b"),
    ("DMux4Way", "in sel:2", "a b c d"),
    ("DMux8Way", "in sel:3", "a b c d e f g h"),
    ("HalfAdder", "a b", "sum carry"),
    ("FullAdder", "a b c", "sum carry"),
    ("Add16", "a:16 b:16", "out:16"),
    ("Inc16", "in:16", "out:16"),
    ("ALU", "x:16 y:16 zx nx zy ny f no", "out:16 zr ng"),
];

pub(super) fn is_clocked(name: &str) -> bool {
    name.starts_with("RAM")
        || name.ends_with("Register")
        || matches!(name, "DFF" | "Bit" | "PC" | "ROM32K" | "Screen" | "Keyboard")
}

/// The gate that a chip is, on each of its bits, if it is one.
pub(super) fn gate(name: &str) -> Option<GateKind> {
    GateKind::named(&name.trim_end_matches("16").to_lowercase())
}

fn pins(list: &str) -> impl Iterator<Item = (&str, usize)> {
    list.split(' ').map(|pin| pin.split_once(':').map_or((pin, 1), |(name, width)| (name, width.parse().unwrap_or(1))))
}

/// The chip's ports, with no gates between them.
pub(super) fn outline(name: &str) -> Option<Builder> {
    let (_, inputs, outputs) = CHIPS.iter().find(|chip| chip.0 == name)?;
    let mut builder = Builder::new(name);
    pins(inputs).for_each(|(name, width)| _ = builder.input_port(name, Bounds::if_bus(width), None));
    pins(outputs)
        .for_each(|(name, width)| builder.output_port(name, &vec![Net::X; width], Bounds::if_bus(width), None));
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
            let (sum, both): (_, Vec<Net>) =
                (operators::add(g, &x, &y, Net::ZERO).0, x.iter().zip(&y).map(|(&x, &y)| g.and(x, y)).collect());
            let chosen = operators::select(g, f[0], &sum, &both);
            let out = g.flip(&chosen, no[0]);
            let any = g.any(&out);
            [&out[..], &[g.not(any), out[15]]].concat()
        }
        (_, [input, select]) => select.iter().fold(input.clone(), |ways, &bit| {
            let [low, high] =
                [g.not(bit), bit].map(|chosen| ways.iter().map(|&way| g.and(way, chosen)).collect::<Vec<Net>>());
            [low, high].concat()
        }),
        (_, [choices @ .., select]) if !choices.is_empty() => operators::choose(g, select, choices),
        _ => vec![g.any(&inputs[0])],
    })
}
