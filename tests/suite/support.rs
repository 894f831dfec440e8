//! Running the command, and small helpers over the library.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use carrychain::{Loader, Netlist, Recipe, Simulator, TruthTable};
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_carrychain");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run { code: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, code, "\n{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn ok(self) -> String {
        self.exits(0).out
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}\n{}\n{}", self.out, self.err))
    }

    /// Exits 2 with all these phrases on standard error.
    #[track_caller]
    pub fn refused(self, phrases: &[&str]) {
        has(&self.exits(2).err, phrases);
    }
}

#[track_caller]
pub fn has(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no `{phrase}` in:\n{text}");
    }
}

/// Splits at spaces, except inside double quotes.
pub fn words(line: &str) -> Vec<String> {
    let parts = line.split('"').enumerate();
    parts
        .flat_map(|(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .map(String::from)
        .collect()
}

pub fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(words(line)).current_dir(folder).env_remove("CLICOLOR_FORCE");
    command
}

/// Runs the command in the project's root.
pub fn run(line: &str) -> Run {
    command(Path::new(ROOT), line).output().unwrap().into()
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Folder {
        Folder::new().and(name, contents)
    }

    pub fn and(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        self.write(name, contents);
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn run(&self, line: &str) -> Run {
        command(self.0.path(), line).output().unwrap().into()
    }

    /// Runs another tool here, which must succeed.
    #[track_caller]
    pub fn tool(&self, line: &str) -> String {
        let words = words(line);
        let output = Command::new(&words[0]).args(&words[1..]).current_dir(self.0.path()).output();
        Run::from(output.unwrap_or_else(|error| panic!("cannot run {}: {error}", words[0]))).ok()
    }
}

pub fn corpus(name: &str) -> String {
    let folder =
        std::env::var("CARRYCHAIN_CORPUS").expect("CARRYCHAIN_CORPUS must name the folder of public test files");
    Path::new(&folder).canonicalize().unwrap().join(name).display().to_string()
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(Path::new(ROOT).join("circuits").join(name)).unwrap()
}

#[track_caller]
pub fn build(recipe: &str) -> Netlist {
    recipe.parse::<Recipe>().unwrap().build().unwrap()
}

pub fn parse(name: &str, text: impl Into<Vec<u8>>) -> carrychain::Result<Netlist> {
    Loader::new().parse(Path::new("/nonexistent").join(name), text)
}

#[track_caller]
pub fn verilog(text: &str) -> Netlist {
    parse("test.v", text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn table(netlist: &Netlist) -> String {
    TruthTable::new(netlist).unwrap().to_string()
}

/// The truth table as numbers, a list per row.
pub fn rows(netlist: &Netlist) -> Vec<Vec<u128>> {
    let numbers = |row: Vec<carrychain::Bits>| row.iter().map(|bits| bits.to_u128().expect("no x")).collect();
    TruthTable::new(netlist).unwrap().rows().map(numbers).collect()
}

/// The outputs, once the circuit has settled on these inputs.
pub fn settle(simulator: &mut Simulator, netlist: &Netlist, inputs: &[u128]) -> Vec<u128> {
    for (port, value) in netlist.inputs().zip(inputs) {
        simulator.set(port.name(), &format!("0x{value:x}")).unwrap();
    }
    simulator.settle().unwrap();
    netlist.outputs().map(|port| simulator.get(port.name()).unwrap().to_u128().expect("no x")).collect()
}
