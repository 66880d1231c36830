#!/usr/bin/env python3
"""Measures start-up, peak memory, and how time grows with the input. Needs ripgrep and GNU time."""

import argparse
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

sys.dont_write_bytecode = True
from inputs import make_input  # noqa: E402
from workloads import Command  # noqa: E402

# A pattern that a plain backtracker cannot finish on a line of a's, and what comes before and after them.
HOSTILE: list[tuple[str, str, str]] = [
    ('ARBNO(ARBNO("a") | "a") . x "b"', "", "cb"),
    ('SPAN("a") . x "ab"', "", "b"),
    ('ARB "a" ARB "a" ARB "b"', "b", ""),
]


def times(commands: list[Command], runs: int) -> list[list[float]]:
    """Each command's times in milliseconds, taken in turn."""
    results: list[list[float]] = [[] for _ in commands]
    for _ in range(runs):
        for command, result in zip(commands, results):
            started = time.perf_counter()
            done = subprocess.run(command, stdout=subprocess.PIPE)
            result.append((time.perf_counter() - started) * 1000)
            if done.returncode not in (0, 1):
                sys.exit(f"{shlex.join(command)} failed")
    return results


def start_up(snobgrep: str, folder: Path) -> None:
    tiny = folder / "tiny"
    tiny.write_text("from 192.0.2.1\n")
    for name in ("IPV4", "URL", "ACCESS_LOG", "IPV6", "JSON"):
        commands = [[snobgrep, name], ["rg", "from"], ["rg", r"([0-9]{1,3}\.){3}[0-9]{1,3}"]]
        ours, word, regex = map(median, times([[*command, str(tiny)] for command in commands], 300))
        print(f"start-up, {name}: {ours:.2f} ms; ripgrep takes {word / ours:.2f} as long for a word, {regex / ours:.2f} for a regex")


def memory(snobgrep: str, log: Path) -> None:
    commands = {
        "records": [snobgrep, "--json", "SYSLOG"],
        "a summary": [snobgrep, "--by", "time,pid", "--stats", "count,sum(pid)", "SYSLOG"],
        "ripgrep": ["rg", "-n", "sshd"],
    }
    for name, command in commands.items():
        timed, path = shlex.join(["/usr/bin/time", "-f", "%M", *command]), shlex.quote(str(log))
        for route, script in (("file", f"{timed} {path} | wc -l"), ("pipe", f"cat {path} | {timed} | wc -l")):
            done = subprocess.run(script, shell=True, capture_output=True, check=True)
            print(f"peak memory, {name}, 1 GB from a {route} to {int(done.stdout)} lines: {int(done.stderr) / 1024:.0f} MiB")


def sorting_memory(snobgrep: str, log: Path) -> None:
    for options in (["--max-summary", "100M"], ["--top", "10"]):
        command = ["/usr/bin/time", "-f", "%M", snobgrep, "ACCESS_LOG", "--sort", "url", *options, str(log)]
        done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
        print(f"peak memory, sorting 400 MB with {shlex.join(options)}: {int(done.stderr) / 1024:.0f} MiB")


def growth(label: str, command: Command, small: Path, large: Path) -> None:
    short, long = map(min, times([[*command, str(small)], [*command, str(large)]], 3))
    print(f"ten times {label}: {short:.0f} ms to {long:.0f} ms, {long / short:.1f} times")


def long_lines(snobgrep: str, folder: Path) -> None:
    for pattern, before, after in HOSTILE:
        paths = [folder / "short", folder / "long"]
        for path, length in zip(paths, (2_000_000, 20_000_000)):
            path.write_text(before + "a" * length + after + "\n")
        growth(f"the line, {pattern}", [snobgrep, "-so", pattern], *paths)
        # No filter finds the starts if a match may start with a line end, so the scanner must do all of the work.
        growth(f"the line, {pattern}, scanner alone", [snobgrep, "-soU", f"OPT(&NL) ({pattern})"], *paths)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("snobgrep")
    parser.add_argument("--data", type=Path, help="a folder of real data; stand-ins replace what it lacks")
    options = parser.parse_args()
    small, large = (make_input(options.data, "ssh", megabytes) for megabytes in (100, 1000))
    with tempfile.TemporaryDirectory() as folder:
        start_up(options.snobgrep, Path(folder))
        memory(options.snobgrep, large)
        sorting_memory(options.snobgrep, make_input(options.data, "access", 400))
        growth("the log", [options.snobgrep, "-c", "IPV4"], small, large)
        long_lines(options.snobgrep, Path(folder))


if __name__ == "__main__":
    main()
