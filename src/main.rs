//! The `snobgrep` command.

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
