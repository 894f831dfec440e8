//! Binary adders and subtractors, from one bit to any width.

use crate::netlist::Direction::{Input, Internal, Output};
use crate::netlist::{Net, Role};

use super::network::{Column, Group, Sum};
use super::{Gates, Network};

/// A sum and a carry, or a difference and a borrow.
type BitResult = (Net, Net);

pub(super) fn half_adder(g: &mut Gates, a: Net, b: Net) -> BitResult {
    (g.xor(a, b), g.and(a, b))
}

pub(super) fn full_adder(g: &mut Gates, a: Net, b: Net, cin: Net) -> BitResult {
    let (propagate, generate) = half_adder(g, a, b);
    let (sum, passed) = half_adder(g, propagate, cin);
    if cin.constant().is_none() {
        g.name(Internal, &[("p", propagate), ("g", generate), ("t", passed)]);
    }
    (sum, g.or(generate, passed))
}

pub(super) fn half_subtractor(g: &mut Gates, a: Net, b: Net) -> BitResult {
    (g.xor(a, b), g.and_not(b, a))
}

pub(super) fn full_subtractor(g: &mut Gates, a: Net, b: Net, bin: Net) -> BitResult {
    let (partial, first_borrow) = half_subtractor(g, a, b);
    let (difference, second_borrow) = half_subtractor(g, partial, bin);
    (difference, g.or(first_borrow, second_borrow))
}

/// A one-bit cell that can be chained, with the names that it goes by.
struct Cell {
    draw: fn(&mut Gates, Net, Net, Net) -> BitResult,
    /// For a place that has only two bits to add.
    half: Called,
    full: Called,
    carry_in: &'static str,
    result: &'static str,
    carry_out: &'static str,
}

struct Called {
    instance: &'static str,
    module: &'static str,
}

const ADDER: Cell = Cell {
    draw: full_adder,
    half: Called { instance: "ha", module: "half_adder" },
    full: Called { instance: "fa", module: "full_adder" },
    carry_in: "cin",
    result: "s",
    carry_out: "cout",
};
const SUBTRACTOR: Cell = Cell {
    draw: full_subtractor,
    half: Called { instance: "hs", module: "half_subtractor" },
    full: Called { instance: "fs", module: "full_subtractor" },
    carry_in: "bin",
    result: "d",
    carry_out: "bout",
};

fn ripple(g: &mut Gates, cell: &Cell, a: &[Net], b: &[Net], cin: Net) -> Sum {
    let mut sum = Sum { bits: Vec::new(), carries: vec![cin] };
    for (place, (&a, &b)) in a.iter().zip(b).enumerate() {
        let cin = sum.carry_out();
        let is_full = cin.constant().is_none() && b.constant().is_none();
        let Called { instance, module } = if is_full { &cell.full } else { &cell.half };
        let (bit, cout) = g.block(&format!("{instance}{place}"), module, |g| {
            g.name(Input, &[("a", a), ("b", b), (cell.carry_in, cin)]);
            let (bit, cout) = (cell.draw)(g, a, b, cin);
            g.name(Output, &[(cell.result, bit), (cell.carry_out, cout)]);
            (bit, cout)
        });
        sum.bits.push(bit);
        sum.carries.push(cout);
    }
    sum
}

fn columns(g: &mut Gates, a: &[Net], b: &[Net], subtract: bool) -> Vec<Column> {
    let column = |(place, (&a, &b)): (usize, (&Net, &Net))| {
        g.block(&format!("pg{place}"), "pg", |g| {
            let (half, generate) = if subtract { half_subtractor(g, a, b) } else { half_adder(g, a, b) };
            let propagate = if subtract { g.not(half) } else { half };
            g.name(Input, &[("a", a), ("b", b)]);
            g.name(Output, &[("g", generate), ("p", propagate)]);
            Column { group: Group { generate, propagate }, half }
        })
    };
    a.iter().zip(b).enumerate().map(column).collect()
}

/// `a + b + cin`.
pub(super) fn add(g: &mut Gates, network: Network, a: &[Net], b: &[Net], cin: Net) -> Sum {
    // A lone half adder is cheaper in positive logic, where its missing carry-in folds away.
    let half = a.len() == 1 && cin.constant().is_some();
    let draw = |g: &mut Gates| {
        if network == Network::Ripple {
            return ripple(g, &ADDER, a, b, cin);
        }
        let columns = columns(g, a, b, false);
        network.sum(g, &columns, cin)
    };
    if half { draw(g) } else { g.self_dual(draw) }
}

/// `a - b - bin`, where the carries are borrows.
pub(super) fn subtract(g: &mut Gates, network: Network, a: &[Net], b: &[Net], bin: Net) -> Sum {
    g.self_dual(|g| {
        if network == Network::Ripple {
            return ripple(g, &SUBTRACTOR, a, b, bin);
        }
        let columns = columns(g, a, b, true);
        network.sum(g, &columns, bin)
    })
}

/// `a + b` before and after its carry-out is added back in at the low end, with no feedback.
pub(super) fn add_end_around(g: &mut Gates, network: Network, a: &[Net], b: &[Net]) -> [Sum; 2] {
    g.self_dual(|g| {
        if network != Network::Ripple {
            let columns = columns(g, a, b, false);
            return network.end_around(g, &columns);
        }
        // The full adders come first, so that the second chain borrows their propagate and generate gates.
        let carry_in = g.builder.open();
        let mut last = ripple(g, &ADDER, a, b, carry_in);
        let first = g.role(Role::Correction, |g| {
            g.block("around", "end_around", |g| {
                let column = |(&a, &b): (&Net, &Net)| {
                    let (half, generate) = half_adder(g, a, b);
                    Column { group: Group { generate, propagate: half }, half }
                };
                let columns: Vec<Column> = a.iter().zip(b).map(column).collect();
                for (place, Column { group, .. }) in columns.iter().enumerate().rev() {
                    g.name(Input, &[(&format!("p{place}"), group.propagate), (&format!("g{place}"), group.generate)]);
                }
                let first = network.sum(g, &columns, Net::ZERO);
                g.name(Output, &[("cout", first.carry_out())]);
                first
            })
        });
        g.builder.connect(carry_in, first.carry_out());
        last.carries[a.len()] = first.carry_out();
        [first, last]
    })
}

/// For each place, whether any bit below it is 1.
pub(super) fn any_below(g: &mut Gates, network: Network, bits: &[Net]) -> Vec<Net> {
    // A set bit generates and everything propagates; skipping needs the two to exclude each other, so it ripples.
    let network = if network == Network::Skip { Network::Ripple } else { network };
    let groups: Vec<Group> = bits.iter().map(|&generate| Group { generate, propagate: Net::ONE }).collect();
    let mut carries = network.carries(g, &groups, Net::ZERO);
    carries.pop();
    carries
}

/// `-bits` if `enable` is 1, else `bits`: copy up to the first 1 and flip the rest.
pub(super) fn negate_if(g: &mut Gates, network: Network, bits: &[Net], enable: Net) -> Vec<Net> {
    let seen = any_below(g, network, bits);
    let flip = |(&bit, seen): (&Net, Net)| {
        let flip = g.and(seen, enable);
        g.xor(bit, flip)
    };
    bits.iter().zip(seen).map(flip).collect()
}
