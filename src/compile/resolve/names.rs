//! What a name means.
//!
//! Arguments are passed as written and resolved where the body uses them, so a parameter can stand
//! for a pattern, a set or a number, and `NOCASE` and `*` reach through it.

use std::cell::OnceCell;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::Resolver;
use crate::syntax::builtins::{self, BUILTINS, Builtin, Standing};
use crate::syntax::{
    self, Assignment, Definition, Diagnostic, Dialect, Expression, Form, Module, Name, Origin, Result, Sources, Span,
};
use crate::text::Case;
use crate::value::{ReadFrom, VarId};

/// When an expression is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Timing {
    Compile,
    /// When the needle reaches a `*`.
    Match(ReadFrom),
    Action,
}

/// How the library's tokens match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tokens {
    Whole,
    /// Inside `LOOSE`.
    Loose,
}

#[derive(Clone)]
pub struct Context<'a> {
    pub case: Case,
    pub tokens: Tokens,
    pub timing: Timing,
    pub place: Site,
    bindings: Option<Rc<Bindings<'a>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    /// In the user's sources, after this many definitions.
    User(usize),
    Library,
}

struct Bindings<'a> {
    serial: u32,
    parameters: &'a [Name<'a>],
    arguments: Vec<Argument<'a>>,
}

#[derive(Clone)]
pub struct Argument<'a> {
    pub expression: &'a Expression<'a>,
    place: Site,
    bindings: Option<Rc<Bindings<'a>>>,
    reads_variable: bool,
}

impl<'a> Context<'a> {
    pub fn statement(visible: usize, case: Case) -> Self {
        Context { case, tokens: Tokens::Whole, timing: Timing::Compile, place: Site::User(visible), bindings: None }
    }

    pub fn at(&self, timing: Timing) -> Self {
        Context { timing, ..self.clone() }
    }

    pub fn folded(&self) -> Self {
        Context { case: Case::Folded, ..self.clone() }
    }

    pub fn exact(&self) -> Self {
        Context { case: Case::Exact, ..self.clone() }
    }

    pub fn loose(&self) -> Self {
        Context { tokens: Tokens::Loose, ..self.clone() }
    }

    /// Whether this is the inside of a token under `LOOSE`.
    pub fn is_loosened(&self) -> bool {
        self.tokens == Tokens::Loose && self.place == Site::Library
    }

    /// The context in which to resolve an argument here.
    pub fn of(&self, argument: &Argument<'a>) -> Self {
        Context { place: argument.place, bindings: argument.bindings.clone(), ..*self }
    }

    /// What tells one use's arguments from another's.
    pub fn argument_identities(&self) -> Vec<(Span, u32)> {
        let arguments = self.bindings.iter().flat_map(|bindings| &bindings.arguments);
        arguments
            .map(|argument| {
                (argument.expression.span, argument.bindings.as_ref().map_or(0, |bindings| bindings.serial))
            })
            .collect()
    }

    pub fn argument(&self, name: &str) -> Option<&Argument<'a>> {
        let bindings = self.bindings.as_ref()?;
        bindings.arguments.get(bindings.parameters.iter().position(|parameter| parameter.text == name)?)
    }
}

pub enum Referent<'a> {
    Argument(Argument<'a>),
    Variable,
    Definition(Use<'a>),
    Builtin(&'static Builtin),
}

/// A definition, with the context of its body for one use.
pub struct Use<'a> {
    pub definition: &'a Definition<'a>,
    pub context: Context<'a>,
    pub span: Span,
}

/// What an expression is resolved as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Pattern,
    Value,
    Set,
}

pub struct Names<'a> {
    sources: &'a Sources,
    pub user: &'a Module<'a>,
    library: &'a OnceCell<Module<'a>>,
    /// Where each of the user's names is defined, in order.
    definitions: HashMap<&'a str, Vec<usize>>,
    /// The names that the user's sources assign, and the earliest that each is assigned.
    pub variables: HashMap<&'a str, Assignment>,
    pub used: HashSet<Span>,
}

impl<'a> Names<'a> {
    pub fn new(user: &'a Module<'a>, library: &'a OnceCell<Module<'a>>, sources: &'a Sources) -> Self {
        let (mut definitions, mut variables) = (HashMap::<_, Vec<_>>::default(), HashMap::default());
        for (index, definition) in user.definitions.iter().enumerate() {
            definitions.entry(definition.name.text).or_default().push(index);
        }
        let bodies = || user.definitions.iter().map(|definition| &definition.body);
        let mut has_inner_match = false;
        for statement in bodies().chain(user.patterns.iter().map(|(pattern, _)| pattern)) {
            note_assignments(&mut variables, statement, Assignment::Conditional);
            statement.walk(&mut |expression| {
                if let Form::Match(operands) = &expression.form {
                    note_assignments(&mut variables, &operands[1], Assignment::Immediate);
                    has_inner_match = true;
                }
            });
        }
        // A match inside another is over before the outer one, and any definition may be its pattern.
        if has_inner_match {
            bodies().for_each(|body| note_assignments(&mut variables, body, Assignment::Immediate));
        }
        Names { sources, user, library, definitions, variables, used: HashSet::default() }
    }

    /// The library, which is parsed when a name is first looked for there.
    fn library(&self) -> Result<&'a Module<'a>> {
        if let Some(library) = self.library.get() {
            return Ok(library);
        }
        let sources = self.sources.iter().filter(|(_, source)| source.origin == Origin::Library);
        let parsed = syntax::parse(sources, Dialect::Extended)?;
        Ok(self.library.get_or_init(|| parsed))
    }

    /// As in SNOBOL4, a name means its latest definition so far, and under `*` its last of all.
    fn in_user(&self, name: &str, context: &Context) -> Option<(&'a Definition<'a>, Site)> {
        let Site::User(visible) = context.place else { return None };
        let indices = self.definitions.get(name)?;
        let earlier = indices[..indices.partition_point(|&index| index < visible)].last();
        let index = *earlier.filter(|_| context.timing == Timing::Compile).or(indices.last())?;
        Some((&self.user.definitions[index], Site::User(index)))
    }

    /// The user's definition that this one replaces.
    pub fn before(&self, usage: &Use) -> Option<Use<'a>> {
        let Site::User(own) = usage.context.place else { return None };
        let indices = self.definitions.get(usage.definition.name.text)?;
        let index = *indices[..indices.partition_point(|&index| index < own)].last()?;
        self.plain_use(index, &usage.context).map(|earlier| Use { span: usage.span, ..earlier })
    }

    /// The last definition of a name that the user's sources also assign.
    pub fn first_value(&self, name: &str, caller: &Context) -> Option<Use<'a>> {
        self.variables.get(name)?;
        self.plain_use(*self.definitions.get(name)?.last()?, caller)
    }

    /// A use of one of the user's definitions, unless it needs arguments.
    pub fn plain_use(&self, index: usize, caller: &Context) -> Option<Use<'a>> {
        let definition = &self.user.definitions[index];
        let context = Context { tokens: caller.tokens, ..Context::statement(index, caller.case) };
        definition.parameters.is_empty().then_some(Use { definition, context, span: definition.name.span })
    }

    /// The library's definitions that the user's sources can name.
    fn public(&self) -> Result<impl Iterator<Item = &'a Definition<'a>> + use<'a>> {
        Ok(self.library()?.definitions.iter().filter(|definition| !definition.name.text.starts_with('_')))
    }

    pub fn defines(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    /// The names that a misspelt one might be.
    pub fn known(&self) -> impl Iterator<Item = &'a str> {
        let definitions = self.user.definitions.iter().chain(self.public().into_iter().flatten());
        definitions.map(|definition| definition.name.text).chain(self.variables.keys().copied())
    }
}

impl<'a> Resolver<'a> {
    /// What a name, or a call if there are `arguments`, refers to.
    pub(super) fn refer(
        &mut self,
        name: Name<'a>,
        arguments: Option<&'a [Expression<'a>]>,
        context: &Context<'a>,
        role: Role,
    ) -> Result<Referent<'a>> {
        if arguments.is_none() {
            if let Some(argument) = context.argument(name.text) {
                return Ok(Referent::Argument(argument.clone()));
            }
            if self.reads_variable(name.text, context) {
                return Ok(Referent::Variable);
            }
        }
        let builtin =
            if arguments.is_some() { builtins::function_named(name.text) } else { builtins::word_named(name.text) };
        let (definition, place) = match (self.names.in_user(name.text, context), builtin) {
            // A definition without parameters leaves the built-in function of its name in sight.
            (Some(found), _) if builtin.is_none() || found.0.parameters.is_empty() == arguments.is_none() => found,
            (_, Some(builtin)) => {
                self.check_standing(builtin.standing, name.span, &format!("`{}`", builtin.name))?;
                self.check_count(builtin, name, arguments.unwrap_or_default())?;
                return Ok(Referent::Builtin(builtin));
            }
            (_, None) => {
                let is_it = |definition: &&Definition| definition.name.text == name.text;
                let found = match context.place {
                    Site::Library => self.names.library()?.definitions.iter().find(is_it),
                    Site::User(_) => self.names.public()?.find(is_it),
                };
                let found = found.ok_or_else(|| self.unknown(name, arguments.is_some(), context, role))?;
                self.check_standing(Standing::Extension, name.span, &format!("the library's `{}`", name.text))?;
                (found, Site::Library)
            }
        };
        self.names.used.insert(definition.name.span);
        self.bind(definition, place, name, arguments, context, role).map(Referent::Definition)
    }

    /// The variable that an assignment names. A parameter stands for its argument, if that is a
    /// bare name which means nothing else.
    pub(super) fn assignee(&mut self, mut name: &'a str, when: Assignment, context: &Context<'a>) -> Result<VarId> {
        if let Some(&Argument { expression: &Expression { form: Form::Name(passed), .. }, place, .. }) =
            context.argument(name)
        {
            if place == Site::Library {
                name = passed;
            } else if !self.names.defines(passed)
                && !BUILTINS.iter().any(|builtin| builtin.name == passed)
                && !self.names.public()?.any(|definition| definition.name.text == passed)
            {
                name = passed;
                note_assignment(&mut self.names.variables, name, when);
            }
        }
        Ok(self.target(name))
    }

    /// Whether a name means a variable here. One that is assigned only after the match is still its
    /// definition during the match.
    fn reads_variable(&self, name: &str, context: &Context) -> bool {
        match context.timing {
            Timing::Compile => false,
            // The library reads only in actions, and only its own hidden captures, which are in lower case.
            timing if context.place == Site::Library => {
                let is_hidden = name.strip_prefix('_').is_some_and(|rest| rest.starts_with(char::is_lowercase));
                timing == Timing::Action && is_hidden
            }
            Timing::Match(_) if self.names.definitions.contains_key(name) => {
                self.names.variables.get(name) == Some(&Assignment::Immediate)
            }
            Timing::Match(_) | Timing::Action => self.is_variable(name),
        }
    }

    pub(super) fn is_variable(&self, name: &str) -> bool {
        self.names.variables.contains_key(name) || self.variable_ids.contains_key(name)
    }

    pub(super) fn check_standing(&self, standing: Standing, span: Span, what: &str) -> Result<()> {
        if standing == Standing::Extension && self.options.dialect == Dialect::Strict {
            return Err(Diagnostic::not_standard(span, what));
        }
        Ok(())
    }

    fn bind(
        &mut self,
        definition: &'a Definition<'a>,
        place: Site,
        name: Name<'a>,
        arguments: Option<&'a [Expression<'a>]>,
        caller: &Context<'a>,
        role: Role,
    ) -> Result<Use<'a>> {
        if arguments.map(<[_]>::len) != Some(definition.parameters.len()).filter(|&count| count > 0) {
            return Err(self.wrong_use(definition, name, arguments));
        }
        let stays_whole = place == Site::Library && (definition.captures() || definition.is_fenced());
        let tokens = if stays_whole { Tokens::Whole } else { caller.tokens };
        let mut context = Context { case: caller.case, tokens, timing: Timing::Compile, place, bindings: None };
        if let Some(arguments) = arguments {
            let arguments =
                arguments.iter().map(|argument| self.argument(argument, caller)).collect::<Result<Vec<_>>>()?;
            // A body that reads no variable is the same whenever it is evaluated, and can be shared.
            let reads = arguments.iter().any(|argument| argument.reads_variable)
                || self.mentions(&definition.body, &context)?.1;
            if reads || role != Role::Pattern {
                context.timing = caller.timing;
            }
            context.bindings =
                Some(Rc::new(Bindings { serial: self.next_serial(), parameters: &definition.parameters, arguments }));
        }
        Ok(Use { definition, context, span: name.span })
    }

    /// An argument keeps only what it needs of its context, so that a recursive call can be seen to repeat.
    fn argument(&mut self, expression: &'a Expression<'a>, caller: &Context<'a>) -> Result<Argument<'a>> {
        if let Form::Name(name) = expression.form
            && let Some(passed_on) = caller.argument(name)
        {
            return Ok(passed_on.clone());
        }
        let (has_parameter, reads_variable) = self.mentions(expression, caller)?;
        Ok(Argument {
            expression,
            place: caller.place,
            bindings: caller.bindings.clone().filter(|_| has_parameter),
            reads_variable,
        })
    }

    /// Whether an expression names a parameter, and whether it may read a variable.
    fn mentions(&mut self, expression: &Expression, context: &Context) -> Result<(bool, bool)> {
        let (mut has_parameter, mut reads_variable, mut size) = (false, false, 0);
        expression.walk(&mut |part| {
            size += 1;
            has_parameter |= part.targets().any(|target| context.argument(target.text).is_some());
            if let Form::Name(name) = part.form {
                let argument = context.argument(name);
                has_parameter |= argument.is_some();
                reads_variable |= argument.map_or_else(|| self.is_variable(name), |argument| argument.reads_variable);
            }
        });
        self.spend(size, expression.span)?;
        Ok((has_parameter, reads_variable))
    }
}

/// Notes the names that an expression assigns. `on_success` is when those of `.` and of actions take effect.
fn note_assignments<'a>(
    variables: &mut HashMap<&'a str, Assignment>,
    expression: &Expression<'a>,
    on_success: Assignment,
) {
    expression.walk(&mut |part| {
        let is_immediate = matches!(part.form, Form::Cursor(_) | Form::Capture(Assignment::Immediate, _));
        let when = if is_immediate { Assignment::Immediate } else { on_success };
        part.targets().for_each(|name| note_assignment(variables, name.text, when));
    });
}

fn note_assignment<'a>(variables: &mut HashMap<&'a str, Assignment>, name: &'a str, when: Assignment) {
    let earliest = variables.entry(name).or_insert(when);
    if when == Assignment::Immediate {
        *earliest = when;
    }
}
