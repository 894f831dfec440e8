//! `always` blocks and functions: statements are followed once, with nets for values.

use indexmap::IndexMap;
use smallvec::SmallVec;

use super::super::ast::{Always, Assignment, Choice, Class, Declaration, Expr, Form, Function, Name, Statement};
use super::flow::{Changes, Slot};
use super::scope::{Entity, Shape, Storage};
use super::{Elaborator, ITERATIONS, Word, endless};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;
use crate::netlist::Net;

/// What an `always` leaves on one net of a variable.
pub(super) struct Driven {
    variable: u32,
    net: Net,
    slot: Slot,
    span: Span,
}

impl<'a> Elaborator<'a, '_> {
    pub(super) fn always(&mut self, always: &Always, driven: &mut Vec<Driven>) -> Result<()> {
        self.flow.reads = Some(IndexMap::new());
        always.sensitivity.iter().flatten().try_for_each(|event| self.alone(event).map(drop))?;
        let watched = self.flow.reads.replace(IndexMap::new()).unwrap_or_default();
        self.execute(&always.body)?;
        let reads = self.flow.reads.take().unwrap_or_default();
        self.at(always.span);
        for variable in std::mem::take(&mut self.flow.written) {
            let first = self.scopes[variable].slots.take().unwrap_or_default() as usize;
            for (bit, net) in self.nets_of(variable).into_iter().enumerate() {
                let (at_once, at_end) = (self.flow.slots[first + 2 * bit], self.flow.slots[first + 2 * bit + 1]);
                if let Some(&(_, span)) = reads.get(&net).filter(|_| at_once.assigned != Net::ZERO) {
                    let name = self.text(self.scopes[variable].name.symbol);
                    let error = Diagnostic::at(
                        span,
                        format!("`{name}` is read before this block assigns it, so it must remember, like a latch"),
                    );
                    return Err(error.help(format!("latches are not supported: assign `{name}` first")));
                }
                let slot = if at_end.assigned == Net::ZERO {
                    at_once
                } else {
                    self.either(at_end.assigned, Slot::of(at_end.value), at_once)
                };
                driven.extend((slot.assigned != Net::ZERO).then_some(Driven {
                    variable,
                    net,
                    slot,
                    span: always.span,
                }));
            }
        }
        self.flow.slots.clear();
        if let Some((_, &(variable, span))) =
            reads.iter().find(|(net, _)| always.sensitivity.is_some() && !watched.contains_key(*net))
        {
            let name = self.text(self.scopes[variable].name.symbol);
            self.design.warn(always.span, || {
                let warning = Diagnostic::at(always.span, format!("`{name}` is missing from this sensitivity list"))
                    .label(span, "read here");
                warning
                    .help("the block is built as if it said `@*`, as synthesis does; a simulator would keep old values")
            });
        }
        Ok(())
    }

    /// A variable that nothing reads from outside is scratch: it may be left unassigned, and blocks may share it.
    pub(super) fn drive_variables(&mut self, driven: Vec<Driven>) -> Result<()> {
        for Driven { variable, net, slot, span } in driven {
            self.at(span);
            match (self.scopes[variable].is_read, slot.assigned) {
                (false, assigned) if assigned != Net::ONE || !self.g.builder.is_open(net) => {}
                (_, assigned) if self.is_certain(assigned, span)? => self.g.builder.connect(net, slot.value),
                _ => return Err(self.latch(variable, span)),
            }
        }
        Ok(())
    }

    fn execute(&mut self, statement: &Statement) -> Result<()> {
        if self.has_returned() {
            return Ok(());
        }
        self.design.spend(20, self.g.builder.stamp.span)?;
        self.deeper(self.g.builder.stamp.span, |this| match statement {
            Statement::Block(declarations, statements) => {
                this.scoped(declarations, |this| statements.iter().try_for_each(|next| this.execute(next)))
            }
            Statement::Assign { assignment, blocking } => this.store(assignment, *blocking),
            Statement::Choice(choice) => this.branch(choice),
            Statement::For(parts) => this.scoped(parts.0.declared.as_slice(), |this| {
                this.store(&parts.0.start, true)?;
                this.repeat_while(&parts.0.condition, |this| {
                    this.execute(&parts.1).and_then(|()| this.store(&parts.0.step, true))
                })
            }),
            Statement::While(parts) => this.repeat_while(&parts.0, |this| this.execute(&parts.1)),
            Statement::Repeat(parts) => match this.integer(&parts.0)? {
                rounds if rounds > ITERATIONS as i64 => Err(endless(parts.0.span)),
                rounds => (0..rounds).try_for_each(|_| this.execute(&parts.1)),
            },
            Statement::Return(value) => {
                let &result = this
                    .flow
                    .calls
                    .last()
                    .ok_or_else(|| Diagnostic::at(value.span, "`return` belongs in a function"))?;
                let bits = this.fitted(value, this.scopes[result].shape.bits(0), || "the function".into())?;
                this.give_back(result, &bits);
                Ok(())
            }
            Statement::Delayed(span, statement) => {
                this.design.warn(*span, || Diagnostic::new("a delay inside a procedural block is ignored"));
                this.execute(statement)
            }
            Statement::Unsupported(why) => Err(why.clone()),
        })
    }

    fn repeat_while(&mut self, condition: &Expr, round: impl Fn(&mut Self) -> Result<()>) -> Result<()> {
        for _ in 0..=ITERATIONS {
            if self.has_returned() || !self.holds(condition)? {
                return Ok(());
            }
            round(self)?;
        }
        Err(endless(condition.span))
    }

    fn scoped(&mut self, declarations: &[Declaration], work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if declarations.is_empty() {
            return work(self);
        }
        let outer = self.scopes.enter(self.scopes.current, None);
        let result = self.declare_locals(declarations).and_then(|()| work(self));
        self.scopes.current = outer;
        result
    }

    fn declare_locals(&mut self, declarations: &[Declaration]) -> Result<()> {
        for declaration in declarations {
            for declared in &declaration.names {
                if declaration.class == Class::Output {
                    return Err(Diagnostic::at(declared.name.span, "outputs of functions are not supported")
                        .help("return a concatenation"));
                }
                self.declare(declaration, declared, &[], Storage::Local)?;
                if let Some(value) = declared
                    .detail
                    .as_ref()
                    .and_then(|detail| detail.value.clone())
                    .filter(|_| declaration.class == Class::Variable)
                {
                    self.store(
                        &Assignment {
                            target: Expr { form: Form::Name(declared.name.symbol), span: declared.name.span },
                            value,
                        },
                        true,
                    )?;
                }
            }
        }
        Ok(())
    }

    fn store(&mut self, Assignment { target, value }: &Assignment, blocking: bool) -> Result<()> {
        let mut targets = SmallVec::new();
        self.targets(target, &mut targets)?;
        let (width, first_local) = (targets.iter().map(|target| target.width).sum(), self.flow.calls.last().copied());
        let bits = self.fitted(value, width, || "the left side".into())?;
        let mut bits = &bits[..];
        self.at(target.span);
        for selection in targets {
            let is_local = matches!(self.scopes[selection.variable].storage, Storage::Local);
            if first_local.is_some_and(|first| selection.variable < first) || (is_local && !blocking) {
                return Err(Diagnostic::at(
                    target.span,
                    "a function may assign only its own variables, and a local variable takes only `=`",
                ));
            }
            self.design.spend(selection.spots.len().saturating_mul(20 * selection.width), target.span)?;
            for (spot, at) in selection.spots.iter().flat_map(|spot| (0..selection.width).map(move |at| (spot, at))) {
                let Some(bit) = spot.bit(at) else { continue };
                let (index, new) = (self.slot(selection.variable, bit, blocking), Slot::of(bits[at]));
                let new = if spot.when == Net::ONE {
                    new
                } else {
                    self.either(spot.when, new, self.flow.slots[index as usize])
                };
                self.flow.set(index, new);
            }
            bits = &bits[selection.width..];
        }
        Ok(())
    }

    fn branch(&mut self, choice: &Choice<Statement>) -> Result<()> {
        let subject = self.subject(choice)?;
        let (mut arms, mut rest, mut last) = (Vec::new(), self.flow.path, choice.otherwise.as_ref());
        for (labels, body) in &choice.arms {
            match self.matches(subject.as_ref(), labels)? {
                Net::ZERO => {}
                Net::ONE => {
                    last = Some(body);
                    break;
                }
                condition => {
                    let (path, fails) = (self.g.and(rest, condition), self.g.not(condition));
                    arms.push((condition, labels[0].span, self.arm(path, |this| this.execute(body))?.1));
                    rest = self.g.and(rest, fails);
                }
            }
        }
        let otherwise = match last {
            Some(body) if arms.is_empty() => return self.execute(body),
            Some(body) => self.arm(rest, |this| this.execute(body))?.1,
            None => Changes::default(),
        };
        self.merge(arms, otherwise)
    }

    /// The function of this name, the scope that defines it, and the shape of its result.
    pub(super) fn function(&mut self, name: Name) -> Result<(&'a Function, u32, Shape)> {
        let found = self.scopes.visible().find_map(|scope| match self.scopes.names.get(&(scope, name.symbol)) {
            Some(&Entity::Function(index)) => Some(self.scopes.functions[index as usize]),
            _ => None,
        });
        let (function, home) = found.ok_or_else(|| {
            let (text, known) =
                (self.text(name.symbol), self.scopes.functions.iter().map(|(known, _)| self.text(known.name.symbol)));
            Diagnostic::at(name.span, format!("there is no function `{text}`")).suggest(text, known)
        })?;
        let outer = std::mem::replace(&mut self.scopes.current, home);
        let shape = self.deeper(name.span, |this| this.shape(function.name, Some(&function.result), &[]));
        self.scopes.current = outer;
        Ok((function, home, shape?))
    }

    pub(super) fn call_function(&mut self, name: Name, arguments: &[Expr]) -> Result<Word> {
        let (function, home, shape) = self.function(name)?;
        if self.flow.calls.len() == limits::NESTING {
            return Err(Diagnostic::at(
                name.span,
                format!("function calls are nested more than {} deep", limits::NESTING),
            ));
        }
        // Nets are declared now or never, since all that the call declares is forgotten after it.
        if self.scopes.implicit_nets_due {
            self.declare_implicit_nets()?;
        }
        self.design.spend(1_000, name.span)?;
        let marks = (self.scopes.all.len(), self.flow.slots.len(), self.flow.written.len());
        let caller = self.scopes.enter(home, None);
        let returned = self.scopes.add(function.name, Class::Variable, shape.clone(), Storage::Local);
        let named = self.scopes.add(function.name, Class::Variable, shape, Storage::Local);
        let calls = self.flow.calls.len();
        let result = self.arm(self.flow.path, |this| {
            this.flow.calls.push(returned);
            this.declare_locals(&function.declarations)?;
            this.pass(arguments, name, returned, caller)?;
            function.body.iter().try_for_each(|statement| this.execute(statement))?;
            this.result(returned, named, name.span)
        });
        self.flow.calls.truncate(calls);
        for variable in self.scopes.variables.drain(returned as usize..) {
            self.scopes.names.remove(&(variable.scope, variable.name.symbol));
        }
        self.scopes.current = caller;
        self.scopes.all.truncate(marks.0);
        self.flow.slots.truncate(marks.1);
        self.flow.written.truncate(marks.2);
        Ok(result?.0)
    }

    /// Gives the inputs among the variables from `first` on their values, which are read in the scope `caller`.
    fn pass(&mut self, arguments: &[Expr], function: Name, first: u32, caller: u32) -> Result<()> {
        let inputs: Vec<u32> = (first..self.scopes.variables.len() as u32)
            .filter(|&index| self.scopes[index].class == Class::Input)
            .collect();
        if inputs.len() != arguments.len() {
            let (name, takes) = (self.text(function.symbol), words::count(inputs.len(), "argument"));
            return Err(Diagnostic::at(function.span, format!("`{name}` takes {takes}, not {}", arguments.len())));
        }
        let own = std::mem::replace(&mut self.scopes.current, caller);
        for (input, argument) in inputs.into_iter().zip(arguments) {
            let bits = self.fitted(argument, self.scopes[input].shape.bits(0), || "the argument".into())?;
            for (bit, value) in bits.into_iter().enumerate() {
                let index = self.slot(input, bit, true);
                self.flow.set(index, Slot::of(value));
            }
        }
        self.scopes.current = own;
        Ok(())
    }

    /// When the function that is running has returned.
    fn returned_when(&self) -> Net {
        let first = self.flow.calls.last().and_then(|&result| self.scopes[result].slots);
        first.map_or(Net::ZERO, |first| self.flow.slots[first as usize].assigned)
    }

    fn has_returned(&self) -> bool {
        self.returned_when() == Net::ONE
    }

    /// The first `return` on a path wins.
    fn give_back(&mut self, result: u32, bits: &[Net]) {
        for (bit, &value) in bits.iter().enumerate() {
            let index = self.slot(result, bit, true);
            let before = self.flow.slots[index as usize];
            let value = self.g.mux(before.assigned, before.value, value);
            self.flow.set(index, Slot::of(value));
        }
    }

    /// What was returned, or else what was assigned to the function's name.
    fn result(&mut self, returned: u32, named: u32, span: Span) -> Result<Word> {
        let (width, when) = (self.scopes[named].shape.bits(0), self.returned_when());
        if !self.is_certain(when, span)? {
            let running = self.g.not(when);
            self.flow.path = self.g.and(self.flow.path, running);
            let bits: Word = (0..width).map(|bit| self.read_bit(named, bit, span)).collect::<Result<_>>()?;
            self.give_back(returned, &bits);
        }
        let first = self.slot(returned, 0, true) as usize;
        Ok((0..width).map(|bit| self.flow.slots[first + 2 * bit].value).collect())
    }
}
