//! The combinational chips that the nand2tetris course supplies.

use crate::arith::{GateSet, Gates, operators};
use crate::netlist::GateKind::{self, And, Nand, Not, Or, Xor};
use crate::netlist::{Builder, Net};
use crate::rtl::{PortShape, Side};
use Function::{Add, Alu, AnyBit, Bitwise, Demux, Increment, Mux};
use Tools::{Both, OldWebIde, WebIde};

/// A built-in chip. Its pins are lists such as `a:16 sel`.
pub(super) struct Outline {
    name: &'static str,
    inputs: &'static str,
    outputs: &'static str,
    function: Function,
    pub tools: Tools,
}

#[derive(Clone, Copy)]
enum Function {
    Bitwise(GateKind),
    AnyBit,
    Mux,
    Demux,
    /// Two operands, and a carry-in if there is a third input. The carry-out follows the sum.
    Add,
    Increment,
    /// The two flags follow the result.
    Alu,
}

/// Which of the course's tools have a chip.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tools {
    Both,
    WebIde,
    OldWebIde,
}

const fn chip(
    name: &'static str,
    inputs: &'static str,
    outputs: &'static str,
    function: Function,
    tools: Tools,
) -> Outline {
    Outline { name, inputs, outputs, function, tools }
}

static CHIPS: [Outline; 26] = [
    chip("Nand", "a b", "out", Bitwise(Nand), Both),
    chip("Not", "in", "out", Bitwise(Not), Both),
    chip("And", "a b", "out", Bitwise(And), Both),
    chip("Or", "a b", "out", Bitwise(Or), Both),
    chip("Xor", "a b", "out", Bitwise(Xor), Both),
    chip("XOr", "a b", "out", Bitwise(Xor), WebIde),
    chip("Not16", "in:16", "out:16", Bitwise(Not), Both),
    chip("And16", "a:16 b:16", "out:16", Bitwise(And), Both),
    chip("Or16", "a:16 b:16", "out:16", Bitwise(Or), Both),
    chip("Xor16", "a:16 b:16", "out:16", Bitwise(Xor), WebIde),
    chip("XOr16", "a:16 b:16", "out:16", Bitwise(Xor), WebIde),
    chip("Nand16", "a:16 b:16", "out:16", Bitwise(Nand), OldWebIde),
    chip("Or8Way", "in:8", "out", AnyBit, Both),
    chip("Mux", "a b sel", "out", Mux, Both),
    chip("Mux16", "a:16 b:16 sel", "out:16", Mux, Both),
    chip("Mux4Way16", "a:16 b:16 c:16 d:16 sel:2", "out:16", Mux, Both),
    chip("Mux8Way16", "a:16 b:16 c:16 d:16 e:16 f:16 g:16 h:16 sel:3", "out:16", Mux, Both),
    chip("DMux", "in sel", "a b", Demux, Both),
    chip("DMux4Way", "in sel:2", "a b c d", Demux, Both),
    chip("DMux8Way", "in sel:3", "a b c d e f g h", Demux, Both),
    chip("HalfAdder", "a b", "sum carry", Add, Both),
    chip("FullAdder", "a b c", "sum carry", Add, Both),
    chip("Add16", "a:16 b:16", "out:16", Add, Both),
    chip("Inc16", "in:16", "out:16", Increment, Both),
    chip("ALU", "x:16 y:16 zx nx zy ny f no", "out:16 zr ng", Alu, Both),
    chip("ALUNoStat", "x:16 y:16 zx nx zy ny f no", "out:16", Alu, WebIde),
];

/// Those that are worth suggesting.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    CHIPS.iter().filter(|chip| chip.tools == Both).map(|chip| chip.name)
}

pub(super) fn named(name: &str) -> Option<&'static Outline> {
    CHIPS.iter().find(|chip| chip.name == name)
}

pub(super) fn is_clocked(name: &str) -> bool {
    name.starts_with("RAM")
        || name.ends_with("Register")
        || matches!(name, "DFF" | "Bit" | "PC" | "ROM32K" | "Screen" | "Keyboard" | "CPU" | "Memory" | "Computer")
}

impl Outline {
    pub fn pins(&self) -> Vec<PortShape> {
        let mut pins = Vec::new();
        for (side, list) in [(Side::Input, self.inputs), (Side::Output, self.outputs)] {
            let mut offset = 0;
            for pin in list.split(' ') {
                let (name, width) = pin.split_once(':').unwrap_or((pin, "1"));
                let width = width.parse().unwrap_or(1);
                pins.push(PortShape { name: name.into(), side, offset, width, signed: false });
                offset += width;
            }
        }
        pins
    }
}

/// Draws the chip on these inputs, as a block called `instance` unless it is a plain gate, and gives its output bits.
pub(super) fn draw(builder: &mut Builder, chip: &Outline, instance: &str, inputs: &[Vec<Net>]) -> Vec<Net> {
    let mut block = |draw: fn(&mut Gates, &[Vec<Net>]) -> Vec<Net>| {
        Gates::new(builder, GateSet::Full).inferred(instance, chip.name, |g| draw(g, inputs))
    };
    match chip.function {
        AnyBit => block(|g, inputs| vec![g.any(&inputs[0])]),
        Mux => block(mux),
        Demux => block(demux),
        Add => block(add),
        Increment => block(|g, inputs| add(g, &[inputs[0].clone(), vec![Net::ZERO; 16], vec![Net::ONE]])),
        Alu => block(alu),
        Bitwise(kind) => {
            let column = |bit: usize| inputs.iter().map(|input| input[bit]).collect::<Vec<_>>();
            (0..inputs[0].len()).map(|bit| builder.gate(kind, &column(bit))).collect()
        }
    }
}

fn mux(g: &mut Gates, inputs: &[Vec<Net>]) -> Vec<Net> {
    let last = inputs.len() - 1;
    operators::choose(g, &inputs[last], &inputs[..last])
}

fn demux(g: &mut Gates, inputs: &[Vec<Net>]) -> Vec<Net> {
    let mut ways = inputs[0].clone();
    for &bit in &inputs[1] {
        let mut doubled = Vec::new();
        for chosen in [g.not(bit), bit] {
            doubled.extend(ways.iter().map(|&way| g.and(way, chosen)));
        }
        ways = doubled;
    }
    ways
}

fn add(g: &mut Gates, inputs: &[Vec<Net>]) -> Vec<Net> {
    let carry_in = inputs.get(2).map_or(Net::ZERO, |carry| carry[0]);
    let (mut bits, carry_out) = operators::add(g, &inputs[0], &inputs[1], carry_in);
    bits.push(carry_out);
    bits
}

fn alu(g: &mut Gates, inputs: &[Vec<Net>]) -> Vec<Net> {
    let [zx, nx, zy, ny, f, no] = std::array::from_fn(|control| inputs[2 + control][0]);
    let mut operand = |bits: &[Net], zero: Net, negate: Net| {
        let kept = operators::select(g, zero, &[Net::ZERO; 16], bits);
        g.flip(&kept, negate)
    };
    let x = operand(&inputs[0], zx, nx);
    let y = operand(&inputs[1], zy, ny);
    let (sum, _) = operators::add(g, &x, &y, Net::ZERO);
    let both: Vec<Net> = x.iter().zip(&y).map(|(&x, &y)| g.and(x, y)).collect();
    let chosen = operators::select(g, f, &sum, &both);
    let out = g.flip(&chosen, no);
    let any = g.any(&out);
    [&out[..], &[g.not(any), out[15]]].concat()
}
