//! Plans a summary from `--by`, `--stats`, `--having` and `--sort`.
//!
//! An expression such as `sum(bytes) / count` is compiled like an expression over a record. Each name in it is then
//! looked up among the keys and the columns. A name that is neither becomes a figure that every group must keep.

use anyhow::{Context, Result, bail};

use super::naming::{Namer, items_of, split_alias};
use crate::compile::Computation;
use crate::output::{Column, Selector};
use crate::query::{Formula, Purpose};
use crate::record::{FieldId, Keyword, unquoted};
use crate::summary::{Figure, FigureSpelling, Origin, RowPlan, SummarySpec};
use crate::syntax::{Statistic, items};
use crate::text::visible;

struct Planner<'p, 'n> {
    namer: &'p mut Namer<'n>,
    spec: SummarySpec,
    /// Each key and figure as it was typed, so that another option can refer to it by the same text.
    spellings: Vec<(String, Origin)>,
    /// The fields of the rows' schema that have been given a value.
    resolved: Vec<FieldId>,
}

pub fn plan(namer: &mut Namer) -> Result<SummarySpec> {
    let args = namer.compiler.args;
    let (inputs, columns, having, sort) = Default::default();
    let (query, top, unit, limits) = (namer.query.of_rows(), args.top, args.options().unit, args.limits());
    let spec = SummarySpec {
        step: args.every,
        keys: namer.columns("--by", &args.by, Purpose::Key)?,
        figures: Vec::new(),
        timers: namer.query.schema.timers.clone(),
        rows: RowPlan { query, inputs, columns, having, sort, top, unit, limits },
        limit: args.memory_limit(),
    };
    let spelling = |(place, item): (usize, &String)| (unquoted(items::split_alias(item).0), Origin::Key(place));
    let spellings = items_of(&args.by).iter().enumerate().map(spelling).collect();
    let mut planner = Planner { namer, spec, spellings, resolved: Vec::new() };
    for item in if args.stats.is_empty() { vec!["count".to_owned()] } else { items_of(&args.stats) } {
        planner.add_column(&item)?;
    }
    planner.spec.rows.having = args.having.iter().map(|test| planner.test(test)).collect::<Result<_>>()?;
    for (key, rule) in args.sort_keys()? {
        let origin =
            if planner.is_name(&key) { planner.named("--sort", &key)? } else { planner.formula("--sort", &key)? };
        planner.spec.rows.sort.push((origin, rule));
    }
    Ok(planner.spec)
}

impl Planner<'_, '_> {
    fn add_column(&mut self, item: &str) -> Result<()> {
        let (item, alias) = split_alias("--stats", item)?;
        let is_call = item.split_once('(').is_some_and(|(name, _)| self.namer.is_function(name));
        let (origin, name) = match if is_call { None } else { FigureSpelling::parse(item).context("--stats")? } {
            Some(spelling) => self.figure("--stats", item, spelling)?,
            None => (self.formula("--stats", item)?, visible(item.as_bytes())),
        };
        self.spec.rows.columns.push((alias.unwrap_or(name), origin));
        Ok(())
    }

    fn test(&mut self, text: &str) -> Result<FieldId> {
        let field = self.formula_field("--having", text)?;
        match self.spec.rows.query.formulas.last() {
            Some(Formula { computation: Computation::Test(_), .. }) => Ok(field),
            _ => bail!("--having: `{}` is a value, not a test; compare it, as in count > 5", visible(text.as_bytes())),
        }
    }

    /// Whether a key of `--sort` is a name, a single figure, or the same text as a key of `--by`.
    fn is_name(&self, key: &str) -> bool {
        let is_figure = items::figure_call(key).is_some_and(|(_, _, after)| after.is_empty());
        let has_call =
            || items::is_expression(key, |name| self.namer.is_function(name) || Statistic::parse(name).is_some());
        is_figure || self.column(key).is_some() || !has_call()
    }

    fn formula(&mut self, option: &'static str, text: &str) -> Result<Origin> {
        self.formula_field(option, text).map(Origin::Formula)
    }

    fn formula_field(&mut self, option: &'static str, text: &str) -> Result<FieldId> {
        let schema = &mut self.spec.rows.query.schema;
        let formula = self.namer.compiler.formula(option, text, Purpose::Row, schema)?;
        let keywords = schema.all().filter(|&field| schema.keyword_in(field).is_some());
        let asked = schema.asked_keys().map(|(field, _)| field).chain(keywords);
        let new: Vec<_> = asked
            .filter(|field| !self.resolved.contains(field))
            .map(|field| (field, schema.name(field).to_owned()))
            .collect();
        for (field, name) in new {
            self.resolved.push(field);
            match self.named(option, &name)? {
                Origin::Formula(other) => self.spec.rows.query.formulas.push(Formula::copy(field, other, option)),
                origin => self.spec.rows.inputs.push((field, origin)),
            }
        }
        let field = formula.field;
        self.spec.rows.query.formulas.push(formula);
        Ok(field)
    }

    /// Finds the key, column or figure that a name refers to.
    fn named(&mut self, option: &'static str, name: &str) -> Result<Origin> {
        if Keyword::named(name) == Some(Keyword::Lines) {
            // Under `-U` the subject is the whole file.
            let selector = if self.namer.compiler.args.multiline { Selector::Match } else { Selector::Subject };
            return Ok(
                self.add_figure(Figure { statistic: Statistic::Joined, column: Some(Column::new(name, selector)) })
            );
        }
        let is_count = name.eq_ignore_ascii_case("count");
        if let Some(origin) = self.column(name).filter(|origin| !is_count || !matches!(origin, Origin::Key(_))) {
            return Ok(origin);
        }
        if (is_count || items::figure_call(name).is_some())
            && let Some(spelling) = FigureSpelling::parse(name).context(option)?
        {
            return Ok(self.figure(option, name, spelling)?.0);
        }
        let (name, known) = (visible(name.as_bytes()), self.spec.names().join("`, `"));
        bail!(
            "{option}: a summary has no `{name}`, but only `{known}`; add it to --by, or take a figure of it, such as max({name})"
        )
    }

    /// Finds the column that has this heading, or was typed as this text. A later column hides an earlier one.
    fn column(&self, name: &str) -> Option<Origin> {
        let spec = &self.spec;
        let step = ["time", "&time"].into_iter().filter(|_| spec.step.is_some()).map(|name| (name, Origin::Step));
        let keys = spec.keys.iter().enumerate().map(|(place, key)| (&*key.name, Origin::Key(place)));
        let typed = self.spellings.iter().chain(&spec.rows.columns).map(|(known, origin)| (&**known, *origin));
        let (all, name): (Vec<_>, _) = (step.chain(keys).chain(typed).collect(), unquoted(name));
        let found = all.iter().rfind(|(known, _)| *known == name);
        found.or_else(|| all.iter().rfind(|(known, _)| known.eq_ignore_ascii_case(&name))).map(|&(_, origin)| origin)
    }

    /// Adds a figure, and returns its default heading, which `as` can replace.
    fn figure(&mut self, option: &'static str, text: &str, spelling: FigureSpelling) -> Result<(Origin, String)> {
        let column =
            spelling.argument.map(|argument| self.namer.column(option, argument, spelling.purpose())).transpose()?;
        let heading = match (&column, spelling.argument) {
            (Some(_), Some(argument)) if self.namer.is_expression(argument, spelling.purpose()) => {
                visible(text.as_bytes())
            }
            (Some(column), _) => format!("{}_{}", spelling.name, column.name),
            (None, _) => spelling.name,
        };
        let origin = self.add_figure(Figure { statistic: spelling.statistic, column });
        self.spellings.push((unquoted(text), origin));
        Ok((origin, heading))
    }

    fn add_figure(&mut self, figure: Figure) -> Origin {
        self.spec.figures.push(figure);
        Origin::Figure(self.spec.figures.len() - 1)
    }
}
