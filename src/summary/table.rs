//! A summary for a person: aligned columns, a header, and a bar for each row's first figure.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};

use super::SummarySpec;
use super::rows::{Cell, Origin, Row};
use crate::quantity::Decimal;
use crate::syntax::Statistic;
use crate::text::{clip, padding, visible, width};

const GAP: &str = "  ";
const SHORTEST_BAR: usize = 10;
const LONGEST_BAR: usize = 50;
/// No key is cut to less than this, even if the line must then wrap.
const NARROWEST_KEY: usize = 30;
/// The same where it must not wrap.
const NARROWEST_LIVE_KEY: usize = 8;
/// A longer run of empty steps is given by its length. One stray date could make it millions.
const LONGEST_GAP: usize = 200;
/// From one eighth of a column to seven.
const PARTS: [char; 7] = ['▏', '▎', '▍', '▌', '▋', '▊', '▉'];

#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    pub columns: usize,
    /// If it is set, the table must fit in so many lines, and none of them may wrap.
    pub rows: Option<usize>,
    pub has_colour: bool,
}

enum TableLine {
    Cells {
        cells: Vec<String>,
        /// The first figure.
        size: f64,
        /// False for a step in which nothing matched.
        is_group: bool,
    },
    EmptySteps(usize),
}

/// `empty` is the row of a step in which nothing matched, if those are to be shown.
pub fn table(spec: &SummarySpec, mut rows: Vec<Row>, empty: Option<Row>, terminal: Terminal) -> String {
    // Of steps in their order, the latest are of most interest.
    let shows_end = spec.step.is_some() && spec.rows.sort.is_empty();
    let (count, room) = (rows.len(), terminal.rows.map_or(usize::MAX, |lines| lines.saturating_sub(2)));
    keep(&mut rows, room, shows_end);
    let (names, keys) = (spec.names(), spec.names().len() - spec.rows.columns.len());
    let has_text = |column: usize| rows.iter().any(|row| matches!(row.cells[column], Cell::Kept(_) | Cell::Packed(_)));
    let are_text: Vec<_> = (0..names.len()).map(|column| column.checked_sub(keys).is_none_or(has_text)).collect();
    let mut lines = lines(spec, rows, empty);
    keep(&mut lines, room, shows_end);
    let left_out = count - lines.iter().filter(|line| matches!(line, TableLine::Cells { is_group: true, .. })).count();
    let rows = || {
        lines.iter().filter_map(|line| {
            if let TableLine::Cells { cells, size, .. } = line { Some((cells, *size)) } else { None }
        })
    };
    let widest = |column: usize| rows().map(|(cells, _)| width(&cells[column])).fold(width(&names[column]), usize::max);
    let mut widths: Vec<_> = (0..names.len()).map(widest).collect();
    let bar_room = fit(&mut widths, &are_text, terminal);
    // A line that fills the last column wraps on some terminals.
    let fitted = |text: &str| clip(text, terminal.rows.map_or(usize::MAX, |_| terminal.columns.saturating_sub(1)));
    let aligned = |cells: &[String]| {
        let align = |(column, (cell, &room)): (usize, (&String, &usize))| {
            let cell = clip(cell, room);
            if are_text[column] { cell.clone() + &padding(&cell, room) } else { padding(&cell, room) + &cell }
        };
        cells.iter().zip(&widths).enumerate().map(align).collect::<Vec<_>>().join(GAP)
    };

    let [heading, ink, faint] = [Style::new().bold(), AnsiColor::Cyan.on_default(), Style::new().dimmed()]
        .map(|style| if terminal.has_colour { style } else { Style::new() });
    let largest = rows().map(|(_, size)| size.abs()).fold(0.0, f64::max);
    let mut text = if lines.is_empty() {
        String::new()
    } else {
        format!("{heading}{}{heading:#}\n", fitted(aligned(&names).trim_end()))
    };
    for line in &lines {
        // Writing to a string cannot fail.
        let _ = match line {
            TableLine::Cells { cells, size, .. } if *size != 0.0 && keys > 0 && bar_room > 0 => {
                writeln!(text, "{}{GAP}{ink}{}{ink:#}", aligned(cells), bar(size / largest, bar_room))
            }
            TableLine::Cells { cells, .. } => writeln!(text, "{}", fitted(aligned(cells).trim_end())),
            TableLine::EmptySteps(count) => {
                writeln!(text, "{faint}{}{faint:#}", fitted(&format!("… {count} empty steps")))
            }
        };
    }
    if left_out > 0 {
        let note = format!("… {left_out} {}; Ctrl-C prints all", if shows_end { "earlier" } else { "more" });
        text += &format!("{faint}{}{faint:#}\n", fitted(&note));
    }
    text
}

/// Keeps so many of the first items, or of the last.
fn keep<T>(items: &mut Vec<T>, count: usize, from_end: bool) {
    if from_end { drop(items.drain(..items.len().saturating_sub(count))) } else { items.truncate(count) }
}

fn lines(spec: &SummarySpec, rows: Vec<Row>, empty: Option<Row>) -> Vec<TableLine> {
    let (mut lines, mut last) = (Vec::new(), None);
    for row in rows {
        if let (Some((step, empty)), Some(last), Some(slot)) = (spec.step.zip(empty.as_ref()), last, row.slot) {
            let empty_row = |slot| Row::new(Some(slot), b"", empty.cells.clone());
            match step.between(last, slot) {
                gap if gap.len() > LONGEST_GAP => lines.push(TableLine::EmptySteps(gap.len())),
                gap => lines.extend(gap.map(|slot| line(spec, empty_row(slot), false))),
            }
        }
        last = row.slot;
        lines.push(line(spec, row, true));
    }
    lines
}

fn line(spec: &SummarySpec, Row { slot, mut key, cells: figures, .. }: Row, is_group: bool) -> TableLine {
    let mut cells = Vec::from_iter(slot.map(|slot| slot.to_string()));
    cells.extend(spec.keys.iter().map(|_| visible(key.next().and_then(|cell| cell.text()).unwrap_or_default())));
    cells.extend(spec.rows.columns.iter().zip(&figures).map(|(&(_, origin), cell)| {
        let may_be_quotient =
            !matches!(origin, Origin::Figure(place) if spec.figures[place].statistic != Statistic::Mean);
        match cell.number() {
            Some(quotient) if may_be_quotient => quotient.rounded(3, 2).to_string(),
            Some(exact) => exact.to_string(),
            None => visible(cell.other().text().unwrap_or_default()),
        }
    }));
    TableLine::Cells { cells, size: figures[0].number().map_or(0.0, Decimal::as_real), is_group }
}

/// Narrows the widest of the columns of text until there is room for a bar, and gives that room.
fn fit(widths: &mut [usize], are_text: &[bool], Terminal { columns, rows, .. }: Terminal) -> usize {
    let (narrowest, shortest_bar) =
        if rows.is_some() { (NARROWEST_LIVE_KEY, 0) } else { (NARROWEST_KEY, SHORTEST_BAR) };
    let room =
        |widths: &[usize]| columns.saturating_sub(widths.iter().map(|width| width + GAP.len()).sum::<usize>() + 1);
    let texts = || (0..are_text.len()).filter(|&column| are_text[column]);
    texts().for_each(|column| widths[column] = columns.max(narrowest).min(widths[column]));
    while room(widths) < SHORTEST_BAR
        && let Some(widest) = texts().filter(|&column| widths[column] > narrowest).max_by_key(|&column| widths[column])
    {
        widths[widest] -= 1;
    }
    room(widths).clamp(shortest_bar, LONGEST_BAR)
}

/// It is never empty, so that few can be told from none. A negative share is shaded.
fn bar(share: f64, room: usize) -> String {
    let eighths = ((share.abs() * 8.0 * room as f64).round() as usize).clamp(1, 8 * room);
    if share < 0.0 {
        return "░".repeat(eighths.div_ceil(8));
    }
    "█".repeat(eighths / 8).chars().chain((eighths % 8).checked_sub(1).map(|part| PARTS[part])).collect()
}
