//! What shows a person at a terminal that a long search is alive. The usual thing is a line on standard error.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A shorter search shows nothing.
const DELAY: Duration = Duration::from_secs(1);
const DRAWINGS_A_SECOND: u8 = 5;

pub trait Progress: Send + Sync {
    /// So many more bytes are being searched.
    fn advance(&self, bytes: usize);

    /// Takes what it shows away while something else is written.
    fn suspend(&self, write: &dyn Fn());

    /// Takes it away for good.
    fn finish(&self);
}

pub struct Spinner(ProgressBar);

impl Spinner {
    pub fn start() -> Self {
        let style = ProgressStyle::with_template(
            "{spinner} searched {binary_bytes} in {elapsed}; Ctrl-C gives the figures so far",
        );
        let bar = ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        let shown = bar.clone();
        // Without a thread there is no progress to see, and the search is none the worse.
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(DELAY);
            let terminal = Box::new(console::Term::buffered_stderr());
            shown.set_draw_target(ProgressDrawTarget::term_like_with_hz(terminal, DRAWINGS_A_SECOND));
            while !shown.is_finished() {
                shown.tick();
                std::thread::sleep(Duration::from_secs(1) / DRAWINGS_A_SECOND.into());
            }
        });
        Spinner(bar)
    }
}

impl Progress for Spinner {
    fn advance(&self, bytes: usize) {
        self.0.inc(bytes as u64);
    }

    fn suspend(&self, write: &dyn Fn()) {
        self.0.suspend(write);
    }

    fn finish(&self) {
        self.0.finish_and_clear();
    }
}
