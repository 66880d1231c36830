//! The crate's public face: [`Pattern`], [`Match`] and [`Error`].

mod engine;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use self::engine::{Engine, Rejection};
use crate::compile::Options;
use crate::scanner::{Limits, Quiet, Scanner, Search, Sweep};
use crate::syntax::Source;
use crate::text::Subject;

/// A compiled pattern. It is cheap to clone, and can be shared between threads.
///
/// A subject is any bytes, read as UTF-8. It is searched whole: line ends in it are characters
/// like any other. Values assigned to `OUTPUT` and `TERMINAL` are not printed.
///
/// ```
/// let pattern = snobgrep::Pattern::new(r#""user=" NBREAK(" ") . name"#)?;
/// let found = pattern.find("login user=ada ok")?.unwrap();
/// assert_eq!(found.range(), 6..14);
/// assert_eq!(found.get("name"), Some(&b"ada"[..]));
/// # Ok::<(), snobgrep::Error>(())
/// ```
#[derive(Clone)]
pub struct Pattern(Arc<Engine>);

/// One match of a [`Pattern`], with its captures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Match<'s> {
    subject: &'s [u8],
    range: Range<usize>,
    captures: Vec<(String, Option<Vec<u8>>)>,
}

/// A pattern that does not compile, or a search that was stopped by a limit or a faulty action.
///
/// It displays as the message that the command line would print.
///
/// ```
/// let error = snobgrep::Pattern::new(r#"SPAM("a")"#).unwrap_err();
/// assert!(error.to_string().contains("did you mean `SPAN`?"));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Pattern {
    /// Compiles a source: definitions and patterns, separated by `;` or line ends.
    /// The library's names, such as `IPV4`, can be used.
    pub fn new(source: &str) -> Result<Pattern, Error> {
        let engine = Engine::new(vec![Source::argument(source)], Options::default());
        engine
            .map(|engine| Pattern(Arc::new(engine)))
            .map_err(|Rejection { error, sources }| Error(error.plain(&sources)))
    }

    /// Whether the pattern matches anywhere in `subject`.
    ///
    /// ```
    /// let address = snobgrep::Pattern::new("IPV4")?;
    /// assert!(address.is_match("to 8.8.8.8.")?);
    /// assert!(!address.is_match("999.1.1.1")?);
    /// # Ok::<(), snobgrep::Error>(())
    /// ```
    pub fn is_match<S: AsRef<[u8]> + ?Sized>(&self, subject: &S) -> Result<bool, Error> {
        Ok(self.find(subject)?.is_some())
    }

    /// The first match in `subject`.
    pub fn find<'s, S: AsRef<[u8]> + ?Sized>(&self, subject: &'s S) -> Result<Option<Match<'s>>, Error> {
        self.find_iter(subject).next().transpose()
    }

    /// Every match in `subject`. Each search starts where the last match ended, and an empty match
    /// at that very place is skipped. An error is the last item.
    ///
    /// ```
    /// let number = snobgrep::Pattern::new("SPAN(&DIGITS)")?;
    /// let found: Vec<_> = number.find_iter("1, 20 and 300").collect::<Result<_, _>>()?;
    /// assert_eq!(found.iter().map(|found| found.as_bytes()).collect::<Vec<_>>(), [&b"1"[..], b"20", b"300"]);
    /// # Ok::<(), snobgrep::Error>(())
    /// ```
    pub fn find_iter<'s, S: AsRef<[u8]> + ?Sized>(
        &self,
        subject: &'s S,
    ) -> impl Iterator<Item = Result<Match<'s>, Error>> {
        let (engine, text) = (&*self.0, subject.as_ref());
        let mut scanner = Scanner::new(&engine.program, Limits::default());
        let mut sweep: Sweep = scanner.search(&engine.program, Subject::new(text), None).suspend();
        std::iter::from_fn(move || {
            let mut search = scanner.resume(&engine.program, Subject::new(text), sweep);
            let found = search.next(&mut Quiet).transpose()?;
            let found = found
                .map(|range| Match::new(engine, &search, text, range))
                .map_err(|halt| Error(engine.describe(&halt)));
            sweep = search.suspend();
            Some(found)
        })
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Pattern").field(&self.0.sources.0[0].text).finish()
    }
}

impl<'s> Match<'s> {
    fn new(engine: &Engine, search: &Search, subject: &'s [u8], range: Range<usize>) -> Self {
        let captures = engine
            .program
            .captures()
            .map(|(id, name)| (name.to_owned(), search.value(id).map(|value| value.to_field())));
        Match { subject, range, captures: captures.collect() }
    }

    /// Where the match lies in the subject, in bytes.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The text that matched.
    pub fn as_bytes(&self) -> &'s [u8] {
        &self.subject[self.range()]
    }

    /// A capture's value as text, or `None` if this match did not assign it.
    ///
    /// ```
    /// let sum = snobgrep::Pattern::new(r#"N = INT . _n { sum = sum + _n }; N MANY("," N)"#)?;
    /// assert_eq!(sum.find("1,20,300")?.unwrap().get("sum"), Some(&b"321"[..]));
    /// # Ok::<(), snobgrep::Error>(())
    /// ```
    pub fn get(&self, name: &str) -> Option<&[u8]> {
        self.captures().find(|&(known, _)| known == name)?.1
    }

    /// Every name that the pattern can assign, in order of first appearance, with its value.
    /// Names that start with `_` are left out.
    pub fn captures(&self) -> impl Iterator<Item = (&str, Option<&[u8]>)> {
        self.captures.iter().map(|(name, value)| (name.as_str(), value.as_deref()))
    }
}
