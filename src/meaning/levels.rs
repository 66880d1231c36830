//! The levels of logs, in order of severity.

use bstr::ByteSlice;

/// A level on the scale of pino and bunyan, where 10 is trace and 60 is fatal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Severity(u8);

const TRACE: Severity = Severity(10);
const DEBUG: Severity = Severity(20);
const INFO: Severity = Severity(30);
const NOTICE: Severity = Severity(35);
const WARN: Severity = Severity(40);
const ERROR: Severity = Severity(50);
const CRITICAL: Severity = Severity(54);
const ALERT: Severity = Severity(57);
const FATAL: Severity = Severity(60);

const LONGEST_NAME: usize = "informational".len();

impl Severity {
    /// Reads a level's name, as syslog, log4j, java.util.logging, Serilog, zerolog, logrus, zap, loguru, Apache or
    /// PostgreSQL writes it.
    pub fn named(text: &[u8]) -> Option<Severity> {
        let mut room = [0; LONGEST_NAME];
        let name = room.get_mut(..text.trim_ascii().len())?;
        name.copy_from_slice(text.trim_ascii());
        name.make_ascii_lowercase();
        Some(match &*name {
            b"trace" | b"trac" | b"trc" | b"finest" | b"finer" | b"verbose" | b"vrb" | b"silly" => TRACE,
            [start @ .., b'1'..=b'8'] if start == b"trace" => TRACE,
            b"debug" | b"debu" | b"dbug" | b"dbg" | b"fine" | b"config" => DEBUG,
            [start @ .., b'1'..=b'5'] if start == b"debug" => DEBUG,
            b"info" | b"inf" | b"information" | b"informational" | b"log" => INFO,
            b"notice" | b"note" | b"success" => NOTICE,
            b"warn" | b"warning" | b"wrn" => WARN,
            b"error" | b"erro" | b"eror" | b"err" | b"severe" => ERROR,
            b"critical" | b"crit" | b"crt" | b"dpanic" => CRITICAL,
            b"alert" => ALERT,
            b"fatal" | b"fata" | b"ftl" | b"fatal error" | b"emerg" | b"emergency" | b"panic" | b"pani" | b"pnc" => {
                FATAL
            }
            _ => return None,
        })
    }

    pub fn number(self) -> u8 {
        self.0
    }

    /// Reads the one-letter level of glog or logcat.
    pub fn of_letter(text: &[u8]) -> Option<Severity> {
        Some(match text {
            b"V" => TRACE,
            b"D" => DEBUG,
            b"I" => INFO,
            b"W" => WARN,
            b"E" => ERROR,
            b"F" | b"A" => FATAL,
            _ => return None,
        })
    }

    /// Reads one of pino's numbers. A program may define its own levels between the usual ones.
    pub fn of_number(number: i64) -> Option<Severity> {
        u8::try_from(number).ok().map(Severity).filter(|severity| (TRACE..=FATAL).contains(severity))
    }
}

/// Whether a field's name says that it holds a level, as `level`, `log.level` and `severity` do.
pub fn is_name_of_level_field(name: &str) -> bool {
    let name = name.as_bytes().to_ascii_lowercase();
    ["level", "lvl", "severity"].iter().any(|word| name.contains_str(word))
}
