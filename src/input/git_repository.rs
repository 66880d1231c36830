//! Where git keeps a repository, and which file of rules its settings name in `core.excludesFile`.

use std::env::var_os;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use bstr::ByteSlice;
use gix_config::file::{Metadata, includes, init};
use gix_config::path::interpolate;
use gix_config::{File, Source};

pub struct Repository {
    /// This work tree's own git folder, which has `HEAD`.
    own: PathBuf,
    /// The folder that it shares with its other work trees, which has `config` and `info/exclude`.
    pub common: PathBuf,
}

impl Repository {
    /// Finds the repository that has this root, if there is one. In a submodule or a linked work tree, `.git` is a file
    /// that names the folder.
    pub fn at(root: &Path) -> Option<Self> {
        let as_path = |text: &[u8]| PathBuf::from(OsStr::from_bytes(text.trim_end()));
        let marker = root.join(".git");
        let own = match marker.metadata().ok()?.is_dir() {
            true => marker,
            false => root.join(as_path(read_file(&marker)?.strip_prefix(b"gitdir: ")?)),
        };
        let common = read_file(&own.join("commondir")).map_or(own.clone(), |common| own.join(as_path(&common)));
        Some(Repository { own, common })
    }
}

/// Finds the file that `core.excludesFile` names in the settings of the system, the user, the repository and the
/// environment. A relative path starts at the repository's root.
pub fn excludes_file(repository: Option<&Repository>) -> Result<Option<PathBuf>> {
    let home = var_os("HOME").map(PathBuf::from);
    let places = interpolate::Context { home_dir: home.as_deref(), ..Default::default() };
    let head = repository.and_then(|repository| read_file(&repository.own.join("HEAD"))).unwrap_or_default();
    let branch = head.trim_end().strip_prefix(b"ref: ").and_then(|name| name.as_bstr().try_into().ok());
    let conditions = includes::conditional::Context {
        git_dir: repository.map(|repository| repository.own.as_path()),
        branch_name: branch,
    };
    let options = init::Options { includes: includes::Options::follow(places, conditions), ..Default::default() };
    let read = |files: &[(Source, PathBuf)]| {
        let present = files.iter().filter(|(_, path)| path.is_file());
        let settings =
            File::from_paths_metadata(present.map(|(source, path)| Metadata::from(*source).at(path)), options);
        settings.map(Option::unwrap_or_default).map_err(innermost)
    };

    let located = |source: Source| Some((source, source.storage_location(&mut |name| var_os(name))?));
    let mut files: Vec<_> = [Source::System, Source::Git, Source::User].into_iter().filter_map(located).collect();
    files.extend(repository.map(|repository| (Source::Local, repository.common.join("config"))));
    let mut settings = read(&files)?;
    if let Some(repository) = repository
        && matches!(settings.boolean("extensions.worktreeConfig"), Ok(Some(true)))
    {
        settings.append(read(&[(Source::Worktree, repository.own.join("config.worktree"))])?).map_err(innermost)?;
    }
    settings.append(File::from_env(options).map_err(innermost)?.unwrap_or_default()).map_err(innermost)?;

    Ok(match settings.path("core.excludesFile") {
        Some(path) if path.is_empty() => None,
        Some(path) => Some(path.interpolate(places).map_err(innermost)?),
        None => {
            let folder = var_os("XDG_CONFIG_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
            folder.or_else(|| Some(home.as_ref()?.join(".config"))).map(|folder| folder.join("git/ignore"))
        }
    })
}

/// Picks the innermost cause, since the crate's outer errors say only that something failed.
fn innermost(error: impl std::error::Error) -> anyhow::Error {
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    anyhow!(causes.last().map(ToString::to_string).unwrap_or_default())
}

/// Reads a regular file. Like git, it ignores one that cannot be read. It ignores a pipe too, which might never end.
pub fn read_file(path: &Path) -> Option<Vec<u8>> {
    path.is_file().then(|| std::fs::read(path).ok())?
}
