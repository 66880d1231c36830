//! Items that are slow to find, such as the files of a walk, handed to several threads in order.

use std::collections::VecDeque;
use std::sync::Mutex;

use super::relay::lock_eagerly;

/// A thread that sees fewer ready than it has been worth finding goes to find as many more, while the others go on
/// with those. That number grows with the items taken, up to this, so the first of them wait for no others.
const MOST_AHEAD: usize = 128;

pub struct Queue<I: Iterator> {
    source: Mutex<I>,
    ready: Mutex<Ready<I::Item>>,
}

struct Ready<T> {
    items: VecDeque<T>,
    taken: usize,
}

impl<I: Iterator> Queue<I> {
    /// Once the source has ended it must stay so.
    pub fn new(source: I) -> Self {
        Queue { source: Mutex::new(source), ready: Mutex::new(Ready { items: VecDeque::new(), taken: 0 }) }
    }

    pub fn next(&self) -> Option<I::Item> {
        let ready = lock_eagerly(&self.ready);
        let (wanted, count) = (ready.taken.min(MOST_AHEAD), ready.items.len());
        drop(ready);
        if count < wanted
            && let Ok(mut source) = self.source.try_lock()
        {
            source.by_ref().take(wanted).for_each(|item| lock_eagerly(&self.ready).items.push_back(item));
        }
        self.take_ready().or_else(|| {
            let mut source = lock_eagerly(&self.source);
            self.take_ready().or_else(|| source.next())
        })
    }

    fn take_ready(&self) -> Option<I::Item> {
        let mut ready = lock_eagerly(&self.ready);
        ready.taken += 1;
        ready.items.pop_front()
    }
}
