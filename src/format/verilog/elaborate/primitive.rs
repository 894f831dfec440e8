//! Combinational user-defined primitives: the OR of the rows that give 1, and x where no row applies.

use super::{Elaborator, Word};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::netlist::Net;

impl Elaborator<'_, '_> {
    pub(super) fn primitive(&mut self, rows: &[(Span, String)]) -> Result<()> {
        let name = self.module.name.span;
        let nets = |ports: &[crate::netlist::Port]| -> Word {
            ports.iter().flat_map(|port| port.nets().iter().copied()).collect()
        };
        let (inputs, outputs) = (nets(&self.g.builder.inputs), nets(&self.g.builder.outputs));
        let [output] = outputs[..] else { return Err(Diagnostic::at(name, "a primitive has one output, of one bit")) };
        let (mut zeros, mut ones) = (Word::new(), Word::new());
        for (span, row) in rows {
            let is_pattern =
                |pattern: &str| pattern.len() == inputs.len() && pattern.chars().all(|c| "01x?b".contains(c));
            let Some((pattern, value @ ("0" | "1" | "x"))) =
                row.split_once(':').filter(|(pattern, _)| is_pattern(pattern))
            else {
                let wanted = words::count(inputs.len(), "input");
                return Err(Diagnostic::at(
                    *span,
                    format!("a row has {wanted}, each 0, 1, x, b or ?, then `:` and the output"),
                ));
            };
            // Rows for x say what a simulator does with it; the gates work that out themselves.
            if value != "x" && !pattern.contains('x') {
                self.at(*span);
                let cared_for = pattern.chars().zip(&inputs).filter(|(c, _)| c.is_ascii_digit());
                let literals: Word =
                    cared_for.map(|(c, &input)| if c == '1' { input } else { self.g.not(input) }).collect();
                (if value == "1" { &mut ones } else { &mut zeros }).push(self.g.wide_and(&literals));
            }
        }
        self.at(name);
        let (zero, one) = (self.g.wide_or(&zeros), self.g.wide_or(&ones));
        let (both, either) = (self.g.and(zero, one), self.g.or(zero, one));
        let (consistent, neither) = (self.g.not(both), self.g.not(either));
        if !self.is_certain(consistent, name)? {
            return Err(Diagnostic::at(name, "this primitive's table gives both 0 and 1 for some input"));
        }
        let unknown = if self.is_certain(either, name)? { Net::ZERO } else { self.g.and(neither, Net::X) };
        let value = self.g.or(one, unknown);
        self.g.builder.connect(output, value);
        Ok(())
    }
}
