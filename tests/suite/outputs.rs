//! What a command writes replaces nothing that the user cannot make again, and leaves nothing behind.

use crate::support::{Folder, example, has};

const INVERTER: &str = "module m (input a, output y); not (y, a); endmodule\n";

/// The command is refused with `phrase`, and `file` is as it was.
#[track_caller]
fn spares(folder: &Folder, file: &str, line: &str, phrase: &str) {
    let before = folder.read(file);
    folder.run(line).refused(&[phrase, "would be lost"]);
    assert_eq!(folder.read(file), before);
}

#[test]
fn no_report_replaces_a_circuit() {
    let folder = Folder::with("alice.v", INVERTER)
        .and("EMPTY.CIRC", "")
        .and("adder.vhd", "entity adder is end;")
        .and("handed_in", INVERTER)
        .and("bob.v", INVERTER)
        .and("v.csv", "a,y\n0,1\n");
    for file in ["alice.v", "EMPTY.CIRC", "adder.vhd", "handed_in"] {
        for line in [
            "verify bob.v bob.v --spec y=!a --junit",
            "test bob.v --vectors v.csv --junit",
            "sim bob.v a=0 --vcd",
            "table bob.v --update --snapshot",
        ] {
            spares(&folder, file, &format!("{line} {file}"), "is a circuit");
        }
    }
    spares(&folder, "handed_in", "draw bob.v -o handed_in", "is a circuit");
    spares(&folder, "handed_in", "compare bob.v --plot handed_in", "is a circuit");
}

#[test]
fn reports_replace_reports_and_an_export_replaces_another_circuit() {
    let folder = Folder::with("m.v", INVERTER).and("old.v", INVERTER);
    for line in
        ["verify m.v --spec y=!a --junit r", "sim m.v a=0 --vcd r", "table m.v --update --snapshot r", "draw m.v -o r"]
    {
        folder.run(line).ok();
        folder.run(line).ok();
    }
    folder.run("export half-adder -o old.v").ok();
    has(&folder.read("old.v"), &["xor"]);
}

#[test]
fn nothing_replaces_a_file_that_only_reading_shows_to_be_an_input() {
    let folder = Folder::with("m.v", "module m (input a, output y);\n`include \"body\"\nendmodule\n")
        .and("broken.v", "module m (input a, output y);\n`include \"body\"\n(((\n")
        .and("body", "not (y, a);\n")
        .and("plain.v", INVERTER)
        .and("v.csv", "a,y\n0,1\n");
    for line in [
        "verify m.v --spec y=!a --junit",
        "verify plain.v broken.v --spec y=!a --junit",
        "verify plain.v plain.v --against m.v --junit",
        "test m.v --vectors v.csv --junit",
        "sim m.v a=0 --vcd",
        "table m.v --update --snapshot",
        "draw m.v -o",
        "compare m.v --plot",
    ] {
        spares(&folder, "body", &format!("{line} ./body"), "is an input");
    }
    let folder = Folder::with("adder4.v", example("adder4.v")).and("parts.v", example("full_adder.v"));
    spares(&folder, "parts.v", "export adder4.v -o parts.v", "is an input");
}

#[cfg(unix)]
#[test]
fn links_hide_neither_an_input_nor_a_circuit() {
    let folder = Folder::with("m.v", INVERTER).and("empty.v", "").and("v.csv", "a,y\n0,1\n");
    std::os::unix::fs::symlink("v.csv", folder.path("soft")).unwrap();
    std::os::unix::fs::symlink("empty.v", folder.path("r.xml")).unwrap();
    std::fs::hard_link(folder.path("v.csv"), folder.path("hard")).unwrap();
    spares(&folder, "v.csv", "test m.v --vectors v.csv --junit soft", "is an input");
    spares(&folder, "hard", "sim m.v --vectors soft --vcd hard", "is an input");
    spares(&folder, "empty.v", "test m.v --vectors v.csv --junit r.xml", "is a circuit");
}

/// What `look` gives once it gives something.
#[cfg(unix)]
#[track_caller]
pub fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> T {
    for _ in 0..2000 {
        if let Some(found) = look() {
            return found;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("it never happened");
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_leaves_no_temporary_file() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    for (signal, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
        let folder = Folder::new();
        let files = || std::fs::read_dir(folder.path("")).unwrap().count();
        // The tests themselves may have been started deaf to these signals.
        let mut sim = Command::new("env");
        sim.args(["--default-signal", crate::support::BINARY, "sim", "half-adder", "--vectors", "-", "--vcd", "w.vcd"]);
        sim.current_dir(folder.path("")).env("TMPDIR", folder.path(""));
        let mut child = sim.stdin(Stdio::piped()).spawn().unwrap();
        let _held_open = child.stdin.take();
        eventually(|| (files() == 2).then_some(()));
        folder.tool(&format!("sh -c \"kill -{signal} {}\"", child.id()));
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(files(), 0);
    }
}
