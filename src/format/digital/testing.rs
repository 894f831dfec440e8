//! The rows that a file's test cases stand for.

use std::ops::Range;
use std::path::Path;

use foldhash::{HashMap, HashSet};

use super::script::{self, Block, Cell, Fault, Formula, Statement, Step};
use super::{elements, parse};
use crate::diagnostic::{Diagnostic, Place, Result, Sources, words};
use crate::format::text;
use crate::format::vectors::Row;
use crate::netlist::{Netlist, Port};
use crate::number::{Random, Trit};

/// Statements and operators in all, since a loop may never end.
const STEPS: u64 = 300_000_000;

pub(crate) struct TestCases {
    /// Each one's text, and where that starts.
    scripts: Vec<(String, Place)>,
    /// What an input holds if a test leaves it out.
    defaults: HashMap<String, i64>,
}

/// A column: whether it is an input, and where its bits lie on that side.
type Column = (bool, Range<usize>);

struct Run<'a> {
    columns: Vec<Column>,
    row: Row,
    first_line: usize,
    variables: HashMap<&'a str, i64>,
    random: Random,
    steps_left: u64,
    /// Says whether to go on.
    visit: &'a mut dyn FnMut(&Row) -> bool,
}

fn spell(bits: &mut [Trit], value: Option<i64>) {
    bits.iter_mut()
        .enumerate()
        .for_each(|(at, bit)| *bit = value.map_or(Trit::X, |value| Trit::from(value >> at.min(63) & 1 == 1)));
}

impl TestCases {
    pub fn read(path: &Path) -> Result<TestCases> {
        let mut sources = Sources::default();
        let root = crate::format::with_deep_stack(|| parse(path, text::read(path)?, &mut sources))
            .map_err(|error| error.located(&sources))?;
        let cases = elements(&root)
            .filter(|(_, kind, settings)| *kind == "Testcase" && settings.text("enabled") != Some("false"));
        let scripts = cases.filter_map(|(.., settings)| settings.get("Testdata")?.child("dataString"));
        let scripts: Vec<(String, Place)> =
            scripts.filter_map(|data| Some((data.text.clone(), sources.place(data.span)?))).collect();
        if scripts.is_empty() {
            return Err(Diagnostic::new(format!("{} holds no test case", path.display())).help("give `--vectors FILE`"));
        }
        let defaults = elements(&root).filter(|(_, kind, _)| *kind == "In").filter_map(|(.., settings)| {
            let value = settings.get("InDefault").and_then(|value| value.get("v")).or(settings.text("Default"))?;
            Some((settings.text("Label")?.into(), value.parse().ok()?))
        });
        Ok(TestCases { scripts, defaults: defaults.collect() })
    }

    /// The names of the columns of all test cases.
    pub fn columns(&self) -> HashSet<&str> {
        self.scripts.iter().filter_map(|(text, _)| script::parse(text).ok()).flat_map(|(_, names, _)| names).collect()
    }

    /// Shows each row to `visit`, until it says to stop.
    pub fn for_each(&self, netlist: &Netlist, mut visit: impl FnMut(&Row) -> bool) -> Result<()> {
        for (text, place) in &self.scripts {
            let at = |line: usize| {
                let text = text.lines().nth(line).unwrap_or_default();
                Place::new(&place.file, place.line + line, text, 0..text.len())
            };
            let located = |(line, message): Fault| Diagnostic::new(message).placed(at(line));
            let (header, names, block) = script::parse(text).map_err(located)?;
            let columns = names
                .iter()
                .map(|name| column(netlist, name).map_err(|error| error.placed(at(header))))
                .collect::<Result<_>>()?;
            let mut row = Row {
                line: 0,
                inputs: vec![Trit::X; netlist.input_bits()],
                expected: vec![Trit::X; netlist.output_nets().count()],
            };
            netlist.inputs().for_each(|port| {
                spell(
                    &mut row.inputs[netlist.input_range(port)],
                    Some(self.defaults.get(port.name()).copied().unwrap_or(0)),
                )
            });
            let mut run = Run {
                columns,
                row,
                first_line: place.line,
                variables: HashMap::default(),
                random: Random::new(0),
                steps_left: STEPS,
                visit: &mut visit,
            };
            if !run.block(&block).map_err(located)? {
                break;
            }
        }
        Ok(())
    }
}

fn column(netlist: &Netlist, name: &str) -> Result<Column> {
    if let Ok(port) = netlist.input(name) {
        return Ok((true, netlist.input_range(port)));
    }
    let unknown = |_| {
        Diagnostic::new(format!("the circuit has no port `{}`", words::clip(name)))
            .suggest(name, netlist.ports().map(Port::name))
    };
    let (width, start) = (
        netlist.output(name).map_err(unknown)?.width(),
        netlist.outputs().take_while(|port| port.name() != name).map(Port::width).sum(),
    );
    Ok((false, start..start + width))
}

impl<'a> Run<'a> {
    fn spend(&mut self, steps: usize) -> Result<(), String> {
        self.steps_left = self
            .steps_left
            .checked_sub(steps as u64)
            .ok_or_else(|| format!("the test has not ended after {} steps", words::grouped(STEPS)))?;
        Ok(())
    }

    /// Says whether to go on.
    fn block(&mut self, block: &Block<'a>) -> Result<bool, Fault> {
        for (line, statement) in block {
            let here = |message: String| (*line, message);
            let mut going = true;
            match statement {
                Statement::Row(cells) => going = self.row(*line, cells).map_err(here)?,
                Statement::Let(name, formula) => {
                    _ = self.value(formula).map(|value| self.variables.insert(name, value)).map_err(here)?
                }
                Statement::ResetRandom => self.random = Random::new(0),
                Statement::Loop(name, count, body) => {
                    let (mut rounds, outer) = (0..self.value(count).map_err(here)?, self.variables.get(name).copied());
                    while let Some(round) = rounds.next().filter(|_| going) {
                        self.variables.insert(name, round);
                        going = self.spend(1).map_err(here).and_then(|()| self.block(body))?;
                    }
                    self.variables.extend(outer.map(|value| (*name, value)));
                }
                Statement::While(condition, body) => {
                    while going && self.value(condition).map_err(here)? != 0 {
                        going = self.block(body)?;
                    }
                }
            }
            if !going {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn row(&mut self, line: usize, cells: &[Cell]) -> Result<bool, String> {
        let mut values = Vec::with_capacity(self.columns.len());
        for cell in cells {
            match cell {
                Cell::Any => values.push(None),
                Cell::Value(formula) => values.push(Some(self.value(formula)?)),
                Cell::Bits(count, formula) => {
                    self.value(formula).map(|value| values.extend((0..*count).rev().map(|at| Some(value >> at & 1))))?
                }
            }
        }
        if values.len() != self.columns.len() {
            return Err(format!(
                "the row has {}, and the header {}",
                words::count(values.len(), "value"),
                self.columns.len()
            ));
        }
        // An input that does not matter is tried as 0 and as 1.
        let free =
            self.columns.iter().zip(&values).filter(|((is_input, _), value)| *is_input && value.is_none()).count();
        self.row.line = self.first_line + line;
        for mut choice in 0..1u64 << free.min(63) {
            self.spend(values.len())?;
            for ((is_input, bits), &value) in self.columns.iter().zip(&values) {
                let value = value.or_else(|| {
                    is_input.then(|| {
                        let bit = choice & 1;
                        choice >>= 1;
                        bit as i64
                    })
                });
                spell(
                    &mut (if *is_input { &mut self.row.inputs } else { &mut self.row.expected })[bits.clone()],
                    value,
                );
            }
            if !(self.visit)(&self.row) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn value(&mut self, formula: &Formula) -> Result<i64, String> {
        self.spend(formula.len())?;
        let mut stack: smallvec::SmallVec<[i64; 8]> = smallvec::SmallVec::new();
        for &step in formula {
            let value = match step {
                Step::Number(number) => number,
                Step::Variable(name) => {
                    *self.variables.get(name).ok_or_else(|| format!("there is no variable `{}`", words::clip(name)))?
                }
                Step::Apply(operator, count) => {
                    let value = self
                        .apply(operator, &stack[stack.len() - count..])
                        .ok_or_else(|| format!("`{operator}` has no value here"))?;
                    stack.truncate(stack.len() - count);
                    value
                }
            };
            stack.push(value);
        }
        Ok(stack[0])
    }

    fn apply(&mut self, operator: &str, operands: &[i64]) -> Option<i64> {
        Some(match (operator, operands) {
            ("-", &[a]) => a.wrapping_neg(),
            ("~", &[a]) => !a,
            ("!", &[a]) => (a == 0).into(),
            ("random", &[bound]) if bound > 0 => self.random.below(bound as usize) as i64,
            ("ite", &[condition, a, b]) => {
                if condition != 0 {
                    a
                } else {
                    b
                }
            }
            ("signExt", &[bits @ 1..=64, value]) => value << (64 - bits) >> (64 - bits),
            ("+", &[a, b]) => a.wrapping_add(b),
            ("-", &[a, b]) => a.wrapping_sub(b),
            ("*", &[a, b]) => a.wrapping_mul(b),
            ("/", &[a, b]) => a.checked_div(b)?,
            ("%", &[a, b]) => a.checked_rem(b)?,
            ("&", &[a, b]) => a & b,
            ("|", &[a, b]) => a | b,
            ("^", &[a, b]) => a ^ b,
            ("<<", &[a, b]) => a.wrapping_shl(b as u32),
            (">>", &[a, b]) => a.wrapping_shr(b as u32),
            ("=" | "!=", &[a, b]) => ((a == b) == (operator == "=")).into(),
            ("<" | ">=", &[a, b]) => ((a < b) == (operator == "<")).into(),
            (">" | "<=", &[a, b]) => ((a > b) == (operator == ">")).into(),
            _ => return None,
        })
    }
}
