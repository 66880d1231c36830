//! Visits every text of a walk in turn on one thread, for code that reads the input without searching it.

use std::os::unix::ffi::OsStrExt;

use super::archive::{Member, Members};
use super::blocks::Blocks;
use super::buffer::Buffer;
use super::cause;
use super::open::{Contents, Input};
use super::reading::{Inclusion, Reading, Route};
use super::walk::{Walk, WalkItem};
use crate::threads::Threads;

/// A file or a member of an archive, or the reason why one could not be read.
pub enum Visit<'a> {
    Text { input: &'a Input, blocks: &'a Blocks, buffer: &'a mut Buffer, is_named: bool },
    Unreadable(&'a str),
    Warning(&'a str),
}

impl Walk {
    /// Calls `take` with the name and the text of each file or member in one item of the walk, until that returns an
    /// error. `label` is the name of standard input.
    pub fn each_text<E>(
        &self,
        item: &WalkItem,
        (reading, label): (Reading, &[u8]),
        mut take: impl FnMut(&[u8], Visit) -> Result<(), E>,
    ) -> Result<(), E> {
        let path = match item {
            WalkItem::File(path) => path,
            WalkItem::Unreadable(path, cause) => return take(path.as_os_str().as_bytes(), Visit::Unreadable(cause)),
            WalkItem::Warning(path, warning) => return take(path.as_os_str().as_bytes(), Visit::Warning(warning)),
        };
        let name = if path.route == Route::StandardInput { label } else { path.path.as_os_str().as_bytes() };
        let (threads, buffer) = (&Threads::new(Some(1)), &mut Buffer::default());
        match Input::open(path).and_then(|mut input| Ok((input.contents(reading, threads, buffer)?, input))) {
            Ok((Contents::Archive(archive), input)) => {
                let mut members = Members::new(&input, archive, name, self);
                while let Some(member) = members.next(reading, threads, buffer) {
                    match member {
                        Member::Text(name, text) => {
                            take(&name, Visit::Text { input: &text.0, blocks: &text.1, buffer, is_named: false })?
                        }
                        Member::Unreadable(name, cause) => take(&name, Visit::Unreadable(&cause))?,
                        Member::Warning(name, warning) => take(&name, Visit::Warning(&warning))?,
                    }
                }
                Ok(())
            }
            _ if path.inclusion == Inclusion::MembersOnly => Ok(()),
            Ok((Contents::Text(blocks), input)) => take(
                name,
                Visit::Text { input: &input, blocks: &blocks, buffer, is_named: path.route != Route::Walked },
            ),
            Err(error) => take(name, Visit::Unreadable(&cause(&error))),
        }
    }
}
