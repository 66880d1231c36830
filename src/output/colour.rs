//! Colour, byte for byte as GNU grep writes it, with more colours for captures.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Match,
    /// A match in a context line, which happens under `-v`.
    ContextMatch,
    /// The capture with this place among the pattern's captures.
    Capture(usize),
    Path,
    LineNumber,
    Offset,
    Separator,
    /// The lines of a diff.
    Removed,
    Added,
}

const CAPTURES: [&str; 10] = ["01;32", "01;33", "01;34", "01;35", "01;36", "04;32", "04;33", "04;34", "04;35", "04;36"];

#[derive(Clone, Debug, Default)]
pub struct Palette {
    /// SGR parameters for the inks that `GREP_COLORS` can set. `None` if colour is off.
    codes: Option<[String; 6]>,
    erase: &'static str,
}

impl Palette {
    /// The default colours, changed by a `GREP_COLORS` value.
    pub fn new(settings: &str) -> Self {
        let (mut codes, mut erase) = (["01;31", "01;31", "35", "32", "32", "36"].map(String::from), "\x1B[K");
        for setting in settings.split(':') {
            let (name, code) = setting.split_once('=').unwrap_or((setting, ""));
            let places = match name {
                _ if !code.bytes().all(|byte| byte.is_ascii_digit() || byte == b';') => break,
                "mt" => 0..2,
                "ms" => 0..1,
                "mc" => 1..2,
                "fn" => 2..3,
                "ln" => 3..4,
                "bn" => 4..5,
                "se" => 5..6,
                _ => 0..0,
            };
            codes[places].fill(code.to_owned());
            erase = if name == "ne" { "" } else { erase };
        }
        Palette { codes: Some(codes), erase }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.codes.is_some()
    }

    #[inline(always)]
    pub fn paint(&self, out: &mut Vec<u8>, ink: Ink, text: &[u8]) {
        match &self.codes {
            None => out.extend_from_slice(text),
            Some(codes) => self.wrap(codes, out, ink, text),
        }
    }

    fn wrap(&self, codes: &[String; 6], out: &mut Vec<u8>, ink: Ink, text: &[u8]) {
        let code = match ink {
            Ink::Capture(index) => CAPTURES[index % CAPTURES.len()],
            Ink::Match => &codes[0],
            Ink::ContextMatch => &codes[1],
            Ink::Path => &codes[2],
            Ink::LineNumber => &codes[3],
            Ink::Offset => &codes[4],
            Ink::Separator => &codes[5],
            Ink::Removed => "31",
            Ink::Added => "32",
        };
        if code.is_empty() || text.is_empty() {
            return out.extend_from_slice(text);
        }
        let erase = self.erase.as_bytes();
        [b"\x1B[", code.as_bytes(), b"m", erase, text, b"\x1B[m", erase]
            .iter()
            .for_each(|part| out.extend_from_slice(part));
    }
}
