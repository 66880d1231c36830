//! The grammar for `-F`, in which each line of the sources is a string.

use std::cell::OnceCell;
use std::sync::Arc;

use super::{MAX_NODES, Names, Resolver};
use crate::compile::{Grammar, Op, Options, Tree};
use crate::syntax::{Contents, Diagnostic, Module, Result, Source, Sources, Span};
use crate::text::StringList;

pub fn strings(sources: &Sources, options: Options) -> Result<Grammar> {
    let (module, library) = (Module::default(), OnceCell::new());
    let mut resolver = Resolver::new(sources, options, Names::new(&module, &library, sources));
    let own = || sources.iter().filter(|(_, source)| source.contents == Contents::Patterns);
    let strings = || {
        own().flat_map(|(id, source)| {
            lines_of(source).map(move |line| {
                let start = (line.as_ptr().addr() - source.text.as_ptr().addr()) as u32;
                (source.bytes(line), Span { source: id, start, end: start + line.len() as u32 })
            })
        })
    };
    let (count, tuning) = (strings().count(), &options.tuning.strings);
    let is_long = count > tuning.most_as_nodes
        || own().map(|(_, source)| source.text.len()).sum::<usize>() > tuning.most_bytes_as_nodes;
    let (alternatives, span) = match strings().find(|(text, _)| !text.is_empty()) {
        Some((_, span)) if is_long => {
            let texts = strings().map(|(text, _)| text).filter(|text| !text.is_empty());
            let list = Op::Strings(Arc::new(StringList::new(texts, count, options.case, options.unit)));
            let empty = strings().find(|(text, _)| text.is_empty()).map(|(_, span)| Tree::leaf(Op::Null, span));
            resolver.is_wide = own().any(|(_, source)| !source.text.is_ascii());
            ([Tree::leaf(list, span)].into_iter().chain(empty).collect(), span)
        }
        _ if let Some((_, span)) = strings().nth(MAX_NODES) => return Err(Diagnostic::too_large(span)),
        _ => {
            let mut strings: Vec<_> = strings().collect();
            strings.sort_by_cached_key(|(text, _)| std::cmp::Reverse(options.unit.count(text)));
            let span = strings.first().map_or(Span::NOWHERE, |&(_, span)| span);
            (strings.into_iter().map(|(text, span)| resolver.literal(text.into(), options.case, span)).collect(), span)
        }
    };
    resolver.grammar(Tree::alternation(alternatives, span))
}

/// The strings in a source. As in grep, an argument that ends in a line end also gives the empty string.
fn lines_of(source: &Source) -> impl Iterator<Item = &str> {
    let of_argument = source.is_argument().then(|| source.text.split('\n'));
    let of_file = (!source.is_argument()).then(|| source.text.lines());
    of_argument.into_iter().flatten().chain(of_file.into_iter().flatten())
}
