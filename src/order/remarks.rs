//! Counts the odd values in a sort's keys, for the warnings at its end. The counts do not depend on the order of the
//! values.

use crate::text::quoted;

#[derive(Clone, Debug, Default)]
pub struct KeyRemarks {
    /// The counts for each part of the key.
    parts: Vec<PartRemarks>,
}

#[derive(Clone, Debug, Default)]
pub struct PartRemarks {
    /// How many values were numbers, times or levels.
    pub ordered: u64,
    pub texts: Examples,
    /// The texts that are dates in which the day cannot be told from the month.
    pub unclear_dates: Examples,
}

/// A count of values, and the start of the smallest one as an example.
#[derive(Clone, Debug, Default)]
pub struct Examples(u64, Vec<u8>);

impl Examples {
    const LONGEST: usize = 256;

    #[inline]
    pub fn add(&mut self, count: u64, text: &[u8]) {
        if count > 0 && (self.0 == 0 || *text < *self.1) {
            self.1 = text[..text.len().min(Self::LONGEST)].to_vec();
        }
        self.0 += count;
    }
}

impl KeyRemarks {
    #[inline]
    pub fn of_part(&mut self, place: usize) -> &mut PartRemarks {
        if self.parts.len() <= place {
            self.parts.resize_with(place + 1, PartRemarks::default);
        }
        &mut self.parts[place]
    }

    /// Moves another thread's counts into these.
    pub fn append(&mut self, other: &mut KeyRemarks) {
        for (place, PartRemarks { ordered, texts, unclear_dates }) in other.parts.drain(..).enumerate() {
            let own = self.of_part(place);
            own.ordered += ordered;
            own.texts.add(texts.0, &texts.1);
            own.unclear_dates.add(unclear_dates.0, &unclear_dates.1);
        }
    }

    /// The warnings to print. A key that is mostly text gets none.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.parts.iter().filter_map(|PartRemarks { ordered, texts: Examples(count, text), unclear_dates }| {
            let warning = match count {
                _ if unclear_dates.0 > 0 => format!(
                    "{} is sorted as text, since the order of day and month is not guessed \
                     (--time-format '%d/%m/%Y' or '%m/%d/%Y' gives it)",
                    quoted(&unclear_dates.1)
                ),
                _ if *count == 0 || count > ordered => return None,
                1 => format!("1 value is no number, time or level, and went after those that are: {}", quoted(text)),
                _ => format!(
                    "{count} values are no numbers, times or levels, and went after those that are; for example, {}",
                    quoted(text)
                ),
            };
            Some(format!("--sort: warning: {warning}"))
        })
    }
}
