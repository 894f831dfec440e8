//! Nets by name, for the flat formats in which a name needs no declaration.

use foldhash::HashMap;

use crate::diagnostic::{Source, Sources};
use crate::netlist::{Builder, Net};

/// A builder whose nets are found by their names in one source file.
pub(super) struct Named<'a> {
    pub builder: Builder,
    source: &'a Source,
    nets: HashMap<&'a str, Net>,
}

impl<'a> Named<'a> {
    pub fn new(name: &str, source: &'a Source, sources: &Sources) -> Named<'a> {
        let mut builder = Builder::new(name);
        builder.sources = sources.clone();
        Named { builder, source, nets: HashMap::default() }
    }

    /// Stamps what follows with the place of `text`, a slice of the source.
    pub fn at(&mut self, text: &str) {
        self.builder.stamp.span = self.source.span_of(text);
    }

    /// The net called `name`, a slice of the source.
    pub fn net(&mut self, name: &'a str) -> Net {
        *self.nets.entry(name).or_insert_with(|| {
            let outer = std::mem::replace(&mut self.builder.stamp.span, self.source.span_of(name));
            let net = self.builder.wire(name);
            self.builder.stamp.span = outer;
            net
        })
    }

    pub fn drive(&mut self, name: &'a str, source: Net) {
        let net = self.net(name);
        self.builder.connect(net, source);
    }

    pub fn input(&mut self, name: &'a str) {
        let net = self.builder.input(name);
        match self.nets.get(name) {
            Some(&used) => self.builder.connect(used, net),
            None => _ = self.nets.insert(name, net),
        }
    }

    pub fn output(&mut self, name: &'a str) {
        let net = self.net(name);
        self.builder.output(name, net);
    }
}
