//! A quicker way to read an object that is laid out like an earlier one, as nearly all of a log's objects are.
//!
//! A layout is an object with its values left out: `{"id":_,"user":{"name":"_"}}`. If a line has the same text around
//! its values, and each of them is valid, then the line is valid, and its paths lie where the earlier one had them. So
//! no key has to be found, checked or looked up, and a line takes about a third of the parser's time.
//!
//! The layouts are learnt from objects that the parser has checked. Those that start alike share their first steps.
//! An object that fits none goes to the parser, which alone says what is a fault.

use std::ops::Range;

use super::finder::Hit;
use super::parser::{DEEPEST, Parser, Token, TokenKind, Visitor, parse};
use super::tree::PathId;
use crate::text::{Simd, Subject};
use crate::tuning::ReaderTuning;

/// The most bytes of fixed text in one step.
const WIDTH: usize = 32;
/// A layout is not learnt if one step would then have more alternates than this.
const MOST_ALTERNATES: usize = 48;
/// A layout is not learnt from an object of more bytes than this.
const LONGEST: usize = 32 << 10;
/// The objects of a layout may nest this deep, and so may an array in it. Together they stay within the parser's limit.
const DEEPEST_PART: usize = DEEPEST / 2;

#[derive(Debug, Default)]
pub struct Layouts {
    /// The steps of all layouts. When a step fits, the next one in this list follows it.
    steps: Vec<Step>,
    /// For each layout, where its hits lie.
    hits: Vec<Vec<LayoutHit>>,
    misses: usize,
    spent: usize,
}

/// Some fixed text, and what follows it.
#[derive(Debug)]
#[repr(align(32))]
struct Step {
    text: [u8; WIDTH],
    /// A mask with all bits set in the bytes that `text` uses.
    mask: [u8; WIDTH],
    length: u32,
    then: Then,
    /// The step to try if this one does not fit, or 0.
    alternate: u32,
    /// The offset at which the latest object reached this step.
    place: u32,
}

#[derive(Clone, Copy, Debug)]
enum Then {
    MoreText,
    /// The rest of a string, whose opening quote ends the fixed text.
    String,
    /// A number, `true`, `false` or `null`.
    Bare,
    Array,
    /// The object has ended, and has the layout with this number.
    End(u32),
}

/// A hit in a layout. Its start and its end are each given as a step and a distance from that step's offset.
#[derive(Debug)]
struct LayoutHit {
    path: PathId,
    start: (u32, u32),
    end: (u32, u32),
}

impl Layouts {
    /// Gives the end of the object at `start` and adds its hits, if it fits a layout.
    #[inline(always)]
    pub fn read(&mut self, subject: &Subject, start: usize, hits: &mut Vec<Hit>) -> Option<usize> {
        Simd::best().run_apart(
            #[inline(always)]
            |simd| {
                let (layout, end, has_escapes) = self.follow(subject, simd, start, |_| {})?;
                for hit in &self.hits[layout] {
                    let [start, end] = [self.place(hit.start), self.place(hit.end)];
                    let kind = TokenKind::starting_with(subject.text[start as usize], has_escapes);
                    hits.push(Hit::new(hit.path, Token { kind, start, end }));
                }
                Some(end)
            },
        )
    }

    /// Finds the layout that an object fits. Returns the layout, the object's end, and whether any string has an
    /// escape. `note` is called for each step that is tried.
    #[inline(always)]
    fn follow(
        &mut self,
        subject: &Subject,
        simd: Simd,
        mut at: usize,
        mut note: impl FnMut(usize),
    ) -> Option<(usize, usize, bool)> {
        // Steps may read past the end of the subject, so that only the last step has to check for that end.
        let parser = Parser::new(subject.with_room(), simd);
        let (steps, mut next, mut has_escapes) = (&mut self.steps[..], 0, false);
        loop {
            let step = steps.get_mut(next)?;
            note(next);
            step.place = at as u32;
            let after = at + step.length as usize;
            let end = if !step.fits(parser.subject.text, at) {
                None
            } else if let Then::String = step.then {
                parser.rest_of_string(after, &mut has_escapes).ok()
            } else if let Then::Bare = step.then {
                parser.bare_value(after).ok().map(|value| value.end as usize)
            } else if let Then::End(layout) = step.then {
                return (after <= subject.text.len()).then_some((layout as usize, after, has_escapes));
            } else if let Then::Array = step.then {
                end_of_array(subject.text, after)
            } else {
                Some(after)
            };
            match end {
                Some(end) => (at, next) = (end, next + 1),
                None if step.alternate == 0 => return None,
                None => next = step.alternate as usize,
            }
        }
    }

    #[inline(always)]
    fn place(&self, (step, distance): (u32, u32)) -> u32 {
        self.steps[step as usize].place + distance
    }

    /// Takes note of an object that fits no layout. The parser has found it valid, and has found its hits.
    #[inline]
    pub fn note_miss(&mut self, subject: &Subject, object: Range<usize>, hits: &[Hit], tuning: &ReaderTuning) {
        self.misses += 1;
        if self.misses.is_multiple_of(tuning.misses_before_learning) && object.len() <= LONGEST {
            self.learn(subject, object, hits, tuning);
        }
    }

    /// Adds steps for the part of the object that no known layout covers.
    #[cold]
    fn learn(&mut self, subject: &Subject, object: Range<usize>, hits: &[Hit], tuning: &ReaderTuning) {
        let (mut visitor, mut tried) = (ValueVisitor::default(), Vec::new());
        let _ = parse(subject, object.start, &mut visitor);
        self.spent += 1 + visitor.values.len() + object.len() / WIDTH;
        if self.spent > tuning.most_layout_steps {
            *self = Layouts::default();
            return;
        }
        self.follow(subject, Simd::PORTABLE, object.start, |step| tried.push(step));
        let mut at = tried.last().map_or(object.start, |&last| self.steps[last].place as usize);
        let refusals = tried.iter().filter(|&&step| self.steps[step].place as usize == at).count();
        if visitor.deepest > DEEPEST_PART || refusals >= MOST_ALTERNATES {
            return;
        }
        let (first, layout) = (self.steps.len(), self.hits.len() as u32);
        tried.last().iter().for_each(|&&last| self.steps[last].alternate = first as u32);
        visitor.values.retain(|&(_, start, _)| start >= at);
        for (then, start, end) in visitor.values.into_iter().chain([(Then::End(layout), object.end, object.end)]) {
            while start - at > WIDTH {
                self.steps.push(Step::new(subject.text, at..at + WIDTH, Then::MoreText));
                at += WIDTH;
            }
            self.steps.push(Step::new(subject.text, at..start, then));
            at = end;
        }
        tried.extend(first..self.steps.len());
        // Of the steps that were tried at one place, the last is the one that fits.
        let laid = |place: u32| {
            let step = tried[tried.partition_point(|&step| self.steps[step].place <= place) - 1];
            (step as u32, place - self.steps[step].place)
        };
        let laid =
            hits.iter().map(|hit| LayoutHit { path: hit.path, start: laid(hit.value.start), end: laid(hit.value.end) });
        self.hits.push(laid.collect());
    }
}

impl Step {
    fn new(source: &[u8], fixed: Range<usize>, then: Then) -> Self {
        let (mut text, mut mask) = ([0; WIDTH], [0; WIDTH]);
        text[..fixed.len()].copy_from_slice(&source[fixed.clone()]);
        mask[..fixed.len()].fill(u8::MAX);
        Step { text, mask, length: fixed.len() as u32, then, alternate: 0, place: fixed.start as u32 }
    }

    #[inline(always)]
    fn fits(&self, text: &[u8], at: usize) -> bool {
        match text.get(at..at + WIDTH).and_then(<[u8]>::first_chunk) {
            Some(bytes) => {
                let word = |bytes: &[u8; WIDTH], index: usize| u64::from_ne_bytes(bytes.as_chunks().0[index]);
                let differences = |index| (word(bytes, index) ^ word(&self.text, index)) & word(&self.mask, index);
                differences(0) | differences(1) | differences(2) | differences(3) == 0
            }
            None => self.fits_at_end(&text[at..]),
        }
    }

    #[cold]
    #[inline(never)]
    fn fits_at_end(&self, rest: &[u8]) -> bool {
        rest.starts_with(&self.text[..self.length as usize])
    }
}

#[inline(never)]
fn end_of_array(text: &[u8], start: usize) -> Option<usize> {
    let mut visitor = Counter::default();
    let end = (text.get(start) == Some(&b'[')).then(|| parse(&Subject::new(text), start, &mut visitor))?.ok()?;
    (visitor.opened <= DEEPEST_PART).then_some(end)
}

/// Counts the objects and arrays in a value, which is at least as many as its depth.
#[derive(Default)]
struct Counter {
    opened: usize,
}

impl Visitor for Counter {
    fn open(&mut self, _: TokenKind, _: u32) {
        self.opened += 1;
    }
}

/// Collects the start and the end of each value that a layout leaves out.
#[derive(Default)]
struct ValueVisitor {
    values: Vec<(Then, usize, usize)>,
    depth: usize,
    deepest: usize,
    /// The depth and the start of the outermost array that is open.
    array: Option<(usize, usize)>,
}

impl Visitor for ValueVisitor {
    fn scalar(&mut self, value: Token) {
        let is_string = matches!(value.kind, TokenKind::String | TokenKind::EscapedString);
        let (then, start) = if is_string { (Then::String, value.start + 1) } else { (Then::Bare, value.start) };
        self.values.extend(self.array.is_none().then_some((then, start as usize, value.end as usize)));
    }

    fn open(&mut self, kind: TokenKind, start: u32) {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        if kind == TokenKind::Array && self.array.is_none() {
            self.array = Some((self.depth, start as usize));
        }
    }

    fn close(&mut self, end: u32) {
        if let Some((_, start)) = self.array.take_if(|&mut (depth, _)| depth == self.depth) {
            self.values.push((Then::Array, start, end as usize));
        }
        self.depth -= 1;
    }
}
