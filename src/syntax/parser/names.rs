//! A look over all the tokens before parsing, for the names that the sources define.

use std::collections::HashSet;

use crate::syntax::builtins;
use crate::syntax::lexer::{Kind, Token};

/// What the sources define, which decides whether `NAME (...)` is a call or a concatenation.
#[derive(Default)]
pub struct Names<'s> {
    functions: HashSet<&'s str>,
    others: HashSet<&'s str>,
}

impl<'s> Names<'s> {
    pub fn collect(&mut self, text: &'s str, tokens: &[Token]) {
        for (at, token) in tokens.iter().enumerate().filter(|(_, token)| token.kind == Kind::Name) {
            let before = at.checked_sub(1).map_or(Kind::Separator, |before| tokens[before].kind);
            match (before, header_length(&tokens[at..])) {
                (Kind::Separator, Some(length @ 3..)) => {
                    self.functions.insert(spelt(text, *token));
                    self.others.extend(tokens[at + 1..at + length].iter().map(|&token| spelt(text, token)));
                }
                (Kind::Symbol(b'.' | b'$' | b'@'), _) | (_, Some(2)) => drop(self.others.insert(spelt(text, *token))),
                _ => {}
            }
        }
    }

    pub fn is_only_a_function(&self, name: &str) -> bool {
        self.functions.contains(name)
            || !self.others.contains(name)
                && builtins::function_named(name).is_some()
                && builtins::word_named(name).is_none()
    }
}

pub fn spelt(text: &str, token: Token) -> &str {
    &text[token.span.start as usize..token.span.end as usize]
}

/// The number of tokens in `NAME =` or `NAME(A, B) =`, if `tokens` starts with one.
pub fn header_length(tokens: &[Token]) -> Option<usize> {
    let mut kinds = tokens.iter().map(|token| token.kind);
    let mut length = 2;
    match (kinds.next()?, kinds.next()?) {
        (Kind::Name, Kind::Symbol(b'=')) => return Some(length),
        (Kind::Name, Kind::Symbol(b'(')) => {}
        _ => return None,
    }
    loop {
        length += 2;
        match (kinds.next()?, kinds.next()?) {
            (Kind::Name, Kind::Symbol(b',')) => {}
            (Kind::Name, Kind::Symbol(b')')) => return (kinds.next()? == Kind::Symbol(b'=')).then_some(length + 1),
            _ => return None,
        }
    }
}
