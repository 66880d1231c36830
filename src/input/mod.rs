//! From operands to blocks of whole lines: walking, unpacking and decoding.

mod blocks;
mod buffer;
mod decode;
mod globs;
mod open;
mod stretches;
mod unpack;
mod walk;

pub use blocks::{Block, Blocks, Failure};
pub use buffer::Buffer;
pub use decode::{Decoding, decode_argument, decode_pattern_file};
pub use globs::{Globs, Rule};
pub use open::{Binary, Input, Reading, Unpacking};
pub use walk::{InputPath, Links, Recursion, Route, Walk, WalkItem};

/// An I/O error as other Unix tools word it, without Rust's "(os error 2)".
pub fn cause(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error").map_or(&*text, |(cause, _)| cause).to_owned()
}
