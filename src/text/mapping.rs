//! A file mapped into memory, which is two to three times as fast to search as one that is read.
//!
//! Touching a mapped page that its file no longer has raises SIGBUS. A handler then puts zeros in
//! place of the rest of the mapping and sets a flag, so that a shrinking file cannot kill the
//! process. Callers must look at the flag before they trust what they have seen.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// A multiple of every page size.
const GRAIN: usize = 1 << 16;

/// Where the handler can find a mapping.
struct Slot {
    is_taken: AtomicBool,
    start: AtomicUsize,
    /// 0 whenever there is no mapping.
    length: AtomicUsize,
    has_faulted: AtomicBool,
}

/// Files beyond this many at once are read instead.
static SLOTS: [Slot; 8] = [const {
    Slot {
        is_taken: AtomicBool::new(false),
        start: AtomicUsize::new(0),
        length: AtomicUsize::new(0),
        has_faulted: AtomicBool::new(false),
    }
}; 8];

pub struct Mapping {
    slot: &'static Slot,
    start: usize,
    length: usize,
}

impl Mapping {
    /// `None` if the file cannot be mapped, or should not be.
    pub fn new(file: &File, length: usize) -> Option<Mapping> {
        static IS_READY: OnceLock<bool> = OnceLock::new();
        if !*IS_READY.get_or_init(|| has_endless_address_space() && install_handler()) {
            return None;
        }
        let slot = SLOTS.iter().find(|slot| !slot.is_taken.swap(true, SeqCst))?;
        // SAFETY: the system picks an address that nothing else uses.
        let start = unsafe { libc::mmap(null_mut(), length, libc::PROT_READ, libc::MAP_SHARED, file.as_raw_fd(), 0) };
        if start == libc::MAP_FAILED {
            slot.is_taken.store(false, SeqCst);
            return None;
        }
        let start = start.expose_provenance();
        slot.has_faulted.store(false, SeqCst);
        slot.start.store(start, SeqCst);
        slot.length.store(length, SeqCst);
        Some(Mapping { slot, start, length })
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: these bytes stay mapped and readable until `self` is dropped, thanks to the handler.
        // Another process can change them, as with any mapped file. No `unsafe` code in this crate
        // depends on the bytes that it reads, so that can spoil a result and nothing more.
        unsafe { std::slice::from_raw_parts(std::ptr::with_exposed_provenance(self.start), self.length) }
    }

    /// Whether some of the bytes are zeros that stand in for what could not be read.
    pub fn has_faulted(&self) -> bool {
        self.slot.has_faulted.load(SeqCst)
    }

    /// Stops counting a part as this process's memory. It can still be read.
    pub fn release(&self, part: Range<usize>) {
        let (start, end) = (part.start / GRAIN * GRAIN, part.end.min(self.length) / GRAIN * GRAIN);
        if start < end {
            // SAFETY: the range is in the mapping, and nothing was ever written to it.
            unsafe { libc::madvise((self.start + start) as *mut c_void, end - start, libc::MADV_DONTNEED) };
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        self.slot.length.store(0, SeqCst);
        // SAFETY: this is the whole mapping, and every slice of it borrowed from `self`.
        unsafe { libc::munmap(self.start as *mut c_void, self.length) };
        self.slot.is_taken.store(false, SeqCst);
    }
}

/// Under a cap on address space, a large mapping would take what the search needs.
fn has_endless_address_space() -> bool {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: `limit` is there to be written.
    let is_known = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) } == 0;
    is_known && limit.rlim_cur == libc::RLIM_INFINITY && usize::BITS >= 64
}

fn install_handler() -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and the handler has the signature that SA_SIGINFO asks for.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_bus_error as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(libc::SIGBUS, &action, null_mut()) == 0
    }
}

/// Uses only atomics and plain system calls, as a signal handler must.
extern "C" fn on_bus_error(_: c_int, information: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the system passes valid information, which for SIGBUS has an address.
    let address = unsafe { (*information).si_addr() }.addr();
    for slot in &SLOTS {
        let (length, start) = (slot.length.load(SeqCst), slot.start.load(SeqCst));
        if (start..start + length).contains(&address) {
            slot.has_faulted.store(true, SeqCst);
            let (kept, flags) =
                ((address - start) / GRAIN * GRAIN, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED);
            // SAFETY: this replaces only pages of a mapping that the faulting thread is borrowing.
            if unsafe { libc::mmap((start + kept) as *mut c_void, length - kept, libc::PROT_READ, flags, -1, 0) }
                != libc::MAP_FAILED
            {
                return;
            }
        }
    }
    // Not ours: the fault comes again and has its usual effect.
    // SAFETY: restoring the default action is always sound.
    unsafe { libc::signal(libc::SIGBUS, libc::SIG_DFL) };
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    #[test]
    fn what_a_file_has_lost_reads_as_zeros_and_is_reported() {
        let (mut file, text) = (tempfile::tempfile().unwrap(), b"text".repeat(100_000));
        file.write_all(&text).unwrap();
        let Some(mapping) = super::Mapping::new(&file, text.len()) else {
            return assert!(!super::has_endless_address_space());
        };
        mapping.release(0..text.len());
        assert!(mapping.bytes() == text && !mapping.has_faulted());
        file.set_len(4).unwrap();
        assert_eq!(std::hint::black_box(mapping.bytes())[300_000], 0);
        assert!(mapping.bytes().starts_with(b"text") && mapping.has_faulted());
    }
}
