//! Keeping users' names as text in CSV, Markdown, XML, HTML, DOT or a shell, and getting them back.

use std::borrow::Cow;

const MARKUP: &str = "\\`*_[]<>|&~!$@:#";

/// With control characters made visible, so that none reaches a terminal.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    let visible = |c: char| if c.is_control() { c.escape_default().collect() } else { String::from(c) };
    if text.contains(char::is_control) { text.chars().map(visible).collect::<String>().into() } else { text.into() }
}

/// An apostrophe goes before whatever a spreadsheet would take for a formula. A number is none.
pub(crate) fn unformulaic(text: &str) -> Cow<'_, str> {
    let number = text
        .strip_prefix('-')
        .is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|b| b.is_ascii_digit() || b == b'.'));
    let formula = text.trim_start().starts_with(['=', '+', '-', '@', '\'']) && !number;
    if formula { format!("'{}", plain(text)).into() } else { plain(text) }
}

/// One line of CSV.
pub(crate) fn csv_line<T: AsRef<str>>(cells: impl IntoIterator<Item = T>) -> String {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    // Writing to memory cannot fail.
    _ = writer.write_record(cells.into_iter().map(|cell| unformulaic(cell.as_ref()).into_owned()));
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into()
}

pub(crate) fn markdown(text: &str) -> String {
    let chars: Vec<char> = plain(text).chars().collect();
    let mut out = String::new();
    for (at, &c) in chars.iter().enumerate() {
        let inside_word =
            at > 0 && chars[at - 1].is_alphanumeric() && chars.get(at + 1).is_some_and(|c| c.is_alphanumeric());
        if MARKUP.contains(c) && !(inside_word && matches!(c, '_' | ':')) {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

pub(crate) fn markdown_line<T: AsRef<str>>(cells: impl IntoIterator<Item = T>) -> String {
    cells.into_iter().map(|cell| format!("| {} ", markdown(cell.as_ref()))).collect::<String>() + "|\n"
}

/// Undoes [`markdown`], and drops emphasis and code marks around the whole cell.
pub(crate) fn from_markdown(cell: &str) -> String {
    let inner =
        |mark: &str| cell.strip_prefix(mark)?.strip_suffix(mark).filter(|inner| !inner.trim_matches('*').is_empty());
    let mut chars = ["**", "__", "`", "*"].into_iter().find_map(inner).unwrap_or(cell).chars().peekable();
    let mut out = String::new();
    while let Some(c) = chars.next() {
        out.push(if c == '\\' { chars.next_if(char::is_ascii_punctuation).unwrap_or(c) } else { c });
    }
    out
}

/// For the text and attributes of XML, SVG and HTML.
pub(crate) fn xml(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '&' | '<' | '>' | '"' | '\'' | '\n' => out += &format!("&#{};", c as u32),
            '\u{fffe}' | '\u{ffff}' => out.push('\u{fffd}'),
            _ if c.is_control() => out.extend(c.escape_default()),
            _ => out.push(c),
        }
    }
    out
}

/// A string of Graphviz's DOT, with its quotes.
pub(crate) fn dot(text: &str) -> String {
    format!("\"{}\"", plain(text).replace('&', "&amp;").replace('\\', "\\\\").replace('"', "\\\""))
}

/// One word of a POSIX shell.
pub(crate) fn shell(text: &str) -> String {
    if text.chars().all(|c| c.is_alphanumeric() || "_-./:=,+".contains(c)) {
        text.into()
    } else if text.contains(['$', '!', '`', '"', '\\']) {
        format!("'{}'", text.replace('\'', r"'\''"))
    } else {
        format!("\"{text}\"")
    }
}
