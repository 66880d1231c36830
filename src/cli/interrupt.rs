//! Handles Ctrl-C for a search that has something to print before it ends.

use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;

static HAS_COME: AtomicBool = AtomicBool::new(false);

/// Runs `answer` at the first Ctrl-C. A second one ends the process at once, even if the answer is stuck printing.
///
/// Nothing changes if the signal is being ignored, as it is in a script's background job.
pub fn on_first(answer: impl FnOnce() + Send + 'static) {
    let mut answer = Some(answer);
    // The crate runs one handler at a time, so the answer needs a thread of its own.
    let handler = move || {
        HAS_COME.store(true, Ordering::Relaxed);
        if answer.take().and_then(|answer| std::thread::Builder::new().spawn(answer).ok()).is_none() {
            die();
        }
    };
    // If the handler cannot be set, Ctrl-C just ends the process as usual.
    let _ = ctrlc::try_set_handler(handler);
}

pub fn has_come() -> bool {
    HAS_COME.load(Ordering::Relaxed)
}

/// Ends the process by the signal itself. A shell takes a mere exit status to mean that the program has dealt with
/// Ctrl-C, and goes on with its loop.
pub fn die() -> ! {
    let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
    std::process::exit(128 + SIGINT)
}
