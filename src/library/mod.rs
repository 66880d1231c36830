//! The named patterns, written in the pattern language and embedded in the binary.

use std::collections::HashSet;

use crate::syntax::{self, Dialect, Form, Origin, Source, Sources};
use crate::text::Unit;

pub fn sources() -> impl Iterator<Item = Source> {
    let source = |text: &'static str| Source { origin: Origin::Library, text: text.into(), unit: Unit::CodePoint };
    [include_str!("tokens.sno"), include_str!("lines.sno")].into_iter().map(source)
}

pub struct Entry {
    pub name: String,
    pub description: String,
    /// Its definition, then those that it uses.
    pub source: String,
}

/// The public patterns, in order.
pub fn entries() -> Vec<Entry> {
    let sources = Sources(sources().collect());
    let definitions =
        syntax::parse(sources.iter(), Dialect::Extended).map(|module| module.definitions).unwrap_or_default();
    // A statement runs from its name to the end of the line on which its body ends.
    let around = |index: usize| {
        let (name, body) = (definitions[index].name.span, definitions[index].body.span);
        let text = &*sources.get(name.source).text;
        let end = text[body.end as usize..].find('\n').map_or(text.len(), |found| body.end as usize + found + 1);
        (&text[..name.start as usize], &text[name.start as usize..end])
    };
    let entry = |index: usize| {
        let (mut used, mut seen, mut next) = (vec![index], HashSet::from([index]), 0);
        while let Some(&user) = used.get(next) {
            definitions[user].body.walk(&mut |part| {
                let name = match &part.form {
                    Form::Name(name) => *name,
                    Form::Call(name, _) => name.text,
                    _ => return,
                };
                used.extend(
                    definitions
                        .iter()
                        .position(|definition| definition.name.text == name)
                        .filter(|&found| seen.insert(found)),
                );
            });
            next += 1;
        }
        let description = around(index).0.lines().last().and_then(|line| line.strip_prefix("# "))?;
        let source = used.into_iter().map(|index| around(index).1).collect();
        Some(Entry { name: definitions[index].name.text.to_owned(), description: description.to_owned(), source })
    };
    (0..definitions.len()).filter_map(entry).collect()
}
