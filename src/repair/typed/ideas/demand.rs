//! Values that are worked out from what a net would have to be, where there are too many to try one by one.

use super::super::super::lanes::Lanes;
use super::super::super::trials::Demand;
use super::super::dialect::Join;
use super::super::formula;
use super::super::outline::Expr;
use super::super::pool::Operand;
use super::Ideas;
use crate::netlist::Net;

/// A formula is made from the likeliest so many bits.
const FORMULA_OPERANDS: usize = 14;

/// Bits that a net could be made from without making a loop.
struct Sources<'a> {
    texts: Vec<&'a str>,
    values: Vec<Lanes>,
}

impl<'a> Ideas<'a> {
    fn sources(&self, net: Net, copy: usize, operands: impl Iterator<Item = &'a Operand>) -> Sources<'a> {
        let evidence = self.scope.evidence;
        let depends = evidence.downstream(net);
        let mut sources = Sources { texts: Vec::new(), values: Vec::new() };
        for operand in operands.filter(|operand| !operand.is_floating) {
            if let Some(&bit) = operand.nets.get(copy).or(operand.nets.first()).filter(|bit| !depends[bit.index()]) {
                sources.texts.push(&operand.text);
                sources.values.push(evidence.value(bit));
            }
        }
        sources
    }

    pub(super) fn demanded_value(&mut self, target: &'a Expr, value: &'a Expr) {
        if let Some((or, product)) = self.scope.dialect.operator(Join::Or).zip(self.missing_product(target)) {
            self.append(3.0, value, or, &format!("({product})"));
        }
        const REWRITING: f32 = 6.5;
        if let Some((copy, net)) = self.scope.suspect_bit(target).filter(|_| self.affords(REWRITING + 1.0)) {
            for (cost, text) in self.fitting_formulas(net, copy) {
                self.replace(REWRITING + cost, &value.range, &text);
            }
        }
    }

    /// The formulas over the likeliest operands that would put `net` right.
    pub(super) fn fitting_formulas(&self, net: Net, copy: usize) -> Vec<(f32, String)> {
        let Some(demand) = self.scope.evidence.demand(net) else { return Vec::new() };
        let Sources { texts, mut values } = self.sources(net, copy, self.choices.iter().map(|choice| choice.operand));
        values.truncate(FORMULA_OPERANDS);
        let formulas = formula::fitting(demand, &values).into_iter();
        let mut all: Vec<(f32, String)> =
            formulas.filter_map(|one| Some((one.cost(), one.spelled(self.scope.dialect, &texts)?))).collect();
        all.extend(self.product(net, copy, demand).map(|product| (3.5, product)));
        for (bit, value) in [(false, Lanes::NONE), (true, !Lanes::NONE)] {
            if demand.is_met_by(value) {
                all.push((0.5, self.scope.dialect.constant(bit, 1)));
            }
        }
        all
    }

    /// A product that is 1 wherever `target` wrongly is not.
    pub(super) fn missing_product(&self, target: &Expr) -> Option<String> {
        let evidence = self.scope.evidence;
        let (copy, net) = self.scope.suspect_bit(target).filter(|_| self.affords(3.0))?;
        let demand = evidence.demand(net).filter(|demand| !(evidence.value(net) & demand.zeros).any())?;
        self.product(net, copy, Demand { ones: demand.ones & !evidence.value(net), ..demand })
    }

    fn product(&self, net: Net, copy: usize, demand: Demand) -> Option<String> {
        let dialect = self.scope.dialect;
        let likeliest = self.choices.iter().map(|choice| choice.operand);
        let Sources { texts, mut values } = self.sources(net, copy, likeliest.chain(self.pool.operands.values()));
        let plain = values.len();
        let factors = formula::product(demand, &values).or_else(|| {
            values.extend_from_within(..);
            values[plain..].iter_mut().for_each(|value| *value = !*value);
            formula::product(demand, &values)
        })?;
        let factor = |at: usize| if at < plain { Some(texts[at].into()) } else { dialect.inverted(texts[at - plain]) };
        let factors: Vec<String> = factors.into_iter().map(factor).collect::<Option<_>>()?;
        Some(factors.join(&format!(" {} ", dialect.operator(Join::And)?)))
    }
}
