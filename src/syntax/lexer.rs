//! From characters to tokens. It also decides which line ends finish a statement.

use super::items::figure_call;
use super::language::{QUOTES, is_name_char};
use super::programs::{goto, goto_length};
use super::{Code, Contents, Diagnostic, Dialect, Result, Source, SourceId, Span};
use crate::quantity::CURRENCY_SIGNS;
use crate::record::element;
use crate::value::Relation;

/// Other languages' operators, and what a test has in their place.
const FOREIGN_IN_TESTS: [(&str, &str); 6] = [
    ("&&", "write `and`"),
    ("||", "write `or`"),
    ("<>", "write `!=`"),
    ("=~", "write `name ? PATTERN`, or `name ? RE(\"...\")`"),
    ("!~", "write `not name ? PATTERN`"),
    ("!", "write `not`"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Keyword,
    Text,
    Number,
    /// An operator, a bracket, `,` or `=`.
    Symbol(u8),
    /// `[0]`, `[-1]` or `[]` in a test's path.
    Element,
    /// `==` and the like, in a test.
    Relation(Relation),
    /// `;`, or a line end that finishes a statement.
    Separator,
    End,
}

/// What lies between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Blank,
    LineEnd,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub gap: Gap,
    pub span: Span,
}

/// The tokens of a source, the last of them [`TokenKind::End`].
pub fn lex(id: SourceId, source: &Source, dialect: Dialect) -> Result<Vec<Token>> {
    let has_columns = !source.is_argument();
    let (is_test, has_figures) = (source.contents.is_query(), source.contents == Contents::Figures);
    // An argument may be the text of a file, with its byte-order mark.
    let at = source.text.strip_prefix('\u{FEFF}').filter(|rest| !rest.trim().is_empty()).map_or(0, |_| 3);
    let mut lexer = Lexer { id, text: &source.text, at, has_columns, is_test, has_figures, dialect };
    let (mut tokens, mut depth) = (Vec::<Token>::new(), 0_usize);
    // The token after a line that ends in `=`, for as long as the line that it starts goes on.
    let mut after_open_definition = None;
    loop {
        let gap = lexer.gap()?;
        let start = lexer.at;
        let kind = lexer.token()?;
        let last = tokens.last().copied();
        let last_end = last.map_or(0, |last| last.span.end as usize);
        let goes_on = depth > 0
            || is_test
            || kind == TokenKind::Symbol(b'|')
            || last.is_some_and(|last| matches!(last.kind, TokenKind::Symbol(b'|' | b'=')));
        if gap == Gap::LineEnd && !goes_on {
            tokens.push(Token { kind: TokenKind::Separator, gap, span: lexer.span(last_end, last_end) });
        }
        if gap == Gap::LineEnd || kind == TokenKind::Separator {
            let is_open = depth == 0 && !is_test && last.is_some_and(|last| last.kind == TokenKind::Symbol(b'='));
            after_open_definition = (is_open && kind != TokenKind::Separator).then_some(tokens.len());
        }
        match kind {
            // That line is a definition too, so the one before defines the null string, as in SNOBOL4.
            TokenKind::Symbol(b'=')
                if depth == 0
                    && let Some(next) = after_open_definition.take() =>
            {
                let end = tokens[next - 1].span.end as usize;
                tokens
                    .insert(next, Token { kind: TokenKind::Separator, gap: Gap::LineEnd, span: lexer.span(end, end) });
            }
            TokenKind::Symbol(b'(' | b'{') => depth += 1,
            TokenKind::Symbol(b')' | b'}') => depth = depth.saturating_sub(1),
            TokenKind::End => {
                tokens.push(Token { kind, gap: Gap::Blank, span: lexer.span(last_end, last_end) });
                return Ok(tokens);
            }
            _ => {}
        }
        tokens.push(Token { kind, gap, span: lexer.span(start, lexer.at) });
    }
}

struct Lexer<'s> {
    id: SourceId,
    text: &'s str,
    at: usize,
    has_columns: bool,
    is_test: bool,
    has_figures: bool,
    dialect: Dialect,
}

impl Lexer<'_> {
    fn span(&self, start: usize, end: usize) -> Span {
        Span { source: self.id, start: start as u32, end: end as u32 }
    }

    fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }

    fn skip_while(&mut self, test: impl Fn(char) -> bool) {
        self.at = self.text.len() - self.text[self.at..].trim_start_matches(test).len();
    }

    /// Skips blanks, comments and continuation marks.
    fn gap(&mut self) -> Result<Gap> {
        let mut gap = Gap::None;
        while let Some(character) = self.peek() {
            let in_column_one = self.has_columns && (self.at == 0 || self.text[..self.at].ends_with(['\n', '\r']));
            match character {
                // In a file, `;` starts the next statement as though in column one.
                '*' if in_column_one || self.has_columns && self.text[..self.at].ends_with(';') => {
                    self.skip_while(|c| c != '\n' && c != '\r')
                }
                '+' | '.' if in_column_one => (gap, self.at) = (Gap::Blank, self.at + 1),
                '#' if self.dialect == Dialect::Strict => {
                    return Err(Diagnostic::not_standard(self.span(self.at, self.at + 1), "a `#` comment"));
                }
                '#' => self.skip_while(|c| c != '\n' && c != '\r'),
                '\n' | '\r' => (gap, self.at) = (Gap::LineEnd, self.at + 1),
                _ if character.is_whitespace() => {
                    (gap, self.at) = (gap.max(Gap::Blank), self.at + character.len_utf8())
                }
                _ => break,
            }
        }
        Ok(gap)
    }

    fn token(&mut self) -> Result<TokenKind> {
        let start = self.at;
        let Some(character) = self.peek() else { return Ok(TokenKind::End) };
        if self.is_test
            && let Some(relation) = self.relation()?
        {
            return Ok(TokenKind::Relation(relation));
        }
        if self.has_figures
            && let Some((_, _, after)) = figure_call(&self.text[start..])
        {
            self.at = self.text.len() - after.len();
            return Ok(TokenKind::Name);
        }
        self.at += character.len_utf8();
        match character {
            '`' if self.dialect == Dialect::Strict => {
                Err(Diagnostic::not_standard(self.span(start, self.at), "a string in backquotes"))
            }
            _ if QUOTES.contains(&character) => self.string(start, character),
            '0'..='9' => Ok(self.number_or_name()),
            '.' if self.is_test && self.eat_fraction(start) => Ok(TokenKind::Number),
            '&' if self.peek().is_some_and(is_name_char) => {
                self.skip_while(is_name_char);
                Ok(TokenKind::Keyword)
            }
            '[' if self.is_test
                && self.text[..start].ends_with(|c| is_name_char(c) || c == ']' || QUOTES.contains(&c)) =>
            {
                self.element(start)
            }
            '%' if self.is_test && self.follows_digit(start) && !self.peek().is_some_and(is_name_char) => {
                Ok(TokenKind::Symbol(b'%'))
            }
            _ if self.is_test
                && CURRENCY_SIGNS.contains(&character)
                && (self.follows_digit(start) || self.peek().is_some_and(|next| next.is_ascii_digit())) =>
            {
                Ok(TokenKind::Symbol(b'$'))
            }
            ';' => Ok(TokenKind::Separator),
            '(' | ')' | '{' | '}' | ',' | '=' | '|' | '.' | '$' | '*' | '/' | '+' | '-' | '@' | '~' | '?' => {
                Ok(TokenKind::Symbol(character as u8))
            }
            _ if is_name_char(character) => {
                self.skip_while(is_name_char);
                Ok(TokenKind::Name)
            }
            ':' if let Some(length) = goto_length(&self.text[start..]) => Err(goto(self.span(start, start + length))),
            _ => Err(stray(character, self.span(start, self.at))),
        }
    }

    fn follows_digit(&self, at: usize) -> bool {
        self.text[..at].ends_with(|c: char| c.is_ascii_digit())
    }

    /// After a `[` that follows a name.
    fn element(&mut self, start: usize) -> Result<TokenKind> {
        let brackets = self.text[start..].split_inclusive(']').next().unwrap_or_default();
        if element(brackets.as_bytes()).is_none() {
            let error =
                Diagnostic::error(self.span(start, self.at), "illegal operator `[`").code(Code::IllegalOperator);
            return Err(error
                .help(r#"in a path, tags[0] is the first element, tags[-1] the last and tags[] each one; a key is req.$"user-agent""#)
                .help(r#"in a pattern, a character from a set is ANY("abc")"#));
        }
        self.at = start + brackets.len();
        Ok(TokenKind::Element)
    }

    /// Takes the digits after a point, if they make a number such as `.5`, which SNOBOL4 does not have.
    fn eat_fraction(&mut self, point: usize) -> bool {
        let after = self.text[self.at..].trim_start_matches(|c: char| c.is_ascii_digit());
        let end = self.text.len() - after.len();
        let is_number =
            end > self.at && !after.starts_with(is_name_char) && !self.text[..point].ends_with(is_name_char);
        self.at = if is_number { end } else { self.at };
        is_number
    }

    fn relation(&mut self) -> Result<Option<Relation>> {
        let rest = &self.text[self.at..];
        if let Some((typed, help)) = FOREIGN_IN_TESTS.iter().find(|(typed, _)| rest.starts_with(typed))
            && !rest.starts_with("!=")
        {
            let error =
                Diagnostic::error(self.span(self.at, self.at + typed.len()), format!("illegal operator `{typed}`"));
            return Err(error.code(Code::IllegalOperator).help(*help));
        }
        let found = Relation::SPELLINGS.into_iter().find(|(spelling, _)| rest.starts_with(spelling));
        self.at += found.map_or(0, |(spelling, _)| spelling.len());
        Ok(found.map(|(_, relation)| relation))
    }

    fn string(&mut self, start: usize, quote: char) -> Result<TokenKind> {
        self.skip_while(|c| c != quote && c != '\n');
        if self.peek() == Some(quote) {
            self.at += 1;
            return Ok(TokenKind::Text);
        }
        Err(Diagnostic::error(self.span(start, self.at), "unclosed string")
            .label(format!("no closing {quote} on this line"))
            .help(format!("end the string with {quote}")))
    }

    /// After a first digit. A `.` before a name is the capture operator, as in `LEN(2) 3.x`.
    fn number_or_name(&mut self) -> TokenKind {
        self.skip_while(|c| c.is_ascii_digit());
        let whole = self.at;
        if self.peek() == Some('.') {
            self.at += 1;
            self.skip_while(|c| c.is_ascii_digit());
        }
        let exponent =
            self.text[self.at..].strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        if let Some(digits) = exponent.filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit())) {
            self.at = self.text.len() - digits.len();
            self.skip_while(|c| c.is_ascii_digit());
        }
        if !self.peek().is_some_and(is_name_char) {
            return TokenKind::Number;
        }
        self.at = whole;
        self.skip_while(is_name_char);
        if self.at == whole { TokenKind::Number } else { TokenKind::Name }
    }
}

fn stray(character: char, span: Span) -> Box<Diagnostic> {
    if "“”„«»‘’´".contains(character) {
        return Diagnostic::error(span, format!("`{character}` is not a quote that starts a string"))
            .label("a word processor may have put this here")
            .help("retype it as a straight quote, \" or '");
    }
    let help = match character {
        '^' => "the start of the line is POS(0), and NOTANY(\"abc\") is a character outside a set",
        '[' | ']' => "a character from a set is ANY(\"abc\"), and a run of them is SPAN(\"abc\")",
        '!' => "alternation is `|`, and NOT(P) matches where P does not",
        '<' | '>' => "test a capture with --where 'n > 5', or inside the pattern with *GT(n, 5)",
        '&' => "for lines with P and then Q, write P ARB Q; in either order, P --and Q",
        '\u{FEFF}' => "this is a byte-order mark; to find files that start with one, use --bytes and -F",
        _ => "",
    };
    let error = Diagnostic::error(span, format!("illegal operator `{character}`")).code(Code::IllegalOperator);
    let error = if help.is_empty() { error } else { error.help(help) };
    error.label("not an operator").help(format!("to match this character, put it in quotes: \"{character}\""))
}
