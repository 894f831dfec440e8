//! The attributes of a component or a circuit. One that is left out has the default of the version that saved it.

use std::ops::RangeInclusive;

use super::super::canvas::{Point, REACH};
use super::super::xml::Element;
use crate::diagnostic::{Result, words};

#[derive(Clone, Copy, Debug)]
pub(super) struct Version {
    pub number: [u32; 3],
    /// The College of the Holy Cross has its own line of Logisim-evolution.
    pub is_holy_cross: bool,
}

impl Version {
    pub fn of(text: &str) -> Version {
        let mut parts = text.split(['.', '-']).map_while(|part| part.parse().ok());
        Version {
            number: [2, 7, 1].map(|last_logisim| parts.next().unwrap_or(last_logisim)),
            is_holy_cross: text.ends_with("-HC"),
        }
    }

    pub fn is_evolution(self) -> bool {
        self.number > [2, 7, 1]
    }
}

/// An XML attribute of the form `(120,40)` or `120,40`.
pub(super) fn point(element: &Element, name: &str) -> Result<Point> {
    let text = element.get(name).unwrap_or_default().trim_matches(['(', ')', ' ']);
    let (x, y) =
        text.split_once(',').ok_or_else(|| element.fault(format!("`{name}` must be a point, such as (120,40)")))?;
    Ok((element.number(x, REACH)?, element.number(y, REACH)?))
}

/// Quarter turns from east, against the clock.
pub(super) fn turns(element: &Element, facing: Option<&str>) -> Result<i32> {
    let found = ["east", "north", "west", "south"].iter().position(|&name| name == facing.unwrap_or("east"));
    found
        .map(|turns| turns as i32)
        .ok_or_else(|| element.fault(format!("`{}` is no way to face", words::clip(facing.unwrap_or_default()))))
}

#[derive(Clone, Copy)]
pub(super) struct Attributes<'a> {
    pub element: &'a Element,
    pub version: Version,
}

impl<'a> Attributes<'a> {
    pub fn text(self, name: &str) -> Option<&'a str> {
        self.element
            .all("a")
            .find(|attribute| attribute.get("name") == Some(name))
            .map(|attribute| attribute.get("val").unwrap_or(&attribute.text))
    }

    pub fn is(self, name: &str, value: &str) -> bool {
        self.text(name) == Some(value)
    }

    pub fn number(self, name: &str, default: i32, range: RangeInclusive<i32>) -> Result<i32> {
        self.text(name).map_or(Ok(default), |text| {
            self.element.number(text, range).map_err(|error| error.about(format!("`{name}`")))
        })
    }

    pub fn width(self, name: &str, default: i32) -> Result<usize> {
        self.number(name, default, 1..=64).map(|width| width as usize)
    }

    pub fn facing(self) -> Result<i32> {
        turns(self.element, self.text("facing"))
    }

    /// Which of `options` the attribute is; the first if it is left out.
    pub fn choice(self, name: &str, options: &[&str]) -> Result<usize> {
        let text = self.text(name).unwrap_or(options[0]);
        let unknown = || {
            self.element.fault(format!("`{name}` is `{}`, and not one of {}", words::clip(text), words::list(options)))
        };
        options.iter().position(|&option| option == text).ok_or_else(unknown)
    }
}
