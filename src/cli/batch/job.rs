//! Reading and examining one circuit, within its time and its memory.

use std::cell::{Cell, RefCell};
use std::ffi::OsString;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::{Batch, Examiner, Remarks, Report};
use crate::cli::arguments::Sources;
use crate::cli::failure::Message;
use crate::cli::files;
use crate::cli::pool::{self, Answer};
use crate::diagnostic::{self, Diagnostic, DiagnosticKind, Result, words};
use crate::lang::{Files, files::folder_of};
use crate::limits::{self, Deadline, Ending};
use crate::netlist::Netlist;

/// For each of several circuits, unless the user says otherwise.
const WORKER_MEBIBYTES: u32 = 4096;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Job {
    /// Which of the circuits.
    pub index: usize,
    /// Which of its file's tops, if each is examined.
    pub top: Option<String>,
    pub time: Duration,
    pub circuit_copy: Option<OsString>,
    pub standard_copy: Option<OsString>,
}

pub(super) enum State<E: Examiner> {
    Reported(Report<E>),
    /// The file has these tops, and each needs a job of its own.
    SeveralTops(Vec<String>),
    /// No circuit can be examined, or the report must not be written.
    Fatal(Diagnostic),
}

/// What an examiner has at hand during a job.
pub(in crate::cli) struct Context<'a> {
    pub circuit: &'a Path,
    pub end: Instant,
    /// The files that the run will write.
    outputs: Vec<&'a Path>,
    /// Where a worker keeps its warnings, so that they appear in the circuits' order.
    kept: Option<&'a Mutex<Vec<Message>>>,
    is_quiet: Cell<bool>,
    /// Set once a file was read that the report would replace.
    clash: RefCell<Option<Diagnostic>>,
}

impl Context<'_> {
    pub fn warn(&self, warning: &Diagnostic) {
        match self.kept {
            _ if self.is_quiet.get() => {}
            Some(kept) => kept.lock().unwrap_or_else(PoisonError::into_inner).push(Message::warning(warning)),
            None => Message::warning(warning).show(),
        }
    }

    /// Reads a file or a recipe, whose contents may be `kept_at` another path.
    pub fn load(&self, sources: &Sources, circuit: &Path, kept_at: Option<&Path>) -> Result<Netlist> {
        self.load_noting(sources, circuit, kept_at, &mut diagnostic::Sources::default())
    }

    fn load_noting(
        &self,
        sources: &Sources,
        circuit: &Path,
        kept_at: Option<&Path>,
        read: &mut diagnostic::Sources,
    ) -> Result<Netlist> {
        let loaded = sources.read(circuit, kept_at.unwrap_or(circuit), read);
        if let Err(clash) = self.outputs.iter().try_for_each(|output| files::spare_sources(output, read)) {
            self.clash.replace(Some(clash.clone()));
            return Err(clash);
        }
        loaded.inspect(|netlist| netlist.warnings().iter().for_each(|warning| self.warn(warning)))
    }
}

/// How far a job has come.
enum Stage<E: Examiner> {
    ReadingStandard,
    ReadingCircuit,
    Examining(Report<E>),
    Done(State<E>),
}

struct Standard<E: Examiner> {
    value: E::Standard,
    /// Every job is charged this, so that none gains by coming later.
    took: Duration,
}

/// Runs one process's jobs.
pub(super) struct Runner<E: Examiner> {
    batch: Arc<Batch<E>>,
    standard: OnceLock<Standard<E>>,
    kept: Mutex<Vec<Message>>,
}

impl<E: Examiner> Runner<E> {
    pub fn new(batch: Arc<Batch<E>>) -> Arc<Runner<E>> {
        Arc::new(Runner { batch, standard: OnceLock::new(), kept: Mutex::default() })
    }

    /// What circuits are held to, once a job has read it.
    pub fn standard_read(&self) -> Option<&E::Standard> {
        self.standard.get().map(|standard| &standard.value)
    }

    /// The warnings that were kept since this was last asked.
    pub fn messages(&self) -> Vec<Message> {
        std::mem::take(&mut self.kept.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn run(self: &Arc<Self>, job: &Job) -> Answer<State<E>> {
        let mut answer = self.run_within_limits(job);
        if let State::Reported(report) = &mut answer.found {
            report.remarks.top = job.top.clone();
        }
        answer
    }

    fn run_within_limits(self: &Arc<Self>, job: &Job) -> Answer<State<E>> {
        let circuit = &self.batch.circuits[job.index];
        let charged = self.standard.get().map_or(Duration::ZERO, |standard| standard.took);
        let end = Instant::now() + job.time.saturating_sub(charged);
        let mebibytes = self.batch.options.memory.or(pool::is_worker().then_some(WORKER_MEBIBYTES));
        let is_too_large = || mebibytes.is_some_and(|limit| pool::resident_bytes() >> 20 >= limit as usize);
        let runner = self.clone();
        let job = job.clone();
        let watched = match limits::watch(end, is_too_large, move |so_far| runner.work(&job, end, so_far)) {
            Ok(watched) => watched,
            Err(error) => return Answer { found: State::Reported(Report::failed(circuit, error)), is_spent: true },
        };
        let cause = match (watched.ending, mebibytes) {
            (Ending::GivenUp, Some(limit)) => format!("the {} MiB of memory ran out", words::grouped(limit)),
            _ => "time ran out".into(),
        };
        let while_reading = |file: &Path| {
            State::Reported(Report::cut_short(circuit, format!("{cause} while reading {}", file.display())))
        };
        let found = match watched.latest {
            Some(Stage::Done(state)) => state,
            Some(Stage::Examining(mut report)) => {
                report.remarks.cut_short = Some(format!("{cause} while checking {}", circuit.display()));
                State::Reported(report)
            }
            Some(Stage::ReadingStandard) => while_reading(self.batch.examiner.standard_file().unwrap_or(circuit)),
            Some(Stage::ReadingCircuit) | None => while_reading(circuit),
        };
        Answer { found, is_spent: watched.ending != Ending::Finished }
    }

    /// Gives the stage that was reached, which is the last unless time ran out.
    fn work(&self, job: &Job, end: Instant, so_far: &dyn Fn(Stage<E>)) -> Stage<E> {
        let Batch { circuits, sources, examiner, .. } = &*self.batch;
        let circuit = &circuits[job.index];
        let context = Context {
            circuit,
            end,
            outputs: self.batch.outputs(),
            kept: pool::is_worker().then_some(&self.kept),
            is_quiet: Cell::new(false),
            clash: RefCell::new(None),
        };
        let is_late = || Deadline::current().has_passed();

        so_far(Stage::ReadingStandard);
        let standard = self.standard(job, &context);
        if let Some(clash) = context.clash.take() {
            return Stage::Done(State::Fatal(clash));
        }
        let standard = match standard {
            Ok(standard) => standard,
            Err(_) if is_late() => return Stage::ReadingStandard,
            Err(error) => return Stage::Done(State::Fatal(error)),
        };

        so_far(Stage::ReadingCircuit);
        let mut sources = sources.clone();
        sources.top = job.top.clone().or(sources.top);
        let mut read = diagnostic::Sources::default();
        let loaded = context.load_noting(&sources, circuit, job.circuit_copy.as_deref().map(Path::new), &mut read);
        let mut remarks = Remarks { reached_outside: outside(circuit, &sources, &read), ..Remarks::default() };
        let netlist = match loaded {
            Ok(netlist) => Arc::new(netlist),
            Err(error) if context.clash.take().is_some() => return Stage::Done(State::Fatal(error)),
            Err(_) if is_late() => return Stage::ReadingCircuit,
            Err(error) => {
                return Stage::Done(match error.kind() {
                    DiagnosticKind::SeveralTops { candidates } if self.batch.takes_each_top(job) => {
                        State::SeveralTops(candidates.clone())
                    }
                    _ => State::Reported(Report { remarks, ..Report::failed(circuit, error) }),
                });
            }
        };

        remarks.taken_from = netlist.borrowed();
        remarks.taken_from.retain(|from| sources.with.iter().all(|named| *named != Path::new(&from.file)));
        let report = |finding| Report {
            netlist: Some(netlist.clone()),
            finding,
            remarks: remarks.clone(),
            ..Report::new(circuit)
        };
        so_far(Stage::Examining(report(E::nothing_found())));
        match examiner.examine(&netlist, standard, &context, &|finding| so_far(Stage::Examining(report(finding)))) {
            Ok(finding) => Stage::Done(State::Reported(report(finding))),
            Err(_) if is_late() => Stage::Examining(report(E::nothing_found())),
            Err(error) => Stage::Done(State::Reported(Report { error: Some(error), ..report(E::nothing_found()) })),
        }
    }

    fn standard(&self, job: &Job, context: &Context) -> Result<&E::Standard> {
        if let Some(standard) = self.standard.get() {
            return Ok(&standard.value);
        }
        // Every worker reads it, and one warns of it.
        context.is_quiet.set(job.index > 0 || job.top.is_some());
        let start = Instant::now();
        let value = self.batch.examiner.standard(job.standard_copy.as_deref().map(Path::new), context)?;
        context.is_quiet.set(false);
        Ok(&self.standard.get_or_init(|| Standard { value, took: start.elapsed() }).value)
    }
}

/// Those of the files `read` that a load confined to the circuit's folder could not have read.
fn outside(circuit: &Path, sources: &Sources, read: &diagnostic::Sources) -> Vec<String> {
    let confined = Files::new(&sources.loader().confined_to(folder_of(circuit)).options);
    let names = read.files().skip(1).map(|file| &file.name).collect::<indexmap::IndexSet<_>>();
    names.into_iter().filter(|name| Path::new(name).is_file() && !confined.allows(Path::new(name))).cloned().collect()
}
