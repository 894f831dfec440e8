//! Defaults, pin positions and attributes of Logisim's parts, by the version that saved the file. The positions are
//! those in each program's source at its tags.

use carrychain::{Check, Verdict};

use crate::logisim::{circuit, half_adder, part, project, settings};
use crate::support::{Folder, has, parse};

fn input(label: &str, x: i32, y: i32) -> String {
    part("Pin", x, y, &format!("label={label}"))
}

/// The output `y`, at the origin, where the part under test stands.
fn output() -> String {
    part("Pin", 0, 0, "label=y output=true")
}

#[track_caller]
fn proves(file: &str, spec: &str) {
    let netlist = parse("m.circ", file).unwrap_or_else(|error| panic!("{error}\n{file}"));
    assert_eq!(netlist.warnings(), &[], "{file}");
    assert_eq!(Check::new().spec(spec).run(&netlist).unwrap().verdict, Verdict::Proved, "{spec}\n{file}");
}

fn main_of(version: &str, parts: &[String]) -> String {
    project(version, &circuit("main", parts))
}

#[test]
fn gates_have_five_inputs_only_in_the_original() {
    // The second of five inputs is a step above the axis, and the second of two is below it.
    for (version, a, b) in [
        ("2.7.1", [-50, -20], [-60, -10]),
        ("2.7.2", [-50, -20], [-60, -10]),
        ("2.13.8", [-50, -20], [-60, 20]),
        ("2.13.22", [-50, -20], [-60, 20]),
        ("3.9.0dev", [-50, -20], [-60, 20]),
        ("4.0.4-HC", [-50, -20], [-60, 20]),
        ("2.16.1.4.jar", [-30, -10], [-40, 10]),
    ] {
        let parts = [part("AND Gate", 0, 0, "negate1=true"), input("a", a[0], a[1]), input("b", b[0], b[1]), output()];
        proves(&main_of(version, &parts), "y = a & ~b");
    }
}

#[test]
fn the_italian_edition_is_known_by_its_opening_sentence() {
    let file = main_of("2.16.1.4", &[part("NOT Gate", 0, 0, ""), input("a", -20, 0), output()]);
    proves(&file.replacen("<lib", "See http://logisim.altervista.org\n<lib", 1), "y = !a");
}

#[test]
fn the_toolbar_gives_no_defaults() {
    let tool = format!("name=\"1\"><tool name=\"AND Gate\">{}</tool></lib>", settings("size=30 inputs=3"));
    let file = main_of("3.8.0", &[part("AND Gate", 0, 0, ""), input("a", -50, -20), input("b", -50, 20), output()]);
    assert!(file.contains("name=\"1\"/>"));
    proves(&file.replace("name=\"1\"/>", &tool), "y = a & b");
}

#[test]
fn wide_gates_with_four_inputs_were_centred_at_a_different_time_in_each_edition() {
    for (version, first) in [
        ("2.7.1", -20),
        ("2.15.0", -20),
        ("3.0.0", -20),
        ("3.2.0", -30),
        ("4.1.0", -30),
        ("4.0.1-HC", -20),
        ("4.0.2-HC", -30),
        ("2.11.1.0.jar", -20),
        ("2.11.1.2.exe", -30),
    ] {
        let mut parts = vec![part("NOR Gate", 0, 0, "size=70 inputs=4 facing=north"), output()];
        parts.extend((0..4).map(|at| input(&format!("d{at}"), first + 20 * at, 80)));
        proves(&main_of(version, &parts), "y = !(d0 | d1 | d2 | d3)");
    }
}

#[test]
fn multiplexers_have_an_enable_from_2_6_4_to_3_6_1() {
    let ungated = "y = s ? b : a";
    let gated = "y = e & (s ? b : a)";
    for (version, attributes, spec) in [
        ("2.6.3", "", ungated),
        ("2.7.1", "disabled=0", gated),
        ("2.13.22", "", gated),
        ("3.6.1", "", gated),
        ("3.6.1", "enable=false", ungated),
        ("3.7.0", "", ungated),
        ("4.0.0", "enable=true", gated),
        ("5.0.4-HC", "", gated),
    ] {
        let pins = [input("a", -30, -10), input("b", -30, 10), input("s", -20, 20), input("e", -10, 20), output()];
        proves(&main_of(version, &[&pins[..], &[part("Multiplexer", 0, 0, attributes)]].concat()), spec);
    }
}

#[test]
fn the_select_of_a_narrow_multiplexer_lies_further_out_at_the_top_and_on_the_left() {
    // The select before and after it is moved, and the first choice of four and the step to the next.
    for (attributes, select, moved, first, step) in [
        ("facing=east", [-10, 20], [-10, 20], [-20, -20], [0, 10]),
        ("facing=east selloc=tr", [-10, -20], [-10, -30], [-20, -20], [0, 10]),
        ("facing=west", [10, 20], [10, 20], [20, -20], [0, 10]),
        ("facing=west selloc=tr", [10, -20], [10, -30], [20, -20], [0, 10]),
        ("facing=north", [-20, 10], [-30, 10], [-20, 20], [10, 0]),
        ("facing=north selloc=tr", [20, 10], [20, 10], [-20, 20], [10, 0]),
        ("facing=south", [-20, -10], [-30, -10], [-20, -20], [10, 0]),
        ("facing=south selloc=tr", [20, -10], [20, -10], [-20, -20], [10, 0]),
    ] {
        let choice = |at: i32| input(&format!("d{at}"), first[0] + at * step[0], first[1] + at * step[1]);
        for (version, smallest) in [("3.8.0", moved), ("3.9.0", select), ("5.0.4-HC", moved)] {
            let two = part("Multiplexer", 0, 0, &format!("size=20 {attributes}"));
            let parts = [two, choice(1), choice(3), input("s", smallest[0], smallest[1]), output()];
            proves(&main_of(version, &parts), "y = s ? d3 : d1");

            let four = part("Multiplexer", 0, 0, &format!("size=20 select=2 {attributes}"));
            let mut parts = vec![four, part("Pin", moved[0], moved[1], "label=s width=2"), output()];
            parts.extend((0..4).map(choice));
            proves(&main_of(version, &parts), "y = s[1] ? (s[0] ? d3 : d2) : (s[0] ? d1 : d0)");
        }
    }
}

#[test]
fn a_custom_shape_is_in_use_by_the_rules_of_the_version() {
    let drawing = "<appear><circ-port pin=\"0,80\" x=\"50\" y=\"50\"/><circ-port pin=\"0,120\" x=\"50\" y=\"80\"/>\
        <circ-port pin=\"200,100\" x=\"90\" y=\"50\"/><circ-port pin=\"200,200\" x=\"90\" y=\"80\"/>\
        <circ-anchor x=\"90\" y=\"50\"/></appear>";
    for (version, header, width, pitch) in [
        ("3.8.0", settings("appearance=custom"), 220, 10),
        ("3.8.0", settings("appearance=classic") + drawing, 30, 10),
        ("3.8.0", settings("appearance=custom") + drawing, 40, 30),
        ("3.5.0", settings("appearance=classic") + drawing, 40, 30),
        ("2.14.6", settings("circuitnamedbox=false"), 30, 10),
        ("2.13.14", drawing.into(), 40, 30),
        ("2.6.0", drawing.replace("circ-anchor", "circ-origin"), 40, 30),
    ] {
        let half = circuit("half", &[vec![header], half_adder("AND Gate")].concat());
        let carry = part("Pin", 0, pitch, "label=c output=true");
        let parts = [part("half", 0, 0, ""), input("a", -width, 0), input("b", -width, pitch), output(), carry];
        proves(&project(version, &(circuit("main", &parts) + &half)), "{c, y} = a + b");
    }
}

#[test]
fn an_input_and_an_output_may_stand_at_one_place() {
    let marks = "<appear><circ-port dir=\"out\" pin=\"0,0\" x=\"80\" y=\"50\"/>\
        <circ-port dir=\"in\" pin=\"0,0\" x=\"50\" y=\"50\"/><circ-anchor x=\"80\" y=\"50\"/></appear>";
    for header in ["", marks] {
        let through =
            circuit("through", &[header.into(), input("i", 0, 0), part("Pin", 0, 0, "output=true facing=west")]);
        let main = circuit("main", &[part("through", 0, 0, ""), input("a", -30, 0), output()]);
        proves(&project("3.8.0", &(main + &through)), "y = a");
    }
}

#[test]
fn a_part_from_another_file_faces_as_its_anchor_does() {
    let drawing = "<appear><circ-port pin=\"0,0\" x=\"50\" y=\"50\"/><circ-port pin=\"30,0\" x=\"50\" y=\"90\"/>\
        <circ-anchor facing=\"south\" x=\"50\" y=\"90\"/></appear>";
    let parts = [drawing.into(), input("i", 0, 0), part("NOT Gate", 30, 0, ""), part("Pin", 30, 0, "output=true")];
    let folder = Folder::with("parts.circ", project("2.7.1", &circuit("flip", &parts)));
    for (attributes, x, y) in [("", 0, -40), ("facing=east", -40, 0)] {
        let instance = part("flip", 0, 0, attributes).replace("<comp", "<comp lib=\"9\"");
        let file = main_of("2.7.1", &[instance, input("a", x, y), output()]);
        folder.write("m.circ", file.replace("<main", "<lib desc=\"file#parts.circ\" name=\"9\"/><main"));
        has(&folder.run("verify m.circ --spec \"y = !a\"").ok(), &["proved"]);
    }
}

#[test]
fn an_open_input_of_a_subcircuit_follows_the_version() {
    // Inside, the pin is the enable of a multiplexer that chooses 1: so 1 when it floats, and 0 only when it is 0.
    for (version, attributes, value) in [
        ("2.7.1", "tristate=false", 1),
        ("2.13.22", "", 0),
        ("3.9.0", "", 0),
        ("3.9.0", "tristate=true", 1),
        ("3.9.0", "tristate=true pull=down", 0),
        ("3.9.0", "pull=up", 1),
        ("4.0.0", "", 1),
        ("4.0.0", "behavior=pulldown", 0),
        ("3.1.0-HC", "", 0),
        ("4.0.0-HC", "", 1),
    ] {
        let inside = [
            settings("appearance=classic"),
            part("Multiplexer", 0, 0, "enable=true disabled=0"),
            part("Power", -30, -10, ""),
            part("Ground", -30, 10, ""),
            part("Ground", -20, 20, ""),
            part("Pin", -10, 20, attributes),
            part("Pin", 0, 0, "output=true facing=west"),
        ];
        let main = circuit("main", &[part("inner", 0, 0, ""), input("a", 500, 500), output()]);
        proves(&project(version, &(main + &circuit("inner", &inside))), &format!("y = {value}"));
    }
}

#[test]
fn an_led_that_is_active_low_is_1_when_lit() {
    let parts = [input("a", -30, 0), part("NOT Gate", 0, 0, ""), part("LED", 0, 0, "label=y active=false")];
    proves(&main_of("3.8.0", &parts), "y = a");
}

#[test]
fn what_might_change_behaviour_is_refused_by_name() {
    let refuses = |file: String, phrases: &[&str]| Folder::with("m.circ", file).run("stats m.circ").refused(phrases);
    for (kind, attributes, phrase) in [
        ("Adder", "mode=saturating", "the attribute `mode` of the `Adder` at (0,0)"),
        ("AND Gate", "out=0Z", "tri-state output"),
        ("AND Gate", "out=weak", "`out` is `weak`"),
        ("AND Gate", "size=40", "`size` is `40`"),
        ("AND Gate", "negate0=yes", "`negate0` is `yes`"),
        ("NOT Gate", "size=50", "`size` is `50`"),
        ("Multiplexer", "size=30", "`size` is `30`"),
        ("Multiplexer", "enable=1", "`enable` is `1`"),
        ("Multiplexer", "disabled=1", "`disabled` is `1`"),
        ("Pin", "type=inout", "`type` is `inout`"),
        ("Pin", "pull=sideways", "`pull` is `sideways`"),
        ("Pin", "behavior=latch", "`behavior` is `latch`"),
        ("LED", "active=low", "`active` is `low`"),
        ("Constant", "value=0xg", "`0xg` is not a number"),
    ] {
        refuses(main_of("3.8.0", &[part(kind, 0, 0, attributes)]), &[phrase]);
    }

    let plain = main_of("3.8.0", &[part("Adder", 0, 0, "")]);
    let with_options =
        |options: &str| plain.replace("<main", &format!("<options>{}</options><main", settings(options)));
    refuses(with_options("gateUndefined=zero"), &["`gateUndefined` is `zero`"]);
    refuses(with_options("logic=negative"), &["option `logic`"]);
    refuses(plain.replace("#Arithmetic", "jar#parts.jar#my.Parts"), &["the `Adder` from `jar#parts.jar#my.Parts`"]);
    refuses(main_of("3.8.0", &[settings("generic=4")]), &["attribute `generic` of circuit `main`"]);

    let user = circuit("main", &[part("half", 0, 0, "")]);
    let with_half = |version: &str, header: &str| {
        project(version, &(user.clone() + &circuit("half", &[header.into(), input("a", 0, 0), input("b", 0, 50)])))
    };
    refuses(project("3.8.0", &format!("{user}<vhdl name=\"half\"/>")), &["`half` is a VHDL entity"]);
    refuses(with_half("2.13.14", ""), &["`half` was sized by the fonts"]);
    refuses(with_half("3.8.0", &settings("appearance=round")), &["`appearance` is `round`"]);
    let stacked = "<appear><circ-port pin=\"0,0\" x=\"5\" y=\"5\"/><circ-port pin=\"0,50\" x=\"5\" y=\"5\"/>";
    refuses(with_half("2.7.1", &format!("{stacked}</appear>")), &["has no `<circ-anchor>`"]);
    refuses(with_half("2.7.1", &format!("{stacked}<circ-anchor/></appear>")), &["two pins at (5,5)"]);
}

#[test]
fn looks_make_no_difference() {
    let pin = part("Pin", -30, 0, "label=a labelfont=Serif labelloc=north radix=16 appearance=NewPins initial=0x1");
    let header = settings("clabel=x clabelup=east simulationFrequency=1.0 downloadBoard=none");
    proves(&main_of("3.8.0", &[header, pin, part("NOT Gate", 0, 0, "labelcolor=#000000"), output()]), "y = !a");
}
