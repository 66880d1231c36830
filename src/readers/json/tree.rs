//! The paths that are asked for, as a tree in which paths that start alike share their first nodes.

use crate::record::{FieldId, PathPart, path_parts};

/// A node's place in the tree. The root stands for the whole object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PathId(pub u32);

#[derive(Debug)]
pub struct PathTree {
    nodes: Vec<PathNode>,
}

#[derive(Debug, Default)]
pub struct PathNode {
    /// The fields whose path ends here. There can be several, since `[1]` and `[01]` are the same path.
    pub fields: Vec<FieldId>,
    keys: Vec<(Box<[u8]>, PathId)>,
    /// A bit for the first byte of each of `keys`, which rules out most other keys at once. Several bytes share each
    /// bit.
    pub initials: u64,
    /// For an array, the elements that paths go on to. `None` is every element.
    pub elements: Vec<(Option<i64>, PathId)>,
    is_in_array: bool,
}

impl PathNode {
    /// Whether the value here is needed, other than to reach the keys inside it.
    pub fn is_used(&self) -> bool {
        !self.fields.is_empty() || !self.elements.is_empty() || self.is_in_array
    }
}

impl PathId {
    pub const ROOT: PathId = PathId(0);
}

/// The bit in [`PathNode::initials`] for a key that starts with this byte.
#[inline(always)]
pub fn initial(byte: u8) -> u64 {
    1 << (byte % 64)
}

impl PathTree {
    pub fn new() -> Self {
        PathTree { nodes: vec![PathNode::default()] }
    }

    #[inline(always)]
    pub fn node(&self, id: PathId) -> &PathNode {
        &self.nodes[id.0 as usize]
    }

    /// Adds a path, and gives the node that each of its parts leads to.
    pub fn add<'p>(&mut self, path: &'p str) -> Vec<(PathPart<'p>, PathId)> {
        let (mut at, mut trail) = (PathId::ROOT, Vec::new());
        for (part, _) in path_parts(path.as_bytes()) {
            at = self.child(at, part).unwrap_or_else(|| self.add_child(at, part));
            trail.push((part, at));
        }
        trail
    }

    /// Records that the node at the end of `trail` holds this field's value.
    pub fn set_field(&mut self, trail: &[(PathPart, PathId)], field: FieldId) {
        if let Some(&(_, last)) = trail.last() {
            self.nodes[last.0 as usize].fields.push(field);
        }
    }

    fn add_child(&mut self, parent: PathId, part: PathPart) -> PathId {
        let child = PathId(self.nodes.len() as u32);
        let is_in_array = self.node(parent).is_in_array || matches!(part, PathPart::Element(_));
        self.nodes.push(PathNode { is_in_array, ..PathNode::default() });
        let parent = &mut self.nodes[parent.0 as usize];
        match part {
            PathPart::Key(key) => {
                parent.keys.push((key.into(), child));
                // Any key can start with an escape, and an empty one starts with whatever follows it.
                parent.initials |= key.first().map_or(u64::MAX, |&first| initial(first) | initial(b'\\'));
            }
            PathPart::Element(index) => parent.elements.push((index, child)),
        }
        child
    }

    fn child(&self, parent: PathId, part: PathPart) -> Option<PathId> {
        let parent = self.node(parent);
        match part {
            PathPart::Key(key) => parent.keys.iter().find(|(known, _)| **known == *key).map(|&(_, child)| child),
            PathPart::Element(index) => {
                parent.elements.iter().find(|(known, _)| *known == index).map(|&(_, child)| child)
            }
        }
    }

    /// The node that an object's key leads to. A key such as `log.level` is a path itself, and goes down several.
    #[inline(always)]
    pub fn follow(&self, parent: PathId, key: &[u8]) -> Option<PathId> {
        for (known, child) in &self.node(parent).keys {
            let is_same = || known.iter().zip(key).all(|(known, byte)| known == byte);
            match key.get(known.len()) {
                None if key.len() == known.len() && is_same() => return Some(*child),
                Some(b'.' | b'[') if is_same() => return self.follow_path(parent, key),
                _ => {}
            }
        }
        None
    }

    #[inline(never)]
    fn follow_path(&self, parent: PathId, path: &[u8]) -> Option<PathId> {
        path_parts(path).try_fold(parent, |at, (part, _)| self.child(at, part))
    }
}
