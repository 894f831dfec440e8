//! What `verify` says of how to mend a circuit, and `--patch`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::files::NewFile;
use super::output::{BAD, BOLD, GOOD, Out};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::Netlist;
use crate::report::escape::plain;
use crate::verify::{Edit, Repair, Symptoms, Verdict, Verification};

/// Of a longer line, only the part around the change is shown.
const SHOWN_CHARACTERS: usize = 160;

#[derive(Args)]
pub(super) struct PatchArg {
    /// Also write the repair as a unified diff, for `patch -p0 < FILE`; the circuit is never changed
    #[arg(long, value_name = "FILE")]
    patch: Option<PathBuf>,
}

impl PatchArg {
    /// Fails before any work is done if the diff could not be written, or would replace one of `inputs`.
    pub fn require_fit_for<'a>(&self, circuits: usize, inputs: impl Iterator<Item = &'a PathBuf>) -> Result<()> {
        match &self.patch {
            Some(_) if circuits > 1 => Err(Diagnostic::new("`--patch` mends one circuit, and several are given")),
            Some(path) => NewFile::create(path, inputs).map(drop),
            None => Ok(()),
        }
    }

    /// Writes the diff, or gives a warning that says why there is none. `read` are the circuits that were read.
    pub fn write<'a>(
        &self,
        found: &Verification,
        read: impl Iterator<Item = &'a Netlist>,
    ) -> Result<Option<Diagnostic>> {
        let Some(path) = &self.patch else { return Ok(None) };
        let Some(diff) = found.repair.as_ref().and_then(Repair::patch) else {
            let why = match &found.repair {
                Some(repair) => repair.no_diff.as_deref().unwrap_or_default(),
                None if found.verdict == Verdict::Proved => "the circuit is right",
                None => "no repair was found",
            };
            return Ok(Some(Diagnostic::new(format!("{} was not written: {why}", path.display()))));
        };
        let sources = read.flat_map(|netlist| netlist.sources.files()).map(|source| &source.name);
        let mut file = NewFile::create(path, sources)?;
        file.write_all(diff).map_err(|error| Diagnostic::new(format!("cannot write {}: {error}", path.display())))?;
        file.commit().map(|()| None)
    }
}

/// The symptoms, and the repair with its lines before and after.
pub(super) fn print(found: &Verification, out: &mut Out) -> io::Result<()> {
    if let Some(symptoms) = found.symptoms.as_ref().filter(|_| found.metrics.is_none()) {
        print_symptoms(symptoms, out)?;
    }
    let Some(repair) = &found.repair else { return Ok(()) };
    let at =
        repair.file.as_ref().zip(repair.line).map(|(file, line)| format!("at {file}:{line}, ")).unwrap_or_default();
    out.line(format!("\n{} {}", out.paint(BOLD, "repair:"), plain(&format!("{at}{}.", repair.description))))?;
    let digits = repair.edits.iter().map(|edit| (edit.line + edit.before.lines().count()).to_string().len()).max();
    let mut file = repair.file.as_ref();
    for edit in &repair.edits {
        if file.replace(&edit.file) != Some(&edit.file) {
            out.line(format!("  in {}:", plain(&edit.file)))?;
        }
        print_edit(edit, digits.unwrap_or(0), out)?;
    }
    let edits = if repair.edits.len() > 1 { "those edits" } else { "that edit" };
    out.line(format!("With {edits} the circuit is proved right."))
}

fn print_edit(edit: &Edit, digits: usize, out: &mut Out) -> io::Result<()> {
    let same = edit.before.chars().zip(edit.after.chars()).take_while(|(old, new)| old == new).count();
    let shown = |line: &str| {
        let line = line.replace('\t', "    ");
        let length = line.chars().count();
        let skipped = same.saturating_sub(SHOWN_CHARACTERS / 2).min(length.saturating_sub(SHOWN_CHARACTERS));
        let part: String = line.chars().skip(skipped).take(SHOWN_CHARACTERS).collect();
        let dots = |is_cut: bool| if is_cut { "…" } else { "" };
        plain(&format!("{}{part}{}", dots(skipped > 0), dots(skipped + SHOWN_CHARACTERS < length))).to_string()
    };
    for (line, number) in edit.before.lines().zip(edit.line..) {
        out.line(format!("  {number:>digits$} {}", out.paint(BAD, format!("- {}", shown(line)))))?;
    }
    for line in edit.after.lines() {
        out.line(format!("  {:digits$} {}", "", out.paint(GOOD, format!("+ {}", shown(line)))))?;
    }
    Ok(())
}

fn print_symptoms(symptoms: &Symptoms, out: &mut Out) -> io::Result<()> {
    let inputs =
        symptoms.sampled.map_or("all inputs".into(), |count| format!("{} random inputs", words::grouped(count)));
    let outputs: Vec<String> = match &symptoms.outputs[..] {
        [only] => vec![format!("`{}`", only.name)],
        all => all.iter().take(8).map(|output| format!("`{}` on {}", output.name, percent(output.share))).collect(),
    };
    let more = if symptoms.outputs.len() > outputs.len() { ", and more" } else { "" };
    let line = format!("It is wrong on {} of {inputs}: {}{more}.", percent(symptoms.share), outputs.join(", "));
    out.line(format!("\n{}", plain(&line)))?;
    symptoms.pattern.iter().try_for_each(|pattern| out.line(plain(&format!("Pattern: {pattern}."))))
}

/// Neither 0% nor 100% is said of a share that is only near to that.
fn percent(share: f64) -> String {
    match 100.0 * share {
        ..0.1 => "under 0.1%".into(),
        percent @ ..10.0 => format!("{percent:.1}%"),
        99.5..100.0 => "over 99%".into(),
        percent => format!("{percent:.0}%"),
    }
}
