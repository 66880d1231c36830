//! Runs every `console` block of the README, the docs and the snapshots, and checks its output.
//!
//! A line that starts with `$ ` is a command, run by bash in the repository's root. What follows
//! it is its standard output and standard error. `UPDATE=1 cargo test` rewrites that, and the man page.

mod common;

use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn check_or_update(path: &Path, current: &str) {
    if std::env::var_os("UPDATE").is_some() {
        return std::fs::write(path, current).unwrap();
    }
    let stored = std::fs::read_to_string(path).unwrap();
    for (number, (stored, current)) in (1..).zip(stored.lines().zip(current.lines())) {
        assert_eq!(stored, current, "{}:{number} is stale", path.display());
    }
    assert_eq!(stored.len(), current.len(), "{} is stale", path.display());
}

fn run(command: &str) -> String {
    let done = common::shell(&format!("exec 2>&1; {command}")).current_dir(root()).output().unwrap();
    String::from_utf8(done.stdout).unwrap()
}

/// The document with each command's output as it is now, and how many commands there were. A command that needs a
/// program which is not installed keeps the output that it has.
fn rerun(document: &str) -> (String, usize) {
    let (mut current, mut commands, mut is_console) = (String::new(), 0, false);
    let mut lines = document.split_inclusive('\n').peekable();
    while let Some(line) = lines.next() {
        if line.starts_with("```") {
            is_console = line == "```console\n";
        }
        match line.strip_prefix("$ ") {
            Some(first) if is_console => {
                let mut command = first.to_owned();
                while command.ends_with("\\\n") || command.ends_with("|\n") {
                    command += lines.next().unwrap();
                }
                let is_output = |line: &&str| !line.starts_with("$ ") && !line.starts_with("```");
                let stored: String = std::iter::from_fn(|| lines.next_if(is_output)).collect();
                let output = if common::has_programs_for(&command) { run(&command) } else { stored };
                current += &format!("$ {command}{output}");
                commands += 1;
            }
            _ if is_console && !line.starts_with("```") => {}
            _ => current += line,
        }
    }
    (current, commands)
}

fn check_all(paths: impl Iterator<Item = PathBuf>) {
    let mut commands = 0;
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let (current, count) = rerun(&std::fs::read_to_string(&path).unwrap());
        check_or_update(&path, &current);
        commands += count;
    }
    assert!(commands > 0);
}

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path())
}

#[test]
fn examples_in_the_readme_and_the_docs() {
    check_all(files_in("docs").chain([root().join("README.md")]));
}

#[test]
fn snapshots_of_views_and_errors() {
    check_all(files_in("tests/snapshots"));
}

#[test]
fn the_man_page_is_current() {
    check_or_update(&root().join("man/snobgrep.1"), &common::output(&["--generate", "man"], ""));
}

/// Runs each of the lines that is an example of a command.
fn assert_all_work<'a>(commands: impl Iterator<Item = &'a str>) {
    let commands: Vec<_> =
        commands.filter(|line| line.starts_with("snobgrep ") && !line.contains("[OPTIONS]")).collect();
    assert!(commands.len() > 10, "{commands:?}");
    for command in commands {
        common::example_output(command);
    }
}

#[test]
fn examples_in_the_help() {
    let help = common::output(&["--help"], "");
    // Two spaces part a command from its description.
    assert_all_work(help.lines().filter_map(|line| line.trim_start().split("  ").next()));
}

#[test]
fn examples_in_the_man_page() {
    let page = common::output(&["--generate", "man"], "").replace(r"\-", "-").replace(r"\*(Aq", "'");
    assert_all_work(page.lines().filter_map(|line| line.strip_prefix(r"\fB")?.strip_suffix(r"\fR")));
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(common::output(&["--generate", shell], "").contains("max-subject"), "{shell}");
    }
}

#[test]
fn the_version_names_the_vector_code_that_a_search_uses() {
    let version = common::output(&["--version"], "");
    let (first, second) = version.trim_end().split_once('\n').unwrap();
    assert_eq!(first, concat!("snobgrep ", env!("CARGO_PKG_VERSION")));
    let name = second.strip_prefix("vector code: ").unwrap();
    assert!(common::output(&["--explain", "SPAN(&DIGITS)"], "").contains(&format!("({name};")), "{name}");
}
