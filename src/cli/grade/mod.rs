//! `carrychain grade`.

mod folder;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{ArgGroup, Args};
use serde::{Deserialize, Serialize};

use super::arguments::{Sources, Vectors, seconds};
use super::failure::{Outcome, Status, note, warn};
use super::files::Rereadable;
use super::output::{Format, FormatArg, Out, Progress};
use super::pool::{self, Answer, Loss, Pool};
use super::temporary;
use crate::diagnostic::{self, Diagnostic, Result, words};
use crate::grade::{Assignment, Class, Grade, Mark, Row};
use crate::lang::files::identity;
use crate::limits::{Deadline, Ending};
use crate::netlist::Netlist;
use crate::report::Sheet;
use folder::Folder;

/// Beyond a submission's own time, for a worker to read the reference and list the class, and to give up by itself.
const WORKER_OVERTIME: Duration = Duration::from_secs(2);

/// Mark a class: a verdict, a score and a page for each student
///
/// In each submission the circuit that was asked for is found by its ports and its name. It can read no file but its
/// own and those of --with. The exit code is 0 once every submission has its row.
#[derive(Args)]
#[command(group = ArgGroup::new("standard").required(true).args(["against", "spec", "vectors"]))]
#[command(after_help = "Example:\n  carrychain grade circuits/lab/submissions --against circuits/lab/adder4.v")]
pub(super) struct GradeClass {
    /// A folder or a zip that holds a file, a folder or a zip for each student
    #[arg(value_name = "FOLDER|ZIP")]
    class: PathBuf,
    /// A file or recipe that each circuit must equal
    #[arg(long, value_name = "CIRCUIT")]
    against: Option<PathBuf>,
    /// The module or circuit to take from that file [default: its top, or else the one that --top names]
    #[arg(long, value_name = "NAME", requires = "against")]
    against_top: Option<String>,
    /// What outputs must be, as a Verilog assignment; may be repeated
    #[arg(long, value_name = "OUTPUTS = EXPR")]
    spec: Vec<String>,
    /// Count only the inputs on which this Verilog expression holds; may be repeated
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, conflicts_with = "vectors")]
    assume: Vec<String>,
    #[command(flatten)]
    vectors: Vectors,
    /// Write the gradebook, JUnit XML, an index and each student's page to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Seek the circuit only in files that fit this pattern, such as "adder*.v"
    #[arg(long, value_name = "PATTERN")]
    files: Option<String>,
    #[command(flatten)]
    sources: Sources,
    /// Fail a circuit that uses an arithmetic operator or a built-in adder
    #[arg(long)]
    gates_only: bool,
    /// Fail a circuit of more gates than this
    #[arg(long, value_name = "N")]
    max_gates: Option<usize>,
    /// Give up on a submission after this many seconds
    #[arg(long, value_name = "S", default_value = "20", value_parser = seconds)]
    timeout: Duration,
    /// Give up on a submission that takes this many MiB
    #[arg(long, value_name = "MIB", default_value = "2048", value_parser = clap::value_parser!(u32).range(1..))]
    memory: u32,
    #[command(flatten)]
    format: FormatArg,
}

#[derive(Serialize, Deserialize)]
struct Job {
    /// The student's place in the class, and name.
    index: usize,
    student: String,
    /// Where to unpack. The parent removes it, whatever becomes of its workers.
    scratch: OsString,
}

#[derive(Serialize, Deserialize)]
struct Reply {
    row: Row,
    /// Empty unless pages are wanted.
    page: String,
}

impl GradeClass {
    pub fn run(self, out: &mut Out) -> Outcome {
        let start = Instant::now();
        let assignment = self.assignment()?;
        let class = Class::open_without(&self.class, &self.teachers_files())?;
        if pool::is_worker() {
            pool::serve(|job| self.work(&assignment, &class, job), |grade| self.reply(grade))?;
            return Ok(Status::Fine);
        }
        // Each worker will take as long to get ready.
        let patience = self.timeout + 4 * start.elapsed() + WORKER_OVERTIME;
        assignment.require_sound_reference().map_err(|error| error.about("`--against`"))?;
        class.note().iter().for_each(warn);
        let mut folder = self.out.as_deref().map(|path| Folder::create(path, &self)).transpose()?;
        let scratch = temporary::folder()?;

        let submissions = class.submissions();
        let jobs = submissions.iter().enumerate().map(|(index, submission)| Job {
            index,
            student: submission.student().into(),
            scratch: scratch.path().into(),
        });
        let progress = Progress::of("submissions");
        let mut rows = Vec::new();
        for (reply, submission) in Pool::new(jobs, patience).zip(submissions) {
            let Reply { row, page } = reply.unwrap_or_else(|loss| self.reply(lost(submission.student(), loss)));
            if let Some(folder) = &mut folder {
                folder.add(&row, &page)?;
            }
            rows.push(row);
            progress.advance(1, submissions.len() as u64);
        }
        drop(progress);
        print(&rows, self.format.format, out)?;
        if let Some(folder) = folder {
            note(folder.finish()?);
        }
        Ok(Status::Fine)
    }

    fn teachers_files(&self) -> Vec<&Path> {
        let named = [&self.against, &self.vectors.vectors, &self.out].into_iter().flatten();
        named.chain(&self.sources.with).map(PathBuf::as_path).collect()
    }

    fn assignment(&self) -> Result<Assignment> {
        let mut assignment = if let Some(path) = &self.against {
            Assignment::against(self.reference(path).map_err(|error| error.about("`--against`"))?)
        } else if let Some(path) = &self.vectors.vectors {
            require_plain(path)?;
            crate::text::require_file(path)?;
            let name = Path::new(path.file_name().unwrap_or_default());
            Assignment::vectors(self.vectors.of(&Rereadable::kept_at(name, path)))
        } else {
            Assignment::specs(&self.spec)?
        };
        assignment = assignment.loader(self.sources.loader())?.timeout(self.timeout);
        assignment = self.assume.iter().try_fold(assignment, |assignment, condition| assignment.assume(condition))?;
        assignment = self.files.iter().try_fold(assignment, |assignment, pattern| assignment.files(pattern))?;
        assignment = self.max_gates.into_iter().fold(assignment, Assignment::max_gates);
        Ok(if self.gates_only { assignment.gates_only() } else { assignment })
    }

    /// The students' parts, parameters and top are the reference's too, if it can take them.
    fn reference(&self, path: &Path) -> Result<Netlist> {
        require_plain(path)?;
        let read = |sources: &Sources| {
            let deadline = Deadline::at(Instant::now() + self.timeout.max(Duration::from_secs(60)));
            deadline.enforce(|| sources.read(path, path, &mut diagnostic::Sources::default()))
        };
        let mut sources = self.sources.clone();
        sources.top = self.against_top.clone().or_else(|| self.top_in(path));
        let reference = read(&sources).or_else(|_| read(&self.sources.for_reference(sources.top.clone())))?;
        // The search for a missing part may lead down into the class.
        let class = identity(&self.class);
        let is_students = |file: &str| Path::new(file).is_file() && identity(Path::new(file)).starts_with(&class);
        if !identity(path).starts_with(&class)
            && let Some(file) = reference.sources.files().find(|file| is_students(&file.name))
        {
            let error = Diagnostic::new(format!("it would take a part from a submission, {}", file.name));
            return Err(error.help("keep the reference's parts beside it"));
        }
        if !pool::is_worker() {
            reference.warnings().iter().for_each(warn);
        }
        Ok(reference)
    }

    /// What `--top` names, if the file at `path` itself has that.
    fn top_in(&self, path: &Path) -> Option<String> {
        let top = self.sources.top.as_ref()?;
        let outlines = self.sources.loader().outlines(path).ok()?;
        outlines.iter().any(|(outline, _)| outline.name == *top).then(|| top.clone())
    }

    fn work(&self, assignment: &Assignment, class: &Class, job: &Job) -> Answer<Grade> {
        let Some(submission) = class.submissions().get(job.index).filter(|it| it.student() == job.student) else {
            let found = Grade::cut_short(&job.student, "the class's files changed while they were marked");
            return Answer { found, is_spent: false };
        };
        let too_large = || {
            let is_past = pool::resident_bytes() >> 20 >= self.memory as usize;
            is_past.then(|| format!("the {} MiB of memory ran out", words::grouped(self.memory)))
        };
        let (found, ending) = assignment.grade_within(submission, Path::new(&job.scratch), too_large);
        Answer { found, is_spent: ending != Ending::Finished }
    }

    fn reply(&self, grade: Grade) -> Reply {
        Reply { page: if self.out.is_some() { grade.page() } else { String::new() }, row: grade.row }
    }
}

/// Every worker reads the teacher's file for itself.
fn require_plain(path: &Path) -> Result<()> {
    if path == Path::new("-") || super::files::is_stdin(path) || path.metadata().is_ok_and(|it| !it.is_file()) {
        return Err(Diagnostic::new(format!("{} is not a plain file, and is read more than once", path.display())));
    }
    Ok(())
}

fn lost(student: &str, loss: Loss) -> Grade {
    match loss {
        Loss::OutOfTime => Grade::cut_short(student, "time ran out"),
        Loss::Died(fate) => {
            let error = Diagnostic::new(format!("the process that marked it {fate}"));
            Grade::without_circuit(student, Mark::Error, error, "it could not be marked")
        }
    }
}

const COLUMNS: [&str; 8] = ["student", "file", "circuit", "verdict", "score", "gates", "pairing", "notes"];

fn cells(row: &Row) -> Vec<String> {
    vec![
        row.student.clone(),
        row.file.clone().unwrap_or_default(),
        row.circuit.clone().unwrap_or_default(),
        row.verdict.name().into(),
        format!("{:.2}", row.score),
        row.gates.map(|gates| gates.to_string()).unwrap_or_default(),
        row.pairing.join(", "),
        row.notes.join("; "),
    ]
}

/// The rows wait until all are known, so that they fit their columns and do not break up the progress bar.
fn print(rows: &[Row], format: Format, out: &mut Out) -> Outcome<()> {
    if format == Format::Json {
        return Ok(out.json(&rows)?);
    }
    let mut sheet = Sheet::new(COLUMNS);
    rows.iter().for_each(|row| sheet.row(cells(row)));
    let sheet = if format == Format::Csv { sheet } else { sheet.without_empty_columns() };
    Ok(sheet.print(format, out)?)
}
