//! Published circuits, and what is known to be true of them.

use carrychain::{GateKind, Netlist, Simulator, load};

use crate::random::Random;
use crate::support::{corpus, rows, run, settle};

fn file(name: &str) -> Netlist {
    load(corpus(name)).unwrap_or_else(|error| panic!("{error}"))
}

/// The outputs, one bit each and low first, for inputs of one bit each.
fn scalars(simulator: &mut Simulator, netlist: &Netlist, inputs: u128) -> u128 {
    let bits: Vec<u128> = (0..netlist.inputs().len()).map(|at| inputs >> at & 1).collect();
    settle(simulator, netlist, &bits).iter().rev().fold(0, |high, bit| 2 * high + bit)
}

#[test]
#[ignore = "needs the corpus"]
fn iscas_circuits_have_their_published_sizes() {
    for (name, gates) in
        [("c17", 6), ("c432", 160), ("c499", 202), ("c880", 383), ("c1355", 546), ("c6288", 2416), ("c7552", 3512)]
    {
        let netlist = file(&format!("iscas/{name}.bench"));
        assert_eq!((netlist.gates().len(), netlist.warnings()), (gates, &[][..]), "{name}");
    }
    assert_eq!(rows(&file("iscas/c17.v")), rows(&file("iscas/c17.bench")));
    assert_eq!(["c432", "c6288"].map(|name| file(&format!("iscas/{name}.v")).gates().len()), [160, 2416]);
    run(&format!("stats {}", corpus("iscas/s27.bench"))).refused(&["flip-flop", "s27.bench:"]);
}

#[test]
#[ignore = "needs the corpus"]
fn c6288_multiplies() {
    for netlist in [file("iscas/c6288.bench"), file("iscas/c6288.v")] {
        let (random, mut simulator) = (&mut Random(9), Simulator::new(&netlist));
        for operands in (0..300).map(|_| random.next() as u32 as u128).chain([u32::MAX.into()]) {
            let outputs = scalars(&mut simulator, &netlist, operands);
            let product = outputs & 0x3FFF_FFFF | (outputs >> 30 & 1) << 31 | outputs >> 31 << 30;
            assert_eq!(product, (operands & 0xFFFF) * (operands >> 16));
        }
    }
    let counts = run(&format!("sweep {} --random 1e6 --format json", corpus("iscas/c6288.bench"))).json();
    let lowest = counts["ones"].as_object().unwrap().values().next().unwrap()[0].as_f64().unwrap();
    assert!((lowest / 1e6 - 0.25).abs() < 0.002);
}

#[test]
#[ignore = "needs the corpus"]
fn epfl_circuits_add_and_multiply_in_every_format() {
    for (name, ands) in [("adder", 1020), ("multiplier", 27_062), ("ctrl", 174)] {
        assert_eq!(file(&format!("epfl/{name}.aig")).gates().filter(|gate| gate.kind() == GateKind::And).count(), ands);
    }
    let random = &mut Random(10);
    let mut operands = || [0; 2].map(|_| u128::from(random.next()) << 64 | u128::from(random.next()));
    for name in [
        "adder.aig",
        "adder.blif",
        "adder.v",
        "adder_depth_2023.blif",
        "adder_size_2022.blif",
        "multiplier.aig",
        "multiplier.v",
    ] {
        let netlist = file(&format!("epfl/{name}"));
        let mut simulator = Simulator::new(&netlist);
        for [a, b] in (0..20).map(|_| operands()) {
            if name.starts_with("multiplier") {
                assert_eq!(settle(&mut simulator, &netlist, &[a >> 64, b >> 64]), [(a >> 64) * (b >> 64)]);
            } else if netlist.inputs().len() == 2 {
                assert_eq!(
                    settle(&mut simulator, &netlist, &[a, b]),
                    [a.wrapping_add(b), a.overflowing_add(b).1.into()],
                    "{name}"
                );
            }
        }
    }
    assert!(
        ["blif", "v"].iter().all(|format| rows(&file(&format!("epfl/ctrl.{format}"))) == rows(&file("epfl/ctrl.aig")))
    );
}

#[test]
#[ignore = "needs the corpus"]
fn evoapprox_adders_load_and_only_the_exact_one_is_exact() {
    for entry in std::fs::read_dir(corpus("evoapprox")).unwrap() {
        let netlist = load(entry.unwrap().path()).unwrap();
        if netlist.name().starts_with("add8u") {
            assert_eq!(rows(&netlist).iter().all(|row| row[0] + row[1] == row[2]), netlist.name() == "add8u_0FP");
        }
    }
}
