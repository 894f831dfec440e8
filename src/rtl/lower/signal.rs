//! Giving a module's ports and other signals their nets.

use super::{Lowering, Start};
use crate::diagnostic::Result;
use crate::netlist::{Bounds, Direction, Net, bit_name};
use crate::number::Encoding;
use crate::rtl::{PortShape, Side, Storage, VariableId, Word};

impl Lowering<'_> {
    /// Makes `id` the next port, after those that are `made`.
    pub fn add_port(&mut self, id: VariableId, side: Side, made: &[PortShape]) -> Result<PortShape> {
        let offset = made.iter().rfind(|port| port.side == side).map_or(0, |last| last.offset + last.width);
        let first = self.make_room(id)?;
        let (name, shape) = (self.module.name(id), &self.module[id].shape);
        // An array is one bus, with its leftmost element at the top.
        let is_array = shape.unpacked > 0;
        let signed = shape.signed && !is_array;
        let bounds = if is_array { Some(Bounds::of(shape.bits(0))) } else { shape.bounds() };
        let port = PortShape { name: name.into(), side, offset, width: shape.bits(0), signed };
        let encoding = (signed && port.width > 1).then_some(Encoding::Twos);
        let builder = &mut *self.g.builder;
        match side {
            Side::Input => _ = builder.input_port(name, bounds, encoding),
            Side::Output => {
                let nets: Word = (0..port.width).map(|_| builder.open()).collect();
                builder.output_port(name, &nets, bounds, encoding);
            }
        }
        self.module[id].storage = Storage::Nets(first);
        self.module[id].is_read = true;
        Ok(port)
    }

    /// Gives nets to a signal that is no port.
    pub fn add_signal(&mut self, id: VariableId) -> Result<()> {
        let first = self.make_room(id)?;
        let (name, shape) = (self.module.name(id), &self.module[id].shape);
        let nets: Word = (0..shape.bits(0)).map(|_| self.g.builder.open()).collect();
        // The last dimension of an array of single bits is named like a bus.
        let unpacked = usize::from(shape.unpacked);
        let outer = unpacked.min(shape.dimensions.len().saturating_sub(1));
        let bounds = if outer < unpacked { shape.dimensions.last().copied() } else { shape.bounds() };
        for (element, nets) in nets.chunks(shape.bits(outer)).enumerate() {
            let mut name = std::borrow::Cow::from(name);
            for (level, &dimension) in shape.dimensions[..outer].iter().enumerate() {
                let offset = element * nets.len() / shape.bits(level + 1) % dimension.width();
                name = bit_name(&name, Some(dimension), offset).into();
            }
            self.g.builder.signal(&name, nets, bounds, Direction::Internal);
        }
        self.module[id].storage = Storage::Nets(first);
        Ok(())
    }

    /// The first of the nets that `id` is about to get, if the circuit has room for them.
    fn make_room(&mut self, id: VariableId) -> Result<Net> {
        self.at(self.module[id].span);
        self.g.builder.has_room(0, self.module[id].shape.bits(0));
        self.g.builder.check()?;
        Ok(self.g.builder.next_net())
    }

    /// The nets of a signal; a local variable has none.
    pub(super) fn nets_of(&self, id: VariableId) -> Word {
        let variable = &self.module[id];
        (0..variable.shape.bits(0)).map_while(|bit| variable.storage.net(bit)).collect()
    }

    /// What nothing drives keeps the value that it starts with.
    pub(super) fn start_undriven(&mut self) {
        // An undriven variable is left so, to earn its warning, unless some comparison must tell its x from a wire's z.
        let tells_x_from_z = !self.context.meets_x.is_empty();
        for id in self.module.variables() {
            let variable = &self.module[id];
            if variable.shape.two_state || (variable.holds_value && tells_x_from_z) {
                let value = variable.shape.blank();
                self.starts.extend(self.nets_of(id).into_iter().map(|net| Start { net, value }));
            }
        }
        for Start { net, value } in std::mem::take(&mut self.starts) {
            if self.g.builder.is_open(net) {
                self.g.builder.connect(net, value);
            }
        }
    }
}
