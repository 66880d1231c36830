//! A subject that has no match, as `--why` shows it.

use crate::advice::Mender;
use crate::compile::NodeId;
use crate::inspect::View;
use crate::inspect::columns::{paint, window};
use crate::output::Label;
use crate::query::Reason;
use crate::text::{Newline, quoted, visible, width};

const COLUMNS: usize = 110;

pub struct Miss {
    /// The start position that got furthest, and where it failed.
    pub start: usize,
    pub cursor: usize,
    /// The first node that failed there, unless it was a test that failed.
    pub node: Option<NodeId>,
    /// How far through the pattern that was.
    pub rank: u32,
    pub sentences: Vec<String>,
    /// The sentences without this subject's values, which are the same for all that went wrong alike.
    pub cause: Vec<String>,
}

/// A match that fails a test has got further than any that fails in the pattern.
impl From<Reason> for Miss {
    fn from(Reason { range, cause, values }: Reason) -> Self {
        let (sentences, cause) = ([cause.clone()].into_iter().chain(values).collect(), vec![cause]);
        Miss { start: range.start, cursor: range.start, node: None, rank: u32::MAX, sentences, cause }
    }
}

impl Miss {
    /// `file:line:column`, and the lines that go under it.
    pub fn describe(&self, subject: &[u8], label: &Label, view: &View, mender: &Mender) -> (String, String) {
        let (styles, unit, cursor) = (view.styles, view.program.unit, self.cursor);
        // Under `--multiline` the subject has many lines, and only one of them is shown.
        let line = Newline::Lf.line_around(subject, 0, cursor);
        let number = label.line + Newline::Lf.count(subject, 0..line.start);
        let column = unit.count(&subject[line.start..cursor]) + 1;
        let (before, after) = window(&subject[line.start..line.end], cursor - line.start, COLUMNS, unit);
        let matched = window(&subject[self.start.clamp(line.start, cursor)..cursor], 0, COLUMNS, unit).1;
        let underline = width(&matched).min(width(&before));

        let mut text = format!("{}\n", format!("    {before}{after}").trim_end());
        let mut mark =
            format!("{}{}", " ".repeat(width(&before) - underline), paint(styles.good, &"~".repeat(underline)));
        for (index, sentence) in self.sentences.iter().enumerate() {
            let sentence = format!("{} {sentence}", if index == 0 { '^' } else { ' ' });
            text += &format!("    {mark}{}\n", paint(styles.failure, &sentence));
            mark = " ".repeat(width(&before));
        }
        if let Some((mended, matched)) = mender.find_for(subject) {
            let (reason, changes) = (visible(mended.reason().as_bytes()), visible(mended.changes().as_bytes()));
            text += &format!("    {} {reason}\n", paint(styles.cursor, "help:"));
            text += &format!("          with {changes}, it matches {}\n", quoted(matched));
        }
        (format!("{}:{number}:{column}", visible(label.path)), text)
    }
}
