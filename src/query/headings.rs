//! The errors for the names in a query that find no column of a table.

use super::{Formula, Query};
use crate::record::{Headings, NoColumn};
use crate::syntax::{closest, items};
use crate::text::{clip, visible};

const MOST_LISTED: usize = 40;
const WIDEST_LISTED: usize = 60;

impl Query {
    /// Whether a table has a column whose heading is spelt just as a formula is.
    pub(super) fn is_column(&self, formula: &Formula, headings: &Headings) -> bool {
        let is_heading =
            |field| headings.names().iter().any(|name| name.eq_ignore_ascii_case(self.schema.name(field).as_bytes()));
        formula.heading.is_some_and(is_heading)
    }

    /// One for each such name. If another pattern's data names fields too, it may give those that the table lacks.
    pub fn complaints_about<'q>(&'q self, headings: &'q Headings) -> impl Iterator<Item = String> + 'q {
        let shown = |column: usize| clip(&visible(&headings.names()[column]), WIDEST_LISTED);
        let mut unread = Vec::new();
        for formula in self.formulas.iter().filter(|formula| self.is_column(formula, headings)) {
            formula.each_field(&mut |field| unread.push(field));
        }
        self.schema.asked_keys().filter(move |(key, _)| headings.are_known && !unread.contains(key)).filter_map(
            move |(key, option)| {
                let name = visible(self.schema.name(key).as_bytes());
                match headings.find(self.schema.name(key)).err()? {
                    NoColumn::Ambiguous(columns) => {
                        let columns: Vec<_> = columns.into_iter().map(shown).collect();
                        Some(format!(
                            "{option}: `{name}` could mean more than one column; write one of {}",
                            list(&columns)
                        ))
                    }
                    NoColumn::Unknown if self.schema.has_open_keys() => None,
                    NoColumn::Unknown => {
                        let known: Vec<_> = (0..headings.names().len()).map(shown).collect();
                        let advice = match closest(&name, known.iter().map(String::as_str)) {
                            _ if let Some(advice) = items::advice_on_name(&name) => format!(" ({advice})"),
                            Some(guess) => format!(" (did you mean `{guess}`?)"),
                            None if option == "--where" => {
                                " (text goes in quotes, and `_` stands for a blank)".to_owned()
                            }
                            None => String::new(),
                        };
                        Some(format!(
                            "{option}: there is no column `{name}`{advice}; the headings are {}",
                            list(&known)
                        ))
                    }
                }
            },
        )
    }
}

fn list(headings: &[String]) -> String {
    let listed: Vec<_> =
        headings.iter().take(MOST_LISTED).map(|heading| format!("`{}`", items::spelling_of_name(heading))).collect();
    match headings.len() - listed.len() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}
