//! Tar and zip files, whose members are searched as files.
//!
//! An archive is read once from its start to its end, so it can come from a pipe or from inside another. Nothing is
//! written to disk, and no member is held in memory.

mod members;
mod tar;
mod zip;

use std::io::{self, Read};

pub use self::members::{Member, Members};
use super::Reader;
use super::lookahead::Lookahead;
use super::unpack::decoders::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Tar,
    Zip,
}

/// An archive that is being read. Its `Read` gives the bytes of the current member.
trait Entries: Read + Send {
    /// Skips the rest of the current member, and moves to the next one that is a plain file.
    fn next_entry(&mut self) -> io::Result<Option<Entry>>;
}

struct Entry {
    path: Vec<u8>,
    /// Why the member cannot be read, if it cannot.
    obstacle: Option<String>,
}

pub struct Archive(Box<dyn Entries>);

impl Format {
    /// How many bytes are needed to recognise an archive.
    pub const MAGIC_LENGTH: usize = tar::BLOCK;

    pub fn of(head: &[u8]) -> Option<Format> {
        zip::starts(head).then_some(Format::Zip).or_else(|| tar::is_header(head).then_some(Format::Tar))
    }

    pub fn name(self) -> &'static str {
        match self {
            Format::Tar => "tar",
            Format::Zip => "zip",
        }
    }

    pub fn open(self, source: Reader) -> Archive {
        let source = Lookahead::new(source);
        Archive(match self {
            Format::Tar => Box::new(tar::Tar::new(source)),
            Format::Zip => Box::new(zip::Zip::new(source)),
        })
    }

    fn error(self, fault: Fault) -> io::Error {
        io::Error::other(format!("the {} data {fault}", self.name()))
    }
}

/// The name of a format that is known by these first bytes, and whose contents cannot be read.
pub fn unreadable_format(head: &[u8]) -> Option<&'static str> {
    const MAGICS: [(&[u8], &str); 13] = [
        (b"\x04\x22\x4D\x18", "lz4"),
        (b"\x02\x21\x4C\x18", "lz4"),
        (b"7z\xBC\xAF\x27\x1C", "7z"),
        (b"Rar!\x1A\x07", "rar"),
        (b"\x1F\x9D", "compress (.Z)"),
        (b"LZIP\x01", "lzip"),
        (b"\x89LZO\0", "lzop"),
        (b"\x5D\0\0\x80\0", "lzma"),
        (b"\xFF\x06\0\0sNaPpY", "snappy"),
        (b"MSCF\0\0\0\0", "cab"),
        (b"\xED\xAB\xEE\xDB", "rpm"),
        (b"!<arch>\ndebian-binary", "deb"),
        (b"PAR1\x15", "Parquet"),
    ];
    MAGICS.iter().find(|(magic, _)| head.starts_with(magic)).map(|&(_, name)| name)
}
