"""The benchmark's inputs: real lines from a data folder, or stand-ins, shuffled up to a size."""

import csv
import hashlib
import io
import json
import lzma
import random
import re
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from itertools import accumulate
from pathlib import Path

SOURCES: dict[str, list[str]] = {
    "english": ["text/subtitles-en.txt*", "text/sherlock.txt*"],
    "russian": ["text/subtitles-ru.txt*"],
    "table": ["text/UnicodeData.txt*"],
    "ssh": ["loghub/OpenSSH_2k.log", "loghub/OpenSSH_2k.log.xz"],
    "apache": ["loghub/Apache_2k.log", "loghub/Apache_2k.log.xz"],
    "hadoop": ["loghub/Hadoop_2k.log", "loghub/Hadoop_2k.log.xz"],
    "zookeeper": ["loghub/Zookeeper_2k.log", "loghub/Zookeeper_2k.log.xz"],
    "syslog": [f"loghub/{name}_2k.log{end}" for name in ("Linux", "Mac", "OpenSSH") for end in ("", ".xz")],
    "logs": ["loghub/*_2k.log", "loghub/*_2k.log.xz"],
    "unstructured": ["text/unstructured.log*"],
}
PYTHON = Path(sysconfig.get_path("stdlib"))  # a real tree, of source and binary files
TREES = ("tree", "python")
HEADINGS = ["time", "level", "host", "trace", "msg", "method", "url", "status", "bytes", "ms"]
PACKERS: dict[str, list[str]] = {".gz": ["gzip"], ".zst": ["zstd", "-q"], ".xz": ["xz", "-1", "-T2"]}
LATIN = "eeeeeetttttaaaaoooiiinnnsssrrrhhhllddcumfpgwybvk"
CYRILLIC = "оооооееееаааиииннтттссррввллкмдпуяыьгзбчйхжш"


def prose(rng: random.Random, letters: str, common: list[str], names: list[str]) -> Callable[[], str]:
    """Sentences of made-up words, a few of them frequent and most of them rare."""
    words = common + ["".join(rng.choices(letters, k=int(rng.triangular(2, 15, 4)))) for _ in range(8000)]
    weights = list(accumulate(1 / rank for rank in range(1, len(words) + 1)))

    def line() -> str:
        chosen = rng.choices(words, cum_weights=weights, k=rng.randint(2, 11))
        if rng.random() < 0.02:
            chosen.append(rng.choice(names))
        return chosen[0].capitalize() + " " + " ".join(chosen[1:]) + rng.choice(".?!,")

    return line


def log(rng: random.Random, kinds: int) -> Callable[[], str]:
    """Syslog lines with one of the first `kinds` kinds of message."""

    def line() -> str:
        address = ".".join(str(rng.randrange(256)) for _ in range(4))
        number, user = rng.randrange(1, 4000), rng.choice(["root", "admin", "deploy"])
        messages = [
            f"Failed password for {user} from {address} port {number} ssh2",
            f"Received disconnect from {address}: 11: Bye Bye [preauth]",
            f"pam_unix(sshd:auth): authentication failure; uid=0 rhost={address} user={user}",
            f"Connection closed by {address}",
            f"Receiving block blk_{rng.getrandbits(60)} src: /{address}:{number}",
            f"[request {rng.getrandbits(128):032x} [get]] status: 200 len: {number}",
            f"INFO org.example.server.Worker: finished task {number} of queue default in {number % 97} ms",
        ]
        time = f"Dec 10 {rng.randrange(24):02}:{rng.randrange(60):02}:{rng.randrange(60):02}"
        return f"{time} gate {'sshd' if kinds == 4 else rng.choice(['sshd', 'Worker'])}[{number}]: {rng.choice(messages[:kinds])}"

    return line


def stamped(rng: random.Random, layout: str, levels: list[str]) -> Callable[[], str]:
    """Lines that have a time of day, a level and a number in these places."""

    def line() -> str:
        time = f"{rng.randrange(24):02}:{rng.randrange(60):02}:{rng.randrange(60):02}"
        return layout.format(time, rng.choice(levels), rng.randrange(4000))

    return line


def stand_in(name: str) -> list[bytes]:
    rng = random.Random(name)
    makers: dict[str, Callable[[], str]] = {
        "english": prose(rng, LATIN, ["the", "you", "and"], ["Sherlock Holmes", "Watson", "Irene", "New York"]),
        "russian": prose(rng, CYRILLIC, ["не", "что"], ["Шерлок Холмс", "Ватсон"]),
        "table": lambda: f"{rng.randrange(1 << 16):04X};{''.join(rng.choices(LATIN + '    ', k=25)).upper()};Lo;0;L;;;;;N;;;;;",
        "ssh": log(rng, 4),
        "apache": stamped(rng, "[Sun Dec 04 {} 2005] [{}] child {} has started", ["notice", "error"]),
        "hadoop": stamped(rng, "2015-10-18 {},353 {} [main] org.example.Worker: task {} is done", ["INFO", "WARN"]),
        "zookeeper": stamped(rng, "2015-07-29 {},524 - {}  [main:Worker@{}] - leaving thread", ["INFO", "WARN"]),
        "syslog": log(rng, 7),
        "logs": log(rng, 7),
        "unstructured": log(rng, 7),
    }
    return [(makers[name]() + "\n").encode() for _ in range(40_000)]


def unpacked(path: Path) -> bytes:
    """The contents of a data file, which may be an .xz file."""
    return lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()


def source_lines(data: Path | None, name: str) -> list[bytes]:
    files = sorted(path for pattern in SOURCES[name] for path in data.glob(pattern)) if data else []
    if not files:
        print(f"no data for {name}: using a stand-in", file=sys.stderr)
        return stand_in(name)
    return [line + b"\n" for text in map(unpacked, files) for line in text.removeprefix(b"\xef\xbb\xbf").splitlines()]


def access_lines(rng: random.Random) -> list[bytes]:
    """Made-up lines of a web server's combined log."""
    folders, ends = ["api/v1", "static", "img", "posts"], ["", "?q=7", ".png", ".css"]
    urls = [f"/{rng.choice(folders)}/{rng.randrange(5000)}{rng.choice(ends)}" for _ in range(20_000)]
    clients = [".".join(str(rng.randrange(1, 255)) for _ in range(4)) for _ in range(30_000)]
    agents = ["curl/8.5.0", "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120.0 Safari/537.36"]
    return [
        f'{rng.choice(clients)} - - [03/Mar/2025:{n // 3600:02}:{n // 60 % 60:02}:{n % 60:02} +0000] '
        f'"{rng.choice(["GET"] * 8 + ["POST"])} {rng.choice(urls)} HTTP/1.1" {rng.choice([200] * 20 + [301, 404, 404, 500])} '
        f'{rng.randrange(90_000)} "https://example.com{rng.choice(urls)}" "{rng.choice(agents)}"\n'.encode()
        for n in range(86_400)
    ]


def event_lines(data: Path | None, rng: random.Random) -> list[bytes]:
    """Made-up JSON events of a web service, with real messages. Some have a `level` further in, or their keys in another order."""
    messages = [line.decode(errors="replace").rstrip()[-120:] for line in source_lines(data, "logs")]
    urls = [f"/api/{rng.choice(['orders', 'users', 'search'])}/{rng.randrange(700)}" for _ in range(2000)]
    lines = []
    for n in range(100_000):
        event: dict[str, object] = {
            "level": rng.choice(["info"] * 40 + ["debug"] * 6 + ["warn"] * 3 + ["error"]),
            "time": f"2025-03-03T{n // 4200:02}:{n // 70 % 60:02}:{n % 60:02}.{rng.randrange(1000):03}Z",
            "host": f"web-{rng.randrange(12)}",
            "trace": f"{n // 4 * 0x9E3779B97F4A7C15 % 2**64:016x}",
            "req": {"method": rng.choice(["GET"] * 8 + ["POST"]), "url": rng.choice(urls), "headers": {"user-agent": "curl/8.5.0"}},
            "res": {"status": rng.choice([200] * 20 + [301, 404, 404, 500]), "bytes": rng.randrange(90_000)},
            "ms": int(rng.expovariate(1 / 80)),
            "msg": rng.choice(messages),
        }
        if rng.random() < 0.1:
            event["upstream"] = {"level": "error", "tries": [1, 2]}
        if rng.random() < 0.1:
            event = dict(rng.sample(list(event.items()), len(event)))
        lines.append(json.dumps(event, separators=(",", ":"), ensure_ascii=False).encode() + b"\n")
    return lines


def flat_line(event_line: bytes, name: str) -> bytes:
    """The same event as a row of CSV, or else as logfmt."""
    event = json.loads(event_line)
    flat = event | event["req"] | event["res"]
    if name == "pairs":
        return " ".join(f"{key}={json.dumps(flat[key]) if key == 'msg' else flat[key]}" for key in HEADINGS).encode() + b"\n"
    row = io.StringIO()
    csv.writer(row, lineterminator="\n").writerow(flat[key] for key in HEADINGS)
    return row.getvalue().encode()


def pieces(data: Path | None, name: str, rng: random.Random) -> list[bytes]:
    """What an input is made of: lines, paragraphs or source files."""
    if name == "access":
        return access_lines(rng)
    if name == "events":
        return event_lines(data, rng)
    if name in ("rows", "pairs"):
        return [flat_line(line, name) for line in event_lines(data, rng)]
    if name == "stanzas":
        rows = (line.split(b";") for line in source_lines(data, "table"))
        return [b"Code: %s\nName: %s\nClass: %s\nDirection: %s\n\n" % (*row[:3], row[4]) for row in rows]
    if name == "wide":
        return [b"x=" + b"x" * 9998 + b"\n"] * 100
    if name == "source":
        return [text for path in sorted(PYTHON.glob("*.py")) if (text := path.read_bytes()).isascii()]
    return source_lines(data, name if name in SOURCES else "english")


def expression(data: Path | None, name: str) -> str | None:
    """A regular expression from a real program. There is no stand-in for one."""
    path = data / "regexes" / f"{name}.txt" if data else None
    return path.read_text().strip() if path and path.exists() else None


def make_input(data: Path | None, name: str, megabytes: int) -> Path:
    """The input of this name, which is kept in the temporary folder for the next run."""
    origin = hashlib.sha1(bytes(data.resolve())).hexdigest()[:8] if data else "stand-in"
    path = Path(tempfile.gettempdir(), f"snobgrep-bench-{origin}-{megabytes}", name.replace("/", "-"))
    if name == "python" or path.exists():
        return PYTHON if name == "python" else path
    path.parent.mkdir(exist_ok=True)
    rng, draft = random.Random(1), path.with_suffix(".draft")
    if path.suffix in PACKERS:
        plain = make_input(data, name.removesuffix(path.suffix), megabytes)
        draft.write_bytes(subprocess.check_output([*PACKERS[path.suffix], "-c", plain]))
        return draft.rename(path)
    name, _, divisor = name.partition("/")
    lines = pieces(data, name, rng)
    if name == "words":
        words = sorted(set(re.findall(rb"[a-z]{8,}", b"".join(lines))))
        draft.write_bytes(b"\n".join(rng.sample(words, min(1000, len(words)))) + b"\n")
    elif name == "tree":
        for number in range(5000):
            file = draft / f"d{number % 20}" / f"e{number % 7}" / f"{number}.txt"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(b"".join(rng.choices(lines, k=megabytes * 3)))
    else:
        with draft.open("wb") as out:
            out.write(",".join(HEADINGS).encode() + b"\n" if name == "rows" else b"")
            while out.tell() < (megabytes << 20) // int(divisor or 1):
                rng.shuffle(lines)
                out.write(b"".join(lines))
    return draft.rename(path)
