//! What has been seen of the values in a sort's keys, for the warnings at its end. None of it depends on their order.

use crate::text::quoted;

#[derive(Clone, Debug, Default)]
pub struct KeyRemarks {
    /// One for each part of the key.
    parts: Vec<PartRemarks>,
}

#[derive(Clone, Debug, Default)]
pub struct PartRemarks {
    /// How many values were numbers, times or levels.
    pub ordered: u64,
    pub texts: Examples,
    /// Those of the texts that are dates in which the day cannot be told from the month.
    pub unclear_dates: Examples,
}

/// How many there are, and the start of the least.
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

    /// Takes over what another has seen.
    pub fn append(&mut self, other: &mut KeyRemarks) {
        for (place, PartRemarks { ordered, texts, unclear_dates }) in other.parts.drain(..).enumerate() {
            let own = self.of_part(place);
            own.ordered += ordered;
            own.texts.add(texts.0, &texts.1);
            own.unclear_dates.add(unclear_dates.0, &unclear_dates.1);
        }
    }

    /// A key that is mostly text draws none, whatever else it has.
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
