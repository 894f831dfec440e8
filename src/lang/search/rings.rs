//! The files around a folder, in rings of equal distance.

use std::path::{Component, Path, PathBuf};

use crate::lang::files::{Files, identity};
use crate::limits::{Deadline, SEARCHED_ENTRIES};

/// A walk outwards from a folder: its own files, those one level below it, two levels, and so on; then the same from
/// the folder above, without what was seen. It is taken only as far as it is asked for.
pub(super) struct Rings {
    walked: Vec<Vec<PathBuf>>,
    /// The folders of the next ring.
    next: Vec<PathBuf>,
    /// The folders above that are still to come, the outermost first.
    above: Vec<PathBuf>,
    /// The folder whose tree is being walked.
    base: PathBuf,
    /// The real path of the one before it.
    seen: Option<PathBuf>,
    entries_left: usize,
    /// Whether the walk met its bound before its end.
    pub is_cut_short: bool,
}

impl Rings {
    /// Through `folder` and what is below it.
    pub fn below(folder: &Path) -> Rings {
        Rings {
            walked: Vec::new(),
            next: vec![folder.into()],
            above: Vec::new(),
            base: folder.into(),
            seen: None,
            entries_left: SEARCHED_ENTRIES,
            is_cut_short: false,
        }
    }

    /// Also through the rest of its project, if it is in one.
    pub fn around(folder: &Path, files: &Files) -> Rings {
        let mut above = folders_up_to_project(folder, files);
        above.retain(|folder| files.allows(folder));
        above.reverse();
        Rings { above, ..Rings::below(folder) }
    }

    /// The files at this distance, or none past the last ring.
    pub fn get(&mut self, distance: usize, files: &Files) -> Option<&[PathBuf]> {
        while self.walked.len() <= distance {
            let ring = self.walk_on(files)?;
            self.walked.push(ring);
        }
        Some(&self.walked[distance])
    }

    fn walk_on(&mut self, files: &Files) -> Option<Vec<PathBuf>> {
        if self.is_cut_short {
            return None;
        }
        if self.next.is_empty() {
            let outer = self.above.pop()?;
            self.seen = Some(identity(&self.base));
            self.next.push(outer.clone());
            self.base = outer;
        }
        let mut ring = Vec::new();
        for folder in std::mem::take(&mut self.next) {
            // The first folder is searched whole, however large.
            let most = if self.walked.is_empty() { usize::MAX } else { self.entries_left + 1 };
            let listing = files.list(&folder, most);
            // Half a ring could hide a tie, so none of it counts.
            if listing.entries == most || Deadline::current().has_passed() {
                self.is_cut_short = true;
                return None;
            }
            self.entries_left = self.entries_left.saturating_sub(listing.entries);
            ring.extend(listing.files);
            let is_seen = |inner: &Path| folder == self.base && self.seen == Some(identity(inner));
            self.next.extend(listing.folders.into_iter().filter(|inner| !is_hidden(inner) && !is_seen(inner)));
        }
        Some(ring)
    }
}

fn is_hidden(folder: &Path) -> bool {
    folder.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// The folders above `folder`, as far as the nearest that is a project. There are none if no folder is.
fn folders_up_to_project(folder: &Path, files: &Files) -> Vec<PathBuf> {
    let real = identity(folder);
    let levels = real.ancestors().position(|ancestor| files.is_project(ancestor)).unwrap_or(0);
    let mut above: Vec<PathBuf> = Vec::new();
    for _ in 0..levels {
        above.push(parent(above.last().map_or(folder, PathBuf::as_path)));
    }
    above
}

/// The folder above, spelled as shortly as `folder` allows.
fn parent(folder: &Path) -> PathBuf {
    let ends_in_name = matches!(folder.components().next_back(), Some(Component::Normal(_)));
    match folder.parent() {
        Some(parent) if ends_in_name && !folder.is_symlink() => parent.into(),
        _ => folder.join(".."),
    }
}
