//! Results as JUnit XML, a test case per circuit.

use std::io::{self, Write};

use super::failure::Status;
use crate::format::cell::xml;

pub(super) struct Case<'a> {
    pub name: &'a str,
    pub status: Status,
    pub summary: String,
    pub details: String,
}

pub(super) fn write(suite: &str, cases: &[Case], out: &mut dyn Write) -> io::Result<()> {
    let failures = cases.iter().filter(|case| case.status == Status::Failed).count();
    let errors = cases.iter().filter(|case| case.status != Status::Fine).count() - failures;
    let counts = format!("tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\"", cases.len());
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>")?;
    writeln!(out, "  <testsuite name=\"carrychain {suite}\" {counts}>")?;
    for Case { name, status, summary, details } in cases {
        write!(out, "    <testcase classname=\"carrychain.{suite}\" name=\"{}\"", xml(name))?;
        let element = match status {
            Status::Fine => {
                writeln!(out, "/>")?;
                continue;
            }
            Status::Failed => "failure",
            _ => "error",
        };
        let details: Vec<String> = details.lines().map(xml).collect();
        writeln!(
            out,
            ">\n      <{element} message=\"{}\">{}</{element}>\n    </testcase>",
            xml(summary),
            details.join("\n")
        )?;
    }
    writeln!(out, "  </testsuite>\n</testsuites>")
}
