//! Compressed input, known by its first bytes. It gives what each format's own tool gives: all the
//! text before a fault, of every member in turn, with that tool's view of what follows the last.

pub mod decoders;

use std::io::{self, Read};

use self::decoders::{Decoded, Decoder, Fault};
use super::Reader;
use super::lookahead::Lookahead;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// The error that says that the text is all there, and something else follows it.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Trailer {
    #[error("what follows the {0} data is not {0}, and was not searched")]
    Ignored(&'static str),
    #[error("what follows the {0} data is not {0}")]
    Refused(&'static str),
}

impl Trailer {
    pub fn in_error(error: &io::Error) -> Option<Trailer> {
        error.get_ref()?.downcast_ref().copied()
    }
}

/// How the packed bytes come.
#[derive(Clone, Copy)]
pub enum Supply {
    /// A read may wait for any length of time.
    Live,
    /// They are all there, and so many threads may work on them.
    Ready { threads: usize },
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

    /// Once the reader has failed, it gives that error for every read.
    pub fn unpack(self, source: Reader, supply: Supply) -> Reader {
        let packed = Lookahead::new(source);
        Box::new(Unpacker { packing: self, supply, packed, stage: Stage::BetweenMembers })
    }

    /// Whether what follows a member is another, whole or cut short.
    fn may_start(self, next: &[u8]) -> bool {
        let magic: &[u8] = match self {
            Packing::Gzip => b"\x1F\x8B",
            Packing::Zstd => b"\x28\xB5\x2F\xFD",
            Packing::Xz => b"\xFD7zXZ\0",
            Packing::Bzip2 => b"BZh",
        };
        !next.is_empty() && next.iter().zip(magic).all(|(byte, wanted)| byte == wanted)
            || Packing::of(next) == Some(self)
    }

    pub fn name(self) -> &'static str {
        match self {
            Packing::Gzip => "gzip",
            Packing::Zstd => "zstd",
            Packing::Xz => "xz",
            Packing::Bzip2 => "bzip2",
        }
    }

    fn decoder(self, supply: Supply) -> Result<Box<dyn Decoder>, Fault> {
        match self {
            Packing::Gzip => decoders::gzip(),
            Packing::Zstd => decoders::zstd(),
            Packing::Xz if let Supply::Ready { threads: threads @ 2.. } = supply => decoders::parallel_xz(threads),
            Packing::Xz => decoders::xz(),
            Packing::Bzip2 => decoders::bzip2(),
        }
    }
}

struct Unpacker {
    packing: Packing,
    supply: Supply,
    packed: Lookahead,
    stage: Stage,
}

enum Stage {
    BetweenMembers,
    InMember(Box<dyn Decoder>),
    Ended,
    EndedBefore(Trailer),
    Failed(Fault),
}

impl Read for Unpacker {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // What is already decoded comes first, before a read that may wait.
        let mut least = usize::from(!matches!(self.supply, Supply::Live));
        loop {
            let decoder = match &mut self.stage {
                Stage::InMember(decoder) => decoder,
                Stage::BetweenMembers => {
                    self.stage = self.next_member()?;
                    continue;
                }
                Stage::Ended => return Ok(0),
                Stage::EndedBefore(trailer) => return Err(io::Error::other(*trailer)),
                Stage::Failed(fault) => {
                    return Err(io::Error::other(format!("the {} data {fault}", self.packing.name())));
                }
            };
            let Decoded { read, written, outcome } = decoder.decode(self.packed.peek(least)?, out);
            self.packed.consume(read);
            match outcome {
                Ok(true) => self.stage = Stage::BetweenMembers,
                Ok(false) if least > 0 && read + written == 0 => self.stage = Stage::Failed(Fault::Truncated),
                Ok(false) => least = 1,
                Err(fault) => self.stage = Stage::Failed(fault),
            }
            if written > 0 {
                return Ok(written);
            }
        }
    }
}

impl Unpacker {
    fn next_member(&mut self) -> io::Result<Stage> {
        let (packing, padding) = (self.packing, self.packed.skip_zeros()?);
        // Tapes and some archivers pad gzip and bzip2 at the end, and xz allows it anywhere in fours.
        let (is_sound_end, is_sound_gap, trailer) = match packing {
            Packing::Gzip | Packing::Bzip2 => (true, padding == 0, Trailer::Ignored(packing.name())),
            Packing::Xz => (padding % 4 == 0, padding % 4 == 0, Trailer::Refused(packing.name())),
            Packing::Zstd => (padding == 0, padding == 0, Trailer::Refused(packing.name())),
        };
        Ok(match self.packed.peek(Packing::MAGIC_LENGTH)? {
            [] if is_sound_end => Stage::Ended,
            next if is_sound_gap && packing.may_start(next) => {
                packing.decoder(self.supply).map_or_else(Stage::Failed, Stage::InMember)
            }
            _ => Stage::EndedBefore(trailer),
        })
    }
}
