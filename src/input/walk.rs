//! The files to search, in order.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::Context;
use walkdir::WalkDir;

use super::cause;
use super::gitignore::Ignores;
use super::globs::Globs;
use super::open::Input;
use super::reading::{InputPath, Kept, Route};
use crate::text::visible;

#[derive(Debug)]
pub enum WalkItem {
    File(InputPath),
    Unreadable(PathBuf, String),
    /// A link that leads back to a folder above it.
    Loop(PathBuf),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Links {
    /// Only those that are operands are followed.
    Named,
    All,
}

#[derive(Clone, Copy, Debug)]
pub struct Recursion {
    pub links: Links,
    pub honours_gitignore: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Walk {
    pub operands: Vec<PathBuf>,
    pub recursion: Option<Recursion>,
    pub files: Globs,
    pub folders: Globs,
    /// By the operands' places, what is to be read in place of those that can be read only once.
    pub kept: Vec<Option<Kept>>,
}

type WalkItems<'a> = Box<dyn Iterator<Item = WalkItem> + Send + 'a>;

impl Walk {
    pub fn iter(&self) -> WalkItems<'_> {
        match (&self.operands[..], self.recursion) {
            ([], Some(recursion)) => self.folder(Path::new("."), recursion, Some(".")),
            ([], None) => self.operand(0, Path::new("-")),
            (operands, _) => Box::new(operands.iter().enumerate().flat_map(|(place, path)| self.operand(place, path))),
        }
    }

    /// Makes it one that can be gone through more than once. `label` is the name of standard input.
    pub fn keep_pipes(&mut self, label: &[u8]) -> anyhow::Result<()> {
        let standard_input = (self.operands.is_empty() && self.recursion.is_none()).then_some(Path::new("-"));
        let keep = |path: &Path| match self.operand(0, path).next() {
            // If it cannot be opened, the search says so.
            Some(WalkItem::File(input))
                if input.is_shared_with_others()
                    && let Ok(opened) = Input::open(&input) =>
            {
                let name = if input.route == Route::StandardInput { label } else { path.as_os_str().as_bytes() };
                opened.keep().map(Some).with_context(|| visible(name))
            }
            _ => Ok(None),
        };
        self.kept =
            self.operands.iter().map(PathBuf::as_path).chain(standard_input).map(keep).collect::<Result<_, _>>()?;
        Ok(())
    }

    fn operand<'a>(&'a self, place: usize, path: &'a Path) -> WalkItems<'a> {
        let file = |route| {
            WalkItem::File(InputPath { path: path.to_owned(), route, kept: self.kept.get(place).cloned().flatten() })
        };
        if path.as_os_str() == "-" {
            return Box::new(std::iter::once(file(Route::StandardInput)));
        }
        let is_admitted = self.files.admits(path, Route::Named);
        let is_admitted_folder = self.folders.admits(path, Route::Named);
        // The usual case needs no look at the file before it is opened.
        if self.recursion.is_none() && is_admitted && is_admitted_folder {
            return Box::new(std::iter::once(file(Route::Named)));
        }
        let is_wanted = match (path.metadata().map(|metadata| metadata.is_dir()), self.recursion) {
            (Ok(true), Some(recursion)) if is_admitted_folder => return self.folder(path, recursion, None),
            (Ok(true), _) => is_admitted_folder,
            (Ok(false), _) => is_admitted,
            (Err(_), _) => true,
        };
        Box::new(is_wanted.then(|| file(Route::Named)).into_iter())
    }

    /// `unsaid` is the start of each path that the user did not type, and so is not shown.
    fn folder<'a>(&'a self, root: &Path, recursion: Recursion, unsaid: Option<&'static str>) -> WalkItems<'a> {
        // Sorting reads a folder whole and closes it, so the walk holds no descriptor between two items.
        let entries = WalkDir::new(root).follow_links(recursion.links == Links::All);
        let entries = entries.sort_by(|left, right| left.path().as_os_str().cmp(right.path().as_os_str())).into_iter();
        let ignores = recursion.honours_gitignore.then(|| Ignores::new(root));
        Box::new(Descent { walk: self, root: root.to_owned(), entries, ignores, unsaid })
    }
}

/// The walk down from one operand.
struct Descent<'a> {
    walk: &'a Walk,
    root: PathBuf,
    entries: walkdir::IntoIter,
    ignores: Option<Ignores>,
    unsaid: Option<&'static str>,
}

impl Iterator for Descent<'_> {
    type Item = WalkItem;

    fn next(&mut self) -> Option<WalkItem> {
        loop {
            let entry = match self.entries.next()? {
                Ok(entry) if entry.depth() > 0 => entry,
                Ok(_) => continue,
                Err(error) if let Some(item) = self.trouble(&error) => return Some(item),
                Err(_) => continue,
            };
            let (path, kind) = (entry.path(), entry.file_type());
            match (self.admits(path, entry.depth(), kind.is_dir()), kind.is_dir()) {
                (true, true) => self.ignores.iter_mut().for_each(|ignores| ignores.enter(path)),
                (false, true) => self.entries.skip_current_dir(),
                (true, false) if kind.is_file() => {
                    return Some(WalkItem::File(InputPath {
                        path: self.shown(entry.into_path()),
                        route: Route::Walked,
                        kept: None,
                    }));
                }
                (_, false) => {}
            }
        }
    }
}

impl Descent<'_> {
    fn admits(&mut self, path: &Path, depth: usize, is_folder: bool) -> bool {
        let globs = if is_folder { &self.walk.folders } else { &self.walk.files };
        globs.admits(path, Route::Walked)
            && !self.ignores.as_mut().is_some_and(|ignores| ignores.ignores(path, depth, is_folder))
    }

    /// `None` if the path is one that would have been passed over.
    fn trouble(&mut self, error: &walkdir::Error) -> Option<WalkItem> {
        let path = error.path().unwrap_or(&self.root).to_owned();
        let is_wanted =
            error.depth() == 0 || error.path().is_none() || self.admits(&path, error.depth(), path.is_dir());
        is_wanted.then(|| match error.io_error() {
            Some(error) => WalkItem::Unreadable(self.shown(path), cause(error)),
            None => WalkItem::Loop(self.shown(path)),
        })
    }

    fn shown(&self, path: PathBuf) -> PathBuf {
        let said =
            self.unsaid.and_then(|unsaid| path.strip_prefix(unsaid).ok()).filter(|said| !said.as_os_str().is_empty());
        said.map(Path::to_owned).unwrap_or(path)
    }
}
