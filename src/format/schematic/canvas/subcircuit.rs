//! A canvas that other canvases use.

use std::cell::RefCell;
use std::sync::Arc;

use foldhash::HashMap;

use super::build::{self, Usage};
use super::drivers::Driver;
use super::{Canvas, Kind, Wired};
use crate::diagnostic::Result;
use crate::netlist::Builder;
use crate::netlist::plan::Plan;

pub(in crate::format) struct Subcircuit {
    pub(super) wired: Wired,
    /// For each bit of the inputs, the value that it takes if nothing drives it.
    pub(super) pulls: Vec<Option<bool>>,
    /// For each bit of the outputs.
    pub(super) output_drivers: Vec<Driver>,
    /// What is inside depends on which input bits float, so it is built once for each such choice.
    built: RefCell<HashMap<Vec<bool>, Arc<Builder>>>,
}

impl Subcircuit {
    pub fn new(canvas: Canvas) -> Result<Subcircuit> {
        let wired = Wired::new(canvas)?;
        let mut pulls = Vec::new();
        let mut output_drivers = Vec::new();
        for port in wired.parts() {
            match port.part.kind {
                Kind::Input { pull } => pulls.extend(port.output_bits().map(|_| pull)),
                Kind::Output => output_drivers.extend(port.pins[0].iter().map(|&node| wired.drivers[node])),
                _ => {}
            }
        }
        let subcircuit = Subcircuit { wired, pulls, output_drivers, built: RefCell::default() };
        // Building it now checks its size and its depth, which bounds the recursion of every later build.
        subcircuit.module(vec![false; subcircuit.pulls.len()])?;
        Ok(subcircuit)
    }

    /// Its drawing, which is the same however it is used.
    pub(super) fn plan(&self) -> Option<Arc<Plan>> {
        self.built.borrow().values().next()?.plan.clone()
    }

    /// Its gates, given whether each input bit floats.
    pub(super) fn module(&self, floating: Vec<bool>) -> Result<Arc<Builder>> {
        if let Some(module) = self.built.borrow().get(&floating) {
            return Ok(module.clone());
        }
        let module = Arc::new(build::circuit(&self.wired, Usage::Inside { floating: &floating })?);
        self.built.borrow_mut().insert(floating, module.clone());
        Ok(module)
    }
}
