//! Digital's word operators, switches, displays and shapes, and tests that read the circuit.

use carrychain::{Check, Verdict};

use crate::digital::{file, part};
use crate::support::{Folder, has, parse};

fn input(name: &str, x: i32, y: i32, bits: usize) -> String {
    part("In", x, y, &format!("Label={name};Bits={bits}"))
}

fn output(name: &str, x: i32, y: i32, bits: usize) -> String {
    part("Out", x, y, &format!("Label={name};Bits={bits}"))
}

#[track_caller]
fn proves(parts: &[String], spec: &str) {
    let netlist = parse("m.dig", file(parts, &[])).unwrap();
    assert_eq!(Check::new().spec(spec).run(&netlist).unwrap().verdict, Verdict::Proved, "{spec}");
}

#[test]
fn comparators_multipliers_and_shifters_honour_their_settings() {
    for (signed, a, b) in [(false, "a", "b"), (true, "$signed(a)", "$signed(b)")] {
        let settings = format!("Bits=3;Signed={signed}");
        let order = [output("g", 60, 0, 1), output("e", 60, 20, 1), output("l", 60, 40, 1)];
        let comparator = [part("Comparator", 0, 0, &settings), input("a", 0, 0, 3), input("b", 0, 20, 3)];
        proves(&[comparator, order].concat(), &format!("{{g, e, l}} = {{{a} > {b}, a == b, {a} < {b}}}"));
        let multiplier =
            [part("Mul", 0, 0, &settings), input("a", 0, 0, 3), input("b", 0, 40, 3), output("y", 60, 20, 6)];
        proves(&multiplier, &format!("y = {a} * {b}"));
    }
    for (settings, distance, spec) in [
        ("", 3, "y = a << b"),
        ("direction=right;barrelShifterMode=arithmetic", 3, "y = {{8{a[3]}}, a} >> b"),
        ("direction=right;barrelShifterMode=rotate", 3, "y = {a, a, a} >> b"),
        ("barrelSigned=true", 4, "y = b[3] ? a >> (16 - b) : a << b"),
    ] {
        let shifter = part("BarrelShifter", 0, 0, &format!("Bits=4;{settings}"));
        proves(&[shifter, input("a", 0, 0, 4), input("b", 0, 40, distance), output("y", 60, 20, 4)], spec);
    }
    let unknown = file(&[part("BarrelShifter", 0, 0, "direction=up")], &[]);
    Folder::with("m.dig", unknown).run("stats m.dig").refused(&["`direction` is `up`"]);
}

#[test]
fn selectors_have_their_pins_where_digital_puts_them() {
    let mut decoder = vec![part("Decoder", 0, 0, "Selector Bits=2"), input("s", 20, 60, 2)];
    decoder.extend((0..4).map(|line| output(&format!("y{line}"), 40, 20 * line, 1)));
    proves(&decoder, "{y3, y2, y1, y0} = 1 << s");
    let demultiplexer = part("Demultiplexer", 0, 0, "Bits=2;Default=2;flipSelPos=true");
    let parts =
        [demultiplexer, input("s", 20, 0, 1), input("d", 0, 20, 2), output("p", 40, 0, 2), output("q", 40, 40, 2)];
    proves(&parts, "{p, q} = s ? {2'd2, d} : {d, 2'd2}");
    let encoder = [part("PriorityEncoder", 0, 0, ""), input("a", 0, 0, 1), input("b", 0, 20, 1)];
    proves(&[&encoder[..], &[output("n", 80, 0, 1), output("any", 80, 20, 1)]].concat(), "{n, any} = {b, a | b}");
    let selector = part("BitSelector", 0, 0, "Selector Bits=2");
    proves(&[selector, input("d", 0, 0, 4), input("s", 20, 20, 2), output("y", 40, 0, 1)], "y = d >> s");
}

#[test]
fn switches_are_inputs_and_displays_outputs() {
    proves(&[part("Button", 0, 0, "Label=a;activeLow=true"), output("y", 0, 0, 1)], "y = !a");
    proves(&[part("DipSwitch", 0, 0, "Label=a"), part("PullUp", 0, 0, ""), output("y", 0, 0, 1)], "y = a");
    proves(&[input("a", 90, 90, 1), part("PullUp", 0, 0, "Bits=2"), output("y", 0, 0, 2)], "y = 3");
    proves(&[part("Seven-Seg-Hex", 0, 0, ""), input("a", 40, 140, 4)], "digit0 = a");
    let display = part("Seven-Seg", 0, 0, "commonCathode=true;commonConnectionType=anode");
    let parts = [display, input("b", 20, 0, 1), input("e", 0, 140, 1), input("on", 80, 140, 1)];
    proves(&parts, "segments0 = on ? {!e, 2'b0, !b, 1'b0} : 0");
}

#[test]
fn subcircuits_may_be_packages_or_minimized() {
    let inner = [
        part("And", 0, 0, "inverterConfig=In_1"),
        part("In", -20, 0, "Label=p;pinNumber=3"),
        input("q", 0, 40, 1),
        part("Out", 60, 20, "Label=r;pinNumber=5"),
    ];
    for (shape, [a, b, y]) in [("DIL", [[0, 80], [0, 0], [80, 40]]), ("MINIMIZED", [[0, 0], [20, 20], [40, 20]])] {
        let instance = part("inner.dig", 0, 0, &format!("shapeType={shape}"));
        let outer = [instance, input("a", a[0], a[1], 1), input("b", b[0], b[1], 1), output("y", y[0], y[1], 1)];
        let folder = Folder::with("m.dig", file(&outer, &[])).and("inner.dig", file(&inner, &[]));
        has(&folder.run("verify m.dig --spec \"y = !a & b\"").ok(), &["proved"]);
    }
}

#[test]
fn a_pin_with_a_signed_format_is_shown_signed() {
    let parts = [part("In", 0, 0, "Label=a;Bits=4;intFormat=decSigned"), output("y", 0, 0, 4)];
    let shown = Folder::with("m.dig", file(&parts, &[])).run("sim m.dig a=13").ok();
    let numbers: Vec<&str> = shown.lines().take(2).map(|row| row.split_whitespace().last().unwrap()).collect();
    assert_eq!(numbers, ["-3", "13"]);
}

/// Its output is `a` inverted twice, with a probe in between.
fn probed(test: &str, more: &[String]) -> Folder {
    let parts = [
        input("a", 0, 0, 4),
        part("Not", 0, 0, "Bits=4"),
        part("Probe", 40, 0, "Label=P"),
        part("Not", 40, 0, "Bits=4"),
        output("y", 80, 0, 4),
        part("PowerSupply", 300, 300, ""),
        part("Testcase", 0, 200, &format!("Testdata={test}")),
    ];
    Folder::with("m.dig", file(&[&parts, more].concat(), &[]))
}

#[test]
fn tests_read_probes_and_outputs() {
    has(&probed("a P\n3 12", &[]).run("test m.dig").exits(0).out, &["passed"]);
    has(&probed("a P y\n3 11 3", &[]).run("test m.dig").exits(1).out, &["P", "1011", "1100"]);
    let counting = "a y\nwhile (y != 9)\n(y + 1) (y + 1)\nend while\n(P) 6";
    has(&probed(counting, &[]).run("test m.dig").ok(), &["passed, 10 rows"]);
    probed("a P\n3 12", &[part("Probe", 0, 0, "Label=P")]).run("test m.dig").refused(&["two probes"]);
    probed("a z\n(z) 0", &[output("z", 500, 500, 1)]).run("test m.dig").refused(&["`z` is x"]);
}
