//! A walk over the statements, for the components that have a usual mend.

use std::collections::HashSet;

use super::{Cause, Mend};
use crate::advice::edits::Edit;
use crate::library;
use crate::syntax::builtins::{self, Meaning, Primitive, Scan};
use crate::syntax::{Expression, Form, Module, Sources, Span, StringUse, without_escapes};
use crate::text::Newline;

pub struct MendFinder<'s> {
    sources: &'s Sources,
    newline: Option<Newline>,
    /// The names that the sources define, which hide the built-in and library ones.
    own_names: HashSet<&'s str>,
    mends: Vec<Mend>,
}

impl<'s> MendFinder<'s> {
    pub fn of(module: &Module<'s>, sources: &'s Sources, newline: Option<Newline>) -> Vec<Mend> {
        let headers =
            module.definitions.iter().flat_map(|definition| definition.parameters.iter().chain([&definition.name]));
        let own_names = headers.map(|name| name.text).collect();
        let mut finder = MendFinder { sources, newline, own_names, mends: Vec::new() };
        let patterns = module.patterns.iter().map(|(pattern, _)| pattern);
        let statements = patterns.chain(module.definitions.iter().map(|definition| &definition.body));
        statements.for_each(|statement| finder.visit(statement, StringUse::Text));
        finder.mends
    }

    fn add(&mut self, cause: Cause, span: Span, edits: impl Into<Vec<Edit>>) {
        self.mends.push(Mend { cause, span, edits: edits.into() });
    }

    fn visit(&mut self, expression: &Expression<'s>, usage: StringUse) {
        let span = expression.span;
        let around = |function| [Edit::before(span, function), Edit::after(span, ")")];
        match &expression.form {
            Form::Text(text) if text.contains('\\') => {
                if let Some(spelt) = without_escapes(self.sources.text(span), usage) {
                    self.add(Cause::Escape, span, [Edit::replace(span, &spelt)]);
                }
            }
            Form::Name(name) if self.own_names.contains(name) => {}
            Form::Name(name) if name.eq_ignore_ascii_case("BAL") => self.add(Cause::Bal, span, around("OPT(")),
            Form::Name(name) if library::has(name) => self.add(Cause::Token, span, around("LOOSE(")),
            Form::Call(name, arguments) if !self.own_names.contains(name.text) => {
                let meaning = builtins::function_named(name.text).map(|builtin| builtin.meaning);
                let rename = |to| Edit::replace(name.span, to);
                match meaning {
                    Some(Meaning::Scan(Scan::Break)) => self.add(Cause::Break, span, [rename("NBREAK")]),
                    Some(Meaning::Scan(Scan::Span)) => {
                        self.add(Cause::Run, span, [rename("SOME(ANY"), Edit::after(span, ")")])
                    }
                    Some(Meaning::Scan(Scan::Nspan)) => {
                        self.add(Cause::Run, span, [rename("MANY(ANY"), Edit::after(span, ")")])
                    }
                    Some(Meaning::Pattern(Primitive::Bal)) => self.add(Cause::Bal, span, around("OPT(")),
                    Some(Meaning::Pattern(Primitive::Re)) => return self.regex(span, &arguments[0]),
                    // In these, to match more would make the pattern match less.
                    Some(Meaning::Pattern(Primitive::Not)) => return,
                    Some(Meaning::Pattern(Primitive::Except)) => return self.visit(&arguments[0], usage),
                    _ => {}
                }
                let usage = if matches!(meaning, Some(Meaning::Scan(_))) { StringUse::Set } else { usage };
                arguments.iter().for_each(|argument| self.visit(argument, usage));
            }
            Form::Action(_) | Form::Operation(..) => {}
            _ => expression.each_part(&mut |part| self.visit(part, usage)),
        }
    }

    fn regex(&mut self, span: Span, argument: &Expression) {
        let edit = match argument.form {
            Form::Text(text) if !text.contains(['^', '$']) => return,
            Form::Text(_) => Edit::before(Span { start: argument.span.start + 1, ..argument.span }, "(?m)"),
            _ => Edit::before(argument.span, r#""(?m)" "#),
        };
        if self.newline.is_none() {
            self.add(Cause::Anchors, span, [edit]);
        }
    }
}
