//! Patterns with every name resolved. A definition's tree is shared by its uses, so a pattern's
//! size is known before anything of that size is built.

use std::sync::Arc;

use super::{Action, Deferred, Op, Options, RuleId};
use crate::record::Format;
use crate::syntax::{Assignment, Diagnostic, Span};
use crate::value::{Expr, TokenType, VarId};

#[derive(Clone, Debug)]
pub struct Grammar {
    /// The statements as alternatives, between the edges.
    pub root: Arc<Tree>,
    /// The statements that are patterns. `-F` has none.
    pub statements: Vec<Arc<Tree>>,
    /// What `-w` or `-x` asks for before and after a match.
    pub edges: Option<[Arc<Tree>; 2]>,
    /// The definitions that [`Op::Call`] reaches, and the pattern of each `?`. `None` for a
    /// definition that is only ever copied in.
    pub rules: Vec<Option<Arc<Tree>>>,
    /// Whether it has a `value ? pattern`.
    pub has_inner_matches: bool,
    pub variables: Vec<Variable>,
    /// The constants that some variables hold until they are assigned.
    pub first_values: Vec<(VarId, Expr)>,
    /// The variables that the pattern can assign, in order of first appearance.
    pub assigned: Vec<VarId>,
    /// Those that take a token of the type `"timer"`.
    pub timers: Vec<VarId>,
    pub actions: Vec<Action>,
    pub options: Options,
    /// Whether it has non-ASCII text or a Unicode set, so that a file's encoding matters.
    pub is_wide: bool,
    /// The most groups, named or not, in one `RE`.
    pub regex_groups: usize,
    pub warnings: Vec<Diagnostic>,
}

impl Grammar {
    /// The root and every rule.
    pub fn trees(&self) -> impl Iterator<Item = &Arc<Tree>> {
        std::iter::once(&self.root).chain(self.rules.iter().flatten())
    }

    /// The formats of its readers.
    pub fn formats(&self) -> Vec<&'static Format> {
        let mut formats = Vec::new();
        for tree in self.trees().filter(|tree| !tree.is_traceless) {
            tree.walk(&mut |tree| match tree.kind {
                Kind::Leaf(Op::Read(format)) if !formats.contains(&format) => formats.push(format),
                _ => {}
            });
        }
        formats
    }

    pub fn rule(&self, rule: RuleId) -> Option<&Arc<Tree>> {
        self.rules[rule.index()].as_ref()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Variable {
    /// Appears in records.
    Capture(String),
    /// Its name starts with `_`.
    Hidden(String),
    Output,
    Terminal,
    /// Under `--typed`, it is assigned just after the capture that it names, whenever that has taken a token of this type.
    Typing(VarId, TokenType),
}

impl Variable {
    pub(super) fn named(name: &str) -> Self {
        match name {
            "OUTPUT" => Variable::Output,
            "TERMINAL" => Variable::Terminal,
            _ if name.starts_with('_') => Variable::Hidden(name.to_owned()),
            _ => Variable::Capture(name.to_owned()),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Variable::Capture(name) | Variable::Hidden(name) => name,
            Variable::Output => "OUTPUT",
            Variable::Terminal => "TERMINAL",
            Variable::Typing(..) => "_type",
        }
    }

    pub fn prints(&self) -> bool {
        matches!(self, Variable::Output | Variable::Terminal)
    }
}

#[derive(Debug)]
pub struct Tree {
    pub kind: Kind,
    pub span: Span,
    /// At most how many nodes it links to.
    pub size: u32,
    pub depth: u16,
    /// False only if every match moves the cursor.
    pub may_be_empty: bool,
    /// Whether a match of it leaves nothing behind but the cursor, apart from what the rules that it calls do.
    pub is_traceless: bool,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Leaf(Op),
    Sequence(Vec<Arc<Tree>>),
    Alternation(Vec<Arc<Tree>>),
    Capture(Arc<Tree>, VarId, Assignment),
    Repeat(Arc<Tree>, Repeat),
    /// `REP` with bounds that are evaluated when the needle reaches it.
    Counted(Arc<Tree>, Arc<(Expr, Expr)>),
    Look(Look, Arc<Tree>),
    Both(Arc<Tree>, Arc<Tree>),
    Except(Arc<Tree>, Arc<Tree>),
    /// The body of a definition.
    Scope(Arc<Scope>, Arc<Tree>),
    /// A pattern that needs the frame which this op pushes.
    Framed(Op, Arc<Tree>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    /// `FENCE(P)`
    Atomic,
    Ahead,
    Not,
}

#[derive(Clone, Copy, Debug)]
pub struct Repeat {
    pub min: u32,
    pub max: Option<u32>,
    pub order: Order,
    pub empty_rounds: EmptyRounds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    MostFirst,
    FewestFirst,
}

/// Whether a round past the minimum may match nothing. Only a regex's `{n,m}` allows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EmptyRounds {
    Refused,
    Taken,
}

impl Repeat {
    pub fn greedy(min: u32, max: Option<u32>) -> Self {
        Repeat { min, max, order: Order::MostFirst, empty_rounds: EmptyRounds::Refused }
    }
}

#[derive(Debug)]
pub struct Scope {
    pub name: String,
    pub is_library: bool,
    pub visibility: Visibility,
    /// What its text stands for, if it is defined with `TYPED`.
    pub token_type: Option<TokenType>,
}

/// Whether an explanation goes into a definition, or only names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Open,
    Veiled,
}

impl Tree {
    pub fn new(kind: Kind, span: Span) -> Arc<Tree> {
        let (mut inner, mut depth) = (0_u32, 0);
        for child in kind.children() {
            (inner, depth) = (inner.saturating_add(child.size), depth.max(child.depth));
        }
        let (size, may_be_empty) = match &kind {
            Kind::Leaf(op) => (1, op.may_be_empty()),
            Kind::Sequence(items) => (inner, items.iter().all(|item| item.may_be_empty)),
            Kind::Alternation(items) => (inner, items.iter().any(|item| item.may_be_empty)),
            Kind::Scope(scope, body) if scope.visibility == Visibility::Open => (inner, body.may_be_empty),
            Kind::Capture(body, ..) | Kind::Scope(_, body) | Kind::Framed(_, body) => {
                (inner.saturating_add(2), body.may_be_empty)
            }
            Kind::Look(Look::Atomic, body) => (inner.saturating_add(4), body.may_be_empty),
            Kind::Repeat(body, repeat) => {
                let optional = repeat.max.map_or(1, |max| max - repeat.min);
                let size =
                    inner.saturating_mul(repeat.min).saturating_add(inner.saturating_add(4).saturating_mul(optional));
                (size, repeat.min == 0 || body.may_be_empty)
            }
            Kind::Counted(..) | Kind::Look(..) => (inner.saturating_add(5), true),
            Kind::Both(first, _) | Kind::Except(first, _) => (inner.saturating_add(7), first.may_be_empty),
        };
        let is_traceless = match &kind {
            Kind::Leaf(Op::Cursor(_) | Op::AssignSince(..) | Op::Action(_) | Op::RegexLoop | Op::Once(_)) => false,
            Kind::Leaf(Op::Read(_)) => false,
            Kind::Capture(..) | Kind::Framed(..) => false,
            kind => kind.children().all(|child| child.is_traceless),
        };
        Arc::new(Tree { kind, span, size, depth: depth.saturating_add(1), may_be_empty, is_traceless })
    }

    pub fn leaf(op: Op, span: Span) -> Arc<Tree> {
        Tree::new(Kind::Leaf(op), span)
    }

    /// Matches nothing, if the expression has a value when the needle reaches it.
    pub fn test(expression: Expr, span: Span) -> Arc<Tree> {
        Tree::leaf(Op::Deferred(Arc::new(Deferred::Test(expression))), span)
    }

    pub fn sequence(items: Vec<Arc<Tree>>, span: Span) -> Arc<Tree> {
        match &items[..] {
            [] => Tree::leaf(Op::Null, span),
            [only] => only.clone(),
            _ => Tree::new(Kind::Sequence(items), span),
        }
    }

    pub fn alternation(items: Vec<Arc<Tree>>, span: Span) -> Arc<Tree> {
        match &items[..] {
            [] => Tree::leaf(Op::Fail, span),
            [only] => only.clone(),
            _ => Tree::new(Kind::Alternation(items), span),
        }
    }

    /// The op, if the tree is a single primitive, through any definitions.
    pub fn primitive(&self) -> Option<&Op> {
        match &self.kind {
            Kind::Leaf(op) => Some(op),
            Kind::Scope(_, body) => body.primitive(),
            _ => None,
        }
    }

    /// Visits this tree and every tree in it, once for each use.
    pub fn walk<'t>(&'t self, visit: &mut impl FnMut(&'t Tree)) {
        visit(self);
        self.kind.children().for_each(|child| child.walk(visit));
    }
}

impl Kind {
    pub fn children(&self) -> impl Iterator<Item = &Arc<Tree>> {
        let (first, rest) = match self {
            Kind::Leaf(_) => (None, &[][..]),
            Kind::Sequence(items) | Kind::Alternation(items) => (None, &items[..]),
            Kind::Capture(body, ..)
            | Kind::Repeat(body, _)
            | Kind::Counted(body, _)
            | Kind::Look(_, body)
            | Kind::Scope(_, body)
            | Kind::Framed(_, body) => (Some(body), &[][..]),
            Kind::Both(first, second) | Kind::Except(first, second) => (Some(first), std::slice::from_ref(second)),
        };
        first.into_iter().chain(rest)
    }

    /// The same kind over changed children.
    pub(super) fn map(&self, mut change: impl FnMut(&Arc<Tree>) -> Arc<Tree>) -> Kind {
        match self {
            Kind::Leaf(op) => Kind::Leaf(op.clone()),
            Kind::Sequence(items) => Kind::Sequence(items.iter().map(change).collect()),
            Kind::Alternation(items) => Kind::Alternation(items.iter().map(change).collect()),
            Kind::Capture(body, variable, when) => Kind::Capture(change(body), *variable, *when),
            Kind::Repeat(body, repeat) => Kind::Repeat(change(body), *repeat),
            Kind::Counted(body, bounds) => Kind::Counted(change(body), bounds.clone()),
            Kind::Look(look, body) => Kind::Look(*look, change(body)),
            Kind::Both(first, second) => Kind::Both(change(first), change(second)),
            Kind::Except(first, second) => Kind::Except(change(first), change(second)),
            Kind::Scope(scope, body) => Kind::Scope(scope.clone(), change(body)),
            Kind::Framed(op, body) => Kind::Framed(op.clone(), change(body)),
        }
    }
}
