//! The `snobgrep` command.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs::OpenOptions;
use std::os::fd::AsRawFd;

fn main() -> std::process::ExitCode {
    snobgrep::main()
}

/// Rust's start-up puts `/dev/null` in place of a closed standard input or output, and so hides the
/// mistake. This runs before it, from the list of functions that the loader calls.
#[allow(unsafe_code)]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
#[used]
static BEFORE_MAIN: extern "C" fn() = plug_closed_streams;

/// Opens each closed one the wrong way round, so that to use it fails as it would have.
extern "C" fn plug_closed_streams() {
    for (descriptor, is_written) in [(0, true), (1, false)] {
        // A new file gets the lowest number that is free.
        let plug = OpenOptions::new().read(!is_written).write(is_written).open("/dev/null");
        std::mem::forget(plug.ok().filter(|plug| plug.as_raw_fd() == descriptor));
    }
}

/// The system's allocator, with a clear error and status 2 when that refuses.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: each method passes its arguments to `System`, and returns what that gives.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller has promised what `System` asks.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: as for `alloc`, and the memory has come from `System`.
        checked(unsafe { System.realloc(memory, layout, new_size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as for `realloc`.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[inline]
fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        snobgrep::out_of_memory();
    }
    memory
}
