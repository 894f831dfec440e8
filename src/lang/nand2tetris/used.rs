//! A chip as the parts that are made from it see it.

use super::built_in::{self, Outline};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, Span};
use crate::rtl::{self, PortShape, Side};

pub(super) enum Used {
    Parts(rtl::Built),
    BuiltIn { chip: &'static Outline, pins: Vec<PortShape> },
}

impl Used {
    pub fn built_in(name: &str, span: Span) -> Result<Used> {
        match built_in::named(name) {
            Some(chip) => Ok(Used::BuiltIn { chip, pins: chip.pins() }),
            None if built_in::is_clocked(name) => {
                let message = format!("`{name}` is clocked, and only combinational circuits are supported");
                Err(Diagnostic::unsupported(span, message))
            }
            None => {
                let message = format!("there is no {name}.hdl beside this file, and no such built-in chip");
                let error = Diagnostic::at(span, message).of_kind(DiagnosticKind::MissingPart { name: name.into() });
                Err(error.suggest(name, built_in::names()))
            }
        }
    }

    /// The inputs, then the outputs.
    pub fn pins(&self) -> &[PortShape] {
        match self {
            Used::Parts(built) => &built.ports,
            Used::BuiltIn { pins, .. } => pins,
        }
    }

    pub fn has_input(&self, name: &str) -> bool {
        self.pins().iter().any(|pin| pin.side == Side::Input && pin.name == name)
    }
}
