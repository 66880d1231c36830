//! A reader whose next bytes can be looked at before they are taken.

use std::io::{self, Read};
use std::ops::Range;

use super::Reader;

const BUFFER: usize = 128 << 10;

pub struct Lookahead {
    source: Reader,
    buffer: Vec<u8>,
    unread: Range<usize>,
}

impl Lookahead {
    pub fn new(source: Reader) -> Self {
        Lookahead { source, buffer: vec![0; BUFFER], unread: 0..0 }
    }

    /// Returns the buffered bytes, which are at least `least` unless the input has ended. `least` is at most 128 KiB.
    pub fn peek(&mut self, least: usize) -> io::Result<&[u8]> {
        while self.unread.len() < least {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
            match self.source.read(&mut self.buffer[self.unread.end..]) {
                Ok(0) => break,
                Ok(count) => self.unread.end += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(&self.buffer[self.unread.clone()])
    }

    /// Takes some of the bytes that [`Lookahead::peek`] has just given.
    pub fn consume(&mut self, count: usize) {
        self.unread.start += count;
    }

    /// Skips `count` bytes, and returns whether there were that many.
    pub fn skip(&mut self, mut count: u64) -> io::Result<bool> {
        while count > 0 {
            let ready = count.min(self.peek(1)?.len() as u64);
            if ready == 0 {
                return Ok(false);
            }
            self.consume(ready as usize);
            count -= ready;
        }
        Ok(true)
    }

    /// Skips zero bytes, and returns how many there were.
    pub fn skip_zeros(&mut self) -> io::Result<u64> {
        let mut skipped = 0;
        loop {
            let zeros = self.peek(1)?.iter().take_while(|&&byte| byte == 0).count();
            if zeros == 0 {
                return Ok(skipped);
            }
            self.consume(zeros);
            skipped += zeros as u64;
        }
    }
}

impl Read for Lookahead {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() && out.len() >= BUFFER {
            return self.source.read(out);
        }
        self.peek(1)?.read(out).inspect(|&count| self.consume(count))
    }
}
