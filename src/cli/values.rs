//! What the options can have as values.

use clap::ValueEnum;
use encoding_rs::Encoding;

use crate::scanner::Limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum JsonForm {
    Full,
    Flat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum CsvCells {
    Guarded,
    Raw,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum When {
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["no", "none"])]
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum BinaryFiles {
    Binary,
    Text,
    WithoutMatch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum LineEnd {
    Auto,
    Lf,
    Cr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum SuggestForm {
    Commands,
    File,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum WhyForm {
    Lines,
    Summary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum TraceForm {
    Text,
    Json,
    Html,
    Parse,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum DumpForm {
    Table,
    Json,
    Beads,
    Dot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
}

/// As in grep, a number too large to hold is the largest that can be.
pub fn count(text: &str) -> Result<i64, &'static str> {
    text.parse::<i64>().or_else(|error| match error.kind() {
        std::num::IntErrorKind::PosOverflow => Ok(i64::MAX),
        _ => Err("it must be a whole number"),
    })
}

pub fn length(text: &str) -> Result<usize, &'static str> {
    usize::try_from(count(text)?).map_err(|_| "it cannot be negative")
}

pub fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    find(label)
        .or_else(|| find(&label.replace('-', "")))
        .ok_or("it is not a WHATWG label, such as utf-8, utf-16le, latin1, cp1252 or shift_jis")
}

pub fn size(text: &str) -> Result<usize, &'static str> {
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let shift = match unit.trim().to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        _ => return Err("it must be a number of bytes, with K, M or G after it if you like"),
    };
    Ok(length(&text[..text.len() - unit.len()])?.saturating_mul(1 << shift))
}

pub fn subject_size(text: &str) -> Result<usize, &'static str> {
    Some(size(text)?).filter(|&bytes| bytes <= Limits::LONGEST_SUBJECT).ok_or("it must be under 4G")
}
