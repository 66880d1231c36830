//! Puts together the texts that one statement of a program has printed.
//!
//! Texts with the same pieces, apart from their values, are one cluster. That leaves apart those in which a plain
//! word varies, such as a user's name. So wherever several clusters are alike but for a word, that word becomes a
//! value. How many it takes depends on what is around it: a few words in one place are more often a few statements.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use foldhash::{HashMap, HashMapExt};

use super::pieces::{self, Assigned, Kind, Piece, is_among};
use super::{Text, table};

/// A word that has become a value can make more clusters alike, but it seldom goes on for long.
const MOST_ROUNDS: usize = 4;

// How many different words in one place show that it is a value.

const AFTER_NOUN: usize = 2;
const AFTER_PREPOSITION: usize = 3;
const USUALLY: usize = 5;
/// A text's first word tends to say what has happened, and one in capitals to be a level or a state.
const FOR_A_LIKELY_CONSTANT: usize = 12;

/// A name comes after these.
const NOUNS: [&str; 10] = ["user", "username", "account", "group", "host", "client", "name", "file", "table", "device"];
const PREPOSITIONS: [&str; 6] = ["for", "from", "by", "as", "on", "at"];

pub struct Cluster<'s> {
    /// They have as many pieces each.
    pub rows: Vec<Row<'s>>,
    /// A name for each piece, if the texts are a table's and it has a header.
    pub header: Vec<&'s [u8]>,
}

pub struct Row<'s> {
    pub text: Text<'s>,
    pub pieces: Vec<Piece>,
}

/// In the order of their first texts. Blank texts are left out.
pub fn of<'s>(texts: &[Text<'s>]) -> Vec<Cluster<'s>> {
    let texts: Vec<_> = texts.iter().copied().filter(|text| !text.bytes.trim_ascii().is_empty()).collect();
    let (table, rest) = table::take_rows(texts);
    table.into_iter().chain(by_pieces(&rest, Assigned::Value)).collect()
}

/// The same where no text is left out or taken as a table's, and a word that is given to a key is a word like any other.
pub fn of_words<'s>(texts: &[Text<'s>]) -> Vec<Cluster<'s>> {
    by_pieces(texts, Assigned::Word)
}

fn by_pieces<'s>(texts: &[Text<'s>], assigned: Assigned) -> Vec<Cluster<'s>> {
    let rows = texts.iter().map(|&text| Row { text, pieces: pieces::cut(text.bytes, assigned) });
    let mut rows = generalise(rows.collect()).into_iter().flatten().collect::<Vec<_>>();
    rows.iter_mut().for_each(|row| pieces::join_lists(row.text.bytes, &mut row.pieces));
    generalise(rows).into_iter().map(|rows| Cluster { rows, header: Vec::new() }).collect()
}

fn generalise(rows: Vec<Row>) -> Vec<Vec<Row>> {
    let mut groups = group(rows);
    for _ in 0..MOST_ROUNDS {
        let firsts: Vec<_> = groups.iter().map(|rows| &rows[0]).collect();
        let mut places = single_words(&firsts);
        if places.is_empty() {
            places = rare_words(&firsts);
        }
        if places.is_empty() {
            break;
        }
        for Place { group, index } in places {
            groups[group].iter_mut().for_each(|row| row.pieces[index].kind = Kind::Value);
        }
        groups = group(groups.into_iter().flatten().collect());
    }
    groups
}

fn group(mut rows: Vec<Row>) -> Vec<Vec<Row>> {
    rows.sort_by_key(|row| row.text.line);
    let (mut numbers, mut groups) = (HashMap::new(), Vec::<Vec<Row>>::new());
    for row in rows {
        let number = *numbers.entry((row.pieces.len(), row.key())).or_insert(groups.len());
        groups.resize_with(groups.len().max(number + 1), Vec::new);
        groups[number].push(row);
    }
    groups
}

/// One piece of all the rows of a group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    group: usize,
    index: usize,
}

/// The words in which some groups differ, and in nothing else.
fn single_words(firsts: &[&Row]) -> Vec<Place> {
    let mut holes = Vec::new();
    for (group, row) in firsts.iter().enumerate() {
        let key = row.key();
        let open = (0..row.pieces.len()).filter(|&index| row.pieces[index].kind == Kind::Value || row.may_vary(index));
        holes.extend(open.map(|index| (key.wrapping_sub(row.symbol(index)), Place { group, index })));
    }
    holes.sort_unstable();
    let mut places = Vec::new();
    for alike in holes.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
        let is_word = |place: &Place| firsts[place.group].pieces[place.index].kind == Kind::Word;
        let words: Vec<_> = alike.iter().map(|&(_, place)| place).filter(is_word).collect();
        let has_value = words.len() < alike.len();
        let is_shown = |place: &Place| firsts[place.group].variety_needed(place.index, has_value) <= alike.len();
        if 2 * words.iter().filter(|place| is_shown(place)).count() > words.len() {
            places.extend(words);
        }
    }
    places
}

/// The words that vary several at a time. They are those that are rare in their place, among groups that are laid out alike.
fn rare_words(firsts: &[&Row]) -> Vec<Place> {
    let layouts: Vec<_> = firsts.iter().map(|row| row.layout()).collect();
    let mut counts = HashMap::new();
    for (row, layout) in firsts.iter().zip(&layouts) {
        row.words().for_each(|index| *counts.entry((layout, row.symbol(index))).or_insert(0_usize) += 1);
    }
    let mut blurred = Vec::new();
    for (group, (row, layout)) in firsts.iter().zip(&layouts).enumerate() {
        let count = |index| counts[&(layout, row.symbol(index))];
        let most = row.words().map(count).max().unwrap_or(0);
        let is_rare =
            |&index: &usize| 2 * count(index) <= most && row.may_vary(index) && !is_in_capitals(row.bytes(index));
        let rare: Vec<_> = row.words().filter(is_rare).collect();
        if 2 * rare.len() <= row.words().count() {
            let blur =
                |key: u64, &index| key.wrapping_sub(row.symbol(index)).wrapping_add(symbol(index, Kind::Value, b""));
            blurred.push((rare.iter().fold(row.key(), blur), group, rare));
        }
    }
    blurred.sort_unstable();
    let alike = blurred.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() >= 2 * USUALLY).flatten();
    alike.flat_map(|(_, group, rare)| rare.iter().map(|&index| Place { group: *group, index })).collect()
}

/// A row's key is the sum of these, so that of a row with one piece changed takes no second pass.
fn symbol(index: usize, kind: Kind, bytes: &[u8]) -> u64 {
    FixedState::default().hash_one((index, kind, bytes))
}

fn is_in_capitals(word: &[u8]) -> bool {
    word.iter().any(u8::is_ascii_uppercase) && !word.iter().any(u8::is_ascii_lowercase)
}

impl Row<'_> {
    fn bytes(&self, index: usize) -> &[u8] {
        self.pieces.get(index).map_or(b"", |piece| &self.text.bytes[piece.range.clone()])
    }

    fn symbol(&self, index: usize) -> u64 {
        match self.pieces[index].kind {
            kind @ (Kind::Blank | Kind::Value) => symbol(index, kind, b""),
            kind @ (Kind::Mark | Kind::Word) => symbol(index, kind, self.bytes(index)),
        }
    }

    fn key(&self) -> u64 {
        (0..self.pieces.len()).map(|index| self.symbol(index)).fold(0, u64::wrapping_add)
    }

    /// The key of its blanks and marks alone.
    fn layout(&self) -> u64 {
        let symbol = |index: usize| match self.pieces[index].kind {
            Kind::Blank | Kind::Mark => self.symbol(index),
            Kind::Word | Kind::Value => symbol(index, Kind::Value, b""),
        };
        (0..self.pieces.len()).map(symbol).fold(0, u64::wrapping_add)
    }

    fn words(&self) -> impl Iterator<Item = usize> {
        (0..self.pieces.len()).filter(|&index| self.pieces[index].kind == Kind::Word)
    }

    /// Whether a piece is a word, and not the key of a value.
    fn may_vary(&self, index: usize) -> bool {
        let is_key = self.bytes(index + 1) == b"=" || (self.bytes(index + 1), self.bytes(index + 2)) == (b"\"", b":");
        self.pieces[index].kind == Kind::Word && !is_key
    }

    /// `has_value` is whether one of the rows that are like this has a value in that place already.
    fn variety_needed(&self, index: usize, has_value: bool) -> usize {
        let (word, others) = (self.bytes(index), self.words().count() - 1);
        let is_first = self.words().next() == Some(index);
        let before = self.bytes(index.wrapping_sub(2)).to_ascii_lowercase();
        match others {
            0 => usize::MAX,
            1 if is_first => 2 * FOR_A_LIKELY_CONSTANT,
            _ if has_value || is_among(&before, &NOUNS) => AFTER_NOUN,
            _ if is_in_capitals(word) || is_first && others < 3 => FOR_A_LIKELY_CONSTANT,
            _ if is_among(&before, &PREPOSITIONS) => AFTER_PREPOSITION,
            _ => USUALLY,
        }
    }
}
