//! A file with several tops, each of which gets a job and a row of its own.

use std::io;

use super::inputs::is_stream;
use super::job::Job;
use super::{Batch, Examiner, Found, Reply, Results, WORKER_OVERTIME};
use crate::cli::failure::Status;
use crate::cli::output::Out;
use crate::cli::pool::Pool;

impl<E: Examiner> Batch<E> {
    /// The file must bear being read again, and a page or a patch tells of one circuit only.
    pub(super) fn takes_each_top(&self, job: &Job) -> bool {
        let is_rereadable = job.circuit_copy.is_some() || !is_stream(&self.circuits[job.index]);
        E::TAKES_EACH_TOP && job.top.is_none() && is_rereadable && self.examiner.own_files().is_empty()
    }

    pub(super) fn run_each_top(
        &self,
        file: &Job,
        tops: Vec<String>,
        results: &mut Results,
        out: &mut Out,
    ) -> io::Result<()> {
        let jobs: Vec<Job> = tops.into_iter().map(|top| Job { top: Some(top), ..file.clone() }).collect();
        let pool = Pool::new(jobs.iter(), file.time + WORKER_OVERTIME);
        let mut replies: Vec<Reply> =
            pool.zip(&jobs).map(|(reply, job)| reply.unwrap_or_else(|loss| self.lost(job, loss))).collect();
        if !replies.iter().all(is_other_kind) {
            replies.iter_mut().filter(|reply| is_other_kind(reply)).for_each(set_aside);
        }
        results.listing.split_next_row(replies.len());
        for reply in replies {
            results.add(reply, out)?;
            if results.is_stopped {
                break;
            }
        }
        Ok(())
    }
}

fn is_other_kind(reply: &Reply) -> bool {
    matches!(&reply.result, Found::Row(row) if row.is_other_kind)
}

/// A multiplexer beside an adder keeps its row, but the exit code is the adder's.
fn set_aside(reply: &mut Reply) {
    reply.messages.clear();
    if let Found::Row(row) = &mut reply.result {
        row.status = Status::Fine;
    }
}
