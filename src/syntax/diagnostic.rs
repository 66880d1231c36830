//! Errors and warnings about a source: the line, a mark, the cause and a way to mend it.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::{MAX_NESTING, MAX_NODES, Sources, Span};
use crate::text::visible;

pub type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// The report's five errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    UnknownFunction = 1,
    MissingBlank,
    UnmatchedParenthesis,
    IllegalOperator,
    MissingArguments,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Severity {
    Error,
    /// An error that lies in the pattern's size alone.
    Limit,
    Warning,
    Hint,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    code: Option<Code>,
    title: String,
    pub span: Option<Span>,
    label: String,
    pub help: Vec<String>,
}

impl Diagnostic {
    /// An error about the pattern as a whole.
    pub fn general(title: impl Into<String>) -> Box<Self> {
        let (title, label) = (title.into(), String::new());
        Box::new(Diagnostic { severity: Severity::Error, code: None, title, span: None, label, help: Vec::new() })
    }

    pub fn error(span: Span, title: impl Into<String>) -> Box<Self> {
        Box::new(Diagnostic { span: Some(span), ..*Self::general(title) })
    }

    pub fn warning(span: Span, title: impl Into<String>) -> Box<Self> {
        Box::new(Diagnostic { severity: Severity::Warning, ..*Self::error(span, title) })
    }

    pub fn hint(span: Span, title: impl Into<String>) -> Box<Self> {
        Box::new(Diagnostic { severity: Severity::Hint, ..*Self::error(span, title) })
    }

    /// The error for an extension under `--strict`.
    pub fn not_standard(span: Span, what: &str) -> Box<Self> {
        Self::error(span, format!("{what} is not standard SNOBOL4"))
            .label("an extension")
            .help("leave out --strict to use it")
    }

    pub fn limit(span: Span, title: String) -> Box<Self> {
        Box::new(Diagnostic { severity: Severity::Limit, ..*Self::error(span, title) })
    }

    pub fn is_limit(&self) -> bool {
        self.severity == Severity::Limit
    }

    pub fn too_deep(span: Span) -> Box<Self> {
        Self::limit(span, format!("the pattern nests deeper than the limit of {MAX_NESTING}"))
            .help("flatten it; a recursive definition, with `*NAME`, matches text of any depth")
    }

    pub fn too_large(span: Span) -> Box<Self> {
        Self::limit(span, format!("the pattern has more than the limit of {} million nodes", MAX_NODES / 1_000_000))
            .help("each use of a definition, and each round of REP, is a copy; `*NAME` uses a definition without copying it")
    }

    /// Adds the advice for a pattern that has lost its quotes.
    pub fn shell_quotes(self: Box<Self>) -> Box<Self> {
        self.help("if you typed the quotes, the shell took them: put the whole pattern in single quotes")
    }

    pub fn code(mut self: Box<Self>, code: Code) -> Box<Self> {
        self.code = Some(code);
        self
    }

    pub fn label(mut self: Box<Self>, label: impl Into<String>) -> Box<Self> {
        self.label = label.into();
        self
    }

    pub fn help(mut self: Box<Self>, help: impl Into<String>) -> Box<Self> {
        self.help.push(help.into());
        self
    }

    /// The text, in colour, with no line end after it.
    pub fn styled(&self, sources: &Sources) -> String {
        self.render(sources, &Renderer::styled())
    }

    pub fn plain(&self, sources: &Sources) -> String {
        self.render(sources, &Renderer::plain())
    }

    fn render(&self, sources: &Sources, renderer: &Renderer) -> String {
        let safe = |text: &str| visible(text.as_bytes());
        let level = match self.severity {
            Severity::Error | Severity::Limit => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Hint => Level::HELP.with_name("hint"),
        };
        let mut title = level.primary_title(safe(&self.title));
        if let Some(code) = self.code {
            title = title.id(format!("E{}", code as u8));
        }
        let snippet = self.span.filter(|span| sources.iter().any(|(id, _)| id == span.source)).map(|span| {
            let (line, marked) = excerpt(sources, span);
            let label = (!self.label.is_empty()).then(|| safe(&self.label));
            Snippet::source(line)
                .path(safe(sources.get(span.source).name()))
                .line_start(sources.line(span))
                .annotation(AnnotationKind::Primary.span(marked).label(label))
        });
        let help = self.help.iter().map(|help| Level::HELP.message(safe(help)));
        renderer.render(&[title.elements(snippet).elements(help)])
    }
}

/// The line on which `span` starts, cut down if it is huge, and the part of it to mark.
fn excerpt(sources: &Sources, span: Span) -> (String, std::ops::Range<usize>) {
    const REACH: usize = 2000;
    let text = &*sources.get(span.source).text;
    let at = span.start as usize;
    let start = text[..at].rfind('\n').map_or(0, |found| found + 1);
    let end = text[at..].find(['\r', '\n']).map_or(text.len(), |found| at + found);
    let start = text.ceil_char_boundary(start.max(at.saturating_sub(REACH)));
    let end = text.floor_char_boundary(end.min(at + REACH));
    let mark_end = end.min(span.end as usize);
    // The renderer makes tabs into blanks itself.
    let safe = |part: &str| part.split('\t').map(|part| visible(part.as_bytes())).collect::<Vec<_>>().join("\t");
    let [before, marked, after] = [start..at, at..mark_end, mark_end..end].map(|part| safe(&text[part]));
    (format!("{before}{marked}{after}"), before.len()..before.len() + marked.len())
}
