//! The spellings of a date.

use jiff::civil::Date;

use super::cursor::{Cursor, value};
use super::stamp::{Known, SOME_DAY};

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// The century of a year that has two digits.
const CENTURY: i32 = 2000;

impl Cursor<'_> {
    /// Takes a date that cannot be anything else, perhaps after the day of the week.
    pub fn date(&mut self) -> Option<(Date, Known)> {
        self.attempt(|cursor| cursor.weekday().and_then(|()| cursor.gap()));
        let whole = self.attempt(Self::year_first).or_else(|| self.attempt(Self::day_first));
        whole.map(|date| (date, Known::All)).or_else(|| self.attempt(Self::month_first))
    }

    /// Takes digits that count as a date only if a time follows: `0303`, `03-03`, `250303`, `25/03/03`, `20250303` and
    /// `2025.03.03`.
    pub fn date_of_digits(&mut self) -> Option<(Date, Known)> {
        let pair_after = |cursor: &mut Self, mark: u8| cursor.one_of(&[mark]).and_then(|_| cursor.number(2, 2));
        let (start, digits) = (self.0, self.digits());
        let pair = |at: usize| value(&digits[at..at + 2]);
        let (year, month, day) = match (digits.len(), self.0.first()) {
            (2, Some(b'-')) => (None, pair(0), pair_after(self, b'-').filter(|_| matches!(self.0, [b' ' | b'T', ..]))?),
            // Spark writes the year first. A number up to 12 could also be the month of an American date, so it is not
            // read.
            (2, Some(b'/')) if pair(0) > 12 => {
                (Some(CENTURY + pair(0)), pair_after(self, b'/')?, pair_after(self, b'/')?)
            }
            (4, Some(b'.')) => (Some(value(digits)), pair_after(self, b'.')?, pair_after(self, b'.')?),
            (4, Some(b' ')) => (None, pair(0), pair(2)),
            (6, Some(b' ')) => (Some(CENTURY + pair(0)), pair(2), pair(4)),
            (8, _) => (Some(value(&digits[..4])), pair(4), pair(6)),
            // The time follows with nothing between.
            (14, _) if is_usual_year(value(&digits[..4])) => {
                self.0 = &start[8..];
                (Some(value(&digits[..4])), pair(4), pair(6))
            }
            _ => return None,
        };
        let date = Date::new(year.map_or(SOME_DAY.year(), |year| year as i16), month as i8, day as i8).ok()?;
        Some((date, if year.is_some() { Known::All } else { Known::MonthAndDay }))
    }

    /// Whether a date such as `03/04/2025` comes next, which is in March in some countries and in April in others.
    pub fn is_at_date_with_year_last(mut self) -> bool {
        let mut read = || {
            self.attempt(|cursor| cursor.weekday().and_then(|()| cursor.gap()));
            let (_, mark, _) = (self.number(1, 2)?, self.one_of(b"/.-")?, self.number(1, 2)?);
            self.one_of(&[mark])?;
            Some(matches!((self.digits().len(), mark), (4, _) | (2, b'/')))
        };
        read() == Some(true)
    }

    /// A year after a blank, which is not the start of a longer word such as a host's name.
    pub fn year_apart(&mut self) -> Option<i16> {
        self.gap()?;
        let year = self.year()?;
        let is_before_clock = matches!(self.0, [b'T' | b'_', b'0'..=b'9' | b' ', ..]);
        (is_before_clock || self.0.first().is_none_or(|next| b" \t:],|;)\"".contains(next))).then_some(year)
    }

    pub fn weekday(&mut self) -> Option<()> {
        self.name_among(&WEEKDAYS).map(drop)
    }

    /// Takes a date such as `2025-03-03` or `2025/03/03`.
    fn year_first(&mut self) -> Option<Date> {
        let (year, mark, month) = (self.number(4, 4)?, self.one_of(b"-/")?, self.number(1, 2)?);
        self.one_of(&[mark])?;
        Date::new(year as i16, month as i8, self.number(1, 2)? as i8).ok()
    }

    /// Takes a date such as `03/Mar/2025`, which may also have `-` or blanks.
    fn day_first(&mut self) -> Option<Date> {
        let (day, _, month, _) = (self.number(1, 2)?, self.one_of(b"/- ")?, self.month()?, self.one_of(b"/- ")?);
        Date::new(self.number(4, 4)? as i16, month, day as i8).ok()
    }

    /// Takes a date such as `Mar  3`, perhaps with the year before or after it.
    fn month_first(&mut self) -> Option<(Date, Known)> {
        let year = self.attempt(|cursor| cursor.year().filter(|_| cursor.one_of(b" -").is_some()));
        let (month, _, _) = (self.month()?, self.one_of(if year.is_some() { b" -" } else { b" " })?, self.one_of(b" "));
        let (day, year) = (self.number(1, 2)?, year.or_else(|| self.attempt(Self::year_apart)));
        let date = Date::new(year.unwrap_or(SOME_DAY.year()), month, day as i8).ok()?;
        Some((date, if year.is_some() { Known::All } else { Known::MonthAndDay }))
    }

    fn year(&mut self) -> Option<i16> {
        self.number(4, 4).filter(|&year| is_usual_year(year)).map(|year| year as i16)
    }

    pub fn month(&mut self) -> Option<i8> {
        self.name_among(&MONTHS).map(|index| index as i8 + 1)
    }

    /// Takes a word that is one of `names` or at least its first three letters, and gives its place among them.
    fn name_among(&mut self, names: &[&str]) -> Option<usize> {
        let word = self.run(u8::is_ascii_alphabetic);
        let start = word.first_chunk::<3>()?.map(|letter| letter.to_ascii_lowercase());
        let index = names.iter().position(|name| name.as_bytes()[..3] == start)?;
        names[index].as_bytes().get(..word.len())?.eq_ignore_ascii_case(word).then_some(index)
    }

    /// Blanks between two words, perhaps after a comma.
    fn gap(&mut self) -> Option<()> {
        self.one_of(b",");
        (!self.run(|&byte| byte == b' ').is_empty()).then_some(())
    }
}

fn is_usual_year(year: i32) -> bool {
    (1900..2100).contains(&year)
}
