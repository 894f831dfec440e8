//! Inputs that can be read only once, or only by this process, copied to where every worker can read them.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::job::Job;
use super::{Batch, Examiner};
use crate::cli::files::{Rereadable, is_stdin};
use crate::diagnostic::Result;
use crate::limits;

pub(super) struct Inputs {
    standard: Option<Rereadable>,
    /// Standard input, and which of the circuits it is.
    piped: Option<(usize, Rereadable)>,
    /// What the copying has left of each circuit's time.
    pub time_left: Duration,
}

pub(super) enum Gathered {
    Ready(Inputs),
    /// The name of an input that had not ended when time ran out.
    Endless(String),
}

impl Inputs {
    pub fn gather<E: Examiner>(batch: &Batch<E>) -> Result<Gathered> {
        let end = Instant::now() + batch.options.timeout;
        let mut inputs = Inputs { standard: None, piped: None, time_left: Duration::ZERO };
        if let Some(path) = batch.examiner.standard_file().filter(|path| is_stream(path)) {
            let Some(copy) = copy_by(end, path.into())? else { return Ok(endless(path)) };
            inputs.standard = Some(copy);
        }
        // A worker's own standard input brings it its jobs.
        if batch.circuits.len() > 1
            && let Some(index) = batch.circuits.iter().position(|path| is_stdin(path))
        {
            let path = &batch.circuits[index];
            let Some(copy) = copy_by(end, path.clone())? else { return Ok(endless(path)) };
            inputs.piped = Some((index, copy));
        }
        inputs.time_left = end.saturating_duration_since(Instant::now());
        Ok(Gathered::Ready(inputs))
    }

    pub fn job(&self, index: usize) -> Job {
        let piped = self.piped.as_ref().filter(|(circuit, _)| *circuit == index);
        Job {
            index,
            top: None,
            time: self.time_left,
            circuit_copy: piped.map(|(_, copy)| copy.path.clone().into()),
            standard_copy: self.standard.as_ref().map(|copy| copy.path.clone().into()),
        }
    }
}

pub(super) fn is_stream(path: &Path) -> bool {
    path == Path::new("-") || is_stdin(path) || path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}

fn copy_by(end: Instant, path: PathBuf) -> Result<Option<Rereadable>> {
    limits::watch(end, || false, move |_| Rereadable::new(&path))?.latest.transpose()
}

fn endless(path: &Path) -> Gathered {
    Gathered::Endless(Rereadable::kept_at(path, path).name)
}
