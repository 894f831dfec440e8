//! Which delay each gate has in a run.

use std::str::FromStr;

use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::{Delay, GateKind, Netlist};

/// Where gate delays come from. Parses `unit`, `zero`, `file`, or a list such as `xor=2,and=1,or=3/2` (rise/fall).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delays {
    /// The circuit's own if it gives any, else one unit per gate.
    #[default]
    Default,
    /// One unit per gate.
    Unit,
    /// No time at all.
    Zero,
    /// The circuit's own; a gate that has none takes no time.
    File,
    /// By kind of gate; a kind that is not listed takes one unit.
    ByKind(Vec<(GateKind, Delay)>),
}

impl Delays {
    /// A delay for each gate, in the netlist's order.
    pub(crate) fn of(&self, netlist: &Netlist) -> Vec<Delay> {
        let delays = netlist.gates().map(|gate| match self {
            Delays::Default if netlist.has_delays => gate.delay(),
            Delays::File => gate.delay(),
            Delays::Default | Delays::Unit => Delay::both(1),
            Delays::Zero => Delay::both(0),
            Delays::ByKind(list) => list.iter().rfind(|(kind, _)| *kind == gate.kind()).map_or(Delay::both(1), |d| d.1),
        });
        delays.collect()
    }

    /// Whether a run's times are in the circuit's own unit.
    pub(crate) fn are_own(&self, netlist: &Netlist) -> bool {
        netlist.has_delays && matches!(self, Delays::Default | Delays::File)
    }
}

fn entry(text: &str) -> Result<(GateKind, Delay)> {
    let malformed = || {
        Diagnostic::new(format!("`{}` does not give delays", words::clip(text)))
            .help("write `unit`, `zero`, `file`, or whole numbers by kind, as in `xor=2,and=1,or=3/2` (rise/fall)")
    };
    let (name, times) = text.split_once('=').ok_or_else(malformed)?;
    let kind = GateKind::named(&name.trim().to_lowercase()).ok_or_else(|| {
        Diagnostic::new(format!("`{}` is not a kind of gate", words::clip(name)))
            .help(format!("the kinds are {}", words::list(GateKind::ALL)))
    })?;
    let (rise, fall) = times.split_once('/').unwrap_or((times, times));
    let time = |text: &str| text.trim().parse().map_err(|_| malformed());
    Ok((kind, Delay { rise: time(rise)?, fall: time(fall)? }))
}

impl FromStr for Delays {
    type Err = Diagnostic;
    fn from_str(text: &str) -> Result<Delays> {
        Ok(match text {
            "unit" => Delays::Unit,
            "zero" => Delays::Zero,
            "file" => Delays::File,
            _ => Delays::ByKind(text.split(',').map(entry).collect::<Result<_>>()?),
        })
    }
}
