//! Defining macros, and putting their text in place of their uses.

use std::rc::Rc;

use super::super::lexer::{self, ESCAPED_QUOTE, Kind, PASTE, QUOTE, Symbol, Token};
use super::{Frame, Preprocessor};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;

/// Macros can multiply each other without end, so what they add up to is bounded.
const EXPANDED_TOKENS: usize = 20_000_000;

pub(super) struct Macro {
    parameters: Option<Vec<Parameter>>,
    body: Vec<Token>,
}

struct Parameter {
    name: Symbol,
    default: Option<Vec<Token>>,
}

/// A macro with what one use gives for each of its parameters.
struct Use<'m> {
    definition: &'m Macro,
    arguments: Vec<Vec<Token>>,
    span: Span,
}

impl Use<'_> {
    /// What stands in for `token`, if it is a parameter.
    fn argument(&self, token: Token) -> Option<&[Token]> {
        let parameters = self.definition.parameters.as_ref()?;
        let index = parameters.iter().position(|parameter| token.kind == Kind::Name(parameter.name))?;
        Some(&self.arguments[index])
    }
}

/// The tokens between the commas of a list in parentheses, from its `(` on. None if it is not one, or never closed.
fn list(mut next: impl FnMut() -> Result<Option<Token>>) -> Result<Option<Vec<Vec<Token>>>> {
    if next()?.is_none_or(|token| token.kind != Kind::Fixed("(")) {
        return Ok(None);
    }
    let mut entries = Vec::new();
    let mut entry = Vec::new();
    let mut depth = 0usize;
    while let Some(token) = next()? {
        match token.kind {
            Kind::Fixed(mark @ ("," | ")")) if depth == 0 => {
                entries.push(std::mem::take(&mut entry));
                if mark == ")" {
                    return Ok(Some(entries));
                }
                continue;
            }
            Kind::Fixed("(" | "(*" | "[" | "{") => depth += 1,
            Kind::Fixed(")" | "]" | "}") => depth = depth.saturating_sub(1),
            _ => {}
        }
        entry.push(token);
    }
    Ok(None)
}

/// `name` or `name = default`.
fn parameter(entry: &[Token]) -> Option<Parameter> {
    let (&Token { kind: Kind::Name(name), .. }, rest) = entry.split_first()? else { return None };
    match rest {
        [] => Some(Parameter { name, default: None }),
        [equals, default @ ..] if equals.kind == Kind::Fixed("=") => {
            Some(Parameter { name, default: Some(default.to_vec()) })
        }
        _ => None,
    }
}

impl Preprocessor<'_> {
    pub(super) fn define(&mut self, at: Span) -> Result<()> {
        let name = self.macro_name(at)?;
        let takes_arguments = match self.frames.last() {
            Some(Frame::File { source, offset }) => source.text[*offset..].starts_with('('),
            _ => false,
        };
        let mut tokens = self.rest_of_line(at)?.into_iter();
        let mut parameters = None;
        if takes_arguments {
            let malformed =
                || Diagnostic::at(at, "expected the macro's parameters: names with commas between, then `)`");
            let mut entries = list(|| Ok(tokens.next()))?.ok_or_else(malformed)?;
            entries.retain(|entry| !entry.is_empty());
            let all: Option<Vec<Parameter>> = entries.iter().map(|entry| parameter(entry)).collect();
            parameters = Some(all.ok_or_else(malformed)?);
        }
        self.macros.insert(name, Rc::new(Macro { parameters, body: tokens.collect() }));
        Ok(())
    }

    /// An argument that is empty or left off takes its default. With none, it may be empty but not left off.
    fn arguments(&mut self, parameters: &[Parameter], at: Span) -> Result<Vec<Vec<Token>>> {
        let takes = words::count(parameters.len(), "argument");
        let wrong = || Diagnostic::at(at, format!("this macro takes {takes} in parentheses"));
        let given = list(|| Ok(Some(self.raw()?).filter(|token| token.kind != Kind::End)))?.ok_or_else(wrong)?;
        if given.len() > parameters.len().max(1) {
            return Err(wrong());
        }
        let mut given = given.into_iter();
        let mut arguments = Vec::new();
        for Parameter { default, .. } in parameters {
            let defaulted = || default.iter().flatten().map(|token| Token { span: at, ..*token }).collect();
            arguments.push(match given.next() {
                Some(argument) if !argument.is_empty() => argument,
                None if default.is_none() => return Err(wrong()),
                _ => defaulted(),
            });
        }
        Ok(arguments)
    }

    pub(super) fn expand(&mut self, definition: &Macro, at: Span) -> Result<()> {
        let arguments = match &definition.parameters {
            Some(parameters) => self.arguments(parameters, at)?,
            None => Vec::new(),
        };
        let used = Use { definition, arguments, span: at };
        self.count_expanded(1, at)?;
        let makes_tokens = definition.body.iter().any(|token| matches!(token.kind, Kind::Fixed(PASTE | QUOTE)));
        let tokens = if makes_tokens { self.through_text(&used)? } else { self.token_by_token(&used)? };
        self.push(Frame::Expansion(tokens.into_iter()), "macros", at)
    }

    fn count_expanded(&mut self, tokens: usize, at: Span) -> Result<()> {
        self.expanded += tokens;
        if self.expanded <= EXPANDED_TOKENS {
            return Ok(());
        }
        let limit = words::grouped(EXPANDED_TOKENS);
        Err(Diagnostic::past_limit(at, format!("macros expand to more than {limit} tokens, which is the limit")))
    }

    /// Arguments keep their own places, so that a message can point at one.
    fn token_by_token(&mut self, used: &Use) -> Result<Vec<Token>> {
        let mut tokens = Vec::new();
        for &token in &used.definition.body {
            let own = [Token { span: used.span, ..token }];
            let replacement = used.argument(token).unwrap_or(&own);
            self.count_expanded(replacement.len(), used.span)?;
            tokens.extend(replacement);
        }
        Ok(tokens)
    }

    /// Pasting and quoting make new tokens, so the expansion is written out and read again.
    fn through_text(&mut self, used: &Use) -> Result<Vec<Token>> {
        let mut text = String::new();
        let mut is_quoted = false;
        let mut before: Option<Token> = None;
        for &token in &used.definition.body {
            let stays_joined = before.is_some_and(|before| {
                // The `'h` of `'h``digits` is two tokens until its digits arrive.
                let is_pasted = token.kind == Kind::Fixed(PASTE) || matches!(before.kind, Kind::Fixed(PASTE | "'"));
                token.span.follows(before.span) && (is_pasted || is_quoted)
            });
            if !stays_joined {
                text.push(' ');
            }
            match token.kind {
                Kind::Fixed(PASTE) => {}
                Kind::Fixed(ESCAPED_QUOTE) => text += "\\\"",
                Kind::Fixed(QUOTE) => {
                    text.push('"');
                    is_quoted = !is_quoted;
                }
                _ if let Some(argument) = used.argument(token) => self.spell_all(argument, &mut text, used.span, 0)?,
                _ if is_quoted => self.spell_all(&[token], &mut text, used.span, 0)?,
                kind => self.spell(kind, &mut text, used.span)?,
            }
            before = Some(token);
        }
        let kinds = lexer::kinds(&text, &mut self.symbols);
        Ok(kinds.into_iter().map(|kind| Token { kind, span: used.span }).collect())
    }

    /// Writes out `tokens`, with the text of any plain macro among them in place of its name.
    fn spell_all(&mut self, tokens: &[Token], text: &mut String, at: Span, depth: usize) -> Result<()> {
        for (index, token) in tokens.iter().enumerate() {
            if index > 0 && !token.span.follows(tokens[index - 1].span) {
                text.push(' ');
            }
            let definition =
                if let Kind::Directive(name) = token.kind { self.macros.get(&name).cloned() } else { None };
            match definition.filter(|definition| definition.parameters.is_none() && depth < limits::NESTING) {
                Some(definition) => {
                    self.count_expanded(1, at)?;
                    self.spell_all(&definition.body, text, at, depth + 1)?;
                }
                None => self.spell(token.kind, text, at)?,
            }
        }
        Ok(())
    }

    fn spell(&mut self, kind: Kind, text: &mut String, at: Span) -> Result<()> {
        let start = text.len();
        let symbols = &self.symbols;
        match kind {
            Kind::Fixed(PASTE) | Kind::End => {}
            Kind::Fixed(fixed) => *text += fixed,
            Kind::Name(name) if needs_escape(&symbols[name]) => *text += &format!("\\{} ", &symbols[name]),
            Kind::Directive(name) => *text += &format!("`{}", &symbols[name]),
            Kind::Text(content) => *text += &format!("\"{}\"", &symbols[content]),
            Kind::Name(word) | Kind::System(word) | Kind::Digits(word) | Kind::Based(word) | Kind::Real(word) => {
                *text += &symbols[word];
            }
            Kind::Stray(character) => text.push(character),
        }
        // Pasting can double a token's length at each level, so its bytes are what counts.
        self.count_expanded(1 + text.len() - start, at)
    }
}

fn needs_escape(name: &str) -> bool {
    let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '$'));
    !is_plain
}
