//! Characters that no node of a program tells apart share a column of the automaton's table.

use foldhash::{HashMap, HashSet};

use crate::compile::{Op, Program, Set};
use crate::syntax::builtins::Scan;
use crate::text::{Case, Class, Unit};

/// The columns that stand for no character: one that is never filled in, the end of the subject, and the end of the start positions.
pub const UNSEEN: usize = 0;
pub const END: usize = 1;
pub const NO_MORE_STARTS: usize = 2;
/// Characters outside ASCII get their columns as they are met, from this many spare ones.
const MOST_SPARE: usize = 100;

#[derive(Clone, Debug)]
pub struct Alphabet {
    /// [`UNSEEN`] for a byte that is not a character by itself.
    pub of_bytes: Box<[u16; 256]>,
    /// The same for the characters of two bytes, once they have been met.
    of_short: Vec<u16>,
    of_others: HashMap<Option<char>, u16>,
    by_signature: HashMap<Signature, u16>,
    /// For each column, one of its characters. `None` is an invalid byte.
    examples: Vec<Option<char>>,
    pub width: usize,
    sets: Vec<Set>,
    /// Those that the character before the cursor is tested against.
    sets_behind: Vec<Set>,
    /// The characters of the strings, each as its case compares it.
    letters: HashSet<(char, Case)>,
    unit: Unit,
}

/// Which sets hold a character, and which letter it is in each kind of string.
type Signature = (Vec<bool>, [Option<char>; 2]);

impl Alphabet {
    pub fn of(program: &Program) -> Self {
        let (unit, mut known) = (program.unit, HashSet::default());
        let (mut sets, mut sets_behind, mut letters) = (Vec::new(), Vec::new(), HashSet::default());
        for node in &program.nodes {
            match &node.op {
                Op::Scan(Scan::After | Scan::NotAfter, set) if !sets_behind.contains(set) => {
                    sets_behind.push(set.clone())
                }
                Op::Text(text, case) => letters
                    .extend(unit.chars(text).filter_map(|(letter, _)| Some((case.canonical(letter?, unit), *case)))),
                _ => {}
            }
            sets.extend(node.op.set().filter(|&set| known.insert(std::ptr::from_ref::<Class>(set))).cloned());
        }
        // Two ASCII letters have a case outside ASCII.
        let wide_letters = letters.iter().filter(|(letter, case)| !letter.is_ascii() || *case == Case::Folded).count();
        let wide_sets = sets.iter().filter(|set| !set.is_narrow()).count();
        let mut alphabet = Alphabet {
            of_bytes: Box::new([UNSEEN as u16; 256]),
            of_short: vec![UNSEEN as u16; 0x800],
            of_others: HashMap::default(),
            by_signature: HashMap::default(),
            examples: vec![None; NO_MORE_STARTS + 1],
            width: usize::MAX,
            sets,
            sets_behind,
            letters,
            unit,
        };
        for byte in 0..=if unit == Unit::Byte { 0xFF_u8 } else { 0x7F } {
            alphabet.of_bytes[usize::from(byte)] = alphabet.classify(Some(byte.into())).unwrap_or_default();
        }
        alphabet.width = alphabet.examples.len() + (1 + wide_letters + 3 * wide_sets).min(MOST_SPARE);
        alphabet
    }

    /// The column of the character at `at`, and its length. `None` if there is no column left for it.
    #[inline]
    pub fn column_at(&mut self, text: &[u8], at: usize) -> Option<(usize, usize)> {
        let (character, length) = self.unit.decode(text, at);
        let short = character.and_then(|character| self.of_short.get(character as usize));
        let column = match short.or_else(|| self.of_others.get(&character)) {
            Some(&known) if usize::from(known) != UNSEEN => known,
            _ => self.classify(character)?,
        };
        Some((column.into(), length))
    }

    #[cold]
    fn classify(&mut self, character: Option<char>) -> Option<u16> {
        let letter = |case: Case| {
            Some(case.canonical(character?, self.unit)).filter(|&letter| self.letters.contains(&(letter, case)))
        };
        let signature =
            (self.sets.iter().map(|set| set.contains(character)).collect(), [Case::Exact, Case::Folded].map(letter));
        if !self.by_signature.contains_key(&signature) && self.examples.len() == self.width {
            return None;
        }
        let column = *self.by_signature.entry(signature).or_insert_with(|| {
            self.examples.push(character);
            (self.examples.len() - 1) as u16
        });
        match character.and_then(|character| self.of_short.get_mut(character as usize)) {
            Some(slot) => *slot = column,
            None => _ = self.of_others.insert(character, column),
        }
        Some(column)
    }

    /// A character of a column, or `None` at the end of the subject.
    pub fn example(&self, column: usize) -> Option<Option<char>> {
        (column > NO_MORE_STARTS).then(|| self.examples[column])
    }

    /// The first column that looks like this one from behind, so that a state need remember no more than that.
    pub fn as_previous(&self, column: usize) -> usize {
        let is_alike = |&other: &usize| {
            self.sets_behind.iter().all(|set| set.contains(self.examples[other]) == set.contains(self.examples[column]))
        };
        (NO_MORE_STARTS + 1..column).find(is_alike).unwrap_or(column)
    }
}
