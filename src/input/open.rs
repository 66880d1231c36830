//! Opens one input, and decides from its first bytes how to read the rest.

use std::fs::{File, Metadata};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::{Encoding, UTF_8};

use super::blocks::{self, Blocks};
use super::decode::{self, Decoding, Transcoder};
use super::unpack::{Packing, Reader};
use super::{Buffer, InputPath, Route};
use crate::text::{Division, Newline};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unpacking {
    /// Operands and standard input, but not the files met on a walk.
    #[default]
    Named,
    Always,
    Never,
}

/// What to do with a file that has a NUL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// Say that it matches, and print none of it.
    Mention,
    Text,
    Skip,
}

#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub decoding: Decoding,
    pub unpacking: Unpacking,
    pub division: Division,
    pub binary: Binary,
    /// The longest subject, in bytes.
    pub longest: usize,
}

impl Reading {
    /// Whether a NUL makes a file binary.
    pub fn heeds_nuls(self) -> bool {
        self.binary != Binary::Text && self.division.newline != Newline::Nul
    }
}

pub struct Input {
    file: Arc<File>,
    pub metadata: Metadata,
    route: Route,
    /// Where offset 0 of the text is in the file, if the text is the file's own bytes.
    origin: Option<u64>,
    encoding: &'static Encoding,
    was_lossy: Arc<AtomicBool>,
    /// What the first bytes suggest is being misread.
    doubt: Option<String>,
}

impl Input {
    pub fn open(entry: &InputPath) -> io::Result<Input> {
        let file = match entry.route {
            Route::StandardInput => File::from(io::stdin().as_fd().try_clone_to_owned()?),
            _ => File::open(&entry.path)?,
        };
        let (metadata, route) = (file.metadata()?, entry.route);
        Ok(Input {
            file: Arc::new(file),
            metadata,
            route,
            origin: None,
            encoding: UTF_8,
            was_lossy: Arc::default(),
            doubt: None,
        })
    }

    /// Whether more may arrive later, so that a read can wait for any length of time.
    pub fn is_live(&self) -> bool {
        !self.metadata.is_file()
    }

    /// Reads the first bytes, into `buffer`, with which the first block must then be asked for.
    pub fn blocks(&mut self, reading: Reading, buffer: &mut Buffer) -> io::Result<Blocks> {
        let is_shared = self.route == Route::StandardInput && !self.is_live();
        let start = if is_shared { (&*self.file).stream_position()? } else { 0 };
        let size = if self.is_live() { 0 } else { self.metadata.len().saturating_sub(start) };
        #[cfg(target_os = "linux")]
        if self.is_live() {
            // A larger pipe means fewer turns between its writer and us. It is only a wish.
            let _ = rustix::pipe::fcntl_setpipe_size(&*self.file, 1 << 20);
        }
        let mut reader: Reader = Box::new(self.file.clone());
        let is_large = size >= blocks::LENGTH as u64;
        let mut head =
            read_head(&mut reader, buffer, if is_large { 1 << 16 } else { blocks::LENGTH }, reading.division.newline)?;
        let is_all = head.is_empty() || head.len() as u64 == size;

        let may_unpack = reading.unpacking == Unpacking::Always
            || reading.unpacking == Unpacking::Named && self.route != Route::Walked;
        let packing = Packing::of(head).filter(|_| may_unpack);
        if let Some(packing) = packing {
            reader = packing.unpack(rejoin(head, reader));
            head = read_head(&mut reader, buffer, blocks::LENGTH, reading.division.newline)?;
        }
        let (encoding, mark) = reading.decoding.of(head)?;
        head = &head[mark..];
        if encoding != UTF_8 {
            reader = Box::new(Transcoder::new(rejoin(head, reader), encoding, self.was_lossy.clone()));
            head = read_head(&mut reader, buffer, blocks::LENGTH, reading.division.newline)?;
        }
        (self.encoding, self.doubt) = (encoding, doubt(head, reading));

        let length = head.len();
        if mark > 0 && encoding == UTF_8 {
            buffer.copy_within(mark..mark + length, 0);
        }
        let is_plain = packing.is_none() && encoding == UTF_8;
        self.origin = (is_plain && !self.is_live()).then_some(start + mark as u64);
        Ok(match self.origin {
            Some(origin) if is_large => Blocks::of_file(self.file.clone(), origin, size - mark as u64, reading),
            _ => Blocks::of_stream(length, Some(reader).filter(|_| !(is_plain && is_all)), reading),
        })
    }

    /// The warning, if the text has probably not been read as it was meant.
    pub fn doubt(&mut self) -> Option<String> {
        let name = self.encoding.name();
        let lossy = || format!("some of it is not valid {name}, and was read as U+FFFD; --encoding names the encoding");
        self.doubt.take().or_else(|| self.was_lossy.swap(false, Ordering::Relaxed).then(lossy))
    }

    /// Leaves standard input for the next program to read: from this offset of the text, or at its end.
    pub fn leave_at(&self, offset: Option<u64>) {
        if let Some(origin) = self.origin.filter(|_| self.route == Route::StandardInput) {
            // A file that was just read can be sought in, and there is nothing to be done if not.
            let _ = (&*self.file).seek(offset.map_or(SeekFrom::End(0), |offset| SeekFrom::Start(origin + offset)));
        }
    }
}

/// Reads what is ready, and waits for more only while that is neither a line nor enough to tell a format by.
fn read_head<'b>(reader: &mut Reader, buffer: &'b mut Buffer, most: usize, newline: Newline) -> io::Result<&'b [u8]> {
    let mut filled = 0;
    while filled < Packing::MAGIC_LENGTH && !buffer[..filled].contains(&newline.terminator()) {
        match buffer.read(reader, filled..most)? {
            0 => break,
            count => filled += count,
        }
    }
    Ok(&buffer[..filled])
}

fn rejoin(head: &[u8], rest: Reader) -> Reader {
    Box::new(Cursor::new(head.to_vec()).chain(rest))
}

fn doubt(head: &[u8], reading: Reading) -> Option<String> {
    let utf16 = decode::unmarked_utf16(head)
        .filter(|_| reading.decoding == Decoding::Auto && reading.division.newline != Newline::Nul);
    if let Some(label) = utf16 {
        return Some(format!("this looks like UTF-16 with no byte-order mark; read it with --encoding {label}"));
    }
    decode::has_cr_lines(head, reading.division.newline)
        .then(|| "its lines seem to end in CR alone; read it with --newline cr".to_owned())
}
