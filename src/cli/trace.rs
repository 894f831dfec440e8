//! The changes that one vector caused, for `sim --trace`.

use std::io;

use super::output::{BAD, Out};
use crate::analysis::run::Event;
use crate::diagnostic::words;
use crate::report::escape;

pub(super) fn print(events: &[Event], out: &mut Out) -> io::Result<()> {
    let width = events.last().map_or(0, |event| event.time.to_string().len()).max(4);
    out.line(format!("{:>width$}  changes", "time"))?;
    for instant in events.chunk_by(|a, b| a.time == b.time) {
        let change = |event: &Event| {
            let text = format!("{}={}", escape::plain(&event.net), event.value);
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
