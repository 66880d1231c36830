//! `--by`, `--stats`, `--having`, `--top` and `--every`.
//!
//! The sink boils each match down to an entry. The entries go the way that printed lines would, so they are put in order,
//! and those that come after the end of a file's search are dropped. Each thread then adds some of them to groups of
//! its own. No figure, warning or error depends on which thread has had which.

mod figure;
mod groups;
mod kind_counts;
mod plain_entry;
mod report;
mod rows;
mod sink;
mod table;
mod tally;
mod thread_groups;

pub use figure::{Figure, FigureSpelling};
pub use report::{Report, Summary};
pub use rows::{Origin, RowPlan};
pub use sink::SummarySink;
pub use table::Terminal;
#[cfg(any(test, fuzzing))]
pub use tally::Tally;

use crate::output::Column;
use crate::record::FieldId;
use crate::syntax::Statistic;
use crate::time::Step;

/// The groups and figures that the options ask for.
#[derive(Debug)]
pub struct SummarySpec {
    pub step: Option<Step>,
    pub keys: Vec<Column>,
    /// All that each group keeps, whether or not they are printed.
    pub figures: Vec<Figure>,
    /// The fields in which `-1` means that there is no value.
    pub timers: Vec<FieldId>,
    pub rows: RowPlan,
    /// The most memory for the groups, in bytes.
    pub limit: usize,
}

impl SummarySpec {
    /// The columns' headings.
    pub fn names(&self) -> Vec<String> {
        let keys = self.step.map(|_| "time").into_iter().chain(self.keys.iter().map(|key| &*key.name));
        keys.chain(self.rows.columns.iter().map(|(name, _)| &**name)).map(str::to_owned).collect()
    }

    /// Whether its entries must all be added to the same groups, in the order of the input.
    fn depends_on_order(&self) -> bool {
        let is_ordered =
            |figure: &Figure| matches!(figure.statistic, Statistic::First | Statistic::Last | Statistic::Joined);
        // The order of the steps shows where a log with no years passes New Year.
        self.step.is_some() || self.figures.iter().any(is_ordered)
    }

    fn has_groups(&self) -> bool {
        self.step.is_some() || !self.keys.is_empty()
    }
}
