//! `calc`: worked sums.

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
