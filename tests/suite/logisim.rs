//! Logisim's circuits.

use carrychain::{Check, Verdict};

use crate::random::Random;
use crate::support::{Folder, has, parse, rows, table};

/// `attributes` is a list such as `label=a width=4`. A name in lower case is a subcircuit.
pub fn part(kind: &str, x: i32, y: i32, attributes: &str) -> String {
    let library = match kind {
        _ if kind.starts_with(char::is_lowercase) => String::new(),
        _ if kind.ends_with("Gate") || kind.ends_with("Parity") || kind == "Buffer" => " lib=\"1\"".into(),
        "Multiplexer" => " lib=\"2\"".into(),
        "Adder" | "Subtractor" | "Negator" => " lib=\"3\"".into(),
        "Counter" => " lib=\"4\"".into(),
        _ => " lib=\"0\"".into(),
    };
    format!("<comp{library} loc=\"({x},{y})\" name=\"{kind}\">{}</comp>\n", settings(attributes))
}

pub fn settings(attributes: &str) -> String {
    attributes
        .split(' ')
        .filter_map(|pair| pair.split_once('='))
        .map(|(name, value)| format!("<a name=\"{name}\" val=\"{value}\"/>"))
        .collect()
}

pub fn wire(a: i32, b: i32, c: i32, d: i32) -> String {
    format!("<wire from=\"({a},{b})\" to=\"({c},{d})\"/>\n")
}

pub fn circuit(name: &str, parts: &[String]) -> String {
    format!("<circuit name=\"{name}\">\n{}</circuit>\n", parts.concat())
}

pub fn project(version: &str, circuits: &str) -> String {
    let libraries = ["#Wiring", "#Gates", "#Plexers", "#Arithmetic", "#Memory"].iter().enumerate();
    let libraries: String = libraries.map(|(id, name)| format!("<lib desc=\"{name}\" name=\"{id}\"/>")).collect();
    format!(
        "<?xml version=\"1.0\"?>\n<project source=\"{version}\" version=\"1.0\">{libraries}<main name=\"main\"/>\n{circuits}</project>\n"
    )
}

pub fn half_adder(name: &str) -> Vec<String> {
    let pins = [
        part("Pin", 0, 80, "label=a"),
        part("Pin", 0, 120, "label=b"),
        part("Pin", 200, 100, "label=s output=true facing=west"),
        part("Pin", 200, 200, "label=cout output=true facing=west"),
    ];
    let wires = [
        wire(0, 80, 140, 80),
        wire(0, 120, 140, 120),
        wire(60, 80, 60, 180),
        wire(60, 180, 150, 180),
        part("Tunnel", 30, 120, "label=t"),
        part("Tunnel", 150, 220, "label=t"),
    ];
    [&pins[..], &wires, &[part("XOR Gate", 200, 100, ""), part(name, 200, 200, ""), part("Text", 5, 5, "text=note")]]
        .concat()
}

#[test]
fn wires_join_at_taps_and_tunnels_but_not_where_they_cross() {
    for version in ["2.7.1", "3.8.0"] {
        let folder = Folder::with("m.circ", project(version, &circuit("main", &half_adder("AND Gate"))));
        assert_eq!(folder.run("table m.circ").ok(), folder.run("table half-adder").ok());
    }
}

#[test]
fn a_suspect_can_be_found_on_the_canvas_and_an_unknown_part_is_refused_there() {
    let folder = Folder::with("m.circ", project("2.7.1", &circuit("main", &half_adder("OR Gate"))));
    has(&folder.run("verify m.circ").exits(1).out, &["repair:", "`or` gate `(200,200)`", "to `and`"]);
    folder.write("m.circ", project("2.7.1", &circuit("main", &half_adder("Controlled Buffer"))));
    folder.run("stats m.circ").refused(&["`Controlled Buffer` at (200,200) in circuit `main`", "m.circ:15"]);
    folder.write(
        "m.circ",
        project(
            "2.7.1",
            &circuit("main", &half_adder("AND Gate")).replace("<a name=\"label\" val=\"a\"/>", &settings("width=2")),
        ),
    );
    folder.run("stats m.circ").refused(&["one wire has", "(0,80)"]);
}

#[test]
fn defaults_follow_the_version() {
    let xor = |attributes: &str| {
        [
            part("XOR Gate", 100, 50, attributes),
            part("Pin", 40, 30, ""),
            part("Pin", 40, 50, ""),
            part("Pin", 40, 70, ""),
            part("LED", 100, 50, ""),
        ]
    };
    let last = |version: &str, parts: &[String]| {
        table(&parse("m.circ", project(version, &circuit("main", parts))).unwrap())
            .lines()
            .last()
            .unwrap()
            .replace(' ', "")
    };
    assert_eq!(
        [last("2.7.1", &xor("")), last("2.7.1", &xor("xor=odd")), last("3.8.0", &xor("xor=odd"))],
        ["111|0", "111|1", "111|0"]
    );
    let extender = [
        part("Bit Extender", 100, 0, "in_width=1 out_width=2"),
        part("Pin", 60, 0, ""),
        part("Pin", 100, 0, "output=true width=2"),
    ];
    assert_eq!([last("2.7.1", &extender), last("4.0.0", &extender)], ["1|01", "1|11"]);
    assert!(
        table(&parse("m.circ", project("2.7.1", &circuit("main", &xor("")))).unwrap())
            .starts_with("in0 in1 in2 | led0")
    );
}

#[test]
fn subcircuits_take_each_kind_of_appearance_and_come_from_other_files() {
    let drawn = "<appear><circ-port pin=\"0,80\" x=\"50\" y=\"50\"/><circ-port pin=\"0,120\" x=\"46\" y=\"66\" width=\"8\" height=\"8\"/>\
        <circ-port pin=\"200,100\" x=\"90\" y=\"50\"/><circ-port pin=\"200,200\" x=\"90\" y=\"70\"/><circ-anchor facing=\"east\" x=\"90\" y=\"50\"/></appear>";
    for (version, header, width, pitch) in [
        ("2.7.1", String::new(), 30, 10),
        ("2.7.1", drawn.into(), 40, 20),
        ("2.14.8", settings("circuitnamedbox=true"), 90, 20),
        ("3.8.0", settings("appearance=logisim_evolution circuitnamedboxfixedsize=true") + drawn, 220, 20),
        ("4.0.4-HC", String::new(), 100, 10),
    ] {
        let half = circuit("half", &[vec![header], half_adder("AND Gate")].concat());
        let pins = [
            part("Pin", 300, 300 - width, "label=x"),
            part("Pin", 300 - pitch, 300 - width, "label=y"),
            part("Pin", 300, 300, "label=p output=true"),
            part("Pin", 300 - pitch, 300, "label=q output=true"),
        ];
        let main = circuit("main", &[&pins[..], &[part("half", 300, 300, "facing=south")]].concat());
        let elsewhere = project(version, &main.replace("<comp loc", "<comp lib=\"9\" loc"))
            .replace("<main", "<lib desc=\"file#C:\\old\\parts.circ\" name=\"9\"/><main");
        let folder = Folder::with("m.circ", project(version, &(main + &half)))
            .and("n.circ", elsewhere)
            .and("parts.circ", project(version, &half));
        has(&folder.run("verify m.circ n.circ --spec \"{q, p} = x + y\"").ok(), &["proved"]);
    }
    let itself = project("2.7.1", &circuit("main", &[part("main", 0, 0, "")]));
    Folder::with("m.circ", itself).run("stats m.circ").refused(&["contains itself"]);
}

#[test]
fn built_in_arithmetic_takes_a_floating_carry_for_zero() {
    for (kind, spec) in [("Adder", "{c, s} = a + b"), ("Subtractor", "{c, s} = a - b")] {
        let pins = [
            part("Pin", 60, 90, "label=a width=8"),
            part("Pin", 60, 110, "label=b width=8"),
            part("Pin", 100, 100, "label=s width=8 type=output"),
            part("Pin", 80, 120, "label=c type=output"),
        ];
        let netlist =
            parse("m.circ", project("4.0.0", &circuit("main", &[&pins[..], &[part(kind, 100, 100, "")]].concat())))
                .unwrap();
        assert_eq!(
            (Check::new().spec(spec).run(&netlist).unwrap().verdict, netlist.warnings()),
            (Verdict::Proved, &[][..])
        );
    }
}

#[test]
fn vector_files_give_widths_and_take_any_radix() {
    let folder = Folder::with(
        "v.txt",
        "# sums\nA[8] B[8] Cin S[8] Cout\n10 11 0 21 0\n-1 0x01 1 00000001 1\n200 0o10 0 1101xxxx x\n",
    );
    has(&folder.run("test adder:8 --vectors v.txt").ok(), &["passed, 3 rows"]);
}

#[test]
fn damaged_and_deep_files_are_refused() {
    let random = &mut Random(16);
    let samples: Vec<Vec<u8>> = (0..12)
        .map(|_| trial(random, 0))
        .map(|(kind, attributes, _, extra)| {
            project(
                "2.7.1",
                &(circuit("main", &[half_adder("AND Gate"), vec![part(&kind, 500, 500, &attributes)]].concat())
                    + &extra),
            )
            .into()
        })
        .collect();
    crate::mutation::survives("m.circ", &samples, 1500);
    Folder::with("m.circ", format!("<project>{}", "<a>".repeat(1_000_000))).run("stats m.circ").refused(&["256"]);
}

/// A random part: its kind and attributes, the widths of its inputs and of its output, and any circuit that it needs.
fn trial(random: &mut Random, number: usize) -> (String, String, [usize; 2], String) {
    let facing = format!("facing={}", random.pick(&["east", "west", "north", "south"]));
    let (kind, attributes, widths) = match random.below(10) {
        0..=3 => {
            let kind = random.pick(&[
                "AND Gate",
                "OR Gate",
                "NAND Gate",
                "NOR Gate",
                "XOR Gate",
                "XNOR Gate",
                "Odd Parity",
                "Even Parity",
            ]);
            let count = random.pick(&["", "inputs=2", "inputs=3", "inputs=4", "inputs=6", "inputs=7"]);
            let options = [
                random.pick(&["", "size=30", "size=70"]),
                random.pick(&["", "xor=odd"]),
                random.pick(&["", "negate0=true", "negate1=true"]),
            ];
            (kind, format!("{count} {}", options.join(" ")), [1, 1])
        }
        4 => random.pick(&[
            ("NOT Gate", "size=20".into(), [1, 1]),
            ("NOT Gate", String::new(), [1, 1]),
            ("Buffer", "width=2".into(), [2, 2]),
            ("Negator", "width=2".into(), [2, 2]),
        ]),
        5 => {
            let (options, width) =
                random.pick(&[("enable=false", 1), ("disabled=0", 1), ("select=2 width=2 enable=false", 2)]);
            ("Multiplexer", format!("{options} {}", random.pick(&["", "selloc=tr"])), [width; 2])
        }
        6 => {
            let (ends, each, hand) = (
                1 + random.below(5),
                1 + random.below(2),
                random.pick(&["", "appear=right", "appear=center", "appear=legacy"]),
            );
            let bits: String = (0..ends * each)
                .map(|bit| format!(" bit{bit}={}", (bit + number) % ends))
                .filter(|_| !number.is_multiple_of(3) || each > 1)
                .collect();
            ("Splitter", format!("fanout={ends} incoming={} {hand}{bits}", ends * each), [each, ends * each])
        }
        7 => (
            "Bit Extender",
            format!("in_width=1 out_width=3 {}", random.pick(&["", "type=one", "type=sign", "type=input"])),
            [1, 3],
        ),
        _ => {
            // It hands each of its inputs on to one bit of its output.
            let count = 1 + random.below(7);
            let mut parts = vec![
                part("Splitter", 500, 500, &format!("fanout={count} incoming={count}")),
                part("Pin", 500, 500, &format!("output=true facing=west width={count}")),
            ];
            for input in 0..count as i32 {
                let (x, y) = (10 * input + 100 * random.below(3) as i32, 10 * input + 100 * random.below(3) as i32);
                parts.push(part("Pin", x, y, &format!("facing={}", random.pick(&["east", "east", "north", "south"]))));
                parts.extend(
                    [(x, y), (520, 500 - 10 * (count as i32 - input))]
                        .map(|(x, y)| part("Tunnel", x, y, &format!("label=i{input}"))),
                );
            }
            return (format!("box{number}"), facing, [1, count], circuit(&format!("box{number}"), &parts));
        }
    };
    (kind.into(), format!("{attributes} {facing}"), widths, String::new())
}

/// Each part stands in a field of tunnels that carry random signals, so whatever points its pins have, they read one.
#[test]
#[ignore = "needs logisim"]
fn parts_of_every_facing_and_size_behave_as_in_logisim() {
    let (random, folder) = (&mut Random(17), Folder::new());
    for _ in 0..12 {
        let mut parts =
            vec![part("Splitter", 100, 100, "fanout=6 incoming=6"), part("Pin", 100, 100, "output=true width=6")];
        for bit in 0..6 {
            let (x, label) = (200 + 50 * bit, |bit: i32| format!("label=w1_{}", bit % 6));
            parts.extend([
                part("Tunnel", 120, 40 + 10 * bit, &label(bit)),
                part("Splitter", x, 100, ""),
                part("Tunnel", x, 100, &format!("label=w2_{bit} width=2")),
            ]);
            parts.extend([part("Tunnel", x + 20, 80, &label(bit)), part("Tunnel", x + 20, 90, &label(bit + 2))]);
        }
        let (mut circuits, mut tried) = (String::new(), vec!["the counter".to_owned()]);
        for number in 0..25 {
            let ((kind, attributes, [width, result], extra), y) = (trial(random, number), 400 + 300 * number as i32);
            parts.extend([
                part(&kind, 300, y, &attributes),
                part("Pin", 300, y, &format!("output=true width={result}")),
            ]);
            for (across, down) in (-10..=10)
                .flat_map(|across| (-10..=10).map(move |down| (across, down)))
                .filter(|&point| point != (0, 0))
            {
                parts.push(part(
                    "Tunnel",
                    300 + 10 * across,
                    y + 10 * down,
                    &format!("label=w{width}_{} width={width}", random.below(6)),
                ));
            }
            circuits += &extra;
            tried.push(format!("{kind} {attributes} {extra}"));
        }
        let with = |driver: &[String]| project("2.7.1", &(circuit("main", &[&parts, driver].concat()) + &circuits));
        let counter = [
            part("Counter", 100, 100, "width=6 max=0x3f"),
            part("Clock", 80, 120, ""),
            part("Pin", 100, 110, "output=true label=halt"),
        ];
        folder.write("driven.circ", with(&counter));
        let theirs = folder.tool(
            "timeout 120 java -Djava.awt.headless=true -jar /usr/share/logisim/logisim.jar driven.circ -tty table",
        );
        let ours = rows(&parse("m.circ", with(&[part("Pin", 100, 100, "width=6")])).unwrap());
        assert_eq!(theirs.lines().count(), 64);
        for (theirs, ours) in theirs.lines().zip(ours) {
            assert_eq!(theirs.split('\t').count(), tried.len());
            for ((theirs, ours), part) in theirs.split('\t').zip(&ours[1..]).zip(&tried) {
                assert_eq!(u128::from_str_radix(&theirs.replace(' ', ""), 2), Ok(*ours), "{part}");
            }
        }
    }
}
