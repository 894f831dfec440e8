//! The 74 series, in both tools, against the function tables of the data sheets.

use carrychain::{Check, Netlist, Verdict};

use crate::support::{Folder, parse};
use crate::{digital, logisim};

/// A chip, the name on each of its pins from 1, and what it computes. Outputs start with `y`, and `-` is left open.
const CHIPS: &[(&str, &str, &str)] = &[
    ("7400", QUAD, "{y1, y2, y3, y4} = ~({a, c, e, g} & {b, d, f, h})"),
    ("7408", QUAD, "{y1, y2, y3, y4} = {a, c, e, g} & {b, d, f, h}"),
    ("7432", QUAD, "{y1, y2, y3, y4} = {a, c, e, g} | {b, d, f, h}"),
    ("7486", QUAD, "{y1, y2, y3, y4} = {a, c, e, g} ^ {b, d, f, h}"),
    ("7486", "a b y - - - GND - - - - - - VCC", "y = a ^ b"),
    ("7402", "y1 a b y2 c d GND e f y3 g h y4 VCC", "{y1, y2, y3, y4} = ~({a, c, e, g} | {b, d, f, h})"),
    ("7404", "a y1 b y2 c y3 GND y4 d y5 e y6 f VCC", "{y1, y2, y3, y4, y5, y6} = ~{a, b, c, d, e, f}"),
    ("7427", "a b d e f y2 GND y3 g h i y1 c VCC", "{y1, y2, y3} = ~({a, d, g} | {b, e, h} | {c, f, i})"),
    ("7421", "a b - c d y1 GND y2 e f - g h VCC", "{y1, y2} = {a & b & c & d, e & f & g & h}"),
    ("7430", "a b c d e f GND y - - g h - VCC", "y = ~&{a, b, c, d, e, f, g, h}"),
    ("7482", "y0 a0 b0 VCC c - - - - y2 GND y1 b1 a1", "{y2, y1, y0} = {a1, a0} + {b1, b0} + c"),
    ("7483", "a3 y2 a2 b2 VCC y1 b1 a1 y0 a0 b0 GND c y4 y3 b3", "{y4, $Y} = $A + $B + c"),
    ("74283", "y1 b1 a1 y0 a0 b0 c GND y4 y3 b3 a3 y2 a2 b2 VCC", "{y4, $Y} = $A + $B + c"),
    (
        "7485",
        "b3 l e g yg ye yl GND b0 a0 b1 a1 a2 b2 a3 VCC",
        "{yg, ye, yl} = $A > $B ? 4 : $A < $B ? 1 : e ? 2 : {!l, 1'b0, !g}",
    ),
    ("74138", "a b c m n e y7 GND y6 y5 y4 y3 y2 y1 y0 VCC", "{y7, y6, y5, y4, $Y} = ~({e && !m && !n} << {c, b, a})"),
    (
        "74139",
        "m a b y0 y1 y2 y3 GND y7 y6 y5 y4 d c n VCC",
        "{y7, y6, y5, y4, $Y} = ~{{3'b0, !n} << {d, c}, {3'b0, !m} << {b, a}}",
    ),
    ("74151", "a3 a2 a1 a0 y yn n GND u t s b3 b2 b1 b0 VCC", "{y, yn} = !n && ({$B, $A} >> {u, t, s} & 1) ? 2 : 1"),
    (
        "74153",
        "m t a3 a2 a1 a0 ya GND yb b0 b1 b2 b3 s n VCC",
        "{ya, yb} = {!m && ($A >> {t, s} & 1), !n && ($B >> {t, s} & 1)}",
    ),
    ("74157", "s a0 b0 y0 a1 b1 y1 GND y2 b2 a2 y3 b3 a3 n VCC", "$Y = n ? 0 : s ? $B : $A"),
    ("74158", "s a0 b0 y0 a1 b1 y1 GND y2 b2 a2 y3 b3 a3 n VCC", "$Y = ~(n ? 0 : s ? $B : $A)"),
    (
        "74182",
        "b1 a1 b0 a0 b3 a3 yp GND y2 yg y1 y0 c b2 a2 VCC",
        "{y0, y1, y2, yp, yg} = {!b0 | !a0 & c, !b1 | !a1 & (!b0 | !a0 & c), !b2 | !a2 & (!b1 | !a1 & (!b0 | !a0 & c)), \
         |$A, b3 & (a3 | b2 & (a2 | b1 & (a1 | b0)))}",
    ),
];
const QUAD: &str = "a b y1 c d y2 GND y3 e f y4 g h VCC";

/// Pins named 0 and 1 are tied so.
fn in_digital(number: &str, pins: &str) -> String {
    let count = pins.split(' ').count() as i32;
    let right = if number == "74181" { 240 } else { 120 };
    let mut parts = vec![digital::part(&format!("{number}.dig"), 0, 0, "")];
    for (name, pin) in pins.split(' ').zip(0..) {
        let [x, y] = if pin < count / 2 { [0, 40 * pin] } else { [right, 40 * (count - 1 - pin)] };
        let kind = match name {
            "-" => continue,
            "GND" | "0" => "Ground",
            "VCC" | "1" => "VDD",
            _ if name.starts_with('y') => "Out",
            _ => "In",
        };
        parts.push(digital::part(kind, x, y, &format!("Label={name}")));
    }
    digital::file(&parts, &[])
}

/// It faces north if it has power pins, and else east.
fn in_logisim(number: &str, pins: &str, has_power_pins: bool) -> String {
    let count = pins.split(' ').count() as i32;
    let lower = if number == "74153" { 50 } else { 30 };
    let attributes = if has_power_pins { "VccGndPorts=true facing=north" } else { "" };
    let mut parts = vec![logisim::part(number, 0, 0, attributes)];
    for (name, pin) in pins.split(' ').zip(0..) {
        let [along, across] = if pin < count / 2 { [10 + 20 * pin, lower] } else { [20 * (count - pin) - 10, -30] };
        let [x, y] = if has_power_pins { [across, -along] } else { [along, across] };
        parts.push(match name {
            "-" => continue,
            "GND" | "VCC" if !has_power_pins => continue,
            "GND" => logisim::part("Ground", x, y, ""),
            "VCC" => logisim::part("Power", x, y, ""),
            _ => logisim::part("Pin", x, y, &format!("label={name} output={}", name.starts_with('y'))),
        });
    }
    logisim::project("3.8.0", &logisim::circuit("main", &parts))
}

#[track_caller]
fn proves(netlist: &Netlist, spec: &str) {
    let spec =
        spec.replace("$A", "{a3, a2, a1, a0}").replace("$B", "{b3, b2, b1, b0}").replace("$Y", "{y3, y2, y1, y0}");
    assert_eq!(Check::new().spec(&spec).run(netlist).unwrap().verdict, Verdict::Proved, "{spec}");
    assert_eq!(netlist.warnings(), []);
}

#[test]
fn chips_follow_their_data_sheets_in_both_tools() {
    for (number, pins, spec) in CHIPS {
        proves(&parse("m.dig", in_digital(number, pins)).unwrap(), spec);
        for has_power_pins in [false, true] {
            proves(&parse("m.circ", in_logisim(number, pins, has_power_pins)).unwrap(), spec);
        }
    }
}

#[test]
fn the_alu_has_all_its_functions() {
    let logic = "~A,~(A|B),~A&B,0,~(A&B),~B,A^B,A&~B,~A|B,~(A^B),B,A&B,15,A|~B,A|B,A";
    let arithmetic =
        "A,A|B,A|N,15,A+(A&N),(A|B)+(A&N),A+N,(A&N)+15,A+(A&B),A+B,(A|N)+(A&B),(A&B)+15,A+A,(A|B)+A,(A|N)+A,A+15";
    let spelt = |formula: &str| formula.replace('N', "(15-B)").replace('A', "$A").replace('B', "$B");
    for (select, (logic, arithmetic)) in logic.split(',').zip(arithmetic.split(',')).enumerate() {
        let select = format!("{select:04b}").chars().map(String::from).collect::<Vec<_>>().join(" ");
        let chip = |middle: &str| {
            parse("m.dig", in_digital("74181", &format!("b0 a0 {select} c {middle} b3 a3 b2 a2 b1 a1 VCC"))).unwrap()
        };
        proves(&chip("1 y0 y1 y2 GND y3 - - - -"), &format!("$Y = {}", spelt(logic)));
        let sum = format!("({}) + !c", spelt(arithmetic));
        proves(&chip("0 y0 y1 y2 GND y3 - - y4 -"), &format!("{{y4, $Y}} = ({sum}) ^ 16"));
        proves(&chip("0 - - - GND - y - - -"), &format!("y = (({sum}) & 15) == 15"));
    }
}

#[test]
fn a_chip_needs_its_power_and_an_unknown_one_is_refused() {
    for (pins, pin) in [("a b y - - - GND - - - - - - -", "pin 14"), ("a b y - - - VCC - - - - - - VCC", "pin 7")] {
        Folder::with("m.dig", in_digital("7408", pins)).run("stats m.dig").refused(&[
            "`7408` at (0,0)",
            "no power",
            pin,
        ]);
    }
    let switched = Folder::with("m.dig", in_digital("7408", "a b y - - - GND - - - - - - v"));
    switched.and("v.csv", "a,b,v,y\n1,1,1,1\n0,1,1,0\n").run("test m.dig --vectors v.csv").ok();
    Folder::with("m.dig", in_digital("7474", QUAD)).run("stats m.dig").refused(&["chip `7474` at (0,0)"]);
    Folder::with("m.circ", in_logisim("7474", QUAD, false)).run("stats m.circ").refused(&["`7474` at (0,0)"]);
}

#[test]
fn an_open_carry_is_zero_in_evolution() {
    let file = in_logisim("74283", "y1 b1 a1 y0 a0 b0 - GND y4 y3 b3 a3 y2 a2 b2 VCC", false);
    proves(&parse("m.circ", file).unwrap(), "{y4, $Y} = $A + $B");
}
