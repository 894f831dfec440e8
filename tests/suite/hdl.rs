//! nand2tetris chips.

use carrychain::{Check, Verdict};

use crate::support::{Folder, has, parse};

const HALF: &str = "/** Two bits. */ CHIP HalfAdder { IN a, b; OUT sum, carry; // low and high\nPARTS:\nXor(a=a, b=b, out=sum);\nAnd(a=a, b=b, out=carry);\n}";
const FULL: &str = "CHIP FullAdder { IN a, b, c; OUT sum, carry; PARTS:\nOr(a=k1, b=k2, out=carry);\n\
    HalfAdder(a=a, b=b, sum=half, carry=k1);\nHalfAdder(a=half, b=c, sum=sum, carry=k2); }";

pub fn chips() -> Folder {
    let carry = |bit: usize| if bit == 0 { "false".into() } else { format!("c{bit}") };
    let adders: String = (0..16)
        .map(|bit| {
            format!("FullAdder(a=a[{bit}], b=b[{bit}], c={}, sum=out[{bit}], carry=c{});\n", carry(bit), bit + 1)
        })
        .collect();
    Folder::with("HalfAdder.hdl", HALF)
        .and("FullAdder.hdl", FULL)
        .and("Add16.hdl", format!("CHIP Add16 {{ IN a[16], b[16]; OUT out[16]; PARTS:\n{adders}}}"))
}

#[test]
fn a_sixteen_bit_adder_is_proved_and_a_fault_in_a_neighbour_is_found() {
    let folder = chips();
    has(&folder.run("verify Add16.hdl").ok(), &["out = a + b", "proved"]);
    has(&folder.run("stats Add16.hdl").ok(), &["80 gates"]);
    folder.write("FullAdder.hdl", FULL.replace("Or(", "And("));
    has(&folder.run("verify Add16.hdl").exits(1).out, &["repair: at FullAdder.hdl:2", "all its 16 copies"]);
}

#[test]
fn compare_files_hold_binary_decimal_and_stars() {
    let folder = chips().and("t.cmp", "|   a   |        b         |  out  |\r\n|    10 | 0000000000000001 |    11 |\r\n|    -1 | 1111111111111111 |    -2 |\r\n|     1 | 0000000000000001 |*******|\r\n");
    has(&folder.run("test Add16.hdl --vectors t.cmp").ok(), &["passed, 3 rows"]);
}

#[test]
fn every_built_in_chip_does_what_the_course_says() {
    for (part, specs) in [
        (
            "Nand(a=p[0], b=true, out=y[0]); Not(in=p[1], out=y[1], out=y[2]); Or(a=p[0], out=y[3]);",
            "y = {p[0], ~p[1], ~p[1], ~p[0]}",
        ),
        ("Not16(in=p, out=n); And16(a=n, b=q, out=m); Or16(a=m, b[8..15]=q[0..7], out=y);", "y = ~p & q | q << 8"),
        (
            "Or8Way(in=p[4..11], out=y[0]); Mux(a=p[0], b=q[0], sel=k[0], out=y[1]);",
            "y = {k[0] ? q[0] : p[0], |p[11:4]}",
        ),
        ("Mux16(a=p, b=q, sel=k[0], out=y);", "y = k[0] ? q : p"),
        (
            "Mux4Way16(a=p, b=q, c=true, sel=k[0..1], out=y);",
            "y = k[1:0] == 0 ? p : k[1:0] == 1 ? q : k[1:0] == 2 ? -1 : 0",
        ),
        ("Mux8Way16(d=p, g=q, sel=k[0..2], out=y);", "y = k[2:0] == 3 ? p : k[2:0] == 6 ? q : 0"),
        ("DMux(in=p[0], sel=k[0], a=y[0], b=y[1]);", "y = p[0] << k[0]"),
        ("DMux4Way(in=p[0], sel=k[0..1], a=y[0], b=y[1], c=y[2], d=y[3]);", "y = p[0] << k[1:0]"),
        ("DMux8Way(in=p[0], sel=k[0..2], b=y[1], e=y[4], g=y[6]);", "y = p[0] << k[2:0] & 82"),
        (
            "HalfAdder(a=p[0], b=q[0], sum=y[0], carry=y[1]); FullAdder(a=p[0], b=q[0], c=k[0], sum=y[2], carry=y[3]);",
            "y = 5 * (p[0] + q[0]) + 4 * k[0]",
        ),
        ("Add16(a=p, b=q, out=s); Inc16(in=s, out=y);", "y = p + q + 1"),
        ("ALU(x=p, y=q, nx=true, f=true, no=true, out=y);", "y = p - q"),
        (
            "ALU(x=p, y=q, zx=k[0], nx=k[0], zy=k[1], ny=k[2], zr=y[0], ng=y[1]);",
            "y = {(k[0] | p[15]) & (q[15] & !k[1] ^ k[2]), (k[0] ? 16'hFFFF : p) & (k[1] ? 16'd0 : q) ^ {16{k[2]}} & (k[0] ? 16'hFFFF : p) ? 1'b0 : 1'b1}",
        ),
    ] {
        let chip = parse("T.hdl", format!("CHIP T {{ IN p[16], q[16], k[3]; OUT y[16]; PARTS: {part} }}")).unwrap();
        assert_eq!(Check::new().spec(specs).run(&chip).unwrap().verdict, Verdict::Proved, "{part}");
    }
    let stub = parse("And.hdl", "CHIP And { IN a, b; OUT out; BUILTIN And; }").unwrap();
    assert_eq!(Check::new().spec("out = a & b").run(&stub).unwrap().verdict, Verdict::Proved);
}

#[test]
fn faults_are_named_with_their_line() {
    for (part, phrase) in [
        ("DFF(in=a, out=y);", "clocked"),
        ("And(a=a, c=a, out=y);", "no pin `c`"),
        ("And(a=a, b=nota, out=y); Not(in=a, out=notA);", "did you mean `notA`"),
        ("Not(in=w, out=y);", "4 bits, but `in` takes 1"),
        ("Not(in=w[4], out=y);", "only 4 bits"),
        ("Not(in=a, out=y); Not(in=a, out=y);", "two drivers"),
        ("Nott(in=a, out=y);", "did you mean `Not`"),
        ("T(a=a, y=y);", "contains itself"),
    ] {
        Folder::with("T.hdl", format!("CHIP T {{ IN a, w[4]; OUT y; PARTS:\n{part} }}"))
            .run("stats T.hdl")
            .refused(&[phrase, "T.hdl:2"]);
    }
}

#[test]
fn the_reader_survives_damage() {
    crate::mutation::survives("T.hdl", &[HALF.into(), FULL.replace("a=a", "a[0..0]=a[0]").into()], 1500);
}
