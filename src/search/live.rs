//! Redraws a summary's table in place for as long as its input stays open.
//!
//! Between two drawings the cursor rests at the table's top. A resized terminal may wrap the lines below the cursor in
//! any way, so from the bottom we could not know how far to move up.

use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::progress::Progress;
use crate::summary::{Summary, Terminal};
use crate::threads::lock;

/// A shorter search shows only its final table.
const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(200);
/// The groups cannot grow while they are being drawn, so a pause is at least this many times as long as a drawing.
const PAUSE_FOR_EACH_DRAWING: u32 = 10;

const ERASE_REST_OF_LINE: &str = "\x1B[K";
const ERASE_BELOW: &str = "\x1B[J";

pub struct LiveTable(Mutex<Screen>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Screen {
    Blank,
    /// The screen shows the summary as it was after this many changes, drawn for a terminal of this size.
    Drawn(u64, (u16, u16)),
    Finished,
}

impl LiveTable {
    pub fn start(summary: Arc<Summary>, has_colour: bool) -> Arc<Self> {
        let table = Arc::new(LiveTable(Mutex::new(Screen::Blank)));
        let shown = table.clone();
        // If no thread can be started, only the final table is shown.
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(DELAY);
            while *lock(&shown.0) != Screen::Finished {
                let started = Instant::now();
                shown.draw(&summary, has_colour);
                std::thread::sleep(INTERVAL.max(PAUSE_FOR_EACH_DRAWING * started.elapsed()));
            }
        });
        table
    }

    fn draw(&self, summary: &Summary, has_colour: bool) {
        let size @ (rows, columns) = console::Term::stdout().size();
        let new = Screen::Drawn(summary.changes(), size);
        if *lock(&self.0) == new {
            return;
        }
        // The line after the table must be on the screen too.
        let terminal =
            Terminal { columns: columns.into(), rows: Some(usize::from(rows).saturating_sub(1)), has_colour };
        let (text, mut screen) = (summary.table_so_far(terminal), lock(&self.0));
        if *screen != Screen::Finished {
            let lines = text.replace('\n', &format!("{ERASE_REST_OF_LINE}\n"));
            let back_up = if text.is_empty() { String::new() } else { format!("\x1B[{}A", text.lines().count()) };
            // Lines that were drawn for another width may have wrapped, and would wrap again when written over.
            let is_resized = matches!(*screen, Screen::Drawn(_, old) if old != size);
            show(&format!("\r{}{lines}{ERASE_BELOW}{back_up}", if is_resized { ERASE_BELOW } else { "" }));
            *screen = new;
        }
    }

    /// Erases the table, and keeps it from being redrawn while `then` runs.
    fn erase(&self, next: Screen, then: &dyn Fn()) {
        let mut screen = lock(&self.0);
        if let Screen::Drawn(..) = *screen {
            show(&format!("\r{ERASE_BELOW}"));
        }
        *screen = if *screen == Screen::Finished { *screen } else { next };
        then();
    }
}

/// Writes to the terminal. An error is ignored here, since writing the final table will report it.
fn show(text: &str) {
    let mut out = std::io::stdout().lock();
    let _ = out.write_all(text.as_bytes()).and_then(|()| out.flush());
}

impl Progress for LiveTable {
    fn advance(&self, _: usize) {}

    fn suspend(&self, write: &dyn Fn()) {
        self.erase(Screen::Blank, write);
    }

    fn finish(&self) {
        self.erase(Screen::Finished, &|| {});
    }
}
