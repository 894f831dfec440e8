//! The folder that `--out` names.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::{COLUMNS, GradeClass, cells};
use crate::cli::failure::{Outcome, Status};
use crate::cli::files::NewFile;
use crate::cli::junit::{Case, Suite};
use crate::diagnostic::{Diagnostic, words};
use crate::grade::{Index, Mark, Row};
use crate::lang::files::identity;
use crate::report::escape::csv_line;

const INDEX: &str = "index.html";

pub(super) struct Folder {
    path: PathBuf,
    /// The teacher's files, which none of these may replace.
    inputs: Vec<PathBuf>,
    gradebook: NewFile,
    junit: NewFile,
    index_file: NewFile,
    suite: Suite,
    index: Index,
}

impl Folder {
    /// Fails now if the files could not be written later.
    pub fn create(path: &Path, command: &GradeClass) -> Outcome<Folder> {
        let class = identity(&command.class);
        let pages = path.join(Index::PAGES);
        if identity(path) == class || identity(&pages) == class {
            let error = Diagnostic::new(format!("the results in {} would lie among the submissions", path.display()));
            return Err(error.help("give `--out` a folder of its own").into());
        }
        std::fs::create_dir_all(&pages).map_err(|error| {
            Diagnostic::new(format!("cannot make the folder {}: {}", pages.display(), error.kind()))
        })?;
        let inputs: Vec<PathBuf> = command.teachers_files().into_iter().map(PathBuf::from).collect();
        let create = |name: &str| NewFile::create(&path.join(name), &inputs);
        let mut gradebook = create("grades.csv")?;
        gradebook.write_all(csv_line(COLUMNS).as_bytes())?;
        Ok(Folder {
            path: path.into(),
            gradebook,
            junit: create("junit.xml")?,
            index_file: create(INDEX)?,
            suite: Suite::new("grade"),
            index: Index::new(words::file_name(&class.display().to_string())),
            inputs,
        })
    }

    pub fn add(&mut self, row: &Row, page: &str) -> Outcome<()> {
        self.gradebook.write_all(csv_line(cells(row)).as_bytes())?;
        let status = match row.verdict {
            Mark::Proved | Mark::Passed => Status::Fine,
            Mark::Refuted => Status::Failed,
            Mark::Unknown => Status::Unknown,
            Mark::Error => Status::BadInput,
        };
        let summary = row.notes.first().cloned().unwrap_or_default();
        self.suite.add(&Case { name: row.student.clone(), status, summary, details: row.notes.join("\n") })?;
        let name = self.index.add(row.clone());
        let mut file = NewFile::create(&self.path.join(Index::PAGES).join(name), &self.inputs)?;
        file.write_all(page.as_bytes())?;
        Ok(file.commit()?)
    }

    /// Gives a line that says where to start reading.
    pub fn finish(mut self) -> Outcome<String> {
        self.suite.write(&mut self.junit)?;
        write!(self.index_file, "{}", self.index)?;
        [self.gradebook, self.junit, self.index_file].into_iter().try_for_each(NewFile::commit)?;
        Ok(format!("{}; see {}", self.index.counts(), self.path.join(INDEX).display()))
    }
}
