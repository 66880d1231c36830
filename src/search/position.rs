//! Where in its file a block is, and so the label of each place in it.

use crate::input::{Block, Reading};
use crate::output::Label;
use crate::text::Newline;

/// What a block needs to know of the text before it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub lines: u64,
    pub is_binary: bool,
}

impl Position {
    /// The position after a block, had it been the first.
    pub fn extent_of(block: &Block, reading: Reading) -> Position {
        Position { lines: block.survey.terminators, is_binary: block.survey.has_nul && reading.heeds_nuls() }
    }

    pub fn advance(&mut self, extent: Position) {
        *self = Position { lines: self.lines + extent.lines, is_binary: self.is_binary || extent.is_binary };
    }
}

/// Labels the places of a text that starts a line.
pub struct Labeller<'a> {
    text: &'a [u8],
    newline: Newline,
    /// Of the text's start, without its line number.
    origin: Label<'a>,
    /// Whether labels need line numbers. Lines are counted only for those, and for messages.
    is_numbering: bool,
    /// The lines before the text. On a thread, finding out can mean waiting for the blocks before.
    lines_before: &'a dyn Fn() -> u64,
    /// The last place that was numbered, and its number.
    counted: Option<(usize, u64)>,
}

impl<'a> Labeller<'a> {
    pub fn new(
        text: &'a [u8],
        newline: Newline,
        origin: Label<'a>,
        is_numbering: bool,
        lines_before: &'a dyn Fn() -> u64,
    ) -> Self {
        Labeller { text, newline, origin, is_numbering, lines_before, counted: None }
    }

    pub fn origin(&self) -> Label<'a> {
        self.origin
    }

    pub fn path(&self) -> &'a [u8] {
        self.origin.path
    }

    #[inline]
    pub fn offset(&self, at: usize) -> u64 {
        self.origin.offset + at as u64
    }

    #[inline(always)]
    pub fn label(&mut self, at: usize) -> Label<'a> {
        let line = if self.is_numbering { self.line_number(at) } else { 0 };
        Label { line, offset: self.offset(at), ..self.origin }
    }

    #[inline]
    pub fn line_number(&mut self, at: usize) -> u64 {
        let (last, number) = self.counted.unwrap_or_else(|| (0, (self.lines_before)() + 1));
        if at == last && self.counted.is_some() {
            return number;
        }
        let between = self.newline.count(self.text, last.min(at)..last.max(at));
        let number = if at >= last { number + between } else { number - between };
        self.counted = Some((at, number));
        number
    }
}
