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

    /// Resolves a list to its columns. `pieces` are the option's values, which clap has split at every comma.
    pub fn columns(&mut self, option: &'static str, pieces: &[String], purpose: Purpose) -> Result<Vec<Column>> {
        items_of(pieces).iter().map(|item| self.column(option, item, purpose)).collect()
    }

    /// Resolves one item. Without `as`, the column is named after its field or its expression.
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
            // This may be a heading such as `Profit / Loss (%)`, so the error must wait until the table's header has
            // been read.
            Err(error) if schema.has_table() && error.is::<Rendered>() => {
                let complaint = format!("{option}: this is neither a heading nor a valid expression\n{error}");
                possible_headings.push_mut((schema.add_key(item, None), complaint)).0
            }
            Err(error) => return Err(error),
        };
        Ok(Column::new(&visible(item.as_bytes()), Selector::of_field(field, schema)))
    }

    /// Adds the fields of `--related` to the query, if that option is given.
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
        // A name with parentheses in it can be a field only if the input names the fields.
        let is_call = |name: &str| !name.is_empty() && (!self.query.schema.has_keys() || self.is_function(name));
        items::is_expression(item, is_call) || purpose == Purpose::Counted && items::is_comparison(item)
    }

    /// Whether a name is that of a built-in function, or may be a user's function. A statistic such as `sum` is
    /// neither.
    pub fn is_function(&self, name: &str) -> bool {
        let call = format!("{name}(");
        let is_defined = || self.compiler.definitions.iter().any(|source| source.text.contains(&call));
        !name.is_empty()
            && Statistic::parse(name).is_none()
            && (builtins::function_named(name).is_some() || is_defined())
    }
}

/// Joins the pieces that clap has split at every comma, and splits them again only at the commas between items.
pub fn items_of(pieces: &[String]) -> Vec<String> {
    if pieces.is_empty() {
        Vec::new()
    } else {
        items::split(&pieces.join(",")).into_iter().map(str::to_owned).collect()
    }
}

/// Splits `ITEM as NAME` into its two parts. The name may be in quotes.
pub fn split_alias<'i>(option: &str, item: &'i str) -> Result<(&'i str, Option<String>)> {
    let (item, Some(alias)) = items::split_alias(item) else { return Ok((item, None)) };
    let name = unquoted(&if alias.starts_with(QUOTES) { format!("${alias}") } else { alias.to_owned() });
    if name.is_empty() {
        bail!("{option}: `as` needs a name after it");
    }
    Ok((item, Some(visible(name.as_bytes()))))
}
