//! What the names in one unit's text stand for in the circuit.

use std::ops::Range;

use indexmap::IndexMap;

use super::super::evidence::{Evidence, Nearness};
use super::dialect::Dialect;
use super::outline::{Connection, Expr, Form, Instance, Kind, Statement, Unit};
use crate::netlist::{Direction, Net, Netlist, Side, Signal};
use crate::rtl::PortShape;

/// So many instances of a unit stand for all.
const COPIES: usize = 64;

pub(super) struct Scope<'a> {
    pub text: &'a str,
    pub dialect: &'a dyn Dialect,
    pub unit: &'a Unit,
    pub evidence: &'a Evidence<'a>,
    /// By name, a signal for each instance of the unit and each round of a loop.
    pub signals: IndexMap<String, Vec<&'a Signal>>,
    /// Those of all files.
    pub units: &'a [Unit],
    /// The signals of each block.
    by_block: &'a [Vec<&'a Signal>],
}

/// A port of a part that the unit uses.
#[derive(Clone)]
pub(super) struct Port {
    pub name: String,
    pub width: usize,
    pub direction: Direction,
}

/// The nets that a reference stands for, in each copy.
pub(super) struct Resolved<'a> {
    pub copies: Vec<&'a [Net]>,
    /// Otherwise an index is not a plain number, and these are the nets of the whole signal.
    pub is_exact: bool,
}

pub(super) fn signals_by_block(circuit: &Netlist) -> Vec<Vec<&Signal>> {
    let mut by_block = vec![Vec::new(); circuit.blocks.len()];
    for signal in &circuit.signals {
        by_block[signal.block as usize].push(signal);
    }
    by_block
}

fn blocks_of<'a>(circuit: &'a Netlist, dialect: &'a dyn Dialect, module: &'a str) -> impl Iterator<Item = usize> {
    (0..circuit.blocks.len()).filter(move |&block| dialect.same(&circuit.names[circuit.blocks[block].module], module))
}

impl<'a> Scope<'a> {
    /// Nothing if the circuit does not use the unit.
    pub fn new(
        text: &'a str,
        dialect: &'a dyn Dialect,
        unit: &'a Unit,
        units: &'a [Unit],
        evidence: &'a Evidence<'a>,
        by_block: &'a [Vec<&'a Signal>],
    ) -> Option<Scope<'a>> {
        let circuit = evidence.circuit;
        let blocks: Vec<usize> = blocks_of(circuit, dialect, &unit.name).take(COPIES).collect();
        let mut scope = Scope { text, dialect, unit, evidence, signals: IndexMap::new(), units, by_block };
        for &signal in blocks.iter().flat_map(|&block| &by_block[block]) {
            let name = scope.name_of(signal);
            if !name.contains(['.', '[', '(']) {
                scope.signals.entry(scope.key(name)).or_default().push(signal);
            }
        }
        (!blocks.is_empty() || unit.is_package).then_some(scope)
    }

    fn key(&self, name: &str) -> String {
        if self.dialect.same("a", "A") { name.to_lowercase() } else { name.into() }
    }

    /// Its name without that of the loop that it is declared in.
    pub fn name_of(&self, signal: &Signal) -> &'a str {
        let name = &self.evidence.circuit.names[signal.name];
        name.rsplit_once("].").or_else(|| name.rsplit_once(").")).map_or(name, |(_, own)| own)
    }

    pub fn of(&self, range: &Range<usize>) -> &'a str {
        &self.text[range.clone()]
    }

    pub fn signal(&self, name: &str) -> Option<&'a Signal> {
        self.signals.get(&self.key(name)).map(|copies| copies[0])
    }

    pub fn nets(&self, signal: &Signal) -> &'a [Net] {
        self.evidence.circuit.signal_nets(signal)
    }

    /// The value of a plain decimal number.
    pub fn number(&self, expr: &Expr) -> Option<i64> {
        self.of(&expr.range).parse::<i32>().ok().map(i64::from)
    }

    pub fn resolve(&self, reference: &Expr) -> Option<Resolved<'a>> {
        let Form::Name { name, selects } = &reference.form else { return None };
        let signals = self.signals.get(&self.key(self.of(name)))?;
        let ends = match &selects[..] {
            [select] => {
                let last = select.second.as_ref().map_or(&select.first, |bound| &bound.value);
                let is_counted = select.second.as_ref().is_some_and(|bound| self.is_counted(&bound.separator));
                self.number(&select.first).zip(self.number(last)).filter(|_| !is_counted)
            }
            _ => None,
        };
        let part = |signal: &&Signal| {
            let Some((first, last)) = ends else { return Some(self.nets(signal)) };
            let [first, last] = [first, last].map(|index| usize::try_from(signal.bounds?.offset(index)).ok());
            self.nets(signal).get(first?.min(last?)..=first?.max(last?))
        };
        Some(Resolved {
            copies: signals.iter().filter_map(part).collect(),
            is_exact: selects.is_empty() || ends.is_some(),
        })
    }

    /// Whether a range with this separator ends in a length, and not in an index.
    pub fn is_counted(&self, separator: &Range<usize>) -> bool {
        matches!(self.of(separator), "+:" | "-:")
    }

    /// The one net that `reference` stands for in its most suspect copy, and which copy that is.
    pub fn suspect_bit(&self, reference: &Expr) -> Option<(usize, Net)> {
        let resolved = self.resolve(reference).filter(|resolved| resolved.is_exact)?;
        let bits = resolved.copies.iter().enumerate().filter(|(_, nets)| nets.len() == 1);
        bits.map(|(copy, nets)| (copy, nets[0])).min_by_key(|&(_, net)| self.evidence.nearness(net))
    }

    pub fn is_floating(&self, reference: &Expr) -> bool {
        let is_port = matches!(&reference.form, Form::Name { name, .. }
            if self.signal(self.of(name)).is_some_and(|signal| signal.direction == Direction::Input));
        let floats = |nets: &[Net]| nets.iter().all(|&net| self.evidence.is_floating(net));
        !is_port && self.resolve(reference).is_some_and(|resolved| resolved.copies.iter().all(|nets| floats(nets)))
    }

    /// How many bits a value has, where that is plain to see.
    pub fn width(&self, expr: &Expr) -> Option<usize> {
        match &expr.form {
            Form::Name { name, selects } => match selects.last() {
                None => self.signal(self.of(name)).map(|signal| self.nets(signal).len()),
                Some(select) => match &select.second {
                    None => self.signal(self.of(name)).map(|_| 1),
                    Some(bound) if self.is_counted(&bound.separator) => self.number(&bound.value)?.try_into().ok(),
                    Some(bound) => Some(self.number(&select.first)?.abs_diff(self.number(&bound.value)?) as usize + 1),
                },
            },
            Form::Literal => match self.of(&expr.range) {
                "'0'" | "'1'" => Some(1),
                text if text.starts_with('"') => text.len().checked_sub(2),
                text => text.split_once('\'')?.0.parse().ok(),
            },
            Form::Concatenation(parts) => parts.iter().map(|part| self.width(part)).sum(),
            Form::Prefixed { .. } | Form::Bracketed(_) | Form::Chain { .. } => {
                expr.parts().iter().filter_map(|part| self.width(part)).max()
            }
            Form::Replication { .. } | Form::Call(_) => None,
        }
    }

    /// The ports of the module that `instance` is of, in the order that its connections go by.
    pub fn ports(&self, instance: &Instance) -> Vec<Port> {
        let circuit = self.evidence.circuit;
        let block = blocks_of(circuit, self.dialect, self.of(&instance.module)).next();
        let signals = block.into_iter().flat_map(|block| &self.by_block[block]).copied();
        let mut ports: Vec<&Signal> = signals.filter(|signal| signal.direction != Direction::Internal).collect();
        let module = self.of(&instance.module);
        let listed = self.units.iter().find(|unit| self.dialect.same(&unit.name, module)).map(|unit| &unit.ports);
        let place = |port: &Signal| listed?.iter().position(|name| name == self.name_of(port));
        ports.sort_by_key(|port| (place(port), port.span));
        if ports.is_empty() {
            let port = |shape: PortShape| {
                let direction = if shape.side == Side::Input { Direction::Input } else { Direction::Output };
                Port { name: shape.name, width: shape.width, direction }
            };
            return self.dialect.built_in_ports(module).into_iter().map(port).collect();
        }
        let port = |signal: &Signal| Port {
            name: self.name_of(signal).into(),
            width: self.nets(signal).len(),
            direction: signal.direction,
        };
        ports.into_iter().map(port).collect()
    }

    /// What a statement drives.
    pub fn targets(&self, statement: &'a Statement) -> Vec<&'a Expr> {
        match &statement.kind {
            Kind::Assignment { target, .. } => target.references(),
            Kind::Instance(instance) => {
                let sides = self.directions(instance).into_iter().zip(&instance.connections);
                let outputs = sides.filter(|(side, _)| *side != Some(Direction::Input));
                outputs.flat_map(|(_, connection)| &connection.value).flat_map(Expr::references).collect()
            }
            _ => Vec::new(),
        }
    }

    /// For each connection, which way its port faces, if that is known.
    pub fn directions(&self, instance: &Instance) -> Vec<Option<Direction>> {
        if instance.is_gate {
            let side = |at: usize| Some(if at == 0 { Direction::Output } else { Direction::Input });
            return (0..instance.connections.len()).map(side).collect();
        }
        self.connected_ports(instance).into_iter().map(|port| Some(port?.direction)).collect()
    }

    /// For each connection, its port, if that is known.
    pub fn connected_ports(&self, instance: &Instance) -> Vec<Option<Port>> {
        let ports = self.ports(instance);
        let port = |(at, connection): (usize, &Connection)| match &connection.port {
            Some(Expr { form: Form::Name { name, .. }, .. }) => {
                ports.iter().find(|port| self.dialect.same(&port.name, self.of(name))).cloned()
            }
            _ => ports.get(at).cloned(),
        };
        instance.connections.iter().enumerate().map(port).collect()
    }

    /// How near a statement is to the fault.
    pub fn nearness(&self, statement: &'a Statement) -> Nearness {
        let targets = self.targets(statement);
        let resolved = targets.iter().filter_map(|target| self.resolve(target));
        let nets = resolved.flat_map(|resolved| resolved.copies).flatten();
        let nearest = nets.map(|&net| self.evidence.nearness(net)).min().unwrap_or(Nearness::Dangling);
        // A procedure's variable has the nets of its last value only.
        if statement.is_procedural { nearest.min(Nearness::Dangling) } else { nearest }
    }
}
