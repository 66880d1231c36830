//! A string that every match holds, and from which a search can go back to where the match may start.

use memchr::memmem;

use super::literals::byte_frequency;
use super::shape::Shape;
use crate::text::{ByteSet, Case, CharSet, Class, Unit};

/// A string is searched for alone if it has this many bytes, or is all there is.
const SHORTEST: usize = 3;
/// Only this many first steps of a shape are looked through.
const MOST_STEPS: usize = 40;

#[derive(Debug)]
pub struct Landmark {
    finder: memmem::Finder<'static>,
    /// The bytes that can come before it in a match.
    before: ByteSet,
}

impl Landmark {
    /// The string that every match starts with, or else the rarest that comes after a line end. One that is on a match's
    /// first line is left to the filters for lines.
    pub fn of(shape: &Shape, unit: Unit) -> Option<Self> {
        let (steps, mut passed, mut choices) = (shape.steps(), CharSet::empty(), Vec::new());
        for index in 0..steps.len().min(MOST_STEPS) {
            let exact = |step| if let &Shape::Text(ref text, Case::Exact) = step { Some(&text[..]) } else { None };
            let text = steps[index..].iter().take(MOST_STEPS).map_while(exact).collect::<Vec<_>>().concat();
            if index == 0 && (text.len() >= SHORTEST || steps.len() == 1 && !text.is_empty()) {
                return Some(Landmark::new(&text, passed, unit));
            }
            let is_past_line_end = passed.contains(Some('\n')) || text.contains(&b'\n');
            if text.len() >= SHORTEST && is_past_line_end && str::from_utf8(&text).is_ok() {
                choices.push((text, passed.clone()));
            }
            passed = passed.union(&steps[index].alphabet(unit));
            // The way back would hardly ever end.
            if ['\n', ' ', 'e'].into_iter().all(|common| passed.contains(Some(common))) {
                break;
            }
        }
        let frequency = |text: &[u8]| text.iter().copied().map(byte_frequency).product::<f64>();
        let (text, passed) =
            choices.into_iter().min_by(|left, right| frequency(&left.0).total_cmp(&frequency(&right.0)))?;
        Some(Landmark::new(&text, passed, unit))
    }

    fn new(text: &[u8], before: CharSet, unit: Unit) -> Self {
        let first = Class::new(before, unit).first;
        let before = if first.is_ascii() { first } else { first.union(ByteSet::NON_ASCII) };
        Landmark { finder: memmem::Finder::new(text).into_owned(), before }
    }

    pub fn text(&self) -> &[u8] {
        self.finder.needle()
    }

    /// The first and last of the next positions from `from` at which a match can start.
    #[inline]
    pub fn next_starts(&self, text: &[u8], from: usize) -> Option<(usize, usize)> {
        let found = from + self.finder.find(&text[from..])?;
        let way_back = text[from..found].iter().rev().take_while(|&&byte| self.before.contains(byte)).count();
        Some((found - way_back, found))
    }
}
