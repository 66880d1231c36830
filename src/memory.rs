//! What happens when the system refuses memory, as it does under `ulimit -v`.

use std::cell::Cell;
use std::io::Write;

thread_local! {
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// Runs a `try_reserve` whose caller handles a refusal itself, so that the allocator does not end the process.
pub fn fallibly<T>(reserve: impl FnOnce() -> T) -> T {
    let outer = MAY_FAIL.replace(true);
    let outcome = reserve();
    MAY_FAIL.set(outer);
    outcome
}

/// Ends the process with an error, where Rust would abort it. It allocates nothing.
/// It returns only if the request was made by code that handles a refusal itself.
#[cold]
pub fn out_of_memory() {
    const MESSAGE: &str = "snobgrep: out of memory: the system gives no more (ulimit -v and -d set its limits); \
        a summary, --sort and --related grow with the input, and so does one very long subject\n";
    if !MAY_FAIL.get() {
        // Standard error stays locked, so that a second thread that runs out of memory does not repeat the message.
        let mut stderr = std::io::stderr().lock();
        let _ = stderr.write_all(MESSAGE.as_bytes());
        signal_hook::low_level::exit(2);
    }
}
