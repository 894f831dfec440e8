//! Files that commands write, and vector files that they read.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::temporary::Temporary;
use crate::diagnostic::{Diagnostic, Result, Sources};
use crate::format::is_circuit_file;
use crate::netlist::Netlist;
use crate::text;

/// A file that takes its place whole, on [`NewFile::commit`], or not at all.
pub(super) struct NewFile {
    path: PathBuf,
    writer: BufWriter<Temporary>,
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

/// Whether `path` stands for this process's standard input.
pub(super) fn is_stdin(path: &Path) -> bool {
    ["/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"].iter().any(|name| path == Path::new(name))
}

/// Whether both paths lead to one plain file, by whatever links.
fn is_same_file(first: &Path, second: &Path) -> bool {
    let (Ok(one), Ok(other)) = (fs::metadata(first), fs::metadata(second)) else { return false };
    #[cfg(unix)]
    let is_same = {
        use std::os::unix::fs::MetadataExt;
        one.dev() == other.dev() && one.ino() == other.ino()
    };
    #[cfg(not(unix))]
    let is_same = fs::canonicalize(first).is_ok_and(|first| fs::canonicalize(second).is_ok_and(|path| path == first));
    is_same && one.is_file() && other.is_file()
}

/// Fails if writing `output` would replace one of `inputs`, among which `-` is standard input.
fn spare_inputs<P: AsRef<Path>>(output: &Path, inputs: impl IntoIterator<Item = P>) -> Result<()> {
    for input in inputs {
        let input = if input.as_ref() == Path::new("-") { Path::new("/dev/stdin") } else { input.as_ref() };
        if is_same_file(output, input) {
            return Err(Diagnostic::new(format!(
                "{} is an input of this command, and would be lost",
                output.display()
            )));
        }
    }
    Ok(())
}

/// Fails if writing `output` would replace a file that a reader took text from, such as one that was included.
pub(super) fn spare_sources(output: &Path, sources: &Sources) -> Result<()> {
    spare_inputs(output, sources.files().map(|source| &source.name))
}

impl NewFile {
    /// A report. Fails now if it could not be written later, or would replace one of `inputs` or any circuit.
    pub fn create<P: AsRef<Path>>(path: &Path, inputs: impl IntoIterator<Item = P>) -> Result<NewFile> {
        spare_inputs(path, inputs)?;
        if let Ok(target) = fs::canonicalize(path)
            && target.is_file()
            && (is_circuit_file(path) || is_circuit_file(&target))
        {
            let error = Diagnostic::new(format!("{} is a circuit, and would be lost", path.display()));
            return Err(error.help("give the file to write a name of its own"));
        }
        NewFile::start(path)
    }

    /// A circuit, which may replace another unless that is one of `inputs`.
    pub fn create_circuit<P: AsRef<Path>>(path: &Path, inputs: impl IntoIterator<Item = P>) -> Result<NewFile> {
        spare_inputs(path, inputs)?;
        NewFile::start(path)
    }

    fn start(path: &Path) -> Result<NewFile> {
        // Through a link, it is the file linked to that is replaced.
        let existing = fs::metadata(path).ok();
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let file = match &existing {
            Some(old) if old.is_dir() => {
                return Err(Diagnostic::new(format!("cannot write {}: it is a folder", path.display())));
            }
            Some(old) if !old.is_file() => Temporary::private(),
            _ => Temporary::in_folder(folder),
        };
        let file = file.map_err(|error| unwritable(path, &error))?;
        if let Some(old) = existing.filter(fs::Metadata::is_file) {
            fs::set_permissions(file.path(), old.permissions()).map_err(|error| unwritable(path, &error))?;
        }
        Ok(NewFile { path: path.into(), writer: BufWriter::new(file) })
    }

    /// Fails if this file would replace any that `netlist` was read from, which only reading it could show.
    pub fn spare(&self, netlist: &Netlist) -> Result<()> {
        spare_sources(&self.path, &netlist.sources)
    }

    pub fn commit(self) -> Result<()> {
        let place = || -> io::Result<()> {
            let file = self.writer.into_inner()?;
            if fs::metadata(&self.path).is_ok_and(|old| !old.is_file()) {
                // A device or a pipe is written to, never replaced.
                let mut device = File::options().append(true).open(&self.path)?;
                return io::copy(&mut File::open(file.path())?, &mut device).map(drop);
            }
            file.persist(&fs::canonicalize(&self.path).unwrap_or_else(|_| self.path.clone()))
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

/// A file that can be read more than once, by any process. Standard input, named `-`, and pipes are copied to disk
/// for that.
pub(super) struct Rereadable {
    pub name: String,
    pub path: PathBuf,
    _copy: Option<Temporary>,
}

impl Rereadable {
    pub fn new(path: &Path) -> Result<Rereadable> {
        let mut file = Rereadable::kept_at(path, path);
        let copied = || -> io::Result<Option<Temporary>> {
            let is_dash = path == Path::new("-");
            if !is_dash && !is_stdin(path) && fs::metadata(path)?.is_file() {
                return Ok(None);
            }
            let mut copy = Temporary::private()?;
            if is_dash {
                io::copy(&mut io::stdin(), &mut copy)?
            } else {
                io::copy(&mut File::open(path)?, &mut copy)?
            };
            Ok(Some(copy))
        };
        if let Some(copy) = copied().map_err(|error| text::unreadable(Path::new(&file.name), &error))? {
            file.path = copy.path().into();
            file._copy = Some(copy);
        }
        Ok(file)
    }

    /// The file that the user called `given`, whose contents somebody else keeps at `path`.
    pub fn kept_at(given: &Path, path: &Path) -> Rereadable {
        let name = if given == Path::new("-") { "standard input".into() } else { given.display().to_string() };
        Rereadable { name, path: path.into(), _copy: None }
    }
}

/// Refuses a name that promises another kind of file than `things` are written as, which is the first of `extensions`.
pub(super) fn require_extension<'a>(path: &'a Path, things: &str, extensions: &[&str]) -> Result<&'a Path> {
    if path.extension().is_none_or(|given| extensions.iter().any(|extension| given.eq_ignore_ascii_case(extension))) {
        return Ok(path);
    }
    let usual = extensions[0];
    let kind = usual.to_uppercase();
    Err(Diagnostic::new(format!("{things} are written as {kind}, so {} must end in .{usual}", path.display())))
}

pub(super) fn require_svg(path: &Path) -> Result<&Path> {
    require_extension(path, "pictures", &["svg"])
}

/// Fails if two of the files to write are one.
pub(super) fn require_distinct(outputs: &[&Path]) -> Result<()> {
    // A file that is yet to be made is known by its folder.
    let identity = |path: &Path| {
        let whole = std::path::absolute(path).ok()?;
        Some(fs::canonicalize(whole.parent()?).ok()?.join(whole.file_name()?))
    };
    for (at, output) in outputs.iter().enumerate() {
        let is_new = !output.exists();
        let is_same = |other: &&Path| is_same_file(output, other) || (is_new && identity(output) == identity(other));
        if identity(output).is_some() && outputs[..at].iter().any(is_same) {
            return Err(Diagnostic::new(format!("{} is named for two of the files to write", output.display())));
        }
    }
    Ok(())
}
