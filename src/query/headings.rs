//! The errors for the names in a query that find no column of a table.

use super::{Formula, Query};
use crate::record::{FieldId, Headings, NoColumn};
use crate::syntax::{closest, items};
use crate::text::{clip, visible};

const MOST_LISTED: usize = 40;
const WIDEST_LISTED: usize = 60;

impl Query {
    /// Whether a table has a column whose heading is spelt just as a formula is.
    pub(super) fn is_column(&self, formula: &Formula, headings: &Headings) -> bool {
        formula.heading.is_some_and(|field| self.is_heading(field, headings))
    }

    fn is_heading(&self, field: FieldId, headings: &Headings) -> bool {
        headings.names().iter().any(|name| name.eq_ignore_ascii_case(self.schema.name(field).as_bytes()))
    }

    /// An error message for each name that finds no column. If another pattern also takes field names from the input,
    /// it may supply the names that the table lacks.
    pub fn complaints_about(&self, headings: &Headings) -> Vec<String> {
        if !headings.are_known {
            return Vec::new();
        }
        let mut unread = Vec::new();
        for formula in self.formulas.iter().filter(|formula| self.is_column(formula, headings)) {
            formula.each_field(&mut |field| unread.push(field));
        }
        let keys = self.schema.asked_keys().filter(|(key, _)| !unread.contains(key));
        let mistakes = self.possible_headings.iter().filter(|(field, _)| !self.is_heading(*field, headings));
        let of_keys = keys.filter_map(|(key, option)| self.complaint_about(key, option, headings));
        mistakes.map(|(_, complaint)| complaint.clone()).chain(of_keys).collect()
    }

    fn complaint_about(&self, key: FieldId, option: &str, headings: &Headings) -> Option<String> {
        let shown = |column: usize| clip(&visible(&headings.names()[column]), WIDEST_LISTED);
        let name = visible(self.schema.name(key).as_bytes());
        match headings.find(self.schema.name(key)).err()? {
            NoColumn::Ambiguous(columns) => {
                let columns: Vec<_> = columns.into_iter().map(shown).collect();
                Some(format!("{option}: `{name}` could mean more than one column; write one of {}", list(&columns)))
            }
            NoColumn::Unknown if self.schema.has_open_keys() => None,
            NoColumn::Unknown => {
                let known: Vec<_> = (0..headings.names().len()).map(shown).collect();
                let guess = closest(&name, known.iter().map(String::as_str));
                let advice = match guess {
                    _ if let Some(advice) = items::advice_on_name(&name, guess) => format!(" ({advice})"),
                    Some(guess) => format!(" (did you mean `{guess}`?)"),
                    None if option == "--where" => " (text goes in quotes, and `_` stands for a blank)".to_owned(),
                    None => String::new(),
                };
                Some(format!("{option}: there is no column `{name}`{advice}; the headings are {}", list(&known)))
            }
        }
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
