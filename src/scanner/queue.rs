//! Finds several matches in one call, for a caller that wants only their places, as `-o` does.
//!
//! To enter and leave the scanner costs as much as a short match itself.

use std::ops::Range;

use super::{Halt, Quiet, Search};

const LENGTH: usize = 32;

/// The matches that have been found and not yet given out.
#[derive(Debug, Default)]
pub struct Queue {
    matches: [(usize, usize); LENGTH],
    length: usize,
    given: usize,
    /// The scanner keeps adding matches while the queue has fewer than this.
    room: usize,
    /// The error that stopped the search after those matches, if there was one.
    halt: Option<Halt>,
}

impl Queue {
    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.length < self.room
    }

    #[inline(always)]
    pub fn push(&mut self, Range { start, end }: Range<usize>) {
        self.matches[self.length] = (start, end);
        self.length += 1;
    }
}

impl Search<'_> {
    /// The first match's place, for a program that [queues its matches](crate::strategy::Strategy::queues_matches).
    /// The variables are left unassigned.
    #[inline(always)]
    pub fn first_place(&mut self) -> Result<Option<Range<usize>>, Halt> {
        let queue = &mut self.scanner.queue;
        (queue.length, queue.given) = (0, 0);
        if queue.halt.is_some() {
            queue.halt = None;
        }
        self.next_place()
    }

    /// The place of each match after that.
    #[inline(always)]
    pub fn next_place(&mut self) -> Result<Option<Range<usize>>, Halt> {
        if self.scanner.queue.given == self.scanner.queue.length && !self.is_over() {
            self.fill_queue();
        }
        let queue = &mut self.scanner.queue;
        if queue.given == queue.length {
            return if queue.halt.is_some() { queue.halt.take().map_or(Ok(None), Err) } else { Ok(None) };
        }
        let (start, end) = queue.matches[queue.given];
        queue.given += 1;
        Ok(Some(start..end))
    }

    #[inline(never)]
    fn fill_queue(&mut self) {
        let queue = &mut self.scanner.queue;
        (queue.length, queue.given, queue.room) = (0, 0, LENGTH - 1);
        let last = self.next(&mut Quiet);
        self.scanner.queue.room = 0;
        match last {
            Ok(Some(last)) => self.scanner.queue.push(last),
            Ok(None) => {}
            Err(halt) => self.scanner.queue.halt = Some(halt),
        }
    }
}
