//! The errors for names and arguments, with a guess at what was meant.

use super::Resolver;
use super::names::{Context, Role, Timing};
use crate::record::Keyword;
use crate::syntax::builtins::{self, BUILTINS, Builtin, KEYWORDS};
use crate::syntax::{
    Code, Definition, Diagnostic, Expression, Form, Name, Origin, QUOTES, Result, Span, closest, unsupported_function,
};
use crate::value::{Function, Relation};

fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}

impl Resolver<'_> {
    pub(super) fn unknown(&self, name: Name, is_call: bool, context: &Context, role: Role) -> Box<Diagnostic> {
        let Name { text, span } = name;
        let builtins =
            BUILTINS.iter().filter(|builtin| builtin.arguments.is_some() == is_call).map(|builtin| builtin.name);
        let guess = closest(text, builtins.chain(self.names.known()).filter(|&known| known != text));
        let guess = guess.map(|guess| format!("did you mean `{guess}`?"));
        if is_call {
            if let Some(error) = unsupported_function(name) {
                return error;
            }
            let error = Diagnostic::error(span, format!("unknown function `{text}`")).code(Code::UnknownFunction);
            return error.help(match guess {
                _ if builtins::word_named(text).is_some() => {
                    format!("`{text}` takes no arguments; to concatenate, put a blank before the `(`")
                }
                Some(guess) => guess,
                None => format!("to find this text, put it in quotes; to define it, write `{text}(A) = ...`"),
            });
        }
        if context.timing == Timing::Compile && self.is_library_field(text) {
            return self.not_yet_assigned(name);
        }
        if context.timing == Timing::Compile && self.is_variable(text) {
            return Diagnostic::error(span, format!("the variable `{text}` is used without `*`"))
                .label("it has no value until the search runs")
                .help(format!(
                    "put `*` before it or the call it is in, as in `*{text}`, `LEN(*{text})` or `*GT({text}, 5)`"
                ));
        }
        let source = self.sources.get(span.source);
        let keyword = builtins::keyword_named(text).map(|_| format!("did you mean `&{}`?", text.to_uppercase()));
        if let Some(function) = builtins::function_named(text).filter(|_| role != Role::Set) {
            let error = Diagnostic::error(span, format!("`{}` needs an argument list", function.name))
                .code(Code::MissingArguments);
            return error.help(format!("put its arguments in parentheses, as in {}", function.example));
        }
        let mut error = Diagnostic::error(span, format!("unknown name `{text}`")).label("this is not defined");
        error.help.extend(if role == Role::Pattern { guess.or(keyword) } else { keyword.or(guess) });
        match (&source.origin, role) {
            (Origin::Argument(_), Role::Set | Role::Pattern) if !source.text.contains(QUOTES) => {
                error.help(format!("text goes in quotes: \"{text}\"")).shell_quotes()
            }
            _ if source.contents.is_query() => error.help(format!("text goes in quotes: \"{text}\"")),
            _ => error.help(format!("text goes in quotes, \"{text}\"; a definition is `{text} = ...`")),
        }
    }

    pub(super) fn unknown_keyword(&self, name: &str, span: Span) -> Box<Diagnostic> {
        let of_records = Keyword::OF_RECORDS.iter().filter(|_| self.schema.is_some()).map(|known| &known.name()[1..]);
        let known = || of_records.clone().chain(KEYWORDS.iter().map(|(known, ..)| *known));
        Diagnostic::error(span, format!("unknown keyword `&{name}`")).help(match closest(name, known()) {
            Some(guess) => format!("did you mean `&{guess}`?"),
            None => format!("the keywords are &{}", known().collect::<Vec<_>>().join(", &")),
        })
    }

    pub(super) fn check_count(&self, builtin: &Builtin, name: Name, given: &[Expression]) -> Result<()> {
        let is_wrong = builtin.argument_counts().is_some_and(|(fewest, most)| !(fewest..=most).contains(&given.len()));
        let Some((fewest, most)) = builtin.arguments.filter(|_| is_wrong) else { return Ok(()) };
        let wanted = match most - fewest {
            0 => arguments(most),
            1 => format!("{fewest} or {}", arguments(most)),
            _ => format!("{fewest} to {}", arguments(most)),
        };
        let error = Diagnostic::error(name.span, format!("`{}` takes {wanted}, not {}", builtin.name, given.len()));
        let error = error.help(format!("for example, {}", builtin.example));
        Err(match builtin.meaning {
            builtins::Meaning::Scan(_) if given.iter().all(|set| matches!(set.form, Form::Text(""))) => {
                error.shell_quotes()
            }
            _ => error,
        })
    }

    pub(super) fn wrong_use(
        &self,
        definition: &Definition,
        name: Name,
        given: Option<&[Expression]>,
    ) -> Box<Diagnostic> {
        let parameters: Vec<_> = definition.parameters.iter().map(|parameter| parameter.text).collect();
        let usage = format!("it is defined as {}({})", name.text, parameters.join(", "));
        match given {
            None => Diagnostic::error(name.span, format!("`{}` needs an argument list", name.text))
                .code(Code::MissingArguments)
                .help(usage),
            Some(_) if parameters.is_empty() => {
                Diagnostic::error(name.span, format!("`{}` is not a function", name.text))
                    .code(Code::UnknownFunction)
                    .help("to concatenate, put a blank before the `(`")
            }
            Some(given) => {
                let title = format!("`{}` takes {}, not {}", name.text, arguments(parameters.len()), given.len());
                Diagnostic::error(name.span, title).help(usage)
            }
        }
    }

    pub(super) fn pattern_as_value(&self, span: Span) -> Box<Diagnostic> {
        let help = match self.sources.get(span.source).contents {
            contents if contents.is_query() => "to match a field against a pattern, write `name ? PATTERN`",
            _ => r#"a set is a string of its members, as in SPAN("ab"); to repeat a pattern, write SOME(P)"#,
        };
        Diagnostic::error(span, "a string, set or number is needed here").label("this is a pattern").help(help)
    }

    /// A library pattern assigns its fields with `.`, which the user cannot change.
    pub(super) fn not_yet_assigned(&self, name: Name) -> Box<Diagnostic> {
        let Name { text, span } = name;
        let error = Diagnostic::error(span, format!("`{text}` has no value until the whole match has succeeded"))
            .label("this would always be null");
        if self.is_library_field(text) {
            return error.help("a library pattern's field can be tested after the match, with --where");
        }
        error.help(format!("assign it with `$ {text}`, which takes effect at once, not with `.` or an action"))
    }

    fn is_library_field(&self, name: &str) -> bool {
        self.is_variable(name) && !self.names.variables.contains_key(name)
    }

    /// Gives the very test that a comparison of a library pattern's field was meant to be.
    pub(super) fn advise_on_comparison(
        &self,
        mut error: Box<Diagnostic>,
        function: Function,
        operands: &[Expression],
    ) -> Box<Diagnostic> {
        let is_cause = |operand: &Expression| {
            error.span == Some(operand.span) && matches!(operand.form, Form::Name(name) if self.is_library_field(name))
        };
        if let (Function::Numeric(relation) | Function::Lexical(relation), [left, right]) = (function, operands)
            && operands.iter().any(is_cause)
            && let Some((sign, _)) = Relation::SPELLINGS.iter().find(|(_, spelt)| *spelt == relation)
        {
            let [left, right] = [left, right].map(|operand| self.sources.spelling(operand.span));
            error.help = vec![format!("test it after the match, with --where '{left} {sign} {right}'")];
        }
        error
    }

    pub(super) fn set_as_value(&self, span: Span) -> Box<Diagnostic> {
        let set = self.sources.spelling(span);
        Diagnostic::error(span, format!("`{set}` is a set, not a string or a pattern"))
            .help(format!("write ANY({set}) for one of its characters, or SPAN({set}) for a run of them"))
    }

    /// Arithmetic on a pattern is nearly always a slip in the blanks, or a habit from another language.
    pub(super) fn advise_on_operator(&self, mut error: Box<Diagnostic>, operation: &Expression) -> Box<Diagnostic> {
        let Form::Operation(function, operands) = &operation.form else { return error };
        let is_own = |span| {
            span == operation.span
                || operands.iter().any(|operand| operand.span == span && !matches!(operand.form, Form::Name(_)))
        };
        let help = match function {
            Function::Multiply => {
                "this `*` multiplies; to defer, put a blank before it and none after it, and to repeat, write MANY(P)"
            }
            Function::Add => "this `+` adds; to concatenate, use a blank, and to repeat, write SOME(P)",
            Function::Subtract | Function::Divide | Function::Power => {
                "this is arithmetic, which needs numbers; text goes in quotes"
            }
            Function::Negation => "`~` negates a predicate; for a pattern, write NOT(P)",
            _ => "`?` tests a predicate; for an optional pattern, write OPT(P)",
        };
        if error.span.is_some_and(is_own) && !operands.iter().all(|operand| matches!(operand.form, Form::Number(_))) {
            error.help = vec![help.to_owned()];
        }
        error
    }
}
