//! From a text and edits of it to the hunks of a unified diff.
//!
//! The edits say where the texts differ, so no search for that is needed, and the time is linear.
//! As for `patch`, only LF ends a line.

use std::ops::Range;

use bstr::ByteSlice;

use crate::text::Newline;

/// How many unchanged lines go on each side of a change.
const CONTEXT: usize = 3;

/// Whole lines, and the whole lines that take their place.
pub struct Change {
    old: Range<usize>,
    new: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HunkLine<'a> {
    /// The first line and the number of lines, before and after.
    Header([(usize, usize); 2]),
    Kept(&'a [u8]),
    Removed(&'a [u8]),
    Added(&'a [u8]),
}

/// The edits are in order. Those in neighbouring lines make one change.
pub fn changes<'e>(text: &[u8], edits: impl Iterator<Item = (Range<usize>, &'e [u8])>) -> Vec<Change> {
    let mut edits = edits.filter(|(place, new)| text[place.clone()] != **new).peekable();
    let (mut changes, mut end) = (Vec::new(), 0);
    while let Some((first, _)) = edits.peek() {
        let start = Newline::Lf.line_around(text, end, first.start).start;
        let (mut new, mut at) = (Vec::new(), start);
        end = start;
        while let Some((place, replacement)) =
            edits.next_if(|(next, _)| !text[end..next.start.max(end)].contains(&b'\n'))
        {
            new.extend_from_slice(&text[at..place.start]);
            new.extend_from_slice(replacement);
            at = place.end;
            // An edit that takes a line end away joins the next line to this one.
            let is_whole = [&text[..at], &new[..]].iter().all(|side| side.last().is_none_or(|&last| last == b'\n'));
            if at >= end {
                end = if is_whole { at } else { Newline::Lf.line_from(text, at).next };
            }
        }
        new.extend_from_slice(&text[at..end]);
        changes.extend(Change { old: start..end, new }.trimmed(text));
    }
    changes
}

impl Change {
    /// Without the lines at each end that stay as they were. `None` if all do.
    fn trimmed(self, text: &[u8]) -> Option<Change> {
        fn alike<'l>(pairs: impl Iterator<Item = (&'l [u8], &'l [u8])>) -> usize {
            pairs.take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
        }
        let Change { mut old, mut new } = self;
        let leading = alike(lines(&text[old.clone()]).zip(lines(&new)));
        old.start += leading;
        new.drain(..leading);
        let trailing = alike(lines(&text[old.clone()]).rev().zip(lines(&new).rev()));
        old.end -= trailing;
        new.truncate(new.len() - trailing);
        (!old.is_empty() || !new.is_empty()).then_some(Change { old, new })
    }
}

/// Gives `take` each line of each hunk.
pub fn each_line<'a>(text: &'a [u8], changes: &'a [Change], mut take: impl FnMut(HunkLine<'a>)) {
    let is_near =
        |left: &Change, right: &Change| lines(&text[left.old.end..right.old.start]).nth(2 * CONTEXT).is_none();
    let (mut done, mut old_line, mut new_line) = (0, 0, 0);
    for hunk in changes.chunk_by(is_near) {
        let (first, last) = (hunk[0].old.start, hunk[hunk.len() - 1].old.end);
        let start = first - lines(&text[..first]).rev().take(CONTEXT).map(<[u8]>::len).sum::<usize>();
        let end = last + lines(&text[last..]).take(CONTEXT).map(<[u8]>::len).sum::<usize>();
        let count = |text: &[u8]| lines(text).count();
        let (passed, old_count) = (count(&text[done..start]), count(&text[start..end]));
        let removed: usize = hunk.iter().map(|change| count(&text[change.old.clone()])).sum();
        let new_count = old_count - removed + hunk.iter().map(|change| count(&change.new)).sum::<usize>();
        // A side with no lines is numbered by the line before it.
        let side = |before: usize, count: usize| (before + passed + usize::from(count > 0), count);
        take(HunkLine::Header([side(old_line, old_count), side(new_line, new_count)]));
        let mut at = start;
        for Change { old, new } in hunk {
            lines(&text[at..old.start]).map(HunkLine::Kept).for_each(&mut take);
            lines(&text[old.clone()]).map(HunkLine::Removed).for_each(&mut take);
            lines(new).map(HunkLine::Added).for_each(&mut take);
            at = old.end;
        }
        lines(&text[at..end]).map(HunkLine::Kept).for_each(&mut take);
        (done, old_line, new_line) = (end, old_line + passed + old_count, new_line + passed + new_count);
    }
}

fn lines(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.lines_with_terminator()
}
