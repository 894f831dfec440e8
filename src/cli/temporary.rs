//! Temporary files, which go even when a signal ends the process or a thread that holds one is left behind.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::{NamedTempFile, TempDir};

/// Every temporary file that was made. Whoever holds the lock keeps more from being made.
static MADE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn made() -> MutexGuard<'static, Vec<PathBuf>> {
    MADE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn ready() -> io::Result<MutexGuard<'static, Vec<PathBuf>>> {
    let made = made();
    #[cfg(unix)]
    if made.is_empty() {
        signals::listen()?;
    }
    Ok(made)
}

/// A folder that only its owner can read, and that goes with all that is in it.
pub(super) fn folder() -> io::Result<TempDir> {
    let mut made = ready()?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    let folder = builder.prefix("carrychain").tempdir()?;
    made.push(folder.path().into());
    Ok(folder)
}

pub(super) struct Temporary(NamedTempFile);

impl Temporary {
    /// One that will take another file's place, and so has the permissions of any new file.
    pub fn in_folder(folder: &Path) -> io::Result<Temporary> {
        Temporary::made_by(|| {
            tempfile::Builder::new().prefix(".carrychain").make_in(folder, |path| File::create_new(path))
        })
    }

    /// One that only its owner can read, in the system's folder for them.
    pub fn private() -> io::Result<Temporary> {
        Temporary::made_by(NamedTempFile::new)
    }

    fn made_by(make: impl FnOnce() -> io::Result<NamedTempFile>) -> io::Result<Temporary> {
        let mut made = ready()?;
        let file = make()?;
        made.push(file.path().into());
        Ok(Temporary(file))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Makes it the file at `path`, for good.
    pub fn persist(self, path: &Path) -> io::Result<()> {
        let _not_while_being_removed = made();
        self.0.persist(path)?;
        Ok(())
    }
}

impl Write for Temporary {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.as_file_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.as_file_mut().flush()
    }
}

/// Removes those that are left, and then runs `end`, during which none can be made.
pub(super) fn remove_all<T>(end: impl FnOnce() -> T) -> T {
    let made = made();
    for path in made.iter() {
        // Most are gone already.
        _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
    }
    end()
}

#[cfg(unix)]
mod signals {
    use std::ffi::c_int;
    use std::io::{self, IsTerminal};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    /// From now on a signal that would end the process first removes the files, and then ends it as it would have.
    pub fn listen() -> io::Result<()> {
        let deadly = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
        let mut signals = Signals::new(deadly)?;
        let wait = move || {
            for signal in signals.forever() {
                _ = super::remove_all(|| emulate_default_handler(signal));
            }
        };
        std::thread::Builder::new().spawn(wait).map(drop)
    }

    /// Whether the process was started deaf to `signal`, as by `nohup`, and must stay so.
    fn is_ignored(signal: c_int) -> bool {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
        match mask {
            Some(mask) => mask >> (signal - 1) & 1 == 1,
            // Only Linux says. Elsewhere, `nohup` shows in that it leaves no output on a terminal.
            None => signal == SIGHUP && !io::stdout().is_terminal() && !io::stderr().is_terminal(),
        }
    }
}
