//! Arguments that several commands share.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use foldhash::HashSet;

use super::failure::warn;
use super::files::Rereadable;
use crate::analysis::run;
use crate::arith::{Kind, Network, Recipe};
use crate::diagnostic::{self, Diagnostic, Result, words};
use crate::format::Loader;
use crate::lang::Named;
use crate::netlist::{Netlist, Port};
use crate::number::literal::Radix;
use crate::number::{Bits, Encoding};
use crate::sim::Delays;
use crate::text;
use crate::verify;

#[derive(Args, Clone, Default)]
pub(super) struct Sources {
    /// The module or circuit to take from a file that holds several
    #[arg(long, value_name = "NAME")]
    pub top: Option<String>,
    /// Another file that the circuit needs, or a folder in which to seek its parts; may be repeated
    #[arg(long, value_name = "PATH")]
    pub with: Vec<PathBuf>,
    /// Set a parameter of the top; may be repeated
    #[arg(short = 'P', long = "parameter", value_name = "NAME=VALUE", value_parser = parameter)]
    parameters: Vec<Named>,
    /// Define a Verilog macro, as 1 if no text is given; may be repeated
    #[arg(short = 'D', long = "define", value_name = "NAME[=TEXT]", value_parser = definition)]
    macros: Vec<Named>,
    /// Look here for the files that Verilog includes; may be repeated
    #[arg(short = 'I', long = "include", value_name = "FOLDER")]
    include_folders: Vec<PathBuf>,
}

fn parameter(text: &str) -> Result<Named, &'static str> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some(("", _) | (_, "")) | None => Err("expected a name and a value, as in WIDTH=8"),
        Some((name, value)) => Ok(Named { name: name.into(), value: value.into() }),
    }
}

fn definition(text: &str) -> Result<Named, &'static str> {
    match text.split_once('=').unwrap_or((text, "1")) {
        ("", _) => Err("expected a name, as in FAST or WIDTH=8"),
        (name, value) => Ok(Named { name: name.into(), value: value.into() }),
    }
}

/// The recipe that `circuit` spells, unless it names a file.
pub(super) fn recipe(circuit: &Path) -> Result<Option<Recipe>> {
    let Some(text) = circuit.to_str().filter(|_| !circuit.is_file()) else { return Ok(None) };
    let kind = text.split(':').next().unwrap_or_default();
    let like_a_path = Kind::named(kind).is_none() && (circuit.exists() || text.contains(['.', '/', '\\']));
    if like_a_path { Ok(None) } else { text.parse().map(Some) }
}

impl Sources {
    pub fn loader(&self) -> Loader {
        let mut loader = self.with.iter().fold(Loader::new(), Loader::with);
        loader = self.include_folders.iter().fold(loader, Loader::include_folder);
        for Named { name, value } in &self.parameters {
            loader = loader.parameter(name, value);
        }
        for Named { name, value } in &self.macros {
            loader = loader.define(name, value);
        }
        match &self.top {
            Some(top) => loader.top(top),
            None => loader,
        }
    }

    /// For a second circuit with a top of its own. Macros and includes hold for all that one command reads.
    pub fn for_reference(&self, top: Option<String>) -> Sources {
        Sources { top, with: Vec::new(), parameters: Vec::new(), ..self.clone() }
    }

    /// The same options again, as the words of a command. `quoted` makes one word of a value.
    pub fn words(&self, quoted: fn(&str) -> String) -> Vec<String> {
        let path = |path: &PathBuf| quoted(&path.display().to_string());
        let pair = |Named { name, value }: &Named| quoted(&format!("{name}={value}"));
        let mut words: Vec<String> = self.top.iter().map(|top| format!("--top {}", quoted(top))).collect();
        words.extend(self.with.iter().map(|file| format!("--with {}", path(file))));
        words.extend(self.parameters.iter().map(|given| format!("-P {}", pair(given))));
        words.extend(self.macros.iter().map(|given| format!("-D {}", pair(given))));
        words.extend(self.include_folders.iter().map(|folder| format!("-I {}", path(folder))));
        words
    }

    /// Whether any option is given that [`for_reference`](Self::for_reference) leaves out.
    pub fn has_own_choices(&self) -> bool {
        self.top.is_some() || !self.with.is_empty() || !self.parameters.is_empty()
    }

    pub fn load(&self, circuit: &Path) -> Result<Netlist> {
        let netlist = self.read(circuit, circuit, &mut diagnostic::Sources::default())?;
        netlist.warnings().iter().for_each(warn);
        Ok(netlist)
    }

    /// Reads `circuit`, whose contents are `kept_at` that path, with no word of warning. Notes its files in `read`.
    pub fn read(&self, circuit: &Path, kept_at: &Path, read: &mut diagnostic::Sources) -> Result<Netlist> {
        match recipe(circuit)? {
            Some(recipe) => recipe.build(),
            None => self.loader().parse_noting(circuit, text::read_bytes(kept_at)?, read),
        }
    }

    /// Among files and recipes, `--top` and `-P` are for the files. With recipes alone they must not go unheeded.
    pub fn require_use_for_top<P: AsRef<Path>>(&self, circuits: impl IntoIterator<Item = P>) -> Result<()> {
        if self.top.is_none() && self.parameters.is_empty() {
            return Ok(());
        }
        let recipes: Option<Vec<Recipe>> =
            circuits.into_iter().map(|circuit| recipe(circuit.as_ref()).ok().flatten()).collect();
        for recipe in recipes.into_iter().flatten() {
            let origin = format!("the recipe `{recipe}`");
            self.loader().require_no_parameters(&origin)?;
            self.loader().require_top(recipe.build()?.name(), origin)?;
        }
        Ok(())
    }
}

#[derive(Args)]
pub(super) struct Circuit {
    /// A file, or a recipe such as twos:8 or adder:32:kogge-stone
    pub circuit: PathBuf,
    #[command(flatten)]
    pub sources: Sources,
}

impl Circuit {
    pub fn load(&self) -> Result<Netlist> {
        self.sources.require_use_for_top([&self.circuit])?;
        self.sources.load(&self.circuit)
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.sources.with.iter().chain([&self.circuit])
    }
}

#[derive(Args)]
pub(super) struct DelaysArg {
    /// Gate delays: unit, zero, file, or by kind, as in xor=2,and=1,or=3/2 (rise/fall) [default: the file's, else unit]
    #[arg(long, value_name = "DELAYS")]
    delays: Option<Delays>,
}

impl DelaysArg {
    pub fn is_given(&self) -> bool {
        self.delays.is_some()
    }

    pub fn warn_if_absent(&self, netlist: &Netlist) {
        if self.delays == Some(Delays::File) && !netlist.has_delays {
            warn(&Diagnostic::new("the circuit gives no delays, so with `--delays file` its gates take no time"));
        }
    }

    pub fn of(&self, netlist: &Netlist) -> Delays {
        self.warn_if_absent(netlist);
        self.chosen()
    }

    pub fn chosen(&self) -> Delays {
        self.delays.clone().unwrap_or_default()
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum RadixName {
    #[value(alias = "bin", alias = "2")]
    Binary,
    #[value(alias = "dec", alias = "10")]
    Decimal,
    #[value(alias = "hexadecimal", alias = "16")]
    Hex,
}

#[derive(Args)]
pub(super) struct Vectors {
    /// A file of vectors, with a header that names the ports; - for standard input
    #[arg(long, value_name = "FILE")]
    pub vectors: Option<PathBuf>,
    /// How to read digits that have no prefix in that file [default: worked out from the file]
    #[arg(long, value_enum, requires = "vectors")]
    radix: Option<RadixName>,
}

impl Vectors {
    pub fn source(&self) -> Result<Option<Rereadable>> {
        self.vectors.as_deref().map(Rereadable::new).transpose()
    }

    /// The vectors in `source`, read as the options say.
    pub fn of(&self, source: &Rereadable) -> verify::Vectors {
        let vectors = verify::Vectors::new(&source.path).named(&source.name);
        match self.radix {
            Some(RadixName::Binary) => vectors.radix(Radix::Binary),
            Some(RadixName::Decimal) => vectors.radix(Radix::Decimal),
            Some(RadixName::Hex) => vectors.radix(Radix::Hex),
            None => vectors,
        }
    }
}

/// Reads arguments of the form `a=5`.
pub(super) fn assignments<'a>(netlist: &'a Netlist, arguments: &[String]) -> Result<Vec<(&'a Port, Bits)>> {
    let mut noted = HashSet::default();
    let read = |argument: &String| {
        let (name, value) = argument.rsplit_once('=').ok_or_else(|| {
            Diagnostic::new(format!("`{}` does not give an input a value", words::clip(argument)))
                .help("write it like `a=5`")
        })?;
        let port = netlist.input(name)?;
        // The note comes first, since it may explain why the value does not fit.
        if let Some(note) = run::binary_note(port, value)
            && noted.insert(port.name())
        {
            warn(&note);
        }
        Ok((port, port.parse(value)?))
    };
    arguments.iter().map(read).collect()
}

pub(super) fn encodings() -> impl TypedValueParser<Value = Encoding> {
    PossibleValuesParser::new(Encoding::ALL.iter().map(|encoding| encoding.name()))
        .try_map(|name| name.parse::<Encoding>())
}

pub(super) fn networks() -> impl TypedValueParser<Value = Network> {
    PossibleValuesParser::new(Network::ALL.iter().map(|network| network.name())).try_map(|name| name.parse::<Network>())
}

pub(super) fn seconds(text: &str) -> Result<std::time::Duration, String> {
    let seconds = text.trim_end_matches('s').parse().ok().filter(|seconds| (0.0..=1e7).contains(seconds));
    seconds
        .map(std::time::Duration::from_secs_f64)
        .ok_or_else(|| "expected a number of seconds, up to 10,000,000".into())
}
