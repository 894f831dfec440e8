//! Which nets get a waveform.

use crate::netlist::{Direction, Net, Netlist, PortRole, Side, Signal, bit_name};

/// Outputs may take as many again.
const WAVES: usize = 72;

/// From the top of the page.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Carry,
    Output,
    Wire,
    Input,
}

impl Rank {
    fn of(netlist: &Netlist, signal: &Signal) -> Rank {
        let is_carry = || PortRole::of(&netlist.names[signal.name], Side::Output).is_some_and(PortRole::is_chained);
        match signal.direction {
            Direction::Input => Rank::Input,
            Direction::Output => Rank::Output,
            Direction::Internal if is_carry() => Rank::Carry,
            Direction::Internal => Rank::Wire,
        }
    }
}

/// The top module's nets with their names, for as long as there is room for whole buses.
pub(super) fn choose(netlist: &Netlist) -> Vec<(String, Net)> {
    let mut signals: Vec<&Signal> = netlist.signals.iter().filter(|signal| signal.block == 0).collect();
    signals.sort_by_cached_key(|signal| Rank::of(netlist, signal));
    let mut waves = Vec::new();
    let mut taken = 0;
    for signal in signals {
        let nets = netlist.signal_nets(signal);
        if taken + nets.len() > WAVES && signal.direction != Direction::Output {
            continue;
        }
        taken += nets.len();
        for (at, &net) in nets.iter().enumerate().filter(|(_, net)| net.constant().is_none()) {
            waves.push((bit_name(&netlist.names[signal.name], signal.bounds, at), net));
        }
    }
    waves.truncate(2 * WAVES);
    waves
}
