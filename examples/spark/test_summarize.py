"""Runs summarize.py in Spark's local mode, and compares its output with that of one snobgrep run. `check` starts it."""

import gzip
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest
from parts import Search

SNOBGREP = os.environ["SNOBGREP"]
SUMMARIZE = Path(__file__).with_name("summarize.py")
# Some keys have a backslash or are not UTF-8, and two differ only in such a byte.
URLS = [b"/", b"/cart", b"/a\\x22b", b"/caf\xe9", b"/caf\xe8", "/日本".encode()]


def access_log(rng, lines):
    line = b'10.0.%d.%d - - [03/Mar/2025:09:00:12 +0000] "GET %s HTTP/1.1" %d %s\n'
    sizes = [b"-" if rng.random() < 0.1 else b"%d" % rng.randrange(10**6) for _ in range(lines)]
    return b"".join(
        line % (rng.randrange(9), rng.randrange(99), rng.choice(URLS), rng.choice([200, 404, 500]), size)
        for size in sizes
    )


def service_log(rng, entries):
    """Each entry has a stack trace that ends with its cause, so a cut inside one would lose the entry."""
    text = b"  the end of an older trace\r\n"
    for _ in range(entries):
        text += b"2025-03-03 09:03:05 ERROR user=%s took=%d.%dms\r\n" % (rng.choice(URLS), *rng.sample(range(999), 2))
        text += b"\tat shop.Payments.charge(Payments.java:88)\r\n" * rng.choice(
            [0, 3, 40, 2000 * (rng.random() < 0.05)]
        )
        text += b"Caused by: %s\r\n" % rng.choice([b"Timeout", b"Refused", b"Full\tdisk"])
    return text.removesuffix(b"\r\n")


def on_spark(arguments, part_size):
    command = [sys.executable, SUMMARIZE, "--snobgrep", SNOBGREP, "--part-size", str(part_size), *arguments]
    return subprocess.run(command, capture_output=True, check=False)


def assert_same_as_one_run(arguments, part_size):
    expected = subprocess.run([SNOBGREP, *arguments], capture_output=True, check=True).stdout
    done = on_spark(arguments, part_size)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    assert done.stdout == expected
    return expected.splitlines()


def test_figures_of_an_access_log(tmp_path):
    rng = random.Random(1)
    plain, packed, empty = tmp_path / "access.log", tmp_path / "access.log.1.gz", tmp_path / "empty.log"
    plain.write_bytes(access_log(rng, 30_000))
    packed.write_bytes(gzip.compress(access_log(rng, 5_000)))
    empty.write_bytes(b"")
    figures = "count,sum(bytes),distinct(client),distinct(bytes),p95(bytes),p99.9(bytes),min(bytes),max(bytes)"
    options = ["--where", "status >= 400", "--by", "url, status / 100", "--stats", figures]
    rows = assert_same_as_one_run(["ACCESS_LOG", plain, packed, empty, *options], plain.stat().st_size // 7)
    assert len(rows) == 2 * len(URLS)


def test_entries_stay_whole(tmp_path):
    log = tmp_path / "service.log"
    log.write_bytes(service_log(random.Random(2), 600))
    pattern = '"user=" BREAK(" ") . user " took=" FIELD . took PAST("Caused by: ") REM . cause'
    options = ["--entry-start", "TIMESTAMP", "--by", "cause", "--stats", "count,sum(took),distinct(user),p95(took)"]
    rows = assert_same_as_one_run([pattern, log, *options], log.stat().st_size // 11)
    assert sum(int(row.split(b"\t")[1]) for row in rows) == 600


def test_a_table_with_no_keys(tmp_path):
    """An empty note is one of the distinct values, but the missing note of a short row is not."""
    table = tmp_path / "orders.csv"
    table.write_bytes(b"amount,note\n" + b'0.1,"two\nlines"\n"1,200",\n-\n' * 500)
    figures = "count,sum(amount),p50(amount),mean(amount),distinct(note)"
    assert assert_same_as_one_run(["CSV", table, "--stats", figures], 1000) == [b"1500\t600050\t0.1\t600.05\t2"]


@pytest.mark.parametrize("entry_start", [None, '"+"'])
def test_parts_of_any_size_lose_nothing(tmp_path, entry_start):
    log = tmp_path / "small.log"
    log.write_bytes(b"x\n+a\n b\n\n+\n+c\r\n d")
    search = Search(SNOBGREP, "REM . all", [], ["all"], entry_start, None)
    whole = [record for part in search.parts_of(str(log), 99) for record in search.records(part)]
    assert len(whole) == (4 if entry_start else 7)
    for size in range(1, 19):
        assert [record for part in search.parts_of(str(log), size) for record in search.records(part)] == whole


def test_a_damaged_file_fails_the_job(tmp_path):
    packed = tmp_path / "access.log.gz"
    packed.write_bytes(gzip.compress(access_log(random.Random(3), 5_000))[:-2000])
    done = on_spark(["ACCESS_LOG", packed, "--by", "url"], 1000)
    assert done.returncode != 0
    assert done.stdout == b""
    assert b"SearchError: snobgrep: %s: " % bytes(packed) in done.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--by", "ulr"], b"did you mean `url`?"),
        (["--stats", "sum(bytes) / sum(status)"], b"is not count, or one of"),
        (["--where", "&line > 1"], b"&line and &path cannot be used"),
    ],
)
def test_a_mistake_is_found_before_spark_starts(options, message):
    done = on_spark(["ACCESS_LOG", __file__, *options], 1000)
    assert done.returncode == 2
    assert message in done.stderr
