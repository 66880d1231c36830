//! How many threads the process's limits leave room for. What works on one thread must not fail on more.

use std::os::fd::AsFd;

use nix::sys::resource::{Resource, getrlimit};

/// What a thread may come to need at its worst: the largest decoder's window, the scanner's stacks and
/// a few copies of the longest subject. Most need a thousandth of it, but which will is not known ahead.
const BYTES_FOR_A_THREAD: u64 = 4 << 30;
/// A thread has one file open. The walk, which one of them does at a time, can have this many more.
const SPARE_DESCRIPTORS: usize = 3;

/// The limits on memory. The one on the address space has another name on FreeBSD, and nix lacks it for NetBSD and OpenBSD.
const MEMORY_LIMITS: &[Resource] = &[
    Resource::RLIMIT_DATA,
    #[cfg(not(any(target_os = "freebsd", target_os = "netbsd", target_os = "openbsd")))]
    Resource::RLIMIT_AS,
    #[cfg(target_os = "freebsd")]
    Resource::RLIMIT_VMEM,
];

/// At least one, and at most `wanted`.
pub fn affordable(wanted: usize) -> usize {
    if wanted == 1 {
        return 1;
    }
    let limit =
        |resource| getrlimit(resource).ok().and_then(|(soft, _)| usize::try_from(soft).ok()).unwrap_or(usize::MAX);
    let memory = MEMORY_LIMITS.iter().copied().map(limit).min().unwrap_or(usize::MAX);
    let wanted = if memory == usize::MAX { wanted } else { wanted.min((memory as u64 / BYTES_FOR_A_THREAD) as usize) };
    free_descriptors(wanted + SPARE_DESCRIPTORS).saturating_sub(SPARE_DESCRIPTORS).max(1)
}

/// How many more can be opened, up to `most`. The limit alone does not tell, since any number may have been inherited.
fn free_descriptors(most: usize) -> usize {
    let copies: Vec<_> =
        std::iter::from_fn(|| std::io::stderr().as_fd().try_clone_to_owned().ok()).take(most).collect();
    copies.len()
}
