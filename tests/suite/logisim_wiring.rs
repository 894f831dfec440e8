//! Loose wiring in Logisim 2.7: what floats, what joins and what fights. Logisim itself checks each expected value.

use carrychain::Simulator;

use crate::logisim::{circuit, part, project, settings, wire};
use crate::support::{Folder, has, parse};

/// A circuit of constants whose one output stands at (100,100).
struct Case {
    what: &'static str,
    file: String,
    /// High bit first.
    expected: &'static str,
}

/// Logisim's command line runs until the output `halt` is 1.
fn case(what: &'static str, parts: &[String], subcircuits: &[String], expected: &'static str) -> Case {
    let ends = [
        part("Pin", 100, 100, &format!("label=y output=true width={}", expected.len())),
        part("Power", 900, 900, ""),
        part("Pin", 900, 900, "label=halt output=true"),
    ];
    let main = circuit("main", &[parts, &ends].concat());
    Case { what, file: project("2.7.1", &(main + &subcircuits.concat())), expected }
}

/// A subcircuit whose box has its input 30 to the left of its output. Inside, they are at `input` and (100,100).
fn boxed(name: &str, input: [i32; 2], attributes: &str, parts: &[String]) -> String {
    let ports = [part("Pin", input[0], input[1], attributes), part("Pin", 100, 100, "output=true facing=west")];
    circuit(name, &[parts, &ports].concat())
}

/// 1 + 0 + the carry at (80,80), to (100,100): so 1 when the carry is 0.
fn adder() -> Vec<String> {
    vec![part("Adder", 100, 100, "width=1"), part("Power", 60, 90, ""), part("Ground", 60, 110, "")]
}

fn floating_cases() -> Vec<Case> {
    let add = |attributes: &str| boxed("add", [80, 80], attributes, &adder());
    let through = |attributes: &str| boxed("through", [0, 100], attributes, &[wire(0, 100, 100, 100)]);
    let outer = boxed("outer", [70, 100], "", &[part("add", 100, 100, "")]);
    let nothing = boxed("nothing", [0, 0], "", &[]);
    let carried = |source: String| [adder(), vec![source]].concat();
    let only = |name: &str| [part(name, 100, 100, "")];
    let driven_and_open = [part("Power", 70, 200, ""), part("add", 100, 200, ""), part("add", 100, 100, "")];
    let open_and_driven = [part("add", 100, 0, ""), part("Power", 70, 100, ""), part("add", 100, 100, "")];
    vec![
        case("a carry through a pin", &only("add"), &[add("tristate=false")], "1"),
        case("a carry through two pins", &only("outer"), &[outer, add("")], "1"),
        case("an open instance beside a driven one", &driven_and_open, &[add("")], "1"),
        case("a driven instance beside an open one", &open_and_driven, &[add("")], "0"),
        case(
            "a carry from an undriven output",
            &carried(part("nothing", 80, 80, "")),
            std::slice::from_ref(&nothing),
            "1",
        ),
        case("a carry across a subcircuit", &carried(part("through", 80, 80, "")), &[through("")], "1"),
        case("a carry through a buffer", &carried(part("Buffer", 80, 80, "facing=south")), &[], "1"),
        case("a carry through an inverter", &carried(part("NOT Gate", 80, 80, "facing=south")), &[], "x"),
        case("an open input", &only("through"), &[through("tristate=false")], "x"),
        case("a pull up", &only("through"), &[through("tristate=false pull=up")], "1"),
        case("a pull down", &only("through"), &[through("tristate=false pull=down")], "0"),
        case("a pull on a three-state pin", &only("through"), &[through("pull=up")], "x"),
        case(
            "an undriven output on a driven wire",
            &[part("nothing", 100, 100, ""), part("Power", 100, 100, "")],
            &[nothing],
            "1",
        ),
    ]
}

fn gate_cases() -> Vec<Case> {
    let and = |first: &str, other: String| [part("AND Gate", 100, 100, ""), part(first, 50, 80, ""), other];
    let strict = |case: Case| Case {
        file: case.file.replace("<main", &format!("<options>{}</options><main", settings("gateUndefined=error"))),
        ..case
    };
    let all_wired = [part("AND Gate", 100, 100, "inputs=2"), part("Power", 50, 80, ""), part("Power", 50, 120, "")];
    vec![
        case("bare inputs", &and("Power", String::new()), &[], "1"),
        case("a loose wire", &and("Power", wire(50, 120, 20, 120)), &[], "x"),
        case("a wire of no length", &and("Power", wire(50, 120, 50, 120)), &[], "1"),
        case("a probe on an input", &and("Power", part("Probe", 50, 120, "")), &[], "x"),
        strict(case("bare inputs are errors", &and("Power", String::new()), &[], "x")),
        strict(case("even beside a 0", &and("Ground", String::new()), &[], "x")),
        strict(case("no bare input, no error", &all_wired, &[], "1")),
    ]
}

fn joining_cases() -> Vec<Case> {
    let tunnels = |label: &str| {
        let far = part("Tunnel", 100, 100, "label=LABEL").replace("LABEL", label);
        [part("Power", 0, 0, ""), part("Tunnel", 0, 0, "label=t"), far]
    };
    let constant = |value: &str| [part("Constant", 100, 100, &format!("width=4 value={value}"))];
    let ones = [part("Power", 0, 100, ""), part("Constant", 50, 100, ""), wire(0, 100, 100, 100)];
    let drawing = "<appear><circ-port pin=\"0,100\" x=\"46\" y=\"16\" width=\"8\" height=\"8\"/>\
        <circ-port pin=\"100,100\" x=\"45\" y=\"45\" width=\"10\" height=\"10\"/>\
        <circ-anchor facing=\"south\" x=\"47\" y=\"47\" width=\"6\" height=\"6\"/></appear>";
    let southward = boxed("southward", [0, 100], "", &[drawing.into(), wire(0, 100, 100, 100)]);
    let unturned = [part("southward", 100, 100, ""), part("Power", 70, 100, ""), part("Ground", 100, 70, "")];
    vec![
        case("spaces around a label", &tunnels(" t "), &[], "1"),
        case("a no-break space", &tunnels("t&#160;"), &[], "x"),
        case("another case", &tunnels("T"), &[], "x"),
        case("equal constants", &ones, &[], "1"),
        case("binary", &constant("0b110"), &[], "0110"),
        case("octal", &constant("012"), &[], "1010"),
        case("negative", &constant("-3"), &[], "1101"),
        case("a circuit of the same file faces east", &unturned, &[southward], "1"),
    ]
}

fn cases() -> impl Iterator<Item = Case> {
    floating_cases().into_iter().chain(gate_cases()).chain(joining_cases())
}

#[test]
fn loose_wiring_has_the_values_that_logisim_gives_it() {
    for Case { what, file, expected } in cases() {
        let netlist = parse("m.circ", file).unwrap_or_else(|error| panic!("{what}: {error}"));
        let mut simulator = Simulator::new(&netlist);
        simulator.settle().unwrap();
        assert_eq!(simulator.get("y").unwrap().to_string(), expected, "{what}");
    }
}

#[test]
#[ignore = "needs logisim"]
fn logisim_gives_loose_wiring_the_expected_values() {
    for Case { what, file, expected } in cases() {
        let shown = Folder::with("m.circ", file)
            .tool("timeout 120 java -Djava.awt.headless=true -jar /usr/share/logisim/logisim.jar m.circ -tty table");
        // Both its floating value and its error value are x here.
        assert_eq!(shown.trim().replace('E', "x"), expected, "{what}");
    }
}

#[test]
fn unequal_constants_fight() {
    let parts = [part("Power", 0, 100, ""), part("Ground", 50, 100, ""), wire(0, 100, 100, 100)];
    Folder::with("m.circ", case("a short", &parts, &[], "x").file).run("stats m.circ").refused(&["two drivers"]);
}

#[test]
fn a_bare_input_that_is_an_error_is_named() {
    let file = gate_cases().into_iter().find(|case| case.what == "bare inputs are errors").unwrap().file;
    has(&Folder::with("m.circ", file).run("stats m.circ").err, &["nothing drives `wire(50,90)`"]);
}

#[test]
fn the_net_behind_a_bubble_is_named_by_its_place() {
    let parts = [
        part("AND Gate", 100, 100, "inputs=2 negate1=true"),
        part("Pin", 50, 80, "label=a"),
        part("Pin", 40, 120, "label=b"),
        part("Pin", 100, 100, "label=y output=true"),
    ];
    let folder = Folder::with("m.circ", project("2.7.1", &circuit("main", &parts)));
    has(&folder.run("verify m.circ --spec \"y = a & b\"").exits(1).out, &["`bubble(40,120)`"]);
}
