//! Vector files and Digital's test cases, as a library user and the commands meet them.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use foldhash::HashSet;

use super::columns::{self, Paired};
use super::rows::{Checker, Mismatch, Outcome, Values, by_port};
use crate::analysis::{Sweep, Swept};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::format::schematic::digital::TestCases;
use crate::format::vectors::{Options, Row, VectorFile, column_names};
use crate::limits::Deadline;
use crate::netlist::{Naming, Netlist, Port, Side};
use crate::number::{Bits, Radix};
use crate::text::extension;

/// Rows of inputs and expected outputs: a vector file, or the test cases in a Digital file.
///
/// The file is read anew for each circuit, whose ports give its columns their meaning, and is never held in memory.
///
/// ```
/// use carrychain::{Recipe, Vectors};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("half.csv");
/// std::fs::write(&path, "a,b,s,cout,Remarks\n0,1,1,0,no carry\n1,1,1,1,wrong on purpose\n")?;
/// let tested = Vectors::new(&path).check(&"half-adder".parse::<Recipe>()?.build()?)?;
///
/// assert_eq!((tested.passed, tested.failed), (1, 1));
/// let failure = &tested.failures[0];
/// assert_eq!(failure.line, 3);
/// assert_eq!(failure.wrong_outputs().collect::<Vec<_>>(), ["s"]);
/// assert_eq!(failure.actual("s").and_then(|bits| bits.to_u128()), Some(0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Vectors {
    path: PathBuf,
    /// What to call the file in messages.
    name: String,
    radix: Option<Radix>,
    timeout: Duration,
}

/// One row of [`Vectors`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Vector {
    /// Its line in the file, counted from 1.
    pub line: usize,
    inputs: Values,
    expected: Values,
}

impl Vector {
    /// The value that it gives an input, if the circuit has one of this name.
    pub fn input(&self, name: &str) -> Option<&Bits> {
        self.inputs.get(name)
    }

    /// What it expects of an output, if the circuit has one of this name. A bit that does not matter is x.
    pub fn expected(&self, name: &str) -> Option<&Bits> {
        self.expected.get(name)
    }
}

/// What [`Vectors::check`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tested {
    /// How many rows gave the expected outputs.
    pub passed: u64,
    /// How many did not.
    pub failed: u64,
    /// The failing rows, up to 100,000 of them.
    pub failures: Vec<Mismatch>,
    /// Whether time ran out, so that rows were left unchecked.
    pub timed_out: bool,
    /// Which of the circuit's bits each column means, as in `{A1, A0} = a`, where that was worked out from their roles.
    pub pairing: Vec<String>,
    /// Remarks on the file, such as that it leaves an output unchecked.
    pub warnings: Vec<Diagnostic>,
}

/// A file that has been opened for one circuit.
enum Rows<'a> {
    Table(Box<VectorFile<'a>>),
    Digital(TestCases),
}

impl Rows<'_> {
    fn named_ports(&self) -> HashSet<&str> {
        match self {
            Rows::Table(file) => file.outputs().map(Port::name).collect(),
            Rows::Digital(cases) => cases.columns(),
        }
    }

    /// Shows each row to `visit`, until it says to stop.
    fn for_each(&self, netlist: &Netlist, mut visit: impl FnMut(&Row) -> bool) -> Result<()> {
        match self {
            Rows::Table(file) => file.for_each(|row| Ok(visit(row))),
            Rows::Digital(cases) => cases.for_each(netlist, visit),
        }
    }
}

impl Vectors {
    /// The vectors in the file at `path`. One that ends in `.dig` is Digital's.
    pub fn new(path: impl Into<PathBuf>) -> Vectors {
        let path = path.into();
        Vectors { name: path.display().to_string(), path, radix: None, timeout: Duration::from_secs(60) }
    }

    /// Says how to read a vector file's bare digits, which is otherwise worked out from the file.
    pub fn radix(self, radix: Radix) -> Vectors {
        Vectors { radix: Some(radix), ..self }
    }

    /// Sets how long [`check`](Vectors::check) may take, reading included. The default is a minute.
    pub fn timeout(self, timeout: Duration) -> Vectors {
        Vectors { timeout, ..self }
    }

    /// For a file that is read from a copy.
    pub(crate) fn named(self, name: &str) -> Vectors {
        Vectors { name: name.into(), ..self }
    }

    /// Shows `visit` each row as it is meant for `netlist`, until it breaks. A Digital test case may never end.
    pub fn for_each(&self, netlist: &Netlist, mut visit: impl FnMut(Vector) -> ControlFlow<()>) -> Result<()> {
        let netlist = &*self.observed(netlist)?;
        self.open(netlist)?.for_each(netlist, |row| {
            let inputs = by_port(netlist.inputs(), &row.inputs);
            let expected = by_port(netlist.outputs(), &row.expected);
            visit(Vector { line: row.line, inputs, expected }).is_continue()
        })
    }

    /// Runs the rows on `netlist` in order, as the `test` command does. A file that checks nothing is an error.
    pub fn check(&self, netlist: &Netlist) -> Result<Tested> {
        // A year is as good as for ever, and cannot overflow the clock.
        let end = Instant::now() + self.timeout.min(Duration::from_secs(365 * 24 * 3600));
        let mut warnings = Vec::new();
        let outcome = self.check_by(end, netlist, &mut |warning| warnings.push(warning), &|_| {})?;
        let Outcome { passed, failed, failures, timed_out, pairing } = outcome;
        Ok(Tested { passed, failed, failures, timed_out, pairing, warnings })
    }

    /// Runs `sweep` on the inputs of a vector file, in place of its own.
    pub fn sweep(&self, netlist: &Netlist, sweep: &Sweep) -> Result<Swept> {
        sweep.run_file(netlist, &self.table(netlist, &[])?, &|_, _| {})
    }

    /// Like `check`, but tells each warning at once, and the outcome `so_far` now and then.
    pub(crate) fn check_by(
        &self,
        end: Instant,
        netlist: &Netlist,
        warn: &mut dyn FnMut(Diagnostic),
        so_far: &dyn Fn(Outcome),
    ) -> Result<Outcome> {
        let deadline = Deadline::at(end);
        let netlist = &*self.observed(netlist)?;
        let paired = deadline.enforce(|| self.paired(netlist));
        let netlist = paired.as_ref().map_or(netlist, |paired| &paired.netlist);
        let mut checker = Checker::new(netlist);
        checker.outcome.pairing = paired.iter().flat_map(|paired| paired.pairing.clone()).collect();
        if !checker.outcome.pairing.is_empty() {
            warn(Diagnostic::note(format!(
                "ports are paired with columns by role: {}",
                checker.outcome.pairing.join(", ")
            )));
        }
        let result = deadline.enforce(|| {
            let rows = self.open(netlist)?;
            if let Some(warning) = self.unchecked_outputs(&rows, netlist)? {
                warn(warning);
            }
            rows.for_each(netlist, |row| checker.check_by(end, row, so_far))
        });
        let mut outcome = checker.outcome;
        match result {
            Err(_) if deadline.has_passed() => outcome.timed_out = true,
            result => result?,
        }
        if outcome.passed + outcome.failed == 0 && !outcome.timed_out {
            return Err(Diagnostic::new(format!("the tests of {} have no rows", self.name)));
        }
        Ok(outcome)
    }

    /// `netlist` with an output for each probe that the rows check.
    fn observed<'n>(&self, netlist: &'n Netlist) -> Result<Cow<'n, Netlist>> {
        if extension(&self.path) == "dig" {
            TestCases::read(&self.path)?.with_probes(netlist)
        } else {
            Ok(Cow::Borrowed(netlist))
        }
    }

    /// `netlist` under the names of the columns, if they are not its own and their roles say which is which.
    pub(crate) fn paired(&self, netlist: &Netlist) -> Option<Paired> {
        /// So many rows decide between pairings.
        const ROWS: u64 = 64;
        let names = match extension(&self.path) == "dig" {
            true => TestCases::read(&self.path).ok()?.column_names(),
            false => column_names(&self.path).ok()?,
        };
        let failures = |netlist: &Netlist| {
            let rows = self.open(netlist)?;
            self.unchecked_outputs(&rows, netlist)?;
            let (mut checker, end) = (Checker::new(netlist), Instant::now() + Duration::from_secs(1));
            rows.for_each(netlist, |row| {
                checker.check_by(end, row, &|_| {}) && checker.outcome.passed + checker.outcome.failed < ROWS
            })?;
            Ok(checker.outcome.failed)
        };
        let is_own = |name: &String| netlist.ports().any(|port| words::skeleton(port.name()) == words::skeleton(name));
        // A word with no meaning that is nearly a port's name is a slip, which the reader points out.
        let is_slip = |name: &String| {
            let has_meaning = [Side::Input, Side::Output].into_iter().any(|side| Naming::of(name, side).is_some());
            let is_word = name.len() > 3 && name.chars().all(char::is_alphabetic);
            is_word && !has_meaning && !is_own(name) && words::nearest(name, netlist.ports().map(Port::name)).is_some()
        };
        if names.iter().all(is_own) || names.iter().any(is_slip) || failures(netlist).is_ok() {
            None
        } else {
            columns::pair(netlist, names, failures)
        }
    }

    /// Opens it as a vector file, in which the `given` inputs need no column.
    pub(crate) fn table<'a>(&'a self, netlist: &'a Netlist, given: &'a [(&'a Port, Bits)]) -> Result<VectorFile<'a>> {
        VectorFile::open(&self.path, netlist, &Options { name: &self.name, radix: self.radix, given })
    }

    fn open<'a>(&'a self, netlist: &'a Netlist) -> Result<Rows<'a>> {
        if extension(&self.path) == "dig" {
            Ok(Rows::Digital(TestCases::read(&self.path)?))
        } else {
            Ok(Rows::Table(Box::new(self.table(netlist, &[])?)))
        }
    }

    /// A warning of the outputs that have no column; an error if that is all of them.
    fn unchecked_outputs(&self, rows: &Rows, netlist: &Netlist) -> Result<Option<Diagnostic>> {
        let named = rows.named_ports();
        let unchecked: Vec<&str> = netlist.outputs().map(Port::name).filter(|name| !named.contains(name)).collect();
        let listed = words::list(&unchecked);
        if unchecked.len() == netlist.outputs().len() {
            // A test case that does not parse, or misspells its output, has a better error of its own.
            rows.for_each(netlist, |_| false)?;
            let error = Diagnostic::new(format!("{} has no column for an output, so it checks nothing", self.name));
            return Err(error.help(format!("the outputs are {listed}")));
        }
        Ok((!unchecked.is_empty()).then(|| Diagnostic::new(format!("{} does not check {listed}", self.name))))
    }
}
