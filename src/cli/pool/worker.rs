//! A worker's own side.

use std::io::{self, Write};
use std::sync::mpsc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Notice, WORKER_VARIABLE};

/// A worker whose jobs have left it this much larger is replaced, so that none pays for an earlier one's memory.
const LEFTOVER_BYTES: usize = 64 << 20;

/// Whether this process was started by a [`Pool`](super::Pool).
pub(in crate::cli) fn is_worker() -> bool {
    std::env::var_os(WORKER_VARIABLE).is_some()
}

/// The memory that this process really holds, which unlike its address space leaves out what is only reserved.
pub(in crate::cli) fn resident_bytes() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

/// What a job's work came to.
pub(in crate::cli) struct Answer<T> {
    pub found: T,
    /// Whether some of the work is still running, so that the process should take no other job.
    pub is_spent: bool,
}

/// Does jobs until the parent has no more. `work` runs against the pool's patience, and `reply` does not.
pub(in crate::cli) fn serve<J: DeserializeOwned, T, R: Serialize>(
    mut work: impl FnMut(&J) -> Answer<T>,
    mut reply: impl FnMut(T) -> R,
) -> io::Result<()> {
    let (sender, jobs) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        for line in io::stdin().lines().map_while(Result::ok) {
            _ = sender.send(line);
        }
        // The parent is gone, and no job is worth finishing.
        std::process::exit(0);
    })?;
    let fresh_bytes = resident_bytes();
    for line in jobs {
        let job = serde_json::from_str(&line)?;
        let Answer { found, is_spent } = work(&job);
        say(&Notice::WorkDone)?;
        let reply = reply(found);
        say(&Notice::Reply { is_spent: is_spent || resident_bytes() > fresh_bytes + LEFTOVER_BYTES })?;
        say(&reply)?;
    }
    Ok(())
}

fn say(value: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(value)?;
    line.push(b'\n');
    let mut out = io::stdout().lock();
    out.write_all(&line)?;
    out.flush()
}
