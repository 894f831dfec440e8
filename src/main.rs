//! The `carrychain` command.

fn main() -> std::process::ExitCode {
    carrychain::run_command()
}
