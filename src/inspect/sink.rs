//! `--trace` and `--why` as a kind of output.

use std::sync::Arc;

use super::View;
use crate::engine::Engine;
use crate::output::{Coverage, Detail, Note, Outcome, Passage, Sink, Wants, Writer};
use crate::record::Table;
use crate::text::Division;

#[derive(Clone)]
pub struct ViewSink<'a> {
    pub view: &'a View,
    pub engine: &'a Engine,
    pub division: Division,
    /// The one whose rows are being searched.
    pub table: Option<Arc<Table>>,
}

impl Sink for ViewSink<'_> {
    fn wants(&self) -> Wants {
        Wants { coverage: Coverage::EverySubject, line_numbers: true, ..Wants::of(Detail::Subjects) }
    }

    fn table_header(&mut self, _: &mut Writer, table: &Arc<Table>, _: &Passage) {
        self.table = Some(table.clone());
    }

    fn selected(&mut self, out: &mut Writer, Passage { block, span, label, outcome, .. }: &Passage) {
        let is_shown = match outcome {
            Outcome::NoMatch => true,
            Outcome::Match | Outcome::Undecided => self.view.shows_every_line(),
            Outcome::NotSearched => false,
        };
        if !is_shown {
            return;
        }
        let subject = self.division.normalise(&block[span.start..span.end]);
        let mut write = |text: &str| out.bytes().extend_from_slice(text.as_bytes());
        // A view takes none of the search's shortcuts, so it can be stopped where the search was not.
        if let Err(halt) =
            self.view.show(&self.engine.sources, &subject.text, self.table.as_ref(), label, *outcome, &mut write)
            && *outcome != Outcome::Undecided
        {
            out.note(Note::of_halt(label.path, label.line, &halt, self.engine));
        }
    }

    fn context(&mut self, out: &mut Writer, passage: &Passage) {
        self.selected(out, passage);
    }

    fn footer(&self, out: &mut Vec<u8>) {
        out.extend(self.view.conclusion().unwrap_or_default().bytes());
    }
}
