//! Input that would take all the memory or all the time.

use std::process::Command;
use std::time::{Duration, Instant};

use crate::support::{BINARY, Folder, Run, has, verilog, words};

/// Runs under a cap on memory where the system has one.
fn capped(folder: &Folder, mebibytes: usize, line: &str) -> Run {
    let mut command = Command::new(if cfg!(target_os = "linux") { "sh" } else { BINARY });
    if cfg!(target_os = "linux") {
        command.args(["-c", &format!("ulimit -v {}; exec \"$0\" \"$@\"", mebibytes << 10), BINARY]);
    }
    // Each thread reserves a heap of its own, so what fits under a cap would otherwise depend on the processor.
    command.env("RAYON_NUM_THREADS", "2");
    command.args(words(line)).current_dir(folder.path("")).output().unwrap().into()
}

#[track_caller]
fn refused(folder: &Folder, line: &str, phrase: &str) {
    let start = Instant::now();
    capped(folder, 4096, line).refused(&[phrase]);
    assert!(start.elapsed() < Duration::from_secs(60), "{line} took {:?}", start.elapsed());
}

fn module(items: &str) -> String {
    format!("module m (input [3:0] a, output [3:0] y);\n{items}\nendmodule\n")
}

#[test]
fn commands_refuse_what_is_too_large() {
    let folder = Folder::new();
    refused(&folder, "stats twos:65537", "65,536");
    refused(&folder, "table adder:13", "26");
    refused(&folder, "sweep adder:22", "44");
    std::fs::File::create(folder.path("huge.v")).unwrap().set_len((1 << 30) + 1).unwrap();
    refused(&folder, "stats huge.v", "1 GiB");
}

#[test]
fn verilog_that_explodes_is_refused() {
    let doubling: String = (0..40)
        .map(|n| format!("module d{n} (input a, output y); d{0} p (a, t), q (t, y); endmodule\n", n + 1))
        .collect();
    let macros: String = (0..40).map(|n| format!("`define M{} `M{n} `M{n}\n", n + 1)).collect();
    for (text, phrase) in [
        (module("wire [1048576:0] w;"), "1,048,576"),
        (module("assign y = {1000000{{1000000{a}}}};"), "1,048,576"),
        (module("wire [1048575:0] w [0:1048575];"), "limit"),
        (module("wire [99999:0] w = {25000{a}}; assign y = w * w;"), "20,000,000"),
        (module(&format!("assign y = {}a{};", "(".repeat(100_000), ")".repeat(100_000))), "256"),
        (module(&format!("assign y = {}a;", "~".repeat(100_000))), "256"),
        (module("genvar i; for (i = 0; i >= 0; i = i) assign y = a;"), "has not ended"),
        (
            module("genvar i, j; for (i = 0; i < 1000000; i = i + 1) for (j = 0; j < 1000000; j = j + 1) begin end"),
            "limit",
        ),
        (module("wire [99999:0] w = {25000{a}}; assign y = w / w;"), "limit"),
        (module("wire [9999:0] w = {2500{a}}; assign y = w ** w;"), "limit"),
        (module("task t(input integer n); if (n > 0) begin t(n - 1); t(n - 1); end endtask always @* t(99);"), "limit"),
        (module("reg r; always @* while (1) r = a[0];"), "limit"),
        (module("function f(input x); f = f(x); endfunction assign y = f(a[0]);"), "256"),
        (
            module(
                "function integer f(input integer n); f = n == 0 ? 1 : f(n - 1) + f(n - 1); endfunction assign y = f(99);",
            ),
            "limit",
        ),
        ("module m #(parameter N = 0) (input a, output y); m #(N + 1) u (a, y); endmodule".into(), "256"),
        (doubling.clone() + "module d40 (input a, output y); not (y, a); endmodule", "limit"),
        (doubling + "module d40 (input a, output y); assign y = a; endmodule", "limit"),
        (format!("`define A `A\n{}", module("assign y = `A;")), "itself"),
        (format!("`define M0 ;\n{macros}{}", module("`M40")), "macros"),
        ("`include \"m.v\"\n".into(), "itself"),
    ] {
        refused(&Folder::with("m.v", text), "stats m.v", phrase);
    }
}

#[test]
fn other_formats_that_lie_or_recur_are_refused() {
    refused(&Folder::with("m.aig", "aig 4000000000 4000000000 0 1 0\n2\n"), "stats m.aig", "m.aig");
    refused(&Folder::with("m.aag", "aag 19000000 1 0 1 18999999\n2\n2\n"), "stats m.aag", "m.aag");
    refused(
        &Folder::with("m.blif", ".model m\n.inputs a\n.outputs y\n.subckt m a=a y=y\n.end\n"),
        "stats m.blif",
        "itself",
    );
}

#[test]
fn a_flat_expression_of_a_hundred_thousand_terms_loads() {
    let netlist = verilog(&module(&format!("assign y = a{};", " ^ a".repeat(99_999))));
    assert_eq!(netlist.gates().len(), 4 * 99_999);
    has(&crate::support::table(&netlist), &["1011 | 0000"]);
}

#[test]
fn proofs_make_do_with_the_memory_that_there_is() {
    let (folder, line) = (Folder::new(), "verify adder:64 --against adder:64:kogge-stone");
    for mebibytes in [768, 1024, 1536, 2048, 3072] {
        assert!(capped(&folder, mebibytes, line).ok().contains("proved"), "{mebibytes} MiB");
    }
    assert!(capped(&folder, 2560, &format!("{line} --method bdd")).ok().contains("proved, by BDDs"));
    if cfg!(target_os = "linux") {
        assert_eq!(capped(&folder, 1024, &format!("{line} --method bdd")).code, 3);
    }
}
