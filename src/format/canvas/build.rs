//! From parts to gates. Gates, instances and wires are named by their position, so that they can be found again.

use foldhash::HashSet;

use super::nodes::Nodes;
use super::{Canvas, Fill, Kind, Part, Point};
use crate::arith::{GateSet, Gates, operators};
use crate::diagnostic::Result;
use crate::format::naming::Namer;
use crate::netlist::{Bounds, Builder, Direction, GateKind, Net};

fn placed(name: &str, (x, y): Point) -> String {
    format!("{name}({x},{y})")
}

/// A part with the nets on its pins.
struct Placed<'a> {
    part: &'a Part,
    inputs: Vec<Vec<Net>>,
    /// For each input, whether nothing is attached to it, and whether nothing drives it.
    is_bare: Vec<bool>,
    is_floating: Vec<bool>,
}

pub(super) fn circuit(canvas: &Canvas, nodes: &Nodes, is_top: bool) -> Result<Builder> {
    let mut builder = Builder::new(&canvas.name);
    let nets: Vec<Net> = (0..nodes.count).map(|_| builder.open()).collect();
    let parts = || canvas.parts.iter().zip(&nodes.bits);
    let nets_of = |bits: &[usize]| -> Vec<Net> { bits.iter().map(|&bit| nets[bit]).collect() };
    let pins = || parts().flat_map(|(part, bits)| bits.iter().enumerate().map(move |(pin, bits)| (part, pin, bits)));
    let driven: HashSet<usize> =
        pins().filter(|(part, pin, _)| part.pins[*pin].drives).flat_map(|(.., bits)| bits.iter().copied()).collect();
    let mut shown: HashSet<usize> = parts()
        .filter(|(part, _)| matches!(part.kind, Kind::Input(_) | Kind::Output))
        .flat_map(|(_, bits)| bits[0].iter().copied())
        .collect();

    // A wire goes by its tunnel, or else by the pin that drives it, or else by one that reads it.
    let mut named = shown.clone();
    let rank = |part: &Part, pin: usize| {
        if matches!(part.kind, Kind::Tunnel) { 0 } else { 2 - usize::from(part.pins[pin].drives) }
    };
    for (part, pin, bits) in (0..3).flat_map(|wanted| pins().filter(move |&(part, pin, _)| rank(part, pin) == wanted)) {
        let is_ignored = canvas.is_forgiving
            && !part.pins[pin].drives
            && matches!(part.kind, Kind::Gate { .. })
            && !nodes.touched.contains(&part.point(pin));
        if !is_ignored && !matches!(part.kind, Kind::Splitter(_)) && bits.iter().any(|bit| !named.contains(bit)) {
            let name = if rank(part, pin) == 0 && !part.label.is_empty() {
                part.label.clone()
            } else {
                placed("wire", part.point(pin))
            };
            builder.stamp.span = part.span;
            builder.signal(&name, &nets_of(bits), Bounds::if_bus(bits.len()), Direction::Internal);
            named.extend(bits);
        }
    }

    let (mut names, mut unlabelled) = (Namer::new(|c| !c.is_control()), [0; 3]);
    let mut port_name = |part: &Part, side: usize| {
        unlabelled[side] += usize::from(part.label.trim().is_empty());
        names.fresh(&if part.label.trim().is_empty() {
            format!("{}{}", ["in", "out", "led"][side], unlabelled[side] - 1)
        } else {
            part.label.trim().into()
        })
    };
    let g = &mut Gates::new(&mut builder, GateSet::Full);
    for (part, bits) in parts() {
        g.builder.stamp.span = part.span;
        let count = part.pins.iter().filter(|pin| !pin.drives).count();
        let inputs: Vec<Vec<Net>> = bits[..count].iter().map(|bits| nets_of(bits)).collect();
        let bounds = bits.first().and_then(|bits| Bounds::if_bus(bits.len()));
        let results = match part.kind {
            Kind::Input(_) => g.builder.input_port(&port_name(part, 0), bounds, None),
            Kind::Output | Kind::Lamp => {
                let is_lamp = matches!(part.kind, Kind::Lamp);
                if !is_lamp || (is_top && driven.contains(&bits[0][0]) && shown.insert(bits[0][0])) {
                    g.builder.output_port(&port_name(part, 1 + usize::from(is_lamp)), &inputs[0], bounds, None);
                }
                continue;
            }
            _ => {
                let is_bare =
                    (0..count).map(|pin| canvas.is_forgiving && !nodes.touched.contains(&part.point(pin))).collect();
                let is_floating = bits[..count]
                    .iter()
                    .map(|bits| canvas.is_forgiving && !bits.iter().any(|bit| driven.contains(bit)))
                    .collect();
                Placed { part, inputs, is_bare, is_floating }.results(g)
            }
        };
        bits[count..].iter().flatten().zip(results).for_each(|(&bit, result)| g.builder.connect(nets[bit], result));
        g.builder.check()?;
    }
    Ok(builder)
}

impl Placed<'_> {
    /// The bits of its outputs, pin after pin.
    fn results(&self, g: &mut Gates) -> Vec<Net> {
        let Placed { part, inputs, is_floating, .. } = self;
        let (width, name) = (part.pins.last().map_or(0, |pin| pin.width), |kind: &str| {
            placed(if part.label.is_empty() { kind } else { &part.label }, part.at)
        });
        match &part.kind {
            Kind::Input(_) | Kind::Output | Kind::Lamp | Kind::Tunnel | Kind::Splitter(_) => Vec::new(),
            Kind::Constant(value) => {
                (0..width as u32).map(|bit| Net::from(value.unbounded_shr(bit) & 1 == 1)).collect()
            }
            &Kind::Gate { kind, negated, exactly_one } => {
                (0..width).map(|bit| self.gate(g, &name(""), kind, negated, exactly_one, bit)).collect()
            }
            Kind::Extender(fill) => {
                let fill = match fill {
                    Fill::With(value) => Net::from(*value),
                    Fill::Sign => inputs[0][inputs[0].len() - 1],
                    Fill::Input => inputs[1][0],
                };
                inputs[0].iter().copied().chain(std::iter::repeat(fill)).take(width).collect()
            }
            Kind::Multiplexer(zeroes) => g.inferred(&name("multiplexer"), "multiplexer", |g| {
                let choices = &inputs[1..inputs.len() - usize::from(zeroes.is_some())];
                let chosen = operators::choose(g, &inputs[0], choices);
                match zeroes.filter(|_| !is_floating[inputs.len() - 1]) {
                    Some(zeroes) => operators::select(
                        g,
                        inputs[inputs.len() - 1][0],
                        &chosen,
                        &vec![if zeroes { Net::ZERO } else { Net::X }; width],
                    ),
                    None => chosen,
                }
            }),
            &Kind::Arithmetic { subtracts } => {
                let (module, work) = if subtracts {
                    ("subtractor", operators::subtract as operators::Chain)
                } else {
                    ("adder", operators::add as operators::Chain)
                };
                let (bits, carry) = g.inferred(&name(module), module, |g| {
                    work(g, &inputs[0], &inputs[1], if is_floating[2] { Net::ZERO } else { inputs[2][0] })
                });
                bits.into_iter().chain([carry]).collect()
            }
            Kind::Negator => g.inferred(&name("negator"), "negator", |g| operators::negate(g, &inputs[0])),
            Kind::Instance(module, pulls) => {
                let pulled = inputs.iter().zip(pulls).zip(is_floating).flat_map(|((nets, pull), &floats)| {
                    nets.iter().map(move |&net| pull.filter(|_| floats).map_or(net, Net::from))
                });
                g.builder.instantiate(&name(module.module_name()), module, pulled.collect())
            }
        }
    }

    fn gate(&self, g: &mut Gates, name: &str, kind: GateKind, negated: u64, exactly_one: bool, bit: usize) -> Net {
        let all_bare = !self.is_bare.contains(&false);
        let used = self.inputs.iter().enumerate().filter(|&(pin, _)| all_bare || !self.is_bare[pin]);
        let inputs: Vec<Net> = used
            .map(|(pin, nets)| {
                if negated >> pin & 1 == 1 {
                    g.builder.named_gate(name, GateKind::Not, &[nets[bit]])
                } else {
                    nets[bit]
                }
            })
            .collect();
        match kind {
            // A gate that was dropped on the canvas and never wired is no fault, unless its output is used.
            _ if all_bare => Net::X,
            GateKind::Xor | GateKind::Xnor if exactly_one && inputs.len() > 2 => g.inferred(name, "exactly_one", |g| {
                let (any, several) = inputs.iter().fold((Net::ZERO, Net::ZERO), |(any, several), &input| {
                    let another = g.and(any, input);
                    (g.or(any, input), g.or(several, another))
                });
                let one = g.and_not(any, several);
                if kind == GateKind::Xor { one } else { g.not(one) }
            }),
            _ => g.builder.named_gate(name, kind, &inputs),
        }
    }
}
