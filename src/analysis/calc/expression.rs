//! Reading `41 - 27`.

use std::fmt;

use num_bigint::BigUint;
use num_traits::Zero;

use super::{Layout, Options};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits;
use crate::number::{Bits, Encoding, Signed, literal};

pub(super) struct Expression {
    operands: [String; 2],
    pub subtract: bool,
}

/// `digits / radix^fraction`, with its sign.
struct Number {
    negative: bool,
    digits: BigUint,
    radix: u32,
    fraction: usize,
}

impl Number {
    fn parse(text: &str) -> Result<Number> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text).replace('_', "").to_lowercase();
        let prefixed = [("0b", 2), ("0o", 8), ("0x", 16)]
            .into_iter()
            .find_map(|(p, radix)| Some((unsigned.strip_prefix(p)?, radix)));
        let (digits, radix) = prefixed.unwrap_or((&unsigned, 10));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        if digits.len() > limits::RECIPE_WIDTH + 1 {
            return Err(Diagnostic::new(format!(
                "an operand has more than {} digits",
                words::grouped(limits::RECIPE_WIDTH)
            )));
        }
        let digits = Some(format!("{whole}{fraction}")).filter(|digits| digits.chars().all(|c| c.is_digit(radix)));
        let digits = digits.and_then(|digits| BigUint::parse_bytes(digits.as_bytes(), radix)).ok_or_else(|| {
            Diagnostic::new(format!("`{}` is not a number", words::clip(text)))
                .help("write one like -17, 54.3, 0b1101.01 or 0x2A")
        })?;
        Ok(Number { negative: text.starts_with('-'), digits, radix, fraction: fraction.len() })
    }

    /// The number in units of `places` fraction places, if that is exact.
    fn scaled(&self, encoding: Encoding, places: usize) -> Option<Signed> {
        let scaled = &self.digits * BigUint::from(encoding.radix()).pow(places as u32);
        let unit = BigUint::from(self.radix).pow(self.fraction as u32);
        (&scaled % &unit).is_zero().then(|| Signed { negative: self.negative, magnitude: scaled / unit })
    }

    /// The fraction places as written, or the fewest that do when the base changes between two and ten.
    fn places_in(&self, encoding: Encoding) -> usize {
        let written = self.fraction * if self.radix == 10 { 1 } else { self.radix.ilog2() as usize };
        let spare = self.digits.trailing_zeros().map_or(written, |zeros| zeros as usize);
        if (self.radix == 10) == encoding.is_decimal() { written } else { written.saturating_sub(spare) }
    }
}

impl Expression {
    pub fn parse(text: &str) -> Result<Expression> {
        let text = literal::plain_minus(text.trim());
        let shown = words::clip(&text);
        let malformed = || {
            Diagnostic::new(format!("`{shown}` is not a sum or a difference of two numbers"))
                .help("write one like \"41 - 27\"")
        };
        let start = text.find(|c: char| !matches!(c, '-' | '+' | '(') && !c.is_whitespace()).ok_or_else(malformed)?;
        let at = start + text[start..].find(['+', '-']).ok_or_else(malformed)?;
        let operand = |text: &str| {
            let text = text.trim();
            let text = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(text).trim();
            let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
            let sign = &text[..text.len() - digits.len()];
            let single = !digits.trim().is_empty() && !digits.contains(['+', '-']);
            single.then(|| format!("{sign}{}", digits.trim())).ok_or_else(malformed)
        };
        Ok(Expression {
            operands: [operand(&text[..at])?, operand(&text[at + 1..])?],
            subtract: text[at..].starts_with('-'),
        })
    }

    /// The operands in units of the smallest place. The layout has no integer places if any number will do.
    pub fn operands(&self, options: Options) -> Result<(Layout, [Signed; 2])> {
        let encoding = options.encoding;
        if options.width.is_some_and(|width| !(1..=limits::RECIPE_WIDTH).contains(&width)) {
            return Err(Diagnostic::new(format!(
                "the width must be from 1 to {}",
                words::grouped(limits::RECIPE_WIDTH)
            )));
        }
        if options.raw {
            return self.patterns(options);
        }
        let numbers = [Number::parse(&self.operands[0])?, Number::parse(&self.operands[1])?];
        let fraction = numbers[0].places_in(encoding).max(numbers[1].places_in(encoding));
        let scale = |index: usize| {
            numbers[index].scaled(encoding, fraction).ok_or_else(|| {
                Diagnostic::new(format!("{} has no exact binary form", words::clip(&self.operands[index])))
                    .help("`--encoding tens` works in decimal, where it is exact")
            })
        };
        Ok((Layout { encoding, integer: options.width.unwrap_or(0), fraction }, [scale(0)?, scale(1)?]))
    }

    fn patterns(&self, Options { encoding, width, .. }: Options) -> Result<(Layout, [Signed; 2])> {
        let read = |text: &String| {
            let fault = |what: &str| Diagnostic::new(format!("`{}` {what}", words::clip(text)));
            let digits = text.strip_prefix("0b").unwrap_or(text).replace(['_', ' '], "");
            let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
            let bits = format!("{whole}{fraction}")
                .parse::<Bits>()
                .ok()
                .filter(|bits| !whole.is_empty() && bits.unsigned().is_some());
            let bits =
                bits.ok_or_else(|| fault("is not a pattern of 0 and 1").help("without `--bits`, operands are values"))?;
            let per_place = encoding.place_bits();
            if whole.len() % per_place != 0 || fraction.len() % per_place != 0 {
                return Err(fault("is not made of whole BCD digits of four bits"));
            }
            let value = encoding.decode(&bits).ok_or_else(|| fault("holds a BCD digit above 9"))?;
            Ok(((whole.len() / per_place, fraction.len() / per_place), value))
        };
        let ((shape, a), (other, b)) = (read(&self.operands[0])?, read(&self.operands[1])?);
        if shape != other {
            return Err(Diagnostic::new(format!(
                "the two patterns of `{}` differ in length",
                words::clip(&self.to_string())
            ))
            .help("with `--bits` their length is the width, so write them equally long"));
        }
        if let Some(width) = width.filter(|&width| width != shape.0) {
            let length = words::count(shape.0, encoding.place_name());
            return Err(Diagnostic::new(format!("the patterns have {length}, which contradicts `--width {width}`")));
        }
        Ok((Layout { encoding, integer: shape.0, fraction: shape.1 }, [a, b]))
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.operands[0], if self.subtract { '-' } else { '+' }, self.operands[1])
    }
}
