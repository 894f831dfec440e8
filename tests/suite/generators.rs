//! Generated circuits, and the example files, against integer arithmetic.

use std::collections::HashSet;

use carrychain::{Net, Netlist, Simulator, Stats, load};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::oracle::{ENCODINGS, GATE_SETS, NETWORKS, Numbers};
use crate::support::{ROOT, build, rows, run, settle, table};

fn check_every_input(netlist: &Netlist, numbers: Numbers) {
    let mut valid = 0;
    for row in rows(netlist) {
        if let Some((a, b)) = numbers.code(row[0]).zip(numbers.code(row[1])) {
            numbers.check([a, b], row[2] == 1, &row[3..], netlist.name());
            valid += 1;
        }
    }
    assert_eq!(valid, 2 * numbers.codes().pow(2));
}

fn check_form(netlist: &Netlist, set: &str) {
    let outputs = netlist.outputs().flat_map(|port| port.nets());
    let read: HashSet<&Net> = netlist.gates().flat_map(|gate| gate.inputs()).chain(outputs).collect();
    let kinds = if set.is_empty() { "and-or-xor-not" } else { &set[1..] };
    for gate in netlist.gates() {
        assert!(read.contains(&gate.output()), "{} has a dead gate", netlist.name());
        assert!(
            gate.inputs().iter().all(|net| ![Net::ZERO, Net::ONE, Net::X].contains(net)),
            "{} has a constant input",
            netlist.name()
        );
        assert!(kinds.split('-').any(|kind| kind == gate.kind().name()), "{} has {gate:?}", netlist.name());
    }
    assert!(netlist.warnings().is_empty());
}

#[test]
fn every_encoding_network_and_gate_set_is_right_on_every_small_input() {
    for (encoding, network, set) in
        ENCODINGS.into_iter().flat_map(|e| NETWORKS.into_iter().flat_map(move |n| GATE_SETS.map(|s| (e, n, s))))
    {
        let widths: &[u32] = if matches!(encoding, "nines" | "tens") { &[1] } else { &[1, 2, 3, 5] };
        for &places in widths {
            let netlist = build(&format!("{encoding}:{places}:{network}:zero{set}"));
            check_form(&netlist, set);
            check_every_input(&netlist, Numbers { encoding, places });
        }
    }
}

#[test]
fn both_overflow_detectors_are_right_and_digits_carry() {
    for (encoding, places) in [("twos", 4), ("ones", 4), ("nines", 2), ("tens", 2)] {
        for option in ["", ":sign-rule"] {
            check_every_input(&build(&format!("{encoding}:{places}{option}")), Numbers { encoding, places });
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn wide_circuits_are_right(encoding in 0..6usize, network in 0..12usize, set in 0..4usize, bits in 6..120u32, pairs: [[u128; 2]; 6]) {
        let (encoding, set) = (ENCODINGS[encoding], GATE_SETS[set]);
        let numbers = Numbers { encoding, places: if matches!(encoding, "nines" | "tens") { bits / 4 } else { bits } };
        let netlist = build(&format!("{encoding}:{}:{}:zero{set}", numbers.places, NETWORKS[network]));
        check_form(&netlist, set);
        let mut simulator = Simulator::new(&netlist);
        let codes = numbers.codes();
        for [a, b] in pairs.map(|pair| pair.map(|code| (code % codes as u128) as i128)) {
            // Operands that nearly cancel make the longest carries.
            for (b, sub) in [(b, false), (b, true), (a, true), (codes - 1 - a, false), ((codes - a) % codes, false)] {
                let outputs = settle(&mut simulator, &netlist, &[numbers.pattern(a), numbers.pattern(b), sub.into()]);
                numbers.check([a, b], sub, &outputs, netlist.name());
            }
        }
    }
}

#[test]
fn adders_subtractors_and_negators_are_right_with_every_network() {
    for (network, set, width) in
        NETWORKS.into_iter().flat_map(|n| GATE_SETS.into_iter().flat_map(move |s| [1, 2, 5].map(|w| (n, s, w))))
    {
        let circuit = |kind: &str| {
            let netlist = build(&format!("{kind}:{width}:{network}{set}"));
            check_form(&netlist, set);
            rows(&netlist)
        };
        let top = 1 << width;
        for (kind, adds) in
            [("adder", true), ("subtractor", false), ("adder:no-cin", true), ("subtractor:no-cin", false)]
        {
            for row in circuit(kind) {
                let (inputs, outputs) = row.split_at(row.len() - 2);
                let (a, rest) = (inputs[0], inputs[1..].iter().sum::<u128>());
                let expected = if adds {
                    [(a + rest) % top, (a + rest) / top]
                } else {
                    [(top + a - rest) % top, (a < rest).into()]
                };
                assert_eq!(outputs, expected, "{kind}:{width}:{network}{set} {inputs:?}");
            }
        }
        for row in ["negate", "negate:first-one"].into_iter().flat_map(circuit) {
            assert_eq!(row[1..], [(top - row[0]) % top, (row[0] == top / 2).into()]);
        }
    }
}

#[test]
fn one_bit_cells_are_right_in_every_gate_set() {
    for (kind, set) in ["half-adder", "full-adder", "half-subtractor", "full-subtractor"]
        .into_iter()
        .flat_map(|k| GATE_SETS.map(|s| (k, s)))
    {
        let netlist = build(&format!("{kind}{set}"));
        check_form(&netlist, set);
        for row in rows(&netlist) {
            let (inputs, [bit, carry]) = row.split_last_chunk().unwrap();
            let rest: u128 = inputs[1..].iter().sum();
            assert!(if kind.ends_with("adder") {
                inputs[0] + rest == bit + 2 * carry
            } else {
                inputs[0] + 2 * carry == rest + bit
            });
        }
    }
}

#[test]
fn gate_counts_are_the_published_ones() {
    let counts = [("ripple", 157), ("brent-kung", 235), ("sklansky", 304), ("han-carlson", 304), ("kogge-stone", 451)];
    for (network, gates) in counts {
        assert_eq!(build(&format!("adder:32:no-cin:{network}")).gates().len(), gates, "{network}");
    }
    assert_eq!(
        ["full-adder:nand", "full-adder:nor", "full-adder"].map(|recipe| build(recipe).gates().len()),
        [9, 9, 5]
    );
    for width in [2, 8, 33, 1000] {
        let stats = Stats::of(&build(&format!("twos:{width}")));
        assert_eq!((stats.gates, stats.depth), (6 * width + 1, 2 * width + 3));
    }
}

#[test]
fn no_two_networks_are_the_same_circuit() {
    let wiring = |network: &str| format!("{:?}", build(&format!("adder:32:{network}")).gates().collect::<Vec<_>>());
    assert_eq!(NETWORKS.map(wiring).iter().collect::<HashSet<_>>().len(), NETWORKS.len());
}

#[test]
fn no_carry_is_lost_at_the_edge_of_a_machine_word() {
    for (width, network) in [32, 64, 128].into_iter().flat_map(|width| NETWORKS.map(|network| (width, network))) {
        let (netlist, top) = (build(&format!("adder:{width}:{network}")), 1 << (width - 1));
        assert_eq!(settle(&mut Simulator::new(&netlist), &netlist, &[top, top, 0]), [0, 1]);
    }
}

#[test]
fn the_example_files_are_right() {
    let file = |name: &str| load(format!("{ROOT}/circuits/{name}.v")).unwrap();
    for (name, recipe) in [("half_adder", "half-adder"), ("full_adder", "full-adder"), ("adder4", "adder:4")] {
        assert_eq!(table(&file(name)), table(&build(recipe)));
    }
    for (encoding, places) in
        [("twos", 8), ("ones", 4), ("sign-magnitude", 5), ("unsigned", 4), ("nines", 2), ("tens", 2)]
    {
        let netlist = file(&format!("{}{places}", encoding.replace('-', "_")));
        assert!(netlist.warnings().iter().all(|note| note.message().contains("was taken from")));
        check_every_input(&netlist, Numbers { encoding, places });
    }
    let digits = rows(&file("bcd_adder"));
    assert!(digits.contains(&vec![9, 9, 0, 8, 1]) && digits.contains(&vec![2, 7, 1, 0, 1]));
}

#[test]
fn small_tables_and_the_comparison_keep_their_layout() {
    for (encoding, places) in ENCODINGS.into_iter().zip([2, 2, 2, 2, 1, 1]) {
        let netlist = build(&format!("{encoding}:{places}"));
        check_every_input(&netlist, Numbers { encoding, places });
        insta::assert_snapshot!(encoding, carrychain::TruthTable::new(&netlist).unwrap());
    }
    insta::assert_snapshot!("compare", run("compare --width 8").ok());
}
