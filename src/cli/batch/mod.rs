//! What `verify` and `test` share: each circuit is read and examined within its limits, and gets a row.
//!
//! One circuit is examined in this process. Several are shared out over a [`Pool`].

mod inputs;
mod job;
mod report;
mod tops;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use serde::{Deserialize, Serialize};
use unicode_width::UnicodeWidthStr;

use super::arguments::{Sources, seconds};
use super::failure::{Message, Outcome, Status};
use super::files::{self, NewFile};
use super::junit::{Case, Suite};
use super::output::{Format, FormatArg, Out};
use super::pool::{self, Loss, Pool};
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::Netlist;
use crate::report::{Column, Entry, Listing};
use inputs::{Gathered, Inputs};
pub(super) use job::Context;
use job::{Job, Runner, State};
pub(super) use report::{Remarks, Report};

/// A worker gives up on its job by itself, sooner than this after its time. One that has not is frozen.
const WORKER_OVERTIME: Duration = Duration::from_millis(900);

#[derive(Args, Clone)]
pub(super) struct Options {
    /// Give up on a circuit after this many seconds, reading included
    #[arg(long, value_name = "S", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// Give up on a circuit that takes this many MiB [default: 4096 for each of several; no limit for one]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u32).range(1..))]
    memory: Option<u32>,
    /// Also write the results to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
}

/// What a command does with each circuit, and how it shows the result.
pub(super) trait Examiner: Send + Sync + Sized + 'static {
    const NAME: &'static str;
    /// Whether a file with several tops gets a row for each, in place of an error.
    const TAKES_EACH_TOP: bool = false;
    /// What all circuits are held to, read once in each process.
    type Standard: Send + Sync;
    type Finding: Send + 'static;

    /// The file that all circuits are held to, if there is one.
    fn standard_file(&self) -> Option<&Path>;

    /// Reads that file, whose contents are `kept_at` this path. An error here ends the whole run.
    fn standard(&self, kept_at: Option<&Path>, context: &Context) -> Result<Self::Standard>;

    /// Examines a circuit, and tells what it has found `so_far`, in case it is cut short.
    fn examine(
        &self,
        circuit: &Netlist,
        standard: &Self::Standard,
        context: &Context,
        so_far: &dyn Fn(Self::Finding),
    ) -> Result<Self::Finding>;

    /// The finding of an examination that did not get that far.
    fn nothing_found() -> Self::Finding;

    fn status(finding: &Self::Finding) -> Status;

    /// The columns after the circuit's name.
    fn columns(&self) -> Vec<Column>;

    fn cells(&self, report: &Report<Self>) -> Vec<String>;

    fn json(&self, report: &Report<Self>) -> serde_json::Result<String>;

    fn case(&self, report: &Report<Self>) -> Case;

    /// The files that tell of the only circuit. None of them may replace an input.
    fn own_files(&self) -> Vec<&Path> {
        Vec::new()
    }

    /// Writes those files, each of which it must `create`. There is no standard if time ran out while it was read.
    fn write_files(
        &self,
        _report: &Report<Self>,
        _standard: Option<&Self::Standard>,
        _create: &dyn Fn(&Path) -> Result<NewFile>,
    ) -> Outcome<()> {
        Ok(())
    }

    /// Prints the only circuit's result as text.
    fn print_in_full(&self, report: &Report<Self>, out: &mut Out) -> io::Result<()>;
}

pub(super) struct Batch<E> {
    pub circuits: Vec<PathBuf>,
    pub sources: Sources,
    pub options: Options,
    pub examiner: E,
}

/// A job's result, ready to be shown by any process.
#[derive(Serialize, Deserialize)]
struct Reply {
    messages: Vec<Message>,
    result: Found,
}

#[derive(Serialize, Deserialize)]
enum Found {
    Row(Row),
    SeveralTops(Vec<String>),
    /// The whole run must stop.
    Fatal,
}

#[derive(Serialize, Deserialize)]
struct Row {
    status: Status,
    is_other_kind: bool,
    entry: Option<Entry>,
    case: Option<Case>,
}

/// Where the rows go.
struct Results {
    listing: Listing,
    suite: Suite,
    status: Status,
    is_stopped: bool,
}

impl Results {
    fn add(&mut self, reply: Reply, out: &mut Out) -> io::Result<()> {
        reply.messages.iter().for_each(Message::show);
        let Found::Row(row) = reply.result else {
            self.status = Status::BadInput;
            self.is_stopped = true;
            return Ok(());
        };
        self.status = Status::of_all([self.status, row.status].into_iter());
        if let Some(case) = &row.case {
            self.suite.add(case)?;
        }
        row.entry.map_or(Ok(()), |entry| self.listing.add(entry, out))
    }
}

impl<E: Examiner> Batch<E> {
    pub fn run(self, out: &mut Out) -> Outcome {
        let batch = Arc::new(self);
        if pool::is_worker() {
            let runner = Runner::new(batch.clone());
            pool::serve(|job| runner.run(job), |state| batch.reply(state, runner.messages()))?;
            return Ok(Status::Fine);
        }
        // Each file is tried now and made last, so that not even a crash in between leaves one behind.
        for path in batch.outputs() {
            drop(batch.create(path)?);
        }
        files::require_distinct(&batch.outputs())?;
        let listing = Listing::new(batch.options.format.format, batch.columns(), batch.circuits.len());
        let mut results = Results { listing, suite: Suite::new(E::NAME), status: Status::Fine, is_stopped: false };
        // A file that cannot be written does not keep the result from being shown.
        let mut unwritten = None;
        match Inputs::gather(&batch)? {
            Gathered::Ready(inputs) if batch.circuits.len() > 1 => batch.run_in_workers(&inputs, &mut results, out)?,
            Gathered::Ready(inputs) => {
                let runner = Runner::new(batch.clone());
                let job = inputs.job(0);
                match runner.run(&job).found {
                    State::SeveralTops(tops) => batch.run_each_top(&job, tops, &mut results, out)?,
                    found => {
                        unwritten = batch.write_own_files(&found, runner.standard_read()).err();
                        batch.add(found, &mut results, out)?;
                    }
                }
            }
            Gathered::Endless(endless) => {
                for circuit in &batch.circuits {
                    let report = Report::cut_short(circuit, format!("time ran out while reading {endless}"));
                    let state = State::Reported(report);
                    unwritten = batch.write_own_files(&state, None).err();
                    batch.add(state, &mut results, out)?;
                }
            }
        }
        results.listing.finish(out)?;
        if !results.is_stopped
            && let Some(path) = &batch.options.junit
        {
            let mut file = batch.create(path)?;
            results.suite.write(&mut file)?;
            // The report may be bound for standard output too.
            io::Write::flush(out)?;
            file.commit()?;
        }
        unwritten.map_or(Ok(results.status), Err)
    }

    fn run_in_workers(&self, inputs: &Inputs, results: &mut Results, out: &mut Out) -> io::Result<()> {
        let jobs = (0..self.circuits.len()).map(|index| inputs.job(index));
        let mut pool = Pool::new(jobs, inputs.time_left + WORKER_OVERTIME);
        for job in (0..self.circuits.len()).map(|index| inputs.job(index)) {
            if !pool.is_ready_by(results.listing.held_until()) {
                results.listing.release(out)?;
            }
            let Some(reply) = pool.next() else { break };
            let reply = reply.unwrap_or_else(|loss| self.lost(&job, loss));
            if let Found::SeveralTops(tops) = reply.result {
                reply.messages.iter().for_each(Message::show);
                self.run_each_top(&job, tops, results, out)?;
            } else {
                results.add(reply, out)?;
            }
            if results.is_stopped {
                break;
            }
        }
        Ok(())
    }

    /// In place of the reply that a worker did not give.
    fn lost(&self, job: &Job, loss: Loss) -> Reply {
        let circuit = &self.circuits[job.index];
        let mut report = match loss {
            Loss::OutOfTime => Report::cut_short(circuit, format!("time ran out on {}", circuit.display())),
            Loss::Died(fate) => {
                let error = Diagnostic::new(format!("the process that checked {} {fate}", circuit.display()));
                Report::failed(circuit, error.help("the system may have had no more memory for it"))
            }
        };
        report.remarks.top = job.top.clone();
        self.reply(State::Reported(report), Vec::new())
    }

    /// Shows a result that this process came to itself.
    fn add(&self, state: State<E>, results: &mut Results, out: &mut Out) -> io::Result<()> {
        if let State::Reported(report) = &state
            && self.is_in_full()
        {
            self.examiner.print_in_full(report, out)?;
        }
        results.add(self.reply(state, Vec::new()), out)
    }

    fn is_in_full(&self) -> bool {
        self.circuits.len() == 1 && self.options.format.format == Format::Text
    }

    fn reply(&self, state: State<E>, mut messages: Vec<Message>) -> Reply {
        let report = match state {
            State::Reported(report) => report,
            State::Fatal(error) => {
                messages.push(Message::error(&error));
                return Reply { messages, result: Found::Fatal };
            }
            State::SeveralTops(tops) => return Reply { messages, result: Found::SeveralTops(tops) },
        };
        let name = report.name();
        let is_one_of_several = self.circuits.len() > 1 || report.remarks.top.is_some();
        if let Some(error) = &report.error {
            let is_anonymous = is_one_of_several && !error.to_string().contains(&name);
            let error = if is_anonymous { error.clone().about(&name) } else { error.clone() };
            messages.push(Message::error(&error));
        }
        let entry = match self.options.format.format {
            Format::Text if !is_one_of_several => None,
            Format::Json => Some(Entry::Json(self.examiner.json(&report).expect("a report's keys are strings"))),
            _ => Some(Entry::Cells([vec![name.clone()], self.examiner.cells(&report)].concat())),
        };
        let case = self.options.junit.is_some().then(|| Case { name, ..self.examiner.case(&report) });
        let row = Row { status: report.status(), is_other_kind: report.is_other_kind(), entry, case };
        Reply { messages, result: Found::Row(row) }
    }

    fn columns(&self) -> Vec<Column> {
        let mut names = Column::words("circuit");
        names.width = self.circuits.iter().map(|path| path.to_string_lossy().width()).fold(names.width, usize::max);
        std::iter::once(names).chain(self.examiner.columns()).collect()
    }

    fn write_own_files(&self, state: &State<E>, standard: Option<&E::Standard>) -> Outcome<()> {
        match state {
            State::Reported(report) => self.examiner.write_files(report, standard, &|path| self.create(path)),
            State::SeveralTops(_) | State::Fatal(_) => Ok(()),
        }
    }

    /// Every file that the run will write.
    fn outputs(&self) -> Vec<&Path> {
        self.options.junit.as_deref().into_iter().chain(self.examiner.own_files()).collect()
    }

    fn create(&self, path: &Path) -> Result<NewFile> {
        let named = self.circuits.iter().chain(&self.sources.with).map(PathBuf::as_path);
        NewFile::create(path, named.chain(self.examiner.standard_file()))
    }
}
