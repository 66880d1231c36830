//! The lines that suggestions are made from.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use crate::input::{Excerpts, Failure, Input, Reading, Visit, Walk, cause};
use crate::text::visible;

const MOST_BYTES: usize = 1 << 20;
const MOST_LINES: usize = 2500;
/// Each must have room for some lines.
const MOST_FILES: usize = 32;
/// A member of an archive gets this fraction of the bytes that a file does.
const MEMBERS_PER_SHARE: usize = 8;

#[derive(Debug, Default)]
pub struct SampleLines {
    pub lines: Vec<Vec<u8>>,
    /// The first lines of the first file, with none left out, in which to look for a table's header.
    pub opening: Vec<u8>,
    /// Whether the input has more.
    pub is_partial: bool,
    /// Whether some file is not UTF-8, and has no byte-order mark to say what it is.
    pub has_unknown_encoding: bool,
    /// Each with its message.
    pub setbacks: Vec<(Setback, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setback {
    Unreadable,
    /// It was read, and has no lines of text to give.
    Unfit,
    Doubt,
}

impl SampleLines {
    /// `label` is the name of standard input.
    pub fn take(walk: &Walk, reading: Reading, label: &[u8]) -> SampleLines {
        let mut sample = SampleLines::default();
        let mut items: Vec<_> = walk.iter().take(MOST_FILES + 1).collect();
        sample.is_partial = items.len() > MOST_FILES;
        items.truncate(MOST_FILES);
        for item in &items {
            let (share, mut members) = (MOST_BYTES / items.len(), 0);
            let reading = Reading { longest: share, ..reading };
            let outcome = walk.each_text(item, (reading, label), |name, met| {
                match met {
                    Visit::Text { .. } if members == MOST_FILES => return Err(()),
                    Visit::Text { input, blocks, buffer, is_named } => {
                        // How many members an archive has is not known ahead.
                        let most = if input.is_member() { share / MEMBERS_PER_SHARE } else { share };
                        match input.excerpts(blocks, Reading { longest: most, ..reading }, buffer) {
                            Ok(excerpts) => sample.add(input, name, excerpts, reading, is_named),
                            Err(error) => sample.note(name, Setback::Unreadable, &cause(&error)),
                        }
                        members += 1;
                    }
                    Visit::Unreadable(cause) => sample.note(name, Setback::Unreadable, cause),
                    Visit::Warning(warning) => sample.note(name, Setback::Doubt, &format!("warning: {warning}")),
                }
                Ok(())
            });
            sample.is_partial |= outcome.is_err();
        }
        sample.thin();
        sample
    }

    fn note(&mut self, name: &[u8], setback: Setback, message: &str) {
        self.setbacks.push((setback, format!("{}: {message}", visible(name))));
    }

    fn add(&mut self, input: &Input, name: &[u8], excerpts: Excerpts, reading: Reading, is_named: bool) {
        let is_binary = reading.heeds_nuls() && excerpts.has_nul;
        input.doubt.iter().for_each(|doubt| self.note(name, Setback::Doubt, &format!("warning: {doubt}")));
        if self.opening.is_empty() && !is_binary {
            self.opening = excerpts.opening().to_vec();
        }
        match excerpts.failure {
            _ if is_binary => {
                if is_named {
                    self.note(name, Setback::Unfit, "this is a binary file; -a takes it as text");
                }
                return;
            }
            Some(Failure::Io(error)) => self.note(name, Setback::Unreadable, &cause(&error)),
            Some(Failure::TooLong) if excerpts.text.is_empty() => {
                self.note(name, Setback::Unfit, "its lines are too long to suggest patterns for")
            }
            Some(Failure::TooLong | Failure::OpenQuote { .. } | Failure::Junk(_)) | None => {}
        }
        self.is_partial |= !excerpts.is_whole;
        self.has_unknown_encoding |= !input.storage.has_mark && str::from_utf8(&excerpts.text).is_err();
        let lines = reading.division.newline.lines(&excerpts.text, 0);
        self.lines.extend(lines.map(|line| excerpts.text[line.start..line.end].to_vec()));
    }

    /// Keeps one line from each of as many equal stretches as there is room for. The first line stays, since it may be a header.
    fn thin(&mut self) {
        let count = self.lines.len();
        if count > MOST_LINES {
            // At even steps, a log that goes round in as many lines would show only one of them.
            let pick = |stretch: usize| {
                let (start, end) = (stretch * count / MOST_LINES, (stretch + 1) * count / MOST_LINES);
                let anywhere = start + FixedState::default().hash_one(stretch) as usize % (end - start);
                if stretch == 0 { 0 } else { anywhere }
            };
            self.lines = (0..MOST_LINES).map(|stretch| std::mem::take(&mut self.lines[pick(stretch)])).collect();
            self.is_partial = true;
        }
    }
}
