//! The rows that a file's test cases stand for.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::Path;

use foldhash::{HashMap, HashSet};

use super::super::canvas::probe_name;
use super::formula::Evaluator;
use super::script::{self, Action, Cell, Fault, Script, Statement};
use super::{Settings, elements, parse};
use crate::diagnostic::{Advice, Diagnostic, Place, Result, Sources, words};
use crate::format::vectors::{Column, Row};
use crate::netlist::{Netlist, Port, Side};
use crate::number::Trit;
use crate::text;

pub(crate) struct TestCases {
    cases: Vec<TestCase>,
    /// What an input holds if a test leaves it out: a number, or none if it floats.
    defaults: HashMap<String, Option<i64>>,
    /// The label that goes with each pin number, for columns such as `/3`.
    pin_labels: HashMap<String, String>,
}

struct TestCase {
    text: String,
    start: Place,
}

impl TestCase {
    fn line(&self, line: usize) -> Place {
        let text = self.text.lines().nth(line).unwrap_or_default();
        Place::new(&self.start.file, self.start.line + line, text, 0..text.len())
    }

    fn located(&self, fault: Fault) -> Diagnostic {
        Diagnostic::new(fault.message).placed(self.line(fault.line))
    }
}

/// Writes `value` with its sign extended, or x for none.
fn spell(bits: &mut [Trit], value: Option<i64>) {
    for (at, bit) in bits.iter_mut().enumerate() {
        *bit = value.map_or(Trit::X, |value| Trit::from(value >> at.min(63) & 1 == 1));
    }
}

fn default_of(input: Settings) -> Option<i64> {
    let stored = input.get("InDefault");
    if stored.is_some_and(|value| value.get("z") == Some("true")) {
        return None;
    }
    let number = stored.and_then(|value| value.get("v")).or(input.text("Default"));
    Some(number.and_then(|number| number.parse().ok()).unwrap_or(0))
}

impl TestCases {
    pub fn read(path: &Path) -> Result<TestCases> {
        let mut sources = Sources::default();
        let root = crate::limits::with_deep_stack(|| parse(path, text::read(path)?, &mut sources))
            .map_err(|error| error.located(&sources))?;
        let mut all = TestCases { cases: Vec::new(), defaults: HashMap::default(), pin_labels: HashMap::default() };
        for part in elements(&root) {
            let settings = part.settings;
            if part.kind == "Testcase"
                && settings.text("enabled") != Some("false")
                && let Some(data) = settings.get("Testdata").and_then(|data| data.child("dataString"))
                && let Some(start) = sources.place(data.span)
            {
                all.cases.push(TestCase { text: data.text.clone(), start });
            }
            let Some(label) = settings.text("Label") else { continue };
            if part.kind == "In" {
                all.defaults.insert(label.into(), default_of(settings));
            }
            if let Some(number) = settings.text("pinNumber") {
                all.pin_labels.insert(number.into(), label.into());
            }
        }
        if all.cases.is_empty() {
            return Err(Diagnostic::new(format!("{} holds no test case", path.display())).help(Advice::GiveVectors));
        }
        Ok(all)
    }

    fn port_name<'a>(&'a self, column: &'a str) -> &'a str {
        column.strip_prefix('/').and_then(|number| self.pin_labels.get(number)).map_or(column, String::as_str)
    }

    /// The ports that have a column in any test case.
    pub fn columns(&self) -> HashSet<&str> {
        let scripts = self.cases.iter().filter_map(|case| script::parse(&case.text).ok());
        scripts.flat_map(|script| script.columns).map(|column| self.port_name(column)).collect()
    }

    /// The names of the columns, in order.
    pub fn column_names(&self) -> Vec<String> {
        let scripts = self.cases.iter().filter_map(|case| script::parse(&case.text).ok());
        let names: indexmap::IndexSet<&str> =
            scripts.flat_map(|script| script.columns).map(|column| self.port_name(column)).collect();
        names.into_iter().map(String::from).collect()
    }

    /// `netlist` with a further output for each probe that has a column, however deep it lies.
    pub fn with_probes<'a>(&self, netlist: &'a Netlist) -> Result<Cow<'a, Netlist>> {
        let mut columns: Vec<&str> = self.columns().into_iter().collect();
        columns.sort_unstable();
        let mut probed = Cow::Borrowed(netlist);
        for column in columns.into_iter().filter(|&column| netlist.ports().all(|port| port.name() != column)) {
            let name = probe_name(column);
            let mut probes = netlist.signals.iter().filter(|signal| netlist.names[signal.name] == name);
            let Some(probe) = probes.next() else { continue };
            if probes.next().is_some() {
                let message = format!("a test has a column `{}`, and two probes have that label", words::clip(column));
                return Err(Diagnostic::at(probe.span, message).located(&netlist.sources));
            }
            probed.to_mut().expose(column, probe);
        }
        Ok(probed)
    }

    /// Shows each row to `visit`, until it says to stop.
    pub fn for_each(&self, netlist: &Netlist, mut visit: impl FnMut(&Row) -> bool) -> Result<()> {
        for case in &self.cases {
            let script = script::parse(&case.text).map_err(|fault| case.located(fault))?;
            let columns = self.header(netlist, &script).map_err(|error| error.placed(case.line(script.header_line)))?;
            let mut row = Row::blank(netlist);
            for port in netlist.inputs() {
                let default = self.defaults.get(port.name()).copied().unwrap_or(Some(0));
                spell(&mut row.inputs[netlist.input_range(port)], default);
            }
            let evaluator = Evaluator::new(netlist, row.inputs.clone());
            let mut run = Run { columns, row, first_line: case.start.line, evaluator, visit: &mut visit };
            if run.block(&script.body).map_err(|fault| case.located(fault))?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn header<'a>(&self, netlist: &'a Netlist, script: &Script) -> Result<Vec<Column<'a>>> {
        let mut unused: HashMap<&str, Option<Column>> = HashMap::default();
        for column in Column::of_ports(netlist) {
            unused.entry(column.port.name()).or_insert(Some(column));
        }
        let mut columns = Vec::new();
        for name in script.columns.iter().map(|column| self.port_name(column)) {
            let shown = words::clip(name);
            let Some(column) = unused.get_mut(name) else {
                let error = Diagnostic::new(format!("the circuit has no port `{shown}`"));
                return Err(error.suggest(name, netlist.ports().map(Port::name)));
            };
            columns.push(column.take().ok_or_else(|| Diagnostic::new(format!("`{shown}` has two columns")))?);
        }
        if columns.iter().all(|column| column.side == Side::Input) {
            let error = Diagnostic::new("this test case has no column for an output, so it checks nothing");
            return Err(error.help(format!("the outputs are {}", words::list(netlist.outputs().map(Port::name)))));
        }
        Ok(columns)
    }
}

/// Breaks once the visitor has had enough.
type Flow = ControlFlow<()>;

struct Run<'a> {
    columns: Vec<Column<'a>>,
    row: Row,
    first_line: usize,
    evaluator: Evaluator<'a>,
    visit: &'a mut dyn FnMut(&Row) -> bool,
}

impl<'a> Run<'a> {
    fn block(&mut self, block: &[Statement<'a>]) -> Result<Flow, Fault> {
        for statement in block {
            if self.statement(statement)?.is_break() {
                return Ok(Flow::Break(()));
            }
        }
        Ok(Flow::Continue(()))
    }

    fn statement(&mut self, statement: &Statement<'a>) -> Result<Flow, Fault> {
        let here = |message: String| Fault { line: statement.line, message };
        match &statement.action {
            Action::Row(cells) => return self.row(statement.line, cells).map_err(here),
            Action::Let { name, value } => {
                let value = self.evaluator.value(value).map_err(here)?;
                self.evaluator.set(name, value);
            }
            Action::ResetRandom => self.evaluator.reset_random(),
            Action::Loop { counter, rounds, body } => {
                let rounds = self.evaluator.value(rounds).map_err(here)?;
                self.evaluator.enter_loop();
                for round in 0..rounds {
                    self.evaluator.spend(1).map_err(here)?;
                    self.evaluator.set(counter, round);
                    if self.block(body)?.is_break() {
                        return Ok(Flow::Break(()));
                    }
                }
                self.evaluator.leave_loop();
            }
            Action::While { condition, body } => {
                while self.evaluator.value(condition).map_err(here)? != 0 {
                    if self.block(body)?.is_break() {
                        return Ok(Flow::Break(()));
                    }
                }
            }
        }
        Ok(Flow::Continue(()))
    }

    /// A value for each column; none where it does not matter.
    fn values(&mut self, cells: &[Cell]) -> Result<Vec<Option<i64>>, String> {
        let mut values = Vec::with_capacity(self.columns.len());
        for cell in cells {
            match cell {
                Cell::Any => values.push(None),
                Cell::Value(formula) => values.push(Some(self.evaluator.value(formula)?)),
                Cell::Bits { count, value } => {
                    let count @ 0..=64 = self.evaluator.value(count)? else {
                        return Err("`bits` takes a number of bits up to 64".into());
                    };
                    let value = self.evaluator.value(value)?;
                    values.extend((0..count).rev().map(|at| Some(value >> at & 1)));
                }
            }
        }
        if values.len() != self.columns.len() {
            let found = words::count(values.len(), "value");
            return Err(format!("the row has {found}, and the header {}", self.columns.len()));
        }
        Ok(values)
    }

    fn row(&mut self, line: usize, cells: &[Cell]) -> Result<Flow, String> {
        let values = self.values(cells)?;
        self.row.line = self.first_line + line;
        let mut free = Vec::new();
        for (column, &value) in self.columns.iter().zip(&values) {
            if value.is_none() && column.side == Side::Input {
                free.push(column);
            }
            spell(self.row.bits_mut(column), value);
        }
        // An input that does not matter is tried as 0 and as 1.
        for choice in 0..1u64 << free.len().min(63) {
            self.evaluator.spend(values.len())?;
            for (at, column) in free.iter().enumerate() {
                spell(self.row.bits_mut(column), Some((choice >> at.min(63) & 1) as i64));
            }
            if !(self.visit)(&self.row) {
                return Ok(Flow::Break(()));
            }
            self.evaluator.apply(&self.row.inputs);
        }
        Ok(Flow::Continue(()))
    }
}
