//! Finds the values at the paths that are asked for, in the same pass that checks the object.
//!
//! That pass follows only keys. If a path goes on into an array, its elements are found afterwards, when their
//! number is known, so that `[-1]` is no harder than `[0]`.

use foldhash::HashSet;

use super::layouts::Layouts;
use super::parser::{Token, TokenKind, Visitor, parse};
use super::text::string_of;
use super::tree::{PathId, PathTree, initial};
use crate::record::Fault;
use crate::text::Subject;
use crate::tuning::ReaderTuning;

/// A value that was found at a wanted path, or on the way to one.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub path: PathId,
    pub value: Token,
    /// The index of the hit for the object that contains this value.
    parent: u32,
}

#[derive(Debug, Default)]
pub struct Finder {
    /// The hits so far. Those for one path are in the order of the text.
    pub hits: Vec<Hit>,
    layouts: Layouts,
    tuning: &'static ReaderTuning,
    /// A reused buffer for a key that has escapes.
    key: Vec<u8>,
    elements: Vec<Token>,
    latest_keys: HashSet<(u32, PathId)>,
    is_replaced: Vec<bool>,
}

impl Hit {
    /// Makes a hit whose parent is no longer needed.
    #[inline(always)]
    pub fn new(path: PathId, value: Token) -> Self {
        Hit { path, value, parent: 0 }
    }
}

impl Finder {
    pub fn new(tuning: &'static ReaderTuning) -> Self {
        Finder { tuning, ..Finder::default() }
    }

    /// Checks the object that starts at `start`, and gives its end.
    #[inline]
    pub fn read(&mut self, tree: &PathTree, subject: &Subject, start: usize) -> Result<usize, Fault> {
        self.hits.clear();
        if let Some(end) = self.layouts.read(subject, start, &mut self.hits) {
            return Ok(end);
        }
        let end = self.follow_keys(tree, PathId::ROOT, subject, start)?;
        // Hits that only lead to other paths are no longer needed.
        self.hits.retain(|hit| tree.node(hit.path).is_used());
        self.layouts.note_miss(subject, start..end, &self.hits, self.tuning);
        Ok(end)
    }

    /// Adds the hits inside arrays to those that [`Finder::read`] has found.
    pub fn follow_elements(&mut self, tree: &PathTree, subject: &Subject) {
        let (mut elements, mut next) = (std::mem::take(&mut self.elements), 0);
        while let Some(&Hit { path, value, .. }) = self.hits.get(next) {
            next += 1;
            if value.kind != TokenKind::Array || tree.node(path).elements.is_empty() {
                continue;
            }
            elements.clear();
            // The whole object has been checked, so no part of it has a fault.
            let _ = parse(subject, value.start as usize, &mut ElementVisitor { elements: &mut elements, depth: 0 });
            for &(index, child) in &tree.node(path).elements {
                for element in index.map_or(&elements[..], |index| nth(&elements, index)) {
                    let _ = self.follow_keys(tree, child, subject, element.start as usize);
                }
            }
        }
        self.elements = elements;
    }

    /// Adds a hit for the value at `start`, which lies at `path`, and for what keys lead to from there.
    #[inline(never)]
    fn follow_keys(&mut self, tree: &PathTree, path: PathId, subject: &Subject, start: usize) -> Result<usize, Fault> {
        let first = self.hits.len();
        let mut visitor = KeyVisitor {
            tree,
            text: subject.text,
            finder: self,
            next: Some(path),
            object: first as u32,
            initials: 0,
            ignored: 0,
            paths_met: 0,
            may_have_repeats: false,
        };
        let end = parse(subject, start, &mut visitor)?;
        if visitor.may_have_repeats {
            self.drop_replaced(first);
        }
        Ok(end)
    }

    /// Of two equal keys in an object the last counts. Drops the others from `first` on, with all that is inside them.
    #[cold]
    fn drop_replaced(&mut self, first: usize) {
        let Finder { hits, latest_keys, is_replaced, .. } = self;
        latest_keys.clear();
        is_replaced.clear();
        is_replaced.extend(hits[first..].iter().rev().map(|hit| !latest_keys.insert((hit.parent, hit.path))));
        is_replaced.reverse();
        let mut kept = first;
        for place in first..hits.len() {
            is_replaced[place - first] |= is_replaced[hits[place].parent as usize - first];
            if !is_replaced[place - first] {
                hits[kept] = hits[place];
                kept += 1;
            }
        }
        hits.truncate(kept);
    }
}

/// The element with this index, if there is one. A negative index counts from the end.
fn nth(elements: &[Token], index: i64) -> &[Token] {
    let place = usize::try_from(if index < 0 { index + elements.len() as i64 } else { index });
    place.ok().and_then(|place| elements.get(place)).map_or(&[], std::slice::from_ref)
}

struct KeyVisitor<'a> {
    tree: &'a PathTree,
    text: &'a [u8],
    finder: &'a mut Finder,
    /// The path of the next value, if it is on one.
    next: Option<PathId>,
    /// The place among the hits of the innermost object or array that is on a path.
    object: u32,
    /// A bit for the first byte of each wanted key in the current object. It is 0 inside a value that is on no path.
    initials: u64,
    /// How many objects and arrays that are on no path are open.
    ignored: u32,
    /// A bit for each path that has had a hit. Several paths can share a bit.
    paths_met: u64,
    may_have_repeats: bool,
}

impl KeyVisitor<'_> {
    #[inline(always)]
    fn add_hit(&mut self, path: PathId, value: Token) {
        let bit = 1 << (path.0 % 64);
        self.may_have_repeats |= self.paths_met & bit != 0;
        self.paths_met |= bit;
        self.finder.hits.push(Hit { path, value, parent: self.object });
    }

    #[inline(always)]
    fn object(&mut self) -> &mut Hit {
        &mut self.finder.hits[self.object as usize]
    }
}

impl Visitor for KeyVisitor<'_> {
    #[inline(always)]
    fn key(&mut self, key: Token) {
        if self.initials & initial(self.text[key.start as usize + 1]) != 0 {
            let parent = self.object().path;
            self.next = self.tree.follow(parent, string_of(key, self.text, &mut self.finder.key));
        }
    }

    #[inline(always)]
    fn scalar(&mut self, value: Token) {
        if let Some(path) = self.next.take() {
            self.add_hit(path, value);
        }
    }

    #[inline(always)]
    fn open(&mut self, kind: TokenKind, start: u32) {
        let Some(path) = self.next.take() else { return (self.ignored, self.initials) = (self.ignored + 1, 0) };
        self.add_hit(path, Token { kind, start, end: start });
        (self.object, self.initials) = (self.finder.hits.len() as u32 - 1, self.tree.node(path).initials);
    }

    #[inline(always)]
    fn close(&mut self, end: u32) {
        if self.ignored == 0 {
            self.object().value.end = end;
            self.object = self.object().parent;
        } else {
            self.ignored -= 1;
        }
        if self.ignored == 0 {
            self.initials = self.tree.node(self.finder.hits[self.object as usize].path).initials;
        }
    }
}

/// Notes where each element of an array starts.
struct ElementVisitor<'a> {
    elements: &'a mut Vec<Token>,
    depth: usize,
}

impl Visitor for ElementVisitor<'_> {
    fn scalar(&mut self, value: Token) {
        self.elements.extend((self.depth == 1).then_some(value));
    }

    fn open(&mut self, kind: TokenKind, start: u32) {
        self.scalar(Token { kind, start, end: start });
        self.depth += 1;
    }

    fn close(&mut self, _: u32) {
        self.depth -= 1;
    }
}
