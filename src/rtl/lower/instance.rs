//! Instances of other modules, and of built-in parts.

use super::{Front, Lowering};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::{Bounds, Direction, Net, bit_name};
use crate::rtl::{Connection, Instance, PortShape, Primitive, Side, Tap, Word, resized};

impl Lowering<'_> {
    pub(super) fn instance(&mut self, front: &mut dyn Front, instance: &Instance) -> Result<()> {
        let (ports, count) = (&instance.module.ports, instance.array.map_or(1, Bounds::width));
        let bits: usize = ports.iter().map(|port| port.width + 10).sum();
        self.spend(count.saturating_mul(bits * 10), instance.span)?;

        // For each port, an equal share of nets for each element; none for an output that goes nowhere.
        let mut joined: Vec<Word> = Vec::with_capacity(ports.len());
        for (port, connection) in ports.iter().zip(&instance.connections) {
            let nets = match connection {
                Connection::Input(value) => self.value(front, value)?,
                Connection::Output(target) => self.driven_nets(front, target)?,
                Connection::Open if port.side == Side::Input => self.open_input(instance, port),
                Connection::Open | Connection::Split(_) => Word::new(),
            };
            joined.push(if count > 1 && nets.len() == port.width { nets.repeat(count).into() } else { nets });
        }

        self.at(instance.span);
        let side = |side: Side| ports.iter().zip(&joined).filter(move |(port, _)| port.side == side);
        for element in 0..count {
            let inputs = side(Side::Input).flat_map(|(port, nets)| &nets[element * port.width..][..port.width]);
            let inputs: Vec<Net> = inputs.copied().collect();
            self.memory.note_uses(&inputs);
            let builder = &mut *self.g.builder;
            let name = bit_name(&instance.name, instance.array, element);
            let outputs = builder.instantiate(&name, &instance.module.builder, inputs);
            builder.check()?;
            for (port, nets) in side(Side::Output) {
                let share = nets.len() / count;
                let bits = resized(outputs[port.offset..][..port.width].into(), share, port.signed);
                for (&net, bit) in nets[element * share..].iter().zip(bits) {
                    let bit = instance.delay.map_or(bit, |delay| builder.delayed(bit, delay, builder.next_net()));
                    builder.connect(net, bit);
                }
            }
            for (port, connection) in ports.iter().zip(&instance.connections) {
                if let Connection::Split(taps) = connection {
                    self.tap(front, taps, &outputs[port.offset..], instance.span)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn primitive(&mut self, front: &mut dyn Front, primitive: &Primitive) -> Result<()> {
        let mut inputs = Vec::with_capacity(primitive.inputs.len());
        for input in &primitive.inputs {
            let nets = self.value(front, input)?;
            self.memory.note_uses(&nets);
            inputs.push(nets.into_vec());
        }
        self.at(primitive.span);
        self.g.builder.stamp.inferred = false;
        let outputs = (primitive.draw)(self.g.builder, &inputs);
        self.g.builder.stamp.inferred = true;
        self.tap(front, &primitive.taps, &outputs, primitive.span)
    }

    fn tap(&mut self, front: &mut dyn Front, taps: &[Tap], outputs: &[Net], span: Span) -> Result<()> {
        for Tap { first_bit, target } in taps {
            let nets = self.driven_nets(front, target)?;
            self.at(span);
            for (net, &output) in nets.into_iter().zip(&outputs[*first_bit..]) {
                self.g.builder.connect(net, output);
            }
        }
        Ok(())
    }

    /// Undriven nets, named so that a later warning can say which input they are.
    fn open_input(&mut self, instance: &Instance, port: &PortShape) -> Word {
        self.context.warn(instance.span, || Diagnostic::new(format!("input `{}` is not connected", port.name)));
        self.at(instance.span);
        let nets: Word = (0..port.width).map(|_| self.g.builder.open()).collect();
        let name = format!("{}.{}", instance.name, port.name);
        self.g.builder.signal(&name, &nets, Bounds::if_bus(port.width), Direction::Internal);
        nets
    }
}
