//! Worker processes, so that a job which hangs, aborts or takes all memory costs no other job its result.
//!
//! A worker is this program again, with the same arguments. A command that uses a [`Pool`] therefore starts by
//! asking [`is_worker`], and if so calls [`serve`]. Jobs and replies travel as lines of JSON over the worker's standard
//! input and output. A worker takes job after job, and ends as soon as its input closes, as it does when its parent dies.

mod process;
mod worker;

use std::collections::BTreeMap;
use std::iter::{Enumerate, Peekable};
use std::marker::PhantomData;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use process::{Event, Process};
pub(super) use worker::{Answer, is_worker, resident_bytes, serve};

/// Set in a worker's environment.
const WORKER_VARIABLE: &str = "CARRYCHAIN_WORKER";
/// No job is started while this much of replies waits for an earlier one.
const WAITING_BYTES: usize = 64 << 20;
/// How long a worker may take to write out a result that it found in time.
const TIME_TO_REPLY: Duration = Duration::from_secs(30);

/// What a worker tells its parent.
#[derive(Serialize, Deserialize)]
enum Notice {
    /// The job's work is over, and only its reply is to come.
    WorkDone,
    /// The next line is the reply. A worker that is spent takes no more jobs.
    Reply { is_spent: bool },
}

/// Why a job has no reply.
pub(super) enum Loss {
    OutOfTime,
    /// What became of its worker.
    Died(String),
}

/// Runs the jobs of `I` on all cores, and gives their replies `R` in the jobs' order.
pub(super) struct Pool<I: Iterator, R> {
    jobs: Peekable<Enumerate<I>>,
    patience: Duration,
    size: usize,
    busy: Vec<Busy>,
    idle: Vec<Process>,
    started: usize,
    sender: Sender<(usize, Event)>,
    events: Receiver<(usize, Event)>,
    /// Replies as they were sent, by their job's number.
    waiting: BTreeMap<usize, Result<String, Loss>>,
    waiting_bytes: usize,
    next: usize,
    reply: PhantomData<R>,
}

struct Busy {
    process: Process,
    job: usize,
    ends: Instant,
}

impl<I: Iterator<Item: Serialize>, R: DeserializeOwned> Pool<I, R> {
    /// A worker is stopped if its job's work takes longer than `patience`.
    pub fn new(jobs: I, patience: Duration) -> Self {
        let (sender, events) = mpsc::channel();
        Pool {
            jobs: jobs.enumerate().peekable(),
            patience,
            size: std::thread::available_parallelism().map_or(1, usize::from),
            busy: Vec::new(),
            idle: Vec::new(),
            started: 0,
            sender,
            events,
            waiting: BTreeMap::new(),
            waiting_bytes: 0,
            next: 0,
            reply: PhantomData,
        }
    }

    /// Waits until `next` would not have to, or at most until `limit`, and says whether that is so.
    pub fn is_ready_by(&mut self, limit: Option<Instant>) -> bool {
        loop {
            // What has arrived counts first: this process may have been held up while a worker finished in time.
            while let Ok((id, event)) = self.events.try_recv() {
                self.hear(id, event);
            }
            let now = Instant::now();
            while let Some(late) = self.busy.iter().position(|busy| busy.ends <= now) {
                let job = self.busy.swap_remove(late).job;
                self.waiting.insert(job, Err(Loss::OutOfTime));
            }
            self.hand_out_jobs();
            let Some(first_end) = self.busy.iter().map(|busy| busy.ends).min() else { return true };
            if self.waiting.contains_key(&self.next) {
                return true;
            } else if limit.is_some_and(|limit| limit <= now) {
                return false;
            }
            let wake = limit.map_or(first_end, |limit| limit.min(first_end));
            if let Ok((id, event)) = self.events.recv_timeout(wake.saturating_duration_since(now)) {
                self.hear(id, event);
            }
        }
    }

    fn hand_out_jobs(&mut self) {
        while self.busy.len() < self.size && self.waiting_bytes < WAITING_BYTES {
            let Some((number, job)) = self.jobs.peek() else { return };
            let number = *number;
            let line = serde_json::to_string(job);
            let process = self.idle.pop().map(Ok).unwrap_or_else(|| {
                self.started += 1;
                Process::start(self.started, self.sender.clone())
            });
            match process.and_then(|process| Ok((process, line?))) {
                Ok((mut process, line)) => {
                    process.send(&line);
                    self.busy.push(Busy { process, job: number, ends: Instant::now() + self.patience });
                }
                // The system has no room for more workers, so those that it has must do.
                Err(_) if !self.busy.is_empty() => return self.size = self.busy.len(),
                Err(error) => _ = self.waiting.insert(number, Err(Loss::Died(format!("could not start: {error}")))),
            }
            self.jobs.next();
        }
    }

    fn hear(&mut self, id: usize, event: Event) {
        let Some(at) = self.busy.iter().position(|busy| busy.process.id == id) else {
            // An idle worker can only tell of its death.
            return self.idle.retain(|process| process.id != id);
        };
        match event {
            Event::WorkDone => self.busy[at].ends = Instant::now() + TIME_TO_REPLY,
            Event::Reply { line, is_spent } => {
                let Busy { process, job, .. } = self.busy.swap_remove(at);
                self.waiting_bytes += line.len();
                self.waiting.insert(job, Ok(line));
                if !is_spent {
                    self.idle.push(process);
                }
            }
            Event::Closed => {
                let Busy { process, job, .. } = self.busy.swap_remove(at);
                self.waiting.insert(job, Err(Loss::Died(process.fate())));
            }
        }
    }
}

impl<I: Iterator<Item: Serialize>, R: DeserializeOwned> Iterator for Pool<I, R> {
    type Item = Result<R, Loss>;

    fn next(&mut self) -> Option<Self::Item> {
        self.is_ready_by(None);
        let line = self.waiting.remove(&self.next)?;
        self.next += 1;
        self.waiting_bytes -= line.as_ref().map_or(0, String::len);
        let garbled = |error| Loss::Died(format!("gave a garbled reply: {error}"));
        Some(line.and_then(|line| serde_json::from_str(&line).map_err(garbled)))
    }
}
