//! From a cover, a list of rows of `0`, `1` and `-`, to gates.

use foldhash::HashMap;

use crate::netlist::{Builder, GateKind, Net};
use crate::number::Trit;

/// The kind of gate that the cover is, if it is one.
fn single_gate(rows: &[&str], inputs: usize, on_set: bool) -> Option<GateKind> {
    use GateKind::*;
    if let [row] = rows {
        let all = |digit: u8| row.bytes().all(|byte| byte == digit);
        return match (all(b'1'), all(b'0'), inputs) {
            (false, false, _) => None,
            (ones, _, 1) => Some(if ones == on_set { Buf } else { Not }),
            (true, ..) => Some(if on_set { And } else { Nand }),
            _ => Some(if on_set { Nor } else { Or }),
        };
    }
    if inputs > 6 || rows.len() > 64 {
        return None;
    }
    let covers = |row: &str, case: u32| {
        row.bytes().enumerate().all(|(at, byte)| byte == b'-' || case >> at & 1 == u32::from(byte & 1))
    };
    let agrees = |kind: GateKind, case: u32| {
        let value = kind.evaluate((0..inputs).map(|at| Trit::from(case >> at & 1 == 1)));
        value == Trit::from(rows.iter().any(|row| covers(row, case)) == on_set)
    };
    [Buf, Not, And, Or, Xor, Nand, Nor, Xnor]
        .into_iter()
        .find(|&kind| kind.is_unary() == (inputs == 1) && (0..1 << inputs).all(|case| agrees(kind, case)))
}

/// A net, or its complement.
#[derive(Clone, Copy)]
struct Literal {
    net: Net,
    is_negated: bool,
}

/// The inverters that the covers of one circuit share, by their inputs.
#[derive(Default)]
pub(super) struct Inverses(HashMap<Net, Net>);

impl Inverses {
    fn net(&mut self, builder: &mut Builder, Literal { net, is_negated }: Literal) -> Net {
        if is_negated { *self.0.entry(net).or_insert_with(|| builder.not(net)) } else { net }
    }

    /// A gate on these literals. A single one needs no gate of its own.
    fn join(&mut self, builder: &mut Builder, kind: GateKind, literals: &[Literal]) -> Net {
        if let &[only] = literals {
            let (_, inverts) = kind.meaning();
            return self.net(builder, Literal { is_negated: only.is_negated != inverts, ..only });
        }
        let nets: Vec<Net> = literals.iter().map(|&literal| self.net(builder, literal)).collect();
        builder.gate(kind, &nets)
    }
}

/// One gate where the cover is one, and otherwise an inferred sum of products.
pub(super) fn draw(builder: &mut Builder, inverses: &mut Inverses, inputs: &[Net], rows: &[&str], on_set: bool) -> Net {
    if rows.is_empty() || rows.iter().any(|row| row.bytes().all(|byte| byte == b'-')) {
        return Net::from(on_set && !rows.is_empty());
    }
    match single_gate(rows, inputs.len(), on_set) {
        Some(GateKind::Buf) => return inputs[0],
        Some(kind) => return builder.gate(kind, inputs),
        None => {}
    }
    // The last gate of a cover of zeros inverts, and with one row that is the product.
    let product = if !on_set && rows.len() == 1 { GateKind::Nand } else { GateKind::And };
    let sum = if !on_set && rows.len() > 1 { GateKind::Nor } else { GateKind::Or };
    builder.stamp.inferred = true;
    let mut terms = Vec::new();
    for row in rows {
        let columns = inputs.iter().zip(row.bytes()).filter(|&(_, byte)| byte != b'-');
        let literals: Vec<Literal> = columns.map(|(&net, byte)| Literal { net, is_negated: byte == b'0' }).collect();
        terms.push(Literal { net: inverses.join(builder, product, &literals), is_negated: false });
    }
    let output = inverses.join(builder, sum, &terms);
    builder.stamp.inferred = false;
    output
}
