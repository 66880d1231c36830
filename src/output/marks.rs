//! The parts of a line that are coloured or replaced.

use std::ops::Range;

use super::colour::{Ink, Palette};
use super::sink::{LineRole, Passage};
use super::template::Template;
use crate::matcher::Found;
use crate::record::FieldId;

#[derive(Clone, Debug, Default)]
pub struct Marks {
    /// In order, and never overlapping.
    marks: Vec<Markup>,
    replacements: Vec<u8>,
}

#[derive(Clone, Debug)]
struct Markup {
    place: Range<usize>,
    ink: Ink,
    /// What to print in its stead, as a range of `replacements`.
    replacement: Option<Range<usize>>,
}

impl Marks {
    pub const NONE: &Marks = &Marks { marks: Vec::new(), replacements: Vec::new() };

    #[inline]
    pub fn clear(&mut self) {
        self.marks.clear();
        self.replacements.clear();
    }

    /// Colours a match, and each capture in it; where captures nest, the inner one shows.
    /// `locate` takes a place in the subject to one in the text that will be printed.
    pub fn colour(&mut self, found: &Found, captures: &[FieldId], role: LineRole, locate: impl Fn(usize) -> usize) {
        let ink = if role == LineRole::Selected { Ink::Match } else { Ink::ContextMatch };
        let places = || captures.iter().enumerate().filter_map(|(index, &id)| Some((index, found.record.place(id)?)));
        let mut at = found.range.start;
        while at < found.range.end {
            let edges = places().flat_map(|(_, place)| [place.start, place.end]);
            let end = edges.filter(|&edge| edge > at).fold(found.range.end, usize::min);
            let inner = places().filter(|(_, place)| place.contains(&at)).min_by_key(|(_, place)| place.len());
            self.marks.push(Markup {
                place: locate(at)..locate(end),
                ink: inner.map_or(ink, |(index, _)| Ink::Capture(index)),
                replacement: None,
            });
            at = end;
        }
    }

    /// Replaces a match. What the template copies from the subject comes from the block, where line
    /// ends are as they were in the input. Its own line ends are written as `line_end`.
    pub fn replace(&mut self, found: &Found, line: &Passage, template: &Template, line_end: &[u8]) {
        let place = |part: Range<usize>| found.placement.locate(part.start)..found.placement.locate(part.end);
        let start = self.replacements.len();
        template.render_from(&mut self.replacements, found, line, |part| &line.block[place(part)], line_end);
        let replacement = Some(start..self.replacements.len());
        self.marks.push(Markup { place: place(found.range.clone()), ink: Ink::Match, replacement });
    }

    /// Each part that is replaced, with what takes its place.
    pub fn edits(&self) -> impl Iterator<Item = (Range<usize>, &[u8])> {
        self.marks.iter().filter_map(|mark| Some((mark.place.clone(), &self.replacements[mark.replacement.clone()?])))
    }

    /// The last byte that [`Marks::write`] would append for this part, if all the marks are replacements in it.
    pub fn last_byte(&self, text: &[u8], mut part: Range<usize>) -> Option<u8> {
        for mark in self.marks.iter().rev() {
            match &mark.replacement {
                Some(replacement) if mark.place.end == part.end => match self.replacements[replacement.clone()] {
                    [] => part.end = mark.place.start,
                    [.., last] => return Some(last),
                },
                _ => break,
            }
        }
        text[part].last().copied()
    }

    /// Appends a part of `text`, with the marks that fall in it.
    #[inline]
    pub fn write(&self, out: &mut Vec<u8>, palette: &Palette, text: &[u8], part: Range<usize>) {
        let mut at = part.start;
        let first = self.marks.partition_point(|mark| mark.place.end < part.start);
        for mark in self.marks[first..].iter().take_while(|mark| mark.place.start <= part.end) {
            let place = mark.place.start.max(at)..mark.place.end.min(part.end);
            out.extend_from_slice(&text[at..place.start]);
            match &mark.replacement {
                Some(replacement) => palette.paint(out, mark.ink, &self.replacements[replacement.clone()]),
                None => {
                    // A colour that ran over a line end would spill onto the next line's prefix.
                    let marked = &text[place.clone()];
                    let body =
                        marked.strip_suffix(b"\n").map_or(marked, |body| body.strip_suffix(b"\r").unwrap_or(body));
                    palette.paint(out, mark.ink, body);
                    out.extend_from_slice(&marked[body.len()..]);
                }
            }
            at = place.end;
        }
        out.extend_from_slice(&text[at..part.end]);
    }
}
