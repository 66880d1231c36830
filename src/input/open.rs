//! Opens one input, and decides from its first bytes how to read the rest.

use std::fs::{File, Metadata};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use encoding_rs::{Encoding, UTF_8};

use super::ahead::read_ahead;
use super::ansi::Stripper;
use super::archive::{Archive, Format, unreadable_format};
use super::block::Block;
use super::blocks::Blocks;
use super::buffer::Buffer;
use super::decode::{self, Decoding, Transcoder};
use super::pipe::{self, Pipe, Recall};
use super::reading::{Escapes, Inclusion, InputPath, Kept, Reading, Route, TarFiles};
use super::stream::{Feed, Head, Stream};
use super::stretches::{FromOffset, PlainFile};
use super::unpack::{Packing, Supply};
use super::{Reader, TemporaryFile, cause, whole};
use crate::text::Newline;
use crate::threads::Threads;

/// A compressed file of fewer bytes than this is unpacked before more threads would have paid.
const SMALLEST_SHARED_PACKING: u64 = 64 << 10;

/// A file, a pipe, or a member of an archive that is one of those.
pub struct Input {
    file: Arc<File>,
    pub metadata: Metadata,
    route: Route,
    pub inclusion: Inclusion,
    /// Where in the file the reading began. Standard input may have been read in part already.
    start: u64,
    pass: Pass,
    /// Where offset 0 of the text is in the file, if the text is the file's own bytes.
    origin: Option<u64>,
    pub storage: Storage,
    /// A warning, if the first bytes suggest that it is being misread.
    pub doubt: Option<String>,
}

enum Pass {
    First,
    /// It leaves the file's own position to the first.
    Second,
    /// The only reading of an archive's member, whose reader is here until that begins.
    Member(Option<Reader>),
}

/// What an input's first bytes have shown it to be.
#[expect(clippy::large_enum_variant, reason = "nearly every input is a text, and a box would cost each small file")]
pub enum Contents {
    Text(Blocks),
    Archive(Archive),
}

/// How a text is held in its file.
#[derive(Clone, Copy, Debug)]
pub struct Storage {
    /// The name of its format, if it is compressed or is an archive.
    pub packing: Option<&'static str>,
    /// What it is read as.
    pub encoding: &'static Encoding,
    pub has_mark: bool,
    /// Whether it looks like UTF-16, and is not read as that.
    pub seems_utf16: bool,
}

impl Storage {
    pub const PLAIN: Storage = Storage { packing: None, encoding: UTF_8, has_mark: false, seems_utf16: false };
}

/// A reader, and how much of what it has given is at the start of the buffer.
struct Started<'b> {
    reader: Reader,
    buffer: &'b mut Buffer,
    head: usize,
    newline: Newline,
    patience: Patience,
}

/// How long to read before a format is told.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Patience {
    /// To read again might keep a line waiting, or cost each small file a system call.
    UntilALine,
    UntilEnough,
}

impl Input {
    pub fn open(path: &InputPath) -> io::Result<Input> {
        let (file, pass) = match (&path.kept, path.route) {
            (Some(kept), _) => (kept.file.clone(), Pass::Second),
            (None, Route::StandardInput) => (File::from(io::stdin().as_fd().try_clone_to_owned()?).into(), Pass::First),
            (None, Route::Named | Route::Walked) => (Arc::new(File::open(&path.path)?), Pass::First),
        };
        let metadata = file.metadata()?;
        let start = match &path.kept {
            Some(kept) => kept.start,
            None if path.route == Route::StandardInput && metadata.is_file() => (&*file).stream_position()?,
            None => 0,
        };
        let InputPath { route, inclusion, .. } = *path;
        Ok(Input { file, metadata, route, inclusion, start, pass, origin: None, storage: Storage::PLAIN, doubt: None })
    }

    /// Makes it possible to read the input again and again. A pipe is read to its end, into a temporary file.
    pub(super) fn keep(self) -> anyhow::Result<Kept> {
        if !self.is_live() {
            return Ok(Kept { file: self.file, start: self.start });
        }
        let (mut pipe, mut copy, mut buffer) =
            (Pipe::new(self.file, Arc::default()), TemporaryFile::new()?, Buffer::default());
        loop {
            match buffer.read(&mut pipe, 0..Block::LENGTH).map_err(|error| anyhow::anyhow!(cause(&error)))? {
                0 => return Ok(Kept { file: copy.finish()?, start: 0 }),
                count => copy.append(&buffer[..count])?,
            }
        }
    }

    /// The same file, to be read once more while the first reading goes on. It must not be live. A member cannot be read twice.
    pub(super) fn again(&self) -> Option<Input> {
        (!self.is_member()).then(|| self.with(Pass::Second))
    }

    /// A member of this archive, or of one inside it.
    pub(super) fn member(&self, reader: Reader, inclusion: Inclusion) -> Input {
        Input { inclusion, ..self.with(Pass::Member(Some(reader))) }
    }

    fn with(&self, pass: Pass) -> Input {
        Input { file: self.file.clone(), metadata: self.metadata.clone(), pass, doubt: None, ..*self }
    }

    pub fn is_member(&self) -> bool {
        matches!(self.pass, Pass::Member(_))
    }

    /// Whether more may arrive later, so that a read can wait for any length of time.
    pub fn is_live(&self) -> bool {
        !self.metadata.is_file()
    }

    /// Waits until a read will not, and says whether that was before the deadline.
    pub(super) fn has_more_by(&self, deadline: Instant) -> bool {
        pipe::is_ready_by(&self.file, deadline)
    }

    /// Reads the first bytes, into `buffer`, with which a text's first block must then be asked for.
    pub fn contents(&mut self, reading: Reading, threads: &Threads, buffer: &mut Buffer) -> io::Result<Contents> {
        let (is_live, is_member, start) = (self.is_live(), self.is_member(), self.start);
        let size = self.metadata.len().saturating_sub(start);
        // To stop waiting for one member must not end the whole archive.
        let recall = (is_live && !is_member).then(Arc::<Recall>::default);
        let reader: Reader = match (&mut self.pass, &recall) {
            (Pass::Member(reader), _) => reader.take().unwrap_or_else(|| Box::new(io::empty())),
            (_, Some(recall)) => Box::new(Pipe::new(self.file.clone(), recall.clone())),
            (Pass::Second, None) => Box::new(FromOffset(self.file.clone(), start)),
            (Pass::First, None) => Box::new(self.file.clone()),
        };
        let patience = if is_member { Patience::UntilEnough } else { Patience::UntilALine };
        let mut input = Started { reader, buffer, head: 0, newline: reading.division.newline, patience };
        // A member's error comes again at the next read, after the text before it has been searched.
        input.read_head().or_else(|error| if is_member { Ok(()) } else { Err(error) })?;
        // A read that stopped short, just at the file's size, has shown where the end is.
        let is_all = input.head == 0 || !is_live && input.head as u64 == size && size < Block::WINDOW;

        let may_unpack = reading.unpacking.applies_to(self.route);
        let packing = Packing::of(input.head()).filter(|_| may_unpack);
        // The threads of a walk have files of their own.
        let is_alone = self.route != Route::Walked && size > SMALLEST_SHARED_PACKING && !is_member && !is_live;
        let helpers = if is_alone { threads.count() } else { 1 };
        if let Some(packing) = packing {
            let supply = if is_live { Supply::Live } else { Supply::Ready { threads: helpers } };
            input.patience = if is_live { patience } else { Patience::UntilEnough };
            input = input.through(|reader| packing.unpack(reader, supply));
        }
        let is_opened = |&format: &Format| format != Format::Tar || reading.tar_files == TarFiles::ByMember;
        if may_unpack && let Some(format) = Format::of(input.head()).filter(is_opened) {
            self.storage.packing = Some(packing.map_or(format.name(), Packing::name));
            let reader = input.into_reader();
            let reader = if packing.is_some() && helpers > 1 { read_ahead(reader) } else { reader };
            return Ok(Contents::Archive(format.open(reader)));
        }
        let unreadable = may_unpack.then(|| unreadable_format(input.head())).flatten();
        let ((encoding, mark), is_lossy) = (reading.decoding.of(input.head())?, Arc::<AtomicBool>::default());
        input.drop_first(mark);
        if encoding != UTF_8 {
            input = input.through(|reader| Box::new(Transcoder::new(reader, encoding, is_lossy.clone())));
        }
        let utf16 = unmarked_utf16(input.head(), reading);
        self.doubt = match unreadable {
            Some(format) => Some(format!("this is in the {format} format, which cannot be read; unpack it first")),
            None => doubt(input.head(), utf16, reading.division.newline),
        };
        self.storage =
            Storage { packing: packing.map(Packing::name), encoding, has_mark: mark > 0, seems_utf16: utf16.is_some() };
        if reading.escapes == Escapes::Strip {
            input = input.through(|reader| Box::new(Stripper::new(reader)));
        }

        let is_plain = packing.is_none() && !is_member && encoding == UTF_8 && reading.escapes == Escapes::Keep;
        self.origin = (is_plain && !is_live).then_some(start + mark as u64);
        let plain = self.plain();
        let reader = Some(input.reader).filter(|_| !(is_plain && is_all));
        let all = plain.as_ref().and_then(|plain| whole::read_all(plain, input.head, reading, threads, input.buffer));
        let head = all.unwrap_or(Head { length: input.head, survey: None });
        // A transcoder that ran ahead could find fault with text that is never searched.
        let is_laborious = (packing.is_some() || is_member) && !is_live && encoding == UTF_8;
        let stream = Stream::new(Feed { reader, head, is_live, is_laborious, plain, is_lossy }, reading);
        Ok(Contents::Text(Blocks::new(stream, recall)))
    }

    /// The file, once its first bytes have shown that they are the text's own.
    pub(super) fn plain(&self) -> Option<PlainFile> {
        let origin = self.origin?;
        Some(PlainFile { file: self.file.clone(), origin, size: self.metadata.len().saturating_sub(origin) })
    }

    /// The warning for a text in which bytes were met that are not valid in its encoding.
    pub fn misreading(&self) -> String {
        match self.storage.encoding.name() {
            "UTF-8" => {
                "not valid UTF-8, which may change the result; if it is Latin-1 or Windows text, use --encoding cp1252"
                    .to_owned()
            }
            name => format!("some of it is not valid {name}, and was read as U+FFFD; --encoding names the encoding"),
        }
    }

    /// Leaves standard input for the next program to read: from this offset of the text, or at its end.
    pub fn leave_at(&self, offset: Option<u64>) {
        if let Some(origin) = self.origin.filter(|_| self.route == Route::StandardInput) {
            // A file that was just read can be sought in, and there is nothing to be done if not.
            let _ = (&*self.file).seek(offset.map_or(SeekFrom::End(0), |offset| SeekFrom::Start(origin + offset)));
        }
    }
}

impl Started<'_> {
    fn head(&self) -> &[u8] {
        &self.buffer[..self.head]
    }

    /// Reads what is ready, and waits for more only while that is too little to tell a format by.
    fn read_head(&mut self) -> io::Result<()> {
        while !self.has_enough() {
            match self.buffer.read(&mut self.reader, self.head..Block::WINDOW as usize)? {
                0 => break,
                count => self.head += count,
            }
        }
        Ok(())
    }

    fn has_enough(&self) -> bool {
        let head = self.head();
        // The first bytes of a zip file often have a line end among them.
        let has_line = || head.contains(&self.newline.terminator()) && !head.starts_with(b"PK\x03\x04");
        head.len() >= Format::MAGIC_LENGTH
            || head.len() >= Packing::MAGIC_LENGTH && Packing::of(head).is_some()
            || self.patience == Patience::UntilALine && has_line()
    }

    /// All of the input, from its start.
    fn into_reader(self) -> Reader {
        Box::new(Cursor::new(self.head().to_vec()).chain(self.reader))
    }

    fn drop_first(&mut self, count: usize) {
        if count > 0 {
            self.buffer.copy_within(count..self.head, 0);
            self.head -= count;
        }
    }

    /// Starts again, with all of the input passed through one more reader.
    fn through(self, stage: impl FnOnce(Reader) -> Reader) -> Self {
        let whole = Cursor::new(self.head().to_vec()).chain(self.reader);
        let mut next = Started { reader: stage(Box::new(whole)), head: 0, ..self };
        // An error comes again at the next read, after the text before it has been searched.
        let _ = next.read_head();
        next
    }
}

fn unmarked_utf16(head: &[u8], reading: Reading) -> Option<&'static str> {
    decode::unmarked_utf16(head)
        .filter(|_| reading.decoding == Decoding::Auto && reading.division.newline != Newline::Nul)
}

fn doubt(head: &[u8], utf16: Option<&str>, newline: Newline) -> Option<String> {
    if let Some(label) = utf16 {
        return Some(format!("this looks like UTF-16 with no byte-order mark; read it with --encoding {label}"));
    }
    decode::has_cr_lines(head, newline)
        .then(|| "its lines seem to end in CR alone; read it with --newline cr".to_owned())
}
