//! A summary for a person: aligned columns, a header, and a bar for each row's first figure.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};

use super::SummarySpec;
use super::groups::Row;
use crate::quantity::Decimal;
use crate::record::PackedValues;
use crate::syntax::Statistic;
use crate::text::{clip, padding, visible, width};

const GAP: &str = "  ";
const SHORTEST_BAR: usize = 10;
const LONGEST_BAR: usize = 50;
/// No key is cut to less than this, even if the line must then wrap.
const NARROWEST_KEY: usize = 30;
/// A longer run of empty steps is given by its length. One stray date could make it millions.
const LONGEST_GAP: usize = 200;
/// From one eighth of a column to seven.
const PARTS: [char; 7] = ['▏', '▎', '▍', '▌', '▋', '▊', '▉'];

#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    pub columns: usize,
    pub has_colour: bool,
}

enum TableLine {
    /// The cells, and the first figure.
    Cells(Vec<String>, f64),
    EmptySteps(usize),
}

/// `empty` are the figures of a step in which nothing matched.
pub fn table(spec: &SummarySpec, rows: Vec<Row>, empty: &[Option<Decimal>], terminal: Terminal) -> String {
    let (names, lines) = (spec.names(), lines(spec, rows, empty));
    let rows = || {
        lines
            .iter()
            .filter_map(|line| if let TableLine::Cells(cells, size) = line { Some((cells, *size)) } else { None })
    };
    let widest = |column: usize| rows().map(|(cells, _)| width(&cells[column])).fold(width(&names[column]), usize::max);
    let mut widths: Vec<_> = (0..names.len()).map(widest).collect();
    let keys = names.len() - spec.figures.len();
    let bar_room = fit(&mut widths, keys, terminal.columns);
    let aligned = |cells: &[String]| {
        let align = |(column, (cell, &room)): (usize, (&String, &usize))| {
            let cell = clip(cell, room);
            if column < keys { cell.clone() + &padding(&cell, room) } else { padding(&cell, room) + &cell }
        };
        cells.iter().zip(&widths).enumerate().map(align).collect::<Vec<_>>().join(GAP)
    };

    let [heading, ink, faint] = [Style::new().bold(), AnsiColor::Cyan.on_default(), Style::new().dimmed()]
        .map(|style| if terminal.has_colour { style } else { Style::new() });
    let largest = rows().map(|(_, size)| size.abs()).fold(0.0, f64::max);
    let mut text = if lines.is_empty() { String::new() } else { format!("{heading}{}{heading:#}\n", aligned(&names)) };
    for line in &lines {
        // Writing to a string cannot fail.
        let _ = match line {
            TableLine::Cells(cells, size) if *size != 0.0 && keys > 0 => {
                writeln!(text, "{}{GAP}{ink}{}{ink:#}", aligned(cells), bar(size / largest, bar_room))
            }
            TableLine::Cells(cells, _) => writeln!(text, "{}", aligned(cells).trim_end()),
            TableLine::EmptySteps(count) => writeln!(text, "{faint}… {count} empty steps{faint:#}"),
        };
    }
    text
}

fn lines(spec: &SummarySpec, rows: Vec<Row>, empty: &[Option<Decimal>]) -> Vec<TableLine> {
    // The steps between the top ones are not empty, but left out.
    let step = spec.step.filter(|_| spec.top.is_none());
    let (mut lines, mut last) = (Vec::new(), None);
    for row in rows {
        if let (Some(step), Some(last), Some(slot)) = (step, last, row.slot) {
            let empty_row = |slot| Row { slot: Some(slot), key: PackedValues(b""), figures: empty.to_vec() };
            match step.between(last, slot) {
                gap if gap.len() > LONGEST_GAP => lines.push(TableLine::EmptySteps(gap.len())),
                gap => lines.extend(gap.map(|slot| line(spec, empty_row(slot)))),
            }
        }
        last = row.slot;
        lines.push(line(spec, row));
    }
    lines
}

fn line(spec: &SummarySpec, Row { slot, mut key, figures }: Row) -> TableLine {
    let mut cells = Vec::from_iter(slot.map(|slot| slot.to_string()));
    cells.extend(spec.keys.iter().map(|_| visible(key.next().and_then(|cell| cell.text()).unwrap_or_default())));
    cells.extend(spec.figures.iter().zip(&figures).map(|(figure, value)| match value {
        Some(mean) if figure.statistic == Statistic::Mean => mean.rounded(3, 2).to_string(),
        Some(exact) => exact.to_string(),
        None => String::new(),
    }));
    TableLine::Cells(cells, figures[0].as_ref().map_or(0.0, Decimal::as_real))
}

/// Narrows the widest of the first `keys` columns until there is room for a bar, and gives that room.
fn fit(widths: &mut [usize], keys: usize, columns: usize) -> usize {
    // A line that fills the last column wraps on some terminals.
    let room =
        |widths: &[usize]| columns.saturating_sub(widths.iter().map(|width| width + GAP.len()).sum::<usize>() + 1);
    widths[..keys].iter_mut().for_each(|width| *width = columns.max(NARROWEST_KEY).min(*width));
    while room(widths) < SHORTEST_BAR
        && let Some(widest) = widths[..keys].iter_mut().filter(|width| **width > NARROWEST_KEY).max()
    {
        *widest -= 1;
    }
    room(widths).clamp(SHORTEST_BAR, LONGEST_BAR)
}

/// It is never empty, so that few can be told from none. A negative share is shaded.
fn bar(share: f64, room: usize) -> String {
    let eighths = ((share.abs() * 8.0 * room as f64).round() as usize).clamp(1, 8 * room);
    if share < 0.0 {
        return "░".repeat(eighths.div_ceil(8));
    }
    "█".repeat(eighths / 8).chars().chain((eighths % 8).checked_sub(1).map(|part| PARTS[part])).collect()
}
