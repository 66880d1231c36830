//! Names with dots in them, such as `KEY.NAME`.
//!
//! The lexer reads a dot as the capture operator, so that `WORD.w` is a capture. Tokens are joined
//! again only into a name that a source defines, or assigns with the blanks that SNOBOL4 requires.

use std::collections::HashSet;

use super::names::{header_length, spelt};
use crate::syntax::language::is_name_char;
use crate::syntax::lexer::{Gap, Token, TokenKind};

/// The most tokens in one name, which bounds the time for a long chain of captures.
const MOST_PARTS: usize = 64;

/// Joins the dotted names of sources that share their definitions. Each is a text and its tokens.
pub fn join(sources: &mut [(&str, Vec<Token>)]) {
    let names: HashSet<_> = sources.iter().flat_map(|(text, tokens)| declared(text, tokens)).collect();
    if !names.is_empty() {
        for (text, tokens) in sources {
            *tokens = joined(text, tokens, |name| names.contains(name));
        }
    }
}

fn declared<'s>(text: &'s str, tokens: &[Token]) -> Vec<&'s str> {
    if !tokens.iter().any(|&token| has_dot_after(text, token)) {
        return Vec::new();
    }
    let (tokens, mut names) = (joined(text, tokens, |_| true), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let is_target = at > 0 && assigns_to(tokens[at - 1], *token);
        let length = header_length(&tokens[at..]).unwrap_or(usize::from(is_target));
        let parts = tokens[at..at + length].iter().filter(|token| token.kind == TokenKind::Name);
        names.extend(parts.map(|&token| spelt(text, token)).filter(|name| name.contains('.')));
    }
    names
}

/// Whether these are an assignment's operator and its target, spaced as in SNOBOL4.
fn assigns_to(operator: Token, target: Token) -> bool {
    match operator.kind {
        TokenKind::Symbol(b'.' | b'$') => operator.gap != Gap::None && target.gap != Gap::None,
        TokenKind::Symbol(b'@') => target.gap == Gap::None,
        _ => false,
    }
}

fn has_dot_after(text: &str, token: Token) -> bool {
    token.kind == TokenKind::Name && text[token.span.end as usize..].starts_with('.')
}

/// The tokens, with the longest name that `accepts` takes made one at each place.
fn joined(text: &str, mut tokens: &[Token], accepts: impl Fn(&str) -> bool) -> Vec<Token> {
    let goes_on =
        |token: &&Token| token.gap == Gap::None && spelt(text, **token).chars().all(|c| c == '.' || is_name_char(c));
    let mut all = Vec::with_capacity(tokens.len());
    while let Some(&first) = tokens.first() {
        let most = if has_dot_after(text, first) { MOST_PARTS } else { 1 };
        let parts = tokens[1..].iter().take(most - 1).take_while(goes_on).count();
        let through = |last: usize| Token { span: first.span.to(tokens[last].span), ..first };
        let last = (1..=parts).rfind(|&last| accepts(spelt(text, through(last)))).unwrap_or(0);
        all.push(through(last));
        tokens = &tokens[last + 1..];
    }
    all
}
