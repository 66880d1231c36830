//! Changes to the text of a source.

use crate::compile::Options;
use crate::engine::Engine;
use crate::syntax::{Origin, Source, Sources, Span};

/// A longer source is not mended, since every try compiles it again.
pub const LONGEST_SOURCE: usize = 16 << 10;
/// A longer pattern is not shown whole.
const LONGEST_SHOWN: usize = 400;

#[derive(Clone, Debug)]
pub struct Edit {
    span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: &str) -> Self {
        Edit { span, text: text.to_owned() }
    }

    pub fn before(span: Span, text: &str) -> Self {
        Edit::replace(Span { end: span.start, ..span }, text)
    }

    pub fn after(span: Span, text: &str) -> Self {
        Edit::replace(Span { start: span.end, ..span }, text)
    }
}

/// `text`, which starts at `origin` in its source, with edits that do not overlap.
pub fn edited<'e>(text: &str, origin: u32, edits: impl Iterator<Item = &'e Edit>) -> String {
    let mut edits: Vec<_> = edits.collect();
    edits.sort_by_key(|edit| edit.span.start);
    let (mut result, mut done) = (String::new(), 0);
    for edit in edits {
        result += &text[done..(edit.span.start - origin) as usize];
        result += &edit.text;
        done = (edit.span.end - origin) as usize;
    }
    result + &text[done..]
}

/// The source that these edits are in, after them. `None` unless that is one short line.
pub fn with_edits(sources: &Sources, edits: &[Edit]) -> Option<String> {
    let id = edits.first()?.span.source;
    let text = sources.get(id).text.trim_end();
    let is_shown =
        text.len() <= LONGEST_SHOWN && !text.contains('\n') && edits.iter().all(|edit| edit.span.source == id);
    is_shown.then(|| edited(text, 0, edits.iter()).trim_start().to_owned())
}

/// `None` if the edited pattern does not compile, or is too long to try.
pub fn compile_with(sources: &Sources, options: Options, edits: &[Edit]) -> Option<Engine> {
    let own = sources.iter().filter(|(_, source)| source.origin != Origin::Library).map(|(id, source)| {
        let own_edits = edits.iter().filter(|edit| edit.span.source == id);
        (source.text.len() <= LONGEST_SOURCE)
            .then(|| Source { text: edited(&source.text, 0, own_edits), ..source.clone() })
    });
    Engine::new(own.collect::<Option<_>>()?, options).ok()
}
