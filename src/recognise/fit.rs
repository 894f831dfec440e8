//! A whole reading of one circuit under one layout: its results, and the flags beside them.

use super::alu::{self, Wanted};
use super::flags::{FlagFit, Flags};
use super::formula::{Makings, Variety};
use super::intent::{Intent, Operation};
use super::layout::{Inputs, Layout, Origin, Part, named_carry};
use super::pins::Group;
use super::table::{Row, Table};
use super::trial::Trial;
use super::usual::Usual;
use crate::netlist::{PortRole, Side};
use crate::number::Encoding;

/// So many outputs beside the results are tried as flags.
const FLAGS: usize = 48;
/// And so many other words as results.
const WORDS: usize = 12;

#[derive(Clone)]
pub(super) struct Fit {
    pub inputs: Inputs,
    pub origin: Origin,
    pub encoding: Encoding,
    /// The main result comes first.
    pub tables: Vec<Table>,
    pub flags: Vec<FlagFit>,
    pub is_alu: bool,
    /// The output bits that it says nothing about.
    pub unexplained: Vec<usize>,
    /// Whether some bit of the main result is ever x.
    pub has_unknown: bool,
    /// Whether it was seen to be a sign bit over zeros.
    pub gives_minus_zero: bool,
}

impl Fit {
    pub fn main(&self) -> &Table {
        &self.tables[0]
    }

    pub fn is_exact(&self) -> bool {
        self.tables.iter().all(Table::is_exact) && self.flags.iter().all(|flag| flag.is_exact)
    }

    pub fn does(&self, operation: Operation) -> bool {
        self.tables.iter().any(|table| table.does(operation))
    }
}

pub(super) struct Fitter<'a> {
    pub trial: &'a Trial<'a>,
    pub layout: &'a Layout,
    pub part: &'a Part,
    pub intent: &'a Intent,
    pub encoding: Encoding,
}

impl Fitter<'_> {
    pub fn usual(&self, result: &[usize]) -> Option<Table> {
        Usual { trial: self.trial, intent: self.intent, result }.fit(self.encoding)
    }

    /// The reading whose main result follows `table`, unless it is none after all.
    pub fn complete(&self, table: Table, is_alu: bool) -> Option<Fit> {
        let mut fit = Fit {
            inputs: self.layout.inputs.clone(),
            origin: self.layout.origin,
            encoding: self.encoding,
            has_unknown: self.trial.has_unknown(&table.result),
            gives_minus_zero: self.trial.has_sign_alone(&table.result),
            unexplained: self.part.outputs.iter().copied().filter(|bit| !table.result.contains(bit)).collect(),
            tables: vec![table],
            flags: Vec::new(),
            is_alu,
        };
        self.add_results(&mut fit);
        if !is_alu {
            self.grow(&mut fit);
        }
        self.add_flags(&mut fit);
        // Of single bits, the low bit of the sum is only their parity.
        let is_parity = fit.origin == Origin::Behaviour && fit.main().result.len() == 1;
        let has_carries = !is_parity
            && (!fit.main().has(Variety::SavedSum) || fit.tables.iter().any(|table| table.has(Variety::SavedCarries)));
        let does_both = fit.does(Operation::Add) && fit.does(Operation::Subtract);
        let may_do_one = !self.intent.states_both() || self.layout.inputs.operands.len() == 1;
        (has_carries && (does_both || may_do_one) && self.uses_its_controls(&fit)).then_some(fit)
    }

    /// A control that changes nothing is an operand's bit that has been mistaken, or a carry-in that is not wired.
    fn uses_its_controls(&self, fit: &Fit) -> bool {
        let texts: Vec<Option<String>> = fit
            .main()
            .rows
            .iter()
            .map(|row| row.as_ref().map(|row| self.trial.pins.print(row.formula.value.clone())))
            .collect();
        fit.inputs.row_bits().enumerate().all(|(place, bit)| {
            let changes_result = self.trial.rows().any(|row| texts[row] != texts[row ^ 1 << place]);
            let is_named = fit.origin != Origin::Behaviour && !self.trial.pins.port(Side::Input, bit).label.is_empty();
            let is_read = self.part.inputs.contains(&bit);
            let is_explained_elsewhere = fit.is_exact() && (is_named || fit.unexplained.is_empty());
            changes_result || fit.is_alu && is_named || is_read && is_explained_elsewhere
        })
    }

    /// Results beside the first: a difference beside a sum, or the carries of a carry-save adder.
    fn add_results(&self, fit: &mut Fit) {
        for word in self.layout.results.iter().chain(&self.layout.words).take(2 * WORDS) {
            if word.len() > 1
                && word.iter().all(|bit| fit.unexplained.contains(bit))
                && let Some(table) = self.second_result(fit, word)
            {
                fit.unexplained.retain(|bit| !word.contains(bit));
                fit.tables.push(table);
            }
        }
    }

    fn second_result(&self, fit: &Fit, word: &[usize]) -> Option<Table> {
        if fit.main().has(Variety::SavedSum) {
            return self.saved_carries(word);
        }
        let usual = Usual { trial: self.trial, intent: &Intent::default(), result: word }.fit(self.encoding);
        // A port called the difference is one, where the first result is the sum.
        let named = super::evidence::operation_of_ports(self.trial.pins, word);
        let is_due = named.is_some_and(|operation| !fit.does(operation)) && !fit.is_alu;
        let is_whole = word.len() >= fit.inputs.width();
        usual.filter(|table| is_whole && (table.is_exact() || is_due)).or_else(|| {
            let is_bus =
                self.layout.words.iter().any(|own| own == word) && !self.encoding.is_decimal() && fit.main().is_exact();
            let table = if is_bus { alu::fit(self.trial, word, Wanted::Anything)? } else { return None };
            (table.rows.iter().all(Option::is_some) && table.is_exact() && table.active().count() > 0).then_some(table)
        })
    }

    fn saved_carries(&self, word: &[usize]) -> Option<Table> {
        let mut formulas = Makings::new(self.trial.pins, self.trial.inputs, word).carry_save();
        formulas.retain(|formula| formula.variety == Variety::SavedCarries);
        let row = |row: usize| {
            let rows = formulas.iter().map(|formula| {
                let nearness = self.trial.nearness(row, word, &self.trial.evaluate(&formula.value, word.len(), row));
                Row { formula: formula.clone(), nearness }
            });
            rows.min_by(|a, b| a.error().total_cmp(&b.error())).filter(|row| row.nearness.error() < 0.3).map(Some)
        };
        Some(Table { result: word.to_vec(), rows: self.trial.rows().map(row).collect::<Option<_>>()? })
    }

    /// Takes into the result the outputs that go on from its top, unless their names say that they are something else.
    fn grow(&self, fit: &mut Fit) {
        let most = fit.inputs.width() + fit.inputs.operands.len().max(2).next_power_of_two().ilog2() as usize;
        while fit.main().is_exact() && fit.main().result.len() < most && fit.tables.len() == 1 {
            let is_free = |&&bit: &&usize| {
                let port = self.trial.pins.port(Side::Output, bit);
                port.is_wide()
                    || port
                        .naming
                        .is_none_or(|naming| !naming.is_plain || matches!(naming.role, PortRole::Sum | PortRole::Carry))
            };
            let grown = fit.unexplained.iter().filter(is_free).take(FLAGS / 4).find_map(|&bit| {
                let table = self.usual(&[&fit.main().result[..], &[bit]].concat())?;
                let varies = self.trial.rows().any(|row| self.trial.output(row, bit).value.count() > 0);
                (table.is_exact() && varies).then_some(table)
            });
            let Some(table) = grown else { return };
            fit.unexplained.retain(|bit| !table.result.contains(bit));
            fit.tables[0] = table;
        }
    }

    fn add_flags(&self, fit: &mut Fit) {
        if fit.unexplained.is_empty() {
            return;
        }
        let pins = self.trial.pins;
        let own: Vec<&Group> = pins
            .groups
            .iter()
            .filter(|group| group.side == Side::Output && self.part.outputs.contains(&group.bits[0]))
            .collect();
        let carry = named_carry(&own).map(|group| group.bits[0]);
        let all: Vec<Flags> = fit
            .tables
            .iter()
            .filter(|table| !table.has(Variety::SavedCarries))
            .take(4)
            .map(|table| Flags::new(self.trial, table, fit.is_alu))
            .collect();
        let mut found = Vec::new();
        for &bit in fit.unexplained.iter().take(FLAGS) {
            let naming = own.iter().find(|group| group.bits == [bit]).and_then(|group| group.naming);
            let binds = naming.is_some_and(|naming| match naming.role {
                // Of several carries, a name does not say which is the last.
                PortRole::Carry | PortRole::Borrow => carry == Some(bit) && (naming.is_plain || !fit.is_alu),
                PortRole::Overflow | PortRole::Zero | PortRole::Negative => naming.is_plain || !fit.is_alu,
                _ => naming.is_plain && !fit.is_alu,
            });
            let fits: Vec<FlagFit> = all.iter().filter_map(|flags| flags.fit(bit, naming, binds)).collect();
            found.extend(fits.iter().find(|fit| fit.is_exact).or(fits.first()).cloned());
        }
        drop(all);
        fit.unexplained.retain(|bit| found.iter().all(|flag| flag.bit != *bit));
        fit.flags = found;
    }
}
