#!/usr/bin/env python3
"""Scores --suggest against Loghub's templates, and times it.

The input is each table's Content column. Every suggestion's `args` are run, and a line goes to the narrowest
suggestion that selects it. The score is grouping accuracy (Zhu et al., ICSE-SEIP 2019): the share of lines
whose group is exactly that of their template.
"""

import argparse
import csv
import io
import json
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import mean

sys.dont_write_bytecode = True
from inputs import unpacked  # noqa: E402


def score(snobgrep: str, table: Path) -> tuple[float, float]:
    """The accuracy, and the seconds that --suggest took."""
    rows = list(csv.DictReader(io.StringIO(unpacked(table).decode(), newline="")))
    with tempfile.NamedTemporaryFile("w") as log:
        log.writelines(row["Content"] + "\n" for row in rows)
        log.flush()

        def output(*arguments: str) -> list[bytes]:
            return subprocess.run([snobgrep, *arguments, log.name], capture_output=True, check=True).stdout.splitlines()

        started = time.perf_counter()
        suggestions = [json.loads(line) for line in output("--suggest", "--json")]
        seconds = time.perf_counter() - started
        selections = [{int(line.split(b":")[0]) for line in output("-n", *each["args"])} for each in suggestions]
    owner = {line: index for index, lines in enumerate(sorted(selections, key=len, reverse=True)) for line in lines}
    found: dict[int, set[int]] = defaultdict(set)
    true: dict[str, set[int]] = defaultdict(set)
    for line, row in enumerate(rows, 1):
        true[row["EventId"]].add(line)
        if line in owner:
            found[owner[line]].add(line)
    return sum(len(group) for group in true.values() if group in found.values()) / len(rows), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("snobgrep")
    parser.add_argument("tables", nargs="+", type=Path, help="Loghub's *_structured.csv files, which may be .xz")
    options = parser.parse_args()
    scores = {table.name.split("_")[0]: score(options.snobgrep, table) for table in options.tables}
    print("| Log | Accuracy | ms |\n| --- | --- | --- |")
    for name, (accuracy, seconds) in scores.items():
        print(f"| {name} | {accuracy:.3f} | {seconds * 1000:.0f} |")
    print(f"\nmean {mean(accuracy for accuracy, _ in scores.values()):.3f}")


if __name__ == "__main__":
    main()
