//! The headings of a table, and how a name in an option finds one.

use foldhash::{HashMap, HashSet};

#[derive(Debug, Default)]
pub struct Headings {
    /// The name of each column. No two are the same, and none is empty.
    names: Vec<Vec<u8>>,
    /// The headings as the header spells them, before repeated and empty ones are renamed.
    written: Vec<Vec<u8>>,
    /// False if the input was too short to have a header. There are then no rows, so no name is an error.
    pub are_known: bool,
}

/// Why a name has no column.
#[derive(Debug, PartialEq, Eq)]
pub enum NoColumn {
    Unknown,
    /// The name fits all of these columns equally well.
    Ambiguous(Vec<usize>),
}

impl Headings {
    /// Names the columns. Two headings `n` become `n_1` and `n_2`, and an empty heading in the third column becomes
    /// `column_3`.
    pub fn new(written: Vec<Vec<u8>>) -> Self {
        let mut counts: HashMap<&[u8], (usize, usize)> = HashMap::default();
        written.iter().for_each(|heading| counts.entry(heading).or_default().0 += 1);
        let mut taken: HashSet<Vec<u8>> = written.iter().cloned().collect();
        let name = |(column, heading): (usize, &Vec<u8>)| {
            let Some((count, seen)) = counts.get_mut(&heading[..]) else { return heading.clone() };
            *seen += 1;
            let mut name = match (heading.is_empty(), *count) {
                (true, _) => format!("column_{}", column + 1).into_bytes(),
                (false, 1) => return heading.clone(),
                (false, _) => [heading, format!("_{seen}").as_bytes()].concat(),
            };
            while !taken.insert(name.clone()) {
                name.extend(format!("_{seen}").bytes());
            }
            name
        };
        Headings { names: written.iter().enumerate().map(name).collect(), are_known: !written.is_empty(), written }
    }

    pub fn names(&self) -> &[Vec<u8>] {
        &self.names
    }

    /// Finds the column for a name. It tries the exact heading first, then ignores case, and then ignores blanks and
    /// marks too.
    pub fn find(&self, name: &str) -> Result<usize, NoColumn> {
        let spellings: [fn(&str) -> String; 3] = [str::to_owned, str::to_lowercase, letters_and_digits];
        for spell in spellings {
            let wanted = spell(name);
            let fits = |heading: &[u8]| !wanted.is_empty() && spell(&String::from_utf8_lossy(heading)) == wanted;
            let columns = 0..self.names.len();
            let found: Vec<_> = columns.filter(|&at| fits(&self.names[at]) || fits(&self.written[at])).collect();
            match found[..] {
                [] => {}
                [column] => return Ok(column),
                _ => return Err(NoColumn::Ambiguous(found)),
            }
        }
        Err(NoColumn::Unknown)
    }
}

fn letters_and_digits(name: &str) -> String {
    name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

#[cfg(test)]
mod tests {
    use super::{Headings, NoColumn};

    fn headings(header: &str) -> Headings {
        Headings::new(header.split(',').map(Vec::from).collect())
    }

    #[test]
    fn the_strictest_fit_is_taken() {
        let headings = headings("Order Date,CPU,%CPU,id,ID,Größe (kB)");
        let found = ["order_date", "cpu", "%cpu", "id", "ID", "größe_kb"].map(|name| headings.find(name));
        assert_eq!(found, [0, 1, 2, 3, 4, 5].map(Ok));
        assert_eq!(headings.find("Id"), Err(NoColumn::Ambiguous(vec![3, 4])));
        assert_eq!(headings.find("%"), Err(NoColumn::Unknown));
    }

    #[test]
    fn every_column_gets_a_name_of_its_own() {
        let headings = headings(",n,n,n_2,");
        assert_eq!(headings.names().join(&b' '), b"column_1 n_1 n_2_2 n_2 column_5");
        assert_eq!(headings.find("n"), Err(NoColumn::Ambiguous(vec![1, 2])));
        assert_eq!(headings.find("N_1"), Ok(1));
    }
}
