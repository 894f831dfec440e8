//! A reading as specs to prove, with what there is to say about them.

use indexmap::IndexMap;
use serde::Serialize;

use super::fit::Fit;
use super::formula::{self, CarryUse, Makings, Top, Variety};
use super::intent::Operation;
use super::pins::Pins;
use super::search::{Found, Standing};
use super::table::Table;
use super::wording;
use crate::netlist::Side;
use crate::number::Encoding;
use crate::rtl::{Assignment, Connective, Expr, Frame, Guarded};
use crate::verilog::{Operand, Printer};

/// What an ALU gives for each value of its controls.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Operations {
    /// The controls, as a spec names them.
    pub controls: String,
    /// The result, likewise.
    pub result: String,
    /// Each formula that it has, with the values of the controls that pick it, in bits. `?` stands where none was found.
    pub rows: IndexMap<String, Vec<String>>,
}

pub(crate) struct Reading<'a> {
    pub standing: Standing,
    /// What the circuit is taken for, such as `an adder`.
    pub kind: &'static str,
    pub frame: Frame<'a>,
    pub specs: Vec<Assignment>,
    pub assumptions: Vec<Expr>,
    /// Sentences that say which conventions it follows.
    pub notes: Vec<String>,
    pub operations: Vec<Operations>,
    /// The input bits of each operand, low first.
    pub operands: Vec<Vec<usize>>,
}

impl<'a> Reading<'a> {
    pub(super) fn new(standing: Standing, pins: Pins<'a>, found: &[Found]) -> Reading<'a> {
        let fits = || found.iter().map(|found| &found.fit);
        let mut notes: Vec<String> = fits().flat_map(|fit| wording::notes(&pins, fit)).collect();
        notes.dedup();
        Reading {
            standing,
            kind: if let [only] = found { wording::kind(&only.fit) } else { "several separate circuits" },
            specs: fits().flat_map(|fit| specs(&pins, fit)).collect(),
            assumptions: fits().flat_map(|fit| assumptions(&pins, fit)).collect(),
            notes,
            operations: fits()
                .filter(|fit| fit.is_alu && !fit.inputs.controls.is_empty())
                .map(|fit| operations(&pins, fit))
                .collect(),
            operands: fits().flat_map(|fit| fit.inputs.operands.iter().cloned()).collect(),
            frame: pins.frame,
        }
    }

    pub fn spec_texts(&self) -> Vec<String> {
        self.specs.iter().map(|spec| Printer(&self.frame).assignment(spec)).collect()
    }

    pub fn assumption_texts(&self) -> Vec<String> {
        self.assumptions.iter().map(|condition| Printer(&self.frame).expression(condition)).collect()
    }
}

fn specs(pins: &Pins, fit: &Fit) -> Vec<Assignment> {
    let mut specs = Vec::new();
    for table in &fit.tables {
        let rows: Vec<Option<Operand>> =
            table.rows.iter().map(|row| Some(row.as_ref()?.formula.value.clone())).collect();
        if let Some(digit) = one_digit(pins, fit, table) {
            specs.extend(digit);
            continue;
        }
        let value = as_built(pins, fit, table)
            .unwrap_or_else(|| by_controls(pins, &fit.inputs.controls, &rows, table.result.len()));
        specs.push(pins.target(&table.result).assigned(value));
    }
    for flag in &fit.flags {
        specs.push(pins.target(&[flag.bit]).assigned(by_controls(pins, &fit.inputs.controls, &flag.rows, 1)));
    }
    specs
}

/// The digit and the carry of a one-digit decimal adder, each as a textbook has it.
fn one_digit(pins: &Pins, fit: &Fit, table: &Table) -> Option<[Assignment; 2]> {
    let [Some(row)] = &table.rows[..] else { return None };
    if fit.encoding != Encoding::Tens
        || row.formula.operation != Operation::Add
        || fit.inputs.width() != 4
        || table.result.len() != 5
    {
        return None;
    }
    let (digit, carry) = table.result.split_at(4);
    let formulas = Makings::new(pins, &fit.inputs, digit).usual(Encoding::Tens);
    let plain = formulas
        .into_iter()
        .find(|formula| formula.operation == Operation::Add && formula.carry == row.formula.carry)?;
    Some([pins.target(digit).assigned(plain.value), pins.target(carry).assigned(plain.flags.first()?.value.clone())])
}

/// The usual adder-subtractor as it is built: the mode inverts the second operand, and is the carry-in.
fn as_built(pins: &Pins, fit: &Fit, table: &Table) -> Option<Operand> {
    let ([Some(low), Some(high)], [a, b]) = (&table.rows[..], &fit.inputs.operands[..]) else { return None };
    let (adds, subtracts) = if high.formula.operation == Operation::Subtract { (low, high) } else { (high, low) };
    let is_plain = |row: &super::table::Row, operation: Operation, top: Top| {
        let formula = &row.formula;
        let has_top = formula.top == top || table.result.len() == a.len();
        formula.operation == operation
            && formula.variety == Variety::Plain
            && formula.carry == CarryUse::Ignored
            && !formula.is_reversed
            && has_top
    };
    let is_usual =
        is_plain(adds, Operation::Add, Top::Plain) && is_plain(subtracts, Operation::Subtract, Top::NoBorrow);
    if !is_usual || fit.encoding != Encoding::Twos || a.len() != b.len() || table.result.len() > a.len() + 1 {
        return None;
    }
    let mode = pins.operand(Side::Input, &fit.inputs.controls[0]);
    let mode = if high.formula.operation == Operation::Subtract { mode } else { formula::not(mode) };
    Some(pins.operand(Side::Input, a) + (pins.operand(Side::Input, b) ^ mode.clone().repeated(b.len())) + mode)
}

/// One expression that gives each of `rows` for its value of `controls`, and x where there is none.
fn by_controls(pins: &Pins, controls: &[Vec<usize>], rows: &[Option<Operand>], width: usize) -> Operand {
    let Some((control, rest)) = controls.split_first() else { return rows[0].clone().unwrap_or_else(Operand::unknown) };
    let mut cases: IndexMap<String, Case> = IndexMap::new();
    for (value, rows) in rows.chunks(rows.len() >> control.len()).enumerate() {
        let operand = by_controls(pins, rest, rows, width);
        cases.entry(pins.print(operand.clone())).or_insert(Case { values: Vec::new(), operand }).values.push(value);
    }
    let mut cases: Vec<Case> = cases.into_values().collect();
    let commonest = (0..cases.len()).max_by_key(|&index| cases[index].values.len()).unwrap_or(0);
    let otherwise = cases.remove(if control.len() == 1 { 0 } else { commonest }).operand;
    if cases.is_empty() {
        return otherwise;
    }
    let control_is = |&value: &usize| match pins.operand(Side::Input, control) {
        bit if control.len() == 1 => bit,
        bits => formula::equal(bits, formula::number(value as i32)),
    };
    let arm = |case: Case| {
        let condition = case.values.iter().map(control_is).reduce(|a, b| a.joined(Connective::Or, b))?;
        Some(Guarded { condition, value: isolated(case.operand, width) })
    };
    Operand::conditional(cases.into_iter().filter_map(arm).collect(), isolated(otherwise, width))
}

struct Case {
    values: Vec<usize>,
    operand: Operand,
}

/// Beside an unsigned arm, a signed one would be worked unsigned too.
fn isolated(operand: Operand, width: usize) -> Operand {
    if operand.ty().signed && !operand.is_number() { formula::cut(operand, width) } else { operand }
}

fn assumptions(pins: &Pins, fit: &Fit) -> Vec<Expr> {
    let operands = Makings::new(pins, &fit.inputs, &[]).operands().into_iter().filter(|_| fit.encoding.is_decimal());
    operands.filter_map(|word| word.has_valid_digits()).map(Operand::alone).collect()
}

fn operations(pins: &Pins, fit: &Fit) -> Operations {
    let (controls, table) = (&fit.inputs.controls, fit.main());
    let mut rows: IndexMap<String, Vec<String>> = IndexMap::new();
    for (value, row) in table.rows.iter().enumerate() {
        let text = row.as_ref().map_or_else(|| "?".into(), |row| pins.print(row.formula.value.clone()));
        rows.entry(text).or_default().push(format!("{value:0width$b}", width = fit.inputs.control_bits()));
    }
    let names: Vec<String> = controls.iter().map(|bits| pins.text(Side::Input, bits)).collect();
    let controls = if let [only] = &names[..] { only.clone() } else { format!("{{{}}}", names.join(", ")) };
    Operations { controls, result: pins.print(pins.target(&table.result)), rows }
}
