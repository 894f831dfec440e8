//! All that differs between the languages: how they are outlined, and how they spell an edit.

mod chip;
mod verilog;
mod vhdl;

use std::path::Path;

use super::cursor::Cursor;
use super::outline::Unit;
use super::tokens;
use crate::rtl::PortShape;
use crate::text;

/// An operator that an edit may bring in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Join {
    And,
    Or,
    Xor,
    Add,
    Subtract,
}

/// For a word that may have been typed, those that may have been meant: the likeliest first, with spaces between.
type Confusions = &'static [(&'static str, &'static str)];

pub(super) trait Dialect: Sync {
    /// Notes the units of a file in `cursor`.
    fn read(&self, cursor: &mut Cursor);

    /// Whether `rest` starts with a comment, or anything else that takes the rest of its line.
    fn skips_line(&self, rest: &str) -> bool {
        rest.starts_with("//")
    }

    /// The length of the number that `rest` starts with.
    fn literal_length(&self, rest: &str) -> Option<usize>;

    fn name_length(&self, rest: &str) -> usize {
        tokens::word_length(rest)
    }

    fn is_keyword(&self, word: &str) -> bool;

    /// Whether two words are the same one.
    fn same(&self, first: &str, second: &str) -> bool {
        first == second
    }

    /// What stands around an index.
    fn brackets(&self) -> [&'static str; 2] {
        ["[", "]"]
    }

    /// How tightly an operator binds. At 0 it is part of a choice.
    fn precedence(&self, _operator: &str) -> Option<u8> {
        None
    }

    fn is_prefix(&self, _operator: &str) -> bool {
        false
    }

    fn operator_confusions(&self) -> Confusions {
        &[]
    }

    fn prefix_confusions(&self) -> Confusions {
        &[]
    }

    fn gate_confusions(&self) -> Confusions {
        &[]
    }

    /// None where the language has no expressions.
    fn operator(&self, _join: Join) -> Option<&'static str> {
        None
    }

    /// Whether different logical operators may follow each other with no brackets.
    fn mixes_operators(&self) -> bool {
        true
    }

    fn inverted(&self, _operand: &str) -> Option<String> {
        None
    }

    /// A constant with all of its bits alike.
    fn constant(&self, bit: bool, width: usize) -> String;

    fn replicated(&self, _operand: &str, _count: &str) -> Option<String> {
        None
    }

    fn concatenated(&self, _parts: &[&str]) -> Option<String> {
        None
    }

    /// The separator of a range whose ends were exchanged.
    fn reversed(&self, _separator: &str) -> Option<&'static str> {
        None
    }

    /// A range, with its brackets.
    fn range(&self, high: i64, low: i64) -> String;

    /// A statement that drives `target`.
    fn assignment(&self, target: &str, value: &str, is_procedural: bool) -> Option<String>;

    /// A connection by name.
    fn connection(&self, port: &str, value: &str) -> String;

    /// The ports of a part that the language supplies.
    fn built_in_ports(&self, _part: &str) -> Vec<PortShape> {
        Vec::new()
    }

    /// What stands for the value of an output that goes nowhere.
    fn open(&self) -> &'static str;

    /// A statement that declares a bus, where a name may be used without one.
    fn declaration(&self, _name: &str, _width: usize) -> Option<String> {
        None
    }
}

impl dyn Dialect + '_ {
    pub fn outline(&self, text: &str) -> Vec<Unit> {
        let mut cursor = Cursor::new(text, self);
        self.read(&mut cursor);
        cursor.units
    }

    /// What may have been meant for `word`.
    pub fn meant_for(&self, word: &str, confusions: Confusions) -> impl Iterator<Item = &'static str> {
        let row = confusions.iter().find(|(typed, _)| self.same(typed, word));
        row.into_iter().flat_map(|(_, meant)| meant.split(' '))
    }

    pub fn indexed(&self, name: &str, index: impl std::fmt::Display) -> String {
        let [open, close] = self.brackets();
        format!("{name}{open}{index}{close}")
    }
}

/// The language of a circuit's first file, if it is one that people type.
pub(super) fn of(name: &str, text: &str) -> Option<&'static dyn Dialect> {
    let has_line = |mark: &str| text.lines().any(|line| line.trim_start().starts_with(mark));
    match &text::extension(Path::new(name))[..] {
        "v" | "sv" | "vh" | "svh" | "vg" => Some(&verilog::Verilog),
        "vhd" | "vhdl" => Some(&vhdl::Vhdl),
        "hdl" => Some(&chip::Chip),
        _ if text.trim_start().starts_with('<') => None,
        _ if has_line("CHIP ") => Some(&chip::Chip),
        _ if has_line("module ") => Some(&verilog::Verilog),
        _ if has_line("entity ") || has_line("ENTITY ") => Some(&vhdl::Vhdl),
        _ => None,
    }
}

fn digits_length(text: &str) -> usize {
    match text.starts_with(|c: char| c.is_ascii_digit()) {
        true => text.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'_').count(),
        false => 0,
    }
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}
