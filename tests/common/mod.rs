//! What the tests share.

// Each test file is a crate of its own, and uses only some of this.
#![allow(dead_code)]

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use snobgrep::Pattern;

pub const BINARY: &str = env!("CARGO_BIN_EXE_snobgrep");

pub fn snobgrep(arguments: &[&str]) -> assert_cmd::Command {
    let mut command = assert_cmd::Command::new(BINARY);
    command.args(arguments).env_remove("GREP_COLORS").current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// Starts a search whose three streams are pipes.
pub fn spawn(arguments: &[&str]) -> Child {
    let mut command = Command::new(BINARY);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Searches `input`, given as standard input.
pub fn search(arguments: &[&str], input: impl AsRef<[u8]>) -> assert_cmd::assert::Assert {
    snobgrep(arguments).write_stdin(input.as_ref()).assert()
}

/// The output of a search that has no error and no warning.
pub fn output(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let done = search(arguments, input).code(predicates::iter::in_iter([0, 1])).stderr("");
    String::from_utf8_lossy(&done.get_output().stdout).into_owned()
}

/// The first match as `text` or `text name=value ...`, or `-` if there is none.
pub fn first(source: &str, subject: &str) -> String {
    let pattern = Pattern::new(source).unwrap_or_else(|error| panic!("{error}"));
    let Some(found) = pattern.find(subject).unwrap() else { return "-".to_owned() };
    let captures =
        found.captures().filter_map(|(name, value)| Some(format!(" {name}={}", String::from_utf8_lossy(value?))));
    String::from_utf8_lossy(found.as_bytes()).into_owned() + &captures.collect::<String>()
}

#[track_caller]
pub fn check(cases: &[(&str, &str, &str)]) {
    for (source, subject, expected) in cases {
        assert_eq!(first(source, subject), *expected, "{source} on {subject}");
    }
}

/// The message for a source that does not compile.
#[track_caller]
pub fn error_of(source: &str) -> String {
    Pattern::new(source).unwrap_err().to_string()
}

/// Each name in the library, and a way to use it.
pub fn library() -> Vec<(String, String)> {
    let list = output(&["--list"], "");
    let entry = |line: &str| {
        let name = line.split([' ', '(']).next().unwrap().to_owned();
        let arguments = [("(P)", "(C_NONCODE)"), ("(N, NAME)", "(3, x)")];
        let arguments = arguments.iter().find(|(parameters, _)| line[name.len()..].starts_with(parameters));
        (name.clone(), name + arguments.map_or("", |(_, arguments)| arguments))
    };
    list.lines().filter(|line| line.starts_with(char::is_uppercase)).map(entry).collect()
}

/// Says that the running test leaves out a check on this machine, and why. `.ci/run` names a file in
/// `SKIPPED_CHECKS`, and prints it at its end.
pub fn skip(reason: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    let line = format!("skipped: {reason}, for {}::{test}\n", env!("CARGO_CRATE_NAME"));
    // The harness would hide what `eprintln!` writes.
    std::io::stderr().write_all(line.as_bytes()).unwrap();
    if let Some(path) = std::env::var_os("SKIPPED_CHECKS") {
        File::options().create(true).append(true).open(path).unwrap().write_all(line.as_bytes()).unwrap();
    }
}

/// Whether a program can be run. If not, it says that a check is skipped.
pub fn is_installed(program: &str) -> bool {
    let runs = Command::new(program).arg("--version").output().is_ok();
    if !runs {
        skip(&format!("{program} is not installed"));
    }
    runs
}

/// Whether `grep` is GNU grep 3. If not, it says that a check is skipped.
pub fn has_gnu_grep() -> bool {
    let version = Command::new("grep").arg("--version").output();
    let is_gnu = version.is_ok_and(|done| done.stdout.starts_with(b"grep (GNU grep) 3."));
    if !is_gnu {
        skip("GNU grep 3 is not installed");
    }
    is_gnu
}

/// Whether a command from the docs can be run here. It can use programs that a new machine may not have.
pub fn has_programs_for(command: &str) -> bool {
    let is_used = |program: &&str| command.split_whitespace().any(|word| word == *program);
    ["awk", "git", "jq", "parallel"].into_iter().filter(is_used).all(is_installed)
}

/// The lines from `1` to `last`.
pub fn numbers(last: usize) -> String {
    (1..=last).map(|number| format!("{number}\n")).collect()
}

/// A folder that is removed when the test ends.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, bytes)| drop(folder.write(name, bytes)));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    pub fn link(&self, name: &str, target: &str) {
        std::os::unix::fs::symlink(target, self.path().join(name)).unwrap();
    }

    pub fn search(&self, arguments: &[&str]) -> assert_cmd::assert::Assert {
        snobgrep(arguments).current_dir(self.path()).assert()
    }

    pub fn shell(&self, script: &str) -> assert_cmd::assert::Assert {
        shell(script).current_dir(self.path()).assert()
    }
}

/// A shell that has `snobgrep` on its path.
pub fn shell(script: &str) -> assert_cmd::Command {
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut command = assert_cmd::Command::new("bash");
    command.args(["-c", script]).env("PATH", path).env("LC_ALL", "C").env_remove("GREP_COLORS").env_remove("COLUMNS");
    command
}

/// The output of a command that is run in `docs/examples`. It must succeed, print something, and give no warning.
pub fn example_output(command: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/examples");
    let done = shell(command).current_dir(folder).assert().success().stderr("");
    assert!(!done.get_output().stdout.is_empty(), "{command}");
    String::from_utf8(done.get_output().stdout.clone()).unwrap()
}

/// A pseudo-terminal of 60 columns.
pub struct Terminal {
    screen: File,
    /// What a child is given as a stream.
    device: std::os::fd::OwnedFd,
    shown: Vec<u8>,
}

impl Terminal {
    pub fn open() -> Self {
        let size = nix::pty::Winsize { ws_row: 24, ws_col: 60, ws_xpixel: 0, ws_ypixel: 0 };
        let ends = nix::pty::openpty(&size, None).unwrap();
        Terminal { screen: ends.master.into(), device: ends.slave, shown: Vec::new() }
    }

    pub fn stream(&self) -> Stdio {
        self.device.try_clone().unwrap().into()
    }

    pub fn resize(&self, rows: u16, columns: u16) {
        let mut stty = Command::new("stty");
        stty.args(["rows", &rows.to_string(), "cols", &columns.to_string()]).stdin(self.stream());
        assert!(stty.status().unwrap().success());
    }

    pub fn wait_for(&mut self, text: &str) {
        while !String::from_utf8_lossy(&self.shown).contains(text) {
            let mut bytes = [0; 4096];
            let count = self.screen.read(&mut bytes).unwrap();
            self.shown.extend(&bytes[..count]);
        }
    }

    /// All that has been written to it, once the child has ended.
    pub fn shown(mut self) -> String {
        nix::unistd::write(&self.device, b"THE END").unwrap();
        self.wait_for("THE END");
        String::from_utf8(self.shown).unwrap().replace("THE END", "").replace("\r\n", "\n")
    }
}
