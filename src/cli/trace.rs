//! The changes that one vector caused, for `sim --trace`.

use std::io;

use serde::Serialize;

use super::output::{BAD, Out};
use crate::diagnostic::words;
use crate::format::cell;
use crate::netlist::{Net, Netlist};
use crate::number::Bits;
use crate::sim::Change;

#[derive(Serialize)]
pub(super) struct Event {
    pub time: u64,
    pub net: String,
    pub value: Bits,
    /// A change beyond the one, or none, that the net needed.
    pub glitch: bool,
    #[serde(skip)]
    at_gate: bool,
}

/// In order of time, and within an instant the outermost names first.
pub(super) fn events(netlist: &Netlist, changes: &mut [Change]) -> Vec<Event> {
    let outermost = |net: Net| {
        netlist
            .signal_of(net)
            .map_or((u32::MAX, 0, 0), |(s, at)| (netlist.blocks[s.block as usize].depth, s.first_net, at))
    };
    changes.sort_by_key(|change| (change.time, netlist.driver(change.net).is_some(), outermost(change.net)));
    let event = |(change, glitch): (&Change, bool)| Event {
        time: change.time,
        net: netlist.net_name(change.net),
        value: Bits::from(&[change.to][..]),
        glitch,
        at_gate: netlist.driver(change.net).is_some(),
    };
    changes.iter().zip(Change::glitches(changes)).map(event).collect()
}

pub(super) fn print(events: &[Event], out: &mut Out) -> io::Result<()> {
    let width = events.last().map_or(0, |event| event.time.to_string().len()).max(4);
    out.line(format!("{:>width$}  changes", "time"))?;
    for instant in events.chunk_by(|a, b| a.time == b.time) {
        let change = |event: &Event| {
            let text = format!("{}={}", cell::plain(&event.net), event.value);
            if event.glitch { out.paint(BAD, text + "*") } else { text }
        };
        let changes: Vec<String> = instant.iter().map(change).collect();
        out.line(format!("{:>width$}  {}", instant[0].time, changes.join(" ")))?;
    }
    let transitions = words::count(events.iter().filter(|event| event.at_gate).count(), "transition");
    match events.iter().filter(|event| event.glitch).count() {
        0 => out.line(format!("{transitions}, no glitches\n")),
        glitches => out.line(format!("{transitions}, of which {} are glitches (*)\n", words::grouped(glitches))),
    }
}
