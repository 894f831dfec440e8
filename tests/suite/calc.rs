//! `calc`: worked sums.

use carrychain::Calc;

use crate::support::{has, run};

/// A sum and its options, then the value, the bits and whether it overflows.
const WORKED: &[(&str, &str, &str, &str, bool)] = &[
    ("41 - 27", "--width 7", "14", "0001110", false),
    ("101001 - 011011", "--bits --encoding unsigned", "14", "001110", false),
    ("101001 - 011011", "--bits", "14", "001110", true),
    ("0101001 - 0011011", "--bits --encoding ones", "14", "0001110", false),
    ("17 + 19", "--width 6", "-28", "100100", true),
    ("-17 + -19", "--width 6", "28", "011100", true),
    ("17 + 19", "--width 7", "36", "0100100", false),
    ("-17 + -19", "--width 7", "-36", "1011100", false),
    ("17 + 19", "", "36", "0100100", false),
    ("0 - 5", "--width 4 --encoding sign-magnitude", "-5", "1101", false),
    ("0 - 7", "--width 4 --encoding sign-magnitude", "-7", "1111", false),
    ("0 - 7", "--width 4 --encoding ones", "-7", "1000", false),
    ("0 - 7", "--width 4", "-7", "1001", false),
    ("5 - 5", "--width 4 --encoding ones", "-0", "1111", false),
    ("0000000 - 0110100", "--bits", "-52", "1001100", false),
    ("00000 - 11010", "--bits", "6", "00110", false),
    ("000000 - 001010", "--bits", "-10", "110110", false),
    ("0000000 - 1001011", "--bits", "53", "0110101", false),
    ("000000000 - 111010111", "--bits", "41", "000101001", false),
    ("0b10.1 - 0b01.0", "--encoding unsigned", "1.5", "01.1", false),
    ("0b101101.01 - 0b1110.1", "--encoding unsigned", "30.75", "011110.11", false),
    ("0b1001011 - 0b0111010", "--encoding unsigned", "17", "0010001", false),
    ("0b100010 - 0b010010", "--encoding unsigned", "16", "010000", false),
    ("0b101110110 - 0b11001010", "--encoding unsigned", "172", "010101100", false),
    ("0b1110101 - 0b111010", "--encoding unsigned", "59", "0111011", false),
    ("0b11011010.1101 - 0b101101.1", "--encoding unsigned", "173.3125", "10101101.0101", false),
    ("0b10101101.1 - 0b1101101.101", "--encoding unsigned", "63.875", "00111111.111", false),
    ("735 - 142", "--encoding nines", "593", "0000010110010011", false),
    ("735 - 142", "--encoding tens", "593", "0000010110010011", false),
    ("54.3 - 26.2", "--encoding tens", "28.1", "000000101000.0001", false),
    ("1 - -8", "--width 4", "-7", "1001", true),
    ("-1 - -8", "--width 4", "7", "0111", false),
    ("23 + 77", "--encoding tens", "100", "000100000000", false),
    ("9 + 9", "--encoding tens", "18", "00011000", false),
];

#[test]
fn worked_examples_come_out_with_any_carry_network() {
    for (at, &(sum, options, value, bits, overflow)) in WORKED.iter().enumerate() {
        for adder in ["ripple", crate::oracle::NETWORKS[at % 12]] {
            let json = run(&format!("calc \"{sum}\" {options} --adder {adder} --format json")).exits(0).json();
            assert_eq!(
                (&json["value"], &json["bits"], &json["overflow"]),
                (&value.into(), &bits.into(), &overflow.into()),
                "{sum} {options}"
            );
        }
    }
}

#[test]
fn a_borrow_is_not_a_carry() {
    let json = run("calc 3 - 5 --width 4 --format json").json();
    assert_eq!((&json["bits"], &json["carry"], &json["exact"]), (&"1110".into(), &false.into(), &"-2".into()));
    has(&run("calc 3 - 5 --width 4 --encoding unsigned").ok(), &["borrows    1 1 0 0 0", "the borrow out is 1"]);
}

#[test]
fn each_encoding_shows_its_method() {
    let sums = [
        "41 - 27",
        "17 + 19 --width 6",
        "5 - 3 --encoding ones",
        "3 - 5 --encoding sign-magnitude",
        "54.3 - 26.2 --encoding tens",
        "735 - 142 --encoding nines",
    ];
    insta::assert_snapshot!(sums.map(|sum| run(&format!("calc {sum}")).ok()).join("\n"));
}

#[test]
fn operands_may_be_negative_or_wider_than_a_machine_word() {
    has(&run("calc -17 + -19").ok(), &["-17 + -19 = -36"]);
    let json = run("calc \"340282366920938463463374607431768211456 - 1\" --format json").json();
    assert_eq!(json["value"], u128::MAX.to_string());
}

#[test]
fn what_cannot_be_worked_is_refused_with_the_way_out() {
    run("calc \"0.1 + 1\"").refused(&["no exact binary form", "--encoding tens"]);
    run("calc \"200 + 1\" --width 8").refused(&["-128 to 127"]);
    run("calc \"2 * 3\"").refused(&["2 * 3"]);
    run("calc \"12 + 1\" --bits").refused(&["12"]);
}

#[test]
fn a_base_is_read_however_it_is_written() {
    let value = |operand: &str| Calc::new().run(&format!("{operand} + 0 =")).map(|sum| sum.value);
    let ten = "1010_2 1010₂ (1010)₂ (1010)_2 (1010)2 1010(2) 1010_{2} (1010)_(2) (1010(2)) 1010₍₂₎ 1010b 1010B 1010_b 10_10_2 \
        4'b1010 4’b1010 'b1010 8'sb1010 %1010 b'1010' 2#1010# 1010two 12_8 12₈ 12o 12q 0o12 10_10 10₁₀ 10d 4'd10 A_16 A₁₆ \
        0Ah 8'h0A $A x\"A\" 0xA 20_5 101₃ 1010.0_2";
    for operand in ten.split_whitespace().chain(["1010 base 2", "1010 (base 2)", "0000 1010₂", "0b0000 1010"]) {
        assert_eq!(value(operand).as_deref(), Ok("10"), "{operand}");
    }
    for (operand, expected) in [
        ("4'sb1010", "-6"),
        ("-4'sb1010", "6"),
        ("(-1010)₂", "-10"),
        ("10.11₂", "2.75"),
        ("0x1b", "27"),
        ("0b1h", "177"),
        ("0b1010_10", "42"),
        ("1_000", "1000"),
        ("20_12_10", "201210"),
        ("0101", "101"),
    ] {
        assert_eq!(value(operand).as_deref(), Ok(expected), "{operand}");
    }
    assert!(run("calc \"4'b1010 - 0101₂ =\"").ok().ends_with("4'b1010 - 0101₂ = 5\n"));
    assert!(run("calc 0101_2 + 0011_2 = ?").ok().ends_with("= 8\n"));
}

#[test]
fn raw_patterns_may_say_their_base() {
    for sum in ["1010_2 - 0101₂", "4'b1010 - 4'b101", "0xA - 5h", "10_10 - 0101b", "4'd10 - 0b0101"] {
        let sum = Calc::new().patterns(true).run(sum).unwrap();
        assert_eq!((&sum.bits[..], &sum.exact[..]), ("0101", "-11"));
    }
}

#[test]
fn a_doubtful_operand_is_refused_with_the_reason() {
    run("calc 1,010 + 1").refused(&["ambiguous", "comma", "`1010`", "`1.010`"]);
    run("calc 10,1 + 01,1 --bits").refused(&["ambiguous"]);
    run("calc 0121_2 + 1").refused(&["base 2 has no digit `2`"]);
    run("calc 2'b101 + 1").refused(&["does not fit in 2 bits"]);
    run("calc 0.1_3 + 1").refused(&["fraction"]);
    run("calc 0101 0011 + 1").refused(&["`0101 0011_2`"]);
    run("calc 5 + 3 = 9").refused(&["nothing after the `=`"]);
}

#[test]
fn bare_digits_stay_decimal_with_a_note_if_they_look_binary() {
    let result = run("calc 1010 - 0110").exits(0);
    has(&result.out, &["1010 - 0110 = 900"]);
    has(&result.err, &["look binary", "`1010_2`", "--bits"]);
    run("calc 1010 - 0110 --width 4").refused(&["does not fit", "look binary"]);
    run("calc 10.1 - 1.01").refused(&["no exact binary form", "look binary"]);
    let notes = |sum: &str| Calc::new().run(sum).unwrap().notes.len();
    assert_eq!(["0101 + 7", "1010_2 + 11", "11 + 10", "1000 - 1"].map(notes), [1; 4]);
    assert_eq!(["100 - 27", "10 + 1", "1 + 1", "0x10 + 10", "101_2 + 1"].map(notes), [0; 5]);
}

#[test]
fn sim_also_says_when_a_decimal_value_looks_binary() {
    let result = run("sim adder:8 a=0101 b=0101_2 cin=0 --format csv").exits(0);
    has(&result.out, &["01100101,00000101"]);
    has(&result.err, &["`a=0101` is decimal", "`a=0b0101`"]);
    assert!(!result.err.contains("b=0101"));
    run("sim adder:6 a=0101 b=0 cin=0").refused(&["does not fit", "`a=0b0101`"]);
    assert_eq!(run("sim adder:4 a=0101 b=10 cin=0").exits(0).err, "");
}
