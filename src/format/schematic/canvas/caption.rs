//! Free text as the name of a pin. People often write next to a pin, and not in its label.

use foldhash::HashMap;

use super::{Canvas, Kind, Part};
use crate::diagnostic::Span;
use crate::netlist::plan::Note;
use crate::netlist::{Builder, Label};

/// How far from a pin its caption may stand, in steps of the grid.
const REACH: i32 = 6;
/// Anything longer is a remark, and not a name.
const LONGEST: usize = 16;
/// Past so many pairs of a pin and a caption, captions are passed over.
const PAIRS: usize = 1 << 18;

/// The square of their distance.
fn distance(part: &Part, caption: &Note) -> i64 {
    let offset = caption.at - part.at;
    i64::from(offset.x).pow(2) + i64::from(offset.y).pow(2)
}

/// Notes on each port of `builder` what its author wrote on it or beside it.
pub(super) fn label_ports(canvas: &Canvas, builder: &mut Builder) {
    let parts: HashMap<Span, &Part> = canvas.parts.iter().map(|part| (part.span, part)).collect();
    let is_name = |note: &&Note| (1..=LONGEST).contains(&note.text.trim().chars().count());
    let ports: Vec<&Part> =
        builder.inputs.iter().chain(&builder.outputs).filter_map(|port| parts.get(&port.span).copied()).collect();
    let captions: Vec<&Note> = canvas.notes.iter().filter(is_name).take(PAIRS / ports.len().max(1)).collect();
    // A pin and a caption belong together if each is the other's nearest.
    let beside = |part: &Part| {
        let nearest = captions.iter().min_by_key(|caption| distance(part, caption))?;
        let own = distance(part, nearest);
        let is_near = own <= i64::from(REACH * canvas.grid).pow(2);
        (is_near && ports.iter().all(|other| distance(other, nearest) >= own)).then(|| nearest.text.trim().to_owned())
    };
    for port in builder.inputs.iter_mut().chain(&mut builder.outputs) {
        let Some(part) = parts.get(&port.span) else { continue };
        port.label = match part.label.trim() {
            "" => beside(part).map_or(Label::Missing, Label::Nearby),
            label if label == port.name => Label::Name,
            // A row of switches, or a display with a point, numbers or suffixes its label for each of its ports.
            _ if part.pins.len() > 1 && matches!(part.kind, Kind::Switches(_) | Kind::Display(_)) => Label::Name,
            label => Label::Repeated(label.into()),
        };
    }
}
