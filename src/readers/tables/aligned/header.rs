//! Which line is the header. `route`, `netstat`, `top` and `vmstat` print other lines before it.

use super::words::{self, Extent, Word};
use crate::quantity::Quantity;
use crate::text::{Line, is_rule};

/// The header is looked for in this many lines that are not empty.
const MOST_TITLE_LINES: usize = 12;
/// A line is compared with this many of those after it.
const ROWS_COMPARED: usize = 20;

/// A line that has words, and is not a rule such as `------- ---`.
#[derive(Debug)]
pub struct SampleLine<'t> {
    pub line: Line,
    pub text: &'t [u8],
    pub words: Vec<Word>,
    pub has_capitals: bool,
    /// The parts of the rule under this line, if it has one.
    pub rule: Vec<Word>,
}

impl Default for SampleLine<'_> {
    fn default() -> Self {
        SampleLine {
            line: Line { start: 0, end: 0, next: 0 },
            text: b"",
            words: Vec::new(),
            has_capitals: false,
            rule: Vec::new(),
        }
    }
}

impl<'t> SampleLine<'t> {
    pub fn all(text: &'t [u8], lines: &[Line]) -> Vec<Self> {
        let mut sample: Vec<SampleLine> = Vec::new();
        for &line in lines {
            let text = &text[line.start..line.end];
            let words = words::of(text, 0);
            match sample.last_mut() {
                Some(above) if is_rule(text) && above.line.next == line.start => above.rule = words,
                _ if is_rule(text) || text.trim_ascii().is_empty() => {}
                _ => sample.push(SampleLine {
                    line,
                    text,
                    words,
                    has_capitals: text.iter().any(u8::is_ascii_uppercase),
                    rule: Vec::new(),
                }),
            }
        }
        sample
    }

    /// Whether it has a word such as `---swap--`, which stands over several headings.
    fn has_spanning_heading(&self) -> bool {
        self.words.iter().any(|word| self.text[word.place.clone()].starts_with(b"---"))
    }

    /// Whether its words could be headings, and are spaced or spelt as headings are and sentences are not.
    fn looks_like_header(&self) -> bool {
        let is_value = |word: &Word| {
            let word = &self.text[word.place.clone()];
            Quantity::parse(word.strip_suffix(b",").unwrap_or(word)).is_some() || word.len() > 1 && word[0] == b'/'
        };
        let is_spaced = words::phrases(&self.words).count() > 1 || self.rule.len() > 1;
        !self.words.iter().any(is_value) && (is_spaced || !self.text.iter().any(u8::is_ascii_lowercase))
    }
}

/// Finds the header: the first line under whose words the rows line up. If wide cells have pushed them all along, it is
/// the first line with as many words as the rows have. Returns `None` if there is no such line.
pub fn find(sample: &[SampleLine]) -> Option<usize> {
    let first_that = |test: &dyn Fn(usize, &SampleLine, &[SampleLine]) -> bool| {
        (0..sample.len().min(MOST_TITLE_LINES)).find(|&place| {
            let (line, rows) = (&sample[place], &sample[place + 1..sample.len().min(place + 1 + ROWS_COMPARED)]);
            // What comes after an empty line may be a footer.
            let rows = rows
                .chunk_by(|above, below| above.line.next == below.line.start || !above.rule.is_empty())
                .next()
                .unwrap_or(rows);
            line.words.len() > 1 && !line.has_spanning_heading() && test(place, line, rows)
        })
    };
    first_that(&lines_up).or_else(|| {
        first_that(&|place, line, rows| {
            let is_alike = |row: &&SampleLine| row.words.len() == line.words.len();
            let follows_title = place == 0 || !sample[0].looks_like_header();
            follows_title && line.looks_like_header() && 2 * rows.iter().filter(is_alike).count() >= rows.len()
        })
    })
}

fn lines_up(place: usize, line: &SampleLine, rows: &[SampleLine]) -> bool {
    let fits = |extent: Extent| {
        let has_cell = |row: &&SampleLine| row.words.iter().any(|word| word.extent.lines_up_with(extent));
        2 * rows.iter().filter(has_cell).count() >= rows.len().max(1)
    };
    if line.words.iter().all(|word| fits(word.extent)) {
        // The few words of a title can line up by chance.
        let is_sentence = words::phrases(&line.words).count() == 1 && line.text.iter().any(u8::is_ascii_lowercase);
        let is_title = |next: &SampleLine| {
            next.looks_like_header()
                && next.words.len() > line.words.len()
                && (is_sentence || next.line.start > line.line.next)
        };
        return (place == 0 || line.looks_like_header())
            && (!line.rule.is_empty() || !rows.first().is_some_and(is_title));
    }
    let phrases = words::phrases(&line.words).count();
    let fitting = words::phrases(&line.words).filter(|phrase| fits(words::extent(phrase))).count();
    line.looks_like_header() && (line.rule.len() > 1 || fitting >= 2 && 2 * fitting >= phrases)
}
