//! A look over all the tokens before parsing, for the names that the sources define.

use std::collections::HashSet;

use crate::syntax::builtins;
use crate::syntax::lexer::{Token, TokenKind};

/// What the sources define, which decides whether `NAME (...)` is a call or a concatenation.
#[derive(Default)]
pub struct DeclaredNames<'s> {
    functions: HashSet<&'s str>,
    /// The definitions that have no parameters.
    plain: HashSet<&'s str>,
    others: HashSet<&'s str>,
}

impl<'s> DeclaredNames<'s> {
    pub fn collect(&mut self, text: &'s str, tokens: &[Token]) {
        for (at, token) in tokens.iter().enumerate().filter(|(_, token)| token.kind == TokenKind::Name) {
            let before = at.checked_sub(1).map_or(TokenKind::Separator, |before| tokens[before].kind);
            match (before, header_length(&tokens[at..])) {
                (TokenKind::Separator, Some(length @ 3..)) => {
                    self.functions.insert(spelt(text, *token));
                    self.others.extend(tokens[at + 1..at + length].iter().map(|&token| spelt(text, token)));
                }
                (TokenKind::Separator, Some(2)) => {
                    self.plain.insert(spelt(text, *token));
                }
                (TokenKind::Symbol(b'.' | b'$' | b'@'), _) | (_, Some(2)) => {
                    self.others.insert(spelt(text, *token));
                }
                _ => {}
            }
        }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.plain.contains(name) || self.functions.contains(name)
    }

    pub fn has_parameters(&self, name: &str) -> bool {
        self.functions.contains(name)
    }

    pub fn is_only_a_function(&self, name: &str) -> bool {
        self.functions.contains(name)
            || !self.plain.contains(name)
                && !self.others.contains(name)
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
        (TokenKind::Name, TokenKind::Symbol(b'=')) => return Some(length),
        (TokenKind::Name, TokenKind::Symbol(b'(')) => {}
        _ => return None,
    }
    loop {
        length += 2;
        match (kinds.next()?, kinds.next()?) {
            (TokenKind::Name, TokenKind::Symbol(b',')) => {}
            (TokenKind::Name, TokenKind::Symbol(b')')) => {
                return (kinds.next()? == TokenKind::Symbol(b'=')).then_some(length + 1);
            }
            _ => return None,
        }
    }
}
