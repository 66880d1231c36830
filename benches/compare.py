#!/usr/bin/env python3
"""Times snobgrep beside its peers on the same jobs, and checks that the outputs agree.

The ratio is the fastest peer's wall time over snobgrep's: above 1, snobgrep is ahead.
Each time is the best of N runs taken in turn. Peers are found on PATH. The exit status
is 1 when snobgrep's output is wrong, or a job or a group's geometric mean is under its target.
"""

import argparse
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

sys.dont_write_bytecode = True
from inputs import TREES, expression, make_input  # noqa: E402
from workloads import WORKLOADS, Command  # noqa: E402

# group: (ratio with default threads, ratio with -j1)
TARGETS: dict[str, tuple[float, float]] = {
    "literal": (1.8, 1.2),
    "class": (6.0, 4.0),
    "extract": (5.0, 3.0),
    "beyond": (3.0, 1.8),
    "library": (4.5, 2.6),
    "regex": (2.2, 1.3),
    "span": (2.5, 1.5),
    "files": (1.4, 1.0),
    "query": (3.5, 2.0),
    "more": (2.3, 1.4),
    "fresh": (2.3, 1.4),
    "json": (3.0, 1.7),
    "table": (3.0, 1.7),
    "order": (2.5, 1.5),
    "others": (1.0, 1.0),
}
FLOOR = 0.9  # for any single job, with default threads
ENVIRONMENT = {"LC_ALL": "C.UTF-8", "TZ": "UTC"}
OURS = ("snobgrep", "snobgrep -j1")


def run(command: Command, unordered: bool) -> tuple[float, bytes | None]:
    """Returns (seconds, digest of the output). A real file takes the output: greps cut /dev/null short."""
    with tempfile.TemporaryFile(dir="/dev/shm" if os.path.isdir("/dev/shm") else None) as out:
        started = time.perf_counter()
        done = subprocess.run(command, stdout=out, stderr=subprocess.DEVNULL, env=os.environ | ENVIRONMENT)
        seconds = time.perf_counter() - started
        out.seek(0)
        output = b"".join(sorted(out)) if unordered else out.read()
    return seconds, hashlib.sha1(output).digest() if done.returncode == 0 else None


def measure(commands: dict[str, Command], runs: int, unordered: bool) -> dict[str, float]:
    """Best time of each command whose output is that of the first one that worked."""
    first = {label: run(command, unordered) for label, command in commands.items()}
    expected = next((digest for label, (_, digest) in first.items() if digest and label not in OURS), None)
    best = {label: seconds for label, (seconds, digest) in first.items() if digest and digest == expected}
    fastest_peer = min((seconds for label, seconds in best.items() if label not in OURS), default=0.0)
    # The first command also pays for a cold cache, so it is always run again.
    close = [label for rank, label in enumerate(best) if rank == 0 or label in OURS or best[label] < 2 * fastest_peer]
    for _ in range(runs - 1):
        for label in close:
            best[label] = min(best[label], run(commands[label], unordered)[0])
    return best


def peer_name(command: Command) -> str:
    if command[0] == "sh":
        return command[2].removeprefix("LC_ALL=C ").split()[0] + " ..."
    return " ".join(command[:2] if command[1] in ("-P", "-E") else command[:1])


def with_expressions(command: Command, data: Path | None) -> Command | None:
    """The command with each `@name` as its regular expression. None if the data folder lacks one."""
    filled: Command = []
    for argument in command:
        if named := re.fullmatch(r'(RE\(")?@(?!words)([a-z-]+)("\))?', argument):
            if (text := expression(data, named[2])) is None:
                return None
            argument = 'RE("' + text.replace('"', r"\x22") + '")' if named[1] else text
        filled.append(argument)
    return filled


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("snobgrep")
    parser.add_argument("groups", nargs="*", default=list(TARGETS))
    parser.add_argument("--size", type=int, default=128, help="megabytes an input")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--data", type=Path, help="a folder of real data; stand-ins replace what it lacks")
    parser.add_argument("--against", help="another build of snobgrep, to use as the only peer, with no targets")
    options = parser.parse_args()
    if not options.against and not shutil.which("rg"):
        sys.exit("ripgrep is needed: cargo install --locked ripgrep --features pcre2")

    ratios: dict[str, tuple[list[float], list[float]]] = {group: ([], []) for group in options.groups}
    short: list[str] = []
    words = str(make_input(options.data, "words", options.size))
    print("| Group | Job | Fastest peer | Its ms | Our ms | Our ms, `-j1` | Ratio | Ratio, `-j1` |")
    print("| --- " * 8 + "|")
    for group, name, source, arguments, peers in WORKLOADS:
        if group not in ratios:
            continue
        commands = {peer_name(peer): peer for peer in peers if shutil.which(peer_name(peer).split()[0])}
        if options.against:
            commands = {"other build": [options.against, *arguments]}
        commands |= {label: [options.snobgrep, *label.split()[1:], *arguments] for label in OURS}
        commands = {label: filled for label, c in commands.items() if (filled := with_expressions(c, options.data))}
        if not commands:
            print(f"no expression for {name}: leaving it out", file=sys.stderr)
            continue
        path = str(make_input(options.data, source, options.size))
        commands = {label: [words if a == "@words" else a for a in c] + [path] for label, c in commands.items()}
        best = measure(commands, options.runs, unordered=source in TREES)
        if not set(OURS) <= best.keys():
            short.append(f"{name}: wrong output, or no peer could run it")
            continue
        peer = min(best.keys() - OURS, key=best.__getitem__)
        threaded, single = (best[peer] / best[label] for label in OURS)
        times = " | ".join(f"{best[label] * 1000:.0f}" for label in (peer, *OURS))
        print(f"| {group} | {name} | `{peer}` | {times} | {threaded:.2f} | {single:.2f} |", flush=True)
        ratios[group][0].append(threaded)
        # Peers search a tree on all cores, so -j1 has no like to compare with there.
        if source not in TREES:
            ratios[group][1].append(single)
        if threaded < FLOOR and not options.against:
            short.append(f"{name}: {threaded:.2f} < {FLOOR}")

    print()
    for group, lists in ratios.items():
        means = [geometric_mean(ratios_of_jobs or [float("nan")]) for ratios_of_jobs in lists]
        print(f"{group} {means[0]:.2f} (-j1 {means[1]:.2f})")
        if not options.against and any(mean < target for mean, target in zip(means, TARGETS[group])):
            short.append(f"{group}: under its target of {TARGETS[group]}")
    sys.exit("\n".join(short) or None)


if __name__ == "__main__":
    main()
