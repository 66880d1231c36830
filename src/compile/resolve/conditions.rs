//! Tests and expressions. Their values are resolved as an action's are, with a record's fields as the variables.

use std::cell::OnceCell;
use std::net::IpAddr;
use std::sync::Arc;

use bstr::ByteSlice;
use ipnet::IpNet;

use super::names::{Context, Names, Timing};
use super::{Resolver, patterns};
use crate::compile::{Action, Compiled, Computation, Condition, Options, Term, Variable};
use crate::record::{FieldId, Keyword, Schema, unquoted};
use crate::syntax::{Assignment, Contents, Diagnostic, Expression, Form, Module, Result, Sources, Test, is_name_char};
use crate::text::{Case, quoted};
use crate::value::{Expr, Function, Relation, VarId};

/// The captures of the test's patterns are added to `schema`, and so are the keys that it names.
pub fn test(module: Module, sources: &Sources, options: Options, schema: &mut Schema) -> Result<Compiled<Condition>> {
    resolve(module, sources, options, schema, |resolver, test, context| resolver.condition(test, context))
}

/// The same for what may be a value as well.
pub fn expression(
    module: Module,
    sources: &Sources,
    options: Options,
    schema: &mut Schema,
) -> Result<Compiled<Computation>> {
    resolve(module, sources, options, schema, |resolver, test, context| {
        let Test::Holds(written) = test else { return resolver.condition(test, context).map(Computation::Test) };
        resolver.refuse_date(written)?;
        Ok(match resolver.lone_term(written, context)? {
            Term::Snobol(predicate) if predicate.is_test() => {
                Computation::Test(resolver.for_some_element(Condition::Holds(predicate)))
            }
            term => Computation::Value(term),
        })
    })
}

fn resolve<T>(
    mut module: Module,
    sources: &Sources,
    options: Options,
    schema: &mut Schema,
    body: impl for<'a> FnOnce(&mut Resolver<'a>, &'a Test<'a>, &Context<'a>) -> Result<T>,
) -> Result<Compiled<T>> {
    let mut grammars = Vec::new();
    for pattern in std::mem::take(&mut module.patterns) {
        module.patterns = vec![pattern];
        let grammar = patterns(&module, sources, options)?;
        for id in &grammar.assigned {
            if let Variable::Capture(name) = &grammar.variables[id.index()] {
                schema.add_capture(name);
            }
        }
        schema.has_named_fields |= grammar.actions.iter().any(Action::is_indirect);
        schema.add_formats(&grammar.formats());
        grammars.push(grammar);
    }
    let (library, fields) = (OnceCell::new(), schema.clone());
    let mut resolver = Resolver::new(sources, options, Names::new(&module, &library, sources));
    resolver.take_fields(&fields);
    let context = Context::statement(module.definitions.len(), Case::Exact).at(Timing::Action);
    let query = sources.iter().find(|(_, source)| source.contents.is_query());
    let ((id, _), test) = query.zip(module.test.as_ref()).ok_or_else(|| Diagnostic::general("no test was given"))?;
    resolver.query = id;
    let body = body(&mut resolver, test, &context)?;
    *schema = resolver.schema.take().unwrap_or_default();
    Ok(Compiled { body, parts: resolver.parts, patterns: grammars, warnings: resolver.warnings })
}

impl<'a> Resolver<'a> {
    /// Makes the record's fields the only variables, with the numbers that they have as fields.
    fn take_fields(&mut self, schema: &'a Schema) {
        // A definition of the user's hides an extra field, as it does any of the library's names.
        let is_extra = |field| schema.is_extra(field) && !self.names.defines(schema.name(field));
        let fields: Vec<_> = schema
            .all()
            .filter(|&field| schema.is_capture(field) || schema.is_hidden(field) || is_extra(field))
            .collect();
        let named = || fields.iter().map(|&field| (schema.name(field), VarId(field.0)));
        self.variables = schema.all().map(|field| Variable::named(schema.name(field))).collect();
        self.names.variables = named().map(|(name, _)| (name, Assignment::Conditional)).collect();
        self.variable_ids = named().map(|(name, id)| (name.to_owned(), id)).collect();
        self.schema = Some(schema.clone());
    }

    /// What a record's keyword stands for in a test. If the data names fields, the same for a name: it is one of
    /// those, or else one of JSON's words.
    pub(super) fn key_or_word(&mut self, written: &Expression, context: &Context) -> Option<Expr> {
        let (schema, text, query) =
            (self.schema.as_mut()?, self.sources.text(written.span), self.sources.get(self.query));
        if let Form::Keyword(_) = written.form {
            return Some(Expr::Field(schema.add_keyword(Keyword::named(text)?)));
        }
        if !schema.has_keys() {
            return None;
        }
        let name = match written.form {
            Form::Name(name) => name,
            // In a definition that the test uses, `http.status` has been parsed as a capture.
            Form::Capture(..) if text.chars().all(|c| c == '.' || is_name_char(c)) => text,
            _ => return None,
        };
        let is_quoted = schema.has_paths() && text.starts_with('$');
        if !is_quoted && (name == "NULL" || self.names.defines(name) || context.argument(name).is_some()) {
            return None;
        }
        let (has_figures, option) = (query.contents == Contents::Figures, query.option());
        let has_words = (schema.has_paths() || has_figures) && schema.capture_named(text.as_bytes()).is_none();
        Some(match text {
            "true" | "false" if has_words => Expr::Text(text.as_bytes().into()),
            "null" if has_words => Expr::failure(),
            // What is in a figure's parentheses is read later, quotes and all.
            _ if has_figures && text.ends_with(')') => Expr::Field(schema.add_key(text, option)),
            _ => Expr::Field(schema.add_key(&unquoted(text), option)),
        })
    }

    fn condition(&mut self, test: &'a Test<'a>, context: &Context<'a>) -> Result<Condition> {
        let mut each =
            |items: &'a [Test]| items.iter().map(|item| self.condition(item, context)).collect::<Result<_>>();
        let simple = match test {
            Test::All(items) => return each(items).map(Condition::All),
            Test::Any(items) => return each(items).map(Condition::Any),
            Test::Not(inner) => return Ok(Condition::Not(Box::new(self.condition(inner, context)?))),
            Test::Compare(relation, [left, right]) => self.comparison(*relation, [left, right], context)?,
            Test::Among(value, items) => {
                Condition::Any(items.iter().map(|item| self.membership(value, item, context)).collect::<Result<_>>()?)
            }
            Test::Within([address, subnet]) => {
                Condition::Within(self.tested_value(address, context)?, self.subnet(subnet, context)?)
            }
            Test::Matches(value, pattern) => Condition::Matches(self.tested_value(value, context)?, *pattern),
            Test::Holds(written) => match self.tested_value(written, context)? {
                Expr::Field(field) => Condition::IsPresent(field),
                predicate if predicate.is_test() || predicate == Expr::null() => Condition::Holds(predicate),
                _ => {
                    return Err(Diagnostic::error(written.span, "this is a value, not a test")
                        .help("compare it with == != < <= > or >=, or match it with `? PATTERN`"));
                }
            },
        };
        Ok(self.for_some_element(simple))
    }

    /// A test of a path with `[]` holds if it does for some element.
    fn for_some_element(&self, simple: Condition) -> Condition {
        let (mut lists, is_list) =
            (Vec::new(), |field| self.schema.as_ref().is_some_and(|schema| schema.is_list(field)));
        simple.each_field(&mut |field| lists.extend((is_list(field) && !lists.contains(&field)).then_some(field)));
        if lists.is_empty() { simple } else { Condition::ForSomeElement(lists, Box::new(simple)) }
    }

    /// The test for one item of the list after `in`.
    fn membership(
        &mut self,
        value: &'a Expression<'a>,
        item: &'a Expression<'a>,
        context: &Context<'a>,
    ) -> Result<Condition> {
        let is_subnet = |text: &[u8]| {
            text.split_once_str("/").is_some_and(|(start, _)| start.to_str_lossy().parse::<IpAddr>().is_ok())
        };
        let equality = self.comparison(Relation::Equal, [value, item], context)?;
        match &equality {
            Condition::Compares(comparison) | Condition::ComparesField(.., comparison) if matches!(&comparison.sides[1], Term::Quoted(text, _) if is_subnet(text)) => {
                Ok(Condition::Within(self.tested_value(value, context)?, self.subnet(item, context)?))
            }
            _ => Ok(equality),
        }
    }

    fn comparison(
        &mut self,
        relation: Relation,
        sides: [&'a Expression<'a>; 2],
        context: &Context<'a>,
    ) -> Result<Condition> {
        let mut is_null = |&side: &usize| {
            self.sources.text(sides[side].span) == "null"
                && self.key_or_word(sides[side], context).is_some_and(|word| word.is_failure())
        };
        let Some(null) = (0..2).find(&mut is_null) else {
            return Ok(Condition::comparing(relation, self.terms(sides, context)?));
        };
        let other = self.tested_value(sides[1 - null], context)?;
        let is_assigned = Expr::Call(Function::Interrogation, Arc::new([other]));
        match relation {
            Relation::Equal => Ok(Condition::Holds(is_assigned.negated())),
            Relation::Unequal => Ok(Condition::Holds(is_assigned)),
            _ => Err(Diagnostic::error(sides[null].span, "`null` is neither less nor greater than a value")
                .help("compare it with == or !=")),
        }
    }

    fn tested_value(&mut self, written: &'a Expression<'a>, context: &Context<'a>) -> Result<Expr> {
        self.refuse_date(written)?;
        Ok(on_fields(&self.value_in_test(written, context)?))
    }

    pub(super) fn refuse_date(&self, written: &Expression) -> Result<()> {
        if self.is_date(written) {
            return Err(Diagnostic::error(written.span, "this is arithmetic, not a date")
                .help("put it in quotes; or use --since and --until"));
        }
        Ok(())
    }

    pub(super) fn value_in_test(&mut self, written: &'a Expression<'a>, context: &Context<'a>) -> Result<Expr> {
        let value = self.value(written, context).map_err(|error| self.advise_on_field(error, written))?;
        if !self.inner_matches.is_empty() {
            return Err(Diagnostic::error(written.span, "here `?` is a test, and gives no value")
                .help("capture the part, and then test that: url ? INT . id and id > 5"));
        }
        Ok(value)
    }

    fn advise_on_field(&self, error: Box<Diagnostic>, written: &Expression) -> Box<Diagnostic> {
        let mut is_about_name = false;
        written.walk(&mut |part| is_about_name |= matches!(part.form, Form::Name(_)) && error.span == Some(part.span));
        if !is_about_name {
            return error;
        }
        let fields: Vec<_> = self.schema.iter().flat_map(Schema::declared).map(|(_, name)| name).collect();
        error.help(match &fields[..] {
            _ if let Some(advice) = self.schema.as_ref().and_then(|schema| schema.advice) => advice.to_owned(),
            [] => "the pattern has no captures; name a part of it, as in `INT . n`".to_owned(),
            _ => format!("the fields are {}", fields.join(", ")),
        })
    }

    /// An address alone is a subnet of one.
    fn subnet(&mut self, written: &'a Expression<'a>, context: &Context<'a>) -> Result<IpNet> {
        let text = self.constant_text(written, context)?;
        let parse = |text: &str| text.parse().ok().or_else(|| text.parse::<IpAddr>().ok().map(IpNet::from));
        str::from_utf8(&text).ok().and_then(parse).ok_or_else(|| {
            Diagnostic::error(written.span, format!("{} is not a subnet", quoted(&text)))
                .help(r#"a subnet looks like "10.0.0.0/8" or "2001:db8::/32"; to search text, write `name ? PATTERN`"#)
        })
    }
}

/// The expression, made to fail on a field that is unassigned, or blank where a number is needed.
pub(super) fn on_fields(expression: &Expr) -> Expr {
    let call = |function, operand| Expr::Call(function, Arc::new([operand]));
    let each = |items: &[Expr]| items.iter().map(on_fields).collect();
    match expression {
        Expr::Text(_) | Expr::Number(_) | Expr::Field(_) | Expr::Match(..) => expression.clone(),
        Expr::Variable(variable, _) => Expr::Field(FieldId(variable.0)),
        Expr::Concatenate(parts) => Expr::Concatenate(each(parts)),
        Expr::Select(items) => Expr::Select(each(items)),
        Expr::Call(function, operands) if function.is_numeric() => {
            Expr::Call(*function, operands.iter().map(|operand| call(Function::Figure, on_fields(operand))).collect())
        }
        Expr::Call(function, operands) => Expr::Call(*function, each(operands)),
    }
}
