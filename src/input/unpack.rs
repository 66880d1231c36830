//! Compressed input, known by its first bytes.

use std::io::{self, BufRead, BufReader, Read};

use lzma_rust2::{Action, Status, XzStream};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub type Reader = Box<dyn Read + Send>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Packing {
    /// How many bytes it takes to tell.
    pub const MAGIC_LENGTH: usize = 10;

    pub fn of(head: &[u8]) -> Option<Packing> {
        match head {
            [0x1F, 0x8B, ..] => Some(Packing::Gzip),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Packing::Zstd),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Packing::Xz),
            // "BZh9" could start a line of text, so the magic of a block or of the end must follow.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
            {
                Some(Packing::Bzip2)
            }
            _ => None,
        }
    }

    pub fn unpack(self, packed: Reader) -> Reader {
        let packed = BufReader::with_capacity(1 << 16, packed);
        let (name, reader): (_, Reader) = match self {
            Packing::Gzip => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(packed))),
            Packing::Zstd => {
                ("zstd", Box::new(Zstd { packed, frame: FrameDecoder::new(), state: State::BetweenFrames }))
            }
            Packing::Xz => ("xz", Box::new(Xz { packed, stream: XzStream::new(true) })),
            Packing::Bzip2 => ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(packed))),
        };
        Box::new(Named { name, reader })
    }
}

/// Says in each error which format was at fault.
struct Named {
    name: &'static str,
    reader: Reader,
}

impl Read for Named {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.reader.read(out).map_err(|error| match error.kind() {
            _ if error.raw_os_error().is_some() => error,
            io::ErrorKind::UnexpectedEof => io::Error::other(format!("the {} data is truncated", self.name)),
            _ => io::Error::other(format!("the {} data is truncated or corrupt: {error}", self.name)),
        })
    }
}

/// `lzma_rust2`'s own reader gives nothing of a truncated chunk, which can be megabytes of a log.
struct Xz {
    packed: BufReader<Reader>,
    stream: XzStream,
}

impl Read for Xz {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // What is already decoded comes first, before a read that may wait or find the end.
        let mut is_starved = false;
        loop {
            let packed = if is_starved { self.packed.fill_buf()? } else { self.packed.buffer() };
            let action = if is_starved && packed.is_empty() { Action::Finish } else { Action::Run };
            let done = self.stream.process(packed, out, action)?;
            self.packed.consume(done.bytes_consumed);
            match (done.bytes_produced, done.status, action) {
                (0, Status::Ok, Action::Finish) => return Err(io::ErrorKind::UnexpectedEof.into()),
                (0, Status::Ok, Action::Run) => is_starved = true,
                (produced, ..) => return Ok(produced),
            }
        }
    }
}

/// `ruzstd` reads one frame. This reads them all, checks their sums, and hands over what a
/// truncated frame holds before it reports the error.
struct Zstd {
    packed: BufReader<Reader>,
    frame: FrameDecoder,
    state: State,
}

enum State {
    BetweenFrames,
    InFrame,
    Broken(io::ErrorKind, String),
}

impl Read for Zstd {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            match &self.state {
                State::InFrame | State::Broken(..) if self.frame.can_collect() > 0 => return self.frame.read(out),
                State::Broken(kind, cause) => return Err(io::Error::new(*kind, cause.clone())),
                State::BetweenFrames if self.packed.fill_buf()?.is_empty() => return Ok(0),
                State::BetweenFrames => self.start_frame()?,
                State::InFrame if self.frame.is_finished() => {
                    if self
                        .frame
                        .get_checksum_from_data()
                        .is_some_and(|sum| Some(sum) != self.frame.get_calculated_checksum())
                    {
                        return Err(io::Error::other("its checksum is wrong"));
                    }
                    self.state = State::BetweenFrames;
                }
                State::InFrame => {
                    if let Err(error) = self.frame.decode_blocks(&mut self.packed, BlockDecodingStrategy::UptoBlocks(1))
                    {
                        // The decoder holds back a window of text until the frame ends, so end it:
                        // these bytes are an empty last block and a checksum.
                        let _ = self.frame.decode_blocks(&[1, 0, 0, 0, 0, 0, 0][..], BlockDecodingStrategy::All);
                        let kind = if self.packed.fill_buf()?.is_empty() {
                            io::ErrorKind::UnexpectedEof
                        } else {
                            io::ErrorKind::InvalidData
                        };
                        self.state = State::Broken(kind, error.to_string());
                    }
                }
            }
        }
    }
}

impl Zstd {
    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.packed) {
            Ok(()) => self.state = State::InFrame,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut self.packed.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error.to_string())),
        }
        Ok(())
    }
}
