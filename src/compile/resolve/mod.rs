//! From parsed statements to a checked [`Grammar`].
//!
//! The place where an expression stands decides what it is: `"a" "b"` is two components in a
//! pattern and one string in `SPAN(...)`. So there are three ways in, `pattern`, `value` and `set`,
//! and a definition is resolved anew for each way in which it is used.

mod actions;
mod conditions;
mod deferred;
mod definitions;
mod loose;
mod mistakes;
mod names;
mod patterns;
mod regex;
mod selection;
mod sets;
mod settings;
mod strings;
mod terms;
mod typing;
mod values;
mod warnings;

use std::cell::OnceCell;
use std::sync::Arc;

pub use self::conditions::{expression, test};
use foldhash::{HashMap, HashSet};

use self::definitions::{Instance, InstanceKey};
use self::names::{Context, Names};
pub use self::strings::strings;
use super::{Action, Extent, Grammar, Op, Options, RuleId, Set, Term, Tree, Variable, recursion};
use crate::record::Schema;
use crate::syntax::builtins::{Place, Scan};
use crate::syntax::{Contents, Diagnostic, MAX_NESTING, MAX_NODES, Module, Result, SourceId, Sources, Span};
use crate::text::{Case, CharSet};
use crate::value::{Expr, FieldId, Machine, VarId};

/// The longest string that may be computed while compiling, and the most for all of them together.
const LONGEST_CONSTANT: usize = 256 << 20;
/// One level of brackets can make an alternation, a sequence, a capture and a function's own trees.
const MAX_DEPTH: usize = 6 * MAX_NESTING;

struct Resolver<'a> {
    sources: &'a Sources,
    options: Options,
    names: Names<'a>,
    instances: HashMap<InstanceKey, Instance>,
    /// Sets by what was written, the fixed part, and whether they are folded and complemented.
    sets: HashMap<(Vec<u8>, CharSet, Case, bool), Set>,
    machine: Machine,
    /// The sources that set `&ANCHOR`.
    anchored: HashSet<SourceId>,

    rules: Vec<Option<Arc<Tree>>>,
    /// The rules that are the pattern of a `?`.
    inner_matches: Vec<RuleId>,
    variables: Vec<Variable>,
    variable_ids: HashMap<String, VarId>,
    assigned: Vec<VarId>,
    /// The same, to look one up.
    assigned_set: HashSet<VarId>,
    actions: Vec<Action>,
    is_wide: bool,
    regex_groups: usize,
    timers: Vec<VarId>,
    warnings: Vec<Diagnostic>,

    /// In a test, the fields of the records that it tests. The keys that it names are added to them.
    schema: Option<Schema>,
    /// The source that is the test or the expression.
    query: SourceId,
    /// The arithmetic that has been taken out of an expression's calls and concatenations.
    parts: Vec<(FieldId, Term)>,

    /// Whether a constant predicate has failed, which fails the statement that it is in.
    failed: bool,
    /// Whether the argument of `RE` is being resolved, where a `\` does start an escape.
    is_in_regex: bool,
    /// The expressions that the `*E` being resolved evaluates.
    late: Vec<(Expr, Span)>,
    /// How many `*` enclose the expression being resolved, and how many have been met in all.
    deferrals: usize,
    deferrals_met: usize,
    /// The last number given to a regex choice or a set of bindings.
    serial: u32,
    spent: Spent,
}

/// What has been used of each limit.
#[derive(Default)]
struct Spent {
    depth: usize,
    definitions: usize,
    work: usize,
    text: usize,
}

pub fn patterns(module: &Module, sources: &Sources, options: Options) -> Result<Grammar> {
    let library = OnceCell::new();
    let mut resolver = Resolver::new(sources, options, Names::new(module, &library, sources));
    if let (Some(last), []) = (module.definitions.last(), &module.patterns[..])
        && sources.get(last.name.span.source).contents == Contents::Patterns
    {
        return Err(Diagnostic::error(last.name.span, "there are only definitions here, and no pattern")
            .help(format!(
                "add a statement that is just `{}`, or load a file of definitions with --use",
                last.name.text
            ))
            .help("to find an `=`, put the text in quotes"));
    }
    module.settings.iter().try_for_each(|setting| resolver.apply_setting(setting))?;
    let mut alternatives = Vec::new();
    for (pattern, visible) in &module.patterns {
        let tree = resolver.pattern(pattern, &Context::statement(*visible, options.case))?;
        let tree = resolver.under_anchor(tree, pattern.span);
        alternatives.push(if std::mem::take(&mut resolver.failed) { Tree::leaf(Op::Fail, pattern.span) } else { tree });
    }
    let span = module.patterns.first().map_or(Span::NOWHERE, |(pattern, _)| pattern.span);
    let grammar =
        Grammar { statements: alternatives.clone(), ..resolver.grammar(Tree::alternation(alternatives, span))? };
    recursion::refuse_left(&grammar)?;
    resolver.check_unused()?;
    Ok(grammar)
}

impl<'a> Resolver<'a> {
    fn new(sources: &'a Sources, options: Options, names: Names<'a>) -> Self {
        Resolver {
            sources,
            options,
            names,
            instances: HashMap::default(),
            sets: HashMap::default(),
            machine: Machine::new(0, options.unit, LONGEST_CONSTANT),
            anchored: HashSet::default(),
            rules: Vec::new(),
            inner_matches: Vec::new(),
            variables: Vec::new(),
            variable_ids: HashMap::default(),
            assigned: Vec::new(),
            assigned_set: HashSet::default(),
            actions: Vec::new(),
            is_wide: false,
            warnings: Vec::new(),
            schema: None,
            query: SourceId::default(),
            parts: Vec::new(),
            failed: false,
            is_in_regex: false,
            regex_groups: 0,
            timers: Vec::new(),
            late: Vec::new(),
            deferrals: 0,
            deferrals_met: 0,
            serial: 0,
            spent: Spent::default(),
        }
    }

    fn grammar(&mut self, pattern: Arc<Tree>) -> Result<Grammar> {
        let edges = self.edges(pattern.span);
        let root = match edges.clone() {
            Some([before, after]) => Tree::sequence(vec![before, pattern.clone(), after], pattern.span),
            None => pattern,
        };
        let (mut rules, mut pending, mut size) = (vec![None; self.rules.len()], vec![root.clone()], 0);
        for rule in &self.inner_matches {
            rules[rule.index()].clone_from(&self.rules[rule.index()]);
            pending.extend(rules[rule.index()].clone());
        }
        while let Some(tree) = pending.pop() {
            size += tree.size as usize;
            if size > MAX_NODES {
                return Err(Diagnostic::too_large(tree.span));
            }
            if self.rules.is_empty() {
                break;
            }
            tree.walk(&mut |tree| {
                if let super::Kind::Leaf(Op::Call(rule)) = &tree.kind
                    && rules[rule.index()].is_none()
                {
                    rules[rule.index()].clone_from(&self.rules[rule.index()]);
                    pending.extend(rules[rule.index()].clone());
                }
            });
        }
        Ok(Grammar {
            root,
            statements: Vec::new(),
            edges,
            rules,
            has_inner_matches: !self.inner_matches.is_empty(),
            first_values: self.first_values(),
            variables: self.variables.clone(),
            assigned: self.assigned.clone(),
            timers: self.timers.clone(),
            actions: self.actions.clone(),
            options: self.options,
            is_wide: self.is_wide,
            regex_groups: self.regex_groups,
            warnings: std::mem::take(&mut self.warnings),
        })
    }

    /// What `-w` and `-x` put around the pattern. These components have an empty span: nobody typed them.
    fn edges(&mut self, pattern: Span) -> Option<[Arc<Tree>; 2]> {
        let edges = match self.options.extent {
            Extent::Any => return None,
            Extent::Subject => [Op::Place(Place::Pos, 0), Op::Place(Place::Rpos, 0)],
            Extent::Lines => [Scan::NotAfter, Scan::NotBefore].map(|scan| self.line_edge(scan)),
            Extent::Words => {
                self.is_wide = true;
                let word = self.intern(b"&WORD", CharSet::unicode(r"\w", self.options.unit));
                [Scan::NotAfter, Scan::NotBefore].map(|scan| Op::Scan(scan, word.clone()))
            }
        };
        Some(edges.map(|op| Tree::leaf(op, Span { end: pattern.start, ..pattern })))
    }

    fn next_serial(&mut self) -> u32 {
        self.serial += 1;
        self.serial
    }

    /// Runs one level of resolution within the limits on depth and work.
    fn nested<T>(&mut self, span: Span, resolve: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.spend(1, span)?;
        if self.spent.depth >= MAX_DEPTH {
            return Err(Diagnostic::too_deep(span));
        }
        self.spent.depth += 1;
        let result = resolve(self);
        self.spent.depth -= 1;
        result
    }

    /// Resolves something in a role that it may not be fit for, and leaves no error if it is not.
    fn attempt<T>(&mut self, resolve: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let (late, warnings) = (self.late.len(), self.warnings.len());
        let outcome = resolve(self).ok();
        self.late.truncate(late);
        self.warnings.truncate(warnings);
        outcome
    }

    fn spend(&mut self, work: usize, span: Span) -> Result<()> {
        self.spent.work += work;
        if self.spent.work > MAX_NODES + MAX_NODES / 2 { Err(Diagnostic::too_large(span)) } else { Ok(()) }
    }

    fn variable(&mut self, name: &str) -> VarId {
        if let Some(&known) = self.variable_ids.get(name) {
            return known;
        }
        let id = VarId(self.variables.len() as u32);
        self.variables.push(Variable::named(name));
        self.variable_ids.insert(name.to_owned(), id);
        id
    }

    /// The variable `name`, noting that the pattern assigns it.
    fn target(&mut self, name: &str) -> VarId {
        let id = self.variable(name);
        if self.assigned_set.insert(id) {
            self.assigned.push(id);
        }
        id
    }
}
