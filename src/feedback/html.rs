//! Pieces of HTML. Whatever did not come from this folder goes through one of these.

use crate::diagnostic::words;
use crate::report::escape::xml;

/// Longer text is cut.
const CHARACTERS: usize = 600;

pub(crate) fn text(text: &str) -> String {
    let end = text.char_indices().nth(CHARACTERS).map_or(text.len(), |(end, _)| end);
    let rest = if end < text.len() { "…" } else { "" };
    xml(&text[..end].replace('\t', "    ")) + rest
}

pub(super) fn code(name: &str) -> String {
    format!("<code>{}</code>", text(name))
}

/// A message in which names stand between backticks.
pub(crate) fn prose(message: &str) -> String {
    let message = text(message);
    if !message.matches('`').count().is_multiple_of(2) {
        return message;
    }
    let part = |(at, part): (usize, &str)| if at % 2 == 1 { format!("<code>{part}</code>") } else { part.into() };
    message.split('`').enumerate().map(part).collect()
}

/// A message with a capital and a full stop.
pub(crate) fn sentence(message: &str) -> String {
    let mut message = message.to_owned();
    if let Some(first) = message.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    prose(&message) + if message.ends_with(['.', '?']) { "" } else { "." }
}

/// `html` is already escaped.
pub(crate) fn paragraph(html: impl AsRef<str>) -> String {
    format!("<p>{}</p>\n", html.as_ref())
}

/// The same, in small print.
pub(super) fn aside(html: impl AsRef<str>) -> String {
    format!("<p class=\"aside\">{}</p>\n", html.as_ref())
}

/// Says how many things were left out, if any were.
pub(super) fn more(all: usize, shown: usize, noun: &str) -> String {
    match all.saturating_sub(shown) {
        0 => String::new(),
        left => aside(format!("Not shown: {}.", words::count(left, &format!("more {noun}")))),
    }
}

/// A file's own name and a line. The folders are those of whoever ran the check.
pub(super) fn place(file: &str, line: usize) -> String {
    format!("{}, line {line}", code(words::file_name(file)))
}

/// A line of source with its number, and with the bytes `marked` standing out.
pub(super) fn source_line(class: &str, number: &str, line: &str, marked: std::ops::Range<usize>) -> String {
    let [before, inside, after] = [&line[..marked.start], &line[marked.clone()], &line[marked.end..]].map(text);
    let inside = if inside.is_empty() { inside } else { format!("<mark>{inside}</mark>") };
    format!("<tr class=\"{class}\"><th>{number}</th><td>{before}{inside}{after}</td></tr>\n")
}

pub(super) fn listing(lines: &str) -> String {
    format!("<table class=\"source\">\n{lines}</table>\n")
}
