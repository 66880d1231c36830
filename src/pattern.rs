//! The crate's public face: [`Pattern`], [`Match`] and [`Error`].

use std::borrow::Cow;
use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use regex_automata::util::pool::{Pool, PoolGuard};

use crate::compile::Options;
use crate::engine::{Engine, Rejection};
use crate::filter::Allowed;
use crate::matcher::{Progress, TextMatcher, Workspace};
use crate::record::Depth;
use crate::scanner::{Limits, Quiet, Search};
use crate::syntax::Source;
use crate::value::Datum;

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
pub struct Pattern(Arc<Compiled>);

struct Compiled {
    engine: Arc<Engine>,
    /// The names of the captures. `None` if there are none.
    names: Option<Arc<[String]>>,
    /// Made at the first search, so that a pattern which is only checked costs no filter.
    runner: OnceLock<Runner>,
}

struct Runner {
    matcher: Arc<TextMatcher>,
    workspaces: Pool<Workspace, NewWorkspace>,
}

type NewWorkspace = Box<dyn Fn() -> Workspace + Send + Sync + UnwindSafe + RefUnwindSafe>;

/// The matches of one subject.
struct FindIter<'p, 's> {
    pattern: &'p Compiled,
    matcher: &'p TextMatcher,
    workspace: PoolGuard<'p, Workspace, NewWorkspace>,
    text: &'s [u8],
    /// `None` once the search is over.
    progress: Option<Progress>,
    /// Where the last match ended, if the pattern is only a string.
    string_end: usize,
    /// The filter works a window at a time, so matches are found a few at a time.
    ready: VecDeque<Result<Match<'s>, Error>>,
}

/// One match of a [`Pattern`], with its captures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Match<'s> {
    subject: &'s [u8],
    range: Range<usize>,
    names: Option<Arc<[String]>>,
    values: Vec<Option<Cow<'s, [u8]>>>,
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
        let engine = engine.map_err(|Rejection { error, sources }| Error(error.plain(&sources)))?;
        if engine.program.find_header().is_some() {
            return Err(Error(
                "CSV, TSV and COLUMNS need a file's header, so only the command line has them".to_owned(),
            ));
        }
        let names: Arc<[_]> = engine.program.captures().map(|(_, name)| name.to_owned()).collect();
        let names = Some(names).filter(|names| !names.is_empty());
        Ok(Pattern(Arc::new(Compiled { engine: Arc::new(engine), names, runner: OnceLock::new() })))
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
        let (matcher, text) = (&self.0.runner().matcher, subject.as_ref());
        match matcher.only_string().map(|finder| finder.find(text).is_some()).or_else(|| matcher.filter().verdict(text))
        {
            Some(verdict) => Ok(verdict),
            None => Ok(self.0.first(text, |_, _| ())?.is_some()),
        }
    }

    /// The first match in `subject`.
    pub fn find<'s, S: AsRef<[u8]> + ?Sized>(&self, subject: &'s S) -> Result<Option<Match<'s>>, Error> {
        let text = subject.as_ref();
        self.0.first(text, |search, range| Match::new(&self.0, search, text, range))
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
        let (Runner { matcher, workspaces }, text) = (self.0.runner(), subject.as_ref());
        let mut workspace = workspaces.get();
        let progress = matcher.begin(text, &mut workspace);
        FindIter { pattern: &self.0, matcher, workspace, text, progress, string_end: 0, ready: VecDeque::new() }
    }
}

impl Compiled {
    #[inline]
    fn runner(&self) -> &Runner {
        self.runner.get_or_init(|| {
            let matcher = Arc::new(TextMatcher::new(self.engine.clone(), Limits::default(), Allowed::all()));
            let owner = matcher.clone();
            Runner { matcher, workspaces: Pool::new(Box::new(move || owner.workspace())) }
        })
    }

    /// What `take` makes of a subject's first match.
    fn first<T>(&self, text: &[u8], take: impl Fn(&mut Search, Range<usize>) -> T) -> Result<Option<T>, Error> {
        let Runner { matcher, workspaces } = self.runner();
        let (mut workspace, mut outcome) = (workspaces.get(), Ok(None));
        let Some(mut progress) = matcher.begin(text, &mut workspace) else { return Ok(None) };
        while let Continue(()) = matcher.advance(text, &mut progress, &mut workspace, |search, _| {
            outcome = search.next(&mut Quiet).map(|found| found.map(|range| take(search, range)));
            if matches!(outcome, Ok(None)) { Continue(false) } else { Break(()) }
        }) {}
        workspace.shrink();
        outcome.map_err(|halt| Error(self.engine.describe(&halt)))
    }
}

impl<'s> Iterator for FindIter<'_, 's> {
    type Item = Result<Match<'s>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let Some(finder) = self.matcher.only_string() else {
            return self.next_scanned();
        };
        let start = self.string_end + finder.find(&self.text[self.string_end..])?;
        self.string_end = start + finder.needle().len();
        Some(Ok(Match { subject: self.text, range: start..self.string_end, names: None, values: Vec::new() }))
    }
}

impl<'s> FindIter<'_, 's> {
    fn next_scanned(&mut self) -> Option<Result<Match<'s>, Error>> {
        let FindIter { pattern, matcher, workspace, text, progress, ready, .. } = self;
        while ready.is_empty() {
            let flow = matcher.advance(text, progress.as_mut()?, workspace, |search, _| {
                let Some(found) = search.next(&mut Quiet).transpose() else { return Continue(false) };
                let flow = if found.is_ok() { Continue(true) } else { Break(()) };
                let found = found.map_err(|halt| Error(pattern.engine.describe(&halt)));
                ready.push_back(found.map(|range| Match::new(pattern, search, text, range)));
                flow
            });
            progress.take_if(|_| flow.is_break());
        }
        ready.pop_front()
    }
}

impl Drop for FindIter<'_, '_> {
    fn drop(&mut self) {
        self.workspace.shrink();
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Pattern").field(&self.0.engine.sources.0[0].text).finish()
    }
}

impl<'s> Match<'s> {
    #[inline]
    fn new(pattern: &Compiled, search: &mut Search, subject: &'s [u8], range: Range<usize>) -> Self {
        let value = |(id, _)| match search.place(id) {
            Some(place) => Some(Cow::Borrowed(&subject[place])),
            None => search.value(id).map(|value| Cow::Owned(value.to_field())),
        };
        let values = pattern.names.as_ref().map(|_| pattern.engine.program.captures().map(value).collect());
        let found = Match { subject, range, names: pattern.names.clone(), values: values.unwrap_or_default() };
        if pattern.engine.program.has_keys() { found.with_keys(search) } else { found }
    }

    /// Adds the fields that the data names. Of two with one name the last counts, but an assigned capture hides both.
    fn with_keys(mut self, search: &mut Search) -> Self {
        let mut names = self.names.as_deref().unwrap_or_default().to_vec();
        let mut places: HashMap<_, _> = names.iter().map(|name| name.as_bytes().to_vec()).zip(0..).collect();
        let is_assigned: Vec<_> = self.values.iter().map(Option::is_some).collect();
        let mut add = |name: &[u8], value: Option<Datum>| {
            let place = *places.entry(name.to_vec()).or_insert(names.len());
            if place == names.len() {
                names.push(String::from_utf8_lossy(name).into_owned());
                self.values.push(None);
            }
            if is_assigned.get(place) != Some(&true) {
                self.values[place] = value.map(|value| value.to_field().into());
            }
        };
        let (subject, scanner) = search.subject_and_scanner();
        scanner.each_record(|reader, start| {
            reader.each_field(subject, start, Depth::Top, &mut |name, value| add(name, value.datum()))
        });
        search.named().assignments().for_each(|field| add(field.name, Some(field.value)));
        Match { names: Some(names.into()), ..self }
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
    /// Names that start with `_` are left out. Any fields that the data has named, as in `LOGFMT`, follow.
    /// For `JSONL` those are the keys at the top of the object, and a nested value is its JSON text.
    pub fn captures(&self) -> impl Iterator<Item = (&str, Option<&[u8]>)> {
        self.names
            .iter()
            .flat_map(|names| names.iter())
            .zip(&self.values)
            .map(|(name, value)| (name.as_str(), value.as_deref()))
    }
}
