//! Choosing a reader.

mod outline;

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::netlist::{aiger, bench, blif};
use super::schematic::{digital, logisim};
use crate::diagnostic::{Diagnostic, Result, Sources, StandIn, words};
use crate::lang::nand2tetris;
use crate::lang::{Files, Named, Options};
use crate::limits::{Deadline, with_deep_stack};
use crate::netlist::{Loaded, Netlist, Reading};
use crate::text;
use crate::text::extension;
use crate::{verilog, vhdl};

/// Reads a circuit from a file, in the format that its extension or its content shows.
pub fn load(path: impl AsRef<Path>) -> Result<Netlist> {
    Loader::new().load(path)
}

/// Reads circuits, with choices that [`load`] leaves to be worked out.
///
/// ```
/// let text = "module inverter (input a, output y); not (y, a); endmodule";
/// let netlist = carrychain::Loader::new().top("inverter").parse("inverter.v", text)?;
/// assert_eq!(netlist.gates().len(), 1);
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Loader {
    pub(crate) options: Options,
}

/// A larger file is not kept to be read again: nobody typed it.
const KEPT_BYTES: usize = 4 << 20;

#[derive(Debug)]
struct FileReading {
    loader: Loader,
    format: Format,
    path: PathBuf,
    bytes: Vec<u8>,
}

impl Reading for FileReading {
    fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn again(&self, texts: Vec<StandIn>) -> Result<Netlist> {
        self.loader.parse_as(self.format, &self.path, self.bytes.clone(), &mut Sources::standing_in(texts))
    }

    fn quickly(&self, texts: Vec<StandIn>) -> Result<Netlist> {
        let mut loader = self.loader.clone();
        loader.options.known = Some(texts.iter().skip(1).map(|text| PathBuf::from(&text.name)).collect());
        loader.parse_as(self.format, &self.path, self.bytes.clone(), &mut Sources::standing_in(texts))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Verilog,
    Vhdl,
    Bench,
    Blif,
    Aiger,
    Logisim,
    Digital,
    Nand2Tetris,
}

impl Format {
    /// The readers of the others pick the top themselves.
    fn holds_one_circuit(self) -> bool {
        match self {
            Format::Bench | Format::Aiger | Format::Digital | Format::Nand2Tetris => true,
            Format::Verilog | Format::Vhdl | Format::Blif | Format::Logisim => false,
        }
    }
}

/// How much of a file's start is looked at for its format.
const TELLING_BYTES: usize = 1 << 16;

fn format_of(path: &Path, bytes: &[u8]) -> Result<Format> {
    let by_content = || {
        let start = text::decode(bytes[..bytes.len().min(TELLING_BYTES)].to_vec());
        // A diff quotes the lines of a circuit.
        if start.starts_with("--- ") && start.lines().nth(1).is_some_and(|line| line.starts_with("+++ ")) {
            return None;
        }
        let starts =
            |marks: &[&str]| start.lines().any(|line| marks.iter().any(|mark| line.trim_start().starts_with(mark)));
        let marks: [(&[&str], Format); 8] = [
            (&["<project"], Format::Logisim),
            (&["<visualElements"], Format::Digital),
            (&["CHIP "], Format::Nand2Tetris),
            (&["aig ", "aag "], Format::Aiger),
            (&["module ", "`include"], Format::Verilog),
            (&["entity ", "ENTITY ", "Entity "], Format::Vhdl),
            (&[".model", ".inputs"], Format::Blif),
            (&["INPUT(", "INPUT ("], Format::Bench),
        ];
        marks.into_iter().find_map(|(marks, format)| starts(marks).then_some(format))
    };
    match &extension(path)[..] {
        "v" | "sv" | "vh" | "svh" | "vg" => Ok(Format::Verilog),
        "circ" => Ok(Format::Logisim),
        "dig" => Ok(Format::Digital),
        "hdl" => Ok(Format::Nand2Tetris),
        "bench" => Ok(Format::Bench),
        "blif" | "eblif" => Ok(Format::Blif),
        "aig" | "aag" => Ok(Format::Aiger),
        "vhd" | "vhdl" | "vho" => Ok(Format::Vhdl),
        _ => by_content().ok_or_else(|| {
            Diagnostic::new(format!("{} is not a circuit in any known format", path.display()))
                .help("circuit files end in .v, .sv, .vhd, .circ, .dig, .hdl, .bench, .blif, .aig or .aag")
        }),
    }
}

/// Whether the plain file at `path` is a circuit by its name or by its start, even one that cannot be read.
pub(crate) fn is_circuit_file(path: &Path) -> bool {
    let mut start = Vec::new();
    // A file that cannot be opened still has its name.
    _ = File::open(path).and_then(|file| file.take(TELLING_BYTES as u64).read_to_end(&mut start));
    format_of(path, &start).is_ok()
}

/// Whether `path` ends as a circuit's file does.
pub(crate) fn has_circuit_name(path: &Path) -> bool {
    format_of(path, &[]).is_ok()
}

impl Loader {
    /// A loader that finds the top module itself.
    pub fn new() -> Loader {
        Loader::default()
    }

    /// Takes the module, model or circuit of this name as the top. It is an error if the file has none.
    pub fn top(mut self, name: &str) -> Loader {
        self.options.top = Some(name.into());
        self
    }

    /// Adds a file that holds parts which the circuit uses, or a folder in which to seek them before any other.
    pub fn with(mut self, path: impl Into<PathBuf>) -> Loader {
        self.options.with.push(path.into());
        self
    }

    /// Sets a parameter of the top. `value` is a constant in the circuit's language, such as `8` or `4'b1010`.
    ///
    /// ```
    /// let text = "module pass #(parameter N) (input [N-1:0] a, output [N-1:0] y); assign y = a; endmodule";
    /// let netlist = carrychain::Loader::new().parameter("N", 12).parse("pass.sv", text)?;
    /// assert_eq!(netlist.input("a")?.width(), 12);
    /// # Ok::<(), carrychain::Diagnostic>(())
    /// ```
    pub fn parameter(mut self, name: &str, value: impl Display) -> Loader {
        self.options.parameters.push(Named { name: name.into(), value: value.to_string() });
        self
    }

    /// Defines a Verilog macro before any file is read.
    pub fn define(mut self, name: &str, text: impl Display) -> Loader {
        self.options.macros.push(Named { name: name.into(), value: text.to_string() });
        self
    }

    /// Adds a folder in which to look for the files that Verilog includes.
    pub fn include_folder(mut self, folder: impl Into<PathBuf>) -> Loader {
        self.options.include_folders.push(folder.into());
        self
    }

    /// Lets the circuit use no file outside `folder`, except what [`with`](Loader::with) and
    /// [`include_folder`](Loader::include_folder) name. Neither `..` nor a link leads out of it.
    pub fn confined_to(mut self, folder: impl Into<PathBuf>) -> Loader {
        self.options.confined_to = Some(folder.into());
        self
    }

    /// Reads the file at `path`.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Netlist> {
        self.parse(path.as_ref(), text::read_bytes(path.as_ref())?)
    }

    /// Reads `contents` as if it were the file at `path`, which need not exist.
    pub fn parse(&self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) -> Result<Netlist> {
        self.parse_noting(path.as_ref(), contents.into(), &mut Sources::default())
    }

    /// Also notes in `sources` each file that it takes text from, whether or not a circuit comes of it.
    pub(crate) fn parse_noting(&self, path: &Path, bytes: Vec<u8>, sources: &mut Sources) -> Result<Netlist> {
        Deadline::current().check()?;
        let format = format_of(path, &bytes)?;
        let kept = (bytes.len() <= KEPT_BYTES).then(|| bytes.clone());
        let mut netlist = self.parse_as(format, path, bytes, sources)?;
        if let Some(bytes) = kept {
            netlist.reading = Some(Arc::new(FileReading { loader: self.clone(), format, path: path.into(), bytes }));
        }
        Ok(netlist)
    }

    /// Fails if another top was asked for than `name`, the only circuit in `origin`.
    pub(crate) fn require_top(&self, name: &str, origin: impl Display) -> Result<()> {
        match &self.options.top {
            Some(top) if top != name => {
                let error = Diagnostic::new(format!("{origin} has no circuit `{}`", words::clip(top)));
                Err(error.help(format!("it holds only `{name}`")))
            }
            _ => Ok(()),
        }
    }

    /// Fails if a parameter was set for `origin`, which has none.
    pub(crate) fn require_no_parameters(&self, origin: impl Display) -> Result<()> {
        match self.options.parameters.first() {
            Some(given) => Err(Diagnostic::new(format!("{origin} has no parameter `{}`", words::clip(&given.name)))),
            None => Ok(()),
        }
    }

    fn parse_as(&self, format: Format, path: &Path, bytes: Vec<u8>, sources: &mut Sources) -> Result<Netlist> {
        with_deep_stack(|| {
            let loaded = self.read(format, path, bytes, sources).map_err(|error| error.located(sources))?;
            let Loaded { mut builder, warnings, time_unit } = loaded;
            if format.holds_one_circuit() {
                self.require_top(builder.module_name(), path.display())?;
            }
            if builder.outputs.is_empty() && builder.check().is_ok() {
                return Err(Diagnostic::new(format!(
                    "`{}` in {} has no outputs",
                    builder.module_name(),
                    path.display()
                )));
            }
            builder.sources = sources.clone();
            let in_file =
                |error: Diagnostic| if error.places().count() == 0 { error.about(path.display()) } else { error };
            let mut netlist = builder.finish().map_err(in_file)?;
            netlist.warnings.splice(..0, warnings.into_iter().map(|warning| warning.located(sources)));
            netlist.time_unit = time_unit;
            Ok(netlist)
        })
    }

    fn read(&self, format: Format, path: &Path, bytes: Vec<u8>, sources: &mut Sources) -> Result<Loaded> {
        let (file, name) = (path.display().to_string(), path.file_stem().unwrap_or_default().to_string_lossy());
        let (options, top) = (&self.options, self.options.top.as_deref());
        let files = Files::new(options);
        if !matches!(format, Format::Verilog | Format::Vhdl) {
            self.require_no_parameters(&file)?;
        }
        match format {
            Format::Verilog => verilog::read(path, text::decode(bytes), options, sources),
            Format::Vhdl => vhdl::read(path, text::decode(bytes), options, sources),
            _ if !options.with.is_empty() && options.confined_to.is_none() => {
                Err(Diagnostic::new(format!("{file} is not Verilog or VHDL, so it takes no other sources")))
            }
            Format::Logisim => logisim::read(path, text::decode(bytes), top, &files, sources),
            Format::Digital => digital::read(path, text::decode(bytes), &files, sources).map(Loaded::from),
            Format::Nand2Tetris => nand2tetris::read(path, text::decode(bytes), &files, sources),
            Format::Blif => {
                let source = sources.add(&file, text::decode(bytes))?;
                blif::read(&name, &source, sources, top).map(Loaded::from)
            }
            Format::Bench => {
                let source = sources.add(&file, text::decode(bytes))?;
                bench::read(&name, &source, sources).map(Loaded::from)
            }
            Format::Aiger => aiger::read(&name, &file, bytes, sources).map(Loaded::from),
        }
    }
}
