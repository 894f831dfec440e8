//! Runs carrychain and its peers on the same work, checks that the answers agree, and prints the ratios.
//!
//! `cargo bench` runs every part, and `cargo bench -- simulate verify table load scaling recognise repair grade`
//! any of them. It needs the Debian packages iverilog, verilator, yosys, berkeley-abc, g++, make and time. With
//! `CARRYCHAIN_CORPUS` set, it also simulates c6288 and the EPFL multiplier.

mod harness;
mod programs;
mod slips;

use carrychain::{Netlist, Recipe, load};

use harness::{Bench, Cost, row};

fn build(recipe: &str) -> Netlist {
    recipe.parse::<Recipe>().and_then(|recipe| recipe.build()).expect("a valid recipe")
}

fn rate(per_second: f64) -> String {
    match per_second {
        1e6.. => format!("{:.1} million/s", per_second / 1e6),
        _ => format!("{per_second:.0}/s"),
    }
}

fn rates(work: &str, ours: f64, peer: &str, theirs: f64) {
    row(work, &rate(ours), &format!("{peer}: {}", rate(theirs)), ours / theirs);
}

fn times(work: &str, ours: &Cost, peer: &str, theirs: &Cost) {
    row(
        work,
        &format!("{:.3} s", ours.seconds),
        &format!("{peer}: {:.1} s", theirs.seconds),
        theirs.seconds / ours.seconds,
    );
}

/// Vectors per second of a command, with enough vectors to take about two seconds.
fn throughput(run: impl Fn(u64) -> Cost) -> f64 {
    let mut vectors = 10_000;
    loop {
        let seconds = run(vectors).seconds;
        if seconds > 1.5 {
            return vectors as f64 / seconds;
        }
        vectors = (vectors as f64 * (2.0 / seconds).min(30.0)) as u64;
    }
}

fn simulate(bench: &Bench, name: &str, netlist: &Netlist, vectors: usize) {
    bench.write("plain.v", &programs::verilog(netlist, ""));
    bench.write("timed.v", &programs::verilog(netlist, "#1 "));
    let (csv, memory) = programs::vectors(netlist, vectors);
    bench.write("few.csv", &csv);
    bench.write("few.txt", &memory);
    bench.write("many.csv", &programs::vectors(netlist, 20 * vectors).0);
    bench.write("bench.v", &programs::icarus_bench(netlist, vectors));
    bench.peer("iverilog -o bench timed.v bench.v");
    let icarus = bench.peer("vvp -n bench");
    let icarus_rate = vectors as f64 / icarus.seconds;
    for (work, options) in [("`sim --vectors`", ""), ("`sim --vectors --period`", "--period 100000")] {
        let ours = bench.ours(&format!("sim timed.v --vectors many.csv --format csv {options}"));
        assert!(ours.output.lines().skip(1).take(vectors).eq(icarus.output.lines()), "Icarus and `sim` disagree");
        rates(&format!("{work}, {name}"), (20 * vectors) as f64 / ours.seconds, "Icarus", icarus_rate);
    }
    let counts: serde_json::Value =
        serde_json::from_str(&bench.ours("sweep timed.v --timed --vectors few.csv --format json").output)
            .expect("JSON");
    for (column, port) in netlist.outputs().enumerate() {
        let cells = || icarus.output.lines().filter_map(|line| line.split(',').nth(netlist.inputs().len() + column));
        let ones = (0..port.width()).rev().map(|at| cells().filter(|bits| bits.as_bytes()[at] == b'1').count());
        assert_eq!(
            counts["ones"][port.name()],
            serde_json::json!(ones.collect::<Vec<usize>>()),
            "Icarus and `sweep` disagree"
        );
    }
    let timed = throughput(|count| bench.ours(&format!("sweep timed.v --timed --random {count} --threads 1")));
    rates(&format!("`sweep --timed --random`, {name}"), timed, "Icarus", icarus_rate);

    bench.write("main.cpp", &programs::verilator_main(netlist));
    bench.peer("verilator --cc --exe --build -j 2 -O3 -Wno-fatal -Wno-lint --x-assign fast -CFLAGS -march=native -MAKEFLAGS OPT_FAST=-O3 plain.v main.cpp");
    assert!(bench.peer("obj_dir/Vplain 0 few.txt").output == icarus.output, "Verilator and Icarus disagree");
    let sweep = throughput(|count| bench.ours(&format!("sweep plain.v --random {count} --threads 1")));
    rates(
        &format!("`sweep --random`, {name}"),
        sweep,
        "Verilator",
        throughput(|count| bench.peer(&format!("obj_dir/Vplain {count}"))),
    );
    bench.write("ceiling.c", &programs::straight_line(netlist));
    bench.peer("gcc -O2 -march=native -o ceiling ceiling.c");
    rates(
        &format!("`sweep --random`, {name}"),
        sweep,
        "straight-line C, given its inputs",
        throughput(|count| bench.peer(&format!("./ceiling {count}"))),
    );
}

fn verify(bench: &Bench) {
    bench.ours("export twos:1024 -o ripple.blif");
    bench.ours("export twos:1024:kogge-stone -o tree.blif");
    bench.write("script", "cec -T 900 ripple.blif tree.blif\n");
    let (ours, abc) = (bench.ours("verify ripple.blif --against tree.blif"), bench.peer("berkeley-abc -f script"));
    assert!(
        ours.output.contains("proved") && abc.output.contains("Networks are equivalent"),
        "{}{}",
        ours.output,
        abc.output
    );
    times("`verify`, ripple against Kogge-Stone, 1,024 bits", &ours, "ABC `cec`", &abc);
}

fn table(bench: &Bench) {
    bench.write("eight.v", &programs::verilog(&build("twos:8"), ""));
    bench.write("script.ys", "read_verilog eight.v\neval -table a,b,sub -show s,cout,overflow\n");
    let (ours, yosys) = (bench.ours("table eight.v --format csv"), bench.peer("yosys -s script.ys"));
    let rows = yosys.output.lines().filter(|line| line.trim_start().starts_with("8'"));
    let rows = rows.map(|line| {
        // Yosys lists the outputs last first.
        let mut cells: Vec<&str> = line.split_whitespace().filter_map(|cell| Some(cell.split_once('\'')?.1)).collect();
        cells[3..].reverse();
        cells.join(",")
    });
    assert!(rows.eq(ours.output.lines().skip(1)), "Yosys and `table` disagree");
    times("`table`, 17 inputs", &ours, "Yosys `eval -table`", &yosys);
}

/// A flat netlist of a million gates and more, at scale 1.
fn large(bench: &Bench, scale: f64) -> usize {
    let netlist = build(&format!("twos:{}:kogge-stone", (23_100.0 * scale) as usize));
    bench.write("large.v", &programs::verilog(&netlist, ""));
    netlist.gates().len()
}

fn loading(bench: &Bench) {
    let gates = large(bench, 1.0);
    bench.write("script.ys", "read_verilog large.v\nstat\n");
    let (ours, yosys) = (bench.ours("stats large.v --format csv"), bench.peer("yosys -s script.ys"));
    let cells = yosys.output.lines().find(|line| line.contains("Number of cells")).unwrap_or_default();
    assert!(
        ours.output.contains(&format!("gates,,{gates}\n")) && cells.ends_with(&format!(" {gates}")),
        "the counts disagree: {cells}"
    );
    times(&format!("Load {gates} gates of Verilog"), &ours, "Yosys `read_verilog`", &yosys);
    row(
        "Memory for that",
        &format!("{:.0} MiB", ours.mebibytes),
        &format!("Yosys: {:.0} MiB", yosys.mebibytes),
        yosys.mebibytes / ours.mebibytes,
    );
}

fn scaling(bench: &Bench) {
    println!("\n| Change | Before | After | Time | Memory |\n|---|---|---|--:|--:|");
    let compare = |change: &str, before: Cost, after: Cost| {
        let [first, second] = [&before, &after].map(|cost| format!("{:.2} s, {:.0} MiB", cost.seconds, cost.mebibytes));
        println!(
            "| {change} | {first} | {second} | {:.2}× | {:.2}× |",
            after.seconds / before.seconds,
            after.mebibytes / before.mebibytes
        );
    };
    let sweep = |circuit: &str, options: &str| bench.ours(&format!("sweep {circuit} {options}"));
    compare(
        "`sweep`, two threads to one",
        sweep("twos:64", "--random 5e9 --threads 2"),
        sweep("twos:64", "--random 5e9 --threads 1"),
    );
    compare(
        "`sweep --timed`, two threads to one",
        sweep("twos:64", "--timed --random 8e7 --threads 2"),
        sweep("twos:64", "--timed --random 8e7 --threads 1"),
    );
    compare(
        "`sweep`, ten times the vectors",
        sweep("twos:64", "--random 3e8 --threads 1"),
        sweep("twos:64", "--random 3e9 --threads 1"),
    );
    compare(
        "`sweep`, ten times the gates",
        sweep("twos:64", "--random 3e8 --threads 1"),
        sweep("twos:640", "--random 3e8 --threads 1"),
    );
    let [few, many] = [50_000, 500_000].map(|vectors| {
        bench.write("v.csv", &programs::vectors(&build("twos:64"), vectors).0);
        bench.ours("sim twos:64 --vectors v.csv --format csv")
    });
    compare("`sim`, ten times the vectors", few, many);
    compare("`table`, sixteen times the rows", bench.ours("table twos:9"), bench.ours("table twos:11"));
    let [small, big] = [0.123, 1.0].map(|scale| (large(bench, scale), bench.ours("stats large.v")));
    compare(&format!("Loading, {:.1} times the gates", big.0 as f64 / small.0 as f64), small.1, big.1);
}

/// Needs no peer. Finds what a circuit is, and proves it.
fn recognition(bench: &Bench) {
    println!("\n| `verify` with no spec | Time |\n|---|--:|");
    let files = [
        ("An 8-bit adder-subtractor with buses", programs::verilog(&build("twos:8"), "")),
        ("A scrambled 8-bit adder-subtractor", programs::scrambled(&build("twos:8"))),
        ("A scrambled 128-bit adder", programs::scrambled(&build("adder:128"))),
    ];
    for (name, text) in files {
        bench.write("circuit.v", &text);
        let cost = bench.ours("verify circuit.v");
        assert!(cost.output.contains("proved"), "{}", cost.output);
        println!("| {name} | {:.0} ms |", 1000.0 * cost.seconds);
    }
}

/// Needs no peer. A slip counts as mended if it gets a short patch within five seconds.
fn repair(_: &Bench) {
    const CASES: usize = 400;
    println!("\n| Slips typed into | Files | Patched | Mean time | Longest |\n|---|--:|--:|--:|--:|");
    let show = |name: &str, outcomes: Vec<&slips::Outcome>| {
        let mended = outcomes.iter().filter(|outcome| outcome.is_mended && outcome.time.as_secs_f64() <= 5.0).count();
        let seconds: Vec<f64> = outcomes.iter().map(|outcome| outcome.time.as_secs_f64()).collect();
        let (mean, longest) =
            (seconds.iter().sum::<f64>() / seconds.len() as f64, seconds.iter().copied().fold(0.0, f64::max));
        println!("| {name} | {} | {mended} | {:.0} ms | {longest:.2} s |", outcomes.len(), 1000.0 * mean);
    };
    let timeout = std::time::Duration::from_secs(60);
    let wide = slips::trial(2026, CASES, 16, timeout);
    for style in slips::STYLES {
        let name = format!("{style:?} adders, 16 bits");
        show(&name, wide.iter().filter(|outcome| outcome.style == style).collect());
    }
    for (count, name) in [(1, "one slip"), (2, "two slips"), (3, "three slips")] {
        show(&format!("Those with {name}"), wide.iter().filter(|outcome| outcome.slips.len() == count).collect());
    }
    show("All, 16 bits", wide.iter().collect());
    show("All, 8 bits", slips::trial(2027, CASES, 8, timeout).iter().collect());
}

/// Marks classes of 8-bit adder-subtractors, a third of them wrong, and writes their pages.
fn grading(bench: &Bench) {
    println!("\n| Submissions | Time | Memory |\n|--:|--:|--:|");
    for students in [500, 5000] {
        for student in 0..students {
            bench.write(&format!("class{students}/{student}.v"), &programs::submission(student));
        }
        let cost = bench.ours(&format!("grade class{students} --against twos:8 --out marks{students} --format csv"));
        for row in cost.output.lines().skip(1).map(|row| row.split(',').collect::<Vec<_>>()) {
            let is_wrong = row[0].parse::<usize>().is_ok_and(|student| student % 3 == 0);
            assert_eq!(row[3], if is_wrong { "refuted" } else { "proved" }, "{row:?}");
        }
        assert_eq!(cost.output.lines().count(), students + 1);
        println!("| {students} | {:.1} s | {:.0} MiB |", cost.seconds, cost.mebibytes);
    }
}

fn main() {
    let parts: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let wanted = |part: &str| parts.is_empty() || parts.iter().any(|wanted| wanted == part);
    println!("| Work | carrychain | Peer | Ratio |\n|---|--:|---|--:|");
    if wanted("simulate") {
        simulate(&Bench::new(), "ripple", &build("twos:64"), 20_000);
        simulate(&Bench::new(), "Kogge-Stone", &build("twos:64:kogge-stone"), 20_000);
        if let Some(corpus) = std::env::var_os("CARRYCHAIN_CORPUS") {
            let file = |name: &str| load(std::path::Path::new(&corpus).join(name)).expect("a file of the corpus");
            simulate(&Bench::new(), "c6288", &file("iscas/c6288.v"), 1000);
            simulate(&Bench::new(), "EPFL multiplier", &file("epfl/multiplier.aig"), 100);
        }
    }
    let others = [
        ("verify", verify as fn(&Bench)),
        ("table", table),
        ("load", loading),
        ("scaling", scaling),
        ("recognise", recognition),
        ("repair", repair),
        ("grade", grading),
    ];
    others.into_iter().filter(|(part, _)| wanted(part)).for_each(|(_, run)| run(&Bench::new()));
}
