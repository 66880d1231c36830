//! The errors for tokens that are out of place.

use super::{Parser, Part, spelt};
use crate::syntax::lexer::{Gap, Token, TokenKind};
use crate::syntax::{Code, Diagnostic, Name, Span, builtins};

const EXAMPLE_TEST: &str = r#"a test looks like: status >= 500 and not url ? "/health""#;

impl Parser<'_, '_> {
    /// `BREAK(.)` is what a shell leaves of `"BREAK(".")"`.
    pub(super) fn eaten_quotes(&self, function: Name, open: Token, mut error: Box<Diagnostic>) -> Box<Diagnostic> {
        let takes_set =
            builtins::function_named(function.text).is_some_and(|f| matches!(f.meaning, builtins::Meaning::Scan(_)));
        let argument = self.text[open.span.end as usize..].split_once(')').map_or("", |(argument, _)| argument);
        if takes_set && (1..40).contains(&argument.len()) && !argument.contains(['"', '\'', '`', '(', '&']) {
            error.help.clear();
            return error.help(format!("write {}(\"{argument}\")", function.text)).shell_quotes();
        }
        error
    }

    /// Where the call is, if the target of an assignment starts with this token and is one. `P . x("a" | "b")` is no call,
    /// but a capture and then a group.
    pub(super) fn call_as_target(&self, first: Token) -> Option<Span> {
        let is_deferred = first.kind == TokenKind::Symbol(b'*');
        let [name, open, next, ..] = self.tokens[self.at - usize::from(!is_deferred)..] else { return None };
        let has_list = name.kind == TokenKind::Name && open.kind == TokenKind::Symbol(b'(') && open.gap == Gap::None;
        let is_call =
            is_deferred || next.kind == TokenKind::Symbol(b')') || self.names.has_parameters(spelt(self.text, name));
        (has_list && is_call).then(|| first.span.to(name.span))
    }

    pub(super) fn unclosed(&self, open: Token) -> Box<Diagnostic> {
        let (what, closer) = if open.kind == TokenKind::Symbol(b'(') { ("parenthesis", ')') } else { ("brace", '}') };
        Diagnostic::error(open.span, format!("unmatched {what}"))
            .code(Code::UnmatchedParenthesis)
            .label("this is never closed")
            .help(format!("add a `{closer}`; to match the character, write \"{}\"", spelt(self.text, open)))
    }

    pub(super) fn missing_operand(&self, before: Option<Token>, found: Token) -> Box<Diagnostic> {
        let at_end = matches!(found.kind, TokenKind::End | TokenKind::Separator | TokenKind::Symbol(b')' | b'}'));
        match before {
            Some(open @ Token { kind: TokenKind::Symbol(b'('), .. }) if at_end => self.unclosed(open),
            Some(before) if at_end && self.part != Part::Statement => {
                Diagnostic::error(before.span, format!("`{}` needs something after it", spelt(self.text, before)))
                    .help("if you typed a `>`, `<` or `$`, the shell may have taken it: put the test in single quotes")
            }
            Some(operator @ Token { kind: TokenKind::Symbol(symbol), .. }) if at_end && symbol != b'=' => {
                let help = match symbol {
                    b'*' => "to repeat a pattern, write MANY(P)".to_owned(),
                    b'+' => "to repeat a pattern, write SOME(P)".to_owned(),
                    b'|' => "add an alternative; NULL is the one that matches nothing".to_owned(),
                    _ => format!("remove it; to match the character, write \"{}\"", symbol as char),
                };
                Diagnostic::error(operator.span, format!("misplaced operator `{}`", symbol as char))
                    .code(Code::IllegalOperator)
                    .label("nothing follows this")
                    .help(help)
            }
            _ => self.misplaced(found),
        }
    }

    fn misplaced_in_test(&self, token: Token) -> Box<Diagnostic> {
        let text = spelt(self.text, token);
        let help = match token.kind {
            TokenKind::End => return Diagnostic::error(token.span, "the test is empty").help(EXAMPLE_TEST),
            TokenKind::Symbol(b'.') if self.part == Part::TestedValue => "a path starts with a name, as in req.url",
            TokenKind::Symbol(b'=') => "to compare, write `==`",
            TokenKind::Name if self.part == Part::TestingPattern => "in a pattern, `or` is `|` and `not` is NOT(P)",
            TokenKind::Relation(_) => "a comparison has two sides; join tests with `and` or `or`",
            _ => EXAMPLE_TEST,
        };
        Diagnostic::error(token.span, format!("misplaced `{text}`")).code(Code::IllegalOperator).help(help)
    }

    pub(super) fn misplaced(&self, token: Token) -> Box<Diagnostic> {
        let text = spelt(self.text, token);
        if matches!(token.kind, TokenKind::Symbol(b')' | b'}')) {
            return Diagnostic::error(
                token.span,
                format!("unmatched {}", if text == ")" { "parenthesis" } else { "brace" }),
            )
            .code(Code::UnmatchedParenthesis)
            .label("this closes nothing")
            .help(format!("remove it; to match the character, write \"{text}\""));
        }
        if self.part != Part::Statement {
            return self.misplaced_in_test(token);
        }
        let label = match text {
            "=" => "a definition is `NAME = pattern`, in a statement of its own",
            "," => "a comma belongs between parentheses; alternation is `|`",
            "?" if self.at > 1 => "this tests a predicate; for an optional pattern, write OPT(P)",
            "*" | "-" | "+" | "~" | "?" | "@" => "this needs an operand right after it",
            _ => "a pattern should come before this",
        };
        Diagnostic::error(token.span, format!("misplaced operator `{text}`"))
            .code(Code::IllegalOperator)
            .label(label)
            .help(format!("to match the character, write \"{text}\""))
    }
}
