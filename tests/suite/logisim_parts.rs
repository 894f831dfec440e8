//! Logisim's word operators, switches, displays and pull resistors.

use carrychain::{Check, Verdict};

use crate::logisim::{circuit, part, project, wire};
use crate::support::{Folder, has, parse, rows, table};

#[derive(Clone)]
struct Pin {
    name: String,
    at: [i32; 2],
    width: usize,
}

fn pin(name: &str, at: [i32; 2], width: usize) -> Pin {
    Pin { name: name.into(), at, width }
}

/// A part at the origin, and what it computes.
struct Case {
    kind: &'static str,
    attributes: String,
    inputs: Vec<Pin>,
    outputs: Vec<Pin>,
    spec: String,
}

impl Case {
    /// The part and its outputs, with `input` standing for each input.
    fn parts(&self, input: &str) -> Vec<String> {
        let placed = |kind: &str, pin: &Pin, more: &str| {
            part(kind, pin.at[0], pin.at[1], &format!("label={} width={} {more}", pin.name, pin.width))
        };
        let mut parts = vec![part(self.kind, 0, 0, &self.attributes)];
        if self.kind == "Priority Encoder" {
            parts.push(part("Pull Resistor", 0, 0, ""));
        }
        parts.extend(self.inputs.iter().map(|pin| placed(input, pin, "")));
        parts.extend(self.outputs.iter().map(|pin| placed("Pin", pin, "output=true")));
        parts
    }

    /// As 2.7.1 spells it. Only a part's library tells Logisim what it is.
    fn file(&self, parts: &[String]) -> String {
        let is_plexer = matches!(self.kind, "Decoder" | "Demultiplexer" | "BitSelector" | "Priority Encoder");
        let named = |library: u8| format!("lib=\"{library}\" loc=\"(0,0)\" name=\"{}\"", self.kind);
        project("2.7.1", &circuit("main", parts)).replace(&named(0), &named(if is_plexer { 2 } else { 3 }))
    }
}

fn arithmetic_cases() -> Vec<Case> {
    let operands = |a: usize, b: usize| vec![pin("a", [-40, -10], a), pin("b", [-40, 10], b)];
    let case = |kind, attributes: &str, inputs, outputs, spec: &str| Case {
        kind,
        attributes: attributes.into(),
        inputs,
        outputs,
        spec: spec.into(),
    };
    let order = || vec![pin("g", [0, -10], 1), pin("e", [0, 0], 1), pin("l", [0, 10], 1)];
    let product = || vec![pin("p", [0, 0], 3), pin("h", [-20, 20], 3)];
    let with_carry = [operands(3, 3), vec![pin("c", [-20, -20], 3)]].concat();
    let mut cases = vec![
        case(
            "Comparator",
            "width=3",
            operands(3, 3),
            order(),
            "{g, e, l} = {(a ^ 4) > (b ^ 4), a == b, (a ^ 4) < (b ^ 4)}",
        ),
        case("Comparator", "width=3 mode=unsigned", operands(3, 3), order(), "{g, e, l} = {a > b, a == b, a < b}"),
        case("Multiplier", "width=3", operands(3, 3), product(), "{h, p} = a * b"),
        case("Divider", "width=3", operands(3, 3), product(), "{p, h} = b ? {a / b, a % b} : {a, 3'b0}"),
        case("Divider", "width=3", with_carry.clone(), product(), "{p, h} = b ? {c, a} / b * 8 + {c, a} % b : a * 8"),
        case("Multiplier", "width=3", with_carry, product(), "{h, p} = a * b + c"),
    ];
    for (shift, spec) in [
        ("", "y = a << b"),
        ("shift=lr", "y = a >> b"),
        ("shift=ar", "y = {{8{a[4]}}, a} >> b"),
        ("shift=rl", "y = ({a, a, a} << b) >> 10"),
        ("shift=rr", "y = {a, a, a} >> b"),
    ] {
        cases.push(case("Shifter", &format!("width=5 {shift}"), operands(5, 3), vec![pin("y", [0, 0], 5)], spec));
    }
    cases
}

fn routing_cases(facing: &str, location: &str) -> Vec<Case> {
    let at = |ahead: i32, across: i32| match facing {
        "east" => [ahead, across],
        "west" => [-ahead, across],
        "north" => [across, -ahead],
        _ => [across, ahead],
    };
    let side = if matches!(facing, "east" | "west") == (location == "bl") { 1 } else { -1 };
    let lines = |count: i32, ahead: i32, first: i32, step: i32, width: usize| -> Vec<Pin> {
        (0..count).map(|line| pin(&format!("y{line}"), at(ahead, first + step * line), width)).collect()
    };
    let case = |kind, attributes: &str, inputs, outputs, spec: &str| Case {
        kind,
        attributes: format!("facing={facing} selloc={location} {attributes}"),
        inputs,
        outputs,
        spec: spec.into(),
    };
    let first = if side == 1 { -40 } else { 0 };
    let decoding = |width: usize| vec![pin("s", [0, 0], width), pin("e", at(-10, 0), 1)];
    let routing =
        |width: usize| vec![pin("d", [0, 0], 2), pin("s", at(20, 20 * side), width), pin("e", at(10, 20 * side), 1)];
    let mut cases = vec![
        case("Decoder", "disabled=0", decoding(1), lines(2, 10, first + 10, 20, 1), "{y1, y0} = e << s"),
        case("Decoder", "disabled=0 select=2", decoding(2), lines(4, 20, first, 10, 1), "{y3, y2, y1, y0} = e << s"),
        case(
            "Demultiplexer",
            "disabled=0 width=2",
            routing(1),
            lines(2, 30, -10, 20, 2),
            "{y1, y0} = (d * e) << 2 * s",
        ),
        case(
            "Demultiplexer",
            "disabled=0 width=2 select=2",
            routing(2),
            lines(4, 40, -20, 10, 2),
            "{y3, y2, y1, y0} = (d * e) << 2 * s",
        ),
    ];
    if location == "bl" {
        let inputs = vec![pin("d", at(-30, 0), 5), pin("s", at(-10, 10 * side), 2)];
        cases.push(case("BitSelector", "width=5 group=2", inputs, vec![pin("y", [0, 0], 2)], "y = d >> 2 * s"));
    }
    cases
}

/// Its number floats while there is no request, so a resistor pulls it down.
fn encoder_case() -> Case {
    let mut inputs: Vec<Pin> = (0..4).map(|line| pin(&format!("r{line}"), [-40, 10 * line - 10], 1)).collect();
    inputs.push(pin("e", [-20, 30], 1));
    Case {
        kind: "Priority Encoder",
        attributes: "select=2".into(),
        inputs,
        outputs: vec![pin("y", [0, 0], 2), pin("any", [0, 10], 1), pin("none", [-20, -20], 1)],
        spec: "{y, any, none} = !e ? 0 : r3 ? 14 : r2 ? 10 : r1 ? 6 : r0 ? 2 : 1".into(),
    }
}

fn cases() -> Vec<Case> {
    let mut cases = arithmetic_cases();
    cases.push(encoder_case());
    for facing in ["east", "west", "north", "south"] {
        cases.extend(["bl", "tr"].into_iter().flat_map(|location| routing_cases(facing, location)));
    }
    cases
}

#[track_caller]
fn proves(file: &str, spec: &str) {
    let netlist = parse("m.circ", file).unwrap();
    assert_eq!(Check::new().spec(spec).run(&netlist).unwrap().verdict, Verdict::Proved, "{spec}\n{file}");
}

fn main_of(version: &str, parts: &[String]) -> String {
    project(version, &circuit("main", parts))
}

fn output(name: &str, x: i32, y: i32) -> String {
    part("Pin", x, y, &format!("label={name} output=true"))
}

fn header(file: &str) -> String {
    let table = table(&parse("m.circ", file).unwrap());
    table.lines().next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn word_operators_compute_their_specs_in_every_facing() {
    for case in cases() {
        proves(&case.file(&case.parts("Pin")), &case.spec);
    }
}

#[test]
#[ignore = "needs logisim"]
fn word_operators_behave_as_in_logisim() {
    for case in cases() {
        // A splitter deals one word out to the inputs.
        let ends = case.inputs.iter().enumerate().flat_map(|(end, pin)| std::iter::repeat_n(end, pin.width));
        let dealt: Vec<String> = ends.enumerate().map(|(bit, end)| format!("bit{bit}={end}")).collect();
        let width = dealt.len();
        let fan = format!("appear=right fanout={} incoming={width} {}", case.inputs.len(), dealt.join(" "));
        let mut parts = case.parts("Tunnel");
        parts.push(part("Splitter", 500, 500, &fan));
        for (pin, row) in case.inputs.iter().zip(1..) {
            parts.push(part("Tunnel", 520, 500 + 10 * row, &format!("label={} width={}", pin.name, pin.width)));
        }
        let with = |driver: &[String]| case.file(&[&parts, driver].concat());
        let counter = [
            part("Counter", 500, 500, &format!("width={width} max={:#x}", (1 << width) - 1)),
            part("Clock", 480, 520, ""),
            part("Pin", 500, 510, "output=true label=halt"),
        ];
        let theirs = Folder::with("m.circ", with(&counter))
            .tool("timeout 120 java -Djava.awt.headless=true -jar /usr/share/logisim/logisim.jar m.circ -tty table");
        let number = |cell: &str| u128::from_str_radix(&cell.replace(' ', ""), 2).ok();
        let theirs: Vec<Vec<Option<u128>>> =
            theirs.lines().map(|line| line.split('\t').map(number).collect()).collect();
        let ours = rows(&parse("m.circ", with(&[part("Pin", 500, 500, &format!("width={width}"))])).unwrap());
        let mut ours: Vec<Vec<Option<u128>>> =
            ours.iter().map(|row| row[1..].iter().copied().map(Some).collect()).collect();
        // Logisim prints a row only when it differs from the last.
        ours.dedup();
        assert_eq!(theirs, ours, "{} {}", case.kind, case.attributes);
    }
}

#[test]
fn multipliers_and_bit_selectors_follow_the_version() {
    for (version, mode, is_signed) in
        [("2.7.1", "", false), ("3.8.0", "", false), ("3.8.0", "mode=twosComplement", true), ("5.0.4-HC", "", true)]
    {
        let parts = [
            part("Multiplier", 0, 0, &format!("width=3 {mode}")),
            part("Pin", -40, -10, "label=a width=3"),
            part("Pin", -40, 10, "label=b width=3"),
            part("Pin", 0, 0, "label=p width=3 output=true"),
            part("Pin", -20, 20, "label=h width=3 output=true"),
        ];
        proves(
            &main_of(version, &parts),
            if is_signed { "{h, p} = $signed(a) * $signed(b)" } else { "{h, p} = a * b" },
        );
    }
    for (version, y) in [("3.5.0", 10), ("3.6.0", -10)] {
        let selector = part("BitSelector", 0, 0, "facing=west width=2");
        let parts = [selector, part("Pin", 30, 0, "label=d width=2"), part("Pin", 10, y, "label=s"), output("y", 0, 0)];
        proves(&main_of(version, &parts), "y = d >> s");
    }
}

#[test]
fn buttons_and_switches_are_inputs_at_the_top_and_at_rest_inside() {
    let button = |attributes: &str| [part("Button", 0, 0, attributes), output("y", 0, 0)];
    proves(&main_of("3.8.0", &button("label=a")), "y = a");
    proves(&main_of("3.8.0", &button("label=a press=passive")), "y = !a");
    for (attributes, spec) in [("", "y = 0"), ("press=passive", "y = 1")] {
        let main = circuit("main", &[part("inner", 0, 0, ""), part("Pin", 90, 90, ""), output("y", 0, 0)]);
        let inner = [part("Button", 0, 0, attributes), part("Pin", 0, 0, "output=true facing=west")];
        proves(&project("3.8.0", &(main + &circuit("inner", &inner))), spec);
    }
    for (facing, first, second) in [
        ("north", [10, 0], [20, 0]),
        ("east", [0, 10], [0, 20]),
        ("west", [0, -10], [0, -20]),
        ("south", [-20, 0], [-10, 0]),
    ] {
        let row = part("DipSwitch", 0, 0, &format!("label=k number=2 facing={facing}"));
        proves(
            &main_of("3.8.0", &[row, output("p", first[0], first[1]), output("q", second[0], second[1])]),
            "{p, q} = {k1, k2}",
        );
    }
    let pulled = [
        part("Power", -20, 0, ""),
        part("Switch", 0, 0, "label=a"),
        part("Pull Resistor", 0, 0, ""),
        output("y", 0, 0),
    ];
    proves(&main_of("3.8.0", &pulled), "y = a");
}

#[test]
fn a_pull_resistor_counts_only_while_nothing_drives_its_wire() {
    let up = || part("Pull Resistor", 0, 0, "pull=1");
    proves(&main_of("2.7.1", &[up(), part("Pin", 90, 90, ""), output("y", 0, 0)]), "y = 1");
    proves(&main_of("2.7.1", &[up(), part("Pin", 0, 0, "label=a"), output("y", 0, 0)]), "y = a");
    let gated = [
        up(),
        part("Multiplexer", 0, 0, ""),
        part("Pin", -30, -10, "label=a"),
        part("Ground", -30, 10, ""),
        part("Ground", -20, 20, ""),
        part("Pin", -10, 20, "label=e"),
        output("y", 0, 0),
    ];
    proves(&main_of("2.7.1", &gated), "y = a | !e");

    let inner = circuit(
        "inner",
        &[up(), part("Pin", 0, 0, ""), wire(0, 0, 50, 0), part("Pin", 50, 0, "output=true facing=west")],
    );
    for (x, spec) in [(-30, "y = a"), (-90, "y = 1")] {
        let main = circuit("main", &[part("inner", 0, 0, ""), part("Pin", x, 0, "label=a"), output("y", 0, 0)]);
        proves(&project("2.7.1", &(main + &inner)), spec);
    }
}

#[test]
fn a_display_is_an_output_only_where_there_is_no_other() {
    let hex =
        vec![part("Pin", 0, 0, "label=a width=4"), part("Hex Digit Display", 0, 0, ""), part("Pin", 10, 0, "label=c")];
    proves(&main_of("2.7.1", &hex), "{digit0_point, digit0} = {c, a}");
    assert_eq!(header(&main_of("3.8.0", &hex)), "a c | digit0");
    assert_eq!(
        header(&main_of("2.7.1", &[hex, vec![output("y", 10, 0), part("DotMatrix", 0, 0, "")]].concat())),
        "a c | y"
    );

    for (attributes, spec) in [("label=d", "d = {g, 5'b0, a}"), ("label=d active=false", "d = {!g, 5'b0, !a}")] {
        let parts =
            [part("7-Segment Display", 0, 0, attributes), part("Pin", 20, 0, "label=a"), part("Pin", 0, 0, "label=g")];
        proves(&main_of("2.7.1", &parts), spec);
    }
}

#[test]
fn an_empty_main_gives_way_to_the_one_circuit_that_no_other_uses() {
    let through = |name: &str| circuit(name, &[part("Pin", 0, 0, ""), part("Pin", 0, 0, "output=true facing=west")]);
    let outer = circuit("outer", &[part("inner", 0, 0, ""), part("Pin", -30, 0, "label=a"), output("y", 0, 0)]);
    let circuits = circuit("main", &[part("Text", 0, 0, "text=hello")]) + &through("inner") + &outer;
    let folder = Folder::with("m.circ", project("2.7.1", &circuits))
        .and("n.circ", project("2.7.1", &(circuits + &through("other"))));
    has(&folder.run("verify m.circ --spec y=a").exits(0).err, &["`main` is empty, so `outer` is read"]);
    folder.run("stats m.circ --top main").refused(&["has no outputs"]);
    folder.run("stats n.circ").refused(&["has no outputs", "other"]);
}

#[test]
fn vectors_may_use_the_marks_of_evolution() {
    let folder =
        Folder::with("v.txt", "<set> <SEQ> A[4] B[4] Cin S[4] Cout\n1 1 10 3 0 13 <DC>\n1 2 0x_f 1 0 <dc> 1\n")
            .and("wrong.txt", "A[4] B[4] Cin S[4] Cout <set> <seq>\n1 1 0 <DC> 1 0 0\n")
            .and("float.txt", "A[4] B[4] Cin S[4] Cout\n1 1 0 2 <float>\n");
    has(&folder.run("test adder:4 --vectors v.txt").ok(), &["passed, 2 rows"]);
    folder.run("test adder:4 --vectors wrong.txt").exits(1);
    folder.run("test adder:4 --vectors float.txt").refused(&["`<float>` is not supported", "float.txt:2"]);
}

#[test]
fn a_part_may_lie_on_its_twin_but_not_on_another() {
    let stacked = |upper: &str| {
        main_of(
            "2.7.1",
            &[
                part("Buffer", 0, 0, ""),
                part(upper, 0, 0, ""),
                part("Pin", -20, 0, "label=a"),
                wire(-30, 0, -20, 0),
                output("y", 0, 0),
            ],
        )
    };
    proves(&stacked("Buffer"), "y = a");
    Folder::with("m.circ", stacked("NOT Gate")).run("stats m.circ").refused(&["two drivers"]);
}

#[test]
fn a_full_width_divider_rounds_a_negative_dividend_down() {
    let word = |name: &str, x: i32, y: i32, more: &str| part("Pin", x, y, &format!("label={name} width=32 {more}"));
    let parts = [
        part("Divider", 0, 0, "width=32"),
        word("a", -40, -10, ""),
        word("b", -40, 10, ""),
        word("c", -20, -20, ""),
        word("q", 0, 0, "output=true"),
        word("r", -20, 20, "output=true"),
    ];
    let folder = Folder::with("m.circ", main_of("2.7.1", &parts)).and("v.csv", "a,b,c,q,r\n-7,3,-1,-3,2\n7,3,0,2,1\n");
    has(&folder.run("test m.circ --vectors v.csv").ok(), &["passed, 2 rows"]);
    Folder::with("m.circ", main_of("3.8.0", &parts)).run("stats m.circ").refused(&["`Divider` at (0,0)"]);
}

#[test]
fn a_library_is_found_in_another_letter_case() {
    let inner = circuit("inner", &[part("Pin", 0, 0, ""), part("Pin", 0, 0, "output=true facing=west")]);
    let main = main_of("2.7.1", &[part("inner", 0, 0, ""), part("Pin", -30, 0, "label=a"), output("y", 0, 0)])
        .replace("<comp loc", "<comp lib=\"9\" loc")
        .replace("<main", "<lib desc=\"file#MyParts.circ\" name=\"9\"/><main");
    let folder = Folder::with("m.circ", main).and("myparts.circ", project("2.7.1", &inner));
    has(&folder.run("verify m.circ --spec y=a").ok(), &["proved"]);
}
