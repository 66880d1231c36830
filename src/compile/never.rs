//! The warning for a pattern that can never match.
//!
//! It follows what is known about the next character from each component to the next. `BREAK` and
//! `SPAN` give nothing back, so they say a lot about it. Whatever is in doubt counts as possible.

use super::{Grammar, Kind, Look, Op, Tree};
use crate::syntax::builtins::{Place, Scan};
use crate::syntax::{Diagnostic, Sources, Span};
use crate::text::{CharSet, Unit, quoted};

/// Larger patterns are not worth the time: they are made by programs. Nor is a library pattern alone.
const LARGEST: u32 = 5000;

pub fn warning(pattern: &Tree, grammar: &Grammar, sources: &Sources) -> Option<Box<Diagnostic>> {
    if pattern.size > LARGEST || matches!(&pattern.kind, Kind::Scope(_, body) if sources.is_library(body.span)) {
        return None;
    }
    let mut fails_on_purpose = false;
    for tree in grammar.trees() {
        tree.walk(&mut |tree| fails_on_purpose |= matches!(tree.kind, Kind::Leaf(Op::Fail | Op::Abort)));
    }
    let flow = Flow { unit: grammar.options.unit, sources };
    let clash = flow.through(pattern, Known::nothing(0)).err().filter(|_| !fails_on_purpose)?;
    Some(explain(&clash, sources))
}

#[derive(Clone)]
struct Known<'t> {
    /// What the next character can be. `None` is anything.
    next: Option<CharSet>,
    may_end: bool,
    /// The least that the cursor can be.
    least_cursor: usize,
    /// The component that narrowed `next`.
    cause: Option<&'t Tree>,
}

impl Known<'_> {
    fn nothing(least_cursor: usize) -> Self {
        Known { next: None, may_end: true, least_cursor, cause: None }
    }

    fn or(self, other: Self) -> Self {
        Known {
            next: self.next.zip(other.next).map(|(ours, theirs)| ours.union(&theirs)),
            may_end: self.may_end || other.may_end,
            least_cursor: self.least_cursor.min(other.least_cursor),
            cause: self.cause.or(other.cause),
        }
    }

    fn among(&self, set: &CharSet) -> CharSet {
        self.next.clone().map_or_else(|| set.clone(), |next| next.intersection(set))
    }
}

struct Clash<'t> {
    /// The component that cannot match, or the library pattern that it is in.
    needy: Span,
    /// `None` if the trouble is how far the cursor has already gone.
    cause: Option<&'t Tree>,
}

struct Flow<'s> {
    unit: Unit,
    sources: &'s Sources,
}

impl Flow<'_> {
    fn through<'t>(&self, tree: &'t Tree, known: Known<'t>) -> Result<Known<'t>, Clash<'t>> {
        match &tree.kind {
            Kind::Leaf(op) => self.primitive(tree, op, known),
            Kind::Sequence(items) => items.iter().try_fold(known, |known, item| self.through(item, known)),
            Kind::Alternation(items) => {
                let ways = items.iter().map(|item| self.through(item, known.clone()));
                ways.reduce(|all, way| match (all, way) {
                    (Ok(all), Ok(way)) => Ok(all.or(way)),
                    (Err(_), Ok(only)) | (Ok(only), Err(_)) => Ok(only),
                    (first, Err(_)) => first,
                })
                .unwrap_or(Ok(known))
            }
            Kind::Capture(body, ..)
            | Kind::Scope(_, body)
            | Kind::Framed(_, body)
            | Kind::Look(Look::Atomic, body)
            | Kind::Both(body, _)
            | Kind::Except(body, _) => {
                self.through(body, known).map_err(|clash| match self.sources.is_library(clash.needy) {
                    true => Clash { needy: tree.span, ..clash },
                    false => clash,
                })
            }
            Kind::Look(Look::Ahead, body) => self.through(body, known.clone()).map(|_| known),
            Kind::Look(Look::Not, _) => Ok(known),
            Kind::Repeat(body, repeat) if repeat.min > 0 => {
                self.through(body, known).map(|after| Known::nothing(after.least_cursor))
            }
            Kind::Repeat(..) | Kind::Counted(..) => Ok(Known::nothing(known.least_cursor)),
        }
    }

    fn primitive<'t>(&self, tree: &'t Tree, op: &Op, known: Known<'t>) -> Result<Known<'t>, Clash<'t>> {
        let clash = |cause| Clash { needy: tree.span, cause };
        let consume = |first: &CharSet, count: usize| match known.among(first).is_empty() {
            true if known.cause.is_some() => Err(clash(known.cause)),
            _ => Ok(Known::nothing(known.least_cursor.saturating_add(count))),
        };
        let stop = |before: Known<'t>, next: CharSet, may_end| Known {
            next: Some(next),
            may_end,
            cause: Some(tree),
            ..before
        };
        let outside = |set: &CharSet| set.clone().complement();
        Ok(match op {
            Op::Text(text, case) => {
                let first = CharSet::of(&text[..self.unit.next(text, 0)], self.unit);
                consume(&case.widen(first, self.unit), self.unit.count(text))?
            }
            Op::Scan(Scan::Any | Scan::NotAny, set) => consume(&set.set, 1)?,
            Op::Scan(Scan::Span, set) => stop(consume(&set.set, 1)?, outside(&set.set), true),
            Op::Scan(Scan::Nspan | Scan::Nbreak, set) => stop(known, outside(&set.set), true),
            Op::Scan(Scan::Break | Scan::Breakx, set) => {
                consume(&CharSet::everything(), 0)?;
                stop(known, outside(&set.set), false)
            }
            Op::Scan(Scan::Before, set) => consume(&set.set, 0).map(|_| known.clone())?,
            Op::Run(run) if run.min > 0 => consume(&run.set.set, run.min as usize)?,
            Op::Place(Place::Len, count @ 1..) => consume(&CharSet::everything(), *count)?,
            Op::Bal(_) => consume(&CharSet::everything(), 1)?,
            Op::Place(Place::Pos | Place::Tab, count) if *count < known.least_cursor => return Err(clash(None)),
            Op::Place(Place::Rpos, 0) if !known.may_end => return Err(clash(known.cause)),
            Op::Place(Place::Rpos | Place::Rtab, 0) | Op::Rem => stop(known, CharSet::empty(), true),
            Op::Place(Place::Pos, count) => Known { least_cursor: *count, ..known },
            Op::Place(Place::Tab, count) => Known::nothing(*count),
            Op::Null
            | Op::Cursor(_)
            | Op::Action(_)
            | Op::Fence
            | Op::Scan(Scan::After | Scan::NotAfter | Scan::NotBefore, _) => known,
            _ => Known::nothing(known.least_cursor),
        })
    }
}

fn explain(clash: &Clash, sources: &Sources) -> Box<Diagnostic> {
    let needy = sources.spelling(clash.needy);
    let warning = Diagnostic::warning(clash.needy, "this pattern can never match");
    let Some(Tree { kind: Kind::Leaf(op), span, .. }) = clash.cause else {
        return warning
            .label("the cursor is always past this position by now")
            .help("POS and TAB count from the start of the subject");
    };
    let cause = sources.spelling(*span);
    match op {
        Op::Scan(scan, set) if scan.complements() => {
            let stops = set.set.clone().complement().few(1);
            let (what, step) = match stops.as_deref() {
                Some(&[only]) if only != '"' && !only.is_control() => {
                    (quoted(only.to_string().as_bytes()), format!("\"{only}\""))
                }
                _ => ("a character of its set".to_owned(), "LEN(1)".to_owned()),
            };
            warning
                .label(format!("{cause} stops before {what}, where this cannot match"))
                .help(format!("step over it: {cause} {step} {needy}"))
        }
        Op::Scan(..) => warning
            .label(format!("{cause} has already taken every character that this could match"))
            .help(format!("{} gives nothing back; SOME(ANY(...)) does", op.name())),
        _ => warning
            .label(format!("nothing is left of the subject after {cause}"))
            .help("ARB takes only as much as the rest of the pattern allows"),
    }
}
