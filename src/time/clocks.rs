//! The spellings of a time of day, and of what comes between it and its date.

use jiff::civil::Time;

use super::cursor::{Cursor, value};

/// A time of day as it is written. It may not exist.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    pub hour: i32,
    pub minute: i32,
    pub second: Option<i32>,
    pub nanosecond: i32,
    /// How many digits its fraction of a second has.
    pub places: u8,
}

/// What stands before a time of day, which decides the spellings that it can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// There is no date, so only colons show that this is a time.
    NoDate,
    /// ISO 8601's `T`. Any digits after it are a time.
    Letter,
    /// `_` or `-`, as in a file's name, or whatever follows a date that is all digits. Six digits are a time.
    Joined,
    /// A comma alone. The next comma then ends the time, and starts no fraction.
    Comma,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meridiem {
    Am,
    Pm,
}

impl Clock {
    /// `None` if there is no such time.
    #[inline(always)]
    pub fn time(self, meridiem: Option<Meridiem>) -> Option<Time> {
        let hour = match (meridiem, self.hour) {
            (Some(Meridiem::Am), 12) => 0,
            (Some(Meridiem::Pm), hour @ 1..=11) => hour + 12,
            (Some(Meridiem::Am), 13..) | (Some(Meridiem::Pm), 0) => return None,
            // Some programs put PM after the hours of a 24-hour clock.
            (_, hour) => hour,
        };
        match self.second.unwrap_or(0) {
            // A leap second comes after every other moment of its minute.
            60 => Time::new(hour as i8, self.minute as i8, 59, 999_999_999).ok(),
            second => Time::new(hour as i8, self.minute as i8, second as i8, self.nanosecond).ok(),
        }
    }
}

impl Cursor<'_> {
    /// Takes what can come between a date and its time: blanks, marks, a word such as `at`, or the day of the week.
    pub fn separator(&mut self) -> Separator {
        let start = self.0;
        if self.one_of(b"Tt").is_some() {
            return Separator::Letter;
        }
        let is_mark = |byte: &u8| b" \t_,;|-:/@[]()\"".contains(byte);
        self.run(is_mark);
        if !self.is_at_digit() {
            _ = self.word(b"at") || self.attempt(Self::weekday).is_some() || self.word(b"t") || self.wide_blank();
            self.run(is_mark);
        }
        match &start[..start.len() - self.0.len()] {
            b"_" | b"-" => Separator::Joined,
            b"," => Separator::Comma,
            _ => Separator::Other,
        }
    }

    pub fn clock(&mut self, separator: Separator) -> Option<Clock> {
        let digits = self.digits();
        let pair = |at: usize| value(&digits[at..at + 2]);
        let clock = |hour, minute, second| Clock { hour, minute, second, ..Clock::default() };
        let clock = match (digits.len(), self.0, separator) {
            (1 | 2, [b':', b'0'..=b'9', ..], _) => return self.clock_with_colons(value(digits), separator),
            (_, _, Separator::NoDate) => return None,
            (2, &[mark @ (b'.' | b'-' | b'_'), ..], _)
                if let Some([minute, second]) = self.attempt(|cursor| cursor.two_pairs(mark)) =>
            {
                clock(pair(0), minute, Some(second))
            }
            (6, _, Separator::Letter | Separator::Joined) => clock(pair(0), pair(2), Some(pair(4))),
            (4, _, Separator::Letter) => clock(pair(0), pair(2), None),
            (2, _, Separator::Letter) => clock(pair(0), 0, None),
            (1 | 2, ..) if { *self }.meridiem().is_some() => clock(value(digits), 0, None),
            _ => return None,
        };
        self.with_fraction(clock, separator)
    }

    /// Whether what comes next looks like a time of day, even if [`Cursor::clock`] cannot read it.
    pub fn is_at_clock(mut self, separator: Separator) -> bool {
        match (self.digits().len(), self.0, separator) {
            (1.., _, Separator::Letter) | (1..=3, [b':', b'0'..=b'9', ..], _) | (4, _, Separator::Joined) => true,
            (2, &[mark @ (b'.' | b'-' | b'_'), ..], _) => self.two_pairs(mark).is_some(),
            _ => false,
        }
    }

    /// Takes the seconds and their fraction, if a clock has none so far and they come next.
    pub fn rest_of_clock(&mut self, clock: Clock, separator: Separator) -> Option<Clock> {
        let clock =
            Clock { second: clock.second.or_else(|| self.attempt(|cursor| cursor.number_after(b':', 2))), ..clock };
        self.with_fraction(clock, separator)
    }

    /// Takes `AM`, `pm` or `p.m.`, perhaps after a blank.
    #[inline(always)]
    pub fn meridiem(&mut self) -> Option<Meridiem> {
        _ = self.one_of(b" ").is_some() || self.wide_blank();
        let meridiem = if matches!(self.one_of(b"AaPp")?, b'A' | b'a') { Meridiem::Am } else { Meridiem::Pm };
        ((self.word(b".m.") || self.word(b"m")) && self.is_at_word_end()).then_some(meridiem)
    }

    fn clock_with_colons(&mut self, hour: i32, separator: Separator) -> Option<Clock> {
        // After a date, `1:2:35` can only be a time whose zeros were left out.
        let unpadded = |cursor: &mut Self| Some((cursor.number_after(b':', 1)?, Some(cursor.number_after(b':', 1)?)));
        let (minute, second) = match (separator != Separator::NoDate).then(|| self.attempt(unpadded)).flatten() {
            Some(both) => both,
            None => (self.number_after(b':', 2)?, None),
        };
        self.rest_of_clock(Clock { hour, minute, second, ..Clock::default() }, separator)
    }

    /// Takes a fraction of a second, if there is one. Returns `None` if more digits follow than a time can have.
    #[inline(always)]
    pub fn with_fraction(&mut self, clock: Clock, separator: Separator) -> Option<Clock> {
        let fraction = clock.second.and_then(|_| self.attempt(|cursor| cursor.fraction(separator)));
        let is_whole = !matches!(self.0, [b':', b'0'..=b'9', ..]);
        let (nanosecond, places) = fraction.unwrap_or((clock.nanosecond, clock.places));
        is_whole.then_some(Clock { nanosecond, places, ..clock })
    }

    /// Takes a fraction of a second, and returns it in nanoseconds with its number of digits.
    #[inline(always)]
    fn fraction(&mut self, separator: Separator) -> Option<(i32, u8)> {
        /// What the last digit is worth, by the number of digits.
        const SCALES: [i32; 10] = [0, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1000, 100, 10, 1];
        let (point, digits) = (self.one_of(b".,:")?, self.digits());
        let is_fraction = match point {
            b'.' => !digits.is_empty(),
            b',' => !digits.is_empty() && separator != Separator::Comma,
            _ => matches!(digits.len(), 3 | 6 | 9) && separator != Separator::NoDate,
        };
        let places = digits.len().min(9);
        is_fraction.then(|| (value(&digits[..places]) * SCALES[places], places as u8))
    }

    /// Takes the minutes and seconds after a mark, such as the `.25.38` of `14.25.38`.
    fn two_pairs(&mut self, mark: u8) -> Option<[i32; 2]> {
        let pairs = [self.number_after(mark, 2)?, self.number_after(mark, 2)?];
        // `10.20.30.40` is an address.
        let is_address = mark == b'.' && { *self }.number_after(b'.', 1).is_some();
        (!is_address).then_some(pairs)
    }

    /// Takes a mark, and then from `fewest` to two digits.
    fn number_after(&mut self, mark: u8, fewest: usize) -> Option<i32> {
        self.one_of(&[mark]).and_then(|_| self.number(fewest, 2))
    }

    /// Takes a no-break space, which Java and JavaScript put before AM and PM.
    #[inline(always)]
    fn wide_blank(&mut self) -> bool {
        self.0.first().is_some_and(|first| !first.is_ascii())
            && (self.word("\u{202F}".as_bytes()) || self.word("\u{A0}".as_bytes()))
    }
}
