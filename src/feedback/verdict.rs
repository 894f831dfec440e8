//! The verdict in words, what it rests on, and any error or warnings.

use super::Page;
use super::html::{self, aside, code, paragraph, prose, sentence};
use crate::diagnostic::{Diagnostic, words};
use crate::verify::{Symptoms, Verdict, Verification};

const NOTES: usize = 20;
const WARNINGS: usize = 8;
const SPECS: usize = 12;
const PLACES: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Standing {
    Right,
    Passed,
    BreaksRule,
    Wrong,
    Undecided,
    Unchecked,
    Unreadable,
}

impl Standing {
    pub fn headline(self) -> &'static str {
        match self {
            Standing::Right => "Proved right",
            Standing::Passed => "Passed the tests",
            Standing::BreaksRule => "Breaks a rule of the assignment",
            Standing::Wrong => "Not right yet",
            Standing::Undecided => "No verdict",
            Standing::Unchecked => "Could not be checked",
            Standing::Unreadable => "Could not be read",
        }
    }

    /// As `verify` calls it.
    pub fn class(self) -> &'static str {
        match self {
            Standing::Right | Standing::Passed => "proved",
            Standing::Wrong | Standing::BreaksRule => "refuted",
            Standing::Undecided => "unknown",
            Standing::Unchecked | Standing::Unreadable => "error",
        }
    }
}

/// A share in words that never round to none or all.
pub(super) fn percent(share: f64) -> String {
    match 100.0 * share {
        ..0.1 => "less than 0.1%".into(),
        percent @ ..10.0 => format!("{}%", format!("{percent:.1}").trim_end_matches(".0")),
        percent @ (..99.0 | 100.0..) => format!("{percent:.0}%"),
        _ => "more than 99%".into(),
    }
}

fn how_wrong(symptoms: &Symptoms) -> String {
    let share = percent(symptoms.share);
    let inputs = match symptoms.sampled {
        None if symptoms.share == 1.0 => "every input".into(),
        None => format!("{share} of all inputs"),
        Some(_) if symptoms.share == 0.0 => "some rare inputs".into(),
        Some(count) => format!("{share} of {}", words::count(count, "random input")),
    };
    let outputs = words::list(symptoms.outputs.iter().map(|output| &output.name));
    let mut html = match symptoms.outputs.len() {
        0 => format!("Your circuit is wrong on {inputs}."),
        _ => format!("Your circuit is wrong on {inputs}, at {}.", prose(&outputs)),
    };
    if let Some(pattern) = &symptoms.pattern {
        html += &format!(" {}", sentence(pattern));
    }
    html
}

fn what_it_means(found: &Verification) -> String {
    match (found.verdict, &found.symptoms) {
        (Verdict::Proved, _) => {
            let outputs = if found.unchecked.is_empty() { "Every output" } else { "Every output that was checked" };
            let inputs = if found.assumptions.is_empty() { "every input" } else { "every input that counts" };
            format!("{outputs} is right on {inputs}. This is a proof, not a sample.")
        }
        (Verdict::Refuted, Some(symptoms)) => how_wrong(symptoms),
        (Verdict::Refuted, None) => "Your circuit gives a wrong output on at least one input.".into(),
        (Verdict::Unknown, _) => {
            "Time or memory ran out before the circuit was shown to be right or wrong. It may be either.".into()
        }
    }
}

impl Page<'_> {
    pub fn standing(&self) -> Standing {
        if let Some(ruling) = &self.feedback.ruling {
            return ruling.standing;
        }
        match self.feedback.outcome.map(|found| found.verdict) {
            Ok(Verdict::Proved) => Standing::Right,
            Ok(Verdict::Refuted) => Standing::Wrong,
            Ok(Verdict::Unknown) => Standing::Undecided,
            Err(_) if self.feedback.circuit.is_some() => Standing::Unchecked,
            Err(_) => Standing::Unreadable,
        }
    }

    /// What stands under the headline.
    pub fn lead(&self) -> String {
        let mut html = paragraph(match (&self.feedback.ruling, self.feedback.outcome) {
            (Some(ruling), _) => sentence(&ruling.ground),
            (None, Ok(found)) => what_it_means(found),
            (None, Err(_)) => "Nothing is known yet of whether the circuit is right.".into(),
        });
        if let Some(found) = self.feedback.outcome.ok().filter(|found| !found.unchecked.is_empty()) {
            html += &paragraph(format!("Not checked: {}.", prose(&words::list(&found.unchecked))));
        }
        html.extend(self.feedback.notes.iter().take(NOTES).map(|note| paragraph(prose(note))));
        html
    }

    pub fn error(&self) -> String {
        match self.feedback.outcome {
            Ok(_) => String::new(),
            Err(error) if self.is_withheld(error) => paragraph("The error lies in a file that is not yours."),
            Err(error) => self.diagnostic(error),
        }
    }

    pub(super) fn warnings(&self) -> String {
        let all = self.feedback.circuit.into_iter().flat_map(|circuit| circuit.warnings());
        let all: Vec<&Diagnostic> = all.filter(|warning| !warning.kind().is_note()).collect();
        let shown: Vec<&Diagnostic> =
            all.iter().copied().filter(|warning| !self.is_withheld(warning)).take(WARNINGS).collect();
        let html: String = shown.iter().map(|warning| self.diagnostic(warning)).collect();
        if shown.len() < WARNINGS { html } else { html + &html::more(all.len(), WARNINGS, "warning") }
    }

    /// A message may quote what stands at its first place.
    fn is_withheld(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.places().next().is_some_and(|(place, _)| self.withheld.has(&place.file))
    }

    fn diagnostic(&self, diagnostic: &Diagnostic) -> String {
        let mut html = paragraph(sentence(diagnostic.message()));
        for (place, remark) in diagnostic.places().filter(|(place, _)| !self.withheld.has(&place.file)).take(PLACES) {
            // Nobody wrote the markup of a drawing, and the message gives the point on the canvas.
            if matches!(&crate::text::extension(place.file.as_ref())[..], "circ" | "dig") {
                continue;
            }
            let remark = if remark.is_empty() { String::new() } else { format!(": {}", prose(remark)) };
            html += &aside(html::place(&place.file, place.line) + &remark);
            html += &html::listing(&html::source_line("", &place.line.to_string(), &place.text, place.marked.clone()));
        }
        html.extend(diagnostic.advice().iter().take(PLACES).map(|advice| aside(sentence(advice))));
        format!("<div class=\"diagnostic\">\n{html}</div>\n")
    }

    /// What the circuit was held to, and how.
    pub fn scope(&self) -> String {
        let Ok(found) = self.feedback.outcome else { return String::new() };
        let list = |texts: &[String]| -> String {
            let items: String = texts.iter().take(SPECS).map(|text| format!("<li>{}</li>\n", code(text))).collect();
            format!("<ul>\n{items}</ul>\n{}", html::more(texts.len(), SPECS, "line"))
        };
        let mut html = match &found.inferred {
            Some(meaning) => {
                paragraph(format!("From its ports and its behaviour, the circuit was taken to be {}:", prose(meaning)))
            }
            None if !found.specs.is_empty() => paragraph("The outputs had to be:"),
            None if found.tried.is_empty() => return String::new(),
            None => paragraph("The circuit had to give the same outputs as a reference circuit."),
        };
        if !found.specs.is_empty() {
            html += &list(&found.specs);
        }
        if !found.assumptions.is_empty() {
            html += &paragraph("An input counted only if:");
            html += &list(&found.assumptions);
        }
        match (found.verdict, found.tried.last()) {
            (_, None) => html,
            (Verdict::Unknown, _) => html + &aside(format!("Tried: {}.", found.tried.join(", "))),
            (_, Some(method)) => html + &aside(format!("Decided by {method}.")),
        }
    }
}
