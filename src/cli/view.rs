//! `carrychain view`.

use std::io::Write;
use std::process::{Command, Stdio};

use clap::Args;

use super::arguments::{Circuit, DelaysArg, recipe};
use super::failure::{Failure, Outcome, Status, note};
use super::output::Out;
use crate::text;
use crate::view::{Server, Subject};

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
    pub fn run(self, out: &mut Out) -> Outcome {
        self.circuit.sources.require_use_for_top([&self.circuit.circuit])?;
        let subject = match recipe(&self.circuit.circuit)? {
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
        let server = Server::bind(self.port.unwrap_or(0), subject, self.delays.chosen(), super::wording::advice)?;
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
