#!/usr/bin/env python3
"""Measures --sorted on a 1 GB log, and the time and memory that some very large inputs take. Needs GNU time."""

import argparse
import hashlib
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

START = datetime(2025, 3, 1)
LOG_SECONDS = 100 * 3600
REQUESTS_FOR_A_SECOND = 25


@dataclass
class Outcome:
    seconds: float
    mebibytes: float
    output: bytes


def measure(command: list[str], runs: int = 3) -> Outcome:
    """The quickest of several runs, with its peak memory."""
    outcomes = []
    for _ in range(runs):
        started = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, check=True)
        outcomes.append(Outcome(time.perf_counter() - started, int(done.stderr) / 1024, done.stdout))
    return min(outcomes, key=lambda outcome: outcome.seconds)


def log_lines(rng: random.Random) -> Iterator[str]:
    """An access log. As in a real one, a slow request is written some seconds after its time."""
    ends = [
        f'"GET /posts/{rng.randrange(9999)} HTTP/1.1" {rng.choice([200, 200, 404])} {rng.randrange(90000)} "-" "curl/8.5.0 (x86_64)"\n'
        for _ in range(1000)
    ]
    for second in range(LOG_SECONDS):
        stamps = [f"{START + timedelta(seconds=second - delay):%d/%b/%Y:%H:%M:%S}" for delay in (0, rng.randrange(30))]
        for number, end in enumerate(rng.choices(ends, k=REQUESTS_FOR_A_SECOND)):
            yield f"203.0.113.{number + 100} - - [{stamps[number == 0]} +0000] {end}"


def one_hour_of_a_log(snobgrep: str, log: Path) -> None:
    period = ["--since", "2025-03-03 12:00", "--until", "2025-03-03 13:00"]
    for options in (["-c"], [], ["-b"], ["-n"]):
        command = [snobgrep, "ACCESS_LOG", *period, *options, str(log)]
        whole, part = measure(command), measure([*command, "--sorted"])
        if whole.output != part.output:
            sys.exit(f"--sorted has changed the output with {options}")
        times = f"{whole.seconds * 1000:.0f} ms, and {part.seconds * 1000:.0f} with --sorted"
        print(f"1% of {log.stat().st_size / 1e9:.2f} GB {options}: {times}: {whole.seconds / part.seconds:.1f} times")


def report(label: str, command: list[str]) -> None:
    outcome = measure(command)
    print(f"{label}: {outcome.seconds:.2f} s, {outcome.mebibytes:.0f} MiB")


def json_documents(snobgrep: str, path: Path, rng: random.Random) -> None:
    documents: dict[str, object] = {
        "objects": [
            {"id": number, "tags": ["a", "b"], "size": {"bytes": rng.randrange(9999)}} for number in range(300_000)
        ],
        "numbers": [round(rng.random() * 100, 3) for _ in range(2_100_000)],
    }
    for name, document in documents.items():
        path.write_text(json.dumps(document))
        report(f"a document of {name}, {path.stat().st_size / 1e6:.0f} MB", [snobgrep, "-Uc", "POS(0) JSON", str(path)])


def long_lists(snobgrep: str, folder: Path, rng: random.Random) -> None:
    lists = {
        "short strings": [f"{rng.randrange(1 << 32):08x}" for _ in range(1_000_000)],
        "SHA-256 hashes": [hashlib.sha256(str(number).encode()).hexdigest() for number in range(1_000_000)],
    }
    for name, strings in lists.items():
        (folder / "list").write_text("\n".join(strings) + "\n")
        (folder / "line").write_text(f"seen {strings[-1]}\n")
        report(f"-F with a million {name}", [snobgrep, "-F", "-f", str(folder / "list"), str(folder / "line")])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("snobgrep")
    snobgrep, rng = parser.parse_args().snobgrep, random.Random(1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (folder / "log").open("w") as log:
            log.writelines(log_lines(rng))
        one_hour_of_a_log(snobgrep, folder / "log")
        two_lines = '" 404 " BREAK(&NL) &NL BREAK(" " &NL) . client'
        report("-U on that log", [snobgrep, "-Uc", two_lines, str(folder / "log")])
        json_documents(snobgrep, folder / "document", rng)
        long_lists(snobgrep, folder, rng)


if __name__ == "__main__":
    main()
