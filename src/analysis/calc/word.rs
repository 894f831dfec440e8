//! Ports that hold one number: a bus, or single bits that are numbered, such as `A0` to `A3`.

use indexmap::IndexMap;

use crate::netlist::{Net, Port};

pub(crate) struct Word<'a> {
    pub name: &'a str,
    /// The low bit's first.
    pub ports: Vec<&'a Port>,
}

/// Splits `A_3` into `A` and 3.
fn numbered(port: &Port) -> Option<(&str, usize)> {
    let stem = port.name().trim_end_matches(|c: char| c.is_ascii_digit());
    let number = port.name()[stem.len()..].parse().ok()?;
    (port.width() == 1 && !stem.is_empty()).then_some((stem.trim_end_matches(['_', ' ']), number))
}

impl<'a> Word<'a> {
    /// Each of `ports` in one word, in the order of their first ports.
    pub(super) fn gather(ports: impl Iterator<Item = &'a Port> + Clone) -> Vec<Word<'a>> {
        let mut series: IndexMap<&str, Vec<(usize, &Port)>> = IndexMap::new();
        for port in ports.clone() {
            if let Some((stem, number)) = numbered(port) {
                series.entry(stem).or_default().push((number, port));
            }
        }
        series.retain(|_, bits| {
            bits.sort_by_key(|&(number, _)| number);
            bits.len() > 1 && bits.windows(2).all(|pair| pair[1].0 - pair[0].0 == 1)
        });
        let mut words = Vec::new();
        for port in ports {
            match numbered(port).and_then(|(stem, _)| Some((stem, series.get_mut(stem)?))) {
                None => words.push(Word { name: port.name(), ports: vec![port] }),
                Some((_, bits)) if bits.is_empty() => {}
                Some((name, bits)) => words.push(Word { name, ports: bits.drain(..).map(|(_, port)| port).collect() }),
            }
        }
        words
    }

    pub fn width(&self) -> usize {
        self.ports.iter().map(|port| port.width()).sum()
    }

    pub fn nets(&self) -> Vec<Net> {
        self.ports.iter().flat_map(|port| port.nets()).copied().collect()
    }
}
