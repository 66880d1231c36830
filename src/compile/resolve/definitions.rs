//! The use of a definition. Its body is resolved once for each way in which it is used, and shared.
//!
//! In SNOBOL4 a definition is an assignment. So one that fails leaves the name as it was, and if
//! the pattern assigns the same name, the definition is that variable's first value.

use std::sync::Arc;

use super::Resolver;
use super::names::{Context, Role, Site, Timing, Tokens, Use};
use super::sets::SetParts;
use crate::compile::{Kind, Op, RuleId, Scope, Tree, Visibility, recursion};
use crate::syntax::{Contents, Diagnostic, Expression, MAX_NESTING, Result, Span};
use crate::text::{Case, CharSet};
use crate::value::{Expr, Function, TokenType, VarId};

/// `*NAME` copies a definition of up to this many nodes, and calls a larger one.
const COPIED_SIZE: u32 = 32;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct InstanceKey(Span, Role, Case, Tokens, Timing, Vec<(Span, u32)>);

#[derive(Clone)]
pub enum Instance {
    /// Being resolved, inside this many `*`.
    Open(RuleId, usize),
    Pattern(RuleId, Arc<Tree>),
    Value(Expr),
    Set(SetParts),
}

impl<'a> Resolver<'a> {
    /// Resolves a definition's body, or finds it resolved. `Open` means that it is being resolved.
    fn instance(
        &mut self,
        usage: &Use<'a>,
        role: Role,
        resolve: impl FnOnce(&mut Self, RuleId) -> Result<Instance>,
    ) -> Result<Instance> {
        let Use { definition, context, span } = usage;
        let key = InstanceKey(
            definition.name.span,
            role,
            context.case,
            context.tokens,
            context.timing,
            context.argument_identities(),
        );
        match self.instances.get(&key) {
            Some(&Instance::Open(_, deferrals)) if deferrals == self.deferrals || role != Role::Pattern => {
                let name = definition.name.text;
                return Err(Diagnostic::error(*span, format!("`{name}` is defined in terms of itself"))
                    .label("this needs the definition before it is finished")
                    .help(format!("in a pattern, write `*{name}`, which is looked up when the needle reaches it")));
            }
            Some(known) => return Ok(known.clone()),
            None => self.spend(24, *span)?,
        }
        self.spent.definitions += 1;
        if self.spent.definitions > MAX_NESTING {
            return Err(Diagnostic::too_deep(*span));
        }
        let rule = RuleId(self.rules.len() as u32);
        self.rules.push(None);
        self.instances.insert(key.clone(), Instance::Open(rule, self.deferrals));
        let instance = resolve(self, rule);
        self.spent.definitions -= 1;
        // Whatever reads variables is resolved for each use, since each `*` must learn what it reads.
        match &instance {
            Ok(Instance::Pattern(..)) if context.timing == Timing::Compile => {}
            Ok(Instance::Value(value)) if value.is_constant() => {}
            Ok(Instance::Set(parts)) if parts.late.is_empty() => {}
            _ => {
                self.instances.remove(&key);
                return instance;
            }
        }
        instance.inspect(|instance| drop(self.instances.insert(key, instance.clone())))
    }

    pub(super) fn defined_pattern(&mut self, usage: &Use<'a>, caller: &Context) -> Result<Arc<Tree>> {
        let instance = self.instance(usage, Role::Pattern, |resolver, rule| {
            let (definition, had_failed) = (usage.definition, std::mem::replace(&mut resolver.failed, false));
            let (written, token_type) = resolver.typed_body(usage)?;
            // `True` and `\N` are not JSON, whatever the rest of the pattern allows.
            let exact = (token_type == Some(TokenType::Json)).then(|| usage.context.exact());
            let mut body = resolver.pattern(written, exact.as_ref().unwrap_or(&usage.context))?;
            if definition.parameters.is_empty() && std::mem::take(&mut resolver.failed) {
                body = match resolver.names.before(usage) {
                    Some(earlier) => resolver.defined_pattern(&earlier, &usage.context)?,
                    None => Tree::leaf(Op::Null, body.span),
                };
            }
            resolver.failed |= had_failed;
            if let Some((rewritten, standing)) = recursion::rewrite_left(&body, rule, definition.name)? {
                resolver.check_standing(standing, definition.name.span, "left recursion")?;
                body = rewritten;
            }
            let is_library = usage.context.place == Site::Library;
            let is_token = is_library && !definition.captures() && body.is_traceless;
            let visibility = if is_token { Visibility::Veiled } else { Visibility::Open };
            let scope = Arc::new(Scope { name: definition.name.text.to_owned(), is_library, visibility, token_type });
            let tree = Tree::new(Kind::Scope(scope, body), definition.name.span);
            resolver.rules[rule.index()] = Some(tree.clone());
            Ok(Instance::Pattern(rule, tree))
        })?;
        Ok(match instance {
            Instance::Pattern(_, tree) if caller.timing == usage.context.timing || tree.size <= COPIED_SIZE => {
                // A message about a library pattern must point at the user's source.
                let is_borrowed = usage.context.place == Site::Library && caller.place != Site::Library;
                if is_borrowed { Tree::new(tree.kind.clone(), usage.span) } else { tree }
            }
            Instance::Pattern(rule, _) | Instance::Open(rule, _) => Tree::leaf(Op::Call(rule), usage.span),
            Instance::Value(_) | Instance::Set(_) => unreachable!("an instance's key holds its role"),
        })
    }

    pub(super) fn defined_value(&mut self, usage: &Use<'a>) -> Result<Expr> {
        let body = |resolver: &mut Self, _| {
            let met = resolver.deferrals_met;
            let value = resolver.value(&usage.definition.body, &usage.context)?;
            if !resolver.has_failed(usage, &value, met) {
                return Ok(Instance::Value(value));
            }
            let earlier = resolver.names.before(usage);
            earlier.map_or(Ok(Expr::null()), |earlier| resolver.defined_value(&earlier)).map(Instance::Value)
        };
        match self.instance(usage, Role::Value, body).map_err(|error| self.blame_use(error, usage))? {
            Instance::Value(value) => Ok(value),
            _ => unreachable!("an instance's key holds its role"),
        }
    }

    pub(super) fn defined_set(&mut self, usage: &Use<'a>) -> Result<SetParts> {
        let body = |resolver: &mut Self, _| {
            let met = resolver.deferrals_met;
            let parts = resolver.set_parts(&usage.definition.body, &usage.context)?;
            if !parts.late.iter().any(|value| resolver.has_failed(usage, value, met)) {
                return Ok(Instance::Set(parts));
            }
            let earlier = resolver.names.before(usage);
            earlier
                .map_or(Ok(SetParts::of(CharSet::empty())), |earlier| resolver.defined_set(&earlier))
                .map(Instance::Set)
        };
        match self.instance(usage, Role::Set, body).map_err(|error| self.blame_use(error, usage))? {
            Instance::Set(parts) => Ok(parts),
            _ => unreachable!("an instance's key holds its role"),
        }
    }

    /// Whether a value in a definition fails the definition itself, and not a `*` in it. `met` is
    /// the number of `*` that had been met before it.
    fn has_failed(&self, usage: &Use, value: &Expr, met: usize) -> bool {
        value.is_failure() && usage.definition.parameters.is_empty() && met == self.deferrals_met
    }

    /// The variables that the sources also define as a string or a number, with that value.
    pub(super) fn first_values(&mut self) -> Vec<(VarId, Expr)> {
        let (mut values, context) = (Vec::new(), Context::statement(0, Case::Exact));
        for variable in self.assigned.clone() {
            let usage = self.names.first_value(self.variables[variable.index()].name(), &context);
            let value = usage.and_then(|usage| self.attempt(|resolver| resolver.defined_value(&usage)));
            values.extend(
                value.filter(|value| value.is_constant() && *value != Expr::null()).map(|value| (variable, value)),
            );
        }
        values
    }

    /// A variable under `*`, as a pattern. If it is defined as a pattern, it is that until it is assigned.
    pub(super) fn variable_pattern(
        &mut self,
        whole: &'a Expression<'a>,
        name: &str,
        context: &Context<'a>,
    ) -> Result<Arc<Tree>> {
        let (text, span) = (self.value_pattern(whole, context)?, whole.span);
        let Some(usage) = self.names.first_value(name, context) else { return Ok(text) };
        if self.attempt(|resolver| resolver.defined_set(&usage)).is_some() {
            return Ok(text);
        }
        let defined = self.defined_pattern(&Use { span, ..usage }, context)?;
        let is_assigned = Expr::Call(Function::IsAssigned, Arc::new([self.value(whole, context)?]));
        let ways = [(is_assigned.clone().negated(), defined), (is_assigned, text)];
        Ok(Tree::alternation(
            ways.map(|(test, way)| Tree::sequence(vec![Tree::test(test, span), way], span)).into(),
            span,
        ))
    }

    /// The library is not at fault when one of its patterns is used as a value.
    fn blame_use(&self, error: Box<Diagnostic>, usage: &Use) -> Box<Diagnostic> {
        if usage.context.place != Site::Library || self.sources.is_library(usage.span) {
            return error;
        }
        self.pattern_as_value(usage.span)
    }

    /// Reports mistakes in the definitions that the pattern does not use.
    pub(super) fn check_unused(&mut self) -> Result<()> {
        for (index, definition) in self.names.user.definitions.iter().enumerate() {
            // A file of definitions may count on names that only some patterns supply.
            let is_shared = self.sources.get(definition.name.span.source).contents == Contents::Definitions;
            let is_checked = is_shared || self.names.used.contains(&definition.name.span);
            let Some(usage) =
                self.names.plain_use(index, &Context::statement(index, Case::Exact)).filter(|_| !is_checked)
            else {
                continue;
            };
            match self.defined_pattern(&usage, &usage.context) {
                Ok(_) => {}
                // The limits are on what is used.
                Err(error) if error.is_limit() => break,
                Err(error) => drop(self.defined_set(&usage).map_err(|_| error)?),
            }
        }
        Ok(())
    }
}
