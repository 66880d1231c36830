//! Statements: definitions, assignments to keywords, patterns, and the statements of an action.

use std::collections::HashSet;

use super::Parser;
use super::names::header_length;
use crate::syntax::lexer::{Token, TokenKind};
use crate::syntax::{ActionStatement, Definition, Diagnostic, Expression, Form, Module, Name, Result, Setting, Target};

impl<'s> Parser<'s, '_> {
    pub(super) fn statements(&mut self, module: &mut Module<'s>) -> Result<()> {
        loop {
            match (self.peek().kind, header_length(&self.tokens[self.at..])) {
                (TokenKind::End, _) => return Ok(()),
                (TokenKind::Separator, _) => {}
                (TokenKind::Keyword, _) if self.tokens[self.at + 1].kind == TokenKind::Symbol(b'=') => {
                    module.settings.push(self.setting(module.definitions.len())?)
                }
                (_, Some(length)) => module.definitions.push(self.definition(length)?),
                (_, None) => module.patterns.push((self.expression()?, module.definitions.len())),
            }
            let token = self.take();
            if !matches!(token.kind, TokenKind::Separator | TokenKind::End) {
                return Err(self.misplaced(token));
            }
        }
    }

    fn definition(&mut self, header_length: usize) -> Result<Definition<'s>> {
        let header = &self.tokens[self.at..self.at + header_length];
        self.at += header_length;
        self.check_blanks(self.tokens[self.at - 1], self.peek())?;
        let mut names = header.iter().filter(|token| token.kind == TokenKind::Name).map(|&token| self.name(token));
        let name = self.name(header[0]);
        let parameters: Vec<_> = names.by_ref().skip(1).collect();
        let mut seen = HashSet::new();
        for parameter in &parameters {
            self.extension(parameter.span, "a definition with parameters")?;
            if !seen.insert(parameter.text) {
                let title = format!("two parameters are named `{}`", parameter.text);
                return Err(Diagnostic::error(parameter.span, title).help("rename one of them"));
            }
        }
        Ok(Definition { name, parameters, body: self.value_or_null()? })
    }

    fn setting(&mut self, visible: usize) -> Result<Setting<'s>> {
        let keyword = self.name(self.peek());
        self.at += 2;
        self.check_blanks(self.tokens[self.at - 1], self.peek())?;
        Ok(Setting { keyword: Name { text: &keyword.text[1..], ..keyword }, value: self.value_or_null()?, visible })
    }

    /// What follows `=`. As in SNOBOL4, nothing there means the null string.
    fn value_or_null(&mut self) -> Result<Expression<'s>> {
        match self.peek().kind {
            TokenKind::Separator | TokenKind::End | TokenKind::Symbol(b'}') => {
                Ok(Expression { form: Form::Text(""), span: self.peek().span })
            }
            _ => self.expression(),
        }
    }

    pub(super) fn action(&mut self, open: Token) -> Result<Form<'s>> {
        self.extension(open.span, "an action")?;
        self.descend(open.span)?;
        let mut statements = Vec::new();
        loop {
            match self.peek().kind {
                TokenKind::Separator => self.at += 1,
                TokenKind::End | TokenKind::Symbol(b'}' | b')') => break,
                _ => statements.push(self.action_statement()?),
            }
        }
        self.close(open, b'}')?;
        Ok(Form::Action(statements.into()))
    }

    fn action_statement(&mut self) -> Result<ActionStatement<'s>> {
        let (start, is_indirect) = (self.peek().span, self.at_indirect_statement());
        self.at += usize::from(is_indirect);
        if header_length(&self.tokens[self.at..]) != Some(2) {
            return self.expression().map(|value| ActionStatement { target: None, span: value.span, value });
        }
        let name = self.name(self.peek());
        self.at += 2;
        let key = Expression { form: Form::Name(name.text), span: name.span };
        let target = Some(if is_indirect { Target::Indirect(key) } else { Target::Variable(name) });
        self.value_or_null().map(|value| ActionStatement { target, span: start.to(value.span), value })
    }
}
