//! Divides the words of one row among the columns.
//!
//! In most rows each word lines up with a heading. In other rows, each possible division gets a cost for what is
//! unusual in it: a cell that is empty, has blanks, or has been pushed along by a wide cell. The cheapest division is
//! found column by column, as in Viterbi's algorithm. It is trusted if it is cheap and no other is nearly as cheap. If
//! cells are two blanks apart, those gaps alone may also settle a row that has moved, as under `kubectl get --watch`.

use super::columns::Column;
use super::costs::{Cost, HIGHEST_TRUSTED, Pricing};
use super::words::{self, Word};

/// A division must be this much cheaper than the next best to be trusted.
const MARGIN: Cost = 2;
/// This many partial divisions are kept from one column to the next.
const BEAM: usize = 12;

pub struct RowSplit {
    /// For each column, the number of words in it and in those before it.
    pub ends: Vec<usize>,
    pub is_sure: bool,
}

impl RowSplit {
    /// The words of each cell.
    pub fn cells<'w>(&self, words: &'w [Word]) -> impl Iterator<Item = &'w [Word]> {
        [0].iter().chain(&self.ends).zip(&self.ends).map(|(&start, &end)| &words[start..end])
    }
}

/// The cheapest division of the first few words among the columns so far.
#[derive(Clone, Copy)]
struct PartialSplit {
    taken: usize,
    cost: Cost,
    /// The cost of the next cheapest division of the same words.
    rival: Cost,
    /// How far right of its usual position the latest cell stands. `printf` moves all later cells by as much.
    shift: i64,
    /// The index of the partial division that this one extends, in the previous column.
    previous: usize,
}

pub fn divide(columns: &[Column], words: &[Word]) -> RowSplit {
    let is_in_place = |(column, word): (&Column, &Word)| column.offsets(word.extent).contains(&0);
    let word_for_word = || -> Vec<_> { (1..columns.len()).chain([words.len()]).take(columns.len()).collect() };
    if columns.len() < 2 || words.len() >= columns.len() && columns.iter().zip(words).all(is_in_place) {
        return RowSplit { ends: word_for_word(), is_sure: true };
    }
    let cheapest = cheapest(columns, words);
    let is_roomy = || columns.windows(2).all(|pair| pair[1].heading.start - pair[0].heading.end > 1);
    let has_moved = || {
        let mut cells = columns.iter().zip(cheapest.cells(words));
        !cheapest.is_sure
            || cells.any(|(column, cell)| !cell.is_empty() && !column.offsets(words::extent(cell)).contains(&0))
    };
    match () {
        () if words::phrases(words).count() == columns.len() && is_roomy() && has_moved() => {
            let ends = words::phrases(words).scan(0, |end, phrase| {
                *end += phrase.len();
                Some(*end)
            });
            RowSplit { ends: ends.collect(), is_sure: true }
        }
        () if cheapest.is_sure => cheapest,
        () => RowSplit { is_sure: words.len() == columns.len() && cheapest.ends == word_for_word(), ..cheapest },
    }
}

fn cheapest(columns: &[Column], words: &[Word]) -> RowSplit {
    let mut layers = vec![vec![PartialSplit { taken: 0, cost: 0, rival: Cost::MAX, shift: 0, previous: 0 }]];
    for (place, column) in columns.iter().enumerate() {
        let (before, next, mut layer) = (columns[..place].last(), columns.get(place + 1), Vec::new());
        for (previous, way) in layers[place].iter().enumerate() {
            let (last_word, rest) = (words[..way.taken].last(), &words[way.taken..]);
            let pricing = Pricing { column, before, next, last_word, rest, shift: way.shift };
            pricing.each_cell(|length, cost, shift| {
                let [cost, rival] = [way.cost, way.rival].map(|so_far| so_far.saturating_add(cost));
                add(&mut layer, PartialSplit { taken: way.taken + length, cost, rival, shift, previous });
            });
        }
        layer.sort_by_key(|way| way.cost);
        layer.truncate(BEAM);
        layers.push(layer);
    }
    let best = layers[columns.len()][0];
    let back = layers[1..].iter().rev().scan(0, |place, layer| {
        let way = layer[*place];
        *place = way.previous;
        Some(way.taken)
    });
    let mut ends: Vec<_> = back.collect();
    ends.reverse();
    RowSplit { ends, is_sure: best.cost <= HIGHEST_TRUSTED && best.rival - best.cost >= MARGIN }
}

/// Adds a partial division. If another has taken the same words, only the cheaper is kept, and the other's cost becomes
/// its `rival`.
fn add(layer: &mut Vec<PartialSplit>, new: PartialSplit) {
    match layer.iter_mut().find(|known| known.taken == new.taken) {
        Some(known) if new.cost < known.cost => *known = PartialSplit { rival: new.rival.min(known.cost), ..new },
        Some(known) => known.rival = known.rival.min(new.cost),
        None => layer.push(new),
    }
}
