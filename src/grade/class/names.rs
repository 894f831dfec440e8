//! What the name of a file in a download says: whose it is, or that it is nobody's.

use std::path::Path;

use crate::text::extension;

/// What a course system wrote into a name.
#[derive(Debug, PartialEq)]
pub(super) struct Labelled<'a> {
    pub student: &'a str,
    /// Tells students of one name apart.
    pub id: &'a str,
    /// The student's own name for the file. It is empty for a folder.
    pub file: &'a str,
    pub is_late: bool,
    /// Whether a file that was handed in again has a number after its name, as in `adder-1.v`.
    pub numbers_copies: bool,
}

pub(super) fn labelled(name: &str) -> Option<Labelled<'_>> {
    moodle(name).or_else(|| canvas(name))
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `Ada Lovelace_1815_assignsubmission_file_adder.v`, or a folder without the last part.
fn moodle(name: &str) -> Option<Labelled<'_>> {
    let (owner, rest) = name.split_once("_assignsubmission_")?;
    let (student, id) = owner.rsplit_once('_').filter(|(_, id)| is_number(id)).unwrap_or((owner, ""));
    let file = rest.split_once('_').map_or("", |(_plugin, file)| file);
    Some(Labelled { student, id, file, is_late: false, numbers_copies: false })
}

/// `lovelaceada_1815_900271_adder.v`, with `LATE_` before the numbers if it was late.
fn canvas(name: &str) -> Option<Labelled<'_>> {
    // Short numbers are more likely a student's own, as in `lab_1_2_adder.v`.
    let is_id = |text: &str| text.len() >= 3 && is_number(text);
    name.match_indices('_').find_map(|(at, _)| {
        let (id, rest) = name[at + 1..].split_once('_').filter(|(id, _)| is_id(id))?;
        let (_, file) = rest.split_once('_').filter(|(upload, _)| is_id(upload))?;
        let on_time = ["_LATE", "_late"].iter().find_map(|mark| name[..at].strip_suffix(mark));
        let student = on_time.unwrap_or(&name[..at]);
        Some(Labelled { student, id, file, is_late: on_time.is_some(), numbers_copies: true })
    })
}

/// `adder.v` for `adder-1.v`.
pub(in crate::grade) fn without_copy_number(name: &str) -> Option<String> {
    let (stem, ending) = name.rsplit_once('.')?;
    let (stem, number) = stem.rsplit_once('-')?;
    (is_number(number) && number.len() <= 2 && !stem.is_empty()).then(|| format!("{stem}.{ending}"))
}

/// What systems and editors leave behind, at any depth.
pub(in crate::grade) fn is_junk(name: &str) -> bool {
    let name = name.to_lowercase();
    name.starts_with('.')
        || name.ends_with('~')
        || matches!(&name[..], "__macosx" | "thumbs.db" | "desktop.ini")
        || matches!(&extension(Path::new(&name))[..], "bak" | "autosave" | "swp")
}

/// A file beside the submissions that is none itself.
pub(super) fn is_stray(name: &str) -> bool {
    let name = name.to_lowercase();
    name == "index.html" || name.split('.').next() == Some("readme") || is_test_bench(Path::new(&name))
}

/// Whether a file is named as test benches are.
pub(in crate::grade) fn is_test_bench(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_text = matches!(&extension(path)[..], "v" | "sv" | "vhd" | "vhdl");
    is_text && (stem.split(['_', '-', ' ']).any(|word| word == "tb") || stem.replace('_', "").contains("testbench"))
}
