//! Goes through an archive's members, and those of the archives among them, and opens the ones that are wanted.

use std::ffi::OsStr;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::{Arc, Mutex};

use bstr::ByteSlice;

use super::{Archive, Entries, Entry};
use crate::input::globs::Rule;
use crate::input::open::Contents;
use crate::input::reading::Inclusion;
use crate::input::unpack::Trailer;
use crate::input::{Blocks, Buffer, Input, Reading, Route, Walk, cause};
use crate::threads::{Threads, lock};

/// How many archives may be inside one another. A zip file can be made to hold itself.
const DEEPEST: usize = 8;

/// A member of an archive or a problem with one, with its name, such as `bundle.tgz/var/a.log`.
pub enum Member {
    /// A text. The caller must finish with its blocks before it asks for the next member.
    Text(Vec<u8>, Box<(Input, Blocks)>),
    Unreadable(Vec<u8>, String),
    Warning(Vec<u8>, String),
}

pub struct Members<'a> {
    outermost: &'a Input,
    walk: &'a Walk,
    /// The archives that are open, outermost first.
    levels: Vec<Level>,
}

struct Level {
    name: Vec<u8>,
    inclusion: Inclusion,
    entries: SharedEntries,
}

/// Reads the bytes of the archive's current member.
#[derive(Clone)]
struct SharedEntries(Arc<Mutex<Box<dyn Entries>>>);

impl Read for SharedEntries {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        lock(&self.0).read(out)
    }
}

impl<'a> Members<'a> {
    /// `archive` is the contents of `input`. `walk` has the `--include` and `--exclude` rules.
    pub fn new(input: &'a Input, archive: Archive, name: &[u8], walk: &'a Walk) -> Self {
        let mut members = Members { outermost: input, walk, levels: Vec::new() };
        members.enter(archive, name.to_vec(), input.inclusion);
        members
    }

    fn enter(&mut self, archive: Archive, name: Vec<u8>, inclusion: Inclusion) {
        self.levels.push(Level { name, inclusion, entries: SharedEntries(Arc::new(Mutex::new(archive.0))) });
    }

    /// Opens the next wanted member. A text's first bytes are read into `buffer`, so pass the same buffer for its first
    /// block.
    pub fn next(&mut self, reading: Reading, threads: &Threads, buffer: &mut Buffer) -> Option<Member> {
        loop {
            let next = lock(&self.levels.last()?.entries.0).next_entry();
            let member = match next {
                Ok(Some(entry)) => self.open(entry, reading, threads, buffer),
                Ok(None) => self.levels.pop().and(None),
                Err(error) => self.levels.pop().map(|Level { name, .. }| match Trailer::in_error(&error) {
                    Some(Trailer::Ignored(_)) => Member::Warning(name, cause(&error)),
                    Some(Trailer::Refused(_)) => Member::Unreadable(name, cause(&error)),
                    None => Member::Unreadable(name, cause(&error) + ", so any later members were not searched"),
                }),
            };
            if member.is_some() {
                return member;
            }
        }
    }

    /// Opens one member. Returns `None` if it is not wanted, or if it is an archive itself, whose members then come
    /// next.
    fn open(&mut self, entry: Entry, reading: Reading, threads: &Threads, buffer: &mut Buffer) -> Option<Member> {
        let level = self.levels.last()?;
        let parts: Vec<_> = entry.path.split_str("/").filter(|part| !matches!(part[..], [] | [b'.'])).collect();
        let inclusion = self.inclusion(&parts, level.inclusion)?;
        let (name, is_wanted) = ([&level.name[..], &parts.join(&b'/')].join(&b'/'), inclusion == Inclusion::Whole);
        if let Some(obstacle) = entry.obstacle {
            return is_wanted.then(|| Member::Warning(name, obstacle + ", so it was not searched"));
        }
        if reading.is_by_rows() && is_part_of_spreadsheet(&entry.path) {
            let message = "this is a binary file, and not a table; a spreadsheet must first be saved as CSV";
            return self.levels.pop().map(|level| Member::Unreadable(level.name, message.to_owned()));
        }
        let mut input = self.outermost.member(Box::new(level.entries.clone()), inclusion);
        match input.contents(reading, threads, buffer) {
            Ok(Contents::Archive(_)) if self.levels.len() == DEEPEST => {
                Some(Member::Unreadable(name, format!("archives are nested deeper than the limit of {DEEPEST}")))
            }
            Ok(Contents::Archive(archive)) => {
                self.enter(archive, name, inclusion);
                None
            }
            Ok(Contents::Text(blocks)) => is_wanted.then(|| Member::Text(name, Box::new((input, blocks)))),
            Err(error) => is_wanted.then(|| Member::Unreadable(name, cause(&error))),
        }
    }

    /// A member passes `--include` by its own name or its archive's. `None` if it, or a folder that it is in, is excluded.
    fn inclusion(&self, parts: &[&[u8]], of_archive: Inclusion) -> Option<Inclusion> {
        let as_path = |part| Path::new(OsStr::from_bytes(part));
        let (name, folders) = parts.split_last().map_or((&b""[..], parts), |(name, folders)| (*name, folders));
        match self.walk.files.rule_for(as_path(name), Route::Walked) {
            _ if !folders.iter().all(|folder| self.walk.folders.admits(as_path(folder), Route::Walked)) => None,
            Some(Rule::Exclude) => None,
            Some(Rule::Include) => Some(Inclusion::Whole),
            None => Some(of_archive),
        }
    }
}

/// Excel's and LibreOffice's files are zip files of XML, in which a table's reader would find only nonsense.
fn is_part_of_spreadsheet(path: &[u8]) -> bool {
    let starts: [&[u8]; 5] = [b"[Content_Types].xml", b"_rels/.rels", b"docProps/", b"xl/", b"META-INF/manifest.xml"];
    path == b"mimetype" || starts.iter().any(|start| path.starts_with(start))
}
