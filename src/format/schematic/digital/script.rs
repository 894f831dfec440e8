//! The language of Digital's test cases: rows of values, with loops, variables and C's operators on 64 bits.

use logos::Logos;

use super::formula::{Binary, Formula, Step, Unary};
use crate::diagnostic::words;
use crate::limits;

pub(super) struct Fault {
    /// Counted from 0.
    pub line: usize,
    pub message: String,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t]+")]
enum Lexeme {
    #[regex(r"[0-9][0-9A-Za-z]*")]
    Number,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex(r"<<|>>|<=|>=|!=|[-+*/%&|^~!<>=(),;]")]
    Mark,
}

#[derive(Clone, Copy)]
struct Token<'a> {
    line: usize,
    /// `\n` at the end of a line, and empty at the end of the script.
    text: &'a str,
}

pub(super) enum Cell<'a> {
    Value(Formula<'a>),
    /// `count` columns, the high bit first.
    Bits {
        count: Formula<'a>,
        value: Formula<'a>,
    },
    Any,
}

pub(super) enum Action<'a> {
    Row(Vec<Cell<'a>>),
    Let { name: &'a str, value: Formula<'a> },
    Loop { counter: &'a str, rounds: Formula<'a>, body: Vec<Statement<'a>> },
    While { condition: Formula<'a>, body: Vec<Statement<'a>> },
    ResetRandom,
}

pub(super) struct Statement<'a> {
    pub line: usize,
    pub action: Action<'a>,
}

pub(super) struct Script<'a> {
    pub header_line: usize,
    pub columns: Vec<&'a str>,
    pub body: Vec<Statement<'a>>,
}

struct Parser<'a> {
    /// In reverse.
    tokens: Vec<Token<'a>>,
    line: usize,
    depth: usize,
}

pub(super) fn parse(text: &str) -> Result<Script<'_>, Fault> {
    let uncommented = text.lines().map(|line| line.split('#').next().unwrap_or_default());
    let mut lines = uncommented.enumerate().filter(|(_, line)| !line.trim().is_empty());
    let Some((header_line, header)) = lines.next() else {
        return Err(Fault { line: 0, message: "the test case is empty".into() });
    };
    let mut tokens = Vec::new();
    for (line, text) in lines {
        tokens.extend(Lexeme::lexer(text).spanned().map(|(_, range)| Token { line, text: &text[range] }));
        tokens.push(Token { line, text: "\n" });
    }
    tokens.reverse();
    let body = Parser { tokens, line: header_line, depth: 0 }.block(None)?;
    Ok(Script { header_line, columns: header.split_whitespace().collect(), body })
}

fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens.last().copied().unwrap_or(Token { line: self.line, text: "" })
    }

    fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.tokens.pop();
        self.line = token.line;
        token.text
    }

    fn fault(&self, message: impl Into<String>) -> Fault {
        Fault { line: self.line, message: message.into() }
    }

    fn unexpected(&self, found: &str, wanted: &str) -> Fault {
        let found =
            if found.trim().is_empty() { "the end of the line".into() } else { format!("`{}`", words::clip(found)) };
        self.fault(format!("expected {wanted}, but found {found}"))
    }

    fn expect(&mut self, wanted: &str) -> Result<(), Fault> {
        let found = self.take();
        if found == wanted { Ok(()) } else { Err(self.unexpected(found, &format!("`{wanted}`"))) }
    }

    fn name(&mut self) -> Result<&'a str, Fault> {
        let found = self.take();
        if is_name(found) { Ok(found) } else { Err(self.unexpected(found, "a variable's name")) }
    }

    /// An expression and the mark that ends it.
    fn formula(&mut self, end: &str) -> Result<Formula<'a>, Fault> {
        let mut formula = Vec::new();
        self.operators(0, &mut formula)?;
        self.expect(end)?;
        Ok(formula)
    }

    fn parenthesised(&mut self) -> Result<Formula<'a>, Fault> {
        self.expect("(")?;
        self.formula(")")
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        if self.depth == limits::NESTING {
            return Err(self.fault(format!("this is nested more than {} deep", limits::NESTING)));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    fn operators(&mut self, loosest: u8, formula: &mut Formula<'a>) -> Result<(), Fault> {
        self.nested(|parser| parser.operand(formula))?;
        while let Some(operator) = Binary::spelt(self.peek().text)
            && operator.binding() >= loosest
        {
            self.take();
            self.nested(|parser| parser.operators(operator.binding() + 1, formula))?;
            formula.push(Step::Binary(operator));
        }
        Ok(())
    }

    fn operand(&mut self, formula: &mut Formula<'a>) -> Result<(), Fault> {
        let token = self.take();
        if let Some(operator) = Unary::spelt(token) {
            self.nested(|parser| parser.operand(formula))?;
            formula.push(Step::Unary(operator));
        } else if token == "(" {
            formula.extend(self.formula(")")?);
        } else if !is_name(token) {
            formula.push(Step::Number(self.number(token)?));
        } else if self.peek().text == "(" {
            self.call(token, formula)?;
        } else {
            formula.push(Step::Variable(token));
        }
        Ok(())
    }

    fn call(&mut self, function: &str, formula: &mut Formula<'a>) -> Result<(), Fault> {
        self.expect("(")?;
        match function {
            "ite" => {
                formula.extend(self.formula(",")?);
                let then = self.formula(",")?;
                let otherwise = self.formula(")")?;
                formula.push(Step::Choose { then, otherwise });
            }
            "signExt" => {
                formula.extend(self.formula(",")?);
                formula.extend(self.formula(")")?);
                formula.push(Step::SignExtend);
            }
            "random" => {
                formula.extend(self.formula(")")?);
                formula.push(Step::Random);
            }
            _ => return Err(self.unexpected(function, "`ite`, `signExt` or `random` before `(`")),
        }
        Ok(())
    }

    /// Leading zeros mean octal, unless `x` or `b` follows them.
    fn number(&self, token: &str) -> Result<i64, Fault> {
        let rest = token.trim_start_matches('0');
        let (digits, radix) = match rest.as_bytes() {
            _ if rest.len() == token.len() => (token, 10),
            [b'x' | b'X', ..] => (&rest[1..], 16),
            [b'b' | b'B', ..] => (&rest[1..], 2),
            _ => (token, 8),
        };
        let wanted = if radix == 8 { "an octal number after the leading zero" } else { "a number" };
        u64::from_str_radix(digits, radix).map(u64::cast_signed).map_err(|_| self.unexpected(token, wanted))
    }

    /// Statements up to `end` and this keyword, or to the end of the text.
    fn block(&mut self, keyword: Option<&str>) -> Result<Vec<Statement<'a>>, Fault> {
        let mut block = Vec::new();
        loop {
            let Token { line, text } = self.peek();
            match (text, keyword) {
                ("\n", _) => _ = self.take(),
                ("", None) => return Ok(block),
                ("end", Some(keyword)) => {
                    self.take();
                    self.expect(keyword)?;
                    return Ok(block);
                }
                ("" | "end", _) => {
                    return Err(Fault { line, message: "each `loop` and `while` needs its own `end`".into() });
                }
                _ => block.push(Statement { line, action: self.action()? }),
            }
        }
    }

    fn action(&mut self) -> Result<Action<'a>, Fault> {
        let Token { line, text: keyword } = self.peek();
        match keyword {
            "let" => {
                self.take();
                let name = self.name()?;
                self.expect("=")?;
                Ok(Action::Let { name, value: self.formula(";")? })
            }
            "loop" => {
                self.take();
                self.expect("(")?;
                let counter = self.name()?;
                self.expect(",")?;
                let rounds = self.formula(")")?;
                Ok(Action::Loop { counter, rounds, body: self.nested(|parser| parser.block(Some("loop")))? })
            }
            "repeat" => {
                self.take();
                let rounds = self.parenthesised()?;
                Ok(Action::Loop { counter: "n", rounds, body: vec![Statement { line, action: self.row()? }] })
            }
            "while" => {
                self.take();
                let condition = self.parenthesised()?;
                Ok(Action::While { condition, body: self.nested(|parser| parser.block(Some("while")))? })
            }
            "resetRandom" => {
                self.take();
                self.expect(";")?;
                Ok(Action::ResetRandom)
            }
            "declare" | "init" | "memory" | "program" => {
                Err(Fault { line, message: format!("`{keyword}` is not supported") })
            }
            _ => self.row(),
        }
    }

    fn row(&mut self) -> Result<Action<'a>, Fault> {
        let mut cells = Vec::new();
        loop {
            let cell = match self.take() {
                "\n" => return Ok(Action::Row(cells)),
                "x" | "X" => Cell::Any,
                "c" | "C" | "z" | "Z" => return Err(self.fault("clocks and tri-states are not supported")),
                "(" => Cell::Value(self.formula(")")?),
                "bits" => {
                    self.expect("(")?;
                    Cell::Bits { count: self.formula(",")?, value: self.formula(")")? }
                }
                token => Cell::Value(vec![Step::Number(self.number(token)?)]),
            };
            cells.push(cell);
        }
    }
}
