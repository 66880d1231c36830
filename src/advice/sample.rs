//! A bounded sample of the input, spread over all of it, taken as it is searched.

use std::sync::Mutex;

use crate::text::Newline;
use crate::threads::lock;

/// An input of up to this many bytes is kept whole.
const CAPACITY: usize = 2 << 20;
/// The input is taken in excerpts of about this many bytes. A line of twice the length may be left out.
const EXCERPT: usize = 64 << 10;
/// What an excerpt is counted as beyond its text, so that many small files fill the sample too.
const OVERHEAD: usize = 512;

/// Whole lines of one file.
pub struct Excerpt {
    number: u64,
    pub path: Vec<u8>,
    pub lines: Vec<u8>,
}

#[derive(Default)]
pub struct Sample(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    excerpts: Vec<Excerpt>,
    bytes: usize,
    offered: u64,
    /// An excerpt is kept if none of these bits is set in its number. Each time the sample is full there is one more.
    thinning: u64,
    is_abandoned: bool,
}

impl Sample {
    pub fn offer(&self, path: &[u8], mut lines: &[u8], newline: Newline) {
        let mut kept = lock(&self.0);
        while !lines.is_empty() && !kept.is_abandoned {
            let excerpt;
            (excerpt, lines) = lines.split_at(newline.line_from(lines, EXCERPT.min(lines.len())).next);
            let number = kept.offered;
            kept.offered += 1;
            if number & kept.thinning == 0 && excerpt.len() <= 3 * EXCERPT {
                kept.add(Excerpt { number, path: path.to_vec(), lines: excerpt.to_vec() });
            }
        }
    }

    /// Takes no more, since something has been selected.
    pub fn abandon(&self) {
        *lock(&self.0) = Kept { is_abandoned: true, ..Kept::default() };
    }

    pub fn take(&self) -> Vec<Excerpt> {
        std::mem::take(&mut lock(&self.0).excerpts)
    }
}

impl Kept {
    fn add(&mut self, excerpt: Excerpt) {
        let weight = |excerpt: &Excerpt| excerpt.lines.len() + OVERHEAD;
        self.bytes += weight(&excerpt);
        self.excerpts.push(excerpt);
        while self.bytes > CAPACITY {
            self.thinning = self.thinning << 1 | 1;
            self.excerpts.retain(|excerpt| excerpt.number & self.thinning == 0);
            self.bytes = self.excerpts.iter().map(weight).sum();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_is_bounded_and_spread_and_has_whole_lines() {
        let sample = Sample::default();
        for block in 0..200 {
            sample.offer(b"file", format!("line of block {block:03}\n").repeat(10_000).as_bytes(), Newline::Auto);
        }
        let text = sample.take().into_iter().flat_map(|excerpt| excerpt.lines).map(char::from).collect::<String>();
        assert!((CAPACITY / 3..=CAPACITY).contains(&text.len()));
        assert!(text.lines().all(|line| line.len() == 17));
        assert!(text.starts_with("line of block 000") && text.contains("block 19"));
    }
}
