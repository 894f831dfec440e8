//! From text to tokens.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::{FoldHasher, RandomState};
use logos::{FilterResult, Lexer, Logos};
use string_interner::{DefaultBackend, DefaultSymbol, StringInterner, Symbol as _};

use super::keywords::KEYWORDS;
use crate::diagnostic::{Diagnostic, Result, Source, Span};

pub(super) type Symbol = DefaultSymbol;

/// Hashes words so that those which differ only in their last digit lie together in the table. Tools number the nets
/// of a large netlist and use them much in that order, so most look-ups then stay in the cache.
#[derive(Clone, Default)]
struct ByTens(RandomState);

struct TensHasher {
    rest: FoldHasher<'static>,
    digit: u64,
}

impl BuildHasher for ByTens {
    type Hasher = TensHasher;

    fn build_hasher(&self) -> TensHasher {
        TensHasher { rest: self.0.build_hasher(), digit: 0 }
    }
}

impl Hasher for TensHasher {
    #[inline(always)]
    fn write(&mut self, word: &[u8]) {
        let Some(at) = word.iter().rposition(u8::is_ascii_digit) else { return self.rest.write(word) };
        self.rest.write(&word[..at]);
        if at + 1 < word.len() {
            self.rest.write(&word[at + 1..]);
        }
        self.digit = (word[at] - b'0').into();
    }

    /// The low bits pick the place, and the high ones tell neighbours apart.
    #[inline]
    fn finish(&self) -> u64 {
        self.rest.finish().wrapping_add(self.digit) ^ self.digit << 57
    }
}

/// Every word seen so far, each once. The keywords come first.
#[derive(Clone)]
pub(super) struct Symbols {
    interner: StringInterner<DefaultBackend, ByTens>,
    keywords: Vec<&'static str>,
}

impl Symbols {
    pub fn new() -> Symbols {
        let keywords: Vec<&str> = KEYWORDS.split(' ').collect();
        Symbols { interner: keywords.iter().copied().collect(), keywords }
    }

    pub fn has(&self, text: &str) -> bool {
        self.interner.get(text).is_some()
    }

    pub fn intern(&mut self, text: &str) -> Symbol {
        self.interner.get_or_intern(text)
    }
}

impl std::ops::Index<Symbol> for Symbols {
    type Output = str;
    fn index(&self, symbol: Symbol) -> &str {
        self.interner.resolve(symbol).unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A keyword or punctuation.
    Fixed(&'static str),
    Name(Symbol),
    /// `$clog2`.
    System(Symbol),
    /// `` `define ``, without its backtick.
    Directive(Symbol),
    /// Decimal digits.
    Digits(Symbol),
    /// `'hFF` or `'1`, without a size.
    Based(Symbol),
    Real(Symbol),
    /// A string, without its quotes.
    Text(Symbol),
    /// A character that Verilog has no use for.
    Stray(char),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

fn skip_to(lexer: &mut Lexer<Raw>, end: &str) -> FilterResult<(), ()> {
    let Some(at) = lexer.remainder().find(end) else { return FilterResult::Error(()) };
    lexer.bump(at + end.len());
    FilterResult::Skip
}

fn skip_line(lexer: &mut Lexer<Raw>) -> logos::Skip {
    lexer.bump(lexer.remainder().find('\n').unwrap_or(lexer.remainder().len()));
    logos::Skip
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\n\f\v]+")]
enum Raw {
    #[token("//", skip_line)]
    #[token("/*", |lexer| skip_to(lexer, "*/"))]
    Comment,
    /// `(*)` is a sensitivity list; any other `(*` opens an attribute, which says nothing about the logic.
    #[token("(*", |lexer| if lexer.remainder().trim_start().starts_with(')') { FilterResult::Emit(()) } else { skip_to(lexer, "*)") })]
    Star,
    #[regex(r"[A-Za-z_][A-Za-z0-9_$]*")]
    Word,
    #[regex(r"\\[^ \t\n\f\v]+")]
    Escaped,
    #[regex(r"\$[A-Za-z0-9_$]+")]
    System,
    #[regex(r"`[A-Za-z_][A-Za-z0-9_$]*")]
    Directive,
    #[regex(r"[0-9][0-9_]*")]
    Digits,
    #[regex(r"'[sS]?[bodhBODH][ \t]*[0-9a-fA-FxXzZ?_]+|'[01xXzZ]")]
    Based,
    #[regex(r"[0-9][0-9_]*(\.[0-9][0-9_]*([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")]
    Real,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Text,
    #[regex(r"[-+*/%&|^~!<>=?:;,.()\[\]{}#@']")]
    Single,
    #[regex(r"<<<=|>>>=|==\?|!=\?|<<<|>>>|===|!==|<<=|>>=|\*\*|<<|>>|<=|>=|==|!=|&&|\|\||~&|~\||~\^|\^~|::|\+:|-:|\+\+|--|[-+*/%&|^]=")]
    #[token("``")]
    #[token("`\"")]
    #[token("`\\`\"")]
    Operator,
}

/// In a macro, these join two tokens, enclose a string that takes arguments, and put a quote in such a string.
pub(super) const PASTE: &str = "``";
pub(super) const QUOTE: &str = "`\"";
pub(super) const ESCAPED_QUOTE: &str = "`\\`\"";

const SINGLES: &str = "(),;[]-+*/%&|^~!<>=?:.{}#@'";
const OPERATORS: [&str; 39] = [
    "<<<",
    ">>>",
    "===",
    "!==",
    "<<=",
    ">>=",
    "**",
    "<<",
    ">>",
    "<=",
    ">=",
    "==",
    "!=",
    "&&",
    "||",
    "~&",
    "~|",
    "~^",
    "^~",
    "::",
    "+:",
    "-:",
    "++",
    "--",
    "-=",
    "+=",
    "*=",
    "/=",
    "&=",
    "|=",
    "^=",
    "%=",
    "<<<=",
    ">>>=",
    "==?",
    "!=?",
    PASTE,
    QUOTE,
    ESCAPED_QUOTE,
];

/// The text of each token, whatever is wrong with it.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    Raw::lexer(text).spanned().map(|(_, bytes)| &text[bytes])
}

/// The next token of `source` from `offset` and before `end`. It moves `offset` on.
#[inline(always)]
pub(super) fn next(source: &Source, offset: &mut usize, end: usize, symbols: &mut Symbols) -> Result<Token> {
    let mut lexer = Raw::lexer(&source.text[*offset..end]);
    let Some(raw) = lexer.next() else {
        *offset = end;
        return Ok(Token { kind: Kind::End, span: source.span(end..end) });
    };
    let text = lexer.slice();
    let span = source.span_of(lexer.slice());
    *offset += lexer.span().end;
    match raw {
        Err(()) if text.starts_with("/*") => Err(Diagnostic::at(span, "this comment is never closed")),
        Err(()) if text.starts_with("(*") => Err(Diagnostic::at(span, "this attribute is never closed")),
        _ => Ok(Token { kind: kind(raw, text, symbols), span }),
    }
}

/// The tokens of a text that is in no file.
pub(super) fn kinds(text: &str, symbols: &mut Symbols) -> Vec<Kind> {
    Raw::lexer(text).spanned().map(|(raw, bytes)| kind(raw, &text[bytes], symbols)).collect()
}

#[inline(always)]
fn kind(raw: Result<Raw, ()>, text: &str, symbols: &mut Symbols) -> Kind {
    match raw {
        Ok(Raw::Word) => {
            let symbol = symbols.intern(text);
            symbols.keywords.get(symbol.to_usize()).map_or(Kind::Name(symbol), |keyword| Kind::Fixed(keyword))
        }
        Ok(Raw::Single) => {
            Kind::Fixed(SINGLES.bytes().position(|byte| byte == text.as_bytes()[0]).map_or("", |at| &SINGLES[at..=at]))
        }
        Ok(Raw::Operator) => Kind::Fixed(OPERATORS.into_iter().find(|&operator| operator == text).unwrap_or_default()),
        Ok(Raw::Star | Raw::Comment) => Kind::Fixed("(*"),
        Ok(Raw::Escaped) => Kind::Name(symbols.intern(&text[1..])),
        Ok(Raw::System) => Kind::System(symbols.intern(text)),
        Ok(Raw::Directive) => Kind::Directive(symbols.intern(&text[1..])),
        Ok(Raw::Digits) => Kind::Digits(symbols.intern(text)),
        Ok(Raw::Based) => Kind::Based(symbols.intern(text)),
        Ok(Raw::Real) => Kind::Real(symbols.intern(text)),
        Ok(Raw::Text) => Kind::Text(symbols.intern(&text[1..text.len() - 1])),
        Err(()) => Kind::Stray(text.chars().next().unwrap_or(' ')),
    }
}
