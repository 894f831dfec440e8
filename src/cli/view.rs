//! `carrychain view`.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use clap::Args;

use super::arguments::{Circuit, DelaysArg, recipe};
use super::failure::{Failure, Outcome, Status, note};
use super::output::Out;
use crate::diagnostic::{Diagnostic, Result};
use crate::text;
use crate::view::{Judge, Server, Subject};

/// Open a page where you set inputs and watch the values travel
#[derive(Args)]
#[command(after_help = "Example:\n  carrychain view twos:4")]
pub(super) struct View {
    #[command(flatten)]
    circuit: Circuit,
    /// The port to listen on, on this machine only [default: any that is free]
    #[arg(long, value_name = "P")]
    port: Option<u16>,
    /// Print the address, but start no browser
    #[arg(long)]
    no_open: bool,
    /// Give the verdict against this file or recipe [default: work out what a file is meant to be]
    #[arg(long, value_name = "CIRCUIT", conflicts_with = "spec")]
    against: Option<PathBuf>,
    /// Give the verdict on what outputs must be, as a Verilog assignment; may be repeated
    #[arg(long, value_name = "OUTPUTS = EXPR")]
    spec: Vec<String>,
    /// Count only the inputs on which this Verilog expression holds; may be repeated
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    assume: Vec<String>,
    #[command(flatten)]
    delays: DelaysArg,
}

fn open(address: &str) {
    let (program, arguments): (&str, &[&str]) = match std::env::consts::OS {
        "macos" => ("open", &[]),
        "windows" => ("cmd", &["/C", "start", ""]),
        _ => ("xdg-open", &[]),
    };
    let started =
        Command::new(program).args(arguments).arg(address).stdout(Stdio::null()).stderr(Stdio::null()).status();
    if !started.is_ok_and(|status| status.success()) {
        note("no browser could be started; open the address in one");
    }
}

impl View {
    fn judge(&self) -> Result<Judge> {
        let sources = self.circuit.sources.for_reference(None);
        let reference =
            self.against.as_ref().map(|path| sources.load(path).map_err(|error| error.about("`--against`")));
        Ok(Judge { reference: reference.transpose()?, specs: self.spec.clone(), assumptions: self.assume.clone() })
    }

    pub fn run(self, out: &mut Out) -> Outcome {
        self.circuit.sources.require_use_for_top([&self.circuit.circuit])?;
        let subject = match recipe(&self.circuit.circuit)? {
            Some(_) if self.against.is_some() || !self.spec.is_empty() || !self.assume.is_empty() => {
                let error = Diagnostic::new("the page gives a verdict only on a file");
                return Err(error.help("`verify` checks a recipe").into());
            }
            Some(recipe) => Subject::recipe(recipe)?,
            None => {
                text::require_file(&self.circuit.circuit)?;
                Subject::file(
                    self.circuit.circuit.clone(),
                    self.circuit.sources.loader(),
                    self.circuit.files().cloned().collect(),
                )
            }
        };
        let server =
            Server::bind(self.port.unwrap_or(0), subject, self.judge()?, self.delays.chosen(), super::wording::advice)?;
        let address = server.address();
        out.line(&address)?;
        out.flush()?;
        note("press Ctrl-C to stop");
        if !self.no_open {
            std::thread::spawn(move || open(&address));
        }
        server.serve().map(|()| Status::Fine).map_err(Failure::from)
    }
}
