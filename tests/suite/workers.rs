//! Several files at once: each has its own time and memory, and none costs another its row.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::deadlines::{SLOW, SOUND, within};
use crate::support::{Folder, Run, command, example, has};

fn verdicts(csv: &str) -> Vec<&str> {
    csv.lines().skip(1).map(|line| line.split(',').nth(1).unwrap()).collect()
}

#[test]
fn rows_keep_the_order_given() {
    let folder = Folder::with("right.v", SOUND).and("wrong.v", SOUND.replace('+', "-")).and("broken.v", "module m (");
    let names = ["wrong.v", "right.v", "broken.v"].repeat(40).join(" ");
    let run = folder.run(&format!("verify {names} --spec s=a+b --format csv")).exits(2);
    assert_eq!(verdicts(&run.out), ["refuted", "proved", "error"].repeat(40));
}

#[test]
fn a_file_that_takes_too_much_memory_costs_only_its_own_row() {
    let folder = Folder::with("large.v", SLOW).and("sound.v", SOUND);
    let run = folder.run("verify sound.v large.v sound.v --spec s=a+b --memory 64 --format csv --junit r.xml").exits(3);
    assert_eq!(verdicts(&run.out), ["proved", "unknown", "proved"]);
    has(&run.out, &["the 64 MiB of memory ran out while reading large.v"]);
    has(&folder.read("r.xml"), &["tests=\"3\" failures=\"0\" errors=\"1\""]);
}

#[test]
fn a_row_says_which_modules_came_from_another_file() {
    let folder = Folder::with("adder4.v", example("adder4.v"))
        .and("theirs.v", example("full_adder.v"))
        .and("Both.hdl", "CHIP Both { IN a, b; OUT s; PARTS: Mine(a=a, b=b, s=s); }")
        .and("Mine.hdl", "CHIP Mine { IN a, b; OUT s; PARTS: Xor(a=a, b=b, out=s); }")
        .and("v.csv", "a,b,s\n0,1,1\n");
    let rows = folder.run("verify adder4.v theirs.v --format csv").ok();
    has(rows.lines().nth(1).unwrap(), &["`full_adder` taken from theirs.v"]);
    assert!(!rows.lines().nth(2).unwrap().contains("taken"));
    assert!(!folder.run("verify adder4.v --with theirs.v --format csv").ok().contains("taken"));
    has(&folder.run("test Both.hdl Mine.hdl --vectors v.csv").ok(), &["`Mine` taken from Mine.hdl"]);
    let json = folder.run("verify adder4.v --format json").json();
    assert_eq!(json[0]["taken_from"], serde_json::json!([{"file": "theirs.v", "modules": ["full_adder"]}]));
}

#[test]
fn a_bad_reference_is_reported_once_and_ends_the_run() {
    let folder = Folder::with("sound.v", SOUND).and("broken.v", "module m (");
    let run = folder.run("verify sound.v sound.v sound.v --against broken.v --junit r.xml").exits(2);
    assert_eq!((run.err.matches("--against").count(), &run.out[..]), (1, ""));
    assert!(!folder.path("r.xml").exists());
}

#[cfg(unix)]
#[test]
fn standard_input_reaches_the_workers() {
    let folder = Folder::with("sound.v", SOUND);
    for (line, input) in [
        ("test sound.v sound.v --vectors -", "a,b,s\n2,3,5\n"),
        ("verify sound.v sound.v --against /dev/stdin", SOUND),
        ("verify sound.v /dev/stdin --spec s=a+b", SOUND),
    ] {
        let mut child = command(&folder.path(""), line).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        assert_eq!(Run::from(child.wait_with_output().unwrap()).ok().lines().count(), 3, "{line}");
    }
}

/// With `hangs.v`, a pipe that nobody writes to.
#[cfg(unix)]
fn with_a_file_that_hangs() -> Folder {
    let folder = Folder::with("sound.v", SOUND);
    folder.tool("mkfifo hangs.v");
    folder
}

#[cfg(unix)]
#[test]
fn a_file_that_hangs_gets_its_own_row() {
    let line = "verify hangs.v sound.v --spec s=a+b --timeout 1 --format json";
    let rows = within(1.0, || with_a_file_that_hangs().run(line)).exits(3).json();
    assert_eq!(rows[0]["verdict"], "unknown");
    assert_eq!(rows[0]["cut_short"], "time ran out while reading hangs.v");
    assert_eq!(rows[1]["verdict"], "proved");
}

#[cfg(unix)]
#[test]
fn a_row_is_printed_while_later_files_are_still_at_work() {
    let folder = with_a_file_that_hangs();
    for format in ["text", "csv", "markdown", "json"] {
        let mut verify = command(&folder.path(""), &format!("verify sound.v hangs.v --spec s=a+b --format {format}"));
        let mut child = verify.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert!(within(5.0, || lines.any(|line| line.unwrap().contains("proved"))), "{format}");
        child.kill().unwrap();
        child.wait().unwrap();
    }
}

#[cfg(target_os = "linux")]
mod processes {
    use std::process::Child;
    use std::time::Duration;

    use super::*;
    use crate::outputs::eventually;

    /// Starts on a file that hangs, and gives the command and the process id of that file's worker.
    fn start(folder: &Folder, options: &str) -> (Child, String) {
        let line = format!("verify hangs.v sound.v --spec s=a+b --format csv --junit r.xml {options}");
        let child = command(&folder.path(""), &line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let children = format!("/proc/{0}/task/{0}/children", child.id());
        let worker =
            eventually(|| std::fs::read_to_string(&children).ok()?.split_whitespace().next().map(String::from));
        (child, worker)
    }

    #[test]
    fn a_worker_that_is_killed_or_frozen_costs_only_its_own_row() {
        for (signal, code, verdict) in [("KILL", 2, "error"), ("STOP", 3, "unknown")] {
            let folder = with_a_file_that_hangs();
            let (child, worker) = start(&folder, "--timeout 2");
            // Stopped before it has become a worker, it would stop its parent too.
            std::thread::sleep(Duration::from_millis(200));
            folder.tool(&format!("sh -c \"kill -{signal} {worker}\""));
            let run = Run::from(within(2.0, || child.wait_with_output().unwrap())).exits(code);
            assert_eq!(verdicts(&run.out), [verdict, "proved"]);
            assert_eq!(run.out.matches("hangs.v").count(), 2, "{}", run.out);
            has(&folder.read("r.xml"), &["tests=\"2\" failures=\"0\" errors=\"1\""]);
        }
    }

    #[test]
    fn no_worker_outlives_its_parent() {
        let folder = with_a_file_that_hangs();
        let (mut child, worker) = start(&folder, "");
        child.kill().unwrap();
        child.wait().unwrap();
        let is_running =
            || std::fs::read_to_string(format!("/proc/{worker}/status")).is_ok_and(|status| !status.contains("zombie"));
        eventually(|| (!is_running()).then_some(()));
    }
}
