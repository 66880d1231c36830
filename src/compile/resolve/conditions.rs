//! The test of `--where`. Its values are resolved as an action's are, with a record's fields as the variables.

use std::cell::OnceCell;
use std::net::IpAddr;
use std::sync::Arc;

use ipnet::IpNet;

use super::names::{Context, Names, Timing};
use super::{Resolver, patterns};
use crate::compile::{Action, CompiledTest, Condition, Options, Program, Variable};
use crate::syntax::{Assignment, Diagnostic, Expression, Form, Module, Result, Sources, Test, is_name_char};
use crate::text::{Case, quoted};
use crate::value::{Expr, Function, VarId};

/// The captures of the test's patterns are added to `record`.
pub fn test(mut module: Module, sources: &Sources, options: Options, record: &mut Program) -> Result<CompiledTest> {
    let mut grammars = Vec::new();
    for pattern in std::mem::take(&mut module.patterns) {
        module.patterns = vec![pattern];
        let grammar = patterns(&module, sources, options)?;
        for id in &grammar.assigned {
            if let Variable::Capture(name) = &grammar.variables[id.index()] {
                record.declare(name);
            }
        }
        record.has_named_fields |= grammar.actions.iter().any(Action::is_indirect);
        grammars.push(grammar);
    }
    let library = OnceCell::new();
    let mut resolver = Resolver::new(sources, options, Names::new(&module, &library, sources));
    resolver.take_fields(record);
    let context = Context::statement(module.definitions.len(), Case::Exact).at(Timing::Action);
    let test = module.test.as_ref().ok_or_else(|| Diagnostic::general("no test was given"))?;
    let condition = resolver.condition(test, &context)?;
    Ok(CompiledTest {
        condition,
        patterns: grammars,
        keys: resolver.keys.unwrap_or_default(),
        warnings: resolver.warnings,
    })
}

impl<'a> Resolver<'a> {
    /// Makes the record's variables the only ones, with the numbers that they have there.
    fn take_fields(&mut self, record: &'a Program) {
        self.variables.clone_from(&record.variables);
        self.assigned.clone_from(&record.assigned);
        self.assigned_set.extend(&record.assigned);
        self.keys = record.has_named_fields.then(Vec::new);
        let named = || record.assigned.iter().map(|&id| (record.variable(id).name(), id));
        self.names.variables = named().map(|(name, _)| (name, Assignment::Conditional)).collect();
        self.variable_ids = named().map(|(name, id)| (name.to_owned(), id)).collect();
    }

    /// The name of the field that an expression asks for, if only the data can say whether there is one.
    pub(super) fn key(&mut self, written: &Expression, context: &Context) -> Option<Arc<str>> {
        self.keys.as_ref()?;
        let spelling = self.sources.spelling(written.span);
        let is_capture = |id: &VarId| matches!(self.variables[id.index()], Variable::Capture(_));
        let name = match written.form {
            Form::Name(name) if name != "NULL" && !self.names.defines(name) && context.argument(name).is_none() => name,
            // `http.status` is parsed as a capture.
            Form::Capture(..) if spelling.chars().all(|c| c == '.' || is_name_char(c)) => &spelling,
            _ => return None,
        };
        let key = Arc::<str>::from(Some(name).filter(|&name| !self.variable_ids.get(name).is_some_and(is_capture))?);
        self.keys.as_mut()?.push(key.clone());
        Some(key)
    }

    fn condition(&mut self, test: &'a Test<'a>, context: &Context<'a>) -> Result<Condition> {
        let mut each =
            |items: &'a [Test]| items.iter().map(|item| self.condition(item, context)).collect::<Result<_>>();
        Ok(match test {
            Test::All(items) => Condition::All(each(items)?),
            Test::Any(items) => Condition::Any(each(items)?),
            Test::Not(inner) => Condition::Not(Box::new(self.condition(inner, context)?)),
            Test::Compare(relation, [left, right]) => {
                let sides = [self.tested_value(left, context)?, self.tested_value(right, context)?];
                Condition::Holds(Expr::Call(Function::Compare(*relation), Arc::new(sides)))
            }
            Test::Within([address, subnet]) => {
                Condition::Within(self.tested_value(address, context)?, self.subnet(subnet, context)?)
            }
            Test::Matches(value, pattern) => Condition::Matches(self.tested_value(value, context)?, *pattern),
            Test::Holds(written) => match self.tested_value(written, context)? {
                field @ (Expr::Call(Function::Field, _) | Expr::Named(_)) => Condition::IsPresent(field),
                predicate if predicate.is_test() || predicate == Expr::null() => Condition::Holds(predicate),
                _ => {
                    return Err(Diagnostic::error(written.span, "this is a value, not a test")
                        .help("compare it with == != < <= > or >=, or match it with `? PATTERN`"));
                }
            },
        })
    }

    fn tested_value(&mut self, written: &'a Expression<'a>, context: &Context<'a>) -> Result<Expr> {
        if self.is_date(written) {
            return Err(Diagnostic::error(written.span, "this is arithmetic, not a date")
                .help("--since and --until test times; to compare it as text, put it in quotes"));
        }
        let value = self.value(written, context).map_err(|error| self.advise_on_field(error, written))?;
        if !self.inner_matches.is_empty() {
            return Err(Diagnostic::error(written.span, "here `?` is a test, and gives no value")
                .help("capture the part, and then test that: url ? INT . id and id > 5"));
        }
        Ok(on_fields(&value))
    }

    fn advise_on_field(&self, error: Box<Diagnostic>, written: &Expression) -> Box<Diagnostic> {
        let mut is_about_name = false;
        written.walk(&mut |part| is_about_name |= matches!(part.form, Form::Name(_)) && error.span == Some(part.span));
        if !is_about_name {
            return error;
        }
        let is_field = |id: &&VarId| matches!(self.variables[id.index()], Variable::Capture(_));
        let fields: Vec<_> =
            self.assigned.iter().filter(is_field).map(|id| self.variables[id.index()].name()).collect();
        error.help(match &fields[..] {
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
fn on_fields(expression: &Expr) -> Expr {
    let call = |function, operand| Expr::Call(function, Arc::new([operand]));
    let each = |items: &[Expr]| items.iter().map(on_fields).collect();
    match expression {
        Expr::Text(_) | Expr::Number(_) | Expr::Named(_) | Expr::Match(..) => expression.clone(),
        Expr::Variable(..) => call(Function::Field, expression.clone()),
        Expr::Concatenate(parts) => Expr::Concatenate(each(parts)),
        Expr::Select(items) => Expr::Select(each(items)),
        Expr::Call(function, operands) if function.is_numeric() => {
            Expr::Call(*function, operands.iter().map(|operand| call(Function::Figure, on_fields(operand))).collect())
        }
        Expr::Call(function, operands) => Expr::Call(*function, each(operands)),
    }
}
