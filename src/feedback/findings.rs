//! The repair, or else where to look.

use std::ops::Range;

use super::Page;
use super::html::{self, aside, code, paragraph, prose, sentence};
use super::verdict::percent;
use crate::diagnostic::words;
use crate::verify::{Edit, Repair, Suspect};

const EDITS: usize = 8;
/// Of each side of an edit.
const LINES: usize = 12;
const SUSPECTS: usize = 5;
/// How much of a long line is shown before the change in it.
const CONTEXT: usize = 200;

/// The bytes of `line` that differ from `other`, widened to whole words.
fn changed(line: &str, other: &str) -> Range<usize> {
    let same = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(own, other)| own == other).map(|(own, _)| own.len_utf8()).sum()
    };
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut start = same(&mut line.chars().zip(other.chars()));
    if line[start..].starts_with(is_word) || other[start..].starts_with(is_word) {
        start = line[..start].trim_end_matches(is_word).len();
    }
    let mut kept = same(&mut line[start..].chars().rev().zip(other[start..].chars().rev()));
    if line[start..line.len() - kept].ends_with(is_word) || other[start..other.len() - kept].ends_with(is_word) {
        kept = line[line.len() - kept..].trim_start_matches(is_word).len();
    }
    start..line.len() - kept
}

/// One side of an edit. Where both sides have as many lines, what differs in each is marked.
fn side(class: &str, own: &str, other: &str, number: impl Fn(usize) -> String) -> String {
    let others: Vec<&str> = other.lines().collect();
    let is_paired = own.lines().count() == others.len();
    let mut rows = String::new();
    for (at, line) in own.lines().enumerate().take(LINES) {
        let marked = if is_paired { changed(line, others[at]) } else { 0..0 };
        let from = line.floor_char_boundary(marked.start.saturating_sub(CONTEXT));
        rows += &html::source_line(class, &number(at), &line[from..], marked.start - from..marked.end - from);
    }
    if own.lines().count() > LINES {
        rows += &html::source_line(class, "", "…", 0..0);
    }
    rows
}

fn edit(edit: &Edit) -> String {
    let Edit { file, line, before, after, .. } = edit;
    let now = side("before", before, after, |at| format!("{} −", line + at));
    let then = side("after", after, before, |_| "+".into());
    aside(html::place(file, *line)) + &html::listing(&(now + &then))
}

impl Page<'_> {
    /// The repair, unless it touches a file that is withheld.
    pub(super) fn shown_repair(&self) -> Option<&Repair> {
        let repair = self.failure()?.repair.as_ref()?;
        let is_withheld =
            self.withheld.has_any(&repair.file) || repair.edits.iter().any(|edit| self.withheld.has(&edit.file));
        (!is_withheld).then_some(repair)
    }

    pub(super) fn shown_suspects(&self) -> impl Iterator<Item = &Suspect> {
        let all = self.failure().into_iter().flat_map(|found| &found.suspects);
        all.filter(|suspect| !self.withheld.has_any(&suspect.file))
    }

    pub(super) fn repair_heading(&self) -> &'static str {
        if self.shown_repair().is_some() { "The repair" } else { "Where to look" }
    }

    pub fn repair(&self) -> String {
        let Some(found) = self.failure() else { return String::new() };
        let mut html = String::new();
        if !found.undriven.is_empty() {
            let nets = prose(&words::list(&found.undriven));
            html += &paragraph(format!("An output is x, which means unknown, because nothing drives {nets}."));
        }
        let Some(repair) = self.shown_repair() else { return html + &self.suspects() };
        html += &format!("<p class=\"advice\">{}</p>\n", sentence(&repair.description));
        if repair.edits.is_empty() {
            html += &self.quote(&repair.file, repair.line);
        }
        html.extend(repair.edits.iter().take(EDITS).map(edit));
        html += &html::more(repair.edits.len(), EDITS, "change");
        let changes = if repair.edits.len() > 1 { "these changes" } else { "this change" };
        html + &aside(format!("With {changes} the circuit is proved right."))
    }

    fn is_drawn(&self) -> bool {
        self.feedback.circuit.is_some_and(|circuit| circuit.plan.is_some())
    }

    /// A line of the circuit's source, if that is text.
    fn quote(&self, file: &Option<String>, line: Option<usize>) -> String {
        let Some((file, line)) = file.as_ref().zip(line).filter(|_| !self.is_drawn()) else { return String::new() };
        let source =
            self.feedback.circuit.and_then(|circuit| circuit.sources.files().find(|source| source.name == *file));
        let text = source.and_then(|source| source.text.lines().nth(line.checked_sub(1)?));
        let listing = text.map(|text| html::listing(&html::source_line("", &line.to_string(), text, 0..0)));
        aside(html::place(file, line)) + &listing.unwrap_or_default()
    }

    fn suspects(&self) -> String {
        let mut items = String::new();
        for (rank, suspect) in self.shown_suspects().take(SUSPECTS).enumerate() {
            let mut item = prose(&suspect.description);
            if !suspect.instance.is_empty() {
                item += &format!(", in {}", code(&suspect.instance));
            }
            if let Some((file, line)) = suspect.file.as_ref().zip(suspect.line).filter(|_| rank > 0 && !self.is_drawn())
            {
                item += &format!(" ({})", html::place(file, line));
            }
            item +=
                &format!(" <span class=\"aside\">could explain {} of the failures</span>", percent(suspect.explains));
            if rank == 0 {
                item += &self.quote(&suspect.file, suspect.line);
            }
            items += &format!("<li>{item}</li>\n");
        }
        if items.is_empty() {
            return items;
        }
        paragraph("No small change was found that makes it right. These are the likeliest places of the fault:")
            + &format!("<ol>\n{items}</ol>\n")
    }
}

#[cfg(test)]
mod tests {
    use super::changed;

    #[test]
    fn a_change_is_marked_as_whole_words() {
        let marked = |line: &'static str, other: &str| &line[changed(line, other)];
        assert_eq!(marked("or g1 (c, a, b);", "xor g1 (c, a, b);"), "or");
        assert_eq!(marked("xor g1 (c, a, b);", "or g1 (c, a, b);"), "xor");
        assert_eq!(marked("y = c10 & é;", "y = c20 & é;"), "c10");
        assert_eq!(marked("y = a && b;", "y = a & b;"), "&");
        assert_eq!(marked("y = a;", "y = ~a;"), "");
        assert_eq!(marked("same", "same"), "");
    }
}
