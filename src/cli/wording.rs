//! Diagnostics in the words of the command line, where a setting is a flag.

use crate::diagnostic::{
    ASSUMPTIONS_FILE, Advice, Diagnostic, MACROS_FILE, PARAMETERS_FILE, Phrase, Place, SPECS_FILE, Setting, words,
};

pub(super) fn phrase(phrase: &Phrase) -> String {
    phrase.worded(|setting| match setting {
        Setting::Width(width) => format!("`--width {width}`"),
        Setting::Encoding(name) => format!("`--encoding {name}`"),
    })
}

pub(super) fn message(diagnostic: &Diagnostic) -> String {
    phrase(diagnostic.phrase())
}

pub(super) fn file(place: &Place) -> &str {
    match &place.file[..] {
        SPECS_FILE => "--spec",
        ASSUMPTIONS_FILE => "--assume",
        PARAMETERS_FILE => "-P",
        MACROS_FILE => "-D",
        path => path,
    }
}

/// All of a diagnostic on one line. Use this in place of its `Display`.
pub(super) fn line(diagnostic: &Diagnostic) -> String {
    let mut parts = vec![message(diagnostic)];
    parts.extend(diagnostic.remedies().iter().map(advice));
    let text = parts.join("; ");
    match diagnostic.places().next() {
        Some((place, _)) => format!("{}:{}: {text}", file(place), place.line),
        None => text,
    }
}

pub(super) fn advice(advice: &Advice) -> String {
    match advice {
        Advice::Text(text) => text.clone(),
        Advice::Because(note) => line(note),
        Advice::PickTop { example } => format!("pick one, as in `--top {example}`"),
        Advice::PickAnotherTop { circuits } => format!("`--top NAME` picks another of {}", words::list(circuits)),
        Advice::AddSource => "`--with FILE` adds a source".into(),
        Advice::ChooseSource { others } => format!("it is also in {}; `--with FILE` chooses", words::list(others)),
        Advice::NameSource => "`--with FILE` chooses".into(),
        Advice::AddIncludeFolder => "`-I FOLDER` says where to look".into(),
        Advice::SetParameters { names } => {
            let flags: Vec<String> = names.iter().map(|name| format!("-P {name}=VALUE")).collect();
            format!("give `{}`", flags.join(" "))
        }
        Advice::DrawLess => "draw a narrower circuit or one module of it (`--top NAME`), or export it to .dot".into(),
        Advice::ReadAsHex => "if the file is hexadecimal, give `--radix hex`".into(),
        Advice::ChooseRadix => "give `--radix binary` or `--radix decimal`".into(),
        Advice::GiveVectors => "give `--vectors FILE`".into(),
        Advice::SampleOrProve => "sample it with `--random N`, or prove it with `verify`".into(),
        Advice::LeavePortOpen => "without `--port`, a free one is taken".into(),
        Advice::RecordWaveforms => "`sim --vcd` gives the waveforms of any width".into(),
        Advice::MarkAsBinary { digits } => {
            format!("for binary write `{digits}_2` or `0b{digits}`; for raw patterns give `--bits`")
        }
        Advice::MarkSpacedAsBinary { digits } => format!("if it is binary, write `{digits}_2`, or give `--bits`"),
        Advice::GiveValues => "without `--bits`, operands are values".into(),
        Advice::EqualPatterns => "with `--bits` their length is the width, so write them equally long".into(),
        Advice::Widen { width } => format!("it needs `--width {width}`"),
        Advice::UseSignedEncoding => "a negative operand needs a signed encoding, such as `--encoding twos`".into(),
        Advice::UseDecimalEncoding => "`--encoding tens` works in decimal, where it is exact".into(),
        Advice::MapPorts => "`--map x=a,y=b` pairs the circuit's names with the reference's; \
                             `cin=0` ties an input and `overflow=` drops an output"
            .into(),
        Advice::PairByPosition => "`--by-position` pairs the bits in declared order".into(),
        Advice::SpecForm => "write it like `--spec \"{cout, s} = a + b + cin\"`, and repeat `--spec` for more".into(),
        Advice::StateIntent => "say so with `--spec \"{cout, s} = a + b + cin\"` or with `--against CIRCUIT`".into(),
        Advice::UseSpecs { specs, assumptions } => {
            let option = |flag: &str, text: &String| format!(" {flag} {}", crate::report::escape::shell(text));
            let options = specs
                .iter()
                .map(|spec| option("--spec", spec))
                .chain(assumptions.iter().map(|text| option("--assume", text)));
            format!("if that is meant, check it with{}", options.collect::<String>())
        }
    }
}
