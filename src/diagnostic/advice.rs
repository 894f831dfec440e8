//! What might be done about a diagnostic.

use std::fmt;

use super::{Diagnostic, words};

/// A remedy. One that needs a choice from the caller has a variant of its own: `Display` words it for users of the
/// library, and `cli::wording` names the flag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Advice {
    /// Reads the same everywhere.
    Text(String),
    /// A note that may explain the fault, with its own advice.
    Because(Diagnostic),

    /// Name the top, of which this is one candidate.
    PickTop {
        example: String,
    },
    /// The top that was taken is of no use, and these are the file's circuits.
    PickAnotherTop {
        circuits: Vec<String>,
    },
    AddSource,
    /// Give the one that is meant, of several files.
    NameSource,
    AddIncludeFolder,
    SetParameters {
        names: Vec<String>,
    },
    /// A part was taken from one file, and these have it too.
    ChooseSource {
        others: Vec<String>,
    },
    DrawLess,

    ReadAsHex,
    ChooseRadix,
    GiveVectors,
    SampleOrProve,
    #[cfg_attr(not(feature = "view"), expect(dead_code))]
    LeavePortOpen,
    #[cfg_attr(not(feature = "view"), expect(dead_code))]
    RecordWaveforms,

    /// Digits with no base may have been meant as binary.
    MarkAsBinary {
        digits: String,
    },
    /// Likewise for digits with spaces between them.
    MarkSpacedAsBinary {
        digits: String,
    },
    GiveValues,
    EqualPatterns,
    Widen {
        width: usize,
    },
    UseSignedEncoding,
    UseDecimalEncoding,

    MapPorts,
    PairByPosition,
    SpecForm,
    /// Give a spec or a reference.
    StateIntent,
    /// If that is what is meant, check it with these.
    UseSpecs {
        specs: Vec<String>,
        assumptions: Vec<String>,
    },
}

impl From<String> for Advice {
    fn from(text: String) -> Advice {
        Advice::Text(text)
    }
}

impl From<&str> for Advice {
    fn from(text: &str) -> Advice {
        Advice::Text(text.into())
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Advice::Text(text) => f.write_str(text),
            Advice::Because(note) => note.fmt(f),
            Advice::PickTop { example } => write!(f, "name one as the top, such as `{example}`"),
            Advice::PickAnotherTop { circuits } => write!(f, "name another of {} as the top", words::list(circuits)),
            Advice::AddSource => f.write_str("add the file that defines it as a source"),
            Advice::ChooseSource { others } => {
                write!(f, "it is also in {}; add one as a source to choose it", words::list(others))
            }
            Advice::NameSource => f.write_str("add the one that is meant as a source"),
            Advice::AddIncludeFolder => f.write_str("add the folder that has it to those for includes"),
            Advice::SetParameters { names } => write!(f, "give the loader a value for {}", words::list(names)),
            Advice::DrawLess => f.write_str("draw a narrower circuit or one module of it, or export it to .dot"),
            Advice::ReadAsHex => f.write_str("if the file is hexadecimal, set the radix to hex"),
            Advice::ChooseRadix => f.write_str("set the radix to binary or to decimal"),
            Advice::GiveVectors => f.write_str("give a file of vectors"),
            Advice::SampleOrProve => f.write_str("sample it with random vectors, or prove it"),
            Advice::LeavePortOpen => f.write_str("if no port is given, a free one is taken"),
            Advice::RecordWaveforms => f.write_str("a simulation gives the waveforms of any width"),
            Advice::MarkAsBinary { digits } => {
                write!(f, "for binary write `{digits}_2` or `0b{digits}`, or take the operands as raw patterns")
            }
            Advice::MarkSpacedAsBinary { digits } => {
                write!(f, "if it is binary, write `{digits}_2`, or take the operands as raw patterns")
            }
            Advice::GiveValues => f.write_str("operands are values unless they are taken as raw patterns"),
            Advice::EqualPatterns => f.write_str("their length is the width, so write them equally long"),
            Advice::Widen { width } => write!(f, "it needs a width of {width}"),
            Advice::UseSignedEncoding => f.write_str("a negative operand needs a signed encoding, such as `twos`"),
            Advice::UseDecimalEncoding => f.write_str("the encoding `tens` works in decimal, where it is exact"),
            Advice::MapPorts => {
                f.write_str("a map pairs the circuit's names with the reference's, ties inputs and drops outputs")
            }
            Advice::PairByPosition => f.write_str("pairing by position takes the bits in declared order"),
            Advice::SpecForm => f.write_str("write it like `{cout, s} = a + b + cin`, one assignment to a spec"),
            Advice::StateIntent => {
                f.write_str("say so with a spec, such as `{cout, s} = a + b + cin`, or with a reference circuit")
            }
            Advice::UseSpecs { specs, .. } => write!(f, "if that is meant, give the specs {}", words::list(specs)),
        }
    }
}
