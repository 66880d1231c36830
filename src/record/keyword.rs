//! The keywords that a query can use as it does a field, such as `&match`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Match,
    Subject,
    Line,
    Path,
    Time,
    /// The subjects of a summary's group. No record has it.
    Lines,
}

impl Keyword {
    /// The keywords that a record can have.
    pub const OF_RECORDS: [Keyword; 5] =
        [Keyword::Match, Keyword::Subject, Keyword::Line, Keyword::Path, Keyword::Time];

    /// `name` starts with its `&`, and can be in any case.
    pub fn named(name: &str) -> Option<Keyword> {
        Keyword::OF_RECORDS.into_iter().chain([Keyword::Lines]).find(|known| known.name().eq_ignore_ascii_case(name))
    }

    pub fn name(self) -> &'static str {
        match self {
            Keyword::Match => "&match",
            Keyword::Subject => "&subject",
            Keyword::Line => "&line",
            Keyword::Path => "&path",
            Keyword::Time => "&time",
            Keyword::Lines => "&lines",
        }
    }
}
