"""Cuts files into parts that end between lines or entries, and runs snobgrep on one part."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

# The first bytes of gzip, zstd, xz, bzip2 and UTF-16. Tar and zip files show themselves by a NUL.
UNCUTTABLE_STARTS = (b"\x1f\x8b", b"\x28\xb5\x2f\xfd", b"\xfd7zXZ", b"BZh", b"\xff\xfe", b"\xfe\xff")


class SearchError(Exception):
    """snobgrep has failed. The text is its own message."""


@dataclass(frozen=True)
class Part:
    """The lines or entries that start in a range of a file's bytes. With no range, it is the whole file."""

    path: str
    offsets: range | None = None


@dataclass(frozen=True)
class Search:
    """What snobgrep is to find in each part, and which fields it is to print."""

    program: str
    pattern: str
    tests: list[str]
    fields: list[str]
    entry_start: str | None
    encoding: str | None

    def parts_of(self, path: str, size: int) -> list[Part]:
        """Cuts a file into parts of about `size` bytes, unless it can be read only from its start."""
        with open(path, "rb") as file:
            head = file.read(4096)
        is_table = re.search(r"\b(CSV|TSV|COLUMNS)\b", self.pattern)
        if is_table or head.startswith(UNCUTTABLE_STARTS) or b"\0" in head:
            return [Part(path)]
        return [Part(path, range(start, start + size)) for start in range(0, os.path.getsize(path), size)]

    def records(self, part: Part) -> Iterator[list[bytes]]:
        """The fields of each match in a part, escaped as --fields prints them. Bytes are passed through as they are."""
        options = [f"--regexp={self.pattern}", *(f"--where={test}" for test in self.tests)]
        options += [f"--fields={field}" for field in self.fields]
        if self.entry_start is not None:
            options.append(f"--entry-start={self.entry_start}")

        text = b""
        if part.offsets is None:
            options += ["--", part.path]
        else:
            with open(part.path, "rb") as file:
                start, end = self._next_start(file, part.offsets.start), self._next_start(file, part.offsets.stop)
                file.seek(start)
                text = file.read(end - start)
            options += ["--no-decompress", f"--label={part.path}, from byte {start}"]

        for row in self._run(options, text):
            yield row.removesuffix(b"\n").split(b"\t")

    def _next_start(self, file: BinaryIO, offset: int) -> int:
        """Where the first line or entry at or after an offset starts. Two neighbouring parts get the same answer."""
        if offset == 0:
            return 0
        file.seek(offset - 1)
        start = offset - 1 + len(file.readline())
        if self.entry_start is None:
            return start
        options = ["--no-decompress", "--text", "--anchor", "-m1", "--format={&line}", f"--regexp={self.entry_start}"]
        while lines := file.readlines(1 << 16):
            if found := b"".join(self._run(options, b"".join(lines))):
                return start + sum(map(len, lines[: int(found) - 1]))
            start += sum(map(len, lines))
        return start

    def _run(self, options: list[str], text: bytes) -> Iterator[bytes]:
        """The lines that snobgrep prints. No match is no error, but any other failure is."""
        command = [self.program, "--threads=1", "--exit-zero"]
        if self.encoding is not None:
            command.append(f"--encoding={self.encoding}")
        with tempfile.TemporaryFile() as output:
            done = subprocess.run(command + options, input=text, stdout=output, stderr=subprocess.PIPE, check=False)
            messages = done.stderr.decode(errors="replace")
            if done.returncode != 0:
                raise SearchError(messages.strip() or f"snobgrep ended with status {done.returncode}")
            sys.stderr.write(messages)
            output.seek(0)
            yield from output
