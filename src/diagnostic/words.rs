//! Phrases that messages are made of.

use std::fmt::Display;

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(number: impl Display) -> String {
    let text = number.to_string();
    let mut out = String::new();
    for (at, digit) in text.char_indices() {
        if at > 0 && (text.len() - at).is_multiple_of(3) && !out.ends_with('-') {
            out.push(',');
        }
        out.push(digit);
    }
    out
}

/// `1 gate`, `2 gates`.
pub(crate) fn count(number: impl Display, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// Names in backticks with commas between; a long list is cut and says how many more there are.
pub(crate) fn list<T: Display>(names: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 16;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| format!("`{name}`")).collect();
    match names.count() {
        _ if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), grouped(more)),
    }
}

/// A user's text, cut to a length that fits in a message.
pub(crate) fn clip(text: &str) -> String {
    match text.char_indices().nth(72) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}

/// A path without its folders.
pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or(path)
}

/// A name without case, brackets and underscores: `c0`, `C_0` and `c[0]` have the same skeleton.
pub(crate) fn skeleton(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, '[' | ']' | '_' | ' ')).flat_map(char::to_lowercase).collect()
}

/// How far `candidate` is from `name`, if it is near enough to be a slip.
pub(crate) fn slip_distance(name: &str, candidate: &str) -> Option<usize> {
    if name == candidate || name.len() > 64 || name.len().abs_diff(candidate.len()) > 4 {
        return None;
    }
    let (name, candidate) = (skeleton(name), skeleton(candidate));
    // `c3` and `c4` are neighbours in a series, not slips for each other.
    let numeric = |c: char| c.is_ascii_digit();
    if name != candidate && name.replace(numeric, "") == candidate.replace(numeric, "") {
        return None;
    }
    let distance = strsim::damerau_levenshtein(&name, &candidate);
    (distance <= name.len().max(candidate.len()) / 3).then_some(distance)
}

pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let near = candidates.into_iter().filter_map(|candidate| Some((slip_distance(name, candidate)?, candidate)));
    near.min().map(|(_, candidate)| candidate)
}
