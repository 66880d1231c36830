//! `--why=summary`: the misses in groups, by what was expected.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::miss::Miss;
use crate::inspect::columns::{Styles, paint};
use crate::output::Label;

#[derive(Debug, Default)]
pub struct Summary(HashMap<Vec<String>, MissGroup>);

#[derive(Debug)]
struct MissGroup {
    count: u64,
    example: Example,
}

#[derive(Debug)]
struct Example {
    order: ExampleOrder,
    place: String,
    text: String,
}

/// The least is the furthest through the pattern, and then the first by path and line. That does
/// not depend on the order in which threads come to them.
type ExampleOrder = (Reverse<u32>, Vec<u8>, u64);

impl Summary {
    /// `describe` gives the miss's place and text, and is called only if it is its group's best example so far.
    pub fn add(&mut self, miss: &Miss, label: &Label, describe: impl FnOnce() -> (String, String)) {
        let order = (Reverse(miss.rank), label.path.to_vec(), label.line);
        let example = |order| {
            let (place, text) = describe();
            Example { order, place, text }
        };
        match self.0.get_mut(&miss.cause) {
            Some(group) => {
                group.count += 1;
                if order < group.example.order {
                    group.example = example(order);
                }
            }
            None => drop(self.0.insert(miss.cause.clone(), MissGroup { count: 1, example: example(order) })),
        }
    }

    /// The groups that got furthest come first, and then the largest.
    pub fn text(&self, styles: Styles) -> String {
        let mut groups: Vec<_> = self.0.values().collect();
        groups.sort_by_key(|group| (group.example.order.0, Reverse(group.count), &group.example.order));
        let text = |MissGroup { count, example: Example { place, text, .. } }: &MissGroup| {
            let title =
                if *count == 1 { format!("1 line, at {place}") } else { format!("{count} lines, such as {place}") };
            format!("{}\n{text}", paint(styles.heading, &title))
        };
        groups.into_iter().map(text).collect()
    }
}
