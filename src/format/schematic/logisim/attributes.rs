//! The attributes of a component, a circuit or the project's options.

use std::ops::RangeInclusive;

use super::super::canvas::{Facing, Point, REACH};
use super::super::xml::Element;
use super::version::Version;
use crate::diagnostic::{Result, words};

const FACINGS: [(&str, Facing); 4] =
    [("east", Facing::East), ("north", Facing::North), ("west", Facing::West), ("south", Facing::South)];

/// An XML attribute of the form `(120,40)` or `120,40`.
pub(super) fn point(element: &Element, name: &str) -> Result<Point> {
    let text = element.get(name).unwrap_or_default().trim_matches(['(', ')', ' ']);
    let Some((x, y)) = text.split_once(',') else {
        return Err(element.fault(format!("`{name}` must be a point, such as (120,40)")));
    };
    Ok(Point::new(element.number(x, REACH)?, element.number(y, REACH)?))
}

pub(super) fn facing(element: &Element, text: &str) -> Result<Facing> {
    meaning(element, "facing", text, &FACINGS)
}

/// What `text`, the value of the attribute `name`, stands for among `options`.
fn meaning<T: Copy>(element: &Element, name: &str, text: &str, options: &[(&str, T)]) -> Result<T> {
    match options.iter().find(|(option, _)| option.eq_ignore_ascii_case(text)) {
        Some(&(_, meaning)) => Ok(meaning),
        None => {
            let options = words::list(options.iter().map(|(option, _)| option));
            Err(element.fault(format!("`{name}` is `{}`, and not one of {options}", words::clip(text))))
        }
    }
}

/// Whether the attribute is about labels, colours or FPGA boards, which never change what is computed.
fn is_cosmetic(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["label", "font", "color", "mapinfo"].iter().any(|word| name.contains(word)) || name == "dummy"
}

/// Whether `name` is `pattern`, in which a final `#` stands for a number.
fn fits(name: &str, pattern: &str) -> bool {
    match pattern.strip_suffix('#') {
        Some(stem) => name.strip_prefix(stem).is_some_and(|number| number.parse::<u8>().is_ok()),
        None => name == pattern,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Attributes<'a> {
    pub element: &'a Element,
    pub version: Version,
}

impl<'a> Attributes<'a> {
    /// The first attribute that is neither cosmetic nor among `known`. It might change anything.
    pub fn unknown(self, known: &[&str]) -> Option<String> {
        let mut names = self.element.all("a").map(|attribute| attribute.get("name").unwrap_or_default());
        names.find(|name| !known.iter().any(|pattern| fits(name, pattern)) && !is_cosmetic(name)).map(words::clip)
    }

    /// All that is written of a component, which is the same for two only if one lies exactly on the other.
    pub fn likeness(self) -> Vec<Option<&'a str>> {
        let own = ["lib", "name", "loc"].map(|name| self.element.get(name));
        let settings = self.element.all("a").flat_map(|setting| [setting.get("name"), setting.get("val")]);
        own.into_iter().chain(settings).collect()
    }

    /// Of two attributes with one name, the last counts.
    pub fn text(self, name: &str) -> Option<&'a str> {
        let attribute = self.element.all("a").filter(|attribute| attribute.get("name") == Some(name)).last()?;
        Some(attribute.get("val").unwrap_or(&attribute.text))
    }

    pub fn number(self, name: &str, default: i32, range: RangeInclusive<i32>) -> Result<i32> {
        match self.text(name) {
            Some(text) => self.element.number(text, range).map_err(|error| error.about(format!("`{name}`"))),
            None => Ok(default),
        }
    }

    pub fn width(self, name: &str, default: i32) -> Result<usize> {
        self.number(name, default, 1..=64).map(|width| width as usize)
    }

    /// What the attribute's value stands for among `options`.
    pub fn choice<T: Copy>(self, name: &str, default: T, options: &[(&str, T)]) -> Result<T> {
        match self.text(name) {
            Some(text) => meaning(self.element, name, text, options),
            None => Ok(default),
        }
    }

    pub fn flag(self, name: &str, default: bool) -> Result<bool> {
        self.choice(name, default, &[("true", true), ("false", false)])
    }

    pub fn facing(self, default: Facing) -> Result<Facing> {
        self.choice("facing", default, &FACINGS)
    }

    /// A number as Java writes it: hexadecimal after `0x`, binary after `0b`, octal after `0`, or decimal.
    pub fn bits(self, name: &str, default: u64) -> Result<u64> {
        let Some(text) = self.text(name) else { return Ok(default) };
        let lower = text.to_ascii_lowercase();
        let magnitude = lower.strip_prefix('-').unwrap_or(&lower);
        let parsed = if let Some(digits) = magnitude.strip_prefix("0x") {
            u64::from_str_radix(digits, 16)
        } else if let Some(digits) = magnitude.strip_prefix("0b") {
            u64::from_str_radix(digits, 2)
        } else {
            u64::from_str_radix(magnitude, if magnitude.starts_with('0') { 8 } else { 10 })
        };
        let value = parsed.map_err(|_| self.element.fault(format!("`{}` is not a number", words::clip(text))))?;
        Ok(if text.starts_with('-') { value.wrapping_neg() } else { value })
    }
}
