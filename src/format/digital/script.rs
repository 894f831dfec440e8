//! The language of Digital's test cases: rows of values, with loops, variables and C's operators on 64 bits.

use logos::Logos;

use crate::diagnostic::words;
use crate::limits;

/// What is wrong, and on which line, counted from 0.
pub(super) type Fault = (usize, String);

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t]+")]
enum Token {
    #[regex(r"[0-9][0-9A-Za-z]*")]
    Number,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex(r"<<|>>|<=|>=|!=|[-+*/%&|^~!<>=(),;\n]")]
    Mark,
}

/// An expression in postfix order.
pub(super) type Formula<'a> = Vec<Step<'a>>;

#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    Number(i64),
    Variable(&'a str),
    /// An operator or a function, and how many values it takes.
    Apply(&'a str, usize),
}

pub(super) enum Cell<'a> {
    Value(Formula<'a>),
    /// So many columns, the high bit first.
    Bits(usize, Formula<'a>),
    Any,
}

pub(super) enum Statement<'a> {
    Row(Vec<Cell<'a>>),
    Let(&'a str, Formula<'a>),
    Loop(&'a str, Formula<'a>, Block<'a>),
    While(Formula<'a>, Block<'a>),
    ResetRandom,
}

/// Statements, each with its line.
pub(super) type Block<'a> = Vec<(usize, Statement<'a>)>;

const LEVELS: [&[&str]; 8] =
    [&["|"], &["^"], &["&"], &["=", "!="], &["<", "<=", ">", ">="], &["<<", ">>"], &["+", "-"], &["*", "/", "%"]];

struct Parser<'a> {
    /// In reverse, each with its line.
    tokens: Vec<(usize, &'a str)>,
    line: usize,
    depth: usize,
}

/// The line of the header, its names, and the statements after it.
pub(super) fn parse(text: &str) -> Result<(usize, Vec<&str>, Block<'_>), Fault> {
    let mut lines = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or_default())
        .enumerate()
        .filter(|(_, line)| !line.trim().is_empty());
    let (line, header) = lines.next().ok_or((0, "the test case is empty".to_owned()))?;
    let split = |(line, text): (usize, _)| {
        Token::lexer(text).spanned().map(move |(_, range)| (line, &text[range])).chain([(line, "\n")])
    };
    let mut tokens: Vec<(usize, &str)> = lines.flat_map(split).collect();
    tokens.reverse();
    Ok((line, header.split_whitespace().collect(), Parser { tokens, line, depth: 0 }.block(None)?))
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a str {
        self.tokens.last().map_or("", |token| token.1)
    }

    fn take(&mut self) -> &'a str {
        let (line, token) = self.tokens.pop().unwrap_or((self.line, ""));
        self.line = line;
        token
    }

    fn unexpected(&self, found: &str, wanted: &str) -> Fault {
        let found =
            if found.trim().is_empty() { "the end of the line".into() } else { format!("`{}`", words::clip(found)) };
        (self.line, format!("expected {wanted}, but found {found}"))
    }

    fn expect(&mut self, wanted: &str) -> Result<(), Fault> {
        let found = self.take();
        if found == wanted { Ok(()) } else { Err(self.unexpected(found, &format!("`{wanted}`"))) }
    }

    /// An expression and the mark that ends it.
    fn formula(&mut self, end: &str) -> Result<Formula<'a>, Fault> {
        let mut formula = Vec::new();
        self.operators(0, &mut formula)?;
        self.expect(end).map(|()| formula)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, Fault>) -> Result<T, Fault> {
        self.depth += 1;
        let result = if self.depth > limits::NESTING {
            Err((self.line, format!("this is nested more than {} deep", limits::NESTING)))
        } else {
            parse(self)
        };
        self.depth -= 1;
        result
    }

    fn operators(&mut self, lowest: usize, formula: &mut Formula<'a>) -> Result<(), Fault> {
        self.nested(|parser| parser.operand(formula))?;
        while let Some(level) =
            LEVELS.iter().position(|level| level.contains(&self.peek())).filter(|&level| level >= lowest)
        {
            let operator = self.take();
            self.nested(|parser| parser.operators(level + 1, formula))?;
            formula.push(Step::Apply(operator, 2));
        }
        Ok(())
    }

    fn operand(&mut self, formula: &mut Formula<'a>) -> Result<(), Fault> {
        let token = self.take();
        let step = match token {
            "(" => return self.formula(")").map(|inner| formula.extend(inner)),
            "-" | "~" | "!" => self.nested(|parser| parser.operand(formula)).map(|()| Step::Apply(token, 1))?,
            "ite" | "signExt" | "random" => {
                let ends: &[&str] = if token == "ite" {
                    &[",", ",", ")"]
                } else if token == "signExt" {
                    &[",", ")"]
                } else {
                    &[")"]
                };
                self.expect("(")?;
                ends.iter().try_for_each(|end| self.formula(end).map(|argument| formula.extend(argument)))?;
                Step::Apply(token, ends.len())
            }
            _ if token.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') => Step::Variable(token),
            _ => Step::Number(self.number(token)?),
        };
        formula.push(step);
        Ok(())
    }

    /// A leading zero means octal.
    fn number(&self, token: &str) -> Result<i64, Fault> {
        let lower = token.to_lowercase();
        let prefixed = [("0x", 16), ("0b", 2), ("0", 8)]
            .into_iter()
            .find_map(|(prefix, radix)| Some((lower.strip_prefix(prefix)?, radix)));
        let (digits, radix) = prefixed.filter(|_| lower != "0").unwrap_or((&lower, 10));
        let wanted = if radix == 8 { "an octal number after the leading zero" } else { "a number" };
        u64::from_str_radix(digits, radix).map(|number| number as i64).map_err(|_| self.unexpected(token, wanted))
    }

    /// Statements up to `end` and this keyword, or to the end of the text.
    fn block(&mut self, keyword: Option<&str>) -> Result<Block<'a>, Fault> {
        let mut block = Vec::new();
        loop {
            let (line, token) = self.tokens.last().copied().unwrap_or((self.line, ""));
            if matches!(token, "\n" | "end" | "let" | "loop" | "repeat" | "while" | "resetRandom") {
                self.take();
            }
            block.push((
                line,
                match (token, keyword) {
                    ("\n", _) => continue,
                    ("", None) => return Ok(block),
                    ("end", Some(keyword)) => return self.expect(keyword).map(|()| block),
                    ("" | "end", _) => return Err((line, "each `loop` and `while` needs its own `end`".into())),
                    ("let", _) => Statement::Let(self.take(), self.expect("=").and_then(|()| self.formula(";"))?),
                    ("loop", _) => {
                        let name = self.expect("(").map(|()| self.take())?;
                        Statement::Loop(
                            name,
                            self.expect(",").and_then(|()| self.formula(")"))?,
                            self.nested(|parser| parser.block(Some("loop")))?,
                        )
                    }
                    ("repeat", _) => Statement::Loop(
                        "n",
                        self.expect("(").and_then(|()| self.formula(")"))?,
                        vec![(line, self.row()?)],
                    ),
                    ("while", _) => Statement::While(
                        self.expect("(").and_then(|()| self.formula(")"))?,
                        self.nested(|parser| parser.block(Some("while")))?,
                    ),
                    ("resetRandom", _) => self.expect(";").map(|()| Statement::ResetRandom)?,
                    ("declare" | "init" | "memory" | "program", _) => {
                        return Err((line, format!("`{token}` is not supported")));
                    }
                    _ => self.row()?,
                },
            ));
        }
    }

    fn row(&mut self) -> Result<Statement<'a>, Fault> {
        let mut cells = Vec::new();
        loop {
            cells.push(match self.take() {
                "\n" => return Ok(Statement::Row(cells)),
                "x" | "X" => Cell::Any,
                "c" | "C" | "z" | "Z" => return Err((self.line, "clocks and tri-states are not supported".into())),
                "(" => Cell::Value(self.formula(")")?),
                "bits" => match self.expect("(").and_then(|()| self.formula(","))?[..] {
                    [Step::Number(count @ 0..=64)] => Cell::Bits(count as usize, self.formula(")")?),
                    _ => return Err((self.line, "`bits` takes a number of bits up to 64".into())),
                },
                token => Cell::Value(vec![Step::Number(self.number(token)?)]),
            });
        }
    }
}
