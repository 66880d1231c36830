//! A line on a terminal's standard error that shows a long search to be alive.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A shorter search shows nothing.
const DELAY: Duration = Duration::from_secs(1);
const DRAWINGS_A_SECOND: u8 = 5;

#[derive(Clone)]
pub struct Progress(ProgressBar);

impl Progress {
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
        Progress(bar)
    }

    pub fn advance(&self, bytes: usize) {
        self.0.inc(bytes as u64);
    }

    /// Takes the line away while something else is written.
    pub fn suspend(&self, write: impl FnOnce()) {
        self.0.suspend(write);
    }

    pub fn finish(&self) {
        self.0.finish_and_clear();
    }
}
