#!/usr/bin/env python3
"""Shows what tracing costs when it is off. Needs valgrind.

It builds snobgrep as it is, and again with the scanner's calls to its tracer deleted, and
counts the instructions that each takes for the jobs in which the scanner does the work.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from inputs import make_input  # noqa: E402
from workloads import WORKLOADS, Command  # noqa: E402

ROOT = Path(__file__).resolve().parent.parent
TRACING_CALL = re.compile(r"^ *(self\.report|observer\.start|observer\.back_up)\(.*\);\n", re.MULTILINE)


def build(source: Path, binary: Path) -> None:
    subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=source, check=True, stderr=subprocess.DEVNULL)
    shutil.copy(source / "target/release/snobgrep", binary)


def instructions(command: Command) -> int:
    valgrind = ["valgrind", "--tool=callgrind", "--callgrind-out-file=/dev/null"]
    report = subprocess.run([*valgrind, *command], capture_output=True, check=True).stderr
    return int(re.findall(rb"Collected : (\d+)", report)[0])


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        source, whole, stripped = (Path(name, part) for part in ("source", "whole", "stripped"))
        shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns("target", ".git"))
        build(source, whole)
        deleted = 0
        for path in (source / "src/scanner").glob("*.rs"):
            text, count = TRACING_CALL.subn("", path.read_text())
            path.write_text(text)
            deleted += count
        if not deleted:
            sys.exit("found no tracing calls to delete")
        build(source, stripped)
        for group, job, data, arguments, _ in WORKLOADS:
            if group in ("extract", "beyond"):
                operands = ["-j1", *arguments, str(make_input(None, data, 4))]
                ratio = instructions([str(whole), *operands]) / instructions([str(stripped), *operands])
                print(f"{job}: {ratio:.3f} times the instructions of a build with no tracing")


if __name__ == "__main__":
    main()
