//! Time in the event-driven simulator, and its agreement with the bit-parallel one.

use carrychain::{Delays, Simulator, Trit, TruthTable};

use crate::random::{DELAYS, NO_DELAYS, Random};
use crate::support::{Folder, Run, build, command, has, run, table, verilog};

/// The changes of `y` when each vector lasts as long as it says.
fn waveform(source: &str, vectors: &[(&str, u64)]) -> Vec<(u64, Trit)> {
    let netlist = verilog(source);
    let (mut simulator, y, mut changes) =
        (Simulator::new(&netlist), netlist.output("y").unwrap().nets()[0], Vec::new());
    for &(value, duration) in vectors {
        simulator.set("a", value).unwrap();
        simulator
            .run_for(duration, |change| changes.extend((change.net == y).then_some((change.time, change.to))))
            .unwrap();
    }
    changes
}

#[test]
fn a_pulse_passes_only_if_it_lasts_the_delay() {
    let buffer = "module m (input a, output y); buf #3 (y, a); endmodule";
    assert_eq!(waveform(buffer, &[("0", 10), ("1", 2), ("0", 10)]), [(3, Trit::Zero)]);
    assert_eq!(
        waveform(buffer, &[("0", 10), ("1", 3), ("0", 10)]),
        [(3, Trit::Zero), (13, Trit::One), (16, Trit::Zero)]
    );
}

#[test]
fn rise_and_fall_differ_and_x_takes_the_shorter() {
    let changes =
        waveform("module m (input a, output y); buf #(5, 2) (y, a); endmodule", &[("1", 10), ("0", 10), ("x", 10)]);
    assert_eq!(changes, [(5, Trit::One), (12, Trit::Zero), (22, Trit::X)]);
}

#[test]
fn a_static_hazard_shows_as_a_glitch() {
    let folder = Folder::with("m.v", "module m (input a, output y); not (n, a); or (y, a, n); endmodule");
    has(&folder.run("sim m.v a=1 a=0 --trace").ok(), &["3 transitions, of which 2 are glitches"]);
    has(&folder.run("sim m.v a=1 a=0 --trace --delays zero").ok(), &["1 transition, no glitches"]);
}

#[test]
fn a_racing_end_around_carry_is_diagnosed() {
    let vectors = "a=0001 b=0001 sub=0 a=0101 b=1010";
    has(&run(&format!("sim ones:4:loop {vectors}")).exits(1).err, &["never settles", "`cout`"]);
    assert_eq!(run(&format!("sim ones:4 {vectors} --format json")).json()[1]["outputs"]["s"], "1111");
    assert_eq!(run("sim nines:2:loop a=35 b=12 sub=1 --format json").json()[0]["outputs"]["s"], "00100011");
    run("table ones:4:loop").refused(&["loop", "`cout`"]);
}

#[test]
fn a_latch_remembers_and_a_ring_with_no_delay_is_caught() {
    let folder = Folder::with("latch.v", "module m (input s, r, output q); nor (q, r, n), (n, s, q); endmodule")
        .and("ring.v", "module m (input e, output y); nand (y, e, y); endmodule");
    assert_eq!(
        folder.run("sim latch.v s=1 r=0 s=0 r=0 s=0 r=1 r=0 --format csv").ok(),
        "s,r,q\n1,0,1\n0,0,1\n0,1,0\n0,0,0\n"
    );
    has(&folder.run("sim ring.v e=0 e=1 --delays zero").exits(1).err, &["within one instant"]);
}

#[test]
fn the_longest_ripple_settles() {
    let netlist = build("adder:65536");
    let mut simulator = Simulator::new(&netlist);
    for (b, cout) in [("0", 0), ("1", 1)] {
        [("a", "-1"), ("b", b), ("cin", "0")].into_iter().for_each(|(port, value)| simulator.set(port, value).unwrap());
        assert!(simulator.settle().unwrap() >= 2 * 65536);
        assert_eq!(simulator.get("cout").unwrap().to_u128(), Some(cout));
    }
    assert_eq!(simulator.get("s").unwrap().to_u128(), Some(0));
}

#[test]
fn both_engines_agree_on_random_circuits_even_where_x_gets_in() {
    let random = &mut Random(1);
    for round in 0..60 {
        let source = random.circuit(6, 40, DELAYS);
        let netlist = verilog(&if round % 2 == 0 { source } else { source.replacen(", a[2]", ", floating", 2) });
        let mut simulator = Simulator::with_delays(&netlist, &[Delays::File, Delays::Unit, Delays::Zero][round % 3]);
        for row in TruthTable::new(&netlist).unwrap().rows() {
            simulator.set_bits("a", &row[0]).unwrap();
            simulator.settle().unwrap();
            assert_eq!(simulator.get("y").unwrap(), row[1]);
        }
    }
}

#[test]
fn every_instruction_set_and_thread_count_gives_the_same_counts() {
    let (random, folder) = (&mut Random(2), Folder::new());
    for _ in 0..4 {
        let source = random.circuit(12, 300, NO_DELAYS);
        folder.write("m.v", &source);
        let (netlist, mut ones) = (verilog(&source), vec![0u64; 300]);
        let mut simulator = Simulator::new(&netlist);
        for a in 0..4096 {
            simulator.set("a", &format!("{a:012b}")).unwrap();
            simulator.settle().unwrap();
            ones.iter_mut()
                .zip(simulator.get("y").unwrap().iter())
                .for_each(|(count, &bit)| *count += u64::from(bit == Trit::One));
        }
        let sampled = folder.run("sweep m.v --random 12345678 --seed 9 --threads 1").ok();
        assert_ne!(sampled, folder.run("sweep m.v --random 12345678 --seed 10").ok());
        for set in ["portable", "avx2", "avx512", "neon"] {
            let sweep =
                |line: &str| Run::from(command(&folder.path(""), line).env("CARRYCHAIN_SIMD", set).output().unwrap());
            let full = sweep("sweep m.v --format json");
            if set == "portable" || !full.err.contains("does not have") {
                assert_eq!(full.json()["ones"]["y"], serde_json::json!(ones), "{set}");
                assert_eq!(sweep("sweep m.v --random 12345678 --seed 9 --threads 3").ok(), sampled, "{set}");
            }
        }
    }
}

#[test]
fn random_vectors_are_even_and_independent() {
    let json = run("sweep adder:16:zero --random 4e7 --format json").json();
    let share = |count: &serde_json::Value| count.as_f64().unwrap() / 4e7;
    assert!(json["ones"]["s"].as_array().unwrap().iter().all(|count| (share(count) - 0.5).abs() < 4e-4));
    assert!((share(&json["ones"]["zero"][0]) * 65536.0 - 1.0).abs() < 0.2);
}

#[test]
fn the_order_of_lines_does_not_matter() {
    let source = Random(3).circuit(5, 60, NO_DELAYS);
    let mut lines: Vec<&str> = source.lines().collect();
    lines[1..61].reverse();
    assert_eq!(table(&verilog(&lines.join("\n"))), table(&verilog(&source)));
}

#[test]
fn waveforms_keep_the_hierarchy() {
    let folder = Folder::new();
    folder.run("sim twos:2 a=1 b=1 sub=0 sub=1 --period 20 --vcd w.vcd").ok();
    let text = folder.read("w.vcd");
    let header = vcd::Parser::new(text.as_bytes()).parse_header().unwrap();
    assert!(header.find_var(&["twos_2", "fa1", "p"]).is_some() && text.contains("\n#20\n"));
}
