//! The teacher's page: how the class did, its commonest mistakes, and a link to each student's page.

use std::fmt;

use foldhash::HashSet;
use indexmap::IndexMap;

use super::{Mark, Row};
use crate::diagnostic::words;
use crate::feedback::html::{prose, sentence, text};
use crate::feedback::{PAGE_STYLE, POLICY, STYLE};

const MISTAKES: usize = 10;
const STUDENTS_OF_A_MISTAKE: usize = 12;
/// Of a page's name, which must suit any file system.
const NAME_CHARACTERS: usize = 48;

pub(crate) struct Index {
    title: String,
    entries: Vec<Entry>,
    /// In lower case, as some file systems compare them.
    pages: HashSet<String>,
}

struct Entry {
    row: Row,
    page: String,
}

impl Entry {
    fn link(&self) -> String {
        format!("<a href=\"{}/{}\"><bdi>{}</bdi></a>", Index::PAGES, self.page, text(&self.row.student))
    }
}

impl Index {
    /// The folder of the students' pages, beside the index.
    pub const PAGES: &str = "students";

    pub fn new(title: &str) -> Index {
        Index { title: title.into(), entries: Vec::new(), pages: HashSet::default() }
    }

    /// Gives the name that the student's page must have.
    pub fn add(&mut self, row: Row) -> String {
        let words = row.student.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
        let stem: String = words.collect::<Vec<_>>().join("-").chars().take(NAME_CHARACTERS).collect();
        let stem = if stem.is_empty() { "student" } else { &stem };
        let mut page = format!("{stem}.html");
        if !self.pages.insert(page.to_lowercase()) {
            // No stem has a dot, so this name is free.
            page = format!("{stem}.{}.html", self.entries.len() + 1);
        }
        self.entries.push(Entry { row, page: page.clone() });
        page
    }

    /// `3 proved, 1 refuted`.
    pub fn counts(&self) -> String {
        let count = |mark: Mark| self.entries.iter().filter(|entry| entry.row.verdict == mark).count();
        let given = Mark::ALL.into_iter().filter(|&mark| count(mark) > 0);
        given.map(|mark| format!("{} {}", words::grouped(count(mark)), mark.name())).collect::<Vec<_>>().join(", ")
    }

    fn write_mistakes(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut mistakes: IndexMap<&str, Vec<&Entry>> = IndexMap::new();
        for entry in &self.entries {
            if let Some(mistake) = &entry.row.mistake {
                mistakes.entry(mistake).or_default().push(entry);
            }
        }
        if mistakes.is_empty() {
            return Ok(());
        }
        mistakes.sort_by_key(|_, entries| std::cmp::Reverse(entries.len()));
        writeln!(f, "<h2>Commonest mistakes</h2>\n<table class=\"list\">")?;
        writeln!(f, "<tr><th class=\"figure\">Students</th><th>Mistake</th><th>Who</th></tr>")?;
        for (mistake, entries) in mistakes.iter().take(MISTAKES) {
            let mut who: Vec<String> = entries.iter().take(STUDENTS_OF_A_MISTAKE).map(|entry| entry.link()).collect();
            if entries.len() > who.len() {
                who.push(format!("and {} more", words::grouped(entries.len() - who.len())));
            }
            let count = words::grouped(entries.len());
            writeln!(
                f,
                "<tr><td class=\"figure\">{count}</td><td>{}</td><td>{}</td></tr>",
                sentence(mistake),
                who.join(", ")
            )?;
        }
        writeln!(f, "</table>")
    }

    fn write_students(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "<h2>Students</h2>\n<table class=\"list\">\n<tr><th>Student</th><th>Verdict</th>")?;
        writeln!(
            f,
            "<th class=\"figure\">Score</th><th class=\"figure\">Gates</th><th>Circuit</th><th>Notes</th></tr>"
        )?;
        for entry in &self.entries {
            let Row { file, circuit, verdict, score, gates, pairing, notes, .. } = &entry.row;
            let verdict = verdict.name();
            let gates = gates.map(words::grouped).unwrap_or_default();
            let [circuit, file] = [circuit, file].map(|name| text(name.as_deref().unwrap_or_default()));
            let mut notes: String = notes.iter().map(|note| format!("<div>{}</div>", prose(note))).collect();
            if !pairing.is_empty() {
                notes += &format!("<div class=\"aside\">{}</div>", text(&pairing.join(", ")));
            }
            write!(f, "<tr><td>{}</td><td class=\"verdict {verdict}\">{verdict}</td>", entry.link())?;
            write!(f, "<td class=\"figure\">{score:.2}</td><td class=\"figure\">{gates}</td>")?;
            writeln!(f, "<td>{circuit}<div class=\"aside\">{file}</div></td><td class=\"notes\">{notes}</td></tr>")?;
        }
        writeln!(f, "</table>")
    }
}

impl fmt::Display for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = text(&self.title);
        let mean = self.entries.iter().map(|entry| entry.row.score).sum::<f64>() / self.entries.len().max(1) as f64;
        writeln!(f, "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
        writeln!(f, "<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">")?;
        writeln!(f, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        writeln!(f, "<title>{title}: grades</title>")?;
        writeln!(f, "<style>\n{PAGE_STYLE}{STYLE}{}</style>\n</head>\n<body>", include_str!("index.css"))?;
        writeln!(
            f,
            "<header>\n<p class=\"name\">{title}</p>\n<h1>{}</h1>",
            words::count(self.entries.len(), "submission")
        )?;
        writeln!(f, "<p>{}. The mean score is {mean:.2}.</p>\n</header>", self.counts())?;
        self.write_mistakes(f)?;
        self.write_students(f)?;
        writeln!(f, "<footer>Written by carrychain {}</footer>\n</body>\n</html>", env!("CARGO_PKG_VERSION"))
    }
}
