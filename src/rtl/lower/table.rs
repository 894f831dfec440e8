//! Truth tables: the OR of the rows that give 1, and x where no row applies.

use super::Lowering;
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::{Net, Port};
use crate::rtl::{Table, Word};

impl Lowering<'_> {
    pub(super) fn table(&mut self, table: &Table) -> Result<()> {
        let nets = |ports: &[Port]| -> Word { ports.iter().flat_map(|port| port.nets().iter().copied()).collect() };
        let inputs = nets(&self.g.builder.inputs);
        let [output] = nets(&self.g.builder.outputs)[..] else {
            return Err(Diagnostic::at(table.span, "a primitive has one output, of one bit"));
        };
        let (mut zeros, mut ones) = (Word::new(), Word::new());
        for row in &table.rows {
            self.at(row.span);
            let literal =
                |(&wanted, &input): (&Option<bool>, &Net)| Some(if wanted? { input } else { self.g.not(input) });
            let literals: Word = row.inputs.iter().zip(&inputs).filter_map(literal).collect();
            let applies = self.g.wide_and(&literals);
            if row.output { ones.push(applies) } else { zeros.push(applies) }
        }
        self.at(table.span);
        let (zero, one) = (self.g.wide_or(&zeros), self.g.wide_or(&ones));
        let (both, either) = (self.g.and(zero, one), self.g.or(zero, one));
        let (consistent, neither) = (self.g.not(both), self.g.not(either));
        if !self.is_certain(consistent, table.span)? {
            return Err(Diagnostic::at(table.span, "this primitive's table gives both 0 and 1 for some input"));
        }
        let unknown = if self.is_certain(either, table.span)? { Net::ZERO } else { self.g.and(neither, Net::X) };
        let value = self.g.or(one, unknown);
        self.connect(output, value);
        Ok(())
    }
}
