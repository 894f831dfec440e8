//! Pairing a circuit's bits with the columns of vectors that call them otherwise.

use crate::diagnostic::Result;
use crate::netlist::{Netlist, Regrouped};
use crate::recognise::{Recogniser, Wanted};

/// A circuit under the names of the columns.
pub(crate) struct Paired {
    pub netlist: Netlist,
    pub pairing: Vec<String>,
}

/// Of the pairings that roles allow, the one with the fewest `failures`; none if the vectors cannot be read under any.
pub(super) fn pair(
    circuit: &Netlist,
    columns: Vec<String>,
    failures: impl Fn(&Netlist) -> Result<u64>,
) -> Option<Paired> {
    // A column that is left over is still an error later, unless it holds notes.
    let wanted = |name: String| Wanted { name, side: None, width: None, is_optional: true };
    let wanted: Vec<Wanted> = columns.into_iter().map(wanted).collect();
    let mut best: Option<(u64, Paired)> = None;
    for pairing in Recogniser::new(circuit, None).ok()?.pairings(&wanted, |_, _| false) {
        let terms = pairing.terms.iter().flatten();
        let ports: Vec<Regrouped> =
            terms.map(|term| Regrouped { name: &term.name, side: term.side, bits: &term.bits }).collect();
        let netlist = circuit.with_ports(&ports);
        let Ok(failed) = failures(&netlist) else { continue };
        if best.as_ref().is_none_or(|&(least, _)| failed < least) {
            best = Some((failed, Paired { netlist, pairing: pairing.entries }));
        }
        if failed == 0 {
            break;
        }
    }
    best.map(|(_, paired)| paired)
}
