"""Sums up logs on a Spark cluster. snobgrep extracts the records on the executors, and Spark SQL groups them."""

import argparse
import dataclasses
import os
import re
import shutil
import sys
from collections.abc import Iterator
from decimal import Context, Decimal
from pathlib import Path

from figures import Figure, query, schema
from parts import Part, Search, SearchError
from pyspark import SparkFiles
from pyspark.sql import DataFrame, SparkSession


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern")
    parser.add_argument("files", nargs="+", help="each must have the same path on every executor")
    parser.add_argument("--where", action="append", default=[], metavar="TEST")
    parser.add_argument("--by", action="extend", type=items, default=[], metavar="KEYS")
    parser.add_argument("--stats", action="extend", type=items, default=[], metavar="FIGURES")
    parser.add_argument("--entry-start", metavar="PATTERN")
    parser.add_argument("--encoding", metavar="NAME")
    parser.add_argument("--part-size", type=int, default=128 << 20, metavar="BYTES")
    parser.add_argument("--snobgrep", default="snobgrep", metavar="PROGRAM", help="it is sent to the executors")
    return parser.parse_args()


def items(text: str) -> list[str]:
    """Splits a list at the commas that are outside quotes and parentheses."""
    found, depth = [""], 0
    for token in re.findall(r"""("[^"]*"|'[^']*'|`[^`]*`|.)""", text, re.DOTALL):
        depth += (token == "(") - (token == ")")
        if token == "," and depth == 0:
            found.append("")
        else:
            found[-1] += token
    return [item.strip() for item in found]


def plan_search(arguments: argparse.Namespace, figures: list[Figure]) -> Search:
    program = shutil.which(arguments.snobgrep)
    if program is None:
        raise ValueError(f"{arguments.snobgrep} is not a program that can be run; name one with --snobgrep")
    if arguments.part_size < 1:
        raise ValueError("--part-size must be at least 1")
    fields = arguments.by + [f"{figure.field} as _value{index}" for index, figure in enumerate(figures)]
    if any("[]" in field for field in fields):
        raise ValueError("a path with [] cannot be a key or a figure here")
    if any(re.search("&(line|path)", text, re.IGNORECASE) for text in fields + arguments.where):
        raise ValueError("&line and &path cannot be used, since each part is searched on its own")
    search = Search(
        os.path.abspath(program), arguments.pattern, arguments.where, fields, arguments.entry_start, arguments.encoding
    )
    # An empty file shows a mistake in the pattern or the options before any executor starts.
    list(search.records(Part(os.devnull)))
    return search


def summarize(spark: SparkSession, search: Search, parts: list[Part], figures: list[Figure]) -> DataFrame:
    """A row for each group, with its keys and then its figures."""
    key_count = len(search.fields) - len(figures)

    def typed_records(part: Part) -> Iterator[list[Decimal | bytes | None]]:
        on_executor = dataclasses.replace(search, program=SparkFiles.get(os.path.basename(search.program)))
        for cells in on_executor.records(part):
            values = zip(figures, cells[key_count:], strict=True)
            yield [*cells[:key_count], *(figure.value(cell) for figure, cell in values)]

    spark.sparkContext.addFile(search.program)
    for module in ("figures.py", "parts.py"):
        spark.sparkContext.addPyFile(str(Path(__file__).resolve().with_name(module)))
    records = spark.sparkContext.parallelize(parts, max(len(parts), 1)).flatMap(typed_records)
    spark.createDataFrame(records, schema(key_count, figures)).createOrReplaceTempView("records")
    return spark.sql(query(key_count, figures))


def printed(value: bytes | Decimal | int | None) -> bytes:
    """A cell as snobgrep prints it. Keys still have the escapes that they came with."""
    match value:
        case None:
            return b""
        case Decimal():
            return f"{value.normalize(Context(prec=38)):f}".encode()
        case int():
            return b"%d" % value
        case _:
            return bytes(value)


def main() -> int:
    arguments = parse_arguments()
    try:
        figures = [Figure.parse(text) for text in arguments.stats or ["count"]]
        search = plan_search(arguments, figures)
        paths = map(os.path.abspath, arguments.files)
        parts = [part for path in paths for part in search.parts_of(path, arguments.part_size)]
    except (OSError, SearchError, ValueError) as error:
        print(f"summarize.py: {error}", file=sys.stderr)
        return 2

    # In ANSI mode a sum that overflows is an error, and not a null.
    spark = SparkSession.builder.appName("snobgrep").config("spark.sql.ansi.enabled", "true").getOrCreate()
    for row in summarize(spark, search, parts, figures).toLocalIterator():
        sys.stdout.buffer.write(b"\t".join(map(printed, row)) + b"\n")
    spark.stop()
    return 0


if __name__ == "__main__":
    sys.exit(main())
