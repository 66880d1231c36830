//! Assignments to keywords: `&ANCHOR` and `&FULLSCAN`.

use std::sync::Arc;

use super::Resolver;
use super::names::Context;
use crate::compile::{Op, Tree};
use crate::syntax::builtins::Place;
use crate::syntax::{Diagnostic, Result, Setting, Span};
use crate::value::{Expr, Number};

impl<'a> Resolver<'a> {
    /// The last value of `&ANCHOR` in a source holds for all of that source, and for no other.
    pub(super) fn apply_setting(&mut self, setting: &'a Setting<'a>) -> Result<()> {
        let span = setting.keyword.span;
        match &*setting.keyword.text.to_uppercase() {
            "ANCHOR" => match self.switch(setting)? {
                Some(true) => drop(self.anchored.insert(span.source)),
                Some(false) => drop(self.anchored.remove(&span.source)),
                None => {}
            },
            "FULLSCAN" if self.switch(setting)? == Some(false) => {
                return Err(Diagnostic::error(setting.value.span, "`&FULLSCAN` cannot be turned off")
                    .help("remove this statement: as in SPITBOL, there is no quick scan"));
            }
            "FULLSCAN" => {}
            other => {
                return Err(Diagnostic::error(span, format!("`&{other}` cannot be assigned"))
                    .help("only &ANCHOR and &FULLSCAN can; for a value of your own, leave out the `&`"));
            }
        }
        Ok(())
    }

    /// Whether the value is other than 0. `None` if it fails, and so assigns nothing.
    fn switch(&mut self, setting: &'a Setting<'a>) -> Result<Option<bool>> {
        let number = match self.value(&setting.value, &Context::statement(setting.visible, self.options.case))? {
            Expr::Number(number) => Some(number),
            Expr::Text(text) => Number::parse(&text),
            other if other.is_failure() => return Ok(None),
            _ => None,
        };
        let number = number.ok_or_else(|| {
            Diagnostic::error(setting.value.span, "a number is needed here").help("write 1 for on, or 0 for off")
        })?;
        Ok(Some(number.truncate() != 0))
    }

    /// A pattern that is written at `span`, under the `&ANCHOR` of its source.
    pub(super) fn under_anchor(&self, pattern: Arc<Tree>, span: Span) -> Arc<Tree> {
        if !self.anchored.contains(&span.source) {
            return pattern;
        }
        let anchor = Tree::leaf(Op::Place(Place::Pos, 0), Span { end: span.start, ..span });
        Tree::sequence(vec![anchor, pattern], span)
    }
}
