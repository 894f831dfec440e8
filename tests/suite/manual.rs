//! Every command that the README, the manual or `--help` shows is run, and gives the output shown for it.

use std::path::Path;

use crate::support::{Folder, ROOT, has, run};

/// A scratch folder with a copy of `circuits`.
fn workspace() -> Folder {
    let folder = Folder::new();
    let mut left = vec![Path::new(ROOT).join("circuits")];
    while let Some(path) = left.pop() {
        match std::fs::read_dir(&path) {
            Ok(entries) => left.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => folder.write(path.strip_prefix(ROOT).unwrap().to_str().unwrap(), std::fs::read(&path).unwrap()),
        }
    }
    folder
}

fn succeeds(folder: &Folder, line: &str) {
    let (line, comment) = line.split_once('#').unwrap_or((line, ""));
    match line.strip_prefix("view ") {
        #[cfg(feature = "view")]
        Some(circuit) => assert_eq!(crate::browser::Server::view(folder, circuit).ask("GET /", None, "").0, 200),
        #[cfg(not(feature = "view"))]
        Some(_) => {}
        None => _ = folder.run(line).exits(i32::from(comment.contains("exits 1"))),
    }
}

#[test]
fn the_manual_shows_what_really_happens() {
    let pages = std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (folder, mut compared) = (workspace(), 0);
    for page in pages.filter(|path| path.is_file()).chain([Path::new(ROOT).join("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        for block in text.split("```").skip(1).step_by(2) {
            if let Some((line, shown)) =
                block.strip_prefix("console\n$ carrychain ").and_then(|rest| rest.split_once('\n'))
            {
                assert_eq!(folder.run(line).out, shown, "`{line}` in {page:?}");
                compared += 1;
            } else if block.starts_with("sh\n") {
                let commands = block.lines().filter_map(|line| {
                    line.strip_prefix("carrychain ").or(line.strip_prefix("cargo run --release -- "))
                });
                commands.for_each(|line| succeeds(&folder, line));
            }
        }
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
            .filter(|link| !link.contains(':'))
        {
            assert!(page.parent().unwrap().join(link).exists(), "{link} in {page:?}");
        }
    }
    assert!(compared >= 8);
}

#[test]
fn each_help_has_an_example_that_runs() {
    let (folder, help) = (workspace(), run("-h").ok());
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<&str> = commands
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(names.len() >= 11);
    for name in names {
        let help = run(&format!("{name} --help")).ok();
        let examples: Vec<&str> = help.lines().filter_map(|line| line.strip_prefix("  carrychain ")).collect();
        assert!(examples.iter().any(|example| example.starts_with(name)), "{name}");
        examples.into_iter().for_each(|example| succeeds(&folder, example));
    }
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        has(&run(&format!("completions {shell}")).ok(), &["verify", "by-position"]);
    }
}
