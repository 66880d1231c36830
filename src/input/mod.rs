//! From operands to blocks of whole subjects: walking, unpacking and decoding.
//!
//! A file is read, never mapped: another process can change mapped bytes after they have been checked.

mod ahead;
mod ansi;
mod archive;
mod block;
mod blocks;
mod buffer;
mod cuts;
mod decode;
mod descent;
mod excerpts;
mod fnmatch;
mod git_repository;
mod gitignore;
mod globs;
mod header;
mod lookahead;
mod multiline_cuts;
mod open;
mod pipe;
mod reading;
mod row_cuts;
mod skipping;
mod stream;
mod stretches;
mod temporary;
mod texts;
mod unpack;
mod walk;
mod whole;

pub use archive::{Archive, Member, Members};
pub use block::{Block, Failure};
pub use blocks::Blocks;
pub use buffer::Buffer;
pub use decode::{Decoding, decode_argument, decode_pattern_file};
pub use excerpts::Excerpts;
pub use globs::{Globs, Rule};
pub use open::{Contents, Input, Storage};
pub use reading::{Binary, Escapes, Inclusion, InputPath, Portion, Reading, Route, TarFiles, Unpacking};
pub use skipping::{Seekable, Skipped};
pub use temporary::{TemporaryFile, TemporaryFileError, read_part};
pub use texts::Visit;
pub use walk::{Aim, Links, Recursion, Walk, WalkItem};

/// Bytes on their way to being text.
type Reader = Box<dyn std::io::Read + Send>;

/// An I/O error as other Unix tools word it, without Rust's "(os error 2)".
pub fn cause(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error").map_or(&*text, |(cause, _)| cause).to_owned()
}
