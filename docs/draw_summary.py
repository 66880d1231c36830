#!/usr/bin/env python3
"""Draws the README's picture, by running snobgrep at a pseudo-terminal on a made-up access log.

Usage: docs/draw_summary.py target/debug/snobgrep > docs/summary.svg
"""

import fcntl
import os
import pty
import random
import re
import shlex
import struct
import subprocess
import sys
import tempfile
import termios
from collections.abc import Iterator
from html import escape
from pathlib import Path

ARGUMENTS = ["ACCESS_LOG", "--every", "1h", "--stats", "count, count(status >= 500) as errors, p95(bytes)"]
LOG_NAME = "access.log"
REQUESTS_BY_HOUR = {8: 620, 9: 1480, 10: 2210, 11: 2050, 12: 1390, 13: 3120, 14: 1870, 15: 940}
HOUR_OF_OUTAGE = 13

COLUMNS = 108
# These are in pixels.
CELL_WIDTH, CELL_HEIGHT, MARGIN = 8, 19, 16
BACKGROUND, TEXT_COLOUR, BAR_COLOUR = "#1c2128", "#d1d7e0", "#56b6c2"

# The characters that the bars are made of, from one eighth of a column wide to a whole column.
BLOCKS = "▏▎▍▌▋▊▉█"
STYLE = re.compile(r"\x1b\[[0-9;]*m")
BOLD = "\x1b[1m"


def access_log() -> Iterator[str]:
    # Only random() is sure to give the same numbers in every version of Python.
    chance = random.Random(1).random
    for hour, requests in REQUESTS_BY_HOUR.items():
        for request in range(requests):
            minute, second = divmod(3600 * request // requests, 60)
            status = 502 if chance() < (0.13 if hour == HOUR_OF_OUTAGE else 0.002) else 200
            size = int(500 + 60_000 * chance() ** 4)
            yield f'192.0.2.1 - - [03/Mar/2025:{hour:02}:{minute:02}:{second:02} +0000] "GET / HTTP/1.1" {status} {size}\n'


def run_at_terminal(binary: Path) -> str:
    screen, device = pty.openpty()
    fcntl.ioctl(device, termios.TIOCSWINSZ, struct.pack("4H", 24, COLUMNS, 0, 0))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, LOG_NAME).write_text("".join(access_log()))
        # The table is small enough to wait in the terminal's buffer until it is read.
        subprocess.run([binary, *ARGUMENTS, LOG_NAME], cwd=folder, env={"TERM": "xterm"}, stdout=device, check=True)
    os.write(device, b"\0")
    shown = b""
    while not shown.endswith(b"\0"):
        shown += os.read(screen, 4096)
    return shown[:-1].decode()


def draw_line(line: str, row: int) -> Iterator[str]:
    """Places each word by its column, and draws a bar as a rectangle, so that the picture is the same in any font."""
    top = MARGIN + row * CELL_HEIGHT
    weight = ' font-weight="bold"' if BOLD in line else ""
    for word in re.finditer(r"\S+", STYLE.sub("", line)):
        left, text = MARGIN + word.start() * CELL_WIDTH, word.group()
        if text[0] in BLOCKS:
            width = sum(BLOCKS.index(block) + 1 for block in text) * CELL_WIDTH // len(BLOCKS)
            yield f'<rect x="{left}" y="{top + 2}" width="{width}" height="{CELL_HEIGHT - 4}" fill="{BAR_COLOUR}"/>'
        else:
            yield f'<text x="{left}" y="{top + 14}" textLength="{len(text) * CELL_WIDTH}"{weight}>{escape(text)}</text>'


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    command = "$ " + shlex.join(["snobgrep", *ARGUMENTS, LOG_NAME])
    lines = [command, *run_at_terminal(Path(sys.argv[1]).resolve()).splitlines()]
    width, height = 2 * MARGIN + COLUMNS * CELL_WIDTH, 2 * MARGIN + len(lines) * CELL_HEIGHT
    print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">')
    print(f'<rect width="{width}" height="{height}" rx="8" fill="{BACKGROUND}"/>')
    print(f'<g font-family="Menlo, DejaVu Sans Mono, monospace" font-size="13.3" fill="{TEXT_COLOUR}">')
    for row, line in enumerate(lines):
        print("".join(draw_line(line, row)))
    print("</g></svg>")


if __name__ == "__main__":
    main()
