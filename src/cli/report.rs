//! `verify --report`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use super::batch::Report;
use super::failure::Outcome;
use super::files::{NewFile, require_extension};
use super::verify::Verify;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::feedback::Feedback;
use crate::netlist::Netlist;

#[derive(Args)]
pub(super) struct ReportArg {
    /// Also write a page for the circuit's author, with the failing sum, the repair and the schematic
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl ReportArg {
    pub fn path(&self) -> Option<&Path> {
        self.report.as_deref()
    }

    pub fn require_fit_for(&self, circuits: &[PathBuf]) -> Result<()> {
        let Some(path) = self.path() else { return Ok(()) };
        if circuits.len() > 1 {
            return Err(Diagnostic::new("`--report` writes the page of one circuit, and several are given"));
        }
        require_extension(path, "reports", &["html", "htm"]).map(drop)
    }
}

pub(super) fn write(report: &Report<Verify>, reference: Option<&Netlist>, mut file: NewFile) -> Outcome<()> {
    let outcome = report.error.as_ref().map_or(Ok(&report.finding), Err);
    // The page is handed on, and its folders are those of whoever ran the check.
    let mut page = Feedback::new(words::file_name(&report.circuit), outcome);
    if let Some(netlist) = &report.netlist {
        page = page.circuit(netlist);
    }
    if let Some(reference) = reference {
        page = page.withholding(reference);
    }
    write!(file, "{page}")?;
    Ok(file.commit()?)
}
