//! Turns an item of a list or of a template, which is a name or an expression, into a column.

use anyhow::{Context, Result, bail};

use super::args::Args;
use super::compiler::OptionCompiler;
use super::patterns::{Patterns, Rendered};
use crate::output::{Column, Selector, Vocabulary};
use crate::query::{Purpose, Query, Related};
use crate::record::{Keyword, unquoted};
use crate::search::tell;
use crate::syntax::{QUOTES, Statistic, builtins, items};
use crate::text::visible;

/// Resolves the items of options, and adds what they need to the query.
pub struct Namer<'a> {
    pub compiler: OptionCompiler<'a>,
    pub query: &'a mut Query,
}

impl<'a> Namer<'a> {
    pub fn new(args: &'a Args, Patterns { query, definitions, .. }: &'a mut Patterns) -> Self {
        Namer { compiler: OptionCompiler { args, definitions }, query }
    }

    /// The columns of a list. `pieces` are what the option was given, cut at every comma.
    pub fn columns(&mut self, option: &'static str, pieces: &[String], purpose: Purpose) -> Result<Vec<Column>> {
        items_of(pieces).iter().map(|item| self.column(option, item, purpose)).collect()
    }

    /// A column that `as` gives no name has that of its field, or else its expression for a name.
    pub fn column(&mut self, option: &'static str, item: &str, purpose: Purpose) -> Result<Column> {
        let (item, alias) = split_alias(option, item)?;
        let column = match self.is_expression(item, purpose) {
            true => self.computed(option, item, purpose)?,
            false => {
                let vocabulary = &mut Vocabulary { option, schema: &mut self.query.schema };
                Column::named(&visible(item.as_bytes()), vocabulary).context(option)?
            }
        };
        Ok(Column { name: alias.unwrap_or(column.name), ..column })
    }

    fn computed(&mut self, option: &'static str, item: &str, purpose: Purpose) -> Result<Column> {
        let Query { schema, formulas, possible_headings, .. } = &mut *self.query;
        let field = match self.compiler.formula(option, item, purpose, schema) {
            Ok(formula) => formulas.push_mut(formula).field,
            // Only the table's header can show that it is a mistake, and not a heading such as `Profit / Loss (%)`.
            Err(error) if schema.has_table() && error.is::<Rendered>() => {
                let complaint = format!("{option}: this is neither a heading nor a valid expression\n{error}");
                possible_headings.push_mut((schema.add_key(item, None), complaint)).0
            }
            Err(error) => return Err(error),
        };
        Ok(Column::new(&visible(item.as_bytes()), Selector::of_field(field, schema)))
    }

    /// The fields of `--related`, if it is given.
    pub fn add_related(&mut self) -> Result<()> {
        let args = self.compiler.args;
        if args.related.is_empty() {
            return Ok(());
        }
        if self.query.is_empty() && args.since.is_none() && args.until.is_none() && !args.no_messages {
            tell(b"snobgrep: warning: --related has no test to start from, so every match is selected; give --where or --and");
        }
        let field = |item: &String| match (Keyword::named(item), self.column("--related", item, Purpose::Key)?.selector)
        {
            (Some(keyword), _) => Ok(self.query.schema.add_keyword(keyword)),
            (None, Selector::Field(field)) => Ok(field),
            (None, _) => {
                bail!("--related: `{}` must have one value in each record, as tags[0] has", visible(item.as_bytes()))
            }
        };
        self.query.related = Some(Related::new(items_of(&args.related).iter().map(field).collect::<Result<_>>()?));
        Ok(())
    }

    pub fn is_expression(&self, item: &str, purpose: Purpose) -> bool {
        // Only the data can give a field a name with parentheses in it.
        let is_call = |name: &str| !name.is_empty() && (!self.query.schema.has_keys() || self.is_function(name));
        items::is_expression(item, is_call) || purpose == Purpose::Counted && items::is_comparison(item)
    }

    /// Whether a name is that of a built-in function, or may be one of the user's. A statistic's is neither.
    pub fn is_function(&self, name: &str) -> bool {
        let call = format!("{name}(");
        let is_defined = || self.compiler.definitions.iter().any(|source| source.text.contains(&call));
        !name.is_empty()
            && Statistic::parse(name).is_none()
            && (builtins::function_named(name).is_some() || is_defined())
    }
}

/// The items of a list, which the option's parser has cut at every comma.
pub fn items_of(pieces: &[String]) -> Vec<String> {
    if pieces.is_empty() {
        Vec::new()
    } else {
        items::split(&pieces.join(",")).into_iter().map(str::to_owned).collect()
    }
}

/// An item, and the name that `as` gives it, which may be in quotes.
pub fn split_alias<'i>(option: &str, item: &'i str) -> Result<(&'i str, Option<String>)> {
    let (item, Some(alias)) = items::split_alias(item) else { return Ok((item, None)) };
    let name = unquoted(&if alias.starts_with(QUOTES) { format!("${alias}") } else { alias.to_owned() });
    if name.is_empty() {
        bail!("{option}: `as` needs a name after it");
    }
    Ok((item, Some(visible(name.as_bytes()))))
}
