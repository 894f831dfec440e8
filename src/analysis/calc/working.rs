//! The columns of a sum, as each encoding's method is taught. Every digit is read from a simulated net.

use super::Layout;
use crate::arith::probe;
use crate::number::{Bits, Encoding, Trit};

/// The label of the last line.
pub(super) const RESULT: &str = "result";

/// One row of the columns.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub(crate) struct Line {
    pub label: &'static str,
    /// The operator that stands before it.
    pub sign: &'static str,
    /// Low place first. One more than there are places shows a carry-out.
    pub cells: Vec<String>,
    pub note: String,
    /// Whether a rule is drawn above it.
    pub ruled: bool,
    /// Whether it holds carries or borrows, and not a number.
    pub minor: bool,
}

#[derive(Clone, Debug, Default, serde::Serialize)]
pub(crate) struct Working {
    pub lines: Vec<Line>,
    /// How many cells follow the point.
    pub fraction: usize,
    /// Sentences on the method.
    pub remarks: Vec<String>,
}

/// Gives the bus of this name; nothing if the circuit has none.
type Nets<'a> = &'a dyn Fn(&str) -> Bits;

struct Reader<'a> {
    layout: Layout,
    nets: Nets<'a>,
    working: Working,
}

pub(super) fn cells(bits: &[Trit], per_cell: usize) -> Vec<String> {
    let cell = |bits: &[Trit]| Bits::from(bits).to_u128().map_or_else(|| "x".into(), |value| value.to_string());
    bits.chunks(per_cell).map(cell).collect()
}

impl Working {
    pub fn read(layout: Layout, nets: Nets) -> Working {
        let mut reader = Reader { layout, nets, working: Working { fraction: layout.fraction, ..Working::default() } };
        match layout.encoding {
            Encoding::Unsigned if reader.is_set("sub") => reader.borrows(),
            Encoding::SignMagnitude => reader.sign_magnitude(),
            _ => reader.complements(),
        }
        reader.working
    }
}

impl Reader<'_> {
    fn is_set(&self, name: &str) -> bool {
        (self.nets)(name).first() == Some(&Trit::One)
    }

    fn line(
        &mut self,
        label: &'static str,
        sign: &'static str,
        cells: Vec<String>,
        note: impl Into<String>,
    ) -> &mut Line {
        self.working.lines.push_mut(Line { label, sign, cells, note: note.into(), ..Line::default() })
    }

    /// A bus, with `note` beside it or else its value.
    fn number(&mut self, label: &'static str, sign: &'static str, bus: &str, note: Option<&str>) -> &mut Line {
        let bits = (self.nets)(bus);
        let note = note.map_or_else(|| self.layout.meaning(&bits), Into::into);
        self.line(label, sign, cells(&bits, self.layout.encoding.place_bits()), note)
    }

    fn carries(&mut self, label: &'static str, carries: &[Trit]) {
        self.line(label, "", cells(carries, 1), "").minor = true;
    }

    fn remark(&mut self, text: impl Into<String>) {
        self.working.remarks.push(text.into());
    }

    fn borrows(&mut self) {
        let borrows: Bits = (self.nets)(probe::CARRY).iter().map(|&carry| !carry).collect();
        self.carries("borrows", &borrows);
        self.number("a", "", "a", None);
        self.number("b", "-", "b", None);
        self.number(RESULT, "", "s", None).ruled = true;
        let carry = (self.nets)("cout");
        let borrow = borrows[borrows.len() - 1];
        self.remark(format!(
            "A borrow is a missing carry: the raw carry-out is {carry}, so the borrow out is {borrow}."
        ));
    }

    fn complements(&mut self) {
        let encoding = self.layout.encoding;
        let subtract = self.is_set("sub");
        let decimal = encoding.is_decimal();
        let around = matches!(encoding, Encoding::Ones | Encoding::Nines);
        // A circuit with a real loop has no first pass to show.
        let two_passes = !(self.nets)(probe::FIRST_CARRY).is_empty();
        let carries = (self.nets)(if two_passes { probe::FIRST_CARRY } else { probe::CARRY });
        if subtract {
            self.number("b", "", "b", None);
            self.line("", "", Vec::new(), "");
        }
        self.carries("carries", &carries);
        self.number("a", "", "a", None);
        match (subtract, decimal) {
            (false, _) => self.number("b", "+", probe::OPERAND, None),
            (true, false) => self.number("b inverted", "+", probe::OPERAND, Some("")),
            (true, true) => self.number("nines of b", "+", probe::OPERAND, Some("each digit taken from 9")),
        };
        let sums = (self.nets)(probe::DIGIT_SUMS);
        if !sums.is_empty() {
            self.line("digit sums", "", cells(&sums, 5), "in binary, each with its carry-in").ruled = true;
            let sixes = carries[1..].iter().map(|&carry| if carry == Trit::One { "6" } else { "0" }.into());
            self.line("correction", "+", sixes.collect(), "6 where a sum passes 9; its 16 is the carry");
        }
        if two_passes {
            self.number("first sum", "", probe::FIRST_SUM, Some("")).ruled = true;
            self.line("end-around", "+", cells(&(self.nets)("cout"), 1), "the carry-out, added back in");
        }
        self.number(RESULT, "", "s", None).ruled = true;
        if subtract && !around {
            self.remark(format!(
                "The {} of b and a carry-in of 1 make -b.",
                if decimal { "nines' complement" } else { "inverse" }
            ));
        }
        if self.is_set("cout") && !around && encoding != Encoding::Unsigned {
            self.remark("The carry out of the top is dropped.");
        }
        let result = (self.nets)("s");
        if self.layout.meaning(&result) == "-0" {
            self.remark(format!(
                "All {} is the negative zero of {}.",
                if decimal { "nines" } else { "ones" },
                encoding.title()
            ));
        }
        if decimal {
            self.remark(format!("In BCD the result is {}.", self.layout.pattern(&result)));
        }
    }

    fn sign_magnitude(&mut self) {
        let differ = self.is_set(probe::DIFFER);
        let negative = self.is_set(probe::NEGATIVE);
        let a = (self.nets)("a");
        self.number("a", "", "a", None);
        self.number("b", if self.is_set("sub") { "-" } else { "+" }, "b", None);
        self.line("", "", Vec::new(), "");
        self.carries("carries", &(self.nets)(probe::CARRY));
        self.line("|a|", "", cells(&a[..a.len() - 1], 1), "");
        self.number(if differ { "|b| inverted" } else { "|b|" }, "+", probe::OPERAND, Some(""));
        self.number(if differ { "difference" } else { "sum" }, "", probe::FIRST_SUM, Some("")).ruled = true;
        if negative {
            let result = (self.nets)("s");
            self.line("negated", "", cells(&result[..result.len() - 1], 1), "");
        }
        self.number(RESULT, "", "s", None);
        self.remark(match (differ, negative) {
            (false, _) => "The signs and the operation call for adding the magnitudes. The result takes the sign of a.",
            (true, false) => {
                "The magnitudes are subtracted. A carry-out shows that |a| >= |b|, so the sign is that of a."
            }
            (true, true) => {
                "The magnitudes are subtracted. No carry-out shows that |a| < |b|: negate, and flip a's sign."
            }
        });
    }
}
