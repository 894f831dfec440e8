//! Damaged files give an error or a circuit, and never a panic.

use carrychain::Stats;

use crate::constructs::CONSTRUCTS;
use crate::formats::{AAG, BENCH, BLIF, written};
use crate::random::Random;
use crate::support::{Folder, build, parse};

pub fn damaged(random: &mut Random, sample: &[u8]) -> Vec<u8> {
    const PIECES: [&str; 18] =
        ["0", "1", "-", "9", "x", "[", "]", "(", ")", ",", "\n", " ", "`", "\\", "\"", "é", "{0{a}}", "99999999999"];
    let mut bytes = sample.to_vec();
    for _ in 0..=random.below(2) {
        let at = random.below(bytes.len() + 1);
        let (end, from) = (bytes.len().min(at + random.below(6)), random.below(sample.len()));
        let piece = match random.below(4) {
            0 => Vec::new(),
            1 => vec![random.next() as u8],
            2 => random.pick(&PIECES).into(),
            _ => sample[from..sample.len().min(from + random.below(20))].to_vec(),
        };
        bytes.splice(at..end, piece);
    }
    bytes
}

/// How many times more mutants to try; `CARRYCHAIN_MUTANTS=100` is a long search.
fn effort() -> usize {
    std::env::var("CARRYCHAIN_MUTANTS").map_or(1, |factor| factor.parse().unwrap())
}

pub fn survives(name: &str, samples: &[Vec<u8>], rounds: usize) {
    let (random, mut loaded) = (&mut Random(5), 0);
    for round in 0..rounds * effort() {
        let bytes = damaged(random, &samples[round % samples.len()]);
        let outcome = std::panic::catch_unwind(|| parse(name, bytes.clone()).map(|netlist| Stats::of(&netlist)));
        match outcome.unwrap_or_else(|_| panic!("on {}", String::from_utf8_lossy(&bytes))) {
            Ok(_) => loaded += 1,
            Err(error) => assert!(error.to_string().contains(name), "`{error}` names no file"),
        }
    }
    assert!(loaded > 0 && loaded < rounds * effort());
}

#[test]
fn the_verilog_reader_survives() {
    survives("m.v", &CONSTRUCTS.iter().map(|construct| construct.source().into_bytes()).collect::<Vec<_>>(), 4000);
}

#[test]
fn the_netlist_readers_survive() {
    for (name, sample) in [("m.blif", BLIF), ("m.aag", AAG), ("m.bench", BENCH), ("m.aig", AAG)] {
        survives(name, &[sample.into(), written(&build("twos:2"), name)], 1500);
    }
}

#[test]
fn the_vector_reader_survives() {
    let (random, folder) = (&mut Random(6), Folder::new());
    for format in ["text", "csv", "markdown", "json"] {
        let sample = folder.run(&format!("table negate:2 --format {format}")).ok();
        for _ in 0..60 * effort() {
            folder.write("v", damaged(random, sample.as_bytes()));
            let run = folder.run("test negate:2 --vectors v");
            assert!((0..=2).contains(&run.code), "{run:?}");
        }
    }
}
