//! `--trace` and `--why` as a kind of output.

use super::View;
use crate::engine::Engine;
use crate::output::{Coverage, Detail, Note, Outcome, Passage, Sink, Wants, Writer};
use crate::text::Division;

#[derive(Clone, Copy)]
pub struct ViewSink<'a> {
    pub view: &'a View,
    pub engine: &'a Engine,
    pub division: Division,
}

impl Sink for ViewSink<'_> {
    fn wants(&self) -> Wants {
        Wants { coverage: Coverage::EverySubject, line_numbers: true, ..Wants::of(Detail::Subjects) }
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
        if let Err(halt) = self.view.show(&self.engine.sources, &subject.text, label, &mut write)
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
