//! What git ignores, for a walk that goes down from one folder.
//!
//! The nearest `.gitignore` with a rule for a path decides. The search for one stops at the root of
//! the repository, and goes on with its `info/exclude` and then the user's own file. Outside any
//! repository, every folder above counts.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use gix_ignore::glob::pattern::Case;
use gix_ignore::glob::{Pattern, wildmatch};

use super::git_repository::{Repository, excludes_file, read_file};

pub struct Ignores {
    /// The folders that hold the path being looked at, outermost first.
    folders: Vec<Folder>,
    /// How many of them are above the one that the walk started in.
    above: usize,
    /// The user's own rules, for what is in no repository.
    global: Rules,
    /// The folder for which git's settings could not be read, and why, until that has been reported.
    warning: Option<(PathBuf, String)>,
}

struct Folder {
    /// From the root of the file system, with no links above the walk's start.
    path: PathBuf,
    rules: Rules,
    /// If it is the root of a repository: its `info/exclude`, and the user's own rules as its settings name them.
    repository: Option<[Rules; 2]>,
}

#[derive(Default)]
struct Rules(Vec<Pattern>);

impl Ignores {
    pub fn new(start: &Path) -> Self {
        let start = start.canonicalize().unwrap_or_else(|_| start.to_owned());
        let mut ignores = Ignores { folders: Vec::new(), above: 0, global: Rules::default(), warning: None };
        for path in start.ancestors() {
            if ignores.folders.last().is_none_or(|inner| inner.repository.is_none()) {
                ignores.add_folder(path.to_owned());
            }
        }
        ignores.folders.reverse();
        ignores.above = ignores.folders.len() - 1;
        if ignores.folders[0].repository.is_none() {
            ignores.global = ignores.rules_of_user(&start, None);
        }
        ignores
    }

    pub fn take_warning(&mut self) -> Option<(PathBuf, String)> {
        self.warning.take()
    }

    /// Whether git ignores a path that the walk has met, `depth` folders below its start.
    pub fn ignores(&mut self, path: &Path, depth: usize, is_folder: bool) -> bool {
        self.folders.truncate(self.above + depth);
        let (Some(parent), Some(name)) = (self.folders.last(), path.file_name()) else { return false };
        let path = parent.path.join(name);
        let rule_in = |rules: &Rules, folder: &Folder| rules.ignores(path.strip_prefix(&folder.path).ok()?, is_folder);
        let root = self.folders.iter().rposition(|folder| folder.repository.is_some());
        let own = self.folders[root.unwrap_or(0)..].iter().rev().find_map(|folder| rule_in(&folder.rules, folder));
        let top = &self.folders[root.unwrap_or(self.above)];
        let general = top.repository.as_ref().map_or(std::slice::from_ref(&self.global), |rules| rules);
        let general = || general.iter().find_map(|rules| rule_in(rules, top));
        name == ".git" || own.or_else(general).unwrap_or(false)
    }

    /// Goes into the folder that [`Ignores::ignores`] was last asked about.
    pub fn enter(&mut self, folder: &Path) {
        if let Some(parent) = self.folders.last() {
            self.add_folder(parent.path.join(folder.file_name().unwrap_or_default()));
        }
    }

    fn add_folder(&mut self, path: PathBuf) {
        // Git follows no link to a `.gitignore`.
        let own = Some(path.join(".gitignore")).filter(|file| !file.is_symlink());
        let repository = Repository::at(&path).map(|repository| {
            [Rules::read(&repository.common.join("info/exclude")), self.rules_of_user(&path, Some(&repository))]
        });
        self.folders.push(Folder { rules: own.map(|file| Rules::read(&file)).unwrap_or_default(), repository, path });
    }

    fn rules_of_user(&mut self, root: &Path, repository: Option<&Repository>) -> Rules {
        let file = excludes_file(repository).unwrap_or_else(|error| {
            let warning = format!("git's settings cannot be read, so core.excludesFile is not used: {error}");
            self.warning = Some((root.to_owned(), warning));
            None
        });
        file.map(|file| Rules::read(&root.join(file))).unwrap_or_default()
    }
}

impl Rules {
    fn read(file: &Path) -> Self {
        Rules(gix_ignore::parse(&read_file(file).unwrap_or_default(), false).map(|(pattern, ..)| pattern).collect())
    }

    /// What the last rule that matches says, if any does. `path` is from the folder that they are for.
    fn ignores(&self, path: &Path, is_folder: bool) -> Option<bool> {
        let path = path.as_os_str().as_bytes().as_bstr();
        let (name, mode) = (path.rfind_byte(b'/').map(|slash| slash + 1), wildmatch::Mode::NO_MATCH_SLASH_LITERAL);
        let matches =
            |rule: &&Pattern| rule.matches_repo_relative_path(path, name, Some(is_folder), Case::Sensitive, mode);
        self.0.iter().rfind(matches).map(|rule| !rule.is_negative())
    }
}
