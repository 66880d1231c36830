//! Hands out an input as numbered blocks, to one thread or to many.

use std::sync::{Arc, Mutex, MutexGuard};

use super::block::Block;
use super::buffer::Buffer;
use super::pipe::Recall;
use super::stream::Stream;
use super::stretches::Stretches;
use crate::threads::lock;

pub struct Blocks {
    stream: Mutex<Stream>,
    /// What takes over from the stream once a plain file is shared.
    stretches: Option<Stretches>,
    recall: Option<Arc<Recall>>,
}

impl Blocks {
    pub(super) fn new(stream: Stream, recall: Option<Arc<Recall>>) -> Self {
        Blocks { stream: Mutex::new(stream), stretches: None, recall }
    }

    pub(super) fn stream(&mut self) -> MutexGuard<'_, Stream> {
        lock(&self.stream)
    }

    pub fn next<'b>(&self, buffer: &'b mut Buffer) -> Option<Block<'b>> {
        if let Some(stretches) = &self.stretches {
            return stretches.next(buffer);
        }
        let cut = lock(&self.stream).read(buffer)?;
        Some(cut.into_block(buffer))
    }

    /// Whether enough is left to repay starting threads.
    pub fn is_worth_sharing(&self) -> bool {
        lock(&self.stream).is_worth_sharing()
    }

    /// Makes ready for many threads to take the blocks that are left.
    pub fn share(&mut self) {
        let stretches = lock(&self.stream).as_stretches();
        self.stretches = stretches;
        lock(&self.stream).run_ahead();
        self.recall.iter().for_each(|recall| recall.allow());
    }

    /// No more is wanted of a shared input, so a thread that is waiting on a pipe can stop.
    pub fn abandon(&self) {
        self.recall.iter().for_each(|recall| recall.call());
    }
}
