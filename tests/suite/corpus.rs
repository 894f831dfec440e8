//! Published circuits, and what is known to be true of them.

use carrychain::{Check, GateKind, Netlist, Simulator, Verdict, load};

use crate::random::Random;
use crate::support::{Folder, corpus, has, rows, run, settle};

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
            } else {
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

#[test]
#[ignore = "needs the corpus and berkeley-abc"]
fn verdicts_agree_with_abc() {
    let folder = Folder::new();
    let text = |name: &str| std::fs::read_to_string(corpus(name)).unwrap();
    let mut pairs: Vec<[String; 2]> = [
        ["iscas/c499.bench", "iscas/c1355.bench"],
        ["epfl/adder.aig", "epfl/adder.blif"],
        ["epfl/adder.aig", "epfl/adder.v"],
        ["epfl/adder.aig", "epfl/adder_depth_2023.blif"],
        ["epfl/adder_size_2022.blif", "epfl/adder_depth_2023.blif"],
        ["epfl/ctrl.blif", "epfl/ctrl.aig"],
        ["epfl/multiplier.v", "epfl/multiplier.aig"],
    ]
    .map(|pair| pair.map(corpus))
    .into();
    let equal = pairs.len();
    for name in ["c432", "c880", "c1355", "c6288", "c7552"] {
        let (original, optimised) = (corpus(&format!("iscas/{name}.bench")), format!("{name}.aig"));
        folder.tool(&format!(
            "berkeley-abc -c \"read {original}; strash; rewrite; balance; write_aiger -s {optimised}\""
        ));
        let source = text(&format!("iscas/{name}.bench"));
        let at = source.to_lowercase().rfind("= and(").unwrap();
        folder.write(&format!("{name}.bench"), format!("{}= OR({}", &source[..at], &source[at + 6..]));
        pairs.extend([[optimised.clone(), original], [format!("{name}.bench"), optimised]]);
    }
    for (at, [first, second]) in pairs.iter().enumerate() {
        let theirs =
            folder.tool(&format!("berkeley-abc -c \"cec -n {first} {second}\"")).contains("Networks are equivalent");
        let ours =
            folder.run(&format!("verify {first} --against {second} --by-position --timeout 200 --format json")).json();
        assert_eq!(ours[0]["verdict"], if theirs { "proved" } else { "refuted" }, "{first} and {second}");
        assert!(theirs || at >= equal);
    }
    for name in ["adder.aig", "adder.v"] {
        has(&run(&format!("verify {}", corpus(&format!("epfl/{name}")))).ok(), &["{cOut, f} = a + b", "proved"]);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn metrics_match_those_that_evoapprox_published() {
    for entry in std::fs::read_dir(corpus("evoapprox")).unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let metrics = Check::new().spec("O = A + B").with_metrics().timeout(std::time::Duration::from_secs(900));
        let metrics = metrics.run(&load(&path).unwrap()).unwrap().metrics.unwrap();
        for (name, figure, scale) in [
            ("EP%", metrics.error_rate, 100.0),
            ("MAE", metrics.mean_absolute_error, 1.0),
            ("WCE", metrics.worst_case_error, 1.0),
            ("MSE", metrics.mean_squared_error, 1.0),
            ("MRE%", metrics.mean_relative_error, 100.0),
        ] {
            let published = text.split_once(&format!("// {name} = ")).unwrap().1.split_whitespace().next().unwrap();
            let (digits, exponent) = published.split_once('e').unwrap_or((published, "0"));
            let unit = 10f64.powi(
                exponent.parse::<i32>().unwrap() - digits.split_once('.').map_or(0, |(_, places)| places.len() as i32),
            );
            let off = (figure.value * scale - published.parse::<f64>().unwrap()).abs();
            assert!(
                figure.interval.is_none() && off <= 0.5001 * unit,
                "{name} of {path:?} is {}, not {published}",
                figure.value * scale
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn add32_passes_its_authors_vectors_and_is_proved() {
    let circuit = format!("{} --top Add32", corpus("logisim/alu/V202300998_Project1_ALU_V3.circ"));
    has(
        &run(&format!("test {circuit} --vectors {}", corpus("logisim/alu/Add32_test_vector.txt"))).ok(),
        &["passed, 3,008 rows"],
    );
    let found = run(&format!("verify {circuit} --format json")).exits(0).json();
    assert_eq!(found[0]["specs"], serde_json::json!(["C = A + B + Cin", "V = A[31] == B[31] && C[31] != A[31]"]));
}

#[test]
#[ignore = "needs the corpus"]
fn the_logisim_adder_subtractor_in_four_files_adds_and_subtracts() {
    let netlist = file("logisim/cpu/adder_subtractor.circ");
    assert_eq!(Check::new().spec("O = S0 ? X - Y : X + Y").run(&netlist).unwrap().verdict, Verdict::Proved);
}

#[test]
#[ignore = "needs the corpus"]
fn every_digital_file_passes_its_own_tests_and_fails_with_one_gate_changed() {
    let names = ["HalfAdder", "HalfSub", "FullAdder", "FullSub", "FullAdderRC", "FullAddSub_RC"];
    let text = |name: &str| std::fs::read_to_string(corpus(&format!("digital/{name}.dig"))).unwrap();
    for (name, rows) in names.into_iter().zip([4, 4, 8, 8, 512, 512]) {
        let folder =
            names.into_iter().fold(Folder::new(), |folder, name| folder.and(&format!("{name}.dig"), text(name)));
        has(&folder.run(&format!("test {name}.dig")).ok(), &[&format!("passed, {rows} rows")]);
        has(&folder.run(&format!("verify {name}.dig")).ok(), &["proved"]);
        let with_gate = if text(name).contains(">XOr<") {
            name
        } else if name == "FullSub" {
            "HalfSub"
        } else {
            "FullAdder"
        };
        folder.write(&format!("{with_gate}.dig"), text(with_gate).replacen(">XOr<", ">Or<", 1));
        folder.run(&format!("test {name}.dig")).exits(1);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn chips_pass_the_courses_compare_files() {
    let folder = crate::nand2tetris::chips();
    for name in ["HalfAdder", "FullAdder", "Add16"] {
        has(
            &folder.run(&format!("test {name}.hdl --vectors {}", corpus(&format!("nand2tetris/{name}.cmp")))).ok(),
            &["passed"],
        );
    }
}
