//! A source as a list of words, numbers and marks.

use std::ops::Range;

use super::dialect::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Keyword,
    /// A number, or a literal in quotes.
    Literal,
    Mark,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
}

/// The longer of two that start alike stands first.
const MARKS: [&str; 30] = [
    "<<<", ">>>", "===", "!==", "**", "<<", ">>", "<=", ">=", "==", "!=", "/=", "&&", "||", "~&", "~|", "~^", "^~",
    "::", "+:", "-:", "++", "--", "+=", "-=", "|=", "&=", ":=", "=>", "..",
];

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$')
}

/// How many bytes at the start of `text` can belong to a name.
pub(super) fn word_length(text: &str) -> usize {
    text.bytes().take_while(|&byte| is_word_byte(byte)).count()
}

fn length_through(text: &str, from: usize, end: &str) -> usize {
    text[from..].find(end).map_or(text.len(), |at| from + at + end.len())
}

pub(super) fn split(text: &str, dialect: &dyn Dialect) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let (kind, length) = if first.is_whitespace() {
            (None, first.len_utf8())
        } else if dialect.skips_line(rest) {
            (None, length_through(rest, 0, "\n"))
        } else if rest.starts_with("/*") {
            (None, length_through(rest, 2, "*/"))
        } else if first == '"' {
            (Some(Kind::Literal), length_through(rest, 1, "\""))
        } else if let Some(length) = dialect.literal_length(rest) {
            (Some(Kind::Literal), length)
        } else if let length @ 1.. = dialect.name_length(rest) {
            (Some(if dialect.is_keyword(&rest[..length]) { Kind::Keyword } else { Kind::Name }), length)
        } else {
            let mark = MARKS.iter().find(|mark| rest.starts_with(**mark));
            (Some(Kind::Mark), mark.map_or(first.len_utf8(), |mark| mark.len()))
        };
        if let Some(kind) = kind {
            tokens.push(Token { kind, range: at..at + length });
        }
        at += length;
    }
    tokens
}
