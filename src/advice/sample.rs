//! A bounded sample of the input, spread over all of it, taken as it is searched.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::text::Newline;

/// An input of up to this many bytes is kept whole.
const CAPACITY: usize = 2 << 20;
/// The input is taken in pieces of about this many bytes. A line of twice the length may be left out.
const PIECE: usize = 64 << 10;
/// What a piece is counted as beyond its text, so that many small files fill the sample too.
const OVERHEAD: usize = 512;

/// Whole lines of one file.
pub struct Piece {
    number: u64,
    pub path: Vec<u8>,
    pub lines: Vec<u8>,
}

#[derive(Default)]
pub struct Sample(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    pieces: Vec<Piece>,
    bytes: usize,
    offered: u64,
    /// A piece is kept if none of these bits is set in its number. Each time the sample is full there is one more.
    thinning: u64,
    is_abandoned: bool,
}

impl Sample {
    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn offer(&self, path: &[u8], mut lines: &[u8], newline: Newline) {
        let mut kept = self.kept();
        while !lines.is_empty() && !kept.is_abandoned {
            let piece;
            (piece, lines) = lines.split_at(newline.line_from(lines, PIECE.min(lines.len())).next);
            let number = kept.offered;
            kept.offered += 1;
            if number & kept.thinning == 0 && piece.len() <= 3 * PIECE {
                kept.add(Piece { number, path: path.to_vec(), lines: piece.to_vec() });
            }
        }
    }

    /// Takes no more, since something has been selected.
    pub fn abandon(&self) {
        *self.kept() = Kept { is_abandoned: true, ..Kept::default() };
    }

    pub fn take(&self) -> Vec<Piece> {
        std::mem::take(&mut self.kept().pieces)
    }
}

impl Kept {
    fn add(&mut self, piece: Piece) {
        let weight = |piece: &Piece| piece.lines.len() + OVERHEAD;
        self.bytes += weight(&piece);
        self.pieces.push(piece);
        while self.bytes > CAPACITY {
            self.thinning = self.thinning << 1 | 1;
            self.pieces.retain(|piece| piece.number & self.thinning == 0);
            self.bytes = self.pieces.iter().map(weight).sum();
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
        let text = sample.take().into_iter().flat_map(|piece| piece.lines).map(char::from).collect::<String>();
        assert!((CAPACITY / 3..=CAPACITY).contains(&text.len()));
        assert!(text.lines().all(|line| line.len() == 17));
        assert!(text.starts_with("line of block 000") && text.contains("block 19"));
    }
}
