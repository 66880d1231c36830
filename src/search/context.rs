//! Which lines are due as context. This is all that one block's search leaves for the next.

use std::collections::VecDeque;

use super::position::Labeller;
use crate::text::Division;

#[derive(Clone, Debug, Default)]
pub struct ContextLines {
    /// How many more lines of after-context must be printed.
    pub after_left: usize,
    /// The offset in the file after the last that was printed.
    pub printed_until: Option<u64>,
    /// The last ones of earlier blocks, if they were not printed.
    held: VecDeque<HeldLine>,
}

#[derive(Clone, Debug)]
pub struct HeldLine {
    pub number: u64,
    pub offset: u64,
    pub text: Vec<u8>,
}

/// The context that goes before a selected line.
pub struct LeadUp {
    pub joining: Joining,
    pub held: VecDeque<HeldLine>,
    /// Where the rest of it starts in this block.
    pub start: usize,
}

/// How a group of lines stands to the one printed before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Joining {
    /// It is not adjacent to one, and there may have been none.
    Unknown,
    Apart,
    Adjacent,
}

impl ContextLines {
    /// Up to `most` lines before the end of `text`, which is the block so far.
    pub fn lead_up(&mut self, text: &[u8], most: usize, division: Division, labeller: &Labeller) -> LeadUp {
        let (start, count) = self.last_unprinted(text, most, division, labeller);
        let mut held = std::mem::take(&mut self.held);
        held.drain(..held.len().saturating_sub(most - count));
        let first = held.front().map_or(labeller.offset(start), |line| line.offset);
        let joining = match self.printed_until {
            None => Joining::Unknown,
            Some(end) if end == first => Joining::Adjacent,
            Some(_) => Joining::Apart,
        };
        LeadUp { joining, held, start }
    }

    /// Keeps the last `most` lines of a block, which a selected line in the next may want before it.
    pub fn hold(&mut self, block: &[u8], most: usize, division: Division, labeller: &mut Labeller) {
        let (start, _) = self.last_unprinted(block, most, division, labeller);
        for span in division.spans(block, start) {
            let label = labeller.label(span.start);
            self.held.push_back(HeldLine {
                number: label.line,
                offset: label.offset,
                text: block[span.start..span.next].to_vec(),
            });
        }
        self.held.drain(..self.held.len().saturating_sub(most));
    }

    /// Where the last `most` unprinted lines of `text` start, and how many there are.
    fn last_unprinted(&self, text: &[u8], most: usize, division: Division, labeller: &Labeller) -> (usize, usize) {
        let unprinted = labeller.offset(text.len()) - self.printed_until.unwrap_or(0);
        let floor = text.len().saturating_sub(unprinted as usize).max(division.first_start(text));
        division.last_spans(text, floor, most)
    }
}
