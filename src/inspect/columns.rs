//! Lining text up in a terminal, and colouring it.

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::text::{Unit, padding, visible};

#[derive(Clone, Copy, Debug, Default)]
pub struct Styles {
    pub heading: Style,
    pub good: Style,
    pub bad: Style,
    pub success: Style,
    pub failure: Style,
    pub turn: Style,
    pub cursor: Style,
    pub faint: Style,
}

impl Styles {
    pub fn coloured() -> Self {
        Styles {
            heading: Style::new().bold(),
            good: AnsiColor::Green.on_default(),
            bad: AnsiColor::Red.on_default(),
            success: AnsiColor::Green.on_default().bold(),
            failure: AnsiColor::Red.on_default().bold(),
            turn: AnsiColor::Yellow.on_default().bold(),
            cursor: AnsiColor::Cyan.on_default().bold(),
            faint: Style::new().dimmed(),
        }
    }
}

pub fn paint(style: Style, text: &str) -> String {
    format!("{style}{text}{style:#}")
}

/// Rows of cells as lines, each column as wide as its widest cell.
pub fn table<const N: usize>(rows: &[[String; N]], is_number: [bool; N]) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells = (0..N).map(|column| {
            let (cell, blanks) = (&row[column], padding(&row[column], widths[column]));
            if is_number[column] { blanks + cell } else { format!("{cell}{blanks}") }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// The text before and after a cursor, safe to print, in at most `columns`. `…` marks a cut.
pub fn window(text: &[u8], cursor: usize, columns: usize, unit: Unit) -> (String, String) {
    let reach = |most: usize, step: &dyn Fn(usize) -> Option<usize>| {
        let (mut at, mut used) = (cursor, 0);
        while let Some(next) = step(at) {
            let wider = used + visible(&text[at.min(next)..at.max(next)]).width().max(1);
            if wider + usize::from(step(next).is_some()) > most {
                return (at, used + 1);
            }
            (at, used) = (next, wider);
        }
        (at, used)
    };
    let back = |at| (at > 0).then(|| unit.previous(text, at));
    let forward = |at| (at < text.len()).then(|| unit.next(text, at));
    let (start, before) = reach(columns - reach(columns / 2, &forward).1.min(columns / 2), &back);
    let (end, _) = reach(columns.saturating_sub(before), &forward);
    let cut = |is_cut| if is_cut { "…" } else { "" };
    (cut(start > 0).to_owned() + &visible(&text[start..cursor]), visible(&text[cursor..end]) + cut(end < text.len()))
}

/// Turns byte offsets into cursors, counting from the last one asked for.
pub struct Counter<'t> {
    text: &'t [u8],
    unit: Unit,
    last: (usize, usize),
}

impl<'t> Counter<'t> {
    pub fn new(text: &'t [u8], unit: Unit) -> Self {
        Counter { text, unit, last: (0, 0) }
    }

    pub fn cursor(&mut self, at: usize) -> usize {
        self.last = (at, self.unit.count_from(self.text, self.last, at));
        self.last.1
    }
}
