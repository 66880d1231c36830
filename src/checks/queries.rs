//! Whatever is given for a figure is read or refused, and what is read can be used.

use crate::quantity::{Decimal, Quantity};
use crate::record::FieldValue;
use crate::summary::{FigureSpelling, Tally};

/// The first line is a figure of `--stats`, and the others are the values that it is taken of.
pub fn figure_is_handled(input: &[u8]) {
    let mut lines = input.split(|&byte| byte == b'\n');
    let statistic = match FigureSpelling::parse(&String::from_utf8_lossy(lines.next().unwrap_or_default())) {
        Ok(Some(figure)) => figure.statistic,
        Ok(None) => return,
        Err(error) => return assert!(!error.to_string().contains(char::is_control), "{error:?}"),
    };
    let [forwards, backwards] = [lines.clone().collect(), lines.rev().collect::<Vec<_>>()].map(|values| {
        let mut tally = Tally::new(statistic);
        for value in values {
            tally.add_value(FieldValue::Text(value), value);
            Quantity::parse(value).map(|quantity| tally.add_number(quantity.value));
        }
        tally.figure(statistic)
    });
    assert_eq!(forwards, backwards);
    if let Some(figure) = forwards {
        let printed = figure.to_string();
        assert!(Decimal::parse(printed.as_bytes()).is_none_or(|read| read == figure), "{printed}");
    }
}
