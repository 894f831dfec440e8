//! From a recipe to a netlist: the ports of each kind, around its generator.

use crate::diagnostic::Result;
use crate::netlist::{Bounds, Builder, Direction, Keep, Net, Netlist, Role};
use crate::number::Encoding;

use super::outcome::{Operands, Outcome, is_zero};
use super::{Gates, Kind, Recipe, adder, binary, decimal, probe};

impl Recipe {
    /// Draws the circuit. It has no dead gate and no gate with a constant input.
    pub fn build(&self) -> Result<Netlist> {
        self.check()?;
        let mut builder = Builder::new(&self.to_string().replace([':', '-'], "_"));
        builder.keep = if self.probes { Keep::Drawn } else { Keep::Live };
        builder.stamp.role = Some(Role::Adder);
        let g = &mut Gates::new(&mut builder, self.gates);
        let zero = match self.kind {
            Kind::AddSub(encoding) => self.adder_subtractor(g, encoding),
            Kind::Adder | Kind::Subtractor => self.chain(g),
            Kind::Negate => self.negator(g),
            _ => self.single_bit(g),
        };
        if self.zero {
            builder.output("zero", zero);
        }
        builder.finish()
    }

    // Each of these draws a kind's ports and gates, and gives its zero test.

    fn adder_subtractor(&self, g: &mut Gates, encoding: Encoding) -> Net {
        let bounds = Some(Bounds::of(self.width * encoding.place_bits()));
        let [a, b] = ["a", "b"].map(|name| g.builder.input_port(name, bounds, Some(encoding)));
        let operands = Operands { a: &a, b: &b, sub: g.builder.input("sub") };
        let generator = match encoding {
            Encoding::Twos => binary::twos,
            Encoding::Ones => binary::ones,
            Encoding::SignMagnitude => binary::sign_magnitude,
            Encoding::Unsigned => binary::unsigned,
            Encoding::Nines => decimal::nines,
            Encoding::Tens => decimal::tens,
        };
        let Outcome { sum, overflow, zero } = generator(g, self, operands);
        g.name_bus(Direction::Internal, probe::CARRY, &sum.carries);
        g.builder.output_port("s", &sum.bits, bounds, Some(encoding));
        g.builder.output("cout", sum.carry_out());
        g.builder.output("overflow", overflow);
        zero
    }

    fn pin_names(&self) -> [&'static str; 3] {
        let adds = matches!(self.kind, Kind::Adder | Kind::HalfAdder | Kind::FullAdder);
        if adds { ["cin", "s", "cout"] } else { ["bin", "d", "bout"] }
    }

    fn chain(&self, g: &mut Gates) -> Net {
        let [carry_in, result, carry_out] = self.pin_names();
        let [a, b] = ["a", "b"].map(|name| g.builder.input_bus(name, self.width));
        let cin = if self.no_cin { Net::ZERO } else { g.builder.input(carry_in) };
        let generator = if self.kind == Kind::Adder { adder::add } else { adder::subtract };
        let sum = generator(g, self.network, &a, &b, cin);
        g.name_bus(Direction::Internal, probe::CARRY, &sum.carries);
        g.builder.output_bus(result, &sum.bits);
        g.builder.output(carry_out, sum.carry_out());
        is_zero(g, &sum.bits, &[])
    }

    fn single_bit(&self, g: &mut Gates) -> Net {
        let [carry_in, result, carry_out] = self.pin_names();
        let [a, b] = ["a", "b"].map(|name| g.builder.input(name));
        let (bit, carry) = match self.kind {
            Kind::HalfAdder => adder::half_adder(g, a, b),
            Kind::HalfSubtractor => g.self_dual(|g| adder::full_subtractor(g, a, b, Net::ZERO)),
            kind => {
                let cin = g.builder.input(carry_in);
                let cell = if kind == Kind::FullAdder { adder::full_adder } else { adder::full_subtractor };
                g.self_dual(|g| cell(g, a, b, cin))
            }
        };
        g.builder.output(result, bit);
        g.builder.output(carry_out, carry);
        is_zero(g, &[bit], &[])
    }

    fn negator(&self, g: &mut Gates) -> Net {
        let bounds = Some(Bounds::of(self.width));
        let top = self.width - 1;
        let a = g.builder.input_port("a", bounds, Some(Encoding::Twos));
        let y = if self.first_one {
            g.role(Role::Complement, |g| adder::negate_if(g, self.network, &a, Net::ONE))
        } else {
            let inverse = g.role(Role::Complement, |g| g.flip(&a, Net::ONE));
            adder::add(g, self.network, &inverse, &vec![Net::ZERO; self.width], Net::ONE).bits
        };
        // Only the most negative number stays negative.
        let overflow = g.role(Role::Overflow, |g| g.and(a[top], y[top]));
        g.builder.output_port("y", &y, bounds, Some(Encoding::Twos));
        g.builder.output("overflow", overflow);
        is_zero(g, &a, &[])
    }
}
