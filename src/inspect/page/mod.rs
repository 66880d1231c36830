//! `--trace=html`: one page that holds the events of `--trace=json`, and a script that plays them.
//!
//! All that comes of the pattern and the input is in two blocks of JSON, which the script shows only as text.

mod diagram;

use std::sync::Mutex;

use serde_json::json;

use super::View;
use super::allowance::{Allowance, Exceeded};
use super::linking::TooLarge;
use super::trace_json::JsonTracer;
use super::why::{Miss, Why};
use crate::engine::Engine;
use crate::output::Label;
use crate::scanner::Halt;
use crate::text::visible;
use crate::threads::lock;

/// A page with this many has about 25 MB, and takes a second or two to open.
const MOST_STEPS: u64 = 200_000;
const MOST_SUBJECTS: usize = 1000;
const MOST_BYTES: usize = 64 << 20;
/// About what a subject takes in the page for each of its bytes, if it has to be listed character by character.
const BYTES_FOR_A_CHARACTER: usize = 8;

const FRAME: &str = include_str!("page.html");
const STYLE: &str = concat!(include_str!("page.css"), include_str!("panels.css"), include_str!("diagram.css"));
const SCRIPT: &str = concat!(
    include_str!("replay.js"),
    include_str!("diagram.js"),
    include_str!("panels.js"),
    include_str!("player.js")
);

#[derive(Debug)]
pub struct Page {
    diagram: serde_json::Value,
    why: Why,
    recording: Mutex<Recording>,
}

#[derive(Debug)]
struct Recording {
    events: String,
    subjects: usize,
    allowance: Allowance,
}

impl Page {
    pub fn new(engine: &Engine, why: Why) -> Result<Self, TooLarge> {
        let allowance = Allowance { steps: MOST_STEPS, bytes: MOST_BYTES, exceeded: None };
        Ok(Page {
            diagram: diagram::of(engine)?,
            why,
            recording: Mutex::new(Recording { events: String::new(), subjects: 0, allowance }),
        })
    }

    /// The subjects must come in order. `miss` gives where this one went wrong, if it did.
    pub(super) fn record(
        &self,
        view: &View,
        subject: &[u8],
        label: &Label,
        miss: impl FnOnce(&Why) -> Option<Miss>,
    ) -> Result<(), Halt> {
        let Recording { events, subjects, allowance } = &mut *lock(&self.recording);
        *subjects += 1;
        if *subjects > MOST_SUBJECTS || !allowance.take_bytes(BYTES_FOR_A_CHARACTER * subject.len()) {
            return Ok(());
        }
        let mut write = |event: &str| events.push_str(event);
        let outcome = view.follow(subject, JsonTracer::new(view, subject, label, &mut write).abridged(allowance));
        // JSON has no way to keep a byte that is not UTF-8, and the cursors count those too.
        if !subject.iter().all(|byte| matches!(byte, b' '..=b'~')) {
            let shown: Vec<_> = view.program.unit.chars(subject).map(|(_, bytes)| visible(&subject[bytes])).collect();
            *events += &format!("{}\n", json!({ "event": "characters", "shown": shown }));
        }
        if let Some(miss) = miss(&self.why) {
            let [start, cursor] = [miss.start, miss.cursor].map(|at| view.program.unit.count(&subject[..at]));
            let (text, needle) = (self.why.describe(&miss, view, subject, label).1, miss.node.map(|node| node.0));
            *events += &format!(
                "{}\n",
                json!({ "event": "why", "text": text, "start": start, "cursor": cursor, "needle": needle })
            );
        }
        // What stops the scanner past the end of the page is of no account.
        let outcome = if allowance.exceeded.is_some() { Ok(()) } else { outcome };
        outcome.inspect_err(|halt| *events += &format!("{}\n", json!({ "event": "halt", "message": halt.to_string() })))
    }

    pub(super) fn html(&self) -> String {
        let recording = lock(&self.recording);
        let limit = match recording.allowance.exceeded {
            Some(Exceeded::Steps) => Some(format!("{MOST_STEPS} steps")),
            Some(Exceeded::Bytes) => Some(format!("{} MiB", MOST_BYTES >> 20)),
            None => (recording.subjects > MOST_SUBJECTS).then(|| format!("{MOST_SUBJECTS} subjects")),
        };
        let notice = limit.map(|limit| {
            format!("The trace stops at its limit of {limit}. To see the rest, trace fewer lines or shorter ones.")
        });
        let fillings = [
            ("<!--notice-->", notice.unwrap_or_default()),
            ("/*script*/", SCRIPT.to_owned()),
            ("/*style*/", STYLE.to_owned()),
            ("<!--diagram-->", embedded(&self.diagram.to_string())),
            ("<!--events-->", embedded(&recording.events)),
        ];
        fillings.iter().fold(FRAME.to_owned(), |page, (mark, filling)| page.replacen(mark, filling, 1))
    }
}

/// JSON with no `<`, which could end its element or be taken for a mark in the frame.
fn embedded(json: &str) -> String {
    json.replace('<', r"\u003c")
}
