//! Saying what a circuit computes, without judging it.

use std::time::{Duration, Instant};

use serde::Serialize;

use super::prove::{Method, Prover};
use super::spec::Stated;
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, words};
use crate::limits::Deadline;
use crate::logic::sat::Answer;
use crate::netlist::{Netlist, Side};
use crate::number::Encoding;
use crate::recognise::{Operations, Reading, Recogniser, Standing, ports};
use crate::rtl::Term;

/// A reading that holds on the samples and fails in the proof is made again with that input, so many times at most.
pub(super) const ROUNDS: usize = 12;

/// Finds what circuits compute, from what they do.
///
/// ```
/// use carrychain::{Explain, Recipe};
///
/// let explanation = Explain::new().run(&"subtractor:8".parse::<Recipe>()?.build()?)?;
/// assert_eq!(explanation.specs, ["{bout, d} = a - b - bin"]);
/// assert!(explanation.unexplained.is_empty());
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
#[derive(Clone, Debug)]
pub struct Explain {
    encoding: Option<Encoding>,
    timeout: Duration,
}

/// What [`Explain`] found.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// What the circuit is, in a sentence.
    pub summary: String,
    /// Specs that are proved to hold wherever the assumptions do.
    pub specs: Vec<String>,
    /// What an input must meet for the specs to hold.
    pub assumptions: Vec<String>,
    /// The outputs that the specs do not give in full.
    pub unexplained: Vec<String>,
    /// Which of the usual conventions it follows, a sentence each.
    pub notes: Vec<String>,
    /// If it is an ALU, its operations.
    pub operations: Vec<Operations>,
    /// Specs that it follows on most inputs, but not on all.
    pub nearly: Vec<String>,
}

impl Default for Explain {
    fn default() -> Explain {
        Explain { encoding: None, timeout: Duration::from_secs(60) }
    }
}

impl Explain {
    /// Tries every encoding, and takes at most a minute.
    pub fn new() -> Explain {
        Explain::default()
    }

    /// Takes circuits to work in this encoding.
    pub fn encoding(self, encoding: Encoding) -> Explain {
        Explain { encoding: Some(encoding), ..self }
    }

    /// Gives up after this long.
    pub fn timeout(self, timeout: Duration) -> Explain {
        Explain { timeout, ..self }
    }

    /// Explains `circuit`. One that follows no known formula is no error: all its outputs are unexplained.
    pub fn run(&self, circuit: &Netlist) -> Result<Explanation> {
        let end = Instant::now() + self.timeout.min(Duration::from_secs(365 * 24 * 3600));
        Deadline::at(end).enforce(|| explain(circuit, Recogniser::new(circuit, self.encoding)?, Names::Heeded, end))
    }
}

/// Whether a reading within what the names say is tried first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Names {
    Heeded,
    Ignored,
}

fn explain(circuit: &Netlist, mut recogniser: Recogniser, names: Names, end: Instant) -> Result<Explanation> {
    let name = circuit.name();
    let mut nearly: Option<Reading> = None;
    for _ in 0..ROUNDS {
        let mut reading = if names == Names::Heeded { recogniser.reading() } else { None };
        if reading.as_ref().is_none_or(|reading| reading.standing != Standing::Exact) {
            nearly = reading.filter(|reading| reading.standing == Standing::Evident);
            reading = recogniser.description();
        }
        Deadline::current().check()?;
        let Some(reading) = reading else { break };
        let Stated { goal, operands, .. } = Stated::of_reading(circuit, &reading)?;
        let miter = goal.beside(circuit);
        match Prover::new(circuit, Method::Auto, end)
            .with_operands(&operands)
            .possible(&miter.logic, miter.fails, &miter.wrong)
            .answer
        {
            Answer::Possible(input) => recogniser.learn(input),
            Answer::GaveUp => {
                let message = format!("`{name}` seems to be {}, but time ran out before that was proved", reading.kind);
                return Err(Diagnostic::new(message).of_kind(DiagnosticKind::OutOfTime));
            }
            Answer::Impossible => {
                let is_open = |port: &Term| {
                    port.side == Side::Output && port.bits.iter().any(|&bit| goal.expected[bit].is_none())
                };
                return Ok(Explanation {
                    summary: format!("`{name}` is {}{}.", reading.kind, widths(&reading)),
                    specs: reading.spec_texts(),
                    assumptions: reading.assumption_texts(),
                    unexplained: ports::plain(circuit).into_iter().filter(is_open).map(|port| port.name).collect(),
                    nearly: nearly.map(|reading| reading.spec_texts()).unwrap_or_default(),
                    notes: reading.notes,
                    operations: reading.operations,
                });
            }
        }
    }
    Ok(Explanation {
        summary: match &nearly {
            Some(reading) => {
                format!("`{name}` is much like {}{}, but not on every input.", reading.kind, widths(reading))
            }
            None => format!("`{name}` follows no formula that is known here."),
        },
        unexplained: circuit.outputs().map(|port| port.name().into()).collect(),
        nearly: nearly.map(|reading| reading.spec_texts()).unwrap_or_default(),
        ..Explanation::default()
    })
}

/// As in ` of two 4-bit operands`.
fn widths(reading: &Reading) -> String {
    let widths: Vec<usize> = reading.operands.iter().map(Vec::len).collect();
    let count = ["two", "three", "four"]
        .get(widths.len().wrapping_sub(2))
        .map_or(widths.len().to_string(), |&word| word.into());
    match &widths[..] {
        [only] => format!(" of one {only}-bit operand"),
        [first, rest @ ..] if rest.iter().all(|width| width == first) => format!(" of {count} {first}-bit operands"),
        _ => format!(" of operands with {} bits", widths.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")),
    }
}

/// Why a circuit gets no verdict, with whatever could be found out about it.
pub(super) fn unclear(circuit: &Netlist, recogniser: Recogniser, end: Instant) -> Diagnostic {
    let found = explain(circuit, recogniser, Names::Ignored, end).unwrap_or_default();
    let why = match &found.specs[..] {
        [] => "it behaves like no adder, subtractor or ALU".into(),
        [first, ..] => format!("it computes `{}`, but nothing says that it should", words::clip(first)),
    };
    let error = Diagnostic::new(format!("it is not clear what `{}` is meant to be: {why}", circuit.name()));
    if found.specs.is_empty() {
        error
    } else {
        error.help(Advice::UseSpecs { specs: found.specs, assumptions: found.assumptions })
    }
    .help(Advice::StateIntent)
}
