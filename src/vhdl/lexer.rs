//! Text to tokens. What is no token becomes a bad one, which matters only in a unit that is used.

use foldhash::HashSet;
use logos::Logos;

use super::ast::Key;
use super::keywords::is_reserved;
use crate::diagnostic::{Result, Source, Span};
use crate::limits::Deadline;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f\x0b\x1a\u{a0}\u{feff}]+")]
pub(super) enum Kind {
    #[regex(r"[a-zA-Z\u{c0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{ff}][a-zA-Z0-9_\u{c0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{ff}]*")]
    Identifier,
    /// `\like this\`, in which case counts.
    #[regex(r"(\\[^\\\n]*\\)+")]
    Extended,
    #[regex(r"[0-9][0-9_]*(\.[0-9][0-9_]*)?([eE][+-]?[0-9]+)?")]
    #[regex(r"[0-9]+#[0-9a-fA-F_]+#([eE]\+?[0-9]+)?")]
    Number,
    #[regex(r#"("[^"\n]*")+"#)]
    Text,
    #[regex(r#"[0-9]*([uUsS]?[bBoOxX]|[dD])"[^"\n]*""#)]
    BitString,
    /// A delimiter, or a reserved word.
    #[regex(r"[&'()*+,\-./:;<=>|\[\]?]|=>|\*\*|:=|/=|>=|<=|<>|\?\?|\?=|\?/=|\?<|\?<=|\?>|\?>=")]
    Fixed,
    #[token("--", |lexer| skip_past(lexer, "\n"))]
    #[token("/*", |lexer| skip_past(lexer, "*/"))]
    Comment,
    Character,
    Bad,
    End,
}

/// The last line needs no end, but a block comment does.
fn skip_past(lexer: &mut logos::Lexer<Kind>, end: &str) -> bool {
    let found = lexer.remainder().find(end);
    lexer.bump(found.map_or(lexer.remainder().len(), |at| at + end.len()));
    found.is_some() || end == "\n"
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// In lower case, if it is a word.
    pub text: Key,
    pub span: Span,
}

impl Token {
    pub fn is(&self, fixed: &str) -> bool {
        self.kind == Kind::Fixed && *self.text == *fixed
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Identifier | Kind::Extended)
    }
}

/// The length of a character and its closing quote at the start of `rest`.
fn character_length(rest: &str) -> Option<usize> {
    let mut characters = rest.chars();
    let character = characters.next().filter(|&character| character != '\n')?;
    (characters.next() == Some('\'')).then(|| character.len_utf8() + 1)
}

/// The last token is always [`Kind::End`].
pub(super) fn tokens(source: &Source) -> Result<Vec<Token>> {
    let mut lexer = Kind::lexer(&source.text);
    let mut spellings: HashSet<Key> = HashSet::default();
    let mut tokens: Vec<Token> = Vec::new();
    let mut text = String::new();
    while let Some(kind) = lexer.next() {
        let mut kind = kind.unwrap_or(Kind::Bad);
        if kind == Kind::Comment {
            continue;
        }
        // After a name a quote starts an attribute, or a qualified value such as `bit'('1')`.
        if lexer.slice() == "'"
            && !tokens.last().is_some_and(Token::is_name)
            && let Some(length) = character_length(lexer.remainder())
        {
            lexer.bump(length);
            kind = Kind::Character;
        }
        text.clear();
        if kind == Kind::Identifier {
            text.extend(lexer.slice().chars().flat_map(char::to_lowercase));
            kind = if is_reserved(&text) { Kind::Fixed } else { kind };
        } else {
            text.push_str(lexer.slice());
        }
        let spelling = spellings.get(&text[..]).cloned().unwrap_or_else(|| Key::from(&text[..]));
        spellings.insert(spelling.clone());
        tokens.push(Token { kind, text: spelling, span: source.span(lexer.span()) });
        if tokens.len().is_multiple_of(1 << 12) {
            Deadline::current().check()?;
        }
    }
    let end = source.text.trim_end().len();
    tokens.push(Token { kind: Kind::End, text: "".into(), span: source.span(end..end) });
    Ok(tokens)
}
