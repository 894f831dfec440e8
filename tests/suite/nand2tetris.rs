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
        ("Not(in=a, out=n[0]); Not(in=n, out=y);", "cannot be driven in pieces"),
        ("Not(in=y, out=a);", "two drivers"),
        ("Not(in=True, out=y);", "did you mean `true`"),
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

#[test]
fn a_header_that_the_course_cut_names_its_port() {
    let folder = chips().and("t.cmp", "| a | b |sum|car|\n| 0 | 1 | 1 | 0 |\n| 1 | 1 | 0 | 1 |\n");
    let result = folder.run("test HalfAdder.hdl --vectors t.cmp").exits(0);
    assert_eq!(result.err, "");
    folder.write("t.cmp", "| a | b |sum|car|\n| 1 | 1 | 0 | 0 |\n");
    has(&folder.run("test HalfAdder.hdl --vectors t.cmp").exits(1).out, &["carry"]);
    folder.write("t.cmp", "| a | b | sum | car |\n| 1 | 1 | 0 | 1 |\n");
    let paired = folder.run("test HalfAdder.hdl --vectors t.cmp");
    has(&paired.exits(0).err, &["carry = car"]);

    let two = "CHIP T { IN a; OUT notA, notNotA; PARTS: Not(in=a, out=notA, out=n); Not(in=n, out=notNotA); }";
    let folder = Folder::with("T.hdl", two).and("t.cmp", "| a |not|not|\n| 0 | 1 | 0 |\n");
    folder.run("test T.hdl --vectors t.cmp").refused(&["cut from any of `notA`, `notNotA`"]);
    folder.write("t.cmp", "| a |no|notA|\n| 0 | 1 | 1 |\n");
    has(&folder.run("test T.hdl --vectors t.cmp").exits(1).out, &["notNotA"]);
}

#[test]
fn binary_in_a_compare_file_may_be_padded_past_its_pin() {
    let folder = Folder::with("t.cmp", "| a | b |cin| s |\n| 00000010 | 00000010 | 0 | 00000100 |\n");
    has(&folder.run("test adder:4 --vectors t.cmp").ok(), &["passed, 1 row"]);
}

#[test]
fn an_output_wired_to_a_constant_is_thrown_away() {
    let parts = "HalfAdder(a=a[0], b=b[0], sum=out[0], carry=k); FullAdder(a=a[1], b=b[1], c=k, sum=out[1], carry=false);\
        Add16(a[0]=false, b[0]=true, out=true); Or(a=false, b=a[0], out=low);";
    let chip = parse("T.hdl", format!("CHIP T {{ IN a[2], b[2]; OUT out[2], low; PARTS: {parts} }}")).unwrap();
    assert_eq!(Check::new().spec("out = a + b").spec("low = a[0]").run(&chip).unwrap().verdict, Verdict::Proved);
}

#[test]
fn what_the_course_rejects_earns_one_warning() {
    let warnings = |text: &str| -> Vec<String> {
        parse("T.hdl", text).unwrap().warnings().iter().map(ToString::to_string).collect()
    };
    let chip = |parts: &str| format!("CHIP T {{ IN a, w[16]; OUT y; PARTS:\n{parts} }}");
    let plain = chip("Not(in=a, out=y);");
    assert_eq!(warnings(&chip("Not16(in=w, out[3]=n, out[4]=y); And(a=n, b=w[0], out=unused);")), [""; 0]);
    for (text, phrase) in [
        (
            chip("Not16(in=w, out=n); And(a=n[0], b=n[1], out=y);"),
            ":2: the course's tools reject a sub-bus of an internal",
        ),
        (chip("Not(in=a, out=y); Not(in=y, out=n);"), "an output pin as a part's input"),
        (chip("Not(in=true[0], out=y);"), "a sub-bus of `true`"),
        (chip("HalfAdder(a=a, b=a, sum=y, carry=false);"), "web IDE rejects an output that is wired to"),
        (chip("Not(in=a, out=not_a); Not(in=not_a, out=y);"), "underscore"),
        (chip("Not(in=a, out=1st); Not(in=1st, out=y);"), "digit first"),
        (chip("Not(in=a, out=not-a); Not(in=not-a, out=y);"), "hyphen"),
        (chip("Not(in=a, out=clk); Not(in=clk, out=y);"), "its own use"),
        (chip("Not(in=a, out=y,);"), "comma"),
        (chip("Not(in=w[0 .. 0], out=y);"), "subscript"),
        (chip("Not(in=w [0], out=y);"), "subscript"),
        (chip("Not(in=a, out=y); Not();"), "no connections"),
        (chip("Not16(in[0]=a, in[1]=n, out[0]=n, out[1]=y);"), "circle"),
        (plain.replace("CHIP T", "CHIP U"), "not named as its file"),
        (plain.replace("PARTS:", "PARTS :"), "`PARTS:`"),
        (plain.replace("16", "32"), "only 16 bits"),
    ] {
        let found = warnings(&text);
        assert_eq!(found.len(), 1, "{text}: {found:?}");
        has(&found[0], &[phrase]);
    }
}

#[test]
fn the_chips_that_only_the_web_ide_has_are_read_with_a_warning() {
    let folder = Folder::new();
    for (chip, expected) in
        [("Xor16", "0000111111110000"), ("XOr16", "0000111111110000"), ("Nand16", "1111111111110000")]
    {
        folder.write("C.hdl", format!("CHIP C {{ IN a[16], b[16]; OUT out[16]; PARTS: {chip}(a=a, b=b, out=out); }}"));
        let run = folder.run("sim C.hdl a=0x00ff b=0x0f0f").exits(0);
        has(&run.out, &[expected]);
        has(&run.err, &["web IDE"]);
    }
    folder.write("C.hdl", "CHIP C { IN a, b; OUT out; PARTS: XOr(a=a, b=b, out=out); }");
    folder.run("verify C.hdl --spec out=a^b").ok();
    let parts = "ALUNoStat(x=x, y=y, nx=true, f=true, no=true, out=out);";
    folder.write("C.hdl", format!("CHIP C {{ IN x[16], y[16]; OUT out[16]; PARTS: {parts} }}"));
    folder.run("verify C.hdl --spec out=x-y").ok();
}
