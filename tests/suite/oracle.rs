//! What each encoding's adder-subtractor must give, from integer arithmetic alone.

pub const ENCODINGS: [&str; 6] = ["twos", "ones", "sign-magnitude", "unsigned", "nines", "tens"];
pub const GATE_SETS: [&str; 4] = ["", ":nand", ":nor", ":and-or-not"];
pub const NETWORKS: [&str; 12] = [
    "ripple",
    "lookahead",
    "skip",
    "select",
    "increment",
    "conditional-sum",
    "sklansky",
    "brent-kung",
    "kogge-stone",
    "han-carlson",
    "ladner-fischer",
    "knowles",
];

/// A *code* is a pattern read as a plain number in the encoding's radix.
#[derive(Clone, Copy)]
pub struct Numbers {
    pub encoding: &'static str,
    pub places: u32,
}

impl Numbers {
    pub fn is_decimal(self) -> bool {
        matches!(self.encoding, "nines" | "tens")
    }

    pub fn codes(self) -> i128 {
        (if self.is_decimal() { 10i128 } else { 2 }).pow(self.places)
    }

    pub fn pattern(self, code: i128) -> u128 {
        if self.is_decimal() { u128::from_str_radix(&code.to_string(), 16).unwrap() } else { code as u128 }
    }

    pub fn code(self, pattern: u128) -> Option<i128> {
        if self.is_decimal() { format!("{pattern:x}").parse().ok() } else { Some(pattern as i128) }
    }

    pub fn value(self, code: i128) -> i128 {
        match self.encoding {
            _ if code < self.codes() / 2 => code,
            "twos" | "tens" => code - self.codes(),
            "ones" | "nines" => code - self.codes() + 1,
            "sign-magnitude" => self.codes() / 2 - code,
            _ => code,
        }
    }

    /// Checks `s`, `cout`, `overflow` and, if it is there, `zero`.
    #[track_caller]
    pub fn check(self, [a, b]: [i128; 2], sub: bool, outputs: &[u128], context: &str) {
        let (codes, half) = (self.codes(), self.codes() / 2);
        let exact = self.value(a) + if sub { -self.value(b) } else { self.value(b) };
        let range = match self.encoding {
            "unsigned" => 0..codes,
            "twos" | "tens" => -half..half,
            _ => 1 - half..half,
        };
        let raw = a + if sub { codes - 1 - b } else { b };
        let s = self.code(outputs[0]).expect("valid digits");
        let context = format!("{context}: {a} {} {b} gave {outputs:?}", if sub { '-' } else { '+' });
        let (wrapped, carry) = match self.encoding {
            "ones" | "nines" => ((raw + raw / codes) % codes, raw >= codes),
            "sign-magnitude" if (a >= half) ^ (b >= half) ^ sub => (s, a % half >= b % half),
            "sign-magnitude" => (a / half * half + (a + b) % half, a % half + b % half >= half),
            _ => ((raw + i128::from(sub)) % codes, raw + i128::from(sub) >= codes),
        };
        assert_eq!(
            [s as u128, outputs[1], outputs[2]],
            [wrapped as u128, carry.into(), (!range.contains(&exact)).into()],
            "{context}"
        );
        assert!(!range.contains(&exact) || self.value(s) == exact, "{context}");
        assert!(outputs.get(3).is_none_or(|&zero| zero == u128::from(self.value(s) == 0)), "{context}");
    }
}
