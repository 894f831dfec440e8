//! The chips of nand2tetris.

use super::super::cursor::Cursor;
use super::super::outline::{Connection, Instance, Kind};
use super::super::tokens::word_length;
use super::{Confusions, Dialect, digits_length, is_among};
use crate::lang::nand2tetris;
use crate::rtl::PortShape;

pub(super) struct Chip;

impl Dialect for Chip {
    fn read(&self, cursor: &mut Cursor) {
        cursor.skip_past("CHIP");
        cursor.begin_unit(cursor.peek(0));
        cursor.skip_past("PARTS");
        cursor.eat(":");
        while part(cursor).is_some() {}
        cursor.note_slot(None);
    }

    fn literal_length(&self, rest: &str) -> Option<usize> {
        let word = &rest[..word_length(rest)];
        (is_among(word, "true false") || digits_length(rest) > 0).then_some(word.len())
    }

    fn is_keyword(&self, word: &str) -> bool {
        is_among(word, "CHIP IN OUT PARTS")
    }

    fn gate_confusions(&self) -> Confusions {
        &[
            ("And", "Or Xor Nand"),
            ("Or", "Xor And Nand"),
            ("Xor", "Or And Nand"),
            ("Nand", "And Or Xor"),
            ("And16", "Or16 Add16"),
            ("Or16", "And16 Add16"),
            ("Add16", "And16 Or16"),
            ("Not16", "Inc16"),
            ("Inc16", "Not16"),
        ]
    }

    fn constant(&self, bit: bool, _width: usize) -> String {
        bit.to_string()
    }

    fn range(&self, high: i64, low: i64) -> String {
        format!("[{low}..{high}]")
    }

    /// Only a part can drive a pin.
    fn assignment(&self, target: &str, value: &str, _is_procedural: bool) -> Option<String> {
        Some(format!("Or(a={value}, b=false, out={target});"))
    }

    fn connection(&self, port: &str, value: &str) -> String {
        format!("{port}={value}")
    }

    fn built_in_ports(&self, part: &str) -> Vec<PortShape> {
        nand2tetris::built_in_pins(part)
    }

    fn open(&self) -> &'static str {
        "unused"
    }
}

fn part(cursor: &mut Cursor) -> Option<()> {
    let module = cursor.is_name(0).then(|| cursor.take())?;
    cursor.eat("(")?;
    let mut connections = Vec::new();
    while !cursor.is(")") {
        let port = cursor.operand()?;
        cursor.eat("=")?;
        let value = cursor.operand()?;
        let (range, place) = (port.range.start..value.range.end, value.range.clone());
        connections.push(Connection { range, port: Some(port), value: Some(value), place });
        cursor.eat(",");
    }
    cursor.take();
    cursor.eat(";");
    cursor.note(module.start, Kind::Instance(Instance { module, is_gate: false, connections, array_place: None }));
    Some(())
}
