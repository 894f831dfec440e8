//! Verilog and SystemVerilog.

use super::super::cursor::Cursor;
use super::super::outline::{Connection, Declaration, Expr, Form, Instance, Kind};
use super::super::tokens::word_length;
use super::{Confusions, Dialect, Join, digits_length, is_among};

const DECLARING: &str = "input output inout wire reg logic bit tri signed unsigned var automatic";
const COUNTING: &str = "parameter localparam integer int genvar";
const GATES: &str = "and or xor nand nor xnor not buf";
const PROCEDURES: &str = "always always_comb always_ff always_latch initial function task";
const OTHERS: &str = "module endmodule assign begin end if else case casez casex endcase default for while repeat \
    generate endgenerate endfunction endtask return posedge negedge unique priority specify endspecify defparam";

pub(super) struct Verilog;

impl Dialect for Verilog {
    fn read(&self, cursor: &mut Cursor) {
        let mut reader = Reader { cursor, blocks: Vec::new(), counter: None };
        while !reader.cursor.is_at_end() {
            let before = reader.cursor.at;
            reader.step();
            if reader.cursor.at == before {
                reader.cursor.take();
            }
        }
    }

    fn skips_line(&self, rest: &str) -> bool {
        ["//", "`define", "`include", "`timescale", "`default_nettype"].iter().any(|mark| rest.starts_with(mark))
    }

    fn literal_length(&self, rest: &str) -> Option<usize> {
        let size = digits_length(rest);
        let length = rest[size..].strip_prefix('\'').map_or(size, |based| size + 1 + word_length(based));
        (length > 0).then_some(length)
    }

    fn name_length(&self, rest: &str) -> usize {
        match rest.as_bytes()[0] {
            b'\\' => rest.find(char::is_whitespace).unwrap_or(rest.len()),
            b'`' => 1 + word_length(&rest[1..]),
            _ => word_length(rest),
        }
    }

    fn is_keyword(&self, word: &str) -> bool {
        [DECLARING, COUNTING, GATES, PROCEDURES, OTHERS].iter().any(|words| is_among(word, words))
    }

    fn precedence(&self, operator: &str) -> Option<u8> {
        Some(match operator {
            "?" | ":" => 0,
            "||" => 1,
            "&&" => 2,
            "|" => 3,
            "^" | "~^" | "^~" => 4,
            "&" => 5,
            "==" | "!=" | "===" | "!==" => 6,
            "<" | "<=" | ">" | ">=" => 7,
            "<<" | ">>" | "<<<" | ">>>" => 8,
            "+" | "-" => 9,
            "*" | "/" | "%" => 10,
            "**" => 11,
            _ => return None,
        })
    }

    fn is_prefix(&self, operator: &str) -> bool {
        is_among(operator, "~ ! - + & | ^ ~& ~| ~^")
    }

    fn operator_confusions(&self) -> Confusions {
        &[
            ("&", "| ^ +"),
            ("|", "^ & +"),
            ("^", "| & ~^ +"),
            ("~^", "^ & |"),
            ("^~", "^ & |"),
            ("&&", "& || ^"),
            ("||", "| && ^"),
            ("+", "- | ^ &"),
            ("-", "+ ^"),
            ("*", "& +"),
            ("==", "!= >= <="),
            ("!=", "== >"),
            ("===", "!=="),
            ("!==", "==="),
            ("<", "<= > >="),
            ("<=", "< >= >"),
            (">", ">= < <="),
            (">=", "> <= <"),
            ("<<", ">>"),
            (">>", "<< >>>"),
            (">>>", ">> <<"),
        ]
    }

    fn prefix_confusions(&self) -> Confusions {
        &[("!", "~"), ("~", "- !"), ("-", "~"), ("&", "| ^ ~&"), ("|", "& ~| ^"), ("^", "| &"), ("~|", "| ~&")]
    }

    fn gate_confusions(&self) -> Confusions {
        &[
            ("and", "or xor nand nor xnor"),
            ("or", "xor and nor nand xnor"),
            ("xor", "or and xnor nand nor"),
            ("nand", "and nor or xor xnor"),
            ("nor", "or nand xor xnor and"),
            ("xnor", "xor nor or and nand"),
            ("not", "buf"),
            ("buf", "not"),
        ]
    }

    fn operator(&self, join: Join) -> Option<&'static str> {
        Some(match join {
            Join::And => "&",
            Join::Or => "|",
            Join::Xor => "^",
            Join::Add => "+",
            Join::Subtract => "-",
        })
    }

    fn inverted(&self, operand: &str) -> Option<String> {
        Some(format!("~{operand}"))
    }

    fn constant(&self, bit: bool, width: usize) -> String {
        format!("{width}'b{}", if bit { "1".repeat(width) } else { "0".into() })
    }

    fn replicated(&self, operand: &str, count: &str) -> Option<String> {
        Some(format!("{{{count}{{{operand}}}}}"))
    }

    fn concatenated(&self, parts: &[&str]) -> Option<String> {
        Some(format!("{{{}}}", parts.join(", ")))
    }

    fn reversed(&self, separator: &str) -> Option<&'static str> {
        (separator == ":").then_some(":")
    }

    fn range(&self, high: i64, low: i64) -> String {
        format!("[{high}:{low}]")
    }

    fn assignment(&self, target: &str, value: &str, is_procedural: bool) -> Option<String> {
        Some(format!("{}{target} = {value};", if is_procedural { "" } else { "assign " }))
    }

    fn connection(&self, port: &str, value: &str) -> String {
        format!(".{port}({value})")
    }

    fn open(&self) -> &'static str {
        ""
    }

    fn declaration(&self, name: &str, width: usize) -> Option<String> {
        Some(format!("wire [{}:0] {name};", width - 1))
    }
}

/// A `begin` or a `case` that has not ended.
struct Block<'a> {
    is_procedural: bool,
    counter: Option<&'a str>,
}

struct Reader<'c, 'a> {
    cursor: &'c mut Cursor<'a>,
    blocks: Vec<Block<'a>>,
    /// That of a loop whose body has not begun.
    counter: Option<&'a str>,
}

impl<'a> Reader<'_, 'a> {
    fn step(&mut self) -> Option<()> {
        let cursor = &mut *self.cursor;
        let start = cursor.start();
        match cursor.peek(0) {
            "module" => {
                cursor.begin_unit(cursor.peek(1));
                cursor.take();
                cursor.take();
                note_ports(cursor);
                cursor.eat("#");
                cursor.is_procedural = false;
                self.blocks.clear();
            }
            "endmodule" => {
                cursor.is_procedural = false;
                cursor.note_slot(None);
            }
            "specify" => cursor.skip_past("endspecify"),
            "#" | "@" => {
                cursor.take();
                cursor.skip();
            }
            "begin" => {
                cursor.take();
                if cursor.eat(":").is_some() {
                    cursor.take();
                }
                let counter = self.counter.take().or(self.blocks.last().and_then(|outer| outer.counter));
                self.blocks.push(Block { is_procedural: cursor.is_procedural, counter });
            }
            "end" => {
                let block = self.blocks.pop()?;
                cursor.is_procedural = block.is_procedural;
                cursor.note_slot(block.counter);
            }
            "for" => self.for_head()?,
            "if" | "case" | "casez" | "casex" | "while" => {
                cursor.take();
                cursor.eat("(")?;
                let test = cursor.expression()?;
                cursor.eat(")")?;
                cursor.note(start, Kind::Condition(test));
            }
            "assign" | "generate" | "endfunction" | "endtask" => {
                cursor.is_procedural = false;
                cursor.take();
                if cursor.eat("#").is_some() {
                    cursor.skip();
                }
                self.assignment(start)?;
            }
            word if is_among(word, PROCEDURES) => cursor.is_procedural = true,
            word if is_among(word, DECLARING) || is_among(word, COUNTING) => self.declaration()?,
            word if is_among(word, GATES) => self.instances(true)?,
            next if cursor.is_name(0) && !next.starts_with('`') && (cursor.is_name(1) || cursor.peek(1) == "#") => {
                self.instances(false)?;
            }
            "(" => {}
            _ => self.assignment(start)?,
        }
        Some(())
    }

    fn for_head(&mut self) -> Option<()> {
        let cursor = &mut *self.cursor;
        cursor.take();
        cursor.eat("(")?;
        if !cursor.is_name(0) {
            cursor.take();
        }
        self.counter = Some(cursor.peek(0));
        cursor.take();
        for before in ["=", ";"] {
            cursor.eat(before)?;
            let count = cursor.expression()?;
            cursor.note(count.range.start, Kind::Count(count));
        }
        cursor.eat(";")?;
        cursor.take();
        if cursor.eat("=").is_some() {
            let count = cursor.expression()?;
            cursor.note(count.range.start, Kind::Count(count));
        }
        cursor.skip_past(")");
        Some(())
    }

    /// An assignment, or the label of a `case`.
    fn assignment(&mut self, start: usize) -> Option<()> {
        let cursor = &mut *self.cursor;
        let target = cursor.operand()?;
        if cursor.is(":") && matches!(target.form, Form::Literal) {
            cursor.note(start, Kind::Condition(target));
            return Some(());
        }
        cursor.eat("=").or_else(|| cursor.eat("<="))?;
        if cursor.eat("#").is_some() {
            cursor.skip();
        }
        let value = cursor.expression()?;
        cursor.eat(";");
        cursor.note(start, Kind::Assignment { target, value });
        self.counter = None;
        Some(())
    }

    fn declaration(&mut self) -> Option<()> {
        let cursor = &mut *self.cursor;
        let start = cursor.start();
        let (mut is_count, mut is_variable) = (false, false);
        while is_among(cursor.peek(0), DECLARING) || is_among(cursor.peek(0), COUNTING) {
            is_count |= is_among(cursor.peek(0), COUNTING);
            is_variable |= cursor.is("reg");
            cursor.take();
        }
        let bounds = cursor.select();
        let mut names = Vec::new();
        while cursor.is_name(0) {
            let name = cursor.take();
            names.push(name.clone());
            while cursor.is("[") {
                cursor.skip();
            }
            if cursor.eat("=").is_some() {
                let value = cursor.expression()?;
                let target = Expr { range: name.clone(), form: Form::Name { name: name.clone(), selects: Vec::new() } };
                cursor.note(name.start, if is_count { Kind::Count(value) } else { Kind::Assignment { target, value } });
            }
            if cursor.eat(",").is_none() {
                break;
            }
        }
        cursor.eat(";");
        if !is_count {
            cursor.note(start, Kind::Declaration(Declaration { bounds, names, is_variable }));
        }
        Some(())
    }

    fn instances(&mut self, is_gate: bool) -> Option<()> {
        let cursor = &mut *self.cursor;
        cursor.is_procedural = false;
        self.counter = None;
        let module = cursor.take();
        let mut start = module.start;
        if cursor.eat("#").is_some() {
            if is_gate || !cursor.is("(") {
                cursor.skip();
            } else {
                for value in connections(cursor)?.into_iter().filter_map(|parameter| parameter.value) {
                    cursor.note(value.range.start, Kind::Count(value));
                }
            }
        }
        loop {
            let mut array_place = cursor.is_name(0).then(|| cursor.take().end);
            if let Some(array) = cursor.select() {
                array_place = None;
                cursor.note(array.range.start, Kind::Rounds(array));
            }
            let connections = connections(cursor)?;
            cursor.eat(";");
            cursor.note(start, Kind::Instance(Instance { module: module.clone(), is_gate, connections, array_place }));
            cursor.eat(",")?;
            start = cursor.start();
        }
    }
}

fn connections(cursor: &mut Cursor) -> Option<Vec<Connection>> {
    cursor.eat("(")?;
    let mut all = Vec::new();
    loop {
        let start = cursor.start();
        let mut port = None;
        if cursor.eat(".").is_some() {
            let name = cursor.take();
            port = Some(Expr { range: name.clone(), form: Form::Name { name, selects: Vec::new() } });
            cursor.eat("(")?;
        }
        let value = if cursor.is(",") || cursor.is(")") { None } else { Some(cursor.expression()?) };
        let place = value.as_ref().map_or(cursor.start()..cursor.start(), |value| value.range.clone());
        if port.is_some() {
            cursor.eat(")")?;
        }
        all.push(Connection { range: start..cursor.end().max(start), port, value, place });
        if cursor.eat(",").is_none() {
            return cursor.eat(")").map(|_| all);
        }
    }
}

/// Notes the names in a module's heading, without passing it.
fn note_ports(cursor: &mut Cursor) {
    let heading = (0..).take_while(|&ahead| !matches!(cursor.peek(ahead), ";" | ""));
    let names = heading.filter(|&ahead| cursor.is_name(ahead)).map(|ahead| cursor.peek(ahead).to_owned()).collect();
    if let Some(unit) = cursor.units.last_mut() {
        unit.ports = names;
    }
}
