//! VHDL.

use foldhash::HashSet;

use super::super::cursor::Cursor;
use super::super::outline::{Connection, Declaration, Instance, Kind, Unit};
use super::super::tokens::word_length;
use super::{Confusions, Dialect, Join, digits_length, is_among};

const KEYWORDS: &str = "entity architecture package body of is begin end port generic map signal variable constant \
    component process function procedure return if then elsif else case when with select for while in out inout \
    buffer loop generate to downto after open library use and or xor nand nor xnor not mod rem abs sll srl assert";

pub(super) struct Vhdl;

impl Dialect for Vhdl {
    fn read(&self, cursor: &mut Cursor) {
        cursor.objects = Some(objects(cursor));
        let mut counters = Vec::new();
        while !cursor.is_at_end() {
            let before = cursor.at;
            step(cursor, &mut counters);
            if cursor.at == before {
                cursor.take();
            }
        }
    }

    fn skips_line(&self, rest: &str) -> bool {
        rest.starts_with("--")
    }

    fn literal_length(&self, rest: &str) -> Option<usize> {
        match rest.as_bytes() {
            [b'\'', _, b'\'', ..] => Some(3),
            [b'x' | b'X' | b'b' | b'B', b'"', ..] => rest[2..].find('"').map(|close| close + 3),
            _ => Some(digits_length(rest)).filter(|&length| length > 0),
        }
    }

    /// An attribute, or the tick of a qualified expression, counts as part of the name.
    fn name_length(&self, rest: &str) -> usize {
        let length = word_length(rest);
        let attribute = rest[length..].strip_prefix('\'').filter(|_| length > 0 && !self.is_keyword(&rest[..length]));
        attribute.map_or(length, |attribute| length + 1 + word_length(attribute))
    }

    fn is_keyword(&self, word: &str) -> bool {
        is_among(&word.to_ascii_lowercase(), KEYWORDS)
    }

    fn same(&self, first: &str, second: &str) -> bool {
        first.eq_ignore_ascii_case(second)
    }

    fn brackets(&self) -> [&'static str; 2] {
        ["(", ")"]
    }

    fn precedence(&self, operator: &str) -> Option<u8> {
        Some(match &operator.to_ascii_lowercase()[..] {
            "when" | "else" | "=>" => 0,
            "and" | "or" | "xor" | "nand" | "nor" | "xnor" => 1,
            "=" | "/=" | "<" | "<=" | ">" | ">=" => 2,
            "sll" | "srl" => 3,
            "+" | "-" | "&" => 4,
            "*" | "/" | "mod" | "rem" => 5,
            "**" => 6,
            _ => return None,
        })
    }

    fn is_prefix(&self, operator: &str) -> bool {
        ["not", "-", "abs"].iter().any(|prefix| self.same(prefix, operator))
    }

    fn operator_confusions(&self) -> Confusions {
        &[
            ("and", "or xor nand"),
            ("or", "xor and nor"),
            ("xor", "or and xnor"),
            ("nand", "and nor xor"),
            ("nor", "or nand xor"),
            ("xnor", "xor or and"),
            ("+", "-"),
            ("-", "+"),
            ("=", "/= >= <="),
            ("/=", "="),
            ("<", "<= > >="),
            ("<=", "< >= >"),
            (">", ">= < <="),
            (">=", "> <= <"),
            ("sll", "srl"),
            ("srl", "sll"),
        ]
    }

    fn prefix_confusions(&self) -> Confusions {
        &[("-", "not")]
    }

    fn operator(&self, join: Join) -> Option<&'static str> {
        Some(match join {
            Join::And => "and",
            Join::Or => "or",
            Join::Xor => "xor",
            Join::Add => "+",
            Join::Subtract => "-",
        })
    }

    fn mixes_operators(&self) -> bool {
        false
    }

    fn inverted(&self, operand: &str) -> Option<String> {
        Some(format!("not {operand}"))
    }

    fn constant(&self, bit: bool, width: usize) -> String {
        let digits = u8::from(bit).to_string().repeat(width);
        if width == 1 { format!("'{digits}'") } else { format!("\"{digits}\"") }
    }

    fn reversed(&self, separator: &str) -> Option<&'static str> {
        Some(if self.same(separator, "to") { "downto" } else { "to" })
    }

    fn range(&self, high: i64, low: i64) -> String {
        format!("({high} downto {low})")
    }

    fn assignment(&self, target: &str, value: &str, _is_procedural: bool) -> Option<String> {
        Some(format!("{target} <= {value};"))
    }

    fn connection(&self, port: &str, value: &str) -> String {
        format!("{port} => {value}")
    }

    fn open(&self) -> &'static str {
        "open"
    }
}

/// The names that stand in a list before a colon, as all signals, ports and variables do.
fn objects(cursor: &mut Cursor) -> HashSet<String> {
    let (mut objects, mut listed) = (HashSet::default(), Vec::new());
    while !cursor.is_at_end() {
        match cursor.peek(0) {
            ":" => objects.extend(listed.drain(..)),
            "," => {}
            name if cursor.is_name(0) => listed.push(name.to_lowercase()),
            _ => listed.clear(),
        }
        cursor.take();
    }
    cursor.at = 0;
    objects
}

/// `counters` has an entry for each loop or generate statement that is open.
fn step<'a>(cursor: &mut Cursor<'a>, counters: &mut Vec<Option<&'a str>>) -> Option<()> {
    let start = cursor.start();
    match &cursor.peek(0).to_ascii_lowercase()[..] {
        "entity" if Vhdl.same(cursor.peek(2), "is") => cursor.begin_unit(cursor.peek(1)),
        "package" => cursor.units.push(Unit { is_package: true, ..Unit::default() }),
        "architecture" => {
            let entity = cursor.peek(3);
            if !cursor.units.last().is_some_and(|unit| Vhdl.same(&unit.name, entity)) {
                cursor.begin_unit(entity);
            }
            cursor.is_procedural = false;
        }
        "component" => {
            cursor.skip_past("end");
            cursor.skip_past(";");
        }
        "library" | "use" | "assert" => cursor.skip_past(";"),
        "after" => {
            cursor.take();
            cursor.take();
        }
        "process" | "function" | "procedure" => cursor.is_procedural = true,
        "end" => {
            let closed = cursor.peek(1).to_ascii_lowercase();
            let is_loop = is_among(&closed, "loop generate");
            if !is_among(&closed, "if case entity") {
                cursor.is_procedural = is_among(&closed, "process loop function procedure");
                cursor.note_slot(if is_loop { counters.pop().flatten() } else { None });
                cursor.is_procedural = closed == "loop";
            }
            cursor.skip_past(";");
        }
        "for" if Vhdl.same(cursor.peek(2), "in") => {
            counters.push(Some(cursor.peek(1)));
            cursor.skip_past("in");
            let rounds = cursor.bare_select()?;
            cursor.note(start, Kind::Rounds(rounds));
        }
        "if" | "elsif" | "case" | "with" | "while" => {
            cursor.take();
            let test = cursor.expression()?;
            if cursor.is("generate") {
                counters.push(counters.last().copied().flatten());
            }
            cursor.note(start, Kind::Condition(test));
        }
        "when" => {
            cursor.take();
            let label = cursor.operand()?;
            cursor.note(start, Kind::Condition(label));
        }
        _ if cursor.is_name(0) && matches!(cursor.peek(1), ":" | ",") => labelled(cursor)?,
        _ if cursor.is_name(0) => assignment(cursor)?,
        _ => {}
    }
    Some(())
}

fn assignment(cursor: &mut Cursor) -> Option<()> {
    let (start, first) = (cursor.start(), cursor.at);
    cursor.operand()?;
    cursor.eat("<=").or_else(|| cursor.eat(":="))?;
    // A selected assignment has several values, each of which counts as a statement with the same target.
    loop {
        let value = cursor.expression()?;
        cursor.eat(";");
        let resume = std::mem::replace(&mut cursor.at, first);
        let target = cursor.operand();
        cursor.at = resume;
        cursor.note(start, Kind::Assignment { target: target?, value });
        cursor.eat(",")?;
    }
}

/// What starts with names and a colon: a declaration, an instance, or a statement with a label.
fn labelled(cursor: &mut Cursor) -> Option<()> {
    let start = cursor.start();
    let mut names = vec![cursor.take()];
    while cursor.eat(",").is_some() {
        names.push(cursor.take());
    }
    cursor.eat(":")?;
    while ["in", "out", "inout", "buffer", "entity", "component"].iter().any(|word| cursor.is(word)) {
        cursor.take();
    }
    while cursor.peek(1) == "." {
        cursor.take();
        cursor.take();
    }
    let is_object = cursor.objects.as_ref()?.contains(&cursor.peek(0).to_lowercase());
    if !cursor.is_name(0) || matches!(cursor.peek(1), "<=" | ":=") && is_object {
        return None;
    }
    let kind = cursor.take();
    let bounds = cursor.select();
    if cursor.is("generic") || cursor.is("port") {
        return instance(cursor, start, kind);
    }
    if cursor.eat(":=").is_some() {
        let value = cursor.expression()?;
        cursor.note(value.range.start, Kind::Count(value));
    }
    cursor.note(start, Kind::Declaration(Declaration { bounds, names, is_variable: false }));
    Some(())
}

fn instance(cursor: &mut Cursor, start: usize, module: std::ops::Range<usize>) -> Option<()> {
    if cursor.eat("generic").is_some() {
        for value in map(cursor)?.into_iter().filter_map(|generic| generic.value) {
            cursor.note(value.range.start, Kind::Count(value));
        }
    }
    cursor.eat("port")?;
    let connections = map(cursor)?;
    cursor.eat(";");
    cursor.note(start, Kind::Instance(Instance { module, is_gate: false, connections, array_place: None }));
    Some(())
}

fn map(cursor: &mut Cursor) -> Option<Vec<Connection>> {
    cursor.eat("map")?;
    cursor.eat("(")?;
    let mut all = Vec::new();
    loop {
        let (start, first) = (cursor.start(), cursor.at);
        let port = cursor.operand().filter(|_| cursor.eat("=>").is_some());
        if port.is_none() {
            cursor.at = first;
        }
        let value_start = cursor.start();
        let value = if cursor.eat("open").is_some() { None } else { Some(cursor.expression()?) };
        all.push(Connection { range: start..cursor.end(), port, value, place: value_start..cursor.end() });
        if cursor.eat(",").is_none() {
            return cursor.eat(")").map(|_| all);
        }
    }
}
