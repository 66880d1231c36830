//! The basic parsing steps from which the readers of times are built.

/// The part of a text that has not been read yet.
#[derive(Clone, Copy)]
pub struct Cursor<'t>(pub &'t [u8]);

impl<'t> Cursor<'t> {
    /// Runs `read`, and puts the cursor back if that fails.
    #[inline(always)]
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    #[inline(always)]
    pub fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(first, _)| bytes.contains(first))?;
        self.0 = rest;
        Some(first)
    }

    /// Takes these letters, in any case.
    #[inline(always)]
    pub fn word(&mut self, word: &[u8]) -> bool {
        let split = self.0.split_at_checked(word.len()).filter(|(start, _)| start.eq_ignore_ascii_case(word));
        split.map(|(_, rest)| self.0 = rest).is_some()
    }

    /// Takes all the next bytes that pass a test.
    #[inline(always)]
    pub fn run(&mut self, test: impl Fn(&u8) -> bool) -> &'t [u8] {
        let run;
        (run, self.0) = self.0.split_at(self.0.iter().take_while(|byte| test(byte)).count());
        run
    }

    pub fn digits(&mut self) -> &'t [u8] {
        self.run(u8::is_ascii_digit)
    }

    /// Takes a whole run of digits, which must have between `fewest` and `most` of them.
    pub fn number(&mut self, fewest: usize, most: usize) -> Option<i32> {
        let digits = self.digits();
        (fewest..=most).contains(&digits.len()).then(|| value(digits))
    }

    pub fn is_at_digit(self) -> bool {
        self.0.first().is_some_and(u8::is_ascii_digit)
    }

    /// Whether a word or a number that ends here is whole.
    pub fn is_at_word_end(self) -> bool {
        self.0.first().is_none_or(|next| !next.is_ascii_alphanumeric() && *next != b'_')
    }
}

/// The value of at most nine digits.
#[inline(always)]
pub fn value(digits: &[u8]) -> i32 {
    digits.iter().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0'))
}
