//! The command line: the only code that prints, reads the environment or picks an exit code.

mod arguments;
mod batch;
mod calc;
mod compare;
mod draw;
mod explain;
mod export;
mod failure;
mod files;
mod grade;
mod junit;
mod output;
mod pool;
mod printer;
mod repair;
mod report;
mod sim;
mod stats;
mod sweep;
mod table;
mod temporary;
mod test;
mod trace;
mod verdict;
mod verify;
#[cfg(feature = "view")]
mod view;
mod wording;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use failure::{Failure, Status};
use output::Out;

/// Simulates, counts and checks adder and subtractor circuits, gate by gate.
///
/// A CIRCUIT is a file (.v, .sv, .vhd, .circ, .dig, .hdl, .bench, .blif, .aig, .aag) or a recipe, KIND[:WIDTH][:OPTION]...
///
/// Kinds: twos, ones, sign-magnitude, unsigned, nines, tens, adder, subtractor, negate, half-adder, full-adder,
/// half-subtractor, full-subtractor.
///
/// Options: a carry network (ripple, lookahead, skip, select, increment, conditional-sum, sklansky, brent-kung,
/// kogge-stone, han-carlson, ladner-fischer, knowles), a gate set (nand, nor, and-or-not), zero, sign-rule, loop,
/// no-cin, first-one.
#[derive(Parser)]
#[command(name = "carrychain", version, max_term_width = 100)]
#[command(after_help = "Example:\n  carrychain calc \"41 - 27\"\n\n\
    Exit codes: 0 fine; 1 a check failed or the circuit did not settle; 2 bad usage or input; 3 no verdict in time.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Calc(calc::Calc),
    Sim(sim::Sim),
    Table(table::Table),
    Test(test::Test),
    Stats(stats::Stats),
    Compare(compare::Compare),
    Sweep(sweep::Sweep),
    Verify(verify::Verify),
    Explain(explain::Explain),
    Grade(grade::GradeClass),
    Export(export::Export),
    Draw(draw::Draw),
    #[cfg(feature = "view")]
    View(view::View),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  carrychain completions bash")]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

/// Runs the `carrychain` command with the process's arguments.
pub fn run() -> ExitCode {
    let cli = Cli::parse_from(calc::protect_operands(std::env::args_os().collect()));
    let out = &mut Out::new();
    let status = match cli.command {
        Command::Calc(command) => command.run(out),
        Command::Sim(command) => command.run(out),
        Command::Table(command) => command.run(out),
        Command::Test(command) => command.run(out),
        Command::Stats(command) => command.run(out),
        Command::Compare(command) => command.run(out),
        Command::Sweep(command) => command.run(out),
        Command::Verify(command) => command.run(out),
        Command::Explain(command) => command.run(out),
        Command::Grade(command) => command.run(out),
        Command::Draw(command) => command.run(),
        #[cfg(feature = "view")]
        Command::View(command) => command.run(out),
        Command::Export(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "carrychain", &mut script);
            out.write_all(&script).map(|()| Status::Fine).map_err(Failure::from)
        }
    };
    let flushed = out.flush();
    let status = status.and_then(|status| Ok(flushed.map(|()| status)?));
    let status = status.unwrap_or_else(Failure::report);
    temporary::remove_all(|| ExitCode::from(status as u8))
}
