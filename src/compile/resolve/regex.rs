//! `RE("...")`: a regular expression becomes ordinary nodes, so it backs up, traces and filters
//! like the rest of the pattern.

use std::sync::Arc;

use regex_syntax::hir::{self, Hir, HirKind, Look};
use regex_syntax::utf8::Utf8Sequences;

use super::Resolver;
use super::names::Context;
use crate::compile::tree::{EmptyRounds, Order};
use crate::compile::{self, Kind, Op, Repeat, Set, Tree};
use crate::syntax::builtins::{Place, Scan};
use crate::syntax::{Assignment, Diagnostic, Expression, Form, MAX_NODES, Result, Span};
use crate::text::{Case, CharSet, Unit};

/// Whether a part lies inside a loop whose rounds can be empty.
///
/// There, the `regex` crate's answer depends on its never visiting a state twice at one position.
/// [`Op::Once`] before each choice gives the same order of matches.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Plain,
    EmptyLoop,
}

impl<'a> Resolver<'a> {
    pub(super) fn regex(
        &mut self,
        argument: &'a Expression<'a>,
        span: Span,
        context: &Context<'a>,
    ) -> Result<Arc<Tree>> {
        self.is_in_regex = true;
        let text = self.constant_text(argument, context);
        self.is_in_regex = false;
        let text = with_bytes_escaped(&text?, argument.span)?;
        // An escape such as `\w` parses to kilobytes.
        self.spend(text.len() * 2 + text.matches('\\').count() * 150, span)?;
        let is_unicode = self.options.unit == Unit::CodePoint;
        let mut parser = regex_syntax::ParserBuilder::new();
        parser.unicode(is_unicode).utf8(is_unicode).case_insensitive(context.case == Case::Folded);
        let hir = parser.build().parse(&text).map_err(|error| bad_regex(&error, argument, &text))?;
        self.regex_groups = self.regex_groups.max(hir.properties().explicit_captures_len());
        self.translate(&hir, span, Within::Plain)
    }

    fn translate(&mut self, hir: &Hir, span: Span, within: Within) -> Result<Arc<Tree>> {
        let tree = self.nested(span, |resolver| {
            let mut each =
                |parts: &[Hir]| parts.iter().map(|part| resolver.translate(part, span, within)).collect::<Result<_>>();
            Ok(match hir.kind() {
                HirKind::Empty => Tree::leaf(Op::Null, span),
                HirKind::Concat(parts) => Tree::sequence(each(parts)?, span),
                HirKind::Alternation(parts) => {
                    let choice = Tree::alternation(each(parts)?, span);
                    resolver.once(choice, within)
                }
                HirKind::Literal(literal) => resolver.literal(literal.0.clone().into(), Case::Exact, span),
                HirKind::Class(hir::Class::Unicode(class)) if resolver.options.unit == Unit::Byte => {
                    let ways = resolver.encodings(&class.clone().into(), span)?.into_iter().map(|sets| {
                        let bytes = sets.into_iter().map(|set| Tree::leaf(Op::Scan(Scan::Any, set), span));
                        Tree::sequence(bytes.collect(), span)
                    });
                    Tree::alternation(ways.collect(), span)
                }
                HirKind::Class(class) => {
                    let members = match class {
                        hir::Class::Unicode(class) => CharSet::from(class.clone()),
                        hir::Class::Bytes(class) => class.iter().fold(CharSet::empty(), |members, range| {
                            members.union(&CharSet::range(range.start().into(), range.end().into()))
                        }),
                    };
                    resolver.is_wide |= !members.ranges().all(|(_, last)| last.is_ascii());
                    resolver.spend(members.ranges().count() / 8, span)?;
                    Tree::leaf(Op::Scan(Scan::Any, resolver.intern(b"", members)), span)
                }
                HirKind::Look(look) => resolver.assertion(*look, span)?,
                HirKind::Repetition(repetition) => resolver.repetition(repetition, span, within)?,
                HirKind::Capture(group) => {
                    let variable = group.name.as_ref().map(|name| resolver.target(name));
                    let body = resolver.translate(&group.sub, span, within)?;
                    variable.map_or(body.clone(), |variable| {
                        Tree::new(Kind::Capture(body, variable, Assignment::Conditional), span)
                    })
                }
            })
        })?;
        self.within_limits(tree, span)
    }

    fn once(&mut self, choice: Arc<Tree>, within: Within) -> Arc<Tree> {
        let span = choice.span;
        match within {
            Within::Plain => choice,
            Within::EmptyLoop => Tree::sequence(vec![Tree::leaf(Op::Once(self.next_serial()), span), choice], span),
        }
    }

    fn repetition(&mut self, repetition: &hir::Repetition, span: Span, within: Within) -> Result<Arc<Tree>> {
        let &hir::Repetition { min, max, greedy, ref sub } = repetition;
        let order = if greedy { Order::MostFirst } else { Order::FewestFirst };
        let has_empty_rounds = sub.properties().minimum_len() == Some(0);
        if within == Within::Plain && (max.is_some() || !has_empty_rounds) {
            let body = self.translate(sub, span, within)?;
            return Ok(Tree::new(
                self.repeat(body, Repeat { min, max, order, empty_rounds: EmptyRounds::Taken }),
                span,
            ));
        }
        // From here on the shape is that of the crate's NFA, in which each copy has its own states.
        let optional = |body, resolver: &mut Self| {
            let ways =
                if greedy { vec![body, Tree::leaf(Op::Null, span)] } else { vec![Tree::leaf(Op::Null, span), body] };
            resolver.once(Tree::alternation(ways, span), Within::EmptyLoop)
        };
        self.check_copies(sub, max.unwrap_or(min), span)?;
        let mut steps = Vec::from_iter((within == Within::Plain).then(|| Tree::leaf(Op::RegexLoop, span)));
        for _ in u32::from(max.is_none())..min {
            steps.push(self.translate(sub, span, Within::EmptyLoop)?);
        }
        if let Some(max) = max {
            let mut rest = Tree::leaf(Op::Null, span);
            for _ in min..max {
                let round = Tree::sequence(vec![self.translate(sub, span, Within::EmptyLoop)?, rest], span);
                rest = optional(round, self);
                rest = self.within_limits(rest, span)?;
            }
            steps.push(rest);
        } else {
            let choice = Tree::leaf(Op::Once(self.next_serial()), span);
            let round = Tree::sequence(vec![self.translate(sub, span, Within::EmptyLoop)?, choice.clone()], span);
            let rounds =
                |min| Tree::new(Kind::Repeat(round.clone(), Repeat { order, ..Repeat::greedy(min, None) }), span);
            match (min, has_empty_rounds) {
                (0, false) => steps.extend([choice, rounds(0)]),
                (0, true) => steps.push(optional(rounds(1), self)),
                _ => steps.push(rounds(1)),
            }
        }
        Ok(Tree::sequence(steps, span))
    }

    /// Refuses a repetition that is too large to write out, before any of it has been.
    fn check_copies(&self, body: &Hir, copies: u32, span: Span) -> Result<()> {
        let nodes = written_out(body).saturating_mul(copies as usize);
        if nodes > MAX_NODES { Err(Diagnostic::too_large(span)) } else { Ok(()) }
    }

    /// For `(?u)` under `--bytes`: a set of characters as the sequences of bytes that encode them.
    fn encodings(&mut self, members: &CharSet, span: Span) -> Result<Vec<Vec<Set>>> {
        let mut all = Vec::new();
        for sequence in members.ranges().flat_map(|(first, last)| Utf8Sequences::new(first, last)) {
            self.spend(sequence.len(), span)?;
            let bytes = sequence.as_slice().iter().map(|bytes| CharSet::range(bytes.start.into(), bytes.end.into()));
            all.push(bytes.map(|bytes| self.intern(b"", bytes)).collect());
        }
        Ok(all)
    }

    /// A look at whether the character before or after the cursor is a word's.
    fn word_test(&mut self, scan: Scan, characters: Unit, span: Span) -> Result<Arc<Tree>> {
        let word = CharSet::unicode(r"\w", characters);
        if characters == Unit::Byte || self.options.unit == Unit::CodePoint {
            return Ok(Tree::leaf(Op::Scan(scan, self.intern(b"", word)), span));
        }
        let way = |sets: Vec<Set>| match scan {
            Scan::After | Scan::NotAfter => Tree::leaf(Op::Behind(sets.into()), span),
            _ => Tree::sequence(sets.into_iter().map(|set| Tree::leaf(Op::Scan(Scan::Any, set), span)).collect(), span),
        };
        let ways = Tree::alternation(self.encodings(&word, span)?.into_iter().map(way).collect(), span);
        let look = if matches!(scan, Scan::After | Scan::Before) { compile::Look::Ahead } else { compile::Look::Not };
        Ok(Tree::new(Kind::Look(look, ways), span))
    }

    fn assertion(&mut self, look: Look, span: Span) -> Result<Arc<Tree>> {
        use Scan::{After, Before, NotAfter, NotBefore};
        let is_unicode = hir::LookSet::singleton(look).contains_word_unicode();
        self.is_wide |= is_unicode;
        let mut set = |members| self.intern(b"", members);
        let (cr, lf) = (set(CharSet::range('\r', '\r')), set(CharSet::range('\n', '\n')));
        let inside_line = set(CharSet::of(b"\r\n", Unit::Byte).complement());
        let scan = |scan, set: &Set| Tree::leaf(Op::Scan(scan, set.clone()), span);
        let crlf = |edge| {
            let not_between = Tree::alternation(vec![scan(NotAfter, &cr), scan(NotBefore, &lf)], span);
            Tree::sequence(vec![scan(edge, &inside_line), not_between], span)
        };
        let ways: &[&[Scan]] = match look {
            Look::Start => return Ok(Tree::leaf(Op::Place(Place::Pos, 0), span)),
            Look::End => return Ok(Tree::leaf(Op::Place(Place::Rpos, 0), span)),
            Look::StartLF => return Ok(Tree::leaf(self.line_edge(NotAfter), span)),
            Look::EndLF => return Ok(Tree::leaf(self.line_edge(NotBefore), span)),
            Look::StartCRLF => return Ok(crlf(NotAfter)),
            Look::EndCRLF => return Ok(crlf(NotBefore)),
            Look::WordAscii | Look::WordUnicode => &[&[NotAfter, Before], &[After, NotBefore]],
            Look::WordAsciiNegate | Look::WordUnicodeNegate => &[&[After, Before], &[NotAfter, NotBefore]],
            Look::WordStartAscii | Look::WordStartUnicode => &[&[NotAfter, Before]],
            Look::WordEndAscii | Look::WordEndUnicode => &[&[After, NotBefore]],
            Look::WordStartHalfAscii | Look::WordStartHalfUnicode => &[&[NotAfter]],
            Look::WordEndHalfAscii | Look::WordEndHalfUnicode => &[&[NotBefore]],
        };
        let characters = if is_unicode { Unit::CodePoint } else { Unit::Byte };
        let way = |tests: &&[Scan]| {
            let tests = tests.iter().map(|&test| self.word_test(test, characters, span));
            Ok(Tree::sequence(tests.collect::<Result<_>>()?, span))
        };
        Ok(Tree::alternation(ways.iter().map(way).collect::<Result<_>>()?, span))
    }
}

/// At least how many nodes an expression has inside a loop whose rounds can be empty.
fn written_out(hir: &Hir) -> usize {
    let inner = hir.kind().subs().iter().map(written_out).fold(0, usize::saturating_add);
    match hir.kind() {
        HirKind::Repetition(hir::Repetition { min, max: Some(max), .. }) => {
            // Each optional round has a choice, with a node for its other way and one to pass it once.
            inner.saturating_mul(*max as usize).saturating_add(2 * (max - min) as usize)
        }
        HirKind::Repetition(repetition) => inner.saturating_mul(repetition.min.max(1) as usize).saturating_add(1),
        _ => inner.max(1),
    }
}

/// The parser takes only UTF-8, so under `--bytes` any other byte is spelt `\xNN` for it.
fn with_bytes_escaped(bytes: &[u8], span: Span) -> Result<String> {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        for byte in chunk.invalid() {
            let is_escaped = text.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
            text += &format!("{}x{byte:02X}", if is_escaped { "" } else { "\\" });
        }
    }
    let sets_unicode = |flags: &str| flags.chars().take_while(char::is_ascii_alphabetic).any(|flag| flag == 'u');
    if text.len() > bytes.len() && text.split("(?").skip(1).any(sets_unicode) {
        return Err(Diagnostic::error(span, "a regular expression with (?u) cannot hold bytes that are not UTF-8")
            .help(r"write such a byte as (?-u:\xE9)"));
    }
    Ok(text)
}

fn bad_regex(error: &regex_syntax::Error, argument: &Expression, text: &str) -> Box<Diagnostic> {
    let (cause, place) = match error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
        other => (other.to_string(), None),
    };
    let mut span = argument.span;
    if let (Form::Text(written), Some(place)) = (&argument.form, place)
        && *written == text
    {
        let inside = span.start + 1;
        span = Span { start: inside + place.start.offset as u32, end: inside + place.end.offset as u32, ..span };
    }
    Diagnostic::error(span, format!("bad regular expression: {cause}"))
        .help("the syntax is the `regex` crate's; for look-around and back-references, use AHEAD, NOT, AFTER and `$ x ... *x`")
}
