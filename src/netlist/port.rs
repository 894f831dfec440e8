//! A circuit's inputs and outputs.

use indexmap::IndexMap;

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::number::{Bits, Encoding, literal};

use super::Net;
use super::names::{Bounds, bit_name};

/// An input or an output of a circuit: one net or a bus.
#[derive(Clone, Debug)]
pub struct Port {
    pub(crate) name: String,
    pub(crate) nets: Vec<Net>,
    pub(crate) bounds: Option<Bounds>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) span: Span,
    pub(crate) label: Label,
}

/// What a port's author wrote on it. In a drawing that need not be its name, which must be its own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Label {
    #[default]
    Name,
    /// An earlier port has this label too, so the name has a number after it.
    Repeated(String),
    /// It has none, but this text stands next to it.
    Nearby(String),
    Missing,
}

impl Port {
    /// The port's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its nets, low bit first.
    pub fn nets(&self) -> &[Net] {
        &self.nets
    }

    /// How many bits it has.
    pub fn width(&self) -> usize {
        self.nets.len()
    }

    /// How its bits stand for a number, where the circuit says.
    pub fn encoding(&self) -> Option<Encoding> {
        self.encoding
    }

    /// Reads a value for this port: decimal, `0b`, `0x`, a Verilog literal, or exactly as many bits as it is wide.
    pub fn parse(&self, text: &str) -> Result<Bits> {
        self.parse_in(text, None)
    }

    pub(crate) fn parse_in(&self, text: &str, radix: Option<literal::Radix>) -> Result<Bits> {
        literal::parse(text, self.width(), self.encoding, radix).map_err(|e| e.about(format!("port `{}`", self.name)))
    }

    pub(crate) fn bit_name(&self, offset: usize) -> String {
        bit_name(&self.name, self.bounds, offset)
    }

    /// `bits` for a column of text: BCD as decimal where it is valid, padded to the port's width.
    pub(crate) fn show(&self, bits: &Bits) -> String {
        match self.encoding.filter(|_| self.is_decimal()).and_then(|encoding| encoding.decimal(bits)) {
            Some(value) => format!("{}{value}", " ".repeat(self.width().saturating_sub(value.len()))),
            None => bits.to_string(),
        }
    }

    /// The number that `bits` stand for, in the port's encoding or else unsigned.
    pub(crate) fn number(&self, bits: &Bits) -> Option<String> {
        self.encoding.unwrap_or(Encoding::Unsigned).decimal(bits)
    }

    pub(crate) fn is_decimal(&self) -> bool {
        self.encoding.is_some_and(Encoding::is_decimal)
    }
}

/// Splits `a[3]` into `a` and 3.
pub(crate) fn indexed(name: &str) -> Option<(&str, i32)> {
    let (base, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    let number: i32 = index.parse().ok()?;
    (!base.is_empty() && number.to_string() == index).then_some((base, number))
}

struct Bit {
    index: i32,
    net: Net,
}

/// Makes one bus of scalars named `a[0]`, `a[1]`, ... where their indices leave no gap and `a` is free.
pub(super) fn gather(ports: Vec<Port>) -> Result<IndexMap<String, Port>> {
    let mut by_name: IndexMap<String, Port> = IndexMap::new();
    for port in ports {
        let span = port.span;
        if let Some(first) = by_name.insert(port.name.clone(), port) {
            let error = Diagnostic::at(span, format!("two ports are named `{}`", first.name));
            return Err(error.label(first.span, "the first one"));
        }
    }
    let mut buses: IndexMap<&str, Vec<Bit>> = IndexMap::new();
    for port in by_name.values().filter(|port| port.bounds.is_none()) {
        if let Some((base, index)) = indexed(&port.name).filter(|(base, _)| !by_name.contains_key(*base)) {
            buses.entry(base).or_default().push(Bit { index, net: port.nets[0] });
        }
    }
    buses.retain(|_, bits| {
        bits.sort_unstable_by_key(|bit| bit.index);
        bits.windows(2).all(|pair| pair[0].index + 1 == pair[1].index)
    });
    let mut gathered = IndexMap::new();
    for port in by_name.values() {
        let base = indexed(&port.name).filter(|_| port.bounds.is_none()).map(|(base, _)| base);
        match base.and_then(|base| buses.get_key_value(base)) {
            Some((&base, bits)) => gathered.entry(base.to_owned()).or_insert_with(|| Port {
                name: base.into(),
                nets: bits.iter().map(|bit| bit.net).collect(),
                bounds: Some(Bounds { msb: bits[bits.len() - 1].index, lsb: bits[0].index }),
                ..port.clone()
            }),
            None => gathered.entry(port.name.clone()).or_insert_with(|| port.clone()),
        };
    }
    Ok(gathered)
}
