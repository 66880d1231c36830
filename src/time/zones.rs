//! Zones as PostgreSQL and `date` abbreviate them.

use jiff::tz::Offset;

/// With their offsets in hours. `CST`, `IST` and `BST` are left out, since each means several zones.
#[rustfmt::skip]
const ABBREVIATIONS: [(&str, i8); 22] = [
    ("WET", 0), ("WEST", 1), ("CET", 1), ("CEST", 2), ("EET", 2), ("EEST", 3), ("MSK", 3), ("HKT", 8), ("JST", 9), ("KST", 9),
    ("AEST", 10), ("AEDT", 11), ("NZST", 12), ("NZDT", 13), ("EST", -5), ("EDT", -4), ("CDT", -5), ("MST", -7), ("MDT", -6),
    ("PST", -8), ("PDT", -7), ("HST", -10),
];

/// `None` if the text is no zone, and `Some(None)` if it is one whose offset cannot be told.
pub fn named(text: &[u8]) -> Option<Option<Offset>> {
    let hours = match text {
        [b'+' | b'-', b'0'..=b'9', b'0'..=b'9'] => Some(str::from_utf8(text).ok()?.parse().ok()?),
        _ if !(3..=5).contains(&text.len()) || !text.iter().all(u8::is_ascii_uppercase) => return None,
        _ => ABBREVIATIONS.iter().find(|(name, _)| name.as_bytes() == text).map(|&(_, hours)| hours),
    };
    Some(hours.and_then(|hours| Offset::from_hours(hours).ok()))
}
