//! Files that commands write, and vector files that they read.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::diagnostic::{Diagnostic, Result};
use crate::format::text;

/// A file that takes its place whole, on [`NewFile::commit`], or not at all.
pub(super) struct NewFile {
    path: PathBuf,
    writer: BufWriter<NamedTempFile>,
}

fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    let cause = if error.raw_os_error().is_some() || error.kind() == io::ErrorKind::Other {
        error.to_string()
    } else {
        error.kind().to_string()
    };
    Diagnostic::new(format!(
        "cannot write {}: {}",
        path.display(),
        cause.split(" (os error").next().unwrap_or_default()
    ))
}

impl NewFile {
    /// Fails now if the file could not be written later, or if it is one of the command's `inputs`.
    pub fn create<P: AsRef<Path>>(path: &Path, inputs: impl IntoIterator<Item = P>) -> Result<NewFile> {
        // Through a link, it is the file linked to that is replaced.
        let existing = fs::metadata(path).ok();
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(Diagnostic::new(format!("cannot write {}: it is a folder", path.display())));
        }
        if inputs.into_iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target)) {
            return Err(Diagnostic::new(format!("{} is an input of this command, and would be lost", path.display())));
        }
        let folder = match existing.as_ref().is_some_and(|file| !file.is_file()) {
            true => std::env::temp_dir(),
            false => target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new(".")).into(),
        };
        let file = tempfile::Builder::new().prefix(".carrychain").make_in(folder, |path| File::create_new(path));
        let file = file.map_err(|error| unwritable(path, &error))?;
        if let Some(old) = existing.filter(fs::Metadata::is_file) {
            file.as_file().set_permissions(old.permissions()).map_err(|error| unwritable(path, &error))?;
        }
        Ok(NewFile { path: path.into(), writer: BufWriter::new(file) })
    }

    pub fn commit(self) -> Result<()> {
        let place = || -> io::Result<()> {
            let file = self.writer.into_inner()?;
            if fs::metadata(&self.path).is_ok_and(|old| !old.is_file()) {
                // A device or a pipe is written to, never replaced.
                return io::copy(&mut file.reopen()?, &mut File::options().append(true).open(&self.path)?).map(drop);
            }
            Ok(file.persist(fs::canonicalize(&self.path).unwrap_or_else(|_| self.path.clone())).map(drop)?)
        };
        place().map_err(|error| unwritable(&self.path, &error))
    }
}

impl Write for NewFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// A file that can be read more than once. Standard input, named `-`, and pipes are copied to disk for that.
pub(super) struct Rereadable {
    pub name: String,
    pub path: PathBuf,
    _copy: Option<NamedTempFile>,
}

impl Rereadable {
    pub fn new(path: &Path) -> Result<Rereadable> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "standard input".into() } else { path.display().to_string() };
        let copied = || -> io::Result<Option<NamedTempFile>> {
            if !is_stdin && fs::metadata(path)?.is_file() {
                return Ok(None);
            }
            let mut copy = NamedTempFile::new()?;
            if is_stdin {
                io::copy(&mut io::stdin(), &mut copy)?
            } else {
                io::copy(&mut File::open(path)?, &mut copy)?
            };
            Ok(Some(copy))
        };
        let copy = copied().map_err(|error| text::unreadable(Path::new(&name), &error))?;
        Ok(Rereadable { name, path: copy.as_ref().map_or(path, NamedTempFile::path).into(), _copy: copy })
    }
}

/// Pictures are SVG, so a name that promises another kind is refused.
pub(super) fn require_svg(path: &Path) -> Result<&Path> {
    match path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg")) {
        true => Ok(path),
        false => Err(Diagnostic::new(format!("pictures are written as SVG, so {} must end in .svg", path.display()))),
    }
}
