//! The paths that a reader such as `JSONL` finds in a sample, each with one of its values.

use bstr::ByteSlice;
use foldhash::HashMap;

use crate::record::{Depth, FieldValue};
use crate::scanner::Search;

/// The most paths that are kept. Some data has new keys in every record.
const MOST_PATHS: usize = 500;
const LONGEST_PATH: usize = 200;

#[derive(Default)]
pub struct SamplePaths {
    /// The paths in the order of their first appearance, each with its first value that is not empty.
    pub fields: Vec<(String, Vec<u8>)>,
    places: HashMap<Vec<u8>, usize>,
}

impl SamplePaths {
    /// Adds the paths of the search's latest match, and gives how many it has. An object or an array counts by what is in it.
    pub fn add(&mut self, search: &mut Search) -> usize {
        let ((subject, scanner), mut count) = (search.subject_and_scanner(), 0);
        scanner.each_record(|reader, start| {
            reader.each_field(subject, start, Depth::All, &mut |path, value| {
                if !matches!(value, FieldValue::Json(_)) {
                    self.add_path(path, value.text().unwrap_or_default());
                    count += 1;
                }
            })
        });
        count
    }

    fn add_path(&mut self, path: &[u8], value: &[u8]) {
        if path.len() > LONGEST_PATH {
            return;
        }
        match self.places.get(path) {
            Some(&place) if self.fields[place].1.is_empty() => self.fields[place].1 = value.to_vec(),
            None if self.fields.len() < MOST_PATHS => {
                self.places.insert(path.to_vec(), self.fields.len());
                self.fields.push((path.to_str_lossy().into_owned(), value.to_vec()));
            }
            _ => {}
        }
    }
}
