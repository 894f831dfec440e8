//! Giving nets names that a format allows and that do not collide.

use foldhash::HashMap;

use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::{Gate, GateKind, Net, Netlist, Port};

/// Hands out each name once.
pub(super) struct Namer {
    allowed: fn(char) -> bool,
    /// Each name in use, with the last suffix tried for it.
    taken: HashMap<String, usize>,
}

impl Namer {
    pub fn new(allowed: fn(char) -> bool) -> Namer {
        Namer { allowed, taken: HashMap::default() }
    }

    /// `wanted`, with `_` for each character that is not allowed and a number after it if it is taken.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let base = if wanted.is_empty() { "_".into() } else { wanted.replace(|c| !(self.allowed)(c), "_") };
        let mut name = base.clone();
        while self.taken.contains_key(&name) {
            let suffix = self.taken.entry(base.clone()).or_default();
            *suffix += 1;
            name = format!("{base}_{suffix}");
        }
        self.taken.insert(name.clone(), 0);
        name
    }
}

/// The name of each bit of `port` in a format that has only scalars. Readers take the lowest index for the low bit.
pub(super) fn bit_names(port: &Port) -> impl Iterator<Item = String> {
    (0..port.width()).map(|offset| match port.bounds {
        Some(bounds) => format!("{}[{}]", port.name(), i64::from(bounds.lsb.min(bounds.msb)) + offset as i64),
        None => port.name().into(),
    })
}

/// Fails if anything reads an x, which a two-valued format would turn into a 0.
pub(super) fn require_two_values(netlist: &Netlist, format: &str) -> Result<()> {
    let mut read = netlist.gates().flat_map(Gate::inputs).copied().chain(netlist.output_nets());
    let Some(net) = read.find(|&net| net == Net::X || netlist.is_undriven(net)) else { return Ok(()) };
    let cause =
        if net == Net::X { "uses a constant x".into() } else { format!("leaves `{}` undriven", netlist.net_name(net)) };
    Err(Diagnostic::new(format!("the circuit {cause}, and {format} has no x"))
        .help("Verilog has: export to a `.v` file"))
}

/// A circuit as lines that each define one name, for `.bench` and BLIF.
pub(super) struct Flat {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    names: Vec<String>,
    namer: Namer,
}

/// What a line defines its name to be.
pub(super) enum Definition<'a> {
    Constant(bool),
    /// XOR and XNOR have at most two inputs, since other tools take no more.
    Gate(GateKind, &'a [&'a str]),
}

impl Flat {
    pub fn new(netlist: &Netlist, allowed: fn(char) -> bool) -> Flat {
        let (mut namer, mut names) = (Namer::new(allowed), vec![String::new(); netlist.net_count()]);
        let mut first_names: HashMap<Net, String> = HashMap::default();
        let mut name_bits = |port: &Port| {
            let bits = port.nets().iter().zip(bit_names(port)).map(|(&net, wanted)| {
                if first_names.get(&net) == Some(&wanted) {
                    return names[net.index()].clone();
                }
                let name = namer.fresh(&wanted);
                if names[net.index()].is_empty() && net.constant().is_none() {
                    names[net.index()].clone_from(&name);
                    first_names.insert(net, wanted);
                }
                name
            });
            bits.collect::<Vec<_>>()
        };
        let inputs = netlist.inputs().flat_map(&mut name_bits).collect();
        let outputs = netlist.outputs().flat_map(&mut name_bits).collect();
        for (net, name) in names.iter_mut().enumerate().filter(|(_, name)| name.is_empty()) {
            *name = match Net(net as u32).constant() {
                Some(value) => namer.fresh(&format!("const{value}")),
                None => namer.fresh(&netlist.net_name(Net(net as u32))),
            };
        }
        Flat { inputs, outputs, names, namer }
    }

    pub fn define<E>(
        mut self,
        netlist: &Netlist,
        mut line: impl FnMut(&str, Definition) -> Result<(), E>,
    ) -> Result<(), E> {
        for constant in [Net::ZERO, Net::ONE] {
            if netlist.gates().any(|gate| gate.inputs().contains(&constant)) {
                line(&self.names[constant.index()], Definition::Constant(constant == Net::ONE))?;
            }
        }
        for gate in netlist.gates() {
            let output = &self.names[gate.output().index()];
            let inputs: Vec<&str> = gate.inputs().iter().map(|net| &self.names[net.index()][..]).collect();
            match (gate.kind(), &inputs[..]) {
                (kind, [_]) => line(
                    output,
                    Definition::Gate(if kind.meaning().1 { GateKind::Not } else { GateKind::Buf }, &inputs),
                )?,
                (kind @ (GateKind::Xor | GateKind::Xnor), [first, middle @ .., last]) => {
                    let mut partial = (*first).to_owned();
                    for input in middle {
                        let before = std::mem::replace(&mut partial, self.namer.fresh(output));
                        line(&partial, Definition::Gate(GateKind::Xor, &[&before, input]))?;
                    }
                    line(output, Definition::Gate(kind, &[&partial, last]))?;
                }
                (kind, _) => line(output, Definition::Gate(kind, &inputs))?,
            }
        }
        for (name, net) in self.outputs.iter().zip(netlist.output_nets()) {
            match (&self.names[net.index()], net.constant()) {
                (_, Some(_)) => line(name, Definition::Constant(net == Net::ONE))?,
                (source, _) if source != name => line(name, Definition::Gate(GateKind::Buf, &[source]))?,
                _ => {}
            }
        }
        Ok(())
    }
}
