//! Comparisons that take x for a value like any other.
//!
//! Gates cannot see an x, and in most circuits none reaches such a comparison. So it is first built as a plain one,
//! with its operands watched. If the finished circuit shows that an x or a floating net does reach it, the circuit is
//! built again, and that comparison gets two rails for each bit, which hold 0, 1, x or z and are never x themselves.

use foldhash::{HashMap, HashSet};

use super::Lowering;
use crate::arith::{GateSet, Gates, operators};
use crate::diagnostic::{Result, Span};
use crate::netlist::{Builder, Net, Op, Watch};
use crate::rtl::{Context, Word};

/// `value` is 0 for x and 1 for z.
#[derive(Clone, Copy)]
struct Rails {
    value: Net,
    unknown: Net,
}

impl Rails {
    const X: Rails = Rails { value: Net::ZERO, unknown: Net::ONE };
    const Z: Rails = Rails { value: Net::ONE, unknown: Net::ONE };

    fn known(value: Net) -> Rails {
        Rails { value, unknown: Net::ZERO }
    }
}

impl Lowering<'_> {
    /// Whether `a` and `b` are the same, given that no signal is x.
    pub(super) fn identical(&mut self, a: &[Net], b: &[Net]) -> Net {
        if a.iter().zip(b).any(|(&a, &b)| (a == Net::X) != (b == Net::X)) {
            return Net::ZERO;
        }
        let (a, b): (Word, Word) = a.iter().zip(b).filter(|(a, _)| **a != Net::X).map(|(&a, &b)| (a, b)).unzip();
        let differs = operators::differ(&mut self.g, &a, &b);
        self.g.not(differs)
    }

    /// Whether `a` and `b` are the same, with x as a value. `span` tells this comparison from others.
    pub(super) fn exactly_identical(&mut self, a: &[Net], b: &[Net], span: Span) -> Net {
        self.memory.note_uses(a);
        self.memory.note_uses(b);
        if !self.context.meets_x.contains(&span) {
            let signals = a.iter().chain(b).filter(|net| net.constant().is_none());
            self.g.builder.watches.extend(signals.map(|&net| Watch { net, span, rails: None }));
            return self.identical(a, b);
        }
        let [a, b] = [a, b].map(|bits| {
            let rails = bits.iter().map(|&net| self.rails_to_come(net, span));
            rails.flat_map(|rails| [rails.value, rails.unknown]).collect::<Word>()
        });
        self.identical(&a, &b)
    }

    fn rails_to_come(&mut self, net: Net, span: Span) -> Rails {
        match net {
            Net::X => Rails::X,
            Net::ZERO | Net::ONE => Rails::known(net),
            _ => {
                let builder = &mut *self.g.builder;
                let (value, unknown) = (builder.open(), builder.open());
                builder.watches.push(Watch { net, span, rails: Some([value, unknown]) });
                Rails { value, unknown }
            }
        }
    }
}

impl Context {
    /// The circuit that `build` lowers, from a source of this many bytes, and the context that it used.
    pub fn circuit(bytes: usize, mut build: impl FnMut(&Context) -> Result<Builder>) -> Result<(Builder, Context)> {
        let mut meets_x = HashSet::default();
        loop {
            let mut context = Context::new(bytes);
            context.meets_x = meets_x;
            let mut builder = build(&context)?;
            let reached = if builder.has_watches() { answer_watches(&mut builder)? } else { Vec::new() };
            if reached.is_empty() {
                return Ok((builder, context));
            }
            meets_x = context.meets_x;
            meets_x.extend(reached);
        }
    }
}

/// Drives the rails that were asked for, and lists the comparisons that need rails and have none.
fn answer_watches(builder: &mut Builder) -> Result<Vec<Span>> {
    builder.flatten()?;
    let roots = builder.roots();
    let watches = std::mem::take(&mut builder.watches);
    let promised = watches.iter().flat_map(|watch| watch.rails).flatten().map(|net| (net, Rails::known(net)));
    let mut tracer = Tracer { found: promised.collect(), roots, g: Gates::new(builder, GateSet::Full) };
    let mut reached = Vec::new();
    for watch in watches {
        tracer.g.builder.stamp.span = watch.span;
        let rails = tracer.trace(watch.net);
        match watch.rails {
            Some([value, unknown]) => {
                tracer.g.builder.connect(value, rails.value);
                tracer.g.builder.connect(unknown, rails.unknown);
            }
            None if rails.unknown != Net::ZERO => reached.push(watch.span),
            None => {}
        }
    }
    Ok(reached)
}

/// Works out rails in a flat circuit. A net that no x reaches is its own value, and takes no gate.
struct Tracer<'a> {
    g: Gates<'a>,
    roots: Vec<Net>,
    found: HashMap<Net, Rails>,
}

impl Tracer<'_> {
    /// Walks by hand, since it adds gates to the graph that it walks, which petgraph's searches would borrow.
    fn trace(&mut self, net: Net) -> Rails {
        enum Visit {
            Enter(Net),
            Leave(Net),
        }
        let root = self.roots[net.index()];
        let mut stack = vec![Visit::Enter(root)];
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Enter(net) if self.found.contains_key(&net) => {}
                Visit::Enter(net) => {
                    // This stands for the net until its inputs are done, so a loop ends here.
                    self.found.insert(net, Rails::known(net));
                    stack.push(Visit::Leave(net));
                    if let Some((_, inputs)) = self.g.builder.gate_at(net) {
                        stack.extend(inputs.iter().map(|input| Visit::Enter(self.roots[input.index()])));
                    }
                }
                Visit::Leave(net) => {
                    let rails = self.rails_of(net);
                    self.found.insert(net, rails);
                }
            }
        }
        self.found[&root]
    }

    /// The rails of a net whose gate's inputs have theirs.
    fn rails_of(&mut self, net: Net) -> Rails {
        let Some((kind, inputs)) = self.g.builder.gate_at(net) else {
            return match net {
                Net::X => Rails::X,
                _ if self.g.builder.is_open(net) => Rails::Z,
                _ => Rails::known(net),
            };
        };
        let inputs: Vec<Rails> = inputs.iter().map(|input| self.found[&self.roots[input.index()]]).collect();
        if inputs.iter().all(|input| input.unknown == Net::ZERO) {
            return Rails::known(net);
        }
        let g = &mut self.g;
        let values: Word = inputs.iter().map(|input| input.value).collect();
        let unknowns: Word = inputs.iter().map(|input| input.unknown).collect();
        let (op, inverted) = kind.meaning();
        let value = match op {
            Op::And => g.all(&values),
            Op::Or => g.any(&values),
            Op::Xor => g.tree(&values, false, |g, a, b| g.xor(a, b)),
        };
        // A known 0 decides an AND, and a known 1 an OR.
        let mut unknown = g.any(&unknowns);
        for input in inputs.iter().filter(|_| op != Op::Xor) {
            let is_neutral = if op == Op::And { input.value } else { g.not(input.value) };
            let leaves_open = g.or(input.unknown, is_neutral);
            unknown = g.and(unknown, leaves_open);
        }
        let value = if inverted { g.not(value) } else { value };
        Rails { value: g.and_not(value, unknown), unknown }
    }
}
