//! Instances of Yosys's gate cells, which no file defines.

use super::super::ast::{Connections, Instance};
use super::Resolver;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::lang::yosys;
use crate::lang::yosys::Cell;
use crate::netlist::{Builder, Net};
use crate::rtl;
use crate::rtl::{Primitive, Tap};

impl<'a> Resolver<'_, 'a, '_> {
    pub(super) fn cell(&mut self, cell: Cell, instance: &'a Instance) -> Result<()> {
        let kind = self.text(instance.module.symbol);
        let span = instance.span;
        let ports: Vec<&str> = cell.inputs().chain([yosys::OUTPUT]).collect();
        let mut given = vec![None; ports.len()];
        let misfit = || Diagnostic::at(span, format!("`{kind}` takes {}, each once", words::list(&ports)));
        match &instance.ports {
            Connections::Ordered(all) if all.len() == ports.len() => given = all.iter().map(Option::as_ref).collect(),
            Connections::Named { given: all, wildcard: None } => {
                for connection in all {
                    let name = self.text(connection.name.symbol);
                    let free = ports.iter().position(|&port| port == name).filter(|&index| given[index].is_none());
                    given[free.ok_or_else(misfit)?] = connection.value.as_ref();
                }
            }
            _ => return Err(misfit()),
        }
        if instance.label.array.is_some() {
            return Err(Diagnostic::unsupported(span, format!("an array of `{kind}` cells is not supported")));
        }

        let mut taps = Vec::new();
        if let Some(output) = given.pop().flatten() {
            let target = self.target(output)?;
            if target.width != 1 {
                return Err(Diagnostic::at(
                    output.span,
                    format!("this has {} bits, but `{kind}` drives one", target.width),
                ));
            }
            taps.push(Tap { first_bit: 0, target });
        }
        let mut inputs = Vec::new();
        for (port, input) in ports.iter().zip(given) {
            inputs.push(self.fitted(input.ok_or_else(misfit)?, 1, || format!("port `{port}`"))?);
        }
        let name = instance.label.name.map(|name| self.front.scopes.qualified(self.text(name.symbol)));
        let name = name.unwrap_or_default();
        let draw = |builder: &mut Builder, inputs: &[Vec<Net>]| vec![cell.draw(builder, &name, &inputs.concat())];
        self.lower(&rtl::Item::Primitive(Primitive { inputs, draw: &draw, taps, span }))
    }
}
