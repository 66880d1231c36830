//! A reader that runs on a thread of its own, a little ahead of whoever wants its text.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use super::Reader;
use super::block::Block;

/// How many buffers go round between the two threads.
const BUFFERS: usize = 4;

/// A buffer with the part of it that has not been taken, and what came after that if the text has ended.
#[derive(Default)]
struct Load {
    buffer: Vec<u8>,
    unread: Range<usize>,
    ending: Option<io::Result<()>>,
}

struct ReadAhead {
    current: Load,
    full: Receiver<Load>,
    /// To drop this ends the thread.
    empty: Option<Sender<Vec<u8>>>,
    thread: Option<JoinHandle<()>>,
}

/// The reader must never wait on another process. It is given back as it is if there is no thread to be had.
pub fn read_ahead(reader: Reader) -> Reader {
    let ((give, given), (empty, emptied), (filled, full)) = (channel::<Reader>(), channel(), channel());
    let work = move || {
        let Ok(mut reader) = given.recv() else { return };
        for buffer in emptied {
            let load = fill(&mut reader, buffer);
            if load.ending.is_some() | filled.send(load).is_err() {
                break;
            }
        }
    };
    let Ok(thread) = std::thread::Builder::new().spawn(work) else { return reader };
    // The thread is waiting for these, so none can be refused.
    let _ = give.send(reader);
    (1..BUFFERS).for_each(|_| _ = empty.send(Vec::new()));
    Box::new(ReadAhead { current: Load::default(), full, empty: Some(empty), thread: Some(thread) })
}

fn fill(reader: &mut Reader, mut buffer: Vec<u8>) -> Load {
    buffer.resize(Block::LENGTH, 0);
    let (mut length, mut ending) = (0, None);
    while length < buffer.len() && ending.is_none() {
        match reader.read(&mut buffer[length..]) {
            Ok(0) => ending = Some(Ok(())),
            Ok(count) => length += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => ending = Some(Err(error)),
        }
    }
    Load { buffer, unread: 0..length, ending }
}

impl Read for ReadAhead {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.current.unread.is_empty() {
            if let Some(ending) = &mut self.current.ending {
                return std::mem::replace(ending, Ok(())).map(|()| 0);
            }
            let used = std::mem::replace(&mut self.current, self.full.recv().map_err(io::Error::other)?);
            // The thread is gone once it has read to the end.
            let _ = self.empty.as_ref().map(|empty| empty.send(used.buffer));
        }
        let count = (&self.current.buffer[self.current.unread.clone()]).read(out)?;
        self.current.unread.start += count;
        Ok(count)
    }
}

impl Drop for ReadAhead {
    /// The file is closed by the time this returns, since descriptors may be scarce.
    fn drop(&mut self) {
        self.empty = None;
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
