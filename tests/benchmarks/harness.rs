//! Timing whole processes in a scratch folder.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Cost {
    pub seconds: f64,
    pub mebibytes: f64,
    pub output: String,
}

pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new() -> Bench {
        Bench(tempfile::tempdir().expect("a scratch folder"))
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(self.0.path())).expect("room in the scratch folder");
        fs::write(path, text).expect("room in the scratch folder");
    }

    /// One thread, unless the command line asks for more.
    pub fn ours(&self, line: &str) -> Cost {
        self.measure(&[env!("CARGO_BIN_EXE_carrychain")].into_iter().chain(line.split_whitespace()).collect::<Vec<_>>())
    }

    pub fn peer(&self, line: &str) -> Cost {
        self.measure(&line.split_whitespace().collect::<Vec<_>>())
    }

    /// The median of three runs, unless one takes over ten seconds.
    fn measure(&self, words: &[&str]) -> Cost {
        let first = self.once(words);
        if first.seconds > 10.0 {
            return first;
        }
        let mut runs = vec![first, self.once(words), self.once(words)];
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(1)
    }

    fn once(&self, words: &[&str]) -> Cost {
        let path = |name: &str| self.0.path().join(name);
        let mut command = Command::new("/usr/bin/time");
        command.args(["-f", "%M", "-o", "memory"]).args(words).current_dir(self.0.path()).env("RAYON_NUM_THREADS", "1");
        command.stdout(File::create(path("output")).expect("room in the scratch folder")).stderr(Stdio::piped());
        let start = Instant::now();
        let result = command.output().expect("GNU time");
        let seconds = start.elapsed().as_secs_f64();
        assert!(result.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&result.stderr));
        let [kibibytes, output] =
            ["memory", "output"].map(|name| fs::read_to_string(path(name)).expect("what the command wrote"));
        Cost { seconds, mebibytes: kibibytes.trim().parse::<f64>().expect("a peak size") / 1024.0, output }
    }
}

pub fn row(work: &str, ours: &str, theirs: &str, ratio: f64) {
    println!("| {work} | {ours} | {theirs} | {ratio:.*}× |", if ratio < 2.0 { 2 } else { usize::from(ratio < 20.0) });
}
