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

/// One gate where the cover is one, and otherwise an inferred sum of products whose inverters are shared.
pub(super) fn draw(
    builder: &mut Builder,
    inverses: &mut HashMap<Net, Net>,
    inputs: &[Net],
    rows: &[&str],
    on_set: bool,
) -> Net {
    if rows.is_empty() || rows.iter().any(|row| row.bytes().all(|byte| byte == b'-')) {
        return Net::from(on_set && !rows.is_empty());
    }
    match single_gate(rows, inputs.len(), on_set) {
        Some(GateKind::Buf) => return inputs[0],
        Some(kind) => return builder.gate(kind, inputs),
        None => builder.stamp.inferred = true,
    }
    let mut combine = |builder: &mut Builder, [plain, inverted]: [GateKind; 2], nets: &[(Net, bool)], invert: bool| {
        let mut literal = |&(net, negated): &(Net, bool)| {
            if negated { *inverses.entry(net).or_insert_with(|| builder.not(net)) } else { net }
        };
        match nets {
            [(net, negated)] => literal(&(*net, *negated != invert)),
            _ => {
                let nets: Vec<Net> = nets.iter().map(literal).collect();
                builder.gate(if invert { inverted } else { plain }, &nets)
            }
        }
    };
    let mut terms = Vec::new();
    for row in rows {
        let literals =
            inputs.iter().zip(row.bytes()).filter(|&(_, byte)| byte != b'-').map(|(&net, byte)| (net, byte == b'0'));
        let invert = !on_set && rows.len() == 1;
        terms.push((combine(builder, [GateKind::And, GateKind::Nand], &literals.collect::<Vec<_>>(), invert), false));
    }
    let output = combine(builder, [GateKind::Or, GateKind::Nor], &terms, !on_set && rows.len() > 1);
    builder.stamp.inferred = false;
    output
}
