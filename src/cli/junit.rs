//! Results as JUnit XML, a test case per circuit.

use std::io::{self, BufWriter, Seek, Write};

use serde::{Deserialize, Serialize};
use tempfile::SpooledTempFile;

use super::failure::Status;
use crate::report::escape::xml;

/// Past this, the cases wait on disk.
const HELD_BYTES: usize = 8 << 20;

#[derive(Serialize, Deserialize)]
pub(super) struct Case {
    pub name: String,
    pub status: Status,
    pub summary: String,
    pub details: String,
}

/// The cases so far. They wait because their counts come before them.
pub(super) struct Suite {
    name: &'static str,
    cases: BufWriter<SpooledTempFile>,
    tests: usize,
    failures: usize,
    errors: usize,
}

impl Suite {
    pub fn new(name: &'static str) -> Suite {
        Suite { name, cases: BufWriter::new(SpooledTempFile::new(HELD_BYTES)), tests: 0, failures: 0, errors: 0 }
    }

    pub fn add(&mut self, case: &Case) -> io::Result<()> {
        self.tests += 1;
        write!(self.cases, "    <testcase classname=\"carrychain.{}\" name=\"{}\"", self.name, xml(&case.name))?;
        let element = match case.status {
            Status::Fine => return writeln!(self.cases, "/>"),
            Status::Failed => {
                self.failures += 1;
                "failure"
            }
            Status::BadInput | Status::Unknown => {
                self.errors += 1;
                "error"
            }
        };
        let summary = xml(&case.summary);
        let details = case.details.lines().map(xml).collect::<Vec<_>>().join("\n");
        writeln!(self.cases, ">\n      <{element} message=\"{summary}\">{details}</{element}>\n    </testcase>")
    }

    pub fn write(self, out: &mut dyn Write) -> io::Result<()> {
        let Suite { name, cases, tests, failures, errors } = self;
        let counts = format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\"");
        writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>")?;
        writeln!(out, "  <testsuite name=\"carrychain {name}\" {counts}>")?;
        let mut cases = cases.into_inner()?;
        cases.rewind()?;
        io::copy(&mut cases, out)?;
        writeln!(out, "  </testsuite>\n</testsuites>")
    }
}
