//! The geometry of schematics, against the netlist.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::Diagram;
use super::figure::{Point, Shape, Symbol};
use crate::arith::{Network, Recipe};
use crate::netlist::{Builder, GateKind, Net, Netlist};
use crate::number::{Encoding, Random};

fn corners(symbol: &Symbol) -> [Point; 2] {
    [symbol.at, (symbol.at.0 + symbol.size.0, symbol.at.1 + symbol.size.1)]
}

fn sorted([a, b]: [Point; 2]) -> [Point; 2] {
    [a.min(b), a.max(b)]
}

fn overlap(a: [Point; 2], b: [Point; 2]) -> bool {
    a[0].0 < b[1].0 && b[0].0 < a[1].0 && a[0].1 < b[1].1 && b[0].1 < a[1].1
}

fn holds(wire: [Point; 2], (x, y): Point) -> bool {
    (wire[0].0..=wire[1].0).contains(&x) && (wire[0].1..=wire[1].1).contains(&y)
}

fn check(netlist: &Netlist, depth: u32) {
    let name = format!("{} at depth {depth}", netlist.name());
    let figure = Diagram::new(netlist, &|block| netlist.blocks[block as usize].depth <= depth).unwrap().figure;
    let solid: Vec<&Symbol> = figure.symbols.iter().filter(|symbol| !matches!(symbol.shape, Shape::Frame(_))).collect();
    let wires: Vec<(Net, [Point; 2])> = figure.wires.iter().map(|&(net, ends)| (net, sorted(ends))).collect();
    let mut pins: BTreeMap<Net, BTreeSet<Point>> = BTreeMap::new();
    for (index, symbol) in solid.iter().enumerate() {
        assert!(
            solid[..index].iter().all(|other| !overlap(corners(symbol), corners(other))),
            "{name}: {symbol:?} overlaps"
        );
        assert!(wires.iter().all(|&(_, wire)| !overlap(wire, corners(symbol))), "{name}: a wire crosses {symbol:?}");
        for pin in &symbol.pins {
            pins.entry(pin.net).or_default().insert((symbol.at.0 + pin.at.0, symbol.at.1 + pin.at.1));
        }
        if let Shape::Gate(gate) = symbol.shape {
            let (gate, (output, inputs)) = (netlist.gate(gate), symbol.pins.split_last().unwrap());
            let [mut drawn, mut real] = [inputs.iter().map(|pin| pin.net).collect(), gate.inputs().to_vec()];
            drawn.sort();
            real.sort();
            assert_eq!((output.net, drawn), (gate.output(), real), "{name}");
        }
    }
    let gates = solid.iter().filter(|symbol| matches!(symbol.shape, Shape::Gate(_))).count();
    assert_eq!(
        gates,
        netlist.gates().filter(|gate| netlist.blocks[gate.stamp().block as usize].depth <= depth).count(),
        "{name}"
    );

    let mut joined = UnionFind::new(wires.len());
    for (index, &(net, wire)) in wires.iter().enumerate() {
        assert!(wire[0].0 == wire[1].0 || wire[0].1 == wire[1].1, "{name}: a slanted wire");
        for (other, &(other_net, _)) in
            wires.iter().enumerate().filter(|(_, (_, other))| wire.iter().any(|&end| holds(*other, end)))
        {
            assert_eq!(net, other_net, "{name}: two nets touch at {wire:?}");
            joined.union(index, other);
        }
    }
    for (net, pins) in pins.iter().filter(|(_, pins)| pins.len() > 1) {
        let own = || wires.iter().enumerate().filter(|(_, wire)| wire.0 == *net);
        let parts =
            pins.iter().map(|&pin| own().find(|(_, wire)| wire.1.contains(&pin)).map(|(index, _)| joined.find(index)));
        let parts: BTreeSet<Option<usize>> = parts.collect();
        assert!(
            !parts.contains(&None) && (parts.len() == 1 || net.constant().is_some()),
            "{name}: {} is not joined up",
            netlist.net_name(*net)
        );
        for end in own().flat_map(|(_, wire)| wire.1) {
            assert!(
                pins.contains(&end) || own().filter(|(_, wire)| holds(wire.1, end)).count() > 1,
                "{name}: a loose end at {end:?}"
            );
        }
    }
}

#[test]
fn generated_circuits_are_wired_as_their_netlists_with_nothing_overlapping() {
    let encodings =
        Encoding::ALL.iter().map(|encoding| format!("{encoding}:{}:zero", if encoding.is_decimal() { 2 } else { 4 }));
    let networks = Network::ALL.iter().map(|network| format!("adder:9:{}", network.name()));
    let others = [
        "ones:4:loop",
        "ones:5:sklansky",
        "full-adder:nand",
        "negate:1",
        "negate:5",
        "subtractor:3:no-cin",
        "adder:16:brent-kung",
    ];
    for recipe in encodings.chain(networks).chain(others.map(String::from)) {
        let netlist = recipe.parse::<Recipe>().unwrap().build().unwrap();
        [0, 1, 9].into_iter().for_each(|depth| check(&netlist, depth));
    }
}

#[test]
fn so_are_random_circuits_with_loops_constants_and_undriven_nets() {
    let mut random = Random::new(1);
    for round in 0..150 {
        let mut builder = Builder::new(&format!("random {round}"));
        let mut nets = if round % 2 == 0 {
            builder.input_bus("a", 4)
        } else {
            ["a", "b", "c"].map(|name| builder.input(name)).into()
        };
        let (late, floating) = (builder.wire("late"), builder.wire("floating"));
        nets.extend([late, floating, Net::ONE]);
        for _ in 0..6 {
            let mut draw = |builder: &mut Builder, random: &mut Random| {
                for _ in 0..3 {
                    let kind = GateKind::ALL[random.below(8)];
                    let inputs: Vec<Net> = (0..if kind.is_unary() { 1 } else { 2 + random.below(3) })
                        .map(|_| nets[random.below(nets.len())])
                        .collect();
                    nets.push(builder.gate(kind, &inputs));
                }
            };
            if random.below(2) == 0 {
                builder.block("part", "kind", |builder| draw(builder, &mut random))
            } else {
                draw(&mut builder, &mut random)
            }
        }
        builder.connect(late, nets[nets.len() - 1 - random.below(12)]);
        (0..3).for_each(|at| builder.output(&format!("y{at}"), nets[random.below(nets.len())]));
        let netlist = builder.finish().unwrap();
        [0, 1].into_iter().for_each(|depth| check(&netlist, depth));
    }
}
