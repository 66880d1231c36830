#!/usr/bin/env python3
"""Counts the ARM instructions that each NEON kernel takes beside its portable twin, under QEMU.

It needs the tools that docs/testing.md lists for testing on ARM. A count says nothing of caches or pipelines.
"""

import subprocess
import tempfile
from pathlib import Path

TEXT = Path(__file__).resolve().parent.parent / "src/text"
TARGET = "aarch64-unknown-linux-gnu"
KIBIBYTES = 16
# What each kernel is asked to do with `text`, a log's lines.
KERNELS: dict[str, str] = {
    "skip, over words": "let mut at = 0; while at < text.len() { at = simd.skip(&set, text, at, text.len()) + 1 }",
    "skip, far": "black_box(simd.skip(black_box(&ByteSet::ALL), text, 0, text.len()));",
    "fits": "for bytes in text.as_chunks().0 { black_box(simd.fits(black_box(&stencil), bytes)); }",
    "count": "black_box(simd.count(10, text, 0, text.len()));",
    "sift": "black_box(simd.sift(black_box(&[Probe::default(); 4]), text, 0));",
    "survey": "black_box(simd.survey(text, 10));",
    "reverse": "black_box(simd.reverse(text, &mut bytes));",
    "mark_set": "simd.mark_set(&set, text.as_chunks().0, &mut words);",
    "mark_byte": "simd.mark_byte(10, text.as_chunks().0, &mut words);",
}
PROGRAM = """
#![allow(warnings)]
mod text {{
    #[path = "{text}/byte_set.rs"] mod byte_set;
    #[path = "{text}/simd/mod.rs"] mod simd;
    pub use {{byte_set::*, simd::*}};
}}
use {{std::hint::black_box, text::*}};

fn main() {{
    let [kernel, is_neon] = [1, 2].map(|index| std::env::args().nth(index).unwrap().parse::<usize>().unwrap());
    let simd = black_box([Simd::PORTABLE, Simd::best()][is_neon]);
    let text = b"Dec 10 07:13:43 gate sshd[24227]: Failed password for root, ssh\\n".repeat({size} * 16);
    let (text, set) = black_box((&text[..], ByteSet::range(b'!'..=b'~')));
    let stencil = Stencil {{ firsts: [[0; 16]; 2], reaches: [[127; 16]; 2] }};
    let (mut bytes, mut words) = (vec![0_u8; text.len()], vec![0_u64; text.len() / 64]);
    match kernel {{ {arms} _ => {{}} }}
    black_box((&bytes, &words));
}}
"""


def build(folder: Path) -> Path:
    arms = " ".join(f"{index} => {{ {code} }}" for index, code in enumerate(KERNELS.values()))
    (folder / "src/text").mkdir(parents=True)
    (folder / "src/main.rs").write_text(PROGRAM.format(text=TEXT, size=KIBIBYTES, arms=arms))
    manifest = '[package]\nname = "kernels"\nedition = "2024"\n[dependencies]\nmemchr = "2"\n[profile.release]\nlto = true\n'
    (folder / "Cargo.toml").write_text(manifest)
    subprocess.run(["cargo", "build", "--quiet", "--release", "--target", TARGET], cwd=folder, check=True)
    return folder / "target" / TARGET / "release/kernels"


def instructions(binary: Path, kernel: int, is_neon: bool) -> int:
    qemu = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "-singlestep", "-d", "exec,nochain"]
    log = subprocess.run([*qemu, str(binary), str(kernel), str(int(is_neon))], capture_output=True, check=True).stderr
    return log.count(b"Trace ")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        binary = build(Path(folder))
        idle = instructions(binary, len(KERNELS), False)
        print("| Kernel | Portable | NEON | Ratio |\n" + "| --- " * 4 + "|")
        for index, name in enumerate(KERNELS):
            portable, neon = ((instructions(binary, index, is_neon) - idle) / KIBIBYTES for is_neon in (False, True))
            print(f"| {name} | {portable:.0f} | {neon:.0f} | {portable / neon:.1f} |")


if __name__ == "__main__":
    main()
