//! One worker, as its parent holds it.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::Sender;

use super::{Notice, WORKER_VARIABLE};

pub(super) enum Event {
    WorkDone,
    Reply { line: String, is_spent: bool },
    Closed,
}

/// Dropping it ends the worker.
pub(super) struct Process {
    pub id: usize,
    child: Child,
}

impl Process {
    /// Starts a worker, whose every word goes to `events` with its `id`.
    pub fn start(id: usize, events: Sender<(usize, Event)>) -> io::Result<Process> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(std::env::args_os().skip(1)).env(WORKER_VARIABLE, "1");
        // Ctrl-C then reaches the parent alone, which so never takes it for a worker's failure.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut process = Process { id, child: command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()? };
        let mut output = BufReader::new(process.child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?);
        std::thread::Builder::new().spawn(move || {
            // A pool that is gone has ended its workers, so the lines end too.
            while let Some(event) = next_event(&mut output) {
                _ = events.send((id, event));
            }
            _ = events.send((id, Event::Closed));
        })?;
        Ok(process)
    }

    pub fn send(&mut self, job: &str) {
        if let Some(input) = &mut self.child.stdin {
            // If the worker has died, the closing of its output says so.
            _ = input.write_all(format!("{job}\n").as_bytes());
        }
    }

    /// What became of a worker that has closed its output.
    pub fn fate(mut self) -> String {
        // A process that is ending already keeps its own status.
        _ = self.child.kill();
        match self.child.wait() {
            Ok(status) => format!("ended with {status}"),
            Err(error) => format!("was lost: {error}"),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Either fails only if the worker is gone already.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn next_event(output: &mut BufReader<ChildStdout>) -> Option<Event> {
    let mut whole_line = || {
        let mut line = String::new();
        output.read_line(&mut line).ok()?;
        line.ends_with('\n').then_some(line)
    };
    match serde_json::from_str(&whole_line()?).ok()? {
        Notice::WorkDone => Some(Event::WorkDone),
        Notice::Reply { is_spent } => Some(Event::Reply { line: whole_line()?, is_spent }),
    }
}
