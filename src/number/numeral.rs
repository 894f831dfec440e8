//! The ways in which people say what base a number is in.

use crate::limits;

/// Digits with their base: `0b1010`, `4'b1010`, `1010_2`, `(1010)₂`, `1010b` and their like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Numeral {
    pub radix: u32,
    /// Without spaces and underscores. Nobody has checked that they are digits.
    pub digits: String,
    /// The width in bits that a Verilog literal gives.
    pub size: Option<usize>,
    /// Whether it is a Verilog literal with `s`.
    pub is_signed: bool,
}

/// The radix that a letter names in `8'h` or `2Ah`.
pub(crate) fn radix_of(letter: char) -> Option<u32> {
    match letter.to_ascii_lowercase() {
        'b' => Some(2),
        'o' => Some(8),
        'd' => Some(10),
        'h' => Some(16),
        _ => None,
    }
}

/// `text` without one pair of brackets around it.
fn unbracketed(text: &str) -> &str {
    let inside = |[open, close]: [char; 2]| text.strip_prefix(open)?.strip_suffix(close);
    [['(', ')'], ['{', '}'], ['[', ']']].into_iter().find_map(inside).unwrap_or(text)
}

fn base_number(text: &str) -> Option<u32> {
    let named = match text {
        "two" | "bin" | "binary" => Some(2),
        "eight" | "oct" | "octal" => Some(8),
        "ten" | "dec" | "decimal" => Some(10),
        "sixteen" | "hex" => Some(16),
        _ if text.starts_with(['0', '+']) => None,
        _ => text.parse().ok(),
    };
    named.filter(|radix| (2..=36).contains(radix))
}

impl Numeral {
    pub fn new(radix: u32, digits: &str) -> Numeral {
        let digits = unbracketed(digits.trim_end_matches('_')).replace('_', "");
        Numeral { radix, digits, size: None, is_signed: false }
    }

    /// Nothing if `text`, which has no sign, does not say its base.
    pub fn parse(text: &str) -> Option<Numeral> {
        // Word processors curl the quotes.
        let text = text.replace(['‘', '’', '′'], "'").replace(['“', '”'], "\"");
        let text = text.replace(char::is_whitespace, "").to_lowercase();
        // The earlier of two readings wins: `0x1b` is hexadecimal, and so is `0b1h`.
        let notations = [
            Numeral::quoted,
            Numeral::verilog,
            Numeral::subscripted,
            Numeral::spelt_out,
            Numeral::ending_in_h,
            Numeral::prefixed,
            Numeral::underscored,
            Numeral::ending_in_letter,
        ];
        notations.iter().find_map(|read| read(&text))
    }

    /// `b'1010'`, and VHDL's `x"2A"` and `2#1010#`.
    fn quoted(text: &str) -> Option<Numeral> {
        let quote = text.chars().next_back().filter(|c| "'\"#".contains(*c))?;
        let (base, digits) = text.strip_suffix(quote)?.split_once(quote)?;
        let radix = match base.as_bytes() {
            _ if quote == '#' => base_number(base)?,
            [b'x'] => 16,
            &[letter] => radix_of(letter.into())?,
            _ => return None,
        };
        Some(Numeral::new(radix, digits))
    }

    /// `8'h2A`, `'d10`, `4'sb1010`.
    fn verilog(text: &str) -> Option<Numeral> {
        let (size, rest) = text.split_once('\'')?;
        let size = match size {
            "" => None,
            _ => Some(size.replace('_', "").parse().ok().filter(|&bits| bits <= limits::BUS_BITS)?),
        };
        let mut chars = rest.strip_prefix('s').unwrap_or(rest).chars();
        let radix = radix_of(chars.next()?)?;
        Some(Numeral { size, is_signed: rest.starts_with('s'), ..Numeral::new(radix, chars.as_str()) })
    }

    /// `1010₂`, `(2A)₁₆`, `1010₍₂₎`.
    fn subscripted(text: &str) -> Option<Numeral> {
        let digits = text.trim_end_matches(|c| ('₀'..='₉').contains(&c) || c == '₍' || c == '₎');
        let lowered = text[digits.len()..].chars().filter_map(|c| char::from_digit(c as u32 - '₀' as u32, 10));
        Some(Numeral::new(base_number(&lowered.collect::<String>())?, digits))
    }

    /// `1010 base 2`, `1010 (base 2)`, `1010(2)`, `1010_{2}`, `(1010)2`, `1010two`.
    fn spelt_out(text: &str) -> Option<Numeral> {
        let split = if text.ends_with([')', '}', ']']) {
            text.rfind(['(', '{', '['])?
        } else if let Some(close) = text.rfind(')') {
            close + 1
        } else if let Some(word) = text.rfind("base") {
            word
        } else {
            let words = ["two", "bin", "binary", "eight", "oct", "octal", "ten", "sixteen", "hex"];
            words.iter().find_map(|word| text.strip_suffix(word))?.len()
        };
        let (digits, base) = text.split_at(split);
        let base = unbracketed(base.trim_start_matches('_'));
        let radix = base_number(base.strip_prefix("base").unwrap_or(base))?;
        (!digits.is_empty()).then(|| Numeral::new(radix, digits))
    }

    fn ending_in_h(text: &str) -> Option<Numeral> {
        Some(Numeral::new(16, text.strip_suffix('h')?))
    }

    /// `0b1010`, `0o17`, `0x2A`, and the assemblers' `%1010` and `$2A`.
    fn prefixed(text: &str) -> Option<Numeral> {
        let read = |(prefix, radix): (&str, u32)| {
            let digits = text.strip_prefix(prefix).filter(|digits| !digits.is_empty())?;
            Some(Numeral::new(radix, digits))
        };
        [("0b", 2), ("0o", 8), ("0x", 16), ("%", 2), ("$", 16)].into_iter().find_map(read)
    }

    /// `1010_2`, `2A_16`. In `1_000` and `20_12_10` the underscores only group digits.
    fn underscored(text: &str) -> Option<Numeral> {
        let (digits, base) = text.rsplit_once('_')?;
        let radix = base_number(base).filter(|&radix| radix <= 10 || radix == 16)?;
        let is_in_pairs = base.len() == 2 && digits.rsplit_once('_').is_some_and(|(_, group)| group.len() == 2);
        (!is_in_pairs).then(|| Numeral::new(radix, digits))
    }

    /// `1010b`, `17o`, `17q`, `10d`.
    fn ending_in_letter(text: &str) -> Option<Numeral> {
        let mut chars = text.chars();
        // `0b` is a prefix that has lost its digits.
        let letter = chars.next_back().filter(|_| !matches!(text, "0b" | "0o"))?;
        let radix = if letter == 'q' { 8 } else { radix_of(letter)? };
        let numeral = Numeral::new(radix, chars.as_str());
        // `2b` and `ad` are bare hexadecimal, if anything.
        (!numeral.digits.is_empty() && numeral.digits.chars().all(|c| c == '.' || c.is_digit(radix))).then_some(numeral)
    }
}

/// Whether `digits`, which are read as decimal, are two or more zeros and ones.
pub(crate) fn could_be_binary(digits: &str) -> bool {
    digits.chars().all(|c| "01._".contains(c)) && digits.matches(['0', '1']).count() > 1
}
