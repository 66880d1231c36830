//! `--dump=beads`: the bead diagram, with concatenation across and alternatives down.
//! It is drawn from the steps that the linker took, so its numbers are the node array's.

use super::{labels, linking};
use crate::compile::{LinkStep, NodeId};
use crate::engine::Engine;
use crate::text::width;

/// A longer thread is cut, and goes on below.
const COLUMNS: usize = 100;

/// Lines of one width. The thread comes in and goes out on the first.
type Picture = Vec<String>;
/// Alternatives, each a row of pictures.
type Group = Vec<Vec<Picture>>;

pub fn beads(engine: &Engine) -> Result<String, super::linking::TooLarge> {
    let (program, steps) = linking::watch(engine)?;
    let labels = labels::all(&program, &engine.sources);
    let (mut text, mut groups, mut first) = (String::new(), vec![vec![Vec::new()]], None);
    for step in steps.iter().map(|step| step.step) {
        let picture = match step {
            LinkStep::Component(id) => {
                first.get_or_insert(id);
                vec![format!("─[{} {}]─", id.0, labels[id.index()])]
            }
            LinkStep::Back(id) => vec![format!("─▶ back to {} ", id.0)],
            LinkStep::Close => down(groups.pop().unwrap_or_default()),
            LinkStep::Concatenate => continue,
            LinkStep::Open => {
                groups.push(vec![Vec::new()]);
                continue;
            }
            LinkStep::Alternate => {
                groups.last_mut().into_iter().for_each(|group| group.push(Vec::new()));
                continue;
            }
            LinkStep::End => {
                let called = first
                    .take()
                    .filter(|&id| id != NodeId::FIRST)
                    .and_then(|id| program.provenance[id.index()].scopes.first());
                text += &called.map(|scope| format!("\n{}:\n", scope.name)).unwrap_or_default();
                text += &thread(std::mem::replace(&mut groups[0], vec![Vec::new()]));
                continue;
            }
        };
        groups.last_mut().and_then(|group| group.last_mut()).into_iter().for_each(|row| row.push(picture.clone()));
    }
    Ok(text)
}

fn across(pictures: &[Picture]) -> Picture {
    let height = pictures.iter().map(Vec::len).max().unwrap_or(1);
    let line = |index: usize| {
        pictures
            .iter()
            .map(|picture| picture.get(index).cloned().unwrap_or_else(|| " ".repeat(width(&picture[0]))))
            .collect()
    };
    (0..height).map(line).collect()
}

fn down(group: Group) -> Picture {
    let ways: Vec<_> = group.iter().map(|row| across(row)).collect();
    let widest = ways.iter().map(|way| width(&way[0])).max().unwrap_or(0);
    // A way that loops back does not rejoin the thread.
    let goes_on = |way: &Picture| !way[0].ends_with(' ');
    let last_to_join = ways.iter().rposition(goes_on).unwrap_or(0);
    let mut lines = Vec::new();
    for (index, way) in ways.iter().enumerate() {
        let is_last = index + 1 == ways.len();
        let left = if index == 0 {
            '┬'
        } else if is_last {
            '└'
        } else {
            '├'
        };
        let right = match (index, goes_on(way)) {
            (0, true) if last_to_join == 0 => '─',
            (0, true) => '┬',
            (0, false) => '┌',
            (_, true) if index == last_to_join => '┘',
            (_, true) => '┤',
            (_, false) if index < last_to_join => '│',
            (_, false) => ' ',
        };
        let missing = widest - width(&way[0]);
        lines.push(format!("{left}{}{}{right}", way[0], if goes_on(way) { "─" } else { " " }.repeat(missing)));
        let [left, right] = [!is_last, index < last_to_join].map(|has_more| if has_more { '│' } else { ' ' });
        lines.extend(way[1..].iter().map(|line| format!("{left}{line}{}{right}", " ".repeat(missing))));
    }
    lines
        .iter()
        .enumerate()
        .map(|(index, line)| if index == 0 { format!("─{line}─") } else { format!(" {line} ") })
        .collect()
}

/// A whole pattern, from its start to success.
fn thread(mut group: Group) -> String {
    let pictures = if group.len() == 1 { group.swap_remove(0) } else { vec![down(group)] };
    let end = |text: &str| vec![text.to_owned()];
    let (mut rows, mut row, mut used) = (Vec::new(), vec![end("●")], 0);
    for picture in pictures {
        if used > 0 && used + width(&picture[0]) > COLUMNS {
            row.push(end("…"));
            rows.push(std::mem::replace(&mut row, vec![end("…")]));
            used = 0;
        }
        used += width(&picture[0]);
        row.push(picture);
    }
    row.push(end("▶"));
    rows.iter().chain([&row]).flat_map(|row| across(row)).map(|line| line.trim_end().to_owned() + "\n").collect()
}
