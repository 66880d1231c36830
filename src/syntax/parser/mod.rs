//! From tokens to statements, by recursive descent. Blanks matter: they are an operator.

mod conditions;
mod dotted;
mod indirect;
mod mistakes;
mod names;
mod paths;
mod quantities;
mod statements;

use self::names::{DeclaredNames, spelt};
use super::language::{Dialect, MAX_NESTING, MAX_NODES};
use super::lexer::{Gap, Token, TokenKind, lex};
use super::programs::call_as_name;
use super::{Assignment, Code, Contents, Diagnostic, Expression, Form, Module, Name, Result, Source, SourceId, Span};
use crate::value::{Function, Number};

/// Parses sources that share their definitions.
pub fn parse<'s>(sources: impl Iterator<Item = (SourceId, &'s Source)>, dialect: Dialect) -> Result<Module<'s>> {
    let sources: Vec<_> = sources.collect();
    let lexed = sources.iter().map(|&(id, source)| Ok((&*source.text, lex(id, source, dialect)?)));
    let mut lexed = lexed.collect::<Result<Vec<_>>>()?;
    dotted::join(&mut lexed);
    let mut names = DeclaredNames::default();
    lexed.iter().for_each(|(text, tokens)| names.collect(text, tokens));
    let (mut module, mut components) = (Module::default(), 0);
    for ((_, source), (text, tokens)) in sources.iter().zip(&lexed) {
        let (part, enclosure) = (Part::Statement, Enclosure::None);
        let (names, contents) = (&names, source.contents);
        let mut parser =
            Parser { text, tokens, at: 0, depth: 0, components, names, dialect, contents, part, enclosure };
        let patterns = module.patterns.len();
        match contents {
            Contents::Patterns | Contents::Definitions => parser.statements(&mut module),
            Contents::Test => parser.whole_test(&mut module),
            Contents::Expression | Contents::Figures => parser.whole_expression(&mut module),
        }?;
        components = parser.components;
        match source.contents {
            // A file's own patterns show how to use its definitions; they are not part of this search.
            Contents::Definitions => module.patterns.truncate(patterns),
            // As in grep, an empty pattern matches every line.
            Contents::Patterns if source.is_argument() && source.text.trim().is_empty() => {
                module.patterns.push((Expression { form: Form::Text(""), span: tokens[0].span }, 0));
            }
            _ => {}
        }
    }
    Ok(module)
}

struct Parser<'s, 'p> {
    text: &'s str,
    tokens: &'p [Token],
    at: usize,
    depth: usize,
    components: usize,
    names: &'p DeclaredNames<'s>,
    dialect: Dialect,
    contents: Contents,
    part: Part,
    enclosure: Enclosure,
}

/// The parentheses around the value that is being parsed. Those of a call count even if others are inside them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Enclosure {
    None,
    Plain,
    Call,
}

/// What is being parsed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Statement,
    /// A value in a test, where an operator after an operand is binary however it is spaced.
    TestedValue,
    /// The pattern after a test's `?`.
    TestingPattern,
}

impl<'s> Parser<'s, '_> {
    fn peek(&self) -> Token {
        self.tokens[self.at]
    }

    fn take(&mut self) -> Token {
        let token = self.peek();
        self.at += usize::from(token.kind != TokenKind::End);
        token
    }

    fn eat(&mut self, symbol: u8) -> Option<Token> {
        (self.peek().kind == TokenKind::Symbol(symbol)).then(|| self.take())
    }

    fn name(&self, token: Token) -> Name<'s> {
        Name { text: spelt(self.text, token), span: token.span }
    }

    /// An expression that runs from `start` to the last token taken.
    fn finish(&self, start: Span, form: Form<'s>) -> Expression<'s> {
        Expression { form, span: start.to(self.tokens[self.at - 1].span) }
    }

    fn extension(&self, span: Span, what: &str) -> Result<()> {
        if self.dialect == Dialect::Strict { Err(Diagnostic::not_standard(span, what)) } else { Ok(()) }
    }

    fn descend(&mut self, span: Span) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING { Err(Diagnostic::too_deep(span)) } else { Ok(()) }
    }

    /// Takes the next token if it is one of `symbols`, used as a binary operator.
    fn binary(&mut self, symbols: &[u8]) -> Result<Option<u8>> {
        let token = self.peek();
        let TokenKind::Symbol(symbol) = token.kind else { return Ok(None) };
        let (before, after) = (token.gap != Gap::None, self.tokens[self.at + 1].gap != Gap::None);
        let is_unary = before && !after && b"*-".contains(&symbol) && self.part != Part::TestedValue;
        if !symbols.contains(&symbol) || is_unary {
            return Ok(None);
        }
        self.check_blanks(token, self.tokens[self.at + 1])?;
        self.take();
        Ok(Some(symbol))
    }

    /// SNOBOL4 needs a blank on each side of a binary operator.
    fn check_blanks(&self, operator: Token, next: Token) -> Result<()> {
        let is_spaced = operator.gap != Gap::None && (next.gap != Gap::None || next.kind == TokenKind::Separator);
        if self.dialect == Dialect::Extended || is_spaced {
            return Ok(());
        }
        Err(Diagnostic::error(
            operator.span,
            format!("no blank around the binary operator `{}`", spelt(self.text, operator)),
        )
        .code(Code::MissingBlank)
        .label("SNOBOL4 needs a blank on each side")
        .help("add the blanks, or leave out --strict"))
    }

    fn expression(&mut self) -> Result<Expression<'s>> {
        let (start, depth) = (self.peek().span, self.depth);
        let mut left = self.alternation()?;
        while self.at_match_operator() {
            self.take();
            self.descend(start)?;
            let part = self.part;
            self.part = if part == Part::Statement { part } else { Part::TestingPattern };
            let operands = Box::new([left, self.alternation()?]);
            self.part = part;
            left = self.finish(start, Form::Match(operands));
        }
        self.depth = depth;
        Ok(left)
    }

    /// `?` is binary only with a blank on each side.
    fn at_match_operator(&self) -> bool {
        let [operator, next, ..] = self.tokens[self.at..] else { return false };
        if self.part == Part::TestedValue {
            return operator.kind == TokenKind::Symbol(b'?');
        }
        let has_operand =
            !matches!(next.kind, TokenKind::Separator | TokenKind::End | TokenKind::Symbol(b')' | b'}' | b',' | b'|'));
        operator.kind == TokenKind::Symbol(b'?') && operator.gap != Gap::None && next.gap != Gap::None && has_operand
    }

    fn alternation(&mut self) -> Result<Expression<'s>> {
        let start = self.peek().span;
        let first = self.concatenation()?;
        if self.peek().kind != TokenKind::Symbol(b'|') {
            return Ok(first);
        }
        let mut items = vec![first];
        while self.binary(b"|")?.is_some() {
            items.push(self.concatenation()?);
        }
        Ok(self.finish(start, Form::Alternation(items.into())))
    }

    fn concatenation(&mut self) -> Result<Expression<'s>> {
        let start = self.peek().span;
        let first = self.sum()?;
        if !self.at_operand() {
            return Ok(first);
        }
        let mut items = vec![first];
        while self.at_operand() {
            if self.dialect == Dialect::Strict && self.peek().gap == Gap::None {
                return Err(Diagnostic::error(self.peek().span, "no blank between two components")
                    .code(Code::MissingBlank)
                    .label("SNOBOL4 needs a blank before this")
                    .help("add the blank, or leave out --strict"));
            }
            items.push(self.sum()?);
        }
        Ok(self.finish(start, Form::Concatenation(items.into())))
    }

    fn at_operand(&self) -> bool {
        match self.peek().kind {
            TokenKind::Name if self.at_connective() => false,
            // In an action, a line that starts `name =` is a new statement.
            TokenKind::Name => {
                self.peek().gap != Gap::LineEnd || self.tokens[self.at + 1].kind != TokenKind::Symbol(b'=')
            }
            TokenKind::Keyword | TokenKind::Text | TokenKind::Number => true,
            TokenKind::Symbol(symbol) => b"({*-@~?".contains(&symbol) && !self.at_match_operator(),
            TokenKind::Element | TokenKind::Relation(_) | TokenKind::Separator | TokenKind::End => false,
        }
    }

    fn sum(&mut self) -> Result<Expression<'s>> {
        let (start, depth) = (self.peek().span, self.depth);
        let mut left = self.product()?;
        while let Some(symbol) = self.binary(b"+-")? {
            self.descend(start)?;
            let function = if symbol == b'+' { Function::Add } else { Function::Subtract };
            let operands = Box::new([left, self.product()?]);
            left = self.finish(start, Form::Operation(function, operands));
        }
        self.depth = depth;
        Ok(left)
    }

    fn product(&mut self) -> Result<Expression<'s>> {
        let (start, depth) = (self.peek().span, self.depth);
        let (mut left, mut last) = (self.power()?, Function::Multiply);
        while let Some(symbol) = self.binary(b"*/")? {
            self.descend(start)?;
            let function = if symbol == b'*' { Function::Multiply } else { Function::Divide };
            // Arithmetic over figures is not SNOBOL4's, and goes from left to right.
            if (last, function) == (Function::Divide, Function::Multiply) && self.contents != Contents::Figures {
                return Err(Diagnostic::error(self.tokens[self.at - 1].span, "`a / b * c` needs parentheses")
                    .label("SNOBOL4 multiplies first, and most languages divide first")
                    .help("write `(a / b) * c` or `a / (b * c)`"));
            }
            let operands = Box::new([left, self.power()?]);
            (left, last) = (self.finish(start, Form::Operation(function, operands)), function);
        }
        self.depth = depth;
        Ok(left)
    }

    /// `**` groups to the right. With a blank before it and none after, it is two unary `*`.
    fn power(&mut self) -> Result<Expression<'s>> {
        let start = self.peek().span;
        let base = self.capture()?;
        let [first, second, next, ..] = self.tokens[self.at..] else { return Ok(base) };
        let is_double = first.kind == TokenKind::Symbol(b'*') && second.kind == first.kind && second.gap == Gap::None;
        if !is_double || first.gap != Gap::None && next.gap == Gap::None && self.part != Part::TestedValue {
            return Ok(base);
        }
        self.check_blanks(Token { span: first.span.to(second.span), ..first }, next)?;
        self.at += 2;
        self.descend(start)?;
        let operands = Box::new([base, self.power()?]);
        self.depth -= 1;
        Ok(self.finish(start, Form::Operation(Function::Power, operands)))
    }

    fn capture(&mut self) -> Result<Expression<'s>> {
        let (start, depth) = (self.peek().span, self.depth);
        let mut pattern = self.unary()?;
        while !self.at_indirect_statement()
            && let Some(symbol) = self.binary(b".$")?
        {
            self.descend(start)?;
            if self.at_indirection() {
                let operands = Box::new([pattern, self.indirect_target()?]);
                pattern = self.finish(start, Form::Indirect(operands));
                continue;
            }
            let when = if symbol == b'.' { Assignment::Conditional } else { Assignment::Immediate };
            let capture = Box::new((pattern, self.target()?));
            pattern = self.finish(start, Form::Capture(when, capture));
        }
        self.depth = depth;
        Ok(pattern)
    }

    /// The name after `.`, `$` or `@`.
    fn target(&mut self) -> Result<Name<'s>> {
        let (operator, token) = (self.tokens[self.at - 1], self.take());
        if let Some(call) = self.call_as_target(token) {
            return Err(call_as_name(call));
        }
        if token.kind == TokenKind::Name {
            return Ok(self.name(token));
        }
        let symbol = spelt(self.text, operator);
        let error =
            Diagnostic::error(operator.span, format!("`{symbol}` needs a name after it")).code(Code::IllegalOperator);
        Err(error.label("this assigns to a variable").help(match symbol {
            "@" => "write `@name`; to match the character, write \"@\"",
            "." => "write `P . name`; concatenation is just a blank, and any one character is LEN(1)",
            _ => "write `P $ name`; the end of the line is RPOS(0), and single quotes keep the shell off `$name`",
        }))
    }

    fn unary(&mut self) -> Result<Expression<'s>> {
        if let Some(name) = self.quantity().or_else(|| self.path()) {
            return Ok(name);
        }
        let token = self.peek();
        let TokenKind::Symbol(symbol @ (b'*' | b'-' | b'+' | b'~' | b'?' | b'@')) = token.kind else {
            return self.primary();
        };
        self.take();
        if self.peek().gap != Gap::None && (self.dialect == Dialect::Strict || !self.at_operand()) {
            return Err(self.misplaced(token));
        }
        if symbol == b'@' {
            let target = Box::new(self.target()?);
            return Ok(self.finish(token.span, Form::Cursor(target)));
        }
        self.descend(token.span)?;
        let operand = self.unary()?;
        self.depth -= 1;
        let zero = Expression { form: Form::Number(Number::Integer(0)), span: token.span };
        let form = match symbol {
            b'*' => Form::Deferred(Box::new(operand)),
            b'-' => Form::Operation(Function::Subtract, Box::new([zero, operand])),
            b'+' => Form::Operation(Function::Add, Box::new([zero, operand])),
            b'~' => Form::Operation(Function::Negation, Box::new([operand])),
            _ => Form::Operation(Function::Interrogation, Box::new([operand])),
        };
        Ok(self.finish(token.span, form))
    }

    fn primary(&mut self) -> Result<Expression<'s>> {
        let (before, token) = (self.at.checked_sub(1).map(|before| self.tokens[before]), self.take());
        let text = spelt(self.text, token);
        self.components += usize::from(matches!(
            token.kind,
            TokenKind::Text | TokenKind::Name | TokenKind::Number | TokenKind::Keyword
        ));
        if self.components > MAX_NODES {
            return Err(Diagnostic::too_large(token.span));
        }
        let form = match token.kind {
            TokenKind::Text => Form::Text(&text[1..text.len() - 1]),
            TokenKind::Keyword => Form::Keyword(&text[1..]),
            TokenKind::Number => Form::Number(number(text, token.span, self.part)?),
            TokenKind::Name => self.name_or_call(token)?,
            TokenKind::Symbol(b'$') if self.part == Part::TestedValue && self.peek().kind == TokenKind::Text => {
                self.quoted_name()
            }
            TokenKind::Symbol(b'{') => self.action(token)?,
            TokenKind::Symbol(b'(') => {
                self.descend(token.span)?;
                let mut items = vec![self.item(Enclosure::Plain)?];
                while self.eat(b',').is_some() {
                    items.push(self.item(Enclosure::Plain)?);
                }
                self.close(token, b')')?;
                match <[_; 1]>::try_from(items) {
                    Ok([Expression { form: Form::Text(""), .. }]) => Form::Text(""),
                    Ok([inner]) => return Ok(inner),
                    Err(items) => Form::Selection(items.into()),
                }
            }
            _ => return Err(self.missing_operand(before, token)),
        };
        Ok(self.finish(token.span, form))
    }

    fn name_or_call(&mut self, token: Token) -> Result<Form<'s>> {
        let (name, open) = (self.name(token), self.peek());
        if open.kind != TokenKind::Symbol(b'(') || open.gap != Gap::None && !self.names.is_only_a_function(name.text) {
            return Ok(Form::Name(name.text));
        }
        if open.gap != Gap::None {
            self.extension(token.span.to(open.span), "a blank before an argument list")
                .map_err(|error| error.code(Code::MissingArguments))?;
        }
        self.take();
        self.descend(open.span)?;
        let mut arguments = Vec::new();
        while arguments.is_empty() && self.peek().kind != TokenKind::Symbol(b')') || self.eat(b',').is_some() {
            arguments.push(self.item(Enclosure::Call).map_err(|error| self.eaten_quotes(name, open, error))?);
        }
        self.close(open, b')')?;
        Ok(Form::Call(Box::new(name), arguments.into()))
    }

    /// One of a list in parentheses. As in SNOBOL4, one that is left out is the null string.
    fn item(&mut self, enclosure: Enclosure) -> Result<Expression<'s>> {
        let outer = self.enclosure;
        self.enclosure = outer.max(enclosure);
        let item = match self.peek() {
            Token { kind: TokenKind::Symbol(b',' | b')'), span, .. } => Ok(Expression { form: Form::Text(""), span }),
            _ => self.expression(),
        };
        self.enclosure = outer;
        item
    }

    fn close(&mut self, open: Token, closer: u8) -> Result<()> {
        self.depth -= 1;
        match self.take() {
            token if token.kind == TokenKind::Symbol(closer) => Ok(()),
            token @ Token { kind: TokenKind::Symbol(b','), .. } => Err(self.misplaced(token)),
            token @ Token { kind: TokenKind::Symbol(b'='), .. } if token.gap != Gap::LineEnd => {
                Err(self.misplaced(token))
            }
            token @ Token { kind: TokenKind::Name | TokenKind::Relation(_), .. } if self.part != Part::Statement => {
                Err(self.misplaced(token))
            }
            _ => Err(self.unclosed(open)),
        }
    }
}

fn number(text: &str, span: Span, part: Part) -> Result<Number> {
    let is_whole = text.bytes().all(|byte| byte.is_ascii_digit());
    // A comparison in a test reads the digits again, however many there are.
    let fits = |number: &Number| part == Part::TestedValue || is_whole == matches!(number, Number::Integer(_));
    Number::parse(text.as_bytes()).filter(fits).ok_or_else(|| {
        Diagnostic::error(span, "number too large")
            .label("numbers have 64 bits")
            .help("to match these digits, put them in quotes")
    })
}
