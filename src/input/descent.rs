//! The walk down from one folder, in sorted order, with GNU grep's view of links and its spelling of paths.
//!
//! Each folder is read whole and closed, so the walk holds no descriptor between two items, however deep it is. The
//! `walkdir` crate holds one for each level, tidies an operand such as `s/.`, and calls a link to a folder above the
//! operand a loop.

use std::ffi::{OsStr, OsString};
use std::fs::FileType;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::cause;
use super::gitignore::Ignores;
use super::reading::{Inclusion, InputPath, Route};
use super::walk::{Aim, Links, Recursion, Walk, WalkItem};

pub struct Descent<'a> {
    walk: &'a Walk,
    links: Links,
    ignores: Option<Ignores>,
    /// The folder to go into next.
    due: Option<PathBuf>,
    /// The folders that the walk is in, outermost first.
    levels: Vec<Level>,
}

struct Level {
    path: PathBuf,
    /// The folder's device and inode, if links are followed. They show when a link makes a loop.
    identity: Option<(u64, u64)>,
    /// The entries that have not been visited, with the next one last.
    entries: Vec<(OsString, io::Result<FileType>)>,
}

impl<'a> Descent<'a> {
    /// An empty `root` is the current folder, which the user did not type and so is not shown.
    pub fn new(walk: &'a Walk, root: &Path, recursion: Recursion) -> Self {
        let mut root = root.as_os_str().as_bytes();
        while root.len() > 2 && root.ends_with(b"//") {
            root = &root[..root.len() - 1];
        }
        let root = Path::new(OsStr::from_bytes(root));
        let ignores = recursion.honours_gitignore.then(|| Ignores::new(openable(root)));
        Descent { walk, links: recursion.links, ignores, due: Some(root.to_owned()), levels: Vec::new() }
    }

    /// Goes into a folder, or says why it cannot.
    fn enter(&mut self, path: PathBuf) -> Option<WalkItem> {
        let folder = openable(&path);
        let metadata = (self.links == Links::All).then(|| folder.metadata().ok()).flatten();
        let identity = metadata.map(|metadata| (metadata.dev(), metadata.ino()));
        if identity.is_some() && self.levels.iter().any(|level| level.identity == identity) {
            return Some(WalkItem::Warning(path, "recursive directory loop".to_owned()));
        }
        // What was read before an error is still searched.
        let mut entries = Vec::new();
        let outcome = folder.read_dir().and_then(|mut listing| {
            listing.try_for_each(|entry| entry.map(|entry| entries.push((entry.file_name(), entry.file_type()))))
        });
        let trouble = outcome.err().map(|error| WalkItem::Unreadable(folder.to_owned(), cause(&error)));
        entries.sort_unstable_by(|left, right| right.0.cmp(&left.0));
        if let Some(ignores) = self.ignores.as_mut().filter(|_| !self.levels.is_empty()) {
            ignores.enter(&path);
        }
        self.levels.push(Level { path, identity, entries });
        trouble
    }

    /// Makes the walk's item for an entry of the innermost folder, or returns `None` if there is nothing to search
    /// there.
    fn meet(&mut self, path: PathBuf, kind: io::Result<FileType>) -> Option<WalkItem> {
        let kind = match kind {
            Ok(kind) if kind.is_symlink() && self.links == Links::All => path.metadata().map(|found| found.file_type()),
            kind => kind,
        };
        let is_folder = kind.as_ref().is_ok_and(FileType::is_dir);
        let inclusion = match is_folder {
            true => self.walk.folders.admits(&path, Route::Walked).then_some(Inclusion::Whole),
            false => self.walk.inclusion(&path, Route::Walked),
        };
        let inclusion = inclusion.filter(|_| !self.is_kept_out_by_git(&path, is_folder))?;
        match kind {
            Ok(_) if is_folder => {
                self.due = Some(path);
                None
            }
            Ok(kind) => kind.is_file().then_some(WalkItem::File(InputPath {
                path,
                route: Route::Walked,
                inclusion,
                kept: None,
            })),
            Err(error) => (inclusion == Inclusion::Whole).then(|| WalkItem::Unreadable(path, cause(&error))),
        }
    }

    fn is_kept_out_by_git(&mut self, path: &Path, is_folder: bool) -> bool {
        let depth = self.levels.len();
        self.walk.aim == Aim::Patch && path.ends_with(".git")
            || self.ignores.as_mut().is_some_and(|ignores| ignores.ignores(path, depth, is_folder))
    }
}

impl Iterator for Descent<'_> {
    type Item = WalkItem;

    fn next(&mut self) -> Option<WalkItem> {
        loop {
            if let Some((path, warning)) = self.ignores.as_mut().and_then(Ignores::take_warning) {
                return Some(WalkItem::Warning(path, warning));
            }
            let item = if let Some(folder) = self.due.take() {
                self.enter(folder)
            } else {
                let level = self.levels.last_mut()?;
                match level.entries.pop().map(|(name, kind)| (level.path.join(name), kind)) {
                    Some((path, kind)) => self.meet(path, kind),
                    None => self.levels.pop().and(None),
                }
            };
            if item.is_some() {
                return item;
            }
        }
    }
}

fn openable(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}
