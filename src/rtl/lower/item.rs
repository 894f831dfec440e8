//! A module's items to gates.

use super::{Front, Lowering, Start};
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::{Bounds, Delay, bit_name};
use crate::rtl::constant::is_constant;
use crate::rtl::{Assign, Assignment, Gate, Item, Switch, Word};

impl Lowering<'_> {
    pub fn item(&mut self, front: &mut dyn Front, item: &Item) -> Result<()> {
        match item {
            Item::Gate(gate) => self.gate(front, gate)?,
            Item::Switch(switch) => return Err(refuse(switch)),
            Item::Assign(assign) => self.assign(front, assign)?,
            Item::Start(assignment) => self.start(front, assignment)?,
            Item::Instance(instance) => self.instance(front, instance)?,
            Item::Process(process) => self.process(front, process)?,
            Item::Primitive(primitive) => self.primitive(front, primitive)?,
            Item::Table(table) => self.table(table)?,
        }
        self.g.builder.check()
    }

    fn assign(&mut self, front: &mut dyn Front, assign: &Assign) -> Result<()> {
        let Assignment { target, value } = &assign.assignment;
        let nets = self.driven_nets(front, target)?;
        let since = self.g.builder.next_net();
        let bits = self.value(front, value)?;
        let bits = self.as_held(target, bits);
        self.at(target.span);
        for (net, bit) in nets.into_iter().zip(bits) {
            let bit = assign.delay.map_or(bit, |delay| self.g.builder.delayed(bit, delay, since));
            self.connect(net, bit);
        }
        Ok(())
    }

    fn start(&mut self, front: &mut dyn Front, Assignment { target, value }: &Assignment) -> Result<()> {
        let nets = self.driven_nets(front, target)?;
        let bits = self.as_constant(|this| this.value(front, value))?;
        if !is_constant(&bits) {
            let error = Diagnostic::at(value.span, "this sets the variable once, at the start, and does not drive it");
            return Err(error.help("use `assign`"));
        }
        let bits = self.as_held(target, bits);
        self.starts.extend(nets.into_iter().zip(bits).map(|(net, value)| Start { net, value }));
        Ok(())
    }

    fn gate(&mut self, front: &mut dyn Front, gate: &Gate) -> Result<()> {
        let count = gate.array.map_or(1, Bounds::width);
        let outputs = gate.outputs.len();
        self.spend((count * (outputs + gate.inputs.len())).saturating_mul(10), gate.span)?;
        // `count` nets for each terminal in turn.
        let mut nets = Word::new();
        let mut add = |bits: Word| nets.extend(bits.iter().copied().cycle().take(count));
        for output in &gate.outputs {
            add(self.driven_nets(front, output)?);
        }
        for input in &gate.inputs {
            add(self.value(front, input)?);
        }
        self.memory.note_uses(&nets[outputs * count..]);

        let builder = &mut *self.g.builder;
        builder.has_delays |= gate.delay.is_some();
        builder.stamp.span = gate.span;
        builder.stamp.inferred = false;
        builder.stamp.delay = gate.delay.unwrap_or_default();
        for offset in 0..count {
            let element = gate.array.map(|_| bit_name(&gate.name, gate.array, offset));
            let own: Word = nets.iter().copied().skip(offset).step_by(count).collect();
            let output = builder.named_gate(element.as_deref().unwrap_or(&gate.name), gate.kind, &own[outputs..]);
            own[..outputs].iter().for_each(|&net| builder.connect(net, output));
        }
        builder.stamp.inferred = true;
        builder.stamp.delay = Delay::default();
        Ok(())
    }
}

fn refuse(switch: &Switch) -> Diagnostic {
    let kind = if switch.is_transistor { "transistor switches" } else { "tri-states" };
    Diagnostic::unsupported(switch.span, format!("{kind}, such as `{}`, are not supported", switch.keyword))
}
