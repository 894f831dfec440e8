//! Specs: assignments and conditions over the ports of a circuit.

use std::rc::Rc;

use super::{
    Assign, Assignment, Context, Expr, Form, Front, Item, Late, Lowering, Module, Place, Reduction, Shape, Side,
    Statement, Storage, Target, Type, VariableId,
};
use crate::diagnostic::{Diagnostic, Result, Sources, Span};
use crate::netlist::{Bounds, Builder, Net, Netlist};

/// A name for some of a circuit's input bits, or some of its output bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub name: String,
    pub side: Side,
    pub bounds: Option<Bounds>,
    /// Where its bits lie among all those of its side, low first.
    pub bits: Vec<usize>,
}

impl Term {
    pub fn width(&self) -> usize {
        self.bits.len()
    }
}

/// The names that specs may use for a circuit's bits. The variable with index `n` is term `n`.
#[derive(Clone)]
pub(crate) struct Frame<'a> {
    circuit: &'a Netlist,
    terms: Vec<Term>,
}

/// What specs come to, as a circuit with the ports of the one that they are about.
pub(crate) struct Lowered {
    pub netlist: Netlist,
    /// For each assignment, the output bits that it gives, low first.
    pub targets: Vec<Vec<usize>>,
    pub warnings: Vec<Diagnostic>,
}

/// Specs have no procedures, so nothing in them is ever left for later.
struct Settled;

impl Front for Settled {
    fn late_expression(&mut self, _: Late, _: &mut Lowering) -> Result<Expr> {
        Err(Diagnostic::new("a spec cannot depend on a procedure"))
    }

    fn late_statement(&mut self, _: Late, _: &mut Lowering) -> Result<Statement> {
        Err(Diagnostic::new("a spec cannot depend on a procedure"))
    }
}

impl<'a> Frame<'a> {
    pub fn new(circuit: &'a Netlist, terms: Vec<Term>) -> Frame<'a> {
        Frame { circuit, terms }
    }

    pub fn terms(&self) -> impl Iterator<Item = (VariableId, &Term)> {
        (0..).map(VariableId).zip(&self.terms)
    }

    pub fn term(&self, variable: VariableId) -> &Term {
        &self.terms[variable.index()]
    }

    /// A module whose variables are the terms. The nets are those that [`Frame::lower`] gives the ports.
    pub fn module(&self) -> Module {
        let mut module = Module::default();
        for term in &self.terms {
            let first = self.first_net(term.side);
            let nets = term.bits.iter().map(|bit| Net((first + bit) as u32)).collect();
            module.declare(&term.name, Span::NONE, Shape::bus(term.bounds), Storage::Alias(Rc::new(nets)));
        }
        module
    }

    fn first_net(&self, side: Side) -> usize {
        Net::CONSTANTS + if side == Side::Output { self.circuit.input_bits() } else { 0 }
    }

    /// The outputs that `assignments` give. The others are undriven.
    pub fn outputs(&self, assignments: &[Assignment], sources: &Sources) -> Result<Lowered> {
        let outputs: Vec<(&str, Option<Bounds>)> =
            self.circuit.outputs().map(|port| (port.name(), port.bounds)).collect();
        self.lower(&outputs, sources, |_| assignments.to_vec())
    }

    /// One output, which says whether `condition` holds. It may read only inputs.
    pub fn condition(&self, condition: &Expr, sources: &Sources) -> Result<Lowered> {
        let is_output = |expr: &Expr| matches!(&expr.form, Form::Read(p) if self.term(p.variable).side == Side::Output);
        if condition.any(&is_output) {
            return Err(Diagnostic::at(condition.span, "an assumption can name only inputs").located(sources));
        }
        self.lower(&[("holds", None)], sources, |ports| {
            let parts = smallvec::smallvec![Place { variable: ports[0], selects: Box::new([]) }];
            let form = Form::Reduce(Reduction::Any, Box::new(condition.clone()));
            let value = Expr { form, ty: Type::BIT, span: condition.span };
            vec![Assignment { target: Target { parts, width: 1, span: condition.span }, value }]
        })
    }

    fn lower(
        &self,
        outputs: &[(&str, Option<Bounds>)],
        sources: &Sources,
        assignments: impl Fn(&[VariableId]) -> Vec<Assignment>,
    ) -> Result<Lowered> {
        let mut targets = Vec::new();
        let build = |context: &Context| {
            let mut builder = Builder::new("spec");
            let mut lowering = Lowering::new(context, &mut builder);
            lowering.module = self.module();
            let mut port = |name: &str, bounds: Option<Bounds>, side: Side| {
                let variable = lowering.module.declare(name, Span::NONE, Shape::bus(bounds), Storage::Pending);
                lowering.add_port(variable, side, &[]).map(|_| variable)
            };
            for input in self.circuit.inputs() {
                port(input.name(), input.bounds, Side::Input)?;
            }
            let ports = outputs.iter().map(|&(name, bounds)| port(name, bounds, Side::Output));
            let ports: Vec<VariableId> = ports.collect::<Result<_>>()?;
            targets.clear();
            for assignment in assignments(&ports) {
                let nets = lowering.target_nets(&mut Settled, &assignment.target)?;
                targets.push(
                    nets.iter().filter_map(|net| net.index().checked_sub(self.first_net(Side::Output))).collect(),
                );
                lowering.item(&mut Settled, &Item::Assign(Assign { assignment, delay: None }))?;
            }
            lowering.finish()?;
            Ok(builder)
        };
        let (mut builder, context) = Context::circuit(0, build).map_err(|error| error.located(sources))?;
        builder.sources = sources.clone();
        let warnings = context.take_warnings().into_iter().map(|warning| warning.located(sources)).collect();
        Ok(Lowered { netlist: builder.finish()?, targets, warnings })
    }
}
