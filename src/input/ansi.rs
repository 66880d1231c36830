//! `--strip-ansi`: drops a terminal's escape sequences, and nothing else.
//!
//! `anstream` would also drop control characters and bytes that are not UTF-8, and would let one broken
//! sequence take many lines. So only its parser is used, from an ESC to the end of that sequence or line.

use std::io::{self, Read};

use anstyle_parse::state::{State, state_change};

use super::Reader;

const ESCAPE: u8 = 0x1B;

pub struct Stripper {
    source: Reader,
    state: State,
}

impl Stripper {
    pub fn new(source: Reader) -> Self {
        Stripper { source, state: State::Ground }
    }

    /// Moves the text in `bytes` to their start, and gives its length.
    fn strip(&mut self, bytes: &mut [u8]) -> usize {
        let (mut at, mut kept) = (0, 0);
        while at < bytes.len() {
            if self.state == State::Ground {
                let length = memchr::memchr(ESCAPE, &bytes[at..]).unwrap_or(bytes.len() - at);
                bytes.copy_within(at..at + length, kept);
                (at, kept) = (at + length, kept + length);
            }
            at += usize::from(bytes.get(at).is_some_and(|&byte| self.takes(byte)));
        }
        kept
    }

    /// Whether a byte is part of a sequence. If it is not, the sequence is over.
    fn takes(&mut self, byte: u8) -> bool {
        let is_in_string =
            matches!(self.state, State::OscString | State::DcsPassthrough | State::DcsIgnore | State::SosPmApcString);
        match byte {
            0x80.. if is_in_string => {}
            b'\n' | b'\r' | 0 | 0x80.. => {
                self.state = State::Ground;
                return false;
            }
            _ => {
                self.state =
                    Some(state_change(self.state, byte).0).filter(|&next| next != State::Anywhere).unwrap_or(self.state)
            }
        }
        true
    }
}

impl Read for Stripper {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.source.read(out)?;
            let kept = self.strip(&mut out[..count]);
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_sequences_are_dropped_wherever_a_read_ends() {
        let cases: &[(&[u8], &[u8])] = &[
            (b"[\x1B[1;31mERROR\x1B[0m]\x1B[K\r\n", b"[ERROR]\r\n"),
            (b"\x1B[38:5:1ma\x1B(B\x1B[?25lb\x1B7c\x1B=d", b"abcd"),
            (b"\x1B]8;;http://\xC3\x9C\x1B\\link\x1B]8;;\x07!", b"link!"),
            (b"\x1BPq\xC3\x9Cx\x1B\\a\x1B_b\x1B\\c", b"ac"),
            (b"caf\xE9\x1B[m\x9B\t\x07\x08\0", b"caf\xE9\x9B\t\x07\x08\0"),
            (b"a\x1B]0;never ended\nb\x1B[1\nc\x1B\xC3\xA9", b"a\nb\nc\xC3\xA9"),
        ];
        for (input, expected) in cases {
            for cut in 0..input.len() {
                let mut text = Vec::new();
                Stripper::new(Box::new(input[..cut].chain(&input[cut..]))).read_to_end(&mut text).unwrap();
                assert_eq!(text.escape_ascii().to_string(), expected.escape_ascii().to_string());
            }
        }
    }
}
