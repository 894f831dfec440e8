//! Naming what is wrong with a netlist: undriven nets and loops.

use indexmap::IndexMap;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, Span, words};

use super::{Net, Netlist, bit_name};

#[derive(PartialEq, Eq, Hash)]
enum Bus {
    /// A signal, by its first entry in the list of signals' nets.
    StartingAt(u32),
    Unnamed(Net),
}

/// The first undriven net of a bus to be read, and how many more there are.
struct UndrivenBus {
    net: Net,
    read_at: Span,
    others: usize,
}

impl Netlist {
    /// Fails, naming the members of a loop, if a gate's output can reach its own input.
    pub fn require_loop_free(&self) -> Result<()> {
        let Some(members) = self.loops.first() else { return Ok(()) };
        let gates = members.clone().map(|index| self.gate(index));
        let nets = words::list(gates.clone().map(|gate| self.net_name(gate.output())));
        let error = Diagnostic::new(format!("the circuit has a loop through {nets}"))
            .of_kind(DiagnosticKind::Loop)
            .help("this needs a loop-free circuit; `sim` can run one with a loop");
        let error = gates.take(4).fold(error, |error, gate| error.label(gate.stamp().span, "in the loop"));
        Err(error.located(&self.sources))
    }

    /// A warning for each undriven net that a gate or an output reads; past a screenful, one for all the rest.
    pub(super) fn undriven_warnings(&self) -> Vec<Diagnostic> {
        const SHOWN: usize = 8;
        let mut read: IndexMap<Net, Span> = IndexMap::new();
        if self.undriven > 0 {
            let pins = self.gates().flat_map(|gate| gate.inputs().iter().map(move |&net| (net, gate.stamp().span)));
            let outputs = self.outputs().flat_map(|port| port.nets.iter().map(|&net| (net, port.span)));
            for (net, span) in pins.chain(outputs).filter(|&(net, _)| self.is_undriven(net)) {
                read.entry(net).or_insert(span);
            }
        }
        // The bits of one bus share a warning.
        let mut buses: IndexMap<Bus, UndrivenBus> = IndexMap::new();
        for (net, read_at) in read {
            let bus = self.signal_of(net).map_or(Bus::Unnamed(net), |(signal, _)| Bus::StartingAt(signal.first_net));
            buses.entry(bus).and_modify(|bus| bus.others += 1).or_insert(UndrivenBus { net, read_at, others: 0 });
        }
        let mut warnings: Vec<Diagnostic> = buses.values().take(SHOWN).map(|bus| self.undriven_warning(bus)).collect();
        if buses.len() > SHOWN {
            let rest = words::list(buses.values().skip(SHOWN).map(|bus| self.net_name(bus.net)));
            warnings.push(
                Diagnostic::new(format!("nothing drives these either: {rest}")).of_kind(DiagnosticKind::Undriven),
            );
        }
        warnings
    }

    fn undriven_warning(&self, &UndrivenBus { net, read_at, others }: &UndrivenBus) -> Diagnostic {
        let rest = if others == 0 {
            ", so it stays".into()
        } else {
            format!(" or {} of its bus, so they stay", words::count(others, "more bit"))
        };
        let mut warning = Diagnostic::new(format!("nothing drives `{}`{rest} x", self.net_name(net)))
            .of_kind(DiagnosticKind::Undriven);
        let Some((signal, offset)) = self.signal_of(net) else {
            return warning.label(read_at, "").located(&self.sources);
        };
        warning = warning.label(signal.span, "");
        if read_at != signal.span {
            warning = warning.label(read_at, "read here");
        }
        let aliases = self
            .signals
            .iter()
            .filter_map(|other| Some((other, self.signal_nets(other).iter().position(|&alias| alias == net)?)));
        // The slip may be in any block that the net passes through.
        let mut names = std::iter::once((signal, offset)).chain(aliases.take(4));
        let near = names.find_map(|(signal, offset)| {
            self.near_name(signal.block, &bit_name(&self.names[signal.name], signal.bounds, offset))
        });
        match near {
            Some(near) => warning.help(near),
            None => warning,
        }
        .located(&self.sources)
    }

    /// Advice that names the driven net of `block` that `name` is most likely a slip for.
    fn near_name(&self, block: u32, name: &str) -> Option<String> {
        let initial = |name: &str| name.chars().next().map(|c| c.to_ascii_lowercase());
        let alike = self.signals.iter().filter(|s| s.block == block && initial(&self.names[s.name]) == initial(name));
        let driven = alike.flat_map(|signal| {
            let bits = self.signal_nets(signal).iter().enumerate().filter(|&(_, &net)| !self.is_undriven(net));
            bits.map(|(offset, _)| bit_name(&self.names[signal.name], signal.bounds, offset))
        });
        let (_, near) =
            driven.take(100_000).filter_map(|near| Some((words::slip_distance(name, &near)?, near))).min()?;
        Some(format!("`{near}` is driven: did you mean `{near}` and `{name}` to be one net?"))
    }
}
