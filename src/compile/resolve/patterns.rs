//! Expressions that stand where a pattern is wanted.

use std::sync::Arc;

use super::names::{Context, Referent, Role};
use super::{MAX_DEPTH, Resolver, loose};
use crate::compile::tree::Order;
use crate::compile::{Brackets, Deferred, Kind, Look, Op, Repeat, Run, Set, Tree};
use crate::readers::FORMATS;
use crate::record::{Format, Names};
use crate::syntax::builtins::{Keyword, Meaning, Primitive, Scan};
use crate::syntax::{Assignment, Diagnostic, Expression, Form, MAX_NODES, Name, Result, Span};
use crate::text::{Case, CharSet, quoted};
use crate::value::{Datum, Expr, Function, Number};

/// The argument of `LEN()`.
pub static OMITTED: Expression = Expression { form: Form::Text(""), span: Span::NOWHERE };

/// A length, a position or a number of rounds.
pub enum Count {
    Known(usize),
    Late(Expr),
}

impl<'a> Resolver<'a> {
    pub(super) fn pattern(&mut self, expression: &'a Expression<'a>, context: &Context<'a>) -> Result<Arc<Tree>> {
        let tree = self.nested(expression.span, |resolver| resolver.form(expression, context))?;
        self.within_limits(tree, expression.span)
    }

    pub(super) fn within_limits(&self, tree: Arc<Tree>, span: Span) -> Result<Arc<Tree>> {
        if tree.size as usize > MAX_NODES {
            Err(Diagnostic::too_large(span))
        } else if usize::from(tree.depth) > MAX_DEPTH {
            Err(Diagnostic::too_deep(span))
        } else {
            Ok(tree)
        }
    }

    fn form(&mut self, expression: &'a Expression<'a>, context: &Context<'a>) -> Result<Arc<Tree>> {
        let span = expression.span;
        let mut each =
            |items: &'a [Expression]| items.iter().map(|item| self.pattern(item, context)).collect::<Result<_>>();
        match &expression.form {
            Form::Concatenation(items) => Ok(Tree::sequence(each(items)?, span)),
            Form::Alternation(items) if context.is_loosened() => {
                Ok(Tree::alternation(loose::without_repeats(each(items)?), span))
            }
            Form::Alternation(items) => Ok(Tree::alternation(each(items)?, span)),
            Form::Capture(when, capture) => {
                let body = self.pattern(&capture.0, context)?;
                self.warn_of_small_letters(capture.1);
                let target = self.assignee(capture.1.text, *when, context)?;
                Ok(self.capture(body, target, *when, span))
            }
            Form::Indirect(operands) => self.indirect(operands, span, context),
            Form::Cursor(name) => {
                self.warn_of_small_letters(**name);
                Ok(Tree::leaf(Op::Cursor(self.assignee(name.text, Assignment::Immediate, context)?), span))
            }
            Form::Deferred(inner) => self.deferred(inner, span, context),
            Form::Action(statements) => self.action(statements, span, context),
            Form::Name(text) => self.named(expression, Name { text, span }, None, context),
            Form::Call(name, arguments) => self.named(expression, **name, Some(arguments), context),
            Form::Keyword(name) => match self.keyword(name, span)? {
                Keyword::Pattern(primitive) => self.primitive(primitive, &[], span, context),
                _ => self.value_pattern(expression, context),
            },
            Form::Selection(items) => self.select_pattern(expression, items, context),
            Form::Text(_) | Form::Number(_) | Form::Operation(..) | Form::Match(_) => {
                self.value_pattern(expression, context)
            }
        }
    }

    fn named(
        &mut self,
        whole: &'a Expression<'a>,
        name: Name<'a>,
        arguments: Option<&'a [Expression<'a>]>,
        context: &Context<'a>,
    ) -> Result<Arc<Tree>> {
        let meaning = match self.refer(name, arguments, context, Role::Pattern)? {
            Referent::Argument(argument) => return self.pattern(argument.expression, &context.of(&argument)),
            Referent::Definition(usage) => return self.defined_pattern(&usage, context),
            Referent::Variable => return self.variable_pattern(whole, name.text, context),
            Referent::Builtin(builtin) => builtin.meaning,
        };
        let span = whole.span;
        let arguments = match arguments {
            Some([]) => std::slice::from_ref(&OMITTED),
            given => given.unwrap_or_default(),
        };
        let op = match meaning {
            Meaning::Null => Op::Null,
            _ if context.is_loosened() && loose::is_boundary_test(meaning) => Op::Null,
            Meaning::Function(Function::Dupl)
                if self.attempt(|resolver| resolver.value(&arguments[0], context)).is_none() =>
            {
                return self.duplicate(arguments, span, context);
            }
            Meaning::Function(_) | Meaning::Range => return self.value_pattern(whole, context),
            Meaning::Pattern(primitive) => return self.primitive(primitive, arguments, span, context),
            Meaning::Scan(scan) if context.is_loosened() => {
                loose::giving_back(self.scan(scan, &arguments[0], context)?)
            }
            Meaning::Scan(scan) => self.scan(scan, &arguments[0], context)?,
            Meaning::Place(place) => match self.count(&arguments[0], context)? {
                Count::Known(count) => Op::Place(place, count),
                Count::Late(count) => Op::Deferred(Arc::new(Deferred::Place(place, count))),
            },
        };
        Ok(Tree::leaf(op, span))
    }

    /// A value as a pattern matches its own text.
    pub(super) fn value_pattern(&mut self, expression: &'a Expression<'a>, context: &Context<'a>) -> Result<Arc<Tree>> {
        // It has been counted as a pattern already.
        self.spent.work -= 1;
        let (value, span) = (self.value(expression, context)?, expression.span);
        let deferred = match self.settle(value, span, context) {
            Expr::Text(text) => return Ok(self.literal(text, context.case, span)),
            Expr::Number(number) => {
                let text = Datum::Number(number).to_vec();
                self.warn_of_number(&text, expression);
                return Ok(self.literal(text.into(), Case::Exact, span));
            }
            test if test.is_test() => Deferred::Test(test),
            value => Deferred::Text(value, context.case),
        };
        Ok(Tree::leaf(Op::Deferred(Arc::new(deferred)), span))
    }

    pub(super) fn literal(&mut self, text: Arc<[u8]>, case: Case, span: Span) -> Arc<Tree> {
        let is_ascii = text.is_ascii();
        self.is_wide |= !is_ascii;
        let case = if is_ascii && !text.iter().any(u8::is_ascii_alphabetic) { Case::Exact } else { case };
        Tree::leaf(if text.is_empty() { Op::Null } else { Op::Text(text, case) }, span)
    }

    fn primitive(
        &mut self,
        primitive: Primitive,
        arguments: &'a [Expression<'a>],
        span: Span,
        context: &Context<'a>,
    ) -> Result<Arc<Tree>> {
        let leaf = |op| Tree::leaf(op, span);
        let mut inner = |index: usize| self.pattern(&arguments[index], context);
        let kind = match primitive {
            Primitive::Rem => Kind::Leaf(Op::Rem),
            Primitive::Arb => Kind::Leaf(Op::Arb),
            Primitive::Fail => Kind::Leaf(Op::Fail),
            Primitive::Abort => Kind::Leaf(Op::Abort),
            Primitive::Fence => Kind::Leaf(Op::Fence),
            Primitive::Succeed => Kind::Leaf(Op::Succeed),
            Primitive::Bol => Kind::Leaf(self.line_edge(Scan::NotAfter)),
            Primitive::Eol => Kind::Leaf(self.line_edge(Scan::NotBefore)),
            Primitive::Bal => Kind::Leaf(Op::Bal(Arc::new(self.brackets(arguments, context)?))),
            Primitive::Arbno => {
                Kind::Repeat(inner(0)?, Repeat { order: Order::FewestFirst, ..Repeat::greedy(0, None) })
            }
            Primitive::Atomic => Kind::Look(Look::Atomic, inner(0)?),
            Primitive::Opt => Kind::Alternation(vec![inner(0)?, leaf(Op::Null)]),
            Primitive::Past => Kind::Look(Look::Atomic, Tree::sequence(vec![leaf(Op::Arb), inner(0)?], span)),
            Primitive::Both => Kind::Both(inner(0)?, inner(1)?),
            Primitive::Except => Kind::Except(inner(0)?, inner(1)?),
            Primitive::Many | Primitive::Some => {
                let body = inner(0)?;
                self.repeat(body, Repeat::greedy(u32::from(primitive == Primitive::Some), None))
            }
            Primitive::Ahead | Primitive::Not => {
                let (look, scan) = if primitive == Primitive::Not {
                    (Look::Not, Scan::NotBefore)
                } else {
                    (Look::Ahead, Scan::Before)
                };
                let body = inner(0)?;
                self.one_character(&body).map_or(Kind::Look(look, body), |set| Kind::Leaf(Op::Scan(scan, set)))
            }
            Primitive::Behind => {
                let sets = arguments.iter().map(|argument| match self.scan(Scan::Any, argument, context)? {
                    Op::Scan(_, set) => Ok(set),
                    _ => Err(Diagnostic::error(argument.span, "BEHIND's sets must be constant")
                        .help("AFTER(*s) takes one set that is not")),
                });
                Kind::Leaf(Op::Behind(sets.collect::<Result<_>>()?))
            }
            Primitive::Rep => {
                let body = inner(0)?;
                self.rep(body, &arguments[1], arguments.get(2).unwrap_or(&arguments[1]), span, context)?
            }
            Primitive::Nocase => return self.pattern(&arguments[0], &context.folded()),
            Primitive::Loose => return self.pattern(&arguments[0], &context.loose()),
            Primitive::Reader => {
                let format = self.format(&arguments[0], context)?;
                // A key can have any letters.
                self.is_wide |= matches!(format.names, Names::Keys);
                Kind::Leaf(Op::Read(format))
            }
            Primitive::Typed => {
                return Err(Diagnostic::error(span, "`TYPED` must be the whole of a definition")
                    .help(r#"write PORT = TYPED(SPAN(&DIGITS), "number"), and then use PORT"#));
            }
            Primitive::Re => return self.regex(&arguments[0], span, context),
        };
        Ok(Tree::new(kind, span))
    }

    fn format(&mut self, argument: &'a Expression<'a>, context: &Context<'a>) -> Result<&'static Format> {
        let name = self.constant_text(argument, context)?;
        FORMATS.into_iter().find(|format| format.name.as_bytes() == name).ok_or_else(|| {
            let known = FORMATS.map(|format| quoted(format.name.as_bytes())).join(", ");
            Diagnostic::error(argument.span, format!("unknown reader {}", quoted(&name)))
                .help(format!("the readers are {known}"))
        })
    }

    /// `DUPL` of a pattern is `REP`, except that a negative count is a failure and not an error.
    fn duplicate(&mut self, arguments: &'a [Expression<'a>], span: Span, context: &Context<'a>) -> Result<Arc<Tree>> {
        let (body, count) = (self.pattern(&arguments[0], context)?, arguments.get(1).unwrap_or(&OMITTED));
        let copies = Expr::Call(Function::Dupl, Arc::new([Expr::null(), self.value(count, context)?]));
        let copies = self.fold(copies, span, context)?;
        if self.settle(copies, span, context).is_failure() {
            return Ok(Tree::test(Expr::failure(), span));
        }
        Ok(Tree::new(self.rep(body, count, count, span, context)?, span))
    }

    fn rep(
        &mut self,
        body: Arc<Tree>,
        fewest: &'a Expression<'a>,
        most: &'a Expression<'a>,
        span: Span,
        context: &Context<'a>,
    ) -> Result<Kind> {
        let (min, max) = (self.count(fewest, context)?, self.count(most, context)?);
        let (Count::Known(min), Count::Known(max)) = (&min, &max) else {
            let [min, max] = [min, max].map(|bound| match bound {
                Count::Known(count) => Expr::Number(Number::Integer(count as i64)),
                Count::Late(count) => count,
            });
            return Ok(Kind::Counted(body, Arc::new((min, max))));
        };
        if min > max {
            let title = format!("REP's fewest rounds, {min}, are more than its most, {max}");
            return Err(Diagnostic::error(span, title).help("write REP(P, fewest, most)"));
        }
        let max =
            u32::try_from(*max).ok().filter(|&max| max < Run::ENDLESS).ok_or_else(|| Diagnostic::too_large(span))?;
        Ok(self.repeat(body, Repeat::greedy(*min as u32, Some(max))))
    }

    pub(super) fn repeat(&mut self, body: Arc<Tree>, repeat: Repeat) -> Kind {
        match self.one_character(&body).filter(|_| repeat.order == Order::MostFirst) {
            _ if repeat.max == Some(0) => Kind::Leaf(Op::Null),
            Some(set) => Kind::Leaf(Op::Run(Run { set, min: repeat.min, max: repeat.max.unwrap_or(Run::ENDLESS) })),
            None => Kind::Repeat(body, repeat),
        }
    }

    /// The set, if the pattern matches just one character of one.
    fn one_character(&mut self, tree: &Tree) -> Option<Set> {
        let unit = self.options.unit;
        match tree.primitive()? {
            Op::Scan(Scan::Any | Scan::NotAny, set) => Some(set.clone()),
            Op::Place(crate::syntax::builtins::Place::Len, 1) => Some(self.intern(b"&ALPHABET", CharSet::everything())),
            Op::Text(text, case) if unit.next(text, 0) == text.len() => {
                Some(self.intern(text, case.widen(CharSet::of(text, unit), unit)))
            }
            _ => None,
        }
    }

    /// `BOL` is "not after anything but a line end", and `EOL` likewise.
    pub(super) fn line_edge(&mut self, scan: Scan) -> Op {
        Op::Scan(scan, self.intern(b"", CharSet::range('\n', '\n').complement()))
    }

    fn brackets(&mut self, arguments: &'a [Expression<'a>], context: &Context<'a>) -> Result<Brackets> {
        let unit = self.options.unit;
        let mut texts = [b"()".to_vec(), Vec::new()];
        for (text, argument) in texts.iter_mut().zip(arguments) {
            *text = self.constant_text(argument, context)?;
        }
        let [brackets, quotes] =
            texts.each_ref().map(|text| unit.chars(text).filter_map(|(c, _)| c).collect::<Vec<_>>());
        let special = CharSet::of(&texts.concat(), unit);
        let distinct = special.ranges().flat_map(|(first, last)| first..=last).count();
        if brackets.is_empty() || brackets.len() % 2 == 1 || distinct < brackets.len() + quotes.len() {
            return Err(Diagnostic::error(arguments[0].span, "BAL needs pairs of brackets, with no character twice")
                .help(r#"list each opener before its closer, and quotes apart: BAL("()[]", &QUOTE)"#));
        }
        self.is_wide |= !texts.iter().all(|text| text.is_ascii());
        let pairs = brackets.chunks(2).map(|pair| (pair[0], pair[1])).collect();
        Ok(Brackets { pairs, quotes, ordinary: self.intern(&texts[0], special.complement()) })
    }
}
