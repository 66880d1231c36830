//! Lines of JSON for the checks, with what makes them hard: escapes, repeated and dotted keys, and faults.

use fastrand::Rng;

const KEYS: &[&str] = &[
    "a",
    "b",
    "a",
    "b",
    "c",
    "a.b",
    "a[0]",
    "\\u0061",
    "",
    "é",
    "x y",
    "a\\/b",
    "a_key_that_is_longer_than_one_step_of_a_layout",
];
const STRING_PARTS: &[&[u8]] = &[
    b"e",
    b"rror",
    b"error",
    b"\\u0065",
    b"/",
    b"\\/",
    b"\\\"",
    b"\\\\",
    b"\\n",
    b"\\t",
    b" ",
    b"{",
    b"}",
    b":",
    b",",
    b"\xC3\xA9",
    b"\\u00E9",
    b"\\ud83d\\ude00",
    b"\\ud83d",
    b"\\ude00",
    b"\xFF",
    b"a string of more than thirty-two bytes",
];
const BARE_VALUES: &[&str] =
    &["0", "7", "-12", "1.10", "2E+400", "-0.0e0", "123456789012345678901234", "true", "false", "null"];
const AROUND: &[&str] = &["", "", "", "", "web | ", "{x} ", " {", "{}", " ", "\""];
const EDITS: &[u8] = b"{}[]\",:\\0-.eu \t\x01x";

/// Generates lines that share a few layouts, so that most can be read by the layout of an earlier line.
pub fn lines(random: &mut Rng) -> Vec<u8> {
    let (layouts, mut text) = ([(); 3].map(|()| random.u64(..)), Vec::new());
    for _ in 0..random.usize(1..16) {
        let mut layout = Rng::with_seed(layouts[random.usize(..layouts.len())]);
        let mut line = Vec::from(pick(random, AROUND));
        Writer { layout: &mut layout, random, out: &mut line }.object(3);
        line.extend(pick(random, AROUND).bytes());
        if random.u8(..4) == 0 {
            let start = random.usize(..line.len());
            let end = if random.u8(..8) == 0 { line.len() } else { start + random.usize(..2) };
            line.splice(start..end, random.bool().then(|| pick(random, EDITS)));
        }
        text.extend(line.into_iter().chain([b'\n']));
    }
    text
}

fn pick<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

/// `layout` chooses the keys and the blanks, and `random` the values.
struct Writer<'a> {
    layout: &'a mut Rng,
    random: &'a mut Rng,
    out: &'a mut Vec<u8>,
}

impl Writer<'_> {
    fn mark(&mut self, mark: &str) {
        self.out.extend(mark.bytes());
        self.out.extend(pick(self.layout, &["", "", "", "", " ", "\t "]).bytes());
    }

    fn object(&mut self, depth: usize) {
        self.mark("{");
        for member in 0..self.layout.usize(..5) {
            self.mark(if member > 0 { "," } else { "" });
            let key = pick(self.layout, KEYS);
            self.mark(&format!("\"{key}\""));
            self.mark(":");
            self.value(depth);
        }
        self.out.push(b'}');
    }

    fn value(&mut self, depth: usize) {
        match self.layout.usize(..if depth == 0 { 4 } else { 7 }) {
            0..4 if self.random.u8(..8) == 0 => self.out.extend(b"null"),
            0..3 => {
                let parts = (0..self.random.usize(..3)).flat_map(|_| pick(self.random, STRING_PARTS)).copied();
                self.out.extend([b'"'].into_iter().chain(parts).chain([b'"']));
            }
            3 => self.out.extend(pick(self.random, BARE_VALUES).bytes()),
            4 | 5 => self.object(depth - 1),
            _ => {
                let layout = self.layout.u64(..);
                self.mark("[");
                for element in 0..self.random.usize(..4) {
                    self.out.extend((element > 0).then_some(b','));
                    let layout = &mut Rng::with_seed(layout.wrapping_add(self.random.u64(..2)));
                    Writer { layout, random: self.random, out: self.out }.value(depth - 1);
                }
                self.out.push(b']');
            }
        }
        self.mark("");
    }
}
