//! Reading a pipe, a terminal or a device: an input that can keep a thread waiting for any length of time.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, poll};

/// How often a waiting thread looks at whether it has been called back.
const RECALL_MILLISECONDS: u8 = 20;
/// A pipe is fast once it has given this many bytes within this long.
const FAST_BYTES: usize = 2 << 20;
const FAST_TIME: Duration = Duration::from_millis(200);

/// Lets one thread end another's wait.
#[derive(Default)]
pub struct Recall {
    is_allowed: AtomicBool,
    is_called: AtomicBool,
}

impl Recall {
    /// Until this, a read simply waits, which saves a system call.
    pub fn allow(&self) {
        self.is_allowed.store(true, Ordering::Relaxed);
    }

    pub fn call(&self) {
        self.is_called.store(true, Ordering::Relaxed);
    }
}

pub fn is_ready_by(file: &File, deadline: Instant) -> bool {
    let left = u16::try_from(deadline.saturating_duration_since(Instant::now()).as_millis()).unwrap_or(u16::MAX);
    poll(&mut [PollFd::new(file.as_fd(), PollFlags::POLLIN)], left) != Ok(0)
}

pub struct Pipe {
    file: Arc<File>,
    recall: Arc<Recall>,
    /// How many bytes have come since when. `None` once it has proved fast.
    pace: Option<(usize, Instant)>,
}

impl Pipe {
    pub fn new(file: Arc<File>, recall: Arc<Recall>) -> Self {
        Pipe { file, recall, pace: Some((0, Instant::now())) }
    }

    /// Waits until a read will not. False if it is called back first.
    fn wait(&self) -> bool {
        while !self.recall.is_called.load(Ordering::Relaxed) {
            // Any error is for the read to report.
            if poll(&mut [PollFd::new(self.file.as_fd(), PollFlags::POLLIN)], RECALL_MILLISECONDS) != Ok(0) {
                return true;
            }
        }
        false
    }

    fn keep_pace(&mut self, count: usize) {
        self.pace = match self.pace {
            Some((_, since)) if since.elapsed() > FAST_TIME => Some((count, Instant::now())),
            Some((bytes, since)) if bytes + count < FAST_BYTES => Some((bytes + count, since)),
            Some(_) => {
                self.enlarge();
                None
            }
            None => None,
        };
    }

    /// A larger pipe means fewer turns between its writer and us. But it counts against a quota for
    /// all of the user's pipes, so it is asked for only when it pays, and it is only a wish.
    fn enlarge(&self) {
        #[cfg(target_os = "linux")]
        let _ = nix::fcntl::fcntl(&*self.file, nix::fcntl::FcntlArg::F_SETPIPE_SZ(1 << 20));
    }
}

impl Read for Pipe {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.recall.is_allowed.load(Ordering::Relaxed) && !self.wait() {
            return Ok(0);
        }
        let count = self.file.read(out)?;
        self.keep_pace(count);
        Ok(count)
    }
}
