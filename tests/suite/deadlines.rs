//! A time limit holds, whatever the time is being spent on.

use std::process::Stdio;
use std::time::{Duration, Instant};

use carrychain::{Check, Method, Verdict};

use crate::support::{Folder, Run, build, command, has, verilog};

pub const SOUND: &str = "module add (input [3:0] a, b, output [4:0] s); assign s = a + b; endmodule";
/// Millions of gates, each made on its own.
pub const SLOW: &str = "module add (input [3:0] a, b, output [4:0] s);
    wire [1599:0] x = {400{a}}, y = {400{b}}; wire [3199:0] p = x * y; assign s = a + b + (^p); endmodule";

/// The second that is promised, and another for a machine that is busy with the other tests.
const SLACK: Duration = Duration::from_secs(2);

#[track_caller]
pub fn within<T>(seconds: f64, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    assert!(start.elapsed() < Duration::from_secs_f64(seconds) + SLACK, "it took {:?}", start.elapsed());
    result
}

/// The sum of 32 words, added from the first on or from the last on.
fn long_sum(backward: bool) -> String {
    let mut words: Vec<String> = (0..32).map(|index| format!("x{index}")).collect();
    let ports = words.join(", ");
    if backward {
        words.reverse();
    }
    format!("module sum (input [15:0] {ports}, output [20:0] y); assign y = {}; endmodule", words.join(" + "))
}

#[test]
fn every_method_stops_in_time() {
    let (circuit, reference) = (verilog(&long_sum(false)), verilog(&long_sum(true)));
    for method in [Method::Bdd, Method::Sat, Method::Auto] {
        let check = Check::new().against(&reference).method(method).timeout(Duration::from_secs(1));
        let found = within(1.0, || check.run(&circuit)).unwrap();
        assert_ne!(found.verdict, Verdict::Refuted);
        // A prover that had to be left behind would not have told of itself.
        assert!(!found.tried.is_empty(), "{method:?}");
    }
}

#[test]
fn a_spec_that_is_slow_to_read_is_cut_short() {
    let check = Check::new().spec("s = ^({400{a}} * {400{b}})").timeout(Duration::from_millis(100));
    assert_eq!(within(0.1, || check.run(&build("adder:4"))).unwrap().verdict, Verdict::Unknown);
}

#[test]
fn checks_may_run_on_all_of_rayons_threads() {
    use rayon::prelude::*;
    let (adder, check) = (build("adder:11:select"), Check::new().method(Method::Simulation));
    let verdicts: Vec<Verdict> = (0..8).into_par_iter().map(|_| check.run(&adder).unwrap().verdict).collect();
    assert_eq!(verdicts, [Verdict::Proved; 8]);
}

#[test]
fn reading_a_circuit_or_a_reference_counts_against_the_time() {
    let folder = Folder::with("slow.v", SLOW).and("sound.v", SOUND).and("v.csv", "a,b,s\n0,0,0\n");
    for line in ["verify slow.v --spec s=a+b", "verify sound.v --against slow.v", "test slow.v --vectors v.csv"] {
        let run = within(0.1, || folder.run(&format!("{line} --timeout 0.1 --junit r.xml")));
        has(&run.exits(3).out, &["time ran out while reading slow.v"]);
        has(&folder.read("r.xml"), &["tests=\"1\" failures=\"0\" errors=\"1\"", "slow.v"]);
    }
}

#[test]
fn vectors_that_never_end_are_given_up_and_leave_no_copy() {
    let (folder, temporary) = (Folder::with("sound.v", SOUND), Folder::new());
    let mut test = command(&folder.path(""), "test sound.v --vectors - --timeout 0.2");
    let mut child =
        test.env("TMPDIR", temporary.path("")).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let _held_open = child.stdin.take();
    let run = Run::from(within(0.2, || child.wait_with_output().unwrap()));
    has(&run.exits(3).out, &["time ran out while reading standard input"]);
    assert_eq!(std::fs::read_dir(temporary.path("")).unwrap().count(), 0);
}
