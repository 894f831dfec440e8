//! One page that tells the author of a circuit what a check found.
//!
//! Every part of it is bounded, so that its size and its time do not grow with the circuit's.

mod columns;
mod findings;
pub(crate) mod html;
mod pictures;
mod ports;
mod spot;
#[cfg(test)]
mod tests;
mod verdict;
mod withheld;

use std::fmt;

use crate::diagnostic::Diagnostic;
use crate::draw;
use crate::netlist::Netlist;
use crate::verify::{Verdict, Verification};
pub(crate) use verdict::Standing;
use withheld::Withheld;

/// The page runs nothing and fetches nothing, whatever got into it.
pub(crate) const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

/// For the page as a whole.
pub(crate) const PAGE_STYLE: &str = include_str!("page.css");

/// For the verdict, the repair and errors, wherever they are shown.
pub(crate) const STYLE: &str = include_str!("findings.css");

/// A page for the author of a circuit: the verdict, the failing sum in columns, the repair and the schematic. It
/// prints as one HTML file, which has no script and needs no other file.
///
/// ```
/// use carrychain::{Check, Feedback, Loader, Recipe};
///
/// let text = "module half (input a, b, output s, cout); xor (s, a, b); or (cout, a, b); endmodule";
/// let circuit = Loader::new().parse("half.v", text)?;
/// let reference = "half-adder".parse::<Recipe>()?.build()?;
/// let found = Check::new().against(&reference).run(&circuit);
///
/// let page = Feedback::new("Ada's half adder", found.as_ref()).circuit(&circuit).withholding(&reference).to_string();
/// assert!(page.contains("<title>Ada&#39;s half adder: not right yet</title>"));
/// assert!(page.contains("class=\"gate suspect\""));
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
#[derive(Clone, Debug)]
pub struct Feedback<'a> {
    title: String,
    outcome: Result<&'a Verification, &'a Diagnostic>,
    circuit: Option<&'a Netlist>,
    references: Vec<&'a Netlist>,
    notes: Vec<String>,
    ruling: Option<Ruling>,
}

/// A verdict that is not the check's own, and the sentence that gives its ground.
#[derive(Clone, Debug)]
pub(crate) struct Ruling {
    pub standing: Standing,
    pub ground: String,
}

impl<'a> Feedback<'a> {
    /// A page on what a check found, or on the error that kept the circuit from being read or checked.
    pub fn new(title: &str, outcome: Result<&'a Verification, &'a Diagnostic>) -> Feedback<'a> {
        Feedback {
            title: title.into(),
            outcome,
            circuit: None,
            references: Vec::new(),
            notes: Vec::new(),
            ruling: None,
        }
    }

    /// Gives the circuit that was checked. Without it the page has no columns and no schematic.
    pub fn circuit(self, circuit: &'a Netlist) -> Feedback<'a> {
        Feedback { circuit: Some(circuit), ..self }
    }

    /// Quotes and draws nothing from the files of `reference`, even if the circuit includes them or uses their parts.
    pub fn withholding(mut self, reference: &'a Netlist) -> Feedback<'a> {
        self.references.push(reference);
        self
    }

    /// Adds a remark of plain text under the verdict, such as a score.
    pub fn note(mut self, text: &str) -> Feedback<'a> {
        self.notes.push(text.into());
        self
    }

    pub(crate) fn ruled(self, ruling: Option<Ruling>) -> Feedback<'a> {
        Feedback { ruling, ..self }
    }

    pub(crate) fn page(&self) -> Page<'_> {
        Page { feedback: self, withheld: Withheld::new(&self.references, self.circuit) }
    }
}

/// A page while it is written.
pub(crate) struct Page<'a> {
    feedback: &'a Feedback<'a>,
    withheld: Withheld,
}

impl Page<'_> {
    /// What was found, if the circuit is wrong.
    fn failure(&self) -> Option<&Verification> {
        self.feedback.outcome.ok().filter(|found| found.verdict == Verdict::Refuted)
    }
}

impl fmt::Display for Feedback<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let page = self.page();
        let title = html::text(&self.title);
        let standing = page.standing();
        writeln!(f, "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
        writeln!(f, "<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">")?;
        writeln!(f, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(f, "<title>{title}: {}</title>", standing.headline().to_lowercase())?;
        writeln!(f, "<style>\n{PAGE_STYLE}{STYLE}{}</style>", draw::STYLE)?;
        writeln!(f, "</head>\n<body>\n<header class=\"{}\">", standing.class())?;
        writeln!(f, "<p class=\"name\">{title}</p>\n<h1>{}</h1>\n{}</header>", standing.headline(), page.lead())?;
        let sections = [
            ("What went wrong", page.error()),
            ("An input that shows it", page.failing_input()),
            (page.repair_heading(), page.repair()),
            ("Your circuit", page.pictures()),
            ("Also worth a look", page.warnings()),
            ("What was checked", page.scope()),
        ];
        for (heading, body) in sections.iter().filter(|(_, body)| !body.is_empty()) {
            writeln!(f, "<section>\n<h2>{heading}</h2>\n{body}</section>")?;
        }
        writeln!(f, "<footer>Written by carrychain {}</footer>\n</body>\n</html>", env!("CARGO_PKG_VERSION"))
    }
}
