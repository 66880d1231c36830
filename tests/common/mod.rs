//! What the command-line tests share.

// Each test file is a crate of its own, and uses only some of this.
#![allow(dead_code)]

use std::path::{Path, PathBuf};

pub const BINARY: &str = env!("CARGO_BIN_EXE_snobgrep");

pub fn snobgrep(arguments: &[&str]) -> assert_cmd::Command {
    let mut command = assert_cmd::Command::new(BINARY);
    command.args(arguments).env_remove("GREP_COLORS").current_dir(env!("CARGO_MANIFEST_DIR"));
    command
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
