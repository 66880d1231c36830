//! Temporary files. They have no name, so nobody else can open them, and they are gone however the process ends.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use nix::sys::signal::{SigSet, Signal};

use super::cause;
use super::stretches::FromOffset;
use crate::text::visible;

const BUFFER: usize = 256 << 10;

/// A temporary file that is being written. It is made in the folder that `TMPDIR` names, or else in `/tmp`.
#[derive(Debug)]
pub struct TemporaryFile {
    writer: BufWriter<Arc<File>>,
    length: u64,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot keep a temporary file in {}: {}; TMPDIR names another folder", folder(), cause(.0))]
pub struct TemporaryFileError(io::Error);

impl From<io::Error> for TemporaryFileError {
    fn from(error: io::Error) -> Self {
        TemporaryFileError(error)
    }
}

fn folder() -> String {
    visible(std::env::temp_dir().as_os_str().as_bytes())
}

impl TemporaryFile {
    pub fn new() -> Result<Self, TemporaryFileError> {
        Ok(TemporaryFile { writer: BufWriter::with_capacity(BUFFER, Arc::new(tempfile::tempfile()?)), length: 0 })
    }

    /// How many bytes have been appended.
    pub fn length(&self) -> u64 {
        self.length
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<(), TemporaryFileError> {
        if self.writer.buffer().len() + bytes.len() >= BUFFER {
            survive_size_limit();
        }
        self.length += bytes.len() as u64;
        Ok(self.writer.write_all(bytes)?)
    }

    /// Flushes what has been appended, and returns the file for reading.
    pub fn finish(mut self) -> Result<Arc<File>, TemporaryFileError> {
        survive_size_limit();
        self.writer.flush()?;
        Ok(self.writer.into_parts().0)
    }
}

/// A reader of a part of a file, which does not disturb any other reader of it.
pub fn read_part(file: &Arc<File>, part: std::ops::Range<u64>) -> impl Read + use<> {
    FromOffset(file.clone(), part.start).take(part.end - part.start)
}

/// Blocks `SIGXFSZ`, so that a write past `ulimit -f` on this thread returns an error and does not kill the process.
fn survive_size_limit() {
    let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
}
