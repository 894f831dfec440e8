//! The timed lanes give exactly what the event-driven simulator does.

use std::collections::BTreeMap;

use carrychain::{Delays, Netlist, Simulator, Trit};
use serde_json::{Value, json};

use crate::random::{DELAYS, Random};
use crate::support::{Folder, Run, build, command, run, verilog};

/// Transitions, glitches and the histogram of settle times, from the second vector on.
fn event_by_event(netlist: &Netlist, delays: &str, vectors: impl Iterator<Item = String>) -> Value {
    let mut simulator = Simulator::with_delays(netlist, &delays.parse::<Delays>().unwrap());
    let (mut transitions, mut needed, mut histogram) = (0, 0, BTreeMap::<u64, u64>::new());
    let state =
        |simulator: &Simulator| netlist.gates().map(|gate| simulator.value(gate.output())).collect::<Vec<Trit>>();
    for (index, vector) in vectors.enumerate() {
        netlist.inputs().zip(vector.split(',')).for_each(|(port, value)| simulator.set(port.name(), value).unwrap());
        let (before, mut changes) = (state(&simulator), 0);
        let time =
            simulator.settle_with(|change| changes += usize::from(netlist.driver(change.net).is_some())).unwrap();
        if index > 0 {
            transitions += changes;
            needed += before.iter().zip(state(&simulator)).filter(|&(&before, after)| before != after).count();
            *histogram.entry(time).or_default() += 1;
        }
    }
    json!([transitions, transitions - needed, histogram])
}

fn figures(json: Value) -> Value {
    json!([json["transitions"], json["glitches"], json["settle"]["histogram"]])
}

#[test]
fn a_timed_sweep_equals_the_event_driven_simulator_for_any_delays() {
    let (random, folder) = (&mut Random(13), Folder::new());
    let mixes: [&[&str]; 4] = [
        DELAYS,
        &["#0", "#1", "#(0, 2)", "#(3, 0)", "#2"],
        &["#(1, 9)", "#(7, 1)", "#4"],
        &["#5000", "#(70000, 65000)", "#1"],
    ];
    for round in 0..48 {
        let source = random.circuit(8, 50, mixes[round % 4]);
        let source = if round % 11 == 10 { source.replacen(", a[2]", ", floating", 1) } else { source };
        let (vectors, delays) = (
            random.vectors(8, [300, 2048, 4500][round % 3]),
            ["file", "file", "unit", "file", "zero", "file", "xor=3,nand=0/2"][round % 7],
        );
        folder.write("m.v", &source);
        folder.write("v.csv", &vectors);
        let expected = event_by_event(&verilog(&source), delays, vectors.lines().skip(1).map(String::from));
        for set in ["portable", "avx2", "avx512", "neon"] {
            let mut sweep = command(
                &folder.path(""),
                &format!("sweep m.v --timed --vectors v.csv --delays {delays} --format json"),
            );
            let run = Run::from(sweep.env("CARRYCHAIN_SIMD", set).output().unwrap());
            if set == "portable" || !run.err.contains("does not have") {
                assert_eq!(figures(run.json()), expected, "{set} with {delays} on {source}");
            }
        }
    }
}

#[test]
fn a_timed_sweep_carries_its_state_across_blocks_threads_and_portions_of_a_file() {
    let (folder, table) = (Folder::new(), run("table twos:8:sklansky --format csv").ok());
    let expected = event_by_event(&build("twos:8:sklansky"), "unit", table.lines().skip(1).map(String::from));
    folder.write("all.csv", table);
    for options in ["--threads 1", "--threads 3", "--vectors all.csv"] {
        assert_eq!(
            figures(folder.run(&format!("sweep twos:8:sklansky --timed {options} --format json")).json()),
            expected
        );
    }
}

#[test]
fn many_vectors_give_the_rows_that_they_give_one_by_one() {
    let (random, folder) = (&mut Random(14), Folder::new());
    for _ in 0..4 {
        folder.write("m.v", random.circuit(8, 40, DELAYS));
        let row = |(at, row): (usize, &str)| {
            format!("{}\n", if [70, 71, 80, 2500].contains(&at) { row.replace('1', "x") } else { row.into() })
        };
        folder.write("v.csv", random.vectors(8, 5000).lines().enumerate().map(row).collect::<String>());
        assert_eq!(
            folder.run("sim m.v --vectors v.csv").ok(),
            folder.run("sim m.v --vectors v.csv --period 1000").ok()
        );
    }
}

#[test]
fn activity_is_measured_on_valid_operands() {
    // Each half adder input changes half the time: the XOR then changes with chance 1/2, and the AND with 3/8.
    let rows = run("compare half-adder adder:32 adder:32:sklansky --activity --format json").json();
    assert!(
        (rows[0]["activity"]["transitions"].as_f64().unwrap() - 0.875).abs() < 0.01
            && rows[0]["activity"]["glitches"] == 0.0
    );
    assert!(rows[1]["activity"]["settle_max"].as_u64() > rows[2]["activity"]["settle_max"].as_u64());
    // Digits that are all equally likely give such a sum, and two digits in ten have bit 3.
    let ones = run("sweep tens:1 --random 1e6 --format json").json();
    assert!((ones["ones"]["s"][3].as_f64().unwrap() / 1e6 - 0.2).abs() < 0.002);
}
