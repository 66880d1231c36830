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

pub struct Ignores {
    /// The folders that hold the path being looked at, outermost first.
    folders: Vec<Folder>,
    /// How many of them are above the one that the walk started in.
    above: usize,
    global: Rules,
}

struct Folder {
    /// From the root of the file system, with no links above the walk's start.
    path: PathBuf,
    rules: Rules,
    /// Its `info/exclude`, if it is the root of a repository.
    repository: Option<Rules>,
}

#[derive(Default)]
struct Rules(Vec<Pattern>);

impl Ignores {
    pub fn new(start: &Path) -> Self {
        let (start, mut folders) = (start.canonicalize().unwrap_or_else(|_| start.to_owned()), Vec::<Folder>::new());
        for path in start.ancestors() {
            if folders.last().is_none_or(|inner| inner.repository.is_none()) {
                folders.push(Folder::read(path.to_owned()));
            }
        }
        folders.reverse();
        let global = ignore::gitignore::gitconfig_excludes_path().map(|path| Rules::read(&path));
        Ignores { above: folders.len() - 1, folders, global: global.unwrap_or_default() }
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
        let general = || top.repository.iter().chain([&self.global]).find_map(|rules| rule_in(rules, top));
        name == ".git" || own.or_else(general).unwrap_or(false)
    }

    /// Goes into the folder that [`Ignores::ignores`] was last asked about.
    pub fn enter(&mut self, folder: &Path) {
        let path = self.folders.last().map(|parent| parent.path.join(folder.file_name().unwrap_or_default()));
        self.folders.extend(path.map(Folder::read));
    }
}

impl Folder {
    fn read(path: PathBuf) -> Self {
        // Git follows no link to a `.gitignore`.
        let own = Some(path.join(".gitignore")).filter(|file| !file.is_symlink());
        let repository = git_folder(&path).map(|git| Rules::read(&git.join("info/exclude")));
        Folder { rules: own.map(|file| Rules::read(&file)).unwrap_or_default(), repository, path }
    }
}

/// Where git keeps the repository whose root is `root`, if it is one. In a submodule or a linked work
/// tree, `.git` is a file that says where.
fn git_folder(root: &Path) -> Option<PathBuf> {
    let marker = root.join(".git");
    if marker.metadata().ok()?.is_dir() {
        return Some(marker);
    }
    let as_path = |text: &[u8]| PathBuf::from(std::ffi::OsStr::from_bytes(text.trim_end()));
    let own = root.join(as_path(read_file(&marker)?.strip_prefix(b"gitdir: ")?));
    Some(read_file(&own.join("commondir")).map_or(own.clone(), |common| own.join(as_path(&common))))
}

/// What cannot be read is passed over, as git passes it over. A pipe would never end.
fn read_file(path: &Path) -> Option<Vec<u8>> {
    path.is_file().then(|| std::fs::read(path).ok())?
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
